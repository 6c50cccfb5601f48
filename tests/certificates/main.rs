//! Certificates, and the verifier that checks them.

#[path = "../common/mod.rs"]
mod common;

mod deductions;
mod edits;
mod mutation;
mod process;
mod reading;
mod rejections;
mod tables;
