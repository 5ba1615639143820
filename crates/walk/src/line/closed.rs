//! Closed forms on a line, from the roots of the characteristic polynomial.
//!
//! Let `E` shift by one, and `c(E)` be 1 less the steps. With no mirror the equation is
//! `c(E) f = g`. With a mirror of probability `m`, try `f(y) = c(1/E) w(y) + m w(size - y)`. Then the
//! equation becomes `(c(E) c(1/E) - m^2) w = g`, which again has constant coefficients.

use std::cmp::Ordering;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};

use super::Line;
use super::sequence::{Operator, Sequence};
use crate::Error;
use crate::error::Result;

/// The determinant of the boundary conditions is expanded by minors, which bounds their number.
const MAX_CONDITIONS: usize = 12;

/// A function of the position, as a quotient.
#[derive(Clone)]
pub(super) struct Solved {
    pub numerator: Sequence,
    /// Factors that are free of the position.
    pub denominator: Vec<Scalar>,
}

impl Solved {
    pub fn at(&self, position: &Scalar) -> Result<Scalar> {
        Ok(self
            .denominator
            .iter()
            .fold(self.numerator.at(position)?, |value, factor| value / factor)
            .defined()?)
    }
}

/// The equations of a line, with every step weighted by some `t`.
pub(super) struct Equations<'a> {
    line: &'a Line,
    local: Operator,
    mirror: Scalar,
    characteristic: Operator,
    /// The characteristic polynomial, to show.
    pub polynomial: Scalar,
    /// Its roots that need at most a square root, with their multiplicities.
    pub roots: Vec<(Scalar, usize)>,
    /// Its factors whose roots need more.
    unsolved: Vec<Scalar>,
    positives: Vec<Scalar>,
}

impl<'a> Equations<'a> {
    pub fn new(line: &'a Line, t: &Scalar) -> Result<Self> {
        let mut local: Operator = line.steps.iter().map(|(&step, p)| (step, -(p * t))).collect();
        let diagonal = local.entry(0).or_insert_with(Scalar::zero);
        *diagonal = &*diagonal + Scalar::one();
        let mirror = &line.mirror * t;
        let mut characteristic = local.clone();
        if !mirror.is_zero() {
            characteristic = Operator::from([(0, -(&mirror * &mirror))]);
            for ((i, a), (j, b)) in local.iter().flat_map(|a| local.iter().map(move |b| (a, b))) {
                let sum = characteristic.entry(i - j).or_insert_with(Scalar::zero);
                *sum = &*sum + a * b;
            }
        }
        let positives = [&line.positives[..], &[t.clone(), Scalar::one() - t]].concat();
        let mut equations = Self {
            line,
            local,
            mirror,
            characteristic,
            polynomial: Scalar::zero(),
            roots: Vec::new(),
            unsolved: Vec::new(),
            positives,
        };
        equations.find_roots()?;
        Ok(equations)
    }

    fn find_roots(&mut self) -> Result<()> {
        let taken: Vec<Symbol> = self.characteristic.values().flat_map(Scalar::symbols).collect();
        let names =
            ["r", "z", "w"].map(String::from).into_iter().chain((1..).map(|k| format!("r{k}")));
        let r = names
            .map(|name| Symbol::new(&name))
            .find(|name| !taken.contains(name))
            .expect("names do not run out");
        let lowest = self.characteristic.keys().next().copied().unwrap_or(0);
        let term = |(shift, c): (&i64, &Scalar)| {
            Ok(Scalar::from(r.clone()).pow(&(shift - lowest).into())? * c)
        };
        let sum: Scalar = self.characteristic.iter().map(term).sum::<Result<_>>()?;
        let function = sum.as_function().filter(|_| !sum.is_zero());
        let function = function.ok_or_else(|| {
            Error::invalid(
                "a closed form needs probabilities that are fractions or rational functions",
            )
        })?;
        self.polynomial = Scalar::one();
        for (factor, multiplicity) in function
            .numerator()
            .factors_in(&r)
            .1
            .into_iter()
            .filter(|(factor, _)| factor.degree(&r) > 0)
        {
            self.polynomial = &self.polynomial * Scalar::from(factor.pow(multiplicity));
            let coefficients = factor
                .coefficients(&r)
                .into_iter()
                .map(|c| Scalar::from(c).assuming_positive(&self.positives));
            match &Vec::from_iter(coefficients)[..] {
                [c, b] => self.roots.push((-(c / b), multiplicity)),
                [c, b, a] => {
                    let root = (b * b - a * c * Scalar::from(4)).either_sqrt()?;
                    self.roots
                        .extend([-&root, root].map(|root| ((root - b) / (a + a), multiplicity)));
                }
                _ => self.unsolved.push(factor.into()),
            }
        }
        Ok(())
    }

    pub fn too_high(&self) -> Error {
        let factors: Vec<String> = self.unsolved.iter().map(Scalar::to_string).collect();
        Error::invalid(format!(
            "the roots of {}, in the characteristic polynomial, need more than a square root",
            factors.join(" and ")
        ))
    }

