//! Families of simple graphs with random colours, costs and weights.
//!
//! The graph, the costs and the numbering each draw from a random stream of their own, so
//! shuffling gives the same problem under other numbers.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use super::band::band;
use super::error::{GenerateError, at_most, require};
use super::size::{Size, pairs};
use super::{digraph, ktree, points, regular, turns};
use crate::model::{DegreeRule, Instance, InstanceBuilder};

/// The most pairs of colours that get a random cost each.
const MOST_RANDOM_COSTS: u64 = 20_000_000;

/// A graph's shape and size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Family {
    /// Each cell is joined to those beside, above and below it.
    Grid { rows: u32, columns: u32 },
    /// A grid with both diagonals of every square.
    King { rows: u32, columns: u32 },
    /// Vertices in a row, each joined to the next `width`.
    Band { vertices: u32, width: u32 },
    /// A random graph in which every vertex has this degree.
    Regular { vertices: u32, degree: u32 },
    /// Every pair is joined.
    Complete { vertices: u32 },
    /// A random k-tree with a planted r-factor. Each other edge is kept with probability `keep`.
    KTree { vertices: u32, k: u32, keep: f64 },
    /// A cycle, and a hub joined to all of it.
    Wheel { spokes: u32 },
    /// Arcs: a random cycle through all vertices, and each other arc with probability `density`.
    Arcs { vertices: u32, density: f64 },
    /// Random points in a square of side 1000, each joined to its nearest `neighbours`.
    /// An edge's rounded length is added to its weight.
    Points { vertices: u32, neighbours: u32 },
}

/// What is put on a family's graph. Start from `Style::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Style {
    /// Each edge gets one of this many colours. 4 by default.
    pub colours: u32,
    /// The degree of the factor. 2 by default.
    pub r: u32,
    /// Each pair of different colours gets a cost from this range. `1..=10` by default.
    pub costs: RangeInclusive<u64>,
    /// The cost of equal colours. 0 by default.
    pub same_cost: u64,
    /// Each edge gets a weight from this range. `0..=0` by default.
    pub weights: RangeInclusive<u64>,
    /// The rule of every vertex, in place of `r`.
    pub degrees: Option<DegreeRule>,
    /// Whether vertices and edges are numbered at random.
    pub shuffle: bool,
    /// Seeds every random choice.
    pub seed: u64,
    /// Whether each edge becomes two opposite arcs. With arcs, each order of two colours has its own cost.
    pub directed: bool,
    /// Each pair of edges that meet gets a cost from this range, in place of that of its colours.
    pub turns: Option<RangeInclusive<u64>>,
    /// The probability that a pair of edges that meet is forbidden. 0 by default.
    pub forbidden: f64,
    /// Whether the chosen edges must form one connected piece.
    pub connected: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            colours: 4,
            r: 2,
            costs: 1..=10,
            same_cost: 0,
            weights: 0..=0,
            degrees: None,
            shuffle: false,
            seed: 0,
            directed: false,
            turns: None,
            forbidden: 0.0,
            connected: false,
        }
    }
}

/// A member of a family. The same arguments give the same instance.
pub fn random(family: Family, style: &Style) -> Result<Instance, GenerateError> {
    require(style.colours > 0, "there must be at least one colour")?;
    require(!style.costs.is_empty(), "the range of costs is empty")?;
    require(!style.weights.is_empty(), "the range of weights is empty")?;
    require(
        style.turns.as_ref().is_none_or(|turns| !turns.is_empty()),
        "the range of turn costs is empty",
    )?;
    require((0.0..=1.0).contains(&style.forbidden), "the share of forbidden turns is from 0 to 1")?;
    let has_arcs = matches!(family, Family::Arcs { .. });
    let (is_directed, is_doubled) = (style.directed || has_arcs, style.directed && !has_arcs);
    let size = family.size();
    let vertices =
        Size { edges: size.edges << u8::from(is_doubled), ..size }.checked()?.vertices as u32;
    let mut rng = Rng::with_seed(style.seed);
    let (mut cost_rng, mut order_rng) = (rng.fork(), rng.fork());
    let new = if is_directed { InstanceBuilder::new_directed } else { InstanceBuilder::new };
    let mut builder = new(vertices.into(), style.colours.into(), style.r.into())?;
    builder.set_connected(style.connected);
    set_costs(&mut builder, style, is_directed, &mut cost_rng)?;
    if let Some(rule) = &style.degrees {
        builder.set_default_rule(rule.clone());
    }
    let places =
        points::scatter(if let Family::Points { .. } = family { vertices } else { 0 }, &mut rng);
    let mut ends = family.ends(style.r, &places, &mut rng)?;
    if is_doubled {
        ends = ends.into_iter().flat_map(|(u, v)| [(u, v), (v, u)]).collect();
    }
    let paint = |&(u, v): &(u32, u32)| {
        let between = places.get(u as usize).zip(places.get(v as usize));
        let length = between.map_or(0, |(&from, &to)| points::rounded_distance(from, to));
        (rng.u32(..style.colours), cost_rng.u64(style.weights.clone()).saturating_add(length))
    };
    let painted = ends.iter().map(paint).collect_vec();
    let turns =
        turns::draw(&ends, is_directed, style.turns.as_ref(), style.forbidden, &mut cost_rng)?;
    let (mut numbers, mut order) = ((0..vertices).collect_vec(), (0..ends.len()).collect_vec());
    if style.shuffle {
        order_rng.shuffle(&mut numbers);
        order_rng.shuffle(&mut order);
    }
    let mut edge_numbers = vec![0; ends.len()];
    for edge in order {
        let ((u, v), (colour, weight)) = (ends[edge], painted[edge]);
        edge_numbers[edge] =
            builder.add_edge(numbers[u as usize], numbers[v as usize], colour, weight)?;
    }
    for (vertex, [e, f], cost) in turns {
        builder.set_turn(numbers[vertex as usize], edge_numbers[e], edge_numbers[f], cost)?;
    }
    for (&number, &(x, y)) in numbers.iter().zip(&places) {
        builder.set_position(number, x as f64, y as f64)?;
    }
    Ok(builder.build()?)
}

