//! Chooses how to solve one part, and solves it.
//!
//! Matching goes first where it applies, and shortest paths on a trip. Otherwise planning for the dense tables and a
//! contest of the other methods take turns, on a budget that doubles, until the contest has finished or has used its
//! share of what the tables are predicted to take. Then the tables run, or if they cannot, the contest goes on.

use std::cell::OnceCell;

use super::contest::Contest;
use super::methods::{enlist, is_trip};
use super::options::Tables;
use super::planning::{Planning, RIVALS_SHARE};
use super::setting::{Layout, Setting};
use super::totals::Totals;
use crate::control::{Event, Phase, Stop};
use crate::model::Classes;
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;

use crate::solve::part::reduce::Part;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::Plan;
use crate::solve::tables::width::{has_wide_piece, least_nanoseconds};
use crate::solve::{improve, matching};

/// A run of more nanoseconds may well be stopped, so it first gets something to show.
const EXPENSIVE: f64 = 2e8;

/// The budget of the first turn, in nanoseconds. The contest is not begun for less.
const FIRST_TURN: f64 = 1e7;

/// What a first plan takes for each edge, and what the contest needs for each before it has anything to show.
const PLAN_NANOSECONDS: f64 = 1e4;
const CONTEST_NANOSECONDS: f64 = 4e3;

/// For each edge of a large and narrow part: what a plan and its tables take at least and at most, and what the contest
/// may take to better the first solution.
const LEAST_TABLES: f64 = 3e3;
const SURE_TABLES: f64 = 1e4;
const LOOK_NANOSECONDS: f64 = 4e3;

/// What the root of a search takes for each edge. It goes first if it is this small, and the first plan so many times as long.
const ROOT_NANOSECONDS: f64 = 1e5;
const SMALL_ROOT: f64 = 8e7;
const ROOT_BARGAIN: f64 = 8.0;

/// With a core whose tables would take this long, even the first plan of a small graph is slower than that root.
const SMALL_CORE: f64 = 2e4;

/// From this remoteness on, the contest is not expected to finish.
const REMOTE: f64 = 0.1;

/// On a graph that is plainly wide, the first plan waits until the contest has taken this many times as long as it will.
const PLAN_DELAY: f64 = 100.0;

/// How a part will be solved.
pub(super) enum Course<'a> {
    /// It is solved already.
    Settled,
    Tables(Plan, Box<Dense<'a>>, &'a Layout),
    /// The contest has used all the time that it was given.
    Searching,
    /// The tables do not fit, and nothing else is allowed or fits.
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

/// What the methods borrow, made when it is first needed.
#[derive(Default)]
pub(super) struct Workshop {
    classes: OnceCell<Classes>,
    layout: OnceCell<Layout>,
}

