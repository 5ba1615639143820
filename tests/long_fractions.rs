//! Digits where the exact fractions are long, or a factorisation would fill in, against the exact route.

use proptest::prelude::*;
use proptest::sample::select;
use walkform::Method;

use crate::command::{printed, walkform};
use crate::session::Asker;

/// The Wright–Fisher model, with a `chance` for k and a fitness whose fraction is long. From a size of 9,
/// the powers of p are long enough to be rounded.
fn population(size: i64, chance: &str) -> String {
    format!(
        "walk w {{
          states 0 < x < {size}
          let p = (1 + 1/10^15)*x/((1 + 1/10^15)*x + {size} - x)
          jump k {chance} for k in 0..{size}
          boundary Lost: x == 0
          boundary Fixed: x == {size}
        }}"
    )
    .replace("SIZE", &size.to_string())
}

const BINOMIAL: &str = "with binomial(SIZE, k)*p^k*(1 - p)^(SIZE - k)";

/// That method rounds nothing.
fn check_against_elimination(script: &str) {
    assert_eq!(printed(&[], script), printed(&["--method", "direct"], script), "{script}");
}

proptest! {
    #![proptest_config(crate::seeded(45))]
    #[test]
    fn rounded_probabilities_give_the_digits_of_exact_ones(
        chance in select(vec![BINOMIAL, BINOMIAL, "weight (p + 1/10^30)^(3*k) + 1/7", "weight binomial(x + 20, k)*p^(2*k)*abs(k - x)"]),
        size in 9..13i64,
        query in select(vec![
            "probability(Fixed)",
            "duration",
            "variance",
            "given(Fixed).duration",
            "given(Lost).total(x^2 - 9)",
            "expect(x - 1)",
            "ends_by(4)",
            "after(3)[5]",
            "landing[0]",
            "visits[4]",
            "given(Fixed).ends_by(5)",
            "pgf(-1/2)",
            "distribution(3).expect(n)",
            "stationary.expect(x^2)",
            "total(x - 4, within = 5)",
            "given(Fixed).total(x, discount = 9/10)",
            "given(Lost).total(x, within = 3, discount = 1/2)",
            "given(Fixed).visits[4]",
            "given(Fixed).after(3)[5]",
            "given(Lost).landing[0]",
            "given(Lost).distribution(3).expect(n)",
        ]),
        digits in select(vec![5, 20, 70]),
    ) {
        let mut asker = Asker::new(Method::Auto, &population(size, chance));
        let rounded = asker.ask(&format!("decimal(w.at(2).{query}, {digits})"));
        let exact = asker.ask(&format!("w.at(2).{query}"));
        prop_assert_eq!(rounded, asker.ask(&format!("decimal({exact}, {digits})")));
    }

    #[test]
    fn so_they_do_in_a_table_of_all_starts(
        chance in select(vec![BINOMIAL, "weight binomial(x + 20, k)*p^(2*k)*abs(k - x)"]),
        size in 9..12i64,
        query in select(vec!["exit", "duration", "stddev", "given(Fixed).variance", "given(Lost).total(x^2 - 9)", "ends_by(2)"]),
        digits in select(vec![5, 40]),
    ) {
        check_against_elimination(&format!("{}\nprint decimal(w.{query}, {digits})", population(size, chance)));
    }

    /// The second rates are all zero at 5, and pass 1 by far elsewhere.
    #[test]
    fn rounded_rates_give_the_digits_of_exact_ones(
        rate in select(vec!["rate binomial(SIZE, k)*p^(2*k)*(1 - p)^(SIZE - k)/10^9", "rate abs(x - 5)*(3 + p)^(2*k + 9)"]),
        size in 9..12i64,
        query in select(vec![
            "exit", "given(Lost).duration", "at(2).given(Fixed).variance", "at(2).given(Lost).total(x^2 - 9)",
            "at(2).landing", "at(2).stationary", "at(2).visits", "at(2).given(Lost).factorial_moment(3)",
        ]),
        digits in select(vec![5, 40]),
    ) {
        check_against_elimination(&format!("{}\nprint decimal(w.{query}, {digits})", population(size, rate)));
    }

    /// With a trap at 5, the higher levels are never reached.
    #[test]
    fn rounded_probabilities_give_the_quantiles_of_exact_ones(
        chance in select(vec![BINOMIAL, "weight (if x == 5 then (if k == 5 then 1 else 0) else binomial(x + 20, k)*p^(3*k))"]),
        size in 9..12i64,
        start in select(vec!["at(2)", "at(0)", "given(Fixed).at(3)"]),
        level in select(vec!["0", "1/10^40", "1/10", "1/2", "9/10", "999/1000", "1"]),
    ) {
        check_against_elimination(&format!("{}\nprint w.{start}.quantile({level})", population(size, chance)));
    }
}

#[test]
fn a_level_that_irrational_probabilities_meet_exactly_is_reached() {
    // It ends after one step with chance 1 - p, and has not ended after two with chance p^2, which is 1/2.
    let script = "let p = sqrt(2)/2
        walk w { states 0 <= x < 9; step 1 with p; jump 9 with 1 - p; boundary Out: x == 9 }
        print [w.at(0).quantile(q) for q in [1/4, 1/2 - 1/10^30, 1/2, 1/2 + 1/10^30]]";
    assert_eq!(printed(&[], script), "[1, 2, 2, 3]\n");
}

