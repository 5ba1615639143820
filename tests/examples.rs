//! The scripts in `examples`, which assert their own answers.

use crate::command::{files, printed, snapshot, walkform};

fn run_all(folder: &str, options: &[&str]) {
    for path in files(&format!("examples/{folder}"), "walk") {
        let script = std::fs::read_to_string(&path).unwrap();
        assert!(
            script.contains("\nassert ") || script.contains("  assert "),
            "{path:?} asserts nothing"
        );
        printed(options, &script);
    }
}

#[test]
fn the_paper_by_every_method() {
    for method in ["auto", "seeds", "direct"] {
        run_all("paper", &["--method", method]);
    }
}

#[test]
fn puzzles() {
    run_all("puzzles", &[]);
}

#[test]
fn formulas() {
    run_all("formulas", &[]);
}

#[test]
fn check_accepts_what_runs() {
    for folder in ["paper", "puzzles", "formulas"] {
        run_all(folder, &["--check"]);
    }
}

#[test]
fn wrong_scripts_have_their_status_and_message() {
    for path in files("examples/errors", "walk") {
        let first_line = std::fs::read_to_string(&path).unwrap();
        let status: i32 = first_line.strip_prefix("# Status ").unwrap()[..1].parse().unwrap();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let run = walkform(&[&format!("examples/errors/{name}.walk")], "");
        assert_eq!((run.status, &*run.out), (status, ""), "{name}");
        snapshot(name, &run.err);
    }
}

#[test]
fn explain_shows_the_forms_of_the_paper() {
    let square = printed(&[], "explain rectangle(3, 3).duration");
    for form in ["= 4*d1 - d2 - 4\n", "16*d1 - 8*d2 - 16", "d1 = 2\n", "d2 = 2\n"] {
        assert!(square.contains(form), "{square}");
    }
    let line = printed(&[], "explain line(5, [[-2, 1/2], [1, 1/4], [2, 1/4]]).probability(R)");
    for form in ["18*d1 - 9*d2 = 1", "-34*d1 + 27*d2 = 1", "d2 = 13/45"] {
        assert!(line.contains(form), "{line}");
    }
    let long = printed(&[], "explain line(500).at(1).duration");
    assert!(long.lines().count() < 50 && long.contains(" more …"), "{long}");
}
