//! What users of a release may rely on. Each folder here holds what that release shipped or
//! printed, and is never edited.

mod api;

use serde_json::Value;

use crate::command::{files, printed, root, walkform};
use crate::manual::check_examples;

const RELEASE: &str = "tests/release/0.1.0";

fn read(name: &str) -> String {
    std::fs::read_to_string(root().join(RELEASE).join(name)).unwrap()
}

#[test]
fn its_examples_pass() {
    for folder in ["paper", "puzzles", "formulas", "names"] {
        for path in files(&format!("{RELEASE}/examples/{folder}"), "walk") {
            let run = walkform(&[path.to_str().unwrap()], "");
            assert_eq!((run.status, &*run.out), (0, ""), "{path:?}: {}", run.err);
        }
    }
}

#[test]
fn its_wrong_scripts_keep_their_status_or_have_an_answer() {
    for path in files(&format!("{RELEASE}/examples/errors"), "walk") {
        let run = walkform(&[path.to_str().unwrap()], "");
        let script = std::fs::read_to_string(&path).unwrap();
        match path.ends_with("endless_plane.walk") {
            true => assert_eq!((run.status, &*run.out), (0, "inf\n")),
            false => assert!(
                script.starts_with(&format!("# Status {}", run.status)),
                "{path:?}: {}",
                run.err
            ),
        }
    }
}

#[test]
fn the_examples_of_its_manual_print_the_same() {
    for page in files(&format!("{RELEASE}/manual"), "md") {
        check_examples(&page);
    }
}

#[test]
fn text_and_csv_keep_every_byte() {
    for format in ["text", "csv"] {
        let now = printed(&["--format", format], &read("piped/values.walk"));
        assert_eq!(now, read(&format!("piped/values.{format}")));
    }
}

/// Takes from `now` the fields that `released` lacks.
fn drop_new_fields(now: &mut Value, released: &Value) {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => {
            now.retain(|field, _| released.contains_key(field));
            now.iter_mut().for_each(|(field, value)| drop_new_fields(value, &released[field]));
        }
        (Value::Array(now), Value::Array(released)) => {
            now.iter_mut().zip(released).for_each(|(item, old)| drop_new_fields(item, old));
        }
        _ => {}
    }
}

#[test]
fn json_may_only_gain_fields() {
    let now = printed(&["--format", "json"], &read("piped/values.walk"));
    let released = read("piped/values.json");
    assert_eq!(now.lines().count(), released.lines().count());
    for (now, released) in now.lines().zip(released.lines()) {
        let mut now: Value = serde_json::from_str(now).unwrap();
        drop_new_fields(&mut now, &serde_json::from_str(released).unwrap());
        assert_eq!(now.to_string(), released);
    }
}
