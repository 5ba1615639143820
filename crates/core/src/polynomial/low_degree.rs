//! Finds a factor of degree 1 or 2: by trial modulo a small prime, then Newton's iteration.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::Polynomial;
use super::kronecker::{pack, unpack};
use crate::Symbol;

/// A proper factor of degree 1 or 2 in `symbol`, of a square-free polynomial with no content in it.
pub fn low_degree_factor(polynomial: &Polynomial, symbol: &Symbol) -> Option<Polynomial> {
    let degree = polynomial.degree(symbol);
    if degree < 2 {
        return None;
    }
    // Mahler's bound on the coefficients of a factor scaled to the leading coefficient.
    let degrees: usize = polynomial.symbols().iter().map(|s| polynomial.degree(s)).sum();
    let mut bits =
        polynomial.height() + degrees as u64 + u64::from(polynomial.length().ilog2()) + 3;
    let (mut packed, mut packings) = (polynomial.clone(), Vec::new());
    for other in polynomial.symbols().into_iter().filter(|other| other != symbol) {
        packed = pack(&packed, &other, bits);
        let width = bits;
        bits *= polynomial.degree(&other) as u64 + 1;
        packings.push((other, width));
    }
    let integers = packed.coefficients(symbol).into_iter().map(|c| c.as_integer().cloned());
    let integers: Vec<BigInt> = integers.collect::<Option<_>>()?;

    let (prime, divisors) = divisors_modulo_a_prime(&integers)?;
    divisors.into_iter().filter(|divisor| divisor.len() < degree).find_map(|divisor| {
        let (modulus, lower) = lift(&integers, &divisor, prime, bits + 1)?;
        let scaled = lower.into_iter().chain([BigInt::one()]).map(|c| {
            let half: BigInt = &modulus >> 1;
            Polynomial::from((c * &integers[degree] + &half).mod_floor(&modulus) - half)
        });
        let unpacked = |c| packings.iter().rfold(c, |c, (other, width)| unpack(&c, other, *width));
        let coefficients: Vec<_> = scaled.map(unpacked).collect();
        let content = Polynomial::zero().gcd_with_all(&coefficients);
        let factor = Polynomial::from_coefficients(symbol, coefficients).over(&content).oriented();
        polynomial.divided_by(&factor).map(|_| factor)
    })
}

/// Division by the monic polynomial with the `lower` coefficients, as (remainder, quotient).
fn divide<T: Integer + Clone>(dividend: &[T], lower: &[T], modulus: &T) -> (Vec<T>, Vec<T>) {
    let mut digits = dividend.to_vec();
    digits.resize(digits.len().max(lower.len()), T::zero());
    for top in (lower.len()..digits.len()).rev() {
        let digit = digits[top].mod_floor(modulus);
        for (entry, c) in digits[top - lower.len()..].iter_mut().zip(lower) {
            *entry = (entry.clone() - digit.clone() * c.clone()).mod_floor(modulus);
        }
    }
    let quotient = digits.split_off(lower.len());
    (digits.iter().map(|digit| digit.mod_floor(modulus)).collect(), quotient)
}

/// A prime, and the lower coefficients of the monic linear and quadratic divisors modulo it.
/// Each is coprime to its cofactor, so that it lifts.
fn divisors_modulo_a_prime(integers: &[BigInt]) -> Option<(i64, Vec<Vec<i64>>)> {
    (11..400i64).filter(|n| (2..*n).all(|d| n % d != 0)).find_map(|prime| {
        let residue = |n: &BigInt| n.mod_floor(&prime.into()).to_i64();
        let residues: Vec<i64> = integers.iter().map(residue).collect::<Option<_>>()?;
        let linear = (0..prime).map(|c| vec![c]);
        let quadratic = (0..prime * prime).map(|n| vec![n % prime, n / prime]);
        let mut divisors = Vec::new();
        for divisor in linear.chain(quadratic) {
            let (remainder, cofactor) = divide(&residues, &divisor, &prime);
            if remainder.iter().all(Zero::is_zero) {
                if divide(&cofactor, &divisor, &prime).0.iter().all(Zero::is_zero) {
                    return None;
                }
                divisors.push(divisor);
            }
        }
        (residues.last() != Some(&0)).then_some((prime, divisors))
    })
}

/// Lifts a divisor `W` until the modulus passes `2^bits`. If `F = W*V + R`, the correction to `W`
/// is `R / V` modulo `W`, and each one doubles the digits.
fn lift(
    integers: &[BigInt],
    divisor: &[i64],
    prime: i64,
    bits: u64,
) -> Option<(BigInt, Vec<BigInt>)> {
    let mut lower: Vec<BigInt> = divisor.iter().map(|&c| c.into()).collect();
    let mut modulus = BigInt::from(prime);
    while modulus.bits() <= bits {
        modulus = &modulus * &modulus;
        let (r, cofactor) = divide(integers, &lower, &modulus);
        let v = divide(&cofactor, &lower, &modulus).0;
        let (correction, norm) = if let [c, b] = &lower[..] {
            let conjugate = [&v[0] - &v[1] * b, -&v[1]];
            let cross = &r[0] * &conjugate[1] + &r[1] * &conjugate[0];
            let product = [&r[0] * &conjugate[0], cross, &r[1] * &conjugate[1]];
            (divide(&product, &lower, &modulus).0, &v[0] * &conjugate[0] + &v[1] * &v[1] * c)
        } else {
            (r, v[0].clone())
        };
        let inverse = norm.mod_floor(&modulus).modinv(&modulus)?;
        for (c, change) in lower.iter_mut().zip(correction) {
            *c = (&*c + change * &inverse).mod_floor(&modulus);
        }
    }
    Some((modulus, lower))
}
