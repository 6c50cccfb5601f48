//! Matching against brute force and the dynamic program, and against the verifier where those are too slow.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::generate::{self, Family, Style};
use mrcf::{DegreeRule, Instance, InstanceBuilder, Method, SolveError};

use super::instances::{by_matching, cost, polynomial, try_solve, weighted};
use crate::common::{Verdict, brute_force, certificate, certify_and_verify, text};

/// Certifies, and counts the proofs with a set and those with Tutte sets.
#[derive(Debug, Default)]
struct Proofs {
    with_sets: usize,
    tutte: usize,
}

impl Proofs {
    fn solve(&mut self, instance: &Instance) -> Option<u64> {
        let outcome = by_matching(instance);
        certify_and_verify(instance, &outcome);
        let certificate = certificate(instance, &outcome);
        self.with_sets += usize::from(certificate.contains("\nz "));
        self.tutte += usize::from(certificate.contains("\ntutte\n"));
        cost(&outcome)
    }
}

fn by_tables(instance: &Instance) -> Option<u64> {
    cost(&try_solve(instance, Method::Dp).unwrap())
}

#[test]
fn matching_the_dynamic_program_and_brute_force_agree() {
    let (mut rng, mut proofs) = (Rng::with_seed(1), Proofs::default());
    for round in 0..4000 {
        let instance = polynomial(&mut rng, 2 + round % 11, 2 + round % 3);
        let optimum = brute_force(&instance);
        assert_eq!(proofs.solve(&instance), optimum, "{}", text(&instance));
        assert_eq!(by_tables(&instance), optimum, "{}", text(&instance));
    }
    assert!(proofs.with_sets > 100 && proofs.tutte > 30, "{proofs:?}");
}

#[test]
fn matching_and_the_dynamic_program_agree_on_long_narrow_graphs() {
    let (mut rng, mut proofs) = (Rng::with_seed(2), Proofs::default());
    for round in 0..300 {
        let instance = polynomial(&mut rng, 20 + round % 100, 3);
        assert_eq!(proofs.solve(&instance), by_tables(&instance), "{}", text(&instance));
    }
    assert!(proofs.with_sets > 30, "{proofs:?}");
}

#[test]
fn wide_graphs_are_solved_and_proven() {
    let (mut rng, mut proofs) = (Rng::with_seed(3), Proofs::default());
    for seed in 0..400 {
        let (vertices, degree) = (2 * rng.u32(10..200), rng.u32(3..8));
        let mut style = Style::default();
        (style.seed, style.weights) = (seed, 0..=[0, 2, 1000][rng.usize(..3)]);
        (style.r, style.colours) = if rng.bool() { (degree - 1, 4) } else { (degree / 2, 1) };
        let family = match style.colours == 1 && rng.bool() {
            true => Family::King { rows: rng.u32(3..15), columns: rng.u32(3..15) },
            false => Family::Regular { vertices, degree },
        };
        proofs.solve(&generate::random(family, &style).unwrap());
    }
    assert!(proofs.with_sets > 150, "{proofs:?}");
}

/// Nearly all edges turn tight together, which makes trees grow past their share and rest.
#[test]
fn weights_that_are_nearly_sums_over_the_ends_are_solved() {
    let mut rng = Rng::with_seed(4);
    for round in 0..40 {
        let (mut style, vertices) = (Style::default(), 300);
        style.seed = round.into();
        let graph = generate::random(Family::Regular { vertices, degree: 4 }, &style).unwrap();
        let (r, noisy) = (1 + round % 2, round % 4 > 1);
        let edges = graph.edges().iter().map(|edge| {
            (edge.u, edge.v, u64::from(100 * (edge.u + edge.v) + u32::from(noisy && rng.bool())))
        });
        let optimum = Proofs::default().solve(&weighted(vertices, r, edges)).unwrap();
        let sums = u64::from(100 * r * (0..vertices).sum::<u32>());
        assert!(optimum == sums || noisy && optimum > sums);
    }
}

