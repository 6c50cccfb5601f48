//! Joins two tables, as far as the result stays within some room.
//!
//! The smaller table becomes a trie on the vertices that both have. Each entry of the larger walks down it, along the
//! partial choices that go with its own, and turns back where the reduced costs pass the room.

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use super::column::{Column, Meetings, Menu};
use super::surplus::{Counts, Cuts, Tally};
use super::table::{Cell, Entry, Table};
use crate::solve::part::pieces::Pieces;

/// What it takes to set a join up, and for each choice of a shared vertex.
const JOIN_NANOSECONDS: f64 = 2500.0;
const CHOICE_NANOSECONDS: f64 = 60.0;
/// What a node of the trie takes to visit, a pair of entries, and a cell of the result.
const VISIT_NANOSECONDS: f64 = 9.0;
const PAIR_NANOSECONDS: f64 = 50.0;
const CELL_NANOSECONDS: f64 = 4.0;

/// A vertex of both tables.
struct Shared {
    places: [usize; 2],
    column: Column,
    meetings: Meetings,
    /// If it closes, the counts of each partial.
    counts: Vec<Counts>,
}

/// Where a column of the result comes from.
#[derive(Clone, Copy)]
enum Source {
    Own(usize, usize),
    Shared(usize),
}

#[derive(Clone, Copy, Default)]
struct TrieNode {
    /// A partial choice, or below the last level an entry.
    item: u32,
    /// The least reduced cost below it, apart from the shared vertices.
    least: i64,
    /// By ascending `least`.
    children: (u32, u32),
}

pub(super) struct Join {
    /// The larger one first.
    tables: [Table; 2],
    shared: Vec<Shared>,
    sources: Vec<Source>,
    tally: Tally,
    /// Its root is the last.
    trie: Vec<TrieNode>,
    /// The next entry of the larger table.
    next: usize,
    result: Table,
    origins: Vec<[u32; 2]>,
    /// An entry of the result for each hash of its stocks and pieces.
    known: FxHashMap<u64, u32>,
    pieces: Option<Pieces>,
    pub(super) nanoseconds: f64,
}

impl Join {
    pub(super) fn new(menu: Menu, cuts: &Cuts, mut tables: [Table; 2]) -> Self {
        tables.iter_mut().for_each(|table| table.refresh(menu));
        let cells: usize = tables.iter().map(|table| table.cells.len()).sum();
        let [first, second] = tables.each_ref().map(|table| table.columns.iter().enumerate());
        let (mut shared, mut sources, mut nanoseconds) =
            (Vec::new(), Vec::new(), JOIN_NANOSECONDS + CELL_NANOSECONDS * cells as f64);
        for columns in first.merge_join_by(second, |a, b| a.1.vertex.cmp(&b.1.vertex)) {
            match columns {
                EitherOrBoth::Left(own) => sources.push(Source::Own(0, own.0)),
                EitherOrBoth::Right(own) => sources.push(Source::Own(1, own.0)),
                EitherOrBoth::Both(a, b) => {
                    let (column, meetings) = Column::joined(menu, [a.1, b.1]);
                    nanoseconds += CHOICE_NANOSECONDS * column.choice_count() as f64;
                    sources.extend((column.outside > 0).then_some(Source::Shared(shared.len())));
                    shared.push(Shared {
                        places: [a.0, b.0],
                        column,
                        meetings,
                        counts: Vec::new(),
                    });
                }
            }
        }
        let closing = shared.iter_mut().filter(|at| at.column.outside == 0).collect_vec();
        let vertices = closing.iter().map(|at| at.column.vertex).collect_vec();
        let tally = Tally::new(cuts, tables.each_ref().map(|table| &table.ledger), &vertices);
        for Shared { column, counts, .. } in closing {
            let first = menu.domain.at(column.vertex).start;
            let choices = column.partials.iter().map(|partial| partial.choice as usize - first);
            *counts = tally.of_choices(cuts, column.vertex, choices);
        }
        let mut join = Self {
            tables,
            shared,
            sources,
            tally,
            trie: Vec::new(),
            next: 0,
            result: Table::default(),
            origins: Vec::new(),
            known: FxHashMap::default(),
            pieces: menu.problem.part.is_connected().then(Pieces::default),
            nanoseconds,
        };
        join.build_trie();
        join
    }

