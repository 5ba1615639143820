//! Why a line has no closed form.

pub(super) use crate::engines::engine::no_shape;
use crate::error::Error;

pub(super) fn unsettled() -> Error {
    no_shape("the boundary that a state is on depends on how large the symbols are")
}
