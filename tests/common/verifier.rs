//! The verifier's checks, without the program around them that keeps the limits.

#[path = "../../src/bin/mrcf-verify/input/mod.rs"]
pub mod input;
#[path = "../../src/bin/mrcf-verify/problem/mod.rs"]
pub mod problem;
#[path = "../../src/bin/mrcf-verify/progress.rs"]
pub mod progress;
#[path = "../../src/bin/mrcf-verify/proofs/mod.rs"]
pub mod proofs;
#[path = "../../src/bin/mrcf-verify/verdict.rs"]
pub mod verdict;
#[path = "../../src/bin/mrcf-verify/verify.rs"]
pub mod verify;
