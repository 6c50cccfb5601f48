//! The basis: factoring it, and computing its values and reduced costs afresh.

use super::factor::{Factor, NONE, Workspace};
use super::markowitz::Elimination;
use super::sparse::{Entry, Lists, Scatter};
use super::{DUAL_TOLERANCE, Id, Kind, PRIMAL_TOLERANCE, Simplex, Variable};

/// The factors are renewed after so many updates at the latest.
pub(super) const MOST_UPDATES: usize = 400;

/// All that a pivot changes.
#[derive(Clone, Default)]
pub(super) struct Basis {
    pub(super) variables: Vec<Variable>,
    pub(super) factor: Factor,
    /// The basic variable and the row of each slot, and the slot of each row.
    pub(super) basic: Vec<Id>,
    pub(super) rows: Vec<Id>,
    pub(super) slot_of_row: Vec<u32>,
    /// Includes every basic variable that is outside its bounds.
    pub(super) infeasible: Vec<Id>,
    pub(super) objective: f64,
}

/// Arrays that are kept only to save allocating them.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) space: Workspace,
    elimination: Elimination,
    /// The leaving variable's row of the inverse, by slots, and of the tableau, by variables.
    pub(super) inverse_row: Vec<Entry>,
    pub(super) tableau_sums: Scatter,
    pub(super) tableau_row: Vec<Entry>,
    pub(super) column: Vec<Entry>,
    pub(super) solved: Vec<Entry>,
}

impl Variable {
    /// How far the value must rise to be within its bounds, or fall if that is negative.
    #[inline]
    pub(super) fn shortfall(&self) -> f64 {
        (self.lower - self.value).max(0.0) + (self.upper - self.value).min(0.0)
    }
}

impl Basis {
    #[inline]
    pub(super) fn list_if_infeasible(&mut self, id: Id) {
        let variable = &mut self.variables[id as usize];
        if !variable.is_listed & (variable.shortfall().abs() > PRIMAL_TOLERANCE) {
            variable.is_listed = true;
            self.infeasible.push(id);
        }
    }
}

impl Simplex {
    /// Catches up with all changes to the program.
    pub(crate) fn refresh(&mut self) {
        if !self.is_factored {
            self.factor();
        }
        if !(self.is_factored && self.is_current) {
            self.buffers.tableau_sums.resize(self.entries.len());
            self.buffers.space.operations += self.entry_count + 8 * self.entries.len();
            self.compute_reduced_costs();
            self.compute_values();
        }
        (self.is_factored, self.is_current) = (true, true);
    }

    /// Columns that depend on others leave the basis, and the rows that are then uncovered enter it.
    fn factor(&mut self) {
        let Basis { variables, factor, basic, rows, slot_of_row, .. } = &mut self.basis;
        let ids = || 0..variables.len() as Id;
        let all_rows: Vec<Id> =
            ids().filter(|&i| variables[i as usize].kind == Kind::Row).collect();
        let members: Vec<Id> = ids().filter(|&i| variables[i as usize].slot != NONE).collect();
        slot_of_row.resize(variables.len(), NONE);
        (0..).zip(&all_rows).for_each(|(place, &row)| slot_of_row[row as usize] = place);
        let mut columns = Lists::default();
        for &id in &members {
            let variable = &mut variables[id as usize];
            variable.slot = NONE;
            let placed = |&(row, entry): &(Id, f32)| (slot_of_row[row as usize], f64::from(entry));
            match variable.kind {
                Kind::Row => columns.push([placed(&(id, -1.0))]),
                _ => columns.push(self.entries[id as usize].iter().map(placed)),
            }
        }
        let mut pivots = self.buffers.elimination.run(all_rows.len(), &columns);
        let (mut row_slots, mut column_slots) =
            (vec![NONE; all_rows.len()], vec![NONE; members.len()]);
        for (slot, &(row, column, _)) in (0..).zip(&pivots.order) {
            (row_slots[row as usize], column_slots[column as usize]) = (slot, slot);
        }
        *basic = pivots.order.iter().map(|pivot| members[pivot.1 as usize]).collect();
        for (row, slot) in row_slots.iter_mut().enumerate().filter(|(_, slot)| **slot == NONE) {
            *slot = basic.len() as u32;
            basic.push(all_rows[row]);
            pivots.order.push((row as u32, NONE, -1.0));
            pivots.lower.push([]);
            pivots.upper.push([]);
        }
        *rows = pivots.order.iter().map(|pivot| all_rows[pivot.0 as usize]).collect();
        for (slot, (&id, &row)) in (0..).zip(basic.iter().zip(&*rows)) {
            (variables[id as usize].slot, slot_of_row[row as usize]) = (slot, slot);
        }
        self.buffers.space.operations += 2 * pivots.operations + 50 * rows.len();
        self.buffers.space.resize(rows.len() + MOST_UPDATES + 1);
        *factor = Factor::new(pivots, &row_slots, &column_slots);
    }

