//! The questions that are put to a walk with a dot.

use std::sync::Arc;

use walkform::{Diagram, Explanation, Query, Scalar, Start, Symbol, Term, Walk};

use super::binding::wrong_count;
use super::model::{Setting, Subject};
use super::{Evaluator, Frame, Model, digits, sample};
use crate::Basis;
use crate::error::{Error, Result};
use crate::source::Span;
use crate::syntax::{Body, Expr, ExprKind};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum QueryKind {
    At,
    Given,
    Exit,
    Probability,
    Duration,
    Variance,
    Stddev,
    Moment,
    FactorialMoment,
    Pgf,
    EndsAt,
    EndsBy,
    Distribution,
    Quantile,
    Landing,
    Visits,
    Expect,
    Total,
    Simulate,
}

/// What stands in the brackets of a query.
#[derive(Clone, Copy)]
pub(crate) enum Argument {
    Nothing,
    Number,
    Runs,
    State,
    Boundaries,
    Payoff,
}

/// Each query, with its name and an example of its arguments.
const QUERIES: [(QueryKind, &str, &str, Argument); 19] = [
    (QueryKind::At, "at", "(x, y)", Argument::State),
    (QueryKind::Given, "given", "(R)", Argument::Boundaries),
    (QueryKind::Exit, "exit", "", Argument::Nothing),
    (QueryKind::Probability, "probability", "(R)", Argument::Boundaries),
    (QueryKind::Duration, "duration", "", Argument::Nothing),
    (QueryKind::Variance, "variance", "", Argument::Nothing),
    (QueryKind::Stddev, "stddev", "", Argument::Nothing),
    (QueryKind::Moment, "moment", "(k)", Argument::Number),
    (QueryKind::FactorialMoment, "factorial_moment", "(k)", Argument::Number),
    (QueryKind::Pgf, "pgf", "(t)", Argument::Number),
    (QueryKind::EndsAt, "ends_at", "(n)", Argument::Number),
    (QueryKind::EndsBy, "ends_by", "(n)", Argument::Number),
    (QueryKind::Distribution, "distribution", "(n)", Argument::Number),
    (QueryKind::Quantile, "quantile", "(q)", Argument::Number),
    (QueryKind::Landing, "landing", "", Argument::Nothing),
    (QueryKind::Visits, "visits", "", Argument::Nothing),
    (QueryKind::Expect, "expect", "(x)", Argument::Payoff),
    (QueryKind::Total, "total", "(x)", Argument::Payoff),
    (QueryKind::Simulate, "simulate", "(runs)", Argument::Runs),
];

impl QueryKind {
    /// The query of this name, if it takes `count` arguments.
    pub fn named(name: &str, count: usize) -> Result<Self> {
        let Some(&(kind, _, usage, argument)) = QUERIES.iter().find(|query| query.1 == name) else {
            let names = QUERIES.map(|query| query.1);
            return Err(Error::invalid(format!("unknown query `{name}`"))
                .advising(format!("the queries are {}", names.join(", ")))
                .suggesting(name, names));
        };
        let wanted = match argument {
            Argument::Nothing => 0..=0,
            Argument::Runs => 1..=2,
            Argument::Number | Argument::Payoff => 1..=1,
            Argument::State | Argument::Boundaries => 1..=usize::MAX,
        };
        if wanted.contains(&count) {
            Ok(kind)
        } else {
            Err(wrong_count(name, wanted, count).advising(format!("write `.{name}{usage}`")))
        }
    }

    pub fn argument(self) -> Argument {
        QUERIES[self as usize].3
    }

    pub fn basis(self) -> Basis {
        if self == Self::Simulate { Basis::Sample } else { Basis::Proof }
    }
}

/// A query with its arguments evaluated.
pub(super) enum Question {
    At(Vec<Scalar>),
    Given(Vec<Symbol>),
    Exit,
    Number(Query),
    Landing,
    Visits,
    Distribution(u64),
    /// The runs, and the most steps in one.
    Simulate(u64, Option<u64>),
}

