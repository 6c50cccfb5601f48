//! An instance: a coloured multigraph, reload costs, turns, degree rules and an optional budget.
//!
//! Every instance has passed the builder's checks, so no cost of an edge set with allowed degrees
//! can pass [`limits::COST`](super::limits::COST).

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::costs::Costs;
use super::edge::Edge;
use super::headings::TurnRate;
use super::incidence::Incidence;
use super::rule::DegreeRule;
use super::turns::{Turn, Turns};
use super::walk::Walk;

/// A minimum reload cost problem. Make one with [`InstanceBuilder`](super::InstanceBuilder) or read one from a file.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) vertex_count: u32,
    pub(super) colour_count: u32,
    pub(super) r: u32,
    pub(super) is_directed: bool,
    pub(super) is_connected: bool,
    pub(super) edges: Vec<Edge>,
    pub(super) costs: Arc<Costs>,
    pub(super) turns: Turns,
    /// Set only if some angle costs something. Derived instances inherit it.
    pub(super) turn_rate: Option<TurnRate>,
    /// Each edge's at its ends `u` and `v`. Empty without a rate.
    pub(super) headings: Vec<[u64; 2]>,
    pub(super) all_turns: OnceLock<Vec<Turn>>,
    /// The least and the greatest cost of an allowed pair of colours or turn. Derived instances inherit it.
    pub(super) pair_range: (u64, u64),
    /// The default rule, then the vertices' own.
    pub(super) rules: Vec<DegreeRule>,
    /// Indexes `rules`. Vertices past its end follow the default.
    pub(super) rule_of: Vec<u32>,
    pub(super) budget: Option<u64>,
    pub(super) vertex_names: BTreeMap<u32, String>,
    pub(super) colour_names: BTreeMap<u32, String>,
    pub(super) positions: BTreeMap<u32, (f64, f64)>,
    pub(super) bends: BTreeMap<u32, Vec<(f64, f64)>>,
    pub(super) walk: Option<Walk>,
    pub(super) incidence: OnceLock<Incidence>,
}

impl Instance {
    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u32 {
        self.edges.len() as u32
    }

    /// The number of colours, used or not.
    pub fn colour_count(&self) -> u32 {
        self.colour_count
    }

    /// The degree of vertices that no rule covers.
    pub fn r(&self) -> u32 {
        self.r
    }

    /// The edges, in the order that numbers them.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The numbers of the edges at a vertex, ascending. Panics if there is no such vertex.
    #[inline]
    pub fn edges_at(&self, vertex: u32) -> &[u32] {
        self.incidence.get_or_init(|| Incidence::new(self.vertex_count, &self.edges)).at(vertex)
    }

    /// The reload costs.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// Whether the edges are arcs. Then a vertex has at most one chosen arc in, and one out.
    #[inline]
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// Whether the chosen edges must form one connected piece, whatever their directions. Those of a walk do.
    pub fn is_connected(&self) -> bool {
        self.is_connected
    }

    /// The costs that were set for single pairs of edges, by ascending vertex and then edges.
    pub fn listed_turns(&self) -> &[Turn] {
        self.turns.all()
    }

    /// Whether single pairs of edges have costs, listed or from headings.
    pub fn has_turns(&self) -> bool {
        self.turn_rate.is_some() || !self.listed_turns().is_empty()
    }

    /// Where a vertex is drawn, if that is known.
    pub fn position(&self, vertex: u32) -> Option<(f64, f64)> {
        self.positions.get(&vertex).copied()
    }

    /// The vertices that have a position, ascending.
    pub fn positions(&self) -> impl Iterator<Item = (u32, (f64, f64))> {
        self.positions.iter().map(|(&vertex, &position)| (vertex, position))
    }

    /// The places that an edge passes between its ends `u` and `v`, if it is not straight.
    pub fn bends(&self, edge: u32) -> &[(f64, f64)] {
        self.bends.get(&edge).map_or(&[], Vec::as_slice)
    }

    /// The rule in force at a vertex.
    pub fn rule(&self, vertex: u32) -> &DegreeRule {
        &self.rules[self.rule_number(vertex) as usize]
    }

    /// The rule of vertices without their own: exactly [`r`](Self::r) unless another was set.
    pub fn default_rule(&self) -> &DegreeRule {
        &self.rules[0]
    }

    /// The vertices that have a rule of their own, ascending.
    pub fn own_rules(&self) -> impl Iterator<Item = (u32, &DegreeRule)> {
        let own = (0..).zip(&self.rule_of).filter(|&(_, &rule)| rule != 0);
        own.map(|(vertex, &rule)| (vertex, &self.rules[rule as usize]))
    }

    /// The cost to stay within, if the question is yes or no.
    pub fn budget(&self) -> Option<u64> {
        self.budget
    }

