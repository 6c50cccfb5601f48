//! Every method on arcs, turns, forbidden pairs, trips and connected solutions.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Status, Tables};

use super::tables::random_decomposition;
use super::{Census, assert_exact, cost, dense, options, scrambled, solve, sparse};
use crate::common::extended::{random_extended, random_trip};
use crate::common::{certificate, certify_and_verify};

#[test]
fn the_automatic_choice_agrees_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..2500 {
        let instance = random_extended(&mut Rng::with_seed(seed), 8, 16);
        census.add(&instance, &assert_exact(&instance, &options(|o| o.seed = seed)));
    }
    census.assert_has(&["whole", "matching", "plan", "tour"], 5);
}

#[test]
fn tables_agree_with_brute_force_on_any_decomposition() {
    let mut census = Census::default();
    for seed in 2500..5500 {
        let rng = &mut Rng::with_seed(seed);
        let (instance, mut options) = (random_extended(rng, 8, 16), scrambled(dense(), seed));
        if rng.bool() {
            (options.decomposition, options.refine) =
                (Some(random_decomposition(&instance, rng)), rng.bool());
        }
        census.add(&instance, &assert_exact(&instance, &options));
    }
    census.assert_has(&["plan", "tour"], 300);
}

#[test]
fn the_search_agrees_with_brute_force() {
    let mut census = Census::default();
    for seed in 5500..7500 {
        let instance = random_extended(&mut Rng::with_seed(seed), 9, 18);
        let options = if seed % 4 == 0 { sparse() } else { scrambled(sparse(), seed) };
        census.add(&instance, &assert_exact(&instance, &options));
    }
    census.assert_has(&["whole", "reach", "odd", "branch"], 5);
}

#[test]
fn trips_agree_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        // With few vertices, the edges make hubs.
        let instance = match seed % 4 {
            0 => random_trip(rng, 5, 40),
            1 => random_trip(rng, 10, 20),
            _ => street_trip(rng, 3, 4, seed % 4 == 2),
        };
        census.add(&instance, &assert_exact(&instance, &options(|_| ())));
    }
    census.assert_has(&["walk", "enter", "raise"], 20);
}

/// A grid of two-way streets with random lengths, in which so many tenths of the turns are banned or dear.
fn streets(
    rng: &mut Rng,
    rows: u32,
    columns: u32,
    is_directed: bool,
    tenths: u8,
) -> InstanceBuilder {
    let new = if is_directed { InstanceBuilder::new_directed } else { InstanceBuilder::new };
    let (mut builder, mut edges) = (new((rows * columns).into(), 3, 2).unwrap(), Vec::new());
    for vertex in 0..rows * columns {
        let right = (vertex % columns + 1 < columns).then_some(vertex + 1);
        for next in
            right.into_iter().chain((vertex + columns < rows * columns).then_some(vertex + columns))
        {
            edges.extend(
                [(vertex, next), (next, vertex)].into_iter().take(1 + usize::from(is_directed)),
            );
        }
    }
    edges
        .iter()
        .for_each(|&(u, v)| _ = builder.add_edge(u, v, rng.u32(..3), rng.u64(1..9)).unwrap());
    for ((e, a), (f, b)) in (0..).zip(&edges).cartesian_product((0..).zip(&edges).collect_vec()) {
        let meeting = if is_directed {
            (a.1 == b.0).then_some(a.1)
        } else {
            [a.0, a.1].into_iter().find(|end| e < f && [b.0, b.1].contains(end))
        };
        if let Some(vertex) = meeting.filter(|_| rng.u8(..10) < tenths) {
            builder.set_turn(vertex, e, f, rng.bool().then(|| rng.u64(..80))).unwrap();
        }
    }
    builder
}

fn assert_all_agree(instance: &Instance) {
    let outcomes = [Tables::Dense, Tables::Sparse, Tables::Auto]
        .map(|tables| solve(instance, &options(|o| o.tables = tables)));
    assert!(outcomes.iter().all(|outcome| outcome.answer.status.is_final()));
    assert!(outcomes.iter().map(|outcome| certify_and_verify(instance, outcome)).all_equal());
}

