//! The script for Slurm, run by a shell with the variables that Slurm would set.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use super::jobs::split;
use super::{Ended, Folder};

/// Task `id` of an array with this least id, greatest id and count. It only prints its commands.
fn task(folder: &Folder, words: &str, id: u32, array: [u32; 3]) -> Command {
    let mut shell = folder.program("sh", words);
    shell.env("MRCF", "echo").env("SLURM_ARRAY_TASK_ID", id.to_string());
    for (name, value) in ["MIN", "MAX", "COUNT"].into_iter().zip(array) {
        shell.env(format!("SLURM_ARRAY_TASK_{name}"), value.to_string());
    }
    shell
}

fn jobs(ended: &Ended) -> Vec<&str> {
    ended.out.lines().filter_map(|line| line.rsplit(' ').next()).collect()
}

#[test]
fn a_script_runs_the_jobs_of_its_own_split() {
    let folder = split();
    folder.run("split jobs/1.job --jobs 2 -q").quietly();
    // Slurm runs a copy of the script.
    fs::copy(folder.path("jobs/1.split/slurm.sh"), folder.path("copy")).unwrap();
    fs::rename(folder.path("jobs"), folder.path("moved")).unwrap();
    let run = |words, inside| {
        Ended::fed(task(&folder, words, 1, [1, 2, 2]).current_dir(folder.path(inside)), "")
    };
    assert_eq!(jobs(&run("../copy", "moved")), ["1.split/1.job"]);
    assert_eq!(jobs(&run("../../copy", "moved/1.split")), ["./1.job"]);
    assert_eq!(jobs(&run("moved/1.split/slurm.sh", ".")), ["moved/1.split/1.job"]);
    run("copy moved", ".").refuses(2, "the jobs of this script are not in moved");
}

#[test]
fn a_smaller_array_shares_all_jobs_and_a_choice_of_tasks_says_what_it_skips() {
    let folder = split();
    let run = |id, array| Ended::fed(&mut task(&folder, "jobs/slurm.sh jobs", id, array), "");
    assert_eq!(jobs(&run(1, [1, 2, 2])), ["jobs/1.job", "jobs/3.job"]);
    assert_eq!(jobs(&run(1, [0, 1, 2])), ["jobs/2.job"]);
    assert_eq!(jobs(&run(1, [1, 3, 2]).says(0, "only some of the 3 jobs")), ["jobs/1.job"]);
}

#[test]
fn a_stopped_task_waits_for_its_worker_and_exits_with_3() {
    let folder = split();
    let worker = "#!/bin/sh\ntrap 'echo saved > saved; exit 3' TERM\necho started\nwhile :; do sleep 0.05; done\n";
    folder.write("worker", worker);
    fs::set_permissions(folder.path("worker"), Permissions::from_mode(0o755)).unwrap();
    let mut shell =
        task(&folder, "jobs/slurm.sh", 1, [1, 1, 1]).env("MRCF", "./worker").spawn().unwrap();
    BufReader::new(shell.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&shell), Signal::TERM).unwrap();
    assert_eq!(shell.wait().unwrap().code(), Some(3));
    assert_eq!(folder.read("saved"), "saved\n");
}
