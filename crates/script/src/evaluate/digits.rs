//! Evaluating for digits alone, where that is cheaper, with the exact value to fall back on.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use super::{Evaluator, Frame};
use crate::error::Result;
use crate::syntax::Binding;
use crate::value::{Lazy, Value};
use crate::{Basis, Cause};

/// The digits that a `let` is prepared for. More can be had from it later.
const LIKELY_DIGITS: u32 = 30;

thread_local! {
    /// Counts the values that were given without their exact form.
    static ENCLOSED: Cell<u64> = const { Cell::new(0) };
}

/// Notes that a value may lack its exact form.
pub(super) fn note_enclosed() {
    ENCLOSED.set(ENCLOSED.get() + 1);
}

/// Notes the answer to a query, if it lacks its exact form.
pub(super) fn noted(answer: Value) -> Value {
    fn is_exact(value: &Value) -> bool {
        match value {
            Value::Number(number) => number.check_exact().is_ok(),
            Value::Form(form) => {
                form.terms().all(|(_, coefficient)| coefficient.check_exact().is_ok())
            }
            Value::Table(table) => table.rows().all(|row| is_exact(row.1)),
            _ => true,
        }
    }
    if !is_exact(&answer) {
        note_enclosed();
    }
    answer
}

impl Evaluator {
    /// Does `work` for so many `digits`. If enclosures fail it, it is done again exactly. Also says
    /// whether the result rests on enclosures.
    pub(super) fn for_digits<T>(
        &self,
        digits: u32,
        frame: &mut Frame,
        work: impl Fn(&mut Frame) -> Result<T>,
    ) -> Result<(T, bool)> {
        let (before, outer, simulations) =
            (ENCLOSED.get(), frame.digits.replace(digits), self.simulations());
        let first = work(frame);
        let is_enclosed = ENCLOSED.replace(before) != before;
        frame.digits = None;
        let result = match first {
            Err(error) if is_enclosed && error.0.cause != Cause::Cancelled => {
                // The second try draws the same samples.
                self.simulations
                    .iter()
                    .zip(simulations)
                    .for_each(|(count, earlier)| count.store(earlier, Relaxed));
                work(frame).map(|exact| (exact, false))
            }
            first => first.map(|value| (value, is_enclosed)),
        };
        (frame.digits, _) = (outer, ENCLOSED.replace(before));
        result
    }

    /// A `let` puts off a long exact solve, since its value may be needed only for its digits.
    /// A sample cannot wait, since it would then be drawn twice.
    pub(super) fn bind_unsolved(&self, binding: &Binding, frame: &mut Frame) -> Result<()> {
        if binding.basis == Basis::Sample {
            return self.bind(binding, frame);
        }
        let closure = frame.close(&binding.function)?;
        let (value, is_enclosed) = self.for_digits(LIKELY_DIGITS, frame, |frame| {
            self.apply(&closure, Vec::new(), None, frame.digits)
        })?;
        binding.pattern.matches(&value, &mut |slot, part| {
            let (closure, pattern) = (closure.clone(), binding.pattern.clone());
            let lazy = || Lazy {
                closure,
                pattern,
                slot,
                known: OnceLock::new(),
                enclosed: Some(part.clone()),
            };
            frame.set(slot, if is_enclosed { Value::Lazy(Arc::new(lazy())) } else { part.clone() });
        })
    }
}
