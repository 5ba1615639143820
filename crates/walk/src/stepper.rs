//! The rules of a walk, applied to one state at a time and checked.

use std::ops::Bound;

use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use walkform_core::{Rational, Scalar};
use walkform_recurrence::Pool;

use crate::definition::{Chance, Moves};
use crate::error::Result;
use crate::{Definition, Error, Move, Rule, Term};

/// Where a state lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Inside,
    /// On the boundary of this line of the definition.
    Boundary(usize),
    Unclaimed,
}

/// A chance whose value has been put in the pool.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Share {
    Probability(u32),
    Rest,
    Weight(u32),
}

pub(crate) struct Stepper<'a> {
    definition: &'a Definition,
    /// The probabilities and weights.
    pub pool: Pool,
    /// The symbolic ones, and their complements: all are taken to be positive.
    pub positives: Vec<Scalar>,
    /// For each rule, its share if that is the same in every state.
    fixed: Vec<Option<Share>>,
    /// The probabilities of each list of shares that has been checked.
    checked: FxHashMap<Vec<Share>, Vec<u32>>,
    /// Whether all the moves apply everywhere, with the same chances.
    is_uniform: bool,
    shares: Vec<Share>,
    applying: Vec<(usize, Option<Move>)>,
    /// The probability of each move that applies, as an id in the pool.
    chances: Vec<u32>,
}

impl Definition {
    /// The first and last values of a coordinate, after the `earlier` ones. An open side is at
    /// the end of `i128`.
    pub(crate) fn range(&self, axis: usize, earlier: &[i64]) -> Result<[i128; 2]> {
        // The lower end is found as the upper end of the negated coordinate.
        let last = |bound: &Bound<Term>, sign: i64| -> Result<i128> {
            let (Bound::Included(end) | Bound::Excluded(end)) = bound else { return Ok(i128::MAX) };
            let strict = matches!(bound, Bound::Excluded(_));
            if let Some(word) = end.word(earlier) {
                return Ok(i128::from(word) * i128::from(sign) - i128::from(strict));
            }
            let end = end.value(earlier)? * Scalar::from(sign);
            let last = if strict { -(-end).floor()? - Scalar::one() } else { end.floor()? };
            Ok(last
                .to_i64()
                .map_or(if last.sign()?.is_gt() { i128::MAX - 1 } else { -i128::MAX }, i128::from))
        };
        let coordinate = &self.coordinates[axis];
        let ends = last(&coordinate.low, -1).and_then(|low| Ok([-low, last(&coordinate.high, 1)?]));
        ends.map_err(|error| error.in_rule(Rule::Range(axis)))
    }

    pub(crate) fn place(&self, state: &[i64]) -> Result<Place> {
        let located = |error: Error| error.in_state(&self.describe(state));
        for (line, (_, condition)) in self.boundaries.iter().enumerate() {
            let Some(condition) = condition else { continue };
            if condition
                .holds(state)
                .map_err(|error| located(error).in_rule(Rule::Boundary(line)))?
            {
                return Ok(Place::Boundary(line));
            }
        }
        for (axis, &coordinate) in state.iter().enumerate() {
            let [first, last] = self.range(axis, &state[..axis]).map_err(located)?;
            if !(first..=last).contains(&coordinate.into()) {
                return Ok(self.outside());
            }
        }
        Ok(Place::Inside)
    }

    /// The value of a payoff or a reward in `state`.
    pub(crate) fn payoff(&self, term: &Term, state: &[i64]) -> Result<Scalar> {
        let finite = |value: Scalar| {
            if value.is_infinite() {
                Err(Error::invalid("a payoff or reward must be finite"))
            } else {
                Ok(value)
            }
        };
        term.value(state).and_then(finite).map_err(|error| error.in_state(&self.describe(state)))
    }

    /// The place of a state outside the ranges where no condition holds.
    pub(crate) fn outside(&self) -> Place {
        self.boundaries
            .iter()
            .position(|(_, condition)| condition.is_none())
            .map_or(Place::Unclaimed, Place::Boundary)
    }
}