/// The work on one part.
pub(super) struct Attempt<'a> {
    setting: &'a Setting<'a>,
    part: &'a Part,
    workshop: &'a Workshop,
    findings: &'a mut Findings,
    /// The findings of the rest of the instance.
    others: Totals,
    goal: Goal,
    contest: Option<Contest<'a>>,
    /// Why the contest cannot go on.
    exhausted: Option<Stop>,
    pub(super) effort: Effort,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        setting: &'a Setting,
        part: &'a Part,
        workshop: &'a Workshop,
        findings: &'a mut Findings,
        others: Totals,
    ) -> Self {
        let goal = others.goal(setting.budget);
        Self {
            setting,
            part,
            workshop,
            findings,
            others,
            goal,
            contest: None,
            exhausted: None,
            effort: Effort::default(),
        }
    }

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
            let may_refute = !self.setting.options.needs_trees;
            match improve::open(
                &self.part.instance,
                may_refute,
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

    /// Solves the part, unless that would take more than about `most` nanoseconds.
    pub(super) fn solve(&mut self, most: f64) -> Result<(), Stop> {
        let (control, part) = (&self.setting.control, &self.part.instance);
        if !self.is_done() && self.setting.uses_matching(self.part) {
            control.report(Event::Phase(Phase::Matching));
            let matched = matching::solve(part, control)?;
            self.findings.settle(part, matched.edges, matched.proof);
            return Ok(());
        }
        match self.take_turns(most)? {
            Course::Tables(plan, dense, layout) if dense.nanoseconds() <= most => {
                self.run_dense(plan, *dense, layout)
            }
            Course::Refused(refusal) if most.is_infinite() => Err(refusal),
            _ => Ok(()),
        }
    }

    /// Works until it is clear how the part will be solved, or the budget passes `most`.
    pub(super) fn take_turns(&mut self, most: f64) -> Result<Course<'a>, Stop> {
        let (setting, part) = (self.setting, &self.part.instance);
        let first_plan = PLAN_NANOSECONDS * f64::from(part.edge_count());
        while is_trip(setting, part)
            && !self.is_done()
            && self.contest.as_ref().is_none_or(|contest| contest.is_urgent(self.findings))
        {
            self.step()?;
        }
        if first_plan > EXPENSIVE || most == 0.0 {
            self.open()?;
        }
        if part.is_connected() || setting.options.tables == Tables::Sparse || most == 0.0 {
            self.compete(most)?;
            return Ok(self.course_without_tables(None));
        }
        if setting.may_search() && setting.ranks.is_none() && !self.is_done() {
            let is_wide = has_wide_piece(part, &setting.control)?;
            let least = if is_wide { f64::INFINITY } else { least_nanoseconds(part) };
            let root = self.small_root().filter(|_| least > SMALL_CORE).unwrap_or(0.0);
            self.compete_if_worthwhile(
                (RIVALS_SHARE * least).min(PLAN_DELAY * first_plan).max(root).min(most / 2.0),
            )?;
        }
        if setting.may_search() && first_plan > EXPENSIVE {
            self.look_before_planning(most)?;
        }
        if self.is_done() {
            return Ok(Course::Settled);
        }
        let layout = Layout::new(part, &setting.control)?;
        let layout = self.workshop.layout.get_or_init(|| layout);
        self.plan_and_compete(Planning::new(setting, self.part, layout)?, layout, most)
    }

    /// Gets a fair solution and bound first, if the time limit may cut short even the narrowest tables.
    fn look_before_planning(&mut self, most: f64) -> Result<(), Stop> {
        let edges = f64::from(self.part.instance.edge_count());
        let limit = self.setting.options.time_limit.map_or(f64::MAX, |it| it.as_nanos() as f64);
        if limit < LEAST_TABLES * edges {
            return self.compete(most);
        }
        let (first, most) = (self.findings.cost(), most.min(LOOK_NANOSECONDS * edges));
        while limit < SURE_TABLES * edges && self.findings.cost() == first && self.may_step(most) {
            self.step()?;
        }
        Ok(())
    }

    fn plan_and_compete(
        &mut self,
        mut planning: Planning<'a>,
        layout: &'a Layout,
        most: f64,
    ) -> Result<Course<'a>, Stop> {
        self.effort.width = planning.planner.best.width;
        // Annealing a plan takes a while too, and on a small graph the root of a search often settles the matter sooner.
        if let Some(root) = self.small_root()
            && planning.planner.best.nanoseconds > ROOT_BARGAIN * root.max(FIRST_TURN)
        {
            self.compete(root)?;
        }
        let mut turn = FIRST_TURN;
        loop {
            if planning.hoped() > EXPENSIVE {
                self.open()?;
            }
            let allowance = planning.allowance(self.findings.remoteness > REMOTE);
            let has_rivals = self.is_worth_competing(allowance);
            if has_rivals {
                self.compete(turn.min(allowance))?;
            }
            self.effort.planning = planning.planner.spent;
            if self.is_done() {
                return Ok(Course::Settled);
            }
            let is_due = planning.is_final() && (!has_rivals || turn >= allowance);
            if is_due || turn >= most {
                match planning.tables()? {
                    Ok((plan, dense)) => return Ok(Course::Tables(plan, Box::new(dense), layout)),
                    Err(refusal) if turn >= most || !self.is_worth_competing(f64::INFINITY) => {
                        return Ok(self.course_without_tables(Some(refusal)));
                    }
                    Err(_) => {}
                }
            }
            planning.refine(turn, has_rivals)?;
            turn *= 2.0;
        }
    }

    /// What the root of a search takes, if that is little and a search is allowed.
    fn small_root(&self) -> Option<f64> {
        let root = ROOT_NANOSECONDS * f64::from(self.part.instance.edge_count());
        (root < SMALL_ROOT && self.setting.may_search()).then_some(root)
    }

    fn course_without_tables(&self, refusal: Option<Stop>) -> Course<'a> {
        let refusal = refusal.filter(|_| !self.setting.may_search()).or(self.exhausted.clone());
        if self.is_done() {
            Course::Settled
        } else {
            refusal.map_or(Course::Searching, Course::Refused)
        }
    }

    fn is_worth_competing(&self, nanoseconds: f64) -> bool {
        let start = FIRST_TURN + CONTEST_NANOSECONDS * f64::from(self.part.instance.edge_count());
        self.setting.may_search() && self.exhausted.is_none() && nanoseconds > start
    }

    fn compete_if_worthwhile(&mut self, nanoseconds: f64) -> Result<(), Stop> {
        if self.is_worth_competing(nanoseconds) { self.compete(nanoseconds) } else { Ok(()) }
    }

    /// Runs the contest until it has taken so many nanoseconds in all.
    fn compete(&mut self, nanoseconds: f64) -> Result<(), Stop> {
        self.setting.control.report(Event::Phase(Phase::Searching));
        if self.setting.options.tactics.finder_share > 0.0 {
            self.open()?;
        }
        while self.may_step(nanoseconds) {
            self.step()?;
        }
        Ok(())
    }

    fn may_step(&self, nanoseconds: f64) -> bool {
        !self.is_done() && self.exhausted.is_none() && self.effort.searching < nanoseconds
    }

    fn step(&mut self) -> Result<(), Stop> {
        let setting @ Setting { control, options, .. } = self.setting;
        if self.effort.searching > options.tactics.most_work {
            return Err(Stop::Time);
        }
        let contest = match &mut self.contest {
            Some(contest) => contest,
            empty => {
                let classes = Classes::new(&self.part.instance, control)?;
                let (part, classes) =
                    (&self.part.instance, self.workshop.classes.get_or_init(|| classes));
                let task = setting.task(part, classes);
                empty.insert(Contest::new(task, enlist(setting, task)))
            }
        };
        let before = (self.findings.cost(), self.findings.bound);
        let ending = contest.advance(self.findings, self.goal, control);
        (self.effort.searching, self.effort.search_bytes) = (contest.spent, contest.peak_bytes);
        if before != (self.findings.cost(), self.findings.bound) {
            self.report();
        }
        if ending == Err(Stop::Memory) {
            self.exhausted = ending.err();
            return Ok(());
        }
        ending
    }

    fn run_dense(&mut self, plan: Plan, dense: Dense, layout: &Layout) -> Result<(), Stop> {
        let (Setting { control, threads, .. }, numbers) = (self.setting, &layout.copy.edges);
        self.contest = None;
        control.report(Event::Phase(Phase::Tables));
        let (cost, edges) = dense.run(threads, control)?.unzip();
        drop(dense);
        let edges =
            edges.map(|edges: Vec<u32>| edges.iter().map(|&edge| numbers[edge as usize]).collect());
        self.findings.settle(&self.part.instance, edges, plan.renumbered(numbers));
        assert_eq!(self.findings.cost(), cost, "the recovered edges cost the optimum");
        Ok(())
    }
}
