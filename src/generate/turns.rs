//! Random costs and bans for single pairs of edges.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use super::error::{GenerateError, at_most};
use super::size::pairs;

/// The most pairs of edges that get a draw each.
const MOST_TURNS: u64 = 50_000_000;

/// A vertex, two edges by their place in the list, and their cost unless they are forbidden.
pub(super) type Turn = (u32, [usize; 2], Option<u64>);

/// Each pair is forbidden with the probability `forbidden`, and otherwise gets a cost if there is a range.
pub(super) fn draw(
    ends: &[(u32, u32)],
    is_directed: bool,
    costs: Option<&RangeInclusive<u64>>,
    forbidden: f64,
    rng: &mut Rng,
) -> Result<Vec<Turn>, GenerateError> {
    if costs.is_none() && forbidden == 0.0 {
        return Ok(Vec::new());
    }
    // By vertex, with the arcs in first.
    let both = |(edge, &(u, v)): (usize, &(u32, u32))| [(u, true, edge), (v, !is_directed, edge)];
    let at_vertices = ends.iter().enumerate().flat_map(both).sorted_unstable().collect_vec();
    let stars = || at_vertices.chunk_by(|a, b| a.0 == b.0);
    at_most(
        "pairs of edges that meet",
        stars().map(|star| pairs(star.len() as u128)).sum(),
        MOST_TURNS,
    )?;
    let meeting = stars().flat_map(|star| star.iter().array_combinations());
    let turns = meeting.filter(|[a, b]| !is_directed || a.1 != b.1).filter_map(|[a, b]| {
        let cost = if rng.f64() < forbidden { None } else { Some(rng.u64(costs?.clone())) };
        Some((a.0, [a.2, b.2], cost))
    });
    Ok(turns.collect())
}
