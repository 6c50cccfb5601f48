//! Rows whose cells are separated by blanks, as networkx, igraph and R write them.
//!
//! A cell that starts with a quote or a bracket runs to where that closes, so names may hold blanks,
//! and Python's tuples and dictionaries stay whole.

use super::super::names::tidy;
use super::row::Row;
use crate::io::text::line::{BLANKS, split_word};

/// The row on a line, which starts at `offset`. A `#` that stands alone ends it.
pub(super) fn row(mut line: &str, offset: usize) -> Row {
    let mut cells = Vec::new();
    loop {
        line = line.trim_start_matches(BLANKS);
        let end = if line.starts_with(['"', '(', '[', '{']) {
            outermost(line)
                .find(|(_, found)| BLANKS.contains(found))
                .map_or(line.len(), |(at, _)| at)
        } else {
            split_word(line).0.len()
        };
        let (cell, rest) = line.split_at(end);
        if cell.is_empty() || cell == "#" {
            return Row { offset, cells };
        }
        cells.push(tidy(&unquoted(cell, '"')).into_owned());
        line = rest;
    }
}

/// The keys and values of a Python dictionary such as `{'weight': 3}`, if the cell is one.
pub(crate) fn dictionary(cell: &str) -> Option<Vec<(String, String)>> {
    let inside = cell.strip_prefix('{')?.strip_suffix('}')?;
    let commas = outermost(inside).filter(|&(_, found)| found == ',').map(|(at, _)| at);
    let mut start = 0;
    let entries = commas
        .chain([inside.len()])
        .map(|end| &inside[std::mem::replace(&mut start, end + 1)..end]);
    let entry = |entry: &str| {
        let (colon, _) = outermost(entry).find(|&(_, found)| found == ':')?;
        Some((literal(&entry[..colon]), literal(&entry[colon + 1..])))
    };
    entries.filter(|entry| !entry.trim().is_empty()).map(entry).collect()
}

/// A Python value as text, without its quotes or the wrapper of NumPy, as in `np.float64(2.5)`.
fn literal(text: &str) -> String {
    let text = text.trim();
    let wrapped =
        text.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'));
    match wrapped.unwrap_or(text) {
        "None" => String::new(),
        text => tidy(&unquoted(text, if text.starts_with('"') { '"' } else { '\'' })).into_owned(),
    }
}

fn unquoted(text: &str, quote: char) -> String {
    match text.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote)) {
        Some(inside) => {
            inside.replace(&format!("\\{quote}"), &quote.to_string()).replace("\\\\", "\\")
        }
        None => text.to_owned(),
    }
}

/// The characters that are in no quotes and no brackets, with their offsets.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    text.char_indices().filter(move |&(_, found)| {
        match (quote, found) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = (found != open).then_some(open),
            (None, '"' | '\'') => quote = Some(found),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0,
        }
        false
    })
}
