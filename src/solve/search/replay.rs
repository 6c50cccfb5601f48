//! Rebuilds a node from the steps on the path to it, where every branch is followed to its first child.
//!
//! The steps come from a file, so each is checked against the node before it is applied.

use std::sync::Arc;

use super::cut::{Claim, Cut};
use super::listed::Listed;
use super::log::Log;
use super::node::Node;
use super::prices::{Prices, Rounded};
use super::selection::Selection;
use super::step::Step;
use super::trail::{Held, Trail};
use super::unlisted::{About, Unlisted};
use super::worker::Worker;
use crate::control::Stop;

/// The node after a step, or `None` if no open node can come of that.
pub(super) fn apply(worker: &mut Worker, node: Node, step: &Step) -> Result<Option<Node>, Stop> {
    let next = match node {
        Node::Listed(node) => listed(worker, *node, step).map(|node| Node::Listed(Box::new(node))),
        Node::Unlisted(node) => unlisted(worker, node.0, node.1, step)?,
        Node::Closed(_) => None,
    };
    Ok(next.map(|mut node| {
        node.trail_mut().into_iter().for_each(|trail| trail.log = Log::default());
        node
    }))
}

fn unlisted(
    worker: &mut Worker,
    mut node: Unlisted,
    mut trail: Trail,
    step: &Step,
) -> Result<Option<Node>, Stop> {
    match *step {
        Step::Target(target) => trail.lower_target(target),
        Step::Branch { edge, take } if edge < worker.problem.part.edge_count() => {
            let Ok(slot) = node.slots.of_edge(edge) else { return Ok(None) };
            node = node.assuming(About::Edge(slot), take);
        }
        Step::Degree { vertex, least: least @ 1.., enough }
            if node.slots.vertices().contains(&vertex) =>
        {
            node = node.assuming(About::Degree(vertex, least), enough);
        }
        // An open node has prices above it only to list its choices.
        Step::Prices { scale, ref edges, .. } if edges.len() == node.slots.len() => {
            node.prices.edges = edges.iter().map(|&price| price as f64 / scale as f64).collect();
            let quote =
                node.quote_for(worker, Rounded { scale, edges: edges.clone(), cuts: Vec::new() })?;
            let most = (worker.control.free_bytes() / 60.0) as usize;
            if quote.bound.slack(trail.target) < 0 {
                return Ok(None);
            }
            let choices = node.list(worker, &quote, trail.target, most)?.ok_or(Stop::Memory)?;
            return Ok(Listed::new(worker, &node, &quote, choices, trail)
                .ok()
                .map(|node| Node::Listed(Box::new(node))));
        }
        _ => return Ok(None),
    }
    Ok(Some(Node::Unlisted(Box::new((node, trail)))))
}

fn listed(worker: &mut Worker, mut node: Listed, step: &Step) -> Option<Listed> {
    let (part, slots) = (worker.problem.part, &node.domain.slots);
    let (vertex, edges, least, enough) = match step {
        Step::List => return Some(node),
        Step::Target(target) => {
            node.trail.lower_target(*target);
            return Some(node);
        }
        Step::Cut(claim) if fits(claim, worker) => {
            node.trail.numbered += 1;
            node.trail.cuts.push(Held {
                cut: Arc::new(Cut::new(claim.clone(), part, slots)),
                number: node.trail.numbered,
                idle: 0,
            });
            node.prices.cuts.push(0.0);
            return Some(node);
        }
        Step::Prices { scale, edges, cuts, .. } if edges.len() == slots.len() => {
            let mut rounded = Rounded {
                scale: *scale,
                edges: edges.clone(),
                cuts: vec![0; node.trail.cuts.len()],
            };
            for &(number, price) in cuts {
                *rounded.cuts.get_mut((number as usize).checked_sub(1)?)? = price;
            }
            let unscaled =
                |prices: &[i64]| prices.iter().map(|&price| price as f64 / *scale as f64).collect();
            let prices = Prices { edges: unscaled(&rounded.edges), cuts: unscaled(&rounded.cuts) };
            let rows = node.priced_rows(worker, &prices);
            return Listed::filtered(
                worker,
                Selection::new(&node.domain),
                &rows,
                (&rounded, &prices),
                node.trail,
            )
            .ok();
        }
        Step::Branch { edge, take } => {
            (part.edges().get(*edge as usize)?.u, std::slice::from_ref(edge), 1, *take)
        }
        Step::Split { vertex, edges, least, enough } if slots.vertices().contains(vertex) => {
            (*vertex, &edges[..], *least as usize, *enough)
        }
        _ => return None,
    };
    let mut selection = Selection::new(&node.domain);
    let count = |choice| {
        node.domain
            .members(choice)
            .iter()
            .filter(|&&half| edges.contains(&slots.edge(half as usize / 2)))
            .count()
    };
    selection.restrict(vertex, |choice| (count(choice) >= least) == enough);
    Listed::of(worker, &selection, &node.priced, &node.prices, node.trail).ok()
}

/// Whether a claim names only edges and vertices that the part has.
fn fits(claim: &Claim, worker: &Worker) -> bool {
    let part = worker.problem.part;
    let all_below = |items: &[u32], count| items.iter().all(|&item| item < count);
    match claim {
        Claim::Odd { edges, odd } => {
            all_below(edges, part.edge_count()) && all_below(odd, part.vertex_count())
        }
        Claim::Reach { from, to, vertices } => {
            all_below(&[*from, *to], part.vertex_count())
                && all_below(vertices, part.vertex_count())
        }
        Claim::Corner { edges, beyond } => {
            all_below(edges, part.edge_count()) && *beyond < part.vertex_count()
        }
    }
}
