//! The printed text of a formula against the naive solver, wherever its printed conditions hold.
//! The text is also read back in, and must then be the same formula.

mod calculator;
mod complex;
mod functions;
mod moves;
mod planes;
mod questions;
mod walks;

use std::cell::RefCell;
use std::collections::BTreeSet;

use num_traits::Signed;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use walkform::Method;

use crate::naive::{Number, whole};
use crate::session::Asker;
pub use calculator::evaluate;
use calculator::{Values, holds};
use moves::{Move, Target, with_special_states, with_varying_weights};
use planes::{rectangle, strip, triangle};
use questions::{Question, Truth, question};
use walks::{Layout, Walk, segment, with_constant_steps};

/// A half-line is cut off at both of these positions, to see how fast its answer settles.
const REACHES: [i64; 2] = [24, 36];

/// What may be said instead of an answer.
const REFUSALS: [&str; 11] = [
    "need more than a square root",
    "needs a closed form, but",
    "has no formula",
    "has probability 0",
    "depends on",
    "which a formula cannot hold",
    "a limit for half-lines",
    "on the length of one",
    "no move applies",
    "every move has weight 0",
    "a closed form needs",
];

#[derive(Debug, Default)]
struct Tally {
    questions: usize,
    formulas: usize,
    comparisons: usize,
    /// Those that `==` could not compare with their own text.
    undecided: usize,
    /// The functions in those that were compared.
    functions: BTreeSet<String>,
}

/// `N`, a position for `x`, `p` and `t`. Some lie outside the conditions.
type Point = (i64, i64, &'static str, &'static str);

fn points() -> impl Strategy<Value = Vec<Point>> {
    let p = select(vec!["1/7", "3/5", "-2/9", "-7/2", "11/2", "1/20", "0", "1"]);
    let t = select(vec!["1/3", "-2/3", "9/10", "-1", "1", "37/11", "-41/13"]);
    proptest::collection::vec((1..11i64, -2..11i64, p, t), 12)
}

fn tiny(digits: i32) -> Number {
    whole(10).pow(-digits)
}

/// A walk with symbols, and a start.
trait Subject: std::fmt::Debug {
    /// It defines `w`.
    fn script(&self) -> String;
    fn start(&self) -> String;
    /// The sizes and the start at a point.
    fn integers(&self, size: i64, position: i64) -> Vec<(&'static str, i64)>;
    /// The answer, and how far off it may be, if that can be told.
    fn truth(&self, question: &Question, values: &Values) -> Option<(Truth, Number)>;
    /// Whether it is slow to solve naively.
    fn is_slow(&self) -> bool;
}

impl Subject for Walk {
    fn script(&self) -> String {
        Walk::script(self)
    }

    fn start(&self) -> String {
        self.start_state()
    }

    fn integers(&self, size: i64, position: i64) -> Vec<(&'static str, i64)> {
        vec![("N", size), ("x", self.x_for(position))]
    }

    fn truth(&self, question: &Question, values: &Values) -> Option<(Truth, Number)> {
        truth(self, question, values)
    }

