//! Folders of jobs against brute force: whole, unfinished, stopped and split again.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use fastrand::Rng;
use mrcf::jobs::{JobError, Merged, Splitting, merge, split, split_job, work};
use mrcf::{Instance, Options, Status};

use super::{cost, scrambled, solve, sparse, stopping_after, tangle};
use crate::common::extended::random_extended;
use crate::common::{certify_and_verify, is_true, random_instance, text};

fn unprepared(jobs: u32) -> Splitting {
    let mut splitting = Splitting::new(jobs);
    splitting.preparation = Duration::ZERO;
    splitting
}

fn job(folder: &Path, number: u32) -> PathBuf {
    folder.join(format!("{number}.job"))
}

fn merged_truly(instance: &Instance, folder: &Path) -> Merged {
    let merged = merge(folder).unwrap();
    let verdict = certify_and_verify(instance, &merged.outcome);
    assert!(is_true(instance, verdict), "{verdict:?}\n{}", text(instance));
    assert_eq!(&merged.instance, instance);
    merged
}

#[test]
fn any_share_of_the_jobs_gives_a_true_answer_and_all_give_a_final_one() {
    let (mut jobs_in_all, mut splits) = (0, 0);
    for seed in 0..450 {
        let rng = &mut Rng::with_seed(seed);
        let instance = match seed % 3 {
            0 => tangle(rng, 9, 20, 1),
            1 => random_extended(rng, 9, 18),
            _ => random_instance(rng),
        };
        let (folder, options) = (tempfile::tempdir().unwrap(), scrambled(sparse(), seed));
        let jobs = split(&instance, folder.path(), &unprepared(rng.u32(1..=2)), &options).unwrap();
        assert_eq!(merged_truly(&instance, folder.path()).unfinished.len(), jobs as usize);
        for path in (1..=jobs).map(|number| job(folder.path(), number)) {
            if rng.bool() {
                work(&path, &options).unwrap();
            } else {
                let (inner, count) = split_job(&path, &unprepared(2), &options).unwrap();
                merged_truly(&instance, folder.path());
                (1..=count).for_each(|number| work(&job(&inner, number), &options).unwrap());
                splits += 1;
            }
        }
        let merged = merged_truly(&instance, folder.path());
        assert!(
            merged.outcome.answer.status.is_final() && merged.unfinished.is_empty(),
            "seed {seed}"
        );
        jobs_in_all += jobs;
    }
    assert!(jobs_in_all > 20 && splits > 10, "{jobs_in_all} jobs, {splits} split again");
}

#[test]
fn a_job_that_is_stopped_again_and_again_keeps_true_bounds_and_can_be_finished_or_split() {
    let instance = tangle(&mut Rng::with_seed(11), 44, 170, 1);
    let optimum = cost(&solve(&instance, &sparse())).unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(split(&instance, folder.path(), &unprepared(2), &sparse()).unwrap(), 2);
    let cancelled = sparse();
    cancelled.cancel.cancel();
    // A job is cancelled as its search begins.
    let stopping = || stopping_after(sparse(), 0);
    for number in [1, 2, 1] {
        assert!(matches!(
            work(&job(folder.path(), number), &stopping()),
            Err(JobError::Stopped(_))
        ));
        let merged = merge(folder.path()).unwrap();
        certify_and_verify(&instance, &merged.outcome);
        assert!(merged.outcome.answer.bound.unwrap() <= optimum);
        assert_eq!(merged.unfinished[number as usize - 1].cause, "it was stopped");
    }
    work(&job(folder.path(), 1), &sparse()).unwrap();
    work(&job(folder.path(), 1), &cancelled).unwrap();
    let (inner, count) = split_job(&job(folder.path(), 2), &unprepared(3), &sparse()).unwrap();
    (1..=count).for_each(|number| work(&job(&inner, number), &Options::default()).unwrap());
    let merged = merge(folder.path()).unwrap();
    certify_and_verify(&instance, &merged.outcome);
    assert_eq!(
        (merged.outcome.answer.status, cost(&merged.outcome)),
        (Status::Optimal, Some(optimum))
    );
}

#[test]
fn a_folder_of_the_first_version_is_still_worked_and_merged() {
    let (sample, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solving/jobs-version-1"),
        tempfile::tempdir().unwrap(),
    );
    for entry in fs::read_dir(sample).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    let unfinished = merge(folder.path()).unwrap().unfinished;
    assert_eq!(unfinished.iter().map(|job| &job.job).collect::<Vec<_>>(), [&job(folder.path(), 2)]);
    work(&unfinished[0].job, &sparse()).unwrap();
    let merged = merge(folder.path()).unwrap();
    certify_and_verify(&merged.instance, &merged.outcome);
    assert_eq!(cost(&merged.outcome), cost(&solve(&merged.instance, &sparse())));
    assert_eq!(merged.outcome.answer.status, Status::Optimal);
}