    /// The name of a vertex, if it has one.
    pub fn vertex_name(&self, vertex: u32) -> Option<&str> {
        self.vertex_names.get(&vertex).map(String::as_str)
    }

    /// The name of a colour, if it has one.
    pub fn colour_name(&self, colour: u32) -> Option<&str> {
        self.colour_names.get(&colour).map(String::as_str)
    }

    /// The named vertices, ascending.
    pub fn vertex_names(&self) -> impl Iterator<Item = (u32, &str)> {
        self.vertex_names.iter().map(|(&vertex, name)| (vertex, name.as_str()))
    }

    /// The named colours, ascending.
    pub fn colour_names(&self) -> impl Iterator<Item = (u32, &str)> {
        self.colour_names.iter().map(|(&colour, name)| (colour, name.as_str()))
    }

    /// A cost that no solution passes: all weights, and at each vertex the most that a degree within
    /// its reach can cost, which is its price plus the greatest cost of a pair of colours or a turn for every pair.
    /// Walks can be of any length, but some cheapest one does not pass it.
    pub fn cost_ceiling(&self) -> u64 {
        if let Some(walk) = &self.walk {
            return self.walk_ceiling(walk);
        }
        let mut degrees = vec![0u32; self.vertex_count as usize];
        for end in self.edges.iter().flat_map(Edge::ends) {
            degrees[end as usize] += 1;
        }
        let at_vertices = (0..)
            .zip(degrees)
            .filter_map(|(vertex, degree)| self.most_at_vertex(self.rule(vertex), degree));
        self.edges.iter().map(|edge| edge.weight).chain(at_vertices).fold(0, u64::saturating_add)
    }

    /// At least [`cost_ceiling`](Self::cost_ceiling), and quicker, as it counts no degrees.
    pub(super) fn rough_cost_ceiling(&self) -> u64 {
        let dearest = self.rules.iter().filter_map(|rule| self.most_at_vertex(rule, rule.most()));
        let dearest = dearest.max().unwrap_or(0);
        let at_vertices = dearest.saturating_mul(self.vertex_count.into());
        self.edges.iter().map(|edge| edge.weight).fold(at_vertices, u64::saturating_add)
    }

    fn most_at_vertex(&self, rule: &DegreeRule, edges: u32) -> Option<u64> {
        let most = |&(degree, price): &(u32, u64)| {
            let one_way = rule.one_way().into_iter().flatten().filter(|_| degree == 1);
            let price = one_way.fold(price, u64::max);
            pairs(degree).saturating_mul(self.pair_range.1).saturating_add(price)
        };
        rule.between(0, edges).iter().map(most).max()
    }

    /// No allowed pair of edges costs less than the first number, or more than the second.
    pub(crate) fn pair_range(&self) -> (u64, u64) {
        self.pair_range
    }

    /// The listed turns at a vertex.
    #[inline]
    pub(crate) fn turns_at(&self, vertex: u32) -> &[Turn] {
        self.turns.at(vertex)
    }

    /// Whether some pair of edges may be forbidden.
    pub(crate) fn forbids_pairs(&self) -> bool {
        self.is_directed
            || self.costs.has_forbidden()
            || self.listed_turns().iter().any(|turn| turn.cost.is_none())
    }

    #[inline]
    pub(crate) fn edge(&self, number: u32) -> &Edge {
        &self.edges[number as usize]
    }

    #[inline]
    pub(crate) fn degree(&self, vertex: u32) -> u32 {
        self.edges_at(vertex).len() as u32
    }

    /// The rules by their numbers.
    pub(crate) fn rules(&self) -> &[DegreeRule] {
        &self.rules
    }

    /// Vertices with the same number have the same rule.
    pub(crate) fn rule_number(&self, vertex: u32) -> u32 {
        self.rule_of.get(vertex as usize).copied().unwrap_or(0)
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        (self.vertex_count, self.colour_count, self.r, self.budget)
            == (other.vertex_count, other.colour_count, other.r, other.budget)
            && (self.is_directed, self.is_connected) == (other.is_directed, other.is_connected)
            && self.edges == other.edges
            && self.turns == other.turns
            && (self.turn_rate, &self.headings) == (other.turn_rate, &other.headings)
            && (&self.walk, &self.bends) == (&other.walk, &other.bends)
            && self.positions == other.positions
            && self.costs == other.costs
            && self.default_rule() == other.default_rule()
            && self.own_rules().eq(other.own_rules())
            && self.vertex_names == other.vertex_names
            && self.colour_names == other.colour_names
    }
}

impl Eq for Instance {}

/// The unordered pairs among `count` things.
pub(crate) fn pairs(count: u32) -> u64 {
    u64::from(count) * u64::from(count.saturating_sub(1)) / 2
}
