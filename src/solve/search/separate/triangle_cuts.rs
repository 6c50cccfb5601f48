//! Finds triangles whose corners the soft minimum uses too much.
//!
//! Two corners of a triangle close it, and a connected solution that goes elsewhere too cannot have that. So an edge is
//! at least as likely as the two corners on it together.
//!
//! Fischer and Helmberg (2013) give these inequalities for the quadratic travelling salesman problem.

use crate::solve::parameters::triangle_cuts::LEAST_VIOLATION;
use crate::solve::search::cut::Inequality;
use crate::solve::search::marginals::Marginals;
use crate::solve::search::worker::Worker;

pub(super) fn violated(worker: &mut Worker, marginals: &Marginals) -> Vec<Inequality> {
    let (part, domain) = (worker.problem.part, marginals.domain);
    let is_narrow = |vertex| part.rule(vertex).most() <= 2;
    // An edge, the third vertex of a triangle on it, the other edge of a corner, and that corner's probability.
    let mut corners: Vec<(u32, u32, u32, u32, f32)> = Vec::new();
    for vertex in
        domain.vertices().filter(|&vertex| is_narrow(vertex) && domain.slots.taken_at(vertex) < 2)
    {
        let is_taken = |&&edge: &&u32| domain.slots.of_edge(edge) == Err(true);
        let taken = (domain.slots.taken_at(vertex) > 0)
            .then(|| part.edges_at(vertex).iter().find(is_taken))
            .flatten();
        for choice in
            domain.at(vertex).filter(|&choice| marginals.choices[choice] > LEAST_VIOLATION / 2.0)
        {
            let mut edges = domain
                .members(choice)
                .iter()
                .map(|&half| domain.slots.edge(half as usize / 2))
                .chain(taken.copied());
            if let (Some(e), Some(f)) = (edges.next(), edges.next()) {
                let corner = |(base, other)| {
                    (base, part.edge(other).other(vertex), vertex, other, marginals.choices[choice])
                };
                corners.extend([(e, f), (f, e)].map(corner));
            }
        }
    }
    worker.spent += 2.0 * domain.size() + 60.0 * corners.len() as f64;
    corners.sort_unstable_by_key(|&(base, third, vertex, other, _)| (base, third, vertex, other));
    let needed: Vec<u32> =
        domain.vertices().filter(|&vertex| part.rule(vertex).price(0).is_none()).take(4).collect();
    let inequality = |pair: &[(u32, u32, u32, u32, f32)]| {
        let [(base, third, i, first, at_i), (other_base, other_third, j, second, at_j)] =
            [pair[0], pair[1]];
        let marginal = domain.slots.of_edge(base).map_or(1.0, |slot| marginals.edges[slot]);
        let is_triangle = (base, third) == (other_base, other_third) && i != j && is_narrow(third);
        let &beyond = needed.iter().find(|vertex| ![i, j, third].contains(vertex))?;
        (is_triangle && at_i + at_j > marginal + LEAST_VIOLATION)
            .then_some(Inequality::Corner { edges: [base, first, second], beyond })
    };
    corners.windows(2).filter_map(inequality).collect()
}
