//! The method of seeds (Martinez, 2024), with the size left a symbol.
//!
//! The first values of `f` are the seeds, and the recurrence of the bulk gives all the others. So the
//! coefficient of each seed is a sequence with a constant recurrence, and no root is needed. The exits at
//! the far end give the closing equations. A special state is one more equation, and a seed too unless
//! the bulk reaches it; so is the gain from the jumps. The walk is sure to stop, so there is one solution.
//!
//! The seeds are taken at the end that needs fewer. A level has one more sequence for each of them than
//! the one before, and determinants of that order.

mod derivation;

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::{Recurrent, Ring, Scalar, Univariate};

use super::ends::{Ends, Jumps, Spot};
use super::layout::{position, variable};
use super::shape::Line;
use super::task::Task;
use crate::engines::closing::{Cramer, cramer};
use crate::error::{Error, Result};

/// The most terms that are propagated.
const MAX_ORDER: usize = 500;

/// A line and a task, as seen from the end where the seeds are.
pub(super) struct Seeds<'a> {
    line: &'a Line,
    task: &'a Task,
    size: &'a Scalar,
    is_flipped: bool,
    ends: Ends,
    /// The place of each exit among the values of the task.
    exits: BTreeMap<Spot, usize>,
    /// The longest steps.
    down: i64,
    up: i64,
    /// 1 less the weighted steps, from the longest one down.
    recurrence: Univariate<Scalar>,
    /// It takes every sequence of the task to zero.
    annihilator: Univariate<Scalar>,
    /// The index of a sequence less the position. It makes the index the state, if that is near.
    offset: i64,
}

/// A function that obeys the recurrence of the bulk, with some gain.
#[derive(Clone)]
struct Part {
    /// From the lowest position that the bulk reaches.
    terms: Vec<Scalar>,
    sequence: Recurrent,
    /// Its values where the bulk does not reach. The others there are 0.
    own: Jumps,
    /// What the jumps add at each step in the bulk.
    from_jumps: Scalar,
}

/// A combination of parts, over a product of determinants.
#[derive(Default)]
struct Level {
    parts: Vec<(Scalar, Part)>,
    denominator: Vec<Scalar>,
}

/// What a seed is the value of.
#[derive(Clone, Copy)]
enum Seed {
    At(Spot),
    Jumps,
}

/// What a closing equation says.
#[derive(Clone, Copy)]
enum Equation {
    Exit(Spot),
    Special(Spot),
    Jumps,
}

impl<'a> Seeds<'a> {
    pub fn new(line: &'a Line, task: &'a Task) -> Result<Self> {
        let is_flipped = line.reach(1) > line.reach(-1);
        let direction = if is_flipped { -1 } else { 1 };
        let seen = |spot: Spot| if is_flipped { spot.flipped() } else { spot };
        let (down, up) = (line.reach(-direction), line.reach(direction));

        let weighted = |step: i64| {
            line.steps.get(&(step * direction)).map_or_else(Scalar::zero, |p| p * &task.discount)
        };
        let recurrence = Univariate::new(
            (-down..=up).map(|step| Scalar::from(i64::from(step == 0)) - weighted(step)).collect(),
        );
        let copies = task.depth + task.polynomial()?.coefficients().len();
        if copies * (down + up + 1) as usize > MAX_ORDER {
            return Err(Error::limit(format!(
                "this passes the limit of {MAX_ORDER} on the order of a recurrence"
            )));
        }
        let annihilator = (&recurrence * &Univariate::new(vec![(-1).into(), 1.into()])).pow(copies);

        let spots = line
            .exits
            .iter()
            .map(|exit| seen(line.spot(&exit.position).expect("an exit is near an end")));
        let origin =
            line.origin.to_i64().filter(|own| own.abs() <= 2 && !is_flipped && line.direction > 0);
        Ok(Self {
            line,
            task,
            size: line.size.as_ref().expect("it has two ends"),
            is_flipped,
            ends: line.ends.map(seen, |chance| Ok::<_, Error>(chance * &task.discount))?,
            exits: spots.zip(0..).collect(),
            down,
            up,
            recurrence,
            annihilator,
            offset: origin.unwrap_or(0),
        })
    }

    /// Each level of the task, from this `position`.
    pub fn levels(&self, position: &Scalar) -> Result<Vec<Scalar>> {
        let position = if self.is_flipped { self.size - position } else { position.clone() };
        let mut level = self.first_level()?;
        let mut values = vec![self.value(&level, &position)?];
        for count in 0..self.task.depth {
            level = self.closed(self.unseeded(&level, count == 0)?, Some((&level, count == 0)))?;
            values.push(self.value(&level, &position)?);
        }
        Ok(values)
    }

    fn first_level(&self) -> Result<Level> {
        if !self.task.is_certain() {
            return self.closed(self.of_the_exits()?, None);
        }
        let own = self.ends.spots().map(|spot| (spot, Scalar::one())).collect();
        let one = Part { own, ..self.part(vec![Scalar::one(); self.length()])? };
        Ok(Level { parts: vec![(Scalar::one(), one)], denominator: Vec::new() })
    }

