//! One run of the tables, which refutes a target or finds the optimum below it.
//!
//! Joins are done smallest first, all over the plan. What every entry of a table pays is lost to all other tables, so by
//! the time that the wide joins are due, the narrow ones have used up some of the slack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::column::Menu;
use super::join::Join;
use super::projection::project;
use super::surplus::Cuts;
use super::table::Table;
use crate::control::Stop;
use crate::solve::parameters::pruned_tables::STEP;
use crate::solve::search::listed::Listed;
use crate::solve::search::log::Log;
use crate::solve::search::step::Step;
use crate::solve::search::worker::Worker;
use crate::solve::tables::planning::Plan;

/// A node of the plan.
#[derive(Default)]
struct Place {
    parent: Option<u32>,
    /// Its table's number in the proof, once it has one.
    number: Option<u32>,
    /// Until its parent is joined.
    table: Option<Table>,
    /// What each entry was made of, and whether the second child comes first there.
    origins: Vec<[u32; 2]>,
    is_swapped: bool,
}

pub(super) struct Run {
    node: Listed,
    reduced_cost: Vec<i64>,
    cuts: Cuts,
    plan: Plan,
    /// By the plan's nodes, of which the first so many are leaves.
    places: Vec<Place>,
    leaves: u32,
    edge_count: u32,
    /// The numbers of the tables that were joined.
    joined: Vec<u32>,
    /// The joins whose tables are there, after their entries.
    ready: BinaryHeap<Reverse<(usize, u32)>>,
    join: Option<(u32, Join)>,
    /// The slack, less what projecting has taken off.
    room: i64,
    /// What the vertices cost that have no edge in the plan.
    base: u64,
    /// Apart from the present join.
    bytes: usize,
}

/// A target that is refuted, the steps that show it, and a solution of that cost if there is one.
pub(super) struct Ending {
    pub(super) target: u64,
    pub(super) log: Log,
    pub(super) solution: Option<Vec<u32>>,
}

impl Run {
    /// The node's slack is small enough for 64 bits, and it was priced with these prices of its cuts.
    pub(super) fn new(
        worker: &mut Worker,
        node: Listed,
        cut_prices: &[i64],
        (plan, edges): (Plan, Vec<u32>),
    ) -> Self {
        let slack = node.priced.bound.slack(node.path.target) as i64;
        let reduced_cost = node.priced.reduced_cost.iter().map(|&it| it as i64).collect_vec();
        let rows = node.priced_rows(worker, &node.prices);
        let (cuts, work) = Cuts::new(&node.domain, &rows, cut_prices, slack);
        worker.spent += 8.0 * work as f64 + 20.0 * node.domain.size() + 1e3 * edges.len() as f64;
        let mut places = (1..2 * edges.len()).map(|_| Place::default()).collect_vec();
        for node in 0..places.len() as u32 {
            for child in plan.children(node).into_iter().flatten() {
                places[child as usize].parent = Some(node);
            }
        }
        places.iter_mut().zip(&edges).for_each(|(place, &edge)| place.number = Some(edge));
        let menu =
            Menu { problem: worker.problem, domain: &node.domain, reduced_cost: &reduced_cost };
        let apart = node.domain.vertices().filter(|&vertex| menu.planned(vertex) == 0);
        let apart = apart.map(|vertex| node.domain.at(vertex).start).collect_vec();
        let leaves = edges.iter().map(|&edge| {
            let table = Table::of_edge(menu, edge);
            if table.columns.iter().all(|column| column.outside > 0) {
                let origins = (0..table.entries.len() as u32).map(|entry| [entry, 0]).collect();
                return (table, origins);
            }
            let mut join = Join::new(menu, &cuts, [table, Table::blank(menu, edge)]);
            join.advance(slack, f64::INFINITY);
            join.finish()
        });
        let leaves = leaves.collect_vec();
        let mut run = Self {
            room: apart.iter().fold(slack, |room, &only| (room - reduced_cost[only]).max(-1)),
            base: apart.iter().map(|&only| node.domain.cost(only)).sum(),
            bytes: node.bytes() + work + 400 * places.len(),
            ready: BinaryHeap::new(),
            join: None,
            node,
            reduced_cost,
            cuts,
            plan,
            places,
            leaves: edges.len() as u32,
            edge_count: worker.problem.part.edge_count(),
            joined: Vec::new(),
        };
        (0..).zip(leaves).for_each(|(leaf, made)| run.put(leaf, made));
        run
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.join.as_ref().map_or(0, |(_, join)| join.bytes())
    }

