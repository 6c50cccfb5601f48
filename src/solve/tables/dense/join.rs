//! Joins two dense tables.
//!
//! The table with more entries of its own is the *source*, and its own dimensions stay innermost in
//! the result. So each row of the result is a minimum of shifted copies of the source, with the other
//! table supplying constants. A source is reordered, soonest-used dimension first, only when its runs
//! have become short; one reordering then serves many joins.

use std::ops::Range;

use super::Halt;
use super::kernel::{Entry, Row};
use super::links::{Links, Pairs};
use super::schedule::{NEVER, Schedule};
use super::table::{Buffers, Dimension, Fixed, Table, list_offsets, state_of};
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::machine::vectors::Vectors;

/// The entries of a row that are filled together, so that the source stays in cache between rows.
const COLUMNS: usize = 4096;

/// The nanoseconds of one task within a join.
const TASK: f64 = 5e4;

/// What every step of one run needs.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) schedule: &'a Schedule<'a>,
    pub(super) vectors: Vectors,
    pub(super) threads: &'a Threads,
    pub(super) control: &'a Control,
}

/// The states known on the way down: those of the dimensions whose next use is after `top`.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub(super) top: u32,
    pub(super) states: &'a [Fixed],
}

impl Known<'_> {
    pub(super) const NOTHING: Self = Self { top: NEVER, states: &[] };
}

/// Memory that one thread uses again from join to join.
#[derive(Default)]
pub(super) struct Workspace<T> {
    pub(super) buffers: Buffers<T>,
    pub(super) links: Links,
    pub(super) scratch: Scratch<T>,
    constants: Vec<usize>,
    starts: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Scratch<T> {
    pub(super) pairs: Pairs,
    terms: Vec<(usize, T)>,
}

impl<T: Entry> Workspace<T> {
    /// The table of an edge: its weight where both ends have it, and the price of any end that has no other edge.
    pub(super) fn edge(
        &mut self,
        context: Context,
        edge: u32,
        next_use: [u32; 2],
        known: Known,
    ) -> Result<Table<T>, Halt> {
        let mut costs = edge_costs(context.schedule, edge, next_use).map(Some);
        let mut dimensions = Vec::with_capacity(2);
        for (vertex, next_use) in
            context.schedule.catalogue.instance.edge(edge).ends().into_iter().zip(next_use)
        {
            match next_use {
                NEVER => {}
                _ if next_use > known.top => {
                    costs[1 - state_of(known.states, vertex) as usize] = None
                }
                _ => dimensions.push(Dimension { vertex, states: 2, next_use, stride: 0 }),
            }
        }
        let mut table = self.buffers.table(dimensions);
        let reached = || costs.into_iter().flatten();
        table.base = reached().min().unwrap_or(0);
        table.span = reached().max().unwrap_or(0) - table.base;
        if table.span >= T::UNREACHED.into() {
            return Err(Halt::TooNarrow);
        }
        table.buffer.fill(T::UNREACHED);
        for (index, cost) in [0, table.len - 1].into_iter().zip(costs) {
            let entry = cost.map_or(T::UNREACHED, |cost| T::from_cost(cost - table.base));
            table.buffer[index] = table.buffer[index].min(entry);
        }
        Ok(table)
    }

