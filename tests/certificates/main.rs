//! Certificates, and the verifier that checks them.

#[path = "../common/mod.rs"]
mod common;

mod deductions;
