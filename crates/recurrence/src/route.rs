//! The choice among the routes for a system of integers, by their estimated costs.

use num_bigint::BigInt;

use crate::cost::Cost;
use crate::enclosure::Factoring;
use crate::fraction_free::is_mostly_powers;
use crate::method::Method;
use crate::patience::{MAX_FACTORING_SECONDS, Patience};
use crate::system::Problem;

/// An exact solve that is this quick is not worth avoiding.
const QUICK_SECONDS: f64 = 0.02;
/// Lifting often ends long before its estimate, so elimination must promise to be this much quicker.
const LIFTING_ADVANTAGE: f64 = 4.0;
/// A closing system that takes this long is forecast before the first digit.
const SLOW_CLOSING_SECONDS: f64 = 2.0;

pub(crate) enum Route {
    /// Exact, in [`fraction_free`](crate::fraction_free).
    Elimination { seconds: f64 },
    /// Exact, in [`dixon`](crate::dixon). The forecast is left to the lifting itself if its first
    /// digits come soon, since they may show that the solution is short.
    Lifting { seconds: Option<f64>, bytes_per_thread: f64 },
    /// Digits alone, in [`enclosure`](crate::enclosure).
    Enclosure(Patience),
}

pub(crate) fn choose(
    problem: &Problem<BigInt>,
    wanted: &[usize],
    digits: Option<u32>,
    factoring: Factoring,
    method: Method,
) -> Route {
    let cost = Cost::new(&problem.system, problem.depth, wanted.len());
    let (exact, exact_seconds) = exact_route(problem, wanted, &cost);

    let (digits, factoring_seconds) = match (digits, factoring) {
        (None, _) => return exact,
        (Some(digits), Factoring::Failed) => (digits, cost.reducing_seconds()),
        (Some(digits), Factoring::Done) => (digits, 0.0),
        (Some(digits), Factoring::NotTried) => (digits, cost.factoring_seconds()),
    };
    let rounds = Cost::rounds_for(digits);
    let seconds = factoring_seconds + rounds * cost.round_seconds() + cost.rounding_seconds();
    if QUICK_SECONDS + seconds >= exact_seconds && method != Method::Enclosures {
        return exact;
    }
    let patience = Patience::beside_an_exact_solve(digits, exact_seconds, &cost);
    Route::Enclosure(match method {
        Method::Enclosures => Patience { seconds: MAX_FACTORING_SECONDS, ..patience },
        _ => patience,
    })
}

fn exact_route(problem: &Problem<BigInt>, wanted: &[usize], cost: &Cost) -> (Route, f64) {
    let elimination = |seconds| (Route::Elimination { seconds }, seconds);
    if is_mostly_powers(problem, wanted) {
        return elimination(cost.powering_seconds());
    }
    let lifting = cost.lifting_seconds();
    if QUICK_SECONDS + LIFTING_ADVANTAGE * cost.eliminating_seconds() < lifting {
        return elimination(cost.eliminating_seconds());
    }
    let seconds = (cost.closing_seconds() > SLOW_CLOSING_SECONDS).then_some(lifting);
    (Route::Lifting { seconds, bytes_per_thread: cost.lifting_bytes() }, lifting)
}
