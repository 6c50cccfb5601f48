//! The ways to solve a region: dense tables here, and whatever the driver supplies.

use crate::control::{Control, Stop};
use crate::solve::part::member::{Solved, Task};
use crate::solve::tables::dense::Dense;
use crate::solve::tables::planning::Planner;

/// Solves a piece, given a solution of it, and the nanoseconds allowed.
pub(super) type Solve = fn(Task, Vec<u32>, f64, &Control) -> Result<Solved, Stop>;

#[derive(Clone, Copy)]
pub(crate) struct RegionSolver {
    pub(crate) solve: Solve,
    /// The nanoseconds that a region is allowed at first.
    pub(crate) least_work: f64,
    /// That doubles once regions have covered the part this often in vain, and then grows with the square.
    pub(crate) patience: f64,

    /// The edges that a vertex brings into a region, beside its chosen ones.
    pub(crate) edges_each: usize,
    /// Whether it can keep a solution in one piece.
    pub(crate) connects: bool,
}

pub(crate) fn by_tables() -> RegionSolver {
    RegionSolver {
        solve: solve_by_tables,
        least_work: 6e5,
        patience: 5.0,

        edges_each: 6,
        connects: false,
    }
}

fn solve_by_tables(
    task: Task,
    edges: Vec<u32>,
    allowed: f64,
    control: &Control,
) -> Result<Solved, Stop> {
    let (piece, classes, threads) = (task.part, task.classes(control)?, task.threads);
    let mut planner = Planner::new(piece, classes, task.seed, threads, control);
    planner.try_heuristics()?;
    planner.refine(allowed / 4.0)?;
    let plan = planner.finish()?.filter(|_| planner.best.nanoseconds <= allowed);
    let dense =
        plan.map(|plan| Dense::new(piece, classes, &plan, task.parameters, control)).transpose()?;
    let Some(dense) = dense.filter(|dense| control.fits(4.0 * dense.bytes()).is_ok()) else {
        return Ok(Solved { edges, is_best: false, nanoseconds: planner.spent });
    };
    let (_, edges) = dense.run(threads, control)?.expect("the solution at hand fits the piece");
    Ok(Solved { edges, is_best: true, nanoseconds: planner.spent + dense.nanoseconds() })
}
