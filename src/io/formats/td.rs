//! PACE `.td` decompositions. Parser functions carry the rule names of `grammars/td.ebnf`.
//!
//! Lines come in any order, so the header is found first and the bags are sorted before their
//! vertices are read. Memory follows the lines of the file, never the counts in its header.

use std::io::{self, Write};

use itertools::Itertools;
use nom::Parser;

use crate::decomposition::TreeDecomposition;
use crate::io::text::line::{
    Fault, Parsed, at_most, end_of_line, index, is_comment, keyword, number, skip_blanks,
};
use crate::io::text::{ReadError, Source};
use crate::model::limits;

const MOST_BAGS: u64 = 1_000_000_000;

/// What a `.td` file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TdFile {
    /// The bags and tree edges, which are yet to be [validated](TreeDecomposition::validate).
    pub decomposition: TreeDecomposition,
    /// Faults that do not change the meaning, each with its position.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy)]
struct Header {
    bags: u32,
    largest_bag: u64,
    vertices: u32,
}

/// Reads a `.td` file. `source_name` stands for it in errors.
pub fn read_td(source_name: &str, bytes: &[u8]) -> Result<TdFile, ReadError> {
    let source = Source::decode(source_name, bytes)?;
    // FlowCutter ends its complaints with a NUL byte.
    let lines = || source.lines().filter(|&line| !is_comment(line) && line != "\0");
    let Some(header_line) = lines().find(|line| keyword("s")(line).is_ok()) else {
        return Err(without_header(&source, lines().next()));
    };
    let promised = source.parse(header_line, header)?;
    let mut decomposition = TreeDecomposition::new(promised.vertices);
    let mut bags = Vec::new();
    for line in lines().filter(|&line| !std::ptr::eq(line, header_line)) {
        match source.parse(line, |line| statement(line, promised))? {
            Statement::Bag(number, members) => bags.push((number, members)),
            Statement::TreeEdge(a, b) => decomposition.add_tree_edge(a, b),
        }
    }
    bags.sort_by_key(|&(number, _)| number);
    if let Some((_, (number, again))) = bags.iter().tuple_windows().find(|(a, b)| a.0 == b.0) {
        return Err(source.error_at(again, format_args!("bag {} is listed twice", number + 1)));
    }
    if bags.len() < promised.bags as usize {
        let missing = 1 + (0..).zip(&bags).take_while(|(place, bag)| *place == bag.0).count();
        let cause = format!(
            "the header promises {} bags, but bag {missing} is missing; is the file cut short?",
            promised.bags
        );
        return Err(source.error_at(header_line, cause));
    }
    let mut vertices = Vec::new();
    for (_, text) in bags {
        source.parse(text, |text| members(text, promised, &mut vertices))?;
        decomposition.add_bag(vertices.drain(..));
    }
    let (stated, actual) = (promised.largest_bag, largest_bag(&decomposition) as u64);
    let wrong_width = (stated != actual).then(|| {
        let cause = format!(
            "the header's width is off: the largest bag has {actual} vertices, not {stated}"
        );
        source.error_at(header_line, cause).to_string()
    });
    Ok(TdFile { decomposition, warnings: wrong_width.into_iter().collect() })
}

fn without_header(source: &Source, first: Option<&str>) -> ReadError {
    const WHY: &str = "the decomposer failed or was stopped early";
    match first {
        Some(line) if keyword("p")(line).is_ok() => {
            source.error_at(line, "this is a graph, not a decomposition: it has no `s td` line")
        }
        Some(line) => source.error_at(line, "the header `s td BAGS SIZE VERTICES` is missing"),
        None if source.lines().next().is_some() => {
            source.error(format_args!("the .td holds no decomposition, only comments; {WHY}"))
        }
        None => source.error(format_args!("the .td is empty; perhaps {WHY}")),
    }
}

fn header(line: &str) -> Parsed<'_, Header> {
    let (rest, ((), (), bags, largest_bag, vertices, ())) = (
        keyword("s"),
        keyword("td"),
        at_most("a bag count", MOST_BAGS),
        number("the size of the largest bag"),
        at_most("a vertex count", limits::VERTICES),
        end_of_line,
    )
        .parse(line)?;
    Ok((rest, Header { bags: bags as u32, largest_bag, vertices: vertices as u32 }))
}

enum Statement<'a> {
    /// A bag's number, and the text of its members.
    Bag(u32, &'a str),
    TreeEdge(u32, u32),
}

fn statement(line: &str, header: Header) -> Parsed<'_, Statement<'_>> {
    if line.starts_with(|first: char| first.is_ascii_digit()) {
        tree_edge(line, header)
    } else if let Ok((rest, ())) = keyword("b")(line) {
        bag(rest, header)
    } else if keyword("s")(line).is_ok() {
        Err(Fault::stated(line, "a second `s` line: the header comes once"))
    } else {
        Err(Fault::expected(line, "a bag, a tree edge or a comment"))
    }
}

fn bag(input: &str, header: Header) -> Parsed<'_, Statement<'_>> {
    let (rest, number) = index("a bag number", header.bags)(input)?;
    Ok((rest, Statement::Bag(number, rest)))
}

fn tree_edge(line: &str, header: Header) -> Parsed<'_, Statement<'_>> {
    let end = || index("a bag number", header.bags);
    (end(), end(), end_of_line).map(|(a, b, ())| Statement::TreeEdge(a, b)).parse(line)
}

fn members<'a>(mut input: &'a str, header: Header, vertices: &mut Vec<u32>) -> Parsed<'a, ()> {
    while !skip_blanks(input).is_empty() {
        let (rest, vertex) = index("a vertex", header.vertices)(input)?;
        vertices.push(vertex);
        input = rest;
    }
    end_of_line(input)
}

fn largest_bag(decomposition: &TreeDecomposition) -> usize {
    decomposition.bags().map(<[u32]>::len).max().unwrap_or(0)
}

/// Writes a `.td` file in the strict order of PACE: header, bags, tree edges.
pub fn write_td(
    decomposition: &TreeDecomposition,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let (bags, vertices) = (decomposition.bag_count(), decomposition.vertex_count());
    writeln!(out, "s td {bags} {} {vertices}", largest_bag(decomposition))?;
    let shown = |index: u32| u64::from(index) + 1;
    for (number, members) in (0..).zip(decomposition.bags()) {
        write!(out, "b {}", shown(number))?;
        members.iter().try_for_each(|&vertex| write!(out, " {}", shown(vertex)))?;
        writeln!(out)?;
    }
    let mut tree_edges = decomposition.tree_edges().iter();
    tree_edges.try_for_each(|&(a, b)| writeln!(out, "{} {}", shown(a), shown(b)))
}
