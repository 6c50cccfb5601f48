//! Reading and writing instances and answers.
//!
//! Readers take a name for messages and the file's raw bytes, which may be compressed and in any
//! common encoding. Writers make many small writes, so give them a buffered destination.

mod answer;
mod error;
mod gr;
pub(crate) mod line;
mod mrcf;
mod output;
mod source;
mod td;

pub use answer::{read_answer, write_answer, write_answer_json};
pub use error::ReadError;
pub use gr::write_gr;
pub use mrcf::{read_mrcf, write_comment, write_mrcf};
pub use output::OutputFile;
pub(crate) use source::Source;
pub use td::{TdFile, read_td, write_td};
