//! The working primes, by the Miller–Rabin test.
//!
//! With the first nine primes as bases it is exact below 3 * 10^18 (Jaeschke, 1993; Jiang and Deng,
//! 2014). A prime costs some hundreds of modular products, so those that are found are kept.

use std::collections::BTreeMap;
use std::sync::Mutex;

/// The `count` greatest primes below `2^bits` that are 1 modulo `period`.
pub(crate) fn primes(bits: u32, period: u64, count: usize) -> Vec<u64> {
    static FOUND: Mutex<BTreeMap<(u32, u64), Vec<u64>>> = Mutex::new(BTreeMap::new());
    let mut found = FOUND.lock().expect("no holder of this lock panics");
    let known = found.entry((bits, period)).or_default();
    let below = known.last().copied().unwrap_or(1 << bits);
    let candidates = (1..=(below - 2) / period).rev().map(|k| k * period + 1);
    known.extend(candidates.filter(|&n| is_prime(n)).take(count.saturating_sub(known.len())));
    known[..count].to_vec()
}

fn is_prime(n: u64) -> bool {
    const BASES: [u64; 9] = [2, 3, 5, 7, 11, 13, 17, 19, 23];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    let to_the_odd = |base: u64| {
        (0..=odd.ilog2()).rev().fold(1, |power, place| {
            let square = times(power, power);
            if odd >> place & 1 == 1 { times(square, base) } else { square }
        })
    };
    BASES.into_iter().map(to_the_odd).all(|start| {
        let squares = std::iter::successors(Some(start), |&x| Some(times(x, x)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_trial_division() {
        let by_division = |&n: &u64| (2..=n.isqrt()).all(|d| n % d != 0);
        for period in [1, 2, 15] {
            let expected =
                (0..1 << 26).rev().filter(|n| (n - 1) % period == 0).filter(by_division).take(300);
            assert_eq!(super::primes(26, period, 300), Vec::from_iter(expected));
        }
    }
}
