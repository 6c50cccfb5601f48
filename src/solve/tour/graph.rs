//! An instance whose solutions are one cycle or one path, seen as a search for a *ring* of vertices.
//!
//! A path is a ring through the *depot*, one more vertex, which is linked to all that may have degree 1. Any two
//! vertices have a link, which is a dear stand-in where there is no edge, and a forbidden pair is as dear. So every ring
//! has a cost, and one without such *faults* costs what its edges do, less a constant. Costs are floating point: they
//! only guide, and the blackboard checks what is offered.

use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::tour::{FAULT, STEP};

/// What it takes to set up a member on a graph, for each edge.
pub(super) const EDGE_NANOSECONDS: f64 = 80.0;

/// What stands for the edge of a link with the depot, and of a stand-in.
pub(super) const OPEN: u32 = u32::MAX - 1;
pub(super) const MISSING: u32 = u32::MAX;

/// A link, and the vertex that it leads to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub(super) to: u32,
    pub(super) edge: u32,
    pub(super) weight: f64,
}

/// The lightest edge of each ordered pair, with its weight if that fits.
enum Lookup {
    Dense(Vec<[u32; 2]>),
    Sparse(FxHashMap<[u32; 2], [u32; 2]>),
}

pub(super) struct Graph<'a> {
    pub(super) part: &'a Instance,
    /// The last vertex.
    pub(super) depot: u32,
    /// What leaving each vertex out costs more than passing it; infinite if it is required.
    pub(super) prizes: Vec<f64>,
    can_pass: Vec<bool>,
    /// What every pair of edges costs at least, and how much more it may if it is allowed.
    least_pair: u64,
    pub(super) pair_spread: f64,
    has_pair_costs: bool,
    pub(super) fault: f64,
    lookup: Lookup,
}

impl<'a> Graph<'a> {
    pub(super) fn suits(part: &Instance) -> bool {
        let is_route = |vertex| part.rule(vertex).most() <= 2;
        part.is_connected() && part.vertex_count() >= 4 && (0..part.vertex_count()).all(is_route)
    }

    pub(super) fn new(part: &'a Instance, control: &Control) -> Result<Self, Stop> {
        let (count, (least_pair, most_pair)) = (part.vertex_count(), part.pair_range());
        let rules = || (0..count).map(|vertex| part.rule(vertex));
        let dearest = rules().flat_map(|rule| {
            rule.choices().iter().map(|choice| choice.1).chain(rule.one_way().into_iter().flatten())
        });
        let heaviest = part.edges().iter().map(|edge| edge.weight).max().unwrap_or(0);
        let dearest_hop = (dearest.max().unwrap_or(0) + most_pair + 1) as f64 + heaviest as f64;
        let mut graph = Self {
            part,
            depot: count,
            prizes: Vec::new(),
            can_pass: rules().map(|rule| rule.price(2).is_some()).collect(),
            least_pair,
            pair_spread: (most_pair - least_pair) as f64,
            has_pair_costs: least_pair < most_pair || part.forbids_pairs(),
            fault: FAULT * dearest_hop,
            lookup: Lookup::new(part, control)?,
        };
        let prize = |vertex| {
            let skip = part.rule(vertex).price(0);
            skip.map_or(f64::INFINITY, |skip| skip as f64 - graph.price_of_passing(vertex))
        };
        graph.prizes = (0..count).map(prize).chain([0.0]).collect();
        Ok(graph)
    }

    fn price_of_passing(&self, vertex: u32) -> f64 {
        (self.part.rule(vertex).price(2).unwrap_or(0) + self.least_pair) as f64
    }

    /// The vertices with the depot.
    pub(super) fn count(&self) -> usize {
        self.prizes.len()
    }

    pub(super) fn is_required(&self, vertex: u32) -> bool {
        self.prizes[vertex as usize].is_infinite()
    }

    /// Whether every solution is a path that ends here.
    pub(super) fn is_end(&self, vertex: u32) -> bool {
        self.is_required(vertex) && !self.can_pass[vertex as usize]
    }

    /// What passing a vertex saves. A required one saves nothing, as all rings have it.
    #[inline]
    pub(super) fn prize(&self, vertex: u32) -> f64 {
        if self.is_required(vertex) { 0.0 } else { self.prizes[vertex as usize] }
    }

    /// What two links cost where they meet, beyond the least.
    #[inline]
    pub(super) fn turn(&self, vertex: u32, e: u32, f: u32) -> f64 {
        if e.max(f) >= OPEN {
            0.0
        } else if !self.can_pass[vertex as usize] {
            self.fault
        } else if self.has_pair_costs {
            let cost = self.part.pair_cost(vertex, e, f);
            cost.map_or(self.fault, |cost| (cost - self.least_pair) as i64 as f64)
        } else {
            0.0
        }
    }

    #[inline]
    pub(super) fn stand_in(&self, to: u32) -> Hop {
        Hop { to, edge: MISSING, weight: self.fault }
    }

    /// The lightest link from one vertex to another. Going `backward`, it is an arc that comes from there.
    #[inline]
    pub(super) fn link(&self, from: u32, to: u32, backward: bool) -> Hop {
        let missing = self.stand_in(to);
        let [tail, head] = if backward { [to, from] } else { [from, to] };
        if from.max(to) == self.depot {
            let end = from.min(to);
            let Some(price) = self.part.rule(end).price_of_one(end == tail) else { return missing };
            return Hop { to, edge: OPEN, weight: price as f64 - self.price_of_passing(end) };
        }
        match self.lookup.get(self.depot, [tail, head]) {
            [MISSING, _] => missing,
            [edge, u32::MAX] => self.along(from, edge),
            [edge, weight] => Hop { to, edge, weight: weight.into() },
        }
    }

