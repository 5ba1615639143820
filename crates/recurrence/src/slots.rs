//! Where each value is kept during a sweep.

use crate::matrix::Rows;
use crate::plan::{Plan, Step};

/// A slot is used again once its value is no longer needed, so that a sweep holds only the
/// wavefront. Slots are taken in a circle, so that on a grid a step's terms lie just after those of
/// the step before.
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
        let unknowns = |step: &Step| rows[step.equation as usize].iter().map(|e| e.0 as usize);
        let mut last_use = vec![0; rows.len()];
        for (step, time) in plan.steps.iter().zip(0..) {
            unknowns(step).for_each(|unknown| last_use[unknown] = time);
        }
        let (mut held, mut most) = (plan.seeds.len(), plan.seeds.len());
        for (step, time) in plan.steps.iter().zip(0..) {
            held += usize::from(step.unknown.is_some());
            most = most.max(held);
            held -= unknowns(step).filter(|&unknown| last_use[unknown] == time).count();
        }

        // The spare slots keep the search for a free one short.
        let count = most + most / 16;
        let (mut of, mut free_from) = (vec![0; rows.len()], vec![0; count]);
        let mut circle = (0..count).cycle();
        let expressed =
            plan.steps.iter().zip(0..).filter_map(|(step, time)| Some((step.unknown?, time)));
        for (unknown, time) in plan.seeds.iter().map(|&seed| (seed, 0)).chain(expressed) {
            let slot = circle.find(|&slot| free_from[slot] <= time).expect("one is always free");
            (of[unknown as usize], free_from[slot]) = (slot as u32, last_use[unknown as usize] + 1);
        }
        Self { of, count, last_use }
    }
}
