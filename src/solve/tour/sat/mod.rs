//! A first connected solution by SAT, for any degree rules and forbidden pairs. It is complete, so it cannot get stuck.
//!
//! Subtours are excluded lazily by the edges that leave them, as in Ohashi et al. (SAT 2025), but small ones within the
//! search, and only large ones, which patching usually joins, between its models. Between steps those cuts become lasting clauses, in the stronger form that parity and
//! directions allow. On a dense graph the formula has a sample of the edges, which grows whenever it has no solution.
//! Costs play no part, and that there is no solution is left for another member to prove.

mod elimination;
mod encoding;
mod patch;
mod subtours;

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use fastrand::Rng;
use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::heuristics::factor;
use crate::solve::parameters::sat::*;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Member, Outlook};
use encoding::{CLAUSE_BYTES, add, fresh};
use patch::Cover;
use subtours::{Cut, Subtours, Variables};

/// What a first factor takes for each edge, and writing the formula for each clause.
pub(super) const EDGE_NANOSECONDS: f64 = 500.0;
const CLAUSE_NANOSECONDS: f64 = 200.0;

/// What the solver takes for a propagation and a conflict, and the theory and patching for a look at an edge.
const PROPAGATION_NANOSECONDS: f64 = 90.0;
const CONFLICT_NANOSECONDS: f64 = 5000.0;
const LOOK_NANOSECONDS: f64 = 5.0;

/// Ends a call of the solver after so many conflicts, or when the run is stopped.
#[derive(Default)]
struct Countdown {
    conflicts: u32,
    control: Control,
    calls: Cell<usize>,
}

impl Callbacks for Countdown {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts = self.conflicts.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        // The count stands still at a stop, as the solver asks twice.
        let is_stopped = self.control.check_step(self.calls.get()).is_err();
        self.calls.set(self.calls.get() + usize::from(!is_stopped));
        is_stopped || self.conflicts == 0
    }
}

pub(super) struct Sat<'a> {
    part: &'a Instance,
    random: Rng,
    /// About how many of its edges a vertex has in the formula, for each one that it can take.
    sample: f64,
    formula: Option<(Solver<Countdown>, Subtours<'a>)>,
    /// Whether the formula has the clauses of vertex elimination.
    eliminates: bool,
    is_exhausted: bool,
    spent: f64,
}

impl<'a> Sat<'a> {
    pub(super) fn new(part: &'a Instance, seed: u64, eliminates: bool) -> Self {
        let random = Rng::with_seed(seed);
        Self {
            part,
            random,
            sample: FIRST_SAMPLE,
            formula: None,
            eliminates,
            is_exhausted: false,
            spent: 0.0,
        }
    }

    fn encode(&mut self, control: &Control) -> Result<(Solver<Countdown>, Subtours<'a>), Stop> {
        let part = self.part;
        let options = SolverOpts {
            restart_first: i32::MAX,
            min_learnts_lim: LEAST_LEARNT,
            ..SolverOpts::default()
        };
        let mut solver = Solver::new(options, Countdown::default());
        let need = |end| f64::from(part.rule(end).most()) / f64::from(part.degree(end));
        let is_drawn = |&edge: &u32| {
            let ends = part.edge(edge).ends();
            self.random.f64() < self.sample * need(ends[0]).max(need(ends[1]))
        };
        let edges = (0..part.edge_count()).filter(is_drawn).collect_vec();
        control.fits(CLAUSE_BYTES * 10.0 * edges.len() as f64)?;
        let mut at = vec![Vec::new(); part.vertex_count() as usize];
        // The solver first tries each variable as false, which here spells a factor that matching finds.
        let mut is_in_start = vec![false; part.edges().len()];
        if 2 * edges.len() >= part.edges().len() {
            self.spent += EDGE_NANOSECONDS * f64::from(part.edge_count());
            factor(part, control)?
                .into_iter()
                .flatten()
                .for_each(|edge| is_in_start[edge as usize] = true);
        }
        let edges = edges
            .into_iter()
            .map(|edge| (edge, fresh(&mut solver) ^ is_in_start[edge as usize]))
            .collect_vec();
        for &(edge, literal) in &edges {
            part.edge(edge).ends().iter().for_each(|&end| at[end as usize].push((edge, literal)));
        }
        // Vertices with few edges force some, which shortens the counts at the others.
        for vertex in (0..part.vertex_count()).sorted_by_key(|&vertex| at[vertex as usize].len()) {
            control.check()?;
            let most = f64::from(part.rule(vertex).most()).min(at[vertex as usize].len() as f64);
            let clauses =
                solver.num_clauses() as f64 + 4.0 * most * at[vertex as usize].len() as f64;
            control.fits(CLAUSE_BYTES * clauses)?;
            encoding::vertex(&mut solver, part, vertex, &at[vertex as usize]);
        }
        if self.eliminates {
            let eliminated = elimination::eliminate(&mut solver, part, &edges, control)?;
            self.is_exhausted =
                (eliminated as f64) < LEAST_ELIMINATED * f64::from(part.vertex_count());
        }
        self.spent +=
            CLAUSE_NANOSECONDS * solver.num_clauses() as f64 + 10.0 * f64::from(part.edge_count());
        Ok((solver, Subtours::new(part, Variables { edges, at })))
    }

