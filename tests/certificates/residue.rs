//! The prefix `residue`: invented prices against brute force, and each reason for rejecting it.

use fastrand::Rng;
use itertools::Itertools;

use super::{assert_rejected, assert_yields, bound};
use crate::common::extended::random_extended;
use crate::common::{Verdict, each_solution, text};

/// Each cycle cover changes between the two colours an even number of times.
const TWO_COLOURS: &str = "p mrcf 4 6 2 2;e 1 2 1;e 2 3 1;e 3 4 1;e 4 1 2;e 1 3 2;e 2 4 2";

/// A tree that shows a bound of 1.
const TREE: &str = "tree 1 1;prices 1;m 0 0 0 0 0 0;list;empty";

#[test]
fn a_bound_is_rounded_up_to_the_residue() {
    assert_yields(TWO_COLOURS, &format!("part 1;{TREE}"), Some(1));
    assert_yields(TWO_COLOURS, &format!("part 1;residue 2;m 2 2 2 0 0 0;{TREE}"), Some(2));
    assert_yields(TWO_COLOURS, "part 1;residue 2;m 2 2 2 0 0 0;minima", Some(0));
}

#[test]
fn a_false_residue_is_rejected() {
    let result = |prefix: &str| bound(TWO_COLOURS, 0, &format!("part 1;{prefix};minima"));
    assert_rejected(result("residue 0;m 0 0 0 0 0 0"), 5, "the step must be positive");
    assert_rejected(result("residue 2;m 2 2 2 0 0"), 6, "one price for each edge");
    assert_rejected(result("residue 2;m 2 2 0 0 0 0"), 6, "vertex 3 differ in their residues");
    assert_rejected(result("residue 4;m 2 2 2 0 0 0"), 6, "vertex 1 differ in their residues");
    assert_rejected(result("residue 1;m 0 0 0 0 0 0;residue 1"), 7, "a proof");
    let odd = "p mrcf 3 3 1 1;e 1 2 1;e 2 3 1;e 3 1 1";
    assert_rejected(bound(odd, 0, "part 1;residue 1;m 1 1 1;minima"), 6, "half a cost");
}

#[test]
fn invented_prices_never_round_past_a_solution() {
    let (mut rng, mut raised) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let instance = random_extended(&mut rng, 3, 4);
        let connected = text(&instance).replace("g connected", "") + "g connected\n";
        let instance = mrcf::io::read_mrcf("random", connected.as_bytes()).unwrap();
        let step = rng.u64(2..5);
        let prices = instance.edges().iter().map(|_| rng.u64(..2 * step)).join(" ");
        let zeros = instance.edges().iter().map(|_| 0).join(" ");
        let proof = format!("whole;residue {step};m {prices};tree 0 1;prices 1;m {zeros};empty");
        let holds = |least: &u64| bound(&connected, *least, &proof) == Ok(Verdict::Bound(*least));
        if let Some(residue) = (0..step).rev().find(holds) {
            each_solution(&instance, |_, cost| {
                assert_eq!(cost % step, residue, "{connected}\n{proof}");
                raised += usize::from(residue > 0);
            });
        }
    }
    assert!(raised > 30, "{raised}");
}
