//! Rebuilds a node from the steps on the path to it, where every branch is followed to its first child.
//!
//! The steps come from a file, so each is checked against the node before it is applied.

use std::sync::Arc;

use super::column_generation::{About, ColumnGeneration};
use super::cut::{Cut, Inequality};
use super::listed::Listed;
use super::log::Log;
use super::node::Node;
use super::prices::{Prices, Rounded};
use super::proof_path::{Held, ProofPath};
use super::selection::Selection;
use super::step::Step;
use super::worker::Worker;
use crate::control::Stop;

/// The node after the first of some steps, and how many of them that took; `None` if no open node can come of it.
pub(super) fn apply(
    worker: &mut Worker,
    node: Node,
    steps: &[Step],
) -> Result<Option<(Node, usize)>, Stop> {
    let next = match node {
        Node::Listed(node) => {
            listed(worker, *node, steps).map(|(node, taken)| (Node::Listed(Box::new(node)), taken))
        }
        Node::Generating(node) => generating(worker, node.0, node.1, &steps[0])?.zip(Some(1)),
        Node::Closed(_) => None,
    };
    Ok(next.map(|(mut node, taken)| {
        node.path_mut().into_iter().for_each(|path| path.log = Log::default());
        (node, taken)
    }))
}

fn generating(
    worker: &mut Worker,
    mut node: ColumnGeneration,
    mut path: ProofPath,
    step: &Step,
) -> Result<Option<Node>, Stop> {
    match *step {
        Step::Target(target) => path.lower_target(target),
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
            node.price_exactly();
            let quote =
                node.quote_for(worker, Rounded { scale, edges: edges.clone(), cuts: Vec::new() })?;
            let most = (worker.control.free_bytes() / 60.0) as usize;
            if quote.bound.slack(path.target) < 0 {
                return Ok(None);
            }
            let choices = node.list(worker, &quote, path.target, most)?.ok_or(Stop::Memory)?;
            return Ok(Listed::new(worker, &node, &quote, choices, path)
                .ok()
                .map(|node| Node::Listed(Box::new(node))));
        }
        _ => return Ok(None),
    }
    Ok(Some(Node::Generating(Box::new((node, path)))))
}

/// Takes the steps up to the next prices at once, since making a new domain is what takes the time.
fn listed(worker: &mut Worker, node: Listed, steps: &[Step]) -> Option<(Listed, usize)> {
    let Listed { domain, mut prices, priced, mut path } = node;
    let (part, slots, mut selection) =
        (worker.problem.part, &domain.slots, Selection::new(&domain));
    for (taken, step) in (1..).zip(steps) {
        match step {
            _ if selection.is_dead() => return None,
            Step::List => {}
            Step::Target(target) => path.lower_target(*target),
            Step::Cut(inequality) if fits(inequality, worker) => {
                path.numbered += 1;
                let cut = Arc::new(Cut::new(inequality.clone(), part, slots));
                path.cuts.push(Held { cut, number: path.numbered, idle: 0 });
                prices.cuts.push(0.0);
            }
            &Step::Branch { edge, take } => {
                restrict(&mut selection, part.edges().get(edge as usize)?.u, &[edge], 1, take)
            }
            Step::Split { vertex, edges, least, enough } if slots.vertices().contains(vertex) => {
                restrict(&mut selection, *vertex, edges, *least as usize, *enough)
            }
            Step::Prices { scale, edges, cuts, .. } => {
                let rounded = spread(&selection, *scale, edges, cuts, path.cuts.len())?;
                let unscaled =
                    |prices: &[i64]| prices.iter().map(|&it| it as f64 / *scale as f64).collect();
                let prices =
                    Prices { edges: unscaled(&rounded.edges), cuts: unscaled(&rounded.cuts) };
                let rows = path.priced_rows(&domain, &prices);
                let node = Listed::fixed(worker, selection, &rows, (&rounded, &prices), path);
                return node.ok().zip(Some(taken));
            }
            _ => return None,
        }
    }
    Listed::of(worker, &selection, &priced, &prices, path).ok().zip(Some(steps.len()))
}

/// Keeps the choices of a vertex that have at least `least` of the edges if `enough`, and else the others.
fn restrict(selection: &mut Selection, vertex: u32, edges: &[u32], least: usize, enough: bool) {
    let domain = selection.domain;
    let is_named = |half: &&u32| edges.contains(&domain.slots.edge(**half as usize / 2));
    let count = |choice| domain.members(choice).iter().filter(is_named).count();
    selection.restrict(vertex, |choice| (count(choice) >= least) == enough);
}

/// A price for each slot and each cut, from those of the edges that a selection leaves free and of some cuts.
fn spread(
    selection: &Selection,
    scale: u64,
    edges: &[i64],
    cuts: &[(u32, i64)],
    cut_count: usize,
) -> Option<Rounded> {
    let mut given = edges.iter().copied();
    let price = |decision: &Option<bool>| if decision.is_some() { Some(0) } else { given.next() };
    let edges = selection.decided.iter().map(price).collect::<Option<_>>()?;
    let mut rounded = Rounded { scale, edges, cuts: vec![0; cut_count] };
    for &(number, price) in cuts {
        *rounded.cuts.get_mut((number as usize).checked_sub(1)?)? = price;
    }
    given.next().is_none().then_some(rounded)
}

/// Whether a inequality names only edges and vertices that the part has.
fn fits(inequality: &Inequality, worker: &Worker) -> bool {
    let part = worker.problem.part;
    let all_below = |items: &[u32], count| items.iter().all(|&item| item < count);
    match inequality {
        Inequality::Odd { edges, odd } => {
            all_below(edges, part.edge_count()) && all_below(odd, part.vertex_count())
        }
        Inequality::Reach { from, to, vertices } => {
            all_below(&[*from, *to], part.vertex_count())
                && all_below(vertices, part.vertex_count())
        }
        Inequality::Corner { edges, beyond } => {
            all_below(edges, part.edge_count()) && *beyond < part.vertex_count()
        }
    }
}
