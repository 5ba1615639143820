//! The values that numbers and texts spell.

use num_bigint::BigInt;
use num_traits::Zero;
use walkform::{Rational, Scalar};

use crate::error::Result;
use crate::limits;

pub(super) fn number(spelling: &str) -> Result<Scalar> {
    if let Ok(word) = spelling.parse::<i64>() {
        return Ok(word.into());
    }
    let spelling = spelling.replace('_', "").replace(['−', '–'], "-");
    let (mantissa, exponent) = spelling.split_once(['e', 'E']).unwrap_or((&spelling, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = Scalar::from(Rational::from(integer(&[whole, fraction].concat())));
    if digits.is_zero() {
        return Ok(digits);
    }
    let exponent = i64::from(exponent.parse::<i32>().map_err(|_| limits::BITS.passed())?)
        - fraction.len() as i64;
    Ok(digits * Scalar::from(10).pow(&exponent.into())?)
}

/// By halves, so that a long number does not take quadratic time.
fn integer(digits: &str) -> BigInt {
    if digits.len() <= 2000 {
        return digits.parse().expect("the grammar allows only digits");
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    (Rational::from(integer(high)) * Rational::from(10).pow(low.len() as i32)).numerator()
        + integer(low)
}

/// Between straight double quotes, `\"` and `\\` stand for one character each.
pub(super) fn text(spelling: &str) -> String {
    let mut inside = spelling.chars();
    let (quote, _) = (inside.next(), inside.next_back());
    let (mut inside, mut text) = (inside.peekable(), String::new());
    while let Some(c) = inside.next() {
        text.push(
            inside
                .next_if(|next| quote == Some('"') && c == '\\' && matches!(next, '"' | '\\'))
                .unwrap_or(c),
        );
    }
    text
}
