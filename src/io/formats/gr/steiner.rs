//! The graph of a Steiner tree problem, from PACE 2018 or SteinLib.

use nom::Parser;

use crate::io::network::{Draft, PlainGraph, Positions, Reading};
use crate::io::text::ReadError;
use crate::io::text::line::{
    Parsed, at_most, decimal, end_of_line, index, keyword, optional_last, split_word, word,
};
use crate::model::limits;

pub(super) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let (mut section, mut vertices, mut promised) = (String::new(), 0, (source.text(), 0));
    let (mut graph, mut points) = (None, Vec::new());
    for line in source.lines().filter(|line| !line.starts_with('#')) {
        let (first, rest) = split_word(line);
        match (section.as_str(), first.to_ascii_lowercase().as_str()) {
            (_, "section") => section = split_word(rest).0.to_ascii_lowercase(),
            (_, "end") => section.clear(),
            ("graph", "nodes") if graph.is_none() => {
                vertices = source.parse(rest, |rest| count(rest, limits::VERTICES))? as u32;
                graph = Some(PlainGraph::new(vertices));
            }
            ("graph", "edges" | "arcs") => {
                promised =
                    (line, promised.1 + source.parse(rest, |rest| count(rest, limits::EDGES))?);
            }
            ("graph", kind @ ("e" | "a")) => {
                let graph = graph
                    .as_mut()
                    .ok_or_else(|| source.error_at(line, "an edge comes before `Nodes`"))?;
                let (ends, weight) = source.parse(rest, |rest| weighted_edge(rest, vertices))?;
                graph.add_weighted(line, ends, weight, kind == "a", reading)?;
            }
            ("graph", _) => {
                return Err(source.error_at(
                    line,
                    "expected one `Nodes` line, `Edges`, `E U V WEIGHT` or `END`",
                ));
            }
            ("coordinates", "dd") => points.push(source.parse(rest, |rest| point(rest, vertices))?),
            _ => {}
        }
    }
    let graph =
        graph.ok_or_else(|| source.error("there is no `SECTION Graph` with a `Nodes` line"))?;
    if graph.listed() != promised.1 {
        return Err(source.error_at(promised.0, graph.wrong_count(promised.1)));
    }
    if section == "graph" {
        return Err(source.error("the graph's section has no `END`; is the file cut short?"));
    }
    if let Some(line) = source.lines().find(|line| keyword("terminals")(line).is_ok()) {
        reading.note(&source.error_at(line, "the terminals are ignored"));
    }
    reading.facts.push("the graph of a Steiner problem, with its weights".to_owned());
    Ok(Draft { positions: Positions::in_the_plane(points), ..graph.finish(reading) })
}

fn count(input: &str, limit: u64) -> Parsed<'_, u64> {
    (at_most("a count", limit), end_of_line).map(|(count, ())| count).parse(input)
}

pub(super) fn weighted_edge(input: &str, vertices: u32) -> Parsed<'_, ([u32; 2], Option<&str>)> {
    let vertex = || index("a vertex", vertices);
    (vertex(), vertex(), optional_last(word("a weight")))
        .map(|(u, v, weight)| ([u, v], weight))
        .parse(input)
}

fn point(input: &str, vertices: u32) -> Parsed<'_, (u32, (f64, f64))> {
    (index("a vertex", vertices), decimal, decimal, end_of_line)
        .map(|(vertex, x, y, ())| (vertex, (x, y)))
        .parse(input)
}
