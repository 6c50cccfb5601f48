//! Random points in a square, each joined to its nearest neighbours. Whole coordinates keep ties exact.

use fastrand::Rng;
use itertools::Itertools;

/// Coordinates are from 0 to this.
const SIDE: i64 = 1000;

pub(super) type Point = (i64, i64);

pub(super) fn scatter(count: u32, rng: &mut Rng) -> Vec<Point> {
    (0..count).map(|_| (rng.i64(0..=SIDE), rng.i64(0..=SIDE))).collect()
}

fn squared_distance(a: Point, b: Point) -> i64 {
    (a.0 - b.0).pow(2) + (a.1 - b.1).pow(2)
}

pub(super) fn rounded_distance(a: Point, b: Point) -> u64 {
    (squared_distance(a, b) as f64).sqrt().round() as u64
}

/// The pairs of which either is among the other's nearest, ascending.
pub(super) fn ends(points: &[Point], neighbours: u32) -> Vec<(u32, u32)> {
    let mut ends = Vec::new();
    for (u, &from) in (0..).zip(points) {
        let others = (0..)
            .zip(points)
            .filter(|&(v, _)| v != u)
            .map(|(v, &to)| (squared_distance(from, to), v));
        let nearest = others.k_smallest((neighbours as usize).min(points.len()));
        ends.extend(nearest.map(|(_, v): (i64, u32)| (v.min(u), v.max(u))));
    }
    ends.sort_unstable();
    ends.dedup();
    ends
}
