//! Messages for people, on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// Prints `mrcf: MESSAGE`. Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("mrcf: {message}\n").as_bytes());
}

/// Prints `mrcf: warning: MESSAGE`.
pub(crate) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}
