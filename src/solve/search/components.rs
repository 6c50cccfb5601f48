//! Ends a node whose free edges have fallen into several components, by solving each as a subproblem.
//!
//! This is the decomposition step of AND/OR search (Dechter and Mateescu 2007).
//! Nothing crosses between them, so their optima add up exactly, and the work is their sum and not their product.
//! Components within a component are at most [`LARGEST_SHARE`] of it, which keeps the nesting shallow.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::listed::Listed;
use super::prices::Rounded;
use super::proof_path::ProofPath;
use super::rows::Rows;
use super::selection::Selection;
use super::subproblem::{Cluster, DEAREST, Subproblem, home};
use super::switches::COMPONENTS;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::parameters::components::LARGEST_SHARE;
use crate::solve::part::domain::Slots;

/// The path of a node whose slack is gone once the target is as low as the solution, if there is one below it.
pub(super) struct Divided {
    pub(super) path: ProofPath,
    pub(super) solution: Option<(u64, Vec<u32>)>,
}

pub(super) fn divide(
    worker: &mut Worker,
    node: &Listed,
    temperature: f64,
) -> Result<Option<Divided>, Stop> {
    let (problem, slots) = (worker.problem, &node.domain.slots);
    if slots.len() < worker.parameters.component_edges
        || !worker.uses(COMPONENTS)
        || problem.part.is_connected()
        || problem.ceiling >= DEAREST
    {
        return Ok(None);
    }
    worker.spent += 8.0 * slots.len() as f64;
    if components(slots).1.iter().any(|&edges| edges as f64 > LARGEST_SHARE * slots.len() as f64) {
        return Ok(None);
    }
    worker.counted(
        COMPONENTS,
        |worker| solve_apart(worker, node, temperature),
        |divided| divided.iter().count(),
    )
}

fn solve_apart(
    worker: &mut Worker,
    node: &Listed,
    temperature: f64,
) -> Result<Option<Divided>, Stop> {
    let Some(mut node) = without_prices(worker, node) else { return Ok(None) };
    let (component_of, sizes) = components(&node.domain.slots);
    let mut clusters = vec![Cluster::default(); sizes.len()];
    for vertex in node.domain.vertices() {
        component_of[vertex as usize]
            .inspect(|&component| clusters[component].vertices.push(vertex));
    }
    for (held, &price) in node.path.cuts.iter().zip(&node.prices.cuts) {
        home(&held.cut, |vertex| component_of[vertex as usize])
            .inspect(|&component| clusters[component].cuts.push((Arc::clone(&held.cut), price)));
    }
    // The largest comes last, when all the others have taken their share of the slack.
    clusters.sort_by_key(|cluster| cluster.vertices.len());
    let subproblems: Vec<Subproblem> =
        clusters.iter().map(|cluster| Subproblem::new(worker, &node, cluster)).collect();
    let likely = |subproblem: &Subproblem| (subproblem.estimate - 1e-3).ceil().max(0.0) as i128;
    let (mut slack, mut to_come) =
        (node.priced.bound.slack(node.path.target), subproblems.iter().map(likely).sum::<i128>());
    let mut edges = Some(node.domain.slots.taken_edges().collect::<Vec<_>>());
    for subproblem in subproblems {
        to_come -= likely(&subproblem);
        let cutoff = (slack + 1 - to_come).max(0) as u64;
        let verdict = subproblem.search(worker.fork(), cutoff, temperature)?;
        worker.spent += verdict.spent;
        node.path.log.append(verdict.log);
        slack -= i128::from(verdict.dual_bound);
        edges = edges.zip(verdict.solution).map(|(mut all, own)| {
            all.extend(own);
            all
        });
    }
    let solution =
        edges.filter(|_| slack >= 0).map(|edges| (node.path.target - 1 - slack as u64, edges));
    Ok((slack < 0 || solution.is_some()).then_some(Divided { path: node.path, solution }))
}

/// The node at zero prices, unless they refute it. Vertices outside all components have no reduced cost in it, so the bound
/// and the subproblems' optima add up to a solution's cost.
fn without_prices(worker: &mut Worker, node: &Listed) -> Option<Listed> {
    let mut node = node.clone();
    loop {
        let (edges, cuts) = (vec![0; node.domain.slots.len()], vec![0; node.path.cuts.len()]);
        let prices = (&Rounded { scale: 1, edges, cuts }, &node.prices);
        let all = Selection::new(&node.domain);
        node = Listed::fixed(worker, all, &Rows::default(), prices, node.path).ok()?;
        // Reduced-cost fixing may take away a vertex's cheapest choice together with its last free edge.
        let domain = &node.domain;
        let closed = domain.vertices().filter(|&vertex| domain.slots.halves_at(vertex).is_empty());
        if closed
            .flat_map(|vertex| domain.at(vertex))
            .all(|only| node.priced.reduced_cost[only] == 0)
        {
            return Some(node);
        }
    }
}

/// The component of each vertex that has a free edge, and the edges in each.
fn components(slots: &Slots) -> (Vec<Option<usize>>, Vec<usize>) {
    let mut sets = UnionFind::<u32>::new(slots.vertices().len());
    (0..slots.len()).for_each(|slot| _ = sets.union(slots.ends(slot)[0], slots.ends(slot)[1]));
    let (mut numbers, mut sizes) = (vec![None; slots.vertices().len()], Vec::new());
    for slot in 0..slots.len() {
        let number =
            *numbers[sets.find_mut(slots.ends(slot)[0]) as usize].get_or_insert(sizes.len());
        sizes.resize(sizes.len().max(number + 1), 0);
        sizes[number] += 1;
    }
    (slots.vertices().map(|vertex| numbers[sets.find_mut(vertex) as usize]).collect(), sizes)
}
