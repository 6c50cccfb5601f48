//! The dense tables, on any decomposition and with any parameters.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::decomposition::TreeDecomposition;
use mrcf::{Instance, InstanceBuilder};

use super::{assert_exact, cost, dense, lattice, solve};
use crate::common::{
    brute_force, certificate, certify_and_verify, random_instance, random_instance_within,
};

/// A valid decomposition: one bag, a star around a full bag, or a random elimination tree, with
/// empty bags hung on at random.
pub(super) fn random_decomposition(instance: &Instance, rng: &mut Rng) -> TreeDecomposition {
    let count = instance.vertex_count();
    let mut tree = TreeDecomposition::new(count);
    match rng.u8(..4) {
        0 => _ = tree.add_bag(0..count),
        1 => {
            tree.add_bag(0..count);
            for _ in 0..rng.u8(..6) {
                let leaf = tree.add_bag((0..count).filter(|_| rng.bool()).collect_vec());
                tree.add_tree_edge(leaf, 0);
            }
        }
        _ => {
            let mut order = (0..count).collect_vec();
            rng.shuffle(&mut order);
            let mut pairs: Vec<[u32; 2]> = instance.edges().iter().map(mrcf::Edge::ends).collect();
            for (bag, &vertex) in (0..).zip(&order) {
                let around = pairs.extract_if(.., |pair| pair.contains(&vertex)).flatten();
                let around = around.filter(|&other| other != vertex).unique().collect_vec();
                pairs.extend(
                    around
                        .iter()
                        .cartesian_product(&around)
                        .filter(|(a, b)| a < b)
                        .map(|(&a, &b)| [a, b]),
                );
                let parent = order.iter().position(|other| around.contains(other));
                tree.add_bag(around.into_iter().chain([vertex]));
                tree.add_tree_edge(bag, parent.map_or(count, |parent| parent as u32));
            }
            tree.add_bag([]);
        }
    }
    for _ in 0..rng.u8(..3) {
        let empty = tree.add_bag([]);
        tree.add_tree_edge(rng.u32(..empty), empty);
    }
    tree
}

#[test]
fn dense_tables_agree_with_brute_force() {
    for seed in 2000..6000 {
        let mut options = dense();
        if seed % 2 == 0 {
            options.scramble_tactics(seed);
        }
        assert_exact(&random_instance(&mut Rng::with_seed(seed)), &options);
    }
}

#[test]
fn dense_tables_agree_with_brute_force_on_few_vertices_of_high_degree() {
    for seed in 0..1000 {
        assert_exact(&random_instance_within(&mut Rng::with_seed(seed), 4, 16), &dense());
    }
}

#[test]
fn any_valid_decomposition_gives_the_optimum() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let instance = random_instance(rng);
        let mut options = dense();
        (options.decomposition, options.refine) =
            (Some(random_decomposition(&instance, rng)), rng.bool());
        assert_exact(&instance, &options);
    }
}

#[test]
fn the_counterexamples_to_the_papers_edge_step_are_solved() {
    let two_colours = [(0, 2, 1), (0, 3, 0), (1, 2, 0), (1, 3, 1), (0, 1, 1), (2, 3, 0)];
    let one_colour = [(0, 2, 0), (0, 3, 0), (0, 1, 0), (1, 2, 0), (2, 3, 0), (3, 4, 0), (0, 4, 0)];
    for (vertices, edges, optimum) in [(4, &two_colours[..], 2), (5, &one_colour[..], 0)] {
        let mut builder = InstanceBuilder::new(vertices.into(), 2, 2).unwrap();
        for &(u, v, colour) in edges {
            builder.add_edge(u, v, colour, 0).unwrap();
        }
        let instance = builder.build().unwrap();
        let mut one_bag = TreeDecomposition::new(vertices);
        one_bag.add_bag(0..vertices);
        let mut options = dense();
        (options.decomposition, options.refine) = (Some(one_bag), false);
        assert_eq!(brute_force(&instance), Some(optimum));
        assert_eq!(cost(&solve(&instance, &options)), Some(optimum));
    }
}

#[test]
fn scaling_the_costs_through_every_entry_width_scales_the_optimum() {
    for seed in 0..4 {
        let at_scale = |scale| {
            let instance = lattice(&mut Rng::with_seed(seed), 6, 60, scale, seed % 2 == 0);
            let outcome = solve(&instance, &dense());
            certify_and_verify(&instance, &outcome);
            cost(&outcome).unwrap()
        };
        let optimum = at_scale(1);
        for scale in [100, 300, 1 << 16, 1 << 24, 1 << 45] {
            assert_eq!(at_scale(scale), optimum * scale);
        }
    }
}

#[test]
fn every_vector_path_entry_width_and_thread_count_gives_the_same_certificate() {
    for seed in 0..3 {
        let instance = lattice(&mut Rng::with_seed(seed), 9, 14, 1, seed > 0);
        let with = |parameters: usize| {
            let mut options = dense();
            options.threads = 1 + parameters % 3;
            options.scramble_tactics(100 * seed + parameters as u64);
            certificate(&instance, &solve(&instance, &options))
        };
        // Some parameters renumber the part, which gives another plan.
        let (renumbered, mut plain): (Vec<_>, Vec<_>) =
            (0..24).map(with).partition(|text: &String| text.contains("breadth"));
        plain.push(certificate(&instance, &solve(&instance, &dense())));
        assert!(
            [renumbered, plain]
                .iter()
                .all(|all| all.len() > 4 && all.iter().all(|it| *it == all[0]))
        );
    }
}
