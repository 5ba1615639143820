//! Where each value is kept during a sweep: register allocation by a linear scan.
//!
//! A slot is used again once its value is no longer needed, so that a sweep holds only the
//! wavefront. Slots are taken in a circle, so that on a grid a step's terms lie just after those of
//! the step before. The few values that would outlive a turn of that circle, as beside a hole, have
//! one of their own, or they would soon scatter all the others. It costs a few passes over the entries.

use crate::plan::{Plan, Step};
use crate::rows::Rows;

/// One spare slot for so many keeps the search for a free one short.
const SLOTS_PER_SPARE: usize = 16;

/// A second circle is for at most one value in so many.
const VALUES_PER_LASTING: usize = 8;

#[derive(Debug)]
pub(crate) struct WavefrontLayout {
    slot_of: Vec<u32>,
    last_use: Vec<u32>,
    /// The number of slots.
    pub size: usize,
}

/// An unknown, and the times from which and until which it needs a slot.
#[derive(Clone, Copy)]
struct Life {
    unknown: u32,
    first: u32,
    last: u32,
}

/// The most of some `lives`, which are in order, that overlap; and a few more.
fn slots_for(lives: &[Life], times: usize) -> usize {
    let mut ending = vec![0u32; times + 1];
    lives.iter().for_each(|life| ending[life.last as usize] += 1);
    let (mut widest, mut ended, mut time) = (0, 0, 0);
    for (life, begun) in lives.iter().zip(1..) {
        ended += ending[time..life.first as usize].iter().sum::<u32>() as usize;
        (widest, time) = (widest.max(begun - ended), life.first as usize);
    }
    widest + widest / SLOTS_PER_SPARE
}

impl WavefrontLayout {
    pub fn new(rows: &Rows, plan: &Plan) -> Self {
        let unknowns = |step: &Step| rows[step.equation()].iter().map(|entry| entry.column());
        let mut last_use = vec![0; rows.len()];
        for (step, time) in plan.steps.iter().zip(0..) {
            unknowns(step).for_each(|unknown| last_use[unknown] = time);
        }
        let life = |(time, unknown): (usize, usize)| Life {
            unknown: unknown as u32,
            first: time as u32,
            last: last_use[unknown],
        };
        let lives = Vec::from_iter(
            plan.seeds.iter().map(|&seed| (0, seed)).chain(plan.expressed()).map(life),
        );
        let (size, seeds) = (slots_for(&lives, plan.steps.len()), plan.seeds.len());

        // The seeds stay together, so all of them last if one does.
        let outlives =
            |life: &Life, head_start: usize| (life.last - life.first) as usize + head_start >= size;
        let seeds_last =
            lives[..seeds].iter().zip((1..=seeds).rev()).any(|(life, later)| outlives(life, later));
        let lasts =
            |place: usize| if place < seeds { seeds_last } else { outlives(&lives[place], 0) };
        let chosen = |wanted: bool| {
            Vec::from_iter(
                (0..lives.len()).filter(|&own| lasts(own) == wanted).map(|own| lives[own]),
            )
        };
        let lasting = chosen(true);

        let mut layout = Self { slot_of: vec![0; rows.len()], last_use, size: 0 };
        if lasting.is_empty() || lasting.len() * VALUES_PER_LASTING > lives.len() {
            layout.add_a_circle(&lives, size, plan);
        } else {
            let mut circles =
                [(chosen(false), size), (lasting.clone(), slots_for(&lasting, plan.steps.len()))];
            circles.rotate_left(usize::from(seeds_last));
            circles.iter().for_each(|(lives, size)| layout.add_a_circle(lives, *size, plan));
        }
        layout
    }

    /// Adds slots for some `lives` that are in order. A turn goes past `size` slots, to the end of a wavefront.
    fn add_a_circle(&mut self, lives: &[Life], size: usize, plan: &Plan) {
        let (mut free_from, mut slot, mut used) = (vec![0; 2 * size], 0, 0);
        for life in lives {
            let turn = if plan.begins_a_wavefront[life.first as usize] { size } else { 2 * size };
            if slot >= turn {
                slot = 0;
            }
            slot = (slot..turn)
                .chain(0..slot)
                .find(|&own| free_from[own] <= life.first)
                .expect("one is always free");
            self.slot_of[life.unknown as usize] = (self.size + slot) as u32;
            free_from[slot] = life.last + 1;
            slot += 1;
            used = used.max(slot);
        }
        self.size += used;
    }

    /// The slot of an unknown. The seeds have the first ones, in their order.
    #[inline]
    pub fn slot(&self, unknown: usize) -> usize {
        self.slot_of[unknown] as usize
    }

    /// The time of the last step that needs an unknown.
    pub fn last_use(&self, unknown: usize) -> usize {
        self.last_use[unknown] as usize
    }
}

#[cfg(test)]
mod tests {
    use crate::specimens::{holed, problem};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(40))]
        #[test]
        fn a_value_keeps_its_slot_while_it_is_needed(side in 12..40i64, hole in (0..12i64, 0..12i64)) {
            let system = problem(&holed(side, hole, &[1, 2, 3, 4]), 1, 1).system;
            let mut holders = Vec::from_iter(system.plan.seeds.iter().copied().map(Some));
            holders.resize(system.layout.size, None);
            for step in &system.plan.steps {
                if let Some(unknown) = step.unknown() {
                    holders[system.layout.slot(unknown)] = Some(unknown);
                }
                for unknown in system.rows[step.equation()].iter().map(|entry| entry.column()) {
                    prop_assert_eq!(holders[system.layout.slot(unknown)], Some(unknown));
                }
            }
        }
    }
}
