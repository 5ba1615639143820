//! A walk as a finite Markov chain, with everything that has been solved on it.

mod explore;
mod traps;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use num_traits::One;
use walkform_core::Scalar;
use walkform_recurrence::{Matrix, Solution, Solver};

use crate::Options;
use crate::error::Result;
use crate::outcomes::Outcomes;
use crate::stepper::Place;
use crate::table::search;
use crate::walk::Rules;
pub(crate) use explore::{Origin, unclaimed};
pub(crate) use traps::spread;

/// How many solutions a chain keeps.
const KEPT: usize = 12;

/// A right-hand side, by which its solution is found again.
#[derive(PartialEq)]
pub(crate) enum Source {
    /// 1 for each step.
    Steps,
    /// The chance of entering one of these outcomes in one step.
    Entering(Outcomes),
    Listed(Vec<Scalar>),
}

/// The states are numbered in three blocks, each in coordinate order: the transient ones, those in
/// traps, and those where the walk has stopped. On the transient ones `I - Q` is never singular.
pub(crate) struct Chain {
    dimension: usize,
    states: Vec<i64>,
    pub transient: Range<usize>,
    pub trapped: Range<usize>,
    pub stopped: Range<usize>,
    /// The outcome of each state after the transient ones. Beyond the horizon there is none.
    outcomes: Vec<Option<usize>>,
    pub traps: Vec<Vec<usize>>,
    /// The probability of each move.
    pub moves: Matrix,
    /// The symbolic values that are taken to be positive.
    pub positives: Vec<Scalar>,
    pub options: Options,
    backwards: OnceLock<Matrix>,
    solver: OnceLock<Solver>,
    transposed_solver: OnceLock<Solver>,
    solutions: Mutex<Vec<(Source, usize, Arc<Solution>)>>,
    reaching: Mutex<Vec<(Outcomes, Arc<Vec<bool>>)>>,
}

