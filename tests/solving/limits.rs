//! Runs that are stopped, or that have too little memory for their first plan.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::decomposition::TreeDecomposition;
use mrcf::{Event, Status, Stop, Tables};

use super::{cost, dense, lattice, options, solve, sparse, stopping_after, tangle};
use crate::common::certify_and_verify;

#[test]
fn a_run_stopped_at_any_event_has_a_true_and_certified_answer() {
    let instance = tangle(&mut Rng::with_seed(5), 30, 90, 1);
    let optimum = cost(&solve(&instance, &sparse())).unwrap();
    let mut bounds = Vec::new();
    for events in 0.. {
        let outcome = solve(&instance, &stopping_after(sparse(), events));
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
