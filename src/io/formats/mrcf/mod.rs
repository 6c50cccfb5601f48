//! The native format, `.mrcf`.

mod read;
mod write;

pub(crate) use read::parse;
pub use read::read_mrcf;
pub use write::{write_comment, write_mrcf};
