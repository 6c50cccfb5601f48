//! What a node under column generation branches on: an edge, or better the degree of a vertex.
//!
//! Prices cannot tell a vertex that mixes a low degree with a high one from one that has a degree between them,
//! and no single edge settles that.

use crate::solve::search::marginals::Marginals;

#[derive(Clone, Copy)]
pub(in crate::solve::search) enum About {
    Edge(usize),
    /// Whether a vertex has at least this degree.
    Degree(u32, u32),
}

#[derive(Clone, Copy)]
pub(in crate::solve::search) struct Branching {
    pub(super) about: About,
    /// The probability of the answer yes.
    pub(super) marginal: f32,
}

impl Branching {
    /// The candidate that would move the most edges, if any edge is free.
    pub(in crate::solve::search) fn greatest(marginals: &Marginals) -> Option<Self> {
        let domain = marginals.domain;
        let edges = marginals
            .edges
            .iter()
            .enumerate()
            .map(|(slot, &marginal)| (1, Self { about: About::Edge(slot), marginal }));
        let (mut all, mut sizes): (Vec<_>, _) = (edges.collect(), Vec::new());
        for vertex in domain.vertices() {
            sizes.clear();
            sizes.extend(
                domain
                    .at(vertex)
                    .map(|choice| (domain.members(choice).len() as u32, choice as u32)),
            );
            sizes.sort_unstable();
            let mut marginal = 1.0;
            for pair in sizes.windows(2) {
                marginal -= marginals.choices[pair[0].1 as usize];
                let about = About::Degree(vertex, domain.slots.taken_at(vertex) + pair[1].0);
                all.extend(
                    (pair[0].0 < pair[1].0)
                        .then_some((pair[1].0 - pair[0].0, Self { about, marginal })),
                );
            }
        }
        let score = |(edges, branching): &(u32, Self)| {
            *edges as f32 * branching.marginal * (1.1 - branching.marginal)
        };
        all.into_iter().max_by(|a, b| score(a).total_cmp(&score(b))).map(|(_, branching)| branching)
    }
}
