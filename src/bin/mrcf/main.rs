//! The `mrcf` command.

fn main() {}
