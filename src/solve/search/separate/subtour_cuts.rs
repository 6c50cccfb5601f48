//! Finds sets of vertices that the soft minimum hardly connects to the rest.
//!
//! Vertices are merged into ever larger clusters, always the two that the likeliest edges join. Every piece of an
//! integral solution is such a cluster, and so are most minimum cuts. The clusters that few edges leave are tried as
//! cuts.
//!
//! These are the subtour cuts of Dantzig, Fulkerson and Johnson (1954), on choices in place of edges, so an edge that
//! turns straight back does not count. The clustering is a heuristic, and may miss a violated set.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::solve::parameters::subtour_cuts::{LEAST_VIOLATION, MOST_TRIED, SURPLUS};
use crate::solve::search::cut::{Cut, Inequality};
use crate::solve::search::marginals::{Marginals, NEGLIGIBLE};
use crate::solve::search::rows::Rows;
use crate::solve::search::worker::Worker;

/// A run of `size` vertices from `first`, along the links of the clustering.
#[derive(Clone, Copy)]
struct Cluster {
    first: u32,
    last: u32,
    size: usize,
    /// The expected number of edges that leave it.
    leaving: f32,
    /// Its vertex that is likeliest to be visited.
    anchor: u32,
}

pub(super) fn violated(worker: &mut Worker, marginals: &Marginals) -> Vec<Cut> {
    let (part, domain) = (worker.problem.part, marginals.domain);
    let count = domain.vertices().len();
    let visited = |vertex| {
        let is_empty = |&choice: &usize| {
            domain.slots.taken_at(vertex) == 0 && domain.members(choice).is_empty()
        };
        1.0 - domain
            .at(vertex)
            .filter(is_empty)
            .map(|choice| marginals.choices[choice])
            .sum::<f32>()
    };
    let visits: Vec<f32> = domain.vertices().map(visited).collect();
    let free = marginals
        .edges
        .iter()
        .enumerate()
        .map(|(slot, &marginal)| (domain.slots.edge(slot), marginal));
    let edges = free
        .filter(|&(_, marginal)| marginal > 10.0 * NEGLIGIBLE)
        .chain(domain.slots.taken_edges().map(|edge| (edge, 1.0)));
    let edges: Vec<_> = edges.map(|(edge, marginal)| (part.edge(edge).ends(), marginal)).collect();
    let (mut clusters, next) = cluster(&edges, &visits, &mut worker.random);
    worker.spent += 300.0 * (edges.len() + count) as f64 + 8.0 * domain.size();

    let is_even = part.rules().iter().all(|rule| rule.parity() == Some(0));
    let need = if is_even { 2.0 } else { 1.0 };

    let lack = |cluster: &Cluster| need * visits[cluster.anchor as usize] - cluster.leaving;
    clusters.retain(|cluster| {
        cluster.size < count && visits[cluster.anchor as usize] > 0.1 && lack(cluster) > -SURPLUS
    });
    clusters.sort_by(|a, b| lack(b).total_cmp(&lack(a)).then(a.size.cmp(&b.size)));
    let mut by_visits: Vec<u32> = domain.vertices().collect();
    worker.random.shuffle(&mut by_visits);
    by_visits.sort_by(|&a, &b| visits[b as usize].total_cmp(&visits[a as usize]));

    let kept: Vec<bool> = marginals.choices.iter().map(|&marginal| marginal > NEGLIGIBLE).collect();
    let (likely, marginals): (_, Vec<f32>) = (
        domain.sample(&kept),
        marginals.choices.iter().copied().filter(|&marginal| marginal > NEGLIGIBLE).collect(),
    );
    let (mut cuts, mut tried) = (Vec::new(), 0);
    for cluster in clusters {
        if tried > MOST_TRIED * count {
            break;
        }
        tried += cluster.size;
        let members =
            std::iter::successors(Some(cluster.first), |&vertex| Some(next[vertex as usize]));
        let mut vertices: Vec<u32> = members.take(cluster.size).collect();
        vertices.sort_unstable();
        let outside = *by_visits
            .iter()
            .find(|vertex| vertices.binary_search(vertex).is_err())
            .expect("not all vertices");
        if 2 * vertices.len() > count {
            vertices = domain
                .vertices()
                .filter(|vertex| vertices.binary_search(vertex).is_err())
                .collect();
        }
        let both = [(outside, cluster.anchor), (cluster.anchor, outside)].map(|(from, to)| {
            Cut::new(
                Inequality::Reach { from, to, vertices: vertices.clone() },
                part,
                &domain.slots,
            )
        });
        let rows = Rows::new(&likely, both.iter().map(Some));
        worker.spent += 6.0 * rows.work as f64
            + 60.0 * vertices.iter().map(|&vertex| f64::from(part.degree(vertex))).sum::<f64>();
        let violations = [0, 1].map(|row| {
            let groups = rows.rows[row].groups.clone().map(|group| rows.group(group));
            let sum = |choices: &[u32]| {
                choices.iter().map(|&choice| marginals[choice as usize]).sum::<f32>()
            };
            rows.rows[row].right as f32
                - groups
                    .map(|(_, coefficient, choices)| coefficient as f32 * sum(choices))
                    .sum::<f32>()
        });
        let best = usize::from(violations[1] > violations[0] + LEAST_VIOLATION / 2.0);
        if violations[best] > LEAST_VIOLATION {
            cuts.extend(both.into_iter().nth(best));
        }
    }
    cuts
}

