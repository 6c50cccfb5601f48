//! Square matrices in the Matrix Market format, as adjacency matrices. Parser functions carry the
//! rule names of `grammars/matrix-market.ebnf`.

use nom::Parser;

use crate::io::network::{Draft, PlainGraph, Reading};
use crate::io::text::line::{Fault, Parsed, at_most, end_of_line, index, optional_last, word};
use crate::io::text::{ReadError, quoted};
use crate::model::limits;

struct Banner {
    is_dense: bool,
    has_values: bool,
    /// Whether only one triangle is listed.
    is_symmetric: bool,
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let mut lines = source.lines();
    let banner = source.parse(lines.next().unwrap_or(source.text()), banner)?;
    let mut lines = lines.filter(|line| !line.starts_with('%')).peekable();
    let is_sizes = |line: &&str| source.parse(line, |line| sizes(line, &banner)).is_ok();
    // The Network Repository puts the sizes in the last comment.
    let comments = source.lines().take_while(|line| line.starts_with('%'));
    let commented = comments.last().map(|line| line.trim_start_matches('%')).filter(is_sizes);
    let first = (commented.filter(|_| !lines.peek().is_some_and(is_sizes)))
        .or_else(|| lines.next())
        .ok_or_else(|| source.error("the matrix has no size; is the file cut short?"))?;
    let (size, promised) = source.parse(first, |line| sizes(line, &banner))?;
    let mut graph = PlainGraph::new(size);
    // A dense matrix is listed column by column.
    let rows_of = |column| if banner.is_symmetric { column..size } else { 0..size };
    let mut places = (0..size).flat_map(|column| rows_of(column).map(move |row| [row, column]));
    let mut listed = 0;
    for line in lines {
        listed += 1;
        let (ends, value) = match banner.is_dense.then(|| places.next()) {
            None => source.parse(line, |line| entry(line, size, &banner))?,
            Some(None) => continue,
            Some(Some(place)) => match source.parse(line, value)? {
                zero if zero.split(['d', 'D']).next().is_some_and(|it| it.parse() == Ok(0.0)) => {
                    continue;
                }
                value => (place, Some(value)),
            },
        };
        graph.add_weighted(line, ends, value, !banner.is_symmetric, reading)?;
    }
    if listed != promised {
        let hint = if listed < promised { "; is it cut short?" } else { "" };
        let cause =
            format!("the header promises {promised} entries but the file lists {listed}{hint}");
        return Err(source.error_at(first, cause));
    }
    reading
        .facts
        .push(if banner.has_values { "weight each entry's value" } else { "no weight" }.to_owned());
    Ok(graph.finish(reading))
}

fn banner(line: &str) -> Parsed<'_, Banner> {
    let (rest, _) = one_of(&["%%MatrixMarket", "%MatrixMarket"])(line)?;
    let (rest, (_, layout, field, symmetry, ())) = (
        one_of(&["matrix"]),
        one_of(&["coordinate", "array"]),
        one_of(&["pattern", "integer", "unsigned-integer", "real", "double"]),
        one_of(&["general", "symmetric"]),
        end_of_line,
    )
        .parse(rest)?;
    Ok((rest, Banner { is_dense: layout == 1, has_values: field > 0, is_symmetric: symmetry == 1 }))
}

/// Which of these words comes next, in either case.
fn one_of<'a>(words: &'static [&'static str]) -> impl Fn(&'a str) -> Parsed<'a, usize> {
    move |input| {
        let (rest, found) = word("more of the `%%MatrixMarket` line")(input)?;
        let place = words.iter().position(|known| found.eq_ignore_ascii_case(known));
        let fault = || {
            Fault::stated(
                input,
                format_args!("expected `{}`, found {}", words.join("` or `"), quoted(found)),
            )
        };
        Ok((rest, place.ok_or_else(fault)?))
    }
}

/// The number of rows, and of the entries that follow.
fn sizes<'a>(line: &'a str, banner: &Banner) -> Parsed<'a, (u32, u64)> {
    let side = || at_most("a side", limits::VERTICES);
    let (rest, (rows, columns)) = (side(), side()).parse(line)?;
    if rows != columns {
        let cause =
            format_args!("the matrix is {rows} by {columns}, but an adjacency matrix is square");
        return Err(Fault::stated(line, cause));
    }
    let (rest, entries) = match banner {
        Banner { is_dense: false, .. } => at_most("an entry count", limits::EDGES)(rest)?,
        Banner { is_symmetric: true, .. } => (rest, rows * (rows + 1) / 2),
        _ => (rest, rows * rows),
    };
    Ok((end_of_line(rest)?.0, (rows as u32, entries)))
}

fn entry<'a>(line: &'a str, size: u32, banner: &Banner) -> Parsed<'a, ([u32; 2], Option<&'a str>)> {
    let (rest, (row, column)) = (index("a row", size), index("a column", size)).parse(line)?;
    if optional_last(value)(rest)?.1.is_some() != banner.has_values {
        return Err(Fault::expected(
            rest,
            if banner.has_values { "a value" } else { "the end of the line" },
        ));
    }
    optional_last(value).map(|value| ([row, column], value)).parse(rest)
}

fn value(input: &str) -> Parsed<'_, &str> {
    (word("a value"), end_of_line).map(|(value, ())| value).parse(input)
}
