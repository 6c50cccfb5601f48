//! What it costs to pass through a vertex between any two others, in flat arrays.
//!
//! A route is a ring of vertices here. Every ordered pair has one *link*: an edge, or a dear stand-in where there is
//! none. A free stand-in closes a path into a ring. Values are floating point and only fractional.

use crate::model::{Classes, Instance};

/// The table is made for at most so many vertices and cells, and if this share of the pairs may have an edge.
const MOST_VERTICES: usize = 1500;
const MOST_CELLS: usize = 1 << 24;
const LEAST_DENSITY: f64 = 0.2;

/// A missing edge and a forbidden pair cost this many times the dearest passage.
const FAULT: f32 = 2.0;

/// The edge of a stand-in, and of the one that closes a path.
const MISSING: u32 = u32::MAX;
const CLOSING: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct Link {
    edge: u32,
    /// Its row of cells at its head, and its column at its tail.
    row: u32,
    column: u32,
    weight: f32,
}

pub(super) struct Table {
    pub(super) count: usize,
    links: Vec<Link>,
    /// For each vertex a square, by the classes of the two edges. The last row and column are the stand-ins'.
    cells: Vec<f32>,
    starts: Vec<u32>,
    /// What it costs to leave a vertex out; infinite if it must be visited.
    pub(super) skips: Vec<f32>,
    /// The last and the first vertex of a path.
    ends: Option<[usize; 2]>,
    fault: f32,
}

fn path_ends(part: &Instance) -> Vec<u32> {
    (0..part.vertex_count()).filter(|&vertex| part.rule(vertex).price(2).is_none()).collect()
}

impl Table {
    /// Whether the solutions are rings or paths through a dense graph, and the table is small enough.
    pub(super) fn suits(part: &Instance, classes: &Classes) -> bool {
        let (count, vertices) = (part.vertex_count() as usize, 0..part.vertex_count());
        let pairs = (count * count) as f64 / if part.is_directed() { 1.0 } else { 2.0 };
        let cells = |vertex| (classes.at(vertex).len() + 1).pow(2);
        part.is_connected()
            && (8..=MOST_VERTICES).contains(&count)
            && f64::from(part.edge_count()) >= LEAST_DENSITY * pairs
            && vertices.map(cells).sum::<usize>() <= MOST_CELLS
            && part.rules().iter().all(|rule| rule.most() <= 2)
            && [0, 2].contains(&path_ends(part).len())
    }

    /// The table of a part that it suits, still without links.
    pub(super) fn new(part: &Instance, classes: &Classes) -> Self {
        let (count, vertices) = (part.vertex_count() as usize, 0..part.vertex_count());
        let mut ends = path_ends(part);
        if ends.first().is_some_and(|&end| part.rule(end).price_of_one(true).is_none()) {
            ends.reverse();
        }
        let (mut cells, mut starts) = (Vec::new(), Vec::new());
        for vertex in vertices.clone() {
            let (at, stand_in) = (classes.cost(part, vertex), classes.at(vertex).len() as u32);
            starts.push(cells.len() as u32);
            for (a, b) in (0..=stand_in).flat_map(|a| (0..=stand_in).map(move |b| (a, b))) {
                let cost = match (at.rule().price(2), a.max(b) == stand_in) {
                    (Some(price), false) => at.pair(a, b).map(|pair| pair + price),
                    (Some(price), true) => Some(price),
                    (None, true) if a != b => at.alone(a.min(b)),
                    (None, _) => None,
                };
                cells.push(cost.map_or(-1.0, |cost| cost as f32));
            }
        }
        let heaviest = part.edges().iter().map(|edge| edge.weight).max().unwrap_or(0) as f32;
        let fault = FAULT * (heaviest + cells.iter().copied().fold(1.0, f32::max));
        cells.iter_mut().filter(|cell| **cell < 0.0).for_each(|cell| *cell = fault);
        let skip = |vertex| part.rule(vertex).price(0).map_or(f32::INFINITY, |price| price as f32);
        let (skips, ends) = (vertices.map(skip).collect(), <[u32; 2]>::try_from(ends).ok());
        let ends = ends.map(|ends| ends.map(|end| end as usize));
        Self { count, links: Vec::new(), cells, starts, skips, ends, fault }
    }

