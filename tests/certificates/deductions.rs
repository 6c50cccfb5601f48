//! What the verifier works out by itself, against brute force.

use fastrand::Rng;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Solution};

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
        let star = builder.build().unwrap();
        let cost = Solution::new(&star, (0..spokes).collect()).unwrap().cost();
        assert!(proves_without_blocks(&star, cost) && !proves_without_blocks(&star, cost + 1));
    }
}
