//! Certificates, and the verifier that checks them.

mod deductions;
mod mutation;
mod process;
mod reading;
mod rejections;
mod tables;
