//! Numbering of distinct values, since a million entries usually share a handful.

use std::ops::Index;

use rustc_hash::FxHashMap;
use walkform_core::{Rational, RationalFunction, Scalar};

/// Distinct scalars, numbered from 0 in the order first seen.
#[derive(Clone, Debug, Default)]
pub struct Pool {
    values: Vec<Scalar>,
    rationals: FxHashMap<Rational, u32>,
    functions: FxHashMap<RationalFunction, u32>,
    others: FxHashMap<String, u32>,
}

impl Pool {
    /// The number of `value`, which is added if it is new.
    pub fn id(&mut self, value: &Scalar) -> u32 {
        let next = self.values.len() as u32;
        let id = if let Some(rational) = value.as_rational() {
            *self.rationals.entry(rational.clone()).or_insert(next)
        } else if let Some(function) = value.as_function() {
            *self.functions.entry(function).or_insert(next)
        } else if value.check_exact().is_ok() {
            *self.others.entry(value.to_string()).or_insert(next)
        } else {
            next
        };
        if id == next {
            self.values
                .push(value.as_rational().map_or_else(|| value.clone(), |r| r.clone().into()));
        }
        id
    }

    /// The values, by number.
    pub fn values(&self) -> &[Scalar] {
        &self.values
    }
}

impl Index<u32> for Pool {
    type Output = Scalar;
    fn index(&self, id: u32) -> &Scalar {
        &self.values[id as usize]
    }
}
