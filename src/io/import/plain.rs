//! The edges of a PACE or DIMACS graph, where a repeated edge is one edge and a loop is none.

use std::borrow::Cow;

use super::{Draft, Reading};
use crate::io::gr::without_parallels;
use crate::model::Edge;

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
pub(super) fn dropped_loops(count: usize) -> String {
    match count {
        1 => "this edge is a loop, and is dropped".to_owned(),
        _ => format!("this edge is a loop, and is dropped with {} more", count - 1),
    }
}
