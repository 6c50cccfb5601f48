//! A relaxation's choices, laid out for passing messages.
//!
//! It has the vertices with a free edge, and numbers the halves of each in a row. Costs are reduced costs under the
//! relaxation's prices, over its spread.

use std::ops::Range;

use crate::control::{Control, Stop};
use crate::solve::part::blackboard::Fractional;
use crate::solve::part::domain::{Domain, Lists};

pub(super) struct Net {
    /// Where each vertex's halves and choices begin.
    starts: Vec<[u32; 2]>,
    /// For each half: the other one of its edge, and its number in the part.
    pub(super) mates: Vec<u32>,
    originals: Vec<u32>,
    /// For each choice: its reduced cost, and its halves.
    pub(super) costs: Vec<f32>,
    pub(super) members: Lists,
    /// The edges that are in every solution of the net.
    taken: Vec<u32>,
}

impl Net {
    /// `None` if some vertex has no choice.
    pub(super) fn new(
        fractional: &Fractional,
        domain: &Domain,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let slots = &domain.slots;
        let mut net = Self {
            starts: vec![[0, 0]],
            mates: vec![0; 2 * slots.len()],
            originals: Vec::with_capacity(2 * slots.len()),
            costs: Vec::with_capacity(domain.len()),
            members: Lists::default(),
            taken: slots.taken_edges().collect(),
        };
        let paid = |&half: &u32| {
            let price = fractional.prices[slots.edge(half as usize / 2) as usize];
            if half.is_multiple_of(2) { price } else { -price }
        };
        let (mut renamed, mut costs) = (vec![0; 2 * slots.len()], Vec::new());
        for vertex in slots.vertices().filter(|&vertex| !slots.halves_at(vertex).is_empty()) {
            control.check_step(net.starts.len())?;
            for &half in slots.halves_at(vertex) {
                renamed[half as usize] = net.originals.len() as u32;
                net.originals.push(2 * slots.edge(half as usize / 2) + half % 2);
            }
            costs.clear();
            for choice in domain.at(vertex) {
                let members = domain.members(choice);
                let own = domain.cost(choice) as f64 * fractional.unit;
                costs.push(own + members.iter().map(paid).sum::<f64>());
                net.members.push(members.iter().map(|&half| renamed[half as usize]));
            }
            let Some(least) = costs.iter().copied().reduce(f64::min) else { return Ok(None) };
            net.costs.extend(costs.iter().map(|cost| ((cost - least) / fractional.spread) as f32));
            net.starts.push([net.originals.len() as u32, net.costs.len() as u32]);
        }
        for ends in renamed.chunks_exact(2) {
            (net.mates[ends[0] as usize], net.mates[ends[1] as usize]) = (ends[1], ends[0]);
        }
        Ok(Some(net))
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(super) fn halves(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex][0] as usize..self.starts[vertex + 1][0] as usize
    }

    #[inline(always)]
    pub(super) fn choices(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex][1] as usize..self.starts[vertex + 1][1] as usize
    }

    /// Whether each half of the part is taken, given that for those of the net.
    pub(super) fn in_part(&self, edges: usize, is_taken: impl Iterator<Item = bool>) -> Vec<bool> {
        let mut has = vec![false; 2 * edges];
        self.taken.iter().for_each(|&edge| has[2 * edge as usize..][..2].fill(true));
        self.originals.iter().zip(is_taken).for_each(|(&half, is_in)| has[half as usize] = is_in);
        has
    }

    /// What one walk over the net touches.
    pub(super) fn size(&self) -> f64 {
        (self.costs.len() + self.members.item_count() + 2 * self.mates.len()) as f64
    }
}
