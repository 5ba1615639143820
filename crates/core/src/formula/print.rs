//! Formulas as a person would write them, with contents and simple factors pulled out.

use std::fmt;

use num_traits::{One, Signed, Zero};

use super::Formula;
use crate::exponential::{ExponentialSum, Powers};
use crate::form::{is_sum, join_terms};
use crate::polynomial::power_text;
use crate::radical::Radical;
use crate::region::Region;
use crate::surd::Surd;
use crate::{Polynomial, RationalFunction, long};

/// A base prints as a power of another up to this exponent.
const MAX_POWER: i64 = 4;

struct Printer<'a> {
    region: &'a Region,
    /// The bases that appear in print, each with its powers from `-MAX_POWER` up.
    generators: Vec<(Surd, Vec<Surd>)>,
}

fn bracketed(text: String) -> String {
    if is_sum(&text) { format!("({text})") } else { text }
}

/// The greatest common factor of the coefficients in `surds`.
fn content<'a>(surds: impl Iterator<Item = &'a Surd>) -> RationalFunction {
    let start = (Polynomial::zero(), Polynomial::one());
    let (above, below) = surds.flat_map(Surd::terms).fold(start, |(above, below), (_, c)| {
        (above.gcd(c.numerator()), below.lcm(c.denominator()))
    });
    RationalFunction::new(&above, &below)
}

/// Joins terms, with a positive one first. If all are negative, negates `outside` and them.
fn sum_text(mut terms: Vec<String>, outside: &mut RationalFunction) -> String {
    match terms.iter().position(|term| !term.starts_with('-')) {
        Some(positive) => terms[..=positive].rotate_right(1),
        None => {
            terms.iter_mut().for_each(|term| _ = term.remove(0));
            *outside = -&*outside;
        }
    }
    join_terms(terms)
}

