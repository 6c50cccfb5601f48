//! Branch and cut and the search through stops, each on its own, against brute force and against the other methods.

mod counts;
mod forgery;

use std::fmt::Write;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{Instance, InstanceBuilder, Options, Status};

use super::{Census, assert_exact, cost, options, solve};
use crate::common::extended::{random_extended, random_trip};
use crate::common::{certificate, certify_and_verify, is_true, text};

/// Turns off every other member of the portfolio.
fn only(member: &str, seed: u64) -> Options {
    let others = mrcf::techniques().filter(|it| it.within.is_none() && it.name != member);
    options(|o| (o.disabled, o.seed) = (others.map(|it| it.name.to_owned()).collect(), seed))
}

fn read(text: &str) -> Instance {
    mrcf::io::read_mrcf("test", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The same graph and costs with connectivity, and with other rules if some are given.
fn connected(instance: &Instance, rules: Option<&str>) -> Instance {
    let text = text(instance);
    let kept = text.lines().filter(|line| rules.is_none() || !line.starts_with("f ")).join("\n");
    read(&format!("{kept}\ng connected\n{}", rules.unwrap_or("")))
}

/// The rules of a path or a cycle through some stops.
fn stops(rng: &mut Rng, vertices: u32, is_directed: bool, most: u32) -> String {
    let ends = if rng.bool() {
        ["2"; 2]
    } else if is_directed {
        ["out", "in"]
    } else {
        ["1"; 2]
    };
    let away = rng.u8(..3);
    let mut rules = format!("f * 0:{away} 2:{}\nf 1 {}:1\n", away + rng.u8(..3), ends[0]);
    let last = rng.u32(if ends[0] == "2" { 1 } else { 2 }..=vertices.min(most));
    for vertex in 2..=last {
        writeln!(rules, "f {vertex} {}", if vertex == 2 { ends[1] } else { "2" }).unwrap();
    }
    rules
}

/// Points in three clusters, each joined to its nearest. Colours or turns may cost.
fn towns(rng: &mut Rng, vertices: u32, rules: impl FnOnce(&mut Rng, bool) -> String) -> Instance {
    let place = |vertex| (f64::from(vertex % 3) * 60.0 + 50.0 * rng.f64(), 50.0 * rng.f64());
    let at = (0..vertices).map(place).collect_vec();
    let way = |u: usize, v: usize| (at[v].0 - at[u].0, at[v].1 - at[u].1);
    let length = |u, v| way(u, v).0.hypot(way(u, v).1) as u64;
    let (is_directed, colours, turns) = (rng.u8(..3) == 0, rng.u32(1..=3), rng.u8(..3) == 0);
    let (mut lines, mut edges) = (String::new(), 0);
    for [u, v] in (0..at.len()).array_combinations().filter(|&[u, v]| length(u, v) < 75) {
        for [u, v] in [[u, v], [v, u]].into_iter().take(1 + usize::from(is_directed)) {
            let (kind, colour) = (if is_directed { "a" } else { "e" }, rng.u32(1..=colours));
            let heading = (way(u, v).1.atan2(way(u, v).0) / std::f64::consts::TAU).rem_euclid(1.0);
            edges += 1;
            writeln!(lines, "{kind} {} {} {colour} {}", u + 1, v + 1, length(u, v)).unwrap();
            writeln!(lines, "h {edges} {}", (heading * 2f64.powi(52)) as u64 % (1 << 52)).unwrap();
        }
    }
    let (rate, rules) = (if turns { "r 40 52\n" } else { "" }, rules(rng, is_directed));
    read(&format!(
        "p mrcf {vertices} {edges} {colours} 2\ng connected\nd 0 9\n{rate}{rules}{lines}"
    ))
}

fn any_route(rng: &mut Rng, vertices: u32) -> Instance {
    towns(rng, vertices, |rng, is_directed| match (rng.u8(..6), is_directed) {
        (0, _) => stops(rng, vertices, is_directed, 6),
        (1, _) => "f * 0:25 2\n".into(),
        (2, false) => "f * 0:30 1:5 2\n".into(),
        (2, true) => "f * 0:30 in:5 out:4 2\n".into(),
        (3, false) => "f * 3\n".into(),
        _ => String::new(),
    })
}

#[test]
fn branch_and_cut_agrees_with_brute_force() {
    let (mut census, mut unsettled) = (Census::default(), 0);
    for seed in 0..2500 {
        let rng = &mut Rng::with_seed(seed);
        let instance = connected(&random_extended(rng, 9, 18), None);
        let outcome = solve(&instance, &only("branch-cut", seed));
        assert!(is_true(&instance, certify_and_verify(&instance, &outcome)), "{}", text(&instance));
        census.add(&instance, &outcome);
        // With costs in the billions, floating point may leave the last few units open.
        let has_large_costs = instance.cost_ceiling() > 1 << 28;
        assert!(outcome.answer.status.is_final() || has_large_costs, "{}", text(&instance));
        unsettled += usize::from(!outcome.answer.status.is_final());
    }
    assert!(unsettled < 250, "{unsettled}");
    census.assert_has(&["cuts", "reach", "blossom", "spanning", "branch", "eliminate", "shift"], 5);
}

#[test]
fn branch_and_cut_agrees_with_the_search_on_larger_routes() {
    let mut census = Census::default();
    for seed in 0..150 {
        let instance = any_route(&mut Rng::with_seed(seed), 14);
        let outcome = solve(&instance, &only("branch-cut", seed));
        certify_and_verify(&instance, &outcome);
        assert!(outcome.answer.status.is_final(), "{}", text(&instance));
        assert_eq!(cost(&outcome), cost(&solve(&instance, &only("search", seed))), "seed {seed}");
        census.add(&instance, &outcome);
    }
    census.assert_has(&["flip", "blossom", "absent", "edge", "eliminate"], 3);
}

#[test]
fn a_budget_is_decided_on_either_side_of_the_optimum() {
    for seed in 0..30 {
        let instance = any_route(&mut Rng::with_seed(seed), 12);
        let Some(optimum @ 1..) = cost(&solve(&instance, &only("branch-cut", seed))) else {
            continue;
        };
        for (budget, status) in [(optimum - 1, Status::No), (optimum, Status::Yes)] {
            let instance = read(&format!("{}k {budget}\n", text(&instance)));
            let outcome = solve(&instance, &only("branch-cut", seed));
            assert_eq!(outcome.answer.status, status);
            certify_and_verify(&instance, &outcome);
        }
    }
}

#[test]
fn a_stopped_run_proves_its_bound_and_can_be_repeated() {
    let mut stopped = 0;
    for (seed, milliseconds) in (0..8).cartesian_product([15, 50]) {
        let instance = any_route(&mut Rng::with_seed(seed), 60);
        let mut options = only("branch-cut", seed);
        options.work_limit = Some(Duration::from_millis(milliseconds));
        let outcome = solve(&instance, &options);
        certify_and_verify(&instance, &outcome);
        options.threads = 3;
        assert_eq!(
            certificate(&instance, &outcome),
            certificate(&instance, &solve(&instance, &options))
        );
        stopped += usize::from(outcome.stopped.is_some() && outcome.answer.bound > Some(0));
    }
    assert!(stopped >= 8, "{stopped}");
}

#[test]
fn a_clustered_tour_is_proved_in_little_work() {
    let place = |rng: &mut Rng, cluster: u32| {
        (cluster % 3 * 900 + rng.u32(..200), cluster / 3 * 700 + rng.u32(..200))
    };
    let rng = &mut Rng::with_seed(1);
    let at = (0..120).map(|vertex| place(rng, vertex % 6)).collect_vec();
    let mut text = format!("p mrcf 120 {} 1 2\ng connected\n", 120 * 119 / 2);
    for [(u, a), (v, b)] in (1..).zip(&at).array_combinations() {
        let length = f64::from(a.0.abs_diff(b.0)).hypot(a.1.abs_diff(b.1).into());
        writeln!(text, "e {u} {v} 1 {length:.0}").unwrap();
    }
    let (instance, mut options) = (read(&text), only("branch-cut", 0));
    options.work_limit = Some(Duration::from_secs(2));
    let outcome = solve(&instance, &options);
    assert_eq!(outcome.answer.status, Status::Optimal);
    certify_and_verify(&instance, &outcome);
}

/// Without weights no edge stands out, so pricing wants back whatever is thinned out.
#[test]
fn a_root_with_turn_costs_alone_comes_to_an_end() {
    let rng = &mut Rng::with_seed(0);
    let at = (0..30).map(|_| (rng.f64(), rng.f64())).collect_vec();
    let mut builder = InstanceBuilder::new(30, 1, 2).unwrap();
    builder.set_connected(true);
    builder.set_turn_cost(1000.0).unwrap();
    for [(u, a), (v, b)] in (0..).zip(&at).array_combinations() {
        let (edge, heading) = (builder.add_edge(u, v, 0, 0).unwrap(), (b.1 - a.1).atan2(b.0 - a.0));
        builder.set_headings(edge, [heading, heading + std::f64::consts::PI]).unwrap();
    }
    let (instance, mut options) = (builder.build().unwrap(), only("branch-cut", 0));
    options.work_limit = Some(Duration::from_millis(300));
    let outcome = solve(&instance, &options);
    certify_and_verify(&instance, &outcome);
    assert!(
        outcome.answer.status.is_final() || certificate(&instance, &outcome).contains("\nbranch")
    );
}

#[test]
fn stops_agree_with_brute_force() {
    let mut census = Census::default();
    for seed in 0..2500 {
        let rng = &mut Rng::with_seed(seed);
        let graph = random_trip(rng, 10, 20);
        let instance =
            connected(&graph, Some(&stops(rng, graph.vertex_count(), graph.is_directed(), 5)));
        census.add(&instance, &assert_exact(&instance, &only("stops", seed)));
    }
    census.assert_has(&["stops", "once"], 50);
}

#[test]
fn stops_agree_with_branch_and_cut_on_larger_routes() {
    for seed in 0..40 {
        let instance =
            towns(&mut Rng::with_seed(seed), 24, |rng, is_directed| stops(rng, 24, is_directed, 9));
        let outcome = solve(&instance, &only("stops", seed));
        certify_and_verify(&instance, &outcome);
        assert!(outcome.answer.status.is_final());
        assert_eq!(
            cost(&outcome),
            cost(&solve(&instance, &only("branch-cut", seed))),
            "seed {seed}"
        );
    }
}
