//! The interactive session.

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, Highlighter, Hinter, Validator};
use walkform_script::{Script, Session};

use crate::files::with_files_in;
use crate::messages::tell;
use crate::output::Outlet;
use crate::{completion, help};

#[derive(Helper, Highlighter, Hinter, Validator)]
struct Assistant(Session);

type Prompt = Editor<Assistant, DefaultHistory>;

/// What came of asking for an entry.
enum Reading {
    Entry(String),
    Abandoned,
    End,
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        place: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(completion::candidates(&self.0, &line[..place]))
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("walkform");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// Runs the `first` script if there is one, and then each entry.
pub fn converse(
    mut session: Session,
    first: Option<&Script>,
    outlet: &mut Outlet,
) -> Result<(), Box<dyn Error>> {
    let config =
        Config::builder().max_history_size(1000)?.completion_type(CompletionType::List).build();
    let (mut prompt, history) = (Prompt::with_config(config)?, history_file());

    // The editor sets a handler of its own, which this replaces.
    let indicator = outlet.indicator.clone();
    ctrlc::set_handler(move || indicator.interrupt())?;
    if let Some(script) = first {
        outlet.run(&mut session, script);
    }

    prompt.set_helper(Some(Assistant(session)));
    // The session works without a history on disk.
    let _ = history.as_ref().map(|path| prompt.load_history(path));
    tell(&format!(
        "Walkform {}. Type `help` for help, and Ctrl-D to leave.",
        env!("CARGO_PKG_VERSION")
    ));

    loop {
        let entry = match read(&mut prompt)? {
            Reading::Entry(entry) => entry,
            Reading::Abandoned => continue,
            Reading::End => return Ok(()),
        };
        prompt.add_history_entry(entry.trim_end())?;
        let _ = history.as_ref().map(|path| prompt.append_history(path));

        let Assistant(session) = prompt.helper_mut().expect("it was set above");
        let is_separator = |c: char| c.is_whitespace() || "().".contains(c);
        let words = Vec::from_iter(entry.split(is_separator).filter(|word| !word.is_empty()));
        // A script's own names come first.
        let is_command =
            words.first().is_some_and(|first| session.names().all(|name| name != *first));
        let reply = match (is_command, &words[..], session.definition(entry.trim())) {
            (_, _, Some(definition)) => definition.to_owned(),
            (true, ["quit" | "exit"], _) => return Ok(()),
            (true, ["help" | "?"], _) => help::overview(),
            (true, ["help" | "?", name], _) => help::about(name, session),
            _ => {
                outlet.run(session, &with_files_in(Path::new(""), Script::new("input", &entry)));
                continue;
            }
        };
        writeln!(io::stdout(), "{reply}")?;
    }
}

/// Lines, until the brackets are closed. An empty line gives up on them, but a block may hold one.
fn read(prompt: &mut Prompt) -> rustyline::Result<Reading> {
    let mut entry = String::new();
    loop {
        match prompt.readline(if entry.is_empty() { "walk> " } else { "  ... " }) {
            Ok(line) => entry += &line,
            Err(ReadlineError::Interrupted) => return Ok(Reading::Abandoned),
            Err(ReadlineError::Eof) if entry.is_empty() => return Ok(Reading::End),
            Err(ReadlineError::Eof) => return Ok(Reading::Entry(entry)),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                tell(
                    "error: that input is not in UTF-8, so it was dropped; set the terminal to UTF-8",
                );
                return Ok(Reading::Abandoned);
            }
            Err(error) => return Err(error),
        }
        let gives_up = entry.ends_with(if entry.contains('{') { "\n\n" } else { "\n" });
        if gives_up || !Script::new("", &entry).is_unfinished() {
            return Ok(Reading::Entry(entry));
        }
        entry.push('\n');
    }
}
