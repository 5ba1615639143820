//! The seed plan: which unknowns are seeds, and which equation expresses each of the others.
//!
//! This is Martinez's choice of seeds, made for any sparse system; elsewhere it is called tearing.
//! When an equation is used, at most one of its unknowns is not yet expressed. So as many equations
//! are left over as there are seeds. An order costs one pass over the entries with a heap, and two
//! orders are tried for each axis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::matrix::Matrix;
use crate::rows::Rows;

/// Backwards orders are tried only from this many seeds, where they can repay the search.
const MANY_SEEDS: usize = 9;
/// A straight plan is worth one more seed for so many.
const SEEDS_PER_SPARE: usize = 16;

/// One use of an equation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    equation: u32,
    unknown: Option<u32>,
}

/// An order in which each equation has at most one unknown that is not yet expressed.
#[derive(Debug)]
pub(crate) struct Plan {
    pub seeds: Vec<usize>,
    /// The place of a step among these is its *time*.
    pub steps: Vec<Step>,
    /// For each time, whether a wavefront begins then.
    pub begins_a_wavefront: Vec<bool>,
}

#[derive(Clone, Copy)]
enum Direction {
    Upwards,
    Downwards,
}

impl Step {
    #[inline]
    pub fn equation(self) -> usize {
        self.equation as usize
    }

    /// The unknown that it expresses; none if it is left over, and so closes the system.
    #[inline]
    pub fn unknown(self) -> Option<usize> {
        self.unknown.map(|unknown| unknown as usize)
    }
}

impl Plan {
    /// The plan with the fewest seeds that are found.
    pub fn new(matrix: &Matrix, unknowns: usize) -> Self {
        let (mut plan, _) = Self::with_fewest_seeds(matrix, unknowns);
        plan.sort_into_wavefronts(matrix, unknowns);
        plan
    }

    /// A plan may save a seed by going round a hole and coming back, which leaves few steps alike. This one
    /// goes straight on, unless that takes many more seeds.
    pub fn for_sweeps(matrix: &Matrix) -> Self {
        let (mut plan, order) = Self::with_fewest_seeds(matrix, matrix.size());
        let spare = plan.seeds.len() / SEEDS_PER_SPARE;
        if spare > 0 {
            plan = Self::straight(&matrix.rows, &order, plan.seeds.len() + spare).unwrap_or(plan);
        }
        plan.sort_into_wavefronts(matrix, matrix.size());
        plan
    }

    /// The plan that takes seeds in the order of the unknowns, unless another axis needs fewer; and its order.
    fn with_fewest_seeds(matrix: &Matrix, unknowns: usize) -> (Self, Vec<u32>) {
        let columns = matrix.rows.transposed(unknowns);
        let attempt = |order: Vec<u32>, limit| {
            Some((Self::in_order(&matrix.rows, &columns, &order, limit)?, order))
        };
        let mut best =
            attempt((0..unknowns as u32).collect(), usize::MAX).expect("it has no limit");

        let dimension = matrix.position(0).len();
        let upwards = (1..dimension).map(|axis| (axis, Direction::Upwards, 2));
        let downwards = (0..dimension).map(|axis| (axis, Direction::Downwards, MANY_SEEDS));
        for (axis, direction, worthwhile) in upwards.chain(downwards) {
            let fewest = best.0.seeds.len();
            if fewest >= worthwhile {
                best = attempt(along(matrix, unknowns, axis, direction), fewest).unwrap_or(best);
            }
        }
        best
    }

    fn empty(equations: usize) -> Self {
        Self {
            seeds: Vec::new(),
            steps: Vec::with_capacity(equations),
            begins_a_wavefront: vec![true; equations],
        }
    }

    /// Up to so many values cost no more to reconstruct than the seeds do.
    pub fn few_values(&self) -> usize {
        self.seeds.len().max(4)
    }

    /// The time of each step that expresses an unknown, and that unknown.
    pub fn expressed(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().enumerate().filter_map(|(time, step)| Some((time, step.unknown()?)))
    }

