//! Every solving path against brute force, with each answer also certified and verified.

mod branch_cut;
mod embedding;
mod extended;
mod jobs;
mod large;
mod limits;
mod search;
mod tables;
mod techniques;
mod tours;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Method, Options, Outcome, Status, Tables};

use crate::common::{certificate, certify_and_verify, is_true, random_instance, text};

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

/// Counts the certificates that have a line with each first word.
#[derive(Default)]
struct Census(std::collections::BTreeMap<String, usize>);

impl Census {
    fn add(&mut self, instance: &Instance, outcome: &Outcome) {
        for word in certificate(instance, outcome)
            .lines()
            .filter_map(|line| line.split(' ').next())
            .unique()
        {
            *self.0.entry(word.to_owned()).or_default() += 1;
        }
    }

    fn assert_has(&self, words: &[&str], least: usize) {
        for word in words {
            assert!(self.0.get(*word) >= Some(&least), "too few {word} in {:?}", self.0);
        }
    }
}

fn scrambled(mut options: Options, seed: u64) -> Options {
    options.scramble_tactics(seed);
    options.seed = seed;
    options
}

/// Cancels the run at an event, which is the same moment on any machine.
fn stopping_after(mut options: Options, events: u32) -> Options {
    let (cancel, left) = (options.cancel.clone(), AtomicU32::new(events));
    options.observer = Some(Arc::new(move |_| {
        if left.fetch_sub(1, Ordering::Relaxed) == 0 {
            cancel.cancel();
        }
    }));
    options
}
