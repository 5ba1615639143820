//! Where the states of a line lie, when its ranges and boundaries hold symbols.
//!
//! The layout is found for large symbols, and is then confirmed for every size.

use std::cmp::Ordering;
use std::ops::Bound;

use num_traits::{One, Signed, Zero};
use walkform_core::Scalar;

use super::{position, variable};
use crate::stepper::Place;
use crate::term::Node;
use crate::{Definition, Operation, Term};

/// The values of the symbols for which a comparison must be decided.
#[derive(Clone, Copy)]
pub(super) enum Symbols<'a> {
    Large,
    /// All those that give a line of this size, if it has one, a state inside.
    Any(Option<&'a Scalar>),
}

impl Symbols<'_> {
    /// The signs of `value` at the two extremes. It is monotone between them.
    fn signs(self, value: &Scalar) -> Option<[Ordering; 2]> {
        match self {
            _ if value.symbols().is_empty() => Some([value.sign().ok()?; 2]),
            Self::Large => Some([eventual_sign(value)?; 2]),
            Self::Any(size) => {
                let (size, symbol) = (size?, size?.symbols().pop_first()?);
                let slope = value.derivative(&symbol).ok()? / size.derivative(&symbol).ok()?;
                let at_least = value + &slope * (Scalar::from(2) - size);
                Some([at_least.as_rational()?.sign(), slope.as_rational()?.sign()])
            }
        }
    }

    /// Whether `difference` stands to zero as the `comparison` says.
    fn decide(self, comparison: Operation, difference: &Scalar) -> Option<bool> {
        let [first, last] = self.signs(difference)?;
        let holds = match comparison {
            Operation::Less => Ordering::is_lt,
            Operation::AtMost => Ordering::is_le,
            _ => return (first == last).then_some(first.is_eq()),
        };
        (holds(first) == holds(last)).then_some(holds(first))
    }
}

/// The sign of a polynomial once its symbols are large.
pub(super) fn eventual_sign(value: &Scalar) -> Option<Ordering> {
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

/// The value of a term in the state `x`, if its comparisons can be decided.
pub(super) fn evaluate(term: &Term, x: &Scalar, symbols: Symbols) -> Option<Scalar> {
    match term.node() {
        Node::Constant(value) => Some(value.clone()),
        Node::Coordinate(_) => Some(x.clone()),
        Node::Function(_) => term.value(&[x.to_i64()?]).ok(),
        Node::If([condition, a, b]) => {
            evaluate(if evaluate(condition, x, symbols)?.is_zero() { b } else { a }, x, symbols)
        }
        Node::Apply(operation, [a, b]) => {
            let (a, b) = (evaluate(a, x, symbols)?, evaluate(b, x, symbols)?);
            if !matches!(operation, Operation::Less | Operation::AtMost | Operation::Equal) {
                return operation.apply(&a, &b).ok();
            }
            let difference =
                Some(a - b).filter(|difference| !difference.symbols().contains(&position()))?;
            Some(i64::from(symbols.decide(*operation, &difference)?).into())
        }
    }
}

/// `(slope, intercept)`, if the term is linear in the coordinate.
pub(super) fn linear(term: &Term) -> Option<(Scalar, Scalar)> {
    let value = evaluate(term, &variable(), Symbols::Any(None))?;
    let intercept = evaluate(term, &Scalar::zero(), Symbols::Any(None))?;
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

pub(super) fn place(definition: &Definition, x: &Scalar, symbols: Symbols) -> Option<Place> {
    for (line, (_, condition)) in definition.boundaries.iter().enumerate() {
        if condition
            .as_ref()
            .map_or(Some(false), |condition| Some(!evaluate(condition, x, symbols)?.is_zero()))?
        {
            return Some(Place::Boundary(line));
        }
    }
    let within = |bound: &Bound<Term>, side: i64| {
        let (comparison, end) = match bound {
            Bound::Unbounded => return Some(true),
            Bound::Excluded(end) => (Operation::Less, end),
            Bound::Included(end) => (Operation::AtMost, end),
        };
        symbols.decide(comparison, &((x - evaluate(end, x, symbols)?) * Scalar::from(side)))
    };
    let range = &definition.coordinates[0];
    Some(if within(&range.low, -1)? && within(&range.high, 1)? {
        Place::Inside
    } else {
        definition.outside()
    })
}

/// The states near which a range or a boundary can change.
fn turns(definition: &Definition) -> Option<Vec<Scalar>> {
    let mut turns = Vec::new();
    for end in [&definition.coordinates[0].low, &definition.coordinates[0].high] {
        if let Bound::Included(end) | Bound::Excluded(end) = end {
            turns.push(evaluate(end, &variable(), Symbols::Any(None))?);
        }
    }
    definition
        .boundaries
        .iter()
        .filter_map(|(_, condition)| condition.as_ref())
        .try_for_each(|c| turning_points(c, &mut turns))?;
    turns.retain(|turn| !turn.is_infinite());
    Some(turns)
}

/// Whether all the states between these `ends` are inside, whatever the symbols are.
pub(super) fn is_always_inside(definition: &Definition, [low, high]: &[Option<Scalar>; 2]) -> bool {
    let size = low.as_ref().zip(high.as_ref()).map(|(low, high)| high - low);
    let symbols = Symbols::Any(size.as_ref());
    let [first, last] = [(low, 1), (high, -1)]
        .map(|(end, inwards)| end.as_ref().map(|end| end + Scalar::from(inwards)));
    let is_at_most = |a: Option<&Scalar>, b: Option<&Scalar>| {
        a.zip(b).is_some_and(|(a, b)| symbols.decide(Operation::AtMost, &(a - b)) == Some(true))
    };
    let is_aside = |turn: &Scalar| {
        is_at_most(Some(turn), first.as_ref()) || is_at_most(last.as_ref(), Some(turn))
    };
    turns(definition).is_some_and(|turns| turns.iter().all(is_aside))
        && first
            .iter()
            .chain(&last)
            .all(|state| place(definition, state, symbols) == Some(Place::Inside))
}

/// For large symbols, the stretches of inside states, each as the two states just beyond it.
pub(super) fn stretches(definition: &Definition) -> Option<Vec<[Option<Scalar>; 2]>> {
    let mut points: Vec<Scalar> = Vec::new();
    for turn in turns(definition)? {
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
        .map(|point| Some(place(definition, point, Symbols::Large)? == Place::Inside))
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
