//! Why a command did not do its job, and the exit status that says so.

use std::fmt::Display;

/// The end of a command that did not succeed. Messages are shown after `mrcf: `.
#[derive(Debug)]
pub(crate) enum Failure {
    /// An external program or a write failed.
    External(String),
    /// Bad usage or bad input.
    Input(String),
    /// A limit or a signal ended the run.
    Stopped(String),
    /// The reader of our output has seen all that it wants.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn external(message: impl Display) -> Self {
        Self::External(message.to_string())
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::External(_) => 1,
            Self::Input(_) => 2,
            Self::Stopped(_) => 3,
        }
    }

    pub(crate) fn message(&self) -> Option<&str> {
        match self {
            Self::External(message) | Self::Input(message) | Self::Stopped(message) => {
                Some(message)
            }
            Self::ClosedPipe => None,
        }
    }
}
