//! The search for the states that a walk can reach.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use num_traits::Zero;
use rustc_hash::FxBuildHasher;
use walkform_core::Scalar;
use walkform_recurrence::Matrix;

use crate::error::Result;
use crate::stepper::{Place, Stepper};
use crate::{Definition, Error, Options, Rule};

/// The moves in all may be this many times the limit on states.
const MOVES_PER_STATE: usize = 32;

/// States in the order found.
pub(super) struct Explored {
    pub dimension: usize,
    /// The coordinates, end to end.
    pub states: Vec<i64>,
    pub places: Vec<Place>,
    /// The probability of each move. A state that is beyond the horizon has none.
    pub moves: Matrix,
    pub positives: Vec<Scalar>,
}

/// Where a search begins.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// Every state in the ranges.
    Everywhere,
    /// One state. The search ends after the given number of steps, if any.
    State(&'a [i64], Option<u64>),
}

struct Search<'a> {
    definition: &'a Definition,
    max_states: usize,
    index: HashTable<u32>,
    states: Vec<i64>,
    places: Vec<Place>,
    inside: usize,
}

impl Search<'_> {
    fn number(&mut self, state: &[i64]) -> Result<u32> {
        let at = |number: &u32| &self.states[*number as usize * state.len()..][..state.len()];
        let hash = FxBuildHasher.hash_one(state);
        if let Some(&number) =
            self.index.find(hash, |number| at(number).iter().zip(state).all(|(a, b)| a == b))
        {
            return Ok(number);
        }
        let (number, place) = (self.places.len() as u32, self.definition.place(state)?);
        self.inside += usize::from(place == Place::Inside);
        if self.inside > self.max_states {
            return Err(self.too_many());
        }
        self.index.insert_unique(hash, number, |number| FxBuildHasher.hash_one(at(number)));
        self.states.extend(state);
        self.places.push(place);
        Ok(number)
    }

    fn too_many(&self) -> Error {
        Error::limit(format!("the walk has more states than the limit of {}", self.max_states)).advising(match self.definition.is_bounded() {
            true => "make the walk smaller, or raise the limit with --max-states",
            false => "bound the walk: close its ranges, as in `states -20 < x < 20`, and add `boundary Far: otherwise`; or raise --max-states",
        })
    }

    /// Numbers the states in the ranges that begin with `prefix`. `budget` bounds the work.
    fn enumerate(&mut self, prefix: &mut Vec<i64>, budget: &mut i128) -> Result<()> {
        if prefix.len() == self.definition.dimension() {
            return self.number(prefix).map(drop);
        }
        let [first, last] = self.definition.range(prefix.len(), prefix)?;
        *budget -= last.saturating_sub(first).saturating_add(1).clamp(0, 1 << 64);
        if *budget < 0 {
            return Err(self.too_many());
        }
        for coordinate in first..=last {
            prefix.push(
                coordinate
                    .try_into()
                    .map_err(|_| Error::limit("a coordinate passes the limit of 2^63 in size"))?,
            );
            self.enumerate(prefix, budget)?;
            prefix.pop();
        }
        Ok(())
    }
}

/// A breadth-first search, which checks the rules in every state that it reaches.
pub(super) fn explore(
    definition: &Definition,
    options: &Options,
    origin: Origin,
) -> Result<Explored> {
    let dimension = definition.dimension();
    let max_states = options.max_states.min(u32::MAX as usize / (MOVES_PER_STATE + 1));
    let mut search = Search {
        definition,
        max_states,
        index: HashTable::new(),
        states: Vec::new(),
        places: Vec::new(),
        inside: 0,
    };
    let mut steps_left = match origin {
        Origin::Everywhere => search
            .enumerate(&mut Vec::new(), &mut (4 * max_states as i128 + 1000))
            .map(|()| None)?,
        Origin::State(start, horizon) => search.number(start).map(|_| horizon)?,
    }
    .unwrap_or(u64::MAX);
    let (mut stepper, mut target) = (Stepper::new(definition), Vec::new());
    // Merged moves add to the pool of the matrix, so the stepper's ids need translating.
    let mut ids = Vec::new();
    let (mut moves, mut row, mut state) = (Matrix::default(), Vec::new(), Vec::new());
    let (mut level_end, mut count) = (search.places.len(), 0);
    while moves.size() < search.places.len() {
        let from = moves.size();
        if from == level_end {
            (level_end, steps_left) = (search.places.len(), steps_left.saturating_sub(1));
        }
        if from % 1024 == 0 {
            options.monitor.report("exploring", from, None)?;
        }
        if search.places[from] == Place::Inside && steps_left > 0 {
            state.clear();
            state.extend(&search.states[from * dimension..][..dimension]);
            stepper.enter(&state)?;
            for value in &stepper.pool.values()[ids.len()..] {
                ids.push(moves.id(value));
            }
            for (place, &id) in
                stepper.chances().iter().enumerate().filter(|(_, id)| !stepper.pool[**id].is_zero())
            {
                target.clear();
                let rule = stepper.target(place, &state, &mut target)?;
                let to = search.number(&target)?;
                if search.places[to as usize] == Place::Unclaimed {
                    return Err(unclaimed(definition, &state, &target).in_rule(Rule::Move(rule)));
                }
                row.push((to, ids[id as usize]));
            }
            count += row.len();
            if count > MOVES_PER_STATE * max_states.max(1 << 20) {
                return Err(Error::limit(format!(
                    "the walk has more moves than the limit of {MOVES_PER_STATE} times --max-states"
                )));
            }
        }
        moves.push_row(&mut row);
    }
    Ok(Explored {
        dimension,
        states: search.states,
        places: search.places,
        moves,
        positives: stepper.positives,
    })
}

pub(crate) fn unclaimed<T: std::fmt::Display>(
    definition: &Definition,
    from: &[T],
    to: &[T],
) -> Error {
    let (from, to) = (definition.describe(from), definition.describe(to));
    Error::invalid(format!("the move from {from} reaches {to}, which is outside the ranges and on no boundary"))
        .advising("widen a boundary, as with `>=` for `==`; add `boundary NAME: otherwise`; or restrict the move with `if`")
}
