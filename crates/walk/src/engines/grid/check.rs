//! The check of a formula against a numeric solve, before it is shown.
//!
//! Small numbers that meet its conditions are put into the formula and into the walk's own definition. A
//! finite chain must then agree. An open strip must agree with its digits, which use no roots.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use walkform_core::{Rational, Scalar, Symbol};

use super::survey::Survey;
use crate::engines::case::Case;
use crate::engines::choose;
use crate::engines::instance::{self, agree, disagreement};
use crate::error::{ErrorKind, Result};
use crate::model::Change;
use crate::query::Problem;

const ENOUGH: usize = 3;
const ATTEMPTS: u64 = 400;

/// After so many attempts, the integers that are drawn may be twice as large.
const ATTEMPTS_AT_ONE_SCALE: u64 = 100;

const DIGITS: u32 = 12;

/// A number for every symbol.
#[derive(Clone)]
struct Point {
    attempt: u64,
    /// The sizes. Any other symbol gets a fraction from its name.
    integers: BTreeMap<Symbol, Scalar>,
}

/// It is an error if a numeric solve does not give what the `formula` does.
pub(super) fn confirm(
    survey: &Survey,
    case: &Case,
    problem: &Problem,
    formula: &Scalar,
) -> Result<()> {
    if formula.check_exact().is_err() {
        return Ok(());
    }
    let has_symbols = !survey.sizes.is_empty() || !formula.symbols().is_empty();
    let mut left = if has_symbols { ENOUGH } else { 1 };
    for attempt in 0..if has_symbols { ATTEMPTS } else { 1 } {
        left -= usize::from(Point::new(survey, attempt).compare(case, problem, formula)?);
        if left == 0 {
            break;
        }
    }
    Ok(())
}

impl Point {
    fn new(survey: &Survey, attempt: u64) -> Self {
        let largest = 7 << (attempt / ATTEMPTS_AT_ONE_SCALE);
        let size =
            |own: &Symbol| (own.clone(), Scalar::from(1 + (draw(own, attempt) % largest) as i64));
        Self { attempt, integers: survey.sizes.iter().map(size).collect() }
    }

    fn value_of(&self, symbol: &Symbol) -> Scalar {
        let fraction = || Rational::new(1 + draw(symbol, self.attempt) % 4, 17).into();
        self.integers.get(symbol).cloned().unwrap_or_else(fraction)
    }

    /// The fractions go in first, since the powers of numbers are cheap. The sizes are larger than the
    /// start, and go last, so that a sum is written out only once it holds nothing else.
    fn put_in(&self, value: &Scalar) -> Result<Scalar> {
        let mut symbols = Vec::from_iter(value.symbols());
        symbols.sort_by_key(|symbol| self.integers.get(symbol).and_then(Scalar::to_i64));
        let put = |value: Scalar, symbol: &Symbol| value.substitute(symbol, &self.value_of(symbol));
        Ok(symbols.iter().try_fold(value.unconditional(), put)?)
    }

    /// Says whether the two could be compared here.
    fn compare(&self, case: &Case, problem: &Problem, formula: &Scalar) -> Result<bool> {
        let is_fit = formula.provisos().hold_after(|value| self.put_in(value).ok());
        let Some(claimed) = is_fit.then(|| self.put_in(formula).ok()).flatten() else {
            return Ok(false);
        };
        let found = match self.solve(case, problem) {
            Ok(known) if agree(&claimed, &known) => return Ok(true),
            Ok(known) => known.to_string(),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(_) => return Ok(false),
        };
        let symbols = formula.symbols().into_iter().chain(self.integers.keys().cloned());
        let values = BTreeMap::from_iter(symbols.map(|own| (own.to_string(), self.value_of(&own))));
        Err(disagreement(&claimed, &values, &found))
    }

    fn solve(&self, case: &Case, problem: &Problem) -> Result<Scalar> {
        let point = self.clone();
        let change: Change = Arc::new(move |value| point.put_in(value));
        let state = case.state.iter().map(|own| self.put_in(own)).collect::<Result<_>>()?;
        let case = Case::new(instance::walk(&case.walk, &change)?.to_digits(DIGITS), state)?;
        instance::asking(problem, &change, |problem| choose(|engine| engine.value(&case, problem)))
    }
}

fn draw(symbol: &Symbol, attempt: u64) -> u64 {
    FxBuildHasher.hash_one((attempt, symbol, attempt)) >> 8
}
