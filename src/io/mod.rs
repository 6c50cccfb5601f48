//! Reading and writing instances and answers.
//!
//! Readers take a name for messages and the file's raw bytes, which may be compressed and in any
//! common encoding. Writers make many small writes, so give them a buffered destination.

mod answer;
mod classes;
mod cnf;
mod csv;
mod dimacs;
mod dot;
mod error;
mod format;
mod gr;
mod graphml;
mod import;
mod json;
mod labels;
pub(crate) mod line;
mod models;
mod mrcf;
mod output;
mod source;
mod td;

pub use answer::{read_answer, write_answer, write_answer_json};
pub use classes::{read_class_graph, write_class_graph};
pub use cnf::{read_cnf, write_cnf};
pub use dot::write_dot;
pub use error::ReadError;
pub use format::Format;
pub use gr::write_gr;
pub use import::{DecimalMark, ImportOptions, Imported, import};
pub use models::{Model, ModelFormat, ModelTooLarge, read_solver_solution};
pub use mrcf::{read_mrcf, write_comment, write_mrcf};
pub use output::OutputFile;
pub(crate) use source::Source;
pub use td::{TdFile, read_td, write_td};
