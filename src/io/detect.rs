//! Tells a file's format from its content. Its name plays no part, since a pipe has none.

use super::network::Format;
use super::text::line::split_word;
use super::text::{ReadError, Source};

pub(crate) fn format(source: &Source) -> Result<Format, ReadError> {
    let text = source.text().trim_start();
    let mut visible = text.chars().filter(|character| !character.is_whitespace());
    match (visible.next(), visible.next()) {
        (None, _) => return Err(source.error("the file is empty")),
        (Some('<'), _) => return Ok(Format::Graphml),
        (Some('{'), _) | (Some('['), Some('{' | '[')) => return Ok(Format::Json),
        _ => {}
    }
    if text.starts_with("PK\x03\x04") || text.starts_with("ÐÏ\x11à") {
        return Err(source.error("this is a workbook or an archive; save the edge list as CSV"));
    }
    // Looking past the first line lets the right reader complain about a title above the header.
    for line in source.lines() {
        let (first, rest) = split_word(line);
        match first {
            "{" if rest.is_empty() => return Ok(Format::Json),
            "<?xml" => return Ok(Format::Graphml),
            "p" | "P" | "s" => {}
            _ => continue,
        }
        let (kind, rest) = split_word(rest);
        let count = split_word(rest).0;
        let counts = !count.is_empty() && count.bytes().all(|byte| byte.is_ascii_digit());
        let other = match kind.to_ascii_lowercase().as_str() {
            "mrcf" if !line.contains([',', ';', '|']) || counts => return Ok(Format::Mrcf),
            "tw" if counts => return Ok(Format::Gr),
            "edge" | "edges" | "col" | "clq" if counts => return Ok(Format::Dimacs),
            "td" if counts => "a tree decomposition",
            "cnf" if counts => "a formula",
            "optimal" | "feasible" | "infeasible" if first == "s" && count.is_empty() => {
                "an answer"
            }
            _ => continue,
        };
        return Err(
            source.error_at(line, format_args!("this is {other}, not an instance or a graph"))
        );
    }
    if text.contains([',', ';', '\t', '|']) {
        return Ok(Format::Csv);
    }
    Err(source.error(
        "cannot tell the format: there is no `p mrcf`, `p tw` or `p edge` line, \
         and no comma, semicolon or tab between the ends of an edge",
    ))
}
