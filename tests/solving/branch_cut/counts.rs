//! Vertices that are priced by their counts of each colour.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{Instance, Status};

use super::{Census, cost, only, read, solve};
use crate::common::{Verdict, certify_and_verify, check, is_true, text};

/// A multigraph with high degrees, whose colours may be forbidden together.
fn crowd(rng: &mut Rng, vertices: u32, edges: u32) -> Instance {
    let edge = |number: u32| {
        let (u, step) = (number % vertices, rng.u32(1..vertices));
        format!("e {} {} {} {}", u + 1, (u + step) % vertices + 1, rng.u32(1..=3), rng.u32(..6))
    };
    let lines = (0..edges).map(edge).join("\n");
    let pair = |(a, b)| match rng.u32(..25) {
        0 => format!("t {a} {b} inf"),
        cost => format!("t {a} {b} {}", cost % 8),
    };
    let costs = [(1, 1), (1, 2), (1, 3), (2, 3)].into_iter().map(pair).join("\n");
    let rule = rng.choice(["3", "4", "0:30 2:15 4", "1:20 2:9 3", "0:40 5", "2:30 6"]).unwrap();
    let goal = if rng.u8(..4) == 0 { "g connected\n" } else { "" };
    read(&format!("p mrcf {vertices} {edges} 3 2\n{goal}f * {rule}\n{costs}\n{lines}\n"))
}

#[test]
fn counts_agree_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let vertices = rng.u32(3..=7);
        let (instance, mut options) = (crowd(rng, vertices, 17), only("branch-cut", seed));
        // Forcing may leave a part without a high degree, which only these can take.
        options.disabled.retain(|name| name != "tables" || seed % 2 == 0);
        let outcome = solve(&instance, &options);
        assert!(is_true(&instance, certify_and_verify(&instance, &outcome)), "{}", text(&instance));
        assert!(outcome.answer.status.is_final() || seed % 2 == 0, "{}", text(&instance));
        census.add(&instance, &outcome);
    }
    census.assert_has(&["counted", "count", "degree", "blossom", "eliminate"], 5);
}

#[test]
fn counts_agree_with_the_search_past_the_reach_of_brute_force() {
    for seed in 0..40 {
        let instance = crowd(&mut Rng::with_seed(seed), 10, 48);
        let outcome = solve(&instance, &only("branch-cut", seed));
        certify_and_verify(&instance, &outcome);
        assert!(outcome.answer.status.is_final(), "{}", text(&instance));
        assert_eq!(cost(&outcome), cost(&solve(&instance, &only("search", seed))), "seed {seed}");
    }
}

#[test]
fn a_degree_of_forty_is_priced_exactly() {
    let rng = &mut Rng::with_seed(1);
    let edge = |[u, v]: [u32; 2]| format!("e {u} {v} {} {}", rng.u32(1..=2), rng.u32(..1000));
    let edges = (1..=60).array_combinations().map(edge).join("\n");
    let instance = read(&format!("p mrcf 60 1770 2 40\nd 0 1\n{edges}\n"));
    let outcome = solve(&instance, &only("branch-cut", 0));
    assert_eq!(outcome.answer.status, Status::Optimal);
    certify_and_verify(&instance, &outcome);
}

/// Two vertices take three of five edges. Three of the first colour cost 3 at each, and any other choice 5 or more.
const BUNDLE: &str = "p mrcf 2 5 2 3;d 1 2;e 1 2 1;e 1 2 1;e 1 2 1;e 1 2 2;e 1 2 2";

#[test]
fn a_count_moves_a_bound_by_just_its_multiplier() {
    let result = |change: &str, bound: u64, proof: &str| {
        let block = if change == "g connected" { "whole" } else { "part 1" };
        let certificate = format!("s UNKNOWN;b {bound};proof 1;{block};cuts 1;{proof};end");
        check(&format!("{BUNDLE};{change}").replace(';', "\n"), &certificate.replace(';', "\n"))
    };
    let branched = |least, multiplier| {
        let bounds = format!("bound 2 1;m 0 0;bound 3 1;rows 1 {multiplier};m 0 0");
        format!("counted 1 2;count 1 {least} 2;branch 1 1 0;{bounds}")
    };
    for change in ["", "g connected"] {
        assert_eq!(result(change, 6, &branched(1, 2)), Ok(Verdict::Bound(6)));
    }
    for (change, bound, proof, cause) in [
        ("", 7, &branched(1, 2)[..], "bound of 6 does not"),
        ("", 6, &branched(1, 3).replace("branch 1 1 0", "branch 1 1 -1"), "bound of 5 does not"),
        ("", 6, "count 1 1 2", "needs a counted vertex"),
        ("", 6, "counted 1;count 1 0 2", "needs a counted vertex and an edge"),
        ("q 1 1 2 7", 6, "counted 1", "vertex 1 cannot be counted"),
        ("", 6, "spanning", "needs a `whole` block"),
        ("", 6, "reach 1 2 1;at 2", "needs a `whole` block"),
    ] {
        let result = format!("{:?}", result(change, bound, proof));
        assert!(result.contains(cause), "{proof}: {result}");
    }
}
