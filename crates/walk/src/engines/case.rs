//! A walk and a start, as the engines see them.

use std::sync::Arc;

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar};

use crate::error::{Error, Result};
use crate::model::{Clock, Definition, LEAVING, Place, coordinate};
use crate::query::{Problem, whole_steps};
use crate::walk::Walk;

#[derive(Clone)]
pub(crate) struct Case {
    pub walk: Walk,
    /// If the start is random, the first that it may be.
    pub state: Vec<Scalar>,
    /// The state with any phase, unless a start or the size of the walk holds a symbol.
    pub integers: Option<Vec<i64>>,
    pub onset: Onset,
}

/// How a walk begins.
#[derive(Clone)]
pub(crate) enum Onset {
    At,
    /// With a step from a boundary.
    Leaving,
    /// In one of these states.
    Random(Arc<[Part]>),
}

/// One of the starts of a random one.
pub(crate) struct Part {
    pub state: Vec<Scalar>,
    pub integers: Option<Vec<i64>>,
    pub chance: Scalar,
}

impl Case {
    pub fn new(walk: Walk, state: Vec<Scalar>) -> Result<Self> {
        let definition = &walk.rules.definition;
        if state.len() != definition.dimension() {
            let names = walk.coordinates().join(", ");
            return Err(Error::miscount(definition.dimension(), "the start", state.len())
                .advising(format!("write `.at({names})`")));
        }

        let numbers = state.iter().filter(|value| value.symbols().is_empty());
        let mut integers: Vec<i64> = numbers.map(coordinate).collect::<Result<_>>()?;
        let is_numeric = integers.len() == state.len() && !definition.has_symbolic_size();
        integers.resize(definition.width(), 0);
        if is_numeric && definition.place(&integers)? == Place::Unclaimed {
            return Err(definition.unclaimed_start(&state));
        }
        Ok(Self { walk, state, integers: is_numeric.then_some(integers), onset: Onset::At })
    }

    /// The same start, with a first step whatever boundary it is on.
    pub fn leaving(self) -> Result<Self> {
        let definition = self.definition();
        let Some(integers) = &self.integers else {
            return Ok(Self { onset: Onset::Leaving, ..self });
        };
        if definition.place(integers)? == Place::Inside {
            return Ok(self);
        }
        if !definition.is_in_the_ranges(integers)? {
            return Err(definition.no_step_from(&self.state));
        }
        let integers = Some([&integers[..definition.dimension()], &[LEAVING]].concat());
        let phased = self.walk.with_rules(Definition { has_phase: true, ..definition.clone() })?;
        let walk = Walk { given: self.walk.given, ..phased };
        Ok(Self { walk, state: self.state, integers, onset: Onset::Leaving })
    }

    /// A start in each of these states, with its chance.
    pub fn random(walk: Walk, starts: Vec<(Vec<Scalar>, Scalar)>) -> Result<Self> {
        let mut parts = Vec::new();
        for (state, chance) in starts {
            chance.check_exact()?;
            if chance.is_infinite() || chance.sign().is_ok_and(|sign| sign.is_lt()) {
                return Err(Error::invalid(format!("a start has the probability {chance}")));
            }
            let Self { state, integers, .. } = Self::new(walk.clone(), state)?;
            if !chance.is_zero() {
                let chance = match chance.symbols().is_empty() {
                    true => chance,
                    false => chance.clone().provided(&Conditions::positive(&chance)),
                };
                parts.push(Part { state, integers, chance });
            }
        }
        let sum = Scalar::sum_of(&Vec::from_iter(parts.iter().map(|part| part.chance.clone())));
        if !sum.equals(&Scalar::one())? {
            let message = format!("the probabilities of the starts sum to {sum}, not 1");
            return Err(
                Error::invalid(message).advising("nothing is rescaled: divide by their sum")
            );
        }
        let is_numeric = parts.iter().all(|part| part.integers.is_some());
        let (state, integers) = (parts[0].state.clone(), parts[0].integers.clone());
        let integers = integers.filter(|_| is_numeric);
        Ok(Self { walk, state, integers, onset: Onset::Random(parts.into()) })
    }

    /// The same start, on a `walk` with the same rules.
    pub fn on(&self, walk: Walk) -> Self {
        Self { walk, ..self.clone() }
    }

    /// The same start, with nothing given.
    pub fn unconditioned(&self) -> Self {
        self.on(Walk { given: self.walk.rules.all_outcomes(), ..self.walk.clone() })
    }

    /// The same way to begin, on a `walk` with the same coordinates.
    pub fn moved_to(&self, walk: Walk) -> Result<Self> {
        match &self.onset {
            Onset::At => Self::new(walk, self.state.clone()),
            Onset::Leaving => Self::new(walk, self.state.clone())?.leaving(),
            Onset::Random(parts) => {
                let starts = parts.iter().map(|part| (part.state.clone(), part.chance.clone()));
                Self::random(walk, starts.collect())
            }
        }
    }

    /// Each state that it may start in, with its chance, unless there are symbols in them.
    pub fn starts(&self) -> Option<Vec<(&[i64], Scalar)>> {
        let only = self.integers.as_deref()?;
        match &self.onset {
            Onset::Random(parts) => parts
                .iter()
                .map(|own| Some((own.integers.as_deref()?, own.chance.clone())))
                .collect(),
            Onset::At | Onset::Leaving => Some(vec![(only, Scalar::one())]),
        }
    }

    pub fn is_random(&self) -> bool {
        matches!(self.onset, Onset::Random(_))
    }

    pub fn definition(&self) -> &Definition {
        &self.walk.rules.definition
    }

    pub fn clock(&self) -> Clock {
        self.definition().clock
    }

    /// Whether the states that are reached in so many `steps` settle a question about them.
    pub fn is_within_a_horizon(&self, steps: &Scalar) -> bool {
        self.walk.given.is_all() && self.clock() == Clock::Steps && whole_steps(steps).is_some()
    }

    /// Whether a `problem` is about the first steps alone.
    pub fn takes_stepping(&self, problem: &Problem) -> bool {
        match problem {
            Problem::Ending(..) => true,
            Problem::Accrued(_, accrual) => {
                accrual.within.as_ref().is_some_and(|steps| self.is_within_a_horizon(steps))
            }
            _ => false,
        }
    }

    /// The error if what is given cannot happen.
    pub fn impossible(&self) -> Error {
        let start = match self.onset {
            Onset::Random(_) => "these starts".to_owned(),
            _ => self.definition().describe(&self.state),
        };
        Error::invalid(format!("what is given has probability 0 from {start}"))
    }
}
