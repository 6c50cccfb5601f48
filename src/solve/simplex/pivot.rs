//! One pivot of the dual simplex method.
//!
//! The variable that leaves is chosen by dual steepest edge (Forrest and Goldfarb 1992). The one that enters is chosen
//! by a ratio test that flips variables to their other bound for as long as the objective gains (Fourer 1994), and
//! then prefers a large pivot among near ties (Harris 1973).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::basis::{Buffers, MOST_UPDATES};
use super::factor::NONE;
use super::{DUAL_TOLERANCE, Id, PRIMAL_TOLERANCE, Simplex, Status, Variable};

/// A smaller entry of the tableau is no pivot.
const LEAST_PIVOT: f64 = 1e-7;

/// The factors are renewed if the pivot's row and its column differ on it by this share.
const MOST_DISAGREEMENT: f64 = 1e-7;

/// The leaving variable is the best of so many infeasible ones, taken in turns.
const MOST_COMPARED: usize = 400;

const LEAST_WEIGHT: f64 = 1e-4;

/// How far the duals move.
struct Step {
    length: f64,
    /// With its entry in the tableau. There is none if the duals can move without end.
    entering: Option<(Id, f64)>,
    flipped: Vec<Id>,
}

impl Variable {
    /// The way in which a variable outside the basis can move.
    #[inline]
    fn direction(&self) -> f64 {
        if self.value == self.lower { 1.0 } else { -1.0 }
    }
}

impl Simplex {
    /// Returns a status if there is nothing more to do.
    pub(super) fn pivot(&mut self, cutoff: f64) -> Option<Status> {
        if self.basis.objective > cutoff {
            return Some(Status::CutOff);
        }
        let Some(leaving) = self.choose_leaving() else { return Some(Status::Optimal) };
        let Variable { slot, .. } = self.basis.variables[leaving as usize];
        let shortfall = self.basis.variables[leaving as usize].shortfall();
        self.compute_tableau_row(slot, shortfall.signum());
        let step = self.ratio_test(shortfall.abs(), cutoff);
        let Some((entering, entry)) = step.entering else {
            self.move_duals(leaving, shortfall.signum(), step.length);
            (self.basis.objective, self.is_current) = (cutoff.next_up(), false);
            return Some(Status::CutOff);
        };
        self.load_column(entering, 1.0);
        let Buffers { space, column, .. } = &mut self.buffers;
        self.basis.factor.solve(space, true, column);
        let pivot = column.iter().find(|entry| entry.0 == slot).map_or(0.0, |entry| entry.1);
        let is_accurate = (shortfall.signum() * pivot / entry - 1.0).abs() < MOST_DISAGREEMENT;
        if is_accurate || (self.basis.factor.updates() == 0 && pivot != 0.0) {
            self.flip(&step.flipped);
            self.update_weights(leaving, entering, pivot);
            self.exchange(leaving, entering, pivot, shortfall > 0.0);
            self.move_duals(leaving, shortfall.signum(), step.length);
            self.basis.variables[entering as usize].reduced_cost = 0.0;
        }
        self.pivots += 1;
        let ((fresh, added), updates) = (self.basis.factor.sizes(), self.basis.factor.updates());
        if !is_accurate
            || updates >= MOST_UPDATES
            || added * updates > 100 * fresh + self.entry_count
        {
            self.is_factored = false;
            self.refresh();
        }
        None
    }

    fn choose_leaving(&mut self) -> Option<Id> {
        let (variables, list) = (&mut self.basis.variables, &mut self.basis.infeasible);
        let (mut best, mut best_score, mut compared) = (None, 0.0, 0);
        let mut place = self.pivots as usize * MOST_COMPARED % list.len().max(1);
        while compared < list.len().min(MOST_COMPARED) || (best.is_none() && !list.is_empty()) {
            place = if place < list.len() { place } else { 0 };
            let variable = &mut variables[list[place] as usize];
            let shortfall = variable.shortfall();
            if shortfall.abs() > PRIMAL_TOLERANCE {
                if best.is_none() || shortfall * shortfall > best_score * variable.weight {
                    (best, best_score) =
                        (Some(list[place]), shortfall * shortfall / variable.weight);
                }
                (place, compared) = (place + 1, compared + 1);
            } else {
                variable.is_listed = false;
                list.swap_remove(place);
            }
        }
        self.buffers.space.operations += 200 + 2 * compared;
        best
    }

    /// The entries of the variables outside the basis, times `sign`.
    fn compute_tableau_row(&mut self, slot: u32, sign: f64) {
        let Buffers { space, inverse_row, tableau_sums, tableau_row, .. } = &mut self.buffers;
        space.input.add(slot, 1.0);
        self.basis.factor.solve_transposed(space, inverse_row);
        for &(slot, value) in &*inverse_row {
            let row = self.basis.rows[slot as usize];
            tableau_sums.add(row, -value);
            for &(column, entry) in &self.entries[row as usize] {
                tableau_sums.add(column, value * f64::from(entry));
            }
            space.operations += 4 + self.entries[row as usize].len();
        }
        tableau_row.clear();
        tableau_sums.drain::<true>(|_, id, entry| {
            if self.basis.variables[id as usize].slot == NONE {
                tableau_row.push((id, sign * entry));
            }
        });
        space.operations += 7 * tableau_row.len() + self.entries.len() / 128;
    }

