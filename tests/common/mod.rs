//! Random small instances, a brute force to judge answers by, and the verifier in this process.

// The fuzz target uses only a share of this module.
#![allow(dead_code)]

pub mod edits;
pub mod extended;
pub mod verifier;
pub mod walks;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::{Answer, DegreeRule, Instance, InstanceBuilder, Outcome, Status};

use verifier::input::cursor::File;
pub(crate) use verifier::verdict::{Failure, Verdict};
use verifier::verify::Options;

/// An instance of up to 9 vertices and 18 edges; see [`random_instance_within`].
pub fn random_instance(rng: &mut Rng) -> Instance {
    random_instance_within(rng, 9, 18)
}

/// An instance with r in 0..=5, often with a planted solution, and now and then with a non-zero
/// diagonal, huge costs, degree rules, weights, parallel edges, a budget, two components or no edge.
pub fn random_instance_within(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Instance {
    let r = [0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5][rng.usize(..14)];
    // Few enough vertices that a factor leaves some edges to spare.
    let roomy = (most_edges as u32 * 3 / (2 * r.max(1))).clamp(2, most_vertices.max(2));
    let mut vertices = if rng.u8(..12) == 0 { rng.u32(..=2) } else { rng.u32(roomy / 2..=roomy) };
    if vertices * r % 2 == 1 && rng.u8(..4) > 0 {
        vertices -= 1;
    }
    let colours = rng.u32(1..=4);
    let mut builder = InstanceBuilder::new(vertices.into(), colours.into(), r.into()).unwrap();
    let ends = random_ends(rng, vertices, r, most_edges);
    // The largest scale at which the ceiling stays within 2^62.
    let huge = (1 << 62) / (ends.len() * ends.len() + vertices as usize + 1) as u64;
    let scale = [1, 3, 9, 9, 9, 200, 40_000, 3_000_000_000, huge][rng.usize(..9)];
    let weighted = rng.u8(..3) == 0;
    for (u, v) in ends {
        let weight = if weighted { rng.u64(..=scale) } else { 0 };
        builder.add_edge(u, v, rng.u32(..colours), weight).unwrap();
    }
    let diagonal = if rng.u8(..3) == 0 { scale } else { 0 };
    builder.set_default_costs(rng.u64(..=diagonal), rng.u64(1..=scale)).unwrap();
    for (a, b) in (0..colours).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        if rng.u8(..4) > 0 {
            builder.set_cost(a, b, rng.u64(..=if a == b { diagonal } else { scale })).unwrap();
        }
    }
    if rng.u8(..4) == 0 {
        builder.set_default_rule(random_rule(rng, r, scale));
    }
    let own_rules = [0, 0, 0, 1, 2, vertices][rng.usize(..6)];
    for _ in 0..own_rules.min(vertices) {
        builder.set_rule(rng.u32(..vertices), random_rule(rng, r, scale)).unwrap();
    }
    if rng.u8(..5) == 0 {
        let optimum = brute_force(&builder.clone().build().unwrap()).unwrap_or(scale);
        let near =
            [0, optimum / 2, optimum.saturating_sub(1), optimum, optimum + 1, optimum + scale];
        builder.set_budget(near[rng.usize(..near.len())]);
    }
    builder.build().unwrap()
}

fn random_ends(rng: &mut Rng, vertices: u32, r: u32, most_edges: usize) -> Vec<(u32, u32)> {
    let mut order: Vec<u32> = (0..vertices).collect();
    rng.shuffle(&mut order);
    let split = if rng.u8(..5) == 0 { (order.len() / 2) & !1 } else { 0 };
    let sides = [&order[..split], &order[split..]];
    let mut ends = Vec::new();
    if rng.u8(..6) > 0 {
        for side in sides {
            // Each vertex r times in a row; places half the row apart hold different vertices.
            let row: Vec<u32> = side.iter().flat_map(|&v| vec![v; r as usize]).collect();
            let mut planted: Vec<_> =
                row.iter().copied().zip(row[row.len() / 2..].to_vec()).collect();
            planted.truncate(row.len() / 2);
            for _ in 0..2 * planted.len() {
                let (i, j) = (rng.usize(..planted.len()), rng.usize(..planted.len()));
                let ((a, b), (c, d)) = (planted[i], planted[j]);
                if a != c && b != d && i != j {
                    (planted[i], planted[j]) = ((a, c), (b, d));
                }
            }
            ends.extend(planted);
        }
    }
    let simple = rng.bool();
    for _ in 0..rng.usize(most_edges / 4..=most_edges) {
        let side = sides[usize::from(split == 0 || rng.bool())];
        if let (Some(&u), Some(&v)) = (rng.choice(side), rng.choice(side))
            && !(simple && (ends.contains(&(u, v)) || ends.contains(&(v, u))))
        {
            ends.push((u, v));
        }
    }
    ends.retain(|(u, v)| u != v);
    ends.truncate(most_edges);
    rng.shuffle(&mut ends);
    ends
}

