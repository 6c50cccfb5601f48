//! `split`, `work` and `merge` as users run them, and what they say when files go wrong.

use std::fs;

use super::{Folder, SQUARE_ANSWER};

/// A folder `jobs` with three jobs for `net.mrcf`.
pub(super) fn split() -> Folder {
    let folder = Folder::new();
    folder.run("generate complete 18 --colours 12 --seed 2 -o net.mrcf").quietly();
    folder.run("split net.mrcf --jobs 3 --prepare 0.0001 -o jobs").says(0, "wrote 3 jobs to jobs");
    folder
}

fn work_all(folder: &Folder, name: &str) {
    (1..=3).for_each(|job| _ = folder.run(&format!("work {name}/{job}.job")).quietly());
}

#[test]
fn a_copied_folder_merges_to_the_verified_optimum() {
    let folder = split();
    fs::rename(folder.path("jobs"), folder.path("elsewhere")).unwrap();
    work_all(&folder, "elsewhere");
    let optimum = folder.run("solve net.mrcf").quietly().lines().nth(1).unwrap().replace("o ", "");
    let certificate = folder.run("merge elsewhere --certificate -").quietly();
    assert_eq!(
        folder.verify("net.mrcf -", &certificate).quietly(),
        format!("s VERIFIED OPTIMAL {optimum}\n")
    );
    folder.run("merge elsewhere --certificate elsewhere/1.result").refuses(2, "would overwrite");
}

#[test]
fn missing_damaged_and_foreign_results_give_true_bounds_and_are_named() {
    let folder = split();
    folder.run("split net.mrcf --jobs 3 --prepare 0.0001 --seed 1 -q -o other").quietly();
    work_all(&folder, "jobs");
    work_all(&folder, "other");
    let whole = folder.read("jobs/1.result");
    folder
        .write("jobs/1.result", &whole[..whole.len() / 2])
        .write("jobs/2.result", &folder.read("other/2.result"));
    fs::remove_file(folder.path("jobs/3.result")).unwrap();
    _ = fs::remove_dir_all(folder.path("jobs/best"));
    folder
        .run("merge jobs --certificate net.cert")
        .says(3, "run again: jobs/1.job (jobs/1.result: the file is damaged")
        .says(3, "run again: jobs/2.job (jobs/2.result: the file belongs to another split)")
        .says(3, "run again: jobs/3.job (it has no result)")
        .says(3, "3 jobs are unfinished");
    assert!(folder.verify("net.mrcf net.cert", "").quietly().starts_with("s VERIFIED BOUNDS "));
    work_all(&folder, "jobs");
    assert!(folder.run("merge jobs").quietly().starts_with("s OPTIMAL\n"));
}

#[test]
fn bad_folders_and_files_are_refused_with_the_cause() {
    let folder = split();
    folder.run("split net.mrcf --jobs 2 -o jobs").refuses(2, "is not an empty folder");
    folder.run("split net.mrcf --jobs 2").refuses(2, "-o DIR");
    folder.run("split jobs/1.job --jobs 2 -o apart").refuses(2, "jobs/1.split");
    folder.run("work net.mrcf").refuses(2, "not a file from `mrcf split`");
    folder.run("work jobs/plan").refuses(2, "this is not a job file");
    folder.run("merge nowhere").refuses(2, "nowhere/plan");
    folder.run("split jobs/1.job --jobs 2 -q").quietly();
    folder.run("merge jobs/1.split").refuses(2, "pieces of another");
    folder
        .write("jobs/2.job", &folder.read("jobs/2.job").replacen("mrcf-jobs 1", "mrcf-jobs 2", 1));
    folder.run("work jobs/2.job").refuses(2, "a version that this mrcf does not know");
    folder.write("jobs/instance.mrcf", &folder.read("square.mrcf"));
    folder.run("work jobs/3.job").refuses(2, "this is not the instance");
}

#[test]
fn an_easy_instance_needs_no_job() {
    let folder = Folder::new();
    folder.run("split square.mrcf --jobs 8 -o jobs").says(0, "no job is needed");
    assert!(folder.run("merge jobs").quietly().starts_with(SQUARE_ANSWER));
}