    fn length(&self) -> usize {
        self.annihilator.coefficients().len() - 1
    }

    /// The least distance from an end at which the bulk reaches.
    fn coverage(&self, side: i64) -> i64 {
        self.ends.width(side) + 1 - if side < 0 { self.down } else { self.up }
    }

    fn is_covered(&self, spot: Spot) -> bool {
        spot.distance() >= self.coverage(spot.side())
    }

    fn part(&self, terms: Vec<Scalar>) -> Result<Part> {
        let sequence = Recurrent::new(&self.annihilator, &terms)
            .shortened()
            .from_index(-self.offset - self.coverage(-1))?;
        Ok(Part { terms, sequence, own: Jumps::new(), from_jumps: Scalar::zero() })
    }

    /// The part that has this `gain` at each position from the lowest, and is 0 at all the first
    /// positions but for 1 at a `unit`.
    fn propagated(&self, unit: Option<Spot>, gain: impl Fn(usize) -> Scalar) -> Result<Part> {
        let (leading, lower) = self.recurrence.coefficients().split_last().expect("it is not zero");
        let first = (self.coverage(-1)..).take(lower.len());
        let mut terms = Vec::from_iter(
            first.map(|position| Scalar::from(i64::from(unit == Some(Spot::Near(position))))),
        );
        for from in 0..self.length() - lower.len() {
            let known = Scalar::dot(lower.iter().zip(&terms[from..]));
            terms.push(((gain(from + self.down as usize) - known) / leading).defined()?);
        }
        let own = unit.filter(|spot| !self.is_covered(*spot)).map(|spot| (spot, Scalar::one()));
        Ok(Part { own: own.into_iter().collect(), ..self.part(terms)? })
    }

    fn seeds(&self) -> Vec<Seed> {
        let first = (self.coverage(-1)..)
            .take((self.down + self.up) as usize)
            .filter(|own| *own > 0)
            .map(Spot::Near);
        let uncovered = self.ends.special.keys().copied().filter(|spot| !self.is_covered(*spot));
        let jumps = (!self.ends.jumps.is_empty()).then_some(Seed::Jumps);
        first.chain(uncovered).map(Seed::At).chain(jumps).collect()
    }

    fn coefficient_of(&self, seed: Seed) -> Result<Part> {
        match seed {
            Seed::At(spot) => self.propagated(Some(spot), |_| Scalar::zero()),
            Seed::Jumps => {
                Ok(Part { from_jumps: Scalar::one(), ..self.propagated(None, |_| Scalar::one())? })
            }
        }
    }

    fn is_closing(&self, exit: Spot) -> bool {
        exit.side() > 0 && self.is_covered(exit)
    }

    fn equations(&self) -> Vec<Equation> {
        let exits =
            self.exits.keys().copied().filter(|spot| self.is_closing(*spot)).map(Equation::Exit);
        let jumps = (!self.ends.jumps.is_empty()).then_some(Equation::Jumps);
        exits.chain(self.ends.special.keys().copied().map(Equation::Special)).chain(jumps).collect()
    }

    /// Level 0 with every seed at 0.
    fn of_the_exits(&self) -> Result<Level> {
        let known = self.exits.iter().filter(|(spot, place)| {
            !self.is_closing(**spot) && !self.task.values[**place].is_zero()
        });
        let parts = known.map(|(&spot, &place)| {
            Ok((self.task.values[place].clone(), self.coefficient_of(Seed::At(spot))?))
        });
        Ok(Level { parts: self.merged(parts.collect::<Result<_>>()?)?, denominator: Vec::new() })
    }

    /// The reward at a position, if it `counts`.
    fn reward(&self, position: &Scalar, counts: bool) -> Result<Scalar> {
        let position = if self.is_flipped { self.size - position } else { position.clone() };
        Ok(if counts { self.task.polynomial()?.at(&position) } else { Scalar::one() })
    }

    /// The level after this `gain`, with every seed at 0. Each power of the position in the reward has
    /// its own parts, so that no sequence depends on the size.
    fn unseeded(&self, gain: &Level, is_rewarded: bool) -> Result<Level> {
        let reward = self.reward(&variable(), is_rewarded)?;
        let reward = reward.as_polynomial(&position()).expect("it is a polynomial");
        let mut parts = Vec::new();
        for (weight, part) in &gain.parts {
            for (coefficient, power) in
                reward.coefficients().iter().zip(0..).filter(|(c, _)| !c.is_zero())
            {
                let at = |place: usize| {
                    num_traits::pow(Scalar::from(self.coverage(-1) + place as i64), power)
                        * &part.terms[place]
                };
                parts.push((weight * coefficient, self.propagated(None, at)?));
            }
        }
        Ok(Level { parts: self.merged(parts)?, denominator: gain.denominator.clone() })
    }

