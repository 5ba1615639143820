//! The digits of questions about many steps, against exact stepping.

use proptest::prelude::*;
use proptest::sample::select;
use walkform::Method;

use crate::command::{printed, walkform};
use crate::session::Asker;

proptest! {
    #![proptest_config(crate::seeded(40))]
    #[test]
    fn agree_with_the_fractions(
        walk in select(vec![
            "line(12, [[-1, 1/3], [0, 1/7], [2, 11/21]]).at(5)",
            "line(150).at(40)",
            "line(60, [[-1, 99/100], [1, 1/100]]).at(3)",
            "rectangle(12, 9, [1/10, 1/5, 3/10, 2/5]).at(3, 4)",
            "line(40).from([(3, 1/3), (20, 2/3)])",
        ]),
        given in select(vec!["", "", ".given(R)"]),
        query in select(vec![
            "ends_by(n)",
            "ends_at(n)",
            "after(n)",
            "distribution(n)",
            "after(n).expect(x^2)",
            "total(x - 7, within = n)",
            "total(x, within = n, discount = 99/100)",
        ]),
        steps in 900..1100i64,
        digits in select(vec![6, 15, 25, 45]),
    ) {
        let mut asker = Asker::new(Method::Auto, &format!("let n = {steps}"));
        let asked = format!("{walk}{given}.{query}");
        // A list is worked out exactly.
        let exact = asker.ask(&format!("for exact in [{asked}] {{ print decimal(exact, {digits}) }}"));
        prop_assert_eq!(asker.ask(&format!("decimal({asked}, {digits})")), exact);
    }
}

#[test]
fn a_billion_steps_are_taken_by_squaring() {
    let script = "walk slow { states 0 <= x <= 1; jump 1 - x with 1/10^9; stay with rest }
        print decimal(slow.at(0).after(10^9)[1], 20)";
    // It is (1 - (1 - 2/n)^n)/2, and the logarithm of that power is -2 - 2/n - 8/(3 n^2) - …
    let expected = "decimal((1 - exp(-2 - 2/10^9 - 8/(3*10^18)))/2, 20)";
    assert_eq!(printed(&[], script), printed(&[], expected));
}

#[test]
fn a_total_and_a_quantile_under_given_need_no_fractions() {
    let script = "let s = rectangle(70, 60, [1/10, 1/5, 3/10, 2/5]).until((x, y) == (7, 9)).at(30, 30).given(U)
        print decimal(s.total(1), 30) == decimal(s.duration, 30)
        let n = s.quantile(1/2)
        print decimal(s.ends_by(n - 1), 10) < 1/2 <= decimal(s.ends_by(n), 10)";
    assert_eq!(printed(&[], script), "true\ntrue\n");
}

const QUEUES: &str = "walk queues {
      states 0 <= a < 9, 0 <= b < 9
      step (1, 0) rate 11; step (-1, 1) rate 12 if a > 0; step (0, -1) rate 13 if b > 0
      boundary A: a == 9
      boundary B: b == 9
    }";

/// So many digits are beyond floating point, and come from fixed point.
#[test]
fn with_rates_few_digits_are_the_first_of_many() {
    let mut asker = Asker::new(Method::Auto, QUEUES);
    for query in [
        "at(0, 0).quantile(99/100)",
        "from([((1, 2), 1/3), ((0, 0), 2/3)]).given(B).quantile(999/1000)",
        "at(0, 0).given(B).total(a - 3, within = 80)",
        "at(0, 0).given(A).after(80).expect(b)",
    ] {
        let many = asker.ask(&format!("decimal(queues.{query}, 30)"));
        let few = asker.ask(&format!("decimal(queues.{query}, 14)"));
        assert_eq!(few, asker.ask(&format!("decimal({many}, 14)")), "{query}");
    }
}

/// The two discounts differ by far less than the digits show.
#[test]
fn a_discount_in_time_has_digits_whether_or_not_its_logarithm_is_a_fraction() {
    let script = format!(
        "{QUEUES}
        let (s, d) = (queues.at(0, 0).given(B), exp(-1)*(1 + 1/10^40))
        print decimal(s.pgf(d), 25) == decimal(s.pgf(exp(-1)), 25)
        print decimal(s.total(a - 3, discount = d), 25) == decimal(s.total(a - 3, discount = exp(-1)), 25)"
    );
    assert_eq!(printed(&[], &script), "true\ntrue\n");
}

#[test]
fn max_seconds_ends_any_work_and_keeps_what_was_printed() {
    for endless in [
        "for a in 1..10^6, b in 1..10^6 { let c = a }",
        "print (3^(10^7) + 1)/(7^(5*10^6) + 2) > 1",
    ] {
        let run = walkform(&["--max-seconds", "0.5"], format!("print 1\n{endless}"));
        assert_eq!((run.status, &*run.out), (3, "1\n"), "{}", run.err);
        assert_eq!(run.err, "error: this passes the limit of 0.5 s that --max-seconds sets\n");
    }
    assert_eq!(printed(&["--max-seconds", "1000"], "print 1"), "1\n");
    assert_eq!(walkform(&["--max-seconds", "-1"], "").status, 2);
}
