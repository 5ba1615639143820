//! Formulas for walks on a line with constant steps: for a symbolic size or start, and half-lines.

mod closed;
mod ladder;
mod layout;
mod sequence;
mod shape;

use num_traits::{One, Zero};
use walkform_core::{Dense, Rational, Scalar, Symbol};

use crate::error::Result;
use crate::outcomes::Outcomes;
use crate::start::{impossible, no_formula, outside};
use crate::stepper::Place;
use crate::{Error, Explanation, Query, Section, Term, Walk};
use closed::{Equations, Solved};
use ladder::Ladder;
use layout::Symbols;
use sequence::Sequence;
pub(crate) use shape::Line;

/// A symbol for the position that no script can name.
fn position() -> Symbol {
    Symbol::seed(0)
}

fn variable() -> Scalar {
    position().into()
}

/// A start on a line.
pub(crate) struct OnLine<'a> {
    walk: &'a Walk,
    line: Line,
    position: Scalar,
    /// The outcome, if the start is on a boundary.
    stopped: Option<usize>,
}

impl<'a> OnLine<'a> {
    pub fn new(walk: &'a Walk, line: Line, start: &Scalar) -> Result<Self> {
        let rules = &walk.rules;
        // A start with a symbol of its own is taken to be inside.
        let of_size = line.size.iter().chain([&line.origin]).flat_map(Scalar::symbols).collect();
        let stopped = match layout::place(&rules.definition, start, Symbols::Large)
            .filter(|_| start.symbols().is_subset(&of_size))
        {
            Some(place @ Place::Boundary(_))
                if layout::place(&rules.definition, start, line.symbols()) != Some(place) =>
            {
                return Err(shape::unsettled());
            }
            Some(Place::Boundary(rule)) => Some(rules.outcome_of_line[rule]),
            Some(Place::Unclaimed) => return Err(outside(&rules.definition.describe(&[start]))),
            _ => None,
        };
        Ok(Self {
            walk,
            position: (start - &line.origin) * Scalar::from(line.direction),
            line,
            stopped,
        })
    }

    pub fn value(&self, query: &Query) -> Result<Scalar> {
        let (given, chance) = (&self.walk.given, self.chance_of_given()?);
        let value = match (query, query.order()) {
            (_, Some(0)) => Scalar::one(),
            (_, Some(_)) if self.stopped.is_some() => Scalar::zero(),
            (_, Some(order)) => self.moments(query, order, &chance)?,
            (Query::Probability(names), _) => {
                let wanted = self.walk.rules.named(names)?.and(given);
                if wanted == *given { Scalar::one() } else { self.chance(&wanted)? / chance }
            }
            (Query::Pgf(t), _) => self.generating(t)? / chance,
            (Query::Expect(payoff), _) => {
                self.at_exit(|state, outcome| {
                    if given.has(outcome) {
                        self.evaluate(payoff, state)
                    } else {
                        Ok(Scalar::zero())
                    }
                })? / chance
            }
            (Query::Total(reward), _) => self.total(reward)? / chance,
            _ => return Err(no_formula()),
        };
        Ok(self.qualified(value.defined()?))
    }

    fn evaluate(&self, term: &Term, state: &Scalar) -> Result<Scalar> {
        layout::evaluate(term, state, self.line.symbols()).ok_or_else(no_formula)
    }

    fn qualified(&self, value: Scalar) -> Scalar {
        let to_go = self.line.size.as_ref().map(|size| size - &self.position);
        value.assuming_positive(self.line.positives.iter().chain([&self.position]).chain(&to_go))
    }

    pub fn chance_of_given(&self) -> Result<Scalar> {
        let chance =
            if self.walk.given.is_all() { Scalar::one() } else { self.chance(&self.walk.given)? };
        let start = self.walk.rules.definition.describe(&[self.line.state(&self.position)]);
        if chance.is_zero() { Err(impossible(&start)) } else { Ok(chance) }
    }

    pub fn chance_of_stopping(&self) -> Result<Scalar> {
        self.chance(&self.walk.given.stopping())
    }

