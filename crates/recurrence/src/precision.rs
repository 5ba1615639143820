//! How long the primes may be, so that every sum in a modular sweep is exact in a double.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::system::{Pattern, System};

/// The bits in the longest primes. A quotient by one is then estimated to within 3/4.
pub(crate) const MAX_PRIME_BITS: u32 = 49;
/// With primes shorter than this, splitting the coefficients into limbs is cheaper.
const MIN_PRIME_BITS: u32 = 26;

/// No sum passes two to this power.
const SUM_BITS: f64 = 51.0;

/// A choice under which the sums keep to that.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub prime_bits: u32,
    /// The digits in a residual. With one, the primes are so short that a whole row times residues
    /// is exact, and a term costs one instruction.
    pub limbs: usize,
}

impl Precision {
    pub fn of(system: &System<BigInt>) -> Self {
        let size = |c: &BigInt| c.abs().to_f64().unwrap_or(f64::INFINITY);
        let sizes = Vec::from_iter(system.coefficients.iter().map(size));
        let norm = |pattern: &Pattern| {
            pattern.ids.iter().chain([&pattern.scale]).map(|&id| sizes[id]).sum::<f64>() + 1.0
        };
        let greatest_norm = system.patterns.iter().map(norm).fold(1.0, f64::max);
        let room = (SUM_BITS - greatest_norm.log2().ceil()).max(0.0) as u32;
        if room >= MIN_PRIME_BITS {
            return Self { prime_bits: room.min(MAX_PRIME_BITS), limbs: 1 };
        }

        // The norm may have overflowed, so it is bounded again in bits.
        let terms = system.patterns.iter().map(|pattern| pattern.ids.len() + 2).fold(1, usize::max);
        let longest = system.coefficients.iter().map(BigInt::bits).max().unwrap_or(0);
        let norm_bits = longest + u64::from(terms.ilog2()) + 2;
        let limbs = norm_bits.div_ceil(u64::from(MAX_PRIME_BITS) - 1) as usize + 1;
        Self { prime_bits: MAX_PRIME_BITS, limbs }
    }
}
