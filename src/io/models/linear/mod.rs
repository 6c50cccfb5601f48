//! The model as a linear program, which is written as LP and as OPB.

mod build;
mod changes;
mod flow;
mod program;
mod write;

pub(super) use changes::counts_changes;
pub(super) use program::Program;
pub(super) use write::{write_lp, write_opb};
