//! Command lines of each release, with the output and exit status that they had there.
//!
//! In a `commands.txt`, `$` starts a command line, `?` its exit status, and the rest is standard output.
//! `...` stands for output that was never promised, such as which of several optima is printed.
//! The lines run in order, in a copy of `formats/examples` and the release's own samples.

use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
fn version_0_1_0_keeps_its_output_and_exit_statuses() {
    replay(include_str!("v0_1_0/commands.txt"), &["formats/examples"]);
}

/// The samples hold a certificate of each kind, and a folder with a finished, a stopped, a split and an untouched job.
#[test]
fn commit_e01b255_keeps_its_output_and_exit_statuses_and_its_files_open() {
    let samples = ["formats/examples", "tests/released/e01b255/samples"];
    replay(include_str!("e01b255/commands.txt"), &samples);
}

fn replay(script: &str, samples: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    for sample in samples {
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join(sample), folder.path());
    }
    let cases: Vec<&str> = script.split("$ ").skip(1).collect();
    assert!(cases.len() > 30);
    for case in cases {
        let (line, expected) = case.split_once('\n').unwrap();
        let mut words = line.split(' ');
        let is_verifier = words.next() == Some("mrcf-verify");
        let program = if is_verifier {
            env!("CARGO_BIN_EXE_mrcf-verify")
        } else {
            env!("CARGO_BIN_EXE_mrcf")
        };
        let output = Command::new(program).args(words).current_dir(&folder).output().unwrap();
        let (status, said) =
            (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap());
        // A comment may be added, since every reader passes over it.
        let is_new = |line: &&str| line.starts_with("c ") && !expected.contains(line);
        let kept: String = said.split_inclusive('\n').filter(|line| !is_new(line)).collect();
        let found = format!("{kept}? {status}\n");
        match expected.split_once("...") {
            Some((start, end)) => {
                assert!(found.starts_with(start) && found.ends_with(end), "{line}\n{found}")
            }
            None => assert_eq!(found, expected, "{line}"),
        }
    }
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}