fn street_trip(rng: &mut Rng, rows: u32, columns: u32, is_directed: bool) -> Instance {
    let mut builder = streets(rng, rows, columns, is_directed, 4);
    builder.set_default_rule(DegreeRule::new([(0, 0), (2, 0)]).unwrap());
    for (end, only_in, only_out) in [(0, None, Some(0)), (rows * columns - 1, Some(0), None)] {
        let rule = if is_directed {
            DegreeRule::directed([], only_in, only_out).unwrap()
        } else {
            DegreeRule::exactly(1)
        };
        builder.set_rule(end, rule).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_methods_agree_on_trips_past_the_reach_of_brute_force() {
    for seed in 0..10 {
        assert_all_agree(&street_trip(&mut Rng::with_seed(seed), 4, 12, seed % 2 == 0));
    }
}

#[test]
fn the_methods_agree_on_one_route_past_the_reach_of_brute_force() {
    for seed in 0..12 {
        let mut builder = streets(&mut Rng::with_seed(seed), 4, 7, seed % 2 == 0, 2);
        builder.set_connected(true);
        if seed % 3 > 0 {
            builder.set_default_rule(DegreeRule::new([(0, 4 * seed % 3 + 9), (2, 0)]).unwrap());
        }
        assert_all_agree(&builder.build().unwrap());
    }
}

/// A ring or a path through a dense graph, with parallel edges, forbidden pairs and now and then optional vertices.
fn dense_route(rng: &mut Rng, vertices: u32, edges: u32) -> Instance {
    let is_directed = rng.bool();
    let (keyword, start, end) = if is_directed { ("a", "out", "in") } else { ("e", "1", "1") };
    let mut text = format!("p mrcf {vertices} {edges} 5 2\ng connected\nt 1 2 inf\nd 0 9\n");
    for edge in 0..edges {
        let u = edge % vertices;
        let v = (u + if edge < vertices { 1 } else { rng.u32(1..vertices) }) % vertices;
        text += &format!("{keyword} {} {} {} {}\n", u + 1, v + 1, rng.u8(1..6), rng.u8(..20));
    }
    if rng.u8(..3) == 0 {
        text += "f * 0:15 2:1\n";
    }
    if rng.u8(..3) == 0 {
        text += &format!("f 2 {start}:3\nf 1 {end}\n");
    }
    mrcf::io::read_mrcf("dense", text.as_bytes()).unwrap()
}

#[test]
fn routes_through_dense_graphs_agree_with_brute_force() {
    for seed in 0..150 {
        assert_exact(&dense_route(&mut Rng::with_seed(seed), 8, 20), &sparse());
    }
}

#[test]
fn methods_that_work_side_by_side_give_the_same_route_at_any_thread_count() {
    for seed in 0..6 {
        let instance = dense_route(&mut Rng::with_seed(seed), 40, 700);
        let on = |threads| {
            let mut options = scrambled(sparse(), seed);
            options.threads = threads;
            options.stop_after_work(4e7);
            solve(&instance, &options)
        };
        let outcomes = [1, 3].map(on);
        certify_and_verify(&instance, &outcomes[0]);
        assert!(outcomes.iter().map(|outcome| certificate(&instance, outcome)).all_equal());
    }
}

#[test]
fn one_route_lies_in_the_better_of_two_components() {
    let text = "p mrcf 7 7 1 2\ng connected\nf * 0:5 2\n\
        e 1 2 1 1\ne 2 3 1 1\ne 3 1 1 1\ne 4 5 1 1\ne 5 6 1 1\ne 6 7 1 1\ne 7 4 1 1\n";
    let instance = mrcf::io::read_mrcf("two", text.as_bytes()).unwrap();
    for options in [dense(), sparse()] {
        let outcome = assert_exact(&instance, &options);
        assert_eq!((outcome.answer.status, cost(&outcome)), (Status::Optimal, Some(4 + 3 * 5)));
    }
}
