//! `mrcf-verify` as a program: its source, its stored samples, its output and its exit status.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

const VERIFIER: &str = env!("CARGO_BIN_EXE_mrcf-verify");
const LOLLIPOP: &str = "formats/examples/lollipop.mrcf";

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files_in(path.to_str().unwrap()) } else { vec![path] })
        .collect()
}

/// The exit status, standard output and standard error.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = assert_cmd::Command::new(VERIFIER);
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments).write_stdin(input);
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_verifier_takes_no_code_from_the_solver() {
    let files = files_in("src/bin/mrcf-verify");
    assert!(files.len() > 5);
    for file in files {
        let source = fs::read_to_string(&file).unwrap();
        let code: String = source.lines().filter(|line| !line.trim().starts_with("//")).collect();
        let outside_strings: String = code.split('"').step_by(2).collect();
        for word in outside_strings.split(|c: char| !c.is_alphanumeric() && c != '_') {
            let is_banned = ["mrcf", "include", "extern", "unsafe"].contains(&word);
            assert!(!is_banned, "{} has `{word}`", file.display());
        }
        let code = code.replace(' ', "");
        assert!(!code.contains("mrcf::") && !code.contains("path=\""), "{}", file.display());
    }
}

/// Each sample's first line is a comment with its verdict.
#[test]
fn stored_certificates_of_version_1_still_verify() {
    let mut samples = files_in("tests/certificates/version-1");
    samples.retain(|file| file.extension().is_some_and(|extension| extension == "cert"));
    assert!(samples.len() >= 6);
    for certificate in samples {
        let text = fs::read_to_string(&certificate).unwrap();
        let verdict = text.lines().next().unwrap().strip_prefix("c ").unwrap();
        let instance = certificate.with_extension("mrcf");
        let (status, out, _) = run(&[instance.to_str().unwrap(), "-"], &text);
        assert_eq!((status, out), (0, format!("s VERIFIED {verdict}\n")), "{text}");
    }
}

#[test]
fn the_examples_of_the_specification_verify_from_standard_input() {
    let instance = include_str!("../../formats/examples/lollipop.mrcf");
    let verified = |verdict| (0, format!("s VERIFIED {verdict}\n"), String::new());
    assert_eq!(run(&["-", "formats/examples/lollipop.cert"], instance), verified("INFEASIBLE"));
    let mut changed = tempfile::NamedTempFile::new().unwrap();
    writeln!(changed, "{instance}f 3 0").unwrap();
    let (changed, answer) =
        (changed.path().to_str().unwrap(), "s OPTIMAL\no 7\ne 1 1 2 1\ne 5 4 5 1\n");
    assert_eq!(run(&[changed, "-"], &format!("{answer}proof 1\nend\n")), verified("OPTIMAL 7"));
    assert_eq!(run(&[changed, "-", "--witness-only"], answer), verified("FEASIBLE 7"));
}

#[test]
fn a_rejection_exits_1_with_its_line() {
    let (status, out, _) = run(&[LOLLIPOP, "-"], "s INFEASIBLE\nproof 1\nend\n");
    assert_eq!(status, 1);
    assert_eq!(out, "s REJECTED\nc -:3: a lower bound of 7 does not prove INFEASIBLE\n");
}

#[test]
fn bad_input_exits_2_and_a_limit_3_without_a_verdict() {
    let huge = "p mrcf 40000000 0 0 0\n";
    for (arguments, input, expected, cause) in [
        (&["-", "-"][..], "", 2, "only one file"),
        (&["absent", "-"], "", 2, "cannot read absent"),
        (&[LOLLIPOP, "absent"], "", 2, "cannot read absent"),
        (&["-", LOLLIPOP], "p mrcf 2 1 1 1\ne 1 3 1\n", 2, "-:2: there is no vertex 3"),
        (&[LOLLIPOP, "-", "--memory-limit", "lots"], "", 2, "such as 500M"),
        (&["-", LOLLIPOP, "--memory-limit", "0.5GiB"], huge, 3, "--memory-limit"),
        (&[LOLLIPOP, "-", "--time-limit", "soon"], "", 2, "a number of seconds"),
        (&[LOLLIPOP, "formats"], "", 2, "cannot read formats"),
        (&[LOLLIPOP, "-", "--memory-limit", "1k"], &"c\n".repeat(1000), 3, "--memory-limit"),
    ] {
        let (status, out, error) = run(arguments, input);
        assert!(status == expected && out.is_empty() && error.contains(cause), "{status} {error}");
    }
}

#[test]
fn a_signal_exits_3_without_a_verdict() {
    for signal in [Signal::INT, Signal::TERM] {
        let mut command = std::process::Command::new(VERIFIER);
        command.args(["-", LOLLIPOP]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // More than a pipe holds, so the verifier is reading by the time that this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&[b'\n'; 2 << 20]).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stdout), (Some(3), Vec::new()));
    }
}
