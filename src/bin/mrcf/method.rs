//! The options that `solve` and `info` share: the method, and where the decomposition comes from.

use std::path::{Path, PathBuf};
use std::time::Duration;

use mrcf::decomposition::{DecomposerError, DecomposerLog, run_decomposer_within};
use mrcf::{Instance, Method, Options, SolveError, Stop, Tables};

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::limits::{Run, RunArgs};
use crate::watchdog::{self, Stage};
use crate::{console, progress, streams, units};

const DECOMPOSER_TIME: Duration = Duration::from_secs(10);
const LEAST_PATIENCE: Duration = Duration::from_secs(1);

/// An instance, how to solve it, and within which limits.
#[derive(clap::Args)]
pub(crate) struct JobArgs {
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) method: MethodArgs,
    #[command(flatten)]
    pub(crate) run: RunArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// Start from this PACE tree decomposition, in place of the built-in heuristics
    #[arg(long, value_name = "FILE", conflicts_with = "decomposer")]
    td: Option<PathBuf>,
    /// Start from what this shell command prints when it is fed the graph as PACE .gr
    #[arg(long, value_name = "COMMAND")]
    decomposer: Option<String>,
    /// Send the decomposer SIGTERM after this long [default: 10, or half of the time left if less]
    #[arg(long, value_name = "SECONDS", requires = "decomposer")]
    #[arg(value_parser = units::parse_seconds, conflicts_with = "td")]
    decomposer_time: Option<Duration>,
    /// Keep the bags of the decomposition, and do not look for a cheaper plan
    #[arg(long)]
    no_refine: bool,
    /// The exact methods that may run
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// The dynamic program's tables, the search, or both
    #[arg(long, value_enum, default_value = "auto")]
    tables: TablesName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Matching where it applies, else a portfolio of all that suit the instance
    Auto,
    /// The dynamic program and the search, as far as --tables allows them
    Dp,
    /// The Lagrangian branch and cut, with the primal heuristics
    Search,
    /// Matching, or an error where it does not apply
    Matching,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TablesName {
    /// Both, by their predicted and observed work
    Auto,
    /// Tables and no search; a plan that does not fit in memory is refused
    Dense,
    /// The search and no tables: --method search, but with matching where it applies
    Sparse,
}

/// Who supplied the decomposition, and so who is to blame if it is invalid.
pub(crate) enum Origin {
    BuiltIn,
    File(String),
    Decomposer(DecomposerLog),
}

impl JobArgs {
    /// Every file that will be read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.input.paths().chain(self.method.td.as_deref())
    }

    /// Refuses two readers of standard input, before either has read the other's file.
    pub(crate) fn check_readers(&self) -> Result<(), Failure> {
        streams::at_most_one_standard(self.paths())
    }
}

impl MethodArgs {
    /// What to try when the plan does not fit in memory.
    pub(crate) fn advice(&self) -> String {
        let supplied = self.td.is_some() || self.decomposer.is_some();
        let remedies = [
            (supplied, "the built-in decomposition, since the one supplied is hopeless"),
            (self.no_refine, "leaving out --no-refine"),
            (matches!(self.tables, TablesName::Dense), "leaving out --tables dense"),
            (!supplied, "a narrower decomposition, from --td or --decomposer"),
            (true, "a higher --memory-limit"),
            (true, "another solver, through `mrcf convert --to lp`"),
        ];
        let apt = remedies.iter().filter(|(applies, _)| *applies).map(|(_, remedy)| remedy);
        format!("Try:\n  {}", itertools::join(apt, "\n  "))
    }

    /// Gets the decomposition, if one is supplied, and settles the library's options.
    pub(crate) fn prepare(
        &self,
        instance: &Instance,
        run: &Run,
    ) -> Result<(Options, Origin), Failure> {
        if matches!((self.method, self.tables), (MethodName::Search, TablesName::Dense)) {
            return Err(Failure::input("--method search uses no tables; leave out --tables dense"));
        }
        let (file, origin) = if let Some(path) = &self.td {
            progress::begin("reading the decomposition");
            let name = streams::input_name(path);
            let file = mrcf::io::read_td(&name, &streams::read(path)?).map_err(Failure::input)?;
            (Some(file), Origin::File(name))
        } else if let Some(command) = &self.decomposer {
            progress::begin("running the decomposer");
            watchdog::enter(Stage::Listening);
            let half = run.time_left().map_or(Duration::MAX, |left| left / 2);
            let time = self.decomposer_time.unwrap_or(DECOMPOSER_TIME.min(half));
            // It may take half of what is left by then to print its result.
            let patience = half.saturating_sub(time / 2).max(LEAST_PATIENCE);
            match run_decomposer_within(command, instance, time, patience, &run.cancel) {
                Ok((file, log)) => (Some(file), Origin::Decomposer(log)),
                Err(DecomposerError::Cancelled) => return Err(run.stopped(Stop::Cancelled)),
                Err(error) => return Err(Failure::external(error)),
            }
        } else {
            (None, Origin::BuiltIn)
        };
        file.iter().flat_map(|file| &file.warnings).for_each(console::warn);
        let mut options = run.options();
        options.decomposition = file.map(|file| file.decomposition);
        options.refine = !self.no_refine;
        options.method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Dp => Method::Dp,
            MethodName::Search => Method::Search,
            MethodName::Matching => Method::Matching,
        };
        options.tables = match self.tables {
            TablesName::Auto => Tables::Auto,
            TablesName::Dense => Tables::Dense,
            TablesName::Sparse => Tables::Sparse,
        };
        Ok((options, origin))
    }
}

impl Origin {
    pub(crate) fn blame(&self, error: SolveError) -> Failure {
        match (error, self) {
            (SolveError::Decomposition(fault), Self::File(name)) => {
                Failure::input(format_args!("{name}: invalid decomposition: {fault}"))
            }
            (SolveError::Decomposition(fault), Self::Decomposer(log)) => Failure::external(
                format_args!("the decomposer's output: invalid decomposition: {fault}\n{log}"),
            ),
            (error, _) => Failure::input(error),
        }
    }
}
