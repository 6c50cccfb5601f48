//! Some vertices of a node as a problem of their own, whose costs are their choices' reduced costs.
//!
//! The edges that leave the subproblem are forgotten: their prices are already in the reduced costs. Every solution pays at
//! least the subproblem's optimum there, and since that is found by a search of its own, it includes what prices miss.

use std::sync::Arc;

use smallvec::SmallVec;

use super::ascent::reduced_costs;
use super::cooling::Cooling;
use super::cut::{Cut, Inequality};
use super::listed::Listed;
use super::log::Log;
use super::prices::{Priced, Prices, ScaledBound};
use super::problem::Problem;
use super::proof_path::ProofPath;
use super::prover::Prover;
use super::root::Root;
use super::step::Step;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::model::{Classes, Edge, Instance, Outline};
use crate::solve::machine::threads::Threads;
use crate::solve::part::domain::{Choices, Domain, Slots};

/// A greater reduced cost counts as this.
pub(super) const DEAREST: u64 = 1 << 48;

/// The vertices of a subproblem, ascending, and the cuts of the node that may lie within it.
#[derive(Clone, Default)]
pub(super) struct Cluster {
    pub(super) vertices: Vec<u32>,
    pub(super) cuts: Vec<(Arc<Cut>, f64)>,
}

pub(super) struct Subproblem {
    vertices: Vec<u32>,
    /// The node's number of each edge.
    edges: Vec<u32>,
    /// It gives the search the graph and the classes. Its costs mean nothing.
    graph: Instance,
    root: Listed,
    scale: f64,
    /// What the inherited prices suggest as a bound.
    pub(super) estimate: f64,
}

/// What the search of a subproblem came to.
pub(super) struct Verdict {
    pub(super) dual_bound: u64,
    /// The steps that prove it, with the one that names the subproblem.
    pub(super) log: Log,

    /// The node's edges in the subproblem's optimum, if that was found.
    pub(super) solution: Option<Vec<u32>>,
    pub(super) spent: f64,
}

/// The subproblem of a cut, if all of its vertices that `region_of` places have the same.
pub(super) fn home(cut: &Cut, region_of: impl Fn(u32) -> Option<usize>) -> Option<usize> {
    let mut subproblems = cut.terms().filter_map(|(vertex, ..)| region_of(vertex));
    subproblems.next().filter(|&first| {
        matches!(cut.inequality, Inequality::Odd { .. }) && subproblems.all(|other| other == first)
    })
}

impl Subproblem {
    /// The node's prices are what is left beside those in its reduced costs.
    pub(super) fn new(worker: &mut Worker, node: &Listed, cluster: &Cluster) -> Self {
        let (part, domain, scale) =
            (worker.problem.part, &node.domain, node.priced.bound.scale as f64);
        let local = |vertex| cluster.vertices.binary_search(&vertex).ok().map(|local| local as u32);
        let halves = cluster.vertices.iter().flat_map(|&vertex| domain.slots.halves_at(vertex));
        let mut slots: Vec<u32> = halves
            .filter(|&&half| half % 2 == 0 && local(domain.slots.vertex(half + 1)).is_some())
            .map(|half| half / 2)
            .collect();
        slots.sort_unstable();
        let edges: Vec<u32> = slots.iter().map(|&slot| domain.slots.edge(slot as usize)).collect();
        let inner = |&edge: &u32| {
            Some(Edge {
                u: local(part.edge(edge).u)?,
                v: local(part.edge(edge).v)?,
                ..*part.edge(edge)
            })
        };
        let rules = cluster.vertices.iter().map(|&vertex| part.rule(vertex).clone()).collect();
        let outline = Outline {
            edges: edges.iter().filter_map(inner).collect(),
            rules,
            rule_of: (0..cluster.vertices.len() as u32).collect(),
            ..Outline::default()
        };
        let (graph, mut choices) = (part.derive(outline, &[], Some), Choices::with_room(0, 0));
        let renamed =
            |&half: &u32| Some(2 * slots.binary_search(&(half / 2)).ok()? as u32 + half % 2);
        for &vertex in &cluster.vertices {
            let inside = |choice| {
                let halves: SmallVec<[u32; 4]> =
                    domain.members(choice).iter().filter_map(renamed).collect();
                (halves, node.priced.reduced_cost[choice].min(DEAREST.into()) as u64)
            };
            // Of the choices that differ only outside, the cheapest stands for all.
            let mut all: Vec<_> = domain.at(vertex).map(inside).collect();
            all.sort_unstable();
            all.dedup_by(|later, earlier| later.0 == earlier.0);
            all.into_iter().for_each(|(halves, cost)| choices.push(cost, halves));
            choices.end_vertex();
        }
        let prices = Prices {
            edges: slots.iter().map(|&slot| scale * node.prices.edges[slot as usize]).collect(),
            cuts: Vec::new(),
        };
        let own = Domain::new(Slots::new(&graph), choices);
        let priced =
            Priced { bound: ScaledBound { value: 0, scale: 1 }, reduced_cost: vec![0; own.len()] };
        let mut root = Listed { domain: Arc::new(own), prices, priced, path: ProofPath::new(0) };
        for (cut, price) in &cluster.cuts {
            if let Some(inequality) =
                restated(&cut.inequality, part, &domain.slots, &edges, &graph, local)
            {
                root.add_cuts([Cut::new(inequality, &graph, &root.domain.slots)]);
                root.prices.cuts.last_mut().into_iter().for_each(|last| *last = scale * price);
            }
        }
        worker.spent += 60.0 * root.domain.size();
        let rows = root.priced_rows(worker, &root.prices);
        let estimate = reduced_costs(&root.domain, &rows, &root.prices).0;
        Self { vertices: cluster.vertices.clone(), edges, graph, root, scale, estimate }
    }

