//! What the verifier works out by itself, against brute force.

use fastrand::Rng;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Solution};

use super::{assert_rejected, assert_yields, bound, is_rejected, random_plan};
use crate::common::extended::random_extended;
use crate::common::{Verdict, brute_force, check, each_solution, random_instance, text};

fn proves_without_blocks(instance: &Instance, bound: u64) -> bool {
    let certificate = format!("s UNKNOWN\nb {bound}\nproof 1\nend\n");
    check(&text(instance), &certificate) == Ok(Verdict::Bound(bound))
}

#[test]
fn forced_edges_never_prove_more_than_the_optimum() {
    let mut rng = Rng::with_seed(1);
    let (mut exact, mut open) = (0, 0);
    for _ in 0..2000 {
        let instance = random_instance(&mut rng);
        let Some(optimum) = brute_force(&instance) else { continue };
        assert!(!proves_without_blocks(&instance, optimum + 1), "{}", text(&instance));
        exact += usize::from(optimum > 0 && proves_without_blocks(&instance, optimum));
        let mut solutions = 0;
        each_solution(&instance, |_, _| solutions += 1);
        open += usize::from(solutions > 1);
    }
    assert!(exact > 20 && open > 800, "{exact} settled by forcing, {open} with a choice");
}

#[test]
fn the_constant_of_a_forced_hub_is_its_cost() {
    let mut rng = Rng::with_seed(2);
    for (spokes, colours, listed) in [(40, 3, 6), (40, 30, 20), (20, 30, 900), (300, 700, 5000)] {
        let mut builder = InstanceBuilder::new(u64::from(spokes) + 1, colours.into(), 1).unwrap();
        builder.set_rule(0, DegreeRule::exactly(spokes)).unwrap();
        builder.set_default_costs(3, 11).unwrap();
        for _ in 0..listed {
            let (a, b) = (rng.u32(..colours), rng.u32(..colours));
            builder.set_cost(a, b, u64::from(a * b % 17)).unwrap();
        }
        for spoke in 1..=spokes {
            builder.add_edge(0, spoke, rng.u32(..colours), 1).unwrap();
        }
        for spoke in (1..spokes).step_by(3) {
            builder.set_turn(0, spoke / 2, spoke, Some(spoke.into())).unwrap();
        }
        let star = builder.build().unwrap();
        let cost = Solution::new(&star, (0..spokes).collect()).unwrap().cost();
        assert!(proves_without_blocks(&star, cost) && !proves_without_blocks(&star, cost + 1));
    }
}

#[test]
fn the_constant_and_any_plan_for_each_part_give_the_optimum() {
    let (mut rng, mut with_parts) = (Rng::with_seed(3), 0);
    for _ in 0..1000 {
        let text = text(&random_extended(&mut rng, 6, 11)).replace("g connected", "");
        let instance = mrcf::io::read_mrcf("random", text.as_bytes()).unwrap();
        let mut blocks = String::new();
        for vertex in 1..=instance.vertex_count() {
            // The verifier's complaints tell which parts there are, and how many edges each has.
            let mut attempts =
                (1..).map(|edges| format!("part {vertex};plan;{};", random_plan(&mut rng, edges)));
            let block = attempts.find(|block| !is_rejected(&bound(&text, 0, block), "leaves out"));
            blocks.extend(block.filter(|block| bound(&text, 0, block).is_ok()));
        }
        with_parts += usize::from(!blocks.is_empty());
        assert_yields(&text, &blocks, brute_force(&instance));
    }
    assert!(with_parts > 500, "{with_parts}");
}

#[test]
fn minima_and_matching_respect_turns_and_forbidden_pairs() {
    let doubled = "p mrcf 2 3 1 2;d 5 5;e 1 2 1;e 1 2 1;e 1 2 1;";
    let matching = "part 1;matching;take 1 2;y 1 0;y 2 0";
    for blocks in ["part 1;minima", matching] {
        assert_yields(doubled, blocks, Some(10));
    }
    assert_yields(&format!("{doubled}q 1 2 3 1"), "part 1;minima", Some(2));
    assert_rejected(bound(&format!("{doubled}q 1 2 3 1"), 10, matching), 8, "negative slack");
    for turn in ["q 1 2 3 inf", "q 1 1 2 inf"] {
        assert_rejected(
            bound(&format!("{doubled}{turn}"), 10, matching),
            6,
            "does not apply at vertex 1",
        );
    }
}
