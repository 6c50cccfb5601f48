//! Positions from a table of vertices and coordinates, which may list more places than the network has.

use crate::io::network::{Axis, Coordinates, Draft, Positions, Reading, Sheet, coordinate};
use crate::io::text::{ReadError, quoted};

pub(super) fn read(
    sheet: &Sheet,
    draft: &Draft,
    reading: &Reading,
) -> Result<Positions, ReadError> {
    let (source, vertices) = (reading.source, draft.vertex_directory());
    let mut rows = sheet.rows.iter().enumerate();
    let header = rows.find_map(|(index, row)| Some((index, Axis::columns(&row.cells)?)));
    let (rows, (columns, is_geographic), name) = match header {
        None => (&sheet.rows[..], ([1, 2], false), 0),
        Some((index, axes)) => {
            // The column that names the most vertices is the one that names them.
            let rows = &sheet.rows[index + 1..];
            let others =
                (0..sheet.rows[index].cells.len()).rev().filter(|column| !axes.0.contains(column));
            let hits =
                |&column: &usize| rows.iter().filter(|row| vertices.has(row.cell(column))).count();
            (rows, axes, others.max_by_key(hits).unwrap_or(usize::MAX))
        }
    };
    let mut found = Coordinates::default();
    for row in rows.iter().filter(|row| vertices.has(row.cell(name))) {
        let fail = |cause: String| source.error_at_offset(row.offset, cause);
        let vertex = vertices.find(row.cell(name)).map_err(fail)?;
        for (column, is_up) in columns.into_iter().zip([false, true]) {
            let (cell, value) = (row.cell(column), coordinate(row.cell(column)));
            if value.is_none() && !cell.is_empty() {
                return Err(fail(format!("{} is not a coordinate", quoted(cell))));
            }
            found.set(vertex, Axis { is_geographic, is_up }, value);
        }
        if found.has_conflict {
            return Err(fail(format!("{} is given two positions", quoted(row.cell(name)))));
        }
    }
    let positions = found.finish(|vertex| vertex);
    if positions.points.is_empty() {
        return Err(source.error("no row has a vertex and its position, such as `Oslo,10.7,59.9`"));
    }
    Ok(positions)
}
