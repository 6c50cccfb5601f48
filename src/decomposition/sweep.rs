//! Sweeps: orders that grow one connected region and keep the edges that leave it few.
//!
//! On long thin graphs a sweep finds the natural order, where min-fill starts in many places and pays
//! for joining them. It takes O(m log n) time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Control, Stop};
use crate::model::Instance;

/// A sweep first takes all vertices this near its start, or it would creep along one border.
const FIRST_BALL: u32 = 3;

/// Which vertex a sweep takes next, among those next to its region.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Growth {
    /// The one that adds the fewest leaving edges; of equals, the one that has waited longest.
    SmallCut,
    /// The one that has waited longest.
    Breadth,
    /// The one with the greatest share of its edges into the region.
    Surrounded,
}

/// An order of all vertices that ends near `start`.
///
/// A region that grows from a corner has two borders until it spans the graph, and only then one. So the
/// second half of a first sweep is turned round and used as the beginning of another.
pub(crate) fn sweep(
    instance: &Instance,
    start: u32,
    growth: Growth,
    control: &Control,
) -> Result<Vec<u32>, Stop> {
    let mut first = grow(instance, &[start], FIRST_BALL, growth, control)?;
    first.reverse();
    grow(instance, &first[..first.len() / 2], 0, growth, control)
}

/// An order that begins with `first`, and then with all vertices within `ball` steps of those.
fn grow(
    instance: &Instance,
    first: &[u32],
    ball: u32,
    growth: Growth,
    control: &Control,
) -> Result<Vec<u32>, Stop> {
    #[derive(Clone, Copy, Default)]
    struct Waiting {
        since: u32,
        depth: u32,
        inward: u32,
        done: bool,
    }
    let count = instance.vertex_count();
    let mut waiting = vec![Waiting::default(); count as usize];
    let mut order = Vec::with_capacity(count as usize);
    let mut queue = BinaryHeap::new();
    let mut clock = 0;
    let mut is_first = vec![false; count as usize];
    first.iter().for_each(|&vertex| is_first[vertex as usize] = true);
    let mut first = first.iter().copied();
    for seed in 0..count {
        queue.push(Reverse((i64::MAX, 0, seed)));
        while let Some(vertex) =
            first.next().or_else(|| queue.pop().map(|Reverse((_, _, vertex))| vertex))
        {
            if std::mem::replace(&mut waiting[vertex as usize].done, true) {
                continue;
            }
            control.check_step(order.len())?;
            order.push(vertex);
            let depth = waiting[vertex as usize].depth;
            for &edge in instance.edges_at(vertex) {
                let next = instance.edge(edge).other(vertex);
                let entry = &mut waiting[next as usize];
                if entry.done {
                    continue;
                }
                if entry.inward == 0 {
                    clock += 1;
                    (entry.since, entry.depth) = (clock, depth + 1);
                }
                entry.inward += 1;
                let (degree, inward) = (i64::from(instance.degree(next)), i64::from(entry.inward));
                let key = match growth {
                    _ if entry.depth <= ball => i64::MIN,
                    Growth::SmallCut => degree - 2 * inward,
                    Growth::Breadth => 0,
                    Growth::Surrounded => -1024 * inward / degree,
                };
                if !is_first[next as usize] {
                    queue.push(Reverse((key, entry.since, next)));
                }
            }
        }
    }
    Ok(order)
}

/// A vertex far from `from`, and of low degree among the farthest: a good start for a sweep.
pub(crate) fn far_vertex(instance: &Instance, from: u32) -> u32 {
    let mut seen = vec![false; instance.vertex_count() as usize];
    seen[from as usize] = true;
    let (mut level, mut next) = (vec![from], Vec::new());
    loop {
        for &vertex in &level {
            let neighbours =
                instance.edges_at(vertex).iter().map(|&e| instance.edge(e).other(vertex));
            next.extend(
                neighbours.filter(|&other| !std::mem::replace(&mut seen[other as usize], true)),
            );
        }
        if next.is_empty() {
            return level.into_iter().min_by_key(|&vertex| instance.degree(vertex)).unwrap_or(from);
        }
        std::mem::swap(&mut level, &mut next);
        next.clear();
    }
}
