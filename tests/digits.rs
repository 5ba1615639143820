//! Digits from enclosures against the rounding of exact answers.

use proptest::prelude::*;
use walkform::Method;

use crate::random_walks::{self, listed};
use crate::session::Asker;

/// `seeds` and `direct` never use enclosures, and `Enclosures` always tries them first.
fn check(script: &str, exact: Method, expressions: &[String]) {
    let mut exact = Asker::new(exact, script);
    for expression in expressions {
        assert_eq!(
            Asker::new(Method::Enclosures, script).attempt(expression),
            exact.attempt(expression),
            "{script}\n{expression}"
        );
    }
}

proptest! {
    #![proptest_config(crate::seeded(120))]

    #[test]
    fn both_routes_give_the_same_digits(
        case in prop_oneof![random_walks::chain(), random_walks::line(), random_walks::rectangle()],
        start: prop::sample::Index,
        digits in prop_oneof![1..4, 4..70],
    ) {
        let s = format!("w.at({})", listed(&case.chain.states[*start.get(&case.chain.inside())]));
        let expressions = [
            "w.duration".to_owned(),
            "w.given(R).variance".to_owned(),
            format!("{s}.exit"),
            format!("{s}.stddev"),
            format!("{s}.visits"),
            format!("{s}.landing"),
            format!("{s}.total(x - 2)"),
            format!("{s}.pgf(1/2)"),
            format!("sqrt({s}.probability(R))/(1 + {s}.expect(x)^2) - 1/3"),
            format!("{s}.probability(L) + {s}.probability(R) - 1"),
            format!("floor({s}.duration)"),
        ];
        check(&case.script, Method::Direct, &expressions.map(|expression| format!("decimal({expression}, {digits})")));
    }
}

#[test]
fn a_chain_that_defeats_floating_point() {
    let mut asker = Asker::new(
        Method::Enclosures,
        include_str!("../examples/puzzles/slow_chain.walk").split("assert").next().unwrap(),
    );
    asker.expect("decimal(slow(100).at(100).duration, 25)", "1.901475900342344102245055e30");
    asker.expect("decimal(slow(100).at(100).probability(Target), 5)", "0.70000");
}

#[test]
fn ties_go_to_even() {
    let mut asker = Asker::new(Method::Enclosures, "");
    asker.expect(
        "decimal(line(10).at(5).duration, 1), decimal(line(12).at(5).duration, 1)",
        "2e1\t4e1",
    );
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
