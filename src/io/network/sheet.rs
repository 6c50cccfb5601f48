//! Rows of cells from a file that a spreadsheet or a person saved, whatever its delimiter.
//!
//! The csv crate accepts any quoting, so a stray quote would swallow rows. Quotes are checked first.

use std::borrow::Cow;

use itertools::Itertools;

use super::amount::Notation;
use super::names::tidy;
use super::reading::Reading;
use crate::io::text::{ReadError, Source};

/// By preference where they fit equally well: `a;b;1,5` has a decimal comma.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// The delimiter is chosen on this many rows.
const SAMPLE_ROWS: usize = 100;
/// What a spreadsheet takes for the start of a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// A row with something in it.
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

pub(crate) struct Sheet {
    pub(crate) rows: Vec<Row>,
    pub(crate) notation: Notation,
}

impl Sheet {
    /// Reads all rows. A delimiter that gives a row which `is_header` is preferred to any other.
    pub(crate) fn read(
        reading: &Reading,
        is_header: impl Fn(&Row) -> bool,
    ) -> Result<Self, ReadError> {
        let source = reading.source;
        let text = source.text();
        if let Some(offset) = text.find('\0') {
            return Err(source.error_at_offset(offset, "a zero byte: this is not a text file"));
        }
        let (start, delimiter) = stated_delimiter(text).unwrap_or_else(|| {
            let fit = |&delimiter: &u8| {
                let sample = rows(text.as_bytes(), 0, delimiter).take(SAMPLE_ROWS).collect_vec();
                let widths = sample.iter().map(|row| row.cells.len()).filter(|&width| width > 1);
                (sample.iter().any(&is_header), widths.counts().into_values().max())
            };
            (0, DELIMITERS.into_iter().rev().max_by_key(fit).unwrap_or(b','))
        });
        let checked = with_checked_quotes(source, start, delimiter)?;
        let notation = Notation {
            scale: reading.options.factor(),
            stated: reading.options.decimal_mark,
            point_is_decimal: delimiter == b',',
        };
        Ok(Self { rows: rows(&checked, start, delimiter).collect(), notation })
    }
}

/// Excel's `sep=;` line: where it ends, and its delimiter.
fn stated_delimiter(text: &str) -> Option<(usize, u8)> {
    match *text.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\n', ..]
            if delimiter != b'"' =>
        {
            Some((6, delimiter))
        }
        _ => None,
    }
}

fn rows(text: &[u8], start: usize, delimiter: u8) -> impl Iterator<Item = Row> {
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

/// The text with each opening quote moved before the spaces that precede it, so that it counts.
fn with_checked_quotes<'t>(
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
