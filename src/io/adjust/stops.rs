//! The vertices that the `--visit` options name, each perhaps with the price of leaving it out.

use std::collections::BTreeMap;

use super::tables::with_sheet;
use crate::io::network::{Directory, Draft, Notation, Reading, Row, Sheet, tidy};
use crate::io::text::{ReadError, quoted};

/// By preference.
const NAME_WORDS: [&str; 12] = [
    "name", "vertex", "node", "stop", "stops", "visit", "station", "airport", "place", "city",
    "code", "id",
];
const PRICE_WORDS: [&str; 5] = ["price", "penalty", "prize", "cost", "profit"];

/// The price of leaving out each stop. `None` is one that must be visited.
pub(super) type Stops = BTreeMap<u32, Option<u64>>;

/// The stops of `--visit-file` and of `--visit`, which has the last word.
pub(super) fn named(draft: &Draft, reading: &mut Reading) -> Result<Stops, ReadError> {
    let (options, mut stops) = (reading.options, Stops::new());
    if options.visit.is_empty() && options.visit_file.is_none() {
        return Ok(stops);
    }
    let vertices = draft.vertex_directory();
    if let Some(file) = &options.visit_file {
        stops =
            with_sheet(file, "stops", reading, |sheet, reading| table(sheet, &vertices, reading))?;
    }
    for name in &options.visit {
        let vertex = vertices.find(&tidy(name));
        stops.insert(vertex.map_err(|cause| ReadError::new("--visit", None, cause))?, None);
    }
    Ok(stops)
}

fn table(sheet: &Sheet, vertices: &Directory, reading: &mut Reading) -> Result<Stops, ReadError> {
    let source = reading.source;
    let is_comment = |row: &&Row| row.cell(0).starts_with("# ") && !vertices.has(row.cell(0));
    let mut rows = sheet.rows.iter().filter(|row| !is_comment(row)).peekable();
    let columns = rows.peek().and_then(|first| columns(first, vertices));
    if let Some(((name, price), header)) = columns.and_then(|found| Some((found, rows.next()?))) {
        let mut others = (0..header.cells.len()).filter(|&c| c != name && Some(c) != price);
        if let Some(other) = others.next() {
            reading.warn(format_args!(
                "the stops are taken from {}, and {} is not used; a column of prices is called `price`",
                quoted(header.cell(name)),
                quoted(header.cell(other))
            ));
        }
    }
    let mut stops = Stops::new();
    for row in rows {
        let fail = |cause: String| source.error_at_offset(row.offset, cause);
        let (name, price) = match columns {
            Some((name, price)) => (row.cell(name).to_owned(), price.map_or("", |c| row.cell(c))),
            None => without_header(row, vertices).map_err(fail)?,
        };
        let vertex = vertices.find(&name).map_err(fail)?;
        let price = if price.is_empty() { Ok(None) } else { sheet.notation.pair_cost(price) };
        let price = price.map_err(|why| fail(format!("the price {why}")))?;
        if *stops.entry(vertex).or_insert(price) != price {
            return Err(fail(format!("{} is given two different prices", quoted(&name))));
        }
    }
    if stops.is_empty() {
        return Err(source.error("no line has a stop, such as `Oslo` or `Oslo,15`"));
    }
    Ok(stops)
}

/// The columns of the name and of the price, if the row is a header. A misspelt stop must not pass for one.
fn columns(row: &Row, vertices: &Directory) -> Option<(usize, Option<usize>)> {
    let column = |known: &&str| {
        let has =
            |cell: &String| cell.split([' ', '_']).any(|word| word.eq_ignore_ascii_case(known));
        let exact = row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(known));
        let qualified = || {
            ["stop", "node", "vertex"].iter().find_map(|kind| {
                let is_it = |cell: &String| {
                    cell.replace(' ', "_").eq_ignore_ascii_case(&format!("{kind}_{known}"))
                };
                row.cells.iter().position(is_it)
            })
        };
        exact
            .or_else(qualified)
            .or_else(|| row.cells.iter().position(has).filter(|_| PRICE_WORDS.contains(known)))
    };
    let name = NAME_WORDS.iter().find_map(column).filter(|&name| !vertices.has(row.cell(name)))?;
    Some((name, PRICE_WORDS.iter().find_map(column)))
}

/// A name, which may hold commas, and a price after a comma or a blank.
fn without_header<'a>(row: &'a Row, vertices: &Directory) -> Result<(String, &'a str), String> {
    let whole = |cells: &[String]| {
        [", ", ","].map(|comma| cells.join(comma)).into_iter().find(|name| vertices.has(name))
    };
    let (last, before) = row.cells.split_last().ok_or("the line is empty")?;
    let priced = |name: Option<String>, price: &'a str| {
        name.filter(|_| Notation::is_pair_cost(price)).map(|name| (name, price))
    };
    let after_blank = || {
        let (name, price) = last.rsplit_once(' ').filter(|_| before.is_empty())?;
        priced(vertices.has(name).then(|| name.to_owned()), price)
    };
    let found = whole(&row.cells).map(|name| (name, ""));
    match (found.or_else(|| priced(whole(before), last)).or_else(after_blank), before) {
        (Some(found), _) => Ok(found),
        (None, [] | [_]) => Ok((row.cell(0).to_owned(), row.cell(1))),
        _ => {
            Err("expected one stop on a line, perhaps with the price of leaving it out".to_owned())
        }
    }
}
