//! From the bytes of an instance and a certificate to a verdict.
//!
//! The only way to a verdict on a certificate is past the end marker, with a proven lower bound
//! that is at least what the claim needs.

use std::fmt;

use super::cursor::Cursor;
pub use super::memory::Memory;
use super::part::{Part, Reduced};
use super::{answer, parity, reader, text};

/// What has been proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The edges are a solution of this cost, and none is cheaper.
    Optimal(u64),
    /// There is no solution.
    Infeasible,
    /// The edges are a solution of this cost, which is within the budget.
    Yes(u64),
    /// No solution is within the budget.
    No,
    /// The edges are a solution of this cost.
    Feasible(u64),
    /// No solution costs less than the first number, and the edges cost the second.
    Bounds(u64, u64),
    /// No solution costs less than this.
    Bound(u64),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal(cost) => write!(f, "OPTIMAL {cost}"),
            Self::Infeasible => write!(f, "INFEASIBLE"),
            Self::Yes(cost) => write!(f, "YES {cost}"),
            Self::No => write!(f, "NO"),
            Self::Feasible(cost) => write!(f, "FEASIBLE {cost}"),
            Self::Bounds(bound, cost) => write!(f, "BOUNDS {bound} {cost}"),
            Self::Bound(bound) => write!(f, "BOUND {bound}"),
        }
    }
}

/// Why nothing has been proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The certificate does not prove its claim.
    Rejected { line: usize, reason: String },
    /// The instance is malformed.
    BadInstance { line: usize, reason: String },
    /// A file cannot be read at all.
    Unreadable(String),
    /// Going on would pass the memory limit.
    OutOfMemory,
}

/// A lower bound on the cost of every solution. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No solution costs less.
    AtLeast(u64),
    /// There is no solution.
    Infeasible,
}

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
        "matching" => super::matching::check_duals,
        "minima" => super::minima::check,
        "parity" => parity::check,
        "plan" => super::plan::check,
        "search" => super::search::check,
        "tutte" => super::matching::check_tutte,
        _ => return Err(lines.wanted("a proof")),
    };
    check(part, lines, memory)
}
