//! Makes a folder of jobs from an instance, or from what is left of a job.
//!
//! Subtrees differ wildly in size, so there are several cubes for each job, and they are dealt out by their slack.
//! The files are written aside and then moved in, the plan last.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::error::JobError;
use super::folder::{
    INSTANCE, MOST_DEPTH, MOST_JOBS, PLAN, folder_of, is_finished, job_path, read_instance, start,
    take_shared,
};
use super::fragment::Fragment;
use super::job_context::{JobContext, Path as Steps};
use super::job_file::{JobFile, checksum, write_solution};
use super::slurm;
use crate::model::Instance;
use crate::solve::driver::{Options, Workshop};
use crate::solve::parameters::cubes::CUBES_EACH;
use crate::solve::part::blackboard::{Blackboard, Bound};

/// How to split.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Splitting {
    /// The most jobs, from 1 to [`MOST_JOBS`].
    pub jobs: u32,
    /// About how long each component is worked on first, in counted time, and how long a search for
    /// better solutions may then go without one. A good solution makes every job shorter.
    pub preparation: Duration,
    /// The `mrcf` that `slurm.sh` runs, where the machine has it.
    pub program: PathBuf,
}

impl Splitting {
    /// At most so many jobs, after two seconds of preparation.
    pub fn new(jobs: u32) -> Self {
        Self { jobs, preparation: Duration::from_secs(2), program: "mrcf".into() }
    }
}

/// Writes jobs for an instance into a folder that is new or empty, and returns their number.
/// That is 0 if the preparation has solved the instance.
pub fn split(
    instance: &Instance,
    folder: &Path,
    splitting: &Splitting,
    options: &Options,
) -> Result<u32, JobError> {
    let mut bytes = Vec::new();
    crate::io::write_mrcf(instance, &mut bytes)
        .map_err(|error| JobError::Unwritable { path: folder.join(INSTANCE), error })?;
    let run = start(instance, options)?;
    let draft = Draft::new(folder, &bytes, splitting)?;
    let Some(run) = run else {
        return draft.finish(None, checksum(&bytes), &[]);
    };
    let run = run.without_relaxation();
    let mut boards = run.first_boards();
    let preparation = splitting.preparation.as_secs_f64() * 1e9;
    run.solve_parts(&mut boards, preparation, &mut 0.0)?;
    let is_open = |part: &usize| !run.status(&boards).is_final() && !boards[*part].is_settled();
    let (open, workshops): (Vec<usize>, Vec<_>) = (
        (0..boards.len()).filter(is_open).collect(),
        boards.iter().map(|_| Workshop::default()).collect(),
    );
    let mut job_context = JobContext::new(&run, &workshops, boards, run.context.control.clone());
    open.into_iter().try_for_each(|part| job_context.add_part(part, preparation))?;
    let mut proven = Vec::new();
    for (part, board) in job_context.boards.iter().enumerate() {
        write_board(part, board, &mut proven)
            .map_err(|error| JobError::Unwritable { path: folder.join(PLAN), error })?;
    }
    draft.finish(Some(job_context), checksum(&bytes), &proven)
}

/// Splits what is left of a job. The new jobs go into the folder `7.split` beside `7.job`, where
/// [`merge`](super::merge) looks for them. Returns that folder and their number.
pub fn split_job(
    path: &Path,
    splitting: &Splitting,
    options: &Options,
) -> Result<(PathBuf, u32), JobError> {
    let (job, folder) = (JobFile::read(path, "job")?, path.with_extension("split"));
    let depth = fs::canonicalize(path).map_or(0, |path| {
        path.ancestors().skip(1).take_while(|folder| folder.join(PLAN).exists()).count()
    });
    if is_finished(&job) {
        return Err(job.fault("the job is finished already"));
    } else if depth >= MOST_DEPTH {
        return Err(job.fault(&format!("folders of jobs may be nested {MOST_DEPTH} deep")));
    }
    let (instance, bytes) = read_instance(&job)?;
    let draft = Draft::new(&folder, &bytes, splitting)?;
    let run = start(&instance, options)?.ok_or_else(|| job.misfit())?;
    let partial =
        JobFile::read_answer(&path.with_extension("partial"), "partial", &job).ok().flatten();
    let workshops: Vec<_> = run.parts().iter().map(|_| Workshop::default()).collect();
    let mut job_context =
        JobContext::new(&run, &workshops, run.first_boards(), run.context.control.clone());
    take_shared(folder_of(path), job.instance, &run, &mut job_context.boards);
    job_context.add_job(&job, partial.as_ref())?;
    let jobs = draft.finish(Some(job_context), job.checksum, &[])?;
    Ok((folder, jobs))
}

fn write_board(part: usize, board: &Blackboard, out: &mut dyn Write) -> std::io::Result<()> {
    board.incumbent.iter().try_for_each(|solution| write_solution(part, solution, out))?;
    let Some(proof) = &board.proof else { return Ok(()) };
    match board.bound {
        Bound::AtLeast(bound) => writeln!(out, "proof {} {bound}", part + 1)?,
        Bound::Infeasible => writeln!(out, "proof {} infeasible", part + 1)?,
    }
    proof.write(out)
}

/// A folder that is being filled.
struct Draft<'a> {
    folder: &'a Path,
    temporary: tempfile::TempDir,
    instance: u32,
    splitting: &'a Splitting,
}

