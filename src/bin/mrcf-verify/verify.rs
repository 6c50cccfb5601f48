//! From the bytes of an instance and a certificate to a verdict.
//!
//! The only way to a verdict on a certificate is past the end marker, with a proven lower bound
//! that is at least what the claim needs.

use crate::input::cursor::{Cursor, File};
use crate::problem::answer::{self, Answer};
use crate::problem::breadth;
use crate::problem::forcing::Reduced;
use crate::problem::instance::{self, Instance};
use crate::problem::part::Part;
use crate::proofs;
use crate::verdict::{Bound, Failure, Verdict};

/// An instance is held in memory, so it may not unpack to more. A certificate may.
const MOST_UNPACKED: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub struct Options {
    /// Check just the edges and their cost.
    pub witness_only: bool,
    pub threads: usize,
}

/// What the certificate proves of the instance.
pub fn verify(instance: File, certificate: File, options: Options) -> Result<Verdict, Failure> {
    let instance = Cursor::over(instance, MOST_UNPACKED, instance::read);
    let instance = instance.map_err(|failure| match failure {
        Failure::Rejected { line, reason } => Failure::BadInstance { line, reason },
        other => other,
    })?;
    Cursor::over(certificate, u64::MAX, |lines| check(&instance, lines, options))
}

fn check(instance: &Instance, lines: &mut Cursor, options: Options) -> Result<Verdict, Failure> {
    let Answer { claim, needs } = answer::read(instance, lines, options.witness_only)?;
    if lines.take_if("")? {
        let hint = "the answer has no proof; solve with --certificate, or use --witness-only";
        return lines.require(options.witness_only, hint).map(|()| claim);
    }
    lines.take("proof")?;
    if options.witness_only {
        lines.skip_all();
        return Ok(claim);
    }
    let version: u64 = lines.number()?;
    lines.require(version == 1, format!("version {version} is unknown; this verifier reads 1"))?;
    let proven = if let Some(walk) = &instance.walk {
        // What degree rules force means nothing for a walk.
        if lines.take_if("whole")? {
            proofs::check_walk(&instance.whole, walk, lines)?
        } else {
            Bound::AtLeast(0)
        }
    } else if lines.take_if("whole")? {
        lines
            .require(instance.whole.is_connected, "`whole` needs an instance with `g connected`")?;
        proofs::check_whole(&instance.whole, lines, options.threads)?
    } else {
        check_parts(&instance.whole, lines, options.threads)?
    };
    lines.take("end")?;
    if let Bound::AtLeast(total) = proven {
        let reason = format!("a lower bound of {total} does not prove {claim}");
        lines.require(proven >= needs, reason)?;
    }
    if lines.take_if("")? { Ok(claim) } else { Err(lines.wanted("nothing after `end`")) }
}

/// The constant plus the bound of each `part` block.
fn check_parts(whole: &Part, lines: &mut Cursor, threads: usize) -> Result<Bound, Failure> {
    let Some(mut reduced) = Reduced::new(whole) else { return Ok(Bound::Infeasible) };
    let mut total = Bound::AtLeast(reduced.constant());
    let mut previous = None;
    while lines.take_if("part")? {
        let vertex = lines.index("vertex", whole.vertex_count())?;
        lines.require(previous < Some(vertex), "parts must come once each, in ascending order")?;
        previous = Some(vertex);
        let part = reduced.part(vertex);
        let mut part =
            part.ok_or_else(|| lines.reject("this is not the least vertex of a part"))?;
        if lines.take_if("breadth")? {
            part = breadth::renumbered(&part, lines.index("vertex", part.vertex_count())?);
        }
        total = match (total, proofs::check_part(&part, lines, threads)?) {
            (Bound::AtLeast(a), Bound::AtLeast(b)) => Bound::AtLeast(a.saturating_add(b)),
            _ => Bound::Infeasible,
        };
    }
    Ok(total)
}
