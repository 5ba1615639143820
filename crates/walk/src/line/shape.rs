//! Finding, in a definition, a line with constant steps and perhaps a mirror.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_traits::Zero;
use walkform_core::Scalar;

use super::layout::{Symbols, eventual_sign, is_always_inside, linear, place, stretches};
use crate::chain::unclaimed;
use crate::definition::Moves;
use crate::error::Result;
use crate::stepper::{Place, Stepper};
use crate::walk::Rules;
use crate::{Definition, Error, Rule};

/// The longest step.
const MAX_STEP: i64 = 64;

/// A walk on the positions `y = 1, 2, …`, which stand for the states `origin + direction * y`.
pub(crate) struct Line {
    pub(super) origin: Scalar,
    pub(super) direction: i64,
    /// The first position past the far end; a half-line has none.
    pub(super) size: Option<Scalar>,
    /// The probability of each change of position.
    pub(super) steps: BTreeMap<i64, Scalar>,
    /// The probability of jumping to `size - y`.
    pub(super) mirror: Scalar,
    /// The positions where it can stop, with their outcomes.
    pub(super) exits: Vec<(Scalar, usize)>,
    pub(super) positives: Vec<Scalar>,
}

fn no_shape(why: &str) -> Error {
    Error::invalid(format!("a symbolic size or start needs a closed form, but {why}"))
        .advising("closed forms exist on a line with constant steps, with or without a jump to `N - x`; use numbers here, and `guess` a formula")
}

pub(super) fn unsettled() -> Error {
    no_shape("the boundary that a state is on depends on how large the symbols are")
}

impl Line {
    /// The line of the walk that `start` lies on.
    pub fn new(rules: &Rules, start: &Scalar) -> Result<Self> {
        let definition = &rules.definition;
        if definition.dimension() > 1 {
            return Err(no_shape("this walk has more than one coordinate"));
        }
        let mut stretches = stretches(definition).ok_or_else(|| {
            no_shape("its ranges and boundaries are not plain comparisons with the coordinate")
        })?;
        let holds_start = |[low, high]: &[Option<Scalar>; 2]| {
            let beyond = |end: &Option<Scalar>, side| {
                end.as_ref().is_none_or(|end| eventual_sign(&(end - start)) == Some(side))
            };
            beyond(low, Ordering::Less) && beyond(high, Ordering::Greater)
        };
        if stretches.len() > 1 {
            stretches.retain(|ends| {
                if start.symbols().is_empty() {
                    holds_start(ends)
                } else {
                    ends.iter().all(Option::is_some)
                }
            });
        }
        let (origin, direction, size) = match &stretches[..] {
            [[Some(low), high]] => (low.clone(), 1, high.as_ref().map(|high| high - low)),
            [[None, Some(high)]] => (high.clone(), -1, None),
            _ => return Err(no_shape("its states are not one stretch with an end")),
        };
        if definition.has_symbolic_size() && !is_always_inside(definition, &stretches[0]) {
            return Err(unsettled());
        }
        let mut line = Self {
            origin,
            direction,
            size,
            steps: BTreeMap::new(),
            mirror: Scalar::zero(),
            exits: Vec::new(),
            positives: Vec::new(),
        };
        let rule_of = line.add_moves(definition)?;
        let near = (1 - line.reach(-1)..=0).map(|y| (Scalar::from(y), -line.reach(-1)));
        let far = line
            .size
            .iter()
            .flat_map(|size| (0..line.reach(1)).map(|k| (&*size + Scalar::from(k), line.reach(1))));
        let exit = |(position, step): (Scalar, i64)| match place(
            definition,
            &line.state(&position),
            line.symbols(),
        ) {
            Some(Place::Boundary(rule)) => Ok((position, rules.outcome_of_line[rule])),
            Some(Place::Unclaimed) => {
                let from = line.state(&(&position - Scalar::from(step)));
                Err(unclaimed(definition, &[from], &[line.state(&position)])
                    .in_rule(Rule::Move(rule_of[&step])))
            }
            Some(Place::Inside) => Err(no_shape("a step can pass over a boundary")),
            None => Err(unsettled()),
        };
        line.exits = near.chain(far).map(exit).collect::<Result<_>>()?;
        Ok(line)
    }

    /// Returns a rule that makes each step.
    fn add_moves(&mut self, definition: &Definition) -> Result<BTreeMap<i64, usize>> {
        let varying = || no_shape("its moves depend on the state");
        let mut stepper = Stepper::new(definition);
        let probabilities = stepper.fixed_probabilities().ok_or_else(varying)?;
        let mut targets = Vec::new();
        for moves in &definition.moves {
            let Moves::One(one @ crate::Move { condition: None, .. }) = moves else {
                return Err(varying());
            };
            let (slope, intercept) = linear(&one.target[0]).ok_or_else(varying)?;
            targets.push(((slope + Scalar::from(i64::from(one.is_step))).to_i64(), intercept));
        }
        let mut rule_of = BTreeMap::new();
        for (rule, ((slope, intercept), probability)) in
            targets.into_iter().zip(probabilities?).enumerate()
        {
            let reflects = self
                .size
                .as_ref()
                .is_some_and(|size| intercept == &self.origin + &self.origin + size);
            let sum = match (slope, intercept.to_i64()) {
                _ if probability.is_zero() => continue,
                (Some(1), Some(step)) if step.abs() <= MAX_STEP => {
                    rule_of.insert(step * self.direction, rule);
                    self.steps.entry(step * self.direction).or_insert_with(Scalar::zero)
                }
                (Some(1), Some(step)) => {
                    return Err(Error::limit(format!(
                        "the step {step} passes the limit of {MAX_STEP} for a closed form"
                    )));
                }
                (Some(1), None) => return Err(no_shape("a step is not an integer")),
                (Some(-1), _) if reflects => &mut self.mirror,
                _ => {
                    return Err(no_shape(
                        "it has a jump that does not mirror the line onto itself",
                    ));
                }
            };
            *sum = &*sum + probability;
        }
        self.positives = stepper.positives;
        if self.reach(-1) + self.reach(1) == 0 {
            Err(no_shape("it never moves towards an end"))
        } else {
            Ok(rule_of)
        }
    }

    pub(super) fn symbols(&self) -> Symbols<'_> {
        Symbols::Any(self.size.as_ref())
    }

    /// The length of the longest step to one `side`.
    pub(super) fn reach(&self, side: i64) -> i64 {
        self.steps.keys().map(|step| step * side).fold(0, i64::max)
    }

    /// Whether a start reaches endless states.
    pub fn is_endless(&self) -> bool {
        self.size.is_none() && self.reach(1) > 0
    }

    pub(super) fn state(&self, position: &Scalar) -> Scalar {
        &self.origin + position * Scalar::from(self.direction)
    }

    /// The mean change of position.
    pub(super) fn drift(&self) -> Scalar {
        self.steps
            .iter()
            .map(|(&step, p)| p * Scalar::from(step))
            .sum::<Scalar>()
            .assuming_positive(&self.positives)
    }
}
