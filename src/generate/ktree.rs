//! Random partial k-trees with a planted r-factor.
//!
//! Vertices arrive in groups. A group starts at a random clique of the k-tree so far, and each of
//! its vertices is attached to the r before it, among others. So the group can carry any r-regular
//! graph whose edges span at most r places, and those edges are always kept.

use fastrand::Rng;

use super::error::{GenerateError, require};

pub(super) fn ends(
    vertices: u32,
    k: u32,
    keep: f64,
    r: u32,
    rng: &mut Rng,
) -> Result<Vec<(u32, u32)>, GenerateError> {
    require((0.0..=1.0).contains(&keep), "the share of edges to keep must be from 0 to 1")?;
    require(k < vertices, "a k-tree has more than k vertices")?;
    require(r <= k, "a k-tree has no r-factor unless k is at least r")?;
    require(
        r.is_multiple_of(2) || vertices.is_multiple_of(2),
        "an odd r needs an even number of vertices",
    )?;
    let full = k as usize + 1;
    let (mut ends, mut cliques, mut clique) = (Vec::new(), Vec::new(), Vec::new());
    let mut start = 0;
    while start < vertices {
        let size = group_size(vertices - start, r, rng);
        if !cliques.is_empty() {
            let chosen = rng.usize(..cliques.len() / full) * full;
            clique.copy_from_slice(&cliques[chosen..chosen + full]);
        }
        for place in 0..size {
            // The clique is ascending, so the group's latest vertices are at its end.
            if clique.len() == full {
                clique.remove(rng.usize(..full - place.min(r) as usize));
            }
            for &earlier in &clique {
                let planted = earlier >= start && is_planted(earlier - start, place, size, r);
                if planted || rng.f64() < keep {
                    ends.push((earlier, start + place));
                }
            }
            clique.push(start + place);
            if clique.len() == full {
                cliques.extend_from_slice(&clique);
            }
        }
        start += size;
    }
    Ok(ends)
}

/// From r + 1 to 2r + 2, even if r is odd, and leaving either nothing or room for another group.
fn group_size(left: u32, r: u32, rng: &mut Rng) -> u32 {
    if left <= 2 * r + 2 {
        return left;
    }
    let size = rng.u32(r + 1..=(2 * r + 2).min(left - r - 1));
    size - size * (r % 2) % 2
}

/// Whether places `a < b` are joined in an r-regular graph on `size` places.
fn is_planted(a: u32, b: u32, size: u32, r: u32) -> bool {
    if r.is_multiple_of(2) {
        // A ring folded flat, with each vertex joined to the r / 2 nearest on either side.
        let on_ring =
            |place: u32| if place.is_multiple_of(2) { place / 2 } else { size - 1 - place / 2 };
        let apart = on_ring(a).abs_diff(on_ring(b));
        apart.min(size - apart) <= r / 2
    } else {
        // Two cliques, and as many cyclic shifts between them as the degree still lacks.
        let half = size / 2;
        (a < half) == (b < half) || (b - a) % half < r + 1 - half
    }
}
