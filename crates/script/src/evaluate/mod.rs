//! The value of an expression.
//!
//! The body of a walk is first evaluated with terms for its coordinates. That traces it into a
//! definition which needs no interpreter. Work that cannot be traced is *blocked*, and is then
//! interpreted in each state.

mod arithmetic;
mod binding;
mod builtins;
mod cache;
mod comparison;
mod digits;
mod lists;
mod model;
mod query;
mod sample;
mod statement;

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use walkform::Term;

use crate::error::{Error, Result};
use crate::syntax::{Expr, ExprKind, Relation};
use crate::value::{Items, Value};
use crate::{Settings, limits};
pub(crate) use binding::Frame;
pub(crate) use builtins::{BUILTINS, Builtin};
use cache::Cache;
pub(crate) use model::Model;
pub(crate) use query::{Argument, QueryKind};
pub(crate) use statement::Sink;

/// A term larger than this is slower than the interpreter, which shares the values of `let`s.
const MAX_TERM: usize = 2000;

thread_local! {
    /// A walk's rules may ask about other walks, so the depth is counted across evaluators.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static TICKS: Cell<usize> = const { Cell::new(0) };
}

pub(crate) struct Evaluator {
    settings: Settings,
    cache: Mutex<Cache>,
    /// How many have been made. The rules of a walk keep no count, since their order is not fixed.
    simulations: Option<AtomicU64>,
    /// Those that have not been given out.
    notices: Mutex<Vec<String>>,
}

impl Clone for Evaluator {
    fn clone(&self) -> Self {
        let cache = self.cache.lock().expect("no holder of this lock panics").clone().into();
        Self {
            cache,
            simulations: self.simulations().map(AtomicU64::new),
            ..Self::new(self.settings.clone())
        }
    }
}

fn traced(term: Term) -> Result<Term> {
    if term.size() <= MAX_TERM { Ok(term) } else { Err(Error::blocked()) }
}

/// `then` where `condition` holds, and `otherwise` elsewhere.
fn merged(condition: &Term, then: &Value, otherwise: &Value) -> Result<Value> {
    match (then, otherwise) {
        (Value::Tuple(a), Value::Tuple(b)) if a.values.len() == b.values.len() => {
            Items::of(a.values.iter().zip(&b.values).map(|(a, b)| merged(condition, a, b)))
                .map(Value::Tuple)
        }
        (Value::Boolean(_) | Value::Condition(_), _) => {
            traced(condition.choose(then.condition()?, otherwise.condition()?))
                .map(Value::Condition)
        }
        _ => traced(condition.choose(then.term()?, otherwise.term()?)).map(Value::Term),
    }
}

