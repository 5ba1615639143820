//! A bounded region with linear sides: the cells that a start can reach, their moves and their borders.

use walkform_core::{Conditions, Scalar};

use super::cell::Cell;
use super::refusal::{Attempt, refusal};
use super::survey::{Landing, Link, Moves, Survey};
use super::task::Task;

pub(super) struct Region {
    /// Its states. The first cell holds the start.
    pub cells: Vec<Cell>,
    /// The same states, by the moves that they have.
    pub pieces: Vec<(Cell, Moves)>,
    pub borders: Vec<Border>,
    /// That the start is in its cell.
    pub conditions: Conditions,
}

/// The states from which one move ends the walk.
pub(super) struct Border {
    pub cell: Cell,
    pub link: Link,
    pub worth: Scalar,
}

impl Region {
    pub fn new(survey: &Survey, start: &[Scalar], task: &Task) -> Attempt<Self> {
        let mut others = survey.inside()?;
        let (place, sizes) = cell_of(survey, &others, start)?;
        let mut region = Self {
            cells: vec![others.swap_remove(place)],
            pieces: Vec::new(),
            borders: Vec::new(),
            conditions: sizes.conditions(),
        };

        let (state, mut surveyed) = (survey.anywhere(), 0);
        while let Some(cell) = region.cells.get(surveyed).cloned() {
            if !cell.is_bounded_in(&survey.coordinates) {
                return Err(refusal("its states have no bounds, and are no strip"));
            }
            for (piece, moves) in survey.partition(&cell, &|probe| probe.moves(&state, task))? {
                for link in &moves.links {
                    region.add_borders(survey, &piece, link, task)?;
                    let is_entered = |other: &mut Cell| {
                        let from = other.at(&survey.coordinates, &link.target);
                        from.is_none_or(|own| !piece.and(own.inequalities().to_vec()).is_empty())
                    };
                    region.cells.extend(others.extract_if(.., is_entered));
                }
                region.pieces.push((piece, moves));
            }
            surveyed += 1;
        }
        Ok(region)
    }

    fn add_borders(
        &mut self,
        survey: &Survey,
        piece: &Cell,
        link: &Link,
        task: &Task,
    ) -> Attempt<()> {
        for (cell, landing) in survey.partition(piece, &|probe| Ok(probe.landing(link, task)))? {
            match landing {
                Landing::Inside => {}
                Landing::Exit { worth, .. } => {
                    self.borders.push(Border { cell, link: link.clone(), worth })
                }
                Landing::Unclaimed => {
                    return Err(refusal(
                        "a move can reach a state that is outside the ranges and on no boundary",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whether there is a direction in which every state can go on, unless it can stop at once. In a
    /// bounded region, the walk is then sure to stop.
    pub fn is_always_left(&self, survey: &Survey) -> bool {
        let state = survey.anywhere();
        let goes = |link: &Link, axis: usize, side: i64| {
            link.stop.is_some()
                || (&link.target[axis] - &state[axis])
                    .to_i64()
                    .is_some_and(|step| step.signum() == side)
        };
        let mut directions = (0..state.len()).flat_map(|axis| [(axis, 1), (axis, -1)]);
        directions.any(|(axis, side)| {
            self.pieces
                .iter()
                .all(|(_, moves)| moves.links.iter().any(|link| goes(link, axis, side)))
        })
    }
}

/// The place of the cell that `start` is taken to lie in, and the values of the symbols for which it does.
fn cell_of(survey: &Survey, cells: &[Cell], start: &[Scalar]) -> Attempt<(usize, Cell)> {
    let holding = cells.iter().enumerate().filter_map(|(place, cell)| {
        Some((place, cell.at(&survey.coordinates, start).filter(|sizes| !sizes.is_empty())?))
    });
    let oddness = |(place, sizes): &(usize, Cell)| {
        (!cells[*place].is_bounded_in(&survey.coordinates), survey.oddness(sizes))
    };
    holding.min_by_key(oddness).ok_or_else(|| refusal("its start is not linear in the symbols"))
}
