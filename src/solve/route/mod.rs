//! Connected solutions on narrow graphs: the dynamic program along a plan, with states that track the pieces.
//!
//! At a fixed width its time is linear in the graph. How many states there will be is hard to foretell, so it runs
//! beside the other methods, and asks for less time as its tables grow. The plan alone is the proof.

mod table;

use std::io::{self, Write};

use crate::control::{Control, Stop};
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{Method, Task};
use crate::solve::part::proof::Proof;
use crate::solve::tables::plan::{Plan, Planner};
use table::{Joiner, PAIR_NANOSECONDS, STATE_BYTES, Table};

/// A step ends after this many nanoseconds, and a join that may take longer waits for its turn.
const STEP: f64 = 3e6;

/// Annealing the plan may take this many nanoseconds, and as many again for each 1,000 edges.
const PLANNING: f64 = 3e6;

pub(crate) struct Route<'a> {
    task: Task<'a>,
    /// The elimination order of a supplied decomposition, and whether its plan may be changed.
    order: Option<Vec<u32>>,
    refines: bool,
    /// The least time that the plan can predict, or the time that it does.
    predicted: f64,
    plan: Option<Plan>,
    /// The nodes of the plan that are still to come, the next one last.
    waiting: Vec<u32>,
    tables: Vec<Table>,
    joiner: Joiner<'a>,
    planning: f64,
    /// What was counted ahead for the next join.
    prepaid: f64,
    largest: usize,
}

#[derive(Debug)]
struct TourProof(Plan);

impl Proof for TourProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.write_as("tour", out)
    }
}

impl<'a> Route<'a> {
    /// The method for a connected instance with an edge, whose dense tables would take at least `least` nanoseconds.
    pub(crate) fn new(task: &Task<'a>, order: Option<Vec<u32>>, refines: bool, least: f64) -> Self {
        Self {
            task: *task,
            order,
            refines,
            predicted: least,
            plan: None,
            waiting: Vec::new(),
            tables: Vec::new(),
            joiner: Joiner::new(task.part, task.classes),
            planning: 0.0,
            prepaid: 0.0,
            largest: 0,
        }
    }

    fn make_plan(&mut self, control: &Control) -> Result<(), Stop> {
        let Task { part, classes, seed, threads, .. } = self.task;
        let mut planner = Planner::new(part, classes, seed, threads, control);
        match self.order.take() {
            Some(order) => planner.try_order(order)?,
            None => planner.try_heuristics()?,
        }
        if self.refines {
            planner.refine(PLANNING * (1.0 + f64::from(part.edge_count()) / 1e3))?;
        }
        let plan = planner.finish()?.ok_or(Stop::Memory)?;
        (self.planning, self.predicted) = (planner.spent + 1e3, planner.best.nanoseconds);
        self.waiting = plan.postfix().into_iter().rev().collect();
        self.plan = Some(plan);
        Ok(())
    }

    fn finish(&mut self, findings: &mut Findings, plan: Plan) {
        let part = self.task.part;
        let mut isolated = (0..part.vertex_count()).filter(|&vertex| part.degree(vertex) == 0);
        let base = isolated.try_fold(0, |sum, vertex| Some(sum + part.rule(vertex).price(0)?));
        let (cost, edges) = base
            .zip(self.joiner.best(&self.tables[0]))
            .map(|(base, (cost, edges))| (base + cost, edges))
            .unzip();
        findings.settle(part, edges, TourProof(plan));
        assert_eq!(findings.cost(), cost, "the recovered edges cost the optimum");
    }
}

impl Method for Route<'_> {
    fn spent(&self) -> f64 {
        self.planning + self.joiner.nanoseconds + self.prepaid
    }

    fn bytes(&self) -> f64 {
        let states: usize = self.tables.iter().map(Table::len).sum();
        self.joiner.bytes()
            + STATE_BYTES * states as f64
            + 40.0 * f64::from(self.task.part.edge_count())
    }

    /// Sparse tables with pieces take some hundred times what dense ones do without.
    fn claim(&self, _: &Findings) -> f64 {
        let each = self.predicted / f64::from(self.task.part.edge_count());
        (1e4 / each).min(1e4 / self.largest as f64).clamp(0.04, 8.0)
    }

    fn advance(&mut self, findings: &mut Findings, _: Goal, control: &Control) -> Result<(), Stop> {
        let Some(plan) = &self.plan else { return self.make_plan(control) };
        let until = self.spent() + STEP;
        while let Some(&node) = self.waiting.last() {
            if self.spent() > until {
                return Ok(());
            }
            let table = if plan.children(node).is_none() {
                self.joiner.edge(node)
            } else {
                let below = self.tables.len() - 2;
                let worst = PAIR_NANOSECONDS
                    * self.tables[below].len() as f64
                    * self.tables[below + 1].len() as f64;
                // Most pairs of two large tables disagree, and are never looked at.
                if self.prepaid == 0.0 && worst > 100.0 * STEP {
                    self.prepaid = worst / 100.0;
                    return Ok(());
                }
                self.joiner.nanoseconds += std::mem::take(&mut self.prepaid);
                let (right, left) =
                    self.tables.pop().zip(self.tables.pop()).expect("a join has two tables");
                self.joiner.join([left, right], control)?
            };
            if !self.joiner.has_room() {
                return Err(Stop::Memory);
            }
            self.largest = self.largest.max(table.len());
            self.tables.push(table);
            self.waiting.pop();
        }
        self.finish(findings, plan.clone());
        Ok(())
    }
}