    pub fn landing(&self) -> Result<Vec<([i64; 1], Scalar)>> {
        let (mut rows, given) = (Vec::new(), self.chance_of_given()?);
        if self.stopped.is_some() {
            return Ok(vec![(
                [self.line.state(&self.position).to_i64().ok_or_else(no_formula)?],
                Scalar::one(),
            )]);
        }
        for (exit, _) in self.line.exits.iter().filter(|(_, outcome)| self.walk.given.has(*outcome))
        {
            let target = self.line.state(exit);
            let chance = self.at_exit(|state, _| Ok(i64::from(*state == target).into()))? / &given;
            rows.extend(
                (!chance.is_zero())
                    .then_some(([target.to_i64().ok_or_else(no_formula)?], self.qualified(chance))),
            );
        }
        Ok(rows)
    }

    pub fn explain(&self, answer: String) -> Result<Explanation> {
        let equations = Equations::new(&self.line, &Scalar::one())?;
        let root = |(root, count): &(Scalar, usize)| {
            if *count == 1 { root.to_string() } else { format!("{root}, {count} times") }
        };
        Ok(Explanation::new(vec![
            Section::new("Characteristic polynomial", [equations.polynomial.to_string()]),
            Section::new("Roots", equations.roots.iter().map(root)),
            Section::new("The combination of their powers that meets the boundary", [answer]),
        ]))
    }

    /// How the drift on a half-line compares with zero. A line with two ends is left, like one
    /// that drifts to its end.
    fn escape(&self) -> Result<std::cmp::Ordering> {
        if self.line.size.is_some() {
            return Ok(std::cmp::Ordering::Less);
        }
        self.line.drift().sign().map_err(|_| {
            Error::invalid(format!(
                "the answer depends on the sign of the drift, {}",
                self.line.drift() * Scalar::from(self.line.direction)
            ))
            .advising("give the probabilities as numbers, or write them so that the sign is fixed")
        })
    }

    fn chance(&self, outcomes: &Outcomes) -> Result<Scalar> {
        let flipped = outcomes.has_never();
        let chance =
            self.at_exit(|_, outcome| Ok(i64::from(outcomes.has(outcome) != flipped).into()))?;
        Ok(if flipped { Scalar::one() - chance } else { chance })
    }

    fn exit_values(&self, value: impl Fn(&Scalar, usize) -> Result<Scalar>) -> Result<Vec<Scalar>> {
        self.line
            .exits
            .iter()
            .map(|(exit, outcome)| value(&self.line.state(exit), *outcome))
            .collect()
    }

    fn given_values(&self) -> Result<Vec<Scalar>> {
        self.exit_values(|_, outcome| Ok(i64::from(self.walk.given.has(outcome)).into()))
    }

    /// The mean of `value(state, outcome)` where the walk stops.
    fn at_exit(&self, value: impl Fn(&Scalar, usize) -> Result<Scalar>) -> Result<Scalar> {
        if let Some(outcome) = self.stopped {
            return value(&self.line.state(&self.position), outcome);
        }
        let values = self.exit_values(value)?;
        if values.iter().all(Scalar::is_zero) {
            return Ok(Scalar::zero());
        }
        if self.escape()?.is_le() && values.iter().all(|value| *value == values[0]) {
            return Ok(values[0].clone());
        }
        Ok(self.levels(&values, 0)?.remove(0))
    }

    /// The mean of `values` at the exits, and then `depth` sums of it along the path.
    fn levels(&self, values: &[Scalar], depth: usize) -> Result<Vec<Scalar>> {
        let equations = Equations::new(&self.line, &Scalar::one())?;
        let Some(basis) = equations.basis()? else { return self.digits(values, depth, &equations) };
        let mut solved = vec![self.mean_of(&equations, &basis, values)?];
        for level in 0..depth {
            solved.push(equations.solve(
                &basis,
                &solved[level],
                &vec![Scalar::zero(); values.len()],
            )?);
        }
        solved.iter().map(|level| Ok(self.qualified(level.at(&self.position)?))).collect()
    }

    fn mean_of(
        &self,
        equations: &Equations,
        basis: &[Sequence],
        values: &[Scalar],
    ) -> Result<Solved> {
        if self.escape()?.is_le() && values.iter().all(Scalar::is_one) {
            return Ok(Solved {
                numerator: Sequence::monomial(&Scalar::one(), 0),
                denominator: Vec::new(),
            });
        }
        equations.solve(
            basis,
            &Solved { numerator: Sequence::default(), denominator: Vec::new() },
            values,
        )
    }

