//! The proof of a trip's bound: distances to its end, and the cases that raise them.

use std::io::{self, Write};
use std::sync::Arc;

use crate::solve::part::proof::{Proof, write_list};

#[derive(Clone, Debug)]
pub(super) enum Case {
    /// The moves whose distances are greater here than at the root, with those distances.
    Leaf(Arc<[(u32, u64)]>),
    /// The case at `first` closes this move, and the one after it all other moves into the same vertex.
    Enter { step: u32, first: usize },
}

#[derive(Debug)]
pub(super) struct WalkProof {
    pub(super) start: u32,
    /// For each move, what a walk that begins with it costs at least.
    pub(super) distances: Arc<[u64]>,
    /// The root is the first.
    pub(super) cases: Vec<Case>,
}

impl Proof for WalkProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let signed =
            |step: u32| i64::from(step / 2 + 1) * if step.is_multiple_of(2) { 1 } else { -1 };
        writeln!(out, "walk {}", self.start + 1)?;
        write_list("m", self.distances.iter().copied(), out)?;
        let mut waiting = vec![0];
        while let Some(case) = waiting.pop() {
            match &self.cases[case] {
                &Case::Enter { step, first } => {
                    writeln!(out, "enter {}", signed(step))?;
                    waiting.extend([first + 1, first]);
                }
                Case::Leaf(raised) => {
                    writeln!(out, "leaf")?;
                    write_list(
                        "raise",
                        raised.iter().flat_map(|&(step, distance)| [signed(step), distance as i64]),
                        out,
                    )?;
                }
            }
        }
        Ok(())
    }
}
