//! The kinds of proof. Each yields a lower bound for one part, and none depends on another.
//!
//! A checker starts within its proof's first line, and stops before the first line that is not its
//! own. Some modules serve several kinds: `joins` for `plan` and `tour`, `pieces` for `tour` and `tree`, `listed` for `search` and `tree`, `unit` for
//! `tree` and `cuts`, and `branching` for every kind that rests on an integer program.

mod branching;
mod circulation;
mod cuts;
mod joins;
mod listed;
mod matching;
mod minima;
mod parity;
mod pieces;
mod plan;
mod residue;
mod search;
mod stops;
mod tour;
mod tree;
mod tutte;
mod unit;
mod walk;

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::problem::walk::Walk;
use crate::verdict::{Bound, Failure};

type Checker<'a> = (&'a str, &'a dyn Fn(&Part, &mut Cursor) -> Result<Bound, Failure>);

/// Checks the proof of a `part` block.
pub fn check_part(part: &Part, lines: &mut Cursor, threads: usize) -> Result<Bound, Failure> {
    let kinds: [Checker; 9] = [
        ("cuts", &cuts::check),
        ("matching", &matching::check),
        ("minima", &minima::check),
        ("parity", &parity::check),
        ("plan", &plan::check),
        ("search", &search::check),
        ("tree", &|part, lines| tree::check(part, lines, threads)),
        ("tutte", &tutte::check),
        ("walk", &walk::check),
    ];
    check(&kinds, "a proof", part, lines)
}

/// Checks the proof of a `whole` block. The other kinds rely on what forcing ensures of a part.
pub fn check_whole(whole: &Part, lines: &mut Cursor, threads: usize) -> Result<Bound, Failure> {
    let kinds: [Checker; 4] = [
        ("cuts", &cuts::check),
        ("stops", &stops::check),
        ("tour", &tour::check),
        ("tree", &|whole, lines| tree::check(whole, lines, threads)),
    ];
    check(&kinds, "`cuts`, `stops`, `tour` or `tree`", whole, lines)
}

/// Checks the proof of a `whole` block, for an instance that asks for a walk.
pub fn check_walk(whole: &Part, walk: &Walk, lines: &mut Cursor) -> Result<Bound, Failure> {
    lines.take("circulation").and_then(|()| circulation::check(whole, walk, lines))
}

fn check(
    kinds: &[Checker],
    wanted: &str,
    part: &Part,
    lines: &mut Cursor,
) -> Result<Bound, Failure> {
    let proof = |lines: &mut Cursor| {
        for (keyword, checker) in kinds {
            if lines.take_if(keyword)? {
                return checker(part, lines);
            }
        }
        Err(lines.wanted(wanted))
    };
    if lines.take_if("residue")? { residue::check(part, lines, proof) } else { proof(lines) }
}
