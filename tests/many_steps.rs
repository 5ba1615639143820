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
        digits in select(vec![6, 20, 45]),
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
