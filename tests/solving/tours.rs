//! The heuristics for connected instances, each alone and with counted work, against brute force or a known optimum.

use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::generate::{Family, Style, random};
use mrcf::{DegreeRule, Instance, Options};

use super::{cost, options, solve};
use crate::common::extended::random_extended;
use crate::common::{brute_force, certificate, text};

fn only(names: &[&str], milliseconds: f64, seed: u64) -> Options {
    let others = mrcf::techniques().map(|it| it.name).filter(|name| !names.contains(name));
    let mut options =
        options(|o| (o.disabled, o.seed) = (others.map(str::to_owned).collect(), seed));
    options.stop_after_work(1e6 * milliseconds);
    options
}

fn found_by(name: &str, milliseconds: f64, instance: &Instance) -> Option<u64> {
    cost(&solve(instance, &only(&[name], milliseconds, 0)))
}

fn read(text: &str) -> Instance {
    mrcf::io::read_mrcf("route", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn generated(family: Family, change: impl FnOnce(&mut Style)) -> Instance {
    let mut style = Style::default();
    (style.connected, style.shuffle) = (true, true);
    change(&mut style);
    random(family, &style).unwrap()
}

/// A cycle or a path, with given or free ends, through a multigraph with reload costs, bans and headings.
/// A vertex is optional with the probability `optional`, at a price of up to `prize`.
fn random_route(rng: &mut Rng, vertices: u32, edges: usize, optional: f64, prize: u64) -> Instance {
    let is_directed = rng.bool();
    let (kind, [start, end]) = if is_directed { ("a", ["out", "in"]) } else { ("e", ["1", "1"]) };
    let mut lines = format!("p mrcf {vertices} {edges} 3 2\ng connected\nd 0 {}\n", rng.u8(..30));
    for edge in 0..edges as u32 {
        let step = if edge < vertices { 1 } else { rng.u32(1..vertices) };
        let [u, v] = [edge, edge + step].map(|end| end % vertices + 1);
        writeln!(lines, "{kind} {u} {v} {} {}", rng.u8(1..=3), rng.u8(..20)).unwrap();
        writeln!(lines, "h {} {}", edge + 1, rng.u64(..1 << 52)).unwrap();
    }
    writeln!(lines, "r {} 51", rng.u8(..2) * rng.u8(..40)).unwrap();
    lines += rng.choice(["", "", "t 1 2 inf\n"]).unwrap();
    let shape = rng.u8(..4);
    for vertex in 1..=vertices {
        let mut rule = match (shape, vertex) {
            (0, 1) => start.to_owned(),
            (0, _) if vertex == vertices => end.to_owned(),
            (1, _) => format!("{start}:7 {end}:7 2:{}", rng.u8(..3)),
            _ => "2".to_owned(),
        };
        if (2..vertices).contains(&vertex) && rng.f64() < optional {
            write!(rule, " 0:{}", rng.u64(..=prize)).unwrap();
        }
        writeln!(lines, "f {vertex} {rule}").unwrap();
    }
    read(&lines)
}

/// A heuristic is never below the optimum, finds a solution for so many hundredths of those that have one, and the optimum for so many.
fn assert_finds(name: &str, instances: impl Iterator<Item = Instance>, least: [usize; 2]) {
    let (mut feasible, mut found, mut optimal) = (0, 0, 0);
    for instance in instances {
        let (ours, best) = (found_by(name, 6.0, &instance), brute_force(&instance));
        assert!(ours.is_none() || best.is_some() && ours >= best, "{}", text(&instance));
        feasible += usize::from(best.is_some());
        found += usize::from(ours.is_some());
        optimal += usize::from(ours.is_some() && ours == best);
    }
    assert!(
        feasible >= 40
            && 100 * found >= least[0] * feasible
            && 100 * optimal >= least[1] * feasible,
        "{name} has {found} solutions and {optimal} optima of {feasible}"
    );
}

#[test]
fn sat_finds_a_solution_whenever_there_is_one() {
    let any = (0..1500).map(|seed| random_extended(&mut Rng::with_seed(seed), 8, 15));
    assert_finds("sat", any.filter(Instance::is_connected), [100, 0]);
    let routes = (0..200).map(|seed| random_route(&mut Rng::with_seed(seed), 9, 17, 0.4, 0));
    assert_finds("sat", routes.clone(), [100, 0]);
    assert_finds("sat-elimination", routes, [100, 0]);
}

#[test]
fn lin_kernighan_finds_the_optimum_of_small_routes() {
    for (optional, prize) in [(0.0, 0), (0.5, 60)] {
        let route = |seed| random_route(&mut Rng::with_seed(seed), 8, 20, optional, prize);
        assert_finds("lin-kernighan", (0..100).map(route), [98, 95]);
    }
}

#[test]
fn ruin_and_recreate_finds_the_optimum_of_small_routes() {
    let route = |seed: u64| {
        generated(Family::Complete { vertices: 8 }, |it| {
            (it.seed, it.turns, it.weights) = (seed, Some(0..=50), 0..=9);
            it.degrees = ["2", "0:25 2", "1:9 2"][seed as usize % 3].parse().ok();
        })
    };
    assert_finds("ruin-recreate", (0..42).map(route), [100, 90]);
}

#[test]
fn rerouting_finds_the_optimum_through_a_few_stops() {
    let routes = (0..150).map(|seed| random_route(&mut Rng::with_seed(seed), 10, 20, 0.7, 0));
    let is_cycle_or_trip = |instance: &Instance| instance.rule(1).price(1).is_none();
    assert_finds("reroute", routes.filter(is_cycle_or_trip), [98, 90]);
}

#[test]
fn the_heuristics_offer_only_solutions_under_any_rules_and_costs() {
    let names = ["first-route", "lin-kernighan", "reroute", "ruin-recreate"];
    let any = (0..600).map(|seed| random_extended(&mut Rng::with_seed(seed), 9, 16));
    for instance in any.filter(Instance::is_connected) {
        let (ours, best) = (cost(&solve(&instance, &only(&names, 4.0, 0))), brute_force(&instance));
        assert!(ours.is_none() || best.is_some() && ours >= best, "{}", text(&instance));
    }
}

#[test]
fn a_complete_graph_gets_a_first_route_under_any_degree_rules() {
    let rules = ["2", "3", "7", "1 2", "1 3", "1 5 6", "3 4", "2:5 4", "19"];
    for (rule, seed) in rules.into_iter().zip(0..) {
        let degrees = Some(rule.parse::<DegreeRule>().unwrap());
        let instance = generated(Family::Complete { vertices: 20 }, |it| {
            (it.degrees, it.seed) = (degrees, seed)
        });
        assert!(found_by("first-route", 2.0, &instance).is_some(), "{rule}");
    }
    let arcs = text(&generated(Family::Complete { vertices: 21 }, |it| it.directed = true));
    for rules in ["", "f 3 in\nf 5 out\n", "f * 0 2\nf 1 2\n", "f * 0 2\nf 1 in\nf 2 2\nf 3 out\n"]
    {
        assert!(
            found_by("first-route", 2.0, &read(&format!("{arcs}{rules}"))).is_some(),
            "{rules}"
        );
    }
}

#[test]
fn sat_gets_through_sparse_graphs_hubs_and_bans() {
    let instances = [
        generated(Family::Grid { rows: 30, columns: 30 }, |it| it.directed = true),
        generated(Family::King { rows: 16, columns: 16 }, |it| it.forbidden = 0.3),
        generated(Family::Regular { vertices: 1000, degree: 3 }, |_| {}),
        generated(Family::Regular { vertices: 200, degree: 5 }, |it| it.r = 3),
        generated(Family::Complete { vertices: 90 }, |it| it.forbidden = 0.8),
        generated(Family::Wheel { spokes: 300 }, |it| it.forbidden = 0.002),
    ];
    for (number, instance) in instances.iter().enumerate() {
        assert!(found_by("sat", 1000.0, instance).is_some(), "instance {number}");
    }
}

/// A generalised Petersen graph of this kind has only three tours, and very many long subtours.
#[test]
fn sat_finds_one_of_very_few_tours() {
    let half = 6 * 12 + 3;
    let mut builder = mrcf::InstanceBuilder::new(2 * u64::from(half), 1, 2).unwrap();
    builder.set_connected(true);
    for at in 0..half {
        for [u, v] in [[at, (at + 1) % half], [at, half + at], [half + at, half + (at + 2) % half]]
        {
            builder.add_edge(u, v, 0, 0).unwrap();
        }
    }
    let instance = builder.build().unwrap();
    for name in ["sat", "sat-elimination"] {
        assert_eq!(found_by(name, 1000.0, &instance), Some(0), "{name}");
    }
}

/// Clusters of points on a circle, in a random order. The best tour of points in convex position goes round.
#[test]
fn lin_kernighan_finds_the_tour_of_clusters_in_convex_position() {
    let mut rng = Rng::with_seed(1);
    let angles = (0..240).map(|point| f64::from(point / 30) * 0.7 + f64::from(point % 30) * 0.004);
    let round = angles.map(|angle| (1e7 * angle.cos(), 1e7 * angle.sin())).collect_vec();
    let length = |a: (f64, f64), b: (f64, f64)| (a.0 - b.0).hypot(a.1 - b.1).round() as u64;
    let best = round.iter().circular_tuple_windows().map(|(&a, &b)| length(a, b)).sum();
    let mut points = round;
    rng.shuffle(&mut points);
    let mut builder = mrcf::InstanceBuilder::new(240, 1, 2).unwrap();
    builder.set_connected(true);
    for [(u, &a), (v, &b)] in (0..).zip(&points).array_combinations() {
        builder.add_edge(u, v, 0, length(a, b)).unwrap();
    }
    assert_eq!(found_by("lin-kernighan", 100.0, &builder.build().unwrap()), Some(best));
}

#[test]
fn a_stopped_route_is_the_same_at_any_thread_count() {
    let instance =
        generated(Family::Points { vertices: 60, neighbours: 60 }, |it| it.costs = 100..=900);
    let certificates = [1, 3].map(|threads| {
        let mut options = only(&["first-route", "sat", "lin-kernighan", "ruin-recreate"], 200.0, 5);
        options.threads = threads;
        let outcome = solve(&instance, &options);
        assert!(cost(&outcome).is_some());
        certificate(&instance, &outcome)
    });
    assert_eq!(certificates[0], certificates[1]);
}