impl<'a> Stepper<'a> {
    pub fn new(definition: &'a Definition) -> Self {
        let mut pool = Pool::default();
        let fixed = |moves: &Moves| match moves {
            Moves::One(Move { chance: Chance::Probability(p), .. }) => {
                Some(Share::Probability(pool.id(p.as_constant()?)))
            }
            Moves::One(Move { chance: Chance::Weight(w), .. }) => {
                Some(Share::Weight(pool.id(w.as_constant()?)))
            }
            Moves::One(Move { chance: Chance::Rest, .. }) => Some(Share::Rest),
            Moves::Listed(_) => None,
        };
        let fixed: Vec<Option<Share>> = definition.moves.iter().map(fixed).collect();
        let always_applies =
            |moves: &Moves| matches!(moves, Moves::One(Move { condition: None, .. }));
        Self {
            is_uniform: fixed.iter().all(Option::is_some)
                && definition.moves.iter().all(always_applies),
            chances: Vec::new(),
            definition,
            pool,
            positives: Vec::new(),
            fixed,
            checked: FxHashMap::default(),
            shares: Vec::new(),
            applying: Vec::new(),
        }
    }

    /// The probability of each move, if no chance depends on the state and all the moves apply.
    pub fn fixed_probabilities(&mut self) -> Option<Result<Vec<Scalar>>> {
        self.shares = self.fixed.iter().copied().collect::<Option<_>>()?;
        self.applying = (0..self.shares.len()).map(|rule| (rule, None)).collect();
        Some(
            self.probabilities(None)
                .map(|ids| ids.iter().map(|&id| self.pool[id].clone()).collect()),
        )
    }

    /// Finds the moves that apply in `state`, and checks their chances.
    pub fn enter(&mut self, state: &[i64]) -> Result<()> {
        if self.is_uniform && !self.chances.is_empty() {
            return Ok(());
        }
        let definition = self.definition;
        let located = |error: Error| error.in_state(&definition.describe(state));
        self.shares.clear();
        self.applying.clear();
        for (rule, moves) in definition.moves.iter().enumerate() {
            self.consider(rule, moves, state)
                .map_err(|error| located(error).in_rule(Rule::Move(rule)))?;
        }
        if let Some(known) = self.checked.get(&self.shares) {
            self.chances.clone_from(known);
        } else {
            self.chances = self.probabilities(Some(state)).map_err(located)?;
            self.checked.insert(self.shares.clone(), self.chances.clone());
        }
        Ok(())
    }

    /// For each move that applies in the state last entered, the id of its probability.
    pub fn chances(&self) -> &[u32] {
        &self.chances
    }

    /// Adds to `target` where the move in this `place` among them leads, and gives its rule.
    pub fn target(&self, place: usize, state: &[i64], target: &mut Vec<i64>) -> Result<usize> {
        let (rule, listed) = &self.applying[place];
        let ((Some(one), _) | (_, Moves::One(one))) = (listed, &self.definition.moves[*rule])
        else {
            unreachable!("a listed move is kept")
        };
        push_target(one, state, target).map(|()| *rule).map_err(|error| {
            error.in_state(&self.definition.describe(state)).in_rule(Rule::Move(*rule))
        })
    }

