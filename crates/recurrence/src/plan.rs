//! The seed plan: which unknowns are seeds, and which equation expresses each of the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::Matrix;
use crate::matrix::Rows;

/// Backwards orders are tried only from this many seeds, where they can repay the search.
const MANY_SEEDS: usize = 9;

/// One use of an equation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub equation: u32,
    /// The unknown that it expresses; none if it is left over, and so closes the system.
    pub unknown: Option<u32>,
}

/// An order in which each equation has at most one unknown that is not yet expressed.
#[derive(Debug)]
pub(crate) struct Plan {
    pub seeds: Vec<u32>,
    pub steps: Vec<Step>,
}

impl Plan {
    /// The plan that takes seeds in the order of the unknowns, unless another axis needs fewer.
    pub fn new(matrix: &Matrix, unknowns: usize) -> Self {
        let columns = matrix.rows.transposed(unknowns);
        let order: Vec<u32> = (0..unknowns as u32).collect();
        let mut best =
            Self::in_order(&matrix.rows, &columns, &order, usize::MAX).expect("it has no limit");
        let dimension = matrix.position(0).len();
        let axes = (1..dimension).map(|axis| (axis, 1, 2));
        for (axis, sign, worthwhile) in
            axes.chain((0..dimension).map(|axis| (axis, -1, MANY_SEEDS)))
        {
            if best.seeds.len() >= worthwhile {
                let order = along(matrix, unknowns, axis, sign);
                best = Self::in_order(&matrix.rows, &columns, &order, best.seeds.len())
                    .unwrap_or(best);
            }
        }
        if dimension > 1 || best.seeds.len() >= MANY_SEEDS {
            best.sort_into_wavefronts(&matrix.rows, unknowns);
        }
        best
    }

    /// Puts each step as early as its terms allow. Neighbouring steps are then independent, and a
    /// processor overlaps them. On a rectangle this is the paper's order, column by column.
    fn sort_into_wavefronts(&mut self, rows: &Rows, unknowns: usize) {
        let (mut levels, mut wavefronts) = (vec![0u32; unknowns], Vec::<Vec<Step>>::new());
        for step in self.steps.drain(..) {
            let level = rows[step.equation as usize]
                .iter()
                .map(|entry| levels[entry.0 as usize])
                .max()
                .unwrap_or(0);
            step.unknown.inspect(|&unknown| levels[unknown as usize] = level + 1);
            wavefronts.resize(wavefronts.len().max(level as usize + 1), Vec::new());
            wavefronts[level as usize].push(step);
        }
        self.steps.extend(wavefronts.into_iter().flatten());
    }

    /// Uses the first equation that is ready. When none is, the first unknown that is not yet
    /// expressed becomes a seed. Gives up on reaching `limit` seeds.
    fn in_order(rows: &Rows, columns: &Rows, order: &[u32], limit: usize) -> Option<Self> {
        let mut rank = vec![0; order.len()];
        order.iter().zip(0u32..).for_each(|(&unknown, place)| rank[unknown as usize] = place);
        let mut open: Vec<u32> = rows.iter().map(|row| row.len() as u32).collect();
        let mut ready: BinaryHeap<_> =
            (0..rows.len()).filter(|&e| open[e] <= 1).map(|e| Reverse(rank[e])).collect();
        let mut expressed = vec![false; order.len()];
        let mut candidates = order.iter();
        let mut plan = Self { seeds: Vec::new(), steps: Vec::with_capacity(rows.len()) };
        while plan.seeds.len() < limit {
            let unknown = if let Some(Reverse(place)) = ready.pop() {
                let equation = order[place as usize];
                let unknown =
                    rows[equation as usize].iter().map(|e| e.0).find(|&u| !expressed[u as usize]);
                plan.steps.push(Step { equation, unknown });
                let Some(unknown) = unknown else { continue };
                unknown
            } else {
                let Some(&seed) = candidates.find(|&&u| !expressed[u as usize]) else {
                    return Some(plan);
                };
                plan.seeds.push(seed);
                seed
            };
            expressed[unknown as usize] = true;
            for &(equation, _) in &columns[unknown as usize] {
                open[equation as usize] -= 1;
                if open[equation as usize] == 1 {
                    ready.push(Reverse(rank[equation as usize]));
                }
            }
        }
        None
    }
}

/// The unknowns by one coordinate, upwards or downwards as `sign` is. Lines of a grid stay whole.
fn along(matrix: &Matrix, unknowns: usize, axis: usize, sign: i128) -> Vec<u32> {
    let mut lines: FxHashMap<i64, Vec<u32>> = FxHashMap::default();
    (0..unknowns).for_each(|unknown| {
        lines.entry(matrix.position(unknown)[axis]).or_default().push(unknown as u32)
    });
    let mut lines = Vec::from_iter(lines);
    lines.sort_unstable_by_key(|line| i128::from(line.0) * sign);
    lines.into_iter().flat_map(|line| line.1).collect()
}
