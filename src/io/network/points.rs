//! The complete graph on a set of points.

use super::draft::{Draft, reversed};
use super::places::Positions;
use super::reading::Reading;
use crate::io::text::ReadError;
use crate::model::Edge;

/// The most points. Every pair is an edge, so a small file could otherwise fill the memory.
pub(crate) const MOST_POINTS: u64 = 10_000;

/// Joins every two of the vertices 0, 1, ..., which all have a position. `weight` is given their distance.
pub(crate) fn complete_graph(
    positions: Positions,
    weight: impl Fn(f64) -> f64,
    reading: &Reading,
) -> Result<Draft, ReadError> {
    let (count, options) = (positions.points.len(), reading.options);
    if count as u64 > MOST_POINTS {
        let cause =
            format!("{count} points are past the limit of {MOST_POINTS} for a complete graph");
        return Err(reading.source.error(cause));
    }
    let mut edges = Vec::new();
    for (&u, &from) in &positions.points {
        for (&v, &to) in positions.points.range(u + 1..) {
            let edge =
                Edge { u, v, colour: 0, weight: weight(positions.distance(from, to)) as u64 };
            edges.push(edge);
            edges.extend(options.directed.then(|| reversed(edge)));
        }
    }
    let graph = Draft::new(count as u32, edges);
    Ok(Draft { positions, is_directed: options.directed, is_coloured: true, ..graph })
}
