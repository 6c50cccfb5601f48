//! The coloured graph that a reduction assembles from gadgets.
//!
//! Equal colours cost 0 and different ones 1, except for the pairs that are declared free.

use itertools::Itertools;

use super::error::GenerateError;
use super::size::Size;
use crate::model::InstanceBuilder;

/// The first two colours of a formula's graph.
pub(super) const A: u32 = 0;
pub(super) const B: u32 = 1;

#[derive(Default)]
pub(super) struct Gadgets {
    pub(super) vertices: u32,
    /// Both ends and the colour.
    pub(super) edges: Vec<(u32, u32, u32)>,
    pub(super) colour_names: Vec<String>,
    pub(super) free_pairs: Vec<(u32, u32)>,
}

impl Gadgets {
    pub(super) fn size(&self) -> Size {
        Size { vertices: self.vertices.into(), edges: self.edges.len() as u128 }
    }

    pub(super) fn colour(&mut self, name: impl Into<String>) -> u32 {
        self.colour_names.push(name.into());
        self.colour_names.len() as u32 - 1
    }

    /// Adds vertices and returns the first.
    pub(super) fn fresh_run(&mut self, count: u32) -> u32 {
        self.vertices += count;
        self.vertices - count
    }

    pub(super) fn fresh<const N: usize>(&mut self) -> [u32; N] {
        std::array::from_fn(|_| self.fresh_run(1))
    }

    pub(super) fn join(&mut self, colour: u32, pairs: impl IntoIterator<Item = (u32, u32)>) {
        self.edges.extend(pairs.into_iter().map(|(u, v)| (u, v, colour)));
    }

    pub(super) fn cycle(&mut self, colour: u32, vertices: &[u32]) {
        self.join(colour, vertices.iter().copied().circular_tuple_windows());
    }

    /// Lets the rest of the graph skip `at`: a 2-factor takes none or both of the new edges there.
    pub(super) fn joker(&mut self, colour: u32, at: u32) {
        let [p, q, s] = self.fresh();
        self.join(colour, [(at, p), (at, q), (p, q), (p, s), (q, s)]);
    }

    /// Asks for an r-factor of cost 0.
    pub(super) fn into_question(self, r: u32) -> Result<InstanceBuilder, GenerateError> {
        let colours = self.colour_names.len() as u64;
        let mut builder = InstanceBuilder::new(self.vertices.into(), colours, r.into())?;
        builder.set_budget(0);
        for (colour, name) in (0..).zip(&self.colour_names) {
            builder.name_colour(colour, name)?;
        }
        for (a, b) in self.free_pairs {
            builder.set_cost(a, b, 0)?;
        }
        for (u, v, colour) in self.edges {
            builder.add_edge(u, v, colour, 0)?;
        }
        Ok(builder)
    }
}
