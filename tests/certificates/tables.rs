//! Each reason for rejecting a `plan` or a `search`, and the worked example of their page.

use fastrand::Rng;

use super::{assert_yields, bound, random_plan};
use crate::common::{Failure, Verdict, brute_force, certify_and_verify, check, is_true};

const TRIANGLES: &str = include_str!("../../formats/examples/triangles.mrcf");
const BEST: &str = "s OPTIMAL\no 1\ne 2 2 3 1\ne 5 5 6 1\ne 7 1 4 1\n";
const ZEROS: &str = "prices;m 0 0 0 0 0 0 0 0";

/// Lines of the proof are separated by `;`. Its first is line 8.
fn certificate(proof: &str) -> String {
    format!("{BEST}proof 1\npart 1\n{}\nend\n", proof.replace("ZEROS", ZEROS).replace(';', "\n"))
}

#[test]
fn each_kind_of_step_can_prove_the_example() {
    let example = include_str!("../../formats/examples/triangles.cert");
    assert_eq!(check(TRIANGLES, example), Ok(Verdict::Optimal(1)));
    for proof in [
        "plan;m 1 2 0 3 0 7 0 8 0 4 0 5 0 6 0",
        "plan;m 8 7 6 5;m 4 3 2 1 0;m 0 0 0 0 0 0",
        "search 1 1;sweep;m 1 2 3 4 5 6 7 8",
        "search 1 1;ZEROS;sweep;m 3 1 2",
        "search 1 7;ZEROS;branch 1 0;empty;empty",
    ] {
        assert_eq!(check(TRIANGLES, &certificate(proof)), Ok(Verdict::Optimal(1)), "{proof}");
    }
}

#[test]
fn a_faulty_proof_is_rejected_with_its_line_and_reason() {
    for (proof, at, cause) in [
        ("plan;m 1 0", 9, "needs two tables"),
        ("plan;m 1 9", 9, "no such edge"),
        ("plan;m 1 2 0;m 1", 10, "occurs twice"),
        ("plan;m 1 2 0 3 0 7 0 8 0 4 0 5 0", 9, "leaves out an edge"),
        ("plan;m 1 2 0 3 0 7 0 8 0 4 0 5 0 6", 9, "does not join all"),
        ("plan", 8, "leaves out an edge"),
        ("search 1 0;empty", 8, "scale must be positive"),
        ("search 1 1", 9, "a step of the search"),
        ("search 1 1;empty", 9, "still has a choice"),
        ("search 1 1;ZEROS;empty", 11, "still has a choice"),
        ("search 1 1;ZEROS;branch 1 0;empty", 13, "a step of the search"),
        ("search 1 1;branch 9 0", 9, "no edge 9"),
        ("search 1 1;branch 1 2", 9, "0 or 1"),
        ("search 1 1;prices;m 0 0 0", 10, "one price for each edge"),
        ("search 1 1;ZEROS;cuts 1 1", 11, "no cut 1"),
        ("search 1 1;cut;m 1 2 3;odd 1 2", 11, "odd number"),
        ("search 1 1;cut;m 1 2 3;odd 1 1 2", 11, "must ascend"),
        ("search 1 1;cut;m 1 1 3;odd 1", 10, "must ascend"),
        ("search 1 1;cut;m 1 2 3;odd 1 2 3;ZEROS;cuts 1 -1", 14, "out of range"),
        ("search 1 1;sweep;m 1 2 1", 10, "occurs twice"),
        ("search 1 1;sweep;m 1", 10, "below the target"),
        ("search 2 1;sweep;m 1 2 3 4 5 6 7 8", 10, "below the target"),
        ("search 0 1;ZEROS;empty", 12, "does not prove"),
    ] {
        let result = check(TRIANGLES, &certificate(proof));
        let fits = matches!(&result, Err(Failure::Rejected { line, reason }) if *line == at && reason.contains(cause));
        assert!(fits, "{proof}: wanted line {at}: {cause}, got {result:?}");
    }
}

