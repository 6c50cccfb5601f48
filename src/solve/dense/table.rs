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
}

/// The outermost first.
pub(super) type Dimensions = SmallVec<[Dimension; 12]>;

/// A dimension and the distance between its states in some table.
pub(super) type Axis = (Dimension, usize);
pub(super) type Axes = SmallVec<[Axis; 12]>;

pub(super) fn axis_of(axes: &[Axis], vertex: u32) -> Axis {
    *axes.iter().find(|axis| axis.0.vertex == vertex).expect("the table has the vertex")
}

/// The state of an open vertex, whose dimension was born at step `born`.
#[derive(Clone, Copy)]
pub(super) struct Fixed {
    pub(super) vertex: u32,
    pub(super) state: u32,
    pub(super) born: u32,
}

/// A state for each open vertex of a table.
pub(super) type Assignment = SmallVec<[Fixed; 12]>;

pub(super) fn state_of(assignment: &[Fixed], vertex: u32) -> u32 {
    assignment
        .iter()
        .find(|fixed| fixed.vertex == vertex)
        .expect("an open vertex has a state")
        .state
}

pub(super) struct Table<T> {
    pub(super) dimensions: Dimensions,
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

    pub(super) fn axes(&self) -> Axes {
        let mut axes: Axes = self.dimensions.iter().map(|&dimension| (dimension, 1)).collect();
        let mut stride = 1;
        for axis in axes.iter_mut().rev() {
            axis.1 = stride;
            stride *= axis.0.states as usize;
        }
        axes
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

    /// A table over `axes` of this one, whose first entry is this one's entry `start`.
    pub(super) fn gathered(&self, axes: &[Axis], start: usize, buffers: &mut Buffers<T>) -> Self {
        let mut table = buffers.table(axes.iter().map(|axis| axis.0).collect());
        (table.base, table.span) = (self.base, self.span);
        gather(&mut table.buffer[..table.len], &self.entries()[start..], axes);
        table
    }

    /// The part of the table in which each dimension used after step `top` has its state from `fixed`.
    pub(super) fn sliced(&self, top: u32, fixed: &[Fixed], buffers: &mut Buffers<T>) -> Self {
        let (gone, kept): (Axes, Axes) =
            self.axes().into_iter().partition(|axis| axis.0.next_use > top);
        let start = gone
            .iter()
            .map(|(dimension, stride)| state_of(fixed, dimension.vertex) as usize * stride);
        self.gathered(&kept, start.sum(), buffers)
    }
}

/// Sets `offsets` to the position of every combination of states along `axes`, in mixed-radix order.
pub(super) fn list_offsets(axes: &[Axis], offsets: &mut Vec<usize>) {
    offsets.clear();
    offsets.push(0);
    for &(dimension, stride) in axes.iter().rev() {
        let inner = offsets.len();
        for state in 1..dimension.states as usize {
            offsets.extend_from_within(..inner);
            offsets[state * inner..].iter_mut().for_each(|offset| *offset += state * stride);
        }
    }
}

/// Copies in tiles that span both the target's and the source's innermost dimensions, so that each
/// cache line is fetched once however the dimensions are reordered.
fn gather<T: Entry>(target: &mut [T], source: &[T], axes: &[Axis]) {
    const TILE: usize = 32;
    let mut columns = 1;
    let outer = axes.iter().rposition(|axis| {
        let is_enough = columns >= TILE;
        columns *= if is_enough { 1 } else { axis.0.states as usize };
        is_enough
    });
    let (outer, inner) = axes.split_at(outer.map_or(0, |last| last + 1));
    // The outer axes with their strides in the source and in the target, those close in the source last.
    let mut stride = target.len();
    let mut strides: SmallVec<[_; 12]> = outer
        .iter()
        .map(|&(dimension, in_source)| {
            stride /= dimension.states as usize;
            (dimension, [in_source, stride])
        })
        .collect();
    strides.sort_unstable_by_key(|&(_, [in_source, _])| std::cmp::Reverse(in_source));
    let [from, to, across] = &mut [const { Vec::new() }; 3];
    for (side, offsets) in [&mut *from, &mut *to].into_iter().enumerate() {
        list_offsets(
            &strides.iter().map(|&(dimension, both)| (dimension, both[side])).collect::<Axes>(),
            offsets,
        );
    }
    list_offsets(inner, across);
    for (&from, &to) in from.iter().zip(to.iter()) {
        let source = &source[from..];
        for (entry, &offset) in target[to..to + columns].iter_mut().zip(across.iter()) {
            *entry = source[offset];
        }
    }
}

/// Buffers of tables that are done with. Fresh memory costs more to touch than a join does to fill it.
#[derive(Default)]
pub(super) struct Buffers<T>(Vec<Vec<T>>);

impl<T: Entry> Buffers<T> {
    const MOST_IDLE: usize = 4;
    /// The allocator serves shorter buffers well enough.
    const LEAST_KEPT: usize = 4096;

    /// A table whose entries are yet to be written.
    pub(super) fn table(&mut self, dimensions: Dimensions) -> Table<T> {
        let len = dimensions.iter().map(|dimension| dimension.states as usize).product();
        Table { dimensions, buffer: self.take(len), len, base: 0, span: 0 }
    }

    fn take(&mut self, len: usize) -> Vec<T> {
        if len < Self::LEAST_KEPT {
            return vec![T::default(); len];
        }
        let fitting =
            self.0.iter().enumerate().filter(|(_, idle)| (len..8 * len).contains(&idle.len()));
        if let Some((index, _)) = fitting.min_by_key(|(_, idle)| idle.len()) {
            return self.0.remove(index);
        }
        self.0.retain(|idle| idle.len() > len);
        // Room to grow, which takes no memory until it is touched.
        vec![T::default(); len + len / 2]
    }

    pub(super) fn recycle(&mut self, table: Table<T>) {
        if table.buffer.len() >= Self::LEAST_KEPT {
            if self.0.len() == Self::MOST_IDLE {
                self.0.remove(0);
            }
            self.0.push(table.buffer);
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
