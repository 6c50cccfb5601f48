//! Reading and writing instances and answers.
//!
//! Readers take a name for messages and the file's raw bytes, which may be compressed and in any
//! common encoding. Writers make many small writes, so give them a buffered destination.

mod adjust;
mod detect;
mod export;
mod formats;
mod import;
mod map;
mod models;
mod network;
mod text;

pub use formats::answer::{read_answer, write_answer, write_answer_json};
pub use formats::cnf::{read_cnf, write_cnf};
pub use formats::dimacs::{read_class_graph, write_class_graph};
pub use formats::dot::write_dot;
pub use formats::gr::write_gr;
pub use formats::mrcf::{read_mrcf, write_comment, write_mrcf};
pub use formats::td::{TdFile, read_td, write_td};
pub use import::{Imported, import, import_folder};
pub use map::{Map, Unplaced};
pub use models::{Model, ModelFormat, ModelTooLarge, read_solver_solution};
pub use network::{Cover, DecimalMark, Format, ImportOptions, explain_walk};
pub use text::{OutputFile, ReadError};
