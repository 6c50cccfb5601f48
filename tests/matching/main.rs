//! The polynomial cases: their answers, their proofs, and what the verifier makes of bad ones.

#[path = "../common/mod.rs"]
mod common;
#[path = "../certificates/edits.rs"]
mod edits;

mod forgery;
mod instances;
mod rejections;
mod solving;
