//! Where the states of a line lie, when its ranges and boundaries hold symbols.
//!
//! Every condition must compare linear terms, so it can change only near a turning point. The layout
//! is found at those points for large symbols, and is then confirmed for every size: a linear
//! comparison that holds at the least size and for large ones holds between them.

use std::cmp::Ordering;
use std::ops::Bound;

use num_traits::{One, Signed, Zero};
use walkform_core::{Scalar, Symbol};

use crate::model::{Definition, Function, Interpretation, Node, Operation, Place, Term};

/// A symbol for the position that no script can name.
pub(super) fn position() -> Symbol {
    Symbol::seed(0)
}

pub(super) fn variable() -> Scalar {
    position().into()
}

/// The values of the symbols for which a comparison must be decided.
#[derive(Clone, Copy)]
pub(super) enum Symbols<'a> {
    Large,
    Any,
    /// All those for which this `size` is at least the `least`.
    Sized {
        size: &'a Scalar,
        least: i64,
    },
}

/// Consecutive states that are inside, as the two states just beyond them. An open side has none.
pub(super) struct Stretch {
    pub low: Option<Scalar>,
    pub high: Option<Scalar>,
}

/// `slope * x + intercept`
pub(super) struct Linear {
    pub slope: Scalar,
    pub intercept: Scalar,
}

/// A state that may hold symbols.
struct Symbolically<'a> {
    state: &'a Scalar,
    symbols: Symbols<'a>,
    /// The least and the greatest value of the [`position`], if it may occur in a comparison.
    span: Option<&'a [Scalar; 2]>,
}

struct Undecided;

impl Symbols<'_> {
    /// The signs of `value` at the two extremes. Between them it has no other.
    fn signs(self, value: &Scalar) -> Option<[Ordering; 2]> {
        match self {
            _ if value.symbols().is_empty() => Some([value.sign().ok()?; 2]),
            Self::Large => Some([eventual_sign(value)?; 2]),
            Self::Any => None,
            Self::Sized { size, least } => signs_by_size(value, &(size - Scalar::from(least))),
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

/// The signs of `value` where a linear `excess` is zero, and where it is large.
fn signs_by_size(value: &Scalar, excess: &Scalar) -> Option<[Ordering; 2]> {
    let symbol = excess.symbols().pop_first()?;
    let growth = excess.derivative(&symbol).ok()?;
    let slope = value.derivative(&symbol).ok()? / &growth;
    if let Some(fraction) = slope.as_rational() {
        return Some([(value - &slope * excess).as_rational()?.sign(), fraction.sign()]);
    }
    growth.as_rational()?;
    let at_zero =
        value.substitute(&symbol, &(Scalar::from(symbol.clone()) - excess / growth)).ok()?;
    Some([at_zero.as_rational()?.sign(), value.clone().assuming_positive([excess]).sign().ok()?])
}

impl Symbolically<'_> {
    /// What is linear in the position holds throughout the span if it holds at both ends.
    fn decide(&self, comparison: Operation, difference: &Scalar) -> Option<bool> {
        if !difference.symbols().contains(&position()) {
            return self.symbols.decide(comparison, difference);
        }
        if comparison == Operation::Equal {
            let is_negative = |value: &Scalar| self.decide(Operation::Less, value) == Some(true);
            return (is_negative(difference) || is_negative(&-difference)).then_some(false);
        }
        let slope = difference.derivative(&position()).ok()?.as_rational()?.sign();
        let at = |end: &Scalar| match end.is_infinite() {
            true => Some(slope.is_lt()),
            false => {
                self.symbols.decide(comparison, &difference.substitute(&position(), end).ok()?)
            }
        };
        let [first, last] = self.span?;
        at(first).filter(|verdict| at(last) == Some(*verdict))
    }

    /// The result of an operation that is linear only in pieces, if one piece serves throughout.
    fn on_one_piece(&self, operation: Operation, a: &Scalar, b: &Scalar) -> Option<Scalar> {
        let is_at_most =
            |a: &Scalar, b: &Scalar| self.decide(Operation::AtMost, &(a - b)) == Some(true);
        let quotient = || {
            let is_below =
                |q: &Scalar| self.decide(Operation::Less, &(a - q * b - b)) == Some(true);
            (-2..=2).map(Scalar::from).find(|q| is_at_most(&(q * b), a) && is_below(q))
        };
        let ordered = || [[a, b], [b, a]].into_iter().find(|[low, high]| is_at_most(low, high));
        match operation {
            Operation::Min => Some(ordered()?[0].clone()),
            Operation::Max => Some(ordered()?[1].clone()),
            Operation::Quotient => quotient(),
            Operation::Modulo => Some(a - quotient()? * b),
            _ => None,
        }
    }
}

impl Interpretation for Symbolically<'_> {
    type Value = Scalar;
    type Failure = Undecided;

    fn constant(&self, value: &Scalar) -> Result<Scalar, Undecided> {
        Ok(value.clone())
    }

    fn coordinate(&self, _: usize) -> Result<Scalar, Undecided> {
        Ok(self.state.clone())
    }

    fn apply(&self, operation: Operation, a: Scalar, b: Scalar) -> Result<Scalar, Undecided> {
        if !operation.is_comparison() {
            return operation
                .apply(&a, &b)
                .or_else(|_| self.on_one_piece(operation, &a, &b).ok_or(Undecided));
        }
        Ok(i64::from(self.decide(operation, &(a - b)).ok_or(Undecided)?).into())
    }

    fn call(&self, function: &Function) -> Result<Scalar, Undecided> {
        (function.in_state)(&[self.state.to_i64().ok_or(Undecided)?]).map_err(|_| Undecided)
    }

    fn holds(&self, condition: &Term) -> Result<bool, Undecided> {
        Ok(!condition.evaluate(self)?.is_zero())
    }
}

