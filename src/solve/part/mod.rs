//! What all methods share: the parts of an instance, what is known of each, and what would be enough.

pub(crate) mod domain;
pub(crate) mod findings;
mod force;
mod fuse;
pub(crate) mod goal;
pub(crate) mod method;
pub(crate) mod proof;
pub(crate) mod reduce;
pub(crate) mod renumber;
