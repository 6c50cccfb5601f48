//! Random instances of the polynomial cases, and solving them.

use fastrand::Rng;
use mrcf::{DegreeRule, Instance, InstanceBuilder, Method, Options, Outcome, SolveError};

pub fn try_solve(instance: &Instance, method: Method) -> Result<Outcome, SolveError> {
    let mut options = Options::default();
    (options.method, options.threads) = (method, 1);
    mrcf::solve(instance, &options)
}

pub fn by_matching(instance: &Instance) -> Outcome {
    try_solve(instance, Method::Matching).unwrap()
}

pub fn cost(outcome: &Outcome) -> Option<u64> {
    outcome.answer.solution.as_ref().map(|solution| solution.cost())
}

/// A connected multigraph whose edges join vertices at most `span` apart, so short odd cycles abound.
/// It grows from a tree or from a row of triangles, which are what makes odd sets matter.
fn random_ends(rng: &mut Rng, vertices: u32, span: u32) -> Vec<[u32; 2]> {
    let mut ends: Vec<_> = (1..vertices).map(|v| [v, v - rng.u32(1..=span.min(v))]).collect();
    if rng.u8(..3) > 0 {
        let closing = (2..vertices).step_by(3).map(|v| [v, v - 2]);
        ends = (1..vertices).map(|v| [v, v - 1]).chain(closing).collect();
    }
    for _ in 0..rng.u32(vertices / 6..=2 * vertices - ends.len() as u32) {
        let u = rng.u32(..vertices);
        ends.push([u, (u + rng.u32(1..=span.min(vertices - 1))) % vertices]);
    }
    rng.shuffle(&mut ends);
    ends
}

/// An instance to which matching applies, with at least two vertices and up to twice as many edges.
/// Its vertices leave out one edge, or all pairs cost the same, or some vertices take just one edge.
pub fn polynomial(rng: &mut Rng, vertices: u32, span: u32) -> Instance {
    let ends = random_ends(rng, vertices, span);
    let mut builder = InstanceBuilder::new(vertices.into(), 3, 2).unwrap();
    let huge = (1 << 62) / (2 * ends.len() * ends.len() + vertices as usize) as u64;
    let scale = [1, 3, 10, 1000, 1 << 40, huge][rng.usize(..6)].min(huge);
    let most_weight = if rng.u8(..4) == 0 { 0 } else { scale };
    let (mut degrees, mut planted) = (vec![0; vertices as usize], vec![0; vertices as usize]);
    for [u, v] in ends {
        builder.add_edge(u, v, rng.u32(..3), rng.u64(..=most_weight)).unwrap();
        let taken = u32::from(rng.bool());
        for end in [u as usize, v as usize] {
            degrees[end] += 1;
            planted[end] += taken;
        }
    }
    let kind = rng.u8(..5);
    let one_cost = rng.u64(..=scale);
    builder.set_default_costs(one_cost, one_cost).unwrap();
    if kind < 2 {
        for (a, b) in [(0, 0), (0, 1), (0, 2), (1, 2)] {
            builder.set_cost(a, b, rng.u64(..=scale)).unwrap();
        }
    }
    let wanted = degrees.iter().zip(planted).map(|(&degree, planted): (&u32, u32)| match kind {
        0 => degree - 1,
        1 => [1, degree - 1][rng.usize(..2)],
        2 => rng.u32(1..=degree.max(2) - 1),
        _ => planted,
    });
    let mut wanted: Vec<u32> = wanted.collect();
    // An odd sum would be refuted before any matching.
    if wanted.iter().sum::<u32>() % 2 == 1 {
        wanted[0] = if wanted[0] == 1 { 0 } else { wanted[0] + 1 };
    }
    for (vertex, degree) in (0..).zip(wanted) {
        let price = if rng.u8(..4) == 0 { rng.u64(..=scale) } else { 0 };
        builder.set_rule(vertex, DegreeRule::new([(degree, price)]).unwrap()).unwrap();
    }
    builder.build().unwrap()
}

/// An instance with one colour, free of reload costs, from `(u, v, weight)` and the degree of all.
pub fn weighted(vertices: u32, r: u32, edges: impl Iterator<Item = (u32, u32, u64)>) -> Instance {
    let mut builder = InstanceBuilder::new(vertices.into(), 1, r.into()).unwrap();
    for (u, v, weight) in edges {
        builder.add_edge(u, v, 0, weight).unwrap();
    }
    builder.build().unwrap()
}
