//! From the body of a walk to its definition.

use std::ops::Bound;
use std::sync::Arc;

use walkform::{Definition, Move, Rule, Sample, Start, Symbol, Term, Walk};

use super::{Evaluator, Frame};
use crate::error::{Error, Result};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Body, Chance, Expr, Function, MoveSyntax, Target, WalkSyntax};
use crate::value::{Closure, Value};

/// A walk, with where it came from.
pub(crate) struct Model {
    pub subject: Subject,
    pub origin: Arc<Origin>,
}

pub(crate) enum Subject {
    Walk(Walk),
    Start(Start),
    Sample(Sample),
}

pub(crate) struct Origin {
    family: Arc<Function>,
    /// The line of each move in the definition.
    moves: Vec<Span>,
    call: Option<Span>,
    pub depth: usize,
}

impl Model {
    pub fn walk(&self) -> &Walk {
        match &self.subject {
            Subject::Walk(walk) => walk,
            Subject::Start(start) => start.walk(),
            Subject::Sample(sample) => sample.walk(),
        }
    }

    pub fn outcomes(&self) -> &[Symbol] {
        if let Subject::Sample(sample) = &self.subject {
            sample.outcomes()
        } else {
            self.walk().outcomes()
        }
    }
}

impl Origin {
    /// Points an error at the line of the walk that it is about.
    pub fn locate(&self, error: walkform::Error) -> Error {
        let span = match error.rule() {
            Some(Rule::Range(axis)) => syntax(&self.family).ranges[axis].span,
            Some(Rule::Move(index)) => self.moves[index],
            Some(Rule::Boundary(line)) => syntax(&self.family).boundaries[line].span,
            _ => return error.into(),
        };
        let error = Error::from(error).at(span);
        self.call.map_or(error.clone(), |call| error.called_from(call))
    }
}

fn syntax(family: &Function) -> &WalkSyntax {
    match &family.body {
        Body::Walk(walk) => walk,
        Body::Expr(_) => unreachable!("only a walk has a model"),
    }
}

type Framer = dyn Fn(Vec<Value>) -> Result<Frame> + Send + Sync;

type InState<T> = dyn Fn(&[i64]) -> std::result::Result<T, walkform::Error> + Send + Sync;

enum Traced<T> {
    Once(T),
    InEachState(Box<InState<T>>),
}

/// The frame of some rules, for any values of the coordinates.
pub(super) struct Setting {
    /// It interprets what cannot be traced. It has a cache of its own, so that no walk holds itself.
    evaluator: Arc<Evaluator>,
    framer: Arc<Framer>,
    traced: Frame,
}

impl Setting {
    pub fn new(
        evaluator: &Evaluator,
        dimension: usize,
        framer: impl Fn(Vec<Value>) -> Result<Frame> + Send + Sync + 'static,
    ) -> Result<Self> {
        let traced =
            framer((0..dimension).map(|axis| Value::Term(Term::coordinate(axis))).collect())?;
        Ok(Self {
            evaluator: Arc::new(Evaluator {
                simulations: None,
                ..Evaluator::new(evaluator.settings.clone())
            }),
            framer: Arc::new(framer),
            traced,
        })
    }

    /// What `work` gives when traced, or else a function that does it in each state.
    fn trace<T>(
        &mut self,
        work: impl Fn(&Evaluator, &mut Frame) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Traced<T>> {
        match work(&self.evaluator, &mut self.traced) {
            Err(error) if error.0.is_blocked => {}
            result => return result.map(Traced::Once),
        }
        let (evaluator, framer) = (self.evaluator.clone(), self.framer.clone());
        Ok(Traced::InEachState(Box::new(move |state: &[i64]| {
            let frame = framer(state.iter().map(|&coordinate| coordinate.into()).collect());
            frame
                .and_then(|mut frame| work(&evaluator, &mut frame))
                .map_err(walkform::Error::custom)
        })))
    }

    pub fn term(
        &mut self,
        work: impl Fn(&Evaluator, &mut Frame) -> Result<Term> + Send + Sync + 'static,
    ) -> Result<Term> {
        Ok(match self.trace(work)? {
            Traced::Once(term) => term,
            Traced::InEachState(term) => Term::function(move |state| term(state)?.value(state)),
        })
    }

    fn expression(
        &mut self,
        expr: &Arc<Expr>,
        convert: fn(&Value) -> Result<Term>,
    ) -> Result<Term> {
        let expr = expr.clone();
        self.term(move |evaluator, frame| evaluator.value_as(&expr, frame, convert))
    }
}

impl Evaluator {
    pub(super) fn model(
        &self,
        family: &Arc<Closure>,
        arguments: Vec<Value>,
        call: Option<Span>,
    ) -> Result<Value> {
        if arguments.iter().any(|argument| argument.extent().is_open) {
            return Err(Error::blocked());
        }
        let cache = || self.cache.lock().expect("no holder of this lock panics");
        if let Some(model) = cache().find(family, &arguments) {
            return Ok(Value::Model(model));
        }
        let depth = limits::NESTING.check(
            arguments
                .iter()
                .map(|argument| argument.extent().depth)
                .fold(family.extent.depth, usize::max)
                + 1,
        )?;
        let (definition, moves) =
            self.definition(&family.function, self.enter(family, arguments.clone())?)?;
        let origin = Arc::new(Origin { family: family.function.clone(), moves, call, depth });
        let walk = Walk::new(definition, self.settings.options.clone())
            .map_err(|error| origin.locate(error))?;
        let model = Arc::new(Model { subject: Subject::Walk(walk), origin });
        if call.is_some() {
            cache().add(family.clone(), arguments, model.clone());
        }
        Ok(Value::Model(model))
    }

