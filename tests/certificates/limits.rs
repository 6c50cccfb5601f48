//! `mrcf-verify` keeps its limits, whatever kind of proof tries them.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use itertools::Itertools;

const LIMIT_KIBIBYTES: u64 = 16 << 10;
/// Blocks start after this.
const START: &str = "s UNKNOWN;b 1;proof 1;";

/// The exit status, both outputs, and the most kibibytes that were seen resident. Lines are separated
/// by `;`. The certificate comes through a pipe, with `repeated` in its middle so many times.
fn run(
    instance: &str,
    [head, repeated, tail]: [&str; 3],
    times: usize,
    limit: &str,
) -> (i32, String, u64) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(instance.replace(';', "\n").as_bytes()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mrcf-verify"));
    command.arg(file.path()).args(["-", limit]).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, mut peak) = (child.stdin.take().unwrap(), 0);
    let [head, repeated, tail] =
        [format!("{START}{head}"), repeated.repeat(1000), format!("{tail};end")]
            .map(|text| text.replace(';', "\n"));
    std::thread::scope(|scope| {
        let mut pieces =
            [&head].into_iter().chain(std::iter::repeat_n(&repeated, times / 1000)).chain([&tail]);
        // The verifier may stop before it has read everything.
        scope.spawn(move || pieces.try_for_each(|piece| input.write_all(piece.as_bytes())));
        while child.try_wait().unwrap().is_none() {
            let status =
                fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let held = status
                .split_once("RssAnon:")
                .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
            peak = peak.max(held.unwrap_or(0));
            std::thread::sleep(Duration::from_millis(1));
        }
    });
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        peak,
    )
}

/// A cycle of 80 edges, and a plan that takes every other edge first.
fn poor_plan() -> (String, String) {
    let cycle = (1..=80).map(|u| format!("e {u} {} 1 1", u % 80 + 1)).join(";");
    let order = (1..=80).step_by(2).chain((2..=80).step_by(2)).collect_vec();
    (
        format!("p mrcf 80 80 1 1;g connected;f * 0 1 2;{cycle}"),
        order[1..].iter().map(|edge| format!(" {edge} 0")).collect(),
    )
}

#[test]
fn each_kind_of_proof_stops_at_the_memory_limit() {
    let pair = "p mrcf 2 2 1 1;e 1 2 1;e 1 2 1";
    let hub = format!("p mrcf 2 40 1 20;{}", "e 1 2 1;".repeat(40));
    let colourful = format!(
        "p mrcf 2 4000 2000 2;{}",
        (0..4000).map(|e| format!("e 1 2 {}", e / 2 + 1)).join(";")
    );
    let leaves_first = format!("part 1;plan;m {}{}", (1..=4000).join(" "), " 0".repeat(3999));
    let (cycle, plan) = poor_plan();
    let sweep = format!("part 1;search 1 1;sweep;m 1{}", plan.replace(" 0", ""));
    let tied = cycle.replace("f * 0 1 2", "f * 0 2");
    let listing = format!("part 1;tree 1 1;prices 1;m{};list;empty", " 0".repeat(40));
    for (instance, head, repeated) in [
        (&*cycle, &*format!("part 1;plan;m 1{plan}"), ""),
        (&colourful, &leaves_first, ""),
        (&cycle, &format!("whole;tour;m 1{plan}"), ""),
        (&tied, &sweep, ""),
        (&hub, "part 1;search 1 1;empty", ""),
        (pair, "part 1;search 1 1;", "cut;m 1;odd 1;"),
        (pair, "part 1;search 1 1;prices;m", " 0"),
        (pair, "part 1;search 1 1;", "branch 1 0;"),
        (&hub, &listing, ""),
        (pair, "part 1;tree 1 1;prices 1;m 0 0;list;", "odd;at 1;"),
        (pair, "part 1;walk 1;m 0 0 0 0;", "enter 1;"),
        (pair, "part 1;matching;take 1;y 1 ", "0"),
        ("p mrcf 3000000 0 0 0", "", ""),
    ] {
        let times = if repeated.is_empty() { 0 } else { 1 << 30 };
        let limit = format!("--memory-limit={LIMIT_KIBIBYTES}K");
        let (status, said, peak) = run(instance, [head, repeated, ""], times, &limit);
        assert_eq!(
            (status, &*said),
            (3, "mrcf-verify: no verdict: raise --memory-limit to go on\n"),
            "{head}"
        );
        // The process holds under a mebibyte before it reads anything.
        assert!(peak <= LIMIT_KIBIBYTES * 11 / 10 + 1024, "{peak} KiB for {head}{repeated}");
    }
}

#[test]
fn a_proof_may_be_larger_than_the_memory_limit() {
    let pair = "p mrcf 2 2 1 1;e 1 2 1 1;e 1 2 1 1";
    let proof =
        ["part 1;tree 1 1;", "target 1;c and a comment to make it longer;", "prices 1;m 0 0;empty"];
    let (status, said, _) = run(pair, proof, 200_000, "--memory-limit=1M");
    assert_eq!((status, &*said), (0, "s VERIFIED BOUND 1\n"));
}

#[test]
fn a_check_that_never_ends_stops_at_the_time_limit() {
    let endless = ["part 1;tree 1 1;", "target 1;", ""];
    let (status, said, _) =
        run("p mrcf 2 2 1 1;e 1 2 1;e 1 2 1", endless, usize::MAX, "--time-limit=0.05");
    assert_eq!((status, &*said), (3, "mrcf-verify: no verdict: raise --time-limit to go on\n"));
}

#[test]
fn a_degree_beyond_the_edges_costs_a_residue_no_memory() {
    let instance = "p mrcf 2 2 1 1;g connected;f 2 1 150000000;e 1 2 1 3;e 1 2 1 3";
    let proof = ["whole;residue 2;m 0 0;tour;m 2 1 0", "", ""];
    let (status, output, _) = run(instance, proof, 0, "--memory-limit=16M");
    assert_eq!((status, &*output), (0, "s VERIFIED BOUND 1\n"));
}
