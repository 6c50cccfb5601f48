//! Chooses how to solve one part, and solves it.
//!
//! Matching goes first where it applies. Otherwise planning and the search with prices take turns, on
//! a budget that doubles, until the search has finished or has used a fixed share of what the dense
//! tables are predicted to take. So neither kind of instance pays much for the method that loses.

use itertools::Itertools;

use super::dense::Dense;
use super::findings::{Bound, Findings, PartProof};
use super::plan::{Plan, Planner, WIDEST};
use super::reduce::Part;
use super::regions::Regions;
use super::renumber::Renumbered;
use super::run::Totals;
use super::search::Search;
use super::states::Classes;
use super::threads::Threads;
use super::{Method, Options, Tables, matching};
use crate::control::{Control, Event, Phase, Stop};
use crate::model::Instance;

/// A run of more nanoseconds may well be stopped, so it first gets something to show.
const EXPENSIVE: f64 = 2e8;

/// The share of the dense tables' predicted time that the search may use before them.
const SEARCH_SHARE: f64 = 0.1;

/// The budget of the first turn, in nanoseconds.
const FIRST_TURN: f64 = 1e7;

/// From this budget on, a run counts as long.
const LONG_RUN: f64 = 2e9;

/// A part as planning and dense tables see it.
pub(super) struct Layout {
    copy: Renumbered,
    classes: Classes,
}

impl Layout {
    pub(super) fn new(part: &Instance, control: &Control) -> Result<Self, Stop> {
        let copy = Renumbered::new(part, control)?;
        Ok(Self { classes: Classes::new(&copy.instance, control)?, copy })
    }
}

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

/// What all parts of a run share.
pub(super) struct Setting<'a> {
    pub(super) options: &'a Options,
    pub(super) control: Control,
    pub(super) threads: Threads,
    /// Each vertex's place in the elimination order of the supplied decomposition.
    pub(super) ranks: Option<Vec<u32>>,
}

impl Setting<'_> {
    pub(super) fn uses_matching(&self, part: &Part) -> bool {
        self.options.method != Method::Dp && matching::applies(&part.instance).is_ok()
    }

    /// A planner with its first plan, from the supplied decomposition or the heuristics.
    fn planner<'b>(&'b self, part: &Part, layout: &'b Layout) -> Result<Planner<'b>, Stop> {
        self.control.report(Event::Phase(Phase::Planning));
        let new_planner = || {
            Planner::new(
                &layout.copy.instance,
                &layout.classes,
                self.options.seed,
                &self.threads,
                &self.control,
            )
        };
        let mut planner = new_planner();
        let Some(ranks) = &self.ranks else {
            planner.try_heuristics()?;
            return Ok(planner);
        };
        let rank = |&vertex: &u32| {
            ranks[part.vertices[layout.copy.vertices[vertex as usize] as usize] as usize]
        };
        planner
            .try_order((0..part.instance.vertex_count()).sorted_by_cached_key(rank).collect())?;
        if self.options.refine && planner.best.nanoseconds > 1e10 {
            let mut built_in = new_planner();
            built_in.try_heuristics()?;
            if 1e3 * built_in.best.nanoseconds < planner.best.nanoseconds {
                self.control.report(Event::Notice(format!(
                    "the supplied decomposition is hopeless, with width {}; going on with the built-in one, of width {}",
                    width(planner.best.width),
                    width(built_in.best.width),
                )));
                return Ok(built_in);
            }
        }
        Ok(planner)
    }

    fn may_search(&self) -> bool {
        match self.options.tables {
            Tables::Auto => self.options.refine,
            Tables::Dense => false,
            Tables::Sparse => true,
        }
    }

    /// The best plan with its tables laid out, or else why they cannot fit.
    fn dense<'b>(
        &self,
        layout: &'b Layout,
        planner: &Planner,
    ) -> Result<Result<(Plan, Dense<'b>), Stop>, Stop> {
        let limit = self.control.free_bytes() as u64;
        let too_large = |width, bytes| Ok(Err(Stop::PlanTooLarge { width, bytes, limit }));
        let Some(plan) = planner.finish()? else {
            return too_large(WIDEST as u32, 2f64.powi(WIDEST as i32));
        };
        let dense = Dense::new(
            &layout.copy.instance,
            &layout.classes,
            &plan,
            self.options.tactics,
            &self.control,
        )?;
        match self.control.fits(dense.bytes()) {
            Ok(()) => Ok(Ok((plan, dense))),
            Err(_) => too_large(dense.width(), dense.bytes()),
        }
    }
}

