//! The long-run share of time in each state.
//!
//! Within a closed class, it is proportional to the time spent there between two visits to one fixed
//! state (Norris, 1997, theorem 1.7.5). That is one solve with the transpose of `I - Q`, as for `visits`,
//! and holds for any period. Each class is then weighted by the chance of entering it.

use num_traits::{One, Zero};
use walkform_core::{Rational, Scalar, over_one_denominator};
use walkform_recurrence::{Entry, Matrix};

use super::conditioned::ConditionedChain;
use crate::error::{Error, Result};
use crate::table::Table;

/// An error names so many classes, and so many states of each.
const SHOWN: usize = 4;

/// A likely state is sought by so many steps, in a class that has 1 in so many of all the states.
const STEPS_TO_GUESS: usize = 40;
const FEW_CLASSES: usize = 100;

/// The `weights` over their sum.
fn normalised(weights: Vec<Scalar>) -> Vec<Scalar> {
    if let Some((numerators, _)) = over_one_denominator(&weights) {
        let shares = Rational::all_over(&numerators, &numerators.iter().sum());
        return shares.into_iter().map(Scalar::from).collect();
    }
    let sum = Scalar::sum_of(&weights);
    weights.into_iter().map(|weight| weight / &sum).collect()
}

fn abridged(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = (items.len() > SHOWN).then(|| "…".to_owned());
    Vec::from_iter(items.take(SHOWN).chain(rest)).join(", ")
}

