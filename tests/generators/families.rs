//! The shapes of the random families, and what their options do.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use mrcf::generate::{Family, GenerateError, Style, random};
use mrcf::{DegreeRule, Instance};

use super::{counts, degrees, is_simple};
use crate::common::brute_force;

fn style(change: impl FnOnce(&mut Style)) -> Style {
    let mut style = Style::default();
    change(&mut style);
    style
}

#[test]
fn fixed_shapes_join_exactly_the_pairs_of_their_definition() {
    let has_shape = |family, vertices: u32, joined: &dyn Fn(u32, u32) -> bool| {
        let instance = random(family, &Style::default()).unwrap();
        let pairs = instance.edges().iter().map(|edge| (edge.u.min(edge.v), edge.u.max(edge.v)));
        let expected = iproduct!(0..vertices, 0..vertices).filter(|&(u, v)| u < v && joined(u, v));
        assert_eq!(instance.vertex_count(), vertices);
        assert_eq!(pairs.sorted().collect_vec(), expected.collect_vec(), "{family:?}");
    };
    for (a, b) in iproduct!(0..6, 0..6) {
        let apart = |u: u32, v: u32| ((u % a).abs_diff(v % a), (u / a).abs_diff(v / a));
        let (rows, columns) = (a, b);
        has_shape(Family::Grid { rows, columns }, a * b, &|u, v| {
            matches!(apart(u, v), (0, 1) | (1, 0))
        });
        has_shape(Family::King { rows, columns }, a * b, &|u, v| matches!(apart(u, v), (..2, ..2)));
        has_shape(Family::Band { vertices: a, width: b }, a, &|u, v| v - u <= b);
        has_shape(Family::Complete { vertices: a }, a, &|_, _| true);
        has_shape(Family::Wheel { spokes: a + 3 }, a + 4, &|u, v| {
            u == 0 || v - u == 1 || v - u == a + 2
        });
    }
}

#[test]
fn regular_graphs_are_simple_and_regular_at_every_density() {
    for (vertices, degree, seed) in iproduct!(0..20, 0..20, 0..4) {
        let made = random(Family::Regular { vertices, degree }, &style(|style| style.seed = seed));
        assert_eq!(made.is_ok(), degree < vertices && vertices * degree % 2 == 0);
        assert!(made.iter().all(|graph| is_simple(graph) && degrees(graph).all(|d| d == degree)));
    }
}

/// Whether eliminating the vertices from last to first shows a treewidth of at most `k`.
fn has_width(instance: &Instance, k: u32) -> bool {
    let mut earlier = vec![BTreeSet::new(); instance.vertex_count() as usize];
    for edge in instance.edges() {
        earlier[edge.u.max(edge.v) as usize].insert(edge.u.min(edge.v));
    }
    while let Some(mut bag) = earlier.pop() {
        if bag.len() > k as usize {
            return false;
        }
        if let Some(last) = bag.pop_last() {
            earlier[last as usize].extend(bag);
        }
    }
    true
}

#[test]
fn a_ktree_keeps_its_width_and_its_planted_factor() {
    for (r, extra, vertices) in iproduct!(0..8, 0..3, 0..50) {
        let k = r + extra;
        let style = style(|style| (style.r, style.seed) = (r, vertices.into()));
        let [bare, partial, full] =
            [0.0, 0.5, 1.0].map(|keep| random(Family::KTree { vertices, k, keep }, &style));
        assert_eq!(bare.is_ok(), k < vertices && vertices * r % 2 == 0);
        let (Ok(bare), Ok(partial), Ok(full)) = (bare, partial, full) else { continue };
        assert!(degrees(&bare).all(|degree| degree == r), "{vertices} {k} {r}");
        assert!(bare.edges().iter().all(|e| partial.edges().iter().any(|f| e.ends() == f.ends())));
        assert_eq!(full.edge_count(), vertices * k - k * (k + 1) / 2);
        assert!(is_simple(&full) && has_width(&full, k) && has_width(&partial, k));
    }
}

#[test]
fn the_style_sets_colours_costs_weights_and_degrees() {
    let rule = DegreeRule::new([(0, 15), (3, 0)]).unwrap();
    let style = style(|style| {
        (style.colours, style.r, style.same_cost) = (9, 3, 1);
        (style.costs, style.weights, style.degrees) = (4..=6, 7..=8, Some(rule.clone()));
    });
    let instance = random(Family::Complete { vertices: 20 }, &style).unwrap();
    assert_eq!((instance.r(), instance.default_rule()), (3, &rule));
    assert_eq!(instance.costs().distinct(), [1, 4, 5, 6]);
    assert_eq!(instance.edges().iter().map(|edge| edge.colour).unique().count(), 9);
    assert_eq!(instance.edges().iter().map(|e| e.weight).unique().sorted().collect_vec(), [7, 8]);
}

