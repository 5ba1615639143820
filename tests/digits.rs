//! Digits from enclosures against the rounding of exact answers.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_traits::Zero;
use proptest::prelude::*;
use walkform::{Method, Monitor};
use walkform_script::Settings;

use crate::naive::whole;
use crate::random_walks::{self, listed};
use crate::session::Asker;

/// What `expression` prints when enclosures are tried first, and whether it needed an exact solve.
pub fn by_enclosures(script: &str, expression: &str) -> (String, bool) {
    let is_solved = Arc::new(AtomicBool::new(false));
    let flag = is_solved.clone();
    let mut settings = Settings::default();
    settings.options.method = Method::Enclosures;
    settings.options.monitor = Monitor::new(move |progress| {
        if !["evaluating", "exploring", "factoring", "refining"].contains(&progress.stage) {
            flag.store(true, Ordering::Relaxed);
        }
        ControlFlow::Continue(())
    });
    let printed = Asker::with(settings, script).ask(expression);
    (printed, is_solved.load(Ordering::Relaxed))
}

proptest! {
    #![proptest_config(crate::seeded(120))]

    #[test]
    fn both_routes_give_the_same_digits(
        case in prop_oneof![random_walks::chain(), random_walks::line(), random_walks::rectangle()],
        start: prop::sample::Index,
        digits in prop_oneof![1..4, 4..70],
    ) {
        let (chain, start) = (&case.chain, *start.get(&case.chain.inside()));
        let s = format!("w.at({})", listed(&chain.states[start]));
        let mut expressions = vec![
            "w.duration".to_owned(),
            format!("{s}.exit"),
            format!("{s}.stddev"),
            format!("{s}.visits"),
            format!("{s}.landing"),
            format!("{s}.pgf(1/2)"),
            format!("sqrt({s}.probability(R))/(1 + {s}.expect(x)^2) - 1/3"),
            format!("{s}.probability(L) + {s}.probability(R) - 1"),
        ];
        if !chain.probability(&["R"])[start].is_zero() {
            expressions.push("w.given(R).variance".to_owned());
        }
        if chain.total(|state| whole(state[0] - 2))[start].is_some() {
            expressions.push(format!("{s}.total(x - 2)"));
        }
        if chain.moments(1)[start].is_some() {
            expressions.push(format!("floor({s}.duration)"));
        }

        let mut exact = Asker::new(Method::Direct, &case.script);
        for expression in expressions {
            let question = format!("decimal({expression}, {digits})");
            exact.expect(&question, by_enclosures(&case.script, &question).0);
        }
    }

    /// With `sqrt(2)` added, a value is never zero and never a tie.
    #[test]
    fn enclosures_need_no_exact_solve(
        case in random_walks::chain(),
        start: prop::sample::Index,
        digits in 1..70,
    ) {
        let s = format!("w.at({})", listed(&case.chain.states[*start.get(&case.chain.inside())]));
        let mut exact = Asker::new(Method::Direct, &case.script);
        for query in ["probability(R)", "expect(x)", "pgf(1/2)", "duration", "variance"] {
            let question = format!("decimal({s}.{query} + sqrt(2), {digits})");
            prop_assert_eq!(by_enclosures(&case.script, &question), (exact.ask(&question), false));
        }
    }
}

#[test]
fn a_chain_that_defeats_floating_point() {
    let mut asker = Asker::new(
        Method::Enclosures,
        include_str!("../examples/puzzles/slow_chain.walk").split("let start").next().unwrap(),
    );
    asker.expect("decimal(slow(100).at(100).duration, 25)", "1.901475900342344102245055e30");
    asker.expect("decimal(slow(100).at(100).probability(Target), 5)", "0.70000");
}

#[test]
fn a_zero_needs_no_exact_solve() {
    for query in ["expect(x == 9)", "total(x == 1)"] {
        let question = format!("decimal(line(9, [[2, 1/3], [4, 2/3]]).{query}[2], 9)");
        assert_eq!(by_enclosures("", &question), ("0".to_owned(), false));
    }
}

#[test]
fn a_tie_is_solved_exactly_and_goes_to_even() {
    for (start, rounded) in [(3, "0.2"), (9, "0.4")] {
        let question = format!("decimal(line(20).at({start}).probability(R), 1)");
        assert_eq!(by_enclosures("", &question), (rounded.to_owned(), true));
    }
    assert_eq!(by_enclosures("", "decimal(line(10).at(5).duration, 1)").0, "2e1");
    assert_eq!(by_enclosures("", "decimal(line(12).at(5).duration, 1)").0, "4e1");
}

#[test]
fn a_probability_below_the_range_of_a_double_has_all_its_digits() {
    let mut asker = Asker::new(Method::Enclosures, "");
    let expected = asker.ask("decimal(8/(9^1000 - 1), 30)");
    asker.expect("decimal(line(1000, [[-1, 0.9], [1, 0.1]]).at(1).probability(R), 30)", expected);
}

#[test]
fn the_forced_route_gives_enclosures() {
    use walkform::{Definition, Move, Options, Query, Walk};
    let mut options = Options::default();
    options.method = Method::Enclosures;
    let definition = Definition::new()
        .coordinate("x", 1..9)
        .moving(Move::step([1]))
        .moving(Move::step([-2]))
        .boundary_otherwise("Out");
    let start = Walk::new(definition, options).unwrap().at([4]).unwrap();
    let enclosed = start.to_digits(40).value(&Query::Stddev).unwrap();
    assert!(enclosed.check_exact().is_err());
    assert_eq!(enclosed.decimal(40), start.value(&Query::Stddev).unwrap().decimal(40));
}
