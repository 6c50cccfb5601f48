//! A table: for each combination of its open vertices' states, the least cost of the edges inside.
//!
//! Half the entry type's range marks a state that cannot be reached. No solution costs that much, so
//! a sum that gets as far is given the mark too, and no addition overflows.

use std::ops::Add;
use std::rc::Rc;

use smallvec::SmallVec;

use super::states::{Counts, Move, Moves};
use crate::verdict::Failure;

/// An integer that is not negative. Narrow ones are smaller and faster.
pub trait Entry: Copy + Ord + Add<Output = Self> + TryFrom<u64> + TryInto<u64> {
    const UNREACHED: Self;

    /// The entry for a cost.
    fn of(cost: u64) -> Self {
        Self::try_from(cost).map_or(Self::UNREACHED, |entry| entry.min(Self::UNREACHED))
    }

    /// The cost, unless this is the mark.
    fn cost(self) -> Option<u64> {
        self.try_into().ok().filter(|_| self != Self::UNREACHED)
    }
}

impl Entry for u16 {
    const UNREACHED: Self = Self::MAX / 2;
}

impl Entry for i32 {
    const UNREACHED: Self = Self::MAX / 2;
}

impl Entry for u64 {
    const UNREACHED: Self = Self::MAX / 2;
}

/// An open vertex, with its edges that are inside the table.
pub struct Axis {
    pub vertex: usize,
    pub inside: Counts,
    pub states: usize,
    pub stride: usize,
}

pub struct Table<T> {
    /// By falling stride.
    pub axes: Vec<Axis>,
    pub entries: Vec<T>,
}

/// The position of every combination of states along `axes`, the last changing fastest.
fn offsets(axes: &[&Axis]) -> Vec<usize> {
    axes.iter().rev().fold(vec![0], |mut offsets, axis| {
        let inner = offsets.len();
        for state in 1..axis.states {
            offsets.extend_from_within(..inner);
            offsets[state * inner..].iter_mut().for_each(|offset| *offset += state * axis.stride);
        }
        offsets
    })
}

/// Lays the axes out one within the other, and returns the number of entries.
pub fn set_strides(axes: &mut [Axis]) -> usize {
    axes.iter_mut().rev().fold(1, |stride, axis| {
        axis.stride = stride;
        stride.saturating_mul(axis.states)
    })
}

impl<T: Entry> Table<T> {
    /// Puts the shared axes outermost and reverses the rest. This changes only the speed of what follows.
    fn reorder(&mut self, is_shared: impl Fn(&Axis) -> bool) {
        self.axes.sort_by_key(|axis| (!is_shared(axis), axis.stride));
        let axes: Vec<&Axis> = self.axes.iter().collect();
        let (outer, inner) = axes.split_at(axes.len() / 2);
        let (mut entries, inner) = (vec![T::UNREACHED; self.entries.len()], offsets(inner));
        // Rows that are neighbours in the old order share their cache lines.
        let mut rows: Vec<(usize, usize)> = offsets(outer).into_iter().zip(0..).collect();
        rows.sort_unstable();
        for (outer, row) in rows {
            for (entry, inner) in entries[row * inner.len()..].iter_mut().zip(&inner) {
                *entry = self.entries[outer + inner];
            }
        }
        self.entries = entries;
        set_strides(&mut self.axes);
    }

    /// Joins two tables, given each shared vertex's new axis and its moves. An axis without edges
    /// inside is a vertex that is now closed.
    pub fn join(
        mut tables: [Self; 2],
        mut axes: Vec<Axis>,
        moves: &[Rc<Moves>],
    ) -> Result<Self, Failure> {
        let vertices: SmallVec<[usize; 8]> = axes.iter().map(|axis| axis.vertex).collect();
        let is_shared = |axis: &Axis| vertices.contains(&axis.vertex);

        // The table with more entries of its own supplies runs of entries, the other single ones.
        let own = tables
            .each_ref()
            .map(|t| t.axes.iter().filter(|a| !is_shared(a)).map(|a| a.states).product::<usize>());
        let (wide, narrow) = if own[0] >= own[1] { (0, 1) } else { (1, 0) };
        let run = |table: &Self| {
            table.axes.iter().rfind(|a| is_shared(a)).map_or(own[wide], |a| a.stride)
        };
        let count = set_strides(&mut axes).saturating_mul(own[0]).saturating_mul(own[1]);
        let mut entries = Vec::new();
        entries.try_reserve_exact(count).map_err(|_| Failure::OutOfMemory)?;
        if run(&tables[wide]) < own[wide].min(if own[wide] < 1024 { 16 } else { 64 }) {
            tables[wide].reorder(is_shared);
        }
        let run = run(&tables[wide]);
        let own_offsets = |table: &Self, least| {
            offsets(
                &table
                    .axes
                    .iter()
                    .filter(|a| !is_shared(a) && a.stride >= least)
                    .collect::<Vec<_>>(),
            )
        };
        let (starts, singles) = (own_offsets(&tables[wide], run), own_offsets(&tables[narrow], 0));

        // Every combination of moves, as offsets into the three tables, is one from each half.
        entries.resize(count, T::UNREACHED);
        let mut halves: [Vec<Move>; 2] = [vec![([0; 3], 0)], vec![([0; 3], 0)]];
        let plus = |a: &Move, b: &Move| ([0, 1, 2].map(|k| a.0[k] + b.0[k]), a.1 + b.1);
        for (axis, moves) in axes.iter().zip(moves) {
            let stride = |table: &Self| {
                table.axes.iter().find(|a| a.vertex == axis.vertex).map_or(0, |a| a.stride)
            };
            let strides = [stride(&tables[0]), stride(&tables[1]), axis.stride * own[0] * own[1]];
            let half = &mut halves[usize::from(halves[0].len() > halves[1].len())];
            let moves = moves
                .0
                .iter()
                .map(|(states, cost)| ([0, 1, 2].map(|k| states[k] * strides[k]), *cost));
            *half = itertools::iproduct!(half.iter(), moves).map(|(a, b)| plus(a, &b)).collect();
        }
        for (at, cost) in halves[0].iter().flat_map(|a| halves[1].iter().map(move |b| plus(a, b))) {
            let (source, cost) = (&tables[wide].entries[at[wide]..], T::of(cost));
            for (row, single) in singles.iter().enumerate() {
                let single = tables[narrow].entries[at[narrow] + single];
                let (constant, mut to) = (single + cost, at[2] + row * own[wide]);
                if constant >= T::UNREACHED {
                    continue;
                }
                for &start in &starts {
                    for (entry, &other) in
                        entries[to..to + run].iter_mut().zip(&source[start..start + run])
                    {
                        *entry = (*entry).min(other + constant);
                    }
                    to += run;
                }
            }
        }

        let mut own_axes = tables
            .map(|table| table.axes.into_iter().filter(|a| !is_shared(a)).collect::<Vec<_>>());
        axes.retain(|axis| !axis.inside.is_empty());
        axes.append(&mut own_axes[narrow]);
        axes.append(&mut own_axes[wide]);
        set_strides(&mut axes);
        Ok(Self { axes, entries })
    }
}
