//! Names and their values: frames, patterns, closures and calls.

use std::sync::{Arc, OnceLock};

use super::{Evaluator, builtins, digits};
use crate::error::{Error, Result};
use crate::source::Span;
use crate::syntax::{Binding, Body, Expr, ExprKind, Function, Pattern, Place};
use crate::value::{Closure, Lazy, Value, counted};

/// The values of the top level, or of one call.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    slots: Vec<Value>,
    captured: Arc<[Value]>,
    /// The digits that will do, inside `decimal`.
    pub(super) digits: Option<u32>,
}

impl Frame {
    pub(super) fn over(captured: Arc<[Value]>) -> Self {
        Self { slots: Vec::new(), captured, digits: None }
    }

    pub(super) fn set(&mut self, slot: usize, value: Value) {
        if slot >= self.slots.len() {
            self.slots.resize(slot + 1, Value::Unsolved);
        }
        self.slots[slot] = value;
    }

    fn get(&self, place: Place) -> &Value {
        match place {
            Place::Slot(slot) => &self.slots[slot],
            Place::Captured(index) => &self.captured[index],
        }
    }

    /// The value of a captured name. A lazy one stays so.
    pub(super) fn capture(&self, meaning: &Expr) -> Result<Value> {
        match &meaning.kind {
            ExprKind::Name(place) => Ok(self.get(*place).clone()),
            ExprKind::Constant(value) => Ok(value.clone()),
            ExprKind::Unknown(error) => Err((**error).clone()),
            _ => unreachable!("a name means one of these"),
        }
    }

    pub(super) fn close(&self, function: &Arc<Function>) -> Result<Arc<Closure>> {
        Closure::new(
            function.clone(),
            function
                .captures
                .iter()
                .map(|capture| self.capture(&capture.meaning))
                .collect::<Result<_>>()?,
        )
    }

    /// Gives the names of a `let` values that are worked out only if they are used.
    pub(super) fn bind_lazily(&mut self, binding: &Binding) -> Result<()> {
        let closure = self.close(&binding.function)?;
        binding.pattern.matches(&Value::Unsolved, &mut |slot, _| {
            let lazy = || Lazy {
                closure: closure.clone(),
                pattern: binding.pattern.clone(),
                slot,
                known: OnceLock::new(),
                enclosed: None,
            };
            self.set(
                slot,
                if binding.is_value {
                    Value::Lazy(Arc::new(lazy()))
                } else {
                    Value::Function(closure.clone())
                },
            );
        })
    }
}

impl Pattern {
    /// Hands each slot its part of `value`.
    pub(super) fn matches(
        &self,
        value: &Value,
        assign: &mut impl FnMut(usize, &Value),
    ) -> Result<()> {
        let (patterns, span) = match self {
            Self::Slot(slot) => {
                assign(*slot, value);
                return Ok(());
            }
            Self::Items(patterns, span) => (patterns, *span),
        };
        match value {
            Value::Unsolved => {
                patterns.iter().try_for_each(|pattern| pattern.matches(value, assign))
            }
            Value::List(items) | Value::Tuple(items) if items.values.len() == patterns.len() => {
                patterns
                    .iter()
                    .zip(&items.values)
                    .try_for_each(|(pattern, item)| pattern.matches(item, assign))
            }
            _ if value.extent().is_open => Err(Error::blocked()),
            _ => Err(Error::invalid(format!(
                "expected a list of {}, but found {}",
                counted(patterns.len(), "item"),
                value.shown()
            ))
            .at(span)),
        }
    }
}

impl Evaluator {
    pub(super) fn load(&self, frame: &Frame, place: Place) -> Result<Value> {
        let lazy = match frame.get(place) {
            Value::Lazy(lazy) => lazy,
            value => return Ok(value.clone()),
        };
        if lazy.known.get().is_none() {
            if let Some(enclosed) = lazy.enclosed.as_ref().filter(|_| frame.digits.is_some()) {
                digits::note_enclosed();
                return Ok(enclosed.clone());
            }
            let whole = self.apply(&lazy.closure, Vec::new(), None, None)?;
            lazy.pattern.matches(&whole, &mut |slot, part| {
                drop((slot == lazy.slot).then(|| lazy.known.set(part.clone())))
            })?;
        }
        Ok(lazy.known.get().expect("its pattern has its slot").clone())
    }

