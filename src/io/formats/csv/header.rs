//! Finds where a table starts, and whether its first row is a header.
//!
//! A header read as an edge adds two vertices, and an edge read as a header loses one. A row is a
//! header if it has telling column names, and an edge if its cells turn up again below. Otherwise
//! the user must say.

use itertools::Itertools;

use super::ends;
use super::evidence::{has_running_index, is_numeric, overlap, recurs};
use super::names::{named_ends, paired_columns};
use crate::io::network::{
    HEADER_ROWS, ImportOptions, Notation, Reading, Row, dictionary, is_identifier,
    is_known_attribute,
};
use crate::io::text::{ReadError, Source};

/// The first row of the table, and whether it is a header.
pub(super) fn find(rows: &[Row], reading: &Reading) -> Result<(usize, bool), ReadError> {
    let (source, options) = (reading.source, reading.options);
    let ambiguous = |row: &Row| {
        let cause = "cannot tell whether this row is a header or an edge; give --header yes or \
                     --header no, or name the columns with --source-column and --target-column";
        source.error_at_offset(row.offset, cause)
    };
    let candidates =
        || rows.iter().take(HEADER_ROWS).enumerate().filter(|_| options.header != Some(false));
    if let Some((index, ends)) =
        candidates().find_map(|(index, row)| Some((index, named_ends(row, options)?)))
    {
        let is_sure = options.header.is_some()
            || options.source_column.is_some()
            || rows[index].cells.iter().any(|cell| is_known_attribute(cell))
            || !recurs(&rows[index..], &ends);
        return if is_sure { Ok((index, true)) } else { Err(ambiguous(&rows[index])) };
    }
    // A title is narrower than the table below it.
    let mut widest = 1;
    let mut widening = candidates().filter(|(_, row)| {
        let before = widest;
        widest = widest.max(row.cells.len());
        widest > before
    });
    if let Some((index, _)) = widening.find(|&(index, _)| is_header(&rows[index..], source)) {
        return Ok((index, true));
    }
    let index = rows.iter().position(|row| row.cells.len() > 1);
    let index =
        index.ok_or_else(|| source.error("no row has two cells, for the ends of an edge"))?;
    if let Some(has_header) = options.header {
        return Ok((index, has_header));
    }
    let ends = ends::choose(None, &rows[index..], options).map_err(|cause| source.error(cause))?;
    if is_edge(&rows[index..], ends.columns) {
        Ok((index, false))
    } else {
        Err(ambiguous(&rows[index]))
    }
}

/// Whether the first row is a header that lacks the usual names of the ends.
fn is_header(rows: &[Row], source: &Source) -> bool {
    let (first, below) = (&rows[0], &rows[1..]);
    let is_paired = |(columns, stem): &([usize; 2], String)| {
        // Vertices may be called `n1` and `n2` too, but then others are called likewise.
        let mut cells = below.iter().flat_map(|row| columns.map(|column| row.cell(column)));
        stem.is_empty() || !cells.any(|cell| cell.to_lowercase().contains(stem))
    };
    let is_telling = first.cells.iter().any(|cell| is_known_attribute(cell))
        || named_ends(first, &ImportOptions::default()).is_some()
        || paired_columns(first).first().is_some_and(is_paired);
    let is_short = below.first().is_some_and(|next| next.cells.len() == first.cells.len() + 1);
    let has_index = is_identifier(first.cell(0))
        || is_short && is_quoted(first, source) && is_quoted(&below[0], source);
    is_telling && !recurs(rows, &(0..first.cells.len()).collect_vec())
        || has_index && first.cells.len() + usize::from(is_short) > 2 && has_running_index(below)
}

fn is_edge(rows: &[Row], ends: [usize; 2]) -> bool {
    let first = &rows[0];
    let is_narrower = rows.get(1).is_some_and(|next| first.cells.len() < next.cells.len());
    let colour = (0..).find(|column| !ends.contains(column)).unwrap_or(0);
    let is_like_the_rest = recurs(rows, &ends)
        || recurs(rows, &[colour])
        || ends.iter().all(|&column| is_numeric(rows, column))
        || first.cells.last().is_some_and(|last| dictionary(last).is_some());
    // A data frame without column names numbers them, and so its header only looks like numbers.
    let counts_columns = (0..).zip(&first.cells).all(|(number, cell)| cell.parse() == Ok(number))
        && !rows[1..].iter().all(|row| row.cells.iter().all(|cell| Notation::is_numeric(cell)))
        && !recurs(rows, &ends);
    is_like_the_rest
        && !is_narrower
        && !counts_columns
        && !first.cells.iter().any(|cell| is_known_attribute(cell))
}

fn is_quoted(row: &Row, source: &Source) -> bool {
    source.text().as_bytes().get(row.offset) == Some(&b'"') && !source.is_from_cells()
}

/// Whether each row starts with a name of its own that the header has no cell for, as R writes.
/// A decimal comma makes a row too long as well, so the ends must look better after the shift.
pub(super) fn has_row_names(header: &Row, rows: &[Row], reading: &Reading) -> bool {
    let widest = rows.iter().map(|row| row.cells.len()).max();
    if widest != Some(header.cells.len() + 1) || !rows.iter().map(|row| row.cell(0)).all_unique() {
        return false;
    }
    let ends = named_ends(header, reading.options).unwrap_or([0, 1]);
    let (as_written, shifted) = (overlap(rows, ends), overlap(rows, ends.map(|column| column + 1)));
    let stand_out = is_numeric(rows, 0)
        && (is_quoted(&rows[0], reading.source) || !is_numeric(rows, 1) && as_written == 0.0);
    shifted > as_written || stand_out
}
