//! A table: for each combination of its open vertices' states, the least cost of the edges inside.
//!
//! An entry is that cost less `base`, and at most `span`. Half the entry type's range marks a state
//! that cannot be reached. A join first makes sure that no true sum gets as far as the mark, so no
//! addition overflows.

use std::ops::Add;

use smallvec::SmallVec;

use super::states::{Counts, Move};
use crate::input::memory::Memory;
use crate::verdict::Failure;

/// An unsigned integer. Narrow ones are faster.
pub trait Entry: Copy + Ord + Add<Output = Self> + Into<u64> + TryFrom<u64> {
    const UNREACHED: u64 = u64::MAX >> (65 - 8 * size_of::<Self>());

    fn of(cost: u64) -> Self {
        Self::try_from(cost).ok().expect("the span was checked")
    }
}
impl<T: Copy + Ord + Add<Output = T> + Into<u64> + TryFrom<u64>> Entry for T {}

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
    pub base: u64,
    pub span: u64,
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
    /// Moves the least entry into the base, and makes the span exact.
    fn tighten(&mut self) {
        let reached = |entry: &T| (*entry).into() < T::UNREACHED;
        let least = self.entries.iter().copied().filter(reached).min().map_or(0, T::into);
        (self.base, self.span) = (self.base + least, 0);
        for entry in self.entries.iter_mut().filter(|entry| reached(entry)) {
            *entry = T::of((*entry).into() - least);
            self.span = self.span.max((*entry).into());
        }
    }

    /// Puts the shared axes outermost and reverses the rest. This changes only the speed of what follows.
    fn reorder(&mut self, is_shared: impl Fn(&Axis) -> bool) {
        self.axes.sort_by_key(|axis| (!is_shared(axis), axis.stride));
        let axes: Vec<&Axis> = self.axes.iter().collect();
        let (outer, inner) = axes.split_at(axes.len() / 2);
        let (mut entries, inner) = (Vec::with_capacity(self.entries.len()), offsets(inner));
        for outer in offsets(outer) {
            entries.extend(inner.iter().map(|inner| self.entries[outer + inner]));
        }
        self.entries = entries;
        set_strides(&mut self.axes);
    }

    /// Joins two tables, given each shared vertex's new axis and its moves. An axis without edges
    /// inside is a vertex that is now closed. `None` if the entry type is too narrow.
    pub fn join(
        mut tables: [Self; 2],
        shared: Vec<(Axis, &[Move])>,
        memory: Memory,
    ) -> Result<Option<Self>, Failure> {
        let (mut axes, moves): (Vec<Axis>, Vec<_>) = shared.into_iter().unzip();
        let vertices: SmallVec<[usize; 8]> = axes.iter().map(|axis| axis.vertex).collect();
        let is_shared = |axis: &Axis| vertices.contains(&axis.vertex);
        let dearest: u64 = moves.iter().filter_map(|moves| moves.iter().map(|m| m.1).max()).sum();
        let span = |[a, b]: &[Self; 2]| (a.span + b.span + dearest).min(1 << 62);
        if span(&tables) >= T::UNREACHED {
            tables.iter_mut().for_each(Self::tighten);
        }
        // Only a table in which nothing is reached can have a base past 2^62.
        let (base, span) = (tables[0].base.saturating_add(tables[1].base), span(&tables));
        if span >= T::UNREACHED {
            return Ok(None);
        }

        // The table with more entries of its own supplies runs of entries, the other single ones.
        let own = tables
            .each_ref()
            .map(|t| t.axes.iter().filter(|a| !is_shared(a)).map(|a| a.states).product::<usize>());
        let (wide, narrow) = if own[0] >= own[1] { (0, 1) } else { (1, 0) };
        let run = |table: &Self| {
            table.axes.iter().rfind(|a| is_shared(a)).map_or(own[wide], |a| a.stride)
        };
        let merged =
            axes.iter().fold(1u128, |product, axis| product.saturating_mul(axis.states as u128));
        let count = merged
            .saturating_mul(own[0] as u128 * own[1] as u128)
            .saturating_add(tables[wide].entries.len() as u128);
        let memory = memory.less(count.saturating_mul(size_of::<T>() as u128))?;
        let memory = memory.less(16 * own[narrow] as u128 + own[wide] as u128)?;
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
        let mut entries = vec![T::of(T::UNREACHED); set_strides(&mut axes) * own[0] * own[1]];
        let mut halves: [Vec<Move>; 2] = [vec![([0; 3], 0)], vec![([0; 3], 0)]];
        let plus = |a: &Move, b: &Move| ([0, 1, 2].map(|k| a.0[k] + b.0[k]), a.1 + b.1);
        for (axis, moves) in axes.iter().zip(moves) {
            let stride = |table: &Self| {
                table.axes.iter().find(|a| a.vertex == axis.vertex).map_or(0, |a| a.stride)
            };
            let strides = [stride(&tables[0]), stride(&tables[1]), axis.stride * own[0] * own[1]];
            let half = &mut halves[usize::from(halves[0].len() > halves[1].len())];
            memory.less(128 * half.len() as u128 * moves.len() as u128)?;
            let moves = moves
                .iter()
                .map(|(states, cost)| ([0, 1, 2].map(|k| states[k] * strides[k]), *cost));
            *half = itertools::iproduct!(half.iter(), moves).map(|(a, b)| plus(a, &b)).collect();
        }
        for (at, cost) in halves[0].iter().flat_map(|a| halves[1].iter().map(move |b| plus(a, b))) {
            let source = &tables[wide].entries[at[wide]..];
            for (row, single) in singles.iter().enumerate() {
                let single = tables[narrow].entries[at[narrow] + single];
                if single.into() == T::UNREACHED {
                    continue;
                }
                let (constant, mut to) = (single + T::of(cost), at[2] + row * own[wide]);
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
        Ok(Some(Self { axes, entries, base, span }))
    }
}
