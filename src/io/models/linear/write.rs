//! A program as text.

use std::io::{self, Write};

use itertools::Itertools;

use super::program::{Program, Row};
use crate::model::Instance;

/// Some readers of LP files limit the length of a line.
const TERMS_PER_LINE: usize = 6;

fn relation(row: &Row) -> &'static str {
    if row.is_equation { "=" } else { ">=" }
}

pub(crate) fn write_lp(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let program = Program::new(instance);
    let name = |variable: usize| {
        let kind =
            usize::from(variable >= program.edges) + usize::from(variable >= program.costs.len());
        format!("{}{}", ['x', 'y', 'f'][kind], variable + 1)
    };
    let sum = |terms: &mut dyn Iterator<Item = (i64, usize)>| {
        let terms = terms.map(|(factor, variable)| {
            format!(" {} {} {}", if factor < 0 { '-' } else { '+' }, factor.abs(), name(variable))
        });
        terms.chunks(TERMS_PER_LINE).into_iter().map(|mut line| line.join("")).join("\n  ")
    };
    writeln!(
        out,
        "\\ Minimum reload cost: xN is 1 if edge N is chosen, and each y is a choice at a vertex."
    )?;
    if program.flows > 0 {
        writeln!(
            out,
            "\\ Each f is part of a flow that makes the chosen edges one connected piece."
        )?;
    }
    writeln!(out, "Minimize\n obj:{}\nSubject To", sum(&mut program.objective()))?;
    for (number, row) in (1..).zip(&program.rows) {
        writeln!(
            out,
            " r{number}:{} {} {}",
            sum(&mut row.terms.iter().copied()),
            relation(row),
            row.side
        )?;
    }
    writeln!(out, "Binary")?;
    for line in &(0..program.costs.len()).chunks(TERMS_PER_LINE) {
        writeln!(out, " {}", line.map(name).format(" "))?;
    }
    writeln!(out, "End")
}

pub(crate) fn write_opb(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let program = Program::new(instance);
    let term = |(factor, variable): (i64, usize)| format!("{factor:+} x{}", variable + 1);
    let (variables, rows) = (program.costs.len(), &program.rows);
    let equations = rows.iter().filter(|row| row.is_equation).count();
    // The competitions ask for the bits of the greatest sum of magnitudes in one line.
    let magnitude = |(factor, _): (i64, usize)| u128::from(factor.unsigned_abs());
    let of_row = |row: &Row| row.terms.iter().copied().chain([(row.side, 0)]).map(magnitude).sum();
    let greatest =
        rows.iter().map(of_row).fold(program.objective().map(magnitude).sum(), u128::max);
    let bits = 1 + greatest.max(1).ilog2();
    // clasp 3.3 stops at fields that it does not know, unless a second star makes them a comment.
    writeln!(
        out,
        "* #variable= {variables} #constraint= {} * #equal= {equations} intsize= {bits}",
        rows.len()
    )?;
    writeln!(out, "* Minimum reload cost: the first {} variables are the edges.", program.edges)?;
    writeln!(out, "min: {} ;", program.objective().map(term).format(" "))?;
    for row in rows {
        let sum = row.terms.iter().copied().map(term).format(" ");
        writeln!(out, "{sum} {} {} ;", relation(row), row.side)?;
    }
    Ok(())
}
