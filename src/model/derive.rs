//! Instances made from another one, for the solver's own use: parts, copies and regions.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::edge::Edge;
use super::headings::NO_HEADING;
use super::instance::Instance;
use super::rule::DegreeRule;
use super::turns::{Turn, Turns};

/// Another graph, whose vertex `v` follows `rules[rule_of[v]]`.
#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) edges: Vec<Edge>,
    pub(crate) rules: Vec<DegreeRule>,
    pub(crate) rule_of: Vec<u32>,
    /// Turns beside those that are inherited.
    pub(crate) turns: Vec<Turn>,
    pub(crate) is_connected: bool,
}

impl Instance {
    /// A nameless instance with these costs and directions. Its first
    /// vertices are `vertices` here, and keep the turns and headings of the edges that `new_edge` gives a number.
    /// The caller sees to it that no solution costs more than 2^62.
    pub(crate) fn derive(
        &self,
        Outline { edges, rules, rule_of, mut turns, is_connected }: Outline,
        vertices: &[u32],
        new_edge: impl Fn(u32) -> Option<u32>,
    ) -> Self {
        let has_headings = !self.headings.is_empty() && !vertices.is_empty();
        let mut headings = vec![[NO_HEADING; 2]; if has_headings { edges.len() } else { 0 }];
        for (vertex, &old) in (0..).zip(vertices) {
            for &edge in if has_headings { self.edges_at(old) } else { &[] } {
                if let Some(new) = new_edge(edge).map(|new| new as usize) {
                    headings[new][edges[new].side(vertex)] =
                        self.heading(edge, old).unwrap_or(NO_HEADING);
                }
            }
            for turn in self.turns.at(old) {
                if let [Some(e), Some(f)] = turn.edges.map(&new_edge) {
                    let edges = if self.is_directed || e < f { [e, f] } else { [f, e] };
                    turns.push(Turn { vertex, edges, cost: turn.cost });
                }
            }
        }
        Self {
            vertex_count: rule_of.len() as u32,
            colour_count: self.colour_count,
            r: self.r,
            is_directed: self.is_directed,
            is_connected,
            turns: Turns::new(turns, &edges),
            turn_rate: self.turn_rate,
            headings,
            all_turns: OnceLock::new(),
            edges,
            costs: Arc::clone(&self.costs),
            pair_range: self.pair_range,
            rules,
            rule_of,
            budget: None,
            vertex_names: BTreeMap::new(),
            colour_names: BTreeMap::new(),
            positions: BTreeMap::new(),
            bends: BTreeMap::new(),
            walk: None,
            incidence: OnceLock::new(),
        }
    }
}
