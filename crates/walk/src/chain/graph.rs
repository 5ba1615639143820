//! The states and moves of a chain, in the canonical form of Kemeny and Snell (1960, §3.1).
//!
//! The states are numbered in three blocks, each in coordinate order: the transient ones, those in
//! traps, and those where the walk has stopped. If `Q` is the moves within the first block, `I - Q`
//! is never singular. Numbering them costs one sort.
//!
//! In continuous time, `Q` holds rates and `I` stands for each state's total rate. Then `I - Q` is minus
//! the generator, and every formula of the engine stands, with time in place of steps (Norris, 1997, §3.3).

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use num_traits::One;
use walkform_core::{Conditions, Scalar};
use walkform_recurrence::{Entry, Matrix};

use super::explore::{Explored, Origin, explore};
use super::states::States;
use super::traps::traps;
use crate::error::Result;
use crate::model::{Clock, Outcomes, Place, Rules};
use crate::options::Options;

const ROWS_AT_ONCE: usize = 256;

pub(crate) struct Chain {
    pub states: States,
    pub transient: Range<usize>,
    pub trapped: Range<usize>,
    pub stopped: Range<usize>,
    /// The outcome of each state after the transient ones. Beyond the horizon there is none.
    outcomes: Vec<Option<usize>>,
    pub traps: Vec<Vec<usize>>,
    /// The probability of each move, or in continuous time its rate.
    pub moves: Matrix,
    pub clock: Clock,
    /// The symbolic values that are taken to be positive.
    pub positives: Vec<Scalar>,
    /// Where it has just these moves.
    pub conditions: Conditions,
    backwards: OnceLock<Matrix>,
    reaching: Mutex<Vec<(Outcomes, Arc<Vec<bool>>)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Block {
    Transient,
    Trapped,
    Stopped,
}

/// A state of the search. The first word of its key is copied here, since most comparisons end there.
#[derive(Clone, Copy)]
struct Ranked {
    block: Block,
    first: u64,
    found_as: u32,
}

/// The states, by block and then by their coordinates.
fn canonical_order(found: &Explored, traps: &[Vec<usize>]) -> Vec<Ranked> {
    let rank = |state: usize| Ranked {
        block: if found.moves.entries(state).is_empty() {
            Block::Stopped
        } else {
            Block::Transient
        },
        first: found.states.key(state)[0],
        found_as: state as u32,
    };
    let mut order = Vec::from_iter((0..found.places.len()).map(rank));
    for &state in traps.iter().flatten() {
        order[state].block = Block::Trapped;
    }

    let key = |state: &Ranked| (state.block, state.first);
    order.sort_unstable_by_key(key);
    for alike in order.chunk_by_mut(|a, b| key(a) == key(b)) {
        alike.sort_by_key(|state| found.states.key(state.found_as as usize));
    }
    order
}

impl Chain {
    pub fn explore(rules: &Rules, options: &Options, origin: Origin) -> Result<Self> {
        let found = explore(&rules.definition, options, origin)?;
        let mut traps = traps(&found.moves);
        let order = canonical_order(&found, &traps);

        let mut numbers = vec![0; order.len()];
        for (state, number) in order.iter().zip(0u32..) {
            numbers[state.found_as as usize] = number;
        }
        let renumbered = |state: usize| numbers[state] as usize;
        traps.iter_mut().flatten().for_each(|state| *state = renumbered(*state));

        let states = found.states.reordered(order.iter().map(|state| state.found_as as usize));
        let mut moves = Matrix::over(found.moves.pool().clone());
        moves.reserve_like(&found.moves);
        let mut row = Vec::new();
        // The rows of a batch are read together, so that their waits for memory overlap.
        for batch in order.chunks(ROWS_AT_ONCE) {
            let found_as = batch.iter().map(|state| state.found_as as usize);
            let rows = Vec::from_iter(found_as.map(|state| found.moves.entries(state)));
            let entries = Vec::from_iter(rows.iter().copied().flatten().copied());
            let entries = Vec::from_iter(
                entries.into_iter().map(|entry| Entry::new(renumbered(entry.column()), entry.id)),
            );
            let mut entries = entries.into_iter();
            for own in rows {
                row.extend(entries.by_ref().take(own.len()));
                moves.push_row(&mut row);
            }
        }

        let start_of = |block: Block| order.partition_point(|state| state.block < block);
        let trapped = start_of(Block::Trapped)..start_of(Block::Stopped);
        let outcome = |state: &Ranked| match found.places[state.found_as as usize] {
            Place::Boundary(line) => Some(rules.outcome_of_line[line]),
            _ => (state.block == Block::Trapped).then(|| rules.never()),
        };
        Ok(Self {
            states,
            outcomes: order[trapped.start..].iter().map(outcome).collect(),
            transient: 0..trapped.start,
            stopped: trapped.end..order.len(),
            trapped,
            traps,
            moves,
            clock: rules.definition.clock,
            positives: found.positives,
            conditions: found.conditions,
            backwards: OnceLock::new(),
            reaching: Mutex::default(),
        })
    }