/// The value of a term in a `state`, if its comparisons can be decided.
pub(super) fn evaluate(term: &Term, state: &Scalar, symbols: Symbols) -> Option<Scalar> {
    term.evaluate(&Symbolically { state, symbols, span: None }).ok()
}

/// The same in a `state` that holds the position, for all the positions of a `span`.
pub(super) fn evaluate_across(
    term: &Term,
    state: &Scalar,
    symbols: Symbols,
    span: &[Scalar; 2],
) -> Option<Scalar> {
    term.evaluate(&Symbolically { state, symbols, span: Some(span) }).ok()
}

/// The sign of a polynomial once its symbols are large.
fn eventual_sign(value: &Scalar) -> Option<Ordering> {
    if value.symbols().is_empty() {
        return value.sign().ok();
    }
    let function = value.as_function().filter(|f| f.denominator().as_integer().is_some())?;
    let mut terms = function.numerator().terms();
    if value.symbols().len() == 1 {
        terms = Vec::from_iter(terms.into_iter().max_by_key(|term| term.degree()));
    }
    let mut signs =
        terms.iter().filter(|term| term.degree() > 0).map(|term| term.coefficient.is_positive());
    let is_positive = signs.next()?;
    let sign = if is_positive { Ordering::Greater } else { Ordering::Less };
    signs.all(|other| other == is_positive).then_some(sign)
}

/// The term, if it is linear in the coordinate.
pub(super) fn linear(term: &Term) -> Option<Linear> {
    let value = evaluate(term, &variable(), Symbols::Any)?;
    let intercept = evaluate(term, &Scalar::zero(), Symbols::Any)?;
    if intercept.is_infinite() {
        return Some(Linear { slope: Scalar::zero(), intercept });
    }
    let slope = (value - &intercept) / variable();
    slope.as_rational().is_some().then_some(Linear { slope, intercept })
}

pub(super) fn place(definition: &Definition, state: &Scalar, symbols: Symbols) -> Option<Place> {
    for (line, condition) in definition.conditions() {
        if !evaluate(condition, state, symbols)?.is_zero() {
            return Some(Place::Boundary(line));
        }
    }
    let is_within = |bound: &Bound<Term>, side: i64| {
        let (comparison, end) = match bound {
            Bound::Unbounded => return Some(true),
            Bound::Excluded(end) => (Operation::Less, end),
            Bound::Included(end) => (Operation::AtMost, end),
        };
        symbols.decide(comparison, &((state - evaluate(end, state, symbols)?) * Scalar::from(side)))
    };
    let range = &definition.coordinates[0];
    let is_inside = is_within(&range.low, -1)? && is_within(&range.high, 1)?;
    Some(if is_inside { Place::Inside } else { definition.outside() })
}

