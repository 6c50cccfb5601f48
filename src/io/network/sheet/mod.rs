//! Rows of cells from a file that a spreadsheet, a program or a person saved, whatever separates them.

mod delimited;
mod row;
mod words;

use itertools::Itertools;

pub(crate) use delimited::as_text;
pub(crate) use row::{COMMENT_MARKS, Row, starts_comment};
pub(crate) use words::dictionary;

use super::amount::{Notation, Point};
use super::reading::Reading;
use crate::io::text::{ReadError, Source};

/// By preference where they fit equally well: `a;b;1,5` has a decimal comma.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// The separator is chosen on this many rows.
const SAMPLE_ROWS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Delimiter(u8),
    Blanks,
}

impl Separator {
    /// The delimiter that the file states, or that gives a row which `is_header`, or else most rows of one width.
    pub(crate) fn delimiter(source: &Source, is_header: impl Fn(&Row) -> bool) -> Self {
        let stated = delimited::stated_delimiter(source.text()).map(|(_, delimiter)| delimiter);
        if let Some(delimiter) = stated.or(source.is_from_cells().then_some(b',')) {
            return Self::Delimiter(delimiter);
        }
        let fit = |separator: &Self| {
            let sample = separator.sample(source);
            (sample.iter().any(&is_header), usual_width(&sample).1)
        };
        DELIMITERS.into_iter().rev().map(Self::Delimiter).max_by_key(fit).unwrap_or(Self::Blanks)
    }

    /// The first rows, read without checks.
    pub(crate) fn sample(self, source: &Source) -> Vec<Row> {
        let text = source.text().as_bytes();
        match self {
            Self::Blanks => word_rows(source).take(SAMPLE_ROWS).collect(),
            Self::Delimiter(delimiter) => delimited::rows(text, start(source), delimiter)
                .filter(|row| !starts_comment(&text[row.offset..]))
                .take(SAMPLE_ROWS)
                .collect(),
        }
    }

    /// The cells of one line.
    pub(crate) fn split(self, line: &str) -> Vec<String> {
        match self {
            Self::Blanks => words::row(line, 0).cells,
            Self::Delimiter(delimiter) => {
                delimited::rows(line.as_bytes(), 0, delimiter).flat_map(|row| row.cells).collect()
            }
        }
    }

    /// Visits all rows but comments, without holding them.
    pub(crate) fn each_row(
        self,
        source: &Source,
        visit: &mut dyn FnMut(Row) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        if let Some(offset) = source.text().find('\0') {
            return Err(source.error_at_offset(offset, "a zero byte: this is not a text file"));
        }
        match self {
            Self::Blanks => word_rows(source).try_for_each(visit),
            Self::Delimiter(delimiter) => {
                let checked = delimited::checked(source, start(source), delimiter)?;
                delimited::rows(&checked, start(source), delimiter).try_for_each(visit)
            }
        }
    }
}

fn start(source: &Source) -> usize {
    delimited::stated_delimiter(source.text()).map_or(0, |(start, _)| start)
}

fn word_rows(source: &Source) -> impl Iterator<Item = Row> {
    let lines = source.lines().filter(|line| !starts_comment(line.as_bytes()));
    lines.map(|line| words::row(line, source.offset(line))).filter(|row| !row.cells.is_empty())
}

/// The commonest number of cells above 1, and how many rows have it.
pub(crate) fn usual_width(rows: &[Row]) -> (usize, usize) {
    let counts = rows.iter().map(|row| row.cells.len()).filter(|&width| width > 1).counts();
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).unwrap_or((0, 0))
}

pub(crate) struct Sheet {
    pub(crate) rows: Vec<Row>,
    pub(crate) notation: Notation,
}

impl Sheet {
    pub(crate) fn read(reading: &Reading, separator: Separator) -> Result<Self, ReadError> {
        let mut rows = Vec::new();
        separator.each_row(reading.source, &mut |row| {
            rows.push(row);
            Ok(())
        })?;
        let point = match separator {
            _ if reading.source.is_from_cells() => Point::Always,
            Separator::Delimiter(b',') | Separator::Blanks => Point::Usually,
            Separator::Delimiter(_) => Point::Unknown,
        };
        Ok(Self {
            rows,
            notation: reading.notation.with(point).with_typed(reading.source.typed_numbers()),
        })
    }
}
