//! Builds an instance piece by piece, refusing each fault as it is added.
//!
//! Until `build`, memory follows what was added and never the counts that were promised.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Costs, DegreeRule, Edge, Instance, limits};

/// Why an instance cannot be built. Messages count from 1, as files do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ModelError {
    #[error("{what} {value} is past the limit of {limit}")]
    PastLimit { what: &'static str, value: u64, limit: u64 },
    #[error("there is no {what} {}: the instance has {count}", u64::from(*index) + 1)]
    OutOfRange { what: &'static str, index: u32, count: u32 },
    #[error("the edge is a loop at vertex {}; loops are not allowed", vertex + 1)]
    Loop { vertex: u32 },
    #[error("colours {} and {} already cost {earlier}, not {cost}", a + 1, b + 1)]
    TwoCosts { a: u32, b: u32, earlier: u64, cost: u64 },
    #[error("a degree rule needs at least one degree")]
    EmptyRule,
    #[error("degree {degree} has two different prices")]
    TwoPrices { degree: u32 },
    #[error("a name must be one line, with something other than blanks in it")]
    BadName,
    #[error("the total cost could pass 2^62; scale the costs, prices and weights down")]
    CostTooLarge,
}

impl ModelError {
    pub(super) fn at_most(what: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit { Err(Self::PastLimit { what, value, limit }) } else { Ok(()) }
    }

    fn in_range(what: &'static str, index: u32, count: u32) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::OutOfRange { what, index, count }) }
    }
}

/// Collects the pieces of an [`Instance`]. Setters replace an earlier value unless they say otherwise.
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    vertex_count: u32,
    colour_count: u32,
    r: u32,
    edges: Vec<Edge>,
    default_costs: (u64, u64),
    listed_costs: FxHashMap<(u32, u32), u64>,
    default_rule: Option<DegreeRule>,
    own_rules: BTreeMap<u32, DegreeRule>,
    budget: Option<u64>,
    vertex_names: BTreeMap<u32, String>,
    colour_names: BTreeMap<u32, String>,
}

impl InstanceBuilder {
    /// An instance without edges in which every vertex needs degree `r` and a change of colour costs 1.
    pub fn new(vertices: u64, colours: u64, r: u64) -> Result<Self, ModelError> {
        ModelError::at_most("vertex count", vertices, limits::VERTICES)?;
        ModelError::at_most("colour count", colours, limits::COLOURS)?;
        ModelError::at_most("degree", r, limits::DEGREE)?;
        Ok(Self {
            vertex_count: vertices as u32,
            colour_count: colours as u32,
            r: r as u32,
            edges: Vec::new(),
            default_costs: (0, 1),
            listed_costs: FxHashMap::default(),
            default_rule: None,
            own_rules: BTreeMap::new(),
            budget: None,
            vertex_names: BTreeMap::new(),
            colour_names: BTreeMap::new(),
        })
    }

    /// Adds an edge and returns its number.
    #[inline]
    pub fn add_edge(
        &mut self,
        u: u32,
        v: u32,
        colour: u32,
        weight: u64,
    ) -> Result<u32, ModelError> {
        let edge = Edge { u, v, colour, weight };
        ModelError::at_most("edge count", self.edges.len() as u64 + 1, limits::EDGES)?;
        self.check_edge(&edge)?;
        self.edges.push(edge);
        Ok(self.edges.len() as u32 - 1)
    }

    /// Replaces the edges, without the copy that would double a large import's memory.
    pub(crate) fn set_edges(&mut self, edges: Vec<Edge>) -> Result<(), ModelError> {
        ModelError::at_most("edge count", edges.len() as u64, limits::EDGES)?;
        edges.iter().try_for_each(|edge| self.check_edge(edge))?;
        self.edges = edges;
        Ok(())
    }

