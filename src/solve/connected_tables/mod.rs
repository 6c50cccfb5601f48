//! Connected solutions on narrow graphs: the dynamic program along a plan, with states that track the pieces.
//!
//! This is the classical table of partitions for Hamiltonian cycles at bounded treewidth, without the rank-based
//! reduction of Bodlaender, Cygan, Kratsch and Nederlof (2015). At a fixed width its time is linear in the graph. How
//! many states there will be is hard to foretell, so its predicted finish recedes as its tables grow. The plan alone is
//! the proof.

mod table;

use std::io::{self, Write};

use crate::control::{Control, Stop};
use crate::solve::parameters::connected_tables::*;
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::part::proof::Proof;
use crate::solve::tables::planning::{Plan, PlanStart, Planner};
use crate::solve::tables::width::least_nanoseconds;
use crate::solve::technique::Technique;
use table::{Joiner, PAIR_NANOSECONDS, STATE_BYTES, Table};

pub(crate) const CONNECTED_TABLES: Technique =
    Technique::member("connected-tables", "the dynamic program whose states also label the pieces");

struct ConnectedTables<'a> {
    task: Task<'a>,
    start: PlanStart,
    /// The least time that the plan can predict, or the time that it does.
    predicted: f64,
    plan: Option<Plan>,
    /// The nodes of the plan that are still to come, the next one last.
    waiting: Vec<u32>,
    tables: Vec<Table>,
    joiner: Joiner<'a>,
    planning: f64,

    /// The work of the longest join so far, and what the next is expected to take once it was given up.
    longest: f64,
    expected: f64,
}

#[derive(Debug)]
struct TourProof(Plan);

impl Proof for TourProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.write_as("tour", out)
    }
}

/// The member for a connected instance with an edge.
pub(crate) fn entry(task: Task<'_>, start: PlanStart) -> Entry<'_> {
    // The higher the degrees, the less likely it is that the graph is narrow.
    let setup = SETUP * task.edges() * task.edges() / f64::from(task.part.vertex_count());
    Entry::exact(CONNECTED_TABLES, shares::CONNECTED_TABLES, setup, move |control| {
        Ok(ConnectedTables {
            task,
            start,
            predicted: least_nanoseconds(task.part),
            plan: None,
            waiting: Vec::new(),
            tables: Vec::new(),
            joiner: Joiner::new(task.part, task.classes(control)?),
            planning: 0.0,

            longest: 0.0,
            expected: 0.0,
        })
    })
}

impl ConnectedTables<'_> {
    fn planning_work(&self) -> f64 {
        PLANNING * (1.0 + self.task.edges() / 1e3)
    }

    /// What the next node is likely to take, if it is a join that is longer than a step.
    fn long_join(&self, plan: &Plan) -> Option<f64> {
        plan.children(*self.waiting.last()?)?;
        let [.., left, right] = &self.tables[..] else { return None };
        let guess = PAIR_NANOSECONDS * AGREEING * left.len() as f64 * right.len() as f64;
        Some(guess.max(self.expected)).filter(|&work| work > STEP)
    }

    fn make_plan(&mut self, control: &Control) -> Result<(), Stop> {
        let Task { part, seed, threads, .. } = self.task;
        let mut planner =
            Planner::start(part, self.task.classes(control)?, &self.start, seed, threads, control)?;
        planner.refine(self.planning_work())?;
        let plan = planner.finish()?.ok_or(Stop::Memory)?;
        (self.planning, self.predicted) = (planner.spent + 1e3, planner.best.nanoseconds);
        self.waiting = plan.postfix().into_iter().rev().collect();
        self.plan = Some(plan);
        Ok(())
    }

    fn finish(&mut self, board: &mut Blackboard, plan: Plan) {
        let part = self.task.part;
        let mut isolated = (0..part.vertex_count()).filter(|&vertex| part.degree(vertex) == 0);
        let base = isolated.try_fold(0, |sum, vertex| Some(sum + part.rule(vertex).price(0)?));
        let (cost, edges) = base
            .zip(self.joiner.best(&self.tables[0]))
            .map(|(base, (cost, edges))| (base + cost, edges))
            .unzip();
        board.settle(part, edges, TourProof(plan));
        assert_eq!(board.cost(), cost, "the recovered edges cost the optimum");
    }
}

impl Member for ConnectedTables<'_> {
    fn spent(&self) -> f64 {
        self.planning + self.joiner.nanoseconds
    }

    fn bytes(&self) -> f64 {
        let states: usize = self.tables.iter().map(Table::len).sum();
        self.joiner.bytes()
            + STATE_BYTES * states as f64
            + 40.0 * f64::from(self.task.part.edge_count())
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        let usual = USUAL_JOIN.0 + USUAL_JOIN.1 * self.longest / self.spent().max(1.0);
        let by_tables = (usual * self.longest * self.waiting.len() as f64).max(self.expected);
        let step =
            self.plan.as_ref().map_or(Some(self.planning_work()), |plan| self.long_join(plan));
        Outlook::Predicts { step, finish: Some((PIECES_FACTOR * self.predicted).max(by_tables)) }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        let Some(plan) = &self.plan else { return self.make_plan(control) };
        let start = self.spent();
        while let Some(&node) = self.waiting.last() {
            if self.spent() > start + STEP
                || (self.spent() > start && self.long_join(plan).is_some())
            {
                return Ok(());
            }
            let table = if plan.children(node).is_none() {
                self.joiner.edge(node)
            } else {
                let (most, before) = (OVERRUN * self.long_join(plan).unwrap_or(STEP), self.spent());
                let both = self.tables.last_chunk_mut().expect("a join has two tables");
                let joined = self.joiner.join(both, most, control)?;
                self.longest = self.longest.max(self.spent() - before);
                self.expected = joined.as_ref().err().map_or(0.0, |&whole| whole.max(most));
                let Ok(table) = joined else { return Ok(()) };
                self.tables.truncate(self.tables.len() - 2);
                table
            };
            if !self.joiner.has_room() {
                return Err(Stop::Memory);
            }

            self.tables.push(table);
            self.waiting.pop();
        }
        self.finish(board, plan.clone());
        Ok(())
    }
}
