//! An instance that can still be changed. Nothing in it is checked until it is built.

use std::collections::BTreeMap;

use super::directory::Directory;
use super::places::{Place, Positions};
use super::timetable::Timetable;
use crate::model::{
    DegreeRule, Edge, Instance, InstanceBuilder, ModelError, NO_HEADING, TurnRate, Walk,
};

/// The degree, where a file gives none.
pub(crate) const DEFAULT_R: u64 = 2;

/// The most pairs of edges that a table or a feed may price. They take about 100 bytes each while they are read.
pub(crate) const MOST_TURNS: u64 = 50_000_000;

/// What a pair of edges costs. `None` forbids it.
pub(crate) type PairCost = Option<u64>;

/// What a file may say of an edge beside its ends, colour and weight.
#[derive(Clone, Default)]
pub(crate) struct Detail {
    /// The places that it passes between its ends `u` and `v`, in the coordinates of the positions.
    pub(crate) bends: Vec<Place>,
    /// Edges with the same value of `--cover-column` have the same number.
    pub(crate) task: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) vertices: u32,
    pub(crate) colours: u32,
    pub(crate) r: u64,
    pub(crate) edges: Vec<Edge>,
    /// Empty, or one for each edge.
    pub(crate) details: Vec<Detail>,
    pub(crate) is_directed: bool,
    pub(crate) is_connected: bool,
    pub(crate) default_costs: (PairCost, PairCost),
    pub(crate) listed_costs: Vec<(u32, u32, PairCost)>,
    /// A vertex and two edges: the arc in first, or else the lower number.
    pub(crate) turns: Vec<((u32, [u32; 2]), PairCost)>,
    pub(crate) turn_rate: Option<TurnRate>,
    /// Empty, or those of each edge at its ends `u` and `v`.
    pub(crate) headings: Vec<[u64; 2]>,
    /// What becomes turns once the costs are known.
    pub(crate) timetable: Option<Timetable>,
    pub(crate) default_rule: Option<DegreeRule>,
    pub(crate) own_rules: BTreeMap<u32, DegreeRule>,
    pub(crate) walk: Option<Walk>,
    pub(crate) budget: Option<u64>,
    pub(crate) positions: Positions,
    pub(crate) vertex_names: BTreeMap<u32, String>,
    pub(crate) colour_names: BTreeMap<u32, String>,
    /// What the file calls a vertex besides its name. Options may use either.
    pub(crate) vertex_ids: BTreeMap<u32, String>,
    /// The same for colours.
    pub(crate) colour_ids: BTreeMap<u32, String>,
    /// Further names and ids that options may use, such as those of a station's platforms.
    pub(crate) vertex_aliases: Vec<(u32, String)>,
    /// Whether the file gave colours, or could not be expected to. If not, every edge has the only one.
    pub(crate) is_coloured: bool,
    /// Whether the weights were decimals, which had to be scaled as they were read.
    pub(crate) weights_are_scaled: bool,
}

impl Draft {
    /// A graph without colours.
    pub(crate) fn new(vertices: u32, edges: Vec<Edge>) -> Self {
        let default_costs = (Some(0), Some(1));
        Self { vertices, colours: 1, r: DEFAULT_R, edges, default_costs, ..Self::default() }
    }

    pub(crate) fn of(instance: &Instance) -> Self {
        let owned = |(index, name): (u32, &str)| (index, name.to_owned());
        let turns =
            instance.listed_turns().iter().map(|turn| ((turn.vertex, turn.edges), turn.cost));
        let headed = 0..instance.turn_rate().map_or(0, |_| instance.edge_count());
        let headings = headed.map(|edge| instance.exact_headings(edge).unwrap_or([NO_HEADING; 2]));
        let edges = || (0..instance.edge_count()).map(|edge| instance.bends(edge));
        let is_bent = edges().any(|bends| !bends.is_empty());
        let details = edges()
            .take_while(|_| is_bent)
            .map(|bends| Detail { bends: bends.to_vec(), task: None });
        Self {
            details: details.collect(),
            walk: instance.walk().cloned(),
            colours: instance.colour_count(),
            r: instance.r().into(),
            is_directed: instance.is_directed(),
            is_connected: instance.is_connected(),
            default_costs: instance.costs().default_pairs(),
            listed_costs: instance.costs().listed_pairs().collect(),
            turns: turns.collect(),
            turn_rate: instance.turn_rate(),
            headings: headings.collect(),
            default_rule: instance.walk().is_none().then(|| instance.default_rule().clone()),
            own_rules: instance.own_rules().map(|(vertex, rule)| (vertex, rule.clone())).collect(),
            budget: instance.budget(),
            positions: Positions::in_the_plane(instance.positions()),
            vertex_names: instance.vertex_names().map(owned).collect(),
            colour_names: instance.colour_names().map(owned).collect(),
            is_coloured: true,
            ..Self::new(instance.vertex_count(), instance.edges().to_vec())
        }
    }

    pub(crate) fn bends(&self, edge: usize) -> &[Place] {
        self.details.get(edge).map_or(&[], |detail| &detail.bends)
    }

    pub(crate) fn vertex_directory(&self) -> Directory<'_> {
        Directory::new(
            "vertex",
            self.vertices,
            &self.vertex_names,
            &self.vertex_ids,
            &self.vertex_aliases,
        )
    }

    pub(crate) fn colour_directory(&self) -> Directory<'_> {
        Directory::new("colour", self.colours, &self.colour_names, &self.colour_ids, &[])
    }

    pub(crate) fn build(mut self) -> Result<Instance, ModelError> {
        // Without an arc or a degree `in` or `out`, directions mean nothing, and `.mrcf` cannot state them.
        let mut rules = self.own_rules.values().chain(&self.default_rule);
        if self.is_directed
            && self.edges.is_empty()
            && rules.all(|rule| rule.one_way() == [None; 2])
        {
            self.is_directed = false;
            self.listed_costs.retain(|(a, b, _)| a <= b);
        }
        let new =
            if self.is_directed { InstanceBuilder::new_directed } else { InstanceBuilder::new };
        let mut builder = new(self.vertices.into(), self.colours.into(), self.r)?;
        if let Some(walk) = &self.walk {
            builder.set_walk(walk.trip)?;
        }
        builder.set_edges(self.edges)?;
        for task in self.walk.iter().flat_map(|walk| &walk.tasks) {
            builder.add_task(&task.vertices, &task.edges, task.price)?;
        }
        for (edge, detail) in (0..).zip(self.details) {
            builder.set_bends(edge, detail.bends)?;
        }
        builder.set_connected(self.is_connected);
        builder.set_default_pairs(self.default_costs.0, self.default_costs.1)?;
        for (a, b, cost) in self.listed_costs {
            builder.set_pair(a, b, cost)?;
        }
        for ((vertex, [e, f]), cost) in self.turns {
            builder.set_turn(vertex, e, f, cost)?;
        }
        if let Some(rate) = self.turn_rate {
            builder.set_turn_rate(rate);
            builder.set_all_headings(self.headings);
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
        for (vertex, (x, y)) in self.positions.points {
            builder.set_position(vertex, x, y)?;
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

/// The same edge from its other end.
pub(crate) fn reversed(edge: Edge) -> Edge {
    Edge { u: edge.v, v: edge.u, ..edge }
}
