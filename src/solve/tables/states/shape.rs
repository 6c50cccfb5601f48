//! The set of states that one side of a vertex has: counted for planning, listed for solving.
//!
//! States are ordered by size, and the counts by size agree with the list.

use super::Counts;
use crate::model::DegreeRule;

/// The edges that name the states, and how many states of each size they give.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    named: Counts,
    /// The greatest allowed degree: all choices of this size are one state.
    full: u32,
    /// `(size, states)` for each size that can reach an allowed degree, ascending.
    sizes: Vec<(u32, f64)>,
}

/// A choice among the named edges. The one full state lists no classes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) size: u32,
    pub(super) counts: Counts,
}

impl Shape {
    /// The states named by `named` when `others` more edges lie on the other side.
    pub(crate) fn new(named: Counts, others: u32, rule: &DegreeRule) -> Self {
        let edges: u32 = named.iter().map(|&(_, count)| count).sum();
        let full = rule.most();
        let least = rule.choices()[0].0.saturating_sub(others);
        let most = edges.min(full);
        // Choosing k edges is leaving out the rest, so a large degree needs no long polynomial.
        let ways = choices_by_size(&named, most.min(edges.saturating_sub(least)).min(edges / 2));
        let viable = (least..=most).filter(|&size| !rule.between(size, size + others).is_empty());
        let states =
            |size: u32| if size == full { 1.0 } else { ways[size.min(edges - size) as usize] };
        let sizes = viable.map(|size| (size, states(size))).collect();
        Self { named, full, sizes }
    }

    pub(crate) fn state_count(&self) -> f64 {
        self.sizes.iter().map(|&(_, states)| states).sum()
    }

    pub(super) fn has_size(&self, size: u32) -> bool {
        self.sizes.binary_search_by_key(&size, |&(size, _)| size).is_ok()
    }

    /// The state that stands for a choice.
    pub(super) fn state(&self, size: u32, counts: impl FnOnce() -> Counts) -> State {
        State { size, counts: if size == self.full { Counts::new() } else { counts() } }
    }

    /// Every state, by ascending size.
    pub(super) fn states(&self) -> Vec<State> {
        let mut room = vec![0; self.named.len() + 1];
        for (index, &(_, count)) in self.named.iter().enumerate().rev() {
            room[index] = room[index + 1] + count;
        }
        let mut states = Vec::new();
        for &(size, _) in &self.sizes {
            let mut open = vec![(0, if size == self.full { 0 } else { size }, Counts::new())];
            while let Some((next, missing, counts)) = open.pop() {
                if missing == 0 {
                    states.push(State { size, counts });
                    continue;
                }
                for index in (next..self.named.len()).take_while(|&index| room[index] >= missing) {
                    let (class, edges) = self.named[index];
                    for count in missing.saturating_sub(room[index + 1]).max(1)..=edges.min(missing)
                    {
                        let longer = counts.iter().copied().chain([(class, count)]).collect();
                        open.push((index + 1, missing - count, longer));
                    }
                }
            }
        }
        states
    }
}

/// How many different choices of each size up to `most` the classes offer.
fn choices_by_size(named: &Counts, most: u32) -> Vec<f64> {
    /// Far past any table that fits, and small enough that sums stay finite.
    const MANY: f64 = 1e40;
    let mut ways = vec![0.0; most as usize + 1];
    ways[0] = 1.0;
    for &(_, count) in named {
        let before = ways.clone();
        let mut window = 0f64;
        for (size, ways) in ways.iter_mut().enumerate() {
            window +=
                before[size] - size.checked_sub(count as usize + 1).map_or(0.0, |k| before[k]);
            *ways = window.clamp(before[size], MANY);
        }
    }
    ways
}

/// How many triples of states agree where three sides meet. `sum` is the side, if any, that is named
/// by the other two together.
pub(crate) fn count_moves(shapes: [&Shape; 3], sum: Option<usize>, rule: &DegreeRule) -> f64 {
    let last = sum.unwrap_or(2);
    let [x, y, z] = [1, 2, 0].map(|turn| shapes[(last + turn) % 3]);
    let mut moves = 0.0;
    for (&(i, xs), &(j, ys)) in itertools::iproduct!(&x.sizes, &y.sizes) {
        let completions = match sum {
            Some(_) => f64::from(u8::from(z.has_size(i + j))),
            None => {
                z.sizes.iter().filter(|(k, _)| rule.price(i + j + k).is_some()).map(|z| z.1).sum()
            }
        };
        moves += xs * ys * completions;
    }
    moves
}
