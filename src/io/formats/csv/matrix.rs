//! A square table, with a row and a column for each vertex.
//!
//! Read as a list, it would give a small graph without any complaint. And a 0 in it is a distance to
//! some and no link to others. So it is read unasked only where neither is in doubt.

use std::collections::HashMap;

use itertools::Itertools;

use crate::io::network::{Draft, Format, Notation, Reading, Row, complete_graph, identity};
use crate::io::text::{ReadError, quoted};

/// From this size on, a square of numbers is a matrix whatever they are.
const SURE_MATRIX: usize = 6;

struct Matrix<'a> {
    rows: &'a [Row],
    /// Empty if the vertices have only numbers.
    names: Vec<&'a str>,
    /// Where in a row each vertex has its cell.
    columns: Vec<usize>,
    /// Whether its names show that it is a matrix.
    is_labelled: bool,
}

/// The graph, if the rows are a matrix.
pub(super) fn parse(
    rows: &[Row],
    notation: &Notation,
    reading: &mut Reading,
) -> Result<Option<Draft>, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let is_title = |row: &&Row| {
        row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1 && !is_entry(row.cell(0))
    };
    let rows = &rows[rows.iter().take_while(is_title).count()..];
    let matrix = Matrix::labelled(rows).or_else(|| Matrix::bare(rows));
    if matches!(options.format, Some(Format::Matrix | Format::Adjacency)) {
        reading.refuse_columns()?;
        let cause = "the table is not square, or has other names above it than before its rows";
        return matrix.ok_or_else(|| source.error(cause))?.graph(notation, reading).map(Some);
    }
    let is_list = options.source_column.is_some() || options.format == Some(Format::Points);
    let Some(matrix) = matrix.filter(|matrix| !is_list && rows.len() > 2 && matrix.is_likely())
    else {
        return Ok(None);
    };
    if matrix.is_sure() {
        reading.refuse_columns()?;
        return matrix.graph(notation, reading).map(Some);
    }
    Err(source.error_at_offset(
        rows[0].offset,
        "this looks like an adjacency matrix; give --from adjacency if 0 is no link, --from matrix \
         if it is a distance, or --source-column 1 --target-column 2 if these rows are edges",
    ))
}

/// Whether a cell says that there is no link.
fn is_gap(cell: &str) -> bool {
    let marks = ["", "-", "\u{2013}", "\u{2014}", "x", "na", "nan"];
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark)) || Notation::is_forbidden(cell)
}

