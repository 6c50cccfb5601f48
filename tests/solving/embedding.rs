//! What a program that embeds the solver can ask for: warm starts, solutions as they come, counts and a work limit.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{Options, Solution, SolveError, Status, Stop};

use super::{assert_exact, cost, lattice, options, scrambled, solve, sparse, tangle};
use crate::common::extended::random_extended;
use crate::common::{certificate, certify_and_verify};

fn within(milliseconds: u64, threads: usize) -> Options {
    options(|o| (o.work_limit, o.threads) = (Some(Duration::from_millis(milliseconds)), threads))
}

#[test]
fn a_work_limit_stops_at_the_same_point_with_the_same_counts_at_any_thread_count() {
    let instance = tangle(&mut Rng::with_seed(1), 300, 1200, 1);
    for milliseconds in [0, 3, 40, 250] {
        let runs = [1, 2, 4].map(|threads| {
            let options = within(milliseconds, threads);
            let outcome = solve(&instance, &options);
            assert_eq!(outcome.stopped, Some(Stop::Work));
            certify_and_verify(&instance, &outcome);
            let counts = mrcf::techniques().map(|it| options.statistics.get(it.name));
            let counts = counts.map(|it| it.map(|it| (it.calls, it.work, it.gains))).collect_vec();
            (certificate(&instance, &outcome), counts)
        });
        assert!(runs.iter().all_equal(), "{milliseconds} ms");
    }
}

#[test]
fn a_warm_start_is_the_answer_of_a_run_without_work_and_changes_no_optimum() {
    let mut started = 0;
    for seed in 0..600 {
        let instance = random_extended(&mut Rng::with_seed(seed), 8, 14);
        let Some(start) = solve(&instance, &within(3, 1)).answer.solution else { continue };
        let mut idle = within(0, 1);
        idle.start = Some(start.clone());
        let outcome = solve(&instance, &idle);
        certify_and_verify(&instance, &outcome);
        assert!(outcome.answer.status == Status::No || cost(&outcome).unwrap() <= start.cost());
        assert_exact(&instance, &scrambled(options(|o| o.start = Some(start)), seed));
        started += 1;
    }
    assert!(started > 200);
}

#[test]
fn a_start_from_another_instance_and_an_unknown_technique_are_refused() {
    let [small, large] = [3, 4].map(|rows| lattice(&mut Rng::with_seed(0), rows, 4, 1, false));
    let start = solve(&large, &options(|_| ())).answer.solution;
    let refusal = mrcf::solve(&small, &options(|o| o.start = start));
    assert!(matches!(refusal, Err(SolveError::Start(_))));
    let refusal = mrcf::solve(&small, &options(|o| o.disabled.push("luck".into())));
    assert!(matches!(refusal, Err(SolveError::UnknownTechnique(name)) if name == "luck"));
}

#[test]
fn solutions_come_ever_cheaper_and_end_with_the_answer() {
    let hard = (lattice(&mut Rng::with_seed(2), 30, 30, 1, true), 3);
    let small = (0..400).map(|seed| (random_extended(&mut Rng::with_seed(seed), 8, 14), 0));
    for (instance, least) in small.chain([hard]) {
        let (seen, mut options) = (Arc::new(Mutex::new(Vec::<Solution>::new())), within(60, 1));
        let shown = Arc::clone(&seen);
        options.on_solution = Some(Arc::new(move |it| shown.lock().unwrap().push(it.clone())));
        let (outcome, seen) = (solve(&instance, &options), seen.lock().unwrap());
        assert!(seen.len() >= least && seen.is_sorted_by(|a, b| a.cost() > b.cost()));
        assert!(cost(&outcome).is_none_or(|cost| Some(cost) == seen.last().map(Solution::cost)));
        for solution in seen.iter() {
            assert_eq!(Solution::new(&instance, solution.edges().to_vec()).as_ref(), Ok(solution));
        }
    }
}

#[test]
fn a_run_without_a_proof_has_the_same_answer_and_no_certificate() {
    let instance = tangle(&mut Rng::with_seed(3), 36, 130, 1);
    let mut options = sparse();
    let with = solve(&instance, &options);
    options.keep_proof = false;
    let (without, mut written) = (solve(&instance, &options), Vec::new());
    assert_eq!(with.answer, without.answer);
    let refusal = mrcf::certificate::write(&instance, &without, &mut written).unwrap_err();
    assert!(refusal.to_string().contains("keep_proof") && written.is_empty());
}

#[test]
fn any_techniques_can_be_turned_off_and_are_then_never_called() {
    for seed in 0..800 {
        let rng = &mut Rng::with_seed(seed);
        let (instance, mut options) =
            (random_extended(rng, 7, 12), scrambled(options(|_| ()), seed));
        let off = mrcf::techniques().filter(|_| rng.u8(..3) == 0);
        options.disabled = off.map(|technique| technique.name.to_owned()).collect();
        let outcome = solve(&instance, &options);
        certify_and_verify(&instance, &outcome);
        if !options.disabled.iter().any(|name| name == "search") {
            assert_exact(&instance, &options);
        }
        assert!(outcome.stopped.is_none_or(|stop| stop == Stop::NoMethod));
        let called = options.disabled.iter().find(|name| options.statistics.get(name).is_some());
        assert_eq!(called, None, "seed {seed}");
    }
}
