//! The dynamic program with dense tables: an array over all states at every step of a plan.
//!
//! Its time and memory are known before it starts. Entries are as narrow as the costs allow: a run
//! that finds its type too narrow starts again with the next.

mod join;
mod kernel;
mod links;
mod passes;
mod schedule;
mod segments;
mod table;

use super::planning::Plan;
use super::states::Catalogue;
use crate::control::{Control, Stop};
use crate::model::Classes;
use crate::model::Instance;
use crate::solve::machine::threads::Threads;
use crate::solve::machine::vectors::Vectors;
use crate::solve::parameters::Parameters;
use crate::solve::parameters::tables::COMFORTABLE;
use join::Context;
use kernel::Entry;
use passes::Passes;
use schedule::Schedule;
use segments::Segments;

/// Why a pass ended early.
enum Halt {
    Stopped(Stop),
    TooNarrow,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// A plan for a part, ready to run.
pub(crate) struct Dense<'a> {
    schedule: Schedule<'a>,
    segments: Segments,
    /// The bytes of the narrowest entry that is likely to do.
    entry_bytes: usize,
    vectors: Vectors,
}

impl<'a> Dense<'a> {
    pub(crate) fn new(
        part: &'a Instance,
        classes: &'a Classes,
        plan: &Plan,
        parameters: Parameters,
        control: &Control,
    ) -> Result<Self, Stop> {
        let schedule = Schedule::new(Catalogue::new(part, classes), plan, control)?;
        let entry_bytes = likely_entry_bytes(part, schedule.width).max(parameters.entry_bytes);
        let room = (control.free_bytes() / 4.0).min(COMFORTABLE) / entry_bytes as f64;
        let mut stretch = parameters.checkpoint_stretch;
        let mut segments = Segments::new(&schedule, stretch, control)?;
        while segments.kept_entries > room {
            stretch *= 4.0;
            let longer = Segments::new(&schedule, stretch, control)?;
            if longer.kept_entries + longer.sliced_entries
                >= segments.kept_entries + segments.sliced_entries
            {
                break;
            }
            segments = longer;
        }
        Ok(Self { schedule, segments, entry_bytes, vectors: parameters.vectors })
    }

    /// The most vertices that a join touches, less one.
    pub(crate) fn width(&self) -> u32 {
        self.schedule.width
    }

    /// The predicted time of both passes on one thread.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.schedule.nanoseconds
            + self.schedule.steps.len() as f64 * super::planning::OVERHEAD * 0.75
    }

    /// The predicted peak memory on one thread.
    pub(crate) fn bytes(&self) -> f64 {
        self.bytes_for(self.entry_bytes, 1)
    }

    fn bytes_for(&self, entry_bytes: usize, threads: usize) -> f64 {
        let working = self.schedule.peak_entries * 1.25 + self.segments.sliced_entries;
        self.schedule.bytes()
            + (self.segments.kept_entries + working * threads as f64) * entry_bytes as f64
    }

    /// The optimum with its edges, or `None` if there is no solution.
    pub(crate) fn run(
        &self,
        threads: &Threads,
        control: &Control,
    ) -> Result<Option<(u64, Vec<u32>)>, Stop> {
        let context = Context { schedule: &self.schedule, vectors: self.vectors, threads, control };
        let widths = [Self::run_as::<u16>, Self::run_as::<u32>, Self::run_as::<u64>];
        for run in &widths[self.entry_bytes.ilog2() as usize - 1..] {
            match run(self, context) {
                Ok(optimum) => return Ok(optimum),
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::TooNarrow) => {}
            }
        }
        unreachable!("64 bits hold every cost")
    }

    fn run_as<T: Entry>(&self, context: Context) -> Result<Option<(u64, Vec<u32>)>, Halt> {
        context.control.fits(self.bytes_for(size_of::<T>(), 1))?;
        let pool = context.threads.pool(self.schedule.nanoseconds);
        // A thread that waits within one segment may begin another.
        let at_once = 2 * pool.map_or(1, rayon::ThreadPool::current_num_threads);
        let side_by_side = context.control.fits(self.bytes_for(size_of::<T>(), at_once)).is_ok();
        let passes = Passes::<T>::new(context, &self.segments, side_by_side);
        let Some(optimum) = passes.up()? else { return Ok(None) };
        Ok(Some((optimum, passes.down()?)))
    }
}

/// The entries of a table differ by about what its open vertices can cost.
fn likely_entry_bytes(part: &Instance, width: u32) -> usize {
    let at_vertex = |vertex| {
        let rule = part.rule(vertex);
        let pairs = crate::model::pairs(rule.most()) as f64 * part.pair_range().1 as f64;
        pairs + rule.choices().iter().map(|&(_, price)| price).max().unwrap_or(0) as f64
    };
    let vertex = (0..part.vertex_count()).map(at_vertex).fold(0.0, f64::max);
    let weight = part.edges().iter().map(|edge| edge.weight).max().unwrap_or(0);
    match (vertex + weight as f64) * f64::from(width + 1) {
        ..6e4 => 2,
        ..4e9 => 4,
        _ => 8,
    }
}
