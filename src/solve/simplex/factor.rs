//! The LU factors of a basis, kept up to date as Forrest and Tomlin (1972) do.
//!
//! Rows and columns are numbered by *slots*, in the order of their pivots, so both factors are triangular as they stand.
//! An update retires the slot of the column that leaves, and opens one at the end. The entries of a retired slot stay
//! where they are, and count for nothing since the inverse of its pivot is set to 0.

use super::markowitz::Pivots;
use super::sparse::{Entry, Lists, Scatter};

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Factor {
    lower_columns: Lists,
    lower_rows: Lists,
    upper_columns: Lists,
    upper_rows: Lists,
    inverse_pivots: Vec<f64>,
    /// The entries that updates have added to the rows of U, each with the one before it in its row.
    added: Vec<(Entry, u32)>,
    last_added: Vec<u32>,
    /// For each update, the slot that it retired and the multiples of other rows that cleared its row.
    retired: Vec<u32>,
    etas: Lists,
}

/// The vectors that a solve works in.
#[derive(Default)]
pub(super) struct Workspace {
    /// The right side, by slots. A solve leaves it zero.
    pub(super) input: Scatter,
    middle: Scatter,
    /// What the last solves that were `for_update` had between the two factors.
    spike: Vec<Entry>,
    partial_row: Vec<Entry>,
    pub(super) operations: usize,
}

impl Workspace {
    pub(super) fn resize(&mut self, slots: usize) {
        self.input.resize(slots);
        self.middle.resize(slots);
    }
}

impl Factor {
    /// Every row has a pivot. Columns without one have the slot `NONE`.
    pub(super) fn new(mut pivots: Pivots, slot_of_row: &[u32], slot_of_column: &[u32]) -> Self {
        pivots.lower.entries.iter_mut().for_each(|(row, _)| *row = slot_of_row[*row as usize]);
        let mut upper_rows = Lists::default();
        for slot in 0..pivots.order.len() {
            let entries = pivots.upper.get(slot).iter();
            let entries = entries.map(|&(column, value)| (slot_of_column[column as usize], value));
            upper_rows.push(entries.filter(|entry| entry.0 != NONE));
        }
        Self {
            lower_rows: pivots.lower.transposed(),
            lower_columns: pivots.lower,
            upper_columns: upper_rows.transposed(),
            upper_rows,
            inverse_pivots: pivots.order.iter().map(|pivot| 1.0 / pivot.2).collect(),
            last_added: vec![NONE; pivots.order.len()],
            ..Self::default()
        }
    }

    pub(super) fn updates(&self) -> usize {
        self.retired.len()
    }

    /// The entries of the fresh factors, and those that updates have added.
    pub(super) fn sizes(&self) -> (usize, usize) {
        let fresh = self.upper_rows.count() + self.upper_rows.entries.len();
        (fresh + self.lower_rows.entries.len(), self.added.len() + self.etas.entries.len())
    }

    /// Solves B x = input.
    pub(super) fn solve(&self, space: &mut Workspace, for_update: bool, result: &mut Vec<Entry>) {
        let Workspace { input, middle, spike, operations, .. } = space;
        input.drain::<true>(|input, slot, value| {
            middle.add(slot, value);
            *operations += 4 + input.subtract(value, self.lower_columns.get(slot as usize));
        });
        for (update, &old) in self.retired.iter().enumerate() {
            let others = self.etas.get(update).iter().map(|&(slot, eta)| eta * middle.get(slot));
            let value = others.sum::<f64>() + middle.take(old);
            if value != 0.0 {
                middle.add((self.lower_rows.count() + update) as u32, value);
            }
        }
        *operations +=
            self.etas.entries.len() / 2 + 2 * self.updates() + self.last_added.len() / 64;
        if for_update {
            spike.clear();
            middle.drain::<true>(|_, slot, value| spike.push((slot, value)));
            *operations += 3 * middle.subtract(-1.0, spike);
        }
        result.clear();
        middle.drain::<false>(|middle, slot, value| {
            let value = value * self.inverse_pivots[slot as usize];
            if value != 0.0 {
                result.push((slot, value));
                *operations += 6 + middle.subtract(value, self.upper_columns.get(slot as usize));
            }
        });
    }

    /// Solves y B = input.
    pub(super) fn solve_transposed(&self, space: &mut Workspace, result: &mut Vec<Entry>) {
        let Workspace { input, middle, partial_row, operations, .. } = space;
        let fresh = self.upper_rows.count();
        partial_row.clear();
        input.drain::<true>(|input, slot, value| {
            let value = value * self.inverse_pivots[slot as usize];
            if value == 0.0 {
                return;
            }
            partial_row.push((slot, value));
            middle.add(slot, value);
            if (slot as usize) < fresh {
                *operations += 6 + input.subtract(value, self.upper_rows.get(slot as usize));
            }
            let mut next = self.last_added[slot as usize];
            while let Some(&((column, entry), before)) = self.added.get(next as usize) {
                input.add(column, -value * entry);
                (next, *operations) = (before, *operations + 2);
            }
        });
        for (update, &old) in self.retired.iter().enumerate().rev() {
            let value = middle.take((fresh + update) as u32);
            if value != 0.0 {
                middle.add(old, value);
                *operations += middle.subtract(-value, self.etas.get(update));
            }
        }
        result.clear();
        middle.drain::<false>(|middle, slot, value| {
            result.push((slot, value));
            *operations += 4 + middle.subtract(value, self.lower_rows.get(slot as usize));
        });
    }

    /// Replaces the column of a slot, after a transposed solve for its unit vector and a solve for the new column,
    /// which gave `pivot` there. Returns the new slot.
    pub(super) fn update(&mut self, old: u32, pivot: f64, space: &Workspace) -> u32 {
        let new = self.inverse_pivots.len() as u32;
        let inverse = std::mem::take(&mut self.inverse_pivots[old as usize]);
        let others = |entry: &&Entry| entry.0 != old;
        self.retired.push(old);
        self.etas.push(space.partial_row.iter().filter(others).map(|&(i, z)| (i, z / inverse)));
        self.upper_columns.push(space.spike.iter().filter(others).copied());
        for &(slot, value) in space.spike.iter().filter(others) {
            let last = &mut self.last_added[slot as usize];
            self.added.push(((new, value), std::mem::replace(last, self.added.len() as u32)));
        }
        self.last_added.push(NONE);
        self.inverse_pivots.push(inverse / pivot);
        new
    }
}
