//! Few duties as a generalised travelling salesman problem (Laporte 1997).
//!
//! The closure has an arc for each duty and each move that serves it, and a turn for the cheapest way between two such
//! moves. It is a graph of the same kind, in which some cheapest walk serves each duty once, and it has the same optimum.

use itertools::Itertools;

use super::paths::{Paths, Tour};
use crate::control::{Control, Stop};
use crate::model::{Duty, Link, TurnGraph};
use crate::solve::parameters::walk::*;

/// The duty and the move of each arc, ascending, and the turns that are known so far.
#[derive(Default)]
pub(super) struct Closure {
    arcs: Vec<(u32, u32)>,
    turns: Vec<Link>,
    searched: usize,
}

impl Closure {
    pub(super) fn suits(graph: &TurnGraph, free_bytes: f64) -> bool {
        let arcs: usize = graph.duties.iter().map(|duty| duty.moves.len()).sum();
        let share = SHARE_OF_MOVES * graph.plain_moves().count() as f64;
        arcs <= (share as usize).clamp(FEW_ARCS, MOST_ARCS)
            && BYTES_OF_A_WAY * (arcs * arcs) as f64 <= free_bytes
    }

    pub(super) fn new(graph: &TurnGraph) -> Self {
        let each = (0..).zip(&graph.duties);
        let arcs =
            each.flat_map(|(number, duty)| duty.moves.iter().map(move |&step| (number, step)));
        Self { arcs: arcs.collect(), turns: Vec::new(), searched: 0 }
    }

    /// Finds the ways from one more arc, and gives the graph once there are no more.
    pub(super) fn grow(&mut self, paths: &mut Paths) -> Option<TurnGraph> {
        let graph = paths.graph;
        let Some(&(duty, step)) = self.arcs.get(self.searched) else {
            return Some(self.finish(graph));
        };
        let mut missing = self.arcs.len();
        paths.search(step, true, |next, _| {
            missing -= graph.duties_of_move.at(next).len();
            missing == 0
        });
        let mut required = graph.duties.iter().positions(|duty| duty.price.is_none());
        let (may_be_alone, from) =
            (required.all(|other| other == duty as usize), self.searched as u32);
        for (to, &(other, next)) in (0..).zip(&self.arcs) {
            let cost = if step == next && duty < other { Some(0) } else { paths.cost(next) };
            let cost = cost.filter(|_| other != duty || (to == from && may_be_alone));
            let ends = [(2 * from + 1).min(2 * to), (2 * from + 1).max(2 * to)];
            self.turns.extend(cost.map(|cost| Link { ends, cost }));
        }
        paths.nanoseconds += 60.0 * self.arcs.len() as f64;
        self.searched += 1;
        None
    }

    fn finish(&mut self, graph: &TurnGraph) -> TurnGraph {
        let mut turns = std::mem::take(&mut self.turns);
        turns.sort_unstable_by_key(|turn| turn.ends);
        let place = |duty: u32| self.arcs.partition_point(|arc| arc.0 < duty) as u32;
        let duty = |(number, duty): (u32, &Duty)| {
            let moves = (place(number)..place(number + 1)).map(|arc| 2 * arc).collect_vec();
            Duty { ends: moves.clone(), moves, is_once: true, ..*duty }
        };
        let duties = (0..).zip(&graph.duties).map(duty).collect();
        let returning = self.arcs.iter().position(|arc| Some(arc.1) == graph.returning);
        TurnGraph::new(
            self.arcs.len() as u32,
            true,
            returning.map(|arc| 2 * arc as u32),
            turns,
            duties,
        )
    }

    /// A walk of the original graph that costs no more than one of the closure.
    pub(super) fn expand(
        &self,
        tour: &Tour,
        paths: &mut Paths,
        control: &Control,
    ) -> Result<Option<Tour>, Stop> {
        let arcs = tour.moves.iter().map(|&step| self.arcs[step as usize / 2]).collect_vec();
        let pairs = arcs.iter().circular_tuple_windows();
        let moves =
            pairs.filter(|(a, b)| !(a.1 == b.1 && a.0 < b.0)).map(|(a, _)| a.1).collect_vec();
        Ok(paths.through(&moves, control)?.and_then(|moves| Tour::new(paths.graph, moves)))
    }

    /// The other way: each duty at the move that first serves it.
    pub(super) fn contract(&self, tour: &Tour, graph: &TurnGraph) -> Vec<u32> {
        let served =
            |&step: &u32| graph.duties_of_move.at(step).iter().map(move |&duty| (duty, step));
        let firsts = tour.moves.iter().flat_map(served).unique_by(|arc| arc.0);
        firsts
            .filter_map(|arc| self.arcs.binary_search(&arc).ok())
            .map(|arc| 2 * arc as u32)
            .collect()
    }
}