    pub fn size(&self) -> usize {
        self.stopped.end
    }

    /// Whether the search ended before any horizon.
    pub fn is_complete(&self) -> bool {
        self.outcomes.iter().all(Option::is_some)
    }

    /// See [`States::get`].
    pub fn state(&self, number: usize) -> &[i64] {
        self.states.get(number)
    }

    pub fn number(&self, state: &[i64]) -> Option<usize> {
        self.states.search(state, [&self.transient, &self.trapped, &self.stopped])
    }

    /// What the moves from a state sum to, unless the walk has stopped there.
    pub fn total(&self, state: usize) -> Scalar {
        match self.clock {
            Clock::Steps => Scalar::one(),
            Clock::Time => self.moves.row(state).map(|(_, rate)| rate.clone()).sum(),
        }
    }

    pub fn backwards(&self) -> &Matrix {
        self.backwards.get_or_init(|| self.moves.transposed())
    }

    pub fn outcome(&self, state: usize) -> Option<usize> {
        self.outcomes[state.checked_sub(self.trapped.start)?]
    }

    /// Whether the walk's fate is sealed in this state, as one of `outcomes`.
    pub fn ends_in(&self, state: usize, outcomes: &Outcomes) -> bool {
        self.outcome(state).is_some_and(|outcome| outcomes.has(outcome))
    }

    /// For each state, whether it can be reached from one of `starts`.
    pub fn reachable(&self, starts: &[usize]) -> Vec<bool> {
        let mut marked = vec![false; self.size()];
        self.moves.spread(starts.iter().copied(), &mut marked);
        marked
    }

    /// For each state, whether it can reach one of `targets`.
    pub fn leading_to(&self, targets: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let targets = Vec::from_iter(targets);
        let mut marked = vec![false; self.size()];
        if !targets.is_empty() {
            self.backwards().spread(targets, &mut marked);
        }
        marked
    }

    /// For each state, whether one of `outcomes` has a chance.
    pub fn reaching(&self, outcomes: &Outcomes) -> Arc<Vec<bool>> {
        let mut known = self.reaching.lock().expect("no holder of this lock panics");
        if let Some((_, marks)) = known.iter().find(|(own, _)| own == outcomes) {
            return marks.clone();
        }
        let sealed =
            (self.trapped.start..self.size()).filter(|&state| self.ends_in(state, outcomes));
        let marks = Arc::new(self.leading_to(sealed));
        known.push((outcomes.clone(), marks.clone()));
        marks
    }

    /// For each transient state, the mean of `value` over the next state, where it has one.
    pub fn after_one_step(&self, value: impl Fn(usize) -> Option<Scalar>) -> Vec<Scalar> {
        let mean = |state: usize| {
            self.moves.row(state).filter_map(|(target, p)| Some(value(target)? * p)).sum()
        };
        self.transient.clone().map(mean).collect()
    }
}