fn is_entry(cell: &str) -> bool {
    Notation::is_numeric(cell) || is_gap(cell)
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

impl<'a> Matrix<'a> {
    /// The same names are above the columns and before the rows, in any order.
    fn labelled(rows: &'a [Row]) -> Option<Self> {
        let (above, rows) = rows.split_first()?;
        let margin = rows.first()?.cells.iter().position(|cell| !cell.is_empty())?;
        // R leaves the corner out.
        let corner = above.cells.len().checked_sub(rows.len())?;
        if corner > margin + 1 || rows.iter().any(|row| row.cells.len() > margin + 1 + rows.len()) {
            return None;
        }
        // The first row of any symmetric square is also its first column.
        if corner > 0 && Notation::is_numeric(above.cell(corner - 1)) {
            return None;
        }
        let mut places: HashMap<_, _> =
            above.cells[corner..].iter().map(|name| identity(name)).zip(margin + 1..).collect();
        let names = rows.iter().map(|row| row.cell(margin)).collect_vec();
        let columns = names.iter().map(|name| places.remove(&identity(name)));
        Some(Self { rows, columns: columns.collect::<Option<_>>()?, names, is_labelled: true })
    }

    /// A square, perhaps with names above it or before it.
    fn bare(all: &'a [Row]) -> Option<Self> {
        let (first, width) = (all.first()?, all.iter().map(|row| row.cells.len()).max()?);
        let (rows, names, margin) = if width == all.len() {
            (all, Vec::new(), 0)
        } else if width + 1 == all.len() && first.cells.len() == width {
            (&all[1..], first.cells.iter().map(String::as_str).collect(), 0)
        } else if width == all.len() + 1 {
            (all, all.iter().map(|row| row.cell(0)).collect(), 1)
        } else {
            return None;
        };
        Some(Self { rows, names, columns: (margin..width).collect(), is_labelled: false })
    }

    fn cell(&self, from: usize, to: usize) -> &'a str {
        self.rows[from].cell(self.columns[to])
    }

    /// The places of all cells, or of those off the diagonal.
    fn places(&self, has_diagonal: bool) -> impl Iterator<Item = (usize, usize)> {
        let all = (0..self.rows.len()).cartesian_product(0..self.rows.len());
        all.filter(move |(from, to)| has_diagonal || from != to)
    }

    fn is_likely(&self) -> bool {
        let size = self.rows.len();
        if self.is_labelled {
            let entries = self.places(false).filter(|&(u, v)| is_entry(self.cell(u, v)));
            return 4 * entries.count() > 3 * size * (size - 1);
        }
        let value = |u, v| number(self.cell(u, v));
        let has_zero_diagonal = (0..size).all(|index| value(index, index) == Some(0.0));
        self.places(true).all(|(u, v)| is_entry(self.cell(u, v)) && value(u, v).is_some())
            && (size > 3 || self.names.is_empty())
            && (has_zero_diagonal
                || size >= SURE_MATRIX && self.columns[0] == 0
                || self.places(true).all(|(u, v)| [Some(0.0), Some(1.0)].contains(&value(u, v)))
                || size > 3 && self.places(true).all(|(u, v)| value(u, v) == value(v, u)))
    }

    fn is_sure(&self) -> bool {
        let is_zero = |u, v| number(self.cell(u, v)) == Some(0.0);
        let size = self.rows.len();
        (self.is_labelled || size > 3)
            && (0..size).all(|index| is_zero(index, index) || is_gap(self.cell(index, index)))
            && !self.places(false).any(|(u, v)| is_zero(u, v))
    }

    fn name(&self, vertex: usize) -> String {
        self.names.get(vertex).map_or_else(|| (vertex + 1).to_string(), |name| quoted(name))
    }

    fn graph(&self, notation: &Notation, reading: &mut Reading) -> Result<Draft, ReadError> {
        let (source, options) = (reading.source, reading.options);
        let is_void = |cell: &str| {
            is_gap(cell) || options.format == Some(Format::Adjacency) && number(cell) == Some(0.0)
        };
        let is_blank = |is_upper: bool| {
            self.places(false).all(|(u, v)| (u < v) != is_upper || self.cell(u, v).is_empty())
        };
        let is_half = is_blank(true) || is_blank(false);
        let differs = |&(u, v): &(usize, usize)| {
            let [there, back] = [self.cell(u, v), self.cell(v, u)];
            there != back
                && !(is_void(there) && is_void(back))
                && number(there).is_none_or(|value| Some(value) != number(back))
        };
        let uneven = self.places(false).find(differs).filter(|_| !is_half);
        let is_directed = options.directed || uneven.is_some();
        let mut draft = complete_graph(self.rows.len(), is_directed, reading, |u, v| {
            let (u, v) = if is_half && self.cell(u, v).is_empty() { (v, u) } else { (u, v) };
            let fail = |why| {
                let cause = format!("from {} to {}, the weight {why}", self.name(u), self.name(v));
                source.error_at_offset(self.rows[u].offset, cause)
            };
            match self.cell(u, v) {
                cell if is_void(cell) => Ok(None),
                _ if options.no_weights => Ok(Some(0)),
                cell => notation.amount(cell).map(Some).map_err(fail),
            }
        })?;
        if let Some((u, v)) = uneven.filter(|_| !options.directed) {
            let (u, v) = (self.name(u), self.name(v));
            reading.warn(format_args!(
                "from {u} to {v} is not as from {v} to {u}, so each cell is an arc from its row to its column"
            ));
        }
        if is_half && options.directed {
            reading.warn("half of the table is empty, so each cell holds for both ways");
        }
        draft.vertex_names = (0..).zip(&self.names).map(|(v, &name)| (v, name.into())).collect();
        draft.vertex_names.retain(|_, name| !name.is_empty());
        reading.facts.push("a square table, weight each cell".to_owned());
        Ok(draft)
    }
}
