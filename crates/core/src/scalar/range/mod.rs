//! Sums and products over a range whose ends may be symbols. They are closed where that is possible.

mod gosper;
mod partial_fractions;
mod product;
mod sum;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_traits::{One, Zero};

use super::{Conditions, Scalar};
use crate::error::{AlgebraError, Result};
use crate::expression::INDEX_MARK;
use crate::formula::{Formula, Function, Operation};
use crate::symbol::Symbol;

const MAX_TERMS: i64 = 100_000;
/// A range of known length is written out if it has no more terms.
const FEW_TERMS: i64 = 32;

/// The integers from `low` to `high`. There are none if `high` is `low - 1`, and it is never less.
#[derive(Clone)]
pub struct Range {
    /// What stands for each in turn. It is in neither end.
    pub index: Symbol,
    /// The first.
    pub low: Scalar,
    /// The last.
    pub high: Scalar,
    /// Symbols that are known to be integers, beside those in the ends.
    pub integers: BTreeSet<Symbol>,
    /// Values that are known not to be negative.
    pub bounds: Vec<Scalar>,
}

impl Range {
    /// A range of which nothing else is known.
    pub fn new(index: Symbol, low: Scalar, high: Scalar) -> Self {
        Self { index, low, high, integers: BTreeSet::new(), bounds: Vec::new() }
    }

    /// An index that no script can name. Those of nested ranges need different names.
    pub fn index_named(name: &str) -> Symbol {
        Symbol::new(&format!("{INDEX_MARK}{name}"))
    }

    /// The sum of a `term` in the index, with the conditions of both.
    pub fn sum(&self, term: &Scalar) -> Result<Scalar> {
        self.series(Operation::Sum, term, Self::closed_sum)
    }

    /// The same for the product.
    pub fn product(&self, term: &Scalar) -> Result<Scalar> {
        self.series(Operation::Product, term, Self::closed_product)
    }

    fn series(
        &self,
        operation: Operation,
        term: &Scalar,
        close: fn(&Self, &Scalar) -> Result<Scalar>,
    ) -> Result<Scalar> {
        if self.is_fewer_than(1) {
            return Ok(identity(operation));
        }
        let conditions = Conditions::whole(&self.low)
            .and(&Conditions::whole(&self.high))
            .and(&Conditions::not_negative(&self.length()))
            .and(&term.provisos().throughout(&self.index, [&self.low, &self.high])?);
        if conditions.is_refuted() {
            let texts = conditions.texts().join(", ");
            return Err(AlgebraError::Unsupported(format!(
                "this range needs {texts}, which cannot be"
            )));
        }
        let range =
            Self { low: self.low.unconditional(), high: self.high.unconditional(), ..self.clone() };
        let term = Scalar::from(term.finite_formula()?);
        let value = match (!self.is_fewer_than(FEW_TERMS)).then(|| close(&range, &term)) {
            Some(Ok(closed)) => closed.tidied(),
            // The closed form may have no value at an end, where the terms have one.
            _ => range.unclosed(operation, &term)?,
        };
        Ok(value.provided(&conditions))
    }

    fn length(&self) -> Scalar {
        &self.high - &self.low + Scalar::one()
    }

    fn is_fewer_than(&self, count: i64) -> bool {
        self.length().to_i64().is_some_and(|length| length < count)
    }

    /// Whether a `value` that is linear in the index is proved to be at least 1 throughout.
    fn is_positive(&self, value: &Scalar) -> bool {
        let gap = &self.high - &self.low;
        [&self.low, &self.high].into_iter().all(|end| {
            let excess = value.with(&self.index, end).map(|own| own - Scalar::one());
            excess.is_ok_and(|own| {
                own.assuming_positive(self.bounds.iter().chain([&gap])).is_never_negative()
            })
        })
    }

