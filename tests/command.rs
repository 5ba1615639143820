//! Running the `walkform` binary.

use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_walkform");

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// The files in a folder of the project that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths =
        Vec::from_iter(entries.filter(|path| path.extension().is_some_and(|own| own == extension)));
    assert!(!paths.is_empty(), "{folder} has no .{extension} files");
    paths.sort();
    paths
}

fn finish(command: &mut Command) -> Run {
    let output = command.timeout(Duration::from_secs(300)).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap_or_else(|| panic!("it was killed: {err}")), out, err }
}

/// Runs the command at the top of the project, with `input` on standard input.
pub fn walkform(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(Command::new(BINARY).current_dir(root()).args(arguments).write_stdin(input.as_ref()))
}

/// Runs a line of shell in `folder`, with `walkform` on the path.
pub fn shell(line: &str, folder: &Path) -> Run {
    let folders = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    finish(Command::new("sh").args(["-c", line]).env("PATH", folders).current_dir(folder))
}

pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => root().join("tests/snapshots"), prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

/// The output of a script that must succeed.
pub fn printed(arguments: &[&str], script: &str) -> String {
    let run = walkform(&[arguments, &["-"]].concat(), script);
    assert_eq!((run.status, &*run.err), (0, ""), "{script}");
    run.out
}