    pub(super) fn bind(&self, binding: &Binding, frame: &mut Frame) -> Result<()> {
        let closure = frame.close(&binding.function)?;
        let value = if binding.is_value {
            self.apply(&closure, Vec::new(), None, None)?
        } else {
            Value::Function(closure)
        };
        binding.pattern.matches(&value, &mut |slot, part| frame.set(slot, part.clone()))
    }

    pub(super) fn call(
        &self,
        callee: &Expr,
        arguments: &[Expr],
        span: Span,
        frame: &mut Frame,
    ) -> Result<Value> {
        match self.value(callee, frame)? {
            Value::Builtin(builtin) if builtin.rounds() && arguments.len() == 2 => {
                let count = self.value(&arguments[1], frame)?;
                let digits =
                    builtins::digits(&count).map_err(|error| error.at(arguments[1].span))?;
                let round = |frame: &mut Frame| {
                    builtin.call(&[self.value(&arguments[0], frame)?, count.clone()])
                };
                Ok(self.for_digits(digits, frame, round)?.0)
            }
            Value::Builtin(builtin) => builtin.call(&self.values(arguments, frame)?),
            Value::Function(closure) => self
                .apply(&closure, self.values(arguments, frame)?, Some(span), frame.digits)
                .map_err(|error| error.called_from(span)),
            other @ (Value::Number(_) | Value::Form(_) | Value::Term(_)) => Err(other
                .mismatch("a function")
                .advising("write `*` for a product, and `with` before the probability of a move")
                .at(callee.span)),
            other @ (Value::List(_) | Value::Tuple(_) | Value::Table(_)) => Err(other
                .mismatch("a function")
                .advising(
                    "write `[…]` to take an item, and `with` before the probability of a move",
                )
                .at(callee.span)),
            other @ Value::Model(_) => Err(other
                .mismatch("a function")
                .advising("this walk has no parameters; choose a start with `.at(…)`")
                .at(callee.span)),
            other => Err(other.mismatch("a function").at(callee.span)),
        }
    }

    pub(super) fn apply(
        &self,
        closure: &Arc<Closure>,
        arguments: Vec<Value>,
        call: Option<Span>,
        digits: Option<u32>,
    ) -> Result<Value> {
        self.tick()?;
        match &closure.function.body {
            Body::Expr(body) => {
                self.value(body, &mut Frame { digits, ..self.enter(closure, arguments)? })
            }
            Body::Walk(_) => self.model(closure, arguments, call),
        }
    }

    /// The frame of a call, with its parameters set.
    pub(super) fn enter(&self, closure: &Closure, arguments: Vec<Value>) -> Result<Frame> {
        let (function, given) = (&closure.function, arguments.len());
        let miscount = || {
            let required =
                function.parameters.iter().filter(|parameter| parameter.default.is_none()).count();
            let names =
                Vec::from_iter(function.parameters.iter().map(|parameter| &*parameter.name))
                    .join(", ");
            wrong_count(&function.name, required..=function.parameters.len(), given)
                .advising(format!("write `{}({names})`", function.name))
        };
        let (mut frame, mut arguments) =
            (Frame::over(closure.captured.clone()), arguments.into_iter());
        for parameter in &function.parameters {
            let value = match (arguments.next(), &parameter.default) {
                (Some(argument), _) => argument,
                (None, Some(default)) => self.value(default, &mut frame)?,
                (None, None) => return Err(miscount()),
            };
            frame.set(parameter.slot, value);
        }
        if arguments.next().is_some() { Err(miscount()) } else { Ok(frame) }
    }
}

pub(super) fn wrong_count(
    name: &str,
    wanted: std::ops::RangeInclusive<usize>,
    given: usize,
) -> Error {
    let wanted = match wanted.into_inner() {
        (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
        (least, most) if least == most => counted(least, "argument"),
        (least, most) => format!("{least} to {most} arguments"),
    };
    Error::invalid(format!("`{name}` takes {wanted}, but has {given} here"))
}
