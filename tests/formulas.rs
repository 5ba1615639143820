//! Every kind of formula, with random values put in, against the exact solve with those values.

use proptest::prelude::*;
use walkform::Method;

use crate::random_walks::{self, listed};
use crate::session::Asker;

/// Checks that `query`, asked with symbols and then given the `values`, is what it is with them.
fn check(definitions: &str, query: &str, values: &[(&str, String)]) {
    let names = listed(values.iter().map(|value| value.0));
    let substituted = values.iter().fold("formula".to_owned(), |inner, (name, value)| {
        format!("subs({inner}, {name}, {value})")
    });
    let bound =
        String::from_iter(values.iter().map(|(name, value)| format!("let {name} = {value}\n")));
    let exact = Asker::new(Method::Direct, &format!("{bound}{definitions}")).ask(query);
    let mut asker =
        Asker::new(Method::Auto, &format!("symbol {names}\n{definitions}\nlet formula = {query}"));
    asker.expect(&substituted, &exact);
    // The printed formula must mean the same.
    let text = asker.ask("formula");
    asker.expect(&format!("let formula = {text}\n{substituted}"), exact);
}

fn fraction() -> impl Strategy<Value = String> {
    (1..12i32, 1..12i32).prop_map(|(a, b)| format!("{a}/{}", a + b))
}

fn size_and_start() -> impl Strategy<Value = [(&'static str, String); 2]> {
    (3..13i32, 0..100i32).prop_map(|(size, start)| {
        [("N", size.to_string()), ("s", (1 + start % (size - 1)).to_string())]
    })
}

fn query() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec!["probability(R)", "probability(L)", "duration", "variance"])
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn symbolic_probabilities(
        steps in prop::sample::subsequence(vec![-3, -2, -1, 0, 1, 2], 3),
        query in prop::sample::select(vec![
            "exit", "duration", "variance", "moment(3)", "pgf(q)", "ends_by(4)", "expect(q*x)", "total(x + p)", "visits[3]",
        ]),
        p in fraction(),
        q in fraction(),
    ) {
        let walk = format!("let w = line(7, [[{}, p*q], [{}, p*(1 - q)], [{}, 1 - p]])", steps[0], steps[1], steps[2]);
        check(&walk, &format!("w.at(3).{query}"), &[("p", p), ("q", q)]);
    }

    #[test]
    fn generating_functions(case in random_walks::chain(), t in fraction()) {
        check(&case.script, &format!("w.at({}).pgf(t)", listed(&case.chain.states[case.chain.inside()[0]])), &[("t", t)]);
    }

    #[test]
    fn closed_forms_on_a_line(
        steps in prop::sample::select(vec![&[-1, 1][..], &[-1, 0, 1], &[-1, 2], &[-2, 1], &[-2, -1, 1], &[-1, 1, 2], &[1, 2], &[-2, 2], &[0, 1]]),
        weights in prop::collection::vec(1..4, 3),
        query in query(),
        values in size_and_start(),
    ) {
        let moves = String::from_iter(steps.iter().zip(weights).map(|(step, weight)| format!("step {step} weight {weight}\n")));
        check(&format!("walk w {{ states 0 < x < N\n{moves}boundary L: x <= 0; boundary R: x >= N }}"), &format!("w.at(s).{query}"), &values);
    }

    #[test]
    fn closed_forms_with_a_mirror(weights in [1..5, 1..5, 0..5], query in query(), values in size_and_start()) {
        let sum: i32 = weights.iter().sum();
        check("", &format!("mirror(N, [{}]).at(s).{query}", listed(weights.map(|weight| format!("{weight}/{sum}")))), &values);
    }

    #[test]
    fn closed_forms_with_symbolic_probabilities(
        walk in prop::sample::select(vec!["line(N, [[-1, 1 - a], [1, a]])", "mirror(N, [a, b, 1 - a - b])", "mirror(N, [a, a, 1 - 2*a])"]),
        query in prop::sample::select(vec!["probability(R)", "duration"]),
        a in 1..6,
        b in 1..6,
        values in size_and_start(),
    ) {
        check("", &format!("{walk}.at(s).{query}"), &[&[("a", format!("{a}/11")), ("b", format!("{b}/13"))][..], &values].concat());
    }

    /// A line of this length is a half-line to 12 digits, when the drift is clear.
    #[test]
    fn half_lines(down in 1..4i32, up in 1..4i32, is_upwards: bool, start in 1..6) {
        let [p, q] = if is_upwards { ["1/10", "9/10"] } else { ["9/10", "1/10"] };
        let moves = format!("step -{down} with {p}; step {up} with {q}; boundary L: x <= 0");
        let mut asker = Asker::new(Method::Auto, &format!("walk open {{ states x > 0; {moves} }}; walk long {{ states 0 < x < 300; {moves}; boundary R: otherwise }}"));
        for query in ["probability(L)", "given(L).duration", "given(L).variance"] {
            let expected = asker.ask(&format!("decimal(long.at({start}).{query} + 1/7, 12)"));
            asker.expect(&format!("decimal(open.at({start}).{query} + 1/7, 12)"), expected);
        }
    }

    #[test]
    fn limits(weights in [1..5, 1..5, 1..5], start in 1..5) {
        let sum: i32 = weights.iter().sum();
        let chances = listed(weights.map(|weight| format!("{weight}/{sum}")));
        let mut asker = Asker::new(Method::Auto, &format!("symbol N; let wins(n) = mirror(n, [{chances}]).at({start}).probability(R)"));
        asker.expect("abs(limit(wins(N), N) - wins(200)) < 1e-20", true);
    }
}

/// Each of these has one answer for a large size and another for a small one.
#[test]
fn no_formula_holds_only_for_large_sizes() {
    let walk = |boundaries: &str| {
        format!(
            "walk w {{ states 0 < x < N; step 1; step -1; boundary L: x <= 0; {boundaries} }}; w.at(2).exit"
        )
    };
    let mut asker = Asker::new(Method::Auto, "symbol N");
    for script in [
        "line(N).at(2).expect(x > 7)",
        "line(N).at(2*N - 5).duration",
        &walk("boundary Goal: x == 10; boundary R: x >= N"),
        &walk("boundary Far: x >= N and x > 10; boundary R: x >= N"),
    ] {
        assert!(asker.refuse(script).contains("symbolic size"));
    }
    asker.expect("line(N).at(2).expect(x > 0), list(line(N).at(-5).landing)", "2/N\t[1]");
}
