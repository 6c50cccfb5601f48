//! The edges of a PACE or DIMACS graph, where a repeated edge is one edge and a loop is none.

use std::borrow::Cow;

use itertools::Itertools;
use nom::Parser;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::reading::Reading;
use crate::io::text::line::{Parsed, at_most, end_of_line};
use crate::model::{Edge, limits};

pub(crate) struct PlainGraph<'t> {
    vertices: u32,
    edges: Vec<Edge>,
    loops: Vec<&'t str>,
}

impl<'t> PlainGraph<'t> {
    pub(crate) fn new(vertices: u32) -> Self {
        Self { vertices, edges: Vec::new(), loops: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, line: &'t str, [u, v]: [u32; 2], colour: u32) {
        if u == v {
            self.loops.push(line);
        } else {
            self.edges.push(Edge { u, v, colour, weight: 0 });
        }
    }

    /// How many edge lines there were.
    pub(crate) fn listed(&self) -> u64 {
        (self.edges.len() + self.loops.len()) as u64
    }

    /// What to say of a header that promises another number of edges.
    pub(crate) fn wrong_count(&self, promised: u64) -> String {
        let listed = self.listed();
        let hint = if listed < promised { "; is it cut short?" } else { "" };
        format!("the header promises {promised} edges but the file lists {listed}{hint}")
    }

    pub(crate) fn finish(self, reading: &mut Reading) -> Draft {
        if let Some(line) = self.loops.first() {
            reading.note(&reading.source.error_at(line, dropped_loops(self.loops.len())));
        }
        let Cow::Owned(distinct) = without_parallels(&self.edges, |edge| edge.colour) else {
            return Draft::new(self.vertices, self.edges);
        };
        if distinct.len() < self.edges.len() {
            let (listed, kept) = (self.edges.len(), distinct.len());
            reading.warn(format_args!(
                "some edges are listed more than once, in either direction: {listed} lines give {kept} edges"
            ));
        }
        Draft::new(self.vertices, distinct)
    }
}

/// The warning at the first of `count` loops.
pub(crate) fn dropped_loops(count: usize) -> String {
    match count {
        1 => "this edge is a loop, and is dropped".to_owned(),
        _ => format!("this edge is a loop, and is dropped with {} more", count - 1),
    }
}

/// The numbers of vertices and of edges, which end a header.
pub(crate) fn counts(input: &str) -> Parsed<'_, (u32, u64)> {
    (
        at_most("a vertex count", limits::VERTICES),
        at_most("an edge count", limits::EDGES),
        end_of_line,
    )
        .map(|(vertices, edges, ())| (vertices as u32, edges))
        .parse(input)
}

/// The first edge of each `kind` between each pair of neighbours.
pub(crate) fn without_parallels(edges: &[Edge], kind: impl Fn(&Edge) -> u32) -> Cow<'_, [Edge]> {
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
