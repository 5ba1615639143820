//! A walk on a strip with two ends, where the length or the start is a symbol.

mod derivation;
mod ends;
mod sizes;

use num_traits::Zero;
use walkform_core::{Conditions, Scalar};

use super::layout::Layout;
use super::two_ends::{FAR, Gain, Level, NEAR, Strip};
use crate::engines::grid::cell::{Cell, Inequality};
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::survey::Survey;
use crate::engines::grid::task::Task;
use crate::explanation::Section;
use ends::Placed;

pub(in crate::engines::grid) struct ClosedStrip<'a> {
    placed: Placed<'a>,
}

impl<'a> ClosedStrip<'a> {
    pub fn new(survey: &'a Survey, start: &[Scalar], task: &'a Task) -> Attempt<Self> {
        Ok(Self { placed: Placed::new(Layout::from_the_start(survey, task, start)?, start)? })
    }

    fn strip(&self) -> &Strip {
        &self.placed.strip
    }

    fn solve(&self, depth: usize) -> Attempt<Vec<Level>> {
        let mut levels = Vec::new();
        for _ in 0..self.placed.layout.task.first_unknown() {
            levels.push(self.strip().one()?);
        }
        while levels.len() <= depth {
            levels.push(self.strip().solve(Gain::after(&levels))?);
        }
        Ok(levels)
    }

    /// Each level of the task, from the start, with its conditions.
    pub fn levels(&self) -> Attempt<Vec<Scalar>> {
        let Layout { survey, task, .. } = self.placed.layout;
        let levels = self.solve(task.depth)?;
        let conditions = self.conditions(&levels)?;
        let at_the_start = |level: &Level| {
            let mut value = level.in_the_bulk(&self.placed.start, 0)?;
            if let Some((side, distance)) = self.placed.anchor() {
                value = value + level.correction(side, (distance, 0));
            }
            Ok(survey.qualified(value, &conditions))
        };
        levels.iter().map(at_the_start).collect()
    }

    /// The strip must be long enough, and the start clear of any corrections that its formula lacks.
    fn conditions(&self, levels: &[Level]) -> Attempt<Conditions> {
        let (strip, start) = (self.strip(), &self.placed.start);
        let mut margins =
            vec![&strip.size - Scalar::from(sizes::least_size(&self.placed, levels)?)];
        for (side, distance) in [(NEAR, start.clone()), (FAR, &strip.size - start)] {
            let is_special = |&column: &i64| {
                strip.rule(side, (column, 0)).is_none()
                    || levels.iter().any(|level| !level.correction(side, (column, 0)).is_zero())
            };
            let depth = levels.iter().map(|level| strip.depth(side, level)).max().unwrap_or(0);
            if self.placed.anchor().is_none_or(|anchor| anchor.0 != side) {
                margins.push(
                    distance
                        - Scalar::from(
                            (0..depth).rev().find(is_special).map_or(0, |last| last + 1),
                        ),
                );
            }
        }
        let cell: Option<Cell> = margins.iter().map(Inequality::not_negative).collect();
        let cell = cell.ok_or_else(|| refusal("its start is not linear in the symbols"))?;
        if cell.is_empty() {
            return Err(refusal("its strip is too short to have a bulk"));
        }
        Ok(cell.conditions())
    }

    pub fn explain(&self) -> Attempt<Vec<Section>> {
        let levels = self.solve(self.placed.layout.task.first_unknown())?;
        derivation::sections(&self.placed, &levels)
    }
}
