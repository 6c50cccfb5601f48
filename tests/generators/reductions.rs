//! What each reduction guarantees, and its answers against brute force on the source.

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use mrcf::generate::{
    ClassGraph, Decoded, Formula, GenerateError, clique, clique_decomposition, decode,
    one_in_three, planar_one_in_three,
};
use mrcf::{Instance, Options, Status};

use super::{counts, degrees, is_simple};
use crate::common::certify_and_verify;

/// Unlike `Formula::random`, this repeats variables within clauses.
fn any_formula(rng: &mut Rng, variables: i32, clauses: usize) -> Formula {
    let mut literal = || rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 };
    let lines = (0..clauses).map(|_| format!("{} {} {} 0\n", literal(), literal(), literal()));
    let text = format!("p cnf {variables} {clauses}\n{}", lines.format(""));
    mrcf::io::read_cnf("formula", text.as_bytes()).unwrap()
}

/// Unlike `ClassGraph::random`, this has unequal, scattered classes with edges inside them.
fn any_graph(rng: &mut Rng, classes: u32, spare: u32) -> ClassGraph {
    let mut members = (1..=classes).chain((0..spare).map(|_| rng.u32(1..=classes))).collect_vec();
    rng.shuffle(&mut members);
    let (count, density) = (members.len(), 1.0 - 1.5 / f64::from(classes * classes / 2 + 1));
    let pairs = iproduct!(1..=count, 1..=count).filter(|(u, v)| u < v && rng.f64() < density);
    let edges = pairs.map(|(u, v)| format!("e {u} {v}\n")).collect_vec();
    let members = (1..).zip(members).map(|(vertex, class)| format!("n {vertex} {class}\n"));
    let text = format!("p edge {count} {}\n{}{}", edges.len(), edges.concat(), members.format(""));
    mrcf::io::read_class_graph("graph", text.as_bytes()).unwrap().0
}

fn satisfies(formula: &Formula, values: &[bool]) -> bool {
    let is_true = |literal: &&i32| values[literal.unsigned_abs() as usize - 1] == (**literal > 0);
    values.len() == formula.variable_count() as usize
        && formula.clauses().iter().all(|clause| clause.iter().filter(is_true).count() == 1)
}

fn is_satisfiable(formula: &Formula) -> bool {
    let assignments = (0..formula.variable_count()).map(|_| [false, true]);
    assignments.multi_cartesian_product().any(|values| satisfies(formula, &values))
}

fn is_clique(graph: &ClassGraph, vertices: &[u32]) -> bool {
    let joined = |&u: &u32, &v: &u32| graph.edges().iter().any(|&e| e == (u, v) || e == (v, u));
    let classes = vertices.iter().map(|&vertex| graph.classes()[vertex as usize]);
    classes.sorted().eq(0..graph.class_count())
        && iproduct!(vertices, vertices).all(|(u, v)| u == v || joined(u, v))
}

fn has_clique(graph: &ClassGraph) -> bool {
    let classes = graph.classes().iter().zip(0..).into_group_map();
    classes.into_values().multi_cartesian_product().any(|vertices| is_clique(graph, &vertices))
}

fn assert_is_zero_one_question(instance: &Instance, r: u32) {
    assert!(is_simple(instance));
    assert_eq!((instance.r(), instance.budget()), (r, Some(0)));
    assert_eq!(instance.costs().distinct(), [0, 1]);
    assert!((0..instance.colour_count()).all(|colour| instance.costs().get(colour, colour) == 0));
    assert_eq!(instance.colour_names().count(), instance.colour_count() as usize);
}

fn lifted((vertices, edges): (u32, u32), r: u32) -> (u32, u32) {
    let triangle = vertices % 2 * 3;
    let pairs = (vertices + triangle) / 2;
    let gadget = r * (r + 1) / 2 + r - 2;
    if r == 2 { (vertices, edges) } else { (pairs * (r + 3), edges + triangle + pairs * gadget) }
}

