//! Planning without solving: predictions for a run, and the built-in decomposition.

use super::plan::Planner;
use super::reduce::Part;
use super::run::Run;
use super::states::Classes;
use super::strategy::Setting;
use super::threads::Threads;
use super::{Options, SolveError, Tables, matching};
use crate::control::Stop;
use crate::decomposition::{TreeDecomposition, from_order};
use crate::model::Instance;

/// A forecast refines a plan for at most about this many nanoseconds.
const FORECAST_PLANNING: f64 = 1e9;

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
    /// Those that need a search with prices, whose work cannot be predicted.
    pub search_parts: u32,
    /// Predicted seconds on one thread, without reading; `None` if a search is needed.
    pub seconds: Option<f64>,
    /// Predicted peak bytes, beyond the instance; `None` if a search is needed.
    pub bytes: Option<f64>,
    /// The limit that ended the forecast early, which leaves the rest incomplete.
    pub stopped: Option<Stop>,
}

/// Plans as [`solve`](crate::solve) would, and predicts the rest.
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
        run.reduction.parts.iter().try_for_each(|part| forecast.add(part, &run.setting))
    });
    forecast.stopped = planned.err();
    Ok(forecast)
}

impl Forecast {
    fn add(&mut self, part: &Part, setting: &Setting) -> Result<(), Stop> {
        let needs = if setting.uses_matching(part) {
            self.matching_parts += 1;
            Some(matching::predict(&part.instance))
        } else {
            let classes = Classes::new(&part.instance, &setting.control)?;
            let mut planner = setting.planner(part, &classes)?;
            self.width = self.width.max(planner.best.width);
            setting.refine(&mut planner, FORECAST_PLANNING)?;
            let dense = setting.dense(part, &classes, &planner)?.ok().map(|(_, dense)| dense);
            let dense = dense.filter(|_| setting.options.tables != Tables::Sparse);
            *if dense.is_some() { &mut self.dense_parts } else { &mut self.search_parts } += 1;
            dense.map(|dense| ((planner.spent + dense.nanoseconds()) / 1e9, dense.bytes()))
        };
        self.seconds = self.seconds.zip(needs).map(|(before, (seconds, _))| before + seconds);
        self.bytes = self.bytes.zip(needs).map(|(before, (_, bytes))| before.max(bytes));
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
