//! DIMACS graphs (`.col`, `.clq`). Parser functions carry the rule names of `grammars/dimacs.ebnf`.

use std::io::{self, Write};

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::sequence::preceded;

use crate::io::network::{Draft, Interner, PlainGraph, Reading, counts, without_parallels};
use crate::io::text::ReadError;
use crate::io::text::line::{
    Fault, Parsed, index, is_comment, keyword, optional_last, split_word, word,
};
use crate::model::{Instance, limits};

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let first = lines.next().ok_or_else(|| source.error("the file has no `p edge` line"))?;
    let (vertices, promised) = source.parse(first, header)?;
    let mut graph = PlainGraph::new(vertices);
    let mut colours = Interner::default();
    let (mut is_coloured, mut first_descriptor) = (None, None);
    for line in lines {
        match split_word(line) {
            ("e" | "E", rest) => {
                let (ends, colour) = source.parse(rest, |rest| edge(rest, vertices))?;
                if *is_coloured.get_or_insert(colour.is_some()) != colour.is_some() {
                    return Err(source.error_at(line, "some edges have a colour and some do not"));
                }
                graph.add(line, ends, colour.map_or(0, |colour| colours.intern(colour)));
            }
            ("n" | "d" | "v" | "x" | "N" | "D" | "V" | "X", _) => {
                first_descriptor = first_descriptor.or(Some(line))
            }
            _ => {
                return Err(source.error_at(line, "expected an edge `e U V [COLOUR]` or a comment"));
            }
        }
    }
    if let Some(line) = first_descriptor {
        reading.note(&source.error_at(line, "`n`, `d`, `v` and `x` lines are ignored"));
    }
    let (listed, wrong_count) = (graph.listed(), graph.wrong_count(promised));
    let mut draft = graph.finish(reading);
    let distinct = draft.edges.len() as u64 / if draft.is_directed { 2 } else { 1 };
    if promised != listed && promised != distinct {
        if promised != 2 * listed {
            return Err(source.error_at(first, wrong_count));
        }
        let cause = format!("{wrong_count} It is read as counting each edge from both ends");
        reading.note(&source.error_at(first, cause));
    }
    if is_coloured == Some(true) {
        let colours = colours.finish(limits::COLOURS as u32);
        draft
            .edges
            .iter_mut()
            .for_each(|edge| edge.colour = colours.index_of[edge.colour as usize]);
        draft.colours = colours.index_of.iter().max().map_or(1, |last| last + 1);
        (draft.colour_names, draft.is_coloured) = (colours.names, true);
    }
    Ok(draft)
}

fn header(line: &str) -> Parsed<'_, (u32, u64)> {
    let kind = alt((keyword("edge"), keyword("edges"), keyword("col"), keyword("clq")));
    let (rest, _) = preceded(keyword("p"), opt(kind)).parse(line).map_err(|_| {
        Fault::expected(line, "the header `p edge N M` or a comment that starts with `c`")
    })?;
    counts(rest)
}

fn edge(input: &str, vertices: u32) -> Parsed<'_, ([u32; 2], Option<&str>)> {
    let vertex = || index("a vertex", vertices);
    (vertex(), vertex(), optional_last(word("a colour")))
        .map(|(u, v, colour)| ([u, v], colour))
        .parse(input)
}

/// The colour column is left out if there is only one colour, so that any DIMACS reader will do.
pub(crate) fn write(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let edges = without_parallels(instance.edges(), |edge| edge.colour);
    writeln!(out, "p edge {} {}", instance.vertex_count(), edges.len())?;
    edges.iter().try_for_each(|edge| match instance.colour_count() {
        1 => writeln!(out, "e {} {}", edge.u + 1, edge.v + 1),
        _ => writeln!(out, "e {} {} {}", edge.u + 1, edge.v + 1, edge.colour + 1),
    })
}
