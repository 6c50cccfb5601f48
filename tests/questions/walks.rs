//! The walk solver against brute force, with every answer certified and verified.

use std::time::Duration;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use mrcf::io::{Cover, Format};
use mrcf::{Instance, Options, Outcome, Status};

use super::{ask, optimum};
use crate::common::walks::{cheapest_walk, random_walk};
use crate::common::{certificate, certify_and_verify, text};

fn solve(instance: &Instance, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    set(&mut options);
    let outcome = mrcf::solve(instance, &options).unwrap();
    certify_and_verify(instance, &outcome);
    outcome
}

fn cost(outcome: &Outcome) -> Option<u64> {
    outcome.answer.solution.as_ref().map(|solution| solution.cost())
}

/// Solves many instances without some techniques, and wants each of the `steps` in five proofs.
fn assert_exact(seeds: std::ops::Range<u64>, disabled: &[&str], steps: &[&str]) {
    let (mut counts, mut infeasible) = (vec![0; steps.len()], 0);
    for seed in seeds {
        // With few vertices, the edges make hubs.
        let instance = random_walk(&mut Rng::with_seed(seed), [8, 8, 3][seed as usize % 3], 12, 7);
        let outcome = solve(&instance, |options| {
            options.disabled = disabled.iter().map(|&name| name.into()).collect();
            (options.seed, options.work_limit) = (seed, Some(Duration::from_secs(5)));
        });
        assert!(
            outcome.answer.status.is_final(),
            "seed {seed}: {:?}\n{}",
            outcome.answer,
            text(&instance)
        );
        assert_eq!(cost(&outcome), cheapest_walk(&instance), "seed {seed}\n{}", text(&instance));
        let proof = certificate(&instance, &outcome);
        steps
            .iter()
            .positions(|step| proof.contains(&format!("\n{step}")))
            .for_each(|step| counts[step] += 1);
        infeasible += usize::from(outcome.answer.status == Status::Infeasible);
    }
    assert!(
        infeasible >= 10 && counts.iter().all(|&count| count >= 5),
        "{infeasible} {steps:?} {counts:?}"
    );
}

#[test]
fn walks_agree_with_brute_force() {
    assert_exact(
        0..500,
        &[],
        &["circulation closure", "circulation moves", "cut", "once", "branch"],
    );
}

#[test]
fn the_graph_of_moves_alone_agrees_with_brute_force() {
    assert_exact(900..1400, &["walk-closure", "walk-windows"], &["cut", "parity", "column"]);
}

/// Two-way streets of random lengths in a grid, with one colour across and one down.
fn grid(side: u32, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let streets = iproduct!(0..side, 0..side - 1, [0, 1]).map(|(line, place, is_down)| {
        let [from, to] = [place, place + 1]
            .map(|place| [format!("{line}/{place}"), format!("{place}/{line}")][is_down].clone());
        let length = rng.u32(10..60);
        format!("{from},{to},c{is_down},{length}\n{to},{from},c{is_down},{length}\n")
    });
    format!("from,to,colour,weight\n{}", streets.format(""))
}

#[test]
fn the_closure_and_the_graph_of_moves_agree_on_a_town() {
    let town = ask(&grid(7, 1), |options| {
        options.visit = ["0/0", "1/5", "3/3", "6/1", "5/6", "2/1"].map(String::from).into();
        (options.walk, options.directed) = (true, true);
        (options.u_turn_cost, options.change_cost) = (Some("inf".into()), Some("20".into()));
    });
    let town = town.unwrap();
    let without = solve(&town, |options| options.disabled = vec!["walk-closure".into()]);
    assert_eq!((without.answer.status, cost(&without)), (Status::Optimal, optimum(&town)));
}

#[test]
fn a_stopped_run_has_a_walk_and_a_bound_at_any_thread_count() {
    let town = ask(&grid(14, 2), |options| {
        (options.cover, options.directed) = (Some(Cover::Streets), true);
        (options.u_turn_cost, options.change_cost) = (Some("90".into()), Some("25".into()));
    });
    let town = town.unwrap();
    let run = |threads, milliseconds| {
        solve(&town, |options| {
            (options.threads, options.work_limit) =
                (threads, Some(Duration::from_millis(milliseconds)))
        })
    };
    let [early, late, parallel] = [run(1, 30), run(1, 500), run(2, 500)];
    assert!(early.answer.status == Status::Feasible && early.answer.bound > Some(0));
    assert_eq!(certificate(&town, &late), certificate(&town, &parallel));
    let (found, bound) = (cost(&late).unwrap(), late.answer.bound.or(cost(&late)).unwrap());
    assert!(found - bound < found / 20, "{bound}..{found}");
    let resumed = solve(&town, |options| {
        (options.start, options.work_limit) = (late.answer.solution.clone(), Some(Duration::ZERO))
    });
    assert_eq!(cost(&resumed), Some(found));
}

#[test]
fn budgets_are_decided() {
    for seed in 0..150 {
        let instance = random_walk(&mut Rng::with_seed(seed), 6, 9, 5);
        let least = cheapest_walk(&instance);
        for budget in [least.unwrap_or(5), least.unwrap_or(0).saturating_sub(1)] {
            let asked = ask(&format!("{}k {budget}\n", text(&instance)), |_| ()).unwrap();
            let expected =
                if least.is_some_and(|least| least <= budget) { Status::Yes } else { Status::No };
            assert_eq!(solve(&asked, |_| ()).answer.status, expected);
        }
    }
}

#[test]
fn instances_and_answers_read_back() {
    for seed in 0..150 {
        let instance = random_walk(&mut Rng::with_seed(seed), 5, 9, 5);
        let instance = ask(&format!("{}b 1 0.5 -2 3 4\n", text(&instance)), |_| ()).unwrap();
        for format in [Format::Mrcf, Format::Json] {
            let mut bytes = Vec::new();
            format.write(&instance, &mut bytes).unwrap();
            assert_eq!(ask(str::from_utf8(&bytes).unwrap(), |_| ()).unwrap(), instance);
        }
        let answer = solve(&instance, |_| ()).answer;
        let (mut lines, mut json) = (Vec::new(), Vec::new());
        mrcf::io::write_answer(&instance, &answer, &mut lines).unwrap();
        mrcf::io::write_answer_json(&instance, &answer, &mut json).unwrap();
        for bytes in [lines, json] {
            assert_eq!(mrcf::io::read_answer("answer", &bytes, &instance).unwrap(), answer);
        }
    }
}
