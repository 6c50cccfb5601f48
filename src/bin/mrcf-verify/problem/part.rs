//! A graph with its rules and costs: the whole instance, or one part of it.
//!
//! Colours, directions, headings and turns end here. A proof asks [`Part::pair`] what two edges cost where they
//! meet, and [`Part::cost_at`] what a set of them costs. Each weight and price, and the cost of each
//! solution, is at most 2^62. Other sums are 128 bits wide: there are fewer than 2^29 ends.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::angles::NO_HEADING;
use super::costs::{Cost, Costs};
use super::lists::Lists;

/// Against up to this many edges, costs are added one by one.
const FEW: usize = 16;

/// An edge, or an arc from the first vertex to the second. Only the instance of a walk has loops.
#[derive(Clone, Copy)]
pub struct Edge {
    pub vertices: [u32; 2],
    pub colour: u32,
    pub weight: u64,
}

/// An edge as seen from one of its vertices. Ends ascend with their edges.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End(u32);

/// A few ends, as most vertices have.
pub type Ends = SmallVec<[End; 8]>;

impl End {
    pub fn new(edge: usize, side: usize) -> Self {
        Self((2 * edge + side) as u32)
    }

    /// A number below twice that of the edges.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn edge(self) -> usize {
        self.index() / 2
    }

    /// 0 for the first end, where an arc goes out, and 1 for the second, where it comes in.
    pub fn side(self) -> usize {
        self.index() % 2
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An allowed degree and its price. A *rule* is an ascending slice of these.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Degree {
    pub count: u32,
    /// For the degrees `out` and `in`, the side of their one end.
    pub side: Option<u8>,
    pub price: u64,
}

impl Degree {
    /// Whether this end can be among those that make up the degree.
    pub fn admits(&self, end: End) -> bool {
        self.side.is_none_or(|side| usize::from(side) == end.side())
    }

    /// The number of pairs among that many edges.
    pub fn pairs(&self) -> u128 {
        u128::from(self.count) * u128::from(self.count.saturating_sub(1)) / 2
    }
}

/// The degrees of a rule in `least..=most`.
pub fn between(rule: &[Degree], least: u32, most: u32) -> &[Degree] {
    let end = rule.partition_point(|degree| degree.count <= most);
    &rule[rule.partition_point(|degree| degree.count < least).min(end)..end]
}

/// Vertices, edges and colours count from 0.
#[derive(Default)]
pub struct Part {
    pub edges: Vec<Edge>,
    pub is_directed: bool,
    /// Whether a solution must be one piece. Only the whole instance can ask for that.
    pub is_connected: bool,
    pub costs: Arc<Costs>,
    pub(super) ends: Lists<End>,
    /// A vertex without a rule here has the default.
    pub(super) rules: Lists<Degree>,
    pub(super) default_rule: Vec<Degree>,
    pub(super) turns: Lists<(End, Cost)>,
    /// Each edge's, by side. Empty without a rate.
    pub(super) headings: Vec<[u64; 2]>,
}

impl Part {
    /// A graph without rules or costs.
    pub fn new(vertex_count: usize, edges: Vec<Edge>) -> Self {
        let ends = (0..2 * edges.len() as u32).map(End);
        let ends = ends.map(|end| (edges[end.edge()].vertices[end.side()] as usize, end));
        Self { ends: Lists::new(vertex_count, ends), edges, ..Self::default() }
    }

    pub fn vertex_count(&self) -> usize {
        self.ends.count()
    }

    /// The ends at a vertex, ascending.
    pub fn ends_at(&self, vertex: usize) -> &[End] {
        &self.ends[vertex]
    }

    /// The vertex at an end.
    #[inline]
    pub fn vertex(&self, end: End) -> usize {
        self.edges[end.edge()].vertices[end.side()] as usize
    }

    /// The vertex at the other end.
    #[inline]
    pub fn neighbour(&self, end: End) -> usize {
        self.vertex(end.opposite())
    }

    pub fn weight(&self, end: End) -> u64 {
        self.edges[end.edge()].weight
    }

    pub fn colour(&self, end: End) -> u32 {
        self.edges[end.edge()].colour
    }

    /// The allowed degrees: at least one. In the whole instance, the vertex may lack the edges.
    pub fn rule(&self, vertex: usize) -> &[Degree] {
        Some(self.rules.or_empty(vertex))
            .filter(|own| !own.is_empty())
            .unwrap_or(&self.default_rule)
    }

    /// The allowed degrees that the vertex has enough edges for.
    pub fn possible_degrees(&self, vertex: usize) -> &[Degree] {
        between(self.rule(vertex), 0, self.ends_at(vertex).len() as u32)
    }

    /// The ends with which this one has a cost of its own, ascending.
    pub fn turns(&self, end: End) -> &[(End, Cost)] {
        self.turns.or_empty(end.index())
    }

    /// The direction in which an end leaves its vertex.
    #[inline]
    pub fn heading(&self, end: End) -> Option<u64> {
        Some(self.headings.get(end.edge())?[end.side()]).filter(|&heading| heading != NO_HEADING)
    }

    /// Whether an end has a heading or a turn, and so may cost what no other of its colour does.
    pub fn is_single(&self, end: End) -> bool {
        self.heading(end).is_some() || !self.turns(end).is_empty()
    }

    /// Gives a part the headings that its edges had in `self`.
    pub(super) fn pass_headings(&self, originals: &[usize], part: &mut Part) {
        part.headings = originals.iter().map_while(|&e| self.headings.get(e).copied()).collect();
    }

    /// What two ends at one vertex cost together. Only a walk that turns back has one end twice.
    pub fn pair(&self, a: End, b: End) -> Cost {
        let turns = self.turns(a);
        match turns.binary_search_by_key(&b, |&(other, _)| other) {
            Ok(found) => turns[found].1,
            Err(_) if self.is_directed && a.side() == b.side() => None,
            Err(_) if a.side() == 1 => self.unlisted_pair(a, b),
            Err(_) => self.unlisted_pair(b, a),
        }
    }

    /// What the colours and the angle cost, coming in at `a` and going out at `b`.
    #[inline]
    pub fn unlisted_pair(&self, a: End, b: End) -> Cost {
        let angle =
            self.costs.rate.map_or(0, |rate| rate.between(self.heading(a), self.heading(b)));
        Some(self.costs.get(self.colour(a), self.colour(b))? + angle)
    }

    /// For each of `ends`, the sum of `of` its cost with each of the ascending `others` but itself.
    pub fn against(
        &self,
        ends: &[End],
        others: &[End],
        of: &dyn Fn(Cost) -> u64,
    ) -> SmallVec<[u128; 8]> {
        let wide = |cost| u128::from(of(cost));
        if others.len() <= FEW || self.is_directed || self.costs.rate.is_some() {
            let others = |end| others.iter().filter(move |&&other| other != end);
            return ends.iter().map(|&a| others(a).map(|&b| wide(self.pair(a, b))).sum()).collect();
        }
        let mut colours: Vec<u32> = others.iter().map(|&other| self.colour(other)).collect();
        colours.sort_unstable();
        let mut by_colour = FxHashMap::default();
        let sum = |&end: &End| {
            let colour = self.colour(end);
            let mut sum = *by_colour
                .entry(colour)
                .or_insert_with(|| self.costs.against(colour, &colours, of));
            // An end costs nothing with itself, and a turn replaces what the colours cost.
            let exceptions = self.turns(end).iter().map(|&(other, cost)| (other, wide(cost)));
            for (other, cost) in exceptions.chain([(end, 0)]) {
                if others.binary_search(&other).is_ok() {
                    sum = sum + cost - wide(self.costs.get(colour, self.colour(other)));
                }
            }
            sum
        };
        ends.iter().map(sum).collect()
    }

    /// What all pairs among ascending ends at one vertex cost, unless one of them is forbidden.
    pub fn pairs(&self, ends: &[End]) -> Option<u128> {
        if ends.len() <= FEW || self.is_directed {
            let mut sum = 0;
            for (index, &a) in ends.iter().enumerate() {
                for &b in &ends[..index] {
                    sum += u128::from(self.pair(a, b)?);
                }
            }
            return Some(sum);
        }
        let twice = |of: &dyn Fn(Cost) -> u64| self.against(ends, ends, of).iter().sum::<u128>();
        (twice(&|cost| cost.is_none().into()) == 0).then(|| twice(&|cost| cost.unwrap_or(0)) / 2)
    }

    /// The price of the degree that these ends give their vertex, if it is allowed.
    pub fn price(&self, vertex: usize, ends: &[End]) -> Option<u64> {
        let degrees = between(self.rule(vertex), ends.len() as u32, ends.len() as u32);
        degrees.iter().find(|d| ends.iter().all(|&end| d.admits(end))).map(|degree| degree.price)
    }

    /// What a vertex pays for exactly these ascending ends, weights apart, if it may have them.
    pub fn cost_at(&self, vertex: usize, ends: &[End]) -> Option<u128> {
        Some(u128::from(self.price(vertex, ends)?) + self.pairs(ends)?)
    }

    /// No solution costs more: all weights, and at each vertex the most that a degree can cost.
    pub fn cost_ceiling(&self) -> u128 {
        let most = |d: &Degree| u128::from(d.price) + d.pairs() * u128::from(self.costs.greatest);
        let at = |vertex| self.possible_degrees(vertex).iter().map(most).max().unwrap_or(0);
        let weights: u128 = self.edges.iter().map(|edge| u128::from(edge.weight)).sum();
        weights + (0..self.vertex_count()).map(at).sum::<u128>()
    }

    /// The vertices that can be reached from `start` along edges that are `open`, and were not `seen`
    /// before. They are seen from then on.
    pub fn explore(
        &self,
        start: usize,
        seen: &mut [bool],
        open: &dyn Fn(End) -> bool,
    ) -> Vec<usize> {
        let mut is_new = |vertex: &usize| !std::mem::replace(&mut seen[*vertex], true);
        let (mut found, mut done) = (Vec::from_iter(Some(start).filter(&mut is_new)), 0);
        while let Some(&vertex) = found.get(done) {
            for &end in self.ends_at(vertex).iter().filter(|&&end| open(end)) {
                found.extend(Some(self.neighbour(end)).filter(&mut is_new));
            }
            done += 1;
        }
        found
    }
}