    /// Also puts each variable outside the basis at the bound that its reduced cost favours.
    fn compute_reduced_costs(&mut self) {
        let Buffers { space, solved, .. } = &mut self.buffers;
        let Basis { variables, factor, rows, .. } = &mut self.basis;
        for variable in variables.iter_mut() {
            variable.reduced_cost = variable.cost;
            if variable.slot != NONE {
                space.input.add(variable.slot, variable.cost);
            }
        }
        factor.solve_transposed(space, solved);
        for &(slot, dual) in &*solved {
            let row = rows[slot as usize] as usize;
            variables[row].reduced_cost += dual;
            for &(column, entry) in &self.entries[row] {
                variables[column as usize].reduced_cost -= dual * f64::from(entry);
            }
        }
        // What the ratio test has tolerated must not flip a variable.
        let noise = 20.0 * DUAL_TOLERANCE * self.perturbation;
        for variable in variables.iter_mut() {
            if variable.slot != NONE {
                variable.reduced_cost = 0.0;
                continue;
            }
            let is_clear = variable.reduced_cost.abs() > noise;
            let is_up = if is_clear {
                variable.reduced_cost < 0.0
            } else {
                variable.value >= variable.upper
            };
            variable.value = if is_up { variable.upper } else { variable.lower };
        }
    }

    fn compute_values(&mut self) {
        for id in 0..self.entries.len() as Id {
            let variable = &mut self.basis.variables[id as usize];
            variable.is_listed = false;
            if variable.slot != NONE || variable.kind == Kind::Removed {
                variable.value = 0.0;
            } else if variable.value != 0.0 {
                let value = variable.value;
                self.load_column(id, value);
            }
        }
        self.basis.infeasible.clear();
        self.follow_loaded_columns();
        let basis = &mut self.basis;
        basis.objective = 0.0;
        for id in 0..basis.variables.len() as Id {
            let Variable { cost, lower, value, slot, kind, .. } = basis.variables[id as usize];
            basis.objective += cost * if kind == Kind::Row { value - lower } else { value };
            if slot != NONE {
                basis.list_if_infeasible(id);
            }
        }
    }

    /// Adds a multiple of a variable's column to the right side of the next solve.
    pub(super) fn load_column(&mut self, id: Id, times: f64) {
        let own = [(id, -1.0)];
        let is_row = self.basis.variables[id as usize].kind == Kind::Row;
        for &(row, entry) in if is_row { &own[..] } else { &self.entries[id as usize] } {
            let slot = self.basis.slot_of_row[row as usize];
            self.buffers.space.input.add(slot, times * f64::from(entry));
        }
    }

    /// Moves the basic variables to make up for the loaded columns.
    pub(super) fn follow_loaded_columns(&mut self) {
        let (Buffers { space, solved, .. }, basis) = (&mut self.buffers, &mut self.basis);
        basis.factor.solve(space, false, solved);
        for &(slot, change) in &*solved {
            let id = basis.basic[slot as usize];
            basis.variables[id as usize].value -= change;
            basis.list_if_infeasible(id);
        }
    }
}