    /// The table of the join at `position`, from its left and right input.
    pub(super) fn join(
        &mut self,
        context: Context,
        position: u32,
        inputs: [&Table<T>; 2],
        known: Known,
    ) -> Result<Table<T>, Halt> {
        let own_entries =
            |table: &Table<T>| table.own(position).map(|d| d.states as usize).product::<usize>();
        let own = [own_entries(inputs[0]), own_entries(inputs[1])];
        let roles = if own[0] >= own[1] { [0, 1] } else { [1, 0] };
        let (source, other, row_length) = (inputs[roles[0]], inputs[roles[1]], own[roles[0]]);

        let reordered = self.reordered(context, position, source, row_length, own[roles[1]]);
        let source = reordered.as_ref().unwrap_or(source);
        let mut dimensions = Vec::with_capacity(source.dimensions.len() + other.dimensions.len());
        self.link(context.schedule, position, [source, other], roles, known, &mut dimensions);
        dimensions.extend(other.own(position).chain(source.own(position)));

        let is_too_wide = self.span([source, other]).is_none();
        let tightened =
            is_too_wide.then(|| [source, other].map(|table| table.tightened(&mut self.buffers)));
        let [source, other] = tightened.as_ref().map_or([source, other], <[_; 2]>::each_ref);
        let span = self.span([source, other]).ok_or(Halt::TooNarrow)?;
        let mut table = self.buffers.table(dimensions);
        // Only a table in which nothing is reached can have a base past 2^62.
        (table.base, table.span) = (source.base.saturating_add(other.base), span);

        let run = source.run(position);
        list_offsets(
            source.own(position).filter(|dimension| dimension.stride >= run),
            &mut self.starts,
        );
        list_offsets(other.own(position), &mut self.constants);
        let rows = Rows {
            context,
            links: &self.links,
            source: source.entries(),
            other: other.entries(),
            starts: &self.starts,
            constants: &self.constants,
            length: row_length,
        };
        rows.fill(&mut table.buffer[..table.len], &mut self.scratch)?;
        if let Some(copy) = reordered {
            self.buffers.recycle(copy);
        }
        Ok(table)
    }

    /// Sets the links of a join and lists the dimensions that the shared vertices have in its result.
    /// `tables[k]` is input `roles[k]`.
    pub(super) fn link(
        &mut self,
        schedule: &Schedule,
        position: u32,
        tables: [&Table<T>; 2],
        roles: [usize; 2],
        known: Known,
        dimensions: &mut Vec<Dimension>,
    ) {
        self.links.clear();
        for meeting in schedule.meetings(position) {
            let (vertex, next_use) = (meeting.vertex, meeting.next_use);
            let states = schedule.catalogue.moves(meeting.junction).state_count();
            let merged = if next_use == NEVER {
                0..1
            } else if next_use > known.top {
                let state = state_of(known.states, vertex);
                state..state + 1
            } else {
                dimensions.push(Dimension { vertex, states, next_use, stride: 0 });
                0..states
            };
            let strides = tables.map(|table| table.dimension(vertex).stride);
            self.links.push(schedule, meeting, merged, strides, roles);
        }
    }

    /// The span of the result, if the entry type can hold it.
    fn span(&self, [a, b]: [&Table<T>; 2]) -> Option<u64> {
        // No partial solution costs more than a whole one may.
        let span = (a.span + b.span + self.links.greatest_cost).min(crate::limits::COST);
        (span < T::UNREACHED.into()).then_some(span)
    }

    fn reordered(
        &mut self,
        context: Context,
        position: u32,
        source: &Table<T>,
        row_length: usize,
        others: usize,
    ) -> Option<Table<T>> {
        const LONG_RUN: usize = 64;
        let run = source.run(position);
        let best_run = row_length.min(LONG_RUN);
        if run >= best_run {
            return None;
        }
        let catalogue = &context.schedule.catalogue;
        let pairs: f64 = context
            .schedule
            .meetings(position)
            .iter()
            .map(|m| catalogue.move_count(m.junction))
            .product();
        let blocks_saved =
            pairs * (others * row_length) as f64 * (1.0 / run as f64 - 1.0 / best_run as f64);
        if blocks_saved < 0.06 * source.len as f64 + 20.0 {
            return None;
        }
        let mut dimensions = source.dimensions.clone();
        dimensions.sort_by_key(|dimension| dimension.next_use);
        Some(source.gathered(&dimensions, 0, &mut self.buffers))
    }
}

/// What leaving and taking an edge cost at its own step.
pub(super) fn edge_costs(schedule: &Schedule, edge: u32, next_use: [u32; 2]) -> [u64; 2] {
    let instance = schedule.catalogue.instance;
    let edge = instance.edge(edge);
    [0, 1].map(|taken| {
        let closed =
            edge.ends().into_iter().zip(next_use).filter(|&(_, next_use)| next_use == NEVER);
        let price =
            |(vertex, _)| instance.rule(vertex).price(taken).expect("no edge of a part is forced");
        u64::from(taken) * edge.weight + closed.map(price).sum::<u64>()
    })
}

/// The rows of a result: one for each combination and each own entry of the other table.
struct Rows<'a, T> {
    context: Context<'a>,
    links: &'a Links,
    source: &'a [T],
    other: &'a [T],
    /// Where each run of a row starts in the source.
    starts: &'a [usize],
    /// The other table's own entries.
    constants: &'a [usize],
    length: usize,
}

