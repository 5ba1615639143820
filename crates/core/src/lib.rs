//! Exact values for Walkform.
//!
//! This crate is internal: what is stable is what the crate `walkform` exports.
//!
//! Each type is built from the one before it: [`Rational`], [`Polynomial`],
//! [`RationalFunction`], and then sums of square roots, of powers such as `r^N` and of functions such
//! as `harmonic(N)`. A [`Scalar`] holds any of them, and a [`LinearForm`] attaches them to seed and boundary symbols. All are
//! written through one tree, the [`Expression`].
//!
//! ```
//! use walkform_core::{LinearForm, Rational, Symbol};
//!
//! let seed = |n| LinearForm::<Rational>::from(Symbol::seed(n));
//! let form = seed(1).scaled(&4.into()) - &seed(2) - &LinearForm::constant(4.into());
//! assert_eq!(form.to_string(), "4*d1 - d2 - 4");
//! ```

#[macro_use]
mod operators;

mod algebraic;
mod assumptions;
pub mod bigint;
mod decimal;
mod draws;
pub mod elementary;
mod error;
mod expression;
mod form;
mod formula;
mod guess;
mod identify;
mod interval;
mod lattice;
mod polynomial;
mod rational;
mod rational_function;
mod real;
mod residues;
mod ring;
mod rounded;
mod scalar;
mod shortest_recurrence;
mod sturm;
mod symbol;
mod univariate;

pub use error::AlgebraError;
pub use expression::{Expression, Role};
pub use form::LinearForm;
pub use guess::guess;
pub use identify::identify;
pub use interval::{Interval, dyadic};
pub use polynomial::Polynomial;
pub use rational::Rational;
pub use rational_function::RationalFunction;
pub use real::{Finest, Refine, bits_for};
pub use residues::{Prime, Residues};
pub use ring::{Domain, Field, Ring, by_squaring};
pub use rounded::Rounded;
pub use scalar::{Conditions, Indeterminates, Range, Recurrent, Scalar, over_one_denominator};
pub use symbol::Symbol;
pub use univariate::Univariate;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1656),
        failure_persistence: None,
        ..Default::default()
    }
}
