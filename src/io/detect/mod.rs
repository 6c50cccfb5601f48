//! Tells a file's format from its structure. Its name plays no part, since a pipe has none, and
//! no comment decides between formats that are read.

mod foreign;

pub(super) use foreign::binary as foreign_binary;

use nom::Parser;

use super::network::{Format, Separator, counts, starts_comment, usual_width};
use super::text::line::{is_comment, keyword, number, split_word};
use super::text::{ReadError, Source};

/// Formats that open with a few lines of description show themselves within this many.
const OPENING_LINES: usize = 200;

/// Every table is `Csv` here, whatever separates its cells.
pub(super) fn format(source: &Source) -> Result<Format, ReadError> {
    let text = source.text().trim_start();
    let mut visible = text.chars().filter(|character| !character.is_whitespace());
    let mut content = source.lines().filter(|line| !starts_comment(line.as_bytes()));
    let first = content.find(|line| !is_comment(line) || !matches!(split_word(line).0, "c" | "C"));
    if let Some((line, cause)) = first.and_then(|line| Some((line, foreign::by_first_line(line)?)))
    {
        return Err(source.error_at(line, cause));
    }
    match (visible.next(), visible.next()) {
        (None, _) => return Err(source.error("the file is empty")),
        (Some('<'), _) => return Ok(Format::Graphml),
        (Some('{'), _) | (Some('['), Some('{' | '[')) => return Ok(Format::Json),
        _ => {}
    }
    if first.is_some_and(is_bare_header)
        && content.find(|line| !is_comment(line)).is_some_and(is_edge)
    {
        return Ok(Format::Dimacs);
    }
    // Looking past the first line lets the right reader complain about a title above the header.
    for (number, line) in source.lines().enumerate() {
        let by_opening = || (number < OPENING_LINES).then(|| by_opening(line, source))?;
        if let Some(format) =
            by_header(line).map_err(|cause| source.error_at(line, cause))?.or_else(by_opening)
        {
            return Ok(format);
        }
    }
    if let Some(cause) = foreign::by_preamble(source) {
        return Err(source.error(cause));
    }
    let words = Separator::Blanks.sample(source);
    let cells = Separator::delimiter(source, |_| false).sample(source);
    if usual_width(&cells).1 > 0 || 2 * usual_width(&words).1 > words.len() {
        return Ok(Format::Csv);
    }
    Err(source.error(
        "cannot tell the format: there is no header that is known here, and the lines are no \
         edges with a comma, semicolon, tab or blank between their ends",
    ))
}

/// `p N M`, which only the lines below it tell from a row of a table.
fn is_bare_header(line: &str) -> bool {
    (keyword("p"), counts).parse(line).is_ok()
}

fn is_edge(line: &str) -> bool {
    (keyword("e"), number(""), number("")).parse(line).is_ok()
}

/// The formats that have a `p` line, and their kin.
fn by_header(line: &str) -> Result<Option<Format>, String> {
    let (first, rest) = split_word(line);
    match first {
        "{" if rest.is_empty() => return Ok(Some(Format::Json)),
        "<?xml" => return Ok(Some(Format::Graphml)),
        "p" | "P" | "s" => {}
        _ => return Ok(None),
    }
    let (kind, rest) = split_word(rest);
    let count = split_word(rest).0;
    let counts = !count.is_empty() && count.bytes().all(|byte| byte.is_ascii_digit());
    let has_two = !split_word(split_word(rest).1).0.is_empty() && counts && first != "s";
    let other = match kind.to_ascii_lowercase().as_str() {
        "mrcf" if !line.contains([',', ';', '|']) || counts => return Ok(Some(Format::Mrcf)),
        "tw" if counts => return Ok(Some(Format::Gr)),
        "tdp" | "td" | "cep" | "tww" | "ds" | "sp" if has_two => return Ok(Some(Format::Gr)),
        "edge" | "edges" | "col" | "clq" if counts => return Ok(Some(Format::Dimacs)),
        "td" if counts => "a tree decomposition",
        "cnf" | "wcnf" if counts => "a formula",
        "optimal" | "feasible" | "infeasible" if first == "s" && count.is_empty() => "an answer",
        _ => return Ok(None),
    };
    Err(format!("this is {other}, not an instance or a graph"))
}

fn by_opening(line: &str, source: &Source) -> Option<Format> {
    let starts_with = |start: &str| {
        line.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start))
    };
    let from_here = &source.text()[source.offset(line)..];
    let next_after = |word: &str| starts_with(word).then(|| from_here[word.len()..].trim_start());
    let is_line = |words: [&str; 2]| line.split_whitespace().map(str::to_ascii_lowercase).eq(words);
    if starts_with("%%MatrixMarket") || starts_with("%MatrixMarket") {
        Some(Format::MatrixMarket)
    } else if next_after("graph").is_some_and(|rest| rest.starts_with('['))
        || starts_with("Creator \"") && line.contains("graph [")
    {
        Some(Format::Gml)
    } else if is_line(["section", "graph"]) {
        Some(Format::Gr)
    } else if ["NODE_COORD_SECTION", "EDGE_DATA_SECTION", "TOUR_SECTION"]
        .into_iter()
        .any(starts_with)
        || next_after("EDGE_WEIGHT_TYPE").is_some_and(|rest| rest.starts_with(':'))
    {
        Some(Format::Tsplib)
    } else {
        None
    }
}
