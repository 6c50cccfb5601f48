//! Single-linkage clustering of places on the globe, with a grid whose cells are so small that the
//! places in one are all close.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use petgraph::unionfind::UnionFind;

use crate::io::network::{EARTH_RADIUS, Place};

/// Unites the stops that are within `metres`, and returns the pairs that were not united before.
pub(super) fn unite(
    places: &[(u32, Place)],
    metres: f64,
    sets: &mut UnionFind<u32>,
) -> Vec<[u32; 2]> {
    let side = metres.max(1e-3) / 3f64.sqrt();
    let mut cells: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &(stop, (east, north)) in places {
        let (east, north) = (east.to_radians(), north.to_radians());
        let point = [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()];
        let point = point.map(|share| share * EARTH_RADIUS);
        cells
            .entry(point.map(|along| (along / side).floor() as i64))
            .or_default()
            .push((stop, point));
    }
    let mut pairs = Vec::new();
    for stops in cells.values() {
        let neighbours = stops.iter().tuple_windows().map(|(a, b)| [a.0, b.0]);
        pairs.extend(neighbours.filter(|&[a, b]| sets.union(a, b)));
    }
    let is_close = |a: [f64; 3], b: [f64; 3]| {
        (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>() <= metres * metres
    };
    for (&[x, y, z], stops) in &cells {
        let columns = iproduct!(x..=x + 2, y - 2..=y + 2);
        for (_, others) in columns.flat_map(|(x, y)| cells.range([x, y, z - 2]..=[x, y, z + 2])) {
            if !sets.equiv(stops[0].0, others[0].0)
                && let Some((a, b)) = iproduct!(stops, others).find(|(a, b)| is_close(a.1, b.1))
            {
                sets.union(a.0, b.0);
                pairs.push([a.0.min(b.0), a.0.max(b.0)]);
            }
        }
    }
    pairs
}