impl<T: Entry> Rows<'_, T> {
    fn fill(&self, target: &mut [T], scratch: &mut Scratch<T>) -> Result<(), Stop> {
        let run = self.length / self.starts.len();
        let terms = self.links.pair_count * self.constants.len() as f64;
        let nanoseconds = terms * (3.0 + 0.03 * self.length as f64) + 0.1 * target.len() as f64;
        if self.length <= COLUMNS && nanoseconds < TASK {
            return self.fill_block(
                0,
                target.chunks_exact_mut(self.length),
                0..self.length,
                scratch,
            );
        }
        // A block of columns is whole runs or lies within one.
        let (stretch, width) = match run.div_ceil(COLUMNS) {
            1 => (self.length, (COLUMNS / run * run).min(self.length)),
            pieces => (run, run.div_ceil(pieces)),
        };
        let columns = (0..self.length).step_by(stretch).flat_map(|start| {
            (start..start + stretch)
                .step_by(width)
                .map(move |at| at..(at + width).min(start + stretch))
        });
        let row_count = target.len() / self.length;
        let block_cost = nanoseconds / target.len() as f64 * width as f64;
        let least_rows = if width < self.length { 32.0 } else { 1.0 };
        let height = ((TASK / block_cost).max(least_rows) as usize).min(row_count);
        let mut blocks = Vec::new();
        for (band, entries) in target.chunks_mut(height * self.length).enumerate() {
            if width == self.length {
                blocks.push((band * height, 0..width, vec![entries]));
                continue;
            }
            let mut rows: Vec<_> = entries.chunks_exact_mut(self.length).collect();
            for columns in columns.clone() {
                let pieces =
                    rows.iter_mut().filter_map(|row| row.split_off_mut(..columns.len())).collect();
                blocks.push((band * height, columns, pieces));
            }
        }
        let fill =
            |scratch: &mut Scratch<T>,
             (first_row, columns, pieces): (usize, Range<usize>, Vec<&mut [T]>)| {
                self.context.control.check()?;
                let width = columns.len();
                self.fill_block(
                    first_row,
                    pieces.into_iter().flat_map(|piece| piece.chunks_exact_mut(width)),
                    columns,
                    scratch,
                )
            };
        self.context.threads.try_each(blocks, nanoseconds, scratch, fill)
    }

    /// Fills the same columns of consecutive rows.
    fn fill_block<'t>(
        &self,
        first_row: usize,
        pieces: impl Iterator<Item = &'t mut [T]>,
        columns: Range<usize>,
        Scratch { pairs, terms }: &mut Scratch<T>,
    ) -> Result<(), Stop> {
        let run = self.length / self.starts.len();
        let starts = &self.starts[columns.start / run..columns.end.div_ceil(run)];
        let source = &self.source[columns.start % run..];
        pairs.select(self.links, first_row / self.constants.len());
        let mut constants = self.constants[first_row % self.constants.len()..].iter();
        for piece in pieces {
            if constants.len() == 0 {
                pairs.advance(self.links);
                constants = self.constants.iter();
            }
            let other = &self.other[*constants.next().expect("a table has an entry")..];
            let mut accumulate = false;
            pairs.each_batch(self.links, |shift, pairs| {
                terms.clear();
                terms.extend(pairs.iter().filter_map(|pair| {
                    let pair = pair.plus(shift);
                    let cost = other[pair.offsets[1]].plus(T::from_cost(pair.cost));
                    (cost != T::UNREACHED).then_some((pair.offsets[0], cost))
                }));
                self.context.vectors.relax(piece, Row { source, starts, terms, accumulate });
                if std::mem::replace(&mut accumulate, true) {
                    self.context.control.check()
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(())
    }
}