    fn is_slow(&self) -> bool {
        self.layout == Layout::HalfLine
    }
}

/// There is none if a cut-off half-line leaves it unsettled.
fn truth(walk: &Walk, question: &Question, values: &Values) -> Option<(Truth, Number)> {
    let (start, size) = (walk.start_at(values), walk.size_at(values));
    if let Some(boundary) = walk.boundary(start, size, i64::MAX) {
        return Some((question.when_stopped(start, boundary, values), tiny(30)));
    }
    if (start - walk.origin).abs() > 14 {
        return None;
    }
    let chain = walk.chain(values, REACHES[0]).expect("the conditions make the weights positive");
    let near = question.on(&chain, &[start], values);
    if !chain.boundary.contains(&Some("Far")) {
        return Some((near, tiny(30)));
    }
    let longer = walk.chain(values, REACHES[1])?;
    // Unless the walk drifts back, the chance of the cut-off falls no faster than 1/reach.
    let [escape, later] = [&chain, &longer].map(|own| question.chance_of_far(own, start));
    if question.is_about_time() && later > escape * whole(3) / whole(5) {
        return Some((Truth::Infinite, whole(0)));
    }
    match (near, question.on(&longer, &[start], values)) {
        (Truth::Finite(near), Truth::Finite(far)) if question.query != "quantile(1)" => {
            let change = (&far - &near).abs();
            let is_settled = change < tiny(4) * (far.abs() + tiny(8));
            is_settled.then(|| (Truth::Finite(far), change * whole(100) + tiny(30)))
        }
        (Truth::Impossible, Truth::Impossible) => Some((Truth::Impossible, whole(0))),
        _ => None,
    }
}

/// What the text of the formula `f` prints as, once it is read in.
fn read_back(asker: &mut Asker, formula: &str, tally: &mut Tally) -> String {
    let again = asker.ask(&format!("let g = {formula}; print g"));
    let (verdict, error) = asker.attempt("f == g");
    assert_ne!(verdict, "false", "{formula}\n{again}");
    tally.undecided += usize::from(error.is_some());
    again
}

fn compare(walk: &impl Subject, question: &Question, points: &[Point], tally: &mut Tally) {
    tally.questions += 1;
    let asked = format!("w.at({}).{}", walk.start(), question.text());
    let context = format!("{}\n{asked}", walk.script());
    let statements = format!("let f = {asked}; print f; for c in conditions(f) {{ print c }}");
    let mut asker = Asker::new(Method::Auto, &walk.script());
    let (out, error) = asker.attempt(&statements);
    if let Some(error) = error {
        let headline = error.lines().next().unwrap();
        assert!(REFUSALS.iter().any(|reason| headline.contains(reason)), "{context}\n{error}");
        return;
    }
    let (formula, conditions) = out.split_once('\n').unwrap_or((&out, ""));
    let again = read_back(&mut asker, formula, tally);

    let compare_at = |&(size, position, p, t): &Point| {
        let integers =
            walk.integers(size, position).into_iter().map(|(name, own)| (name, whole(own)));
        let values = Values::from_iter(
            integers.chain([("p", p.parse().unwrap()), ("t", t.parse().unwrap())]),
        );
        if !conditions.lines().all(|condition| holds(condition, &values)) {
            return None;
        }
        // A factorial or a harmonic number must not leave its domain where the formula holds.
        let claimed = (formula != "inf").then(|| evaluate(formula, &values));
        if matches!(claimed, Some(None)) {
            let has_counts = formula.contains("factorial") || formula.contains("harmonic");
            let has_poles =
                formula.split(|c: char| !c.is_alphabetic()).any(|word| word == "p" || word == "t");
            assert!(!has_counts || has_poles, "{context}\n{out}\nhas no value at {values:?}");
            return None;
        }
        let claimed = claimed.flatten();
        if let Some((first, second)) =
            claimed.as_ref().and_then(|own| Some((own, evaluate(&again, &values)?)))
        {
            let difference = first.plus(&second.negated()).to_real();
            assert!(
                difference.is_some_and(|own| own.abs() < tiny(30)),
                "{context}\n{formula}\n{again}"
            );
        }
        let (truth, slack) = walk.truth(question, &values)?;
        let at = Vec::from_iter(values.iter().map(|(name, value)| format!("{name} = {value}")));
        let report = format!("{context}\n{out}\nat {at:?} the answer is {truth:?}");
        match (claimed, &truth) {
            (None, Truth::Infinite) => {}
            (Some(claimed), Truth::Finite(known)) => {
                let mut claimed = claimed.to_real().expect(&report);
                if question.query == "stddev" {
                    claimed = claimed.abs() * claimed;
                }
                assert!((claimed - known).abs() <= slack, "{report}");
            }
            _ => panic!("{report}"),
        }
        Some(())
    };
    let count = if walk.is_slow() { 4 } else { points.len() };
    let comparisons = points[..count].iter().filter_map(compare_at).count();
    tally.comparisons += comparisons;
    tally.formulas += usize::from(comparisons > 0);
    let words = formula
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| word.len() > 2 && comparisons > 0);
    tally.functions.extend(words.map(str::to_owned));
}

