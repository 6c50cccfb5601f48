//! Writes the proof of one part, in the part's own numbering from 1.

use std::io::{self, Write};

use itertools::Itertools;

use crate::solve::{PartProof, Plan};

const NUMBERS_IN_A_LINE: usize = 24;

pub(super) fn write(proof: &PartProof, out: &mut impl Write) -> io::Result<()> {
    match proof {
        PartProof::Parity => writeln!(out, "parity"),
        PartProof::Matching(proof) => proof.write(out),
        PartProof::Plan(plan) => write_plan(plan, out),
    }
}

/// The tree in postfix order, with 0 for a join.
fn write_plan(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "plan")?;
    let steps = plan.postfix().into_iter().map(|node| plan.children(node).map_or(node + 1, |_| 0));
    write_list("m", steps, out)
}

/// A list of any length, over as many lines as it takes.
fn write_list(
    keyword: &str,
    numbers: impl Iterator<Item = impl itoa::Integer>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    for line in &numbers.chunks(NUMBERS_IN_A_LINE) {
        out.write_all(keyword.as_bytes())?;
        for number in line {
            out.write_all(b" ")?;
            out.write_all(digits.format(number).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}
