//! A table of points and no links, which stands for the complete graph.

use itertools::Itertools;

use super::evidence::{Column, PLAUSIBLE, has_running_index, is_numeric, overlap};
use super::names::{named_ends, names_places, paired_columns};
use crate::io::network::{
    Axes, Columns, Draft, Format, HEADER_ROWS, MOST_POINTS, Notation, Place, Positions, Reading,
    Role, Row, coordinate, is_known_attribute, join_points, labels_rows, plain, words,
};
use crate::io::text::{ReadError, cell_fault};

/// What a row under the points may be called that is no point.
const TOTALS: &str = "total totals grandtotal subtotal sum average mean summe gesamt totale totaal";
const NAME: Role = Role { what: "name", names: &["name label", "id code"] };

/// The graph, if it is asked for, or if a header has names of coordinates and nothing speaks of edges.
pub(super) fn parse(
    rows: &[Row],
    notation: &Notation,
    reading: &mut Reading,
) -> Result<Option<Draft>, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let is_asked = options.format == Some(Format::Points);
    let of_edges = [
        &options.source_column,
        &options.target_column,
        &options.colour_column,
        &options.weight_column,
        &options.cover_column,
    ];
    if of_edges.iter().any(|option| option.is_some()) {
        let cause = "points have no columns for ends, colours or weights";
        return if is_asked { Err(source.error(cause)) } else { Ok(None) };
    }
    let is_data = |row: &Row| row.cells.iter().filter(|cell| Axes::fits(cell)).count() > 1;
    let start = rows.iter().take(HEADER_ROWS).take_while(|row| !is_data(row)).count();
    let above = &rows[..if options.header == Some(false) { 0 } else { start }];
    let unnamed = || above.iter().rposition(|row| is_asked && row.cells.len() > 1);
    let Some(index) = above.iter().position(Axes::are_named_in).or_else(unnamed) else {
        return is_asked.then(|| without_header(&rows[start..], notation, reading)).transpose();
    };
    let mut columns = Columns::new(source, &rows[index], &rows[index + 1..]);
    let named = Axes::by_name(&mut columns);
    if !is_asked {
        let axes = named.as_ref().ok().copied().flatten();
        let has_ends_above = above[..index].iter().any(|row| named_ends(row, options).is_some());
        if named == Ok(None) || has_ends_above || has_ends(&rows[index], &columns, axes, reading) {
            if axes.is_some() {
                reading.warn("the rows are taken as edges; if they are points, give --from points");
            }
            return Ok(None);
        }
    }
    let axes = match named? {
        Some(axes) => axes,
        None => {
            let mut numeric = columns.mostly(Axes::fits);
            numeric.retain(|&column| !labels_rows(columns.heading(column)));
            Axes::by_cells(&mut columns, &numeric)?
        }
    };
    columns.check_width()?;
    let name = name_column(&mut columns);
    if columns.free().is_empty() && name.is_none() && !is_asked {
        reading.warn("the rows are taken as points; if they are edges, give --header yes");
    }
    columns.report(reading);
    graph(columns.data().collect(), axes, name, notation, reading).map(Some)
}

/// Whether a table with coordinates lists edges all the same.
fn has_ends(header: &Row, columns: &Columns, axes: Option<Axes>, reading: &Reading) -> bool {
    let rows = columns.rows;
    let is_text = |column| {
        !columns.cells(column).all(|cell| Notation::is_numeric(cell) || cell.contains(':'))
    };
    let is_linked = |pair| overlap(rows, pair) >= PLAUSIBLE;
    // Customers have windows of time from `start` to `end`, and two lines of address.
    let is_window = |pair: [usize; 2]| {
        plain(header.cell(pair[0])) == "start" && !is_text(pair[0]) && pair[0].min(pair[1]) > 1
    };
    let is_pair = |(pair, stem): &([usize; 2], String)| {
        !is_window(*pair) && (names_places(stem) || is_text(pair[0]) && is_linked(*pair))
    };
    if named_ends(header, reading.options).is_some_and(|pair| !is_window(pair))
        || paired_columns(header).iter().any(is_pair)
    {
        return true;
    }
    let mut others = columns.free();
    others.retain(|&column| !is_known_attribute(columns.heading(column)));
    let repeats = |column| Column::new(rows, column).distinct() < rows.len();
    match (&others[..], axes) {
        (_, None) => true,
        // `x` and `y` may be all that a list calls its ends.
        ([], Some(Axes { columns: pair, is_geographic })) => {
            let is_whole = |column| columns.cells(column).all(|cell| cell.parse::<u64>().is_ok());
            reading.options.header.is_some()
                || !is_geographic && !columns.free().is_empty() && pair.into_iter().all(is_whole)
        }
        (&[a, b, ..], Some(axes)) => {
            is_linked([a, b]) && (is_text(a) || b < axes.columns[0] && repeats(a) && repeats(b))
        }
        _ => false,
    }
}

/// A name changes no cost, so of several columns that tell the points apart any will do.
fn name_column(columns: &mut Columns) -> Option<usize> {
    let mut free = columns.free();
    free.retain(|&column| !is_known_attribute(columns.heading(column)));
    let is_named = |&column: &usize| plain(columns.heading(column)).contains("name");
    let is_label = |&column: &usize| {
        let is_whole = |cell: &str| !Axes::fits(cell) || cell.parse::<u64>().is_ok();
        let is_height = matches!(&words(columns.heading(column))[..], [z, ..] if z == "z");
        !is_height && columns.cells(column).all(is_whole) && columns.cells(column).all_unique()
    };
    let found = free.iter().copied().find(is_named).or_else(|| free.iter().copied().find(is_label));
    found.map(|column| columns.take(&NAME, column, true))
}