#[test]
fn one_in_three_has_its_counts_degree_and_colours() {
    let mut rng = Rng::with_seed(1);
    for (n, m, r) in iproduct!(1..6, 0..6, 2..9) {
        let instance = one_in_three(&any_formula(&mut rng, n as i32, m as usize), r).unwrap();
        assert_is_zero_one_question(&instance, r);
        assert_eq!(counts(&instance), lifted((18 * n + 24 * m, 28 * n + 41 * m), r));
        assert_eq!(degrees(&instance).max(), Some(r + 2));
        assert_eq!(instance.colour_count(), r.min(3));
    }
}

#[test]
fn the_planar_form_has_its_counts_degree_and_colours() {
    let mut rng = Rng::with_seed(2);
    for (n, m) in iproduct!(1..4, 1..3) {
        let formula = any_formula(&mut rng, n as i32, m as usize);
        let (vertices, edges) = counts(&planar_one_in_three(&formula, 2).unwrap());
        let crossings = (vertices - 18 * n - 24 * m) / 42;
        assert_eq!(vertices, 18 * n + 24 * m + 42 * crossings);
        assert_eq!(edges, 28 * n + 41 * m + 74 * crossings);
        for (r, vertices_each, edges_each) in [(2, 1, 0), (3, 6, 8), (4, 7, 13), (5, 38, 94)] {
            let instance = planar_one_in_three(&formula, r).unwrap();
            assert_is_zero_one_question(&instance, r);
            assert_eq!(
                counts(&instance),
                (vertices * vertices_each, edges + vertices * edges_each)
            );
            assert!(degrees(&instance).all(|degree| degree <= r + 4));
            assert_eq!(instance.colour_count(), r.min(3) + 4);
        }
    }
}

#[test]
fn clique_has_its_counts_and_a_narrow_path_decomposition() {
    let mut rng = Rng::with_seed(3);
    for (classes, spare, r) in iproduct!(1..10, [0, 1, 4, 9], 2..7) {
        let graph = any_graph(&mut rng, classes, spare);
        let k = (classes..).find(|k| k % 2 == 1 && *k >= 5).unwrap();
        let (h, z) = ((k - 1) / 2, k + spare);
        let instance = clique(&graph, r).unwrap();
        assert_is_zero_one_question(&instance, r);
        assert_eq!(
            counts(&instance),
            lifted(((h + 1) * z + k * h - k, 3 * (h + 1) * z - 4 * k), r)
        );
        assert_eq!(instance.colour_count(), z + r.min(3) - 1);
        let average = 2.0 * f64::from(instance.edge_count()) / f64::from(instance.vertex_count());
        assert!(average < if r == 2 { 6.0 } else { f64::from(r) + 4.0 / 3.0 });
        let path = clique_decomposition(&graph, r).unwrap();
        path.validate(&instance).unwrap();
        assert!(path.tree_edges().iter().all(|&(a, b)| b == a + 1));
        assert!(path.width() <= k * h + if r == 2 { 3 } else { r + 5 });
    }
}

#[test]
fn planted_sources_have_a_solution_and_others_may_not() {
    let share = |holds: &dyn Fn(u64) -> bool| (0..40).filter(|&seed| holds(seed)).count();
    for (planted, expected) in [(true, 40..41), (false, 1..40)] {
        let formula = |seed| Formula::random(8, 5, planted, seed).unwrap();
        let graph = |seed| ClassGraph::random(4, 3, 0.45, planted, seed).unwrap();
        assert!(expected.contains(&share(&|seed| is_satisfiable(&formula(seed)))));
        assert!(expected.contains(&share(&|seed| has_clique(&graph(seed)))));
    }
}

