//! Graphs with a `p` line: PACE's, which are also written, and DIMACS's for shortest paths.

use std::io::{self, Write};

use nom::Parser;
use nom::branch::alt;

use super::steiner::weighted_edge;
use crate::io::network::{Draft, PlainGraph, Reading, counts, without_parallels};
use crate::io::text::ReadError;
use crate::io::text::line::{Fault, Parsed, end_of_line, index, is_comment, keyword};
use crate::model::Instance;

pub(super) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let first = lines.next().ok_or_else(|| source.error("the file has no `p tw` line"))?;
    let (has_arcs, (vertices, promised)) = source.parse(first, header)?;
    let mut graph = PlainGraph::new(vertices);
    for line in lines {
        if has_arcs {
            let (ends, weight) = source.parse(line, |line| arc(line, vertices))?;
            graph.add_weighted(line, ends, weight, true, reading)?;
        } else {
            graph.add(line, source.parse(line, |line| edge(line, vertices))?, 0);
        }
    }
    reading.facts.extend(has_arcs.then(|| "shortest-path arcs, with their weights".to_owned()));
    if graph.listed() != promised {
        return Err(source.error_at(first, graph.wrong_count(promised)));
    }
    Ok(graph.finish(reading))
}

/// Whether the lines are arcs, and the counts.
fn header(line: &str) -> Parsed<'_, (bool, (u32, u64))> {
    let plain = alt((
        keyword("tw"),
        keyword("tdp"),
        keyword("td"),
        keyword("cep"),
        keyword("tww"),
        keyword("ds"),
    ));
    let kind = alt((plain.map(|()| false), keyword("sp").map(|()| true)));
    let (rest, ((), has_arcs)) = (keyword("p"), kind).parse(line).map_err(|_| {
        Fault::expected(line, "the header `p tw N M` or a comment that starts with `c`")
    })?;
    counts.map(|counts| (has_arcs, counts)).parse(rest)
}

fn arc(line: &str, vertices: u32) -> Parsed<'_, ([u32; 2], Option<&str>)> {
    weighted_edge(keyword("a")(line)?.0, vertices)
}

#[inline]
fn edge(line: &str, vertices: u32) -> Parsed<'_, [u32; 2]> {
    let (rest, u) = index("a vertex", vertices)(line)?;
    let (rest, v) = index("a vertex", vertices)(rest)?;
    Ok((end_of_line(rest)?.0, [u, v]))
}

/// Writes the underlying simple graph, without comments, as treewidth solvers read it.
pub fn write_gr(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let edges = without_parallels(instance.edges(), |_| 0);
    writeln!(out, "p tw {} {}", instance.vertex_count(), edges.len())?;
    edges.iter().try_for_each(|edge| writeln!(out, "{} {}", edge.u + 1, edge.v + 1))
}
