//! Lists the root's choices, and lists them again when the bound has reached the horizon.

use super::{ProvenBound, Root};
use crate::control::Stop;
use crate::solve::parameters::root::{FEW_CHOICES, MOST_FOR_AN_EDGE};
use crate::solve::search::cut::Cut;
use crate::solve::search::listed::Listed;
use crate::solve::search::log::TreeProof;
use crate::solve::search::problem::Problem;
use crate::solve::search::proof_path::ProofPath;
use crate::solve::search::worker::Worker;

/// The memory for each unit of a list's size. It leaves room for trees, unless the root would be no smaller under column generation.
const AMPLE_BYTES: usize = 200;
const LEAST_BYTES: usize = 40;

impl Root {
    /// Whether all choices are listed before any pricing.
    pub(in crate::solve::search) fn has_few_choices(&self, problem: &Problem) -> bool {
        let few = FEW_CHOICES + 8.0 * f64::from(problem.part.edge_count());
        problem.choices < few.min(self.most_listed as f64 / 4.0)
    }

    /// The size of the first list: `listed_size` for a thousand edges, and a tenth as much for each thousand more.
    /// A part with few choices may list them all, since only listed roots see parity.
    pub(in crate::solve::search) fn first_list(worker: &Worker) -> usize {
        let edges = f64::from(worker.problem.part.edge_count());
        let least = if worker.problem.choices < FEW_CHOICES { 0.5 } else { 0.0 };
        let share = (edges / 1e3).min(1.0 + edges / 1e4).max(least);
        (worker.parameters.listed_size as f64 * share + 4.0 * edges) as usize
    }

    /// Lists the choices for the highest horizon up to `cutoff` at which they fit, if that is above `dual_bound`.
    /// Returns a dual bound if the list itself shows one.
    pub(in crate::solve::search) fn list(
        &mut self,
        worker: &mut Worker,
        dual_bound: u64,
        cutoff: u64,
    ) -> Result<Option<ProvenBound>, Stop> {
        if self.listed.is_some() {
            self.most_listed = (3 * self.most_listed).min(MOST_FOR_AN_EDGE * self.marginals.len());
        }
        let bytes_each =
            if self.has_few_choices(&worker.problem) { LEAST_BYTES } else { AMPLE_BYTES };
        let most = self.most_listed.min(worker.control.free_bytes() as usize / bytes_each);
        let generating = &mut self.generating;
        let quote = generating.quote(worker, self.scale.max(1))?;
        let (unit, old) = (worker.problem.unit, self.listed.take());
        let proof = |target, log| Ok(Some((target, TreeProof { target, unit, log })));

        if quote.bound.refuted_target() >= cutoff {
            return proof(cutoff, quote.refutation());
        }
        let dual_bound = dual_bound.max(quote.bound.refuted_target());
        self.horizon = cutoff;
        let choices = loop {
            if let Some(choices) = generating.list(worker, &quote, self.horizon, most)? {
                break choices;
            }
            let far = (self.horizon - dual_bound).min(8 * worker.problem.spread as u64);
            self.horizon = dual_bound + far / 2;
            if self.horizon <= dual_bound {
                return Ok(None);
            }
        };
        match Listed::new(worker, generating, &quote, choices, ProofPath::new(self.horizon)) {
            Ok(node) => self.listed = Some(inherit(worker, node, old)),
            Err(log) => return proof(self.horizon, log),
        }
        Ok(None)
    }
}

/// Gives a freshly listed root the cuts and prices of the one that it replaces.
fn inherit(worker: &Worker, mut node: Listed, old: Option<Listed>) -> Listed {
    let Some(old) = old else { return node };
    let slots = node.domain.slots.clone();
    node.add_cuts(
        old.path
            .cuts
            .iter()
            .map(|held| Cut::new(held.cut.inequality.clone(), worker.problem.part, &slots)),
    );
    node.prices.cuts = old.prices.cuts;
    for (slot, price) in node.prices.edges.iter_mut().enumerate() {
        *price = old
            .domain
            .slots
            .of_edge(slots.edge(slot))
            .map_or(*price, |slot| old.prices.edges[slot]);
    }
    node
}
