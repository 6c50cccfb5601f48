//! The polynomial cases, at any treewidth.
//!
//! Where all degrees are exact and the reload costs can be moved onto the edges ([`linear`]), the
//! problem is to find a cheapest f-factor. The primal-dual blossom algorithm does that here on the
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

pub(crate) use proof::MatchingProof;

use self::forest::Forest;
use self::graph::Graph;
use self::number::Number;
use crate::control::Control;
use crate::{Instance, Stop};

/// Duals and times stay within a few hundred times the sum of the costs, so below this they fit `i64`.
const NARROW_COSTS: i128 = 1 << 48;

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
    if costs.iter().sum::<i128>() <= NARROW_COSTS {
        cheapest_factor::<i64>(part, Some(costs), control)
    } else {
        cheapest_factor::<i128>(part, Some(costs), control)
    }
}

/// Some solution, whatever it costs, or a proof that there is none; `None` unless all degrees are
/// exact. The proof that comes with a solution has no lines.
pub(crate) fn any_factor(part: &Instance, control: &Control) -> Result<Option<Matched>, Stop> {
    linear::has_exact_degrees(part).then(|| cheapest_factor::<i64>(part, None, control)).transpose()
}

/// Roughly the seconds and bytes that [`solve`] takes.
pub(crate) fn predict(part: &Instance) -> (f64, f64) {
    let size = f64::from(part.vertex_count()) + f64::from(part.edge_count());
    (5e-8 * size * size.max(2.0).log2(), bytes::<i64>(part))
}

/// The graph, the forest with its queue and blossoms, and the proof.
fn bytes<N>(part: &Instance) -> f64 {
    let width = size_of::<N>() as f64;
    let (vertices, edges) = (f64::from(part.vertex_count()), f64::from(part.edge_count()));
    (128.0 + 6.0 * width) * vertices + (56.0 + 6.0 * width) * edges
}

fn cheapest_factor<N: Number>(
    part: &Instance,
    costs: Option<Vec<i128>>,
    control: &Control,
) -> Result<Matched, Stop> {
    control.check()?;
    control.fits(bytes::<N>(part))?;
    let graph = Graph::new(part, control)?;
    let with_duals = costs.is_some();
    let costs = match costs {
        Some(costs) => graph.edge_in_part.iter().map(|&e| N::narrow(costs[e as usize])).collect(),
        None => vec![N::ZERO; graph.edge_in_part.len()],
    };
    let mut forest = Forest::new(&graph, costs, control)?;
    if forest.search()? { forest.into_solution(with_duals) } else { Ok(forest.into_refutation()) }
}
