//! The proof `circulation`: branch and bound on how often a walk takes each turn.
//!
//! `graph` derives the turns from the instance, and `rows` says which sums of them every walk obeys.

mod graph;
mod rows;

use self::graph::Graph;
use self::rows::Row;
use super::branching::{self, Multipliers, Program};
use crate::input::cursor::Cursor;
use crate::problem::costs::gcd;
use crate::problem::part::Part;
use crate::problem::walk::Walk;
use crate::verdict::{Bound, Failure};

struct Circulation {
    graph: Graph,
    rows: Vec<Row>,
    /// It divides the cost of every column.
    unit: u128,
}

/// Checks every step. If a walk exists, some cheapest one is within the ceiling.
pub fn check(whole: &Part, walk: &Walk, lines: &mut Cursor) -> Result<Bound, Failure> {
    let mut graph = Graph::new(whole, walk);
    if lines.word_is("closure") {
        graph = graph.closure().ok_or_else(|| lines.reject("the closure would be too large"))?;
    } else {
        let is_known = lines.word_is("moves");
        lines.require(is_known, "expected `moves` or `closure`")?;
    }
    let unit = graph
        .columns()
        .fold(0, |unit, (cost, _)| if unit == 1 { 1 } else { gcd(unit, cost.into()) });
    let least =
        branching::check(&mut Circulation { graph, rows: Vec::new(), unit: unit.max(1) }, lines)?;
    Ok(Bound::within(least, walk.ceiling(whole) as u64))
}

impl Program for Circulation {
    fn row(&mut self, lines: &mut Cursor) -> Result<Option<i32>, Failure> {
        let Some(row) = Row::read(&self.graph, lines)? else { return Ok(None) };
        self.rows.push(row);
        Ok(self.rows.last().map(Row::right_side))
    }

    /// A coefficient is below 2^28, so what is left of a cost is within 2^96. Only the losses can add up to more.
    fn bound(&mut self, multipliers: &Multipliers, lines: &mut Cursor) -> Result<u128, Failure> {
        let (graph, potentials) = (&self.graph, lines.list("m", Cursor::number::<i64>)?);
        lines.require(potentials.len() == graph.edges(), "each edge needs one potential")?;
        let mut left: Vec<i128> =
            graph.columns().map(|(cost, _)| multipliers.scale * i128::from(cost)).collect();
        for (left, (ends, _)) in left.iter_mut().zip(&graph.turns) {
            let signed =
                |end: &u32| i128::from(potentials[*end as usize / 2]) * [1, -1][*end as usize % 2];
            *left -= ends.iter().map(signed).sum::<i128>();
        }
        for &(row, multiplier) in &multipliers.rows {
            self.rows[row].spell(graph, &mut |column, times| left[column] -= multiplier * times);
        }
        let losses = left.iter().zip(graph.columns()).map(|(&left, (_, most))| left.min(0) * most);
        let total = losses.fold(multipliers.constant, i128::saturating_add).max(0) as u128;
        Ok(total.div_ceil(multipliers.scale as u128 * self.unit) * self.unit)
    }
}
