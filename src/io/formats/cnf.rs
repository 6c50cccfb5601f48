//! DIMACS CNF with three literals in every clause. Parser functions carry the rule names of
//! `grammars/cnf.ebnf`.

use std::io::{self, Write};

use nom::Parser;
use nom::character::complete::one_of;
use nom::combinator::opt;

use crate::generate::Formula;
use crate::io::text::line::{
    Fault, Parsed, at_most, at_word_end, digits, end_of_line, is_comment, keyword, number,
    skip_blanks,
};
use crate::io::text::{ReadError, Source};
use crate::model::limits;

/// Reads a DIMACS CNF file as 1-in-3-SAT. `source_name` stands for it in errors.
pub fn read_cnf(source_name: &str, bytes: &[u8]) -> Result<Formula, ReadError> {
    let source = Source::decode(source_name, bytes)?;
    // The files of SATLIB end with a line `%`, and then a stray 0.
    let lines = source.lines().take_while(|line| !line.starts_with('%'));
    let mut lines = lines.filter(|line| !is_comment(line));
    let first = lines.next().ok_or_else(|| source.error("the file has no `p cnf` line"))?;
    let (variables, promised) = source.parse(first, header)?;
    let mut clauses = Vec::new();
    let mut finish = |literals: &mut Vec<i32>, start: &str| {
        let clause = literals[..].try_into().map_err(|_| {
            let cause = format!("1-in-3-SAT needs 3 literals in a clause, not {}", literals.len());
            source.error_at(start, cause)
        })?;
        literals.clear();
        clauses.push(clause);
        Ok(())
    };
    let (mut literals, mut start) = (Vec::new(), first);
    for mut rest in lines {
        while !rest.is_empty() {
            start = if literals.is_empty() { rest } else { start };
            let (after, value) = source
                .parse(rest, |rest| literal(rest, variables).map(|parsed| (parsed.0, parsed)))?;
            if value == 0 {
                finish(&mut literals, start)?
            } else {
                literals.push(value)
            }
            rest = skip_blanks(after);
        }
    }
    if !literals.is_empty() {
        // The last 0 may be left out, but then only a line end shows that the last number is whole.
        if source.text().ends_with(|last: char| last.is_ascii_digit()) {
            return Err(source.error_at(start, "the last clause has no 0; is the file cut short?"));
        }
        finish(&mut literals, start)?;
    }
    if clauses.len() as u64 != promised {
        let found = clauses.len();
        let cause = format!("the header promises {promised} clauses but the file has {found}");
        return Err(source.error_at(first, cause));
    }
    Ok(Formula { variables, clauses })
}

fn header(line: &str) -> Parsed<'_, (u32, u64)> {
    let variables = at_most("a variable count", limits::VERTICES);
    (keyword("p"), keyword("cnf"), variables, number("a clause count"), end_of_line)
        .map(|((), (), variables, clauses, ())| (variables as u32, clauses))
        .parse(line)
}

/// A literal, or the 0 that ends a clause.
fn literal(input: &str, variables: u32) -> Parsed<'_, i32> {
    let (rest, (sign, variable)) = (opt(one_of("+-")), digits("a literal")).parse(input)?;
    if !at_word_end(rest) {
        return Err(Fault::expected(input, "a literal"));
    }
    if variable > variables.into() {
        let cause = format_args!("there is no variable {variable}: the header has {variables}");
        return Err(Fault::stated(input, cause));
    }
    Ok((rest, if sign == Some('-') { -(variable as i32) } else { variable as i32 }))
}

/// Writes a formula as DIMACS CNF.
pub fn write_cnf(formula: &Formula, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    writeln!(out, "p cnf {} {}", formula.variables, formula.clauses.len())?;
    formula.clauses.iter().try_for_each(|[a, b, c]| writeln!(out, "{a} {b} {c} 0"))
}
