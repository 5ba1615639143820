//! Cells: the integer points that meet some linear inequalities.
//!
//! Emptiness is proved by Fourier and Motzkin's elimination, with each inequality rounded to the integers
//! (Pugh, 1991). A cell with no proof counts as having points, which can only add to what a formula must
//! meet. Each symbol that is eliminated may square the number of inequalities, so that is capped.

use std::collections::{BTreeMap, BTreeSet};

use num_integer::Integer;
use num_traits::ToPrimitive;
use walkform_core::{Conditions, Rational, Scalar, Symbol};

const MAX_INEQUALITIES: usize = 256;

/// Within these, no combination of two inequalities overflows.
const MAX_SLOPE: i128 = 1 << 24;
const MAX_CONSTANT: i128 = 1 << 96;

/// That the sum of the constant and of each slope times its symbol is not negative. No slope is zero, and
/// they have no common factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Inequality {
    pub slopes: BTreeMap<Symbol, i128>,
    pub constant: i128,
}

/// The default is the whole space.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell(Vec<Inequality>);

impl Inequality {
    /// `value >= 0`, if that is linear with fractions for coefficients.
    pub fn not_negative(value: &Scalar) -> Option<Self> {
        let function =
            value.as_function().filter(|own| own.denominator().as_integer().is_some())?;
        let (mut slopes, mut constant) = (BTreeMap::new(), 0);
        for term in function.numerator().terms() {
            match &term.powers[..] {
                [] => constant = term.coefficient.to_i128()?,
                [(symbol, 1)] => drop(slopes.insert(symbol.clone(), term.coefficient.to_i128()?)),
                _ => return None,
            }
        }
        Self::new(slopes, constant)
    }

    /// There is none if a number is too long.
    fn new(mut slopes: BTreeMap<Symbol, i128>, constant: i128) -> Option<Self> {
        slopes.retain(|_, slope| *slope != 0);
        let common = slopes.values().fold(0, |all: i128, slope| all.gcd(slope)).max(1);
        slopes.values_mut().for_each(|slope| *slope /= common);
        let constant = constant.div_euclid(common);
        let fits =
            constant.abs() < MAX_CONSTANT && slopes.values().all(|own| own.abs() < MAX_SLOPE);
        fits.then_some(Self { slopes, constant })
    }

    /// The one that holds wherever this does not.
    pub fn negated(&self) -> Self {
        let slopes = self.slopes.iter().map(|(symbol, slope)| (symbol.clone(), -slope));
        Self { slopes: slopes.collect(), constant: -self.constant - 1 }
    }

    /// The one that holds where this has room to spare.
    fn strict(&self) -> Self {
        Self { constant: self.constant - 1, ..self.clone() }
    }

    pub fn slope(&self, symbol: &Symbol) -> i128 {
        self.slopes.get(symbol).copied().unwrap_or(0)
    }

    /// What it says is not negative.
    pub fn value(&self) -> Scalar {
        self.value_at(&[], &[])
    }

    /// The same, with a `state` in place of the `coordinates`.
    pub fn value_at(&self, coordinates: &[Symbol], state: &[Scalar]) -> Scalar {
        let whole = |number: i128| Scalar::from(Rational::new(number, 1));
        let term = |(symbol, &slope): (&Symbol, &i128)| {
            let axis = coordinates.iter().position(|own| own == symbol);
            whole(slope) * axis.map_or_else(|| symbol.clone().into(), |axis| state[axis].clone())
        };
        self.slopes.iter().map(term).sum::<Scalar>() + whole(self.constant)
    }

    /// What follows from this lower bound on `symbol` and an `upper` one.
    fn eliminating(&self, upper: &Self, symbol: &Symbol) -> Option<Self> {
        let (mine, theirs) = (-upper.slope(symbol), self.slope(symbol));
        let symbols = self.slopes.keys().chain(upper.slopes.keys());
        let slope =
            |own: &Symbol| (own.clone(), mine * self.slope(own) + theirs * upper.slope(own));
        Self::new(symbols.map(slope).collect(), mine * self.constant + theirs * upper.constant)
    }
}

impl FromIterator<Inequality> for Cell {
    fn from_iter<I: IntoIterator<Item = Inequality>>(inequalities: I) -> Self {
        let mut cell = Self::default();
        for new in inequalities {
            match cell.0.iter_mut().find(|own| own.slopes == new.slopes) {
                Some(alike) => alike.constant = alike.constant.min(new.constant),
                None => cell.0.push(new),
            }
        }
        cell
    }
}

impl Cell {
    pub fn inequalities(&self) -> &[Inequality] {
        &self.0
    }

    pub fn and(&self, more: impl IntoIterator<Item = Inequality>) -> Self {
        self.0.iter().cloned().chain(more).collect()
    }

    /// Where `state` lies in this cell, whose points are the `coordinates`.
    pub fn at(&self, coordinates: &[Symbol], state: &[Scalar]) -> Option<Self> {
        let moved = |own: &Inequality| Inequality::not_negative(&own.value_at(coordinates, state));
        self.0.iter().map(moved).collect()
    }