    fn definition(
        &self,
        family: &Arc<Function>,
        mut frame: Frame,
    ) -> Result<(Definition, Vec<Span>)> {
        let (walk, shared) = (syntax(family), family.clone());
        walk.locals
            .iter()
            .filter(|(_, varies)| !varies)
            .try_for_each(|(binding, _)| self.bind(binding, &mut frame))?;
        let dimension = walk.ranges.len();
        let mut setting = Setting::new(self, dimension, move |coordinates| {
            let (walk, mut frame) = (syntax(&shared), frame.clone());
            // The end of a range is evaluated before the later coordinates are known.
            let known = coordinates.into_iter().chain(std::iter::repeat(Value::Unsolved));
            walk.ranges.iter().zip(known).for_each(|(range, value)| frame.set(range.slot, value));
            walk.locals
                .iter()
                .filter(|(_, varies)| *varies)
                .try_for_each(|(binding, _)| frame.bind_lazily(binding))?;
            Ok(frame)
        })?;
        let (mut definition, mut spans) = (Definition::new(), Vec::new());
        for range in &walk.ranges {
            let mut bound = |end: &Option<(Arc<Expr>, bool)>| match end {
                Some((end, true)) => setting.expression(end, Value::term).map(Bound::Included),
                Some((end, false)) => setting.expression(end, Value::term).map(Bound::Excluded),
                None => Ok(Bound::Unbounded),
            };
            definition = definition
                .coordinate::<Term>(&range.name, (bound(&range.ends[0])?, bound(&range.ends[1])?));
        }
        for line in &walk.moves {
            let (own, before) = (line.clone(), spans.len());
            match setting.trace(move |evaluator, frame| evaluator.moves(&own, dimension, frame))? {
                Traced::Once(moves) => {
                    spans.resize(
                        limits::MOVES
                            .check(before + moves.len())
                            .map_err(|error| error.at(line.span))?,
                        line.span,
                    );
                    definition = moves.into_iter().fold(definition, Definition::moving);
                }
                Traced::InEachState(in_state) => {
                    spans.push(line.span);
                    definition = definition.moving_by(in_state);
                }
            }
        }
        for boundary in &walk.boundaries {
            definition = match &boundary.condition {
                Some(condition) => definition
                    .boundary(&boundary.name, setting.expression(condition, Value::condition)?),
                None => definition.boundary_otherwise(&boundary.name),
            };
        }
        Ok((definition, spans))
    }

    /// The moves that one line stands for.
    fn moves(&self, line: &MoveSyntax, dimension: usize, frame: &mut Frame) -> Result<Vec<Move>> {
        let mut moves = Vec::new();
        self.repeat(&line.generators, frame, &mut |frame| {
            match line
                .condition
                .as_ref()
                .map_or(Ok(Value::Boolean(true)), |condition| self.condition(condition, frame))?
            {
                Value::Condition(condition) => moves.push(
                    self.one_move(line, dimension, frame)
                        .map_err(Error::deferred)?
                        .only_if(condition),
                ),
                Value::Boolean(true) => moves.push(self.one_move(line, dimension, frame)?),
                _ => {}
            }
            limits::MOVES.check(moves.len()).map(drop).map_err(|error| error.at(line.span))
        })?;
        Ok(moves)
    }

    fn one_move(&self, line: &MoveSyntax, dimension: usize, frame: &mut Frame) -> Result<Move> {
        let chance = match &line.chance {
            Chance::Probability(chance) | Chance::Weight(Some(chance)) => {
                self.value_as(chance, frame, Value::term)?
            }
            Chance::Rest | Chance::Weight(None) => 1.into(),
        };
        let terms =
            |value: &Value| value.spread().iter().map(Value::term).collect::<Result<Vec<Term>>>();
        let one = match &line.target {
            Target::Step(offset) => self.value_as(offset, frame, terms).map(Move::step),
            Target::Jump(target) => self.value_as(target, frame, terms).map(Move::jump),
            Target::Stay => Ok(Move::step(vec![0; dimension])),
        };
        // A move with no chance is ignored, even if it has no target.
        let one = one.or_else(|error| match chance.value(&[]) {
            Ok(chance) if chance.to_i64() == Some(0) => Ok(Move::step(vec![0; dimension])),
            Ok(_) => Err(error),
            Err(_) => Err(error.deferred()),
        })?;
        Ok(match line.chance {
            Chance::Probability(_) => one.with(chance),
            Chance::Rest => one.with_rest(),
            Chance::Weight(_) => one.weight(chance),
        })
    }
}
