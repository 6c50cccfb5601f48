//! The proof `parity`: degrees sum to twice the number of edges, so never to an odd number.

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

/// Checks that each vertex allows degrees of one parity only, and that these sum to odd.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let mut sum = 0;
    for vertex in 0..part.vertex_count() {
        let rule = part.rule(vertex);
        let parity = rule[0].count % 2;
        let shared = rule.iter().all(|degree| degree.count % 2 == parity);
        lines.require(shared, "a vertex allows both odd and even degrees")?;
        sum ^= parity;
    }
    lines.require(sum == 1, "the degrees sum to an even number")?;
    Ok(Bound::Infeasible)
}
