//! Long work: its progress bar, the warning before it, and its interruption.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use walkform::{Monitor, Progress};

use crate::messages::note;

const PATIENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

#[derive(Default)]
struct State {
    /// When the work on the next output began, if there is any.
    since: Option<Instant>,
    latest: Option<Progress>,
    bar: Option<ProgressBar>,
    has_warned: bool,
    is_interrupted: bool,
}

#[derive(Clone)]
pub struct Indicator(Arc<Mutex<State>>);

impl State {
    fn draw(&mut self) {
        let Some(elapsed) =
            self.since.map(|since| since.elapsed()).filter(|elapsed| *elapsed >= PATIENCE)
        else {
            return;
        };
        let bar = self.bar.get_or_insert_with(|| {
            ProgressBar::no_length().with_elapsed(elapsed).with_finish(ProgressFinish::AndClear)
        });
        let (stage, done, total) = self
            .latest
            .map_or(("working", 0, None), |latest| (latest.stage, latest.done, latest.total));
        let template = match total {
            Some(_) => "{spinner} {msg} {bar:30} {percent}% {elapsed}",
            None => "{spinner} {msg} {elapsed}",
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        bar.update(|state| {
            state.set_len(total.unwrap_or(u64::MAX));
            state.set_pos(done);
        });
        bar.set_message(if self.is_interrupted { "stopping" } else { stage });
    }
}

impl Indicator {
    pub fn new() -> Self {
        let indicator = Self(Arc::default());
        if io::stderr().is_terminal() {
            let shared = indicator.clone();
            // Without this thread there is no bar, and nothing else is lost.
            let _ = std::thread::Builder::new().spawn(move || {
                loop {
                    std::thread::sleep(FRAME);
                    shared.state().draw();
                }
            });
        }
        indicator
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().expect("no holder of this lock panics")
    }

    pub fn monitor(&self) -> Monitor {
        let indicator = self.clone();
        Monitor::new(move |progress| {
            let mut state = indicator.state();
            state.latest = Some(progress);
            if let Some(forecast) = progress.forecast.filter(|_| !state.has_warned) {
                (state.bar, state.has_warned) = (None, true);
                let advice = if progress.is_for_digits {
                    ""
                } else {
                    "; with --digits 30, proved digits come far sooner"
                };
                note(&format!("this exact solve may take {}{advice}", HumanDuration(forecast)));
            }
            if state.is_interrupted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// Stops the work at its next report.
    pub fn interrupt(&self) {
        self.state().is_interrupted = true;
    }

    pub fn is_interrupted(&self) -> bool {
        self.state().is_interrupted
    }

    /// From now on there is a bar, if the work takes long.
    pub fn begin(&self) {
        *self.state() = State { since: Some(Instant::now()), ..State::default() };
    }

    /// Clears the bar. Work that has been interrupted stays so.
    pub fn end(&self) {
        let mut state = self.state();
        (state.since, state.bar) = (None, None);
    }

    /// Clears the bar for `writing`.
    pub fn between(&self, writing: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let mut state = self.state();
        (state.since, state.bar) = (None, None);
        if state.is_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        drop(state);
        writing().map(|()| self.state().since = Some(Instant::now()))
    }
}
