//! Recognising a fraction or a quadratic irrational from its digits.

use num_traits::{One, Zero};

use crate::error::Result;
use crate::{Rational, Scalar};

/// A match is convincing when an arbitrary number has about this chance of one as simple.
const CHANCE: (i64, i64) = (1, 1000);

/// The simplest fraction or quadratic irrational that matches `value` to `digits` significant
/// digits, if it is too simple to be an accident.
///
/// Lattice reduction finds a short relation among 1, x and x^2. There are about `|a*b*c|` relations
/// no longer than `(a, b, c)`, and each matches by chance with a probability near the tolerance.
pub fn identify(value: &Scalar, digits: u32) -> Result<Option<Scalar>> {
    let rounded = value.decimal(digits + 3)?;
    let Some(x) = rounded.as_rational().filter(|x| !x.is_zero()) else {
        return Ok(Some(value.clone()));
    };
    let precision = Rational::from(10).pow(1 - digits as i32) * Rational::new(1, 2);
    let tolerance = Scalar::from(x.abs() * &precision);
    for degree in 1..=2 {
        let relation =
            short_relation(x, degree, &(x.abs().max(x.abs().pow(degree as i32)) * &precision));
        let rivals: Rational = relation.iter().map(|c| c.abs().max(Rational::one())).product();
        if rivals * &precision > Rational::new(CHANCE.0, CHANCE.1) {
            continue;
        }
        for root in roots(&relation) {
            if (&root - &rounded).abs()?.compare(&tolerance)?.is_le() {
                return Ok(Some(root));
            }
        }
    }
    Ok(None)
}

fn roots(coefficients: &[Rational]) -> Vec<Scalar> {
    match coefficients {
        [c, b] if !b.is_zero() => vec![(-c / b).into()],
        [c, b, a] if !a.is_zero() => {
            let root = Scalar::from(b * b - a * c * Rational::from(4)).sqrt();
            let both = root.into_iter().flat_map(|root| [-&root, root]);
            both.map(|root| (root - Scalar::from(b.clone())) / Scalar::from(a + a)).collect()
        }
        _ => Vec::new(),
    }
}

/// Small integers `c` for which the sum of `c[k] * x^k` is about as small as `tolerance` allows,
/// by the algorithm of Lenstra, Lenstra and Lovász.
fn short_relation(x: &Rational, degree: usize, tolerance: &Rational) -> Vec<Rational> {
    let row = |k: usize| {
        let unit = (0..=degree).map(|j| Rational::from(i64::from(j == k)));
        unit.chain([
            (x.pow(k as i32) / tolerance * Rational::from(1024)).floor() / Rational::from(1024)
        ])
        .collect()
    };
    let mut basis: Vec<Vec<Rational>> = (0..=degree).map(row).collect();
    let dot =
        |a: &[Rational], b: &[Rational]| a.iter().zip(b).map(|(x, y)| x * y).sum::<Rational>();
    let minus = |a: &[Rational], k: &Rational, b: &[Rational]| {
        Vec::from_iter(a.iter().zip(b).map(|(x, y)| x - k * y))
    };
    let mut k = 1;
    while k <= degree {
        let mut orthogonal: Vec<Vec<Rational>> = Vec::new();
        for vector in &basis[..=k] {
            let project =
                |v: Vec<Rational>, o: &Vec<Rational>| minus(&v, &(dot(&v, o) / dot(o, o)), o);
            orthogonal.push(orthogonal.iter().fold(vector.clone(), project));
        }
        let along = |vector: &[Rational], j: usize| {
            dot(vector, &orthogonal[j]) / dot(&orthogonal[j], &orthogonal[j])
        };
        for j in (0..k).rev() {
            let nearest = (along(&basis[k], j) + Rational::new(1, 2)).floor();
            basis[k] = minus(&basis[k], &nearest, &basis[j]);
        }
        let slack = Rational::new(99, 100) - along(&basis[k], k - 1).pow(2);
        if dot(&orthogonal[k], &orthogonal[k])
            >= slack * dot(&orthogonal[k - 1], &orthogonal[k - 1])
        {
            k += 1;
        } else {
            basis.swap(k - 1, k);
            k = (k - 1).max(1);
        }
    }
    basis[0][..=degree].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn refuses_the_digits_of_pi() {
        let pi = Scalar::from(Rational::new(314_159_265_358_979_323_846i128, 10i128.pow(20)));
        for digits in 1..=20 {
            let found = identify(&pi, digits).unwrap();
            assert_eq!(found, None, "{digits} digits");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(100))]
        #[test]
        fn recovers_a_number_from_its_digits(a in -30..30i64, b in -9..9i64, c in 1..30i64, d in 1..30i64) {
            let exact = (Scalar::from(a) + Scalar::from(b) * Scalar::from(c).sqrt()?) / Scalar::from(d);
            prop_assert_eq!(identify(&exact.decimal(25)?, 25)?, Some(exact));
        }
    }
}
