//! PACE `.gr` graphs. Parser functions carry the rule names of `grammars/gr.ebnf`.

use std::io::{self, Write};

use nom::Parser;

use crate::io::network::{Draft, PlainGraph, Reading, counts, without_parallels};
use crate::io::text::ReadError;
use crate::io::text::line::{Fault, Parsed, end_of_line, index, is_comment, keyword};
use crate::model::Instance;

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let first = lines.next().ok_or_else(|| source.error("the file has no `p tw` line"))?;
    let (vertices, promised) = source.parse(first, header)?;
    let mut graph = PlainGraph::new(vertices);
    for line in lines {
        graph.add(line, source.parse(line, |line| edge(line, vertices))?, 0);
    }
    if graph.listed() != promised {
        return Err(source.error_at(first, graph.wrong_count(promised)));
    }
    Ok(graph.finish(reading))
}

fn header(line: &str) -> Parsed<'_, (u32, u64)> {
    let (rest, _) = (keyword("p"), keyword("tw")).parse(line).map_err(|_| {
        Fault::expected(line, "the header `p tw N M` or a comment that starts with `c`")
    })?;
    counts(rest)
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
