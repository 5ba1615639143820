//! Expressions in the coordinates of a state.

use std::fmt;
use std::sync::Arc;

use num_traits::Zero;
use walkform_core::{Rational, Scalar};

use crate::Error;
use crate::error::Result;

/// A value that depends on the state. As a condition, it holds where it is not zero.
///
/// Terms combine by `+`, `-`, `*`, `/` and [`Term::apply`]. Numbers convert into them.
#[derive(Clone)]
pub struct Term(Arc<(Node, usize)>);

type Function = dyn Fn(&[i64]) -> Result<Scalar> + Send + Sync;

pub(crate) enum Node {
    Constant(Scalar),
    Coordinate(usize),
    Apply(Operation, [Term; 2]),
    If([Term; 3]),
    Function(Box<Function>),
}

/// An operation on two values. A comparison gives 1 for true and 0 for false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// `a / b`
    Divide,
    /// The greatest integer that is not above `a / b`.
    Quotient,
    /// What that quotient leaves, which has the sign of `b`.
    Modulo,
    /// `a ^ b`
    Power,
    /// The smaller.
    Min,
    /// The greater.
    Max,
    /// `a < b`
    Less,
    /// `a <= b`
    AtMost,
    /// `a == b`
    Equal,
}

impl Operation {
    /// The result, or an error where there is none.
    pub fn apply(self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        let truth = |holds: bool| Scalar::from(i64::from(holds));
        let divides = matches!(self, Self::Divide | Self::Quotient | Self::Modulo);
        if divides && b.is_zero()
            || self == Self::Power && a.is_zero() && b.sign().is_ok_and(|sign| sign.is_lt())
        {
            return Err(Error::invalid("division by zero"));
        }
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Quotient => (a / b).floor()?,
            Self::Modulo => a - (a / b).floor()? * b,
            Self::Power => a.pow(b)?,
            Self::Min => if a.compare(b)?.is_le() { a } else { b }.clone(),
            Self::Max => if a.compare(b)?.is_ge() { a } else { b }.clone(),
            Self::Less => truth(a.compare(b)?.is_lt()),
            Self::AtMost => truth(a.compare(b)?.is_le()),
            Self::Equal => truth(a.equals(b)?),
        };
        Ok(result.defined()?)
    }

    /// The same in machine words, where it fits.
    #[inline]
    fn on_words(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
            Self::Quotient => (b > 0).then(|| a.div_euclid(b)),
            Self::Modulo => (b > 0).then(|| a.rem_euclid(b)),
            Self::Power => a.checked_pow(b.try_into().ok()?),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
            Self::Less => Some((a < b).into()),
            Self::AtMost => Some((a <= b).into()),
            Self::Equal => Some((a == b).into()),
        }
    }
}

impl Term {
    fn new(node: Node) -> Self {
        let size = node
            .operands()
            .iter()
            .fold(1, |size: usize, operand| size.saturating_add(operand.size()));
        Self(Arc::new((node, size)))
    }

    /// The coordinate with this index, from 0.
    pub fn coordinate(index: usize) -> Self {
        Self::new(Node::Coordinate(index))
    }

    /// Any function of the state. Closed forms cannot see into it.
    pub fn function(function: impl Fn(&[i64]) -> Result<Scalar> + Send + Sync + 'static) -> Self {
        Self::new(Node::Function(Box::new(function)))
    }

    /// The `operation` on this term and `other`.
    pub fn apply(&self, operation: Operation, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        Self::new(match (operation, self.node(), other.as_constant().and_then(Scalar::to_i64)) {
            // The floor of a quotient stays in machine words this way.
            (Operation::Quotient, Node::Apply(Operation::Divide, operands), Some(1)) => {
                Node::Apply(operation, operands.clone())
            }
            _ => Node::Apply(operation, [self.clone(), other]),
        })
    }

    /// `then` where this condition holds, and `otherwise` elsewhere. Only one is evaluated.
    pub fn choose(&self, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        Self::new(Node::If([self.clone(), then.into(), otherwise.into()]))
    }

