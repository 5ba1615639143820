//! The bound on a solution's size that turns a congruence into a proof.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::exact::{Right, System};

/// An upper bound on the bits of the determinant and of every minor, by Hadamard's inequality.
pub(crate) fn determinant_bits(system: &System<BigInt>) -> u64 {
    // Each coefficient is at most `mantissa * 2^shift`, in a form that cannot overflow a double.
    let split = |c: &BigInt| {
        let shift = c.bits().saturating_sub(50);
        (
            (c.magnitude() >> shift).to_f64().expect("it is short")
                + f64::from(u8::from(shift > 0)),
            shift,
        )
    };
    let sizes = Vec::from_iter(system.coefficients.iter().map(split));
    let row_bits = |ids: &[u32]| {
        let shift = ids.iter().map(|&id| sizes[id as usize].1).max().unwrap_or(0);
        let scaled = ids
            .iter()
            .map(|&id| sizes[id as usize])
            .map(|(size, own)| size / (1u64 << (shift - own).min(60)) as f64);
        // In units of 1/1024 bit. Rounding up by a whole unit covers the error in the doubles.
        (shift << 10)
            + (scaled.map(|size| size * size).sum::<f64>().max(1.0).log2() * 512.0) as u64
            + 2
    };
    system
        .patterns
        .iter()
        .map(|pattern| pattern.rows * row_bits(&pattern.ids))
        .sum::<u64>()
        .div_ceil(1024)
}

/// By Cramer's rule, every value at the last of `depth` levels, or an earlier one, is a quotient
/// of two integers of at most this many bits.
pub(super) fn solution_bits(system: &System<BigInt>, right: &Right<BigInt>, depth: usize) -> u64 {
    let longest = |values: &[BigInt]| values.iter().map(BigInt::bits).max().unwrap_or(0);
    let per_level = determinant_bits(system) + u64::from(system.rows.len().ilog2()) + 1;
    per_level * depth as u64
        + longest(&system.coefficients) * (depth as u64 - 1)
        + longest(&right.values)
}