    /// The objective rises at `slope` at first, and more slowly with each variable that is flipped.
    fn ratio_test(&self, mut slope: f64, cutoff: f64) -> Step {
        let (variables, tolerance) = (&self.basis.variables, DUAL_TOLERANCE * self.perturbation);
        // No step passes a variable that would use up the slope alone.
        let (mut breakpoints, mut furthest) = (Vec::new(), f64::INFINITY);
        for (place, &(id, entry)) in self.buffers.tableau_row.iter().enumerate() {
            let variable = &variables[id as usize];
            let (size, range) = (-variable.direction() * entry, variable.upper - variable.lower);
            let room = (variable.direction() * variable.reduced_cost).max(0.0);
            // Few pass, and one branch on all conditions is well predicted.
            if (size > LEAST_PIVOT) & (range > 0.0) & (room <= furthest * size) {
                // Positive numbers are ordered as their bits are.
                breakpoints.push(Reverse(((room / size).abs().to_bits(), place)));
                if size * range >= slope {
                    furthest = furthest.min((room + tolerance) / size);
                }
            }
        }
        breakpoints.retain(|Reverse((ratio, _))| f64::from_bits(*ratio) <= furthest);
        let mut breakpoints = BinaryHeap::from(breakpoints);
        let mut step = Step { length: 0.0, entering: None, flipped: Vec::new() };
        while let Some(Reverse((ratio, place))) = breakpoints.pop() {
            let (ratio, (id, entry)) = (f64::from_bits(ratio), self.buffers.tableau_row[place]);
            let loss = entry.abs() * (variables[id as usize].upper - variables[id as usize].lower);
            if ratio > furthest {
                break;
            } else if step.entering.is_none() && slope - loss > PRIMAL_TOLERANCE {
                (slope, step.length) = (slope - loss, ratio);
                step.flipped.push(id);
                continue;
            } else if step.entering.is_none_or(|(_, best)| entry.abs() > best.abs()) {
                (step.entering, step.length) = (Some((id, entry)), ratio);
            }
            furthest = furthest.min(ratio + tolerance / entry.abs());
        }
        if step.entering.is_none() {
            step.length += 2.0 * (cutoff - self.basis.objective + self.perturbation) / slope;
        }
        step
    }

    fn flip(&mut self, flipped: &[Id]) {
        for &id in flipped {
            let variable = &mut self.basis.variables[id as usize];
            let other = if variable.direction() > 0.0 { variable.upper } else { variable.lower };
            let change = other - std::mem::replace(&mut variable.value, other);
            self.basis.objective += change * variable.reduced_cost;
            self.load_column(id, change);
        }
        if !flipped.is_empty() {
            self.follow_loaded_columns();
        }
    }

    fn update_weights(&mut self, leaving: Id, entering: Id, pivot: f64) {
        let Buffers { space, inverse_row, column, solved, .. } = &mut self.buffers;
        let (variables, basic) = (&mut self.basis.variables, &self.basis.basic);
        let weight =
            inverse_row.iter().map(|entry| entry.1 * entry.1).sum::<f64>() / (pivot * pivot);
        space.input.subtract(-1.0, inverse_row);
        self.basis.factor.solve(space, false, solved);
        space.input.subtract(-2.0 / pivot, solved);
        for &(slot, entry) in &*column {
            let old = &mut variables[basic[slot as usize] as usize].weight;
            *old = (*old + entry * (entry * weight - space.input.get(slot))).max(LEAST_WEIGHT);
        }
        space.input.drain::<true>(|_, _, _| {});
        space.operations += 3 * solved.len() + 6 * column.len();
        variables[leaving as usize].weight = 1.0;
        variables[entering as usize].weight = weight.max(LEAST_WEIGHT);
    }

    /// Moves the entering variable until the leaving one is at its bound, and puts it in that one's place.
    fn exchange(&mut self, leaving: Id, entering: Id, pivot: f64, to_lower: bool) {
        let basis = &mut self.basis;
        let old = &mut basis.variables[leaving as usize];
        let bound = if to_lower { old.lower } else { old.upper };
        let change = (std::mem::replace(&mut old.value, bound) - bound) / pivot;
        let old_slot = std::mem::replace(&mut old.slot, NONE);
        for &(slot, entry) in self.buffers.column.iter().filter(|entry| entry.0 != old_slot) {
            let id = basis.basic[slot as usize];
            basis.variables[id as usize].value -= change * entry;
            basis.list_if_infeasible(id);
        }
        let new = &mut basis.variables[entering as usize];
        new.value += change;
        new.slot = basis.factor.update(old_slot, pivot, &self.buffers.space);
        basis.objective += change * new.reduced_cost;
        basis.basic.push(entering);
        basis.list_if_infeasible(entering);
    }

    fn move_duals(&mut self, leaving: Id, sign: f64, length: f64) {
        for &(id, entry) in &self.buffers.tableau_row {
            self.basis.variables[id as usize].reduced_cost += length * entry;
        }
        self.basis.variables[leaving as usize].reduced_cost = sign * length;
    }
}
