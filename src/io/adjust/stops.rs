//! The vertices that the `--visit` options name, each perhaps with the price of leaving it out.

use std::collections::BTreeMap;

use super::tables::with_sheet;
use crate::io::network::{
    Columns, Directory, Draft, Notation, Reading, Role, Row, Sheet, tidy, words,
};
use crate::io::text::{ReadError, quoted};

const PRICE: Role = Role { what: "price", names: &["price penalty prize", "cost profit"] };
/// A header has a cell with only these words, so that a misspelt stop does not pass for one.
const HEADINGS: [&str; 17] = [
    "name", "id", "code", "label", "osmid", "vertex", "node", "stop", "stops", "station",
    "airport", "place", "city", "visit", "price", "penalty", "prize",
];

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
    let mut rows = &sheet.rows[sheet.rows.iter().take_while(is_comment).count()..];
    let is_heading = |cell: &String| {
        let words = words(cell);
        !words.is_empty()
            && words.iter().all(|word| HEADINGS.contains(&word.as_str()))
            && !vertices.has(cell)
    };
    let mut columns = None;
    if let Some(header) = rows.first().filter(|row| row.cells.iter().any(is_heading)) {
        rows = &rows[1..];
        let mut found = Columns::new(source, header, rows);
        let price = found.by_name(&PRICE, &found.free())?;
        columns = Some((found.vertices(&Role::VERTEX, vertices)?, price));
        found.check_width()?;
        found.report(reading);
    }
    let mut stops = Stops::new();
    for row in rows.iter().filter(|row| !is_comment(row)) {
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
