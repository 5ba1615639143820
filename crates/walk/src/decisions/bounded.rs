//! The best total in so many steps, by backward induction (Bellman, 1957), in exact arithmetic.
//!
//! Plain induction costs the steps times the moves. Here a state is looked at again only if one that it leads
//! to has changed, and only while a start can still reach it in time. States that are alike are merged first.
//! A value is an integer over a power of the chances' one denominator, so no gcd is taken.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use walkform_core::{Domain, Rational, Ring, Scalar, over_one_denominator};
use walkform_recurrence::{Entry, Matrix, Monitor, alike};

use super::game::Game;
use crate::error::{Error, Result};

/// Merging is tried if the states times the steps pass this.
const QUICK_WORK: u64 = 1 << 22;

/// The most operations on words, roughly: a few minutes.
const MAX_WORK: u64 = 200_000_000_000;

/// The most powers of the denominator that are kept.
const MAX_POWERS: usize = 4096;

/// `numerator / base^exponent`, where the exponent is as low as it can be.
#[derive(Default, PartialEq)]
struct Value {
    numerator: BigInt,
    exponent: u32,
}

impl Value {
    /// The same, with every factor of the `base` taken out that can be.
    fn lowered(mut self, base: &BigInt) -> Self {
        if self.numerator.is_zero() || base.is_one() {
            self.exponent = 0;
        }
        while self.exponent > 0
            && let Some(numerator) = self.numerator.divided_by(base)
        {
            self = Self { numerator, exponent: self.exponent - 1 };
        }
        self
    }
}

struct Induction<'a> {
    game: &'a Game,
    /// The state that stands for each.
    proxies: Vec<u32>,
    base: BigInt,
    powers: FxHashMap<u32, BigInt>,
    /// The chances times the base.
    weights: Vec<BigInt>,
    rewards: Vec<BigInt>,
    values: Vec<Rc<Value>>,
    work: u64,
}

/// From each of the first so many `starts`, where each state is worth its `last` payoff when the steps end.
pub(super) fn values(
    game: &Game,
    last: &[Scalar],
    steps: u64,
    starts: usize,
    monitor: &Monitor,
) -> Result<Vec<Scalar>> {
    let needs_numbers = || {
        Error::invalid("the best decisions within a number of steps need fractions for all chances and rewards")
            .advising("give the symbols values")
    };
    let (weights, base) =
        over_one_denominator(game.moves.pool().values()).ok_or_else(needs_numbers)?;
    let (mut rewards, unit) =
        over_one_denominator(&[&game.rewards[..], last].concat()).ok_or_else(needs_numbers)?;
    let last_values = rewards.split_off(game.rewards.len()).into_iter();
    let values = last_values.map(|numerator| Rc::new(Value { numerator, exponent: 0 })).collect();

    let is_long = steps.saturating_mul(game.states().len() as u64) > QUICK_WORK;
    let proxies = is_long.then(|| merged(game, last)).flatten();
    let proxies = proxies.unwrap_or_else(|| game.states().map(|own| own as u32).collect());
    let mut induction = Induction {
        game,
        proxies,
        base,
        powers: FxHashMap::default(),
        weights,
        rewards,
        values,
        work: 0,
    };
    induction.run(steps, starts, monitor)?;

    let fraction = |state: usize| {
        let value = induction.values[induction.proxies[state] as usize].clone();
        Rational::new(value.numerator.clone(), induction.scaled(&unit, value.exponent)).into()
    };
    Ok((0..starts).map(fraction).collect())
}

/// For each state, the first whose choices earn and lead alike, unless few are merged.
///
/// States and choices are the rows of one matrix. A last row, which is like no other, is the column of the
/// rewards and the payoffs.
fn merged(game: &Game, last: &[Scalar]) -> Option<Vec<u32>> {
    let (states, earned) = (game.states().len(), game.states().len() + game.rewards.len());
    let (mut matrix, mut row) = (Matrix::over(game.moves.pool().clone()), Vec::new());
    // No chance is negative, so these tell the kinds of rows apart.
    let [choosing, unique] = [-1, -2].map(|own| matrix.id(&own.into()));
    let earning = |matrix: &mut Matrix, value: &Scalar| {
        (!value.is_zero()).then(|| Entry::new(earned, matrix.id(value)))
    };
    for state in game.states() {
        row.extend(game.choices(state).map(|choice| Entry::new(states + choice, choosing)));
        row.extend(earning(&mut matrix, &last[state]));
        matrix.push_row(&mut row);
    }
    for (choice, reward) in game.rewards.iter().enumerate() {
        row.extend(game.moves.entries(choice));
        row.extend(earning(&mut matrix, reward));
        matrix.push_row(&mut row);
    }
    matrix.push_row(&mut vec![Entry::new(earned, unique), Entry::new(0, unique)]);
    let mut proxies = alike(&matrix)?;
    proxies.truncate(states);
    Some(proxies)
}

