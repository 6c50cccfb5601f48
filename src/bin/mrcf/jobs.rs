//! `mrcf split`, `work` and `merge`: one search as a folder of jobs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use mrcf::jobs::{self, JobError, MOST_JOBS, Splitting};

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::limits::{Run, RunArgs};
use crate::watchdog::{self, Stage};
use crate::{console, streams, units};

/// Divide the search for an instance, or what is left of a job, into jobs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf split net.mrcf --jobs 256 -o net.jobs
  parallel mrcf work --threads 1 ::: net.jobs/*.job     (or: sbatch net.jobs/slurm.sh)
  mrcf merge net.jobs --certificate net.cert
  mrcf split net.jobs/7.job --jobs 16                   (into net.jobs/7.split)")]
pub(crate) struct SplitArgs {
    /// Make at most this many jobs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_JOBS)))]
    jobs: u32,
    /// The folder for the jobs, which must be new or empty; those of DIR/7.job go to DIR/7.split
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// First work on each component for about this long; a good solution makes every job shorter
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = units::parse_seconds)]
    prepare: Duration,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

/// Solve one job, and leave its result in its folder; a stopped job goes on where it was
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mrcf work net.jobs/7.job --threads 1 --time-limit 3600")]
pub(crate) struct WorkArgs {
    /// A .job file from `mrcf split`
    job: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

/// Print the answer that a folder of jobs has come to, and name the jobs to run again
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mrcf merge net.jobs --certificate - | mrcf-verify net.mrcf -")]
pub(crate) struct MergeArgs {
    /// The folder from `mrcf split`
    folder: PathBuf,
    /// Write the answer with its proof, for mrcf-verify; with `-`, in place of the answer
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn split(args: &SplitArgs) -> Result<(), Failure> {
    streams::at_most_one_standard(args.input.paths())?;
    let mut splitting = Splitting::new(args.jobs);
    splitting.preparation = args.prepare;
    splitting.program = std::env::current_exe().unwrap_or(splitting.program);
    let job =
        args.input.paths().next().filter(|path| path.extension().is_some_and(|end| end == "job"));
    let run = args.run.start(|| ());
    let made = match (job, &args.output) {
        (Some(job), Some(output)) if *output != job.with_extension("split") => {
            let place = job.with_extension("split");
            return Err(Failure::input(format_args!(
                "the pieces of a job go to {}, where merge looks; leave out -o",
                place.display()
            )));
        }
        (Some(job), _) => jobs::split_job(job, &splitting, &run.options()),
        (None, Some(folder)) => {
            let loaded = args.input.load(args.run.quiet)?;
            jobs::split(&loaded.instance, folder, &splitting, &run.options())
                .map(|count| (folder.clone(), count))
        }
        (None, None) => return Err(Failure::input("name the folder for the jobs with -o DIR")),
    };
    watchdog::enter(Stage::Answering);
    console::hide_bar();
    let (folder, count) = made.map_err(|error| failure(error, Some(&run)))?;
    if !args.run.quiet {
        console::say(match count {
            0 => format!("no job is needed: {} is ready for `mrcf merge`", folder.display()),
            _ => format!(
                "wrote {count} {} to {}",
                if count == 1 { "job" } else { "jobs" },
                folder.display()
            ),
        });
    }
    Ok(())
}

pub(crate) fn work(args: &WorkArgs) -> Result<(), Failure> {
    let run = args.run.start(|| ());
    let options = run.options();
    // A stopped job writes all that it has done, which takes a while.
    watchdog::enter(Stage::Saving);
    jobs::work(&args.job, &options).map_err(|error| failure(error, Some(&run)))
}

pub(crate) fn merge(args: &MergeArgs) -> Result<(), Failure> {
    let is_piped = args.certificate.as_deref().is_some_and(streams::is_standard);
    if is_piped && args.json {
        return Err(Failure::input("--json and `--certificate -` cannot share standard output"));
    }
    args.certificate
        .iter()
        .filter(|_| !is_piped)
        .try_for_each(|path| check_certificate(path, &args.folder))?;
    let jobs::Merged { instance, outcome, unfinished, .. } =
        jobs::merge(&args.folder).map_err(|error| failure(error, None))?;
    let certified = args.certificate.iter().try_for_each(|path| {
        streams::write(path, |out| mrcf::certificate::write(&instance, &outcome, out))
    });
    let printed = if is_piped {
        Ok(())
    } else {
        streams::print(|out| crate::solve::write_answer(args.json, &instance, &outcome.answer, out))
    };
    certified.and(printed)?;
    for job in &unfinished {
        console::say(format_args!("run again: {} ({})", job.job.display(), job.cause));
    }
    let remark = if outcome.answer.status.is_final() { ", but the answer is final" } else { "" };
    match unfinished.len() {
        0 if outcome.answer.status.is_final() => Ok(()),
        1 => Err(Failure::Stopped(format!("1 job is unfinished{remark}"))),
        count => Err(Failure::Stopped(format!("{count} jobs are unfinished{remark}"))),
    }
}

/// The certificate is read from the folder as it is written, so it must not take the place of a file there.
fn check_certificate(path: &Path, folder: &Path) -> Result<(), Failure> {
    let is_own = path.file_name().is_some_and(|name| name == "plan" || name == "instance.mrcf")
        || path
            .extension()
            .is_some_and(|end| ["job", "result", "partial"].iter().any(|own| end == *own));
    let is_inside = path
        .canonicalize()
        .ok()
        .zip(folder.canonicalize().ok())
        .is_some_and(|(path, folder)| path.starts_with(folder));
    if is_own && is_inside {
        return Err(Failure::input(format_args!(
            "the certificate would overwrite {}",
            path.display()
        )));
    }
    streams::check_writable(path)
}

fn failure(error: JobError, run: Option<&Run>) -> Failure {
    match (error, run) {
        (JobError::Stopped(stop), Some(run)) => run.stopped(stop),
        (error @ JobError::Unwritable { .. }, _) => Failure::external(error),
        (error, _) => Failure::input(error),
    }
}
