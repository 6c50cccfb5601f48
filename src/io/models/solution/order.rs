//! Values without names. Solvers list them as they number the variables, which for LP and OPB files is
//! often as they first appear. So an order counts only if the values satisfy the whole program under it.

use itertools::Itertools;

use super::super::format::ModelFormat;
use super::super::linear::Program;
use super::super::{size, wcsp};
use crate::model::Instance;

/// By how much a row may miss its side, for each unit of its coefficients.
const TOLERANCE: f64 = 1e-4;

/// The values in the order of our variables, edges first.
pub(super) fn in_our_order(
    values: Vec<f64>,
    may_be_wcsp: bool,
    instance: &Instance,
) -> Result<Vec<f64>, String> {
    let program = size::check(instance, ModelFormat::Lp).is_ok().then(|| Program::new(instance));
    let Some(program) = program.filter(|program| program.variables() == values.len()) else {
        let misfit = format!("{} values do not fit the model of this instance", values.len());
        return if may_be_wcsp { Ok(values) } else { Err(misfit) };
    };
    let in_rows = || program.rows.iter().flat_map(|row| row.terms.iter().copied());
    let appearing = |keeps_zeros: bool| {
        let in_objective = program
            .objective()
            .filter(|&(cost, variable)| keeps_zeros || cost != 0 || variable == 0);
        in_objective.chain(in_rows()).map(|(_, variable)| variable).unique().collect_vec()
    };
    let arranged = [appearing(true), (0..values.len()).collect(), appearing(false)].map(|order| {
        let mut ours = vec![0.0; values.len()];
        order.into_iter().zip(&values).for_each(|(variable, &value)| ours[variable] = value);
        ours
    });
    match arranged.into_iter().find(|ours| satisfies(&program, ours)) {
        Some(ours) => Ok(ours),
        None if may_be_wcsp && values.len() == wcsp::variables(instance) => Ok(values),
        None => {
            Err("these values have no names, and satisfy the model in no order that is known here"
                .to_owned())
        }
    }
}

fn satisfies(program: &Program, values: &[f64]) -> bool {
    program.rows.iter().all(|row| {
        let sum: f64 =
            row.terms.iter().map(|&(factor, variable)| factor as f64 * values[variable]).sum();
        let weight = row.terms.iter().map(|&(factor, _)| factor.abs()).max().unwrap_or(1);
        let (excess, tolerance) = (sum - row.side as f64, TOLERANCE * weight as f64);
        excess >= -tolerance && (!row.is_equation || excess <= tolerance)
    })
}
