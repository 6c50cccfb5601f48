//! The dynamic program: the states of a vertex, a plan for joining tables of them, and the tables.

pub(crate) mod dense;
pub(crate) mod plan;
pub(crate) mod states;
pub(crate) mod width;
