//! Kmet and Petkovšek's double sum for the duration on a square.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use walkform_core::{Interval, Rational, Scalar};

use crate::Error;
use crate::error::Result;

const MAX_SIZE: i64 = 5000;

/// The mean duration of the simple walk on the square of this `size`, from `(x, y)`, as
///
/// `4/M^2 * sum over odd k, l of sin(x a) sin(y b) cot(a/2) cot(b/2) / (sin^2(a/2) + sin^2(b/2))`
///
/// where `M` is the size, `a = k pi/M` and `b = l pi/M`. The result is known by its digits.
pub fn kmet_petkovsek(size: i64, x: i64, y: i64) -> Result<Scalar> {
    if size > MAX_SIZE {
        return Err(Error::limit(format!(
            "the size {size} passes the limit of {MAX_SIZE} for the double sum"
        )));
    }
    if size < 1 || ![x, y].iter().all(|c| (0..=size).contains(c)) {
        return Err(Error::invalid(format!("({x}, {y}) is not on the square of size {size}")));
    }
    if [x, y].iter().any(|&c| c == 0 || c == size) {
        return Ok(Scalar::zero());
    }
    Ok(Scalar::from_enclosures("the double sum is a sum of sines", move |bits| {
        Some(enclose(size, x, y, bits))
    }))
}

/// Works in fixed point. A sine is off by fewer than `2^20 * places` units, a term magnifies that
/// by less than `8 M^5`, and there are fewer than `M^2` terms; the guard bits cover all three.
fn enclose(size: i64, x: i64, y: i64, bits: u64) -> Interval {
    let places = bits + 64 + 8 * u64::from(size.ilog2() + 1);
    let one = BigInt::one() << places;
    let arccot = |n: u32| {
        let powers = std::iter::successors(Some(&one / n), |power: &BigInt| Some(-power / (n * n)));
        powers
            .take_while(|power| !power.is_zero())
            .zip((1u32..).step_by(2))
            .map(|(power, k)| power / k)
            .sum::<BigInt>()
    };
    let pi = arccot(5) * 16 - arccot(239) * 4;
    let sine = |k: i64| {
        let angle: BigInt = &pi * k / (2 * size);
        let square = (&angle * &angle) >> places;
        let next =
            |(term, n): &(BigInt, u64)| Some((-(term * &square) / &one / (n * (n + 1)), n + 2));
        std::iter::successors(Some((angle, 2)), next)
            .map(|(term, _)| term)
            .take_while(|term| !term.is_zero())
            .sum::<BigInt>()
    };
    // The sines of the multiples of pi/(2M), up to a right angle.
    let quarter: Vec<BigInt> = (0..=size).map(sine).collect();
    let sin = |k: i64| {
        let within = k % (2 * size);
        &quarter[within.min(2 * size - within) as usize]
            * if k / (2 * size) % 2 == 0 { 1 } else { -1 }
    };
    let parts = |c: i64| {
        Vec::from_iter(
            (1..size)
                .step_by(2)
                .map(|k| (sin(2 * c * k) * sin(size - k) / sin(k), (sin(k) * sin(k)) >> places)),
        )
    };
    let (across, up) = (parts(x), parts(y));
    let sum: BigInt =
        across.iter().flat_map(|(a, s)| up.iter().map(move |(b, t)| a * b / (s + t))).sum();
    let (value, error) =
        (Rational::new(sum * 4, one * size * size), Rational::from(2).pow(-(bits as i32)));
    Interval::new(&value - &error, value + error)
}