    /// Offers the solver's model, patched. If that is no solution, the formula is told why.
    fn examine(
        &mut self,
        solver: &mut Solver<Countdown>,
        subtours: &mut Subtours,
        board: &mut Blackboard,
    ) {
        let (part, Variables { edges, at }) = (self.part, &subtours.variables);
        let mut forbidden = Vec::new();
        for (vertex, at) in (0..).zip(at) {
            let pairs =
                at.iter().filter(|it| solver.value_lit(it.1) == lbool::TRUE).array_combinations();
            let bad = pairs.filter(|[e, f]| part.pair_cost(vertex, e.0, f.0).is_none());
            forbidden.extend(bad.map(|[e, f]| [!e.1, !f.1]));
        }
        let chosen = edges.iter().filter(|it| solver.value_lit(it.1) == lbool::TRUE);
        let mut cover = Cover::new(part, &chosen.map(|it| it.0).collect_vec());
        forbidden.into_iter().for_each(|clause| add(solver, clause));
        let pieces = cover.pieces();
        cover.patch(
            edges.iter().map(|it| it.0).sorted_by_key(|&edge| part.edge(edge).weight).collect(),
        );
        board.try_offer(part, cover.edges());
        subtours.looks += cover.looks + 20 * edges.len();
        for pieces in [pieces, cover.pieces()].into_iter().dedup().filter(|pieces| pieces.len() > 1)
        {
            for piece in pieces.iter().filter(|piece| 2 * piece.len() <= at.len()) {
                let cut = subtours
                    .cut(piece.iter().copied(), |vertex| piece.binary_search(&vertex).is_ok());
                add_cut(solver, cut, part.is_directed());
            }
        }
        subtours.largest =
            (f64::from(subtours.largest) * SUBTOUR_GROWTH.0 + SUBTOUR_GROWTH.1) as u32;
    }
}

fn add_cut(solver: &mut Solver<Countdown>, mut cut: Cut, is_directed: bool) {
    cut.edges.retain(|it| solver.value_lvl_0(it.0) != lbool::FALSE);
    let literals = || cut.edges.iter().map(|it| it.0);
    if cut.is_even && is_directed {
        for enters in [false, true] {
            add(solver, cut.edges.iter().filter(|it| it.1 == enters).map(|it| it.0));
        }
    } else if cut.is_even && (1..=MOST_DOUBLED_CUT).contains(&cut.edges.len()) {
        literals().combinations(cut.edges.len() - 1).for_each(|clause| add(solver, clause));
    } else {
        add(solver, literals());
    }
}

impl Member for Sat<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        self.formula.as_ref().map_or(0.0, |(solver, _)| CLAUSE_BYTES * solver.num_clauses() as f64)
    }

    fn outlook(&self, board: &Blackboard) -> Outlook {
        if self.is_exhausted || board.incumbent.is_some() { Outlook::Done } else { Outlook::Open }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        let (mut solver, mut subtours) =
            self.formula.take().map_or_else(|| self.encode(control), Ok)?;
        let work = |solver: &Solver<Countdown>| {
            PROPAGATION_NANOSECONDS * solver.num_propagations() as f64
                + CONFLICT_NANOSECONDS * solver.num_conflicts() as f64
        };
        let before = work(&solver);
        *solver.cb_mut() =
            Countdown { conflicts: STEP_CONFLICTS, control: control.clone(), calls: Cell::new(0) };
        let result = solver.solve_limited_th(&mut subtours, &[]);
        if result == lbool::TRUE && solver.is_ok() {
            self.examine(&mut solver, &mut subtours, board);
        }
        self.spent +=
            work(&solver) - before + LOOK_NANOSECONDS * std::mem::take(&mut subtours.looks) as f64;
        if result == lbool::FALSE || !solver.is_ok() {
            self.is_exhausted |= subtours.variables.edges.len() == self.part.edges().len();
            self.sample *= 2.0;
            return Ok(());
        }
        subtours.cuts.drain(..).for_each(|cut| add_cut(&mut solver, cut, self.part.is_directed()));
        self.formula = Some((solver, subtours));
        Ok(())
    }
}
