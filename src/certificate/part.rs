//! Writes the proof of one part, in the part's own numbering from 1.

use std::io::{self, Write};

use itertools::Itertools;

use rustc_hash::FxHashMap;

use crate::solve::{Cut, PartProof, Plan, SearchProof, Step};

const NUMBERS_IN_A_LINE: usize = 24;

pub(super) fn write(proof: &PartProof, out: &mut impl Write) -> io::Result<()> {
    match proof {
        PartProof::Minima => writeln!(out, "minima"),
        PartProof::Parity => writeln!(out, "parity"),
        PartProof::Matching(proof) => proof.write(out),
        PartProof::Plan(plan) => write_plan(plan, out),
        PartProof::Search(proof) => write_search(proof, out),
    }
}

/// The tree in postfix order, with 0 for a join.
fn write_plan(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "plan")?;
    let steps = plan.postfix().into_iter().map(|node| plan.children(node).map_or(node + 1, |_| 0));
    write_list("m", steps, out)
}

fn write_search(proof: &SearchProof, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "search {} {}", proof.target, proof.scale)?;
    let mut cut_numbers: FxHashMap<*const Cut, i64> = FxHashMap::default();
    for step in &proof.steps {
        match step {
            Step::Prices(prices) => {
                let mut priced_cuts = Vec::new();
                for (cut, price) in &prices.cuts {
                    let unused = cut_numbers.len() as i64 + 1;
                    let number = *cut_numbers.entry(std::sync::Arc::as_ptr(cut)).or_insert(unused);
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