/// Given that it falls, it steps down with chance p.
#[test]
fn long_probabilities_need_no_more_states_than_the_horizon() {
    let script = "let p = 2/3 + 1/7^200
        walk w { states x > 0; step 1 with p; step -1 with rest; boundary L: x == 0 }
        let s = w.at(2).given(L)
        print s.quantile(2/5), s.quantile(1/2), decimal(s.ends_by(4), 10) == decimal(p^2 + 2*p^3*(1 - p), 10)";
    assert_eq!(printed(&[], script), "2\t4\ttrue\n");
}

/// The queue `y` takes no notice of `x`, so its law is geometric. In one corner every rate is whole.
#[test]
fn irrational_rates_have_a_long_run() {
    let script = "walk w {
          states 0 <= x <= 24, 0 <= y <= 24
          step (1, 0) rate exp(-x*y/300) if x < 24; step (-1, 0) rate 1 if x > 0
          step (0, 1) rate sqrt(2) if y < 24; step (0, -1) rate 2 if y > 0
        }
        let r = sqrt(2)/2
        print decimal(w.stationary.expect(y), 20) == decimal(r/(1 - r) - 25*r^25/(1 - r^25), 20)";
    assert_eq!(printed(&[], script), "true\n");
}

#[test]
fn a_sum_that_is_off_by_far_less_than_the_rounding_is_still_an_error() {
    let chance = format!("{BINOMIAL}*(if x == 3 then 1 + 1/10^200 else 1)");
    let run = walkform(&[], format!("{}\ndecimal(w.at(1).duration, 10)", population(30, &chance)));
    assert!(run.status == 2 && run.err.contains("x = 3: the probabilities sum to"), "{}", run.err);
}

#[test]
fn with_mutation_the_mean_settles_where_it_keeps_still() {
    let script = "walk w { states 0 <= x <= 20; let p = (x + 1/10^7)/(20 + 3/10^7); jump k with binomial(20, k)*p^k*(1 - p)^(20 - k) for k in 0..20 }
        print decimal(w.stationary.expect(x), 30), decimal(w.at(3).stationary.expect(x), 30)";
    let third = format!("6.{}7", "6".repeat(28));
    assert_eq!(printed(&[], script), format!("{third}\t{third}\n"));
}

#[test]
fn irrational_probabilities_have_digits() {
    let script = "let p = sqrt(2)/3
        let r = (1 - p)/p
        print decimal(line(2000, [[-1, 1 - p], [1, p]]).at(1000).probability(R), 25) == decimal((r^1000 - 1)/(r^2000 - 1), 25)";
    assert_eq!(printed(&[], script), "true\n");
}

/// Each step of `x` is a permutation, so the uniform law is stationary, and a return takes n steps on average.
#[test]
fn a_chain_with_no_geometry_is_iterated_on() {
    let script = "let n = 20011
        walk w { states 0 <= x < n; jump (a*x + b) mod n for (a, b) in [(2, 1), (3, 2), (1, 1)] }
        let home = w.until(x == 0)
        print decimal(1 + (2*home.at(1).duration + home.at(2).duration)/3, 40)
        print decimal(w.stationary[7]*n, 20)";
    assert_eq!(printed(&[], script), format!("20011.{}\n1.{}\n", "0".repeat(35), "0".repeat(19)));
}

/// The square of the distance grows by 1 a step, on average.
#[test]
fn so_is_a_solid() {
    let script = "walk ball {
          states x, y, z
          step d for d in [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]
          boundary Out: x^2 + 2*y^2 + 3*z^2 + x*y + y*z + x >= 1000
        }
        let s = ball.at(1, 2, 3)
        print decimal(s.duration + 14, 30) == decimal(s.expect(x^2 + y^2 + z^2), 30)";
    assert_eq!(printed(&[], script), "true\n");
}

#[test]
fn one_long_coefficient_in_three_symbols_gives_the_same_formula() {
    let script = "symbol a, b, c\nprint rectangle(4, 5, [a, b, c, 1 - a - b - c]).at(1, 2).exit";
    assert_eq!(printed(&[], script), printed(&["--method", "direct"], script));
}

#[test]
fn moves_that_are_traced_by_cases_are_those_of_each_state() {
    let walk = |index: &str| {
        format!(
            "let dice = [[1], [1, 2, 2], [1, 2, 3, 3]]
            let slowly(n) = if n == 0 then 0 else 1 + slowly(n - 1)
            walk w {{
              states x > 0, 0 < y < 90
              step (-a, b) weight a + (if b == 0 then y else 1) for a in dice[min(3, {index})], b in 0..min(y, 2)
              step (0, -1) for k in 1..y
              boundary A: x <= 0
              boundary B: otherwise
            }}
            print w.at(9, 70).exit"
        )
    };
    assert_eq!(printed(&[], &walk("x")), printed(&[], &walk("slowly(x)")));
}

#[test]
fn a_long_table_comes_whole_though_in_parts() {
    for format in ["text", "csv", "json"] {
        let [streamed, held] =
            ["print line(9000).duration", "let t = line(9000).duration; print t"]
                .map(|script| printed(&["--format", format], script));
        assert!(streamed == held && streamed.len() > 100_000, "{format}");
    }
}

#[test]
fn a_table_in_parts_has_the_conditions_of_them_all() {
    let walk = "symbol p, q; walk w { states 0 < x < 9000; jump 0 with (if x < 5 then p else q); stay with rest; boundary L: x == 0 }";
    let [streamed, held] = ["print w.duration", "let t = w.duration; print t"]
        .map(|script| printed(&["--format", "json"], &format!("{walk}; {script}")));
    assert!(streamed == held && streamed.contains("0 < q"));
}