    /// From the leaves up. It also takes the shared vertices out of the smaller table's entries.
    fn build_trie(&mut self) {
        let (table, depth) = (&mut self.tables[1], self.shared.len());
        let mut paths = Vec::with_capacity(depth * table.entries.len());
        for (number, entry) in table.entries.iter_mut().enumerate() {
            entry.counts = self.tally.moved(entry.counts);
            for &Shared { places: [_, place], .. } in &self.shared {
                let number = table.cells[number * table.columns.len() + place] >> 8;
                let partial = table.columns[place].partials[number as usize];
                (entry.owed, entry.cost) = (entry.owed - partial.least, entry.cost - partial.cost);
                paths.push(number);
            }
        }
        let path = |entry: u32| &paths[entry as usize * depth..][..depth];
        let leaf = |(item, entry): (u32, &Entry)| {
            (item, TrieNode { item, least: entry.paid + entry.owed, children: (0, 0) })
        };
        // Each node of a level, after an entry below it.
        let mut level = (0..).zip(&table.entries).map(leaf).collect_vec();
        level.sort_unstable_by_key(|node| (path(node.0), node.0));
        self.nanoseconds += (200 + 25 * depth) as f64 * level.len() as f64;
        for above in (0..=depth).rev() {
            let siblings = level.chunk_by_mut(|a, b| path(a.0)[..above] == path(b.0)[..above]);
            let parent = |siblings: &mut [(u32, TrieNode)]| {
                siblings.sort_unstable_by_key(|node| (node.1.least, node.0));
                let ((entry, best), start) = (siblings[0], self.trie.len() as u32);
                self.trie.extend(siblings.iter().map(|node| node.1));
                let item = above.checked_sub(1).map_or(0, |place| path(entry)[place]);
                (entry, TrieNode { item, children: (start, self.trie.len() as u32), ..best })
            };
            level = siblings.map(parent).collect();
        }
        self.trie.push(level.first().map_or_else(TrieNode::default, |root| root.1));
    }

    /// Goes on for about so many nanoseconds, and says whether it is done.
    pub(super) fn advance(&mut self, room: i64, work: f64) -> bool {
        let (until, root) = (self.nanoseconds + work, self.trie[self.trie.len() - 1]);
        // At each level: the children that are left, the reduced cost so far, and the partial that is made there.
        let mut stack: Vec<((u32, u32), i64, u32)> = Vec::with_capacity(self.shared.len() + 1);
        while let Some(entry) = self.tables[0].entries.get(self.next) {
            if self.nanoseconds > until {
                return false;
            }
            stack.push((root.children, entry.paid + entry.owed, 0));
            let mut visits = 1;
            while let Some(level) = stack.len().checked_sub(1) {
                let ((child, end), so_far, _) = stack[level];
                if child == end || so_far + self.trie[child as usize].least > room {
                    stack.pop();
                    continue;
                }
                let node = self.trie[child as usize];
                (stack[level].0.0, visits) = (child + 1, visits + 1);
                let Some(at) = self.shared.get(level) else {
                    self.combine(node.item as usize, &stack, room);
                    continue;
                };
                let own = self.tables[0].cells(self.next)[at.places[0]] >> 8;
                if let Some(made) = at.meetings.of(own, node.item) {
                    let old = self.tables[0].columns[at.places[0]].partials[own as usize].least;
                    stack[level].2 = made;
                    let added = at.column.partials[made as usize].least - old;
                    stack.push((node.children, so_far + added, 0));
                }
            }
            self.nanoseconds += VISIT_NANOSECONDS * f64::from(visits);
            self.next += 1;
        }
        true
    }