fn random_rule(rng: &mut Rng, r: u32, scale: u64) -> DegreeRule {
    let mut degrees: Vec<u32> = (0..rng.u8(..3)).map(|_| rng.u32(..=r + 2)).collect();
    degrees.push(if rng.u8(..5) > 0 { r } else { rng.u32(..=r + 1) });
    degrees.sort_unstable();
    degrees.dedup();
    let price = |degree| (degree, if rng.u8(..3) > 0 { rng.u64(..=scale) } else { 0 });
    DegreeRule::new(degrees.into_iter().map(price)).unwrap()
}

/// Calls `visit` with the edges and the cost of every solution. Ignores the budget.
pub fn each_solution(instance: &Instance, mut visit: impl FnMut(&[u32], u64)) {
    let mut undecided = vec![0; instance.vertex_count() as usize];
    instance.edges().iter().flat_map(|edge| edge.ends()).for_each(|v| undecided[v as usize] += 1);
    let edges_at = vec![Vec::new(); undecided.len()];
    let mut search = Search { instance, undecided, edges_at, chosen: Vec::new() };
    if (0..instance.vertex_count()).all(|vertex| search.can_finish(vertex)) {
        search.extend(0, &mut visit);
    }
}

/// The least cost of any solution, by trying them all. Ignores the budget.
pub fn brute_force(instance: &Instance) -> Option<u64> {
    let mut least = None;
    each_solution(instance, |_, cost| least = Some(cost.min(least.unwrap_or(cost))));
    least
}

struct Search<'a> {
    instance: &'a Instance,
    undecided: Vec<usize>,
    /// The chosen edges at each vertex.
    edges_at: Vec<Vec<u32>>,
    chosen: Vec<u32>,
}

impl Search<'_> {
    fn can_finish(&self, vertex: u32) -> bool {
        let degree = self.edges_at[vertex as usize].len();
        let reach = degree..=degree + self.undecided[vertex as usize];
        self.instance.rule(vertex).choices().iter().any(|&(d, _)| reach.contains(&(d as usize)))
    }

    fn extend(&mut self, next: u32, visit: &mut impl FnMut(&[u32], u64)) {
        let Some(edge) = self.instance.edges().get(next as usize) else {
            return self.cost().into_iter().for_each(|cost| visit(&self.chosen, cost));
        };
        let ends = edge.ends().map(|end| end as usize);
        ends.iter().for_each(|&end| self.undecided[end] -= 1);
        if self.can_finish(edge.u) && self.can_finish(edge.v) {
            self.extend(next + 1, visit);
        }
        self.chosen.push(next);
        ends.iter().for_each(|&end| self.edges_at[end].push(next));
        if self.can_finish(edge.u) && self.can_finish(edge.v) {
            self.extend(next + 1, visit);
        }
        self.chosen.pop();
        for end in ends {
            self.edges_at[end].pop();
            self.undecided[end] += 1;
        }
    }

    /// `None` if a direction, a forbidden pair or connectivity rules the chosen edges out.
    fn cost(&self) -> Option<u64> {
        let edges = self.chosen.iter().map(|&edge| self.instance.edges()[edge as usize]);
        let mut cost = edges.clone().map(|edge| edge.weight).sum();
        for (vertex, chosen) in (0..).zip(&self.edges_at) {
            cost += cost_at(self.instance, vertex, chosen)?;
        }
        if self.instance.is_connected() {
            let mut piece: Vec<u32> = (0..self.instance.vertex_count()).collect();
            for edge in edges.clone() {
                let (old, new) = (piece[edge.u as usize], piece[edge.v as usize]);
                piece.iter_mut().filter(|piece| **piece == old).for_each(|piece| *piece = new);
            }
            return edges.map(|edge| piece[edge.u as usize]).all_equal().then_some(cost);
        }
        Some(cost)
    }
}

