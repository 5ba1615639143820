//! Long integers from their residues modulo many primes, each of which is worked on by itself.

use num_bigint::BigInt;
use num_traits::One;
use walkform_core::Prime;

use crate::chinese_remainder::ChineseRemainder;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::primes::primes;
use crate::threads::Threads;

/// Each prime has more bits than this, and at most one more.
pub const PRIME_BITS: u64 = 60;
/// The most primes that are tried between two reports.
const BATCH: usize = 256;
/// Fewer primes are not worth starting the threads for.
const FEW_PRIMES: usize = 32;

/// The integers of at most so many `bits` that have these `residues`. The primes are 1 modulo the `period`, which
/// is even and below 2^32. Any share of them may be declined.
pub fn integers(
    bits: u64,
    period: u64,
    monitor: &Monitor,
    residues: impl Fn(Prime) -> Option<Vec<u64>> + Send + Sync,
) -> Result<Vec<BigInt>> {
    let needed = (bits / PRIME_BITS + 1) as usize;
    let threads = Threads::for_parts(needed / FEW_PRIMES);
    let (mut tried, mut served) = (0, Vec::new());
    while served.len() < needed {
        let batch = primes(PRIME_BITS as u32 + 1, period, tried + BATCH.min(needed - served.len()))
            .split_off(tried);
        tried += batch.len();
        let work = |prime: u64| {
            monitor.report("summing modes", served.len(), Some(needed))?;
            Ok(residues(Prime::new(prime)).map(|own| (prime, own)))
        };
        let found: Result<Vec<_>> = threads.map(batch, work).into_iter().collect();
        served.extend(found?.into_iter().flatten());
    }
    monitor.report("reconstructing", 0, None)?;
    let used = Vec::from_iter(served.iter().map(|own| own.0));
    let remainders = ChineseRemainder::new(&used, 1, &BigInt::one(), threads);
    Ok(threads.map(0..served[0].1.len(), |place| {
        remainders.residue(|prime, _| served[prime].1[place].into())
    }))
}
