//! The instance: a coloured multigraph, reload costs, degree rules and perhaps a budget.

use smallvec::SmallVec;

use super::costs::Costs;

/// An edge between two different vertices. Vertices and colours count from 0.
#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [u32; 2],
    pub colour: u32,
    pub weight: u64,
}

/// An allowed degree and its price. A rule is a slice of these, by ascending degree.
pub type Choice = (u32, u64);

/// The choices of a rule with a degree in `least..=most`.
pub fn between(rule: &[Choice], least: u32, most: u32) -> &[Choice] {
    &rule[rule.partition_point(|c| c.0 < least)..rule.partition_point(|c| c.0 <= most)]
}

/// A list for each vertex, stored flat.
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `(vertex, item)` entries into `count` lists, keeping their order.
    pub fn new(count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(vertex, _)| starts[vertex + 2] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut items = vec![T::default(); starts[count + 1]];
        for (vertex, item) in entries {
            items[starts[vertex + 1]] = item;
            starts[vertex + 1] += 1;
        }
        Self { starts, items }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 2
    }

    pub fn get(&self, vertex: usize) -> &[T] {
        &self.items[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

impl Lists<u32> {
    /// The numbers of the edges at each vertex.
    pub fn incidence(vertices: usize, edges: &[Edge]) -> Self {
        let ends = edges.iter().zip(0..).flat_map(|(e, at)| e.ends.map(|v| (v as usize, at)));
        Self::new(vertices, ends)
    }
}

/// The problem to which a certificate claims an answer.
pub struct Instance {
    pub edges: Vec<Edge>,
    pub incidence: Lists<u32>,
    pub costs: Costs,
    pub budget: Option<u64>,
    pub default_rule: Vec<Choice>,
    pub own_rules: Lists<Choice>,
}

impl Instance {
    pub fn vertex_count(&self) -> usize {
        self.incidence.len()
    }

    pub fn rule(&self, vertex: usize) -> &[Choice] {
        Some(self.own_rules.get(vertex)).filter(|own| !own.is_empty()).unwrap_or(&self.default_rule)
    }

    /// The ascending colours of the chosen edges at a vertex.
    pub fn colours_at(&self, vertex: usize, chosen: impl Fn(usize) -> bool) -> SmallVec<[u32; 8]> {
        let edges = self.incidence.get(vertex).iter().map(|&edge| edge as usize);
        let mut colours: SmallVec<_> =
            edges.filter(|&edge| chosen(edge)).map(|edge| self.edges[edge].colour).collect();
        colours.sort_unstable();
        colours
    }

    /// All weights, and at each vertex the most that a degree within its reach can cost.
    pub fn cost_ceiling(&self) -> u128 {
        let greatest = u128::from(self.costs.range.1);
        let most = |&(degree, price): &Choice| {
            u128::from(degree) * u128::from(degree.max(1) - 1) / 2 * greatest + u128::from(price)
        };
        let at_vertices = (0..self.vertex_count()).filter_map(|v| {
            between(self.rule(v), 0, self.incidence.get(v).len() as u32).iter().map(most).max()
        });
        self.edges.iter().map(|edge| u128::from(edge.weight)).chain(at_vertices).sum()
    }
}