    /// Links each pair by its edge of the greatest merit. An edge pays `toll` times what its merit lacks of 1.
    pub(super) fn link(&mut self, part: &Instance, classes: &Classes, merits: &[f32], toll: f32) {
        let (count, starts) = (self.count, &self.starts);
        let stand_in = |vertex: usize| classes.at(vertex as u32).len() as u32;
        let link = |edge, head: usize, [column, row]: [u32; 2], weight| Link {
            edge,
            row: starts[head] + row * (stand_in(head) + 1),
            column,
            weight,
        };
        let bare = |edge, [tail, head]: [usize; 2], weight| {
            link(edge, head, [stand_in(tail), stand_in(head)], weight)
        };
        let missing = |pair| bare(MISSING, [pair / count, pair % count], self.fault + toll);
        self.links = (0..count * count).map(missing).collect();
        for ((number, edge), &merit) in (0..).zip(part.edges()).zip(merits) {
            let ([u, v], [at_u, at_v]) =
                (edge.ends().map(|end| end as usize), classes.of_edge(number));
            let weight = edge.weight as f32 + toll * (1.0 - merit);
            if merits.get(self.links[u * count + v].edge as usize).is_none_or(|&old| merit > old) {
                self.links[u * count + v] = link(number, v, [at_u, at_v], weight);
                if !part.is_directed() {
                    self.links[v * count + u] = link(number, u, [at_v, at_u], weight);
                }
            }
        }
        if let Some([last, first]) = self.ends {
            self.links[last * count + first] = bare(CLOSING, [last, first], 0.0);
            if !part.is_directed() {
                self.links[first * count + last] = bare(CLOSING, [first, last], 0.0);
            }
        }
    }

    /// What it costs to come to a vertex and go on, with the second link's weight.
    #[inline(always)]
    pub(super) fn through(&self, from: usize, via: usize, to: usize) -> f32 {
        let out = &self.links[via * self.count + to];
        self.cells[(self.links[from * self.count + via].row + out.column) as usize] + out.weight
    }

    #[inline(always)]
    pub(super) fn weight(&self, [from, to]: [usize; 2]) -> f32 {
        self.links[from * self.count + to].weight
    }

    /// The edges of a ring, unless one is missing.
    pub(super) fn edges(&self, ring: &[usize]) -> Option<Vec<u32>> {
        let next = ring.iter().cycle().skip(1);
        let edges = ring.iter().zip(next).map(|(u, v)| self.links[u * self.count + v].edge);
        edges
            .filter(|&edge| edge != CLOSING)
            .map(|edge| (edge != MISSING).then_some(edge))
            .collect()
    }

    /// For each vertex, the `most` that cost most nearly the same in some random places: in the plane, those near it.
    pub(super) fn likenesses(&self, most: usize, random: &mut fastrand::Rng) -> Vec<Vec<usize>> {
        const PLACES: usize = 32;
        let vertices = 0..self.count;
        let places: [_; PLACES] =
            std::array::from_fn(|_| [(); 2].map(|()| random.usize(vertices.clone())));
        let profile = |vertex| {
            let is_apart = |[a, b]: [usize; 2]| a != b && a != vertex && b != vertex;
            places
                .map(|[a, b]| if is_apart([a, b]) { self.through(a, b, vertex) } else { f32::NAN })
        };
        let profiles: Vec<_> = vertices.map(profile).collect();
        let nearest = |own: &[f32; PLACES]| {
            let distance = |other: &[f32; PLACES]| {
                own.iter().zip(other).map(|(a, b)| (a - b).abs().max(0.0)).sum::<f32>().to_bits()
            };
            // Positive numbers are ordered as their bits are.
            let mut ranked: Vec<(u32, u32)> = profiles.iter().map(distance).zip(0..).collect();
            ranked.sort_unstable();
            ranked.iter().take(most).map(|&(_, vertex)| vertex as usize).collect()
        };
        profiles.iter().map(nearest).collect()
    }

    /// More than rounding can do to the cost of a move.
    pub(super) fn rounding(&self) -> f64 {
        1e-4 * f64::from(self.fault)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Link>() * self.count * self.count + size_of_val(&self.cells[..])
    }
}