impl Evaluator {
    /// The answer, and its standard error if it comes from a sample.
    pub(super) fn query(
        &self,
        target: &Expr,
        kind: QueryKind,
        arguments: &[Expr],
        span: Span,
        frame: &mut Frame,
    ) -> Result<(Value, Option<Value>)> {
        let (model, question) = self.question(target, kind, arguments, frame)?;
        let located = |error| model.origin.locate(error).at(span);
        let derived =
            |subject| Value::Model(Arc::new(Model { subject, origin: model.origin.clone() }));
        let start = || {
            start_of(&model, QUERIES[kind as usize].1)
                .map(|start| frame.digits.map_or(start.clone(), |digits| start.to_digits(digits)))
        };
        let whole =
            |walk: &Walk| frame.digits.map_or(walk.clone(), |digits| walk.to_digits(digits));
        let answer = match (&model.subject, question) {
            (Subject::Walk(walk), Question::At(state)) => {
                derived(Subject::Start(walk.at(state).map_err(located)?))
            }
            (_, Question::At(_)) => return Err(Error::invalid("this walk already has a start")),
            (Subject::Walk(walk), Question::Given(names)) => {
                derived(Subject::Walk(walk.given(&names)?))
            }
            (Subject::Start(start), Question::Given(names)) => {
                derived(Subject::Start(start.given(&names)?))
            }
            (Subject::Sample(sample), Question::Given(names)) => {
                derived(Subject::Sample(sample.given(&names)?))
            }
            (Subject::Sample(_), Question::Simulate(..)) => {
                return Err(Error::invalid("this is a sample already"));
            }
            (Subject::Sample(sample), question) => return sample::estimate(sample, &question),
            (_, Question::Simulate(..)) if self.settings.check_only => {
                start().map(|_| Value::Unsolved)?
            }
            (_, Question::Simulate(runs, max_steps)) => derived(Subject::Sample(
                self.simulate(start_of(&model, "simulate")?, runs, max_steps).map_err(located)?,
            )),
            (_, question) if self.settings.check_only => {
                check(&model, &question, kind).map(|()| Value::Unsolved)?
            }
            (Subject::Walk(walk), Question::Exit) => {
                Value::table(&whole(walk).exits().map_err(located)?)?
            }
            (Subject::Walk(walk), Question::Number(query)) => {
                Value::table(&whole(walk).table(&query).map_err(located)?)?
            }
            (_, Question::Exit) => start()?.exit().map_err(located)?.into(),
            (_, Question::Number(query)) => start()?.value(&query).map_err(located)?.into(),
            (_, Question::Landing) => Value::table(&start()?.landing().map_err(located)?)?,
            (_, Question::Visits) => Value::table(&start()?.visits().map_err(located)?)?,
            (_, Question::Distribution(steps)) => {
                Value::table(&start()?.distribution(steps).map_err(located)?)?
            }
        };
        Ok((digits::noted(answer), None))
    }

    pub(super) fn diagram(&self, start: &Expr, frame: &mut Frame) -> Result<Diagram> {
        self.value_as(start, frame, |value| match value {
            Value::Model(model) => {
                start_of(model, "export")?.diagram().map_err(|error| model.origin.locate(error))
            }
            _ => Err(value.mismatch("a walk with a start")),
        })
    }

    pub(super) fn explain(&self, expr: &Expr, frame: &mut Frame) -> Result<Explanation> {
        let ExprKind::Query(target, kind, arguments) = &expr.kind else {
            unreachable!("only a query is explained")
        };
        let (model, question) = self.question(target, *kind, arguments, frame)?;
        let query = match &question {
            Question::Exit => None,
            Question::Number(query) => Some(query),
            _ => return Err(Error::invalid("this has no derivation to show").advising(
                "explain `exit`, `probability`, `duration`, a moment, `pgf`, `expect` or `total`",
            )),
        };
        let explanation = match &model.subject {
            Subject::Walk(walk) => walk.explain(query),
            Subject::Start(start) => start.explain(query),
            Subject::Sample(_) => {
                return Err(
                    Error::invalid("a sample has no derivation").advising("leave out `simulate`")
                );
            }
        };
        explanation.map_err(|error| model.origin.locate(error))
    }

    fn question(
        &self,
        target: &Expr,
        kind: QueryKind,
        arguments: &[Expr],
        frame: &mut Frame,
    ) -> Result<(Arc<Model>, Question)> {
        let model = match self.value(target, frame)? {
            Value::Model(model) => model,
            other => return Err(other.mismatch("a walk").at(target.span)),
        };
        let mut count = || self.value_as(&arguments[0], frame, |value| Ok(value.count()? as u64));
        let question = match kind {
            QueryKind::Exit => Question::Exit,
            QueryKind::Landing => Question::Landing,
            QueryKind::Visits => Question::Visits,
            QueryKind::Duration => Question::Number(Query::Duration),
            QueryKind::Variance => Question::Number(Query::Variance),
            QueryKind::Stddev => Question::Number(Query::Stddev),
            QueryKind::Moment => Question::Number(Query::Moment(count()?)),
            QueryKind::FactorialMoment => Question::Number(Query::FactorialMoment(count()?)),
            QueryKind::EndsAt => Question::Number(Query::EndsAt(count()?)),
            QueryKind::EndsBy => Question::Number(Query::EndsBy(count()?)),
            QueryKind::Distribution => Question::Distribution(count()?),
            QueryKind::Simulate => {
                let runs = count()?;
                let most = arguments
                    .get(1)
                    .map(|steps| self.value_as(steps, frame, Value::count))
                    .transpose()?;
                Question::Simulate(runs, most.map(|steps| steps as u64))
            }
            QueryKind::Pgf => {
                Question::Number(Query::Pgf(self.value_as(&arguments[0], frame, Value::number)?))
            }
            QueryKind::Quantile => {
                let level = |value: &Value| {
                    value
                        .number()?
                        .as_rational()
                        .cloned()
                        .ok_or_else(|| value.mismatch("a fraction from 0 to 1"))
                };
                Question::Number(Query::Quantile(self.value_as(&arguments[0], frame, level)?))
            }
            QueryKind::At => Question::At(
                self.values(arguments, frame)?
                    .iter()
                    .flat_map(Value::spread)
                    .map(Value::number)
                    .collect::<Result<_>>()?,
            ),
            QueryKind::Given => Question::Given(self.outcomes(&model, arguments, frame)?),
            QueryKind::Probability => {
                Question::Number(Query::Probability(self.outcomes(&model, arguments, frame)?))
            }
            QueryKind::Expect => {
                Question::Number(Query::Expect(self.payoff(&model, &arguments[0], frame)?))
            }
            QueryKind::Total => {
                Question::Number(Query::Total(self.payoff(&model, &arguments[0], frame)?))
            }
        };
        Ok((model, question))
    }