/// Every cluster of two or more vertices, and for each vertex the one after it.
fn cluster(
    edges: &[([u32; 2], f32)],
    visits: &[f32],
    random: &mut fastrand::Rng,
) -> (Vec<Cluster>, Vec<u32>) {
    let single =
        |vertex| Cluster { first: vertex, last: vertex, size: 1, leaving: 0.0, anchor: vertex };
    let mut current: Vec<Cluster> = (0..visits.len() as u32).map(single).collect();
    let mut ties = vec![FxHashMap::<u32, f32>::default(); visits.len()];
    for &([u, v], marginal) in edges {
        for (here, there) in [(u, v), (v, u)] {
            *ties[here as usize].entry(there).or_default() += marginal;
            current[here as usize].leaving += marginal;
        }
    }
    // Noise makes each round try other clusters. Positive numbers are ordered as their bits are.
    let mut rank = |tie: f32| (tie * (1.0 + 0.2 * random.f32())).to_bits();
    let mut queue: BinaryHeap<_> =
        edges.iter().map(|&([u, v], _)| (rank(ties[u as usize][&v]), u, v)).collect();
    let (mut all, mut next) = (Vec::new(), vec![0; visits.len()]);
    while let Some((_, u, v)) = queue.pop() {
        let Some(&tie) = ties[u as usize].get(&v) else { continue };
        let (kept, gone) =
            if ties[u as usize].len() >= ties[v as usize].len() { (u, v) } else { (v, u) };
        for (other, marginal) in std::mem::take(&mut ties[gone as usize]) {
            ties[other as usize].remove(&gone);
            if other != kept {
                *ties[other as usize].entry(kept).or_default() += marginal;
                let sum = ties[kept as usize].entry(other).or_default();
                *sum += marginal;
                queue.push((rank(*sum), kept, other));
            }
        }
        let (a, b) = (current[kept as usize], current[gone as usize]);
        next[a.last as usize] = b.first;
        let anchor = if visits[a.anchor as usize] >= visits[b.anchor as usize] {
            a.anchor
        } else {
            b.anchor
        };
        let merged = Cluster {
            first: a.first,
            last: b.last,
            size: a.size + b.size,
            leaving: a.leaving + b.leaving - 2.0 * tie,
            anchor,
        };
        current[kept as usize] = merged;
        all.push(merged);
    }
    (all, next)
}