    pub(super) fn target(&self) -> u64 {
        self.node.path.target
    }

    fn put(&mut self, node: u32, (mut table, origins): (Table, Vec<[u32; 2]>)) {
        if node >= self.leaves {
            let taken = project(&mut table, &self.node.domain, &mut self.reduced_cost, self.room);
            self.room = taken.map_or(-1, |taken| self.room - taken);
        }
        self.bytes += table.bytes() + 8 * origins.len();
        let place = &mut self.places[node as usize];
        (place.table, place.origins) = (Some(table), origins);
        let Some(parent) = place.parent else { return };
        let size = |child: u32| Some(self.places[child as usize].table.as_ref()?.entries.len());
        if let Some([Some(a), Some(b)]) = self.plan.children(parent).map(|both| both.map(size)) {
            self.ready.push(Reverse((a.max(b) * a.min(b).min(8), parent)));
        }
    }

    /// Puts a join into the proof.
    fn record(&mut self, node: u32) {
        self.places[node as usize].number = Some(self.edge_count + self.joined.len() as u32 / 2);
        let children = self.plan.children(node).into_iter().flatten();
        self.joined.extend(children.filter_map(|child| self.places[child as usize].number));
    }

    fn begin(&mut self, worker: &Worker, node: u32) -> Join {
        self.record(node);
        let mut tables = self.plan.children(node).expect("it is a join").map(|child| {
            let table = self.places[child as usize].table.take().expect("it is ready");
            self.bytes -= table.bytes();
            table
        });
        if tables[0].entries.len() < tables[1].entries.len() {
            tables.swap(0, 1);
            self.places[node as usize].is_swapped = true;
        }
        let (domain, reduced_cost) = (&self.node.domain, &self.reduced_cost);
        Join::new(Menu { problem: worker.problem, domain, reduced_cost }, &self.cuts, tables)
    }

    /// Takes one short step, and says whether the run is over.
    pub(super) fn advance(&mut self, worker: &mut Worker, cutoff: u64) -> Result<bool, Stop> {
        let fall = i128::from(self.node.path.target.saturating_sub(cutoff))
            * i128::from(self.node.priced.bound.scale);
        self.room = (i128::from(self.room) - fall).max(-1) as i64;
        self.node.path.lower_target(cutoff);
        let until = worker.spent + STEP;
        while self.room >= 0 && worker.spent < until {
            let (node, mut join) = match self.join.take() {
                Some(join) => join,
                None => match self.ready.pop() {
                    Some(Reverse((_, node))) => (node, self.begin(worker, node)),
                    None => return Ok(true),
                },
            };
            let is_done = join.advance(self.room, STEP);
            worker.spent += std::mem::take(&mut join.nanoseconds);
            if is_done {
                self.put(node, join.finish());
            } else {
                worker.control.fits(join.bytes() as f64)?;
                self.join = Some((node, join));
            }
        }
        Ok(self.room < 0)
    }

    /// For a run that is over.
    pub(super) fn finish(mut self) -> Ending {
        let root = self.places.iter().position(|place| place.parent.is_none()).unwrap_or(0);
        let entries = self.places[root].table.iter().flat_map(|table| &table.entries);
        let best = entries.map(|entry| self.base + entry.cost).zip(0..).min();
        let best = best.filter(|best| self.room >= 0 && best.0 < self.node.path.target);
        let solution = best.map(|(_, entry)| self.edges_of(root as u32, entry));
        best.into_iter().for_each(|(cost, _)| self.node.path.lower_target(cost));
        // A verifier that keeps other partial solutions may run out of slack a little later.
        for node in self.plan.postfix() {
            if self.places[node as usize].number.is_none() {
                self.record(node);
            }
        }
        let target = self.node.path.target;
        Ending { target, solution, log: self.node.path.close(&Step::Tables(self.joined)) }
    }

    fn edges_of(&self, root: u32, entry: u32) -> Vec<u32> {
        let (slots, mut waiting) = (&self.node.domain.slots, vec![(root, entry)]);
        let mut edges = slots.taken_edges().collect_vec();
        while let Some((node, entry)) = waiting.pop() {
            let Place { origins, is_swapped, number, .. } = &self.places[node as usize];
            let [a, b] = origins[entry as usize];
            match self.plan.children(node) {
                Some(children) => waiting.extend(children.into_iter().zip(if *is_swapped {
                    [b, a]
                } else {
                    [a, b]
                })),
                None => edges.extend(number.filter(|_| a == 1)),
            }
        }
        edges
    }
}
