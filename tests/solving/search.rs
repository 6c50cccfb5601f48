//! The Lagrangian search: listed choices and column generation, cuts, subtrees and hubs.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Status};

use super::{
    Census, assert_exact, cost, dense, lattice, options, scrambled, solve, sparse, tangle,
};
use crate::common::extended::random_extended;
use crate::common::{
    Verdict, certificate, certify_and_verify, random_instance, random_instance_within,
};

#[test]
fn the_search_agrees_with_brute_force() {
    for seed in 6000..9000 {
        assert_exact(&random_instance(&mut Rng::with_seed(seed)), &sparse());
    }
}

#[test]
fn the_search_agrees_with_dense_tables_past_the_reach_of_brute_force() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let instance = tangle(rng, 20, 56, [1, 1000, 1 << 50][seed as usize % 3]);
        let (searched, tabled) = (solve(&instance, &sparse()), solve(&instance, &dense()));
        assert_eq!(
            certify_and_verify(&instance, &searched),
            crate::common::claim(&tabled.answer),
            "seed {seed}"
        );
    }
}

#[test]
fn the_search_with_any_parameters_agrees_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let instance = match seed % 3 {
            0 => tangle(rng, 8, 17, 1),
            1 => random_instance_within(rng, 4, 14),
            _ => random_instance(rng),
        };
        census.add(&instance, &assert_exact(&instance, &scrambled(sparse(), seed)));
    }
    census.assert_has(
        &[
            "target", "prices", "loose", "list", "odd", "empty", "branch", "split", "degree",
            "tables",
        ],
        10,
    );
}

#[test]
fn a_tree_has_the_same_proof_at_any_thread_count_and_on_any_instruction_set() {
    let instance = tangle(&mut Rng::with_seed(3), 36, 130, 1);
    for seed in 0..4 {
        let on = |(threads, instruction_set)| {
            let mut options = if seed == 0 { sparse() } else { scrambled(sparse(), seed) };
            // Some parameters leave all the work to the tree.
            (options.threads, options.work_limit) = (threads, Some(Duration::from_millis(100)));
            options.use_instruction_set(instruction_set).then(|| solve(&instance, &options))
        };
        let outcomes =
            [(1, 0), (2, 0), (5, 0), (1, 1), (2, 2)].into_iter().filter_map(on).collect_vec();
        #[cfg(target_arch = "x86_64")]
        assert!(outcomes.len() > 3 || !is_x86_feature_detected!("avx2"));
        certify_and_verify(&instance, &outcomes[0]);
        assert!(outcomes.iter().map(|outcome| certificate(&instance, outcome)).all_equal());
    }
}

/// Edges in two colours, between two sides or anywhere. A vertex may stay out at a price.
fn two_coloured(rng: &mut Rng) -> Instance {
    let (is_bipartite, unit) = (rng.bool(), rng.choice([1, 1, 7, 1 << 40]).unwrap());
    let mut builder = InstanceBuilder::new(8, 2, 2).unwrap();
    for u in (0..8).chain(0..8) {
        let v = (u + if is_bipartite { 2 * rng.u32(..4) + 1 } else { rng.u32(1..8) }) % 8;
        builder.add_edge(u, v, rng.u32(..2), unit * rng.choice([0, 0, 2, 4]).unwrap()).unwrap();
    }
    builder.set_default_costs(0, unit * rng.choice([1, 3]).unwrap()).unwrap();
    if rng.bool() {
        builder.set_default_rule(DegreeRule::new([(0, unit * rng.u64(2..6)), (2, 0)]).unwrap());
    }
    builder.set_connected(rng.u8(..4) == 0);
    if rng.u8(..5) == 0 {
        builder.set_budget(unit * rng.u64(..20));
    }
    builder.build().unwrap()
}

#[test]
fn bounds_that_are_rounded_by_parity_agree_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..500 {
        let instance = two_coloured(&mut Rng::with_seed(seed));
        let options = if seed % 2 == 0 { sparse() } else { scrambled(sparse(), seed) };
        census.add(&instance, &assert_exact(&instance, &options));
    }
    census.assert_has(&["residue"], 100);
}

