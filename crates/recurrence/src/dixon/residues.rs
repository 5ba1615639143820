//! A value modulo each prime of a group, on integers held exactly in doubles.
//!
//! A vector has eight lanes. They hold one value modulo eight primes, which suits any system, or eight values
//! modulo one prime, which needs an eighth of the memory. The loops over the lanes are written once.
//! [`crate::instructions`] compiles them for AVX-512, for AVX2 and portably, and they round alike in all three.

use std::ops::{Add, Mul, Neg, Sub};

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

/// [`Lanes`] for eight primes, and `f64` for one.
pub(super) trait Residues:
    Copy
    + Default
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    const PRIMES: usize;
    /// So many values fill a vector.
    const PER_VECTOR: usize = LANES / Self::PRIMES;

    fn splat(value: f64) -> Self;

    /// `self * factor + addend`, rounded once.
    fn mul_add(self, factor: Self, addend: Self) -> Self;

    fn by_prime(&self) -> &[f64];

    fn by_prime_mut(&mut self) -> &mut [f64];

    /// The vector that has `value(0)`, `value(1)` and so on.
    fn packed(value: impl Fn(usize) -> Self) -> Lanes;

    /// The value at a `place` in a `vector`.
    fn unpacked(vector: &Lanes, place: usize) -> Self;

    fn from_primes(residue: impl Fn(usize) -> f64) -> Self {
        let mut all = Self::default();
        all.by_prime_mut().iter_mut().enumerate().for_each(|(prime, own)| *own = residue(prime));
        all
    }
}

impl Residues for Lanes {
    const PRIMES: usize = LANES;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn mul_add(mut self, factor: Self, addend: Self) -> Self {
        for i in 0..LANES {
            self.0[i] = self.0[i].mul_add(factor.0[i], addend.0[i]);
        }
        self
    }

    fn by_prime(&self) -> &[f64] {
        &self.0
    }

    fn by_prime_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }

    #[inline(always)]
    fn packed(value: impl Fn(usize) -> Self) -> Lanes {
        value(0)
    }

    #[inline(always)]
    fn unpacked(vector: &Lanes, _: usize) -> Self {
        *vector
    }
}

impl Residues for f64 {
    const PRIMES: usize = 1;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        f64::mul_add(self, factor, addend)
    }

    fn by_prime(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    fn by_prime_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn packed(value: impl Fn(usize) -> Self) -> Lanes {
        let mut vector = Lanes::default();
        for place in 0..LANES {
            vector.0[place] = value(place);
        }
        vector
    }

    #[inline(always)]
    fn unpacked(vector: &Lanes, place: usize) -> Self {
        vector.0[place]
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for i in 0..LANES {
                    self.0[i] = self.0[i].$method(other.0[i]);
                }
                self
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * Self::splat(-1.0)
    }
}
