//! Why a generator refuses its parameters.

use crate::model::ModelError;

/// Why nothing was generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// No instance has these parameters, for this reason.
    #[error("{0}")]
    Impossible(String),
    /// The result would be past a limit.
    #[error("the result would have {count} {what}, past the limit of {limit}")]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// How many.
        count: u128,
        /// How many are allowed.
        limit: u64,
    },
    /// The result would not be a valid instance.
    #[error(transparent)]
    Model(#[from] ModelError),
}

pub(super) fn require(condition: bool, reason: &str) -> Result<(), GenerateError> {
    if condition { Ok(()) } else { Err(GenerateError::Impossible(reason.to_owned())) }
}

pub(super) fn at_most(what: &'static str, count: u128, limit: u64) -> Result<(), GenerateError> {
    if count > limit.into() { Err(GenerateError::TooLarge { what, count, limit }) } else { Ok(()) }
}