impl Printer<'_> {
    /// `coefficient * above / below`, where the texts need no more brackets.
    fn product(
        &self,
        coefficient: &RationalFunction,
        above: &[String],
        below: &[String],
    ) -> String {
        let (top, mut tops) = coefficient.numerator().simple_factors();
        let (bottom, mut bottoms) = coefficient.denominator().simple_factors();
        let mut negative = top.is_negative();
        let mut spare = None;
        for (factor, power) in tops.iter_mut().chain(&mut bottoms) {
            let known = (factor.length() <= 12).then(|| self.region.is_negative(factor)).flatten();
            if known == Some(true) {
                *factor = -&*factor;
                negative ^= *power % 2 == 1;
            } else if known.is_none()
                && *power % 2 == 1
                && !(-&*factor).to_string().starts_with('-')
            {
                spare = Some(factor);
            }
        }
        if let Some(factor) = spare.filter(|_| negative) {
            (*factor, negative) = (-&*factor, false);
        }
        let texts =
            |number: num_bigint::BigInt, factors: Vec<(Polynomial, usize)>, more: &[String]| {
                let number = (!number.is_one()).then(|| long::digits(&number));
                let factors =
                    factors.iter().map(|(f, power)| power_text(bracketed(f.to_string()), *power));
                number.into_iter().chain(factors).chain(more.iter().cloned()).collect::<Vec<_>>()
            };
        let is_polynomial =
            above.is_empty() && below.is_empty() && coefficient.denominator().is_one();
        if is_polynomial && top.abs().is_one() && matches!(tops[..], [(_, 1)]) {
            return coefficient.numerator().to_string();
        }
        let (above, below) = (texts(top.abs(), tops, above), texts(bottom, bottoms, below));
        let sign = if negative { "-" } else { "" };
        let above = if above.is_empty() { "1".to_owned() } else { above.join("*") };
        match &below[..] {
            [] => format!("{sign}{above}"),
            [only] => format!("{sign}{above}/{only}"),
            _ => format!("{sign}{above}/({})", below.join("*")),
        }
    }

    fn radical(&self, radical: &Radical) -> Vec<String> {
        let radicand = radical.atoms.iter().cloned().product::<Polynomial>()
            * Polynomial::from(radical.integer.clone());
        let root = || format!("sqrt({})", self.product(&radicand.into(), &[], &[]));
        Vec::from_iter((!radical.is_one()).then(root))
    }

    /// The terms of a sum that has no content, times the factors `more`.
    fn terms(&self, surd: &Surd, more: &[String]) -> Vec<String> {
        let term = |(radical, c): &(Radical, RationalFunction)| {
            let factors = [&self.radical(radical), more].concat();
            if factors.is_empty() && c.numerator().terms().len() <= 3 {
                return c.numerator().term_texts();
            }
            let text = self.product(c, &factors, &[]);
            if is_sum(&text) { c.numerator().term_texts() } else { vec![text] }
        };
        if surd.terms().len() == 1 || more.is_empty() {
            return surd.terms().iter().flat_map(term).collect();
        }
        let mut outside = content([surd].into_iter());
        let inner = self.terms(&surd.scaled(&(RationalFunction::one() / &outside)), &[]);
        let inner = bracketed(sum_text(inner, &mut outside));
        vec![self.product(&outside, &[&[inner], more].concat(), &[])]
    }

    fn powers(&self, powers: &Powers) -> Vec<String> {
        let mut exponents = vec![Polynomial::zero(); self.generators.len()];
        for (symbol, base) in powers {
            let (i, k) = self.as_power(base).expect("every base has a generator");
            exponents[i] = &exponents[i] + Polynomial::from(symbol.clone()) * Polynomial::from(k);
        }
        let atomic = |text: String| match text.chars().all(|c| c.is_alphanumeric() || c == '_') {
            true => text,
            false => format!("({text})"),
        };
        let used =
            self.generators.iter().zip(exponents).filter(|(_, exponent)| !exponent.is_zero());
        let text = |((base, _), exponent): (&(Surd, _), Polynomial)| {
            let base = Formula::new(base.clone(), self.region.clone());
            format!("{}^{}", atomic(base.to_string()), atomic(exponent.to_string()))
        };
        used.map(text).collect()
    }

    fn as_power(&self, base: &Surd) -> Option<(usize, i64)> {
        let mut exponents = (1..=MAX_POWER).flat_map(|k| [k, -k]);
        exponents.find_map(|k| {
            let is_it = |(_, powers): &(_, Vec<Surd>)| powers[(k + MAX_POWER) as usize] == *base;
            Some((self.generators.iter().position(is_it)?, k))
        })
    }

    fn add_generator(&mut self, base: &Surd) {
        if self.as_power(base).is_none() {
            let inverse = base.reciprocal().unwrap_or_else(Surd::zero);
            let power = |k: i64| if k < 0 { &inverse } else { base }.pow(k.unsigned_abs() as usize);
            self.generators.push((base.clone(), (-MAX_POWER..=MAX_POWER).map(power).collect()));
        }
    }

    /// The content of `sum`, and the factors that are left.
    fn factors(&self, sum: &ExponentialSum) -> (RationalFunction, Vec<String>) {
        if let [(powers, surd)] = sum.terms()
            && let [(radical, coefficient)] = surd.terms()
        {
            return (coefficient.clone(), [self.radical(radical), self.powers(powers)].concat());
        }
        let mut outside = content(sum.terms().iter().map(|(_, c)| c));
        let scale = RationalFunction::one() / &outside;
        let mut terms: Vec<_> =
            sum.terms().iter().map(|(powers, c)| (self.powers(powers), c)).collect();
        terms.sort_by_key(|(powers, _)| powers.concat().len());
        let terms = terms.iter().flat_map(|(powers, c)| self.terms(&c.scaled(&scale), powers));
        let text = bracketed(sum_text(terms.collect(), &mut outside));
        (outside, vec![text])
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.numerator.is_zero() {
            return f.write_str("0");
        }
        let mut printer = Printer { region: &self.region, generators: Vec::new() };
        let mut bases: Vec<_> =
            self.sums().flat_map(ExponentialSum::terms).flat_map(|(p, _)| p.values()).collect();
        bases.sort_by_cached_key(|base| {
            Self::new((*base).clone(), Region::default()).to_string().len()
        });
        bases.into_iter().for_each(|base| printer.add_generator(base));

        let (mut coefficient, above) = printer.factors(&self.numerator);
        let mut below: Vec<(String, usize)> = Vec::new();
        for factor in &self.denominator {
            let (content, texts) = printer.factors(factor);
            coefficient = coefficient / content;
            for text in texts {
                match below.iter_mut().find(|(own, _)| *own == text) {
                    Some((_, power)) => *power += 1,
                    None => below.push((text, 1)),
                }
            }
        }
        let below: Vec<_> =
            below.into_iter().map(|(text, power)| power_text(text, power)).collect();
        let text = printer.product(&coefficient, &above, &below);
        let is_one_sum =
            coefficient.is_one() && below.is_empty() && above.len() == 1 && text.starts_with('(');
        let several = self.numerator.terms().len() > 1
            || self.numerator.surds().any(|c| c.terms().len() > 1)
                && self.exponents().next().is_none();
        f.write_str(if is_one_sum && several { &text[1..text.len() - 1] } else { &text })
    }
}
