//! The 0/1 linear program, as LP and as OPB. Each vertex picks exactly one choice, and takes from
//! each group as many edges as that choice says.

use std::io::{self, Write};

use itertools::Itertools;

use super::choices::Menu;
use crate::model::Instance;

/// Some readers of LP files limit the length of a line.
const TERMS_PER_LINE: usize = 6;

/// Variables count from 0: the edges, then the choices.
struct Program {
    costs: Vec<u64>,
    /// Equations: coefficients with their variables, and the right side.
    rows: Vec<(Vec<(i64, usize)>, u8)>,
}

impl Program {
    fn new(instance: &Instance) -> Self {
        let costs = instance.edges().iter().map(|edge| edge.weight).collect();
        let mut program = Self { costs, rows: Vec::new() };
        for vertex in 0..instance.vertex_count() {
            program.add_vertex(&Menu::new(instance, vertex));
        }
        if program.costs.is_empty() {
            program.add_constant(1);
        }
        program
    }

    fn add_vertex(&mut self, menu: &Menu) {
        let (choices, first) = (menu.choices(), self.costs.len());
        if choices.is_empty() {
            self.add_constant(0);
        }
        self.costs.extend(choices.iter().map(|choice| choice.cost));
        self.rows.push(((first..self.costs.len()).map(|choice| (1, choice)).collect(), 1));
        for (group, takers) in menu.groups.iter().zip(menu.takers(&choices)) {
            let taken = takers.into_iter().map(|(choice, count)| (count.into(), first + choice));
            self.rows
                .push((taken.chain(group.iter().map(|&edge| (-1, edge as usize))).collect(), 0));
        }
    }

    /// A fixed variable, since neither format allows an empty sum.
    fn add_constant(&mut self, value: u8) {
        self.rows.push((vec![(1, self.costs.len())], value));
        self.costs.push(0);
    }

    /// The terms of the objective, of which there is at least one.
    fn objective(&self) -> impl Iterator<Item = (i64, usize)> {
        let terms = self.costs.iter().enumerate().map(|(variable, &cost)| (cost as i64, variable));
        terms.filter(|&(cost, variable)| cost != 0 || variable == 0)
    }
}

pub(super) fn write_lp(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let program = Program::new(instance);
    let edges = instance.edges().len();
    let name =
        |variable: usize| format!("{}{}", if variable < edges { 'x' } else { 'y' }, variable + 1);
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
    writeln!(out, "Minimize\n obj:{}\nSubject To", sum(&mut program.objective()))?;
    for (number, (terms, side)) in (1..).zip(&program.rows) {
        writeln!(out, " r{number}:{} = {side}", sum(&mut terms.iter().copied()))?;
    }
    writeln!(out, "Binary")?;
    for line in &(0..program.costs.len()).chunks(TERMS_PER_LINE) {
        writeln!(out, " {}", line.map(name).format(" "))?;
    }
    writeln!(out, "End")
}

pub(super) fn write_opb(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let program = Program::new(instance);
    let term = |(factor, variable): (i64, usize)| format!("{factor:+} x{}", variable + 1);
    writeln!(out, "* #variable= {} #constraint= {}", program.costs.len(), program.rows.len())?;
    writeln!(
        out,
        "* Minimum reload cost: the first {} variables are the edges.",
        instance.edge_count()
    )?;
    writeln!(out, "min: {} ;", program.objective().map(term).format(" "))?;
    for (terms, side) in &program.rows {
        writeln!(out, "{} = {side} ;", terms.iter().copied().map(term).format(" "))?;
    }
    Ok(())
}
