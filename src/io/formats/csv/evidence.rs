//! What the cells of a table say about its columns. The two ends of a network's edges share most
//! of their values, but differ within a row.

use std::borrow::Cow;
use std::collections::HashSet;

use itertools::Itertools;

use crate::io::network::{Notation, Row, identity};

/// From this overlap on, two columns pass for the ends.
pub(super) const PLAUSIBLE: f64 = 0.2;
/// From this overlap on, two columns are a rival to a guess that is not plausible.
pub(super) const CONVINCING: f64 = 0.5;
/// A pair is clearly the likeliest if the next has less than this of its likeness.
const CLEAR_LEAD: f64 = 0.8;
/// Rivals are looked for among this many columns.
const MOST_COLUMNS: usize = 16;

/// The different values of a column.
pub(super) struct Column<'a> {
    rows: &'a [Row],
    pub(super) number: usize,
    values: HashSet<Cow<'a, str>>,
}

impl<'a> Column<'a> {
    pub(super) fn new(rows: &'a [Row], number: usize) -> Self {
        Self { rows, number, values: rows.iter().map(|row| identity(row.cell(number))).collect() }
    }

    pub(super) fn distinct(&self) -> usize {
        self.values.len()
    }

    /// The share of the poorer column's values that the other has too. It is 0 if a cell is empty,
    /// or if most rows would be loops.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        let loops = self.rows.iter().filter(|row| row.cell(self.number) == row.cell(other.number));
        if self.values.contains("")
            || other.values.contains("")
            || 2 * loops.count() > self.rows.len()
        {
            return 0.0;
        }
        let shared = self.values.intersection(&other.values).count();
        shared as f64 / self.distinct().min(other.distinct()).max(1) as f64
    }
}

pub(super) fn overlap(rows: &[Row], [a, b]: [usize; 2]) -> f64 {
    Column::new(rows, a).overlap(&Column::new(rows, b))
}

/// Two of these columns that convince as the ends and have at least `least` values each.
/// Names are preferred to numbers, and then the earlier columns.
pub(super) fn rival(rows: &[Row], columns: &[usize], least: usize) -> Option<[usize; 2]> {
    let columns = columns.iter().take(MOST_COLUMNS).map(|&number| Column::new(rows, number));
    let rich = columns.filter(|column| column.distinct() >= least).collect_vec();
    let pairs = rich.iter().array_combinations().filter(|[a, b]| a.overlap(b) >= CONVINCING);
    pairs.map(|[a, b]| [a.number, b.number]).min_by_key(|pair| is_numeric(rows, pair[0]))
}

/// The two of these columns that pass for the ends, if no other two are nearly as alike.
pub(super) fn likeliest(rows: &[Row], columns: &[usize]) -> Option<[usize; 2]> {
    let columns = columns.iter().take(MOST_COLUMNS).map(|&it| Column::new(rows, it)).collect_vec();
    let pairs = columns.iter().array_combinations().filter(|[a, b]| a.overlap(b) >= PLAUSIBLE);
    let jaccard = |a: &Column, b: &Column| {
        a.values.intersection(&b.values).count() as f64 / a.values.union(&b.values).count() as f64
    };
    let scored = pairs.map(|[a, b]| (jaccard(a, b), [a.number, b.number]));
    let mut ranked = scored.sorted_by(|a, b| b.0.total_cmp(&a.0));
    let (best, pair) = ranked.next()?;
    ranked.next().is_none_or(|(next, _)| next < CLEAR_LEAD * best).then_some(pair)
}

pub(super) fn is_numeric(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| Notation::is_numeric(row.cell(column)))
}

/// Whether the first column counts the rows, from 0 or from 1.
pub(super) fn has_running_index(rows: &[Row]) -> bool {
    let counts_from =
        |first: usize| (first..).zip(rows).all(|(number, row)| row.cell(0).parse() == Ok(number));
    rows.len() > 1 && (counts_from(0) || counts_from(1))
}

/// Whether a cell of the first row, in these columns, is in one of them again in another kind of row.
pub(super) fn recurs(rows: &[Row], columns: &[usize]) -> bool {
    let cells = |row| columns.iter().map(move |&column| identity(Row::cell(row, column)));
    let first: HashSet<_> = cells(&rows[0]).filter(|cell| !cell.is_empty()).collect();
    let others = rows[1..].iter().filter(|row| row.cells != rows[0].cells);
    others.flat_map(cells).any(|cell| first.contains(&cell))
}
