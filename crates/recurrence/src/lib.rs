//! Exact solution of sparse linear systems, by propagating seeds.
//!
//! A few unknowns are named as seeds. Each equation in turn expresses one more unknown in them, and
//! the equations left over close a small system. This crate knows nothing of walks. It is internal:
//! what is stable is what the crate `walkform` exports.
//!
//! ```
//! use walkform_core::Scalar;
//! use walkform_recurrence::{Matrix, Method, Monitor, Request, Solver};
//!
//! // 2x - y = 1 and 3y - x = 1.
//! let matrix = Matrix::from_rows([[(0, 2), (1, -1)], [(0, -1), (1, 3)]].map(|row| {
//!     row.map(|(column, coefficient)| (column, Scalar::from(coefficient)))
//! }));
//! let solver = Solver::new(matrix, Method::Auto, Monitor::default());
//! let solution = solver.solve(&[1.into(), 1.into()], Request::exact(&[0]))?;
//! assert_eq!(solution.at(&[0])?[0][0].to_string(), "4/5");
//! # Ok::<(), walkform_recurrence::SolveError>(())
//! ```

pub mod bareiss;
mod chinese_remainder;
mod components;
mod cost;
mod direct;
mod dixon;
mod dominance;
mod enclosure;
mod error;
mod fraction_free;
mod hadamard;
mod instructions;
mod integral;
mod lumping;
mod matrix;
mod memory;
mod method;
pub mod modular;
mod monitor;
mod once;
mod patience;
mod plan;
mod pool;
mod positive;
mod power;
mod precision;
mod primes;
mod route;
mod rows;
mod seeds;
mod solution;
mod solver;
#[cfg(test)]
mod specimens;
mod splitmix;
mod stand_in;
mod system;
mod threads;
mod wavefront_layout;

pub use components::Components;
pub use error::SolveError;
pub use lumping::alike;
pub use matrix::Matrix;
pub use method::Method;
pub use monitor::{Monitor, Progress};
pub use pool::{Id, Pool};
pub use power::Power;
pub use rows::Entry;
pub use seeds::{Derivation, Equation, derive};
pub use solution::Solution;
pub use solver::{Request, Solver};
pub use threads::Threads;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1656),
        failure_persistence: None,
        ..Default::default()
    }
}
