//! Where a walk can go: the strong components of the moves, and the duties that lie outside them.

use itertools::Itertools;

use super::turn_graph::TurnGraph;

/// The moves from which one walk can be made.
pub(crate) struct Reach {
    /// Each move's strong component, without the return. No turn leads to a lower one.
    pub(crate) ranks: Vec<u32>,
    /// Whether the start leads to each move, and whether that leads to the end. A closed walk starts and ends in
    /// the component that serves most.
    pub(crate) is_reached: Vec<bool>,
    pub(crate) is_left: Vec<bool>,
    /// The return, or a move of that component.
    pub(crate) start: Option<u32>,
}

impl Reach {
    pub(crate) fn new(graph: &TurnGraph) -> Self {
        let ranks = ranks(graph);
        let start = graph.returning.or_else(|| best_start(graph, &ranks));
        let [is_reached, is_left] = [true, false].map(|is_after| {
            let mut seen = vec![false; ranks.len()];
            spread(graph, start, is_after, |step| {
                !std::mem::replace(&mut seen[step as usize], true)
            });
            seen
        });
        Self { ranks, is_reached, is_left, start }
    }

    pub(crate) fn has(&self, step: u32) -> bool {
        self.is_reached[step as usize] && self.is_left[step as usize]
    }

    /// The duties that a walk must serve, each after the last component in which it can. `None` is none at all.
    pub(crate) fn deadlines(&self, graph: &TurnGraph) -> Vec<(Option<u32>, u32)> {
        let required = graph.duties.iter().zip(0..).filter(|(duty, _)| duty.price.is_none());
        let last = |moves: &[u32]| {
            moves
                .iter()
                .filter(|&&step| self.has(step))
                .map(|&step| self.ranks[step as usize])
                .max()
        };
        required.map(|(duty, number)| (last(&duty.moves), number)).sorted_unstable().collect()
    }

    /// For a trip that cannot serve all its duties, though it can serve each: one, and the next that it cannot go on to.
    pub(crate) fn conflict(&self, graph: &TurnGraph) -> Option<[u32; 2]> {
        let (mut last, mut front) = (None, vec![graph.returning?]);
        let mut seen = vec![None; self.ranks.len()];
        for (deadline, duty) in self.deadlines(graph).into_iter().dedup_by(|a, b| a.0 == b.0) {
            let moves = &graph.duties[duty as usize].moves;
            if moves.iter().any(|&step| Some(step) == graph.returning) {
                continue;
            }
            front.iter().for_each(|&step| seen[step as usize] = deadline);
            spread(graph, front, true, |step| {
                Some(self.ranks[step as usize]) <= deadline
                    && std::mem::replace(&mut seen[step as usize], deadline) != deadline
            });
            front = moves
                .iter()
                .copied()
                .filter(|&m| seen[m as usize] == deadline && self.has(m))
                .collect();
            if front.is_empty() {
                return Some([last?, duty]);
            }
            last = Some(duty);
        }
        None
    }
}

/// Visits the moves after or before the first ones, and goes on from each that `is_new`, unless it is the return.
fn spread(
    graph: &TurnGraph,
    first: impl IntoIterator<Item = u32>,
    is_after: bool,
    mut is_new: impl FnMut(u32) -> bool,
) {
    let mut waiting = Vec::from_iter(first);
    while let Some(step) = waiting.pop() {
        let next = graph.beside(step, is_after).map(|(next, _)| next);
        waiting.extend(next.filter(|&next| is_new(next) && Some(next) != graph.returning));
    }
}

/// Kosaraju's algorithm. The return comes last.
fn ranks(graph: &TurnGraph) -> Vec<u32> {
    let (mut seen, mut finished) = (vec![false; 2 * graph.edges as usize], Vec::new());
    let mut is_new = |step: u32| {
        Some(step) != graph.returning && !std::mem::replace(&mut seen[step as usize], true)
    };
    for root in graph.plain_moves() {
        let mut path = Vec::from_iter(is_new(root).then(|| (root, graph.beside(root, true))));
        while let Some((step, onward)) = path.last_mut() {
            if let Some((next, _)) = onward.find(|&(next, _)| is_new(next)) {
                path.push((next, graph.beside(next, true)));
            } else {
                finished.push(*step);
                path.pop();
            }
        }
    }
    let mut ranks = vec![u32::MAX; 2 * graph.edges as usize];
    for (rank, &root) in (0..).zip(finished.iter().rev()) {
        let mut claim = |step: u32| {
            let is_new = ranks[step as usize] == u32::MAX && Some(step) != graph.returning;
            is_new.then(|| ranks[step as usize] = rank).is_some()
        };
        spread(graph, claim(root).then_some(root), false, claim);
    }
    ranks
}

/// A move on a cycle, whose component serves the most required duties, and then saves the most in prices.
fn best_start(graph: &TurnGraph, ranks: &[u32]) -> Option<u32> {
    let mut worth = vec![(0u32, 0u64); ranks.len()];
    for duty in &graph.duties {
        for rank in duty.moves.iter().map(|&step| ranks[step as usize]).sorted_unstable().dedup() {
            worth[rank as usize].0 += u32::from(duty.price.is_none());
            worth[rank as usize].1 += duty.price.unwrap_or(0);
        }
    }
    let rank = |step: u32| ranks[step as usize];
    let is_on_cycle =
        |&step: &u32| graph.beside(step, true).any(|(next, _)| rank(next) == rank(step));
    graph.plain_moves().filter(is_on_cycle).max_by_key(|&step| worth[rank(step) as usize])
}