    #[inline]
    pub(super) fn along(&self, from: u32, number: u32) -> Hop {
        let edge = self.part.edge(number);
        Hop { to: edge.other(from), edge: number, weight: edge.weight as i64 as f64 }
    }

    /// The edges that leave a vertex, or going `backward` enter it.
    pub(super) fn hops(&self, from: u32, backward: bool) -> impl Iterator<Item = Hop> {
        let edges = self.part.edges_at(from).iter();
        edges
            .filter(move |&&edge| {
                !self.part.is_directed() || self.part.enters(edge, from) == backward
            })
            .map(move |&edge| self.along(from, edge))
    }

    /// The ring of a solution, unless it has fewer than three vertices.
    pub(super) fn ring_of(&self, edges: &[u32]) -> Option<Vec<Hop>> {
        let mut chosen = vec![[MISSING; 2]; self.count()];
        for (&edge, end) in edges.iter().flat_map(|e| self.part.edge(*e).ends().map(|v| (e, v))) {
            chosen[end as usize] = [edge, chosen[end as usize][0]];
        }
        let onward = |vertex: u32, last: u32| {
            let leaves = |&edge: &u32| ![MISSING, last].contains(&edge);
            chosen[vertex as usize]
                .into_iter()
                .filter(leaves)
                .find(|&edge| !self.part.enters(edge, vertex))
        };
        let starts = || (0..self.depot).filter(|&vertex| onward(vertex, MISSING).is_some());
        let end = starts().find(|&vertex| chosen[vertex as usize][1] == MISSING);
        let (mut at, mut last) = (end.or(starts().next())?, MISSING);
        let mut ring = Vec::from_iter(end.map(|end| self.link(self.depot, end, false)));
        for _ in edges {
            ring.push(self.along(at, onward(at, last)?));
            (at, last) = ring.last().map(|hop| (hop.to, hop.edge))?;
        }
        ring.extend(end.map(|_| self.link(at, self.depot, false)));
        (ring.len() >= 3).then_some(ring)
    }

    /// What a ring costs, and its faults.
    pub(super) fn price(&self, ring: &[Hop]) -> (f64, usize) {
        let (mut total, mut faults) = (0.0, 0);
        for (hop, next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let turn = self.turn(hop.to, hop.edge, next.edge);
            total += hop.weight + turn - self.prize(hop.to);
            faults += usize::from(hop.edge == MISSING) + usize::from(turn == self.fault);
        }
        (total, faults)
    }

    pub(super) fn setup_nanoseconds(&self) -> f64 {
        EDGE_NANOSECONDS * f64::from(self.part.edge_count())
    }

    pub(super) fn step_nanoseconds(&self) -> f64 {
        (STEP.0 * self.count() as f64).min(STEP.1)
    }

    /// What the blackboard takes to check a ring, and to cross it with the incumbent.
    pub(super) fn offer_nanoseconds(&self) -> f64 {
        10.0 * f64::from(self.part.edge_count()) + 100.0 * self.count() as f64
    }

    pub(super) fn bytes(&self) -> f64 {
        Lookup::bytes(self.part) + 9.0 * self.count() as f64
    }
}

/// The edges of a ring without faults.
pub(super) fn edges_of(ring: &[Hop]) -> Vec<u32> {
    ring.iter().map(|hop| hop.edge).filter(|&edge| edge < OPEN).collect()
}

impl Lookup {
    /// What a hash table takes for each edge.
    const ENTRY_BYTES: f64 = 64.0;

    fn bytes(part: &Instance) -> f64 {
        let matrix = 8.0 * f64::from(part.vertex_count()).powi(2);
        matrix.min(Self::ENTRY_BYTES * f64::from(part.edge_count()))
    }

    fn new(part: &Instance, control: &Control) -> Result<Self, Stop> {
        const NONE: [u32; 2] = [MISSING, u32::MAX];
        control.fits(Self::bytes(part))?;
        let count = part.vertex_count() as usize;
        let mut lookup = if Self::bytes(part) < Self::ENTRY_BYTES * f64::from(part.edge_count()) {
            Self::Dense(vec![NONE; count * count])
        } else {
            Self::Sparse(FxHashMap::default())
        };
        for (number, edge) in (0..).zip(part.edges()) {
            control.check_step(number as usize)?;
            let ways = [[edge.u, edge.v], [edge.v, edge.u]];
            for pair in ways.into_iter().take(if part.is_directed() { 1 } else { 2 }) {
                let cell = match &mut lookup {
                    Self::Dense(cells) => &mut cells[pair[0] as usize * count + pair[1] as usize],
                    Self::Sparse(cells) => cells.entry(pair).or_insert(NONE),
                };
                if *cell == NONE || edge.weight < part.edge(cell[0]).weight {
                    *cell = [number, edge.weight.try_into().unwrap_or(u32::MAX)];
                }
            }
        }
        Ok(lookup)
    }

    #[inline]
    fn get(&self, count: u32, pair: [u32; 2]) -> [u32; 2] {
        match self {
            Self::Dense(cells) => cells[pair[0] as usize * count as usize + pair[1] as usize],
            Self::Sparse(cells) => cells.get(&pair).copied().unwrap_or([MISSING; 2]),
        }
    }
}
