//! Chooses how to solve one part, and solves it.
//!
//! Matching goes first where it applies. Otherwise planning and the search with prices take turns, on
//! a budget that doubles, until the search has finished or has used a fixed share of what the dense
//! tables are predicted to take. So neither kind of instance pays much for the method that loses.

use itertools::Itertools;

use super::dense::{Dense, Vectors};
use super::findings::{Bound, Findings, PartProof};
use super::plan::{Plan, Planner, WIDEST};
use super::reduce::Part;
use super::regions::Regions;
use super::run::Totals;
use super::search::Search;
use super::states::Classes;
use super::threads::Threads;
use super::{Method, Options, Tables, matching};
use crate::control::{Control, Event, Phase, Stop, size};

/// A run of more nanoseconds may well be stopped, so it first gets something to show.
const EXPENSIVE: f64 = 2e8;

/// The share of the dense tables' predicted time that the search may use before them.
const SEARCH_SHARE: f64 = 0.1;

/// Annealing has not been seen to cut the work by more than this factor.
const MOST_SAVED: f64 = 1e6;

/// No plan is refined for longer.
const MOST_PLANNING: f64 = 2e10;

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
    pub(super) fn planner<'b>(
        &'b self,
        part: &'b Part,
        classes: &Classes,
    ) -> Result<Planner<'b>, Stop> {
        self.control.report(Event::Phase(Phase::Planning));
        let mut planner =
            Planner::new(&part.instance, classes, self.options.seed, &self.threads, &self.control);
        let Some(ranks) = &self.ranks else {
            planner.try_heuristics()?;
            return Ok(planner);
        };
        let vertices = 0..part.instance.vertex_count();
        planner.try_order(
            vertices.sorted_by_key(|&v| ranks[part.vertices[v as usize] as usize]).collect(),
        )?;
        if self.options.refine && planner.best.nanoseconds > 1e10 {
            let mut built_in = Planner::new(
                &part.instance,
                classes,
                self.options.seed,
                &self.threads,
                &self.control,
            );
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

    /// Refines the plan, if that is allowed, as one turn on a budget of `nanoseconds`.
    pub(super) fn refine(&self, planner: &mut Planner, nanoseconds: f64) -> Result<(), Stop> {
        let is_promising = planner.best.nanoseconds
            < nanoseconds * if planner.is_refined() { 300.0 } else { MOST_SAVED };
        let limit = if is_promising { nanoseconds } else { nanoseconds / 16.0 };
        if self.options.refine && planner.best.nanoseconds < MOST_PLANNING * MOST_SAVED {
            planner.refine(limit.min(MOST_PLANNING))?;
        }
        Ok(())
    }

    /// The best plan with its tables laid out, or else why they cannot fit.
    pub(super) fn dense<'b>(
        &self,
        part: &'b Part,
        classes: &'b Classes,
        planner: &Planner,
    ) -> Result<Result<(Plan, Dense<'b>), Stop>, Stop> {
        let limit = self.control.free_bytes() as u64;
        let too_large = |width, bytes| Ok(Err(Stop::PlanTooLarge { width, bytes, limit }));
        let Some(plan) = planner.finish()? else {
            return too_large(WIDEST as u32, 2f64.powi(WIDEST as i32));
        };
        let dense = Dense::new(&part.instance, classes, &plan, &self.control)?;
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
            && let Some(factor) = matching::any_factor(&self.part.instance, &self.setting.control)?
        {
            self.findings.take_factor(&self.part.instance, factor);
            self.report();
        }
        Ok(())
    }

    pub(super) fn solve(&mut self) -> Result<(), Stop> {
        let (Setting { options, control, .. }, part) = (self.setting, &self.part.instance);
        if self.is_done() {
            return Ok(());
        }
        if self.setting.uses_matching(self.part) {
            control.report(Event::Phase(Phase::Matching));
            let matched = matching::solve(part, control)?;
            self.findings.settle(part, matched.edges, PartProof::Matching(matched.proof));
            return Ok(());
        }
        let may_search =
            options.tables == Tables::Sparse || (options.tables == Tables::Auto && options.refine);
        let search_start = may_search.then(|| Search::start_nanoseconds(part, control)).flatten();
        let mut search = None;
        if options.tables == Tables::Sparse {
            if search_start.is_some() {
                return self.search_until(&mut search, f64::INFINITY);
            }
            control.report(Event::Notice(
                "there are too many choices of edges for sparse tables; using dense ones".into(),
            ));
        }

        let classes = Classes::new(part, control)?;
        let mut planner = self.setting.planner(self.part, &classes)?;
        let mut budget: f64 = 1e7;
        // Once the tables are known not to fit, they are looked at again only when the plan has improved.
        let mut too_large: Option<f64> = None;
        loop {
            self.setting.refine(&mut planner, budget)?;
            let predicted = planner.best.nanoseconds;
            let is_final = !options.refine
                || planner.is_finished()
                || budget >= 16.0 * MOST_PLANNING
                || predicted >= MOST_PLANNING * MOST_SAVED;
            if predicted > EXPENSIVE && (is_final || planner.is_refined()) {
                self.find_any_factor()?;
            }
            // Until the plan is final it may still shrink a lot, which would make this search a waste.
            let share = if is_final { SEARCH_SHARE } else { SEARCH_SHARE / 30.0 };
            let allowed = if too_large.is_some() { budget } else { budget.min(share * predicted) };
            if search_start.is_some_and(|start| start + 5e6 < allowed) && !self.is_done() {
                self.search_until(&mut search, allowed)?;
            }
            if self.is_done() {
                return Ok(());
            }
            let has_had_its_share = search_start.is_none() || budget >= SEARCH_SHARE * predicted;
            if is_final
                && (has_had_its_share || budget > 1e9)
                && too_large.is_none_or(|before| predicted < before)
            {
                match self.setting.dense(self.part, &classes, &planner)? {
                    Ok((plan, dense)) if has_had_its_share => {
                        drop((search, planner));
                        return self.run_dense(plan, &dense);
                    }
                    Ok(_) => {}
                    Err(refusal) if !may_search => return Err(refusal),
                    Err(refusal) => {
                        too_large = Some(predicted);
                        self.go_on_without_tables(&refusal, search_start.is_some())?;
                    }
                }
            }
            budget *= 2.0;
        }
    }

    fn search_until(
        &mut self,
        search: &mut Option<Search<'a>>,
        nanoseconds: f64,
    ) -> Result<(), Stop> {
        let Setting { options, control, .. } = self.setting;
        control.report(Event::Phase(Phase::Searching));
        let search = match search {
            Some(search) => search,
            None => {
                self.find_any_factor()?;
                search.insert(Search::new(&self.part.instance, options.seed, control)?)
            }
        };
        while !self.is_done() && search.spent() < nanoseconds {
            let before = (self.findings.cost(), self.findings.bound);
            search.advance(self.findings, self.goal)?;
            if before != (self.findings.cost(), self.findings.bound) {
                self.report();
            }
        }
        Ok(())
    }

    fn run_dense(&mut self, plan: Plan, dense: &Dense) -> Result<(), Stop> {
        let Setting { control, threads, .. } = self.setting;
        control.report(Event::Phase(Phase::Tables));
        let (cost, edges) = dense.run(Vectors::best(), threads, control)?.unzip();
        self.findings.settle(&self.part.instance, edges, PartProof::Plan(plan));
        assert_eq!(self.findings.cost(), cost, "the recovered edges cost the optimum");
        Ok(())
    }

    /// Says that the tables do not fit. Where no search is possible either, improves the solution for
    /// as long as that gets anywhere, and gives up.
    fn go_on_without_tables(&mut self, refusal: &Stop, can_search: bool) -> Result<(), Stop> {
        let Setting { options, control, .. } = self.setting;
        if can_search {
            control.report(Event::Notice(format!(
                "{refusal}; searching with prices instead, which may not finish"
            )));
            return Ok(());
        }
        control.report(Event::Notice(format!(
            "{refusal}, and there are too many choices of edges to search in {}; only improving a solution",
            size(control.free_bytes()),
        )));
        control.report(Event::Phase(Phase::Searching));
        let mut regions = Regions::new(&self.part.instance, options.seed);
        while self.findings.solution.is_some() && !regions.has_stalled() && !self.is_done() {
            regions.improve(self.findings, control)?;
            self.report();
        }
        Err(refusal.clone())
    }
}
