//! The engines, and the choice among them: the first that accepts a problem solves it.
//!
//! A sample is no exact answer, so it is never chosen. It is asked for by name.

mod case;
mod closing;
mod engine;
mod finite;
mod grid;
mod horizon;
mod instance;
mod law;
mod line;
mod mixture;
mod sample;
mod split;

use crate::error::Result;
use crate::walk::Walk;
pub(crate) use case::Case;
use engine::{Engine, no_formula};
pub use finite::Class;
pub(crate) use finite::{
    ConditionedChain, chances_by_rounding, middle, on_all_starts, on_chain, rows_by_rounding,
};
pub use law::Law;
pub use sample::{Estimate, Sample};

const ENGINES: [&dyn Engine; 5] = [
    &grid::Formulas,
    &line::Formulas,
    &finite::Rounding,
    &horizon::Stepping,
    &finite::LinearSystems,
];

/// What the first engine that accepts gives.
pub(crate) fn choose<T>(ask: impl Fn(&dyn Engine) -> Result<Option<T>>) -> Result<T> {
    let accepted = ENGINES.into_iter().find_map(|engine| ask(engine).transpose());
    accepted.unwrap_or_else(|| Err(no_formula()))
}

/// The long run of a `walk`, from a `start` if there is one, unless it is a table.
pub(crate) fn law(walk: &Walk, start: Option<&Case>) -> Result<Option<Law>> {
    if let Some(shares) = grid::law(walk, start)? {
        return Ok(Some(Law::new(walk.space(), shares)));
    }
    Ok(line::law(walk, start)?.map(|shares| Law::new(walk.space(), shares)))
}
