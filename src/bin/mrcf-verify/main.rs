//! The verifier.

fn main() {}
