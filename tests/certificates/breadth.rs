//! The prefix `breadth`: the numbers that it gives, and where it may stand.

use super::{assert_rejected, assert_yields, bound};

/// A square 1 3 2 4, in which one vertex must be matched along an edge of weight 6 or 4.
const SQUARE: &str = "p mrcf 4 4 1 1;e 1 3 1 6;e 2 4 1 0;e 3 2 1 0;e 4 1 1 4";

#[test]
fn a_proof_uses_the_new_numbers() {
    // The last edge comes second from vertex 1, and third from vertex 3.
    let tree = |prices: &str| format!("tree 4 1;prices 1;m {prices};empty");
    assert_yields(SQUARE, &format!("part 1;{}", tree("0 0 0 -4")), Some(4));
    assert_yields(SQUARE, &format!("part 1;breadth 1;{}", tree("0 -4 0 0")), Some(4));
    assert_yields(SQUARE, &format!("part 1;breadth 3;{}", tree("0 0 -4 0")), Some(4));
    let stale = bound(SQUARE, 4, &format!("part 1;breadth 1;{}", tree("0 0 0 -4")));
    assert!(stale.is_err(), "{stale:?}");
}

#[test]
fn it_stands_once_in_a_part_and_names_one_of_its_vertices() {
    assert_rejected(bound(SQUARE, 0, "part 1;breadth 5;minima"), 5, "vertex");
    assert_rejected(bound(SQUARE, 0, "part 1;breadth 1;breadth 1;minima"), 6, "a proof");
    let connected = format!("{SQUARE};g connected");
    assert_rejected(bound(&connected, 0, "whole;breadth 1;tree 0 1"), 5, "`tour` or `tree`");
}
