//! Answers: the lines that `solve` prints, the same as JSON, and a reader for both.

mod json;
mod read;
mod routes;
mod walk;

use std::io::{self, Write};

use itertools::Itertools;

pub use json::write_answer_json;
pub use read::read_answer;
pub(crate) use routes::routes;
pub(crate) use walk::stops_in_order;

use crate::io::network::Label;
use crate::model::{Answer, Instance, Solution};

/// Following the routes of a larger solution would make a stopped run overrun its time limit.
const MOST_NAMED_IN_A_HURRY: usize = 100_000;

/// Writes the `s`, `o`, `b` and `e` lines, then `c` lines that show the solution by name.
pub fn write_answer(
    instance: &Instance,
    answer: &Answer,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    writeln!(out, "s {}", answer.status)?;
    if let Some(solution) = &answer.solution {
        writeln!(out, "o {}", solution.cost())?;
    }
    if let Some(bound) = answer.bound {
        writeln!(out, "b {bound}")?;
    }
    let Some(solution) = &answer.solution else { return Ok(()) };
    for step in solution.moves() {
        let ([from, to], colour) = (step.ends(instance), instance.edge(step.edge).colour);
        let way = if step.is_reversed && from == to { " reversed" } else { "" };
        writeln!(out, "e {} {} {} {}{way}", step.edge + 1, from + 1, to + 1, colour + 1)?;
    }
    for &number in solution.edges().iter().take_while(|_| instance.walk().is_none()) {
        let edge = instance.edge(number);
        writeln!(out, "e {} {} {} {}", number + 1, edge.u + 1, edge.v + 1, edge.colour + 1)?;
    }
    if !answer.status.is_final() && solution.edges().len() > MOST_NAMED_IN_A_HURRY {
        return Ok(());
    }
    write_by_name(instance, solution, out)
}

fn write_by_name(
    instance: &Instance,
    solution: &Solution,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let vertex = |vertex| Label(vertex, instance.vertex_name(vertex));
    let link = if instance.is_directed() { "->" } else { "-" };
    let step = |out: &mut dyn Write, number, to| {
        let colour = instance.edge(number).colour;
        match instance.colour_name(colour) {
            Some(name) => write!(out, " -[{}]{link} {}", Label(colour, Some(name)), vertex(to)),
            None => write!(out, " {link} {}", vertex(to)),
        }
    };
    let mut out = out;
    if let Some(routes) = routes::routes(instance, solution) {
        for route in routes.iter().filter(|route| !route.vertices.is_empty()) {
            let kind = if route.is_cycle { "cycle" } else { "path" };
            write!(
                out,
                "c {}: {}",
                instance.walk().map_or(kind, |_| "walk"),
                vertex(route.vertices[0])
            )?;
            for (taken, &to) in route.moves.iter().zip_eq(&route.vertices[1..]) {
                step(&mut out, taken.edge, to)?;
            }
            writeln!(out)?;
        }
        if instance.walk().is_some() {
            walk::write_summary(instance, solution.moves(), &mut out)?;
        }
    } else if instance.vertex_names().chain(instance.colour_names()).next().is_some() {
        for &number in solution.edges() {
            let edge = instance.edge(number);
            write!(out, "c edge {}: {}", number + 1, vertex(edge.u))?;
            step(&mut out, number, edge.v)?;
            writeln!(out)?;
        }
    }
    Ok(())
}
