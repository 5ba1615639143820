//! Strips: one coordinate is long or endless, and the others have few values, which are its phases.
//!
//! Away from a few special columns, the rule of a state depends only on its phase. That is the bulk.

mod bulk;
mod closed;
mod layout;
mod open;
mod rule;
mod sequence;
mod two_ends;

pub(super) use closed::ClosedStrip;
pub(super) use open::OpenStrip;
pub(in crate::engines) use open::StripLaw;
