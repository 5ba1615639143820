//! Work on a thread of its own, so that it can be left at any moment.
//!
//! Work that is interrupted stops at its next report. Some steps make none for long, such as one factorisation
//! or one gcd, and those are left to end by themselves.

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::progress::Indicator;

/// How often the clock is read, and how long interrupted work is waited for.
const TICK: Duration = Duration::from_millis(20);
const GRACE: Duration = Duration::from_millis(400);

/// As a main thread has.
const STACK_BYTES: usize = 8 << 20;

pub struct Worker<T> {
    thread: JoinHandle<T>,
    /// Nothing is sent. It is closed when the work ends.
    ended: Receiver<()>,
    pub is_out_of_time: bool,
}

impl<T: Send + 'static> Worker<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> io::Result<Self> {
        let (sender, ended) = mpsc::channel();
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _closed_at_the_end = sender;
            work()
        })?;
        Ok(Self { thread, ended, is_out_of_time: false })
    }

    /// Says whether the work has ended. It is interrupted after the `limit`, and then not waited for long.
    pub fn wait(&mut self, indicator: &Indicator, limit: Option<Duration>) -> bool {
        let (began, mut interrupted) = (Instant::now(), None);
        while self.ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if !indicator.is_interrupted() && limit.is_some_and(|own| began.elapsed() >= own) {
                self.is_out_of_time = true;
                indicator.interrupt();
            }
            if indicator.is_interrupted()
                && interrupted.get_or_insert_with(Instant::now).elapsed() >= GRACE
            {
                return false;
            }
        }
        true
    }

    pub fn result(self) -> T {
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
