//! The proof `tutte`: the `short` vertices need more edges than the rest of the part can give them.
//!
//! It looks at degrees alone, so directions and forbidden pairs only leave fewer solutions.

use crate::input::cursor::Cursor;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

/// Checks Tutte's condition, as `formats/certificate-matching.md` states it.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let vertices = 0..part.vertex_count();
    let exact = vertices.clone().all(|vertex| part.rule(vertex).len() == 1);
    lines.require(exact, "a vertex allows more than one degree")?;
    let mut signs = vec![0; vertices.len()];
    for (keyword, sign) in [("short", 1), ("full", -1)] {
        while lines.take_if(keyword)? {
            while lines.more() {
                let vertex = lines.index("vertex", signs.len())?;
                lines.require(
                    std::mem::replace(&mut signs[vertex], sign) == 0,
                    format_args!("vertex {} is listed twice", vertex + 1),
                )?;
            }
        }
    }
    let degree = |vertex: usize| i64::from(part.rule(vertex)[0].count);
    let worth = part
        .edges
        .iter()
        .map(|e| e.vertices.iter().map(|&v| signs[v as usize]).sum::<i64>().max(0));
    let mut lack = vertices.clone().map(|v| signs[v] * degree(v)).sum::<i64>() - worth.sum::<i64>();
    let mut seen: Vec<bool> = signs.iter().map(|&sign| sign != 0).collect();
    let to_short = |end: &&End| signs[part.neighbour(**end)] == 1;
    for start in vertices {
        let component = part.explore(start, &mut seen, &|_| true).into_iter();
        lack += component
            .map(|v| degree(v) + part.ends_at(v).iter().filter(to_short).count() as i64)
            .sum::<i64>()
            % 2;
    }
    lines.require(lack > 0, "these sets leave no vertex short of edges").map(|()| Bound::Infeasible)
}
