//! The one error type of every reader: file, line, column and cause.

use std::fmt;

/// Why a file cannot be read. It prints as `FILE:LINE:COLUMN: CAUSE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    source_name: String,
    position: Option<(usize, usize)>,
    cause: String,
}

impl ReadError {
    pub(crate) fn new(
        source_name: &str,
        position: Option<(usize, usize)>,
        cause: impl fmt::Display,
    ) -> Self {
        Self { source_name: source_name.to_owned(), position, cause: cause.to_string() }
    }

    /// The same error, with what to do about it.
    pub(crate) fn with_advice(self, advice: &str) -> Self {
        Self { cause: format!("{}; {advice}", self.cause), ..self }
    }

    /// The name that the reader was given for the file.
    pub fn source_name(&self) -> &str {
        &self.source_name
    }

    /// The line, from 1, unless the fault lies with the file as a whole.
    pub fn line(&self) -> Option<usize> {
        self.position.map(|(line, _)| line)
    }

    /// The column in characters, from 1, unless the fault lies with the file as a whole.
    pub fn column(&self) -> Option<usize> {
        self.position.map(|(_, column)| column)
    }

    /// What is wrong, without the position.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some((line, column)) => {
                write!(f, "{}:{line}:{column}: {}", self.source_name, self.cause)
            }
            None => write!(f, "{}: {}", self.source_name, self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

/// A user's text as a message shows it: quoted, shortened, and with invisible characters spelled out.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from("`");
    for character in text.chars().take(LONGEST) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push_str("...");
    }
    shown + "`"
}
