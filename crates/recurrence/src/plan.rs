//! The seed plan: which unknowns are seeds, and which equation expresses each of the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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
        let mut order: Vec<u32> = (0..unknowns as u32).collect();
        let mut best =
            Self::in_order(&matrix.rows, &columns, &order, usize::MAX).expect("it has no limit");
        let dimension = matrix.position(0).len();
        let axes = (1..dimension).map(|axis| (axis, 1, 2));
        for (axis, sign, worthwhile) in
            axes.chain((0..dimension).map(|axis| (axis, -1, MANY_SEEDS)))
        {
            if best.seeds.len() >= worthwhile {
                order.sort_by_cached_key(|&u| {
                    (i128::from(matrix.position(u as usize)[axis]) * sign, u)
                });
                best = Self::in_order(&matrix.rows, &columns, &order, best.seeds.len())
                    .unwrap_or(best);
            }
        }
        best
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

/// Where each value is kept during a sweep. A slot is used again once its value is no longer
/// needed, so that a sweep holds only the wavefront.
#[derive(Debug)]
pub(crate) struct Slots {
    /// The slot of each unknown. The seeds have the first ones.
    pub of: Vec<u32>,
    pub count: usize,
    /// The last step that needs each unknown.
    pub last_use: Vec<u32>,
}

impl Slots {
    pub fn new(rows: &Rows, plan: &Plan) -> Self {
        let mut last_use = vec![0; rows.len()];
        for (step, time) in plan.steps.iter().zip(0..) {
            rows[step.equation as usize]
                .iter()
                .for_each(|&(unknown, _)| last_use[unknown as usize] = time);
        }
        let mut slots = Self { of: vec![0; rows.len()], count: plan.seeds.len(), last_use };
        plan.seeds.iter().zip(0..).for_each(|(&seed, slot)| slots.of[seed as usize] = slot);
        let mut free = Vec::new();
        for (step, time) in plan.steps.iter().zip(0..) {
            if let Some(unknown) = step.unknown {
                slots.of[unknown as usize] = free.pop().unwrap_or_else(|| {
                    slots.count += 1;
                    slots.count as u32 - 1
                });
            }
            let done = rows[step.equation as usize]
                .iter()
                .filter(|e| slots.last_use[e.0 as usize] == time);
            free.extend(done.map(|e| slots.of[e.0 as usize]));
        }
        slots
    }
}
