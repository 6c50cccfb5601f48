//! An instance that can still be changed. Nothing in it is checked until it is built.

use std::collections::BTreeMap;

use crate::model::{DegreeRule, Edge, Instance, InstanceBuilder, ModelError};

/// The degree, where a file gives none.
pub(crate) const DEFAULT_R: u64 = 2;

pub(crate) struct Draft {
    pub(crate) vertices: u32,
    pub(crate) colours: u32,
    pub(crate) r: u64,
    pub(crate) edges: Vec<Edge>,
    pub(crate) default_costs: (u64, u64),
    pub(crate) listed_costs: Vec<(u32, u32, u64)>,
    pub(crate) default_rule: Option<DegreeRule>,
    pub(crate) own_rules: BTreeMap<u32, DegreeRule>,
    pub(crate) budget: Option<u64>,
    pub(crate) vertex_names: BTreeMap<u32, String>,
    pub(crate) colour_names: BTreeMap<u32, String>,
    /// Whether the file gave colours. If not, every edge has the only one.
    pub(crate) is_coloured: bool,
    /// Whether the weights were decimals, which had to be scaled as they were read.
    pub(crate) weights_are_scaled: bool,
}

impl Draft {
    /// A graph without colours.
    pub(crate) fn new(vertices: u32, edges: Vec<Edge>) -> Self {
        Self {
            vertices,
            colours: 1,
            r: DEFAULT_R,
            edges,
            default_costs: (0, 1),
            listed_costs: Vec::new(),
            default_rule: None,
            own_rules: BTreeMap::new(),
            budget: None,
            vertex_names: BTreeMap::new(),
            colour_names: BTreeMap::new(),
            is_coloured: false,
            weights_are_scaled: false,
        }
    }

    pub(crate) fn of(instance: &Instance) -> Self {
        let owned = |(index, name): (u32, &str)| (index, name.to_owned());
        Self {
            colours: instance.colour_count(),
            r: instance.r().into(),
            default_costs: instance.costs().defaults(),
            listed_costs: instance.costs().listed().collect(),
            default_rule: Some(instance.default_rule().clone()),
            own_rules: instance.own_rules().map(|(vertex, rule)| (vertex, rule.clone())).collect(),
            budget: instance.budget(),
            vertex_names: instance.vertex_names().map(owned).collect(),
            colour_names: instance.colour_names().map(owned).collect(),
            is_coloured: true,
            ..Self::new(instance.vertex_count(), instance.edges().to_vec())
        }
    }

    pub(crate) fn build(self) -> Result<Instance, ModelError> {
        let mut builder = InstanceBuilder::new(self.vertices.into(), self.colours.into(), self.r)?;
        builder.set_edges(self.edges)?;
        builder.set_default_costs(self.default_costs.0, self.default_costs.1)?;
        for (a, b, cost) in self.listed_costs {
            builder.set_cost(a, b, cost)?;
        }
        if let Some(rule) = self.default_rule {
            builder.set_default_rule(rule);
        }
        for (vertex, rule) in self.own_rules {
            builder.set_rule(vertex, rule)?;
        }
        if let Some(budget) = self.budget {
            builder.set_budget(budget);
        }
        for (vertex, name) in &self.vertex_names {
            builder.name_vertex(*vertex, name)?;
        }
        for (colour, name) in &self.colour_names {
            builder.name_colour(*colour, name)?;
        }
        builder.build()
    }
}
