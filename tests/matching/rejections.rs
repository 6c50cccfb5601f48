//! The stored samples of the matching proofs, and each reason for rejecting one.

use crate::common::{Failure, Verdict, check};

type Sample = (&'static str, &'static str);

const PRISM: Sample = (
    include_str!("../../formats/examples/prism.mrcf"),
    include_str!("../../formats/examples/prism.cert"),
);
const TRIANGLES: Sample = (
    include_str!("../../formats/examples/three-triangles.mrcf"),
    include_str!("../../formats/examples/three-triangles.cert"),
);

#[test]
fn the_stored_samples_verify() {
    assert_eq!(check(PRISM.0, PRISM.1), Ok(Verdict::Optimal(24)));
    assert_eq!(check(TRIANGLES.0, TRIANGLES.1), Ok(Verdict::Infeasible));
}

#[test]
fn lists_may_be_split_and_sets_may_nest_or_have_no_dual() {
    let split = PRISM.1.replace("take 2 3 5 ", "take 3 2\ntake\nTAKE 5 ");
    let nested = split.replace("z 3 9 6\n", "z 5 9 0\nz 3 9 2\nz 3 9 4\nz 1 1 0\n");
    assert_eq!(check(PRISM.0, &nested), Ok(Verdict::Optimal(24)));
}

#[track_caller]
fn assert_rejected(instance: &str, certificate: &str, at: usize, cause: &str) {
    match check(instance, certificate) {
        Err(Failure::Rejected { line, reason }) if reason.contains(cause) => {
            assert_eq!(line, at, "{reason}");
        }
        other => panic!("wanted {cause:?}, got {other:?}"),
    }
}

#[test]
fn each_fault_in_the_duals_is_named() {
    let seven_sets = "z 3 9 0\n".repeat(6) + "z 3 9 6";
    for (old, new, line, cause) in [
        ("take 2", "take 10 2", 12, "there is no edge 10"),
        ("take 2", "take 3 2", 12, "edge 3 is listed twice"),
        ("take 2", "take", 12, "vertex 2 does not get its degree"),
        ("take 2", "take 1 2", 12, "vertex 1 does not get its degree"),
        ("take 2 3 5 6 7 8", "take 1 2 3 4 5 6", 19, "edge 7 has a negative slack"),
        ("z 3 9 6", "z 0 9 6", 13, "the set is empty"),
        ("z 3 9 6", "z 7 9 6", 13, "runs past the end"),
        ("y 3 7", "z 2 9 0\ny 3 7", 16, "runs past the end"),
        ("z 3 9 6", "z 3 10 6", 13, "there is no edge 10"),
        ("z 3 9 6", "z 3 9 -6", 13, "the dual of a set is negative"),
        ("z 3 9 6", &seven_sets, 19, "more sets than vertices"),
        ("z 3 9 6", "z 3 1 6", 19, "edge 1 does not leave its set"),
        ("z 3 9 6", "z 3 4 6", 19, "edge 4 does not leave its set"),
        ("z 3 9 6", "z 3 9 5", 19, "edge 9 has a negative slack"),
        ("z 3 9 6", "z 3 9 7", 19, "edge 7 has a negative slack"),
        ("z 3 9 6", "z 3 9 1237940039285380274899124225", 13, "beyond 2^90"),
        ("y 1 7", "y 1 -1237940039285380274899124225", 14, "beyond 2^90"),
        ("y 1 7", "y 1 8", 19, "edge 1 has a negative slack"),
        ("y 1 7", "y 1 7 7", 14, "expected the end of the line"),
        ("y 2 7", "y 7 7", 15, "there is no vertex 7"),
        ("y 2 7", "y 1 7", 15, "has a dual already"),
        ("y 6 7\n", "", 19, "expected `y`"),
        ("y 6 7\n", "y 6 7\nz 1 9 0\n", 20, "expected `end`"),
    ] {
        assert_rejected(PRISM.0, &PRISM.1.replace(old, new), line, cause);
    }
}

#[test]
fn the_verifier_checks_that_the_case_applies() {
    assert_rejected(&format!("{}f 6 2 3", PRISM.0), PRISM.1, 11, "more than one degree");
    assert_rejected(&format!("{}f 1 1 3", TRIANGLES.0), TRIANGLES.1, 4, "more than one degree");
    let fourth_rung = PRISM.0.replace("p mrcf 6 9", "p mrcf 6 10") + "e 3 6 2";
    assert_rejected(&fourth_rung, PRISM.1, 12, "matching does not apply at vertex 3");
}

#[test]
fn each_fault_in_the_tutte_sets_is_named() {
    for (new, line, cause) in [
        ("full 11", 5, "there is no vertex 11"),
        ("full 1 1", 5, "vertex 1 is listed twice"),
        ("short 1\nfull 1", 6, "vertex 1 is listed twice"),
        ("full 1\nshort 2", 6, "expected `end`"),
        ("full", 5, "leave no vertex short"),
        ("short 1", 5, "leave no vertex short"),
        ("full 1 2", 5, "leave no vertex short"),
    ] {
        assert_rejected(TRIANGLES.0, &TRIANGLES.1.replace("full 1", new), line, cause);
    }
}