/// The states near which a range or a boundary can change.
fn turning_points(definition: &Definition) -> Option<Vec<Scalar>> {
    let mut points = Vec::new();
    for end in definition.coordinates[0].ends() {
        points.push(evaluate(end, &variable(), Symbols::Any)?);
    }
    for (_, condition) in definition.conditions() {
        add_turning_points(condition, &mut points)?;
    }
    points.retain(|point| !point.is_infinite());
    Some(points)
}

fn add_turning_points(condition: &Term, points: &mut Vec<Scalar>) -> Option<()> {
    match condition.node() {
        Node::Constant(_) => {}
        Node::If(parts) => parts.iter().try_for_each(|part| add_turning_points(part, points))?,
        Node::Apply(operation, [a, b]) if operation.is_comparison() => {
            let Linear { slope, intercept } = linear(&(a.clone() - b.clone()))?;
            points.extend((!slope.is_zero()).then(|| -intercept / slope));
        }
        _ => return None,
    }
    Some(())
}

/// The states at and beside the turning points, in their order for large symbols.
fn landmarks(definition: &Definition) -> Option<Vec<Scalar>> {
    let mut landmarks: Vec<Scalar> = Vec::new();
    for point in turning_points(definition)? {
        let whole = match point.symbols().is_empty() {
            true => point.floor().ok()?,
            false => point.as_function()?.denominator().is_one().then_some(point)?,
        };
        for state in (-1..=1).map(|offset| &whole + Scalar::from(offset)) {
            let signs = landmarks.iter().map(|own| eventual_sign(&(own - &state)));
            let signs: Vec<Ordering> = signs.collect::<Option<_>>()?;
            if !signs.contains(&Ordering::Equal) {
                landmarks.insert(signs.iter().filter(|sign| sign.is_lt()).count(), state);
            }
        }
    }
    Some(landmarks)
}

/// The stretches of a walk, for large symbols.
pub(super) fn stretches(definition: &Definition) -> Option<Vec<Stretch>> {
    let landmarks = landmarks(definition)?;
    let is_inside =
        |state: &Scalar| Some(place(definition, state, Symbols::Large)? == Place::Inside);
    let are_inside: Vec<bool> = landmarks.iter().map(is_inside).collect::<Option<_>>()?;

    let mut stretches = Vec::new();
    let mut first = 0;
    for run in are_inside.chunk_by(|a, b| a == b) {
        if run[0] {
            let low = landmarks[..first].last().cloned();
            stretches.push(Stretch { low, high: landmarks.get(first + run.len()).cloned() });
        }
        first += run.len();
    }
    Some(stretches)
}

impl Stretch {
    pub fn size(&self) -> Option<Scalar> {
        Some(self.high.as_ref()? - self.low.as_ref()?)
    }

    /// Whether it holds the `state` once the symbols are large.
    pub fn eventually_holds(&self, state: &Scalar) -> bool {
        let lies = |end: &Option<Scalar>, side: Ordering| {
            end.as_ref().is_none_or(|end| eventual_sign(&(end - state)) == Some(side))
        };
        lies(&self.low, Ordering::Less) && lies(&self.high, Ordering::Greater)
    }

    /// Whether all its states are inside, for all these values of the `symbols`.
    pub fn is_always_inside(&self, definition: &Definition, symbols: Symbols) -> bool {
        let first = self.low.as_ref().map(|low| low + Scalar::one());
        let last = self.high.as_ref().map(|high| high - Scalar::one());

        let is_at_most =
            |a: &Scalar, b: &Scalar| symbols.decide(Operation::AtMost, &(a - b)) == Some(true);
        let is_aside = |point: &Scalar| {
            first.as_ref().is_some_and(|first| is_at_most(point, first))
                || last.as_ref().is_some_and(|last| is_at_most(last, point))
        };
        let is_inside = |state: &Scalar| place(definition, state, symbols) == Some(Place::Inside);
        turning_points(definition).is_some_and(|points| points.iter().all(is_aside))
            && first.iter().chain(&last).all(is_inside)
    }
}
