//! The proof `matching`: duals for a part whose reload costs can be moved onto its edges.
//!
//! `formats/certificate-matching.md` shows why it is sound. Duals and edge costs are below 2^92 and
//! there are fewer than 2^26 sets, so no sum here overflows.

use crate::input::cursor::Cursor;
use crate::problem::costs::MOST_COST;
use crate::problem::part::{End, Ends, Part};
use crate::verdict::{Bound, Failure};

const GREATEST_DUAL: u128 = 1 << 90;

/// Checks that the duals leave no edge a negative slack, so that the listed edges are cheapest.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let exact = (0..part.vertex_count()).all(|vertex| part.rule(vertex).len() == 1);
    lines.require(exact, "a vertex allows more than one degree")?;
    let (mut taken, mut cost) = (vec![false; part.edges.len()], 0);
    while lines.take_if("take")? {
        while lines.more() {
            let edge = lines.index("edge", taken.len())?;
            lines.require(
                !std::mem::replace(&mut taken[edge], true),
                format_args!("edge {} is listed twice", edge + 1),
            )?;
            cost += u128::from(part.edges[edge].weight);
        }
    }
    let mut slacks: Vec<i128> = part.edges.iter().map(|edge| 2 * i128::from(edge.weight)).collect();
    for vertex in 0..part.vertex_count() {
        let all = part.ends_at(vertex);
        let chosen: Ends = all.iter().copied().filter(|end| taken[end.edge()]).collect();
        lines.require(
            part.price(vertex, &chosen).is_some(),
            format_args!("vertex {} does not get its degree", vertex + 1),
        )?;
        let unfit =
            || lines.reject(format_args!("matching does not apply at vertex {}", vertex + 1));
        cost += part.cost_at(vertex, &chosen).ok_or_else(unfit)?;
        if chosen.len() < 2 {
            continue;
        }
        part.pairs(all).ok_or_else(unfit)?;
        if !pairs_cost_the_same(part, all) {
            if chosen.len() + 1 != all.len() {
                return Err(unfit());
            }
            for (end, sum) in all.iter().zip(part.against(all, all, &|cost| cost.unwrap_or(0))) {
                slacks[end.edge()] += 2 * sum as i128;
            }
        }
    }
    subtract_duals(part, lines, &taken, &mut slacks)?;
    match slacks.iter().position(|&slack| slack < 0) {
        Some(edge) => Err(lines.reject(format!("edge {} has a negative slack", edge + 1))),
        None => Ok(Bound::within(cost, MOST_COST)),
    }
}

/// There are at least two `ends`.
fn pairs_cost_the_same(part: &Part, ends: &[End]) -> bool {
    let first = part.pair(ends[0], ends[1]);
    part.against(ends, ends, &|cost| (cost != first).into()).iter().all(|&others| others == 0)
}

/// Reads the `y` and `z` lines, and turns each doubled edge cost into the edge's slack.
fn subtract_duals(
    part: &Part,
    lines: &mut Cursor,
    taken: &[bool],
    slacks: &mut [i128],
) -> Result<(), Failure> {
    let count = part.vertex_count();
    // For each vertex read so far: its place in the row, its dual, and those of the sets around it.
    let mut read: Vec<Option<(usize, i128, i128)>> = vec![None; count];
    // The sets around the present place, outermost first, each with the sum of duals down to it.
    let mut open = vec![(0..count, 0)];
    let mut sets = Vec::new();
    for place in 0..count {
        open.truncate(open.partition_point(|(places, _)| places.end > place));
        while lines.take_if("z")? {
            let (outer, sum) = &open[open.len() - 1];
            let size: u32 = lines.number()?;
            let (base, dual) = (lines.index("edge", slacks.len())?, read_dual(lines)?);
            let places = place..place + size as usize;
            let nested = size > 0 && places.end <= outer.end;
            lines.require(nested, "the set is empty or runs past the end of the one around it")?;
            lines.require(dual >= 0, "the dual of a set is negative")?;
            lines.require(sets.len() < count, "there are more sets than vertices")?;
            open.push((places.clone(), sum + dual));
            sets.push((places, base, dual));
        }
        lines.take("y")?;
        let (vertex, dual) = (lines.index("vertex", count)?, read_dual(lines)?);
        lines.require(read[vertex].is_none(), "this vertex has a dual already")?;
        let around = open[open.len() - 1].1;
        for &end in part.ends_at(vertex) {
            let Some((earlier, other_dual, other_around)) = read[part.neighbour(end)] else {
                continue;
            };
            let shared = open[open.partition_point(|(places, _)| places.start <= earlier) - 1].1;
            let (slack, sign) = (&mut slacks[end.edge()], if taken[end.edge()] { -1 } else { 1 });
            *slack = sign * (*slack - dual - other_dual) - (around + other_around - 2 * shared);
        }
        read[vertex] = Some((place, dual, around));
    }
    for (places, base, dual) in sets {
        let inside = |v: u32| read[v as usize].is_some_and(|(at, ..)| places.contains(&at));
        let [u, v] = part.edges[base].vertices.map(inside);
        lines.require(u != v, format_args!("edge {} does not leave its set", base + 1))?;
        slacks[base] += 2 * dual;
    }
    Ok(())
}

fn read_dual(lines: &mut Cursor) -> Result<i128, Failure> {
    let dual: i128 = lines.number()?;
    lines.require(dual.unsigned_abs() <= GREATEST_DUAL, "the dual is beyond 2^90").map(|()| dual)
}
