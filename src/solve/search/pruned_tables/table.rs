//! A sparse table: the cheapest partial solution for each way in which the open vertices can go on.

use super::column::{Column, Menu};
use super::surplus::{Counts, Ledger};

/// A partial choice's number, and then eight bits for its piece.
pub(super) type Cell = u32;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) cost: u64,
    /// The reduced costs at the closed vertices, with their cuts' surplus, and the least ones at the open vertices.
    pub(super) paid: i64,
    pub(super) owed: i64,
    /// Whether it has a piece that can never grow.
    pub(super) is_finished: bool,
    pub(super) counts: Counts,
}

#[derive(Default)]
pub(super) struct Table {
    /// By ascending vertex.
    pub(super) columns: Vec<Column>,
    pub(super) ledger: Ledger,
    pub(super) entries: Vec<Entry>,
    /// Those of each entry, one for each column.
    pub(super) cells: Vec<Cell>,
}

impl Table {
    /// The table of one edge, whose last entry takes it. Its vertices are open even if they have no other edge.
    pub(super) fn of_edge(menu: Menu, edge: u32) -> Self {
        let mut table = Self::on_ends(menu, edge, Some(edge));
        let count = table.columns[0].partials.len() as u32;
        let piece = |partial| u32::from(partial + 1 == count && menu.problem.part.is_connected());
        (0..count).for_each(|partial| table.push(partial, piece(partial)));
        table
    }

    /// The table without any edge at the ends of one.
    pub(super) fn blank(menu: Menu, edge: u32) -> Self {
        let mut table = Self::on_ends(menu, edge, None);
        table.push(0, 0);
        table
    }

    fn on_ends(menu: Menu, edge: u32, inside: Option<u32>) -> Self {
        let [u, v] = menu.problem.part.edge(edge).ends();
        let columns = [u.min(v), u.max(v)].map(|vertex| Column::new(menu, vertex, inside));
        Self { columns: columns.into(), ..Self::default() }
    }

    fn push(&mut self, partial: u32, piece: u32) {
        let [a, b] = [0, 1].map(|end| self.columns[end].partials[partial as usize]);
        let (cost, owed) = (a.cost + b.cost, a.least + b.least);
        self.entries.push(Entry { cost, owed, ..Entry::default() });
        self.cells.extend([partial << 8 | piece; 2]);
    }

    #[inline]
    pub(super) fn cells(&self, entry: usize) -> &[Cell] {
        &self.cells[entry * self.columns.len()..][..self.columns.len()]
    }

    /// Follows changed reduced costs.
    pub(super) fn refresh(&mut self, menu: Menu) {
        self.columns.iter_mut().for_each(|column| column.refresh(menu));
        for (number, entry) in self.entries.iter_mut().enumerate() {
            let cells = self.cells[number * self.columns.len()..].iter().zip(&self.columns);
            entry.owed = cells.map(|(&cell, at)| at.partials[cell as usize >> 8].least).sum();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let choices: usize = self.columns.iter().map(Column::choice_count).sum();
        size_of::<Entry>() * self.entries.capacity() + 4 * self.cells.capacity() + 20 * choices
    }
}
