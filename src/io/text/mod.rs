//! Text on its way in and out: unpacking, decoding, words, positions for errors, and atomic files.

mod archive;
mod error;
pub(super) mod line;
mod output;
mod source;
mod workbook;

pub(crate) use archive::Archive;
pub use error::ReadError;
pub(crate) use error::quoted;
pub use output::OutputFile;
pub(crate) use source::{Certainty, Source};
pub(crate) use workbook::{Workbook, cell_fault};
