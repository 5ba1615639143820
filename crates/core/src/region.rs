//! Where a formula is meant to hold, and the signs that can be proved there.

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::{One, Signed, Zero};

use crate::{Dense, Polynomial, Rational, RationalFunction, Symbol};

/// Conditions past this many are forgotten. That is sound: it only makes fewer signs provable.
const MAX_CONDITIONS: usize = 24;

/// The values of the symbols at which each of some polynomials is positive.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region(Option<Arc<[Polynomial]>>);

/// A sign that holds throughout a region, perhaps apart from some zeros.
#[derive(Clone, Copy, PartialEq)]
struct Sign {
    negative: bool,
    strict: bool,
}

impl Region {
    pub fn conditions(&self) -> &[Polynomial] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The part of this region where `more` are positive too.
    pub fn and(&self, more: impl IntoIterator<Item = Polynomial>) -> Self {
        let mut conditions = self.conditions().to_vec();
        for mut condition in more {
            for known in &conditions {
                condition = condition.divided_by(known).unwrap_or(condition);
            }
            if condition.as_integer().is_none() && conditions.len() < MAX_CONDITIONS {
                conditions.push(condition.primitive());
            }
        }
        Self((!conditions.is_empty()).then(|| conditions.into()))
    }

    /// The part of this region where `function` is positive, apart from its zeros.
    pub fn where_positive(&self, function: &RationalFunction) -> Self {
        if function.as_rational().is_some() {
            return self.clone();
        }
        let (content, factors) = (function.numerator() * function.denominator()).simple_factors();
        let odd = factors.into_iter().filter(|(_, power)| power % 2 == 1);
        let unknown = odd.map(|(factor, _)| match self.is_negative(&factor) {
            Some(negative) => Polynomial::from(if negative { -1 } else { 1 }),
            None => factor,
        });
        self.and([unknown.product::<Polynomial>() * Polynomial::from(content.signum())])
    }

    pub fn meet(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (None, _) => other.clone(),
            (Some(mine), Some(theirs)) if !theirs.iter().all(|c| mine.contains(c)) => {
                self.and(theirs.iter().cloned())
            }
            _ => self.clone(),
        }
    }

    /// The sign of `function`, if it is proved to have just one here.
    pub fn sign(&self, function: &RationalFunction) -> Option<Ordering> {
        if function.is_zero() {
            return Some(Ordering::Equal);
        }
        let numerator = self.weak_sign(function.numerator()).filter(|sign| sign.strict)?;
        let negative = numerator.negative != self.weak_sign(function.denominator())?.negative;
        Some(if negative { Ordering::Less } else { Ordering::Greater })
    }

    /// Whether a polynomial that is proved never to change sign here is at most zero.
    pub fn is_negative(&self, polynomial: &Polynomial) -> Option<bool> {
        Some(self.weak_sign(polynomial)?.negative)
    }

    fn weak_sign(&self, polynomial: &Polynomial) -> Option<Sign> {
        let (content, factors) = polynomial.simple_factors();
        let mut sign = Sign { negative: content.is_negative(), strict: !content.is_zero() };
        for (factor, power) in factors {
            let own = self.sign_of_factor(&factor);
            sign.strict &= own.is_some_and(|own| own.strict);
            sign.negative ^= power % 2 == 1 && own?.negative;
        }
        Some(sign)
    }

    fn sign_of_factor(&self, factor: &Polynomial) -> Option<Sign> {
        let stated = |p: &Polynomial| self.conditions().contains(p);
        if stated(factor) || stated(&-factor) {
            return Some(Sign { negative: !stated(factor), strict: true });
        }
        let mut symbols = Vec::from_iter(factor.symbols());
        symbols.sort_by_key(|symbol| factor.degree(symbol));
        symbols.iter().take(2).find_map(|symbol| self.sign_by_eliminating(factor, symbol))
    }

    /// Maps the range of `symbol` onto the positive numbers, where a polynomial keeps any sign that
    /// all its coefficients share. The other symbols range over the shadow of the region.
    fn sign_by_eliminating(&self, polynomial: &Polynomial, symbol: &Symbol) -> Option<Sign> {
        let (mut lower, mut upper, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for condition in self.conditions() {
            match &condition.coefficients(symbol)[..] {
                [_] => others.push(condition.clone()),
                [rest, slope] => {
                    let Some(number) = slope.as_integer() else { continue };
                    let side = if number.is_positive() { &mut lower } else { &mut upper };
                    side.push(RationalFunction::new(&-rest, slope));
                }
                _ => {}
            }
        }
        let gaps = lower.iter().flat_map(|low| upper.iter().map(move |high| high - low));
        let shadow = Self::default().and(others).and(gaps.map(|gap| gap.numerator().clone()));
        let u = RationalFunction::from(Polynomial::from(symbol.clone()));
        let between =
            |low: &RationalFunction, high| (low + &u * high) / (&u + RationalFunction::one());
        let maps: Vec<_> = match (&lower[..], &upper[..]) {
            ([], []) => return shadow.sign_on_the_whole_line(polynomial, symbol),
            (lower, []) => lower.iter().map(|low| low + &u).collect(),
            ([], upper) => upper.iter().map(|high| high - &u).collect(),
            _ => lower.iter().flat_map(|low| upper.iter().map(|high| between(low, high))).collect(),
        };
        maps.iter().find_map(|map| {
            let mapped = RationalFunction::from(polynomial.clone()).substitute(symbol, map)?;
            shadow.sign_on_positives(&mapped.numerator().coefficients(symbol))
        })
    }

    fn sign_on_the_whole_line(&self, polynomial: &Polynomial, symbol: &Symbol) -> Option<Sign> {
        let mut coefficients = polynomial.coefficients(symbol);
        let right = self.sign_on_positives(&coefficients)?;
        coefficients.iter_mut().skip(1).step_by(2).for_each(|c| *c = -&*c);
        let left = self.sign_on_positives(&coefficients)?;
        let strict = left.strict && right.strict && self.weak_sign(&coefficients[0])?.strict;
        (left.negative == right.negative).then_some(Sign { strict, ..right })
    }

    fn sign_on_positives(&self, coefficients: &[Polynomial]) -> Option<Sign> {
        let numbers = coefficients.iter().map(|c| Some(Rational::from(c.as_integer()?.clone())));
        if let Some(numbers) = numbers.skip_while(|c| c == &Some(Rational::zero())).collect() {
            let numbers = Dense::new(numbers);
            let negative = numbers.coefficients().last()?.sign().is_lt();
            return (!has_positive_root(numbers)).then_some(Sign { negative, strict: true });
        }
        let mut signs = coefficients.iter().filter(|c| !c.is_zero()).map(|c| self.weak_sign(c));
        let first = signs.next()??;
        signs.try_fold(first, |all, sign| {
            let sign = sign.filter(|sign| sign.negative == all.negative)?;
            Some(Sign { strict: all.strict || sign.strict, ..all })
        })
    }
}