    /// Whether a value is a rational function that is free of the size.
    fn is_plain(&self, value: &Scalar) -> bool {
        value.as_function().is_some() && value.symbols().is_disjoint(&self.size.symbols())
    }

    /// The same combination, in which the parts with plain weights have become one.
    fn merged(&self, parts: Vec<(Scalar, Part)>) -> Result<Vec<(Scalar, Part)>> {
        let nonzero = parts.into_iter().filter(|(weight, _)| !weight.is_zero());
        let (plain, mut others): (Vec<_>, Vec<_>) =
            nonzero.partition(|(weight, _)| self.is_plain(weight));
        if plain.len() < 2 {
            return Ok([others, plain].concat());
        }
        let sum = |value: &dyn Fn(&Part) -> Scalar| {
            plain.iter().map(|(weight, part)| weight * value(part)).sum::<Scalar>()
        };
        let terms =
            (0..self.length()).map(|place| sum(&|part| part.terms[place].clone())).collect();
        let own = self.ends.spots().map(|spot| {
            (spot, sum(&|part| part.own.get(&spot).cloned().unwrap_or_else(Scalar::zero)))
        });
        let part = Part {
            own: own.collect(),
            from_jumps: sum(&|part| part.from_jumps.clone()),
            ..self.part(terms)?
        };
        others.push((Scalar::one(), part));
        Ok(others)
    }

    fn at(&self, part: &Part, position: &Scalar) -> Result<Scalar> {
        match Spot::of(position, self.size).filter(|spot| !self.is_covered(*spot)) {
            Some(spot) => Ok(part.own.get(&spot).cloned().unwrap_or_else(Scalar::zero)),
            None => Ok(part.sequence.at(&(position + Scalar::from(self.offset)))?),
        }
    }

    /// The numerator of a level.
    fn combination(
        &self,
        level: &Level,
        of_part: impl Fn(&Part) -> Result<Scalar>,
    ) -> Result<Scalar> {
        level.parts.iter().map(|(weight, part)| Ok(weight * of_part(part)?)).sum()
    }

    fn value(&self, level: &Level, position: &Scalar) -> Result<Scalar> {
        let numerator = self.combination(level, |part| self.at(part, position))?;
        Ok(level
            .denominator
            .iter()
            .fold(numerator, |value, factor| value / factor)
            .defined()?
            .tidied())
    }

    /// The left side of an `equation`, for one part.
    fn left_side(&self, equation: Equation, part: &Part) -> Result<Scalar> {
        let at = |spot: Spot| self.at(part, &spot.position(self.size));
        let mean = |jumps: &Jumps| {
            jumps.iter().map(|(&target, p)| Ok(p * at(target)?)).sum::<Result<Scalar>>()
        };
        Ok(match equation {
            Equation::Exit(spot) => at(spot)?,
            Equation::Special(spot) => at(spot)? - mean(&self.ends.special[&spot])?,
            Equation::Jumps => &part.from_jumps - mean(&self.ends.jumps)?,
        })
    }

    /// The `gain` is the level before, and whether it is rewarded.
    fn right_side(&self, equation: Equation, gain: Option<(&Level, bool)>) -> Result<Scalar> {
        match (equation, gain) {
            (Equation::Exit(spot), None) => Ok(self.task.values[self.exits[&spot]].clone()),
            (Equation::Special(spot), Some((gain, is_rewarded))) => {
                let position = spot.position(self.size);
                Ok(self.reward(&position, is_rewarded)?
                    * self.combination(gain, |part| self.at(part, &position))?)
            }
            _ => Ok(Scalar::zero()),
        }
    }

    /// The coefficients of the seeds, and the solution of the closing equations.
    fn solution(
        &self,
        unseeded: &Level,
        gain: Option<(&Level, bool)>,
    ) -> Result<(Vec<Part>, Cramer)> {
        let columns: Vec<Part> = self
            .seeds()
            .into_iter()
            .map(|seed| self.coefficient_of(seed))
            .collect::<Result<_>>()?;
        let row = |equation: Equation| {
            let missing = self.right_side(equation, gain)?
                - self.combination(unseeded, |part| self.left_side(equation, part))?;
            columns.iter().map(|part| self.left_side(equation, part)).chain([Ok(missing)]).collect()
        };
        let rows = self.equations().into_iter().map(row).collect::<Result<_>>()?;
        let solution = cramer(rows, |entry| self.is_plain(entry))?;
        Ok((columns, solution))
    }

    fn closed(&self, unseeded: Level, gain: Option<(&Level, bool)>) -> Result<Level> {
        let (columns, Cramer { numerators, determinant }) = self.solution(&unseeded, gain)?;
        let known = unseeded.parts.into_iter().map(|(weight, part)| (weight * &determinant, part));
        let parts = self.merged(known.chain(numerators.into_iter().zip(columns)).collect())?;
        Ok(Level { parts, denominator: [unseeded.denominator, vec![determinant]].concat() })
    }
}
