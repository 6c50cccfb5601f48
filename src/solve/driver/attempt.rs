//! Chooses how to solve one part, and solves it.
//!
//! Matching goes first where it applies. Otherwise planning and the search with prices take turns, on
//! a budget that doubles, until the search has finished or has used a fixed share of what the dense
//! tables are predicted to take. So neither kind of instance pays much for the method that loses.

use super::options::Tables;
use super::run::Totals;
use super::setting::{Layout, Setting};
use crate::control::{Event, Phase, Stop};
use crate::solve::improve::regions::Regions;
use crate::solve::matching;
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::reduce::Part;
use crate::solve::search::Search;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::Plan;

/// A run of more nanoseconds may well be stopped, so it first gets something to show.
const EXPENSIVE: f64 = 2e8;

/// The share of the dense tables' predicted time that the search may use before them.
const SEARCH_SHARE: f64 = 0.1;

/// The budget of the first turn, in nanoseconds.
const FIRST_TURN: f64 = 1e7;

/// From this budget on, a run counts as long.
const LONG_RUN: f64 = 2e9;

/// How a part will be solved.
pub(super) enum Course<'a> {
    /// It is solved already.
    Settled,
    Tables(Plan, Box<Dense<'a>>),
    /// The tables do not fit, and a search goes on.
    Searching,
    /// The tables do not fit, and there is no search.
    Refused(Stop),
}

/// What the turns took, in counted nanoseconds, and what they found.
#[derive(Default)]
pub(super) struct Effort {
    pub(super) planning: f64,
    pub(super) searching: f64,
    pub(super) search_bytes: f64,
    pub(super) width: Option<u32>,
}

/// The work on one part.
pub(super) struct Attempt<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) part: &'a Part,
    pub(super) findings: &'a mut Findings,
    /// The findings of the rest of the instance.
    pub(super) others: Totals,
    pub(super) goal: Goal,
}

impl<'a> Attempt<'a> {
    fn is_done(&self) -> bool {
        self.findings.is_settled() || self.goal.is_met(self.findings)
    }

    fn report(&self) {
        self.others.with(self.findings).report(&self.setting.control);
    }

