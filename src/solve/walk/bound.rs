//! What the duals prove, in integers and exactly as the verifier has it (Neumaier and Shcherbina 2004).
//!
//! Multiples of the rows are taken from the costs. A column that is then negative counts as often as it can be taken.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::program::{NONE, Program, UNBOUNDED};
use super::rows::Row;
use crate::solve::branch_cut::Log;

/// The multipliers' sizes add up to no more.
const MOST_IN_ALL: f64 = (1u64 << 61) as f64;

/// All numbers are times the scale.
pub(super) struct Multipliers {
    pub(super) scale: i64,
    /// For each edge, each row of the program, and some columns that are branched on.
    potentials: Vec<i64>,
    rows: Vec<i64>,
    branches: Vec<(u32, i64)>,
    /// What is left of each column's cost, before the branches.
    pub(super) reduced: Vec<i128>,
    pub(super) total: i128,
}

impl Multipliers {
    /// `pinned` has the number in the proof of each column that is branched on.
    pub(super) fn new(
        program: &mut Program,
        pinned: &FxHashMap<u32, u32>,
        wanted_scale: f64,
    ) -> Self {
        let (simplex, graph) = (&program.simplex, &*program.graph);
        let limited = program.rows.iter().map(|held| {
            let (dual, least) = (simplex.dual(held.id), held.row.right_side());
            let [lower, upper] = match held.row {
                Row::Edge(_) => simplex
                    .bounds(held.counter)
                    .map(|bound| (bound < UNBOUNDED).then_some(bound as i32)),
                Row::Duty(duty) => [Some(1), graph.duties[duty as usize].is_once.then_some(1)],
                _ => [Some(least), None],
            };
            (if dual > 0.0 { lower } else { upper }).map_or((0.0, 0), |limit| (dual, limit))
        });
        let (limited, potentials) =
            (limited.collect_vec(), program.balances.iter().map(|&id| simplex.dual(id)));
        let held = pinned.keys().map(|&column| simplex.reduced_cost(program.ids[column as usize]));
        let size: f64 =
            limited.iter().map(|it| it.0).chain(potentials.clone()).chain(held).map(f64::abs).sum();
        let fit = (MOST_IN_ALL / (size + 1.0)).min(wanted_scale + 1.0).min(u32::MAX.into());
        let scale = (fit as i64).max(1);
        let whole = |dual: f64| (dual * if fit < 1.0 { fit } else { scale as f64 }).round() as i64;
        let (rows, potentials) = (
            limited.iter().map(|it| whole(it.0)).collect_vec(),
            potentials.map(whole).collect_vec(),
        );
        let mut total =
            rows.iter().zip(&limited).map(|(&a, it)| i128::from(a) * i128::from(it.1)).sum();
        let cost = |column| i128::from(program.column(column).0) * i128::from(scale);
        let mut reduced = (0..program.ids.len()).map(cost).collect_vec();
        for (reduced, turn) in reduced.iter_mut().zip(&graph.turns) {
            let signed =
                |end: u32| i128::from(potentials[end as usize / 2]) * [1, -1][end as usize % 2];
            *reduced -= signed(turn.ends[0]) + signed(turn.ends[1]);
        }
        for (held, &multiplier) in
            program.rows.iter().zip(&rows).filter(|(_, multiplier)| **multiplier != 0)
        {
            program.nanoseconds +=
                program.speller.spell(graph, &held.row, |column, coefficient| {
                    reduced[column as usize] -= i128::from(multiplier) * i128::from(coefficient);
                });
        }
        let loss =
            |column: usize, reduced: i128| reduced.min(0) * i128::from(program.column(column).1);
        total += reduced
            .iter()
            .enumerate()
            .map(|(column, &reduced)| loss(column, reduced))
            .sum::<i128>();
        let (mut branches, mut room) = (Vec::new(), 4.0 * MOST_IN_ALL);
        for (&column, &number) in pinned {
            let (left, most) = (reduced[column as usize], program.column(column as usize).1);
            let [lower, upper] = simplex.bounds(program.ids[column as usize]);
            if (if left > 0 { lower > 0.0 } else { upper < most.into() })
                && (left.abs() as f64) < room
            {
                total += left * (if left > 0 { lower } else { upper }) as i128
                    - loss(column as usize, left);
                room -= left.abs() as f64;
                branches.push((number, left as i64));
            }
        }
        program.nanoseconds +=
            12.0 * reduced.len() as f64 + 30.0 * (rows.len() + potentials.len()) as f64;
        Self { scale, potentials, rows, branches, reduced, total }
    }

    /// The least multiple of `unit` that the total allows, up to `most`.
    pub(super) fn bound(&self, unit: u64, most: u64) -> u64 {
        let units = (self.total.max(0) as u128).div_ceil(self.scale as u128 * u128::from(unit));
        (units * u128::from(unit)).min(most.into()) as u64
    }

    /// Writes a `bound` step, after those of its rows that the proof lacks.
    pub(super) fn write(&self, node: u32, program: &mut Program, log: &mut Log) {
        let mut rows = self.branches.clone();
        for (held, &multiplier) in
            program.rows.iter_mut().zip(&self.rows).filter(|(_, it)| **it != 0)
        {
            let is_turned = multiplier < 0 && held.counter == NONE;
            let number = &mut held.numbers[usize::from(is_turned)];
            if *number == 0 {
                *number = match held.row {
                    Row::Duty(duty) if is_turned => log.row(format_args!("once {}", duty + 1)),
                    _ => held.row.write(log),
                };
            }
            rows.push((*number, if is_turned { -multiplier } else { multiplier }));
        }
        program.nanoseconds += 60.0 * (rows.len() + self.potentials.len()) as f64;
        log.bound(node, self.scale, rows.into_iter());
        log.list("m", self.potentials.iter().copied());
    }

    /// The column whose value is furthest from what the total counts for it, with a value to divide its range after.
    pub(super) fn greatest_loss(&self, program: &Program) -> Option<(u32, i32)> {
        let loss = |(column, value): (u32, f64)| {
            let [lower, upper] = program.simplex.bounds(program.ids[column as usize]);
            let (reduced, value) =
                (self.reduced[column as usize] as f64, value.round().clamp(lower, upper));
            let (counted, below) =
                if reduced > 0.0 { (lower, value - 1.0) } else { (upper, value) };
            (lower < upper).then(|| {
                (reduced * (value - counted), column, below.clamp(lower, upper - 1.0) as i32)
            })
        };
        let greatest = program.values().filter_map(loss).max_by(|a, b| a.0.total_cmp(&b.0));
        greatest.map(|(_, column, below)| (column, below))
    }
}
