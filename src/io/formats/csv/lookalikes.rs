//! Rows that look like edges and are none: comments, and a line of counts.

use std::collections::HashSet;

use itertools::Itertools;

use super::names::{named_ends, paired_columns};
use crate::io::network::{COMMENT_MARKS, Reading, Row, Separator, starts_comment, usual_width};
use crate::io::text::cell_fault;

/// Drops the comments whose mark has no blank after it, and brings back a header that is a comment.
pub(super) fn settle_comments(rows: &mut Vec<Row>, separator: Separator, reading: &mut Reading) {
    let (source, options) = (reading.source, reading.options);
    let names_ends =
        |row: &Row| named_ends(row, options).is_some() || !paired_columns(row).is_empty();
    let is_marked = |row: &Row| {
        source.text().as_bytes().get(row.offset).is_some_and(|first| b"#%".contains(first))
            && cell_fault(row.cell(0)).is_ok()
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
