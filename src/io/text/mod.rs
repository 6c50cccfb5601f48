//! Text on its way in and out: decoding, lines and words, positions for errors, and atomic files.

mod error;
pub(super) mod line;
mod output;
mod source;

pub use error::ReadError;
pub(crate) use error::quoted;
pub use output::OutputFile;
pub(crate) use source::{Certainty, Source};
