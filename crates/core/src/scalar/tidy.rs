//! Choosing a shorter form for a formula with kernels. Arithmetic does not, since it would undo it.

use std::collections::BTreeMap;

use num_traits::One;

use super::Scalar;
use super::recurrent::{Recurrent, variable};
use crate::error::Result;
use crate::expression::Expression;
use crate::formula::{Exponential, ExponentialSum, Function, Kernel, Kernels};

/// So many times, a factorial or a harmonic number may be raised.
const RISES: usize = 2;
const MAX_SHIFT: i64 = 200;
/// A formula with longer kernels is left as it is.
const MAX_WIDTH: usize = 20_000;
/// One with more terms keeps a common root, since dividing it costs their square.
const MAX_TERMS: usize = 60;

fn leaves(expression: &Expression) -> usize {
    expression.operands().iter().map(leaves).sum::<usize>().max(1)
}

impl Scalar {
    /// The same value, in a form that is no longer.
    #[doc(hidden)]
    pub fn tidied(&self) -> Self {
        if !self.formula().is_some_and(|own| (1..=MAX_WIDTH).contains(&own.width_of_kernels())) {
            return self.clone();
        }
        let size = |value: &Self| leaves(&value.expression());
        let mut best = self
            .with_sequences_joined()
            .ok()
            .filter(|own| size(own) < size(self))
            .unwrap_or_else(|| self.clone());
        for _ in 0..RISES {
            let Some(formula) = best.formula() else { break };
            for kernel in formula.kernels() {
                // A higher harmonic number is preferred, since the formula then holds at more states.
                let allowance = match kernel.function() {
                    Function::Factorial => 0,
                    Function::Harmonic(_) => 1,
                    _ => continue,
                };
                best = best
                    .raising(kernel)
                    .ok()
                    .filter(|own| size(own) < size(&best) + allowance)
                    .unwrap_or(best);
            }
        }
        best
    }

    /// The same value, without a square root that all the terms of a denominator share.
    #[doc(hidden)]
    pub fn without_a_common_root(&self) -> Self {
        let is_short = self.formula().filter(|own| own.terms().count() <= MAX_TERMS);
        let Some(formula) = is_short else { return self.clone() };
        let mut shorter = Self::of_sum(formula.numerator.clone());
        let mut below = Vec::from_iter(formula.denominator.iter().cloned().map(Self::of_sum));
        for (factor, terms) in below.iter_mut().zip(&formula.denominator) {
            let root = Self::from(terms.terms()[0].coefficient.clone());
            if root.as_function().is_none() && (&root * &root).as_function().is_some() {
                (shorter, *factor) = (shorter / &root, &*factor / &root);
            }
        }
        let shorter = below.into_iter().fold(shorter, |all, factor| all / factor);
        match shorter.defined() {
            Ok(own) if leaves(&own.expression()) < leaves(&self.expression()) => {
                own.under(&formula.assumptions).resting_on(self)
            }
            _ => self.clone(),
        }
    }

    /// This, with one `recurrent` for each sum of constant multiples of them at nearby indices.
    #[doc(hidden)]
    pub fn with_sequences_joined(&self) -> Result<Self> {
        let formula = self.finite_formula()?;
        let mut groups: BTreeMap<(String, Kernels), Vec<Multiple>> = BTreeMap::new();
        let mut sum = Self::from(0);
        for term in formula.numerator.terms() {
            match Multiple::new(term) {
                Some(own) => groups
                    .entry((own.index.to_string(), own.cofactor.clone()))
                    .or_default()
                    .push(own),
                None => sum = sum + Self::of_sum(term.alone()),
            }
        }
        for group in groups.into_values() {
            sum = sum
                + match &group[..] {
                    [only] => only.whole.clone(),
                    all => {
                        let shift =
                            all.iter().map(|own| own.shift).max().expect("there are several");
                        let series = all.iter().map(|own| own.series(shift)).sum::<Result<_>>()?;
                        let joined = Recurrent::of_series(&series, &variable())
                            .expect("it is a sum of series");
                        let cofactor =
                            Self::of_sum(ExponentialSum::of_kernels(all[0].cofactor.clone()));
                        joined.at(&(&all[0].index + Self::from(shift)))? * cofactor
                    }
                };
        }
        let below = formula.denominator.into_iter().map(Self::of_sum);
        Ok(below.fold(sum, |sum, factor| sum / factor).under(&formula.assumptions).resting_on(self))
    }
}

/// A term that is `constant * sequence(index + shift) * cofactor`.
struct Multiple {
    whole: Scalar,
    constant: Scalar,
    sequence: Recurrent,
    index: Scalar,
    shift: i64,
    cofactor: Kernels,
}

impl Multiple {
    fn new(term: &Exponential) -> Option<Self> {
        let is_sequence = |own: &&Kernel| {
            matches!(own.function(), Function::Recurrent) && term.kernels[*own].is_one()
        };
        let kernel = term.kernels.keys().find(is_sequence).filter(|_| term.powers.is_empty())?;
        let (sequence, index) = Recurrent::of_kernel(kernel);
        let constant = Scalar::from(term.coefficient.as_function()?);
        let are_functions =
            Scalar::arguments_of(kernel).iter().all(|own| own.as_function().is_some());
        (are_functions
            && sequence.is_reversible()
            && constant.symbols().is_disjoint(&index.symbols()))
        .then_some(())?;

        let mut numbers = index.monomials().ok()?.into_iter().filter(|(_, unit)| unit.is_one());
        let shift = numbers.next().and_then(|(number, _)| number.to_i64());
        let shift = shift.filter(|own| own.abs() <= MAX_SHIFT).unwrap_or(0);
        let mut cofactor = term.kernels.clone();
        cofactor.remove(kernel);
        let whole = Scalar::of_sum(term.alone());
        Some(Self {
            whole,
            constant,
            sequence,
            index: index - Scalar::from(shift),
            shift,
            cofactor,
        })
    }

    /// Its generating function, when its index has another `shift`.
    fn series(&self, shift: i64) -> Result<Scalar> {
        Ok(self.sequence.from_index(self.shift - shift)?.generating_function() * &self.constant)
    }
}
