//! Why a folder of jobs cannot be made or used.

use std::io;
use std::path::PathBuf;

use crate::control::Stop;

/// Why [`split`](super::split), [`work`](super::work) or [`merge`](super::merge) did not do its job.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// A file is missing, damaged or from elsewhere, or a folder is in the way.
    #[error("{}: {cause}", path.display())]
    Unusable {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A file could not be written.
    #[error("cannot write {}: {error}", path.display())]
    Unwritable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        error: io::Error,
    },
    /// A limit was reached, or the run was cancelled.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl JobError {
    pub(super) fn unusable(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::Unusable { path: path.into(), cause: cause.to_string() }
    }
}
