//! Solves one job, and leaves its result beside it.
//!
//! A finished job gets a result, and a stopped one a partial result that the next run goes on from. They have
//! different names, so a run that is stopped never undoes one that has finished.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;
use std::time::Instant;

use super::desk::Desk;
use super::error::JobError;
use super::folder::{folder_of, read_instance, share, start, take_shared};
use super::merge::is_finished;
use super::sheet::Sheet;
use crate::control::{Control, Event, Phase, Stop};
use crate::solve::driver::Options;

/// The nanoseconds between two looks at the solutions of other workers.
const BETWEEN_LOOKS: f64 = 2e8;

/// A node that is under way at the time limit may take this long to finish, so that nothing is lost.
const GRACE: std::time::Duration = std::time::Duration::from_millis(150);

/// Solves the job in this file within the options' limits, unless it has a result already.
///
/// After [`JobError::Stopped`] the work so far is kept, for the next run, for [`merge`](super::merge) and for
/// [`split_job`](super::split_job).
pub fn work(path: &Path, options: &Options) -> Result<(), JobError> {
    let (job, folder) = (Sheet::read(path, "job")?, folder_of(path));
    if is_finished(&job) {
        return Ok(());
    }
    let (instance, _) = read_instance(&job)?;
    let run = start(&instance, options)?.ok_or_else(|| job.misfit())?;
    let (partial_path, stop) = (path.with_extension("partial"), &run.setting.control);
    // A damaged or foreign partial result only means starting again.
    let partial = Sheet::read_answer(&partial_path, "partial", &job).ok().flatten();
    let classes: Vec<_> = run.parts().iter().map(|_| OnceCell::new()).collect();
    let deadline = stop.deadline.and_then(|deadline: Instant| deadline.checked_add(GRACE));
    let mut desk = Desk::new(
        &run,
        &classes,
        run.first_findings(),
        Control { deadline, memory: stop.memory, ..Control::default() },
    );
    desk.add_job(&job, partial.as_ref())?;
    stop.report(Event::Phase(Phase::Searching));
    let solve = |desk: &mut Desk, index: usize| -> Result<(), Stop> {
        let mut next_look = 0.0;
        loop {
            if desk.cases[index].1.spent() >= next_look {
                next_look = desk.cases[index].1.spent() + BETWEEN_LOOKS;
                take_shared(folder, job.instance, &run, &mut desk.findings);
                desk.exchange();
            }
            let ending = desk.cases[index].1.advance(stop);
            for part in desk.exchange() {
                desk.findings[part]
                    .solution
                    .iter()
                    .for_each(|solution| share(folder, job.instance, part, solution));
            }
            if !ending? {
                return Ok(());
            }
        }
    };
    let ending = (0..desk.cases.len()).try_for_each(|index| solve(&mut desk, index));
    let kind = if ending.is_ok() { "result" } else { "partial" };
    Sheet::write(&path.with_extension(kind), kind, (job.instance, job.checksum), &mut |out| {
        desk.write_solutions(out)?;
        desk.write_cases(&mut || 0, out)
    })?;
    if ending.is_ok() {
        _ = fs::remove_file(partial_path);
    }
    Ok(ending?)
}
