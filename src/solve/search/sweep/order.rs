//! Orders the free edges for a sweep, so that few *uncertain* edges cross it at any time.
//!
//! An edge that the prices all but decide adds few states, so each edge counts by the entropy of its
//! margin. Greedy orders from several random starts are compared by their summed table sizes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::solve::search::domain::{Domain, Slots};
use crate::solve::search::prices::Priced;

/// What one greedy order costs for each free edge.
pub(super) const EDGE_NANOSECONDS: f64 = 150.0;

/// Entropies are integers in this many parts of a nat.
const PARTS: f64 = 1024.0;

/// The best of `tries` orders. A margin of `softness` makes an edge e times less likely.
pub(super) fn sweep_order(
    domain: &Domain,
    priced: &Priced,
    softness: f64,
    tries: usize,
    random: &mut fastrand::Rng,
) -> Vec<u32> {
    let margins = priced.margins(domain);
    let mut entropies = vec![0; domain.slots.len()];
    for (slot, entropy) in entropies.iter_mut().enumerate() {
        let (first, second) = (margins[2 * slot], margins[2 * slot + 1]);
        let margin = (first[1] + second[1] - first[0] - second[0]).abs() as f64 / softness;
        let odds = (-margin).exp();
        *entropy = 8 + (PARTS * (odds.ln_1p() + margin * odds / (1.0 + odds))) as i64;
    }
    let mut starts = domain.vertices().filter(|&vertex| domain.at(vertex).len() > 1).collect_vec();
    let orders = (0..tries).map(|_| {
        random.shuffle(&mut starts);
        grow(&domain.slots, &entropies, &starts)
    });
    orders.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(Vec::new, |(_, order)| order)
}

/// Always finishes the vertex that adds the least entropy to the border. Returns a measure of the
/// tables' sizes, and the edges.
fn grow(slots: &Slots, entropies: &[i64], starts: &[u32]) -> (f64, Vec<u32>) {
    let free_at = |vertex| slots.halves_at(vertex).iter().map(|&half| half / 2);
    let mut gains = slots
        .vertices()
        .map(|v| free_at(v).map(|e| entropies[e as usize]).sum::<i64>())
        .collect_vec();
    let (mut done, mut is_open) = (vec![false; gains.len()], vec![false; gains.len()]);
    let (mut order, mut queue, mut border, mut size) = (Vec::new(), BinaryHeap::new(), 0, 0.0);
    for &start in starts {
        queue.push(Reverse((0, 0, start)));
        while let Some(Reverse((_, _, vertex))) = queue.pop() {
            if std::mem::replace(&mut done[vertex as usize], true) {
                continue;
            }
            let other = |slot: u32| slots.vertex(slots.half(slot as usize, vertex) ^ 1) as usize;
            let first = order.len();
            order.extend(free_at(vertex).filter(|&edge| !done[other(edge)]));
            // Edges to open vertices can only be refused, so they go before those that open more.
            order[first..].sort_by_key(|&edge| !is_open[other(edge)]);
            for &edge in &order[first..] {
                is_open[other(edge)] = true;
                gains[other(edge)] -= 2 * entropies[edge as usize];
                queue.push(Reverse((gains[other(edge)], first, other(edge) as u32)));
            }
            border += gains[vertex as usize];
            size += (0.5 * border as f64 / PARTS).min(600.0).exp();
        }
    }
    (size, order)
}