impl ConditionedChain<'_> {
    /// From its only start.
    pub(super) fn stationary(&self) -> Result<Table<Scalar>> {
        let is_reached = self.chain.reachable(self.starts);
        let classes = self.closed_classes(|state| is_reached[state]);
        if classes.len() == 1 {
            return self.shares(classes, vec![Scalar::one()]);
        }
        let (arrivals, given) = (self.arrivals(self.given)?, self.chance_of_given()?);
        let chance = |class: &Vec<usize>| {
            let ways = class.iter().filter_map(|state| arrivals.get(state)).cloned();
            Scalar::sum_of(&Vec::from_iter(ways)) / &given
        };
        let chances = classes.iter().map(chance).collect();
        self.shares(classes, chances)
    }

    /// The one that every start has.
    pub fn only_stationary(&self) -> Result<Table<Scalar>> {
        let classes = self.closed_classes(|_| true);
        if classes.len() == 1 {
            return self.shares(classes, vec![Scalar::one()]);
        }
        let state =
            |&own: &usize| self.rules.definition.space.whole(self.chain.state(own)).to_string();
        let named = classes.iter().map(|class| format!("[{}]", abridged(class.iter().map(state))));
        let message = match classes.len() {
            0 => "the walk has no closed class that ends as given".to_owned(),
            count => format!(
                "the long run depends on the start, since the walk has {count} closed classes: {}",
                abridged(named)
            ),
        };
        Err(Error::invalid(message).advising("choose a start, as in `.at(…).stationary`"))
    }

    /// Those that end as given, each in order. A state where the walk has stopped is one by itself.
    pub(super) fn closed_classes(&self, counts: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let chain = self.chain;
        let all = chain.traps.iter().cloned().chain(chain.stopped.clone().map(|state| vec![state]));
        let mut classes =
            Vec::from_iter(all.filter(|own| counts(own[0]) && chain.ends_in(own[0], self.given)));
        classes.iter_mut().for_each(|class| class.sort_unstable());
        classes.sort_unstable();
        classes
    }

    fn shares(&self, classes: Vec<Vec<usize>>, chances: Vec<Scalar>) -> Result<Table<Scalar>> {
        let mut shares = Vec::new();
        for (class, chance) in classes.iter().zip(chances) {
            let within = if class.len() == 1 { vec![Scalar::one()] } else { self.within(class)? };
            let weighted =
                |own: Scalar| if chance.to_i64() == Some(1) { own } else { own * &chance };
            shares.extend(within.into_iter().map(|own| self.qualified(weighted(own))));
        }
        Ok(self.table_of_chances(&classes.concat(), shares))
    }

    /// The least that makes the moves from `state` whole. Their rows become columns, and the solver clears
    /// denominators only by rows. Rounded moves share one denominator, and uneven scales would spoil floating point.
    fn scale(&self, state: usize) -> Scalar {
        if self.rules.definition.rounding.is_some() {
            return Scalar::one();
        }
        let fractions = self.chain.moves.row(state).filter_map(|(_, p)| p.as_rational());
        let with = |all: Rational, own: &Rational| match own * &all {
            cleared if cleared.is_integer() => all,
            left => all * Rational::new(left.denominator(), 1),
        };
        fractions.fold(Rational::one(), with).into()
    }

    /// The place in a closed `class` of a state that is often visited, by a few steps in doubles. Returns to
    /// a rare one take too long for floating point.
    fn likely_place(&self, class: &[usize]) -> usize {
        let moves = &self.chain.moves;
        let weights = Vec::from_iter(
            moves.pool().values().iter().map(|own| own.as_rational().map_or(0.0, Rational::to_f64)),
        );
        let mut shares = vec![1.0; class[class.len() - 1] + 1];
        for _ in 0..STEPS_TO_GUESS {
            let mut next = shares.clone();
            for &state in class {
                let total: f64 = moves.entries(state).iter().map(|own| weights[own.id]).sum();
                for entry in moves.entries(state) {
                    next[entry.column()] += shares[state] * weights[entry.id] / total;
                }
            }
            shares = next;
        }
        (0..class.len())
            .max_by(|&a, &b| shares[class[a]].total_cmp(&shares[class[b]]))
            .expect("it has a state")
    }

    /// The place in a closed `class` of the state whose returns are counted.
    pub(super) fn fixed_place(&self, class: &[usize]) -> usize {
        let is_large = self.digits.is_some() && class.len() * FEW_CLASSES > self.chain.size();
        if is_large { self.likely_place(class) } else { class.len() - 1 }
    }

    /// The stationary law of a closed `class`, which is in order.
    fn within(&self, class: &[usize]) -> Result<Vec<Scalar>> {
        let fixed = self.fixed_place(class);
        let mut reordered = class.to_vec();
        reordered[fixed..].rotate_left(1);
        let mut shares = self.between_returns(&reordered)?;
        shares[fixed..].rotate_right(1);
        Ok(shares)
    }

    /// The same, where the last state is the fixed one and the others are in order.
    fn between_returns(&self, class: &[usize]) -> Result<Vec<Scalar>> {
        let (chain, size) = (self.chain, class.len() - 1);
        let place = |state: usize| class[..size].binary_search(&state).unwrap_or(size);
        let scales = Vec::from_iter(class.iter().map(|&state| self.scale(state)));

        let mut matrix = Matrix::default();
        let mut row = Vec::new();
        for (own, (&state, scale)) in class[..size].iter().zip(&scales).enumerate() {
            for (target, p) in chain.moves.row(state).filter(|(target, _)| *target != class[size]) {
                row.push(Entry::new(place(target), matrix.id(&-(p * scale))));
            }
            row.push(Entry::new(own, matrix.id(&(chain.total(state) * scale))));
            matrix.push_row(&mut row);
        }
        matrix.set_positions(chain.states.positions(class[..size].iter().copied()));

        let mut entering = vec![Scalar::zero(); size + 1];
        for (target, p) in chain.moves.row(class[size]) {
            entering[place(target)] = p * &scales[size];
        }
        let all = Vec::from_iter(0..size);
        let solver = self.systems.solver_of(matrix.transposed());
        let times = solver.solve(&entering[..size], self.request(&all, 1))?.at(&all)?.concat();
        let times = times.into_iter().chain([Scalar::one()]);
        Ok(normalised(times.zip(scales).map(|(time, scale)| time * scale).collect()))
    }
}
