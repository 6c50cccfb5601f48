//! DIMACS graphs: plain ones, and those whose vertices are in classes.

mod classes;
mod graph;

pub use classes::{read_class_graph, write_class_graph};
pub(crate) use graph::{parse, write};
