//! All tests of the library and the commands, as one program: each further one would compile
//! the verifier and the shared helpers again. `cargo test formats::` runs one module.

mod certificates;
mod commands;
mod common;
mod decompositions;
mod formats;
mod generators;
mod layers;
mod matching;
mod questions;
mod released;
mod solving;
mod veripb;

// The verifier finds its own modules at the root of whatever program it is compiled into.
use common::verifier::*;
