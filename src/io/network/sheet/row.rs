//! A row of cells, and the lines that only look like one.

/// What starts a comment line.
pub(crate) const COMMENT_MARKS: [char; 2] = ['#', '%'];

/// A row with something in it.
#[derive(Clone)]
pub(crate) struct Row {
    /// Where it starts in the text.
    pub(crate) offset: usize,
    /// Tidied, and without the empty ones at the end.
    pub(crate) cells: Vec<String>,
}

impl Row {
    /// A cell, which is empty past the end of the row.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Whether the line that starts here is surely a comment. `#7` and `#,from,to` may not be.
pub(crate) fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%'] | [b'#' | b'%', b' ' | b'\n' | b'#' | b'%', ..])
}
