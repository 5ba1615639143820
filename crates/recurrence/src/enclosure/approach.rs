//! The choice between factoring a matrix and iterating on it, from one breadth-first search.
//!
//! The widest level of the search separates the unknowns, so it measures the largest dense block of a
//! factorisation. The number of levels measures how long an iteration takes. No answer depends on this.

use crate::patience::MAX_FACTORING_SECONDS;
use crate::rows::Rows;

/// A smaller matrix is always factored.
const FEW_UNKNOWNS: usize = 2000;
/// A search ends at a level that is so wide and is a fair share of all, since few levels can follow.
const VAST: usize = 30_000;

#[derive(Clone, Copy)]
pub(crate) struct Approach {
    pub iterates: bool,
    pub may_factor: bool,
    /// The most levels in a search.
    pub depth: usize,
}

impl Approach {
    pub fn new(rows: &Rows) -> Self {
        if rows.len() < FEW_UNKNOWNS {
            return Self { iterates: false, may_factor: true, depth: 1 };
        }
        let (width, depth) = widest_and_deepest(rows);
        let factoring = 1e-6 * rows.len() as f64 + 2e-10 * (width as f64).powi(3);
        let iterating = 3e-9 * rows.entries() as f64 * (60.0 + 25.0 * (depth as f64).sqrt());
        Self {
            iterates: iterating < factoring,
            may_factor: factoring < MAX_FACTORING_SECONDS,
            depth,
        }
    }
}

/// The most unknowns in a level, and the most levels, of searches that between them reach all the unknowns.
fn widest_and_deepest(rows: &Rows) -> (usize, usize) {
    let (mut width, mut depth, mut is_seen) = (0, 0, vec![false; rows.len()]);
    // The middle goes first, and then the last: if the steps go one way, the first may lead nowhere.
    for root in [rows.len() / 2, rows.len() - 1].into_iter().chain(0..rows.len()) {
        let mut is_new = |unknown: &usize| !std::mem::replace(&mut is_seen[*unknown], true);
        let mut level = Vec::from_iter(Some(root).filter(&mut is_new));
        for count in 1.. {
            if level.is_empty() {
                break;
            }
            (width, depth) = (width.max(level.len()), depth.max(count));
            if width > VAST.max(rows.len() / 32) {
                return (width, depth);
            }
            level = level
                .iter()
                .flat_map(|&row| &rows[row])
                .map(|entry| entry.column())
                .filter(&mut is_new)
                .collect();
        }
    }
    (width, depth)
}
