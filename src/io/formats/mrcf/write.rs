//! Writes `.mrcf`. An instance gets only the kinds of line that it needs.

use std::fmt;
use std::io::{self, Write};

use crate::model::{DegreeRule, HALF_TURN, Instance};

/// Writes text as `c` lines, one for each of its lines. Call it before [`write_mrcf`] for a preface.
pub fn write_comment(text: &str, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    for line in text.lines().flat_map(|line| line.split('\r')) {
        if line.is_empty() { writeln!(out, "c")? } else { writeln!(out, "c {line}")? }
    }
    Ok(())
}

/// Writes a `.mrcf` file that reads back as an equal instance.
pub fn write_mrcf(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let (vertices, edges) = (instance.vertex_count(), instance.edge_count());
    writeln!(out, "p mrcf {vertices} {edges} {} {}", instance.colour_count(), instance.r())?;
    if let Some(budget) = instance.budget() {
        writeln!(out, "k {budget}")?;
    }
    match instance.walk().map(|walk| walk.trip) {
        Some(Some([from, to])) => writeln!(out, "g walk {} {}", from + 1, to + 1)?,
        Some(None) => writeln!(out, "g walk")?,
        None if instance.is_connected() => writeln!(out, "g connected")?,
        None => {}
    }
    for (colour, name) in instance.colour_names() {
        writeln!(out, "x {} {name}", colour + 1)?;
    }
    let (same, different) = instance.costs().default_pairs();
    if (same, different) != (Some(0), Some(1)) {
        writeln!(out, "d {} {}", Cost(same), Cost(different))?;
    }
    for (a, b, cost) in instance.costs().listed_pairs() {
        writeln!(out, "t {} {} {}", a + 1, b + 1, Cost(cost))?;
    }
    for (vertex, name) in instance.vertex_names() {
        writeln!(out, "v {} {name}", vertex + 1)?;
    }
    for (vertex, (x, y)) in instance.positions() {
        writeln!(out, "l {} {x} {y}", vertex + 1)?;
    }
    if *instance.default_rule() != DegreeRule::exactly(instance.r()) {
        writeln!(out, "f * {}", instance.default_rule())?;
    }
    for (vertex, rule) in instance.own_rules() {
        writeln!(out, "f {} {rule}", vertex + 1)?;
    }
    let kind = if instance.is_directed() { 'a' } else { 'e' };
    for edge in instance.edges() {
        let (u, v, colour) = (edge.u + 1, edge.v + 1, edge.colour + 1);
        match edge.weight {
            0 => writeln!(out, "{kind} {u} {v} {colour}")?,
            weight => writeln!(out, "{kind} {u} {v} {colour} {weight}")?,
        }
    }
    if let Some(rate) = instance.turn_rate() {
        writeln!(out, "r {} {}", rate.units, rate.shift)?;
        for edge in 0..edges {
            match instance.exact_headings(edge) {
                Some([u, v]) if u.abs_diff(v) == HALF_TURN => writeln!(out, "h {} {u}", edge + 1)?,
                Some([u, v]) => writeln!(out, "h {} {u} {v}", edge + 1)?,
                None => {}
            }
        }
    }
    for turn in instance.listed_turns() {
        let [e, f] = turn.edges.map(|edge| edge + 1);
        writeln!(out, "q {} {e} {f} {}", turn.vertex + 1, Cost(turn.cost))?;
    }
    for task in instance.walk().iter().flat_map(|walk| &walk.tasks) {
        write!(out, "s {}", Cost(task.price))?;
        task.vertices.iter().try_for_each(|vertex| write!(out, " v{}", vertex + 1))?;
        task.edges.iter().try_for_each(|edge| write!(out, " e{}", edge + 1))?;
        writeln!(out)?;
    }
    for edge in (0..edges).filter(|&edge| !instance.bends(edge).is_empty()) {
        write!(out, "b {}", edge + 1)?;
        instance.bends(edge).iter().try_for_each(|(x, y)| write!(out, " {x} {y}"))?;
        writeln!(out)?;
    }
    Ok(())
}

/// What a pair costs, as a word.
struct Cost(Option<u64>);

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(cost) => cost.fmt(f),
            None => f.write_str("inf"),
        }
    }
}
