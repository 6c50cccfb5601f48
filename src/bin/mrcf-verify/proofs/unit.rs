//! A unit that divides every cost, so that a bound can be rounded up to a multiple of it.

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::verdict::Failure;

/// The next word, which must be such a unit.
pub fn read(part: &Part, lines: &mut Cursor) -> Result<u64, Failure> {
    let unit = lines.number::<u64>()?;
    lines.require(unit > 0 && divides_all(part, unit), "the unit does not divide every cost")?;
    Ok(unit)
}

fn divides_all(part: &Part, unit: u64) -> bool {
    let divides = |cost: u64| cost.is_multiple_of(unit);
    let at_vertex = |vertex| {
        let mut turns = part.ends_at(vertex).iter().flat_map(|&end| part.turns(end));
        part.possible_degrees(vertex).iter().all(|degree| divides(degree.price))
            && turns.all(|(_, cost)| cost.is_none_or(divides))
    };
    part.costs.divisor.is_multiple_of(unit.into())
        && part.edges.iter().all(|edge| divides(edge.weight))
        && (0..part.vertex_count()).all(at_vertex)
}