    /// Uses the first equation that is ready. When none is, the first unknown that is not yet
    /// expressed becomes a seed. Gives up on reaching `limit` seeds.
    fn in_order(rows: &Rows, columns: &Rows, order: &[u32], limit: usize) -> Option<Self> {
        let mut agenda = Agenda::new(rows, order);
        let mut candidates = order.iter().map(|&unknown| unknown as usize);
        let mut plan = Self::empty(rows.len());
        while plan.seeds.len() < limit {
            if let Some(Reverse(rank)) = agenda.ready.pop() {
                let equation = order[rank as usize];
                let mut unknowns = rows[equation as usize].iter().map(|entry| entry.column());
                let unknown = unknowns.find(|&unknown| !agenda.is_expressed[unknown]);
                plan.steps.push(Step { equation, unknown: unknown.map(|own| own as u32) });
                if let Some(unknown) = unknown {
                    agenda.express(unknown, columns);
                }
            } else if let Some(seed) = candidates.find(|&unknown| !agenda.is_expressed[unknown]) {
                plan.seeds.push(seed);
                agenda.express(seed, columns);
            } else {
                return Some(plan);
            }
        }
        None
    }

    /// Uses the equations strictly in order. Of the unknowns that one brings in, it expresses the last, and the
    /// others become seeds. Gives up beyond `most` seeds.
    fn straight(rows: &Rows, order: &[u32], most: usize) -> Option<Self> {
        let (rank, mut is_met) = (ranks(order), vec![false; order.len()]);
        let mut plan = Self::empty(rows.len());
        let mut brought_in = Vec::new();
        for &equation in order {
            let unknowns = rows[equation as usize].iter().map(|entry| entry.column());
            brought_in.extend(unknowns.filter(|&own| !std::mem::replace(&mut is_met[own], true)));
            brought_in.sort_unstable_by_key(|&unknown| rank[unknown]);
            plan.steps.push(Step { equation, unknown: brought_in.pop().map(|own| own as u32) });
            plan.seeds.append(&mut brought_in);
        }
        plan.seeds.extend((0..order.len()).filter(|&unknown| !is_met[unknown]));
        (plan.seeds.len() <= most).then_some(plan)
    }

    /// Puts each step as early as its terms allow. Neighbouring steps are then independent, and a
    /// processor overlaps them. On a rectangle this is the paper's order, column by column.
    fn sort_into_wavefronts(&mut self, matrix: &Matrix, unknowns: usize) {
        // On a line with few seeds, each step needs the one before.
        if matrix.position(0).len() <= 1 && self.seeds.len() < MANY_SEEDS {
            return;
        }
        // For each unknown, the first wavefront that may use it.
        let mut usable_from = vec![0u32; unknowns];
        let mut wavefronts: Vec<Vec<Step>> = Vec::new();
        for step in self.steps.drain(..) {
            let needs =
                matrix.rows[step.equation()].iter().map(|entry| usable_from[entry.column()]);
            let earliest = needs.max().unwrap_or(0);
            if let Some(unknown) = step.unknown() {
                usable_from[unknown] = earliest + 1;
            }
            wavefronts.resize(wavefronts.len().max(earliest as usize + 1), Vec::new());
            wavefronts[earliest as usize].push(step);
        }
        let places = wavefronts.iter().flat_map(|steps| 0..steps.len());
        self.begins_a_wavefront = places.map(|place| place == 0).collect();
        self.steps.extend(wavefronts.into_iter().flatten());
    }
}

/// What is left to do while a plan is made.
struct Agenda {
    /// The place of each unknown, and of the equation of its number, in the order.
    rank: Vec<u32>,
    is_expressed: Vec<bool>,
    /// For each equation, how many of its unknowns are not yet expressed.
    open: Vec<u32>,
    /// The ranks of the unused equations with at most one.
    ready: BinaryHeap<Reverse<u32>>,
}

