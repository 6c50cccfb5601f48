//! Puts the results of a folder's jobs into the gaps of its plan.
//!
//! A gap without a usable result keeps the steps that close it at its own bound, so the answer is true whatever
//! is missing. Results are read one at a time, and the proof remembers only where its pieces are.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::JobError;
use super::folder::{
    MOST_DEPTH, MOST_JOBS, PLAN, folder_of, job_path, read_instance, start, take_shared,
    take_solutions,
};
use super::fragment::Fragment;
use super::job_file::{JobFile, Section, checksum};
use crate::model::{Instance, limits};
use crate::solve::driver::{Options, Outcome, Run, solve};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::proof::Proof;

/// What a folder of jobs has come to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The instance that was split.
    pub instance: Instance,
    /// The answer. Its certificate is read from the folder when it is written.
    pub outcome: Outcome,
    /// The jobs to run again. There may be some even if the answer is final.
    pub unfinished: Vec<Unfinished>,
}

/// A job without a usable result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unfinished {
    /// The job's file.
    pub job: PathBuf,
    /// What is wrong, for people to read.
    pub cause: String,
}

/// Some lines of a file, and their checksum.
#[derive(Clone, Debug)]
struct Piece(Arc<Path>, Range<usize>, u32);

/// A subtree without gaps, and the least target in it.
#[derive(Clone, Debug)]
struct Spliced {
    pieces: Vec<Piece>,
    least: u64,
}

impl Spliced {
    fn new(least: u64) -> Self {
        Self { pieces: Vec::new(), least }
    }

    fn push(&mut self, file: &JobFile, start: usize, place: Range<usize>) {
        let place = start + place.start..start + place.end;
        self.pieces.push(Piece(
            file.path.as_path().into(),
            place.clone(),
            checksum(&file.text.as_bytes()[place]),
        ));
    }
}

impl Proof for Spliced {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        for Piece(path, place, stated) in &self.pieces {
            let mut read = || {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(place.start as u64))?;
                bytes.resize(place.len(), 0);
                file.read_exact(&mut bytes)
            };
            if read().is_err() || checksum(&bytes) != *stated {
                return Err(io::Error::other(format!(
                    "{} changed while it was merged; merge again",
                    path.display()
                )));
            }
            out.write_all(&bytes)?;
        }
        Ok(())
    }
}

struct Merger<'a> {
    run: &'a Run<'a>,
    boards: Vec<Blackboard>,
    unfinished: Vec<Unfinished>,
}

/// Reads a folder of jobs, finished or not.
pub fn merge(folder: &Path) -> Result<Merged, JobError> {
    let (plan, options) = (JobFile::read(&folder.join(PLAN), PLAN)?, Options::default());
    if plan.owner != plan.instance {
        return Err(JobError::unusable(
            folder,
            "these jobs are pieces of another; merge the folder that it is in",
        ));
    }
    let (instance, _) = read_instance(&plan)?;
    let Some(run) = start(&instance, &options)? else {
        let outcome = solve(&instance, &options).map_err(|_| plan.misfit())?;
        return Ok(Merged { instance, outcome, unfinished: Vec::new() });
    };
    let mut merger = Merger { run: &run, boards: run.first_boards(), unfinished: Vec::new() };
    for (section, text) in plan.sections("proof") {
        let bound = match section.detail.parse() {
            Ok(bound @ ..=limits::COST) => Bound::AtLeast(bound),
            _ if section.detail == "infeasible" => Bound::Infeasible,
            _ => return Err(plan.misfit()),
        };
        let mut proof = Spliced::new(0);
        proof.push(&plan, section.body.start, 0..text.len());
        merger.boards.get_mut(section.part).ok_or_else(|| plan.misfit())?.prove(bound, proof);
    }
    for ((section, text), tree) in plan.sections("case").zip(merger.fill(&plan, 1)?) {
        let unit = text.split_ascii_whitespace().nth(2).and_then(|unit| unit.parse::<u64>().ok());
        let (part, unit) = run.parts().get(section.part).zip(unit).ok_or_else(|| plan.misfit())?;
        let bound = tree
            .least
            .checked_mul(unit)
            .filter(|&bound| bound <= part.instance.cost_ceiling().min(limits::COST));
        merger.boards[section.part].prove(bound.map_or(Bound::Infeasible, Bound::AtLeast), tree);
    }
    if merger
        .boards
        .iter()
        .any(|board| board.cost().is_some_and(|cost| board.bound > Bound::AtLeast(cost)))
    {
        return Err(plan.misfit());
    }
    let (outcome, unfinished) = (run.conclude(merger.boards, None), merger.unfinished);
    drop(run);
    Ok(Merged { instance, outcome, unfinished })
}

