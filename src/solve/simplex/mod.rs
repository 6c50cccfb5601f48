//! A linear program that changes between solves, and the dual simplex method on it (Koberstein 2005).
//!
//! It minimises over columns with bounds. A row is a variable too, whose value is its sum. As every variable has two
//! finite bounds, every basis is dual feasible once each variable outside it is at the bound that its reduced cost
//! favours. So there is no first phase, and rows, columns and bounds may change freely: the next solve goes on from the
//! basis that is there. Nothing here is exact. A caller rounds the duals, and computes in integers what they prove.

mod basis;
mod factor;
mod markowitz;
mod pivot;
mod sparse;
#[cfg(test)]
mod tests;

use basis::{Basis, Buffers};
use factor::NONE;

/// A row or a column. The number of one that is removed is given out again.
pub(crate) type Id = u32;

/// Stands for an infinite bound.
const FAR: f64 = 1e6;

/// How far a value may be outside its bounds.
const PRIMAL_TOLERANCE: f64 = 1e-7;

/// The share of the perturbation by which a reduced cost may have the wrong sign.
const DUAL_TOLERANCE: f64 = 1e-3;

/// What one entry of a sparse vector takes, in nanoseconds.
const OPERATION: f64 = 2.0;

/// With so many rows and columns it takes twice as long, for want of cache.
const UNCACHED: usize = 40_000;

/// How a solve has ended. In each case the duals are feasible, and worth the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    /// The objective has passed the cutoff. If the program is infeasible, the duals have followed a ray that far.
    CutOff,
    /// The work is used up.
    Unfinished,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Column,
    Row,
    Removed,
}

#[derive(Clone, Copy)]
struct Variable {
    cost: f64,
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    /// In the basis, the squared norm of its row of the inverse.
    weight: f64,
    /// Its place in the basis, or `NONE`.
    slot: u32,
    kind: Kind,
    /// Whether it is among the basis's `infeasible`.
    is_listed: bool,
}

/// A solution to come back to.
pub(crate) struct Saved(Basis);

pub(crate) struct Simplex {
    /// A row's columns or a column's rows, with the coefficients.
    entries: Vec<Vec<(Id, f32)>>,
    entry_count: usize,
    unused: Vec<Id>,
    basis: Basis,
    buffers: Buffers,
    /// Whether the factors, and whether the values and reduced costs, are those of the program as it is.
    is_factored: bool,
    is_current: bool,
    perturbation: f64,
    random: fastrand::Rng,
    pivots: u64,
}

impl Simplex {
    /// Against ties, each column costs up to `perturbation` more than it is said to.
    pub(crate) fn new(perturbation: f64) -> Self {
        Self {
            entries: Vec::new(),
            entry_count: 0,
            unused: Vec::new(),
            basis: Basis::default(),
            buffers: Buffers::default(),
            is_factored: false,
            is_current: false,
            perturbation,
            random: fastrand::Rng::with_seed(0),
            pivots: 0,
        }
    }

    /// No row comes twice in `rows`.
    pub(crate) fn add_column(&mut self, cost: f64, bounds: [f64; 2], rows: Vec<(Id, f32)>) -> Id {
        let cost = cost + self.perturbation * self.random.f64();
        self.add(Kind::Column, cost, bounds, rows)
    }

    /// No column comes twice in `columns`.
    pub(crate) fn add_row(&mut self, bounds: [f64; 2], columns: Vec<(Id, f32)>) -> Id {
        self.is_factored = false;
        self.add(Kind::Row, 0.0, bounds, columns)
    }

    /// Adds a row with one value, whose dual starts from a guess. Good guesses save most pivots.
    pub(crate) fn add_equation(&mut self, value: f64, dual: f64, columns: Vec<(Id, f32)>) -> Id {
        let row = self.add_row([value; 2], columns);
        self.basis.variables[row as usize].cost = -dual;
        row
    }

    fn add(&mut self, kind: Kind, cost: f64, bounds: [f64; 2], entries: Vec<(Id, f32)>) -> Id {
        let [lower, upper] = bounds.map(|bound| bound.clamp(-FAR, FAR));
        let slot = if kind == Kind::Row { 0 } else { NONE };
        let (value, reduced_cost, weight, is_listed) = (lower, 0.0, 1.0, false);
        let new =
            Variable { cost, lower, upper, value, reduced_cost, weight, slot, kind, is_listed };
        let id = self.unused.pop().unwrap_or_else(|| {
            self.entries.push(Vec::new());
            self.basis.variables.push(new);
            self.entries.len() as Id - 1
        });
        entries.iter().for_each(|&(other, entry)| self.entries[other as usize].push((id, entry)));
        self.entry_count += entries.len();
        self.buffers.space.operations += 50 + 8 * entries.len();
        (self.basis.variables[id as usize], self.entries[id as usize]) = (new, entries);
        self.is_current = false;
        id
    }

