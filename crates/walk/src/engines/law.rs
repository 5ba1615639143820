//! The long run of a walk whose states are endless, or symbolic in number.

use std::sync::Arc;

use walkform_core::Scalar;

use crate::error::{Error, Result};
use crate::model::{Space, Term};

/// A state and its share.
pub(super) type Row = (Vec<Scalar>, Scalar);

/// What an engine knows of a long run.
pub(super) trait Shares: Send + Sync {
    fn at(&self, state: &[Scalar]) -> Result<Scalar>;

    fn rows(&self) -> Result<Vec<Row>>;

    fn expect(&self, payoff: &Term) -> Result<Scalar>;
}

/// The long-run share of time in each of endless states, or of a symbolic number of them.
#[derive(Clone)]
pub struct Law {
    space: Space,
    shares: Arc<dyn Shares>,
}

impl Law {
    pub(super) fn new(space: &Space, shares: impl Shares + 'static) -> Self {
        Self { space: space.clone(), shares: Arc::new(shares) }
    }

    /// Its coordinates.
    #[doc(hidden)]
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The share of one `state`, in which the coordinate that has no fixed range may be a formula.
    pub fn at(&self, state: &[Scalar]) -> Result<Scalar> {
        let dimension = self.space.names().len();
        if state.len() != dimension {
            return Err(Error::miscount(dimension, "this state", state.len()));
        }
        self.shares.at(state)
    }

    /// The states with their shares. One that has a symbol for a coordinate stands for all those that
    /// have no row of their own.
    pub fn rows(&self) -> Result<Vec<(Vec<Scalar>, Scalar)>> {
        self.shares.rows()
    }

    /// The mean of a `payoff`.
    pub fn expect(&self, payoff: &Term) -> Result<Scalar> {
        self.shares.expect(payoff)
    }
}