/// Each of the `functions` must occur in some formula.
fn check<S: Subject>(cases: u32, asked: impl Strategy<Value = (S, Question)>, functions: &[&str]) {
    let tally = RefCell::new(Tally::default());
    let config = ProptestConfig { max_shrink_iters: 0, ..crate::seeded(cases) };
    let outcome = TestRunner::new(config).run(&(asked, points()), |((walk, question), points)| {
        compare(&walk, &question, &points, &mut tally.borrow_mut());
        Ok(())
    });
    outcome.unwrap();
    let tally = tally.into_inner();
    println!("{tally:?}");
    assert!(
        3 * tally.formulas > tally.questions && 20 * tally.undecided < tally.formulas,
        "{tally:?}"
    );
    assert!(functions.iter().all(|own| tally.functions.contains(*own)), "{tally:?}");
}

#[test]
fn with_constant_steps_and_mirrors() {
    check(150, (with_constant_steps(), question()), &["sqrt", "recurrent", "det"]);
}

#[test]
fn with_walls_rings_and_resets() {
    check(100, (segment(with_special_states()), question()), &["sqrt", "recurrent", "det"]);
}

#[test]
fn with_probabilities_that_vary() {
    let query = select(vec![
        "duration",
        "duration",
        "probability(R)",
        "total(s^2 + 1)",
        "moment(2)",
        "pgf(t)",
    ]);
    let asked = (question(), query).prop_map(|(question, query)| Question { query, ..question });
    check(80, (segment(with_varying_weights()), asked), &["harmonic", "factorial", "sum"]);
}

#[test]
fn on_half_lines_with_long_steps() {
    let steps = select(vec![[-1, 3], [-2, 3], [-3, 2], [-1, 4]]);
    let long = (with_constant_steps(), steps, select(vec![["1", "9"], ["9", "1"]])).prop_map(
        |(walk, steps, weights)| {
            let moves = steps
                .into_iter()
                .zip(weights)
                .map(|(step, weight)| Move::always(Target::Step(step), weight));
            Walk { layout: Layout::HalfLine, moves: moves.collect(), ..walk }
        },
    );
    check(12, (long, question()), &["root"]);
}

#[test]
fn in_a_number_of_steps() {
    let walk = prop_oneof![
        with_constant_steps(),
        segment(with_special_states()),
        segment(with_varying_weights())
    ];
    let finite = (walk, select(vec!["4", "5", "7"]), select(vec!["0", "1", "2", "3"]))
        .prop_map(|(walk, size, start)| Walk { layout: Layout::Segment, size, start, ..walk });
    let asked = (question(), select(vec!["ends_at(N)", "ends_by(N)"]));
    let asked = asked.prop_map(|(question, query)| Question { query, ..question });
    check(60, (finite, asked), &["sqrt", "recurrent"]);
}

/// A question with one of these `queries`.
fn asking(queries: &[&'static str]) -> impl Strategy<Value = Question> + use<> {
    let given = select(vec![&[][..], &[], &[], &[], &[], &["L"], &["R", "Past"]]);
    (given, select(queries.to_vec())).prop_map(|(given, query)| Question { given, query })
}

#[test]
fn on_strips() {
    let queries = [
        "duration",
        "probability(L)",
        "probability(R)",
        "expect(s^2)",
        "total(s^2 + 1)",
        "pgf(1/2)",
        "variance",
    ];
    check(60, (strip(), asking(&queries)), &["sqrt", "recurrent", "det"]);
}

#[test]
fn on_rectangles() {
    let queries = [
        "duration",
        "probability(L)",
        "probability(R)",
        "probability(Past, Never)",
        "pgf(1/2)",
        "pgf(-1/3)",
    ];
    check(20, (rectangle(), asking(&queries)), &["sum", "sin", "cos"]);
}

#[test]
fn on_triangles() {
    let question =
        select(vec!["duration", "variance", "total(1)", "expect(t*s)", "expect(s^2)", "moment(2)"]);
    check(24, (triangle(), question.prop_map(|query| Question { given: &[], query })), &[]);
}
