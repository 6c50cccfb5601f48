//! Branch and cut on one graph of moves, with a dive from time to time.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::circulation::Circulation;
use super::dive::Dive;
use super::paths::Tour;
use super::program::Program;
use super::{DIVE, PARITY};
use crate::control::{Control, Stop};
use crate::model::TurnGraph;
use crate::solve::branch_cut::{Log, Relaxation, Tree};
use crate::solve::parameters::walk::*;
use crate::solve::part::spool::Store;
use crate::solve::technique::Switchboard;

pub(super) struct Search {
    pub(super) circulation: Circulation,
    pub(super) tree: Tree,
    /// The dive under way, and when it began.
    dive: Option<(Dive, f64)>,
    next_dive: f64,
    dives: u32,
}

impl Search {
    pub(super) fn new(
        graph: Arc<TurnGraph>,
        is_closure: bool,
        seed: u64,
        switchboard: &Switchboard,
        store: Option<Store>,
    ) -> Self {
        let (program, is_certified) = (Program::new(graph, is_closure), store.is_some());
        let mut log = Log::new(store.unwrap_or(Store::new(false, 0)));
        log.line(format_args!("circulation {}", if is_closure { "closure" } else { "moves" }));
        let (tree, mut circulation) =
            (Tree::new(program.unit, log), Circulation::new(program, seed, switchboard.clone()));
        circulation.uses_parity = switchboard.is_on(PARITY) && !is_closure;
        circulation.is_certified = is_certified;
        let next_dive = if switchboard.is_on(DIVE) { 0.0 } else { f64::INFINITY };
        Self { circulation, tree, dive: None, next_dive, dives: 0 }
    }

    /// Takes in a walk, whose turns become columns.
    pub(super) fn offer(&mut self, tour: Tour) {
        if self.circulation.best.as_ref().is_none_or(|best| tour.cost <= best.cost) {
            let program = &mut self.circulation.program;
            let pairs = tour.moves.iter().circular_tuple_windows();
            program.add_columns(
                pairs.filter_map(|(&a, &b)| program.graph.turn_between(a, b)).collect(),
            );
            self.circulation.best = Some(tour);
        }
    }

    /// Takes a short step towards the bound `cutoff`, which never rises from one call to the next.
    pub(super) fn step(&mut self, cutoff: u64, control: &Control) -> Result<(), Stop> {
        let cutoff = self.circulation.best.as_ref().map_or(cutoff, |best| best.cost.min(cutoff));
        let cutoff = cutoff.next_multiple_of(self.circulation.program.unit);
        if let Some((dive, start)) = &mut self.dive {
            let (clock, before) = (Instant::now(), self.circulation.spent());
            let goes_on = dive.step(&mut self.circulation, cutoff, control)?;
            let Circulation { best, switchboard, .. } = &self.circulation;
            let has_gained = best.as_ref().is_some_and(|best| best.cost < cutoff);
            switchboard.count(DIVE, clock, self.circulation.spent() - before, has_gained.into());
            if !goes_on {
                let (now, patience) =
                    (self.circulation.spent(), BETWEEN_DIVES * f64::from(self.dives));
                (self.next_dive, self.dive) = (now + patience * (now - *start), None);
            }
            return Ok(());
        }
        self.tree.step(&mut self.circulation, cutoff, control)?;
        if self.circulation.spent() > self.next_dive
            && (!self.tree.is_at_root()
                || self.circulation.rounds > ROUNDS_FOR_A_DIVE * (self.dives + 1))
        {
            (self.dive, self.dives) =
                (Some((Dive::default(), self.circulation.spent())), self.dives + 1);
        }
        Ok(())
    }

    pub(super) fn spent(&self) -> f64 {
        self.circulation.spent()
    }

    pub(super) fn bytes(&self) -> usize {
        let program = &self.circulation.program;
        self.tree.bytes() + program.simplex.bytes() + 24 * program.ids.len()
    }
}
