//! Every solving path against brute force, with each answer also certified and verified.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::common::{
    brute_force, certificate, certify_and_verify, is_true, random_instance, random_instance_within,
    text,
};
use fastrand::Rng;
use itertools::Itertools;
use mrcf::decomposition::TreeDecomposition;
use mrcf::{
    DegreeRule, Event, Instance, InstanceBuilder, Method, Options, Outcome, Status, Stop, Tables,
};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.threads = 1;
    change(&mut options);
    options
}

fn dense() -> Options {
    options(|o| (o.method, o.tables) = (Method::Dp, Tables::Dense))
}

fn solve(instance: &Instance, options: &Options) -> Outcome {
    mrcf::solve(instance, options).unwrap()
}

fn cost(outcome: &Outcome) -> Option<u64> {
    outcome.answer.solution.as_ref().map(mrcf::Solution::cost)
}

fn assert_exact(instance: &Instance, options: &Options) -> Outcome {
    let outcome = solve(instance, options);
    assert!(outcome.answer.status.is_final(), "{:?}\n{}", outcome.stopped, text(instance));
    let verdict = certify_and_verify(instance, &outcome);
    assert!(is_true(instance, verdict), "{verdict:?}\n{}", text(instance));
    outcome
}

/// A valid decomposition: one bag, a star around a full bag, or a random elimination tree, with
/// empty bags hung on at random.
fn random_decomposition(instance: &Instance, rng: &mut Rng) -> TreeDecomposition {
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

/// A grid with some diagonals, too large for brute force.
fn lattice(rng: &mut Rng, rows: u32, columns: u32, scale: u64, optional: bool) -> Instance {
    let mut builder = InstanceBuilder::new((rows * columns).into(), 4, 2).unwrap();
    for (row, column) in (0..rows).cartesian_product(0..columns) {
        let vertex = row * columns + column;
        let (right, down) = (column + 1 < columns, row + 1 < rows);
        for (exists, step) in
            [(right, 1), (down, columns), (right && down && rng.u8(..4) == 0, columns + 1)]
        {
            if exists {
                builder
                    .add_edge(vertex, vertex + step, rng.u32(..4), scale * rng.u64(..3))
                    .unwrap();
            }
        }
    }
    for (a, b) in (0..4).cartesian_product(0..4).filter(|(a, b)| a < b) {
        builder.set_cost(a, b, scale * rng.u64(1..=10)).unwrap();
    }
    if optional {
        builder.set_default_rule(DegreeRule::new([(0, 15 * scale), (2, 0)]).unwrap());
    }
    builder.build().unwrap()
}

#[test]
fn the_automatic_choice_agrees_with_brute_force() {
    for seed in 0..2000 {
        assert_exact(&random_instance(&mut Rng::with_seed(seed)), &options(|o| o.seed = seed));
    }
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
fn the_answer_is_the_same_at_any_thread_count() {
    for (seed, tables) in [(1, Tables::Dense), (2, Tables::Dense), (3, Tables::Auto)] {
        let instance = lattice(&mut Rng::with_seed(seed), 12, 16, 1, seed % 2 == 0);
        let outcomes = [1, 2, 5].map(|threads| {
            solve(&instance, &options(|o| (o.threads, o.tables) = (threads, tables)))
        });
        assert_eq!(outcomes[0].answer.status, Status::Optimal);
        certify_and_verify(&instance, &outcomes[0]);
        assert!(
            outcomes
                .iter()
                .map(|outcome| crate::common::certificate(&instance, outcome))
                .all_equal()
        );
    }
}

fn sparse() -> Options {
    options(|o| (o.method, o.tables) = (Method::Dp, Tables::Sparse))
}

/// A random multigraph, too wide for prices alone.
fn tangle(rng: &mut Rng, vertices: u32, edges: u32, scale: u64) -> Instance {
    let mut builder = InstanceBuilder::new(vertices.into(), 8, rng.u64(2..=3)).unwrap();
    for edge in 0..edges {
        let u = edge % vertices;
        builder
            .add_edge(u, (u + rng.u32(1..vertices)) % vertices, rng.u32(..8), rng.u64(..2))
            .unwrap();
    }
    for (a, b) in (0..8).cartesian_product(0..8).filter(|(a, b)| a < b) {
        builder.set_cost(a, b, scale * rng.u64(1..=10)).unwrap();
    }
    if rng.bool() {
        builder.set_default_rule(DegreeRule::new([(0, 15 * scale), (rng.u32(2..=3), 0)]).unwrap());
    }
    builder.build().unwrap()
}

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
fn every_tactic_of_the_search_agrees_with_brute_force() {
    let mut steps = std::collections::BTreeMap::new();
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let instance = if seed % 3 == 0 { tangle(rng, 8, 17, 1) } else { random_instance(rng) };
        let mut options = sparse();
        options.scramble_tactics(seed);
        let certificate = crate::common::certificate(&instance, &assert_exact(&instance, &options));
        for word in certificate.lines().filter_map(|line| line.split(' ').next()).unique() {
            *steps.entry(word.to_owned()).or_insert(0) += 1;
        }
    }
    for step in ["cut", "prices", "sweep", "empty", "branch"] {
        assert!(steps.get(step) > Some(&20), "too few {step} in {steps:?}");
    }
}

#[test]
fn every_vector_path_entry_width_and_thread_count_gives_the_same_certificate() {
    for seed in 0..3 {
        let instance = lattice(&mut Rng::with_seed(seed), 9, 14, 1, seed > 0);
        let expected = crate::common::certificate(&instance, &solve(&instance, &dense()));
        for tactics in 0..16 {
            let mut options = dense();
            options.threads = 1 + tactics % 3;
            options.scramble_tactics(100 * seed + tactics as u64);
            assert_eq!(certificate(&instance, &solve(&instance, &options)), expected);
        }
    }
}

#[test]
fn a_run_stopped_at_any_event_has_a_true_and_certified_answer() {
    let instance = tangle(&mut Rng::with_seed(5), 30, 90, 1);
    let optimum = cost(&solve(&instance, &sparse())).unwrap();
    let mut bounds = Vec::new();
    for events in 0.. {
        let mut options = sparse();
        let (cancel, left) = (options.cancel.clone(), AtomicU32::new(events));
        options.observer = Some(Arc::new(move |_| {
            if left.fetch_sub(1, Ordering::Relaxed) == 0 {
                cancel.cancel();
            }
        }));
        let outcome = solve(&instance, &options);
        certify_and_verify(&instance, &outcome);
        let Some(bound) = outcome.answer.bound else { break };
        assert_eq!(outcome.stopped, Some(Stop::Cancelled));
        assert!(bound <= optimum && cost(&outcome).is_none_or(|cost| cost >= optimum));
        bounds.push(bound);
    }
    assert!(bounds.is_sorted() && bounds.iter().dedup().count() > 3, "{bounds:?}");
}

#[test]
fn a_plan_too_large_for_memory_is_refused_or_searched() {
    let instance = lattice(&mut Rng::with_seed(1), 20, 20, 1, false);
    let within = |tables| {
        solve(&instance, &options(|o| (o.tables, o.memory_limit) = (tables, Some(8 << 20))))
    };
    assert!(matches!(within(Tables::Dense).stopped, Some(Stop::PlanTooLarge { .. })));
    let searched = within(Tables::Auto);
    assert_eq!(searched.answer.status, Status::Optimal);
    certify_and_verify(&instance, &searched);
}

#[test]
fn a_hopeless_decomposition_is_reported_and_replaced_unless_it_must_be_kept() {
    let instance = lattice(&mut Rng::with_seed(1), 3, 80, 1, true);
    let mut one_bag = TreeDecomposition::new(instance.vertex_count());
    one_bag.add_bag(0..instance.vertex_count());
    let (notices, received) = std::sync::mpsc::channel();
    let mut options =
        options(|o| (o.decomposition, o.memory_limit) = (Some(one_bag), Some(1 << 30)));
    options.observer = Some(Arc::new(move |event| {
        if let Event::Notice(notice) = event {
            notices.send(notice.clone()).unwrap();
        }
    }));
    assert_eq!(cost(&solve(&instance, &options)), cost(&solve(&instance, &dense())));
    assert!(received.try_recv().unwrap().contains("going on with the built-in one"));
    options.refine = false;
    assert!(matches!(solve(&instance, &options).stopped, Some(Stop::PlanTooLarge { .. })));
}

#[test]
fn a_part_past_every_method_still_gets_a_solution_and_a_bound() {
    let mut builder = InstanceBuilder::new(30, 2, 2).unwrap();
    for (u, v) in (0..30).cartesian_product(0..30).filter(|(u, v)| u < v) {
        builder.add_edge(u, v, (u + v) % 2, 1).unwrap();
    }
    builder.set_default_costs(1, 1).unwrap();
    builder.set_default_rule(DegreeRule::new([(9, 0), (10, 0)]).unwrap());
    let instance = builder.build().unwrap();
    let outcome = solve(&instance, &options(|o| o.memory_limit = Some(1 << 30)));
    assert_eq!(
        certify_and_verify(&instance, &outcome),
        crate::common::Verdict::Bounds(30 * 36, 30 * 36 + 135)
    );
}
