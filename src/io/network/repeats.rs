//! Edges that are listed more than once.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, reversed};
use super::reading::Reading;
use crate::model::Edge;

impl Draft {
    /// Makes one edge, with the least weight, of those with the same ends and colour.
    /// Opposite arcs stay two. The draft has no turns, as they name edges by number.
    pub(crate) fn merge_repeats(&mut self, reading: &mut Reading) {
        if is_simple(&self.edges) {
            return;
        }
        let (mut places, mut kept, mut weights_differ) = (FxHashMap::default(), Vec::new(), false);
        for (number, edge) in self.edges.iter().enumerate() {
            match places.entry((pair(edge), self.is_directed && edge.u < edge.v, edge.colour)) {
                Entry::Vacant(place) => {
                    place.insert(kept.len());
                    kept.push((*edge, number));
                }
                Entry::Occupied(place) => {
                    let (first, lightest) = &mut kept[*place.get()];
                    weights_differ |= first.weight != edge.weight;
                    if edge.weight < first.weight {
                        (first.weight, *lightest) = (edge.weight, number);
                    }
                }
            }
        }
        if weights_differ && !reading.options.no_weights {
            reading.warn("some repeats of an edge differ in weight; the least is kept");
        }
        let detail = |&(edge, lightest): &(Edge, usize)| {
            let mut detail = self.details.get(lightest)?.clone();
            if self.edges[lightest].u != edge.u {
                detail.bends.reverse();
            }
            Some(detail)
        };
        self.details = kept.iter().filter_map(detail).collect();
        self.edges = kept.into_iter().map(|(edge, _)| edge).collect();
    }

    /// Points out edges that are probably one link listed twice.
    pub(super) fn warn_of_repeats(&self, reading: &mut Reading) {
        if reading.options.merge_repeats || is_simple(&self.edges) {
            return;
        }
        let key = |edge: Edge| (edge.u, edge.v, edge.colour);
        let (mut seen, mut opposite, mut again) = (FxHashSet::default(), 0, 0);
        for &edge in self.edges.iter().filter(|edge| edge.u != edge.v) {
            if !seen.insert(key(edge)) {
                again += 1;
            } else if !self.is_directed && seen.contains(&key(reversed(edge))) {
                opposite += 1;
            }
        }
        if opposite > 0 {
            reading.warn(format_args!(
                "{opposite} link(s) are listed both ways, and so are two parallel edges that can form a \
                 cycle; --merge-repeats makes them one edge, and --directed two opposite arcs"
            ));
        } else if again > 0 {
            reading.warn(format_args!(
                "{again} link(s) repeat an earlier one, and so are parallel edges; \
                 --merge-repeats makes them one"
            ));
        }
    }
}

/// The first edge of each `kind` between each pair of neighbours.
pub(crate) fn without_parallels(edges: &[Edge], kind: impl Fn(&Edge) -> u32) -> Cow<'_, [Edge]> {
    if is_simple(edges) {
        return Cow::Borrowed(edges);
    }
    let mut seen = FxHashSet::default();
    edges.iter().copied().filter(|edge| seen.insert((pair(edge), kind(edge)))).collect()
}

fn pair(edge: &Edge) -> u64 {
    u64::from(edge.u.min(edge.v)) << 32 | u64::from(edge.u.max(edge.v))
}

/// Whether no two edges have the same ends. A set of all pairs would take longer than parsing them,
/// so they are hashed into bits that fit the cache, and only those that share a bit are sorted.
fn is_simple(edges: &[Edge]) -> bool {
    let words = (edges.len() / 8).next_power_of_two();
    let bit = |pair: u64| {
        let hash = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 32) as usize & (words - 1), 1u64 << (hash >> 58))
    };
    let mut marks = vec![(0, 0); words];
    for (word, bit) in edges.iter().map(pair).map(bit) {
        let (used, shared) = &mut marks[word];
        *shared |= *used & bit;
        *used |= bit;
    }
    let is_shared = |&pair: &u64| {
        let (word, bit) = bit(pair);
        marks[word].1 & bit != 0
    };
    let suspects = edges.iter().map(pair).filter(is_shared).sorted_unstable();
    suspects.tuple_windows().all(|(one, next)| one != next)
}