    fn symbols(&self) -> BTreeSet<Symbol> {
        self.0.iter().flat_map(|own| own.slopes.keys().cloned()).collect()
    }

    /// A cell that holds its shadow along `symbol`.
    fn without(&self, symbol: &Symbol) -> Self {
        let with_sign =
            |sign: i128| self.0.iter().filter(move |own| own.slope(symbol).signum() == sign);
        let combined = with_sign(1).flat_map(|lower| {
            with_sign(-1).filter_map(move |upper| lower.eliminating(upper, symbol))
        });
        with_sign(0).cloned().chain(combined).take(MAX_INEQUALITIES).collect()
    }

    /// Whether it is proved to have no point.
    pub fn is_empty(&self) -> bool {
        let shadow = self.symbols().iter().fold(self.clone(), |cell, symbol| cell.without(symbol));
        shadow.0.iter().any(|own| own.constant < 0)
    }

    pub fn implies(&self, inequality: &Inequality) -> bool {
        self.and([inequality.negated()]).is_empty()
    }

    /// The same cell, with no inequality that the others imply.
    pub fn pruned(&self) -> Self {
        let mut kept = self.clone();
        for place in (0..self.0.len()).rev() {
            let candidate = kept.0.remove(place);
            if !kept.implies(&candidate) {
                kept.0.insert(place, candidate);
            }
        }
        kept
    }

    /// Its union with an `other`, if that is proved to be a cell.
    pub fn joined(&self, other: &Self) -> Option<Self> {
        let (shared, own): (Vec<_>, Vec<_>) =
            self.0.iter().cloned().partition(|own| other.implies(own));
        let hull = Self(shared).and(other.0.iter().filter(|own| self.implies(own)).cloned());
        let is_in_the_other = |cut: &Inequality| {
            let beyond = hull.and([cut.negated()]);
            other.0.iter().all(|own| beyond.implies(own))
        };
        own.iter().all(is_in_the_other).then(|| hull.pruned())
    }

    /// Those of its inequalities that are equations at all its points.
    pub fn equations(&self) -> impl Iterator<Item = &Inequality> {
        self.0.iter().filter(|own| self.and([own.strict()]).is_empty())
    }

    /// Whether it has finitely many values of the `coordinates`, whatever its other symbols are. That is
    /// so if no direction keeps to all its inequalities.
    pub fn is_bounded_in(&self, coordinates: &[Symbol]) -> bool {
        let direction = |own: &Inequality| {
            Inequality::new(coordinates.iter().map(|x| (x.clone(), own.slope(x))).collect(), 0)
        };
        let cone = Self::from_iter(self.0.iter().filter_map(direction));
        let away = |x: &Symbol, slope: i128| Inequality {
            slopes: [(x.clone(), slope)].into(),
            constant: -1,
        };
        coordinates
            .iter()
            .all(|x| [1, -1].iter().all(|&slope| cone.and([away(x, slope)]).is_empty()))
    }

    /// Bounds on `symbol`, if it has both.
    pub fn range_of(&self, symbol: &Symbol) -> Option<std::ops::RangeInclusive<i64>> {
        let others = self.symbols().into_iter().filter(|own| own != symbol);
        let shadow = others.fold(self.clone(), |cell, other| cell.without(&other));
        let end = |slope: i128| {
            let bound = shadow.0.iter().find(|own| own.slope(symbol) == slope)?;
            (-slope * bound.constant).to_i64()
        };
        Some(end(1)?..=end(-1)?)
    }

    /// The same, as the conditions of a formula.
    pub fn conditions(&self) -> Conditions {
        let each = self.pruned().0.into_iter().map(|own| Conditions::not_negative(&own.value()));
        each.fold(Conditions::default(), |all, own| all.and(&own))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn what_is_proved_holds_at_every_point(rows in prop::collection::vec((-3..4i64, -3..4i64, -6..7i64), 1..5)) {
            let [x, y] = ["x", "y"].map(Symbol::new);
            let square = [(1, 0, 5), (-1, 0, 5), (0, 1, 5), (0, -1, 5)];
            let all = Vec::from_iter(rows.into_iter().chain(square));
            let inequality = |&(a, b, c): &(i64, i64, i64)| {
                Inequality::new([(x.clone(), a.into()), (y.clone(), b.into())].into(), c.into())
            };
            let cell = Cell::from_iter(all.iter().filter_map(inequality));

            let grid = (-7..8).flat_map(|i| (-7..8).map(move |j| (i, j)));
            for (i, j) in grid {
                let is_in = all.iter().all(|(a, b, c)| a * i + b * j + c >= 0);
                let excess = |own: &Inequality| own.value_at(&[x.clone(), y.clone()], &[i.into(), j.into()]).to_i64().unwrap();
                prop_assert_eq!(cell.pruned().0.iter().all(|own| excess(own) >= 0), is_in);
                if is_in {
                    prop_assert!(!cell.is_empty() && cell.range_of(&x).unwrap().contains(&i));
                    prop_assert!(cell.equations().all(|own| excess(own) == 0));
                }
            }
        }
    }
}
