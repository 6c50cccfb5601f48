//! Limits and signals end a run with status 3 and a whole answer. Benchmarks time how soon.

use std::io::Write;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};

use super::{Ended, Folder, hopeless};

const NOTHING_KNOWN: &str = "s UNKNOWN\nb 0\n";

pub(crate) fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// More than a pipe holds, so that writing it returns only once `mrcf` is reading.
fn padding() -> String {
    "c padding\n".repeat(1 << 17)
}

/// Runs with a standard input that stays open after its first megabyte.
fn stalled(folder: &Folder, words: &str, signal: Option<Signal>) -> Ended {
    let mut child = folder.mrcf(words).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let _ = input.write_all(padding().as_bytes());
    signal.into_iter().for_each(|signal| send(&child, signal));
    Ended::of(child)
}

#[test]
fn the_time_limit_holds_while_input_stalls() {
    let folder = Folder::new();
    for (words, out) in [
        ("solve -", NOTHING_KNOWN),
        ("solve square.mrcf --td - --certificate proof", NOTHING_KNOWN),
        ("info -", ""),
        ("decompose - -o own.td", ""),
    ] {
        let ended = stalled(&folder, &format!("{words} --time-limit 0.1"), None);
        assert_eq!(ended.says(3, "the time limit is reached").out, out);
    }
    assert_eq!(folder.names(), ["square.mrcf", "square.td"]);
}

#[test]
fn signals_end_a_stalled_read() {
    let folder = Folder::new();
    for signal in [Signal::INT, Signal::TERM] {
        let ended = stalled(&folder, "solve - --json", Some(signal)).says(3, "interrupted");
        let answer: serde_json::Value = serde_json::from_str(&ended.out).unwrap();
        assert_eq!(answer["status"], "UNKNOWN");
        stalled(&folder, "convert - --to gr", Some(signal)).refuses(3, "interrupted");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_holds_while_reading() {
    let folder = Folder::new();
    let mut child = folder.mrcf("solve - --memory-limit 40M").spawn().unwrap();
    let (mut input, padding) = (child.stdin.take().unwrap(), padding());
    let accepted = (0..1000).take_while(|_| input.write_all(padding.as_bytes()).is_ok()).count();
    assert!(accepted < 1000);
    drop(input);
    let ended = Ended::of(child).says(3, "the memory limit of 40.0 MiB is reached");
    assert_eq!(ended.out, NOTHING_KNOWN);
}

#[test]
fn a_stopped_run_reports_a_solution_and_a_bound_that_verify() {
    let folder = Folder::new();
    folder.write("wide.mrcf", &hopeless());
    let ended = folder.run("solve wide.mrcf --time-limit 3 --certificate proof");
    let out = ended.says(3, "mrcf: ").out;
    let words: Vec<_> = out.split_whitespace().take(7).collect();
    let ["s", "FEASIBLE", "o", cost, "b", bound, "e"] = words[..] else { panic!("{words:?}") };
    let verdict = folder.verify("wide.mrcf proof", "").quietly();
    assert_eq!(verdict, format!("s VERIFIED BOUNDS {bound} {cost}\n"));
}

#[test]
fn a_signal_ends_the_solver() {
    let folder = Folder::new();
    let long = folder.run("generate grid 15 1000").quietly();
    let mut child = folder.mrcf("solve - --threads 1").spawn().unwrap();
    child.stdin.take().unwrap().write_all((padding() + &long).as_bytes()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    send(&child, Signal::INT);
    let out = Ended::of(child).says(3, "interrupted").out;
    assert!(out.starts_with("s ") && out.contains("\nb ") && out.ends_with('\n'), "{out}");
}

#[test]
fn a_plan_that_cannot_fit_is_refused_with_advice() {
    let ended = Folder::new().feed("solve - --tables dense --no-refine", &hopeless());
    ended.says(3, "the plan has width").says(3, "needs about").says(3, "--memory-limit");
}
