//! The step `tables`: a dynamic program over the root's edges that drops rows past the slack.
//!
//! Each state keeps its cheapest row. Put in place of another in a solution below the target, that row gives such a
//! solution again. So if there is any, one is made of rows that are kept, and its *charges* sum to at most the slack:
//! those of its rows, and the reduced costs at its open vertices. Projecting moves charges about and keeps that sum.

mod column;
mod join;
mod root;
mod surplus;
mod table;

use rustc_hash::FxHashMap;

use self::root::Root;
use self::surplus::Surplus;
use self::table::{Row, Table};
use super::cuts::Cut;
use super::node::{Node, Scratch};
use crate::problem::classes::Classes;
use crate::problem::part::End;
use crate::proofs::pieces::{Cell, State};

/// Far from overflow, in any sum of charges.
const MOST_SLACK: i128 = 1 << 62;

/// Checks that the node has no solution below the target. `priced` are the cuts of its last prices.
pub fn check(
    (classes, unit): (&Classes, u64),
    mut node: Node,
    priced: &[(&Cut, u64)],
    joins: &[[usize; 2]],
    target: u64,
    scratch: &mut Scratch,
) -> Result<(), &'static str> {
    let part = classes.part;
    if node.slack >= MOST_SLACK {
        return Err("the slack is too large for `tables`");
    }
    let (mut is_planned, mut planned) = (vec![false; 2 * part.edges.len()], Vec::new());
    let mut base = 0;
    for vertex in 0..part.vertex_count() {
        let first = node.live[vertex][0];
        let taken = node.choices.ends[first.choice].iter().filter(|_| part.is_connected);
        node.free[vertex].iter().chain(taken).for_each(|end| is_planned[end.index()] = true);
        planned.push(part.ends_at(vertex).iter().filter(|end| is_planned[end.index()]).count());
        if planned[vertex] == 0 {
            base += node.choices.costs[first.choice];
            node.slack = (node.slack - first.reduced_cost).max(-1);
        }
    }
    let surplus = Surplus::new(part, &node, priced, scratch);
    let mut root = Root { classes, unit, node, is_planned, planned, surplus };
    let (mut unused, mut made) = (root.is_planned.clone(), FxHashMap::default());
    for (number, sources) in (part.edges.len()..).zip(joins) {
        let [a, b] = sources.map(|source| {
            let is_new = unused.get_mut(2 * source).is_some_and(std::mem::take);
            if is_new { Some(root.of_edge(source)) } else { made.remove(&source) }
        });
        let mut table = root.join(a.zip(b).ok_or("a table is not there to be joined")?.into());
        root.project(&mut table);
        if root.node.slack < 0 {
            return Ok(());
        }
        made.insert(number, table);
    }
    let is_whole = made.len() == 1 && !unused.iter().step_by(2).any(|&is| is);
    let mut rows = made.values().flat_map(|table| &table.rows);
    match root.node.slack < 0 || (is_whole && rows.all(|row| base + row.1.cost >= target.into())) {
        true => Ok(()),
        false => Err("the tables do not rule out a solution below the target"),
    }
}

impl Root<'_> {
    /// Joining it with a table that has no edge closes the vertices that have no other.
    fn of_edge(&self, edge: usize) -> Table {
        let ends = [End::new(edge, 0), End::new(edge, 1)];
        let table = |has_edge: bool| {
            let columns = ends.map(|end| self.column(end, has_edge));
            let row = |partial: usize| {
                let own = columns.each_ref().map(|column| &column.partials[partial]);
                let piece = u32::from(self.classes.part.is_connected && !own[0].ends.is_empty());
                let cells = own.iter().map(|own| Cell { state: own.state, piece }).collect();
                let (partials, cost) = (vec![partial as u32; 2], own[0].cost + own[1].cost);
                (State { cells, is_finished: false }, Row { partials, cost, ..Row::default() })
            };
            let rows = (0..columns[0].partials.len()).map(row).collect();
            Table { columns: columns.into(), cuts: Vec::new(), rows }
        };
        self.join([table(true), table(false)])
    }

    /// Takes what all rows are charged off the slack, and moves what all rows with some partial are to its choices.
    fn project(&mut self, table: &mut Table) {
        let least: Vec<_> = table.columns.iter().map(|column| self.least(column)).collect();
        let owed = |row: &Row, most: i128| -> i128 {
            row.partials.iter().zip(&least).map(|(&it, least)| least[it as usize].min(most)).sum()
        };
        let common = table.rows.iter().map(|(_, row)| row.charge + owed(row, i128::MAX)).min();
        let Some(common) = common else { return self.node.slack = -1 };
        // The open vertices lend up to that much each, so that no charge is negative.
        table.rows.iter_mut().for_each(|(_, row)| row.charge += owed(row, common) - common);
        let past = self.node.slack + 1;
        self.node.slack -= common;
        for (place, (column, least)) in table.columns.iter().zip(&least).enumerate() {
            let mut moved = vec![2 * past; least.len()];
            for (_, row) in &table.rows {
                let moved = &mut moved[row.partials[place] as usize];
                *moved = row.charge.min(*moved);
            }
            table
                .rows
                .iter_mut()
                .for_each(|(_, row)| row.charge -= moved[row.partials[place] as usize]);
            let live = &mut self.node.live[column.vertex];
            for (live, &partial) in live.iter_mut().zip(&column.of_choice) {
                live.reduced_cost += moved[partial as usize] - least[partial as usize].min(common);
            }
            let common = live.iter().map(|live| live.reduced_cost).min().unwrap_or(0);
            live.iter_mut()
                .for_each(|live| live.reduced_cost = (live.reduced_cost - common).min(past));
            self.node.slack -= common;
        }
    }
}
