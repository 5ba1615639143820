//! Ranges, and loops over lists.

use std::sync::Arc;

use num_traits::{One, Zero};
use walkform::{Operation, Scalar};

use super::{Evaluator, Frame};
use crate::error::{Error, Result};
use crate::limits;
use crate::syntax::{Expr, Generator};
use crate::value::{Items, Value};

fn symbolic_range(end: &Value) -> Error {
    let help = "a range by ones may end in a symbol only in `sum([… for k in a..b])` and `product`";
    let mut error = end.mismatch("a number").advising(help);
    error.0.is_symbolic_range = true;
    error
}

impl Evaluator<'_> {
    pub(super) fn range(
        &self,
        ends: &[Expr; 2],
        step: Option<&Expr>,
        frame: &mut Frame,
    ) -> Result<Value> {
        let mut number = |expr: &Expr| {
            self.value_as(expr, frame, |value| {
                Some(self.pinned(value).number()?)
                    .filter(|n| n.symbols().is_empty())
                    .ok_or_else(|| symbolic_range(value))
            })
        };
        let (first, last, step) =
            (number(&ends[0])?, number(&ends[1])?, step.map_or(Ok(Scalar::one()), number)?);
        if step.is_zero() || step.is_infinite() {
            return Err(Error::invalid(format!("a range cannot go by {step}")));
        }
        let steps = Operation::Quotient.apply(&(last - &first), &step)?;
        let length = if steps.sign()?.is_lt() {
            0
        } else {
            limits::ITEMS.check(steps.to_i64().unwrap_or(i64::MAX) as usize + 1)?
        };
        let numbers =
            std::iter::successors(Some(first + Scalar::zero()), |number| Some(number + &step));
        Value::list(numbers.take(length).map(|number| Ok(number.into())))
    }

    /// Runs `body` for each choice of the generators' items.
    pub(super) fn repeat(
        &self,
        generators: &[Generator],
        frame: &mut Frame,
        body: &mut dyn FnMut(&mut Frame) -> Result<()>,
    ) -> Result<()> {
        let Some((first, rest)) = generators.split_first() else { return body(frame) };
        let (list, is_unproved) = self.workspace.watching(|| self.value(&first.list, frame))?;
        for item in list.items().map_err(|error| error.at(first.list.span))? {
            self.tick()?;
            first.pattern.matches(item, &mut |slot, part| frame.set(slot, part.clone()))?;
            if is_unproved {
                frame.mark_unproved(&first.pattern)?;
            }
            self.repeat(rest, frame, body)?;
        }
        Ok(())
    }

    pub(super) fn comprehension(
        &self,
        item: &Expr,
        generators: &[Generator],
        filter: Option<&Expr>,
        frame: &mut Frame,
    ) -> Result<Value> {
        let mut items = Items::default();
        self.repeat(generators, frame, &mut |frame| {
            let is_kept =
                filter.map_or(Ok(true), |filter| self.value_as(filter, frame, Value::truth))?;
            if is_kept { items.push(self.value(item, frame)?) } else { Ok(()) }
        })?;
        Ok(Value::List(Arc::new(items)))
    }
}
