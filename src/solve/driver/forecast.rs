//! Planning without solving: predictions for a run, and the built-in decomposition.

use super::context::Workshop;
use super::options::Options;
use super::outcome::SolveError;
use super::portfolio::{Allowance, Portfolio};
use super::run::Run;
use super::totals::Totals;
use crate::control::Stop;
use crate::decomposition::{TreeDecomposition, from_order};
use crate::model::Classes;
use crate::model::{DegreeRule, Instance, Outline};
use crate::solve::machine::threads::Threads;
use crate::solve::matching;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::reduce::Part;
use crate::solve::part::reduce::reduce;
use crate::solve::tables::TableMember;
use crate::solve::tables::planning::Planner;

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
        forecast.forced_edges = match instance.is_connected() {
            _ if instance.walk().is_some() => 0,
            true => match reduce(instance, &run.context.control)? {
                Some(reduction) => reduction.forced,
                None => return Ok(()),
            },
            false => run.reduction.forced,
        };
        let run = run.renumbered();
        run.parts().iter().try_for_each(|part| forecast.add(part, &run))?;
        let size = f64::from(instance.vertex_count()) + f64::from(instance.edge_count());
        forecast.seconds = forecast.seconds.map(|seconds| seconds + 8e-7 * size);
        forecast.bytes = forecast.bytes.map(|bytes| bytes + Run::held_bytes(instance));
        Ok(())
    });
    forecast.stopped = planned.err();
    Ok(forecast)
}

impl Forecast {
    fn add(&mut self, part: &Part, run: &Run) -> Result<(), Stop> {
        let (seconds, bytes) = if run.context.uses_matching(part) {
            self.matching_parts += 1;
            Some(matching::predict(&part.instance)).unzip()
        } else {
            self.try_out(part, run)?
        };
        self.seconds = self.seconds.zip(seconds).map(|(before, seconds)| before + seconds);
        self.bytes = self.bytes.zip(bytes).map(|(before, bytes)| before.max(bytes));
        Ok(())
    }

    /// Runs a part's portfolio for a while, but not its tables. Returns the seconds and bytes that it would take in all.
    fn try_out(&mut self, part: &Part, run: &Run) -> Result<(Option<f64>, Option<f64>), Stop> {
        let (context, workshop) = (&run.context, Workshop::default());
        let (task, mut board) =
            (context.task(&part.instance, &workshop), Blackboard::at_a_glance(&part.instance));
        // As if nothing were known of the other parts.
        let others = Totals { without_solution: run.parts().len() - 1, ..run.totals(&[]) };
        let (goal, mut tables) =
            (others.goal(run.instance.budget()), context.tables(part, &workshop));
        let mut entries = context.entries(part, task);
        entries.extend(tables.as_mut().map(|tables| TableMember::entry(task, tables)));
        let mut portfolio = Portfolio::new(task, entries);
        portfolio.may_settle = false;
        while !goal.is_met(&board) {
            let allowance = Allowance {
                slice: LONGEST_TURN - portfolio.spent,
                limit: context.work_limit() - portfolio.spent,
            };
            match portfolio.advance(&mut board, goal, allowance, &context.control) {
                Ok(true) => {}
                Ok(false) | Err(Stop::Memory | Stop::PlanTooLarge { .. } | Stop::NoMethod) => break,
                Err(stop) => return Err(stop),
            }
        }
        let (spent, peak) = (portfolio.spent, portfolio.peak_bytes);
        drop(portfolio);
        let is_met = goal.is_met(&board);
        let predicted =
            tables.as_mut().filter(|_| !is_met).map(|tables| tables.predict(!context.may_search()));
        self.width = self.width.max(tables.as_ref().and_then(TableMember::width));
        let (uses_tables, seconds, bytes) = match predicted {
            _ if is_met => (!context.may_search(), Some(spent), Some(peak)),
            Some(Ok(Some((nanoseconds, bytes)))) => (true, Some(spent + nanoseconds), Some(bytes)),
            Some(Err(Stop::PlanTooLarge { bytes, .. })) if !context.may_search() => {
                (true, None, Some(bytes))
            }
            Some(Err(stop @ (Stop::Time | Stop::Cancelled))) => return Err(stop),
            _ => (false, None, None),
        };
        *if uses_tables { &mut self.dense_parts } else { &mut self.search_parts } += 1;
        Ok((seconds.map(|nanoseconds| nanoseconds / 1e9), bytes))
    }
}

/// The built-in decomposition of least predicted work.
pub fn decompose(instance: &Instance, options: &Options) -> Result<TreeDecomposition, Stop> {
    /// The bags of a graph that is far too wide to solve are not listed past about this many vertices in all.
    const MOST_LISTED: usize = 1 << 26;
    let (control, threads) = (options.control(), Threads::new(options.threads));
    let order = if instance.edges().is_empty() {
        (0..instance.vertex_count()).collect()
    } else if instance.walk().is_some() {
        // Planning follows the degree rules, and knows no loops.
        let edges = instance.edges().iter().copied().filter(|edge| edge.u != edge.v).collect();
        let (rules, rule_of) =
            (vec![DegreeRule::exactly(2)], vec![0; instance.vertex_count() as usize]);
        let outline = Outline { edges, rules, rule_of, ..Outline::default() };
        return decompose(&instance.derive(outline, &[], Some), options);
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
