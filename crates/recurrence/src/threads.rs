//! Sharing work among threads, which are started only if there is enough of it.
//!
//! All use of `rayon` goes through here. Its global pool panics if it cannot start, and hangs in a
//! forked child, which inherits the pool but none of its threads.

use std::error::Error;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The most threads that lift, each with a group of primes of its own.
pub(crate) const MAX_GROUPS: usize = 16;

/// The pool, and the process that it was started in.
static STARTED: Mutex<Option<(u32, Pool)>> = Mutex::new(None);

#[derive(Clone)]
enum Pool {
    /// The global one, or the one that the caller is in.
    Ambient,
    Own(Arc<ThreadPool>),
    Unavailable,
}

/// How many threads some work is worth.
#[derive(Clone, Copy)]
pub enum Threads {
    /// The caller's.
    One,
    /// As many as there are.
    All,
}

impl Pool {
    fn get() -> Self {
        if rayon::current_thread_index().is_some() {
            return Self::Ambient;
        }
        let process = std::process::id();
        let mut started = STARTED.lock().expect("no holder of this lock panics");
        let pool = match &*started {
            Some((owner, pool)) if *owner == process => return pool.clone(),
            Some(_) => Self::own(),
            None => Self::global(),
        };
        // Dropping a parent's pool would signal threads that are not here.
        std::mem::forget(started.replace((process, pool.clone())));
        pool
    }

    /// An error with no source only says that the program has set the pool up already.
    fn global() -> Self {
        match ThreadPoolBuilder::new().build_global() {
            Err(error) if error.source().is_some() => Self::unavailable(),
            _ => Self::Ambient,
        }
    }

    fn own() -> Self {
        ThreadPoolBuilder::new()
            .build()
            .map_or_else(|_| Self::unavailable(), |own| Self::Own(own.into()))
    }

    fn unavailable() -> Self {
        faer::set_global_parallelism(faer::Par::Seq);
        Self::Unavailable
    }
}

impl Threads {
    /// For work that comes in so many large parts.
    pub fn for_parts(count: usize) -> Self {
        if count > 1 { Self::All } else { Self::One }
    }

    /// How many there are in all. This starts them.
    pub fn count() -> usize {
        match Pool::get() {
            Pool::Ambient => rayon::current_num_threads(),
            Pool::Own(pool) => pool.current_num_threads(),
            Pool::Unavailable => 1,
        }
    }

    /// Does `work` that may use the pool through `faer`.
    pub(crate) fn with_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        match Pool::get() {
            Pool::Own(pool) => pool.install(work),
            Pool::Ambient | Pool::Unavailable => work(),
        }
    }

    /// The result of `work` on each item, in order.
    pub fn map<T: Send, U: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> U + Send + Sync,
    ) -> Vec<U> {
        if matches!(self, Self::One) || matches!(Pool::get(), Pool::Unavailable) {
            return items.into_iter().map(work).collect();
        }
        let items = Vec::from_iter(items);
        Self::with_pool(|| items.into_par_iter().map(work).collect())
    }
}
