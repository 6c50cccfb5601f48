//! The options that bound a long run, and the run that keeps to them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use mrcf::{Cancel, Options, Statistics, Stop};

use crate::failure::Failure;
use crate::watchdog::{self, Limits, Stage};
use crate::{memory, progress, statistics, units};

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct RunArgs {
    /// Stop after this long, reading included, and report what is known
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    time_limit: Option<Duration>,
    /// Stop after this much counted work, about the time on one thread; the answer is the same on any machine
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    work_limit: Option<Duration>,
    /// Hold at most this much memory, such as 200M or 4G [default: 90% of the machine or cgroup]
    #[arg(long, value_name = "SIZE", value_parser = units::parse_size)]
    memory_limit: Option<u64>,
    /// Use at most this many threads, or one for each core if 0; the answer is the same
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Seed every random choice; it may change which optimal solution is found
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Turn these techniques off, by the names that --stats prints
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = statistics::names(), hide_possible_values = true)]
    disable: Vec<String>,
    /// After the run, print each technique's calls, work, time and gains on standard error
    #[arg(long)]
    stats: bool,
    /// Show no progress, and no notes on how the input was read
    #[arg(short, long)]
    pub(crate) quiet: bool,
    /// Print a line on standard error for each better solution or bound, with the time
    #[arg(short, long)]
    verbose: bool,
}

/// A command under the watchdog's limits.
pub(crate) struct Run<'a> {
    args: &'a RunArgs,
    limits: Limits,
    pub(crate) cancel: Cancel,
    statistics: Statistics,
}

impl RunArgs {
    /// Starts the clock. If the watchdog has to end the process, it calls `report` first.
    pub(crate) fn start(&self, report: impl Fn() + Send + 'static) -> Run<'_> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        // The tenth that is held back keeps the kernel from killing us before the watchdog acts.
        let memory = self.memory_limit.or_else(|| Some(memory::capacity()? / 10 * 9));
        let limits = Limits { deadline, memory };
        let statistics = Statistics::default();
        let wanted = self.stats.then(|| (statistics.clone(), self.disable.clone()));
        let last_words = move |stop: &Stop| {
            report();
            wanted.iter().for_each(|(counts, disabled)| statistics::print(counts, disabled));
            explain(stop, limits)
        };
        progress::start(self.verbose);
        if !self.quiet {
            progress::show();
        }
        Run {
            args: self,
            limits,
            statistics,
            cancel: watchdog::enforce(limits, Box::new(last_words)),
        }
    }
}

impl Run<'_> {
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.limits.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Options with the time and memory that are left. The caller hands them to the library next.
    pub(crate) fn options(&self) -> Options {
        let held = memory::resident().unwrap_or(0);
        let mut options = Options::default();
        options.threads = self.args.threads;
        options.seed = self.args.seed;
        options.time_limit = self.time_left();
        options.work_limit = self.args.work_limit;
        options.disabled.clone_from(&self.args.disable);
        options.statistics = self.statistics.clone();
        options.memory_limit = self.limits.memory.map(|limit| limit.saturating_sub(held));
        options.cancel = self.cancel.clone();
        options.observer = Some(Arc::new(progress::observe));
        progress::begin("planning");
        watchdog::enter(Stage::Listening);
        options
    }

    /// The failure for work that the library ended early.
    pub(crate) fn stopped(&self, stop: Stop) -> Failure {
        let cause = if stop == Stop::Cancelled { watchdog::alarm().unwrap_or(stop) } else { stop };
        explain(&cause, self.limits)
    }

    /// Ctrl-C also ends the stages before ours in a pipeline, so input cut short is not to blame.
    pub(crate) fn or_stopped(&self, failure: Failure) -> Failure {
        watchdog::alarm().map_or(failure, |stop| self.stopped(stop))
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        if self.args.stats {
            statistics::print(&self.statistics, &self.args.disable);
        }
    }
}

fn explain(stop: &Stop, limits: Limits) -> Failure {
    let limit = units::show_size(limits.memory.unwrap_or(u64::MAX) as f64);
    Failure::Stopped(match stop {
        Stop::Memory if limits.memory.is_some() => {
            format!("stopped: the memory limit of {limit} is reached")
        }
        Stop::PlanTooLarge { width, bytes, .. } => format!(
            "tables not started: the plan has width {width} and needs about {}, \
             but the memory limit is {limit}",
            units::show_size(*bytes)
        ),
        _ => format!("stopped: {stop}"),
    })
}
