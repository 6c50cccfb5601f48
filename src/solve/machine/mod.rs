//! How work is done on this machine: threads, vector instructions and tuning. None of it changes what is proven.

pub(crate) mod lanes;
pub(crate) mod threads;
pub(crate) mod vectors;
