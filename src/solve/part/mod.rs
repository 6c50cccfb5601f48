//! What all methods share: the parts of an instance, what is known of each, and what would be enough.

pub(crate) mod account;
pub(crate) mod blackboard;
pub(crate) mod domain;
mod force;
pub(crate) mod goal;
pub(crate) mod member;
mod partition_crossover;
pub(crate) mod pieces;
pub(crate) mod proof;
pub(crate) mod reduce;
pub(crate) mod renumber;
pub(crate) mod spool;
pub(crate) mod unit;
