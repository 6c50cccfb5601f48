//! The proof `tree`: branches, prices and cuts, at whose leaves no solution is below a target.
//!
//! `steps` reads it, `checker` says what each step does to a node, `unlisted` prices a vertex without
//! listing its choices, and `cases` hands subtrees to threads.

mod cases;
mod checker;
mod steps;
mod unlisted;

use self::checker::Node;
use self::steps::Reader;
use self::unlisted::Pricer;
use super::unit;
use crate::input::cursor::Cursor;
use crate::problem::costs::MOST_COST;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

/// Checks every step. The bound is the least target of a leaf.
pub fn check(part: &Part, lines: &mut Cursor, threads: usize) -> Result<Bound, Failure> {
    let (target, unit) = (lines.number::<u64>()?, unit::read(part, lines)?);
    let mut reader = Reader::new(part, lines, target);
    cases::check(&Pricer::new(part, unit), Node::root(part, target), &mut reader, threads)?;
    let ceiling = part.cost_ceiling().min(MOST_COST.into()) as u64;
    Ok(Bound::within(u128::from(reader.least()) * u128::from(unit), ceiling))
}
