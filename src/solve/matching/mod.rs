//! The polynomial cases, at any treewidth.
//!
//! Where all degrees are exact and the reload costs can be moved onto the edges ([`linear`]), the
//! problem is to find a cheapest f-factor. The primal-dual blossom algorithm (Edmonds 1965) does that here on the
//! graph itself ([`search`]), with no gadgets, so memory is linear even at hubs and in dense graphs.
//! Its duals are the proof ([`proof`]).
//!
//! No crate that we found is exact in integers, fast on large sparse graphs and open about its duals.
//! petgraph's matching has no weights and takes cubic time. integer-blossom and rustworkx-core are
//! cubic too, and return only the matching. fusion-blossom and rmatching are decoders, which pair
//! vertices by paths rather than edges. All would need gadgets for degrees above 1.

mod blossom;
mod forest;
mod graph;
mod linear;
mod number;
mod proof;
mod queue;
mod search;
mod start;
#[cfg(test)]
mod tests;
mod tree;

use self::forest::Forest;
use self::graph::Graph;
use self::number::Number;
use self::proof::MatchingProof;
use self::search::Ending;
use crate::control::{Control, Event, Phase};
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::member::{Entry, Once, Outlook, Task};
use crate::solve::technique::Technique;
use crate::{Instance, Stop};

/// If the greatest cost times the number of edges is at most this, the starting duals are below 2^55.
const NARROW_COSTS: i128 = 1 << 48;

pub(crate) const MATCHING: Technique = Technique::member(
    "matching",
    "the blossom algorithm, where reload costs can be moved onto the edges",
);

/// The member for a part to which matching [`applies`]. It is polynomial, so it never waits for a turn.
pub(crate) fn entry(task: Task<'_>) -> Entry<'_> {
    let step = move |board: &mut Blackboard, _, control: &Control| {
        control.report(Event::Phase(Phase::Matching));
        let matched = solve(task.part, control)?;
        board.settle(task.part, matched.edges, matched.proof);
        Ok(1e9 * predict(task.part).0)
    };
    Entry::exact(MATCHING, shares::MATCHING, 0.0, move |_| {
        Ok(Once::new(Outlook::Settles(0.0), step))
    })
}

/// A solution of a part, or the news that it has none.
#[derive(Clone, Debug)]
pub(crate) struct Matched {
    /// The chosen edges, ascending; `None` if the part is infeasible.
    pub(crate) edges: Option<Vec<u32>>,
    pub(crate) proof: MatchingProof,
}

/// Whether [`solve`] can take this part, or else why not.
pub(crate) fn applies(part: &Instance) -> Result<(), String> {
    linear::obstacle(part).map_or(Ok(()), |reason| Err(reason.to_owned()))
}

/// A cheapest solution of a part to which matching [`applies`].
pub(crate) fn solve(part: &Instance, control: &Control) -> Result<Matched, Stop> {
    control.fits(bytes::<i64>(part))?;
    let costs = linear::edge_costs(part, control)?;
    let greatest = costs.iter().copied().max().unwrap_or(0);
    if greatest * costs.len() as i128 <= NARROW_COSTS
        && let Some(matched) = cheapest_factor::<i64>(part, Some(&costs), control)?
    {
        return Ok(matched);
    }
    match cheapest_factor::<i128>(part, Some(&costs), control)? {
        Some(matched) => Ok(matched),
        // The lower bound has passed the cost of all edges together, so there is no solution.
        None => unweighted_factor(part, control),
    }
}

/// Some solution, whatever it costs, or a proof that there is none; `None` unless all degrees are
/// exact. The proof that comes with a solution has no lines.
pub(crate) fn any_factor(part: &Instance, control: &Control) -> Result<Option<Matched>, Stop> {
    linear::has_exact_degrees(part).then(|| unweighted_factor(part, control)).transpose()
}

/// Roughly the seconds and bytes that [`solve`] takes.
pub(crate) fn predict(part: &Instance) -> (f64, f64) {
    let size = f64::from(part.vertex_count()) + f64::from(part.edge_count());
    (1.2e-7 * size * size.max(2.0).log2(), bytes::<i64>(part))
}

/// The graph, the forest with its queue and blossoms, and the proof.
fn bytes<N>(part: &Instance) -> f64 {
    let width = size_of::<N>() as f64;
    let (vertices, edges) = (f64::from(part.vertex_count()), f64::from(part.edge_count()));
    (128.0 + 6.0 * width) * vertices + (56.0 + 6.0 * width) * edges
}

fn unweighted_factor(part: &Instance, control: &Control) -> Result<Matched, Stop> {
    Ok(cheapest_factor::<i64>(part, None, control)?.expect("without costs the clock stands still"))
}

/// `None` if the duals outgrow `N`.
fn cheapest_factor<N: Number>(
    part: &Instance,
    costs: Option<&[i128]>,
    control: &Control,
) -> Result<Option<Matched>, Stop> {
    control.check()?;
    control.fits(bytes::<N>(part))?;
    let graph = Graph::new(part, control)?;
    let mut narrowed = Vec::with_capacity(graph.edge_in_part.len());
    for (step, &edge) in graph.edge_in_part.iter().enumerate() {
        control.check_step(step)?;
        narrowed.push(costs.map_or(N::ZERO, |costs| N::narrow(costs[edge as usize])));
    }
    let mut forest = Forest::new(&graph, narrowed, control)?;
    Ok(match forest.search()? {
        Ending::Solved => Some(forest.into_solution(costs.is_some())?),
        Ending::Stuck => Some(forest.into_refutation()),
        Ending::PastHorizon => None,
    })
}
