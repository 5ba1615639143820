//! Strips with an open end, against long finite ones, which the engine for finite chains solves.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::TestRunner;
use walkform::Method;

use crate::session::Asker;

/// The finite strips reach so far each way. Their difference tells how well they have settled.
const REACHES: [i64; 2] = [150, 300];

const STEPS: [[i64; 2]; 9] =
    [[-1, 0], [1, 0], [0, -1], [0, 1], [1, 1], [-1, 1], [-1, -1], [-2, 0], [2, -1]];

type Steps = Vec<([i64; 2], i64)>;

fn steps() -> impl Strategy<Value = Steps> {
    let weights = proptest::collection::vec(select(vec![1, 1, 2, 5]), 5);
    let steps = prop_oneof![Just(STEPS[..4].to_vec()), subsequence(STEPS.to_vec(), 3..6)];
    (steps, weights).prop_map(|(steps, weights)| steps.into_iter().zip(weights).collect())
}

/// The `moves` with these `boundaries`: `open` has no end, and `finite(n)` stops at `Far`.
fn script(rows: i64, moves: &str, boundaries: &str) -> String {
    format!(
        "symbol x
        walk open {{ states s, 0 <= u < {rows}; {moves}; {boundaries} }}
        walk finite(n) {{ states -n < s < n, 0 <= u < {rows}; {moves}; {boundaries}; boundary Far: otherwise }}"
    )
}

fn moves(steps: &Steps, target: &str, law: &str) -> String {
    let line = |([ds, du], weight): &([i64; 2], i64)| {
        format!(
            "jump {} {law} {weight}",
            target.replace("ds", &format!("({ds})")).replace("du", &format!("({du})"))
        )
    };
    Vec::from_iter(steps.iter().map(line)).join("; ")
}

fn digits(asker: &mut Asker, query: &str) -> Result<f64, String> {
    match asker.attempt(&format!("print decimal({query}, 15)")) {
        (out, None) => Ok(out.parse().unwrap()),
        (_, Some(error)) => Err(error),
    }
}

/// Compares each of the `open` queries with the `finite` one, and counts those that could be.
fn compare(script: &str, open: &[String], finite: impl Fn(i64) -> String) -> usize {
    let mut asker = Asker::new(Method::Auto, script);
    let [Ok(near), Ok(far)] = REACHES.map(|reach| digits(&mut asker, &finite(reach))) else {
        return 0;
    };
    let is_settled = (far - near).abs() <= 1e-9 * far.abs();
    let mut compared = 0;
    for query in open {
        match digits(&mut asker, query) {
            Ok(own) if is_settled && own.is_finite() => {
                assert!(
                    (own - far).abs() <= 1e-9 * far.abs() + 1e-12,
                    "{script}\n{query} is {own}, not {far}"
                );
                compared += 1;
            }
            Ok(own) => {
                assert!(!is_settled || far.is_infinite(), "{script}\n{query} is {own}, not {far}")
            }
            Err(error) => assert!(!error.contains("internal"), "{script}\n{query}\n{error}"),
        }
    }
    compared
}

fn check<T: std::fmt::Debug>(
    cases: u32,
    drawn: impl Strategy<Value = T>,
    count: impl Fn(T) -> usize,
) {
    let (config, compared) =
        (ProptestConfig { max_shrink_iters: 0, ..crate::seeded(cases) }, Cell::new(0));
    let cases = config.cases as usize;
    TestRunner::new(config)
        .run(&drawn, |own| {
            compared.set(compared.get() + count(own));
            Ok(())
        })
        .unwrap();
    println!("{} comparisons in {cases} cases", compared.get());
    assert!(2 * compared.get() > cases, "only {} comparisons", compared.get());
}

#[test]
fn exits_moments_and_payoffs() {
    let shapes = select(vec![
        ("(s + ds, u + du)", "boundary A: s <= 0; boundary B: u < 0 or u >= rows"),
        ("(s + ds, u + du)", "boundary A: (s, u) == (1, 1); boundary B: u < 0 or u >= rows"),
        ("(s + ds, (u + du) mod rows)", "boundary A: s <= 0 and u == 0; boundary B: s <= 0"),
        ("(s + ds, max(u + du, 0))", "boundary A: s >= 6; boundary B: u >= rows"),
    ]);
    let query = select(vec![
        "probability(A)",
        "given(A, B).duration",
        "given(A).variance",
        "given(A, B).expect(s^2 + u)",
        "given(A, B).total(s*u + 1)",
        "given(A).total(s == 3)",
        "given(A, B).pgf(2/3)",
    ]);
    let drawn =
        (steps(), shapes, 2..4i64, select(vec!["weight", "weight", "rate"]), query, 2..6i64);
    check(60, drawn, |(steps, (target, boundaries), rows, law, query, start)| {
        let law = if query.contains("pgf") { "weight" } else { law };
        let script = script(rows, &moves(&steps, target, law), boundaries)
            .replace("rows", &rows.to_string());
        let open = [
            format!("open.at({start}, 0).{query}"),
            format!("exact where exact = subs(open.at(x, 0).{query}, x, {start} + 6)"),
        ];
        let from = |start: i64| move |reach: i64| format!("finite({reach}).at({start}, 0).{query}");
        let in_a_formula = rows == 2
            && steps.iter().all(|own| own.0[0].abs() < 2)
            && boundaries.contains("s <= 0");
        compare(&script, &open[..1], from(start))
            + if in_a_formula { compare(&script, &open[1..], from(start + 6)) } else { 0 }
    });
}

#[test]
fn the_long_run() {
    let query = select(vec!["[(0, 1)]", "[(4, 0)]", ".expect(s^2 + u)", ".expect(s > 2)"]);
    check(
        30,
        (steps(), 2..4i64, select(vec!["weight", "rate"]), query),
        |(steps, rows, law, query)| {
            let moves = |top: &str| {
                let target = format!("(max({top}, 0), (u + du) mod {rows})");
                format!(
                    "{}; jump (max(s - 1, 0), (u + 1) mod {rows}) {law} 4",
                    moves(&steps, &target, law)
                )
            };
            let script = format!(
                "walk open {{ states s >= 0, 0 <= u < {rows}; {} }}\nwalk finite(n) {{ states 0 <= s <= n, 0 <= u < {rows}; {} }}",
                moves("s + ds"),
                moves("min(s + ds, n)")
            );
            compare(&script, &[format!("open.stationary{query}")], |reach| {
                format!("finite({reach}).stationary{query}")
            })
        },
    );
}
