//! A table of points and no links, which stands for the complete graph.

use itertools::Itertools;

use super::evidence::{PLAUSIBLE, overlap};
use super::names::{named_ends, paired_columns};
use crate::io::network::{
    Axis, Draft, Positions, Reading, Row, coordinate, is_known_attribute, join_points,
};
use crate::io::text::{ReadError, quoted};

/// The graph, if the first row has names of coordinates and nothing speaks of edges.
pub(super) fn parse(rows: &[Row], reading: &mut Reading) -> Result<Option<Draft>, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let mut table = rows.iter().skip_while(|row| row.cells.len() < 2);
    let Some((header, (axes, is_geographic))) =
        table.next().and_then(|row| Some((row, Axis::columns(&row.cells)?)))
    else {
        return Ok(None);
    };
    let rows = &rows[rows.len() - table.count()..];
    let others = (0..header.cells.len()).filter(|column| !axes.contains(column)).collect_vec();
    let asked = [
        &options.source_column,
        &options.target_column,
        &options.colour_column,
        &options.weight_column,
    ];
    let speaks_of_edges = options.header.is_some()
        || asked.iter().any(|option| option.is_some())
        || named_ends(header, options).is_some()
        || !paired_columns(header).is_empty()
        || header.cells.iter().any(|cell| is_known_attribute(cell))
        || others.len() > 1 && overlap(rows, [others[0], others[1]]) >= PLAUSIBLE
        || 2 * rows.iter().filter(|row| coordinate(row.cell(axes[0])).is_some()).count()
            <= rows.len();
    if speaks_of_edges {
        return Ok(None);
    }
    let mut positions = Positions { is_geographic, ..Positions::default() };
    for (vertex, row) in (0..).zip(rows) {
        let [x, y] = axes.map(|column| coordinate(row.cell(column)));
        let place = x.zip(y).filter(|&(_, y)| {
            row.cells.len() <= header.cells.len() && (!is_geographic || y.abs() <= 90.0)
        });
        let fault = || {
            source
                .error_at_offset(row.offset, "the row does not give the two coordinates of a point")
        };
        positions.points.insert(vertex, place.ok_or_else(fault)?);
    }
    let is_total = |cell: &String| {
        ["total", "sum"].contains(&cell.trim_end_matches(':').to_lowercase().as_str())
    };
    if let Some(last) = rows.last().filter(|row| row.cells.iter().any(is_total)) {
        reading.note(
            &source.error_at_offset(
                last.offset,
                "this row looks like a total, but is read as a point",
            ),
        );
    }
    let mut draft = join_points(positions, reading)?;
    let name = others
        .iter()
        .find(|&&column| header.cell(column).to_lowercase().contains("name"))
        .or(others.first());
    let names =
        (0..).zip(rows).filter_map(|(vertex, row)| Some((vertex, row.cell(*name?).to_owned())));
    draft.vertex_names = names.filter(|(_, name)| !name.is_empty()).collect();
    if name.is_none() {
        reading.warn("the rows are taken as points; if they are edges, give --header yes");
    }
    let [x, y] = axes.map(|column| quoted(header.cell(column)));
    let unit = if is_geographic { " in metres" } else { "" };
    reading
        .facts
        .push(format!("points at {x} and {y}, all joined, weight their rounded distance{unit}"));
    Ok(Some(draft))
}
