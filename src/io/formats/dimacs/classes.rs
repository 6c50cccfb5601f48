//! A DIMACS graph with vertex classes. Parser functions carry the rule names of
//! `grammars/classes.ebnf`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use nom::Parser;

use super::graph;
use crate::generate::ClassGraph;
use crate::io::network::{ImportOptions, Notation, Reading};
use crate::io::text::line::{Parsed, end_of_line, index, is_comment, keyword};
use crate::io::text::{ReadError, Source};

/// Reads a DIMACS graph whose `n` lines give each vertex a class, with the warnings about its
/// edges. `source_name` stands for it in messages.
pub fn read_class_graph(
    source_name: &str,
    bytes: &[u8],
) -> Result<(ClassGraph, Vec<String>), ReadError> {
    let source = Source::decode(source_name, bytes)?;
    let options = ImportOptions::default();
    let mut reading = Reading::new(&source, &options, &Notation::new(&options));
    let graph = graph::parse(&mut reading)?;
    // The reader of plain graphs warns that it passes over the lines that are read here.
    reading.warnings.retain(|warning| !warning.ends_with("lines are ignored"));
    let classes = classes(&source, graph.vertices)?;
    let edges = graph.edges.iter().map(|edge| (edge.u, edge.v)).collect();
    Ok((ClassGraph { classes, edges }, reading.warnings))
}

fn classes(source: &Source, vertices: u32) -> Result<Vec<u32>, ReadError> {
    let (mut class_of, mut first_lines) = (BTreeMap::new(), BTreeMap::new());
    for line in source.lines().filter(|line| keyword("n")(line).is_ok()) {
        let (vertex, class) = source.parse(line, |line| membership(line, vertices))?;
        let earlier = *class_of.entry(vertex).or_insert(class);
        if earlier != class {
            let cause = format!("vertex {} is already in class {}", vertex + 1, earlier + 1);
            return Err(source.error_at(line, cause));
        }
        first_lines.entry(class).or_insert(line);
    }
    if let Some(vertex) = (1..=vertices).find(|vertex| !class_of.contains_key(&(vertex - 1))) {
        let header = source.lines().find(|line| !is_comment(line)).unwrap_or_default();
        let cause = format!("vertex {vertex} has no class; it needs a line `n {vertex} CLASS`");
        return Err(source.error_at(header, cause));
    }
    if let Some(((class, line), gap)) = first_lines.iter().zip(0..).find(|((c, _), at)| *c != at) {
        let cause = format!("there is a class {}, but class {} is empty", class + 1, gap + 1);
        return Err(source.error_at(line, cause));
    }
    Ok(class_of.into_values().collect())
}

/// No class is empty, so there are no more classes than vertices.
fn membership(line: &str, vertices: u32) -> Parsed<'_, (u32, u32)> {
    (keyword("n"), index("a vertex", vertices), index("a class", vertices), end_of_line)
        .map(|((), vertex, class, ())| (vertex, class))
        .parse(line)
}

/// Writes a graph as DIMACS, with an `n` line for the class of each vertex.
pub fn write_class_graph(graph: &ClassGraph, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    writeln!(out, "p edge {} {}", graph.classes.len(), graph.edges.len())?;
    for (vertex, class) in (1..).zip(&graph.classes) {
        writeln!(out, "n {vertex} {}", class + 1)?;
    }
    graph.edges.iter().try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
}