fn set_costs(
    builder: &mut InstanceBuilder,
    style: &Style,
    is_ordered: bool,
    rng: &mut Rng,
) -> Result<(), GenerateError> {
    builder.set_default_costs(style.same_cost, *style.costs.start())?;
    if style.costs.start() < style.costs.end() {
        at_most(
            "pairs of colours with a random cost",
            pairs(style.colours.into()) << u8::from(is_ordered),
            MOST_RANDOM_COSTS,
        )?;
        for (a, b) in band(style.colours, style.colours) {
            builder.set_cost(a, b, rng.u64(style.costs.clone()))?;
            if is_ordered {
                builder.set_cost(b, a, rng.u64(style.costs.clone()))?;
            }
        }
    }
    Ok(())
}

impl Family {
    /// Exact, except that a family which picks among edges is counted with all of them.
    fn size(self) -> Size {
        let band = |n: u32, width: u32| {
            (n.into(), pairs(n.into()) - pairs(n.saturating_sub(width).into()))
        };
        let grid = |rows: u32, columns: u32, diagonals: u128| {
            let [r, c, down, across] =
                [rows, columns, rows.saturating_sub(1), columns.saturating_sub(1)].map(u128::from);
            (r * c, r * across + c * down + diagonals * down * across)
        };
        let (vertices, edges) = match self {
            Self::Grid { rows, columns } => grid(rows, columns, 0),
            Self::King { rows, columns } => grid(rows, columns, 2),
            Self::Band { vertices, width } | Self::KTree { vertices, k: width, .. } => {
                band(vertices, width)
            }
            Self::Complete { vertices } | Self::Points { vertices, .. } => band(vertices, vertices),
            Self::Arcs { vertices, .. } => (vertices.into(), 2 * pairs(vertices.into())),
            Self::Regular { vertices, degree } => {
                (vertices.into(), u128::from(vertices) * u128::from(degree) / 2)
            }
            Self::Wheel { spokes } => (u128::from(spokes) + 1, 2 * u128::from(spokes)),
        };
        Size { vertices, edges }
    }

    fn ends(
        self,
        r: u32,
        places: &[points::Point],
        rng: &mut Rng,
    ) -> Result<Vec<(u32, u32)>, GenerateError> {
        Ok(match self {
            Self::Grid { rows, columns } => board(rows, columns, &[(1, 0), (0, 1)]),
            Self::King { rows, columns } => {
                board(rows, columns, &[(1, 0), (-1, 1), (0, 1), (1, 1)])
            }
            Self::Band { vertices, width } => band(vertices, width).collect(),
            Self::Complete { vertices } => band(vertices, vertices).collect(),
            Self::Regular { vertices, degree } => regular::ends(vertices, degree, rng)?,
            Self::KTree { vertices, k, keep } => ktree::ends(vertices, k, keep, r, rng)?,
            Self::Arcs { vertices, density } => digraph::ends(vertices, density, rng)?,
            Self::Points { neighbours, .. } => points::ends(places, neighbours),
            Self::Wheel { spokes } => {
                require(spokes >= 3, "a wheel has at least 3 spokes")?;
                (1..=spokes).flat_map(|rim| [(0, rim), (rim, rim % spokes + 1)]).collect()
            }
        })
    }
}

/// Joins cells that are one of the `(down, right)` moves apart. Cells are numbered column by column.
fn board(rows: u32, columns: u32, moves: &[(i32, u32)]) -> Vec<(u32, u32)> {
    let mut ends = Vec::new();
    for cell in 0..rows * columns {
        for &(down, right) in moves {
            let row = (cell % rows).checked_add_signed(down).filter(|&row| row < rows);
            let column = Some(cell / rows + right).filter(|&column| column < columns);
            ends.extend(row.zip(column).map(|(row, column)| (cell, column * rows + row)));
        }
    }
    ends
}
