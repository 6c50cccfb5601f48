//! An instance: a coloured multigraph, reload costs, degree rules and an optional budget.
//!
//! Every instance has passed the builder's checks, so no cost of an edge set with allowed degrees
//! can pass [`limits::COST`](super::limits::COST).

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::{Costs, DegreeRule, Incidence};

/// An undirected edge between two different vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// The colour.
    pub colour: u32,
    /// Paid once if the edge is chosen.
    pub weight: u64,
}

impl Edge {
    /// Both ends, `u` first.
    pub fn ends(&self) -> [u32; 2] {
        [self.u, self.v]
    }

    /// The end that is not `end`.
    pub(crate) fn other(&self, end: u32) -> u32 {
        self.u ^ self.v ^ end
    }
}

/// A minimum reload cost problem. Make one with [`InstanceBuilder`](super::InstanceBuilder) or read one from a file.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) vertex_count: u32,
    pub(super) colour_count: u32,
    pub(super) r: u32,
    pub(super) edges: Vec<Edge>,
    pub(super) costs: Arc<Costs>,
    /// The default rule, then the vertices' own.
    pub(super) rules: Vec<DegreeRule>,
    /// Indexes `rules`. Vertices past its end follow the default.
    pub(super) rule_of: Vec<u32>,
    pub(super) budget: Option<u64>,
    pub(super) vertex_names: BTreeMap<u32, String>,
    pub(super) colour_names: BTreeMap<u32, String>,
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
    /// its reach can cost, which is its price plus the table's greatest cost for every pair.
    pub fn cost_ceiling(&self) -> u64 {
        let mut degrees = vec![0u32; self.vertex_count as usize];
        for end in self.edges.iter().flat_map(Edge::ends) {
            degrees[end as usize] += 1;
        }
        let at_vertices = (0..).zip(degrees).filter_map(|(vertex, degree)| {
            let reachable = self.rule(vertex).between(0, degree).iter();
            reachable.map(|&choice| self.most_at_vertex(choice)).max()
        });
        self.edges.iter().map(|edge| edge.weight).chain(at_vertices).fold(0, u64::saturating_add)
    }

    /// At least [`cost_ceiling`](Self::cost_ceiling), and quicker, as it counts no degrees.
    pub(super) fn rough_cost_ceiling(&self) -> u64 {
        let choices = self.rules.iter().flat_map(DegreeRule::choices);
        let dearest = choices.map(|&choice| self.most_at_vertex(choice)).max().unwrap_or(0);
        let at_vertices = dearest.saturating_mul(self.vertex_count.into());
        self.edges.iter().map(|edge| edge.weight).fold(at_vertices, u64::saturating_add)
    }

    fn most_at_vertex(&self, (degree, price): (u32, u64)) -> u64 {
        pairs(degree).saturating_mul(self.costs.greatest()).saturating_add(price)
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

    /// A nameless instance with these costs on another graph, whose vertex `v` follows
    /// `rules[rule_of[v]]`. The caller sees to it that no solution costs more than 2^62.
    pub(crate) fn derive(
        &self,
        edges: Vec<Edge>,
        rules: Vec<DegreeRule>,
        rule_of: Vec<u32>,
    ) -> Self {
        Self {
            vertex_count: rule_of.len() as u32,
            colour_count: self.colour_count,
            r: self.r,
            edges,
            costs: Arc::clone(&self.costs),
            rules,
            rule_of,
            budget: None,
            vertex_names: BTreeMap::new(),
            colour_names: BTreeMap::new(),
            incidence: OnceLock::new(),
        }
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        (self.vertex_count, self.colour_count, self.r, self.budget)
            == (other.vertex_count, other.colour_count, other.r, other.budget)
            && self.edges == other.edges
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
