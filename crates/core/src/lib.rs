//! Exact values for Walkform.
//!
//! This crate is internal: what is stable is what the crate `walkform` exports.
//!
//! Each type is built from the one before it: [`Rational`], [`Polynomial`],
//! [`RationalFunction`], and then sums of square roots and of powers such as `r^N`. A [`Scalar`]
//! holds any of them, and a [`LinearForm`] attaches them to seed and boundary symbols.
//!
//! ```
//! use walkform_core::{LinearForm, Rational, Symbol};
//!
//! let seed = |n| LinearForm::<Rational>::from(Symbol::seed(n));
//! let form = seed(1).scaled(&4.into()) - &seed(2) - &LinearForm::constant(4.into());
//! assert_eq!(form.to_string(), "4*d1 - d2 - 4");
//! ```

#[macro_use]
mod field;

mod decimal;
mod dense;
mod error;
mod euclid;
mod exponential;
mod form;
mod formula;
mod guess;
mod identify;
mod interval;
pub mod long;
mod polynomial;
mod radical;
mod rational;
mod rational_function;
mod real;
mod region;
mod scalar;
mod surd;
mod symbol;

pub use dense::Dense;
pub use error::AlgebraError;
pub use field::Field;
pub use form::LinearForm;
pub use guess::guess;
pub use identify::identify;
pub use interval::Interval;
pub use polynomial::Polynomial;
pub use rational::Rational;
pub use rational_function::RationalFunction;
pub use scalar::{Scalar, over_one_denominator};
pub use symbol::Symbol;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1656),
        failure_persistence: None,
        ..Default::default()
    }
}
