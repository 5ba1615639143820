//! Why an operation on exact values has no answer.

/// An operation on exact values that has no answer, or none that can be proved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AlgebraError {
    /// Division by zero, `inf - inf` and the like.
    #[error("the result is undefined")]
    Undefined,
    /// A substitution makes a denominator vanish.
    #[error("the formula has a pole at {symbol} = {value}")]
    Pole {
        /// The symbol that was replaced.
        symbol: String,
        /// What replaced it.
        value: String,
    },
    /// A real number is needed, and this is a formula or is not real.
    #[error("{0} is not a real number")]
    NotReal(String),
    /// The answer differs from one value of the symbols to another, as far as can be proved.
    #[error("the answer depends on {0}")]
    DependsOn(String),
    /// No enclosure within the limit on precision settles the question.
    #[error("the value is too close to zero or to a tie to settle from its digits")]
    Unsettled,
    /// A number that is known only by its digits was asked for its exact form.
    #[error("{0}")]
    DigitsOnly(String),
    /// The result exists, perhaps, but is not a value of this library.
    #[error("{0}")]
    Unsupported(String),
    /// The result would pass the named limit on size.
    #[error("the result would pass the limit of {0}")]
    TooLarge(&'static str),
}

pub(crate) type Result<T> = std::result::Result<T, AlgebraError>;