    /// The same levels as numbers that are known by their digits.
    fn digits(
        &self,
        values: &[Scalar],
        depth: usize,
        equations: &Equations,
    ) -> Result<Vec<Scalar>> {
        let steps = self
            .line
            .steps
            .iter()
            .map(|(&step, p)| Some((step, p.as_rational()?.clone())))
            .collect();
        let values: Option<Vec<Rational>> =
            values.iter().map(|value| value.as_rational().cloned()).collect();
        let (Some(steps), Some(values), Some(start), None) =
            (steps, values, self.position.to_i64(), &self.line.size)
        else {
            return Err(too_high(equations));
        };
        let (ladder, reason) = (
            Ladder { steps, depth: values.len(), start: start as u64 },
            equations.too_high().to_string(),
        );
        let level = |level: usize| {
            let (ladder, values) = (ladder.clone(), values.clone());
            Scalar::from_enclosures(&reason, move |bits| ladder.enclose(&values, level, bits))
        };
        Ok((0..=depth).map(level).collect())
    }

    fn moments(&self, query: &Query, order: usize, chance: &Scalar) -> Result<Scalar> {
        let escape = self.escape()?;
        if escape.is_eq() || escape.is_gt() && self.walk.given.has_never() {
            return Ok(Scalar::infinity());
        }
        let levels = self.levels(&self.given_values()?, order)?;
        query.answer_from(&Vec::from_iter(levels[1..].iter().map(|level| level / chance)))
    }

    fn generating(&self, t: &Scalar) -> Result<Scalar> {
        if self.stopped.is_some() || t.is_zero() {
            return Ok(i64::from(self.stopped.is_some()).into());
        }
        if t.is_one() {
            return self.chance_of_stopping();
        }
        if t.symbols().is_empty() && t.abs()?.compare(&Scalar::one())?.is_gt() {
            return Err(Error::invalid(format!("the generating function may diverge at {t}"))
                .advising("use a symbol, or a number from -1 to 1"));
        }
        let equations = Equations::new(&self.line, t)?;
        let basis = equations.basis()?.ok_or_else(|| too_high(&equations))?;
        equations
            .solve(
                &basis,
                &Solved { numerator: Sequence::default(), denominator: Vec::new() },
                &self.given_values()?,
            )?
            .at(&self.position)
    }

    fn total(&self, reward: &Term) -> Result<Scalar> {
        let function = self.evaluate(reward, &self.line.state(&variable()))?.as_function();
        let function = function
            .filter(|function| function.denominator().degree(&position()) == 0)
            .ok_or_else(no_formula)?;
        if self.stopped.is_some() || function.is_zero() {
            return Ok(Scalar::zero());
        }
        let below = Scalar::from(function.denominator().clone());
        let reward = Dense::new(
            function
                .numerator()
                .coefficients(&position())
                .into_iter()
                .map(|c| Scalar::from(c) / &below)
                .collect(),
        );
        let escape = self.escape()?;
        if escape.is_eq() || escape.is_gt() && self.walk.given.has_never() {
            // Endless steps settle the matter only when the reward has one sign.
            let sign = Scalar::from(function)
                .assuming_positive([&variable()])
                .sign()
                .map_err(|_| no_formula())?;
            return Ok(Scalar::infinity() * Scalar::from(sign as i64));
        }
        let equations = Equations::new(&self.line, &Scalar::one())?;
        let basis = equations.basis()?.ok_or_else(|| too_high(&equations))?;
        let onwards = self.mean_of(&equations, &basis, &self.given_values()?)?;
        let source = Solved { numerator: onwards.numerator.times(&reward), ..onwards };
        equations.solve(&basis, &source, &vec![Scalar::zero(); basis.len()])?.at(&self.position)
    }
}

fn too_high(equations: &Equations) -> Error {
    equations.too_high().advising("give the size and the start as numbers; on a half-line, give numeric probabilities and ask for `decimal(…, 20)`")
}
