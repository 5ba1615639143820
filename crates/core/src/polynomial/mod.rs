//! Polynomials in several symbols with integer coefficients, stored densely and recursively.
//!
//! A polynomial is a list of coefficients in its first symbol, each a polynomial in the later ones.
//! That form is unique, so equal polynomials are stored alike. Arithmetic is the schoolbook's, but for
//! long lists of integers, which go through [`kronecker`], and many short ones, which are [`packed`].

mod factor;
mod gcd;
mod hensel;
mod irreducible;
mod kronecker;
mod low_degree;
mod modular;
mod packed;
mod print;
mod residue;

use std::collections::BTreeSet;
use std::ops::{Add, Mul, Neg};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::bigint;
use crate::ring::Domain;
use crate::symbol::Symbol;
use crate::univariate::{convolution, long_division};
pub use factor::Factors;

/// One term of a polynomial.
pub struct Monomial {
    /// Each symbol that occurs, with its power.
    pub powers: Vec<(Symbol, usize)>,
    /// It is not zero.
    pub coefficient: BigInt,
}

impl Monomial {
    /// The sum of its powers.
    pub fn degree(&self) -> usize {
        self.powers.iter().map(|(_, power)| power).sum()
    }
}

/// A polynomial in any number of symbols with integer coefficients. Clones are cheap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Node);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    Constant(BigInt),
    /// The coefficients of the powers of the first symbol that occurs, which hold only later
    /// symbols. There are at least two, and the last is not zero.
    In(Symbol, Arc<[Polynomial]>),
}

impl Polynomial {
    /// The coefficients must hold only symbols that sort after `symbol`.
    fn nest(symbol: &Symbol, mut coefficients: Vec<Self>) -> Self {
        while coefficients.last().is_some_and(Self::is_zero) {
            coefficients.pop();
        }
        if coefficients.len() < 2 {
            return coefficients.pop().unwrap_or_else(Self::zero);
        }
        Self(Node::In(symbol.clone(), coefficients.into()))
    }

    /// The sum of `coefficients[k] * symbol^k`.
    pub(crate) fn from_coefficients(symbol: &Symbol, coefficients: Vec<Self>) -> Self {
        if coefficients.iter().all(|c| c.first_symbol().is_none_or(|first| symbol < first)) {
            return Self::nest(symbol, coefficients);
        }
        let variable = Self::from(symbol.clone());
        coefficients.iter().rfold(Self::zero(), |sum, coefficient| sum * &variable + coefficient)
    }

