//! Carrying out statements.

use walkform::{Conditions, Scalar};

use super::query::Reply;
use super::{Evaluator, Frame, Sink};
use crate::builtins;
use crate::error::{Cause, Error, Result};
use crate::output::{Output, Part, Row};
use crate::syntax::{Asked, Binding, Expr, ExprKind, Item, Statement, StatementKind};
use crate::value::Value;

impl Evaluator<'_> {
    pub fn execute(&self, statement: &Statement, frame: &mut Frame, sink: Sink) -> Result<()> {
        let outcome = self.perform(&statement.kind, frame, sink);
        self.workspace
            .take_notices()
            .into_iter()
            .try_for_each(|notice| sink(Output::Notice(notice)))?;
        match outcome {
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
            StatementKind::Let(binding) => self.define(binding, frame)?,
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
            StatementKind::Print { line, items, warning } => {
                warning.iter().for_each(|warning| self.workspace.notify(warning.clone()));
                self.print(*line, items, frame, sink)?;
            }
            StatementKind::Explain { query, .. } if self.settings.check_only => {
                drop(self.value(query, frame)?)
            }
            StatementKind::Explain { line, query } => {
                sink(Output::Explanation { line: *line, explanation: self.explain(query, frame)? })?
            }
            StatementKind::Plot(plot) => self.plot(plot, frame, sink)?,
            StatementKind::Export { item, path, tool } => {
                self.export(item, path, tool.as_ref(), frame, sink)?
            }
        }
        Ok(())
    }

    fn define(&self, binding: &Binding, frame: &mut Frame) -> Result<()> {
        let uses_unproved = frame.is_unproved_in(&binding.function);
        let ((), makes_unproved) = self.workspace.watching(|| match binding.is_value {
            true => self.bind_unsolved(binding, frame),
            false => self.bind(binding, frame),
        })?;
        if uses_unproved || makes_unproved { frame.mark_unproved(&binding.pattern) } else { Ok(()) }
    }

    fn print(&self, line: usize, items: &[Item], frame: &mut Frame, sink: Sink) -> Result<()> {
        if let [item] = items
            && let ExprKind::Query(asked) = &item.expr.kind
            && self.settings.streams_tables
            && self.settings.digits.is_none()
        {
            return self
                .print_in_parts(line, item, asked, frame, sink)
                .map_err(|error| error.at(item.expr.span));
        }
        let cell = |item: &Item| {
            self.rounded(item, self.settings.digits, frame, |reply, is_unproved| {
                reply.into_cell(item, is_unproved)
            })
        };
        let cells = items.iter().map(cell).collect::<Result<_>>()?;
        Ok(sink(Output::Row(Row { line, cells }))?)
    }

    /// Prints one query, whose answer may be a long table.
    fn print_in_parts(
        &self,
        line: usize,
        item: &Item,
        asked: &Asked,
        frame: &mut Frame,
        sink: Sink,
    ) -> Result<()> {
        // Those of the parts that have been printed, if any have.
        let mut conditions: Option<Conditions> = None;
        let mut print = |reply: Reply, is_unproved: bool, is_last: bool| {
            let cell = reply.into_cell(item, is_unproved)?;
            if is_last && conditions.is_none() {
                return Ok(sink(Output::Row(Row { line, cells: vec![cell] }))?);
            }
            let so_far = conditions.clone().unwrap_or_default().and(&cell.answer.provisos());
            let part = match conditions.replace(so_far.clone()) {
                None => Part::First,
                Some(_) if is_last => Part::Last(so_far),
                Some(_) => Part::Middle,
            };
            Ok(sink(Output::Part(Row { line, cells: vec![cell] }, part))?)
        };
        let query = || {
            let earlier = &mut |part: Value| print(part.into(), false, false);
            self.query_in_parts(asked, item.expr.span, frame, Some(earlier))
        };
        let (last, is_unproved) = self.workspace.watching(query)?;
        print(last, is_unproved, true)
    }

    /// What `finish` makes of the value of an `item`, to any `digits`, and of whether it is unproved.
    pub(super) fn rounded<T>(
        &self,
        item: &Item,
        digits: Option<u64>,
        frame: &mut Frame,
        finish: impl Fn(Reply, bool) -> Result<T>,
    ) -> Result<T> {
        let digits = digits
            .map(|digits| builtins::digits(&(digits.min(i64::MAX as u64) as i64).into()))
            .transpose()?;
        let work = |frame: &mut Frame| {
            let (mut reply, is_unproved) =
                self.workspace.watching(|| self.reply(&item.expr, frame))?;
            if let Some(digits) = digits.filter(|_| !matches!(reply.value, Value::Model(_))) {
                reply.value = reply.value.rounded(digits)?;
            }
            finish(reply, is_unproved)
        };
        let finished = match digits {
            Some(digits) => self.for_digits(digits, frame, work),
            None => work(frame),
        };
        finished.map_err(|error| error.at(item.expr.span))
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
