//! Carrying out statements.

use std::io;

use walkform::Scalar;

use super::{Evaluator, Frame, builtins, digits};
use crate::error::{Error, Result};
use crate::syntax::{Expr, ExprKind, Item, Statement, StatementKind};
use crate::value::Value;
use crate::{Cause, Cell, Output, Row};

pub(crate) type Sink<'a> = &'a mut dyn FnMut(Output) -> io::Result<()>;

impl Evaluator {
    pub fn execute(&self, statement: &Statement, frame: &mut Frame, sink: Sink) -> Result<()> {
        match self.perform(&statement.kind, frame, sink) {
            Err(error) if error.0.is_blocked && self.settings.check_only => match &statement.kind {
                StatementKind::Let(binding) => binding
                    .pattern
                    .matches(&Value::Unsolved, &mut |slot, value| frame.set(slot, value.clone())),
                _ => Ok(()),
            },
            result => result.map_err(|error| error.at(statement.span)),
        }
    }

    fn perform(&self, statement: &StatementKind, frame: &mut Frame, sink: Sink) -> Result<()> {
        match statement {
            StatementKind::Let(binding) if binding.is_value => {
                self.bind_unsolved(binding, frame)?
            }
            StatementKind::Let(binding) => self.bind(binding, frame)?,
            StatementKind::Symbols(symbols) => symbols
                .iter()
                .for_each(|(slot, symbol)| frame.set(*slot, Scalar::from(symbol.clone()).into())),
            StatementKind::For(generators, body) => {
                self.repeat(generators, frame, &mut |frame| {
                    body.iter().try_for_each(|statement| self.execute(statement, frame, sink))
                })?;
            }
            StatementKind::Assert(condition) => self.assert(condition, frame)?,
            StatementKind::Print { items, .. } if self.settings.check_only => {
                let values: Vec<Value> = items
                    .iter()
                    .map(|item| self.value(&item.expr, frame))
                    .collect::<Result<_>>()?;
                values.iter().try_for_each(|value| value.answer().map(drop))?;
            }
            StatementKind::Print { line, items } => {
                let cells =
                    items.iter().map(|item| self.cell(item, frame)).collect::<Result<_>>()?;
                sink(Output::Row(Row { line: *line, cells }))?;
            }
            StatementKind::Explain { query, .. } if self.settings.check_only => {
                drop(self.value(query, frame)?)
            }
            StatementKind::Explain { line, query } => {
                sink(Output::Explanation { line: *line, explanation: self.explain(query, frame)? })?
            }
        }
        Ok(())
    }

    fn cell(&self, item: &Item, frame: &mut Frame) -> Result<Cell> {
        let answer = match self.settings.digits {
            Some(digits) => {
                let digits = builtins::digits(&(digits.min(i64::MAX as u64) as i64).into())?;
                let round = |number: &Scalar| {
                    Ok(if number.symbols().is_empty() {
                        number.decimal(digits)?
                    } else {
                        number.clone()
                    })
                };
                digits::for_digits(digits, frame, |frame| {
                    self.value_as(&item.expr, frame, |value| value.map_numbers(&round)?.answer())
                })?
                .0
            }
            None => self.value_as(&item.expr, frame, Value::answer)?,
        };
        Ok(Cell { expression: item.text.clone(), answer, basis: item.basis })
    }

    fn assert(&self, condition: &Expr, frame: &mut Frame) -> Result<()> {
        if let ExprKind::All(conditions) = &condition.kind {
            return conditions.iter().try_for_each(|condition| self.assert(condition, frame));
        }
        let mut sides = None;
        let holds = match &condition.kind {
            ExprKind::Comparison(first, rest) => self.comparison(first, rest, frame, &mut sides),
            _ => self.value(condition, frame),
        };
        if holds.and_then(|holds| holds.truth()).map_err(|error| error.at(condition.span))? {
            return Ok(());
        }
        let sides = sides.map_or(String::new(), |[left, right]| {
            format!(": the left side is {}, and the right side is {}", left.shown(), right.shown())
        });
        Err(Error::new(Cause::Assertion, format!("the assertion is false{sides}"))
            .at(condition.span))
    }
}
