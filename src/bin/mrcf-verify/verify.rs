//! From the bytes of an instance and a certificate to a verdict.
//!
//! The only way to a verdict on a certificate is past the end marker, with a proven lower bound
//! that is at least what the claim needs.

use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::input::text;
use crate::problem::part::{Part, Reduced};
use crate::problem::{answer, reader};
use crate::proofs::parity;
use crate::verdict::{Bound, Failure, Verdict};

/// Checks `certificate`, or with `witness_only` just its edges and their cost.
pub fn verify(
    instance: &[u8],
    certificate: &[u8],
    witness_only: bool,
    memory: Memory,
) -> Result<Verdict, Failure> {
    let mut memory = memory.less((instance.len() + certificate.len()) as u128)?;
    let instance = text::decode(instance, &mut memory)
        .and_then(|text| reader::instance(&mut Cursor::new(&text), &mut memory))
        .map_err(|failure| match failure {
            Failure::Rejected { line, reason } => Failure::BadInstance { line, reason },
            other => other,
        })?;
    let certificate = text::decode(certificate, &mut memory)?;
    let lines = &mut Cursor::new(&certificate);
    let answer::Answer { claim, needs } = answer::read(&instance, lines, witness_only)?;
    if lines.take_if("")? {
        let hint = "the answer has no proof; solve with --certificate, or use --witness-only";
        return lines.require(witness_only, hint).map(|()| claim);
    }
    lines.take("proof")?;
    if witness_only {
        return Ok(claim);
    }
    let version: u64 = lines.number()?;
    lines.require(version == 1, format!("version {version} is unknown; this verifier reads 1"))?;
    let proven = check_blocks(Reduced::new(&instance), lines, memory)?;
    lines.take("end")?;
    if let Bound::AtLeast(total) = proven {
        let reason = format!("a lower bound of {total} does not prove {claim}");
        lines.require(proven >= needs, reason)?;
    }
    if lines.take_if("")? { Ok(claim) } else { Err(lines.wanted("nothing after `end`")) }
}

/// The constant plus the bound of each block. `None` is an instance already seen to be infeasible.
fn check_blocks(
    reduced: Option<Reduced>,
    lines: &mut Cursor,
    memory: Memory,
) -> Result<Bound, Failure> {
    let Some(mut reduced) = reduced else { return Ok(Bound::Infeasible) };
    let mut total = Bound::AtLeast(reduced.constant());
    let mut previous = None;
    while lines.take_if("part")? {
        let vertex = lines.index("vertex", reduced.instance.vertex_count())?;
        lines.require(previous < Some(vertex), "parts must come once each, in ascending order")?;
        previous = Some(vertex);
        let part = reduced.part(vertex);
        let part = part.ok_or_else(|| lines.reject("this is not the least vertex of a part"))?;
        total = match (total, check_proof(&part, lines, memory)?) {
            (Bound::AtLeast(a), Bound::AtLeast(b)) => Bound::AtLeast(a.saturating_add(b)),
            _ => Bound::Infeasible,
        };
    }
    Ok(total)
}

/// Hands the part to the checker that the next line names. The checker takes that line itself,
/// and stops before the first line that is not its own.
fn check_proof(part: &Part, lines: &mut Cursor, memory: Memory) -> Result<Bound, Failure> {
    let check = match lines.keyword().to_ascii_lowercase().as_str() {
        "matching" => crate::proofs::matching::check_duals,
        "minima" => crate::proofs::minima::check,
        "parity" => parity::check,
        "plan" => crate::proofs::plan::check,
        "search" => crate::proofs::search::check,
        "tutte" => crate::proofs::matching::check_tutte,
        _ => return Err(lines.wanted("a proof")),
    };
    check(part, lines, memory)
}