    /// Whether a `value` is an integer plus or minus the index.
    fn counts(&self, value: &Scalar) -> bool {
        let ends = &self.low.symbols() | &self.high.symbols();
        let is_integer =
            |own: &Symbol| *own == self.index || self.integers.contains(own) || ends.contains(own);
        matches!(self.slope(value), Some(1 | -1))
            && value.as_function().is_some_and(|own| own.denominator().is_one())
            && value.symbols().iter().all(is_integer)
    }

    fn slope(&self, value: &Scalar) -> Option<i64> {
        value.derivative(&self.index).ok()?.to_i64()
    }

    fn varies(&self, value: &Scalar) -> bool {
        value.symbols().contains(&self.index)
    }

    /// The `value` so many places on.
    fn shifted(&self, value: &Scalar, places: i64) -> Result<Scalar> {
        value.with(&self.index, &(Scalar::from(self.index.clone()) + Scalar::from(places)))
    }

    pub(super) fn unclosed(&self, operation: Operation, term: &Scalar) -> Result<Scalar> {
        self.term_by_term(operation, |place| term.with(&self.index, place))
            .unwrap_or_else(|| self.as_kernel(operation, term))
    }

    /// There is no value unless the length is a number.
    pub(super) fn term_by_term(
        &self,
        operation: Operation,
        mut term: impl FnMut(&Scalar) -> Result<Scalar>,
    ) -> Option<Result<Scalar>> {
        if let Some(end) = [&self.low, &self.high]
            .into_iter()
            .find(|own| own.symbols().is_empty() && own.to_i64().is_none())
        {
            return Some(Err(AlgebraError::Unsupported(format!("a range cannot end at {end}"))));
        }
        let length = self.length().to_i64()?;
        if length > MAX_TERMS {
            return Some(Err(AlgebraError::TooLarge(
                "100,000 on the terms of a sum or a product in a formula",
            )));
        }
        let terms = (0..length).map(|offset| term(&(&self.low + Scalar::from(offset))));
        Some(terms.collect::<Result<Vec<_>>>().map(|terms| joined(operation, &terms)))
    }

    /// The index takes the first name that is not in use, so that equal sums are written alike.
    pub(super) fn as_kernel(&self, operation: Operation, term: &Scalar) -> Result<Scalar> {
        if *term == identity(operation) {
            return Ok(term.clone());
        }
        let formulas = [term, &self.low, &self.high].map(Scalar::finite_formula);
        let formulas: Vec<Formula> = formulas.into_iter().collect::<Result<_>>()?;
        let mut used = BTreeSet::from_iter(formulas.iter().flat_map(Formula::symbols));
        used.remove(&self.index);
        for kernel in formulas.iter().flat_map(Formula::all_kernels) {
            if let Function::Series(_, index) = kernel.function() {
                used.insert(index.clone());
            }
        }
        let mut names = (1..).map(|count: u32| Self::index_named(&count.to_string()));
        let index = names.find(|name| !used.contains(name)).expect("names do not run out");
        let term = if index == self.index {
            term.clone()
        } else {
            term.with(&self.index, &index.clone().into())?
        };
        let assumptions = term.assumptions().without(&index);
        let kernel = Scalar::kernel(
            Function::Series(operation, index),
            &[term.bare(), self.low.clone(), self.high.clone()],
        );
        Ok(kernel?.under(&assumptions))
    }
}

fn identity(operation: Operation) -> Scalar {
    if operation == Operation::Sum { Scalar::zero() } else { Scalar::one() }
}

/// By halves, since a long formula is copied whenever it grows.
fn joined(operation: Operation, terms: &[Scalar]) -> Scalar {
    let join = |a: Scalar, b: Scalar| if operation == Operation::Sum { a + b } else { a * b };
    if terms.len() <= FEW_TERMS as usize {
        return terms.iter().cloned().fold(identity(operation), join);
    }
    let (first, second) = terms.split_at(terms.len() / 2);
    join(joined(operation, first), joined(operation, second))
}
