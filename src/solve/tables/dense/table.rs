//! A dense table: the least cost for each combination of its open vertices' states.
//!
//! Entries are stored in mixed radix, less a common `base`. No reachable entry is above `span`, which
//! is how a join knows beforehand that the entry type is wide enough.

use smallvec::SmallVec;

use super::kernel::Entry;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dimension {
    pub(super) vertex: u32,
    pub(super) states: u32,
    pub(super) next_use: u32,
    /// The distance between its states. [`Buffers::table`] sets it.
    pub(super) stride: usize,
}

/// The state of an open vertex, whose dimension was born at step `born`.
#[derive(Clone, Copy)]
pub(super) struct Fixed {
    pub(super) vertex: u32,
    pub(super) state: u32,
    pub(super) born: u32,
}

/// A state for each open vertex of a table.
pub(super) type Assignment = Vec<Fixed>;

pub(super) fn state_of(assignment: &[Fixed], vertex: u32) -> u32 {
    assignment
        .iter()
        .find(|fixed| fixed.vertex == vertex)
        .expect("an open vertex has a state")
        .state
}

pub(super) struct Table<T> {
    /// The outermost first.
    pub(super) dimensions: Vec<Dimension>,
    /// May be longer than the table, as buffers are used again.
    pub(super) buffer: Vec<T>,
    pub(super) len: usize,
    pub(super) base: u64,
    pub(super) span: u64,
}

impl<T: Entry> Table<T> {
    pub(super) fn entries(&self) -> &[T] {
        &self.buffer[..self.len]
    }

    pub(super) fn dimension(&self, vertex: u32) -> &Dimension {
        self.dimensions
            .iter()
            .find(|dimension| dimension.vertex == vertex)
            .expect("the table has the vertex")
    }

    /// The dimensions that the join at `position` leaves alone.
    pub(super) fn own(&self, position: u32) -> impl DoubleEndedIterator<Item = &Dimension> + Clone {
        self.dimensions.iter().filter(move |dimension| dimension.next_use != position)
    }

    /// How many entries in a row belong to the same states of the vertices shared at `position`.
    pub(super) fn run(&self, position: u32) -> usize {
        let innermost = self.dimensions.iter().rfind(|dimension| dimension.next_use == position);
        innermost.map_or(self.len, |dimension| dimension.stride)
    }

    /// The cost at an index, or `None` if the state cannot be reached.
    pub(super) fn cost(&self, index: usize) -> Option<u64> {
        Some(self.entries()[index])
            .filter(|&entry| entry != T::UNREACHED)
            .map(|entry| self.base + entry.into())
    }

    /// The same table with its least entry at 0 and an exact span.
    pub(super) fn tightened(&self, buffers: &mut Buffers<T>) -> Self {
        let reached = |entry: T| if entry == T::UNREACHED { T::default() } else { entry };
        let least = reached(self.entries().iter().copied().fold(T::UNREACHED, T::min));
        let greatest = self.entries().iter().copied().map(reached).fold(T::default(), T::max);
        let mut table = buffers.table(self.dimensions.clone());
        for (new, &old) in table.buffer.iter_mut().zip(self.entries()) {
            *new = if old == T::UNREACHED { old } else { old.minus(least) };
        }
        (table.base, table.span) = (self.base + least.into(), greatest.minus(least).into());
        table
    }

    /// A table over some of this one's dimensions, whose first entry is this one's entry `start`.
    pub(super) fn gathered(
        &self,
        dimensions: &[Dimension],
        start: usize,
        buffers: &mut Buffers<T>,
    ) -> Self {
        /// The target is written in pieces of about this length.
        const PIECE: usize = 32;
        let mut table = buffers.table(dimensions.to_vec());
        (table.base, table.span) = (self.base, self.span);
        let outer = table.dimensions.partition_point(|dimension| dimension.stride >= PIECE);
        // Pieces that are close in the source follow each other, so each cache line is fetched once.
        let mut order: SmallVec<[usize; 32]> = (0..outer).collect();
        order.sort_unstable_by_key(|&index| std::cmp::Reverse(dimensions[index].stride));
        let [from, to, across] = &mut buffers.offsets;
        list_offsets(order.iter().map(|&index| &dimensions[index]), from);
        list_offsets(order.iter().map(|&index| &table.dimensions[index]), to);
        list_offsets(dimensions[outer..].iter(), across);
        for (&from, &to) in from.iter().zip(to.iter()) {
            let source = &self.entries()[start + from..];
            for (entry, &offset) in table.buffer[to..].iter_mut().zip(across.iter()) {
                *entry = source[offset];
            }
        }
        table
    }

