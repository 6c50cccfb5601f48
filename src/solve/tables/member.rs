//! Planning and the dense tables, as one member of the portfolio.
//!
//! It finds a first plan, anneals that for as long as it pays, lays the tables out, and fills them. It can predict
//! each of those steps and its finish, so the other members get their share of that time before the tables run.

use std::borrow::BorrowMut;
use std::sync::OnceLock;
use std::time::Instant;

use super::dense::Dense;
use super::planning::{PLANNING, Plan, PlanStart, Planner, WIDEST};
use super::width::{has_wide_piece, least_nanoseconds};
use crate::control::{Control, Event, Phase, Stop};
use crate::model::Classes;
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::part::renumber::Renumbered;
use crate::solve::technique::Technique;

pub(crate) const TABLES: Technique =
    Technique::member("tables", "the dynamic program over a tree decomposition, with dense tables");

/// For each edge: what a first plan takes, laying tables out, and a plan with its tables at least.
const PLAN_NANOSECONDS: f64 = 3e3;
const LAYOUT_NANOSECONDS: f64 = 500.0;
const LEAST_NANOSECONDS: f64 = 5e3;

/// A part as planning and dense tables see it.
pub(crate) struct Layout {
    copy: Renumbered,
    classes: Classes,
}

pub(crate) struct TableMember<'a> {
    task: Task<'a>,
    layout: &'a OnceLock<Box<Layout>>,
    start: PlanStart,
    /// It waits for good once it is predicted to take longer.
    limit: f64,
    control: &'a Control,
    /// What the graph's shape says about the time before there is a plan.
    least: f64,
    planner: Option<Planner<'a>>,
    tables: Option<(Plan, Dense<'a>)>,
    spent: f64,
}

impl<'a> TableMember<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        layout: &'a OnceLock<Box<Layout>>,
        start: PlanStart,
        limit: f64,
        control: &'a Control,
    ) -> Self {
        let least = LEAST_NANOSECONDS * task.edges();
        Self { task, layout, start, limit, control, least, planner: None, tables: None, spent: 0.0 }
    }

    /// For the member itself, or a loan of it.
    pub(crate) fn entry<'b>(
        task: Task,
        mut member: impl Member + BorrowMut<Self> + 'b,
    ) -> Entry<'b> {
        Entry::exact(TABLES, shares::TABLES, task.edges(), move |control| {
            let Self { task, start, least, .. } = member.borrow_mut();
            if start.order.is_none() {
                let is_wide = has_wide_piece(task.part, control)?;
                *least = least.max(if is_wide { f64::MAX } else { least_nanoseconds(task.part) });
            }
            Ok(member)
        })
    }

    /// The width of the decomposition that the plan began from.
    pub(crate) fn width(&self) -> Option<u32> {
        self.planner.as_ref()?.best.width
    }

    /// The time and memory of the best plan's tables, without more planning. Fails if they do not fit.
    /// `None` for a graph that is plainly wide, unless it `must` be planned.
    pub(crate) fn predict(&mut self, must: bool) -> Result<Option<(f64, f64)>, Stop> {
        if self.planner.is_none() && (must || self.least < 1e12) {
            self.planner = Some(self.first_plan()?);
        }
        if self.tables.is_none() && self.planner.is_some() {
            self.lay_out()?;
        }
        Ok(self.tables.as_ref().map(|(_, dense)| (dense.nanoseconds(), dense.bytes())))
    }

    fn first_plan(&mut self) -> Result<Planner<'a>, Stop> {
        let (Task { part, seed, threads, .. }, control) = (self.task, self.control);
        let copy = Renumbered::new(part, 0, control)?;
        let layout = Box::new(Layout { classes: Classes::new(&copy.instance, control)?, copy });
        let Layout { copy, classes } = &**self.layout.get_or_init(|| layout);
        if let Some(order) = &mut self.start.order {
            let mut new_number = vec![0; order.len()];
            (0..).zip(&copy.vertices).for_each(|(new, &old)| new_number[old as usize] = new);
            order.iter_mut().for_each(|vertex| *vertex = new_number[*vertex as usize]);
        }
        Planner::start(&copy.instance, classes, &self.start, seed, threads, control)
    }

    fn lay_out(&mut self) -> Result<(), Stop> {
        let (Some(planner), Some(layout)) = (&self.planner, self.layout.get()) else {
            return Ok(());
        };
        let limit = self.control.free_bytes() as u64;
        let too_large = |width, bytes| Stop::PlanTooLarge { width, bytes, limit };
        let plan = planner.finish()?.ok_or(too_large(WIDEST as u32, 2f64.powi(WIDEST as i32)))?;
        let dense = Dense::new(
            &layout.copy.instance,
            &layout.classes,
            &plan,
            self.task.parameters,
            self.control,
        )?;
        self.control.fits(dense.bytes()).map_err(|_| too_large(dense.width(), dense.bytes()))?;
        self.spent += LAYOUT_NANOSECONDS * self.task.edges();
        self.tables = Some((plan, dense));
        Ok(())
    }

    fn fill(&mut self, board: &mut Blackboard) -> Result<(), Stop> {
        let (Some((plan, dense)), Some(layout)) = (self.tables.take(), self.layout.get()) else {
            return Ok(());
        };
        self.control.report(Event::Phase(Phase::Tables));
        self.spent += dense.nanoseconds();
        let (cost, edges) = dense.run(self.task.threads, self.control)?.unzip();
        drop(dense);
        let numbers = &layout.copy.edges;
        let edges =
            edges.map(|edges: Vec<u32>| edges.iter().map(|&edge| numbers[edge as usize]).collect());
        board.settle(self.task.part, edges, plan.renumbered(numbers));
        assert_eq!(board.cost(), cost, "the recovered edges cost the optimum");
        Ok(())
    }
}

impl Member for TableMember<'_> {
    fn spent(&self) -> f64 {
        self.spent + self.planner.as_ref().map_or(0.0, |planner| planner.spent)
    }

    fn bytes(&self) -> f64 {
        0.0
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        let (step, finish) = match (&self.planner, &self.tables) {
            (_, Some((_, dense))) => (dense.nanoseconds(), dense.nanoseconds()),
            (None, _) => (PLAN_NANOSECONDS * self.task.edges(), self.least),
            (Some(planner), _) => match planner.next_effort() {
                Some(effort) => (effort, planner.best.nanoseconds / planner.likely_shrinkage()),
                None => (LAYOUT_NANOSECONDS * self.task.edges(), planner.best.nanoseconds),
            },
        };
        let may_shrink =
            self.planner.as_ref().is_some_and(|planner| planner.next_effort().is_some());
        match self.tables {
            _ if finish > self.limit && !may_shrink => Outlook::Waiting,
            Some(_) => Outlook::Settles(step),
            // More planning may yet bring it within the limit, but that is no reason to hurry.
            None => Outlook::Predicts {
                step: Some(step),
                finish: Some(finish).filter(|&it| it <= self.limit),
            },
        }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, _: &Control) -> Result<(), Stop> {
        if self.tables.is_some() {
            return self.fill(board);
        }
        self.control.report(Event::Phase(Phase::Planning));
        match &mut self.planner {
            None => self.planner = Some(self.first_plan()?),
            Some(planner) if planner.next_effort().is_none() => self.lay_out()?,
            Some(planner) => {
                let (start, spent, before) =
                    (Instant::now(), planner.spent, planner.best.nanoseconds);
                planner.refine(spent + 1.0)?;
                let gains = usize::from(planner.best.nanoseconds < before);
                self.task.switchboard.count(PLANNING, start, planner.spent - spent, gains);
            }
        }
        Ok(())
    }
}
