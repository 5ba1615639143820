//! Formulas in several dimensions, and walks with no bounds.

use crate::command::{printed, walkform};

const WALKS: &str = "symbol M, N, K, x, y, z
let S = [(1, 0), (-1, 0), (0, 1), (0, -1)]
walk corridor(w) { states s > 0, 0 < u < w; step d for d in S; boundary Door: s == 0; boundary Wall: otherwise }
walk tube(l, r) {
  states s > 0, 0 <= u <= 1
  step (-1, 0) with l; step (1, 0) with r; jump (s, 1 - u) with rest
  boundary A: s == 0 and u == 0
  boundary B: s == 0
}
walk free { states s, u; step d for d in S }
";

fn answers(script: &str) -> String {
    printed(&[], &format!("{WALKS}{script}"))
}

#[test]
fn a_box_has_a_double_sum() {
    let script = "let f = box(M, N, K).at(x, y, z).duration
        let value = subs(subs(subs(subs(subs(subs(f, x, 1), y, 2), z, 3), M, 4), N, 5), K, 7)
        assert decimal(value, 20) == decimal(box(4, 5, 7).at(1, 2, 3).duration, 20)
        print f";
    assert_eq!(answers(script).matches("sum([").count(), 2);
}

#[test]
fn a_rectangle_that_is_written_another_way_has_the_same_formula() {
    let script = "walk own(a, b) {
          states 0 <= s <= a, 0 <= u <= b
          jump (s + d, u) for d in [-1, 1]; jump (s, u + d) for d in [1, -1]
          boundary Out: min(s, u) == 0 or s == a or u == b
        }
        print own(M, N).at(x, y).duration == rectangle(M, N).at(x, y).duration
        print own(M, 4).at(x, 1).duration == rectangle(M, 4).at(x, 1).duration";
    assert_eq!(answers(script), "true\ntrue\n");
}

#[test]
fn the_drift_of_a_tube_settles_what_is_finite() {
    let script = "print tube(1/2, 1/4).at(x, 0).duration
        print tube(1/3, 1/3).at(2, 0).duration, tube(1/3, 1/3).at(2, 0).probability(Never)
        print tube(1/4, 1/2).at(2, 0).duration, tube(1/4, 1/2).at(2, 0).probability(Never)
        print tube(1/4, 1/2).at(2, 0).given(A, B).duration";
    assert_eq!(answers(script), "4*x\ninf\t0\ninf\t3/4\n8\n");
}

#[test]
fn with_no_drift_a_tube_has_digits_too() {
    let script = "let exact = tube(1/3, 1/3).at(2, 0).probability(A)
        assert exact == 4 - 2*sqrt(3)
        assert decimal(tube(1/3, 1/3).at(2, 0).probability(A), 30) == decimal(exact, 30)";
    assert_eq!(answers(script), "");
}

#[test]
fn the_phases_of_a_strip_may_have_names() {
    let script = r#"walk w {
          states n >= 0, s in ["a", "b"]
          jump (n + 1, s) weight (if s == "a" then 1 else 2); jump (n - 1, "a") weight 3; jump (n, "b")
          boundary Empty: n == 0
        }
        let finite = w.until(n == 400).at(2, "b").duration
        print decimal(subs(w.at(x, "b").duration, x, 2), 20) == decimal(finite, 20)"#;
    assert_eq!(answers(script), "true\n");
}

#[test]
fn the_whole_lattice_has_until_and_leaving() {
    let script = "walk home { states s, u; step d for d in S; boundary Home: (s, u) == (0, 0) }
        print home.leaving(0, 0).until((s, u) == (1, 1)).probability(Home)
        print free.at(0, 0).until((s, u) == (1, 1)).duration
        print home.at(1, 0).total((s, u) == (1, 0))";
    assert_eq!(answers(script), "(8 - pi)/8\ninf\n2\n");
}

#[test]
fn a_boundary_in_one_linear_form_is_that_of_a_line() {
    let script = "walk w { states s, u; step (1, 0); step d for d in S; boundary Met: s + u == 1 }
        print w.at(0, 0).duration, w.at(3, 0).exit";
    assert_eq!(answers(script), "5\t4/9*Met + 5/9*Never\n");
}

#[test]
fn other_endless_walks_are_refused_with_advice() {
    let walks = [
        "states s > 0, u > 0; step d for d in S; boundary Out: otherwise",
        "states s, u; step (1, 1); step d for d in S; boundary Home: (s, u) == (0, 0)",
    ];
    for rules in walks {
        let run = walkform(&[], format!("{WALKS}walk w {{ {rules} }}\nprint w.at(1, 1).exit"));
        assert_eq!(run.status, 3, "{}", run.err);
        assert!(
            run.err.contains("endless states") && run.err.contains("close its ranges"),
            "{}",
            run.err
        );
    }
}

#[test]
fn a_wide_open_strip_has_only_digits() {
    let run = walkform(&[], format!("{WALKS}print corridor(6).at(1, 1).duration"));
    assert!(run.status != 0 && run.err.contains("decimal"), "{}", run.err);
}
