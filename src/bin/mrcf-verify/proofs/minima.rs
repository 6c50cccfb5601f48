//! The proof `minima`: no vertex pays less than its cheapest degree would with the cheapest pairs.

use crate::input::cursor::Cursor;
use crate::problem::part::{Degree, Part};
use crate::verdict::{Bound, Failure};

/// Adds up those minima. The instance's cost ceiling covers the sum.
pub fn check(part: &Part, _: &mut Cursor) -> Result<Bound, Failure> {
    let cost = |degree: &Degree| degree.price + degree.pairs() as u64 * part.costs.least;
    let vertices = 0..part.vertex_count();
    Ok(Bound::AtLeast(vertices.filter_map(|vertex| part.rule(vertex).iter().map(cost).min()).sum()))
}
