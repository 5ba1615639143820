//! Digits for chains that last so long that doubles cannot solve them.

use proptest::prelude::*;
use proptest::sample::select;

use crate::command::printed;
use crate::digits::by_enclosures;

/// Two populations that are pulled towards the middle. The `side` sets the states, and the `pull` how long they last.
fn rivals(side: i64, pull: &str) -> String {
    format!(
        "let (n, pull) = ({side}, {pull})
        walk w {{
          states 0 < a < n, 0 < b < n
          step (1, 0) weight (if 2*a < n then pull else 1); step (-1, 0) weight (if 2*a > n then pull else 2)
          step (0, 1) weight (if 2*b < n then pull else 1 + a); step (0, -1) weight (if 2*b > n then pull else 3)
          boundary A: a == 0
          boundary Rest: otherwise
        }}"
    )
}

proptest! {
    #![proptest_config(crate::seeded(30))]
    #[test]
    fn digits_are_those_of_the_fractions(
        side in 10..16i64,
        pull in select(vec!["10^7", "7^40"]),
        query in select(vec![
            "duration", "variance", "exit", "given(A).duration", "given(A).total(a - b)", "expect(a - 5)", "landing[0, 4]",
            "given(A).visits[2, 3]", "stationary.expect(a)", "given(A).total(b, discount = 1 - 1/10^30)",
        ]),
        digits in select(vec![6, 20, 60]),
    ) {
        let (script, asked) = (rivals(side, pull), format!("w.at(3, 4).{query}"));
        // A list is worked out exactly.
        let exact = printed(&[], &format!("{script}; for exact in [{asked}] {{ print decimal(exact, {digits}) }}"));
        prop_assert_eq!(by_enclosures(&script, &format!("decimal({asked}, {digits})")), (exact.trim_end().to_owned(), false));
    }
}

/// The coordinate `x` takes no notice of `y`, so it lasts as long as it would on a line: some 10^58.
#[test]
fn a_large_chain_needs_no_fractions() {
    let script = "walk w {
          states 0 < x <= 120, 0 <= y < 60
          step (1, 0) rate 3 + 1/x if x < 120; step (-1, 0) rate 1
          step (0, 1) rate 1 + 1/(x + y)^9 if y < 59; step (0, -1) rate 1 + 1/(2*x + y)^9 if y > 0
          boundary Out: x == 0
        }
        walk alone { states 0 < x <= 120; step 1 rate 3 + 1/x if x < 120; step -1 rate 1; boundary Out: x == 0 }
        ";
    let expected = printed(&[], &format!("{script}print decimal(alone.at(9).duration, 20)"));
    for query in ["w.at(9, 9).duration", "sum(w.at(9, 9).visits)", "w.at(9, 9).total(1)"] {
        let found = by_enclosures(script, &format!("decimal({query}, 20)"));
        assert_eq!(found, (expected.trim_end().to_owned(), false), "{query}");
    }
}
