//! The distance functions and matrix layouts of Reinelt's "TSPLIB 95", sections 1.1.7 and 2.

use crate::io::network::Place;

/// Unused coordinates are 0.
pub(super) type Point = [f64; 3];

/// An `EDGE_WEIGHT_TYPE` that is computed from coordinates.
#[derive(Clone, Copy)]
pub(super) struct Metric {
    pub(super) dimensions: usize,
    pub(super) distance: fn(Point, Point) -> f64,
    pub(super) round: fn(f64) -> f64,
    /// The longitude and latitude of a point, if it is on the globe.
    pub(super) on_globe: Option<fn(Point) -> Place>,
}

impl Metric {
    pub(super) fn named(name: &str) -> Option<Self> {
        let flat =
            |dimensions, distance| Self { dimensions, distance, round: f64::round, on_globe: None };
        let globe = |distance, place| Self {
            round: |distance| (distance + 1.0).floor(),
            on_globe: Some(place),
            ..flat(2, distance)
        };
        Some(match name {
            "EUC_2D" => flat(2, euclidean),
            "EUC_3D" => flat(3, euclidean),
            "MAN_2D" => flat(2, manhattan),
            "MAN_3D" => flat(3, manhattan),
            "MAX_2D" => flat(2, maximum),
            "MAX_3D" => flat(3, maximum),
            "CEIL_2D" => Self { round: f64::ceil, ..flat(2, euclidean) },
            "ATT" => Self { round: f64::ceil, ..flat(2, |a, b| (squared(a, b) / 10.0).sqrt()) },
            "XRAY1" => flat(3, |a, b| motors(a, b, [1.0; 3])),
            "XRAY2" => flat(3, |a, b| motors(a, b, [1.25, 1.5, 1.15])),
            "GEO" => globe(kilometres, |[north, east, _]| (degrees(east), degrees(north))),
            "GEOM" => globe(metres, |[north, east, _]| (east, north)),
            _ => return None,
        })
    }
}

fn gaps(a: Point, b: Point) -> [f64; 3] {
    [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs())
}

fn squared(a: Point, b: Point) -> f64 {
    gaps(a, b).iter().map(|gap| gap * gap).sum()
}

fn euclidean(a: Point, b: Point) -> f64 {
    squared(a, b).sqrt()
}

fn manhattan(a: Point, b: Point) -> f64 {
    gaps(a, b).iter().sum()
}

fn maximum(a: Point, b: Point) -> f64 {
    gaps(a, b).into_iter().fold(0.0, f64::max)
}

/// The time of the slowest of a diffractometer's three motors, of which the first turns full circle.
fn motors(a: Point, b: Point, speeds: [f64; 3]) -> f64 {
    let [phi, chi, theta] = gaps(a, b);
    let phi = phi.min((phi - 360.0).abs());
    100.0 * (phi / speeds[0]).max(chi / speeds[1]).max(theta / speeds[2])
}

/// From `DDD.MM`, degrees and minutes.
fn degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}

/// The published optima rest on this short value of π, and on this order of operations.
#[expect(clippy::approx_constant)]
fn kilometres(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|point| point.map(|written| 3.141592 * degrees(written) / 180.0));
    let (east, north, sum) = ((a[1] - b[1]).cos(), (a[0] - b[0]).cos(), (a[0] + b[0]).cos());
    6378.388 * (0.5 * ((1.0 + east) * north - (1.0 - east) * sum)).clamp(-1.0, 1.0).acos()
}

/// The World TSP's variant, on decimal degrees.
fn metres(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|point| point.map(f64::to_radians));
    let east = a[1] - b[1];
    let across = b[0].cos() * east.sin();
    let up = a[0].cos() * b[0].sin() - a[0].sin() * b[0].cos() * east.cos();
    let along = a[0].sin() * b[0].sin() + a[0].cos() * b[0].cos() * east.cos();
    6_378_388.0 * across.hypot(up).atan2(along)
}

/// An `EDGE_WEIGHT_FORMAT`. One triangle by columns is the other by rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Full,
    Triangle { is_upper: bool, has_diagonal: bool },
}

impl Layout {
    pub(super) fn named(name: &str) -> Option<Self> {
        let is_upper = match name.replace("_DIAG", "").as_str() {
            "FULL_MATRIX" => return Some(Self::Full),
            "UPPER_ROW" | "LOWER_COL" => true,
            "LOWER_ROW" | "UPPER_COL" => false,
            _ => return None,
        };
        Some(Self::Triangle { is_upper, has_diagonal: name.contains("_DIAG") })
    }

    /// How many entries a matrix of this size lists.
    pub(super) fn len(self, size: usize) -> usize {
        match self {
            Self::Full => size * size,
            Self::Triangle { has_diagonal: true, .. } => size * (size + 1) / 2,
            Self::Triangle { .. } => size * size.saturating_sub(1) / 2,
        }
    }

    /// Which of them is that of two different vertices.
    pub(super) fn place(self, size: usize, from: usize, to: usize) -> usize {
        let (low, high) = (from.min(to), from.max(to));
        match self {
            Self::Full => from * size + to,
            Self::Triangle { is_upper: false, .. } => self.len(high) + low,
            // Read from its end, an upper triangle is a lower one.
            Self::Triangle { .. } => self.len(size) - self.len(size - 1 - low) - (size - high),
        }
    }
}
