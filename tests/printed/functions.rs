//! The functions in printed formulas, each by its definition.

use std::sync::LazyLock;

use super::complex::{BITS, Complex};

fn sum(terms: impl Iterator<Item = Complex>) -> Complex {
    terms.fold(Complex::whole(0), |sum, term| sum.plus(&term))
}

fn count(n: &Complex) -> Option<i64> {
    n.to_integer().filter(|n| *n >= 0)
}

/// By its series, for an `x` below 40 in size.
pub fn sine(x: &Complex) -> Complex {
    let square = x.times(x).negated();
    let next = |term: &mut Complex, n: i64| {
        let later = term.times(&square).over(&Complex::whole(2 * n * (2 * n + 1)))?;
        Some(std::mem::replace(term, later))
    };
    sum((1..180).scan(x.clone(), next))
}

/// Each round of `x + sin(x)` triples the digits that are right.
pub fn pi() -> Complex {
    static PI: LazyLock<Complex> =
        LazyLock::new(|| (0..6).fold(Complex::whole(3), |x, _| x.plus(&sine(&x))));
    PI.clone()
}

pub fn factorial(n: &Complex) -> Option<Complex> {
    Some((1..=count(n)?).fold(Complex::whole(1), |product, k| product.times(&Complex::whole(k))))
}

pub fn harmonic(n: &Complex, power: &Complex) -> Option<Complex> {
    Some(sum((1..=count(n)?).map(|k| Complex::whole(k).pow(&power.negated()).unwrap())))
}

pub fn recurrent(
    coefficients: &[Complex],
    mut terms: Vec<Complex>,
    index: &Complex,
) -> Option<Complex> {
    let order = terms.len();
    let combination = |before: &[Complex]| {
        sum(coefficients.iter().zip(before.iter().rev()).map(|(c, a)| c.times(a)))
    };
    let index = index.to_integer()?;
    for _ in 0..index {
        terms.push(combination(&terms));
        terms.remove(0);
    }
    for _ in index..0 {
        let last = terms.pop()?;
        terms.insert(0, last.plus(&combination(&terms).negated()).over(&coefficients[order - 1])?);
    }
    Some(terms.remove(0))
}

pub fn determinant(rows: &[Vec<Complex>]) -> Complex {
    let Some((first, others)) = rows.split_first() else { return Complex::whole(1) };
    sum(first.iter().enumerate().map(|(column, entry)| {
        let minor =
            Vec::from_iter(others.iter().map(|row| [&row[..column], &row[column + 1..]].concat()));
        let term = entry.times(&determinant(&minor));
        if column % 2 == 0 { term } else { term.negated() }
    }))
}

/// The real roots, ascending, by bisection between those of the derivative. The constant comes first.
pub fn real_roots(coefficients: &[Complex]) -> Vec<Complex> {
    if coefficients.len() < 2 {
        return Vec::new();
    }
    let is_negative = |x: &Complex| {
        coefficients.iter().rfold(Complex::whole(0), |sum, c| sum.times(x).plus(c)).is_negative()
    };
    let derivative = Vec::from_iter(
        coefficients.iter().zip(0..).skip(1).map(|(c, k)| c.times(&Complex::whole(k))),
    );
    let far = Complex::whole(1u64 << 60);
    let ends = [vec![far.negated()], real_roots(&derivative), vec![far]].concat();
    let bisected = |pair: &[Complex]| {
        let (mut low, mut high) = (pair[0].clone(), pair[1].clone());
        for _ in 0..BITS + 60 {
            let middle = low.plus(&high).halved();
            if is_negative(&middle) == is_negative(&pair[0]) { low = middle } else { high = middle }
        }
        low
    };
    ends.windows(2)
        .filter(|pair| is_negative(&pair[0]) != is_negative(&pair[1]))
        .map(bisected)
        .collect()
}
