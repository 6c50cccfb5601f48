//! The proof `minima`: no vertex pays less than its cheapest degree would with the cheapest pairs.

use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

/// Adds up those minima. The instance's cost ceiling covers the sum.
pub fn check(part: &Part, lines: &mut Cursor, _: Memory) -> Result<Bound, Failure> {
    lines.take("minima")?;
    let pairs = |degree: u64| degree * degree.saturating_sub(1) / 2;
    let cost = |&(degree, price): &(u32, u64)| price + pairs(degree.into()) * part.costs.range.0;
    let vertices = 0..part.vertex_count();
    Ok(Bound::AtLeast(vertices.filter_map(|vertex| part.rule(vertex).iter().map(cost).min()).sum()))
}