impl Merger<'_> {
    /// The cubes of a job file, with the gaps of a plan filled from its folder. A depth of 0 leaves all gaps as they are.
    fn fill(&mut self, file: &JobFile, depth: usize) -> Result<Vec<Spliced>, JobError> {
        take_solutions(file, self.run, &mut self.boards)?;
        let fragments: Vec<_> = file
            .sections("case")
            .map(|(_, text)| Fragment::new(text))
            .collect::<Option<_>>()
            .ok_or_else(|| file.misfit())?;
        let mut results = Vec::new();
        if depth > 0 {
            take_shared(folder_of(&file.path), file.instance, self.run, &mut self.boards);
            let mut counts = Vec::new();
            for gap in fragments.iter().flat_map(|fragment| &fragment.gaps) {
                if !(1..=MOST_JOBS).contains(&gap.job) {
                    return Err(file.misfit());
                }
                counts.resize(counts.len().max(gap.job as usize), 0);
                counts[gap.job as usize - 1] += 1;
            }
            results.extend(
                (1..)
                    .zip(counts)
                    .map(|(number, count)| self.job(file, number, count, depth).into_iter()),
            );
        }
        let splice = |((section, text), fragment): ((&Section, &str), Fragment)| {
            let (mut all, mut start) = (Spliced::new(fragment.least), 0);
            for gap in fragment.gaps {
                all.push(file, section.body.start, start..gap.outer.start);
                start = gap.outer.end;
                match results.get_mut((gap.job as usize).wrapping_sub(1)).and_then(Iterator::next) {
                    Some(result) => {
                        all.pieces.extend(result.pieces);
                        all.least = all.least.min(result.least);
                    }
                    None => {
                        all.push(file, section.body.start, gap.inner);
                        all.least = all.least.min(gap.least);
                    }
                }
            }
            all.push(file, section.body.start, start..text.len());
            all
        };
        Ok(file.sections("case").zip(fragments).map(splice).collect())
    }

    /// The `count` subtrees of a job from the best source that it has, or none.
    fn job(&mut self, plan: &JobFile, number: u32, count: usize, depth: usize) -> Vec<Spliced> {
        let path = job_path(folder_of(&plan.path), number);
        let mut causes = Vec::new();
        let job = JobFile::read_answer(&path, "job", plan).unwrap_or_else(|error| {
            causes.push(error.to_string());
            None
        });
        let sources = [
            (path.with_extension("result"), "result", 0),
            (path.with_extension("split").join(PLAN), PLAN, depth + 1),
            (path.with_extension("partial"), "partial", 0),
        ];
        let mut trees = Vec::new();
        for (source, kind, depth) in sources.into_iter().filter(|source| source.2 <= MOST_DEPTH) {
            let Some(job) = &job else { break };
            let filled = JobFile::read_answer(&source, kind, job).and_then(|file| {
                let fill = |file: JobFile| {
                    if file.sections("case").count() == count {
                        self.fill(&file, depth)
                    } else {
                        Err(file.misfit())
                    }
                };
                file.map(fill).transpose()
            });
            match filled {
                Ok(Some(filled)) if kind != "partial" => return filled,
                Ok(Some(filled)) => {
                    causes.push("it was stopped".into());
                    trees = filled;
                }
                Ok(None) => {}
                Err(error) => causes.push(error.to_string()),
            }
        }
        if causes.is_empty() {
            causes.push(
                if job.is_some() {
                    "it has no result"
                } else {
                    "the file is missing; copy it again"
                }
                .into(),
            );
        }
        self.unfinished.push(Unfinished { job: path, cause: causes.join("; ") });
        trees
    }
}
