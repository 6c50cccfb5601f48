//! What the columns of a table of turns are for.

use itertools::Itertools;

use crate::io::network::{Columns, Directory, Notation, Reading, Role, Row, Sheet, plain};
use crate::io::text::ReadError;

const PATH: [Role; 3] = [
    Role { what: "from", names: &["from", "source origin src previous prev start"] },
    Role { what: "via", names: &["via", "through at middle mid junction intersection", "node"] },
    Role { what: "to", names: &["to", "target destination dest dst next end"] },
];
const RESTRICTION: Role = Role { what: "restriction", names: &["restriction", "type"] };
/// Rows are tried as turns with the vertices of at most this many columns, and this many rows.
const MOST_TRIED: (usize, usize) = (6, 200);

pub(super) struct Layout<'a> {
    pub(super) rows: Vec<&'a Row>,
    /// From, via and to.
    pub(super) path: [usize; 3],
    pub(super) cost: Option<usize>,
    /// OpenStreetMap's `no_left_turn`, `only_straight_on` and their like.
    pub(super) restriction: Option<usize>,
}

pub(super) fn is_restriction(cell: &str) -> bool {
    ["no_", "only_"].iter().any(|start| cell.to_ascii_lowercase().starts_with(start))
}

/// `is_turn` says whether three names follow each other in the network.
pub(super) fn find<'a>(
    sheet: &'a Sheet,
    vertices: &Directory,
    is_turn: &dyn Fn([&str; 3]) -> bool,
    is_directed: bool,
    reading: &mut Reading<'a>,
) -> Result<Layout<'a>, ReadError> {
    let is_data = |row: &Row| {
        let known = row.cells.iter().filter(|cell| vertices.has(cell)).count();
        known > 1 || row.cells.len() > 2 && row.cells.iter().any(|it| Notation::is_pair_cost(it))
    };
    let mut columns = match Columns::of(reading.source, &sheet.rows, &PATH.each_ref(), is_data) {
        Ok(columns) => columns,
        Err(rows) => return without_header(rows, reading),
    };
    let path = path(&mut columns, vertices, is_turn, is_directed)?;
    let restriction = columns.choose(&RESTRICTION, &columns.mostly(is_restriction))?;
    let cost = match restriction {
        Some(_) => columns.by_name(&Role::COST, &columns.free())?,
        None => columns.amounts(&Role::COST, Notation::is_pair_cost)?,
    };
    let is_answer = |cell: &str| ["yes", "no", "true", "false"].contains(&plain(cell).as_str());
    if let (None, flags @ [_, ..]) = (cost.or(restriction), &columns.mostly(is_answer)[..]) {
        return Err(columns.error(format_args!(
            "cannot tell what to make of {}; list only the bans, or give a column `cost` with `inf` for each",
            columns.shown(flags)
        )));
    }
    columns.check_width()?;
    columns.report(reading);
    Ok(Layout { rows: columns.data().collect(), path, cost, restriction })
}

fn without_header<'a>(rows: &'a [Row], reading: &Reading) -> Result<Layout<'a>, ReadError> {
    let width = if rows.iter().all(|row| row.cells.len() == 3) { 3 } else { 4 };
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width) {
        let cause = "expected four cells: from, via, to, and a cost or `inf`";
        return Err(reading.source.error_at_offset(row.offset, cause));
    }
    let last = (width == 4).then_some(3);
    let restriction = last.filter(|_| rows.iter().any(|row| is_restriction(row.cell(3))));
    let cost = last.filter(|_| rows.iter().any(|row| !is_restriction(row.cell(3))));
    Ok(Layout { rows: rows.iter().collect(), path: [0, 1, 2], cost, restriction })
}

/// The columns that are named for a part of the turn, and the others in the only order that fits.
fn path(
    columns: &mut Columns,
    vertices: &Directory,
    is_turn: &dyn Fn([&str; 3]) -> bool,
    is_directed: bool,
) -> Result<[usize; 3], ReadError> {
    let (named, mut known) = columns.by_names(&PATH, |name| vertices.has(name))?;
    if let [Some(from), Some(via), Some(to)] = named {
        return Ok([from, via, to]);
    }
    known.truncate(MOST_TRIED.0);
    let options = named.map(|found| found.map_or(known.clone(), |column| vec![column]));
    let orders = options.into_iter().multi_cartesian_product().filter(|it| it.iter().all_unique());
    let turns = |order: &[usize; 3]| {
        let rows = columns.data().take(MOST_TRIED.1);
        rows.filter(|row| is_turn(order.map(|column| row.cell(column)))).count()
    };
    let mut best = orders.map(|it| [it[0], it[1], it[2]]).max_set_by_key(turns);
    if let [[a, via, b], other] = best[..]
        && !is_directed
        && other == [b, via, a]
    {
        best.pop();
    }
    let [order] = best[..] else {
        return Err(columns.error(
            "cannot tell the three vertices of a turn; call their columns `from`, `via` and `to`",
        ));
    };
    for index in (0..3).filter(|&index| named[index].is_none()) {
        columns.take(&PATH[index], order[index], false);
    }
    Ok(order)
}