    fn outcomes(
        &self,
        model: &Model,
        arguments: &[Expr],
        frame: &mut Frame,
    ) -> Result<Vec<Symbol>> {
        let (known, mut symbols) = (model.outcomes(), Vec::new());
        for argument in arguments {
            let mut evaluated = || {
                self.value_as(argument, frame, |value| {
                    value.spread().iter().map(Value::symbol).collect::<Result<Vec<_>>>()
                })
            };
            let named = match &argument.kind {
                ExprKind::Boundary(name, ..) if known.contains(&Symbol::new(name)) => {
                    vec![Symbol::new(name)]
                }
                ExprKind::Boundary(name, ..) => evaluated().or_else(|error| {
                    if error.0.is_blocked { Err(error) } else { Ok(vec![Symbol::new(name)]) }
                })?,
                _ => evaluated()?,
            };
            if let Some(name) =
                named.iter().find(|symbol| !known.contains(symbol)).map(Symbol::to_string)
            {
                let names = Vec::from_iter(known.iter().map(Symbol::to_string));
                let error = Error::invalid(format!("this walk has no boundary `{name}`"))
                    .advising(format!("it has {}", names.join(", ")));
                return Err(error
                    .suggesting(&name, names.iter().map(String::as_str))
                    .at(argument.span));
            }
            symbols.extend(named);
        }
        Ok(symbols)
    }

    /// A payoff or a reward. A condition counts as 1 where it holds.
    fn payoff(&self, model: &Model, argument: &Expr, frame: &Frame) -> Result<Term> {
        let ExprKind::Payoff(function) = &argument.kind else {
            unreachable!("these queries have payoffs")
        };
        let (names, mut captured, mut axes) = (model.walk().coordinates(), Vec::new(), Vec::new());
        for capture in &function.captures {
            let axis = names.iter().position(|name| *name == capture.name);
            let outer = || {
                frame.capture(&capture.meaning).map_err(|error| {
                    error.advising(format!("the coordinates of this walk are {}", names.join(", ")))
                })
            };
            captured.push(if axis.is_some() { Value::Boolean(false) } else { outer()? });
            axes.push(axis);
        }
        if captured.iter().any(|value| value.extent().is_open) {
            return Err(Error::blocked());
        }
        let mut setting = Setting::new(self, names.len(), move |coordinates| {
            Ok(Frame::over(
                axes.iter()
                    .zip(&captured)
                    .map(|(axis, outer)| axis.map_or(outer, |axis| &coordinates[axis]).clone())
                    .collect(),
            ))
        })?;
        let function = function.clone();
        setting.term(move |evaluator, frame| {
            let Body::Expr(body) = &function.body else {
                unreachable!("a payoff is an expression")
            };
            evaluator.value_as(body, frame, |value| {
                if matches!(value, Value::Boolean(_) | Value::Condition(_)) {
                    value.condition()
                } else {
                    value.term()
                }
            })
        })
    }
}

fn start_of<'a>(model: &'a Model, name: &str) -> Result<&'a Start> {
    match &model.subject {
        Subject::Start(start) => Ok(start),
        Subject::Sample(_) => {
            Err(Error::invalid(format!("`{name}` needs a walk, and this is a sample")))
        }
        _ => Err(Error::invalid(format!("`{name}` needs a start"))
            .advising(format!("choose one with `.at({})`", model.walk().coordinates().join(", ")))),
    }
}

/// Checks the rules in the states that the question needs.
fn check(model: &Model, question: &Question, kind: QueryKind) -> Result<()> {
    let start = || start_of(model, QUERIES[kind as usize].1);
    let checked = match (&model.subject, question) {
        (Subject::Walk(walk), Question::Exit | Question::Number(_)) => walk.check(),
        (_, Question::Number(query)) => start()?.check(Some(query)),
        (_, Question::Distribution(steps)) => start()?.check(Some(&Query::EndsBy(*steps))),
        _ => start()?.check(None),
    };
    checked.map_err(|error| model.origin.locate(error))
}
