//! The step `tables` of a tree: invented prices, cuts and joins against brute force.

use fastrand::Rng;
use itertools::Itertools;

use super::{assert_rejected, bound, is_rejected};
use crate::common::{Verdict, brute_force};

const SQUARE: &str =
    "p mrcf 4 4 1 2;g connected;f * 0:2 1:1 2;e 1 2 1 1;e 2 3 1 1;e 3 4 1 1;e 4 1 1 1";

/// A ring with chords, in which every edge is free. Also returns the number of edges.
fn ring(rng: &mut Rng, vertices: u32, is_connected: bool) -> (String, u32) {
    let edges = vertices + rng.u32(..7);
    let edge = |number: u32| {
        let step = if number < vertices { 1 } else { rng.u32(1..vertices) };
        let (u, v) = (number % vertices + 1, (number + step) % vertices + 1);
        format!("e {u} {v} {} {}", rng.u32(1..=3), rng.u32(..4))
    };
    let lines = (0..edges).map(edge).join(";");
    let rule = format!("f * 0:{} 1:{} 2 3:{}", rng.u32(3..9), rng.u32(..9), rng.u32(..3));
    let goal = if is_connected { "g connected;" } else { "" };
    (format!("p mrcf {vertices} {edges} 3 2;{goal}d 0 2;t 1 2 5;{rule};{lines}"), edges)
}

fn joins(rng: &mut Rng, edges: u32) -> String {
    let mut tables = (1..=edges).collect_vec();
    let join = |new| {
        let [a, b] = [(); 2].map(|()| tables.swap_remove(rng.usize(..tables.len())));
        tables.push(new);
        format!("m {a} {b}")
    };
    (edges + 1..2 * edges).map(join).join(";")
}

#[test]
fn any_prices_and_joins_refute_just_the_targets_up_to_the_optimum() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (vertices, is_connected) = (rng.u32(3..=7), rng.bool());
        let (text, edges) = ring(rng, vertices, is_connected);
        let instance = mrcf::io::read_mrcf("ring", text.replace(';', "\n").as_bytes()).unwrap();
        let optimum = brute_force(&instance).unwrap();
        let mut steps = format!("prices 1;m {};list;", (0..edges).map(|_| 0).join(" "));
        for _ in 0..3 {
            let marked = (1..=edges).filter(|&edge| edge == 1 || rng.bool()).join(" ");
            steps += &format!("odd;m {marked};at {};", rng.u32(1..=vertices));
        }
        steps += if is_connected { "reach 3 1;at 1 2;" } else { "odd;m 1;at 2;" };
        let prices = (0..edges).map(|_| rng.i32(-4..=4)).join(" ");
        let cuts = (1..=4).map(|cut| format!("{cut} {}", rng.u32(..4))).join(" ");
        steps += &format!("prices 2;m {prices};cuts {cuts}");
        let (block, joins) = (if is_connected { "whole" } else { "part 1" }, joins(rng, edges));
        let refute = |target: u64| {
            let proof = format!("{block};tree 999 1;{steps};target {target};tables;{joins}");
            bound(&text, target, &proof)
        };
        assert_eq!(refute(optimum), Ok(Verdict::Bound(optimum)), "seed {seed}");
        assert!(is_rejected(&refute(optimum + 1), "do not rule out"), "seed {seed}");
    }
}

#[test]
fn faulty_tables_are_rejected_with_their_line_and_reason() {
    for (target, steps, line, cause) in [
        (9, "tables;m 1 1", 9, "not there to be joined"),
        (9, "tables;m 1 5", 9, "not there to be joined"),
        (9, "tables;m 1 2 5 3 5 4", 9, "not there to be joined"),
        (9, "tables;m 1 9", 10, "there is no table 9"),
        (9, "target 5;tables;m 1 2 5 3", 10, "do not rule out"),
        (9, "target 5;tables;m 1 2 3 4", 10, "do not rule out"),
        (9, "target 5;tables;m 1 2 3 4 5 6", 10, "do not rule out"),
        (9, "branch 1 0;tables;m 2 3 5 4;empty", 10, "before any branch"),
        (u64::MAX, "tables;m 1 2 3 4 5 6", 9, "slack is too large"),
    ] {
        let proof = format!("whole;tree {target} 1;prices 1;m 0 0 0 0;list;{steps}");
        assert_rejected(bound(SQUARE, 4, &proof), line, cause);
    }
    let proof = "whole;tree 9 1;prices 1;m 0 0 0 0;list;target 4;tables;m 1 2 3 4 5 6";
    assert_eq!(bound(SQUARE, 4, proof), Ok(Verdict::Bound(4)));
}
