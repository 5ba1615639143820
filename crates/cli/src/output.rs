//! Where outputs go: results to standard output, files to the disk, and the rest to standard error.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use walkform_render::{Format, file_bytes, file_notices};
use walkform_script::{Cause, Diagnostic, Output, Script, Session};

use crate::arguments;
use crate::messages::{note, tell};
use crate::progress::Indicator;
use crate::worker::Worker;

pub struct Outlet {
    format: arguments::Format,
    pub indicator: Indicator,
    max_time: Option<Duration>,
    /// A script that was interrupted, and had not yet stopped.
    left: Option<Worker<Ran>>,
}

/// A session after a script, and why that stopped early.
type Ran = (Session, Option<Diagnostic>);

/// Standard output, which fails once the work is interrupted.
struct Interruptible<'a>(&'a Indicator);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.is_interrupted() {
            Err(io::Error::other("interrupted"))
        } else {
            io::stdout().write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Replaces a file only once the new one is whole. It keeps its permissions and the links to it.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut new = tempfile::Builder::new()
        .make_in(path.parent().unwrap_or(&path), |name| fs::File::create_new(name))?;
    new.as_file_mut().write_all(bytes)?;
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(io::Error::from)
}

fn naming(target: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {target}: {error}"))
}

/// A window may change its size between outputs.
fn current(format: arguments::Format) -> Format {
    match format {
        arguments::Format::Text if io::stdout().is_terminal() => Format::Terminal {
            width: terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into()),
            colour: has_colour(&io::stdout()),
        },
        arguments::Format::Text => Format::Text,
        arguments::Format::Json => Format::Json,
        arguments::Format::Csv => Format::Csv,
        arguments::Format::Latex => Format::Latex,
    }
}

fn run(
    mut session: Session,
    script: &Script,
    format: arguments::Format,
    indicator: &Indicator,
) -> Ran {
    let mut out = BufWriter::with_capacity(1 << 16, Interruptible(indicator));
    let mut deliver = |output: Output| match &output {
        Output::File { path, content } => {
            replace(path.as_ref(), &file_bytes(content)?).map_err(naming(path))?;
            file_notices(content).iter().for_each(|notice| note(notice));
            Ok(())
        }
        Output::Notice(notice) => {
            note(notice);
            Ok(())
        }
        _ => current(format)
            .write(&output, &mut out)
            .and_then(|()| out.flush())
            .map_err(naming("the output")),
    };
    let diagnostic = session.run(script, |output| indicator.between(|| deliver(output))).err();
    (session, diagnostic)
}

impl Outlet {
    pub fn new(format: arguments::Format, max_time: Option<Duration>) -> Self {
        Self { format, indicator: Indicator::new(), max_time, left: None }
    }

    /// Runs a script. If it stops early, says why, and gives the cause.
    pub fn run(&mut self, session: &mut Session, script: &Script) -> Option<Cause> {
        if let Some(left) = self.left.take() {
            *session = left.result().0;
        }
        let (own, script, format, indicator) =
            (session.clone(), script.clone(), self.format, self.indicator.clone());
        self.indicator.begin();
        let Ok(mut worker) = Worker::start(move || run(own, &script, format, &indicator)) else {
            tell("error: this passes the limit of the memory for stacks");
            return Some(Cause::Limit);
        };
        let has_ended = worker.wait(&self.indicator, self.max_time);
        self.indicator.end();
        let limit = self.max_time.filter(|_| worker.is_out_of_time);
        if has_ended {
            let diagnostic;
            (*session, diagnostic) = worker.result();
            if let Some(diagnostic) = Some(diagnostic?).filter(|_| !self.indicator.is_interrupted())
            {
                return Some(report(&diagnostic));
            }
        } else {
            self.left = Some(worker);
        }
        match limit {
            Some(limit) => tell(&format!(
                "error: this passes the limit of {} s that --max-seconds sets",
                limit.as_secs_f64()
            )),
            None => tell("interrupted"),
        }
        Some(if limit.is_some() { Cause::Limit } else { Cause::Cancelled })
    }
}

fn report(diagnostic: &Diagnostic) -> Cause {
    match diagnostic.cause() {
        Cause::Output(io::ErrorKind::BrokenPipe) => {}
        _ => tell(&if has_colour(&io::stderr()) {
            diagnostic.coloured()
        } else {
            diagnostic.to_string()
        }),
    }
    diagnostic.cause()
}
