//! PACE `.gr` graphs. Parser functions carry the rule names of `grammars/gr.ebnf`.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use nom::Parser;
use rustc_hash::FxHashSet;

use super::ReadError;
use super::import::{Draft, PlainGraph, Reading};
use super::line::{Fault, Parsed, at_most, end_of_line, index, is_comment, keyword};
use crate::model::{Edge, Instance, limits};

pub(super) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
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

/// The numbers of vertices and of edges, which end a header.
pub(super) fn counts(input: &str) -> Parsed<'_, (u32, u64)> {
    (
        at_most("a vertex count", limits::VERTICES),
        at_most("an edge count", limits::EDGES),
        end_of_line,
    )
        .map(|(vertices, edges, ())| (vertices as u32, edges))
        .parse(input)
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

/// The first edge of each `kind` between each pair of neighbours.
pub(super) fn without_parallels(edges: &[Edge], kind: impl Fn(&Edge) -> u32) -> Cow<'_, [Edge]> {
    if is_simple(edges) {
        return Cow::Borrowed(edges);
    }
    let mut seen = FxHashSet::default();
    edges.iter().copied().filter(|edge| seen.insert((pair(edge), kind(edge)))).collect()
}

fn pair(edge: &Edge) -> u64 {
    u64::from(edge.u.min(edge.v)) << 32 | u64::from(edge.u.max(edge.v))
}

/// Whether no two edges have the same ends. A set of all pairs would take longer than parsing them,
/// so they are hashed into bits that fit the cache, and only those that share a bit are sorted.
fn is_simple(edges: &[Edge]) -> bool {
    let words = (edges.len() / 8).next_power_of_two();
    let bit = |pair: u64| {
        let hash = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 32) as usize & (words - 1), 1u64 << (hash >> 58))
    };
    let mut marks = vec![(0, 0); words];
    for (word, bit) in edges.iter().map(pair).map(bit) {
        let (used, shared) = &mut marks[word];
        *shared |= *used & bit;
        *used |= bit;
    }
    let is_shared = |&pair: &u64| {
        let (word, bit) = bit(pair);
        marks[word].1 & bit != 0
    };
    let suspects = edges.iter().map(pair).filter(is_shared).sorted_unstable();
    suspects.tuple_windows().all(|(one, next)| one != next)
}