    /// Offers what the present entry makes with one of the smaller table.
    #[inline]
    fn combine(&mut self, other: usize, stack: &[((u32, u32), i64, u32)], room: i64) {
        let Self { tables, shared, sources, tally, result, .. } = self;
        let (a, b) = (&tables[0].entries[self.next], &tables[1].entries[other]);
        let cells = [tables[0].cells(self.next), tables[1].cells(other)];
        let mut new = Entry { cost: a.cost + b.cost, paid: a.paid + b.paid, ..*a };
        new.owed = stack[shared.len()].1 - a.paid + b.owed;
        new.paid += tally.add(&mut new.counts, b.counts);
        for (at, &(.., made)) in shared.iter().zip(stack) {
            let (place, partial) = (at.places[0], &at.column.partials[made as usize]);
            new.cost -= tables[0].columns[place].partials[cells[0][place] as usize >> 8].cost;
            new.cost += partial.cost;
            if let Some(&counts) = at.counts.get(made as usize) {
                new.paid += partial.least + tally.add(&mut new.counts, counts);
                new.owed -= partial.least;
            }
        }
        self.nanoseconds += PAIR_NANOSECONDS;
        if new.paid + new.owed > room {
            return;
        }
        new.counts = tally.kept(new.counts);
        let (start, width) = (result.cells.len(), sources.len());
        self.nanoseconds += PAIR_NANOSECONDS + CELL_NANOSECONDS * width as f64;
        result.cells.extend(sources.iter().map(|&source| match source {
            Source::Own(side, place) => cells[side][place] & !255,
            Source::Shared(number) => stack[number].2 << 8,
        }));
        let partial = |source: Source, cell: Cell| match source {
            Source::Own(side, place) => &tables[side].columns[place].partials[cell as usize >> 8],
            Source::Shared(number) => &shared[number].column.partials[cell as usize >> 8],
        };
        if let Some(pieces) = &mut self.pieces {
            self.nanoseconds += PAIR_NANOSECONDS + 2.0 * CELL_NANOSECONDS * width as f64;
            let both = |at: &Shared| [0, 1].map(|side| cells[side][at.places[side]] as u8);
            let count = |cells: &[Cell]| cells.iter().map(|&cell| cell as u8).max().unwrap_or(0);
            pieces.merge(cells.map(count), shared.iter().map(both));
            for (cell, &source) in result.cells[start..].iter_mut().zip(&*sources) {
                if partial(source, *cell).is_growing() {
                    *cell |= u32::from(pieces.name(match source {
                        Source::Own(0, place) => [cells[0][place] as u8, 0],
                        Source::Own(_, place) => [0, cells[1][place] as u8],
                        Source::Shared(number) => both(&shared[number]),
                    }));
                }
            }
            let Some(is_finished) = pieces.is_finished([a.is_finished, b.is_finished]) else {
                return result.cells.truncate(start);
            };
            new.is_finished = is_finished;
        }
        let key = |start: usize| {
            let cells = result.cells[start..][..width].iter().zip(&*sources);
            cells.map(|(&cell, &source)| partial(source, cell).stock << 8 | cell & 255)
        };
        let mix =
            |hash: u64, word: u32| (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(MIXER);
        let (hash, unused) = (key(start).fold(new.is_finished.into(), mix), result.entries.len());
        let old = *self.known.entry(hash).or_insert(unused as u32) as usize;
        let origin = [self.next as u32, other as u32];
        // Two states with one hash just stay apart.
        match result.entries.get(old) {
            Some(it) if it.is_finished == new.is_finished && key(old * width).eq(key(start)) => {
                if (new.cost, it.paid + it.owed) < (it.cost, new.paid + new.owed) {
                    (result.entries[old], self.origins[old]) = (new, origin);
                    result.cells.copy_within(start.., old * width);
                }
                result.cells.truncate(start);
            }
            _ => {
                result.entries.push(new);
                self.origins.push(origin);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let tables: usize = self.tables.iter().chain([&self.result]).map(Table::bytes).sum();
        tables + size_of::<TrieNode>() * self.trie.len() + 40 * self.origins.len()
    }

    /// The table, and for each entry those that it was made of.
    pub(super) fn finish(self) -> (Table, Vec<[u32; 2]>) {
        let own = self.tables.into_iter().flat_map(|table| table.columns);
        let own = own.filter(|it| self.shared.iter().all(|at| at.column.vertex != it.vertex));
        let mut columns = own.collect_vec();
        columns.extend(self.shared.into_iter().map(|at| at.column).filter(|it| it.outside > 0));
        columns.sort_unstable_by_key(|column| column.vertex);
        (Table { columns, ledger: self.tally.finish(), ..self.result }, self.origins)
    }
}

/// An odd number with well mixed bits: 2^64 over the golden ratio.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
