//! The record of a search, which is the proof of its bound.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::cuts::Cut;
use super::prices::Prices;
use crate::solve::part::proof::{Proof, write_list};

/// One step at a node. Nodes are in depth-first order, and each ends with a step other than `Prices`.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Remove the choices that these prices rule out.
    Prices(Prices<i64>),
    /// Two nodes follow: the first with the edge as `take` says, the second with the opposite.
    Branch { edge: u32, take: bool },
    /// A sweep over these edges finds nothing below the target.
    Sweep(Vec<u32>),
    /// Some vertex has no choice left.
    Empty,
}

/// Proof that no solution costs less than `target`, counted in the choices' unit.
#[derive(Clone, Debug)]
pub(crate) struct SearchProof {
    pub(crate) target: u64,
    pub(crate) scale: u64,
    pub(crate) steps: Vec<Step>,
}

impl Step {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Prices(prices) => {
                    size_of_val(&prices.edges[..]) + 16 * prices.cuts.capacity()
                }
                Self::Sweep(order) => 4 * order.capacity(),
                Self::Branch { .. } | Self::Empty => 0,
            }
    }
}

impl Proof for SearchProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "search {} {}", self.target, self.scale)?;
        let mut cut_numbers: FxHashMap<*const Cut, i64> = FxHashMap::default();
        for step in &self.steps {
            match step {
                Step::Prices(prices) => {
                    let mut priced_cuts = Vec::new();
                    for (cut, price) in &prices.cuts {
                        let unused = cut_numbers.len() as i64 + 1;
                        let number =
                            *cut_numbers.entry(std::sync::Arc::as_ptr(cut)).or_insert(unused);
                        if number == unused {
                            writeln!(out, "cut")?;
                            write_list("m", cut.edges.iter().map(|edge| edge + 1), out)?;
                            write_list("odd", cut.odd.iter().map(|vertex| vertex + 1), out)?;
                        }
                        priced_cuts.extend([number, *price]);
                    }
                    writeln!(out, "prices")?;
                    write_list("m", prices.edges.iter().copied(), out)?;
                    write_list("cuts", priced_cuts.into_iter(), out)?;
                }
                Step::Branch { edge, take } => {
                    writeln!(out, "branch {} {}", edge + 1, u8::from(*take))?
                }
                Step::Sweep(order) => {
                    writeln!(out, "sweep")?;
                    write_list("m", order.iter().map(|edge| edge + 1), out)?;
                }
                Step::Empty => writeln!(out, "empty")?,
            }
        }
        Ok(())
    }
}