fn width(width: Option<u32>) -> String {
    width.map_or_else(|| format!("{WIDEST} or more"), |width| width.to_string())
}

/// What decides the question of a budget before a part is solved.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// A bound that puts the whole past the budget.
    pub(super) too_dear: Option<u64>,
    /// A cost that keeps the whole within the budget.
    pub(super) cheap_enough: Option<u64>,
}

impl Goal {
    pub(super) fn is_met(self, findings: &Findings) -> bool {
        self.too_dear.is_some_and(|bound| findings.bound >= Bound::AtLeast(bound))
            || self.cheap_enough.zip(findings.cost()).is_some_and(|(enough, cost)| cost <= enough)
    }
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

    /// Where degrees are exact, finds a first solution or proves that there is none, at any width.
    pub(super) fn find_any_factor(&mut self) -> Result<(), Stop> {
        if self.findings.solution.is_none()
            && !self.is_done()
            && let Some(factor) = matching::any_factor(&self.part.instance, &self.setting.control)?
        {
            self.findings.take_factor(&self.part.instance, factor);
            self.report();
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
            self.findings.settle(part, matched.edges, PartProof::Matching(matched.proof));
            return Ok(());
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
        let search_start = setting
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
        // The predicted time of the last plan that was found not to fit, and to fit.
        let (mut too_large, mut fitting) = (None, None);
        let mut budget = FIRST_TURN;
        loop {
            let predicted = planner.best.nanoseconds;
            let is_final = !options.refine || planner.is_finished() || budget >= most;
            // Searching against a plan that is about to shrink would be a waste.
            let shrinkage = if is_final { 1.0 } else { planner.likely_shrinkage() };
            // Tables that cannot finish within the time limit are of no more use than those that do not fit.
            let is_in_vain = too_large.is_some()
                || options.time_limit.is_some_and(|limit| {
                    predicted / shrinkage > 1.5e9 * limit.as_secs_f64() + LONG_RUN
                });
            let share =
                if is_in_vain { f64::INFINITY } else { SEARCH_SHARE * predicted / shrinkage };
            if predicted / shrinkage > EXPENSIVE {
                self.find_any_factor()?;
            }
            let is_worth_searching = search_start.is_some_and(|start| start + FIRST_TURN < share);
            if is_worth_searching && search_start < Some(budget) && !self.is_done() {
                self.search_until(&mut search, budget.min(share), effort)?;
            }
            effort.planning = planner.spent;
            if self.is_done() {
                return Ok(Course::Settled);
            }
            let is_due = !is_worth_searching || budget >= share;
            // A long search looks at the tables early, to warn if they will not be there to fall back on.
            let is_time =
                is_final && (is_due || budget >= most || (budget >= LONG_RUN && fitting.is_none()));
            if is_time && too_large.is_none_or(|before| predicted < before) {
                match setting.dense(layout, &planner)? {
                    Ok((plan, dense)) if is_due || budget >= most => {
                        return Ok(Course::Tables(plan, Box::new(dense)));
                    }
                    Ok(_) => fitting = Some(predicted),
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
                self.find_any_factor()?;
                search.insert(Search::new(&self.part.instance, options, control)?)
            }
        };
        while !self.is_done() && search.spent() < nanoseconds {
            let before = (self.findings.cost(), self.findings.bound);
            search.advance(self.findings, self.goal)?;
            if before != (self.findings.cost(), self.findings.bound) {
                self.report();
            }
        }
        (effort.searching, effort.search_bytes) = (search.spent(), search.bytes());
        Ok(())
    }

    fn run_dense(&mut self, plan: Plan, dense: Dense, numbers: &[u32]) -> Result<(), Stop> {
        let Setting { control, threads, .. } = self.setting;
        control.report(Event::Phase(Phase::Tables));
        let (cost, edges) = dense.run(threads, control)?.unzip();
        drop(dense);
        let edges =
            edges.map(|edges: Vec<u32>| edges.iter().map(|&edge| numbers[edge as usize]).collect());
        self.findings.settle(&self.part.instance, edges, PartProof::Plan(plan.renumbered(numbers)));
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
        control.report(Event::Notice(format!("{refusal}, and there are too many choices of edges for a search; only improving a solution")));
        control.report(Event::Phase(Phase::Searching));
        let mut regions = Regions::new(&self.part.instance, options.seed);
        while self.findings.solution.is_some() && !regions.has_stalled() && !self.is_done() {
            regions.improve(self.findings, control)?;
            self.report();
        }
        Err(refusal)
    }
}
