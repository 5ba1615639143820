//! Samples against exact answers.

use serde_json::Value;

use crate::command::{printed, walkform};

const WALK: &str = "let s = rectangle(6, 5, [1/10, 1/5, 3/10, 2/5]).at(2, 3)\n";
const HOUSE: &str = "walk house { states x > 0; step 1 with 2/3; step -1 with rest; boundary Ruin: x == 0 }\nlet s = house.at(1).simulate(1000, 500)\n";

/// The numbers in a JSON value, in order.
fn numbers(value: &Value) -> Vec<f64> {
    match value["type"].as_str().unwrap() {
        "form" => value["terms"].as_object().unwrap().values().flat_map(numbers).collect(),
        "table" => value["rows"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|row| numbers(&row["value"]))
            .collect(),
        _ => vec![value["decimal"].as_str().unwrap().parse().unwrap()],
    }
}

#[test]
fn estimates_lie_within_their_standard_errors() {
    let mut squares = Vec::new();
    for query in [
        "exit",
        "probability(L, U)",
        "duration",
        "variance",
        "stddev",
        "moment(2)",
        "factorial_moment(2)",
        "pgf(9/10)",
        "ends_at(4)",
        "ends_by(9)",
        "distribution(12)",
        "quantile(2/3)",
        "landing",
        "visits",
        "expect(x*y)",
        "total(x - y)",
        "given(R).duration",
        "given(R).total(y)",
        "given(B).visits",
    ] {
        let row: Value = serde_json::from_str(&printed(
            &["--format", "json"],
            &format!("{WALK}print s.{query}, s.simulate(20000).{query}"),
        ))
        .unwrap();
        let (exact, sample) = (&row["values"][0], &row["values"][1]);
        let [exact, estimates, errors] = [exact, sample, &sample["standard_error"]].map(numbers);
        assert_eq!(
            (&sample["basis"], exact.len(), exact.len()),
            (&"sample".into(), estimates.len(), errors.len()),
            "{query}"
        );
        for ((exact, estimate), error) in exact.iter().zip(estimates).zip(errors) {
            assert!(
                (exact - estimate).abs() <= 4.5 * error,
                "{query}: {exact} against {estimate} ± {error}"
            );
            squares.extend((error > 0.0).then(|| ((exact - estimate) / error).powi(2)));
        }
    }
    let mean = squares.iter().sum::<f64>() / squares.len() as f64;
    assert!((0.3..3.0).contains(&mean), "the errors are too wide or too narrow: {mean}");
}

#[test]
fn the_seed_alone_decides_the_runs() {
    let script = format!(
        "{WALK}let r = s.simulate(999); print r.duration, r.total(x), r.visits; print s.simulate(999).duration"
    );
    let [one, three, other] = [["--threads", "1"], ["--threads", "3"], ["--seed", "1"]]
        .map(|options| printed(&options, &script));
    assert!(one == three && one != other);
    printed(
        &[],
        &format!(
            "{WALK}let r = s.simulate(999); assert r.total(1) == r.duration == sum(r.visits) != s.simulate(999).duration"
        ),
    );
}

#[test]
fn long_runs_are_cut_off_and_reported() {
    let run = walkform(
        &["-"],
        format!(
            "{HOUSE}assert s.probability(Ruin) + s.probability(CutOff) == 1\nassert abs(s.exit[CutOff] - 1/2) < 0.1\nassert s.given(Ruin).duration < 5 and s.quantile(1/5) == 1"
        ),
    );
    assert!(
        run.status == 0 && run.err.contains("of 1000 runs were cut off after 500 steps"),
        "{}",
        run.err
    );
    for query in
        ["duration", "visits", "total(x)", "quantile(9/10)", "ends_by(501)", "probability(Never)"]
    {
        let run = walkform(&["-"], format!("{HOUSE}s.{query}"));
        assert!(run.status == 3 && run.err.contains("depends on the"), "{}", run.err);
    }
}

#[test]
fn a_run_checks_the_rules() {
    for name in ["sum_is_not_one", "unclaimed_state"] {
        let script = std::fs::read_to_string(
            crate::command::root().join(format!("examples/errors/{name}.walk")),
        )
        .unwrap();
        assert_eq!(
            walkform(&["-"], script.replace(".duration", ".simulate(100).duration")).status,
            2
        );
    }
}
