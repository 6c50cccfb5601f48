//! The methods that take turns on a part. A new one joins by a line in [`enlist`].

use itertools::Itertools;

use super::options::{Method as Algorithm, Tables};
use super::setting::Setting;
use crate::control::{Control, Stop};
use crate::model::{Classes, Instance};
use crate::solve::improve::{
    Annealer, Believer, RegionSolver, Regions, Reinserter, Solved, by_tables,
};
use crate::solve::machine::tactics::Tactics;
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{Method, Task};
use crate::solve::route::Route;
use crate::solve::search::Search;
use crate::solve::tables::width::least_nanoseconds;
use crate::solve::trip::{self, Trip};

/// A sparse part's bulk is its vertices over this, and at least 1. Regions grow with it, up to a limit.
const BULK: f64 = 1000.0;
const MOST_BULK: f64 = 6.0;

/// Where reinserting applies it is the best finder by far, and the others get this share of their time.
const BESIDE_REINSERTING: f64 = 0.4;

/// On a bulky part beliefs go first. The finders that mend one place at a time wait for so many nanoseconds for each
/// edge, and searched regions get this share of their time. Beliefs wait as long for the tables of a connected one.
const LOCAL_DELAY: f64 = 1.5e4;
const BESIDE_BELIEVING: f64 = 0.6;

/// Makes a method when it first gets a turn, as most runs are over before that.
pub(super) struct Recruit<'a> {
    pub(super) make: Box<dyn FnOnce() -> Option<Box<dyn Method + 'a>> + 'a>,
    /// The nanoseconds that the others take before that.
    pub(super) delay: f64,
}

/// Whether a part goes to shortest paths before anything else.
pub(super) fn is_trip(setting: &Setting, part: &Instance) -> bool {
    let options = setting.options;
    (options.method, options.tables, options.refine) == (Algorithm::Auto, Tables::Auto, true)
        && trip::ends(part).is_some()
}

/// The methods that the options allow, in the order of their first turns.
pub(super) fn enlist<'a>(setting: &'a Setting, task: Task<'a>) -> Vec<Recruit<'a>> {
    let (options, part, searches) = (setting.options, task.part, setting.may_search());
    let routes = part.is_connected() && options.tables != Tables::Sparse;
    let is_dense = part.edge_count() / 5 > part.vertex_count();
    let route = move || Route::new(&task, setting.order(), options.refine, least_nanoseconds(part));
    // On a large sparse part, a search mends a thousand vertices at once for less than the other finders take.
    let bulk = if is_dense { 1.0 } else { (f64::from(part.vertex_count()) / BULK).max(1.0) };
    let reinserts = searches && Reinserter::suits(&task);
    // Beliefs know nothing of connectivity, and patching their pieces pays only where other finders are too slow.
    let believes = searches && (!part.is_connected() || bulk * task.tactics.strand_haste > 1.0);
    let late =
        if believes && bulk > 2.0 { LOCAL_DELAY * f64::from(part.edge_count()) } else { 0.0 };
    let backup = task.with_finder_share(if reinserts { BESIDE_REINSERTING } else { 1.0 });
    let lesser = backup.with_finder_share(1.0 / bulk.sqrt());
    let searcher = backup.with_finder_share(if late > 0.0 { BESIDE_BELIEVING } else { 1.0 });
    let regions = |task: Task<'a>, solver| move || Some(Regions::new(&task, solver));
    let recruits = [
        recruit(is_trip(setting, part), 0.0, move || Trip::new(&task)),
        recruit(searches || routes, late, move || Some(Annealer::new(&lesser))),
        recruit(searches, 0.0, move || Some(Search::new(&task))),
        recruit(reinserts, 0.0, move || Some(Reinserter::new(&task))),
        recruit(routes, 0.0, move || Some(route())),
        recruit(believes, if routes { late } else { 0.0 }, move || Some(Believer::new(&task))),
        recruit(searches && !is_dense, late, regions(lesser, by_tables())),
        recruit(searches, late, regions(searcher, by_search(10, 0.6, bulk))),
        recruit(searches && is_dense, late, regions(backup, by_search(3, 0.3, bulk))),
    ];
    recruits.into_iter().flatten().sorted_by(|a, b| a.delay.total_cmp(&b.delay)).collect()
}

fn recruit<'a, M: Method + 'a>(
    is_allowed: bool,
    delay: f64,
    make: impl FnOnce() -> Option<M> + 'a,
) -> Option<Recruit<'a>> {
    let make = Box::new(|| Some(Box::new(make()?) as Box<dyn Method>));
    is_allowed.then_some(Recruit { make, delay })
}

/// Regions that are too wide for tables get a search of their own. With fewer edges each, they can be larger.
fn by_search(edges_each: usize, share: f64, bulk: f64) -> RegionSolver {
    RegionSolver {
        solve: solve_by_search,
        least_work: 2e7 * bulk.min(MOST_BULK),
        patience: 1.0,
        share,
        edges_each,
        connects: true,
    }
}

fn solve_by_search(
    part: &Instance,
    edges: Vec<u32>,
    seed: u64,
    allowed: f64,
    control: &Control,
) -> Result<Solved, Stop> {
    let (classes, threads) = (&Classes::new(part, control)?, &Threads::new(1));
    let mut search =
        Search::new(&Task { part, classes, seed, tactics: Tactics::for_regions(), threads });
    let mut findings = Findings::default();
    findings.offer(part, edges);
    while !findings.is_settled() && search.spent() < allowed {
        search.advance(&mut findings, Goal::default(), control)?;
    }
    let edges =
        findings.solution.as_ref().map(|solution| solution.edges().to_vec()).unwrap_or_default();
    Ok(Solved { edges, is_best: findings.is_settled(), nanoseconds: search.spent() })
}