    #[inline]
    fn check_edge(&self, edge: &Edge) -> Result<(), ModelError> {
        ModelError::in_range("vertex", edge.u, self.vertex_count)?;
        ModelError::in_range("vertex", edge.v, self.vertex_count)?;
        ModelError::in_range("colour", edge.colour, self.colour_count)?;
        ModelError::at_most("weight", edge.weight, limits::COST)?;
        if edge.u == edge.v { Err(ModelError::Loop { vertex: edge.u }) } else { Ok(()) }
    }

    /// Sets what two colours cost, in either order. A second, different cost for the pair is an error.
    pub fn set_cost(&mut self, a: u32, b: u32, cost: u64) -> Result<(), ModelError> {
        ModelError::in_range("colour", a, self.colour_count)?;
        ModelError::in_range("colour", b, self.colour_count)?;
        ModelError::at_most("cost", cost, limits::COST)?;
        let earlier = *self.listed_costs.entry((a.min(b), a.max(b))).or_insert(cost);
        if earlier == cost { Ok(()) } else { Err(ModelError::TwoCosts { a, b, earlier, cost }) }
    }

    /// Sets the cost of the pairs that [`set_cost`](Self::set_cost) does not cover.
    pub fn set_default_costs(&mut self, same: u64, different: u64) -> Result<(), ModelError> {
        ModelError::at_most("cost", same.max(different), limits::COST)?;
        self.default_costs = (same, different);
        Ok(())
    }

    /// Gives one vertex its own rule.
    pub fn set_rule(&mut self, vertex: u32, rule: DegreeRule) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        self.own_rules.insert(vertex, rule);
        Ok(())
    }

    /// Sets the rule of every vertex without its own, in place of `r`.
    pub fn set_default_rule(&mut self, rule: DegreeRule) {
        self.default_rule = Some(rule);
    }

    /// Asks whether a solution costs at most `budget`, in place of the optimum.
    pub fn set_budget(&mut self, budget: u64) {
        self.budget = Some(budget);
    }

    /// Names a vertex. Spaces and tabs around the name are dropped.
    pub fn name_vertex(&mut self, vertex: u32, name: &str) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        self.vertex_names.insert(vertex, one_line(name)?);
        Ok(())
    }

    /// Names a colour. Spaces and tabs around the name are dropped.
    pub fn name_colour(&mut self, colour: u32, name: &str) -> Result<(), ModelError> {
        ModelError::in_range("colour", colour, self.colour_count)?;
        self.colour_names.insert(colour, one_line(name)?);
        Ok(())
    }

    /// The finished instance, unless its total cost could pass 2^62.
    pub fn build(self) -> Result<Instance, ModelError> {
        let mut rules = vec![self.default_rule.unwrap_or_else(|| DegreeRule::exactly(self.r))];
        let ruled = self.own_rules.last_key_value().map_or(0, |(&last, _)| last as usize + 1);
        let mut rule_of = vec![0; ruled];
        let mut numbers = FxHashMap::default();
        for (vertex, rule) in self.own_rules {
            rule_of[vertex as usize] = *numbers.entry(rule).or_insert_with_key(|rule| {
                rules.push(rule.clone());
                rules.len() as u32 - 1
            });
        }
        let instance = Instance {
            vertex_count: self.vertex_count,
            colour_count: self.colour_count,
            r: self.r,
            edges: self.edges,
            costs: Arc::new(Costs::new(self.colour_count, self.default_costs, self.listed_costs)),
            rules,
            rule_of,
            budget: self.budget,
            vertex_names: self.vertex_names,
            colour_names: self.colour_names,
            incidence: OnceLock::new(),
        };
        if instance.rough_cost_ceiling() > limits::COST && instance.cost_ceiling() > limits::COST {
            return Err(ModelError::CostTooLarge);
        }
        Ok(instance)
    }
}

fn one_line(name: &str) -> Result<String, ModelError> {
    let name = name.trim_matches([' ', '\t']);
    if name.is_empty() || name.contains(['\n', '\r']) {
        return Err(ModelError::BadName);
    }
    Ok(name.to_owned())
}
