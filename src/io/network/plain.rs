//! The edges of a graph with numbered vertices, where a repeated edge is one edge and a loop is none.

use nom::Parser;

use super::amount::Point;
use super::draft::{Draft, reversed};
use super::reading::Reading;
use crate::io::text::ReadError;
use crate::io::text::line::{Parsed, at_most, end_of_line};
use crate::model::{Edge, limits};

pub(crate) struct PlainGraph<'t> {
    vertices: u32,
    edges: Vec<Edge>,
    /// The places in `edges` of those that the file gives a direction, ascending.
    arcs: Vec<usize>,
    loops: Vec<&'t str>,
}

impl<'t> PlainGraph<'t> {
    pub(crate) fn new(vertices: u32) -> Self {
        Self { vertices, edges: Vec::new(), arcs: Vec::new(), loops: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, line: &'t str, [u, v]: [u32; 2], colour: u32) {
        if u == v {
            self.loops.push(line);
        } else {
            self.edges.push(Edge { u, v, colour, weight: 0 });
        }
    }

    /// Adds an edge or an arc, with the word of its line that is the weight.
    pub(crate) fn add_weighted(
        &mut self,
        line: &'t str,
        [u, v]: [u32; 2],
        weight: Option<&str>,
        is_arc: bool,
        reading: &Reading,
    ) -> Result<(), ReadError> {
        if u == v && !reading.options.walks() {
            self.loops.push(line);
            return Ok(());
        }
        let weight = weight.map_or(Ok(0), |word| reading.weight(word))?;
        self.arcs.extend(is_arc.then_some(self.edges.len()));
        self.edges.push(Edge { u, v, colour: 0, weight });
        Ok(())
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
        let listed = self.edges.len();
        let mut draft = Draft { weights_are_scaled: true, ..Draft::new(self.vertices, self.edges) };
        draft.orient(|edge| self.arcs.binary_search(&edge).is_ok(), reading);
        let before = draft.edges.len();
        draft.merge_repeats(reading);
        if draft.edges.len() < before {
            let (kept, kind) =
                (draft.edges.len(), if draft.is_directed { "arcs" } else { "edges" });
            let way = if draft.is_directed { "" } else { ", in either direction" };
            reading.warn(format_args!(
                "some edges are listed more than once{way}: {listed} lines give {kept} {kind}"
            ));
        }
        draft
    }
}

impl Reading<'_> {
    /// The weight that a word of the text gives, which a program wrote.
    pub(crate) fn weight(&self, word: &str) -> Result<u64, ReadError> {
        if self.options.no_weights {
            return Ok(0);
        }
        let amount = self.notation.with(Point::Always).amount(word);
        amount.map_err(|why| self.source.error_at(word, bad_weight(&why)))
    }
}

impl Draft {
    /// Follows `--directed`, under which an edge that is no arc in the file becomes two opposite arcs.
    pub(super) fn orient(&mut self, is_arc: impl Fn(usize) -> bool, reading: &mut Reading) {
        let has_arcs = (0..self.edges.len()).any(&is_arc);
        self.is_directed = reading.options.directed;
        if !self.is_directed {
            if has_arcs {
                reading.warn("directions are ignored; --directed keeps them");
            }
            return;
        }
        if !has_arcs && !self.edges.is_empty() {
            reading.warn("the file has no directions, so each edge becomes two opposite arcs");
        }
        for (index, detail) in std::mem::take(&mut self.details).into_iter().enumerate() {
            let mut opposite = (!is_arc(index)).then(|| detail.clone());
            opposite.iter_mut().for_each(|detail| detail.bends.reverse());
            self.details.extend([detail].into_iter().chain(opposite));
        }
        let both = |(index, &edge)| [Some(edge), (!is_arc(index)).then(|| reversed(edge))];
        self.edges = self.edges.iter().enumerate().flat_map(both).flatten().collect();
    }
}

/// The warning at the first of `count` loops.
pub(super) fn dropped_loops(count: usize) -> String {
    match count {
        1 => "this edge is a loop, and is dropped".to_owned(),
        _ => format!("this edge is a loop, and is dropped with {} more", count - 1),
    }
}

/// The error for a weight that is no amount.
pub(super) fn bad_weight(why: &str) -> String {
    let is_hopeless = why.ends_with("is negative") || why.ends_with("is not a number");
    format!(
        "the weight {why}{}",
        if is_hopeless { "; --no-weights leaves all weights out" } else { "" }
    )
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
