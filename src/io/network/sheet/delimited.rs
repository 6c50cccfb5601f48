//! Rows whose cells are separated by a delimiter and may be quoted, as in CSV.
//!
//! The csv crate accepts any quoting, so a stray quote would swallow rows. Quotes are checked first.

use std::borrow::Cow;

use itertools::Itertools;

use super::super::names::tidy;
use super::row::{Row, starts_comment};
use crate::io::text::{ReadError, Source};

/// What a spreadsheet takes for the start of a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Excel's `sep=;` line: where it ends, and its delimiter.
pub(super) fn stated_delimiter(text: &str) -> Option<(usize, u8)> {
    match *text.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\n', ..]
            if delimiter != b'"' =>
        {
            Some((6, delimiter))
        }
        _ => None,
    }
}

pub(super) fn rows(text: &[u8], start: usize, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    // Flexible byte records from memory cannot fail.
    let records = builder.from_reader(&text[start..]).into_byte_records().flatten();
    records.filter_map(move |record| {
        let cells =
            record.iter().map(|cell| from_text(&tidy(&String::from_utf8_lossy(cell))).to_owned());
        let mut cells = cells.collect_vec();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        let offset = start + record.position()?.byte() as usize;
        let blank_lines = text[offset..].iter().take_while(|&&byte| byte == b'\n').count();
        Some(Row { offset: offset + blank_lines, cells })
    })
}

/// The text with comments blanked out, and with each opening quote moved before the spaces that
/// precede it, so that it counts. Offsets stay as they are.
pub(super) fn checked<'t>(
    source: &'t Source,
    start: usize,
    delimiter: u8,
) -> Result<Cow<'t, [u8]>, ReadError> {
    let text = source.text().as_bytes();
    let mut checked = Cow::Borrowed(text);
    let is_padding = |byte: u8| matches!(byte, b' ' | b'\t') && byte != delimiter;
    let past_padding =
        |from: usize| from + text[from..].iter().take_while(|&&b| is_padding(b)).count();
    let mut cell = start;
    while cell < text.len() {
        let mut next = past_padding(cell);
        if (cell == start || text[cell - 1] == b'\n') && starts_comment(&text[next..]) {
            let end = memchr::memchr(b'\n', &text[next..]).map_or(text.len(), |end| next + end);
            checked.to_mut()[cell..end].fill(b'\n');
            cell = end + 1;
            continue;
        }
        if text.get(next) == Some(&b'"') {
            let opening = next;
            if opening > cell {
                checked.to_mut().swap(cell, opening);
            }
            // A doubled quote closes the cell and opens it again.
            while text.get(next) == Some(&b'"') {
                let length = memchr::memchr(b'"', &text[next + 1..])
                    .ok_or_else(|| source.error_at_offset(opening, "this quote is never closed"))?;
                next += length + 2;
            }
            next = past_padding(next);
            if text.get(next).is_some_and(|&byte| byte != delimiter && byte != b'\n') {
                let cause = "this quoted cell goes on after its closing quote; \
                             a quote inside a cell must be doubled";
                return Err(source.error_at_offset(opening, cause));
            }
        }
        cell = memchr::memchr2(delimiter, b'\n', &text[next..])
            .map_or(text.len(), |end| next + end + 1);
    }
    Ok(checked)
}

/// A name as a cell that no spreadsheet will run: an apostrophe goes before a would-be formula.
pub(crate) fn as_text(name: String) -> String {
    if name.trim_start_matches('\'').starts_with(FORMULA_STARTS) {
        format!("'{name}")
    } else {
        name
    }
}

/// Undoes [`as_text`].
fn from_text(cell: &str) -> &str {
    let guarded = |name: &&str| name.trim_start_matches('\'').starts_with(FORMULA_STARTS);
    cell.strip_prefix('\'').filter(guarded).unwrap_or(cell)
}
