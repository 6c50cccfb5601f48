//! The kinds of proof.

pub mod matching;
pub mod minima;
pub mod parity;
pub mod plan;
pub mod search;
pub mod sweep;
