//! `[…]` after a form, a table, a list or a text.

use walkform::{Symbol, Table};

use super::{Evaluator, Frame};
use crate::builtins::sequences;
use crate::error::{Error, Result};
use crate::syntax::{Expr, ExprKind};
use crate::value::{Value, coefficient, states};

fn entry(table: &Table<Value>, indices: &[Value]) -> Result<Value> {
    let integers =
        states::named(table.space(), indices)?.into_iter().map(|own| Value::from(own).integer());
    let state: Vec<i64> = integers.collect::<Result<_>>()?;
    let is_whole = state.len() == table.coordinates().len();
    match table.get(&state) {
        Some(value) => Ok(value.clone()),
        None if is_whole && table.is_zero_if_omitted(&state) => Ok(0.into()),
        None => {
            let shown = |state: &[i64]| {
                let label =
                    |(axis, &code): (usize, &i64)| table.space().label(axis, code).to_string();
                format!("[{}]", Vec::from_iter(state.iter().enumerate().map(label)).join(", "))
            };
            let ends = table.rows().next().zip(table.rows().last());
            let help = ends.map_or("it is empty".to_owned(), |(first, last)| {
                format!("its states run from {} to {}", shown(first.0), shown(last.0))
            });
            Err(Error::invalid(format!("the table has no state {}", shown(&state))).advising(help))
        }
    }
}

fn coefficients(table: &Value, symbol: &Symbol) -> Result<Value> {
    table.map(&|entry| match entry {
        Value::Form(form) => Ok(coefficient(form, symbol).into()),
        _ => Err(entry.mismatch("a form")),
    })
}

impl Evaluator<'_> {
    pub(super) fn index(
        &self,
        target: &Expr,
        indices: &[Expr],
        frame: &mut Frame,
    ) -> Result<Value> {
        let value = self.value(target, frame)?;
        match (&value, indices) {
            (Value::Form(form), [index]) => {
                Ok(coefficient(form, &self.boundary(index, frame)?).into())
            }
            (Value::Table(table), _) => {
                let found = self.values(indices, frame).and_then(|own| entry(table, &own));
                let has_forms = || matches!(table.rows().next(), None | Some((_, Value::Form(_))));
                match (found, indices) {
                    (Err(error), [index]) if !error.0.is_blocked && has_forms() => {
                        coefficients(&value, &self.boundary(index, frame).map_err(|_| error)?)
                    }
                    (found, _) => found,
                }
            }
            (Value::Law(law), _) => {
                let values = indices.iter().map(|index| self.value(index, frame));
                let state = states::named(law.space(), &values.collect::<Result<Vec<_>>>()?)?;
                Ok(law.at(&state)?.into())
            }
            _ => indices.iter().try_fold(value, |sequence, index| {
                let items = sequences::items(&sequence).map_err(|error| error.at(target.span))?;
                self.value_as(index, frame, |index| {
                    sequences::at(&sequence, &items, &self.pinned(index))
                })
            }),
        }
    }

    /// A symbol, for which a bare name is a boundary's before it is anything else. A chain from data
    /// names its boundaries by labels.
    fn boundary(&self, expr: &Expr, frame: &mut Frame) -> Result<Symbol> {
        let is_an_end = |symbol: &Symbol| self.workspace.ends().contains(symbol);
        match &expr.kind {
            ExprKind::Boundary(name, true, _) => Ok(Symbol::new(name)),
            ExprKind::Boundary(name, _, other)
                if matches!(other.kind, ExprKind::Unknown(_)) && is_an_end(&Symbol::new(name)) =>
            {
                Ok(Symbol::new(name))
            }
            _ => self.value_as(expr, frame, |value| {
                value.symbol().or_else(|error| value.boundary().ok().filter(is_an_end).ok_or(error))
            }),
        }
    }
}
