//! Messages for people, on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use crate::progress;

/// Prints `mrcf: MESSAGE`. Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn say(message: impl Display) {
    show(format_args!("mrcf: {message}"));
}

/// Prints some lines as they are.
pub(crate) fn show(text: impl Display) {
    let line = format!("{text}\n");
    progress::above_the_bar(|| drop(io::stderr().write_all(line.as_bytes())));
}

/// Prints `mrcf: warning: MESSAGE`.
pub(crate) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}
