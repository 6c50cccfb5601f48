//! The fractional solution of the smoothed dual: a probability for each choice and each free edge.

use crate::solve::part::domain::Domain;

/// A choice that is less likely than this counts as impossible.
pub(super) const NEGLIGIBLE: f32 = 1e-4;

pub(super) struct Marginals<'a> {
    pub(super) domain: &'a Domain,
    pub(super) choices: Vec<f32>,
    /// By slot.
    pub(super) edges: Vec<f32>,
}

impl<'a> Marginals<'a> {
    pub(super) fn new(domain: &'a Domain, choices: Vec<f32>) -> Self {
        let at =
            |half| domain.takers(half).iter().map(|&choice| choices[choice as usize]).sum::<f32>();
        let edges = (0..domain.slots.len() as u32)
            .map(|slot| (at(2 * slot) + at(2 * slot + 1)) / 2.0)
            .collect();
        Self { domain, choices, edges }
    }

    /// The cost and the edges of each vertex's likeliest choice, if those agree.
    pub(super) fn consensus(&self) -> Option<(u64, Vec<u32>)> {
        let domain = self.domain;
        let (mut cost, mut votes) = (0u64, vec![0u8; domain.slots.len()]);
        for vertex in domain.vertices() {
            let best =
                domain.at(vertex).max_by(|&a, &b| self.choices[a].total_cmp(&self.choices[b]))?;
            cost = cost.saturating_add(domain.cost(best));
            domain.members(best).iter().for_each(|&half| votes[half as usize / 2] += 1);
        }
        let taken =
            (0..votes.len()).filter(|&slot| votes[slot] == 2).map(|slot| domain.slots.edge(slot));
        (!votes.contains(&1)).then(|| (cost, taken.chain(domain.slots.taken_edges()).collect()))
    }
}
