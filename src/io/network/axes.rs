//! The two columns of a table that hold coordinates, and the numbers in them.

use itertools::Itertools;

use super::amount::Notation;
use super::attributes::is_missing;
use super::columns::{Columns, Role, plain};
use super::options::DecimalMark;
use super::places::{Axis, Place, coordinate};
use super::reading::Reading;
use super::sheet::Row;
use crate::io::text::{ReadError, quoted};

const PLANE: [Role; 2] = [Role { what: "x", names: &["x"] }, Role { what: "y", names: &["y"] }];
const GLOBE: [Role; 2] = [
    Role { what: "longitude", names: &["lon longitude long lng"] },
    Role { what: "latitude", names: &["lat latitude"] },
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Axes {
    /// Across and up.
    pub(crate) columns: [usize; 2],
    pub(crate) is_geographic: bool,
}

impl Axes {
    /// Whether a row has headings for both axes of one kind.
    pub(crate) fn are_named_in(row: &Row) -> bool {
        let named = row.cells.iter().filter_map(|cell| Axis::named(cell)).collect_vec();
        named.iter().any(|axis| named.contains(&Axis { is_up: !axis.is_up, ..*axis }))
    }

    /// Whether a cell has the shape of a coordinate, in some notation.
    pub(crate) fn fits(cell: &str) -> bool {
        coordinate(cell).is_some() || Notation::is_grouped(cell)
    }

    /// Takes the columns of numbers that are named for axes. Those on the globe are preferred.
    pub(crate) fn by_name(columns: &mut Columns) -> Result<Option<Self>, ReadError> {
        let numeric = columns.mostly(Self::fits);
        for (roles, is_geographic) in [(&GLOBE, true), (&PLANE, false)] {
            let named = [false, true].map(|is_up| {
                let axis = Some(Axis { is_geographic, is_up });
                let is_named = |&column: &usize| Axis::named(columns.heading(column)) == axis;
                numeric.iter().copied().filter(is_named).collect_vec()
            });
            if named.iter().any(Vec::is_empty) {
                continue;
            }
            let mut take = |index: usize| {
                let (role, named) = (&roles[index], &named[index]);
                let is_bare = |&column: &usize| {
                    role.names[0].split(' ').contains(plain(columns.heading(column)).as_str())
                };
                let only = named.iter().copied().exactly_one().ok();
                match only.or_else(|| named.iter().copied().filter(is_bare).exactly_one().ok()) {
                    Some(column) => Ok(columns.take(role, column, true)),
                    None => Err(columns.ask(role, named)),
                }
            };
            return Ok(Some(Self { columns: [take(0)?, take(1)?], is_geographic }));
        }
        Ok(None)
    }

    /// Takes the only two of these columns. Which is which changes no length and no angle.
    pub(crate) fn by_cells(columns: &mut Columns, among: &[usize]) -> Result<Self, ReadError> {
        let &[x, y] = among else {
            let cause = "cannot tell which two columns hold the coordinates; call them `x` and `y`, \
                         or `lon` and `lat`";
            return Err(columns.error(cause));
        };
        let columns = [columns.take(&PLANE[0], x, false), columns.take(&PLANE[1], y, false)];
        Ok(Self { columns, is_geographic: false })
    }

    /// The place in each row, unless one of its cells is empty.
    pub(crate) fn places(
        self,
        rows: &[&Row],
        notation: &Notation,
        reading: &mut Reading,
    ) -> Result<Vec<Option<Place>>, ReadError> {
        let cells = || rows.iter().flat_map(|row| self.columns.map(|column| row.cell(column)));
        let notation = self.settled(cells, notation, reading);
        let place = |row: &Row| {
            let [x, y] = self.columns.map(|column| row.cell(column));
            if is_missing(x) || is_missing(y) {
                return Ok(None);
            }
            let number =
                |cell| notation.signed(cell).map_err(|why| format!("the coordinate {why}"));
            Ok::<_, String>(Some((number(x)?, number(y)?)))
        };
        let fail = |row: &Row, cause| reading.source.error_at_offset(row.offset, cause);
        rows.iter().map(|row| place(row).map_err(|cause| fail(row, cause))).collect()
    }

    /// The notation, with the decimal mark that the cells show if some could have either.
    fn settled<'c, I: Iterator<Item = &'c str>>(
        self,
        cells: impl Fn() -> I,
        notation: &Notation,
        reading: &mut Reading,
    ) -> Notation {
        let Some(doubtful) = cells().find(|cell| notation.is_ambiguous(cell)) else {
            return notation.clone();
        };
        let shown = cells().filter(|cell| cell.contains(['.', ',']));
        let shown = shown.filter_map(|cell| notation.mark_in(cell)).all_equal_value().ok();
        let own = if doubtful.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
        if let Some(mark) = shown.or(self.is_geographic.then_some(own)) {
            return notation.stating(mark);
        }
        // Hardly any survey has all its coordinates between a thousand and a million.
        if cells().all(|cell| notation.is_ambiguous(cell) || cell.len() < 2) {
            let number = quoted(doubtful);
            reading.warn(format_args!("{number} is read as a decimal; see --decimal-mark"));
            return notation.stating(own);
        }
        notation.clone()
    }
}
