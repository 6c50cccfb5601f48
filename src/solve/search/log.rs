//! The record of a search, which is the proof of its bound.
//!
//! A long search records millions of prices, so steps are packed into bytes, seven bits of a number at a time.

use std::io::{self, Write};

use super::cut::Inequality;
use super::step::Step;
use crate::solve::part::proof::Proof;
use crate::solve::part::spool::Spool;

#[derive(Clone, Debug, Default)]
pub(crate) struct Log(pub(super) Spool);

impl Log {
    pub(crate) fn push(&mut self, step: &Step) {
        self.0.record(|bytes| Packer(bytes).step(step));
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.0.append(later.0);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    /// Shows `visit` the steps in order.
    pub(crate) fn each_step(
        &self,
        mut visit: impl FnMut(Step) -> io::Result<()>,
    ) -> io::Result<()> {
        for block in self.0.blocks() {
            let block = block?;
            let mut reader = Reader(block.iter());
            while reader.0.len() > 0 {
                visit(reader.step())?;
            }
        }
        Ok(())
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.each_step(|step| step.write(out))
    }
}

struct Packer<'a>(&'a mut Vec<u8>);

impl Packer<'_> {
    fn step(&mut self, step: &Step) {
        match step {
            Step::Target(target) => self.numbers([0, *target]),
            Step::Prices { scale, edges, cuts, loose } => {
                self.numbers([1, *scale, edges.len() as u64, cuts.len() as u64]);
                self.numbers(edges.iter().map(|price| ((price << 1) ^ (price >> 63)) as u64));
                self.numbers(cuts.iter().flat_map(|&(cut, price)| [cut.into(), price as u64]));
                self.list(loose);
            }
            Step::List => self.numbers([2]),
            Step::Branch { edge, take } => self.numbers([3, (*edge).into(), (*take).into()]),
            Step::Split { vertex, edges, least, enough } => {
                self.numbers([4, (*vertex).into(), (*least).into(), (*enough).into()]);
                self.list(edges);
            }
            Step::Cut(Inequality::Odd { edges, odd }) => {
                self.numbers([5]);
                self.list(edges);
                self.list(odd);
            }
            Step::Cut(Inequality::Reach { from, to, vertices }) => {
                self.numbers([6, (*from).into(), (*to).into()]);
                self.list(vertices);
            }
            &Step::Cut(Inequality::Corner { edges: [e, f, g], beyond }) => {
                self.numbers([7, e, f, g, beyond].map(u64::from))
            }

            &Step::Degree { vertex, least, enough } => {
                self.numbers([8, vertex, least, enough.into()].map(u64::from))
            }

            Step::Empty => self.numbers([10]),
            Step::Tables(tables) => {
                self.numbers([9]);
                self.list(tables);
            }
        }
    }

    #[inline]
    fn numbers(&mut self, numbers: impl IntoIterator<Item = u64>) {
        for mut number in numbers {
            while number >= 128 {
                self.0.push(number as u8 | 128);
                number >>= 7;
            }
            self.0.push(number as u8);
        }
    }

    fn list(&mut self, items: &[u32]) {
        self.numbers([items.len() as u64].into_iter().chain(items.iter().map(|&item| item.into())));
    }
}

struct Reader<'a>(std::slice::Iter<'a, u8>);

impl Reader<'_> {
    fn step(&mut self) -> Step {
        match self.number() {
            0 => Step::Target(self.number()),
            1 => {
                let (scale, edges, cuts) = (self.number(), self.number(), self.number());
                let signed = |number: u64| (number >> 1) as i64 ^ -((number & 1) as i64);
                let edges = (0..edges).map(|_| signed(self.number())).collect();
                let cuts = (0..cuts).map(|_| (self.index(), self.number() as i64)).collect();
                Step::Prices { scale, edges, cuts, loose: self.list() }
            }
            2 => Step::List,
            3 => Step::Branch { edge: self.index(), take: self.number() == 1 },
            4 => Step::Split {
                vertex: self.index(),
                least: self.index(),
                enough: self.number() == 1,
                edges: self.list(),
            },
            5 => Step::Cut(Inequality::Odd { edges: self.list(), odd: self.list() }),
            6 => Step::Cut(Inequality::Reach {
                from: self.index(),
                to: self.index(),
                vertices: self.list(),
            }),
            7 => Step::Cut(Inequality::Corner {
                edges: [self.index(), self.index(), self.index()],
                beyond: self.index(),
            }),

            8 => Step::Degree {
                vertex: self.index(),
                least: self.index(),
                enough: self.number() == 1,
            },

            9 => Step::Tables(self.list()),
            _ => Step::Empty,
        }
    }

    #[inline]
    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        for &byte in &mut self.0 {
            number |= u64::from(byte & 127) << shift;
            shift += 7;
            if byte < 128 {
                break;
            }
        }
        number
    }

    fn index(&mut self) -> u32 {
        self.number() as u32
    }

    fn list(&mut self) -> Vec<u32> {
        (0..self.number()).map(|_| self.index()).collect()
    }
}

/// Proof that no solution costs less than the least target in a tree, whose root has `target`. Both count in `unit`.
#[derive(Clone, Debug)]
pub(crate) struct TreeProof {
    pub(crate) target: u64,
    pub(crate) unit: u64,
    pub(crate) log: Log,
}

impl Proof for TreeProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "tree {} {}", self.target, self.unit)?;
        self.log.write(out)
    }
}
