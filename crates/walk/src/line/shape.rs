//! Finding, in a definition, a line with constant steps and perhaps a mirror.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Bound;

use num_traits::{One, Signed, Zero};
use walkform_core::Scalar;

use super::{position, variable};
use crate::chain::unclaimed;
use crate::definition::Moves;
use crate::error::Result;
use crate::stepper::{Place, Stepper};
use crate::term::Node;
use crate::walk::Rules;
use crate::{Definition, Error, Operation, Rule, Term};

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

/// The sign of a polynomial once its symbols are large.
fn eventual_sign(value: &Scalar) -> Option<Ordering> {
    if value.symbols().is_empty() {
        return value.sign().ok();
    }
    let function = value.as_function().filter(|f| f.denominator().as_integer().is_some())?;
    let terms = function.numerator().terms();
    let mut signs =
        terms.iter().filter(|(powers, _)| !powers.is_empty()).map(|(_, c)| c.is_positive());
    let positive = signs.next()?;
    signs.all(|sign| sign == positive).then_some(if positive {
        Ordering::Greater
    } else {
        Ordering::Less
    })
}

/// The value of a term in the state `x`. Comparisons are decided for large symbols.
pub(super) fn evaluate(term: &Term, x: &Scalar) -> Option<Scalar> {
    match term.node() {
        Node::Constant(value) => Some(value.clone()),
        Node::Coordinate(_) => Some(x.clone()),
        Node::Function(_) => term.value(&[x.to_i64()?]).ok(),
        Node::If([condition, a, b]) => {
            evaluate(if evaluate(condition, x)?.is_zero() { b } else { a }, x)
        }
        Node::Apply(operation, [a, b]) => {
            let (a, b) = (evaluate(a, x)?, evaluate(b, x)?);
            if !matches!(operation, Operation::Less | Operation::AtMost | Operation::Equal) {
                return operation.apply(&a, &b).ok();
            }
            let difference = a - b;
            let is_fixed = !difference.symbols().contains(&position());
            operation
                .apply(
                    &(eventual_sign(&difference).filter(|_| is_fixed)? as i64).into(),
                    &Scalar::zero(),
                )
                .ok()
        }
    }
}

/// `(slope, intercept)`, if the term is linear in the coordinate.
fn linear(term: &Term) -> Option<(Scalar, Scalar)> {
    let value = evaluate(term, &variable())?;
    let intercept = evaluate(term, &Scalar::zero())?;
    if intercept.is_infinite() {
        return Some((Scalar::zero(), intercept));
    }
    let slope = (value - &intercept) / variable();
    slope.as_rational().is_some().then_some((slope, intercept))
}

/// Adds the states near which a condition can change.
fn turning_points(condition: &Term, points: &mut Vec<Scalar>) -> Option<()> {
    match condition.node() {
        Node::Constant(_) => {}
        Node::If(parts) => parts.iter().try_for_each(|part| turning_points(part, points))?,
        Node::Apply(Operation::Less | Operation::AtMost | Operation::Equal, [a, b]) => {
            let (slope, intercept) = linear(&(a.clone() - b.clone()))?;
            points.extend((!slope.is_zero()).then(|| -intercept / slope));
        }
        _ => return None,
    }
    Some(())
}

/// Where a state lies, once the symbols are large.
pub(super) fn place(definition: &Definition, x: &Scalar) -> Option<Place> {
    for (line, (_, condition)) in definition.boundaries.iter().enumerate() {
        if condition
            .as_ref()
            .map_or(Some(false), |condition| Some(!evaluate(condition, x)?.is_zero()))?
        {
            return Some(Place::Boundary(line));
        }
    }
    let within = |bound: &Bound<Term>, side: Ordering| match bound {
        Bound::Unbounded => Some(true),
        Bound::Excluded(end) => Some(eventual_sign(&(x - evaluate(end, x)?))? == side),
        Bound::Included(end) => Some(eventual_sign(&(x - evaluate(end, x)?))? != side.reverse()),
    };
    let range = &definition.coordinates[0];
    Some(if within(&range.low, Ordering::Greater)? && within(&range.high, Ordering::Less)? {
        Place::Inside
    } else {
        definition.outside()
    })
}

/// The stretches of inside states, each as the two states just beyond it.
fn stretches(definition: &Definition) -> Option<Vec<[Option<Scalar>; 2]>> {
    let mut turns = Vec::new();
    for end in [&definition.coordinates[0].low, &definition.coordinates[0].high] {
        if let Bound::Included(end) | Bound::Excluded(end) = end {
            turns.push(evaluate(end, &variable())?);
        }
    }
    definition
        .boundaries
        .iter()
        .filter_map(|(_, condition)| condition.as_ref())
        .try_for_each(|c| turning_points(c, &mut turns))?;
    let mut points: Vec<Scalar> = Vec::new();
    for turn in turns.into_iter().filter(|turn| !turn.is_infinite()) {
        let whole = if turn.symbols().is_empty() {
            turn.floor().ok()?
        } else {
            turn.as_function()?.denominator().is_one().then_some(turn)?
        };
        for point in (-1..=1).map(|offset| &whole + Scalar::from(offset)) {
            let signs: Vec<Ordering> =
                points.iter().map(|own| eventual_sign(&(own - &point))).collect::<Option<_>>()?;
            if !signs.contains(&Ordering::Equal) {
                points.insert(signs.iter().filter(|sign| sign.is_lt()).count(), point);
            }
        }
    }
    let inside: Vec<bool> = points
        .iter()
        .map(|point| Some(place(definition, point)? == Place::Inside))
        .collect::<Option<_>>()?;
    let (mut stretches, mut first) = (Vec::new(), 0usize);
    for run in inside.chunk_by(|a, b| a == b) {
        if run[0] {
            stretches.push([
                first.checked_sub(1).map(|before: usize| points[before].clone()),
                points.get(first + run.len()).cloned(),
            ]);
        }
        first += run.len();
    }
    Some(stretches)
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
        let exit = |(position, step): (Scalar, i64)| match place(definition, &line.state(&position))
        {
            Some(Place::Boundary(rule)) => Ok((position, rules.outcome_of_line[rule])),
            Some(Place::Unclaimed) => {
                let from = line.state(&(&position - Scalar::from(step)));
                Err(unclaimed(definition, &[from], &[line.state(&position)])
                    .in_rule(Rule::Move(rule_of[&step])))
            }
            _ => Err(no_shape("a step can pass over a boundary")),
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