/// What a vertex pays for these edges, weights apart, straight from the definition.
pub fn cost_at(instance: &Instance, vertex: u32, edges: &[u32]) -> Option<u64> {
    let enters = |edge: u32| instance.is_directed() && instance.edges()[edge as usize].v == vertex;
    let mut cost = match *edges {
        [only] if instance.is_directed() => {
            instance.rule(vertex).one_way()[usize::from(!enters(only))]?
        }
        _ => instance.rule(vertex).price(edges.len() as u32)?,
    };
    for (index, &e) in edges.iter().enumerate() {
        for &f in &edges[..index] {
            if instance.is_directed() && enters(e) == enters(f) {
                return None;
            }
            let pair = if enters(e) || (!enters(f) && e < f) { [e, f] } else { [f, e] };
            let turn =
                instance.turns().iter().find(|turn| (turn.vertex, turn.edges) == (vertex, pair));
            let [a, b] = pair.map(|edge| instance.edges()[edge as usize].colour);
            cost += turn.map_or(instance.costs().pair(a, b), |turn| turn.cost)?;
        }
    }
    Some(cost)
}

/// The instance as a `.mrcf` file.
pub fn text(instance: &Instance) -> String {
    let mut bytes = Vec::new();
    mrcf::io::write_mrcf(instance, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The certificate of an outcome.
pub fn certificate(instance: &Instance, outcome: &Outcome) -> String {
    let mut bytes = Vec::new();
    mrcf::certificate::write(instance, outcome, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// What the verifier makes of two files.
pub fn verify(
    mut instance: &[u8],
    mut certificate: &[u8],
    witness_only: bool,
) -> Result<Verdict, Failure> {
    verifier::verify::verify(
        File { name: "instance", bytes: &mut instance },
        File { name: "certificate", bytes: &mut certificate },
        Options { witness_only, threads: 2 },
    )
}

/// What the verifier makes of two texts.
pub fn check(instance: &str, certificate: &str) -> Result<Verdict, Failure> {
    verify(instance.as_bytes(), certificate.as_bytes(), false)
}

/// Writes the certificate, and panics unless the verifier proves the outcome's own answer from it.
pub fn certify_and_verify(instance: &Instance, outcome: &Outcome) -> Verdict {
    let (text, certificate) = (text(instance), certificate(instance, outcome));
    let claim = claim(&outcome.answer);
    assert_eq!(check(&text, &certificate), Ok(claim), "\n{text}\n{certificate}");
    claim
}

/// The verdict that would confirm an answer.
pub fn claim(answer: &Answer) -> Verdict {
    let cost = answer.solution.as_ref().map(|solution| solution.cost());
    match (answer.status, cost, answer.bound) {
        (Status::Optimal, Some(cost), _) => Verdict::Optimal(cost),
        (Status::Infeasible, None, _) => Verdict::Infeasible,
        (Status::Yes, Some(cost), _) => Verdict::Yes(cost),
        (Status::No, None, _) => Verdict::No,
        (Status::Feasible, Some(cost), Some(bound)) => Verdict::Bounds(bound, cost),
        (Status::Unknown, None, Some(bound)) => Verdict::Bound(bound),
        _ => panic!("the answer contradicts itself: {answer:?}"),
    }
}

/// Whether a verdict is true of an instance, by brute force.
pub fn is_true(instance: &Instance, verdict: Verdict) -> bool {
    let stated = match verdict {
        Verdict::Yes(cost) | Verdict::Feasible(cost) | Verdict::Bounds(_, cost) => Some(cost),
        _ => None,
    };
    let (mut optimum, mut attained) = (None, false);
    each_solution(instance, |_, cost| {
        optimum = Some(cost.min(optimum.unwrap_or(cost)));
        attained |= stated == Some(cost);
    });
    let none_below = |bound| optimum.is_none_or(|optimum| optimum >= bound);
    match (verdict, instance.budget()) {
        (Verdict::Optimal(cost), None) => optimum == Some(cost),
        (Verdict::Infeasible, None) => optimum.is_none(),
        (Verdict::Yes(cost), Some(budget)) => attained && cost <= budget,
        (Verdict::No, Some(budget)) => optimum.is_none_or(|optimum| optimum > budget),
        (Verdict::Feasible(_), _) => attained,
        (Verdict::Bounds(bound, _), _) => attained && none_below(bound),
        (Verdict::Bound(bound), _) => none_below(bound),
        _ => false,
    }
}
