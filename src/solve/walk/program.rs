//! The linear program of a walk: a circulation on the turns, with a row for each duty and each cut.
//!
//! Only some turns are columns if there are many. The exact bound looks at all, and so also prices the others.

use std::sync::Arc;

use itertools::Itertools;

use super::rows::{Row, Speller};
use crate::model::TurnGraph;
use crate::solve::parameters::walk::*;
use crate::solve::simplex::{Id, Saved, Simplex};

/// No branch is this far up.
pub(super) const UNBOUNDED: f64 = 1e5;
pub(super) const NONE: Id = Id::MAX;

/// A row of the program.
pub(super) struct Held {
    pub(super) row: Row,
    pub(super) id: Id,
    /// Its numbers in the proof, or 0: as it is, and for a duty that is served once, the other way round.
    pub(super) numbers: [u32; 2],
    /// For an edge, the column that equals its sum.
    pub(super) counter: Id,
    idle: u32,
}

pub(super) struct Program {
    pub(super) graph: Arc<TurnGraph>,
    pub(super) simplex: Simplex,
    pub(super) speller: Speller,
    /// The simplex's number for each column, and the columns that have one.
    pub(super) ids: Vec<Id>,
    pub(super) columns: Vec<u32>,
    /// For each edge, the row that says that it has as many turns at one end as at the other.
    pub(super) balances: Vec<Id>,
    /// The duties, then any edges, then the cuts.
    pub(super) rows: Vec<Held>,
    /// Some cheapest walk takes no turn more often, and each costs a multiple of `unit`.
    pub(super) most: u32,
    pub(super) unit: u64,
    pub(super) perturbation: f64,
    /// The least cost of a turn at each edge's even end.
    weights: Vec<u64>,
    pub(super) nanoseconds: f64,
}

impl Program {
    /// In a closure, where each duty is served once, the edges are counted so that they can be branched on.
    pub(super) fn new(graph: Arc<TurnGraph>, is_closure: bool) -> Self {
        let costs = || graph.turns.iter().map(|turn| turn.cost);
        let prices = graph.duties.iter().filter_map(|duty| duty.price);
        let unit = costs()
            .chain(prices)
            .fold(0, |unit, cost| if unit == 1 { 1 } else { num_integer::gcd(unit, cost) });
        let (unit, most) =
            (unit.max(1), if is_closure { 1 } else { 2 * graph.duties.len() as u32 });
        let least = |edge| graph.joined(2 * edge).map(|(_, cost)| cost).min().unwrap_or(0);
        let weights = (0..graph.edges).map(least).collect_vec();
        // A perturbed cost is below the true one, unless that could make a cycle negative. Then the bound may lose `most` times as much.
        let free = weights.iter().filter(|&&weight| weight == 0).count() as f64 * f64::from(most);
        let usual = costs().map(|cost| cost as f64).sum::<f64>() / graph.turns.len().max(1) as f64;
        let perturbation =
            (0.05 * unit as f64 / (f64::from(graph.edges) + 1.0 + free / 4.0)).max(1e-9 * usual);
        let mut simplex = Simplex::new(perturbation);
        let balances = weights
            .iter()
            .map(|&weight| simplex.add_equation(0.0, weight as f64 / 2.0, Vec::new()));
        let mut program = Self {
            balances: balances.collect(),
            speller: Speller::new(&graph),
            ids: vec![NONE; graph.turns.len() + graph.duties.len()],
            nanoseconds: 40.0 * graph.turns.len() as f64,
            columns: Vec::new(),
            rows: Vec::new(),
            graph: Arc::clone(&graph),
            simplex,
            most,
            unit,
            perturbation,
            weights,
        };
        let optional = graph.duties.iter().positions(|duty| duty.price.is_some());
        let absences = optional.map(|duty| (graph.turns.len() + duty) as u32);
        let kept = if graph.turns.len() <= ALL_TURNS * graph.edges as usize {
            usize::MAX
        } else {
            FIRST_TURNS
        };
        let turns =
            program.cheapest_at_each_end(kept, |turn| Some(graph.turns[turn as usize].cost));
        program.add_columns(turns.into_iter().chain(absences).collect());
        (0..graph.duties.len() as u32).for_each(|duty| program.add_row(Row::Duty(duty)));
        (0..graph.edges).filter(|_| is_closure).for_each(|edge| program.add_row(Row::Edge(edge)));
        program
    }

    /// A column's cost, and the most that it can be.
    pub(super) fn column(&self, column: usize) -> (u64, u32) {
        match self.graph.turns.get(column) {
            Some(turn) => (turn.cost, self.most),
            None => self.graph.duties[column - self.graph.turns.len()]
                .price
                .map_or((0, 0), |price| (price, 1)),
        }
    }

