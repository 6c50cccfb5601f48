//! The proofs `matching` and `tutte`, for parts in which every vertex has one allowed degree.
//!
//! `formats/certificate-matching.md` shows why they are sound. Duals and edge costs are below 2^92
//! and there are fewer than 2^26 sets, so no sum here overflows.

use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

const GREATEST_DUAL: u128 = 1 << 90;

/// Checks that the duals leave no edge a negative slack, so that the listed edges are cheapest.
pub fn check_duals(part: &Part, lines: &mut Cursor, memory: Memory) -> Result<Bound, Failure> {
    lines.take("matching")?;
    memory.less(20 * part.edges.len() as u128 + 160 * part.vertex_count() as u128)?;
    require_exact_degrees(part, lines)?;
    let mut taken = vec![false; part.edges.len()];
    read_list(lines, "take", "edge", &mut taken, true)?;
    let mut slacks: Vec<i128> = part.edges.iter().map(|edge| 2 * i128::from(edge.weight)).collect();
    let weights = part.edges.iter().zip(&taken).filter(|(_, taken)| **taken);
    let mut cost: u128 = weights.map(|(edge, _)| u128::from(edge.weight)).sum();
    for vertex in 0..part.vertex_count() {
        let (edges, (degree, price)) = (part.edges_at(vertex), part.rule(vertex)[0]);
        let chosen = colours(part, edges.iter().filter(|&&edge| taken[edge as usize]));
        let reason = format_args!("vertex {} does not get its degree", vertex + 1);
        lines.require(chosen.len() == degree as usize, reason)?;
        cost += u128::from(price) + part.costs.among(&chosen);
        let all = colours(part, edges.iter());
        if degree < 2 || pairs_cost_the_same(part, &all) {
            continue;
        }
        let reason = format_args!("matching does not apply at vertex {}", vertex + 1);
        lines.require(chosen.len() + 1 == all.len(), reason)?;
        let to_others = |a| part.costs.against(a, &all) - u128::from(part.costs.get(a, a));
        let sums = all.chunk_by(|a, b| a == b).map(|run| (run[0], to_others(run[0])));
        let sums: Vec<_> = sums.collect();
        for &edge in edges {
            let colour = part.edges[edge as usize].colour;
            slacks[edge as usize] += 2 * sums[sums.partition_point(|s| s.0 < colour)].1 as i128;
        }
    }
    subtract_duals(part, lines, &taken, &mut slacks)?;
    match slacks.iter().position(|&slack| slack < 0) {
        Some(edge) => Err(lines.reject(format!("edge {} has a negative slack", edge + 1))),
        None => Ok(Bound::AtLeast(cost.try_into().unwrap_or(u64::MAX))),
    }
}

fn colours<'a>(part: &Part, edges: impl Iterator<Item = &'a u32>) -> Vec<u32> {
    let mut colours: Vec<u32> = edges.map(|&edge| part.edges[edge as usize].colour).collect();
    colours.sort_unstable();
    colours
}

/// There are at least two `colours`, ascending.
fn pairs_cost_the_same(part: &Part, colours: &[u32]) -> bool {
    let first = part.costs.get(colours[0], colours[1]);
    let differs = |cost| u64::from(cost != first);
    // Each edge is also counted against itself.
    let agrees =
        |a| part.costs.against_by(a, colours, differs) == differs(part.costs.get(a, a)).into();
    colours.chunk_by(|a, b| a == b).all(|run| agrees(run[0]))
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
        for &edge in part.edges_at(vertex) {
            let [u, v] = part.edges[edge as usize].ends.map(|end| read[end as usize]);
            let Some((earlier, other_dual, other_around)) = u.or(v) else { continue };
            let shared = open[open.partition_point(|(places, _)| places.start <= earlier) - 1].1;
            let (slack, sign) =
                (&mut slacks[edge as usize], if taken[edge as usize] { -1 } else { 1 });
            *slack = sign * (*slack - dual - other_dual) - (around + other_around - 2 * shared);
        }
        read[vertex] = Some((place, dual, around));
    }
    for (places, base, dual) in sets {
        let inside = |end: u32| read[end as usize].is_some_and(|(at, ..)| places.contains(&at));
        let [u, v] = part.edges[base].ends.map(inside);
        lines.require(u != v, format_args!("edge {} does not leave its set", base + 1))?;
        slacks[base] += 2 * dual;
    }
    Ok(())
}

fn read_dual(lines: &mut Cursor) -> Result<i128, Failure> {
    let dual: i128 = lines.number()?;
    lines.require(dual.unsigned_abs() <= GREATEST_DUAL, "the dual is beyond 2^90").map(|()| dual)
}

/// Checks that the `short` vertices need more edges than the rest of the part can give them.
pub fn check_tutte(part: &Part, lines: &mut Cursor, memory: Memory) -> Result<Bound, Failure> {
    lines.take("tutte")?;
    memory.less(16 * part.vertex_count() as u128)?;
    require_exact_degrees(part, lines)?;
    let mut sides = vec![0i8; part.vertex_count()];
    read_list(lines, "short", "vertex", &mut sides, 1)?;
    read_list(lines, "full", "vertex", &mut sides, -1)?;
    let mut lack = 0;
    for edge in &part.edges {
        lack -= i64::from((sides[edge.ends[0] as usize] + sides[edge.ends[1] as usize]).max(0));
    }
    let mut seen = vec![false; sides.len()];
    for start in 0..sides.len() {
        lack += i64::from(sides[start]) * i64::from(part.rule(start)[0].0);
        if sides[start] != 0 || std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let (mut pending, mut odd) = (vec![start], false);
        while let Some(vertex) = pending.pop() {
            odd ^= part.rule(vertex)[0].0 % 2 == 1;
            for end in part.edges_at(vertex).iter().flat_map(|&e| part.edges[e as usize].ends) {
                odd ^= sides[end as usize] == 1;
                if sides[end as usize] == 0 && !std::mem::replace(&mut seen[end as usize], true) {
                    pending.push(end as usize);
                }
            }
        }
        lack += i64::from(odd);
    }
    lines.require(lack > 0, "these sets leave no vertex short of edges").map(|()| Bound::Infeasible)
}

fn require_exact_degrees(part: &Part, lines: &Cursor) -> Result<(), Failure> {
    let exact = (0..part.vertex_count()).all(|vertex| part.rule(vertex).len() == 1);
    lines.require(exact, "a vertex allows more than one degree")
}

/// Reads the lines that start with `keyword`, and gives each vertex or edge on them this mark.
fn read_list<T: Copy + Default + PartialEq>(
    lines: &mut Cursor,
    keyword: &str,
    what: &str,
    marks: &mut [T],
    mark: T,
) -> Result<(), Failure> {
    while lines.take_if(keyword)? {
        while lines.more() {
            let index = lines.index(what, marks.len())?;
            let earlier = std::mem::replace(&mut marks[index], mark);
            let reason = format_args!("{what} {} is listed twice", index + 1);
            lines.require(earlier == T::default(), reason)?;
        }
    }
    Ok(())
}
