//! Reads what another solver wrote for one of our models. Only the edges' values are taken from it:
//! the solution is then checked and priced here, and the solver's claim of optimality is dropped.

mod order;

use itertools::Itertools;

use crate::io::text::line::split_word;
use crate::io::text::{ReadError, Source, quoted};
use crate::model::{Answer, Instance, Solution, Status};

/// How far from 0 or 1 a value may be. Solvers' own tolerances are 1e-5 or less.
const TOLERANCE: f64 = 1e-4;
/// HiGHS lists rows and duals after the values, under the same names.
const PAST_THE_VALUES: [&str; 3] = ["# Rows", "# Dual", "# Basis"];

/// Reads a solution to any [`Model`](crate::io::Model) of `instance`, in the style of HiGHS, SCIP,
/// Gurobi, CBC, GLPK, a pseudo-Boolean or MaxSAT solver, or toulbar2.
///
/// The status is `Yes` if the solution is within the instance's budget, and otherwise `Feasible`.
pub fn read_solver_solution(
    source_name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Answer, ReadError> {
    let source = Source::decode(source_name, bytes)?;
    let mut values =
        Values { source: &source, instance, chosen: vec![false; instance.edges().len()] };
    if source.lines().any(says_unsolved) || source.lines().next().is_none() {
        return Err(source.error(
            "the file holds no solution; a solver's claim that there is none cannot be checked",
        ));
    }
    let styles = [
        Values::read_v_lines,
        Values::read_columns,
        Values::read_j_lines,
        Values::read_named,
        Values::read_row,
    ];
    if !styles
        .iter()
        .map(|read| read(&mut values))
        .find(|found| found != &Ok(false))
        .unwrap_or(Ok(false))?
    {
        return Err(source.error(
            "the file's style is unknown, or it holds no solution; a line such as `x12 1` for each variable will do",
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

/// HiGHS, CBC and GLPK list values even then.
fn says_unsolved(line: &str) -> bool {
    let words = line.split_whitespace().join(" ").to_ascii_lowercase();
    let words =
        words.trim_start_matches("c ").trim_start_matches("model ").trim_start_matches("status: ");
    let openings = [
        "infeasible",
        "integer infeasible",
        "integer empty",
        "integer undefined",
        "primal infeasible",
        "s unsatisfiable",
        "s unknown",
        "no solution",
    ];
    openings.iter().any(|opening| words.starts_with(opening))
        || words.contains("no integer solution")
        || words.starts_with("s mip ") && matches!(words.split(' ').nth(4), Some("n" | "u"))
}

/// Each `read_` method says whether the file is in its style. A later value replaces an earlier one.
struct Values<'a> {
    source: &'a Source<'a>,
    instance: &'a Instance,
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

    /// HiGHS's table of columns, where the value follows two bounds and the name comes last.
    fn read_columns(&mut self) -> Result<bool, ReadError> {
        let mut lines =
            self.source.lines().map(str::trim_end).skip_while(|&line| line != "Columns").skip(1);
        if !lines.next().is_some_and(|heading| heading.contains("Primal")) {
            return Ok(false);
        }
        for line in lines.take_while(|&line| line != "Rows") {
            let value = line.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).nth(3);
            if let Some(variable) = line.split_whitespace().next_back().and_then(binary_variable) {
                self.set(variable, self.bit(value.unwrap_or(line))?);
            }
        }
        Ok(true)
    }

    /// GLPK's `j COLUMN VALUE`, in the order of the columns.
    fn read_j_lines(&mut self) -> Result<bool, ReadError> {
        let Some(header) = self.source.lines().find(|line| line.starts_with("s mip ")) else {
            return Ok(false);
        };
        let lines = self.source.lines().map(split_word).filter(|&(first, _)| first == "j");
        self.set_unnamed(header, lines.map(|(_, rest)| split_word(rest).1.trim()), false)
    }

    /// Lines with `x12 1` in them, or GLPK's `x12 * 1`. Variables that are left out are 0.
    fn read_named(&mut self) -> Result<bool, ReadError> {
        let source = self.source;
        let mut found = false;
        for line in source
            .lines()
            .take_while(|line| !PAST_THE_VALUES.iter().any(|end| line.starts_with(end)))
        {
            let words = line.split_whitespace().filter(|word| !word.starts_with('*')).take(3);
            let assignment = words
                .tuple_windows()
                .find_map(|(name, value)| Some((binary_variable(name)?, value)));
            let Some((variable, value)) = assignment else { continue };
            self.set(variable, self.bit(value)?);
            found = true;
        }
        Ok(found)
    }

    /// The last line of nothing but numbers, with the value of each variable in turn.
    fn read_row(&mut self) -> Result<bool, ReadError> {
        let is_row = |line: &&str| line.split_whitespace().all(|word| word.parse::<u32>().is_ok());
        let Some(row) = self.source.lines().filter(is_row).last() else { return Ok(false) };
        self.set_unnamed(row, row.split_whitespace(), true)
    }

    fn set_unnamed<'t>(
        &mut self,
        at: &str,
        words: impl Iterator<Item = &'t str>,
        may_be_wcsp: bool,
    ) -> Result<bool, ReadError> {
        let number = |word: &str| {
            let fault = |_| {
                self.source.error_at(word, format_args!("expected a value, found {}", quoted(word)))
            };
            word.parse().map_err(fault)
        };
        let values =
            order::in_our_order(words.map(number).try_collect()?, may_be_wcsp, self.instance);
        let values = values.map_err(|cause| self.source.error_at(at, cause))?;
        let of_edges = values.iter().take(self.chosen.len()).map(|&value| {
            as_bit(value).ok_or_else(|| {
                self.source.error_at(at, format_args!("expected 0 or 1, found {value}"))
            })
        });
        let of_edges = of_edges.try_collect()?;
        self.set_in_order(at, of_edges)
    }

    fn bit(&self, word: &str) -> Result<bool, ReadError> {
        let fault =
            || self.source.error_at(word, format_args!("expected 0 or 1, found {}", quoted(word)));
        word.parse().ok().and_then(as_bit).ok_or_else(fault)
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

/// The number of the 0/1 variable with this name.
fn binary_variable(name: &str) -> Option<usize> {
    name.strip_prefix(['x', 'y'])?.parse().ok()
}

fn as_bit(value: f64) -> Option<bool> {
    [false, true].into_iter().find(|&bit| (value - f64::from(bit)).abs() <= TOLERANCE)
}