    /// Looks for a first solution, once.
    pub(super) fn open(&mut self) -> Result<(), Stop> {
        let is_opened = std::mem::replace(&mut self.findings.is_opened, true);
        if !is_opened && self.findings.solution.is_none() && !self.is_done() {
            match crate::solve::improve::opening::open(
                &self.part.instance,
                self.findings,
                &self.setting.control,
            ) {
                // The run can do without a first solution.
                Ok(()) | Err(Stop::Memory) => self.report(),
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    pub(super) fn solve(&mut self) -> Result<(), Stop> {
        let (control, part) = (&self.setting.control, &self.part.instance);
        if self.is_done() {
            return Ok(());
        }
        if self.setting.uses_matching(self.part) {
            control.report(Event::Phase(Phase::Matching));
            let matched = matching::solve(part, control)?;
            self.findings.settle(part, matched.edges, matched.proof);
            return Ok(());
        }
        // On a large part even the first plan takes a while.
        if f64::from(part.edge_count()) * 1e4 > EXPENSIVE {
            self.open()?;
            if self.is_done() {
                return Ok(());
            }
        }
        let layout = Layout::new(part, control)?;
        match self.take_turns(&layout, f64::INFINITY, &mut Effort::default())? {
            Course::Settled => Ok(()),
            Course::Tables(plan, dense) => self.run_dense(plan, *dense, &layout.copy.edges),
            Course::Refused(refusal) => self.give_up(refusal),
            Course::Searching => unreachable!("only a limit on the turns leaves the search open"),
        }
    }

    /// Plans and searches until it is clear how the part will be solved, or the budget passes `most`.
    pub(super) fn take_turns<'b>(
        &mut self,
        layout: &'b Layout,
        most: f64,
        effort: &mut Effort,
    ) -> Result<Course<'b>, Stop>
    where
        'a: 'b,
    {
        let (setting @ Setting { options, control, .. }, part) = (self.setting, self.part);
        let mut search_start = setting
            .may_search()
            .then(|| Search::start_nanoseconds(&part.instance, control))
            .flatten();
        let mut search = None;
        if options.tables == Tables::Sparse {
            if search_start.is_some() {
                self.search_until(&mut search, most, effort)?;
                return Ok(if self.is_done() { Course::Settled } else { Course::Searching });
            }
            control.report(Event::Notice(
                "there are too many choices of edges for sparse tables; using dense ones".into(),
            ));
        }
        let mut planner = setting.planner(part, layout)?;
        effort.width = planner.best.width;
        // The predicted time of the last plan that was found not to fit.
        let mut too_large = None;
        let mut is_known_to_fit = false;
        let mut budget = FIRST_TURN;
        loop {
            let predicted = planner.best.nanoseconds;
            let is_final = !options.refine || planner.is_finished() || budget >= most;
            // Searching against a plan that is about to shrink would be a waste.
            let shrinkage = if is_final { 1.0 } else { planner.likely_shrinkage() };
            // Tables that cannot finish within the time limit are of no more use than those that do not fit.
            let is_in_vain = too_large.is_some()
                || options.time_limit.is_some_and(|limit| {
                    predicted / shrinkage > (0.75e9 * limit.as_secs_f64()).max(LONG_RUN)
                });
            let share =
                if is_in_vain { f64::INFINITY } else { SEARCH_SHARE * predicted / shrinkage };
            if predicted / shrinkage > EXPENSIVE {
                self.open()?;
            }
            let is_worth_searching = search_start.is_some_and(|start| start + FIRST_TURN < share);
            if is_worth_searching && search_start < Some(budget) && !self.is_done() {
                match self.search_until(&mut search, budget.min(share), effort) {
                    // The tables may still fit where the search does not.
                    Err(Stop::Memory) if too_large.is_none() => {
                        (search, search_start) = (None, None)
                    }
                    other => other?,
                }
            }
            effort.planning = planner.spent;
            if self.is_done() {
                return Ok(Course::Settled);
            }
            let is_due = !is_worth_searching || budget >= share;
            // A long search looks at the tables early, to warn if they will not be there to fall back on.
            let is_time =
                is_final && (is_due || budget >= most || (budget >= LONG_RUN && !is_known_to_fit));
            if is_time && too_large.is_none_or(|before| predicted < before) {
                match setting.dense(layout, &planner)? {
                    Ok((plan, dense)) if is_due || budget >= most => {
                        return Ok(Course::Tables(plan, Box::new(dense)));
                    }
                    Ok(_) => is_known_to_fit = true,
                    Err(refusal) if search_start.is_none() => return Ok(Course::Refused(refusal)),
                    Err(refusal) => {
                        control.report(Event::Notice(format!(
                            "{refusal}; searching with prices instead, which may not finish"
                        )));
                        too_large = Some(predicted);
                    }
                }
            }
            if budget >= most {
                return Ok(Course::Searching);
            }
            if !is_final {
                control.report(Event::Phase(Phase::Planning));
                // A plan that is far out of reach gets only a small part of the turn.
                let is_far = is_worth_searching && predicted / shrinkage > 100.0 * budget;
                planner.refine(if is_far { budget / 8.0 } else { budget })?;
            }
            budget *= 2.0;
        }
    }

    fn search_until(
        &mut self,
        search: &mut Option<Search<'a>>,
        nanoseconds: f64,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        let Setting { options, control, .. } = self.setting;
        control.report(Event::Phase(Phase::Searching));
        let search = match search {
            Some(search) => search,
            None => {
                self.open()?;
                search.insert(Search::new(
                    &self.part.instance,
                    options.seed,
                    options.tactics,
                    control,
                )?)
            }
        };
        while !self.is_done() && search.spent() < nanoseconds {
            let before = (self.findings.cost(), self.findings.bound);
            search.advance(self.findings, self.goal)?;
            if before != (self.findings.cost(), self.findings.bound) {
                self.report();
            }
        }
        (effort.searching, effort.search_bytes) = (search.spent(), search.peak_bytes());
        Ok(())
    }

    fn run_dense(&mut self, plan: Plan, dense: Dense, numbers: &[u32]) -> Result<(), Stop> {
        let Setting { control, threads, .. } = self.setting;
        control.report(Event::Phase(Phase::Tables));
        let (cost, edges) = dense.run(threads, control)?.unzip();
        drop(dense);
        let edges =
            edges.map(|edges: Vec<u32>| edges.iter().map(|&edge| numbers[edge as usize]).collect());
        self.findings.settle(&self.part.instance, edges, plan.renumbered(numbers));
        assert_eq!(self.findings.cost(), cost, "the recovered edges cost the optimum");
        Ok(())
    }

    /// Where the tables do not fit and a search would be allowed but is too large as well, improves the
    /// solution for as long as that gets anywhere.
    fn give_up(&mut self, refusal: Stop) -> Result<(), Stop> {
        let Setting { options, control, .. } = self.setting;
        if !self.setting.may_search() {
            return Err(refusal);
        }
        control
            .report(Event::Notice(format!("{refusal}, and a search would be too large as well")));
        control.report(Event::Phase(Phase::Searching));
        let mut regions = Regions::new(&self.part.instance, options.seed);
        while self.findings.solution.is_some() && !regions.has_stalled() && !self.is_done() {
            regions.improve(self.findings, control)?;
            self.report();
        }
        Err(refusal)
    }
}
