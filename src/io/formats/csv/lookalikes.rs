//! Rows that look like edges and are none: comments, a line of counts, and an adjacency matrix.

use std::collections::HashSet;

use itertools::Itertools;

use super::names::{named_ends, paired_columns};
use crate::io::network::{
    COMMENT_MARKS, Notation, Reading, Row, Separator, starts_comment, usual_width,
};
use crate::io::text::ReadError;

/// From this size on, a square of numbers is a matrix whatever they are.
const SURE_MATRIX: usize = 6;

/// Drops the comments whose mark has no blank after it, and brings back a header that is a comment.
pub(super) fn settle_comments(rows: &mut Vec<Row>, separator: Separator, reading: &mut Reading) {
    let (source, options) = (reading.source, reading.options);
    let names_ends =
        |row: &Row| named_ends(row, options).is_some() || !paired_columns(row).is_empty();
    let is_marked = |row: &Row| {
        source.text().as_bytes().get(row.offset).is_some_and(|first| b"#%".contains(first))
    };
    let mut skipped = source.lines().filter(|line| starts_comment(line.as_bytes())).count();
    let width = usual_width(rows).0;
    // Names may start with the mark too, but then the other end has some that do.
    if rows.iter().any(is_marked) {
        let are_names = rows.iter().any(|row| row.cell(1).starts_with(COMMENT_MARKS));
        let known: HashSet<&str> = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
        let is_comment = |row: &Row| {
            let bare = row.cell(0).trim_start_matches(COMMENT_MARKS);
            let is_struck_out = !are_names && !bare.is_empty() && known.contains(bare);
            is_marked(row)
                && (row.cells.len() != width && !are_names || row.cells.len() < 2 || is_struck_out)
        };
        let kept = rows.iter().filter(|row| !is_comment(row)).cloned().collect_vec();
        skipped += rows.len() - kept.len();
        *rows = kept;
        let doubtful =
            rows.iter().find(|row| is_marked(row) && row.cell(0).len() > 1 && !names_ends(row));
        if let Some(row) = doubtful.filter(|_| !are_names) {
            let cause = "this row is read as an edge; a comment needs a blank after its mark";
            reading.note(&source.error_at_offset(row.offset, cause));
        }
    }
    if let Some(first) =
        rows.first().filter(|first| !names_ends(first) && options.header != Some(false))
    {
        let above = source.lines().take_while(|line| source.offset(line) < first.offset).last();
        let as_row = |line: &str| Row {
            offset: source.offset(line),
            cells: separator.split(line.trim_start_matches(COMMENT_MARKS).trim_start()),
        };
        if let Some(header) =
            above.map(as_row).filter(|row| row.cells.len() == width && names_ends(row))
        {
            rows.insert(0, header);
            skipped = skipped.saturating_sub(1);
        }
    }
    if skipped > 0 {
        reading.facts.push(format!("{skipped} comment line(s) skipped"));
    }
}

/// Drops a first row `N M` that gives the numbers of vertices and edges of a list of numbers.
pub(super) fn drop_counts(rows: &mut Vec<Row>, reading: &mut Reading) {
    let Some((first, edges)) = rows.split_first() else { return };
    let number = |row: &Row, column| row.cell(column).parse::<usize>().ok();
    let greatest =
        edges.iter().try_fold(0, |most, row| Some(most.max(number(row, 0)?).max(number(row, 1)?)));
    let counts_edges = first.cells.len() == 2 && number(first, 1) == Some(edges.len());
    if counts_edges
        && reading.options.header.is_none()
        && greatest.is_some_and(|most| most > 0 && number(first, 0) >= Some(most))
    {
        let cause =
            "this row is taken as the numbers of vertices and edges; --header no makes it an edge";
        reading.note(&reading.source.error_at_offset(first.offset, cause));
        rows.remove(0);
    }
}

/// Read as a list, a matrix would give a small graph without any complaint.
pub(super) fn refuse_matrix(rows: &[Row], reading: &Reading) -> Result<(), ReadError> {
    let options = reading.options;
    if options.source_column.is_some()
        || rows.len() < 3
        || !(is_bare_matrix(rows) || is_labelled_matrix(rows))
    {
        return Ok(());
    }
    Err(reading.source.error_at_offset(
        rows[0].offset,
        "this looks like an adjacency matrix, but a table must have a row for each edge; save a \
         matrix as Matrix Market, or if these rows are edges, give --source-column 1 --target-column 2",
    ))
}

fn is_bare_matrix(rows: &[Row]) -> bool {
    let size = rows.len();
    let is_numbers = |row: &Row| {
        row.cells.len() == size && row.cells.iter().all(|cell| Notation::is_numeric(cell))
    };
    if !rows.iter().all(is_numbers) {
        return false;
    }
    let value =
        |row: usize, column: usize| rows[row].cell(column).replace(',', ".").parse::<f64>().ok();
    let cells = || (0..size).cartesian_product(0..size);
    size >= SURE_MATRIX
        || (0..size).all(|index| value(index, index) == Some(0.0))
        || cells().all(|(row, column)| [Some(0.0), Some(1.0)].contains(&value(row, column)))
        || size > 3 && cells().all(|(row, column)| value(row, column) == value(column, row))
}

/// The same names are above the columns and before the rows, or just above a square of numbers.
fn is_labelled_matrix(rows: &[Row]) -> bool {
    let (above, below) = (&rows[0].cells, &rows[1..]);
    let is_entry = |cell: &String| cell.is_empty() || cell == "-" || Notation::is_pair_cost(cell);
    let names = &above[above.len().saturating_sub(below.len()).min(1)..];
    let has_corner =
        !Notation::is_numeric(&above[0]) || names.len() == above.len() || below.len() > 3;
    has_corner
        && names.iter().eq(below.iter().map(|row| &row.cells[0]))
        && below.iter().all(|row| row.cells[1..].iter().all(is_entry))
        || above.len() == below.len() && below.len() > 3 && is_bare_matrix(below)
}