impl Agenda {
    fn new(rows: &Rows, order: &[u32]) -> Self {
        let rank = ranks(order);
        let open = Vec::from_iter(rows.iter().map(|row| row.len() as u32));
        let at_once = (0..rows.len()).filter(|&equation| open[equation] <= 1);
        let ready = at_once.map(|equation| Reverse(rank[equation])).collect();
        Self { rank, is_expressed: vec![false; order.len()], open, ready }
    }

    #[inline]
    fn express(&mut self, unknown: usize, columns: &Rows) {
        self.is_expressed[unknown] = true;
        for equation in columns[unknown].iter().map(|entry| entry.column()) {
            self.open[equation] -= 1;
            if self.open[equation] == 1 {
                self.ready.push(Reverse(self.rank[equation]));
            }
        }
    }
}

/// The place of each unknown in an `order`.
fn ranks(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    for (&unknown, place) in order.iter().zip(0..) {
        ranks[unknown as usize] = place;
    }
    ranks
}

/// The unknowns by one coordinate. Lines of a grid stay whole.
fn along(matrix: &Matrix, unknowns: usize, axis: usize, direction: Direction) -> Vec<u32> {
    let mut lines: FxHashMap<i64, Vec<u32>> = FxHashMap::default();
    for unknown in 0..unknowns {
        lines.entry(matrix.position(unknown)[axis]).or_default().push(unknown as u32);
    }
    let mut lines = Vec::from_iter(lines);
    match direction {
        Direction::Upwards => lines.sort_unstable_by_key(|(coordinate, _)| *coordinate),
        Direction::Downwards => lines.sort_unstable_by_key(|(coordinate, _)| Reverse(*coordinate)),
    }
    lines.into_iter().flat_map(|(_, line)| line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::specimens::{grid, holed, sparse};
    use proptest::prelude::*;
    use std::collections::BTreeSet;

    #[test]
    fn a_rectangle_is_seeded_along_its_shorter_side() {
        for (width, height) in [(4, 30), (30, 4)] {
            let matrix = grid(width, height, 0, &[1; 4]);
            assert_eq!(Plan::new(&matrix, matrix.size()).seeds.len(), 4);
        }
    }

    #[test]
    fn sweeps_take_a_seed_rather_than_go_round_a_hole() {
        let matrix = holed(40, (3, 5), &[1; 4]);
        let directions = |plan: Plan| {
            let direction = |(time, unknown): (usize, usize)| {
                let [from, to] =
                    [plan.steps[time].equation(), unknown].map(|own| matrix.position(own));
                (to[0] - from[0], to[1] - from[1])
            };
            BTreeSet::from_iter(plan.expressed().map(direction)).len()
        };
        assert!(directions(Plan::new(&matrix, matrix.size())) > 1);
        assert_eq!(directions(Plan::for_sweeps(&matrix)), 1);
    }

    #[test]
    fn a_triangular_system_needs_no_seed() {
        let matrix = grid(5, 6, 0, &[1, 0, 1]);
        assert!(Plan::new(&matrix, matrix.size()).seeds.is_empty());
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        #[test]
        fn each_step_needs_only_what_came_before(matrix in sparse(40), is_straight: bool) {
            let plan = match is_straight {
                true => Plan::straight(&matrix.rows, &Vec::from_iter(0..matrix.size() as u32), usize::MAX).unwrap(),
                false => Plan::new(&matrix, matrix.size()),
            };
            let mut known = BTreeSet::from_iter(plan.seeds.clone());
            for step in &plan.steps {
                let row = matrix.row(step.equation()).map(|(unknown, _)| unknown);
                let new = Vec::from_iter(row.filter(|&unknown| known.insert(unknown)));
                prop_assert_eq!(new, Vec::from_iter(step.unknown()));
            }
            let mut equations = Vec::from_iter(plan.steps.iter().map(|step| step.equation()));
            equations.sort_unstable();
            prop_assert_eq!(equations, Vec::from_iter(0..matrix.size()));
            prop_assert_eq!(plan.steps.len() - plan.expressed().count(), plan.seeds.len());
        }
    }
}