impl Induction<'_> {
    fn run(&mut self, steps: u64, starts: usize, monitor: &Monitor) -> Result<()> {
        let (distances, sources) = self.survey(starts);
        let mut active =
            Vec::from_iter(self.game.states().filter(|&own| distances[own] < u64::MAX));
        let mut is_listed = vec![false; distances.len()];
        for left in (0..steps).rev() {
            monitor.report("stepping", (steps - left) as usize, Some(steps as usize))?;
            if self.work > MAX_WORK {
                return Err(Error::limit(format!(
                    "deciding for {steps} steps passes the limit on work"
                )));
            }
            let mut changes = Vec::new();
            for state in active.drain(..).filter(|&own| distances[own] <= left) {
                is_listed[state] = false;
                let best = self.best(state);
                changes.extend((best != self.values[state]).then_some((state, best)));
            }
            for (state, best) in changes {
                self.values[state] = best;
                let new = sources[state]
                    .iter()
                    .filter(|&&own| !std::mem::replace(&mut is_listed[own as usize], true));
                active.extend(new.map(|&own| own as usize));
            }
            if active.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// For each proxy, the fewest steps to it from a start, and the proxies that may lead to it.
    fn survey(&self, starts: usize) -> (Vec<u64>, Vec<Vec<u32>>) {
        let size = self.proxies.len();
        let (mut distances, mut sources) = (vec![u64::MAX; size], vec![Vec::new(); size]);
        let mut queue =
            VecDeque::from_iter(self.proxies[..starts].iter().map(|&own| (own as usize, 0)));
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state] == u64::MAX {
                distances[state] = distance;
                for target in self.game.choices(state).flat_map(|own| self.game.targets(own)) {
                    let target = self.proxies[target] as usize;
                    sources[target].push(state as u32);
                    queue.push_back((target, distance + 1));
                }
            }
        }
        (distances, sources)
    }

    /// It is 0 where the walk has stopped.
    fn best(&mut self, state: usize) -> Rc<Value> {
        let mut best: Option<Rc<Value>> = None;
        for choice in self.game.choices(state) {
            let worth = self.worth(choice);
            self.work += 30 + worth.numerator.bits() / 8;
            if best.as_ref().is_none_or(|rival| self.compare(&worth, rival).is_gt()) {
                best = Some(worth);
            }
        }
        best.unwrap_or_default()
    }

    fn worth(&mut self, choice: usize) -> Rc<Value> {
        let (entries, reward) = (self.game.moves.entries(choice), self.rewards[choice].clone());
        let after =
            |own: &Self, entry: &Entry| own.values[own.proxies[entry.column()] as usize].clone();
        if let ([only], true) = (entries, reward.is_zero()) {
            return after(self, only);
        }
        let highest = entries.iter().map(|entry| after(self, entry).exponent).max().unwrap_or(0);
        let mut value =
            Value { numerator: self.scaled(&reward, highest + 1), exponent: highest + 1 };
        for entry in entries {
            let next = after(self, entry);
            value.numerator +=
                self.scaled(&next.numerator, highest - next.exponent) * &self.weights[entry.id];
        }
        Rc::new(value.lowered(&self.base))
    }

    fn compare(&mut self, a: &Value, b: &Value) -> Ordering {
        match a.exponent.cmp(&b.exponent) {
            Ordering::Equal => a.numerator.cmp(&b.numerator),
            Ordering::Less => self.scaled(&a.numerator, b.exponent - a.exponent).cmp(&b.numerator),
            Ordering::Greater => self.compare(b, a).reverse(),
        }
    }

    /// An `integer` times a power of the base.
    fn scaled(&mut self, integer: &BigInt, exponent: u32) -> BigInt {
        if integer.is_zero() || exponent == 0 {
            return integer.clone();
        } else if self.powers.len() == MAX_POWERS {
            self.powers.clear();
        }
        integer.times(self.powers.entry(exponent).or_insert_with(|| self.base.pow(exponent)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A choice is its reward, and its targets with their weights.
    type Choice = (i64, Vec<(usize, i64)>);

    /// Several copies of the same states, whose moves lead from each copy to the next.
    fn game(states: &[Vec<Choice>], copies: usize) -> Game {
        let (mut firsts, mut rows, mut rewards) = (vec![0], Vec::new(), Vec::new());
        for (copy, choices) in
            (1..=copies).flat_map(|copy| states.iter().map(move |own| (copy, own)))
        {
            for (reward, moves) in choices {
                let total: i64 = moves.iter().map(|own| own.1).sum();
                let entry = |&(to, weight): &(usize, i64)| {
                    (
                        copy % copies * states.len() + to % states.len(),
                        Scalar::from(Rational::new(weight, total)),
                    )
                };
                rows.push(Vec::from_iter(moves.iter().map(entry)));
                rewards.push(Rational::new(*reward, 2).into());
            }
            firsts.push(rows.len());
        }
        Game::new(firsts, Matrix::from_rows(rows), rewards, Default::default())
    }

    fn plainly(game: &Game, last: &[Scalar], steps: u64) -> Vec<Scalar> {
        (0..steps).fold(last.to_vec(), |values, _| {
            let worth = |choice: usize| {
                game.moves
                    .row(choice)
                    .fold(game.rewards[choice].clone(), |sum, (to, p)| sum + p * &values[to])
            };
            let best = |state| game.choices(state).map(worth).max_by(|a, b| a.compare(b).unwrap());
            game.states().map(|state| best(state).unwrap_or_else(Scalar::zero)).collect()
        })
    }

    fn states() -> impl Strategy<Value = Vec<Vec<Choice>>> {
        let reward = prop_oneof![Just(0i64), -2..3i64];
        let choice = (reward, prop::collection::vec((0..6usize, 1..4i64), 1..3));
        prop::collection::vec(prop::collection::vec(choice, 0..3), 1..7)
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn it_agrees_with_plain_induction(states in states(), last in [-2..2i64, 0..2i64], steps in 0..9u64) {
            let game = game(&states, 3);
            let last = Vec::from_iter(game.states().map(|own| Scalar::from(last[own % states.len() % 2])));
            let expected = plainly(&game, &last, steps);
            prop_assert_eq!(&values(&game, &last, steps, 2, &Monitor::default()).unwrap(), &expected[..2]);
            let proxies = merged(&game, &last).expect("the copies are alike");
            prop_assert!(game.states().all(|own| expected[own] == expected[proxies[own] as usize]));
        }
    }
}