    /// The part of the table in which each dimension used after step `top` has its state from `fixed`.
    pub(super) fn sliced(&self, top: u32, fixed: &[Fixed], buffers: &mut Buffers<T>) -> Self {
        let (gone, kept): (Vec<_>, Vec<_>) =
            self.dimensions.iter().partition(|dimension| dimension.next_use > top);
        self.gathered(&kept, offset_of(gone.iter(), fixed), buffers)
    }
}

/// Where the assigned states lie along some dimensions.
pub(super) fn offset_of<'a>(
    dimensions: impl Iterator<Item = &'a Dimension>,
    assignment: &[Fixed],
) -> usize {
    dimensions
        .map(|dimension| state_of(assignment, dimension.vertex) as usize * dimension.stride)
        .sum()
}

/// Sets `offsets` to the position of every combination of states along some dimensions, in mixed-radix order.
pub(super) fn list_offsets<'a>(
    dimensions: impl DoubleEndedIterator<Item = &'a Dimension>,
    offsets: &mut Vec<usize>,
) {
    offsets.clear();
    offsets.push(0);
    for dimension in dimensions.rev() {
        let inner = offsets.len();
        offsets.resize(inner * dimension.states as usize, 0);
        let (first, others) = offsets.split_at_mut(inner);
        for (state, other) in (1..).zip(others.chunks_exact_mut(inner)) {
            for (offset, first) in other.iter_mut().zip(&*first) {
                *offset = first + state * dimension.stride;
            }
        }
    }
}

/// Buffers of tables that are done with. Fresh memory costs more to touch than a join does to fill it.
#[derive(Default)]
pub(super) struct Buffers<T> {
    idle: Vec<Vec<T>>,
    offsets: [Vec<usize>; 3],
}

impl<T: Entry> Buffers<T> {
    const MOST_IDLE: usize = 4;
    /// The allocator serves shorter buffers well enough.
    const LEAST_KEPT: usize = 4096;

    /// A table whose entries are yet to be written.
    pub(super) fn table(&mut self, mut dimensions: Vec<Dimension>) -> Table<T> {
        let mut len = 1;
        for dimension in dimensions.iter_mut().rev() {
            dimension.stride = len;
            len *= dimension.states as usize;
        }
        Table { dimensions, buffer: self.take(len), len, base: 0, span: 0 }
    }

    fn take(&mut self, len: usize) -> Vec<T> {
        if len < Self::LEAST_KEPT {
            return vec![T::default(); len];
        }
        let fitting =
            self.idle.iter().enumerate().filter(|(_, idle)| (len..8 * len).contains(&idle.len()));
        if let Some((index, _)) = fitting.min_by_key(|(_, idle)| idle.len()) {
            return self.idle.remove(index);
        }
        self.idle.retain(|idle| idle.len() > len);
        // Room to grow, which takes no memory until it is touched.
        vec![T::default(); len + len / 2]
    }

    pub(super) fn recycle(&mut self, table: Table<T>) {
        if table.buffer.len() >= Self::LEAST_KEPT {
            if self.idle.len() == Self::MOST_IDLE {
                self.idle.remove(0);
            }
            self.idle.push(table.buffer);
        }
    }

    /// The table in a buffer of its own size, for keeping.
    pub(super) fn keep(&mut self, table: Table<T>) -> Table<T> {
        if table.buffer.len() == table.len {
            return table;
        }
        let kept = Table {
            dimensions: table.dimensions.clone(),
            buffer: table.entries().to_vec(),
            ..table
        };
        self.recycle(table);
        kept
    }
}
