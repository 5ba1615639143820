//! One mode of a separable walk, over any domain.
//!
//! It obeys `c u(x) - l u(x - 1) - r u(x + 1) = g`, with given values at 0 and M. Let `a` be the solution
//! with no `g` that begins 0, 1. Then `a(x)/a(M)` is the share of the far end, and `(l/r)^x a(M - x)/a(M)`
//! that of the near one. With `c + z` in place of `c`, the coefficient of `(-z)^k` is level k. So all levels
//! come from power series in z, at the cost of a few products for each pair of levels.

use walkform_core::{Domain, Univariate};

/// The terms of `a` as series in z.
pub(super) struct Terms<R> {
    /// `a(x)`
    pub behind: Univariate<R>,
    /// `(l/r)^x a(M - x)`
    pub ahead: Univariate<R>,
    /// `a(M)`
    pub whole: Univariate<R>,
}

/// What a mode earns.
pub(super) struct Data<R> {
    /// `g`
    pub gain: R,
    /// Its values at 0 and at M.
    pub ends: [R; 2],
}

/// The first so many coefficients of the quotient of two series.
fn quotient<R: Domain>(
    above: &Univariate<R>,
    below: &Univariate<R>,
    count: usize,
) -> Option<Univariate<R>> {
    let (constant, later) = below.coefficients().split_first()?;
    let mut series: Vec<R> = Vec::new();
    for power in 0..count {
        let known = R::dot(later.iter().zip(series.iter().rev()));
        series.push((above.coefficient(power) + -known).divided_by(constant)?);
    }
    Some(Univariate::new(series))
}

/// The first so many levels at x. The `loss` is `c - l - r`, which is not zero.
pub(super) fn levels<R: Domain>(
    terms: &Terms<R>,
    loss: &R,
    data: &Data<R>,
    count: usize,
) -> Option<Vec<R>> {
    let [near, far] = &data.ends;
    let at_the_ends = &terms.ahead.scaled(near) + &terms.behind.scaled(far);
    let inside = (&(&terms.whole - &terms.ahead) - &terms.behind).scaled(&data.gain);
    let loss = Univariate::new(vec![loss.clone(), R::one()]);
    let series =
        quotient(&(&at_the_ends + &quotient(&inside, &loss, count)?), &terms.whole, count)?;

    let level =
        |k: usize| if k.is_multiple_of(2) { series.coefficient(k) } else { -series.coefficient(k) };
    Some((0..count).map(level).collect())
}
