//! The polynomial cases: their answers, their proofs, and what the verifier makes of bad ones.

mod forgery;
mod instances;
mod rejections;
mod solving;
