//! Parts of thousands of vertices: what a stopped run has, and that threads do not change it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{DegreeRule, Event, Instance, InstanceBuilder, Options, Outcome, Phase, Status};

use super::{Census, assert_exact, cost, dense, lattice, options, scrambled, solve, sparse};
use crate::common::extended::random_extended;
use crate::common::{certificate, certify_and_verify, text};

/// The outcome after so many counted nanoseconds for each edge, and whether tables were planned.
fn stopped(instance: &Instance, threads: usize, work: f64) -> (Outcome, bool) {
    let has_planned = Arc::new(AtomicBool::new(false));
    let mut options: Options = options(|o| o.threads = threads);
    let flag = Arc::clone(&has_planned);
    options.observer = Some(Arc::new(move |event| {
        flag.fetch_or(*event == Event::Phase(Phase::Planning), Ordering::Relaxed);
    }));
    options.stop_after_work(work * f64::from(instance.edge_count()));
    (solve(instance, &options), has_planned.load(Ordering::Relaxed))
}

#[track_caller]
fn assert_gap_below(instance: &Instance, outcome: &Outcome, percent: u64) {
    certify_and_verify(instance, outcome);
    let (bound, cost) = (outcome.answer.bound.unwrap(), cost(outcome).unwrap());
    assert!(bound * 100 > cost * (100 - percent), "{bound}..{cost}");
}

#[test]
fn a_wide_part_has_a_small_gap_after_little_work_and_is_not_planned() {
    let instance = lattice(&mut Rng::with_seed(1), 200, 200, 1, true);
    let (outcome, has_planned) = stopped(&instance, 2, 1.2e4);
    assert_gap_below(&instance, &outcome, 8);
    assert!(!has_planned);
}

#[test]
fn every_hard_part_has_a_turn_before_one_has_a_second() {
    let one = lattice(&mut Rng::with_seed(1), 70, 70, 1, true);
    let (count, mut builder) =
        (one.vertex_count(), InstanceBuilder::new(2 * 70 * 70, 4, 2).unwrap());
    for (shift, edge) in [0, count].into_iter().cartesian_product(one.edges()) {
        builder.add_edge(edge.u + shift, edge.v + shift, edge.colour, edge.weight).unwrap();
    }
    builder.set_default_costs(0, 7).unwrap();
    builder.set_default_rule(DegreeRule::new([(0, 15), (2, 0)]).unwrap());
    let instance = builder.build().unwrap();
    let (outcome, _) = stopped(&instance, 2, 2.5e4);
    assert_gap_below(&instance, &outcome, 8);
}

#[test]
fn a_large_tour_is_patched_together() {
    let rules = text(&lattice(&mut Rng::with_seed(4), 60, 60, 1, false)) + "g connected\n";
    let instance = mrcf::io::read_mrcf("tour", rules.as_bytes()).unwrap();
    let (outcome, _) = stopped(&instance, 2, 3e4);
    assert_gap_below(&instance, &outcome, 15);
}

#[test]
fn a_narrow_part_goes_to_the_tables() {
    let instance = lattice(&mut Rng::with_seed(1), 4, 5000, 1, true);
    let (outcome, has_planned) = stopped(&instance, 1, 2e4);
    certify_and_verify(&instance, &outcome);
    assert_eq!((outcome.answer.status, has_planned), (Status::Optimal, true));
}

#[test]
fn a_root_in_blocks_has_the_same_proof_at_any_thread_count() {
    let instance = lattice(&mut Rng::with_seed(2), 56, 56, 1, true);
    let outcomes = [1, 2, 5].map(|threads| stopped(&instance, threads, 4e4).0);
    certify_and_verify(&instance, &outcomes[0]);
    assert!(outcomes.iter().map(|outcome| certificate(&instance, outcome)).all_equal());
}

#[test]
fn renumbered_parts_with_turns_and_arcs_agree_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..1500 {
        let instance = random_extended(&mut Rng::with_seed(seed), 7, 13);
        let options = scrambled(if seed % 3 == 0 { dense() } else { sparse() }, seed);
        census.add(&instance, &assert_exact(&instance, &options));
    }
    census.assert_has(&["breadth"], 100);
}