/// By Descartes' rule, or else Sturm's theorem, for a polynomial that is not zero at 0. A long one
/// is taken to have a root, which claims nothing.
fn has_positive_root(polynomial: Dense<Rational>) -> bool {
    fn changes(values: impl Iterator<Item = Rational>) -> usize {
        let signs: Vec<_> = values.map(|value| value.sign()).filter(|sign| sign.is_ne()).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }
    if changes(polynomial.coefficients().iter().cloned()) == 0 {
        return false;
    }
    if polynomial.coefficients().len() > 24 {
        return true;
    }
    let mut next = polynomial.derivative();
    let mut chain = vec![polynomial];
    while !next.coefficients().is_empty() {
        let (_, remainder) = chain[chain.len() - 1].divide(&next);
        chain.push(next);
        next = Dense::new(remainder.coefficients().iter().map(|c| -c).collect());
    }
    changes(chain.iter().map(|p| p.coefficient(0)))
        != changes(chain.iter().filter_map(|p| p.coefficients().last().cloned()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polynomial::tests::{polynomial, symbol};
    use proptest::prelude::*;

    fn simplex() -> Region {
        Region::default().and([
            symbol("a"),
            symbol("b"),
            Polynomial::one() - symbol("a") - symbol("b"),
        ])
    }

    #[test]
    fn proves_signs_that_touch_zero_on_the_border() {
        let (a, b) = (symbol("a"), symbol("b"));
        let sign = |p: Polynomial| simplex().sign(&p.into());
        assert_eq!(sign(&a + &b - Polynomial::from(4) * &a * &b), Some(Ordering::Greater));
        assert_eq!(sign(&a * &a - &a), Some(Ordering::Less));
        assert_eq!(sign(&a - &b), None);
        assert_eq!(sign((&a - &b).pow(2)), None);
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn a_proved_sign_holds_at_sample_points(p in polynomial(), a in 1..10, b in 1..10, c in -9..9) {
            let point = [("a", Rational::new(a, 19)), ("b", Rational::new(b, 19)), ("c", Rational::new(c, 2))];
            let function = RationalFunction::from(p);
            let value = point.into_iter().fold(function.clone(), |f, (name, value)| {
                f.substitute(&Symbol::new(name), &value.into()).unwrap()
            });
            if let Some(sign) = simplex().sign(&function) {
                prop_assert_eq!(sign, value.as_rational().unwrap().sign());
            }
        }
    }
}
