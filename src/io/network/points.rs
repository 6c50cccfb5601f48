//! The complete graph on a set of points, or on the rows of a table of distances.

use super::draft::Draft;
use super::places::Positions;
use super::reading::Reading;
use crate::io::text::ReadError;
use crate::model::Edge;

/// The most points. Every pair is an edge, so a small file could otherwise fill the memory.
pub(crate) const MOST_POINTS: u64 = 10_000;
/// If no distance reaches this, rounding them all changes the problem.
const COARSE: f64 = 10.0;
/// A scale is advised that gives the longest distance at least this.
const FINE: f64 = 100.0;

/// Joins every two of `count` vertices to which `weight` gives one, already scaled. Without
/// directions it is asked once for each pair, with the lower vertex first.
pub(crate) fn complete_graph(
    count: usize,
    is_directed: bool,
    reading: &Reading,
    mut weight: impl FnMut(usize, usize) -> Result<Option<u64>, ReadError>,
) -> Result<Draft, ReadError> {
    if count as u64 > MOST_POINTS {
        let cause =
            format!("{count} points are past the limit of {MOST_POINTS} for a complete graph");
        return Err(reading.source.error(cause));
    }
    let ways = 1 + usize::from(is_directed);
    let mut edges = Vec::with_capacity(count * count.saturating_sub(1) / 2 * ways);
    for low in 0..count {
        for high in low + 1..count {
            for &(u, v) in &[(low, high), (high, low)][..ways] {
                let edge = |weight| Edge { u: u as u32, v: v as u32, colour: 0, weight };
                edges.extend(weight(u, v)?.map(edge));
            }
        }
    }
    let graph = Draft::new(count as u32, edges);
    Ok(Draft { is_directed, is_coloured: true, weights_are_scaled: true, ..graph })
}

/// The complete graph on the vertices 0, 1, ..., which all have a position.
pub(crate) fn join_points(positions: Positions, reading: &mut Reading) -> Result<Draft, ReadError> {
    let places: Vec<_> = positions.points.values().copied().collect();
    let mut rounding = Rounding::new(reading, f64::round);
    let graph = complete_graph(places.len(), reading.options.directed, reading, |u, v| {
        Ok(Some(rounding.weight(positions.distance(places[u], places[v]))))
    })?;
    let may_be_degrees =
        !positions.is_geographic && places.iter().all(|(x, y)| x.abs() <= 180.0 && y.abs() <= 90.0);
    let hint = ", and degrees belong in columns named `lon` and `lat`";
    rounding.warn(if may_be_degrees { hint } else { "" }, reading);
    Ok(Draft { positions, ..graph })
}

/// Makes weights of distances, which are scaled first, and notes what that loses.
pub(crate) struct Rounding {
    scale: f64,
    round: fn(f64) -> f64,
    is_exact: bool,
    longest: f64,
    /// How many distances became 0 and were not, and the least of them.
    vanished: (u64, f64),
}

impl Rounding {
    pub(crate) fn new(reading: &Reading, round: fn(f64) -> f64) -> Self {
        let scale = reading.options.factor() as f64;
        Self { scale, round, is_exact: true, longest: 0.0, vanished: (0, 1.0) }
    }

    pub(crate) fn weight(&mut self, distance: f64) -> u64 {
        let scaled = distance * self.scale;
        let rounded = (self.round)(scaled);
        self.is_exact &= rounded == scaled;
        self.longest = self.longest.max(scaled);
        if rounded == 0.0 && scaled > 0.0 {
            self.vanished = (self.vanished.0 + 1, self.vanished.1.min(scaled));
        }
        rounded as u64
    }

    /// Says so if the weights are a poor likeness of the distances.
    pub(crate) fn warn(&self, hint: &str, reading: &mut Reading) {
        let (count, least) = self.vanished;
        let loss = match count {
            _ if self.is_exact || reading.options.no_weights => return,
            1.. if self.longest < 0.5 => "every distance rounds to 0".to_owned(),
            1.. => format!("{count} distance(s) round to 0"),
            0 if self.longest < COARSE => {
                format!("the distances are rounded, and the longest is only {:.1}", self.longest)
            }
            0 => return,
        };
        let digits = (FINE / self.longest).max(1.0 / least).log10().ceil().clamp(1.0, 12.0);
        let scale = self.scale * 10f64.powf(digits);
        reading.warn(format_args!("{loss}; --scale {scale:.0} keeps more digits{hint}"));
    }
}