impl Evaluator {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            cache: Mutex::default(),
            simulations: Some(0.into()),
            notices: Mutex::default(),
        }
    }

    fn simulations(&self) -> Option<u64> {
        self.simulations.as_ref().map(|count| count.load(Relaxed))
    }

    fn notify(&self, notice: String) {
        self.notices.lock().expect("no holder of this lock panics").push(notice);
    }

    /// Lets the monitor cancel a long loop.
    fn tick(&self) -> Result<()> {
        let ticks = TICKS.replace(TICKS.get() + 1);
        if ticks % 16 == 15 {
            self.settings
                .options
                .monitor
                .report("evaluating", ticks, None)
                .map_err(walkform::Error::from)?;
        }
        Ok(())
    }

    fn value(&self, expr: &Expr, frame: &mut Frame) -> Result<Value> {
        let depth = DEPTH.replace(DEPTH.get() + 1);
        let result = limits::DEPTH.check(depth).and_then(|_| self.compute(expr, frame));
        DEPTH.set(depth);
        match result {
            // The rest of the expression is still worth checking.
            Err(error) if error.0.is_blocked && self.settings.check_only => Ok(Value::Unsolved),
            result => result.map_err(|error| error.at(expr.span)),
        }
    }

    /// The value as `convert` takes it. If it cannot, the error points at the expression.
    fn value_as<T>(
        &self,
        expr: &Expr,
        frame: &mut Frame,
        convert: impl FnOnce(&Value) -> Result<T>,
    ) -> Result<T> {
        convert(&self.value(expr, frame)?).map_err(|error| error.at(expr.span))
    }

    fn values(&self, exprs: &[Expr], frame: &mut Frame) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr, frame)).collect()
    }

    fn compute(&self, expr: &Expr, frame: &mut Frame) -> Result<Value> {
        match &expr.kind {
            ExprKind::Constant(value) => Ok(value.clone()),
            ExprKind::Name(place) => self.load(frame, *place),
            ExprKind::Unknown(error) => Err((**error).clone()),
            ExprKind::Boundary(_, _, other) => self.value(other, frame),
            ExprKind::Tuple(items) => {
                Items::of(items.iter().map(|item| self.value(item, frame))).map(Value::Tuple)
            }
            ExprKind::List(items) => Value::list(items.iter().map(|item| self.value(item, frame))),
            ExprKind::Comprehension(item, generators, filter) => {
                self.comprehension(item, generators, filter.as_deref(), frame)
            }
            ExprKind::Choice(branches, otherwise) => self.choice(branches, otherwise, frame),
            ExprKind::Any(conditions) => {
                connect(true, conditions.iter().map(|condition| self.condition(condition, frame)))
            }
            ExprKind::All(conditions) => {
                connect(false, conditions.iter().map(|condition| self.condition(condition, frame)))
            }
            ExprKind::Not(condition) => comparison::not(&self.condition(condition, frame)?),
            ExprKind::Comparison(first, rest) => self.comparison(first, rest, frame, &mut None),
            ExprKind::Range(ends, step) => self.range(ends, step.as_deref(), frame),
            ExprKind::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.value(first, frame)?, |left, (operation, right)| {
                    arithmetic::apply(*operation, &left, &self.value(right, frame)?)
                        .map_err(|error| error.at(first.span.to(right.span)))
                })
            }
            ExprKind::Negation(operand) => arithmetic::negated(&self.value(operand, frame)?),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.span, frame),
            ExprKind::Index(target, indices) => self.index(target, indices, frame),
            ExprKind::Query(target, kind, arguments) => {
                Ok(self.query(target, *kind, arguments, expr.span, frame)?.0)
            }
            ExprKind::Payoff(_) => unreachable!("a payoff stands only in its query"),
        }
    }

    /// A truth value, or a traced one.
    fn condition(&self, expr: &Expr, frame: &mut Frame) -> Result<Value> {
        match self.value(expr, frame)? {
            condition @ (Value::Boolean(_) | Value::Condition(_)) => Ok(condition),
            other => Err(other.mismatch("a condition").at(expr.span)),
        }
    }

    fn choice(
        &self,
        branches: &[(Expr, Expr)],
        otherwise: &Expr,
        frame: &mut Frame,
    ) -> Result<Value> {
        let mut open = Vec::new();
        let mut find_last = || {
            for (condition, then) in branches {
                match self.condition(condition, frame)? {
                    Value::Condition(condition) => {
                        open.push((condition, Value::Unsolved));
                        open.last_mut().expect("it was just added").1 = self.value(then, frame)?;
                    }
                    Value::Boolean(true) => return self.value(then, frame),
                    _ => {}
                }
            }
            self.value(otherwise, frame)
        };
        let last = find_last();
        let chosen = last.and_then(|last| {
            open.iter().try_rfold(last, |rest, (condition, then)| merged(condition, then, &rest))
        });
        if open.is_empty() { chosen } else { chosen.map_err(Error::deferred) }
    }

    /// A chain of comparisons. The last two values that it compares are left in `sides`.
    fn comparison(
        &self,
        first: &Expr,
        rest: &[(Relation, Expr)],
        frame: &mut Frame,
        sides: &mut Option<[Value; 2]>,
    ) -> Result<Value> {
        let mut left = self.value(first, frame)?;
        let link = |(relation, right): &(Relation, Expr)| {
            if let (Relation::In, ExprKind::Range(ends, None), 1) =
                (relation, &right.kind, rest.len())
            {
                let ends = [self.value(&ends[0], frame)?, self.value(&ends[1], frame)?];
                let holds = comparison::in_range(&left, &ends[0], &ends[1])?;
                if matches!(holds, Value::Boolean(false)) {
                    *sides = Some([
                        left.clone(),
                        Value::Text(format!("{}..{}", ends[0].shown(), ends[1].shown()).into()),
                    ]);
                }
                return Ok(holds);
            }
            let right = self.value(right, frame)?;
            let [left, right] = sides.insert([std::mem::replace(&mut left, right.clone()), right]);
            comparison::relate(*relation, left, right)
        };
        connect(false, rest.iter().map(link))
    }
}

/// `or` if `decisive` is true, and `and` if it is false. It stops at the first decisive condition.
fn connect(decisive: bool, conditions: impl IntoIterator<Item = Result<Value>>) -> Result<Value> {
    let mut open: Option<Term> = None;
    for condition in conditions {
        let condition =
            if open.is_some() { condition.map_err(Error::deferred)? } else { condition? };
        match (&condition, open.take()) {
            (Value::Boolean(truth), None) if *truth == decisive => return Ok(condition),
            (Value::Boolean(truth), before) if *truth != decisive => open = before,
            (_, None) => open = Some(condition.condition()?),
            (_, Some(before)) if decisive => {
                open = Some(traced(before.choose(1, condition.condition()?))?)
            }
            (_, Some(before)) => open = Some(traced(before.choose(condition.condition()?, 0))?),
        }
    }
    Ok(open.map_or(Value::Boolean(!decisive), Value::Condition))
}
