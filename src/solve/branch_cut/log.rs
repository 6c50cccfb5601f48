//! The proof of a [`Tree`](super::tree::Tree), as text that only grows. After any step it proves the tree's bound.

use std::fmt::Arguments;
use std::io::{self, Write};

use crate::solve::part::proof::{Proof, write_list};
use crate::solve::part::spool::{Spool, Store};

pub(crate) struct Log {
    text: Spool,
    store: Store,
    rows: u32,
}

#[derive(Debug)]
struct Text(Spool);

impl Log {
    pub(crate) fn new(store: Store) -> Self {
        Self { text: Spool::default(), store, rows: 0 }
    }

    pub(crate) fn line(&mut self, line: Arguments) {
        self.record(|text| writeln!(text, "{line}"));
    }

    pub(crate) fn list(
        &mut self,
        keyword: &str,
        numbers: impl Iterator<Item = impl itoa::Integer>,
    ) {
        self.record(|text| write_list(keyword, numbers, text));
    }

    fn record(&mut self, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) {
        self.text.record(|text| write(text).expect("memory can be written"));
        self.store.relieve(&mut self.text);
    }

    /// Adds the first line of a row, and returns its number.
    pub(crate) fn row(&mut self, line: Arguments) -> u32 {
        self.line(line);
        self.rows += 1;
        self.rows
    }

    /// Begins a `bound` step, with the numbers of some rows and their multipliers.
    pub(crate) fn bound(&mut self, node: u32, scale: i64, rows: impl Iterator<Item = (u32, i64)>) {
        self.line(format_args!("bound {} {scale}", node + 1));
        self.list("rows", rows.flat_map(|(row, multiplier)| [row.into(), multiplier]));
    }

    pub(super) fn branch(&mut self, node: u32, row: u32, below: i32) {
        self.line(format_args!("branch {} {row} {below}", node + 1));
    }

    /// The text so far.
    pub(crate) fn proof(&self) -> impl Proof + use<> {
        Text(self.text.clone())
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.bytes()
    }
}

impl Proof for Text {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.blocks().try_for_each(|block| out.write_all(&block?))
    }
}
