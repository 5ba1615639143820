//! End-to-end tests of the language and the command.

mod algebra;
mod chains;
mod command;
mod conditions;
mod decisions;
mod digits;
mod errors;
mod examples;
mod exports;
mod files;
mod first_guesses;
mod formats;
mod formula_edges;
mod formulas;
mod input;
mod large_boxes;
mod limits;
mod long_fractions;
mod long_lives;
mod manual;
mod many_steps;
mod methods;
mod naive;
mod open_strips;
mod pictures;
mod planes;
mod printed;
mod prism;
mod queries;
mod random_walks;
mod release;
mod session;
mod simulation;
#[cfg(unix)]
mod terminal;

/// Property tests draw the same cases in every run. `PROPTEST_RNG_SEED` draws others, and
/// `PROPTEST_CASES` more.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |more| more.parse().unwrap());
    let mut config = proptest::test_runner::Config::with_cases(cases);
    config.failure_persistence = None;
    if config.rng_seed == proptest::test_runner::RngSeed::Random {
        config.rng_seed = proptest::test_runner::RngSeed::Fixed(1656);
    }
    config
}