impl<'a> Draft<'a> {
    fn new(folder: &'a Path, instance: &[u8], splitting: &'a Splitting) -> Result<Self, JobError> {
        if !(1..=MOST_JOBS).contains(&splitting.jobs) {
            return Err(JobError::unusable(
                folder,
                format!("a folder holds from 1 to {MOST_JOBS} jobs"),
            ));
        } else if fs::read_dir(folder)
            .map_or(folder.exists(), |mut entries| entries.next().is_some())
        {
            return Err(JobError::unusable(
                folder,
                "this is there already, and is not an empty folder",
            ));
        }
        let unwritable = |error| JobError::Unwritable { path: folder.into(), error };
        fs::create_dir_all(folder).map_err(unwritable)?;
        let temporary =
            tempfile::Builder::new().prefix(".mrcf-").tempdir_in(folder).map_err(unwritable)?;
        fs::write(temporary.path().join(INSTANCE), instance).map_err(unwritable)?;
        Ok(Self { folder, temporary, instance: checksum(instance), splitting })
    }

    /// Divides the cubes, and writes the plan, which answers `owner` and begins with `proven`, and the jobs.
    fn finish(
        self,
        mut job_context: Option<JobContext>,
        owner: u32,
        proven: &[u8],
    ) -> Result<u32, JobError> {
        let (jobs, inside) = (self.splitting.jobs as usize, self.temporary.path());
        let mut slacks = Vec::new();
        if let Some(job_context) = &mut job_context {
            let each = (CUBES_EACH.0 * jobs)
                .min(CUBES_EACH.1)
                .max(jobs)
                .div_ceil(job_context.cubes.len().max(1));
            job_context.cubes.iter_mut().try_for_each(|(_, cubes)| cubes.divide(each))?;
            job_context.exchange();
            slacks.extend(job_context.cubes.iter().flat_map(|(_, cubes)| cubes.slacks()));
        }
        let (jobs, mut dealt) = (jobs.min(slacks.len()) as u32, deal(&slacks, jobs).into_iter());
        JobFile::write(&inside.join(PLAN), PLAN, (self.instance, owner), &mut |out| {
            out.write_all(proven)?;
            job_context.iter().try_for_each(|job_context| job_context.write_solutions(out))?;
            job_context.iter_mut().try_for_each(|job_context| {
                job_context.write_cubes(&mut || dealt.next().unwrap_or(1), out)
            })
        })?;
        if let Some(job_context) = &job_context {
            write_jobs(job_context, &JobFile::read(&inside.join(PLAN), PLAN)?, jobs)?;
        }
        let unwritable = |error| JobError::Unwritable { path: self.folder.into(), error };
        slurm::write(&inside.join("slurm.sh"), self.folder, &self.splitting.program, jobs)
            .map_err(unwritable)?;
        // The plan comes last: a folder that has one is complete.
        let mut names: Vec<_> = fs::read_dir(inside)
            .map_err(unwritable)?
            .flatten()
            .map(|entry| entry.file_name())
            .collect();
        names.retain(|name| name != PLAN);
        for name in names.into_iter().chain([PLAN.into()]) {
            fs::rename(inside.join(&name), self.folder.join(&name)).map_err(unwritable)?;
        }
        Ok(jobs)
    }
}

/// The job of each cube: by falling slack, back and forth over the jobs.
fn deal(slacks: &[f64], jobs: usize) -> Vec<u32> {
    let mut order: Vec<usize> = (0..slacks.len()).collect();
    order.sort_unstable_by(|&a, &b| slacks[b].total_cmp(&slacks[a]).then(a.cmp(&b)));
    let mut dealt = vec![0; slacks.len()];
    for (rank, cube) in order.into_iter().enumerate() {
        dealt[cube] =
            if (rank / jobs).is_multiple_of(2) { rank % jobs + 1 } else { jobs - rank % jobs }
                as u32;
    }
    dealt
}

/// A job is the paths to its gaps. Each says how many steps it keeps of the one before.
fn write_jobs(job_context: &JobContext, plan: &JobFile, jobs: u32) -> Result<(), JobError> {
    let mut paths: Vec<Vec<(usize, Steps)>> = vec![Vec::new(); jobs as usize];
    for ((section, text), template) in plan.sections("case").zip(&job_context.templates) {
        for gap in Fragment::new(text).ok_or_else(|| plan.misfit())?.gaps {
            paths[gap.job as usize - 1]
                .push((section.part, template.path.iter().cloned().chain(gap.path).collect()));
        }
    }
    for (number, paths) in (1..).zip(paths) {
        JobFile::write(
            &job_path(folder_of(&plan.path), number),
            "job",
            (plan.instance, plan.checksum),
            &mut |out| {
                writeln!(out, "c job {number} of {jobs}")?;
                job_context.write_solutions(out)?;
                let mut before = &Steps::new();
                for (part, path) in &paths {
                    let kept = before.iter().zip(path).take_while(|(a, b)| a == b).count();
                    writeln!(out, "case {} {kept}", part + 1)?;
                    path[kept..].iter().try_for_each(|step| out.write_all(step.as_bytes()))?;
                    before = path;
                }
                Ok(())
            },
        )?;
    }
    Ok(())
}