    /// The coefficient of each power of `symbol`, constant first. There is at least one.
    pub fn coefficients(&self, symbol: &Symbol) -> Vec<Self> {
        match &self.0 {
            Node::In(first, coefficients) if first == symbol => coefficients.to_vec(),
            Node::In(first, coefficients) if first < symbol => {
                let rows: Vec<_> = coefficients.iter().map(|c| c.coefficients(symbol)).collect();
                let column = |k: usize| {
                    rows.iter().map(|row| row.get(k).cloned().unwrap_or_else(Self::zero)).collect()
                };
                let width = rows.iter().map(Vec::len).max().unwrap_or(1);
                (0..width).map(|k| Self::nest(first, column(k))).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// The highest power of `symbol`.
    pub fn degree(&self, symbol: &Symbol) -> usize {
        match &self.0 {
            Node::In(first, coefficients) if first == symbol => coefficients.len() - 1,
            Node::In(_, coefficients) => {
                coefficients.iter().fold(0, |d, c| d.max(c.degree(symbol)))
            }
            Node::Constant(_) => 0,
        }
    }

    /// The value, if no symbol occurs.
    pub fn as_integer(&self) -> Option<&BigInt> {
        match &self.0 {
            Node::Constant(value) => Some(value),
            Node::In(..) => None,
        }
    }

    pub(crate) fn first_symbol(&self) -> Option<&Symbol> {
        match &self.0 {
            Node::Constant(_) => None,
            Node::In(symbol, _) => Some(symbol),
        }
    }

    /// The symbols that occur.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let Node::In(first, coefficients) = &self.0 else { return BTreeSet::new() };
        coefficients.iter().flat_map(Self::symbols).chain([first.clone()]).collect()
    }

    /// The terms, highest first.
    pub fn terms(&self) -> Vec<Monomial> {
        match &self.0 {
            Node::Constant(value) if value.is_zero() => Vec::new(),
            Node::Constant(value) => {
                vec![Monomial { powers: Vec::new(), coefficient: value.clone() }]
            }
            Node::In(symbol, coefficients) => {
                let mut terms = Vec::new();
                for (power, coefficient) in coefficients.iter().enumerate().rev() {
                    for mut term in coefficient.terms() {
                        if power > 0 {
                            term.powers.insert(0, (symbol.clone(), power));
                        }
                        terms.push(term);
                    }
                }
                terms
            }
        }
    }

    /// The rough number of bits that it takes in memory.
    pub fn bits(&self) -> u64 {
        self.fold_integers(0, &|bits, c| if c.is_zero() { bits } else { bits + c.bits() + 512 })
    }

    /// Whether the first of [`Self::terms`] is negative.
    pub(crate) fn leads_negative(&self) -> bool {
        match &self.0 {
            Node::Constant(value) => value.is_negative(),
            Node::In(_, coefficients) => coefficients.last().is_some_and(Self::leads_negative),
        }
    }

    /// This or its negative, whichever leads with a positive term.
    pub(crate) fn oriented(self) -> Self {
        if self.leads_negative() { -self } else { self }
    }

    /// Its terms with a positive coefficient.
    pub(crate) fn positive_part(&self) -> Self {
        self.map_integers(&|coefficient| coefficient.max(&BigInt::ZERO).clone())
    }

    fn fold_integers<T>(&self, start: T, step: &impl Fn(T, &BigInt) -> T) -> T {
        match &self.0 {
            Node::Constant(value) => step(start, value),
            Node::In(_, coefficients) => {
                coefficients.iter().fold(start, |x, c| c.fold_integers(x, step))
            }
        }
    }

    fn map_integers(&self, change: &impl Fn(&BigInt) -> BigInt) -> Self {
        match &self.0 {
            Node::Constant(value) => change(value).into(),
            Node::In(symbol, coefficients) => {
                Self::nest(symbol, coefficients.iter().map(|c| c.map_integers(change)).collect())
            }
        }
    }

    /// The bits in the longest coefficient.
    pub(crate) fn height(&self) -> u64 {
        self.fold_integers(0, &|height, value| height.max(value.bits()))
    }

    /// How many coefficients are stored, zeros included.
    pub(crate) fn length(&self) -> u64 {
        self.fold_integers(0, &|count, _| count + 1)
    }

    /// The greatest common divisor of the coefficients.
    pub(crate) fn content(&self) -> BigInt {
        self.fold_integers(BigInt::ZERO, &|content, value| bigint::gcd(&content, value))
    }

    /// This without its content. The sign stays.
    pub(crate) fn primitive(&self) -> Self {
        let content = self.content();
        if content <= BigInt::one() { self.clone() } else { self.map_integers(&|n| n / &content) }
    }

    /// The power.
    pub fn pow(&self, exponent: usize) -> Self {
        num_traits::pow(self.clone(), exponent)
    }

    pub(crate) fn derivative(&self, symbol: &Symbol) -> Self {
        let terms = self.coefficients(symbol).into_iter().zip(0..).skip(1);
        Self::from_coefficients(symbol, terms.map(|(c, power)| c * Self::from(power)).collect())
    }

    /// The quotient, if the division leaves no remainder.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        match (&self.0, &divisor.0) {
            _ if divisor.is_zero() => None,
            _ if self.is_zero() || divisor.as_integer().is_some_and(One::is_one) => {
                Some(self.clone())
            }
            (Node::Constant(a), Node::Constant(b)) => a.divided_by(b).map(Self::from),
            (Node::In(symbol, a), Node::In(other, b)) if symbol == other => {
                if kronecker::pays(a, b)
                    && let Some(quotient) = kronecker::quotient(symbol, self, divisor)
                {
                    return Some(quotient);
                }
                let leading = b.last()?;
                let division = long_division(a.to_vec(), b, |top| top.divided_by(leading))?;
                let is_exact = division.remainder.iter().all(Zero::is_zero);
                is_exact.then(|| Self::nest(symbol, division.quotient))
            }
            (Node::In(symbol, a), _)
                if divisor.first_symbol().is_none_or(|other| symbol < other) =>
            {
                let quotients = a.iter().map(|c| c.divided_by(divisor));
                Some(Self::nest(symbol, quotients.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// The quotient by a divisor that is known to be one.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        self.divided_by(divisor).expect("a divisor divides")
    }

    /// Orders two operands so that the first holds the first symbol of either.
    fn by_first_symbol<'a>(a: &'a Self, b: &'a Self) -> (&'a Self, &'a Self) {
        match (a.first_symbol(), b.first_symbol()) {
            (None, _) => (b, a),
            (Some(x), Some(y)) if y < x => (b, a),
            _ => (a, b),
        }
    }
}

impl Domain for Polynomial {
    fn divided_by(&self, divisor: &Self) -> Option<Self> {
        Polynomial::divided_by(self, divisor)
    }

    fn pivot_cost(&self) -> Option<i64> {
        (!self.is_zero()).then(|| self.bits() as i64)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: &Polynomial) -> Polynomial {
        let (a, b) = Polynomial::by_first_symbol(self, other);
        match (&a.0, &b.0) {
            _ if b.is_zero() => a.clone(),
            (Node::Constant(x), Node::Constant(y)) => (x + y).into(),
            (Node::In(symbol, x), Node::In(other, y)) if symbol == other => {
                let shared = x.len().min(y.len());
                let sums = x.iter().zip(y.iter()).map(|(x, y)| x + y);
                let rest = x[shared..].iter().chain(&y[shared..]).cloned();
                Polynomial::nest(symbol, sums.chain(rest).collect())
            }
            (Node::In(symbol, x), _) => {
                let mut sum = x.to_vec();
                sum[0] = &x[0] + b;
                Polynomial::nest(symbol, sum)
            }
            (Node::Constant(_), Node::In(..)) => unreachable!("ordered by first symbol"),
        }
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: &Polynomial) -> Polynomial {
        let (a, b) = Polynomial::by_first_symbol(self, other);
        match (&a.0, &b.0) {
            _ if b.is_zero() => Polynomial::zero(),
            (_, Node::Constant(y)) if y.is_one() => a.clone(),
            (Node::Constant(x), Node::Constant(y)) => bigint::product(x, y).into(),
            (Node::In(symbol, x), Node::In(other, y)) if symbol == other => {
                if kronecker::pays(x, y) {
                    return kronecker::product(symbol, a, b);
                }
                packed::product(a, b).unwrap_or_else(|| Polynomial::nest(symbol, convolution(x, y)))
            }
            (Node::In(symbol, x), _) => Polynomial::nest(symbol, x.iter().map(|x| x * b).collect()),
            (Node::Constant(_), Node::In(..)) => unreachable!("ordered by first symbol"),
        }
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        self.map_integers(&|value| -value)
    }
}

ring_operators!(Polynomial);

impl Zero for Polynomial {
    fn zero() -> Self {
        BigInt::ZERO.into()
    }
    fn is_zero(&self) -> bool {
        self.as_integer().is_some_and(Zero::is_zero)
    }
}

impl From<BigInt> for Polynomial {
    fn from(value: BigInt) -> Self {
        Self(Node::Constant(value))
    }
}

impl From<i64> for Polynomial {
    fn from(value: i64) -> Self {
        BigInt::from(value).into()
    }
}

impl From<Monomial> for Polynomial {
    fn from(Monomial { powers, coefficient }: Monomial) -> Self {
        let powers = powers.into_iter().map(|(symbol, power)| Self::from(symbol).pow(power));
        powers.fold(coefficient.into(), |product, power| product * power)
    }
}

impl From<Symbol> for Polynomial {
    fn from(symbol: Symbol) -> Self {
        Self::nest(&symbol, vec![Self::zero(), Self::one()])
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Short polynomials in `a`, `b` and `c`.
    pub fn polynomial() -> impl Strategy<Value = Polynomial> {
        let term = (-9..9i64, [0..3usize, 0..3usize, 0..2usize]).prop_map(|(c, powers)| {
            let powers = ["a", "b", "c"].into_iter().zip(powers);
            Polynomial::from(c) * powers.map(|(s, k)| symbol(s).pow(k)).product::<Polynomial>()
        });
        prop::collection::vec(term, 1..5).prop_map(|terms| terms.into_iter().sum())
    }

    pub fn symbol(name: &str) -> Polynomial {
        Symbol::new(name).into()
    }

    fn long_coefficients() -> impl Strategy<Value = Vec<Polynomial>> {
        let coefficient = prop_oneof![-1..2i64, any::<i64>()].prop_map(Polynomial::from);
        prop::collection::vec(coefficient, 20..50)
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        #[test]
        fn is_a_ring_with_exact_division(x in polynomial(), y in polynomial(), z in polynomial()) {
            crate::ring::tests::check_ring_axioms(&x, &y, &z);
            let b = Symbol::new("b");
            prop_assert_eq!(&Polynomial::from_coefficients(&b, x.coefficients(&b)), &x);
            if y.as_integer().is_none() {
                prop_assert_eq!((&x * &y + Polynomial::one()).divided_by(&y), None);
                prop_assert_eq!((&x * &y).divided_by(&y), Some(x));
            }
        }

        #[test]
        fn packed_products_match_the_schoolbook(x in long_coefficients(), y in long_coefficients()) {
            let t = Symbol::new("t");
            let expected = Polynomial::nest(&t, convolution(&x, &y));
            let (x, y) = (Polynomial::nest(&t, x), Polynomial::nest(&t, y));
            prop_assert_eq!(&(&x * &y), &expected);
            prop_assert_eq!(expected.divided_by(&y), Some(x));
            prop_assert_eq!((expected + Polynomial::one()).divided_by(&y), None);
        }
    }
}