/// Two odd sides and a dear bridge. In each side, every pair of vertices closes a dearer odd cycle
/// round all earlier ones.
#[test]
fn sets_may_nest_thousands_deep() {
    let depth = 20_000u32;
    let layers = (1..=depth).flat_map(|layer| {
        let (a, b, weight) = (2 * layer - 1, 2 * layer, 1000 * u64::from(layer));
        [(a, b, 0), (a, a.saturating_sub(2), weight), (b, b - 2, weight)]
    });
    let (side, dear) = (2 * depth + 1, 1 << 32);
    let twins = layers.flat_map(|(u, v, weight)| [(u, v, weight), (side + u, side + v, weight)]);
    let instance = weighted(2 * side, 1, twins.chain([(0, side, dear)]));
    let outcome = by_matching(&instance);
    assert_eq!(certify_and_verify(&instance, &outcome), Verdict::Optimal(dear));
    let deepest = deepest_nesting(&certificate(&instance, &outcome));
    assert!(deepest > 1000, "{deepest}");
}

fn deepest_nesting(certificate: &str) -> usize {
    let (mut place, mut open_until, mut deepest) = (0, Vec::new(), 0);
    for line in certificate.lines() {
        if let Some(set) = line.strip_prefix("z ") {
            open_until.truncate(open_until.partition_point(|&end| end > place));
            open_until.push(place + set.split(' ').next().unwrap().parse::<usize>().unwrap());
            deepest = deepest.max(open_until.len());
        }
        place += usize::from(line.starts_with("y "));
    }
    deepest
}

/// Two hubs, joined through vertices of degree 2, with a colour for each edge and a few listed costs.
fn rainbow_hubs(spokes: u32, first_hub_takes: u32, listed: &[(u32, u32, u64)]) -> Instance {
    let mut builder = InstanceBuilder::new((spokes + 2).into(), (2 * spokes).into(), 1).unwrap();
    for spoke in 0..2 * spokes {
        builder.add_edge(spoke / spokes, 2 + spoke % spokes, spoke, 0).unwrap();
    }
    builder.set_rule(0, DegreeRule::exactly(first_hub_takes)).unwrap();
    builder.set_rule(1, DegreeRule::exactly(spokes - first_hub_takes)).unwrap();
    listed.iter().for_each(|&(a, b, cost)| builder.set_cost(a, b, cost).unwrap());
    builder.build().unwrap()
}

#[test]
fn hubs_with_thousands_of_colours_are_solved() {
    let pairs = |count: u64| count * (count - 1) / 2;
    // The listed costs join colours that never meet, or repeat the default.
    let flat = rainbow_hubs(2000, 700, &[(0, 2000, 9), (5, 5, 9), (1, 2, 1)]);
    assert_eq!(Proofs::default().solve(&flat), Some(pairs(700) + pairs(1300)));
    // Leaving out colour 7 saves 5 + 2 more than usual, and colour 8 only 5 + 1.
    let nearly_full = rainbow_hubs(2000, 1999, &[(7, 8, 6), (7, 9, 3), (8, 10, 2), (3, 3, 50)]);
    assert_eq!(Proofs::default().solve(&nearly_full), Some(pairs(1999) + 1));
    let uneven = rainbow_hubs(2000, 700, &[(1500, 1900, 2)]);
    assert!(refusal(&uneven).contains("differ in cost"));
}

fn refusal(instance: &Instance) -> String {
    match try_solve(instance, Method::Matching) {
        Err(SolveError::NotMatching(reason)) => reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn other_instances_are_refused_with_the_reason() {
    let (complete, mut style) = (Family::Complete { vertices: 6 }, Style::default());
    assert!(refusal(&generate::random(complete, &style).unwrap()).contains("differ in cost"));
    (style.colours, style.degrees) = (1, Some(DegreeRule::new([(0, 3), (2, 0)]).unwrap()));
    assert!(refusal(&generate::random(complete, &style).unwrap()).contains("more than one degree"));
}

/// One side of a complete bipartite graph is too large. No table could hold this width.
#[test]
fn a_wide_instance_without_a_factor_is_refuted_whatever_its_costs() {
    let (mut rng, mut builder) = (Rng::with_seed(5), InstanceBuilder::new(82, 5, 3).unwrap());
    for (u, v) in (0..40).cartesian_product(40..82) {
        builder.add_edge(u, v, rng.u32(..5), 0).unwrap();
    }
    let instance = builder.build().unwrap();
    let outcome = try_solve(&instance, Method::Auto).unwrap();
    assert_eq!(certify_and_verify(&instance, &outcome), Verdict::Infeasible);
    assert!(certificate(&instance, &outcome).contains("\ntutte\n"));
}