#[test]
fn impossible_degrees_and_oversized_results_are_refused() {
    let small = Formula::random(3, 1, false, 0).unwrap();
    let graph = ClassGraph::random(5, 2, 0.5, false, 0).unwrap();
    let reason = |result: Result<Instance, GenerateError>| result.unwrap_err().to_string();
    assert!(reason(planar_one_in_three(&small, 6)).contains("no r-factor for r >= 6"));
    for result in [one_in_three(&small, 1), planar_one_in_three(&small, 0), clique(&graph, 1)] {
        assert!(reason(result).contains("r >= 2"));
    }
    let tangled = Formula::random(3000, 3000, false, 0).unwrap();
    let many_classes = ClassGraph::random(1500, 1, 0.0, false, 0).unwrap();
    for result in [
        one_in_three(&small, u32::MAX),
        planar_one_in_three(&tangled, 2),
        clique(&graph, 50_000),
        clique(&many_classes, 50),
    ] {
        assert!(reason(result).contains("past the limit"));
    }
    assert!(clique_decomposition(&many_classes, 2).is_err());
    assert!(Formula::random(u32::MAX, u32::MAX, true, 0).is_err());
    assert!(ClassGraph::random(u32::MAX, u32::MAX, 0.5, true, 0).is_err());
}

/// Solves and verifies, and maps a solution back.
fn solve_source(instance: &Instance, options: &Options) -> Option<Decoded> {
    let outcome = mrcf::solve(instance, options).unwrap();
    certify_and_verify(instance, &outcome);
    assert!(matches!(outcome.answer.status, Status::Yes | Status::No));
    outcome.answer.solution.map(|solution| decode(instance, &solution).unwrap())
}

/// The first `each` yes cases and the first `each` no cases that `draw` gives.
fn yes_and_no<T>(
    each: usize,
    mut draw: impl FnMut() -> T,
    is_yes: fn(&T) -> bool,
) -> Vec<(T, bool)> {
    let mut cases = Vec::new();
    for wanted in [true, false] {
        let drawn = std::iter::repeat_with(&mut draw).filter(|case| is_yes(case) == wanted);
        cases.extend(drawn.take(each).map(|case| (case, wanted)));
    }
    cases
}

fn assert_decides(formula: &Formula, instance: &Instance, expected: bool) {
    match solve_source(instance, &Options::default()) {
        Some(Decoded::Assignment(values)) => assert!(expected && satisfies(formula, &values)),
        other => assert!(!expected && other.is_none(), "{formula:?}"),
    }
}

#[test]
fn solving_one_in_three_decides_the_formula() {
    let mut rng = Rng::with_seed(4);
    let draw = || {
        let (variables, clauses) = (rng.i32(1..7), rng.usize(..6));
        any_formula(&mut rng, variables, clauses)
    };
    for ((formula, expected), r) in yes_and_no(15, draw, is_satisfiable).iter().zip((2..7).cycle())
    {
        assert_decides(formula, &one_in_three(formula, r).unwrap(), *expected);
    }
}

#[test]
fn solving_the_planar_form_decides_the_formula() {
    let mut rng = Rng::with_seed(5);
    let cases = yes_and_no(4, || any_formula(&mut rng, 3, 2), is_satisfiable);
    for ((formula, expected), r) in cases.iter().zip((2..6).cycle()) {
        assert_decides(formula, &planar_one_in_three(formula, r).unwrap(), *expected);
    }
}

#[test]
fn solving_clique_finds_one_exactly_if_there_is_one() {
    let mut rng = Rng::with_seed(6);
    let draw = || {
        let (classes, spare) = (rng.u32(2..7), rng.u32(..4));
        any_graph(&mut rng, classes, spare)
    };
    for ((graph, expected), case) in yes_and_no(8, draw, has_clique).iter().zip(0..) {
        let r = 2 + case / 2 % 4;
        let mut options = Options::default();
        options.decomposition = (case % 2 == 0).then(|| clique_decomposition(graph, r).unwrap());
        match solve_source(&clique(graph, r).unwrap(), &options) {
            Some(Decoded::Clique(vertices)) => assert!(*expected && is_clique(graph, &vertices)),
            other => assert!(!expected && other.is_none(), "{graph:?}"),
        }
    }
}