/// A row of small tangles, each joined to the next by a few edges.
fn chain(rng: &mut Rng, links: u32) -> Instance {
    const SIZE: u32 = 7;
    let mut builder = InstanceBuilder::new((links * SIZE).into(), 6, 2).unwrap();
    for (link, edge) in (0..links).cartesian_product(0..16) {
        let (u, is_bridge) = (edge % SIZE, edge >= 14 && link + 1 < links);
        let v = (u + rng.u32(1..SIZE)) % SIZE + u32::from(is_bridge) * SIZE;
        builder
            .add_edge(
                link * SIZE + u,
                link * SIZE + v,
                rng.u32(..6),
                rng.u64(..3) + 6 * u64::from(is_bridge),
            )
            .unwrap();
    }
    builder.set_default_costs(0, 5).unwrap();
    builder.set_default_rule(DegreeRule::new([(0, 9), (2, 0), (3, rng.u64(..9))]).unwrap());
    builder.build().unwrap()
}

#[test]
fn pruned_tables_agree_with_brute_force_and_with_dense_tables() {
    let mut census = Census::default();
    for seed in 0..1000 {
        let instance = random_extended(&mut Rng::with_seed(seed), 9, 18);
        census.add(&instance, &assert_exact(&instance, &scrambled(sparse(), seed)));
    }
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let instance =
            if seed % 3 == 0 { chain(rng, 3) } else { lattice(rng, 6, 8, 1, seed % 2 == 0) };
        let mut options = scrambled(sparse(), seed);
        options.stop_after_work(3e7);
        let (outcome, optimum) = (solve(&instance, &options), cost(&solve(&instance, &dense())));
        certify_and_verify(&instance, &outcome);
        let bound = outcome.answer.bound.or(cost(&outcome));
        assert!(
            bound <= optimum && cost(&outcome).is_none_or(|it| Some(it) >= optimum),
            "seed {seed}"
        );
        census.add(&instance, &outcome);
    }
    census.assert_has(&["tables"], 30);
}

/// A few hubs with many parallel edges in several colours, and spokes to them.
fn hubs(rng: &mut Rng, spokes: u32) -> Instance {
    let mut builder = InstanceBuilder::new((3 + spokes).into(), 5, 2).unwrap();
    for _ in 0..5 * spokes {
        let (hub, other) = (rng.u32(..3), rng.u32(..3 + spokes));
        let (hub, other) =
            if rng.u8(..4) == 0 { (other, 3 + (other + 1) % spokes) } else { (hub, other) };
        if hub != other {
            builder.add_edge(hub, other, rng.u32(..5), rng.u64(..9)).unwrap();
        }
    }
    builder.set_default_costs(0, 6).unwrap();
    builder.set_default_rule(DegreeRule::new([(0, 14), (2, 0), (rng.u32(3..=4), 2)]).unwrap());
    builder.build().unwrap()
}

#[test]
fn hubs_that_are_priced_without_a_list_agree_with_dense_tables() {
    for seed in 0..6 {
        let instance = hubs(&mut Rng::with_seed(seed), 14);
        let (searched, tabled) = (solve(&instance, &sparse()), solve(&instance, &dense()));
        assert_eq!(
            certify_and_verify(&instance, &searched),
            Verdict::Optimal(cost(&tabled).unwrap())
        );
    }
}

#[test]
fn a_part_with_a_billion_choices_is_solved() {
    let mut builder = InstanceBuilder::new(30, 2, 2).unwrap();
    for (u, v) in (0..30).cartesian_product(0..30).filter(|(u, v)| u < v) {
        builder.add_edge(u, v, (u + v) % 2, 1).unwrap();
    }
    builder.set_default_costs(1, 1).unwrap();
    builder.set_default_rule(DegreeRule::new([(9, 0), (10, 0)]).unwrap());
    let instance = builder.build().unwrap();
    let outcome = solve(&instance, &options(|o| o.memory_limit = Some(1 << 30)));
    assert_eq!(certify_and_verify(&instance, &outcome), Verdict::Optimal(30 * 36 + 135));
}

#[test]
fn two_vertices_with_many_parallel_edges_and_high_degrees_agree_with_dense_tables() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let mut builder = InstanceBuilder::new(2, 3, 0).unwrap();
        for _ in 0..26 {
            builder.add_edge(0, 1, rng.u32(..3), 0).unwrap();
        }
        builder.set_default_costs(1, 0).unwrap();
        builder.set_cost(1, 2, rng.u64(..4)).unwrap();
        builder.set_rule(0, DegreeRule::new([(10, 0), (14, 3), (21, 0)]).unwrap()).unwrap();
        builder.set_rule(1, DegreeRule::new([(4, 1), (21, 2)]).unwrap()).unwrap();
        let instance = builder.build().unwrap();
        let searched = solve(&instance, &sparse());
        assert_eq!(
            (searched.answer.status, cost(&searched)),
            (Status::Optimal, cost(&solve(&instance, &dense())))
        );
        certify_and_verify(&instance, &searched);
    }
}