    /// The solution `f` that goes with `w`.
    fn unfolded(&self, w: Sequence) -> Result<Sequence> {
        let Some(size) = self.line.size.as_ref().filter(|_| !self.mirror.is_zero()) else {
            return Ok(w);
        };
        let backwards: Operator = self.local.iter().map(|(shift, c)| (-shift, c.clone())).collect();
        Ok(w.under(&backwards)?.plus(&self.mirror, &w.reflected(size)?))
    }

    /// Solutions of the homogeneous equation, one for each exit; `None` if roots are missing.
    pub fn basis(&self) -> Result<Option<Vec<Sequence>>> {
        let mut basis = Vec::new();
        for (place, (root, multiplicity)) in self.roots.iter().enumerate() {
            let monomial = |degree: usize| Sequence::monomial(root, degree);
            match &self.line.size {
                None => {
                    basis.extend((0..self.bounded_solutions(root, *multiplicity)?).map(monomial))
                }
                Some(_) if self.mirror.is_zero() => basis.extend((0..*multiplicity).map(monomial)),
                // A root and its reciprocal give the same solutions. For 1 the even degrees are
                // enough; for -1 it is those of the parity of the size.
                Some(size) if (root * root).is_one() => {
                    let odd = (Scalar::one() - root.pow(size)?) / Scalar::from(2);
                    let pair = |degree: usize| {
                        monomial(degree)
                            .scaled(&(Scalar::one() - &odd))
                            .plus(&odd, &monomial(degree + 1))
                    };
                    basis.extend((0..*multiplicity).step_by(2).map(pair));
                }
                Some(_) if self.roots[..place].iter().any(|(other, _)| (root * other).is_one()) => {
                }
                Some(_) => basis.extend((0..*multiplicity).map(monomial)),
            }
        }
        if basis.len() > MAX_CONDITIONS {
            return Err(Error::limit(format!(
                "the steps span more states than the limit of {MAX_CONDITIONS} for a closed form"
            )));
        }
        (basis.len() == self.line.exits.len())
            .then(|| basis.into_iter().map(|w| self.unfolded(w)).collect())
            .transpose()
    }

    /// On a half-line the answer is made of the roots inside the unit circle, and also of those on
    /// it unless the walk drifts away.
    fn bounded_solutions(&self, root: &Scalar, multiplicity: usize) -> Result<usize> {
        Ok(match root.clone().assuming_positive(&self.positives).compare_size(&Scalar::one())? {
            Ordering::Less => multiplicity,
            Ordering::Equal => usize::from(self.line.drift().sign()?.is_le()),
            Ordering::Greater => 0,
        })
    }

    /// The function that gains `source` at each step and has `values` at the exits. It is proved by
    /// substitution into the equation and the boundary conditions.
    pub fn solve(&self, basis: &[Sequence], source: &Solved, values: &[Scalar]) -> Result<Solved> {
        let particular = self.unfolded(source.numerator.preimage(&self.characteristic)?)?;
        let scale: Scalar = source.denominator.iter().cloned().product();
        let positions = || self.line.exits.iter().map(|(position, _)| position);
        let column = |f: &Sequence| {
            positions().map(|position| f.at(position)).collect::<Result<Vec<Scalar>>>()
        };
        let columns: Vec<Vec<Scalar>> = basis.iter().map(column).collect::<Result<_>>()?;
        let wanted: Vec<Scalar> = values
            .iter()
            .zip(column(&particular)?)
            .map(|(value, own)| value * &scale - own)
            .collect();

        let whole = determinant(&columns);
        let mut numerator = particular.scaled(&whole);
        for (place, solution) in basis.iter().enumerate() {
            let replaced =
                [&columns[..place], std::slice::from_ref(&wanted), &columns[place + 1..]].concat();
            numerator = numerator.plus(&determinant(&replaced), solution);
        }

        let mut remainder = numerator.under(&self.local)?.plus(&-&whole, &source.numerator);
        if let Some(size) = self.line.size.as_ref().filter(|_| !self.mirror.is_zero()) {
            remainder = remainder.plus(&-&self.mirror, &numerator.reflected(size)?);
        }
        let fits = column(&numerator)?
            .iter()
            .zip(values)
            .all(|(own, value)| *own == value * &scale * &whole);
        if whole.is_zero() || !remainder.is_zero() || !fits {
            return Err(Error::invalid("no closed form could be proved for this walk")
                .advising("give the size and the start as numbers"));
        }
        // A solution that needs none of the basis is kept free of the determinant.
        Ok(match wanted.iter().all(Scalar::is_zero) {
            true => Solved { numerator: particular, denominator: source.denominator.clone() },
            false => {
                Solved { numerator, denominator: [&source.denominator[..], &[whole]].concat() }
            }
        })
    }
}

/// By minors, so that nothing is divided.
fn determinant(columns: &[Vec<Scalar>]) -> Scalar {
    let mut minors = vec![Scalar::one()];
    for used in 1..1usize << columns.len() {
        let row = used.count_ones() as usize - 1;
        let chosen = (0..columns.len()).rev().filter(|column| used >> column & 1 == 1).enumerate();
        let term = |(rank, column): (usize, usize)| {
            &columns[column][row]
                * &minors[used ^ 1 << column]
                * Scalar::from(if rank % 2 == 0 { 1 } else { -1 })
        };
        let minor = chosen.map(term).sum();
        minors.push(minor);
    }
    minors.swap_remove(minors.len() - 1)
}
