//! A walk as a finite Markov chain: how it is found, and what has been solved on it.

mod cache;
mod choices;
mod classes;
mod explore;
mod graph;
mod index;
mod systems;
mod traps;

pub(crate) use cache::Chains;
pub(crate) use choices::Choices;
pub(crate) use classes::{classes, period};
pub(crate) use explore::Origin;
pub(crate) use graph::Chain;
pub(crate) use systems::{Discount, Source, Systems};
pub(crate) use traps::traps;