impl Chain {
    pub fn explore(rules: &Rules, options: &Options, origin: Origin) -> Result<Self> {
        let found = explore::explore(&rules.definition, options, origin)?;
        let (size, dimension) = (found.places.len(), found.dimension);
        let mut traps = traps::traps(&found.moves);
        let mut blocks: Vec<u8> =
            (0..size).map(|state| if found.moves.ids(state).is_empty() { 2 } else { 0 }).collect();
        traps.iter().flatten().for_each(|&state| blocks[state] = 1);

        let at = |state: u32| &found.states[state as usize * dimension..][..dimension];
        let mut order: Vec<(u8, i64, u32)> =
            (0..size as u32).map(|state| (blocks[state as usize], at(state)[0], state)).collect();
        order.sort_unstable_by_key(|&(block, first, _)| (block, first));
        for alike in order.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)) {
            alike.sort_by_key(|&(_, _, state)| at(state));
        }
        let mut numbers = vec![0; size];
        order.iter().zip(0..).for_each(|(&(_, _, state), number)| numbers[state as usize] = number);
        traps.iter_mut().flatten().for_each(|state| *state = numbers[*state] as usize);

        let (mut moves, mut row) = (Matrix::over(found.moves.pool().clone()), Vec::new());
        for &(_, _, state) in &order {
            row.extend(
                found
                    .moves
                    .ids(state as usize)
                    .iter()
                    .map(|&(target, id)| (numbers[target as usize], id)),
            );
            moves.push_row(&mut row);
        }
        let [trapped, stopped] = [1, 2].map(|block| order.partition_point(|entry| entry.0 < block));
        let outcome = |&(block, _, state): &(u8, i64, u32)| match found.places[state as usize] {
            Place::Boundary(line) => Some(rules.outcome_of_line[line]),
            _ => (block == 1).then(|| rules.outcomes.len() - 1),
        };
        Ok(Self {
            dimension,
            states: order.iter().flat_map(|&(_, _, state)| at(state)).copied().collect(),
            transient: 0..trapped,
            trapped: trapped..stopped,
            stopped: stopped..size,
            outcomes: order[trapped..].iter().map(outcome).collect(),
            traps,
            moves,
            positives: found.positives,
            options: options.clone(),
            backwards: OnceLock::new(),
            solver: OnceLock::new(),
            transposed_solver: OnceLock::new(),
            solutions: Mutex::default(),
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

    pub fn state(&self, number: usize) -> &[i64] {
        &self.states[number * self.dimension..][..self.dimension]
    }

    pub fn number(&self, state: &[i64]) -> Option<usize> {
        [&self.transient, &self.trapped, &self.stopped].into_iter().find_map(|block| {
            let states = &self.states[block.start * self.dimension..block.end * self.dimension];
            Some(block.start + search(states, self.dimension, state)?)
        })
    }

    /// Whether the walk's fate is sealed in this state, as one of `outcomes`.
    pub fn ends_in(&self, state: usize, outcomes: &Outcomes) -> bool {
        self.outcome(state).is_some_and(|outcome| outcomes.has(outcome))
    }

    pub fn outcome(&self, state: usize) -> Option<usize> {
        self.outcomes[state.checked_sub(self.trapped.start)?]
    }

    /// For each state, whether it can be reached from one of `starts`.
    pub fn reachable(&self, starts: &[usize]) -> Vec<bool> {
        let mut marked = vec![false; self.size()];
        spread(&self.moves, starts.iter().copied(), &mut marked);
        marked
    }

    /// For each state, whether it can reach one of `targets`.
    pub fn leading_to(&self, targets: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let (mut marked, targets) = (vec![false; self.size()], Vec::from_iter(targets));
        if !targets.is_empty() {
            spread(self.backwards.get_or_init(|| self.moves.transposed()), targets, &mut marked);
        }
        marked
    }

    /// For each state, whether one of `outcomes` has a chance.
    pub fn reaching(&self, outcomes: &Outcomes) -> Arc<Vec<bool>> {
        let mut known = self.reaching.lock().expect("no holder of this lock panics");
        if let Some((_, marks)) = known.iter().find(|(own, _)| own == outcomes) {
            return marks.clone();
        }
        let marks = Arc::new(self.leading_to(
            (self.trapped.start..self.size()).filter(|&state| self.ends_in(state, outcomes)),
        ));
        known.push((outcomes.clone(), marks.clone()));
        marks
    }

    /// `I - factor * Q`, for the moves among the `included` transient states.
    pub fn system(&self, factor: &Scalar, included: impl Fn(usize) -> bool) -> Matrix {
        let (mut matrix, mut row) = (Matrix::default(), Vec::new());
        let ids: Vec<u32> =
            self.moves.pool().values().iter().map(|p| matrix.id(&-(p * factor))).collect();
        let one = matrix.id(&Scalar::one());
        for state in self.transient.clone() {
            let moves = self.moves.ids(state).iter().filter(|&&(to, _)| {
                self.transient.contains(&(to as usize)) && included(state) && included(to as usize)
            });
            row.extend(
                moves.map(|&(target, id)| (target, ids[id as usize])).chain([(state as u32, one)]),
            );
            matrix.push_row(&mut row);
        }
        matrix.set_positions(self.states[..self.transient.end * self.dimension].to_vec());
        matrix
    }

    pub fn solver_of(&self, matrix: Matrix) -> Solver {
        Solver::new(matrix, self.options.method, self.options.monitor.clone())
    }

    pub fn solver(&self) -> &Solver {
        self.solver.get_or_init(|| self.solver_of(self.system(&Scalar::one(), |_| true)))
    }

    pub fn transposed_solver(&self) -> &Solver {
        self.transposed_solver.get_or_init(|| self.solver_of(self.solver().matrix().transposed()))
    }

    /// For each transient state, the mean of `value` over the next state, where it has one.
    pub fn after_one_step(&self, value: impl Fn(usize) -> Option<Scalar>) -> Vec<Scalar> {
        let mean = |state: usize| {
            self.moves.row(state).filter_map(|(target, p)| Some(value(target)? * p)).sum()
        };
        self.transient.clone().map(mean).collect()
    }

    pub fn right_side(&self, source: &Source) -> Vec<Scalar> {
        match source {
            Source::Steps => vec![Scalar::one(); self.transient.len()],
            Source::Entering(outcomes) => {
                self.after_one_step(|state| self.ends_in(state, outcomes).then(Scalar::one))
            }
            Source::Listed(values) => values.clone(),
        }
    }

    /// At each of the transient `states`, `N b, N^2 b, …` to `depth`, where `N` inverts `I - Q`.
    pub fn solve(
        &self,
        digits: Option<u32>,
        source: Source,
        depth: usize,
        states: &[usize],
    ) -> Result<Vec<Vec<Scalar>>> {
        if states.is_empty() {
            return Ok(Vec::new());
        }
        let solutions = || self.solutions.lock().expect("no holder of this lock panics");
        let known = solutions()
            .iter()
            .find(|(own, levels, solution)| {
                *levels >= depth && *own == source && (digits.is_some() || solution.is_exact())
            })
            .map(|entry| entry.2.clone());
        let solution = match known {
            Some(solution) => solution,
            None => {
                let solution = Arc::new(self.solver().solve_to(
                    digits,
                    &self.right_side(&source),
                    depth,
                    states,
                )?);
                let mut solutions = solutions();
                solutions.truncate(KEPT - 1);
                solutions.insert(0, (source, depth, solution.clone()));
                solution
            }
        };
        let mut values = solution.at(states)?;
        values.iter_mut().for_each(|levels| levels.truncate(depth));
        Ok(values)
    }
}