/// Vertex 1 has the same excesses and costs ahead whether or not it took edge 1, but for different edges.
#[test]
fn futures_that_differ_only_in_edges_that_are_not_swept_stay_apart() {
    let tree = "p mrcf 6 5 1 0;f * 0 1;f 1 0 2;f 2 0:1 2;f 3 0 1 2;f 5 0 1:1;e 1 2 1;e 1 3 1;e 1 4 1;e 2 5 1;e 3 6 1";
    assert_yields(tree, "part 1;search 1 1;prices;m 0 0 0 2 1;sweep;m 1 5 2", Some(1));
}

#[test]
fn a_vertex_may_have_more_futures_than_16_bits_count() {
    let edges: String = (1..=17).map(|edge| format!("e 1 {} {edge};", edge + 1)).collect();
    let costs: String = (1..=16).map(|colour| format!("t {colour} 17 {};", 1 << colour)).collect();
    let numbers: String = (1..=17).map(|number| format!(" {number}")).collect();
    let star = format!("p mrcf 18 17 17 0;d 0 0;f * 0 1;f 1 0{numbers};{edges}{costs}");
    assert_eq!(
        bound(&star, 0, &format!("part 1;search 0 1;sweep;m{numbers}")),
        Ok(Verdict::Bound(0))
    );
}

#[test]
fn prices_in_a_node_without_a_choice_leave_it_empty() {
    let proof =
        certificate("search 1 7;ZEROS;branch 1 0;ZEROS;empty;prices;m 9 -9 9 0 0 0 0 0;sweep");
    assert_eq!(check(TRIANGLES, &proof), Ok(Verdict::Optimal(1)));
}

/// Each of 40 parallel edges is raised at the vertex that takes at most one of them, and the other
/// vertex may take them all.
#[test]
fn the_greatest_scale_and_prices_on_raised_weights_overflow_nothing() {
    let instance = format!(
        "p mrcf 3 41 2 0;t 1 2 {};f 1 1 40;f 2 1 2;f 3 1;{}e 2 3 2",
        1u64 << 52,
        "e 1 2 1;".repeat(40)
    );
    let prices = format!("m{}", format!(" {}", i64::MIN).repeat(40));
    let (optimum, scale) = (1u64 << 52, u32::MAX);
    let edges: String = (1..=40).map(|edge| format!(" {edge}")).collect();
    for proof in [
        format!("search 1 {scale};prices;{prices};sweep;m{edges}"),
        format!("tree {optimum} 1;prices {scale};{prices};list;empty"),
    ] {
        assert_yields(&instance, &format!("part 1;{proof}"), Some(optimum));
    }
}

#[test]
fn a_vertex_that_forbidden_pairs_leave_without_states_makes_a_plan_infeasible() {
    let mut infeasible = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        // Equal colours may not meet, and there are too few for some degrees.
        let (edges, degree) = (rng.u32(7..=10), rng.u32(2..=5));
        let mut instance = format!("p mrcf 3 {edges} 3 2;d inf 1;f * 0 1 2 3;f 1 {degree}");
        for edge in 0..edges {
            instance +=
                &format!(";e {} {}", ["1 2", "1 3", "2 3"][edge as usize % 4 % 3], rng.u8(1..=3));
        }
        let parsed = mrcf::io::read_mrcf("f", instance.replace(';', "\n").as_bytes()).unwrap();
        let optimum = brute_force(&parsed);
        let outcome = mrcf::solve(&parsed, &Default::default()).unwrap();
        assert!(is_true(&parsed, certify_and_verify(&parsed, &outcome)), "{instance}");
        // Otherwise some edges are forced, and the part has other numbers.
        if parsed.edges_at(0).len() as u32 > degree {
            assert_yields(&instance, &format!("part 1;plan;{}", random_plan(rng, edges)), optimum);
            infeasible += usize::from(optimum.is_none());
        }
    }
    assert!((100..300).contains(&infeasible), "{infeasible}");
}
