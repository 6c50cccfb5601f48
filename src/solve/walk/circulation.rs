//! A walk as a [`Relaxation`]: it ties the linear program, its cuts and the exact bound together.

use std::time::Instant;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bound::Multipliers;
use super::paths::{Paths, Tour};
use super::program::{NONE, Program};
use super::support::Support;
use super::{PARITY, connectivity, parity, patch};
use crate::control::{Control, Stop};
use crate::solve::branch_cut::{Case, Log, Priced, Relaxation};
use crate::solve::parameters::walk::*;
use crate::solve::simplex::{Id, Simplex};
use crate::solve::technique::Switchboard;

pub(super) struct Circulation {
    pub(super) program: Program,
    pub(super) switchboard: Switchboard,
    pub(super) uses_parity: bool,
    /// Whether bounds are logged.
    pub(super) is_certified: bool,
    /// The best walk that is known here.
    pub(super) best: Option<Tour>,
    pub(super) random: fastrand::Rng,
    /// How often cuts were sought.
    pub(super) rounds: u32,
    pinned: FxHashMap<u32, u32>,
    last_resort: Option<(u32, i32)>,
    /// The work on patching, which is kept a small share.
    patching: f64,
}

impl Circulation {
    pub(super) fn new(program: Program, seed: u64, switchboard: Switchboard) -> Self {
        let (random, pinned) = (fastrand::Rng::with_seed(seed), FxHashMap::default());
        Self {
            program,
            switchboard,
            uses_parity: true,
            is_certified: true,
            best: None,
            random,
            rounds: 0,

            pinned,
            last_resort: None,
            patching: 0.0,
        }
    }

    /// Makes a walk from the cycles of a whole solution.
    pub(super) fn patch(&mut self, cycles: Vec<Vec<u32>>, control: &Control) -> Result<(), Stop> {
        let mut paths = Paths::new(&self.program.graph);
        Tour::offer(&mut self.best, patch::join(&mut paths, cycles, control)?);
        self.patching += paths.nanoseconds;
        Ok(())
    }
}

/// The keys are the columns, and then the places of the rows that count edges.
impl Relaxation for Circulation {
    fn simplex(&mut self) -> &mut Simplex {
        &mut self.program.simplex
    }

    fn integers(&self) -> Vec<(u64, Id)> {
        let Program { ids, columns, rows, .. } = &self.program;
        let counters = (ids.len() as u64..).zip(rows).map(|(key, held)| (key, held.counter));
        let counters = counters.filter(|&(_, id)| id != NONE);
        counters
            .chain(columns.iter().map(|&column| (column.into(), ids[column as usize])))
            .collect()
    }

    fn separate(&mut self, is_root: bool, control: &Control) -> Result<bool, Stop> {
        let (graph, depth) = (&*self.program.graph.clone(), usize::from(!is_root));
        let support = Support::new(graph, self.program.values());
        let mut separator = connectivity::Separator::new(&support, &mut self.random);
        separator.try_components();
        let is_whole = support.is_whole();
        self.rounds += 1;
        for root in 0..if is_whole { 0 } else { ROOTS[depth] } {
            control.check()?;
            if separator.cuts.is_empty() || (root == 0 && !self.uses_parity) {
                separator.try_flows(root);
            }
        }
        self.program.nanoseconds += separator.nanoseconds;
        let mut cuts = separator.cuts;
        if is_whole {
            let cycles = patch::euler_tours(graph, support.rounded());
            match connectivity::judge(&support, &cycles) {
                Ok(moves) => Tour::offer(&mut self.best, Tour::new(graph, moves)),
                Err(cut) => cuts.extend(cuts.is_empty().then_some(cut)),
            }
            if !cuts.is_empty() && self.patching < PATCHING_SHARE * self.spent() {
                self.patch(cycles, control)?;
            }
        } else if self.uses_parity {
            let mut separator = parity::Separator::new(&support);
            let (work, enough) = (
                PARITY_WORK[depth] * support.used.len() as f64,
                1 + support.used.len() / FEW_PARITY_CUTS,
            );
            let (start, mut found) = (Instant::now(), 0);
            for size in PARITY_SIZES {
                control.check()?;
                if found < enough && size < 8 * support.used.len().max(20) {
                    let new = separator.cuts(size, work, &mut self.random);
                    found += new.len();
                    cuts.extend(new);
                }
            }
            self.program.nanoseconds += separator.nanoseconds;
            self.switchboard.count(PARITY, start, separator.nanoseconds, found);
        }
        let has_cuts = !cuts.is_empty();
        if has_cuts {
            self.program.drop_idle_cuts();
        }
        cuts.into_iter().unique().for_each(|cut| self.program.add_row(cut));
        Ok(has_cuts)
    }

    fn price(&mut self, case: &Case, log: &mut Log, _: &Control) -> Result<Priced, Stop> {
        let program = &mut self.program;
        let mut multipliers =
            Multipliers::new(program, &self.pinned, FINENESS / program.perturbation);
        // With large costs the perturbation can lose more than a unit, which the same basis without it does not.
        let short = (case.cutoff - multipliers.bound(program.unit, case.cutoff)) as f64;
        if short > 0.0
            && short < 4.0 * program.perturbation * program.columns.len() as f64
            && program.is_coarse()
        {
            let saved = program.unperturb();
            let finer = Multipliers::new(program, &self.pinned, f64::INFINITY);
            program.simplex.restore(saved);
            if finer.bound(program.unit, case.cutoff) > multipliers.bound(program.unit, case.cutoff)
            {
                multipliers = finer;
            }
        }
        let bound = multipliers.bound(program.unit, case.cutoff);
        if bound > case.known && self.is_certified {
            multipliers.write(case.node, program, log);
        }
        let mut wanted = Vec::new();
        if bound < case.cutoff
            && program.columns.len() < program.graph.turns.len() + program.graph.duties.len()
        {
            let is_wanted = |&turn: &u32| {
                multipliers.reduced[turn as usize] < 0 && program.ids[turn as usize] == NONE
            };
            let key = |turn: u32| is_wanted(&turn).then(|| multipliers.reduced[turn as usize]);
            if (0..program.graph.turns.len() as u32).any(|turn| is_wanted(&turn)) {
                wanted = program.cheapest_at_each_end(NEW_TURNS, key);
                program.nanoseconds += 8.0 * program.ids.len() as f64;
            }
        }
        self.last_resort = multipliers.greatest_loss(program);
        let is_changed = !wanted.is_empty();
        program.add_columns(wanted);
        Ok(Priced { bound, value: multipliers.total as f64 / multipliers.scale as f64, is_changed })
    }

    fn last_resort(&self) -> Option<(u64, Id, i32)> {
        self.last_resort
            .map(|(column, below)| (column.into(), self.program.ids[column as usize], below))
    }

    fn pin(&mut self, key: u64, log: &mut Log) -> u32 {
        let Some(place) = (key as usize).checked_sub(self.program.ids.len()) else {
            return *self
                .pinned
                .entry(key as u32)
                .or_insert_with(|| log.row(format_args!("column {}", key + 1)));
        };
        let held = &mut self.program.rows[place];
        if held.numbers[0] == 0 {
            held.numbers[0] = held.row.write(log);
        }
        held.numbers[0]
    }

    fn spent(&self) -> f64 {
        self.program.nanoseconds + self.program.simplex.spent() + self.patching
    }
}
