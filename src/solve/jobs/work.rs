//! Solves one job, and leaves its result beside it.
//!
//! A finished job gets a result, and a stopped one a partial result that the next run goes on from. They have
//! different names, so a run that is stopped never undoes one that has finished.

use std::fs;
use std::path::Path;
use std::time::Instant;

use super::error::JobError;
use super::folder::{folder_of, is_finished, read_instance, share, start, take_shared};
use super::job_context::JobContext;
use super::job_file::JobFile;
use crate::control::{Control, Event, Phase};
use crate::solve::driver::{Allowance, Options, Portfolio, Workshop};
use crate::solve::parameters::cubes::BETWEEN_LOOKS;

/// A node that is under way at the time limit may take this long to finish, so that nothing is lost.
const GRACE: std::time::Duration = std::time::Duration::from_millis(150);

/// Solves the job in this file within the options' limits, unless it has a result already.
///
/// After [`JobError::Stopped`] the work so far is kept, for the next run, for [`merge`](super::merge) and for
/// [`split_job`](super::split_job).
pub fn work(path: &Path, options: &Options) -> Result<(), JobError> {
    let (job, folder) = (JobFile::read(path, "job")?, folder_of(path));
    if is_finished(&job) {
        return Ok(());
    }
    let (instance, _) = read_instance(&job)?;
    let run = start(&instance, options)?.ok_or_else(|| job.misfit())?;
    let (partial_path, stop) = (path.with_extension("partial"), &run.context.control);
    // A damaged or foreign partial result only means starting again.
    let partial = JobFile::read_answer(&partial_path, "partial", &job).ok().flatten();
    let workshops: Vec<_> = run.parts().iter().map(|_| Workshop::default()).collect();
    let deadline = stop.deadline.and_then(|deadline: Instant| deadline.checked_add(GRACE));
    let mut job_context = JobContext::new(
        &run,
        &workshops,
        run.first_boards(),
        Control { deadline, memory: stop.memory, ..Control::default() },
    );
    job_context.add_job(&job, partial.as_ref())?;
    stop.report(Event::Phase(Phase::Searching));
    let mut spent = 0.0;
    let ending = job_context.cubes.iter_mut().try_for_each(|(part, cubes)| {
        let (part, boards) = (*part, &mut job_context.boards);
        let task = run.context.task(&run.parts()[part].instance, &workshops[part]);
        let entries = [cubes.entry()].into_iter().chain(run.context.heuristics(task));
        let (mut portfolio, mut next_look) = (Portfolio::new(task, entries.collect()), 0.0);
        portfolio.has_exact()?;
        let limit = run.context.work_limit() - spent;
        let ending = loop {
            if portfolio.spent >= next_look {
                next_look = portfolio.spent + BETWEEN_LOOKS;
                take_shared(folder, job.instance, &run, boards);
            }
            let (goal, before) = (run.goal(boards, part), boards[part].cost());
            let allowance = Allowance { slice: f64::INFINITY, limit: limit - portfolio.spent };
            let ending = portfolio.advance(&mut boards[part], goal, allowance, stop);
            if let Some(better) =
                boards[part].incumbent.as_ref().filter(|it| Some(it.cost()) != before)
            {
                share(folder, job.instance, part, better);
            }
            if let Err(stop) = ending.and(portfolio.has_exact()) {
                break stop;
            }
        };
        spent += portfolio.spent;
        drop(portfolio);
        cubes.pause();
        if cubes.slacks().next().is_none() { Ok(()) } else { Err(ending) }
    });
    let kind = if ending.is_ok() { "result" } else { "partial" };
    JobFile::write(&path.with_extension(kind), kind, (job.instance, job.checksum), &mut |out| {
        job_context.write_solutions(out)?;
        job_context.write_cubes(&mut || 0, out)
    })?;
    if ending.is_ok() {
        _ = fs::remove_file(partial_path);
    }
    Ok(ending?)
}
