//! Random regular simple graphs: pair up the edge ends at random, then switch away the loops and
//! repeated pairs. The result is close to uniform, not exactly so.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::band::band;
use super::error::{GenerateError, require};

/// Switches tried for one bad pair before starting again. Only tiny graphs ever run out.
const SWITCHES: usize = 1000;

pub(super) fn ends(
    vertices: u32,
    degree: u32,
    rng: &mut Rng,
) -> Result<Vec<(u32, u32)>, GenerateError> {
    require(degree < vertices, "the degree must be less than the number of vertices")?;
    require(
        vertices.is_multiple_of(2) || degree.is_multiple_of(2),
        "an odd degree needs an even number of vertices",
    )?;
    // Switches rarely succeed in a dense graph, so that is made as a sparse one's complement.
    let sparse_degree = degree.min(vertices - 1 - degree);
    let mut ends = loop {
        if let Some(ends) = attempt(vertices, sparse_degree, rng) {
            break ends;
        }
    };
    ends.sort_unstable();
    if sparse_degree < degree {
        let mut absent = ends.into_iter().peekable();
        ends = band(vertices, vertices).filter(|pair| absent.next_if_eq(pair).is_none()).collect();
    }
    Ok(ends)
}

fn attempt(vertices: u32, degree: u32, rng: &mut Rng) -> Option<Vec<(u32, u32)>> {
    let ordered = |u: u32, v: u32| (u.min(v), u.max(v));
    let mut stubs: Vec<u32> = (0..vertices * degree).map(|stub| stub / degree).collect();
    rng.shuffle(&mut stubs);
    let mut present = FxHashSet::with_capacity_and_hasher(stubs.len() / 2, Default::default());
    let (mut good, bad): (Vec<_>, Vec<_>) = (stubs.chunks(2).map(|pair| ordered(pair[0], pair[1])))
        .partition(|&(u, v)| u != v && present.insert((u, v)));
    for (a, b) in bad {
        let (index, first, second) = (0..SWITCHES).find_map(|_| {
            let index = rng.choice(0..good.len())?;
            let (c, d) = if rng.bool() { good[index] } else { (good[index].1, good[index].0) };
            let (first, second) = (ordered(a, c), ordered(b, d));
            let is_new = |(u, v)| u != v && !present.contains(&(u, v));
            (is_new(first) && is_new(second) && first != second).then_some((index, first, second))
        })?;
        present.remove(&std::mem::replace(&mut good[index], first));
        present.extend([first, second]);
        good.push(second);
    }
    Some(good)
}
