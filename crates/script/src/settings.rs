//! The options of a session.

use walkform::Options;

/// How scripts are run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// How walks are solved.
    pub options: Options,
    /// Gives each number as `decimal` would, to this many digits.
    pub digits: Option<u64>,
    /// Finds the errors that need no solving, and gives no output.
    pub check_only: bool,
    /// The seed of `simulate`.
    pub seed: u64,
    /// Pictures can be shown, as in a notebook, so `plot` needs no file.
    pub shows_pictures: bool,
    /// A long table that is printed by itself may come in parts.
    #[doc(hidden)]
    pub streams_tables: bool,
}
