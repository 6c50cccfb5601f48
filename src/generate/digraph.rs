//! Random directed graphs around a planted cycle through all vertices.

use fastrand::Rng;
use itertools::Itertools;

use super::error::{GenerateError, require};

pub(super) fn ends(
    vertices: u32,
    density: f64,
    rng: &mut Rng,
) -> Result<Vec<(u32, u32)>, GenerateError> {
    require(vertices >= 2, "a cycle of arcs needs at least 2 vertices")?;
    require((0.0..=1.0).contains(&density), "the density is a probability, from 0 to 1")?;
    let mut cycle = (0..vertices).collect_vec();
    rng.shuffle(&mut cycle);
    let mut next = vec![0; vertices as usize];
    for (place, &vertex) in cycle.iter().enumerate() {
        next[vertex as usize] = cycle[(place + 1) % cycle.len()];
    }
    let pairs = (0..vertices).cartesian_product(0..vertices).filter(|(u, v)| u != v);
    Ok(pairs.filter(|&(u, v)| rng.f64() < density || next[u as usize] == v).collect())
}