    /// Removes rows and columns in one pass. The solution stays if the rows are basic and the columns are not, and are 0.
    pub(crate) fn remove(&mut self, ids: &[Id]) {
        if ids.is_empty() {
            return;
        }
        for &id in ids {
            let variable = &mut self.basis.variables[id as usize];
            (variable.kind, variable.slot) = (Kind::Removed, NONE);
            self.entries[id as usize] = Vec::new();
        }
        self.unused.extend(ids);
        self.buffers.space.operations += 2 * self.entry_count;
        for entries in &mut self.entries {
            entries.retain(|&(id, _)| self.basis.variables[id as usize].kind != Kind::Removed);
        }
        self.entry_count = self.entries.iter().map(Vec::len).sum::<usize>() / 2;
        (self.is_factored, self.is_current) = (false, false);
    }

    pub(crate) fn raise_cost(&mut self, column: Id, by: f64) {
        self.basis.variables[column as usize].cost += by;
        self.is_current = false;
    }

    pub(crate) fn bounds(&self, id: Id) -> [f64; 2] {
        [self.basis.variables[id as usize].lower, self.basis.variables[id as usize].upper]
    }

    pub(crate) fn set_bounds(&mut self, id: Id, bounds: [f64; 2]) {
        let variable = &mut self.basis.variables[id as usize];
        [variable.lower, variable.upper] = bounds.map(|bound| bound.clamp(-FAR, FAR));
        self.is_current = false;
    }

    /// Pivots until the program is solved, its objective passes the finite `cutoff`, or about `work` nanoseconds are spent.
    pub(crate) fn solve(&mut self, cutoff: f64, work: f64) -> Status {
        let until = self.spent() + work;
        self.refresh();
        loop {
            let before = self.buffers.space.operations;
            let status = self.pivot(cutoff);
            let operations = &mut self.buffers.space.operations;
            *operations += (*operations - before) * self.entries.len().min(UNCACHED) / UNCACHED;
            match status {
                Some(status) => return status,
                None if self.spent() > until => return Status::Unfinished,
                None => {}
            }
        }
    }

    /// The objective after at most so many pivots with other bounds on one variable. The program stays as it is.
    pub(crate) fn probe(&mut self, id: Id, bounds: [f64; 2], cutoff: f64, pivots: usize) -> f64 {
        self.refresh();
        let saved = self.basis.clone();
        self.buffers.space.operations += 3 * self.entries.len() + saved.factor.sizes().0;
        self.set_bounds(id, bounds);
        if self.is_basic(id) {
            self.is_current = true;
            self.basis.list_if_infeasible(id);
        }
        self.refresh();
        (0..pivots).find_map(|_| self.pivot(cutoff));
        let objective = std::mem::replace(&mut self.basis, saved).objective;
        (self.is_factored, self.is_current) = (true, true);
        objective
    }

    /// Gives columns other costs, without perturbation, and computes the duals of the same basis.
    pub(crate) fn reprice(&mut self, costs: &[(Id, f64)]) -> Saved {
        self.refresh();
        let saved = Saved(self.basis.clone());
        costs.iter().for_each(|&(id, cost)| self.basis.variables[id as usize].cost = cost);
        self.is_current = false;
        self.refresh();
        saved
    }

    /// Undoes [`reprice`](Self::reprice). The program has not changed since.
    pub(crate) fn restore(&mut self, saved: Saved) {
        self.basis = saved.0;
    }

    pub(crate) fn objective(&self) -> f64 {
        self.basis.objective
    }

    /// A column's value, or a row's sum.
    pub(crate) fn value(&self, id: Id) -> f64 {
        self.basis.variables[id as usize].value
    }

    /// What the objective gains as a row's sum is made to rise.
    pub(crate) fn dual(&self, row: Id) -> f64 {
        self.reduced_cost(row) - self.basis.variables[row as usize].cost
    }

    pub(crate) fn reduced_cost(&self, column: Id) -> f64 {
        self.basis.variables[column as usize].reduced_cost
    }

    pub(crate) fn is_basic(&self, id: Id) -> bool {
        self.basis.variables[id as usize].slot != NONE
    }

    /// The nanoseconds that all calls are counted to have taken.
    pub(crate) fn spent(&self) -> f64 {
        OPERATION * self.buffers.space.operations as f64
    }

    pub(crate) fn bytes(&self) -> usize {
        let (fresh, added) = self.basis.factor.sizes();
        250 * self.entries.len() + 24 * self.entry_count + 120 * (fresh + added)
    }
}
