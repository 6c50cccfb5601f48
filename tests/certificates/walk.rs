//! The proof `walk`.

use super::{assert_rejected, assert_yields, bound};
use crate::common::{Verdict, check};

const DETOUR: &str = include_str!("../../formats/examples/detour.mrcf");
const ROOT: &str = "part 1;walk 1;m 5 0 1 0 4 2 3 3 2 4 20 0 7 0";

#[test]
fn distances_bound_every_walk_and_branches_every_path() {
    assert_yields(DETOUR, &format!("{ROOT};leaf"), Some(5));
    assert_eq!(
        check(DETOUR, include_str!("../../formats/examples/detour.cert")),
        Ok(Verdict::Optimal(9))
    );
    // Every vertex pays for degree 0, and the two on the way for degree 2.
    let priced = DETOUR.replace("f * 0 2", "f * 0:100 2:101").replace("f 2 1", "f 2 1:1000");
    assert_yields(&priced, &format!("{};leaf", ROOT.replace("m 5", "m 6")), Some(1306));
}

#[test]
fn a_walk_does_not_turn_back_or_run_against_an_arc() {
    let edges = "p mrcf 3 4 1 2;f * 0 2;f 1 START;f 2 GOAL;e 1 3 1;e 2 3 1;e 1 2 1 7;e 3 2 1 9";
    let arcs = edges.replace("e ", "a ").replace("START", "out").replace("GOAL", "in");
    // Forcing drops the arc out of the goal.
    assert_yields(&arcs, "part 1;walk 1;m 9 0 7 0 9 0;leaf", Some(7));
    let edges = edges.replace("START", "1").replace("GOAL", "1");
    assert_yields(&edges, "part 1;walk 1;m 0 0 0 0 7 0 9 0;leaf", Some(0));
    let banned = format!("{edges};q 3 1 2 inf");
    assert_yields(&banned, "part 1;walk 1;m 9 0 0 0 7 0 9 0;leaf", Some(7));
    assert_rejected(
        bound(&edges, 7, "part 1;walk 1;m 9 0 0 0 7 0 9 0;leaf"),
        6,
        "move 1 is past 0",
    );
}

#[test]
fn a_faulty_proof_is_rejected_with_its_line_and_reason() {
    for (change, blocks, line, cause) in [
        ("", "part 1;walk 3", 5, "must start at one of them"),
        ("f 4 1", "ROOT;leaf", 5, "two vertices of degree 1"),
        ("f 4 2", "ROOT;leaf", 5, "vertex 4 must allow just the degrees 0 and 2"),
        ("f 4 0 1 2", "ROOT;leaf", 5, "vertex 4 must allow"),
        ("f 4 0:1 2", "ROOT;leaf", 5, "and 2 for no less"),
        ("", "part 1;walk 1;m 5 0;leaf", 6, "two distances for each edge"),
        ("", "part 1;walk 1;m 6 0 1 0 4 2 3 3 2 4 20 0 7 0;leaf", 6, "move 1 is past 5"),
        ("", "part 1;walk 1;m 5 0 2 0 4 2 3 3 2 4 20 0 7 0;leaf", 6, "move 2 is past 1"),
        ("", "part 1;walk 1;m 5 0 1 0 4 3 3 3 2 4 20 0 7 0;leaf", 6, "move -3 is past 2"),
        ("", "ROOT", 7, "expected `enter` or `leaf`"),
        ("", "ROOT;enter 1;leaf", 9, "expected `enter` or `leaf`"),
        ("", "ROOT;enter 0", 7, "no move 0"),
        ("", "ROOT;enter -8", 7, "no move -8"),
        ("", "ROOT;leaf;raise 1 4", 8, "lowered"),
        ("", "ROOT;leaf;raise 1 5 1 5", 8, "raised twice"),
        ("", "ROOT;leaf;raise 1 9", 8, "move 1 is past 5"),
        // What one leaf raises or one branch closes does not hold beside it.
        ("", "ROOT;enter 5;leaf;raise 4 50 3 8;leaf;raise 3 8", 11, "move 3 is past 4"),
        ("", "ROOT;enter 1;leaf;leaf", 10, "a lower bound of 5 does not prove"),
    ] {
        let result = bound(&format!("{DETOUR}{change}"), 9, &blocks.replace("ROOT", ROOT));
        assert_rejected(result, line, cause);
    }
}