    fn consider(&mut self, rule: usize, moves: &Moves, state: &[i64]) -> Result<()> {
        match moves {
            Moves::One(one) if self.add_share(rule, one, state)? => {
                self.applying.push((rule, None))
            }
            Moves::One(_) => {}
            Moves::Listed(list) => {
                for one in list(state)? {
                    if self.add_share(rule, &one, state)? {
                        self.applying.push((rule, Some(one)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the move applies.
    fn add_share(&mut self, rule: usize, one: &Move, state: &[i64]) -> Result<bool> {
        if !one.condition.as_ref().map_or(Ok(true), |condition| condition.holds(state))? {
            return Ok(false);
        }
        self.shares.push(match (self.fixed[rule], &one.chance) {
            (Some(share), _) => share,
            (_, Chance::Probability(term)) => Share::Probability(self.pool.id(&term.value(state)?)),
            (_, Chance::Weight(term)) => Share::Weight(self.pool.id(&term.value(state)?)),
            (_, Chance::Rest) => Share::Rest,
        });
        Ok(true)
    }

    /// Checks the shares at hand, and turns them into probabilities.
    fn probabilities(&mut self, state: Option<&[i64]>) -> Result<Vec<u32>> {
        let rule = |place: usize| Rule::Move(self.applying[place].0);
        let Some(first) = self.shares.first() else {
            return Err(Error::invalid("no move applies")
                .advising("add a move for this state, such as `stay`, or put it on a boundary"));
        };
        let weighted = matches!(first, Share::Weight(_));
        let (mut sum, mut rest) = (Scalar::zero(), None);
        for (place, share) in self.shares.iter().enumerate() {
            if matches!(share, Share::Weight(_)) != weighted {
                let error = Error::invalid("some moves have probabilities and others have weights");
                return Err(error
                    .advising("give every move a `with`, or none")
                    .in_rule(rule(place)));
            }
            match share {
                Share::Probability(id) | Share::Weight(id) => {
                    let name = || {
                        let mut target = Vec::new();
                        let found =
                            state.and_then(|state| self.target(place, state, &mut target).ok());
                        found.map_or("a move".to_owned(), |_| {
                            format!("the move to {}", self.definition.describe(&target))
                        })
                    };
                    check_chance(
                        &self.pool[*id],
                        if weighted { "weight" } else { "probability" },
                        name,
                    )
                    .map_err(|error| error.in_rule(rule(place)))?;
                    sum = sum + &self.pool[*id];
                }
                Share::Rest if rest.replace(place).is_some() => {
                    return Err(Error::invalid("two moves take the `rest`")
                        .advising("only one may, in each state")
                        .in_rule(rule(place)));
                }
                Share::Rest => {}
            }
        }
        let left = Scalar::one() - &sum;
        if weighted && sum.is_zero() {
            return Err(Error::invalid("every move has weight 0").in_rule(rule(0)));
        } else if let Some(place) = rest.filter(|_| left.sign().is_ok_and(|sign| sign.is_lt())) {
            return Err(Error::invalid(format!(
                "the other probabilities sum to {sum}, which leaves no `rest`"
            ))
            .in_rule(rule(place)));
        } else if !weighted && rest.is_none() && !sum.equals(&Scalar::one())? {
            return Err(wrong_sum(&sum).in_rule(rule(0)));
        }
        let mut ids = Vec::new();
        for share in &self.shares {
            let (chance, probability) = match *share {
                Share::Probability(id) => (self.pool[id].clone(), self.pool[id].clone()),
                Share::Weight(id) => (self.pool[id].clone(), &self.pool[id] / &sum),
                Share::Rest => (left.clone(), left.clone()),
            };
            if !chance.symbols().is_empty()
                && self.positives.len() < 32
                && !self.positives.contains(&chance)
            {
                self.positives.extend([chance, Scalar::one() - &probability]);
            }
            ids.push(self.pool.id(&probability));
        }
        Ok(ids)
    }
}

fn check_chance(chance: &Scalar, what: &str, name: impl Fn() -> String) -> Result<()> {
    chance.check_exact()?;
    if chance.is_infinite() || chance.sign().is_ok_and(|sign| sign.is_lt()) {
        return Err(Error::invalid(format!("{} has the {what} {chance}", name()))
            .advising(format!("a {what} must be finite, and not negative")));
    }
    Ok(())
}

fn wrong_sum(sum: &Scalar) -> Error {
    let is_near =
        sum.as_rational().is_some_and(|sum| (sum - Rational::one()).abs() <= Rational::new(1, 50));
    Error::invalid(format!("the probabilities sum to {sum}, not 1")).advising(match is_near {
        true => "decimals are exact, and nothing is rescaled: write fractions such as 1/3, or use `weight` in place of `with`",
        false => "mend them, give one move `with rest`, or use `weight` in place of `with`",
    })
}

fn push_target(one: &Move, state: &[i64], targets: &mut Vec<i64>) -> Result<()> {
    one.check_dimension(state.len())?;
    for (term, &from) in one.target.iter().zip(state) {
        let from = if one.is_step { from } else { 0 };
        targets.push(match term.word(state).and_then(|word| word.checked_add(from)) {
            Some(target) => target,
            None => coordinate(&(term.value(state)? + Scalar::from(from)))?,
        });
    }
    Ok(())
}

/// A value as a coordinate.
pub(crate) fn coordinate(value: &Scalar) -> Result<i64> {
    value.to_i64().ok_or_else(|| match value.as_rational().is_some_and(Rational::is_integer) {
        true => Error::limit(format!("the coordinate {value} passes the limit of 2^63 in size")),
        false => Error::invalid(format!("a coordinate must be an integer, and {value} is not"))
            .advising("round it with `floor` or `ceil`"),
    })
}
