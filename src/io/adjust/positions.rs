//! Positions from a table of vertices and coordinates, which may list more places than the network has.

use itertools::Itertools;

use crate::io::network::{
    Axes, Columns, Directory, Draft, HEADER_ROWS, Positions, Reading, Role, Row, Sheet, labels_rows,
};
use crate::io::text::{ReadError, cell_fault, quoted};

pub(super) fn apply(
    sheet: &Sheet,
    draft: &mut Draft,
    reading: &mut Reading,
) -> Result<(), ReadError> {
    let (source, vertices) = (reading.source, draft.vertex_directory());
    let is_data = |row: &Row| row.cells.iter().filter(|cell| Axes::fits(cell)).count() > 1;
    let start = sheet.rows.iter().position(is_data).unwrap_or(0);
    let above = &sheet.rows[..start.min(HEADER_ROWS)];
    let is_unnamed = |row: &Row| row.cells.len() > 2 && !vertices.has(row.cell(0));
    let header = above.iter().position(Axes::are_named_in).or(above.iter().rposition(is_unnamed));
    let (mut rows, name, axes) = match header {
        Some(index) => {
            let mut columns = Columns::new(source, &above[index], &sheet.rows[index + 1..]);
            let (name, axes) = resolve(&mut columns, &vertices)?;
            columns.check_width()?;
            columns.report(reading);
            (columns.data().collect_vec(), name, axes)
        }
        None => {
            if sheet.rows.iter().any(|row| row.cells.len() > 3) {
                reading.warn("without a header, columns 1 to 3 are taken as vertex, x and y");
            }
            (sheet.rows.iter().collect(), 0, Axes { columns: [1, 2], is_geographic: false })
        }
    };
    for row in &rows {
        cell_fault(row.cell(name)).map_err(|cause| source.error_at_offset(row.offset, cause))?;
    }
    rows.retain(|row| vertices.has(row.cell(name)));
    let mut positions = Positions { is_geographic: axes.is_geographic, ..Positions::default() };
    for (row, place) in rows.iter().zip(axes.places(&rows, &sheet.notation, reading)?) {
        let fail = |cause: String| source.error_at_offset(row.offset, cause);
        let vertex = vertices.find(row.cell(name)).map_err(fail)?;
        if place.is_some_and(|place| *positions.points.entry(vertex).or_insert(place) != place) {
            return Err(fail(format!("{} is given two positions", quoted(row.cell(name)))));
        }
    }
    if positions.points.is_empty() {
        return Err(source.error("no row has a vertex and its position, such as `Oslo,10.7,59.9`"));
    }
    if positions.is_geographic && positions.points.values().any(|place| place.1.abs() > 90.0) {
        reading.warn("some latitude is past 90, so the positions are taken as flat");
        positions.is_geographic = false;
    }
    draft.move_to(positions, reading);
    Ok(())
}

/// The columns of the vertex and of its coordinates.
fn resolve(columns: &mut Columns, vertices: &Directory) -> Result<(usize, Axes), ReadError> {
    let named = Axes::by_name(columns)?;
    let name = columns.vertices(&Role::VERTEX, vertices)?;
    let mut numeric = columns.mostly(Axes::fits);
    numeric.retain(|&column| !labels_rows(columns.heading(column)));
    Ok((name, named.map_or_else(|| Axes::by_cells(columns, &numeric), Ok)?))
}
