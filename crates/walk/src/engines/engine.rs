//! What an engine is.

use walkform_core::{Expression, Scalar};

use super::case::Case;
use crate::error::{Error, Result};
use crate::explanation::Explanation;
use crate::query::{Listing, Problem};
use crate::table::Table;

/// A way to solve problems. Each method gives `None` to leave the case to the next engine, and an
/// error only if no other could do better. Where a problem is optional, none stands for `exit`.
pub(crate) trait Engine {
    fn value(&self, case: &Case, problem: &Problem) -> Result<Option<Scalar>>;

    /// Checks the rules wherever [`Engine::value`] would apply them.
    fn check(&self, case: &Case, problem: Option<&Problem>) -> Result<Option<()>>;

    fn list(&self, _case: &Case, _listing: &Listing) -> Result<Option<Table<Scalar>>> {
        Ok(None)
    }

    /// The steps that lead to the answer, which has been found already.
    fn explain(
        &self,
        _case: &Case,
        _problem: Option<&Problem>,
        _answer: &Expression,
    ) -> Result<Option<Explanation>> {
        Ok(None)
    }
}

const HOW_TO_GUESS: &str = "give numbers, and close the range; then several sizes may suggest a \
    formula, as in `guess([(n, w(n).at(1).duration) for n in 2..20], N)`";

pub(super) fn no_formula() -> Error {
    Error::invalid("this query has no formula for a symbolic size or start, or on a half-line")
        .advising(HOW_TO_GUESS)
}

pub(super) fn no_shape(why: &str) -> Error {
    Error::invalid(format!("a symbolic size or start needs a closed form, but {why}"))
        .advising(HOW_TO_GUESS)
}