    /// Searches until the dual bound reaches `cutoff` or the optimum. The temperature is the node's.
    pub(super) fn search(
        mut self,
        outer: Worker,
        cutoff: u64,
        temperature: f64,
    ) -> Result<Verdict, Stop> {
        let classes = Classes::new(&self.graph, &outer.control)?;
        let spread = outer.problem.spread * self.scale;
        let problem = Problem {
            part: &self.graph,
            classes: &classes,
            unit: 1,
            ceiling: cutoff,
            spread,
            ..outer.problem
        };
        let worker =
            Worker { problem, control: Control { observer: None, ..outer.control }, ..outer };
        self.root.path.target = cutoff;
        let (root, stride) =
            (Root::of(self.root), ((cutoff as f64 - self.estimate) / 8.0).min(spread / 2.0));
        let (mut prover, threads) = (
            Prover::new(worker, root, Cooling::again(temperature * self.scale), cutoff, stride),
            Threads::new(1),
        );
        while prover.dual_bound < prover.cutoff {
            prover.advance(&threads)?;
        }
        let mut log = Log::default();
        if let Some(proof) = prover.proof {
            log.push(&Step::Region { target: proof.target, vertices: self.vertices });
            log.append(proof.log);
        }

        let solution = prover
            .solution
            .map(|edges| edges.iter().map(|&edge| self.edges[edge as usize]).collect());
        Ok(Verdict { dual_bound: prover.dual_bound, log, solution, spent: prover.worker.spent })
    }
}

/// A parity cut in a subproblem's numbers, if all its free edges are in `edges`. A taken edge changes the labels of its ends.
fn restated(
    inequality: &Inequality,
    part: &Instance,
    slots: &Slots,
    edges: &[u32],
    graph: &Instance,
    local: impl Fn(u32) -> Option<u32>,
) -> Option<Inequality> {
    let Inequality::Odd { edges: marked, odd } = inequality else { return None };
    let (mut inner, mut labels) = (Vec::new(), odd.clone());
    for &edge in marked {
        match slots.of_edge(edge) {
            Ok(_) => inner.push(edges.binary_search(&edge).ok()? as u32),
            Err(true) => labels.extend(part.edge(edge).ends()),
            Err(false) => {}
        }
    }
    labels.sort_unstable();
    let is_end =
        |vertex: &u32| graph.edges_at(*vertex).iter().any(|edge| inner.binary_search(edge).is_ok());
    let odd = labels
        .chunk_by(|a, b| a == b)
        .filter(|run| run.len() % 2 == 1)
        .map(|run| local(run[0]).filter(is_end));
    let odd = odd.collect::<Option<_>>()?;
    Some(Inequality::Odd { edges: inner, odd })
}