    /// Of the turns that have a key, those with the least few at each end.
    pub(super) fn cheapest_at_each_end<K: Ord>(
        &self,
        count: usize,
        key: impl Fn(u32) -> Option<K>,
    ) -> Vec<u32> {
        let at_end = |end| {
            let keyed =
                self.graph.turns_at.at(end).iter().filter_map(|&turn| Some((key(turn)?, turn)));
            keyed.k_smallest(count.min(self.graph.turns_at.at(end).len())).map(|(_, turn)| turn)
        };
        (0..2 * self.graph.edges).flat_map(at_end).collect()
    }

    /// Adds those that are new.
    pub(super) fn add_columns(&mut self, mut columns: Vec<u32>) {
        columns.retain(|&column| self.ids[column as usize] == NONE);
        columns.sort_unstable();
        columns.dedup();
        // For now, the numbers from `first` on stand for places among the new columns.
        let (mut entries, first) = (vec![Vec::new(); columns.len()], NONE - columns.len() as Id);
        (first..NONE).zip(&columns).for_each(|(mark, &column)| self.ids[column as usize] = mark);
        for held in self.rows.iter().take_while(|_| !columns.is_empty()) {
            self.nanoseconds +=
                self.speller.spell(&self.graph, &held.row, |column, coefficient| {
                    if let Some(entries) =
                        entries.get_mut(self.ids[column as usize].wrapping_sub(first) as usize)
                    {
                        entries.push((held.id, coefficient as f32));
                    }
                });
        }
        for (column, mut entries) in columns.into_iter().zip(entries) {
            let (cost, most) = self.column(column as usize);
            let mut is_free = cost == 0;
            if let Some([a, b]) = self.graph.turns.get(column as usize).map(|turn| turn.ends) {
                let entry = |end: u32, times: f32| {
                    (self.balances[end as usize / 2], [times, -times][end as usize % 2])
                };
                match a ^ b {
                    0 => entries.push(entry(a, 2.0)),
                    1 => {}
                    _ => entries.extend([entry(a, 1.0), entry(b, 1.0)]),
                }
                is_free &= self.weights[a as usize / 2] == 0 && self.weights[b as usize / 2] == 0;
            }
            let cost = cost as f64 - if is_free { 0.0 } else { 1.2 * self.perturbation };
            self.ids[column as usize] = self.simplex.add_column(cost, [0.0, most.into()], entries);
            self.columns.push(column);
        }
    }

    pub(super) fn add_row(&mut self, row: Row) {
        let mut entries = Vec::new();
        self.nanoseconds += self.speller.spell(&self.graph, &row, |column, coefficient| {
            entries.extend(
                Some((self.ids[column as usize], coefficient as f32))
                    .filter(|entry| entry.0 != NONE),
            );
        });
        let (least, mut counter) = (f64::from(row.right_side()), NONE);
        let is_exact = match row {
            Row::Duty(duty) => self.graph.duties[duty as usize].is_once,
            Row::Edge(_) => {
                counter = self.simplex.add_column(0.0, [0.0, UNBOUNDED], Vec::new());
                entries.push((counter, -1.0));
                true
            }
            _ => false,
        };
        let id =
            self.simplex.add_row([least, if is_exact { least } else { f64::INFINITY }], entries);
        self.rows.push(Held { row, id, numbers: [0; 2], counter, idle: 0 });
    }

    /// Counts a round for the cuts that have slack, and drops those that have had it for long.
    pub(super) fn drop_idle_cuts(&mut self) {
        let simplex = &mut self.simplex;
        let idle = self.rows.extract_if(.., |held| {
            let has_slack = simplex.value(held.id) > f64::from(held.row.right_side()) + 1e-3;
            let is_cut = matches!(held.row, Row::Cut { .. } | Row::Parity { .. });
            held.idle = if is_cut && simplex.is_basic(held.id) {
                held.idle + 1 + u32::from(has_slack)
            } else {
                0
            };
            held.idle >= 2 * IDLE_ROUNDS
        });
        let idle = idle.map(|held| held.id).collect_vec();
        simplex.remove(&idle);
    }

    /// Whether the costs are so large that the perturbation is not small beside a unit.
    pub(super) fn is_coarse(&self) -> bool {
        self.perturbation * f64::from(self.graph.edges) > 0.1 * self.unit as f64
    }

    /// Gives the duals of this basis at the true costs, until the simplex is restored.
    pub(super) fn unperturb(&mut self) -> Saved {
        let columns = self
            .columns
            .iter()
            .map(|&column| (self.ids[column as usize], self.column(column as usize).0 as f64));
        let counters =
            self.rows.iter().filter(|held| held.counter != NONE).map(|held| (held.counter, 0.0));
        let costs = columns.chain(counters).collect_vec();
        self.simplex.reprice(&costs)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = (u32, f64)> {
        self.columns.iter().map(|&column| (column, self.simplex.value(self.ids[column as usize])))
    }
}
