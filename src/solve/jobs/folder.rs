//! The names in a folder of jobs, its instance, and the solutions that its workers share.

use std::fs;
use std::path::{Path, PathBuf};

use super::error::JobError;
use super::job_file::{JobFile, checksum, write_solution};
use crate::model::{Instance, Solution};
use crate::solve::driver::{Options, Run};
use crate::solve::part::blackboard::Blackboard;

/// The most jobs in one folder.
pub const MOST_JOBS: u32 = 10_000;

/// Folders of jobs may be nested this deep.
pub(super) const MOST_DEPTH: usize = 16;

pub(super) const INSTANCE: &str = "instance.mrcf";
pub(super) const PLAN: &str = "plan";
const BEST: &str = "best";

pub(super) fn folder_of(job: &Path) -> &Path {
    job.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn job_path(folder: &Path, number: u32) -> PathBuf {
    folder.join(format!("{number}.job"))
}

/// Whether a job has a whole result.
pub(super) fn is_finished(job: &JobFile) -> bool {
    let result = JobFile::read_answer(&job.path.with_extension("result"), "result", job);
    result.is_ok_and(|result| result.is_some())
}

/// The instance that a plan or a job is for, with the bytes of its file.
pub(super) fn read_instance(file: &JobFile) -> Result<(Instance, Vec<u8>), JobError> {
    let path = folder_of(&file.path).join(INSTANCE);
    let bytes = fs::read(&path).map_err(|error| JobError::unusable(&path, error))?;
    if checksum(&bytes) != file.instance {
        return Err(JobError::unusable(
            path,
            format!("this is not the instance that {} was made for", file.path.display()),
        ));
    }
    let instance =
        crate::io::read_mrcf(INSTANCE, &bytes).map_err(|error| JobError::unusable(&path, error))?;
    Ok((instance, bytes))
}

/// The parts that jobs refer to; `None` if forcing edges shows that there is no solution.
pub(super) fn start<'a>(
    instance: &'a Instance,
    options: &'a Options,
) -> Result<Option<Run<'a>>, JobError> {
    if instance.walk().is_some() {
        return Err(JobError::unusable(INSTANCE, "a walk cannot be split into jobs"));
    }
    Ok(Run::new(instance, options).map_err(|error| JobError::unusable(INSTANCE, error))??)
}

/// Gives the boards the solutions in a job file. Of equally cheap ones the same is kept in any order.
pub(super) fn take_solutions(
    file: &JobFile,
    run: &Run,
    boards: &mut [Blackboard],
) -> Result<(), JobError> {
    for (section, text) in file.sections("solution") {
        let part = &run.parts().get(section.part).ok_or_else(|| file.misfit())?.instance;
        let edges = text
            .split_ascii_whitespace()
            .filter(|&word| word != "m")
            .map(|word| word.parse::<u32>().ok()?.checked_sub(1));
        let solution = edges
            .collect::<Option<_>>()
            .and_then(|edges| Solution::new(part, edges).ok())
            .ok_or_else(|| file.misfit())?;
        let best = &mut boards[section.part].incumbent;
        if best
            .as_ref()
            .is_none_or(|best| (solution.cost(), solution.edges()) < (best.cost(), best.edges()))
        {
            *best = Some(solution);
        }
    }
    Ok(())
}

/// Takes the cheaper solutions that other workers have left. They only save time, so a bad file is passed over.
pub(super) fn take_shared(folder: &Path, instance: u32, run: &Run, boards: &mut [Blackboard]) {
    let named = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (part, cost) = name.split_once('-')?;
        Some((cost.parse::<u64>().ok()?, part.parse::<usize>().ok()?.checked_sub(1)?, entry.path()))
    };
    let mut offers: Vec<_> =
        fs::read_dir(folder.join(BEST)).into_iter().flatten().flatten().filter_map(named).collect();
    offers.sort_unstable();
    for (cost, part, path) in offers {
        if boards.get(part).is_some_and(|board| board.cost().is_none_or(|best| cost < best))
            && let Some(file) =
                JobFile::read(&path, BEST).ok().filter(|file| file.instance == instance)
        {
            _ = take_solutions(&file, run, boards);
        }
    }
}

/// Leaves a solution for other workers. If that fails, it is still in the job's result.
pub(super) fn share(folder: &Path, instance: u32, part: usize, solution: &Solution) {
    _ = fs::create_dir(folder.join(BEST));
    let path = folder.join(BEST).join(format!("{}-{}", part + 1, solution.cost()));
    _ = JobFile::write(&path, BEST, (instance, instance), &mut |out| {
        write_solution(part, solution, out)
    });
}
