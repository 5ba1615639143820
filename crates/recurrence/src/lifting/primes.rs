//! The working primes.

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

/// The Miller-Rabin test, with bases that make it exact below 3 * 10^18.
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 9] = [2, 3, 5, 7, 11, 13, 17, 19, 23];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    BASES.iter().all(|&base| {
        let step = |x: u64, place: u32| {
            if odd >> place & 1 == 1 { times(times(x, x), base) } else { times(x, x) }
        };
        let start = (0..=odd.ilog2()).rev().fold(1, step);
        let mut squares =
            std::iter::successors(Some(start), |&x| Some(times(x, x))).take(twos as usize);
        start == 1 || squares.any(|x| x == n - 1)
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
