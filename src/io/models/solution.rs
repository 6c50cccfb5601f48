//! Reads what another solver wrote for one of our models. Only the edges' values are taken from it:
//! the solution is then checked and priced here, and the solver's claim of optimality is dropped.

use itertools::Itertools;

use crate::io::text::line::split_word;
use crate::io::text::{ReadError, Source, quoted};
use crate::model::{Answer, Instance, Solution, Status};

/// How far from 0 or 1 a value may be. Solvers' own tolerances are 1e-5 or less.
const TOLERANCE: f64 = 1e-4;
/// HiGHS lists rows and duals after the values, under the same names.
const PAST_THE_VALUES: [&str; 3] = ["# Rows", "# Dual", "# Basis"];

/// Reads a solution to any [`Model`](super::Model) of `instance`, in the style of HiGHS, SCIP,
/// Gurobi, a pseudo-Boolean or MaxSAT solver, or toulbar2.
///
/// The status is `Yes` if the solution is within the instance's budget, and otherwise `Feasible`.
pub fn read_solver_solution(
    source_name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Answer, ReadError> {
    let source = Source::decode(source_name, bytes)?;
    let mut values = Values { source: &source, chosen: vec![false; instance.edges().len()] };
    if source.lines().any(says_unsolved)
        || !(values.read_v_lines()? || values.read_named()? || values.read_row()?)
    {
        return Err(source.error(
            "the file holds no solution; a solver's claim that there is none cannot be checked",
        ));
    }
    let edges = values.chosen.iter().positions(|&chosen| chosen).map(|edge| edge as u32).collect();
    let solution = Solution::new(instance, edges).map_err(|error| {
        source.error(format_args!(
            "{error}; was the model made from this instance, with these options?"
        ))
    })?;
    let within_budget = instance.budget().is_some_and(|budget| solution.cost() <= budget);
    Ok(Answer::new(
        if within_budget { Status::Yes } else { Status::Feasible },
        Some(solution),
        None,
    ))
}

/// HiGHS may list values even then.
fn says_unsolved(line: &str) -> bool {
    ["Infeasible", "s UNSATISFIABLE", "no solution available"].contains(&line.trim_end())
}

/// Each `read_` method says whether the file is in its style. A later value replaces an earlier one.
struct Values<'a> {
    source: &'a Source<'a>,
    chosen: Vec<bool>,
}

impl Values<'_> {
    /// `v x1 -x2`, `v 1 -2`, or `v 10` with a digit for each variable.
    fn read_v_lines(&mut self) -> Result<bool, ReadError> {
        let lines = self.source.lines().map(split_word).filter(|&(first, _)| first == "v");
        let words = lines.map(|(_, rest)| rest.split_whitespace().collect_vec()).collect_vec();
        let is_bits = |line: &Vec<&str>| matches!(line[..], [bits] if bits.bytes().all(|b| b"01".contains(&b)));
        if let Some(last) = words.last().filter(|_| words.iter().all(is_bits)) {
            return self.set_in_order(last[0], last[0].bytes().map(|bit| bit == b'1').collect());
        }
        for &word in words.iter().flatten() {
            let name = word.strip_prefix(['-', '~']).unwrap_or(word);
            let variable = name.strip_prefix('x').unwrap_or(name).parse().map_err(|_| {
                self.source
                    .error_at(word, format_args!("expected a literal, found {}", quoted(word)))
            })?;
            self.set(variable, name.len() == word.len());
        }
        Ok(!words.is_empty())
    }

    /// Lines with `x12 1` in them. Variables that are left out are 0.
    fn read_named(&mut self) -> Result<bool, ReadError> {
        let source = self.source;
        let mut found = false;
        for line in source
            .lines()
            .take_while(|line| !PAST_THE_VALUES.iter().any(|end| line.starts_with(end)))
        {
            let assignment =
                line.split_whitespace().take(3).tuple_windows().find_map(|(name, value)| {
                    Some((name.strip_prefix(['x', 'y'])?.parse().ok()?, value))
                });
            let Some((variable, value)) = assignment else { continue };
            let is_near = |wanted: f64| {
                value.parse().is_ok_and(|value: f64| (value - wanted).abs() <= TOLERANCE)
            };
            if !is_near(0.0) && !is_near(1.0) {
                return Err(source
                    .error_at(value, format_args!("expected 0 or 1, found {}", quoted(value))));
            }
            self.set(variable, is_near(1.0));
            found = true;
        }
        Ok(found)
    }

    /// The last line of nothing but numbers, with the value of each variable in turn.
    fn read_row(&mut self) -> Result<bool, ReadError> {
        let is_row = |line: &&str| line.split_whitespace().all(|word| word.parse::<u32>().is_ok());
        let Some(row) = self.source.lines().filter(is_row).last() else { return Ok(false) };
        let of_edges = row.split_whitespace().take(self.chosen.len());
        let values = of_edges.map(|word| match word {
            "0" | "1" => Ok(word == "1"),
            _ => Err(self.source.error_at(word, format_args!("expected 0 or 1, found {word}"))),
        });
        let values = values.try_collect()?;
        self.set_in_order(row, values)
    }

    fn set_in_order(&mut self, at: &str, values: Vec<bool>) -> Result<bool, ReadError> {
        let edges = self.chosen.len();
        let of_edges = values.get(..edges).ok_or_else(|| {
            self.source
                .error_at(at, format_args!("{} values are too few for {edges} edges", values.len()))
        })?;
        self.chosen.copy_from_slice(of_edges);
        Ok(true)
    }

    /// Variables count from 1, and those past the edges do not matter.
    fn set(&mut self, variable: usize, value: bool) {
        if let Some(chosen) = self.chosen.get_mut(variable.wrapping_sub(1)) {
            *chosen = value;
        }
    }
}
