//! One pass through the plan with exact numerators over a common denominator.

use std::sync::Arc;

use super::ring::Ring;
use super::{Right, System};
use crate::solver::Result;

/// What the numerators of one unknown stand for.
#[derive(Clone, Copy)]
pub(super) enum Columns {
    /// Its value at each of this many levels. A level is the right-hand side of the next.
    Levels(usize),
    /// As many levels, and then its coefficients on this many seeds of the last level.
    Forms(usize, usize),
}

/// The value of a wanted unknown.
pub(super) struct Kept<R> {
    pub numerators: Vec<R>,
    pub denominator: Arc<R>,
}

pub(super) struct Swept<R> {
    /// What each closing equation leaves over.
    pub closing: Vec<Vec<R>>,
    pub kept: Vec<(u32, Kept<R>)>,
}

/// The values that are still needed, by slot.
pub(super) struct Wavefront<R> {
    pub slots: Vec<Vec<R>>,
    pub denominator: Arc<R>,
}

impl<R: Ring> Wavefront<R> {
    pub fn rescale(&mut self, factor: &R) {
        self.slots.iter_mut().flatten().for_each(|numerator| *numerator = numerator.times(factor));
        self.denominator = Arc::new(self.denominator.times(factor));
    }

    fn kept(&self, slot: usize) -> Kept<R> {
        Kept { numerators: self.slots[slot].clone(), denominator: self.denominator.clone() }
    }
}

impl<R: Ring> System<R> {
    pub fn marks(&self, wanted: &[usize]) -> Vec<bool> {
        let mut is_wanted = vec![false; self.rows.len()];
        wanted.iter().for_each(|&unknown| is_wanted[unknown] = true);
        is_wanted
    }

    /// Propagates the `seeds`, whose numerators are over `denominator`. When a pivot does not
    /// divide, the whole wavefront is multiplied by it; that is rare once the seeds are right.
    pub(super) fn sweep(
        &self,
        seeds: Vec<Vec<R>>,
        denominator: R,
        right: &Right<R>,
        columns: Columns,
        wanted: &[usize],
    ) -> Result<Swept<R>> {
        let (levels, width) = match columns {
            Columns::Levels(levels) => (levels, levels),
            Columns::Forms(levels, seeds) => (levels, levels + seeds),
        };
        let is_wanted = self.marks(wanted);
        let mut front = Wavefront { slots: seeds, denominator: Arc::new(denominator) };
        front.slots.resize(self.slots.count, vec![R::zero(); width]);
        let wanted_seeds =
            self.plan.seeds.iter().enumerate().filter(|(_, seed)| is_wanted[**seed as usize]);
        let mut swept = Swept {
            closing: Vec::new(),
            kept: wanted_seeds.map(|(slot, &seed)| (seed, front.kept(slot))).collect(),
        };
        let negated: Vec<R> = self.coefficients.iter().map(|c| -c.clone()).collect();
        let mut runs = if levels == 1 { self.runs(right, &is_wanted) } else { Vec::new() }
            .into_iter()
            .peekable();
        let mut time = 0;
        while let Some(step) = self.plan.steps.get(time) {
            if let Some(run) = runs.next_if(|run| run.start == time) {
                self.skip(&run, right, &mut front);
                time = run.end;
                continue;
            }
            if time % 16 == 0 {
                self.monitor.report("propagating", time, Some(self.plan.steps.len()))?;
            }
            time += 1;
            let equation = step.equation as usize;
            let row = &self.rows[equation];
            let slot_of = |unknown: u32| self.slots.of[unknown as usize] as usize;
            let remainder = |front: &Wavefront<R>, column: usize| {
                let known = row.iter().filter(|entry| Some(entry.0) != step.unknown);
                let mut pairs: Vec<_> = known
                    .map(|&(u, id)| (&negated[id as usize], &front.slots[slot_of(u)][column]))
                    .collect();
                if column == 0 {
                    pairs.push((&right.values[right.ids[equation] as usize], &front.denominator));
                } else if column < levels {
                    let scale = &self.coefficients[self.scales[equation] as usize];
                    pairs.push((scale, &front.slots[slot_of(step.equation)][column - 1]));
                }
                R::dot(&pairs)
            };
            let Some(&(unknown, pivot)) = row.iter().find(|entry| Some(entry.0) == step.unknown)
            else {
                swept.closing.push((0..width).map(|column| remainder(&front, column)).collect());
                continue;
            };
            let pivot = &self.coefficients[pivot as usize];
            for column in 0..width {
                let sum = remainder(&front, column);
                front.slots[slot_of(unknown)][column] = match sum.divided_by(pivot) {
                    Some(quotient) => quotient,
                    None => {
                        front.rescale(pivot);
                        sum
                    }
                };
            }
            if is_wanted[unknown as usize] {
                swept.kept.push((unknown, front.kept(slot_of(unknown))));
            }
        }
        Ok(swept)
    }
}