/// Rows of x and y, perhaps with a name before or after them.
fn without_header(
    rows: &[Row],
    notation: &Notation,
    reading: &mut Reading,
) -> Result<Draft, ReadError> {
    let is_all = |column, test: fn(&str) -> bool| rows.iter().all(|row| test(row.cell(column)));
    let is_label = |cell: &str| !Axes::fits(cell) || cell.parse::<u64>().is_ok();
    let (columns, name) = match rows.iter().map(|row| row.cells.len()).max() {
        Some(2) => ([0, 1], None),
        Some(3) if is_all(2, |cell| !Axes::fits(cell)) => ([0, 1], Some(2)),
        Some(3) if is_all(0, is_label) && rows.iter().map(|row| row.cell(0)).all_unique() => {
            ([1, 2], Some(0))
        }
        _ => {
            let cause = "cannot tell which columns hold the coordinates; add a header that calls \
                         them `x` and `y`, or `lon` and `lat`";
            return Err(reading.source.error(cause));
        }
    };
    reading.facts.push(format!("x column {}, y column {}", columns[0] + 1, columns[1] + 1));
    graph(rows.iter().collect(), Axes { columns, is_geographic: false }, name, notation, reading)
}

fn graph(
    mut rows: Vec<&Row>,
    axes: Axes,
    name: Option<usize>,
    notation: &Notation,
    reading: &mut Reading,
) -> Result<Draft, ReadError> {
    let source = reading.source;
    let label = |row: &'_ Row| name.map_or("", |column| row.cell(column)).to_owned();
    let is_total = |row: &mut &Row| {
        let first = row.cells.iter().find(|cell| !cell.is_empty() && !Axes::fits(cell));
        first.is_some_and(|cell| TOTALS.split(' ').contains(plain(cell).as_str()))
    };
    while let Some(total) = rows.pop_if(is_total) {
        reading.note(&source.error_at_offset(total.offset, "this row of totals is left out"));
    }
    let found = axes.places(&rows, notation, reading)?;
    let mut places = Vec::new();
    for (row, place) in rows.iter().zip(found) {
        let fail = |cause| source.error_at_offset(row.offset, cause);
        cell_fault(&label(row)).map_err(fail)?;
        let place = place.filter(|&(_, north)| !axes.is_geographic || north.abs() <= 90.0);
        let fault = || fail("the row does not give the two coordinates of a point".to_owned());
        places.push(place.ok_or_else(fault)?);
    }
    if let [above @ .., last] = &rows[..]
        && name.is_some()
        && ends_in_sums(&places)
    {
        let is_total = label(last).is_empty() && above.iter().all(|row| !label(row).is_empty());
        let fate = if is_total { "and is left out" } else { "but is read as a point" };
        let cause = format!("this row has the sums of those above, {fate}");
        reading.note(&source.error_at_offset(last.offset, cause));
        places.truncate(places.len() - usize::from(is_total));
    }
    let names = (0..places.len() as u32).zip(&rows).map(|(vertex, row)| (vertex, label(row)));
    let vertex_names = names.filter(|(_, name)| !name.is_empty()).collect();
    let unit = if axes.is_geographic { " in metres" } else { "" };
    reading.facts.push(format!("points, all joined, weight their rounded distance{unit}"));
    let points = (0..).zip(places).collect();
    let graph = join_points(Positions { points, is_geographic: axes.is_geographic }, reading)?;
    Ok(Draft { vertex_names, ..graph })
}

/// The fourth corner of a rectangle is such a sum too, so it takes more points than that.
fn ends_in_sums(places: &[Place]) -> bool {
    let Some((last, above)) = places.split_last().filter(|_| places.len() > 4) else {
        return false;
    };
    let sums = above.iter().fold((0.0, 0.0), |sums, (x, y)| (sums.0 + x, sums.1 + y));
    (sums.0 - last.0).hypot(sums.1 - last.1) < 1e-9 * last.0.hypot(last.1)
}

/// What to tell of rows of numbers without a header that make a poor list of edges.
pub(super) fn hint(rows: &[Row]) -> Option<&'static str> {
    let (width, ends) = (rows.first()?.cells.len(), [0, 1]);
    let is_odd = |column| {
        rows.iter()
            .any(|row| coordinate(row.cell(column)).is_some_and(|it| it < 0.0 || it.fract() != 0.0))
    };
    let names = || rows.iter().flat_map(|row| ends.map(|column| row.cell(column))).unique().count();
    let has_loops = || rows.iter().any(|row| row.cell(ends[0]) == row.cell(ends[1]));
    let is_poor = || ends.into_iter().any(is_odd) || names() > rows.len() + 1;
    let is_likely = (3..=MOST_POINTS as usize).contains(&rows.len())
        && (width.max(2) - 2..width).all(|column| is_numeric(rows, column))
        && match width {
            2 => is_poor() || has_loops(),
            3 => {
                has_running_index(rows) && is_poor() || !is_numeric(rows, 0) && is_numeric(rows, 1)
            }
            _ => false,
        };
    is_likely.then_some("if the rows are points, give --from points")
}