#[test]
fn shuffling_keeps_the_optimum_and_the_seed_decides_the_rest() {
    let king = |seed, shuffle| {
        let style =
            style(|style| (style.seed, style.shuffle, style.weights) = (seed, shuffle, 0..=9));
        random(Family::King { rows: 3, columns: 3 }, &style).unwrap()
    };
    for seed in 0..10 {
        assert_eq!(king(seed, true), king(seed, true));
        assert_ne!(king(seed, true), king(seed, false));
        assert_ne!(king(seed, false), king(seed + 1, false));
        assert_eq!(counts(&king(seed, true)), (9, 20));
        assert_eq!(brute_force(&king(seed, true)), brute_force(&king(seed, false)));
    }
}

#[test]
fn sizes_past_the_limits_are_predicted_and_refused() {
    let size = |family, style: &Style| match random(family, style) {
        Err(GenerateError::TooLarge { what, count, .. }) => format!("{count} {what}"),
        other => panic!("{other:?}"),
    };
    let (plain, most) = (Style::default(), u32::MAX);
    assert_eq!(
        size(Family::Grid { rows: most, columns: most }, &plain),
        "18446744065119617025 vertices"
    );
    assert_eq!(size(Family::Wheel { spokes: most }, &plain), "4294967296 vertices");
    assert_eq!(size(Family::Complete { vertices: 30_000 }, &plain), "449985000 edges");
    assert_eq!(size(Family::Band { vertices: 30_000, width: most }, &plain), "449985000 edges");
    assert_eq!(
        size(Family::Regular { vertices: 1_000_000, degree: 500 }, &plain),
        "250000000 edges"
    );
    let mut colourful = style(|style| style.colours = 100_000);
    assert!(size(Family::Wheel { spokes: 3 }, &colourful).starts_with("4999950000 pairs"));
    colourful.costs = 3..=3;
    assert_eq!(random(Family::Wheel { spokes: 3 }, &colourful).unwrap().costs().distinct(), [0, 3]);
}

#[test]
fn arcs_are_simple_and_hold_a_cycle_through_all_vertices() {
    for (vertices, seed) in iproduct!(2..7, 0..10) {
        let arcs = |density| {
            random(
                Family::Arcs { vertices, density },
                &style(|style| (style.seed, style.connected) = (seed, true)),
            )
            .unwrap()
        };
        let bare = arcs(0.0);
        assert!(mrcf::Solution::new(&bare, (0..bare.edge_count()).collect()).is_ok());
        let full = arcs(1.0);
        assert!(full.is_directed() && full.edges().iter().map(|edge| edge.ends()).all_unique());
        assert_eq!(full.edge_count(), vertices * (vertices - 1));
    }
}

#[test]
fn points_are_joined_to_their_nearest_by_their_distance() {
    let instance = random(
        Family::Points { vertices: 30, neighbours: 3 },
        &style(|style| style.shuffle = true),
    )
    .unwrap();
    let distance = |u, v| {
        let (from, to) = instance.position(u).zip(instance.position(v)).unwrap();
        f64::hypot(from.0 - to.0, from.1 - to.1)
    };
    let is_near = |u, v| (0..30).filter(|&w| w != u && distance(u, w) < distance(u, v)).count() < 3;
    let expected =
        iproduct!(0..30, 0..30).filter(|&(u, v)| u < v && (is_near(u, v) || is_near(v, u)));
    let found =
        instance.edges().iter().map(|edge| (edge.u.min(edge.v), edge.u.max(edge.v), edge.weight));
    assert!(found.sorted().eq(expected.map(|(u, v)| (u, v, distance(u, v).round() as u64))));
}

#[test]
fn turns_cover_every_pair_and_move_with_a_shuffle() {
    for (directed, seed) in iproduct!([false, true], 0..10) {
        let made = |shuffle| {
            let style = style(|style| {
                (style.directed, style.seed, style.shuffle) = (directed, seed, shuffle);
                (style.turns, style.forbidden) = (Some(0..=20), 0.1);
            });
            random(Family::Complete { vertices: 4 }, &style).unwrap()
        };
        let optimum = |instance: Instance| {
            let edges = instance.edge_count();
            let sets = (0..edges)
                .combinations(4)
                .filter_map(|set| mrcf::Solution::new(&instance, set).ok());
            sets.map(|solution| solution.cost()).min()
        };
        assert_eq!(made(false).turns().len(), if directed { 36 } else { 12 });
        assert_eq!(optimum(made(false)), optimum(made(true)));
    }
}
