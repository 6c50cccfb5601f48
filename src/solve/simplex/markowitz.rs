//! Gaussian elimination on a sparse matrix, with pivots that make little fill (Markowitz 1957; Suhl and Suhl 1990).
//!
//! The matrix may be singular, and need not be square: what finds no pivot is left out.

use super::sparse::{Entry, Lists, TINY};

/// A pivot is at least this share of the greatest entry of its row, and no smaller than `LEAST_PIVOT`.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-8;

/// A pivot is the best in so many of the shortest columns.
const COLUMNS_SEARCHED: usize = 3;

/// Columns with more entries are not told apart.
const LONGEST: usize = 63;

/// The pivots in order. Each has the multiples of its row that were subtracted from others, and the rest of that row.
#[derive(Default)]
pub(super) struct Pivots {
    /// The row, the column and the value.
    pub(super) order: Vec<(u32, u32, f64)>,
    pub(super) lower: Lists,
    pub(super) upper: Lists,
    pub(super) operations: usize,
}

/// The part of the matrix that is not yet eliminated. It keeps its arrays from one use to the next.
#[derive(Default)]
pub(super) struct Elimination {
    rows: Vec<Vec<Entry>>,
    /// The rows of each column, among them some that are done and so are empty.
    columns: Vec<Vec<u32>>,
    /// The entries of each column, or 0 once it is done.
    counts: Vec<u32>,
    /// Columns by a count that they have had, and rows that have had one entry.
    by_count: Vec<Vec<u32>>,
    single_rows: Vec<u32>,
    /// The pivot row, spread out.
    spread: Vec<f64>,
}

impl Elimination {
    pub(super) fn run(&mut self, row_count: usize, columns: &Lists) -> Pivots {
        self.rows.iter_mut().for_each(Vec::clear);
        self.rows.resize(row_count, Vec::new());
        self.columns.resize(columns.count(), Vec::new());
        self.spread.resize(columns.count(), 0.0);
        self.by_count.resize(LONGEST + 1, Vec::new());
        self.counts.clear();
        for column in 0..columns.count() {
            let entries = columns.get(column);
            self.columns[column].clear();
            self.columns[column].extend(entries.iter().map(|entry| entry.0));
            entries.iter().for_each(|&(row, a)| self.rows[row as usize].push((column as u32, a)));
            self.counts.push(0);
            self.recount(column as u32, entries.len() as i32);
        }
        self.single_rows.clear();
        self.single_rows
            .extend((0..row_count as u32).filter(|&i| self.rows[i as usize].len() == 1));
        let mut pivots = Pivots { operations: 4 * columns.entries.len(), ..Pivots::default() };
        while let Some((row, column)) = self.choose(&mut pivots.operations) {
            self.eliminate(row, column, &mut pivots);
        }
        pivots
    }

    fn recount(&mut self, column: u32, change: i32) {
        let count = &mut self.counts[column as usize];
        *count = count.wrapping_add_signed(change);
        if *count > 0 {
            self.by_count[LONGEST.min(*count as usize)].push(column);
        }
    }

    fn choose(&mut self, operations: &mut usize) -> Option<(u32, u32)> {
        // The fill, the row and the column.
        let (mut best, mut searched) = (None::<(usize, u32, u32)>, 0);
        for count in 1..=LONGEST {
            while count == 2
                && let Some(row) = self.single_rows.pop()
            {
                if let [(column, value)] = self.rows[row as usize][..]
                    && value.abs() > LEAST_PIVOT
                {
                    return Some((row, column));
                }
            }
            for place in (0..self.by_count[count].len()).rev() {
                let column = self.by_count[count][place];
                let is_current = LONGEST.min(self.counts[column as usize] as usize) == count;
                let found = is_current.then(|| self.best_row(column, operations)).flatten();
                let Some((length, row)) = found else {
                    self.by_count[count].swap_remove(place);
                    continue;
                };
                let new = ((length - 1) * (count - 1), row, column);
                (best, searched) = (Some(best.map_or(new, |old| old.min(new))), searched + 1);
                if new.0 <= 1 || searched == COLUMNS_SEARCHED {
                    return best.map(|(_, row, column)| (row, column));
                }
            }
        }
        best.map(|(_, row, column)| (row, column))
    }

    /// The shortest row in which a column has a stable pivot, or else any pivot, after its length.
    fn best_row(&self, column: u32, operations: &mut usize) -> Option<(usize, u32)> {
        let mut best = None;
        for &row in &self.columns[column as usize] {
            let entries = &self.rows[row as usize];
            if best.is_some_and(|best| best <= (false, entries.len(), row)) {
                continue;
            }
            let (mut own, mut most) = (0.0, 0.0f64);
            for &(other, value) in entries {
                most = most.max(value.abs());
                own = if other == column { value.abs() } else { own };
            }
            *operations += entries.len();
            let new = (own < THRESHOLD * most, entries.len(), row);
            if own > LEAST_PIVOT && best.is_none_or(|best| new < best) {
                best = Some(new);
            }
        }
        best.map(|(_, length, row)| (length, row))
    }

    fn eliminate(&mut self, row: u32, column: u32, pivots: &mut Pivots) {
        let take_entry = |entries: &mut Vec<Entry>| {
            Some(entries.swap_remove(entries.iter().position(|entry| entry.0 == column)?).1)
        };
        let mut rest = std::mem::take(&mut self.rows[row as usize]);
        let pivot = take_entry(&mut rest).expect("the pivot is in its row");
        self.counts[column as usize] = 0;
        for place in 0..self.columns[column as usize].len() {
            let other = self.columns[column as usize][place];
            let Some(value) = take_entry(&mut self.rows[other as usize]) else { continue };
            pivots.lower.entries.push((other, value / pivot));
            pivots.operations += self.rows[other as usize].len() + 3 * rest.len();
            if !rest.is_empty() {
                self.subtract(other, value / pivot, &rest);
            }
            if self.rows[other as usize].len() == 1 {
                self.single_rows.push(other);
            }
        }
        rest.iter().for_each(|&(column, _)| self.recount(column, -1));
        pivots.order.push((row, column, pivot));
        pivots.lower.push([]);
        pivots.upper.push(rest.drain(..));
        self.rows[row as usize] = rest;
    }

    /// Subtracts a multiple of the pivot row from another.
    fn subtract(&mut self, row: u32, factor: f64, rest: &[Entry]) {
        let Self { rows, columns, counts, spread, .. } = self;
        rest.iter().for_each(|&(column, value)| spread[column as usize] = value);
        rows[row as usize].retain_mut(|(column, value)| {
            *value -= factor * std::mem::take(&mut spread[*column as usize]);
            if value.abs() <= TINY {
                columns[*column as usize].retain(|&other| other != row);
                counts[*column as usize] -= 1;
            }
            value.abs() > TINY
        });
        for &(column, _) in rest {
            let fill = -factor * std::mem::take(&mut spread[column as usize]);
            if fill.abs() > TINY {
                rows[row as usize].push((column, fill));
                columns[column as usize].push(row);
                counts[column as usize] += 1;
            }
        }
    }
}
