//! Standard error: messages for people, above the line that shows progress.

use std::fmt::Display;
use std::io::{self, Write};

use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::ProgressBar;

enum Line {
    NotYet,
    Shown(ProgressBar),
    Gone,
}

static LINE: Mutex<Line> = Mutex::new(Line::NotYet);

/// Locks a mutex whose contents stay usable after a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The line that shows progress, unless it has been hidden.
pub(crate) fn bar(steps: u64) -> Option<ProgressBar> {
    let mut line = lock(&LINE);
    if let Line::NotYet = *line {
        *line = Line::Shown(ProgressBar::new(steps));
    }
    if let Line::Shown(bar) = &*line { Some(bar.clone()) } else { None }
}

/// Erases that line for good.
pub(crate) fn hide_bar() {
    if let Line::Shown(bar) = std::mem::replace(&mut *lock(&LINE), Line::Gone) {
        bar.finish_and_clear();
    }
}

/// Prints `mrcf: MESSAGE`. Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn say(message: impl Display) {
    show(format_args!("mrcf: {message}"));
}

/// Prints some lines as they are.
pub(crate) fn show(text: impl Display) {
    let line = format!("{text}\n");
    let print = || drop(io::stderr().write_all(line.as_bytes()));
    match &*lock(&LINE) {
        Line::Shown(bar) => bar.suspend(print),
        Line::NotYet | Line::Gone => print(),
    }
}

/// Prints `mrcf: warning: MESSAGE`.
pub(crate) fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}
