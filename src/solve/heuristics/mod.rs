//! Primal heuristics for any graph and any degree rules.
//!
//! Matching gives a first solution, and the others make it cheaper. Nothing here proves a bound, except that there is
//! no factor at all.

mod anneal;
mod belief;
mod chain;
mod first_factor;
mod pieces;
mod region;
mod regions;
mod solver;
mod state;

pub(crate) use first_factor::first_factor;

use crate::solve::parameters::{Share, shares, tune};
use crate::solve::part::member::{Entry, Task};
use crate::solve::technique::Technique;
use anneal::Annealer;
use belief::Believer;
use regions::Regions;
use solver::{RegionSolver, Solve, by_tables};

const ANNEALING: Technique =
    Technique::member("annealing", "simulated annealing over ejection chains");
const BELIEF_PROPAGATION: Technique =
    Technique::member("belief-propagation", "reinforced belief propagation, with repair");
const LNS_TABLES: Technique =
    Technique::member("lns-tables", "large neighbourhood search, by dense tables");
const LNS_SEARCH: Technique =
    Technique::member("lns-search", "large neighbourhood search, by the search");
const LNS_SPARSE: Technique =
    Technique::member("lns-sparse", "the same on fewer edges of more vertices");
const VOTES: Technique =
    ANNEALING.inner("votes", "recommends good solutions' edges to the neighbourhoods");

pub(crate) const TECHNIQUES: &[Technique] = &[
    first_factor::FIRST_FACTOR,
    ANNEALING,
    VOTES,
    BELIEF_PROPAGATION,
    LNS_TABLES,
    LNS_SEARCH,
    LNS_SPARSE,
];

/// `search` solves a neighbourhood that is too wide for tables.
pub(crate) fn entries<'a>(task: Task<'a>, search: Solve) -> Vec<Entry<'a>> {
    let (part, edges) = (task.part, task.edges());
    let is_dense = part.edge_count() / 5 > part.vertex_count();
    // On a large sparse part, a search mends a thousand vertices at once for less than the others take.
    let bulk =
        if is_dense { 1.0 } else { (f64::from(part.vertex_count()) / 1000.0).clamp(1.0, 6.0) };
    let by_search = |edges_each| RegionSolver {
        solve: search,
        least_work: 2e7 * bulk,
        patience: 1.0,
        edges_each,
        connects: true,
    };
    let lns = |technique, share: Share, solver: RegionSolver| {
        let setup = solver.least_work + tune("lns_setup", 4e3) * edges;
        Entry::heuristic(technique, share, setup, move |_| Ok(Regions::new(&task, solver)))
    };
    vec![
        Entry::heuristic(
            ANNEALING,
            shares::ANNEALING,
            tune("an_setup", 2e3) * edges,
            move |control| Ok(Annealer::new(&task, task.classes(control)?)),
        ),
        Entry::heuristic(
            BELIEF_PROPAGATION,
            shares::BELIEF_PROPAGATION,
            2e6 / task.parameters.haste,
            move |_| Ok(Believer::new(&task)),
        ),
        lns(LNS_SEARCH, shares::LNS_SEARCH, by_search(10)),
        if is_dense {
            lns(LNS_SPARSE, shares::LNS_TABLES, by_search(3))
        } else {
            lns(LNS_TABLES, shares::LNS_TABLES, by_tables())
        },
    ]
}