    /// The condition `self <= other`.
    pub fn at_most(&self, other: impl Into<Self>) -> Self {
        self.apply(Operation::AtMost, other)
    }

    /// The condition `self >= other`.
    pub fn at_least(&self, other: impl Into<Self>) -> Self {
        other.into().at_most(self.clone())
    }

    /// The most operations that one evaluation can take.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.0.1
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.0
    }

    pub(crate) fn as_constant(&self) -> Option<&Scalar> {
        match self.node() {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether `test` holds of this or of any part of it.
    pub(crate) fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self.node()) || self.node().operands().iter().any(|operand| operand.any(test))
    }

    /// The value, if every step towards it fits a machine word.
    #[inline]
    pub(crate) fn word(&self, state: &[i64]) -> Option<i64> {
        match self.node() {
            Node::Constant(value) => value.to_i64(),
            Node::Coordinate(index) => state.get(*index).copied(),
            _ => self.compound_word(state),
        }
    }

    fn compound_word(&self, state: &[i64]) -> Option<i64> {
        match self.node() {
            Node::Apply(operation, [a, b]) => operation.on_words(a.word(state)?, b.word(state)?),
            Node::If([condition, a, b]) => {
                if condition.word(state)? != 0 { a } else { b }.word(state)
            }
            _ => None,
        }
    }

    /// The value in `state`.
    pub fn value(&self, state: &[i64]) -> Result<Scalar> {
        self.word(state).map_or_else(|| self.exact_value(state), |word| Ok(word.into()))
    }

    fn exact_value(&self, state: &[i64]) -> Result<Scalar> {
        match self.node() {
            Node::Constant(value) => Ok(value.clone()),
            Node::Coordinate(index) => match state.get(*index) {
                Some(&coordinate) => Ok(coordinate.into()),
                None => Err(Error::invalid(format!(
                    "the coordinate of index {index} is not known here"
                ))),
            },
            Node::Apply(operation, [a, b]) => {
                operation.apply(&a.exact_value(state)?, &b.exact_value(state)?)
            }
            Node::If([condition, a, b]) => {
                if condition.holds(state)? { a } else { b }.exact_value(state)
            }
            Node::Function(function) => function(state),
        }
    }

    #[inline]
    pub(crate) fn holds(&self, state: &[i64]) -> Result<bool> {
        self.word(state)
            .map_or_else(|| Ok(!self.exact_value(state)?.is_zero()), |word| Ok(word != 0))
    }
}

impl Node {
    pub fn operands(&self) -> &[Term] {
        match self {
            Self::Apply(_, operands) => operands,
            Self::If(operands) => operands,
            _ => &[],
        }
    }
}

macro_rules! constants {
    ($($type:ty),*) => {$(
        impl From<$type> for Term {
            fn from(value: $type) -> Self {
                Self::new(Node::Constant(value.into()))
            }
        }
    )*};
}
constants!(i64, Rational, Scalar);

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident),*) => {$(
        impl<T: Into<Term>> std::ops::$operator<T> for Term {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                self.apply(Operation::$operation, other)
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            Node::Constant(value) => write!(f, "{value}"),
            Node::Coordinate(index) => write!(f, "state[{index}]"),
            Node::Apply(operation, operands) => write!(f, "{operation:?}{operands:?}"),
            Node::If(operands) => write!(f, "If{operands:?}"),
            Node::Function(_) => f.write_str("function"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Operation::*;
    use super::*;

    #[test]
    fn words_agree_with_exact_arithmetic() {
        let words = [i64::MIN, -i64::MAX, -7, -2, -1, 0, 1, 2, 6, 1 << 32, i64::MAX];
        for operation in [
            Add, Subtract, Multiply, Divide, Quotient, Modulo, Power, Min, Max, Less, AtMost, Equal,
        ] {
            for (a, b) in words.iter().flat_map(|&a| words.map(|b| (a, b))) {
                if let Some(word) = operation.on_words(a, b) {
                    assert_eq!(
                        operation.apply(&a.into(), &b.into()).unwrap(),
                        Scalar::from(word),
                        "{operation:?} {a} {b}"
                    );
                }
            }
        }
    }
}
