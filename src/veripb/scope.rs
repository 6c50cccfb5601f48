//! A part of the instance in terms of the model: its choices, with their own numbers and costs.

use smallvec::SmallVec;

use super::model::{Choice, Model, Multiple};
use crate::model::Instance;

/// A choice as the part sees it: without the edges that are forced in, and with raised weights.
pub(super) struct Local<'a> {
    pub(super) variable: &'a Choice,
    pub(super) edges: SmallVec<[u32; 4]>,
    /// Each weight is paid at its edge's first end.
    pub(super) cost: i128,
}

pub(super) struct Scope<'a> {
    model: &'a Model<'a>,
    pub(super) part: &'a Instance,
    /// The original number of each vertex and each edge, ascending.
    vertices: &'a [u32],
    pub(super) edges: &'a [u32],
    /// For each vertex, the choices that agree with forcing.
    pub(super) choices: Vec<Vec<Local<'a>>>,
}

impl<'a> Scope<'a> {
    /// `taken` are the edges forced in, ascending.
    pub(super) fn new(
        model: &'a Model,
        part: &'a Instance,
        vertices: &'a [u32],
        edges: &'a [u32],
        taken: &[u32],
    ) -> Self {
        let mut scope = Self { model, part, vertices, edges, choices: Vec::new() };
        for vertex in 0..part.vertex_count() {
            let forced = scope.forced_at(vertex, taken);
            let local = |variable: &'a Choice| {
                let own = variable.edges.iter().filter_map(|edge| edges.binary_search(edge).ok());
                let own: SmallVec<_> = own.map(|edge| edge as u32).collect();
                let agrees = forced.iter().all(|edge| variable.edges.contains(edge));
                if !agrees || own.len() + forced.len() != variable.edges.len() {
                    return None;
                }
                let first_ends =
                    own.iter().map(|&edge| part.edge(edge)).filter(|edge| edge.u == vertex);
                let weights: i128 = first_ends.map(|edge| i128::from(edge.weight)).sum();
                let cost = part.degree_price(vertex, &own)? + part.pairs_cost(vertex, &own)?;
                Some(Local { variable, edges: own, cost: weights + i128::from(cost) })
            };
            scope.choices.push(
                model.choices[vertices[vertex as usize] as usize]
                    .iter()
                    .filter_map(local)
                    .collect(),
            );
        }
        scope
    }

    fn forced_at(&self, vertex: u32, taken: &[u32]) -> Vec<u32> {
        let edges = self.model.instance.edges_at(self.vertices[vertex as usize]).iter().copied();
        edges.filter(|edge| taken.binary_search(edge).is_ok()).collect()
    }

    pub(super) fn one_choice(&self, vertex: u32, factor: i128) -> Multiple {
        self.model.one_choice(self.vertices[vertex as usize], factor)
    }

    pub(super) fn link(&self, vertex: u32, edge: u32, factor: i128) -> Multiple {
        self.model.link(self.vertices[vertex as usize], self.edges[edge as usize], factor)
    }

    /// Equations that turn what the part's choices cost into the objective's terms for its vertices and
    /// edges. They undo the raising of weights, and add the pairs of edges forced in.
    pub(super) fn to_objective(&self, taken: &[u32]) -> Vec<Multiple> {
        let (instance, mut terms) = (self.model.instance, Vec::new());
        for (vertex, &original) in (0..).zip(self.vertices) {
            let forced = self.forced_at(vertex, taken);
            terms.push(
                self.one_choice(vertex, instance.pairs_cost(original, &forced).unwrap_or(0).into()),
            );
            let has_moved_prices = self.part.is_directed() && self.part.rule(vertex).most() < 2;
            for &edge in
                self.part.edges_at(vertex).iter().filter(|&&edge| self.part.edge(edge).v == vertex)
            {
                let number = self.edges[edge as usize];
                let pairs =
                    forced.iter().filter_map(|&other| instance.pair_cost(original, number, other));
                let price = has_moved_prices
                    .then(|| instance.degree_price(original, &[&forced[..], &[number]].concat()));
                let raise = i128::from(pairs.chain(price.flatten()).sum::<u64>());
                terms.push(self.link(vertex, edge, raise));
                terms.push(self.link(
                    self.part.edge(edge).u,
                    edge,
                    -raise - i128::from(instance.edge(number).weight),
                ));
            }
        }
        terms
    }

    /// Equations that make each vertex pay for its cheapest choice in the objective.
    pub(super) fn minima(&self) -> impl Iterator<Item = Multiple> {
        let least = |choices: &[Local]| {
            choices.iter().map(|choice| choice.variable.cost).min().unwrap_or(0)
        };
        (0..)
            .zip(&self.choices)
            .map(move |(vertex, choices)| self.one_choice(vertex, least(choices).into()))
    }
}
