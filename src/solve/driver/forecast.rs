//! Planning without solving: predictions for a run, and the built-in decomposition.

use super::attempt::{Attempt, Course, Workshop};

use super::options::Options;
use super::outcome::SolveError;
use super::run::Run;
use super::totals::Totals;
use crate::control::Stop;
use crate::decomposition::{TreeDecomposition, from_order};
use crate::model::Classes;
use crate::model::Instance;
use crate::solve::machine::threads::Threads;
use crate::solve::matching;
use crate::solve::part::findings::Findings;
use crate::solve::part::reduce::Part;
use crate::solve::tables::plan::Planner;

/// A forecast plans and searches a part for about this many nanoseconds at most.
const LONGEST_TURN: f64 = 2e9;

/// What solving an instance would take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// The width of the supplied or built-in decomposition, if any component needs one and it is
    /// below 100.
    pub width: Option<u32>,
    /// The edges that the degree rules alone force in or out.
    pub forced_edges: u32,
    /// The components left by that which matching would solve.
    pub matching_parts: u32,
    /// Those that dense tables would solve.
    pub dense_parts: u32,
    /// Those that the search with prices would solve, or try to.
    pub search_parts: u32,
    /// Predicted seconds on one thread, without reading; `None` if there is no telling.
    pub seconds: Option<f64>,
    /// Predicted peak bytes, beyond the instance; `None` if there is no telling.
    pub bytes: Option<f64>,
    /// The limit that ended the forecast early, which leaves the rest incomplete.
    pub stopped: Option<Stop>,
}

/// Begins as [`solve`](crate::solve) would, for a few seconds a component at most, and predicts the rest.
pub fn forecast(instance: &Instance, options: &Options) -> Result<Forecast, SolveError> {
    let mut forecast = Forecast {
        width: None,
        forced_edges: 0,
        matching_parts: 0,
        dense_parts: 0,
        search_parts: 0,
        seconds: Some(0.0),
        bytes: Some(0.0),
        stopped: None,
    };
    let planned = Run::new(instance, options)?.and_then(|run| {
        let Some(run) = run else { return Ok(()) };
        forecast.forced_edges = run.reduction.forced;
        let is_whole = instance.is_connected() && !instance.edges().is_empty();
        let run = if is_whole { run.whole() } else { run.renumbered() };
        run.parts().iter().try_for_each(|part| forecast.add(part, &run))?;
        let size = f64::from(instance.vertex_count()) + f64::from(instance.edge_count());
        forecast.seconds = forecast.seconds.map(|seconds| seconds + 8e-7 * size);
        forecast.bytes = forecast.bytes.map(|bytes| bytes + run.held_bytes);
        Ok(())
    });
    forecast.stopped = planned.err();
    Ok(forecast)
}

impl Forecast {
    fn add(&mut self, part: &Part, run: &Run) -> Result<(), Stop> {
        let (seconds, bytes) = if run.setting.uses_matching(part) {
            self.matching_parts += 1;
            Some(matching::predict(&part.instance)).unzip()
        } else {
            let (workshop, mut findings) =
                (Workshop::default(), Findings::at_a_glance(&part.instance));
            // As if nothing were known of the other parts.
            let others = Totals { without_solution: run.parts().len() - 1, ..run.totals(&[]) };
            let mut attempt = Attempt::new(&run.setting, part, &workshop, &mut findings, others);
            let (course, effort) = (attempt.take_turns(LONGEST_TURN)?, &attempt.effort);
            self.width = self.width.max(effort.width);
            let uses_search =
                effort.searching > 0.0 && matches!(course, Course::Settled | Course::Searching);
            *if uses_search { &mut self.search_parts } else { &mut self.dense_parts } += 1;
            let before = effort.planning + effort.searching;
            match course {
                Course::Settled => (Some(before / 1e9), Some(effort.search_bytes)),
                Course::Tables(_, dense, _) => {
                    (Some((before + dense.nanoseconds()) / 1e9), Some(dense.bytes()))
                }
                Course::Refused(Stop::PlanTooLarge { bytes, .. }) => (None, Some(bytes)),
                Course::Refused(_) | Course::Searching => (None, None),
            }
        };
        self.seconds = self.seconds.zip(seconds).map(|(before, seconds)| before + seconds);
        self.bytes = self.bytes.zip(bytes).map(|(before, bytes)| before.max(bytes));
        Ok(())
    }
}

/// The built-in decomposition of least predicted work.
pub fn decompose(instance: &Instance, options: &Options) -> Result<TreeDecomposition, Stop> {
    /// The bags of a graph that is far too wide to solve are not listed past about this many vertices in all.
    const MOST_LISTED: usize = 1 << 26;
    let (control, threads) = (options.control(), Threads::new(options.threads));
    let order = if instance.edges().is_empty() {
        (0..instance.vertex_count()).collect()
    } else {
        let mut planner = Planner::new(
            instance,
            &Classes::new(instance, &control)?,
            options.seed,
            &threads,
            &control,
        );
        planner.try_heuristics()?;
        planner.best.order
    };
    from_order(instance, &order, (MOST_LISTED / order.len().max(1)).max(100), &control)
}
