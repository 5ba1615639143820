//! The sums over the modes of a large box, against the solver for finite chains.

use proptest::prelude::*;
use proptest::sample::select;
use walkform::Method;

use crate::command::{printed, walkform};
use crate::session::Asker;

/// A box with these sides and weights, and the same walk with a condition that hides its shape.
fn script(sides: &[i64], weights: &[i64], law: &str) -> String {
    let names = ["x", "y", "z"];
    let ranges =
        Vec::from_iter(sides.iter().zip(names).map(|(side, name)| format!("0 < {name} < {side}")));
    let step = |(place, weight): (usize, &i64)| {
        let offset = (0..sides.len())
            .map(|axis| if axis != place / 2 { "0" } else { ["-1", "1"][place % 2] });
        format!("step ({}) {law} {weight}", Vec::from_iter(offset).join(", "))
    };
    let steps = Vec::from_iter(weights[..2 * sides.len()].iter().enumerate().map(step)).join("; ");
    let rules = format!(
        "states {}; {steps}; stay {law} {}; boundary L: x == 0; boundary U: y == {}; boundary Rest: otherwise",
        ranges.join(", "),
        weights[6] - 1,
        sides[1]
    );
    format!("walk plain {{ {rules} }}\nwalk hidden {{ {rules}; stay {law} 1 if x*y < -1 }}")
}

proptest! {
    #![proptest_config(crate::seeded(24))]
    #[test]
    fn fractions_and_digits_are_those_of_the_chain(
        sides in select(vec![vec![48, 48], vec![45, 54], vec![200, 12], vec![3, 1100], vec![14, 14, 15], vec![4, 24, 36]]),
        weights in prop_oneof![Just(vec![1; 7]), proptest::collection::vec(1..4i64, 7)],
        shares in proptest::collection::vec(select(vec![0, 3, 4, 6, 6, 7]), 3),
        (law, query) in select(vec![
            ("weight", "duration"),
            ("rate", "duration"),
            ("weight", "variance"),
            ("weight", "probability(L)"),
            ("rate", "probability(U, Rest)"),
            ("weight", "given(U).duration"),
            ("weight", "pgf(9/10)"),
            ("weight", "pgf(-1)"),
            ("weight", "total(3/7, discount = 1/2)"),
        ]),
    ) {
        let start = sides.iter().zip(&shares).map(|(side, share)| (side * share / 12).max(1).to_string());
        let asked = format!("at({}).{query}", Vec::from_iter(start).join(", "));
        let mut asker = Asker::new(Method::Auto, &script(&sides, &weights, law));
        let exact = format!("hidden.{asked}");
        prop_assert_eq!(asker.ask(&format!("plain.{asked}")), asker.ask(&exact));
        prop_assert_eq!(asker.ask(&format!("decimal(plain.{asked}, 25)")), asker.ask(&format!("decimal({exact}, 25)")));
    }

    /// Here most modes are left out, and the exact sum is the twin.
    #[test]
    fn digits_from_few_modes_are_those_of_all(
        sides in select(vec![vec![150, 150], vec![120, 180], vec![36, 36, 48]]),
        weights in prop_oneof![Just(vec![1; 7]), proptest::collection::vec(20..22i64, 7)],
        query in select(vec!["duration", "probability(L)", "probability(U)", "moment(2)", "pgf(999/1000)"]),
    ) {
        let start = Vec::from_iter(sides.iter().zip([3, 2, 4]).map(|(side, part)| (side / part).to_string()));
        let asked = format!("plain.at({}).{query}", start.join(", "));
        let mut asker = Asker::new(Method::Auto, &script(&sides, &weights, "weight"));
        let exact = asker.ask(&asked);
        prop_assert_eq!(asker.ask(&format!("decimal({asked}, 12)")), asker.ask(&format!("decimal({exact}, 12)")));
    }
}

#[test]
fn digits_need_no_states() {
    let script = "print decimal(rectangle(10^5, 10^5).at(30000, 40000).duration, 30)
        print decimal(box(1000, 1000, 1000).at(200, 300, 400).probability(L), 15)
        print decimal(rectangle(10^9, 10^9).at(5*10^8, 5*10^8).probability(U), 20)";
    assert_eq!(
        printed(&[], script),
        "2451947481.50313025673193280539\n0.487896697751806\n0.25000000000000000000\n"
    );
}

/// The walk falls by 1/5 a step on average, with the variance 14/25, and lands long before it can drift to a side.
#[test]
fn drift_along_both_axes_needs_no_modes() {
    let script = "let s = rectangle(10^5, 10^5, [1/10, 1/5, 3/10, 2/5]).at(30000, 40000)
        print decimal(s.duration, 20), decimal(s.variance, 12), decimal(s.probability(B), 5)";
    assert_eq!(printed(&[], script), "200000.00000000000000\t2800000.00000\t1.0000\n");
}

/// Its leading zeros are more than fifty times the bits that one digit asks for.
#[test]
fn a_tiny_chance_of_a_far_wall_has_its_digits() {
    let chance = "rectangle(4000, 4000, [1/10, 1/5, 3/10, 2/5]).at(1200, 1600).probability(L)";
    assert_eq!(printed(&[], &format!("decimal({chance}, 1)")), "3e-573\n");
}

/// From the first start the side walls matter, and from the last they do not.
#[test]
fn far_walls_are_left_out_only_where_they_change_no_digit() {
    let mut asker =
        Asker::new(Method::Auto, &script(&[160, 160], &[1, 9, 9, 1, 1, 1, 1], "weight"));
    for x in [130, 100, 60, 30] {
        for query in ["duration", "probability(U)", "pgf(9/10)"] {
            let asked = format!("plain.at({x}, 25).{query}");
            let exact = asker.ask(&asked);
            assert_eq!(
                asker.ask(&format!("decimal({asked}, 12)")),
                asker.ask(&format!("decimal({exact}, 12)"))
            );
        }
    }
}

#[test]
fn a_check_needs_no_states() {
    assert_eq!(printed(&["--check"], "decimal(rectangle(10^5, 10^5).at(1, 1).duration, 5)"), "");
    assert_eq!(
        walkform(&["--check"], "rectangle(10^5, 10^5, [1, 1, 1, 1]).at(1, 1).duration").status,
        2
    );
}

#[test]
fn only_those_who_have_not_asked_for_digits_are_advised_to() {
    let huge = "rectangle(10^8, 10^8, [1/10, 1/5, 3/10, 2/5]).at(5*10^7, 5*10^7).duration";
    for (options, script, is_advised) in [
        (&[][..], huge.to_owned(), true),
        (&["--digits", "10"], huge.to_owned(), false),
        (&[], format!("decimal({huge}, 10)"), false),
    ] {
        let run = walkform(options, &script);
        assert_eq!(
            (run.status, run.err.contains("ask for proved digits")),
            (3, is_advised),
            "{}",
            run.err
        );
    }
}
