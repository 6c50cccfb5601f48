//! The block `whole`, and the proof `tour`.

use fastrand::Rng;

use super::{assert_rejected, assert_yields, bound, random_plan};
use crate::common::extended::random_extended;
use crate::common::{Verdict, brute_force, check, random_instance_within, text};

/// Two triangles that cost nothing, and three rungs between them.
pub const PRISM: &str = include_str!("../../formats/examples/one-route.mrcf");
const PLAN: &str = "m 1 2 0 3 0 7 0 8 0 9 0 4 0 5 0 6 0";

#[test]
fn any_plan_gives_the_connected_optimum() {
    let (mut rng, mut dearer) = (Rng::with_seed(1), 0);
    for round in 0..2000 {
        let make = if round % 4 == 0 { random_instance_within } else { random_extended };
        let loose = text(&make(&mut rng, 8, 12)).replace("g connected", "");
        let text = format!("{loose}g connected\n");
        let read = |text: &str| mrcf::io::read_mrcf("random", text.as_bytes()).unwrap();
        let (optimum, edges) = (brute_force(&read(&text)), read(&text).edge_count());
        if edges > 0 {
            assert_yields(&text, &format!("whole;tour;{}", random_plan(&mut rng, edges)), optimum);
            dearer += usize::from(optimum != brute_force(&read(&loose)));
        }
    }
    assert!(dearer > 150, "{dearer}");
}

#[test]
fn the_example_verifies() {
    let certificate = include_str!("../../formats/examples/one-route.cert");
    assert_eq!(check(PRISM, certificate), Ok(Verdict::Optimal(2)));
}

#[test]
fn connectivity_serves_only_the_whole_of_a_connected_instance() {
    assert_yields(PRISM, &format!("whole;tour;{PLAN}"), Some(2));
    assert_yields(PRISM, &format!("part 1;plan;{PLAN}"), Some(0));
    let unconnected = PRISM.replace("g connected", "");
    for (instance, blocks, line, cause) in [
        (&*unconnected, "whole;tour;PLAN", 4, "`whole` needs an instance with `g connected`"),
        (PRISM, "part 1;tour;PLAN", 5, "expected a proof"),
        (PRISM, "whole;plan;PLAN", 5, "expected `cuts`, `stops`, `tour` or `tree`"),
        (PRISM, "whole;minima", 5, "expected `cuts`, `stops`, `tour` or `tree`"),
        (PRISM, "whole;tour;PLAN;part 1;minima", 7, "expected `end`"),
        (PRISM, "part 1;minima;whole;tour;PLAN", 6, "expected `end`"),
        (PRISM, "whole;tour;PLAN;whole;tour;PLAN", 7, "expected `end`"),
        (PRISM, "whole;tour;m 1 2 0 3 0", 6, "leaves out an edge"),
    ] {
        assert_rejected(bound(instance, 2, &blocks.replace("PLAN", PLAN)), line, cause);
    }
}
