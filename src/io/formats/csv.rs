//! Edge lists by name, as CSV or TSV.
//!
//! The hard part is the first row: a header read as an edge adds two vertices, and an edge read as
//! a header loses one. A row is a header if it has known column names, and an edge if its cells
//! turn up again below. Otherwise the user must say.

use std::io::{self, Write};

use itertools::Itertools;

use crate::io::network::{
    Attribute, DistinctLabels, Draft, ImportOptions, Link, Network, Reading, Row, Sheet, as_text,
    is_known_attribute,
};
use crate::io::text::{ReadError, quoted};
use crate::model::Instance;

/// Column names for the two ends, in lower case and without blanks or punctuation.
const END_NAMES: [[&str; 2]; 13] = [
    ["source", "target"],
    ["from", "to"],
    ["origin", "destination"],
    ["source", "destination"],
    ["origin", "dest"],
    ["src", "dst"],
    ["start", "end"],
    ["tail", "head"],
    ["u", "v"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
    ["station1", "station2"],
    ["stop1", "stop2"],
];
/// The header is looked for in this many rows.
const HEADER_ROWS: usize = 50;

/// Where the edges are in a sheet.
struct Layout<'a> {
    skipped: &'a [Row],
    header: Option<&'a Row>,
    edges: &'a [Row],
    ends: [usize; 2],
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let sheet = Sheet::read(reading, |row| named_ends(row, options).is_some())?;
    let Layout { skipped, header, edges, ends } = layout(&sheet.rows, reading)?;
    if let Some(row) = skipped.first() {
        let cause = format!("{} row(s) above the table are skipped as a title", skipped.len());
        reading.note(&source.error_at_offset(row.offset, cause));
    }
    let width = header.or(edges.first()).map_or(0, |row| row.cells.len());
    let columns = (0..width).filter(|column| !ends.contains(column)).collect_vec();
    let mut network = Network { notation: Some(sheet.notation), ..Network::default() };
    for (place, &column) in columns.iter().enumerate() {
        let name = match (header, place) {
            (Some(header), _) => header.cell(column).to_owned(),
            (None, 0) if options.weight_column != Some((column + 1).to_string()) => "colour".into(),
            (None, _) => (column + 1).to_string(),
        };
        network.attributes.push(Attribute { name, column: Some(column + 1), default: None });
    }
    for row in edges {
        let fail = |cause: &str| source.error_at_offset(row.offset, cause);
        // Joined files repeat their header.
        if header.is_some_and(|header| header.cells == row.cells) {
            continue;
        }
        if row.cells.len() > width {
            return Err(fail(&format!(
                "the row has {} cells but the first has {width}; a cell with a delimiter in it needs quotes",
                row.cells.len()
            )));
        }
        if ends.iter().any(|&column| row.cell(column).is_empty()) {
            return Err(fail("the row does not name both ends of an edge"));
        }
        let filled = columns.iter().map_while(|&column| row.cells.get(column).cloned());
        network.links.push(Link {
            ends: ends.map(|column| network.vertices.intern(row.cell(column))),
            values: filled.enumerate().collect(),
            offset: Some(row.offset),
        });
    }
    network.into_draft(reading)
}

fn layout<'a>(rows: &'a [Row], reading: &Reading) -> Result<Layout<'a>, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let split = |index: usize, has_header: bool, ends| Layout {
        skipped: &rows[..index],
        header: has_header.then(|| &rows[index]),
        edges: &rows[index + usize::from(has_header)..],
        ends,
    };
    let ambiguous = |row: &Row| {
        let cause = "cannot tell whether this row is a header or an edge; give --header yes or \
                     --header no, or name the columns with --source-column and --target-column";
        source.error_at_offset(row.offset, cause)
    };
    let mut candidates = rows.iter().take(HEADER_ROWS).enumerate();
    let named = candidates.find_map(|(index, row)| Some((index, named_ends(row, options)?)));
    if let Some((index, ends)) = named.filter(|_| options.header != Some(false)) {
        let is_sure = options.header.is_some()
            || options.source_column.is_some()
            || rows[index].cells.iter().any(|cell| is_known_attribute(cell))
            || !recurs(&rows[index..], &ends);
        return if is_sure { Ok(split(index, true, ends)) } else { Err(ambiguous(&rows[index])) };
    }
    let ends = numbered_ends(options).map_err(|cause| source.error(cause))?;
    let index = rows.iter().position(|row| row.cells.len() > 1);
    let index =
        index.ok_or_else(|| source.error("no row has two cells, for the ends of an edge"))?;
    let first = &rows[index];
    let is_edge = || {
        let is_narrower =
            rows.get(index + 1).is_some_and(|next| first.cells.len() < next.cells.len());
        let colour = (0..).find(|column| !ends.contains(column)).unwrap_or(0);
        !is_narrower && (recurs(&rows[index..], &ends) || recurs(&rows[index..], &[colour]))
    };
    match options.header {
        Some(has_header) => Ok(split(index, has_header, ends)),
        None if !first.cells.iter().any(|cell| is_known_attribute(cell)) && is_edge() => {
            Ok(split(index, false, ends))
        }
        None => Err(ambiguous(first)),
    }
}

/// Whether a cell of the first row, in these columns, is in one of them again in another kind of row.
fn recurs(rows: &[Row], columns: &[usize]) -> bool {
    let cells = |row| columns.iter().map(move |&column| Row::cell(row, column));
    let others = rows[1..].iter().filter(|row| row.cells != rows[0].cells);
    others.flat_map(cells).any(|cell| !cell.is_empty() && cells(&rows[0]).contains(&cell))
}

/// The columns of the ends, if the row names them.
fn named_ends(row: &Row, options: &ImportOptions) -> Option<[usize; 2]> {
    let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let cells = row.cells.iter().map(|cell| plain(cell)).collect_vec();
    let asked = [&options.source_column, &options.target_column];
    let column = |asked: &Option<String>, usual: &str| {
        let name = asked.as_deref().filter(|name| name.parse::<usize>().is_err());
        let wanted = name.map_or(usual.to_owned(), plain);
        let found = cells.iter().positions(|cell| *cell == wanted).exactly_one().ok();
        found.filter(|_| name.is_some() || asked.is_none())
    };
    let mut pairs = END_NAMES.iter().filter_map(|[source, target]| {
        Some([column(asked[0], source)?, column(asked[1], target)?])
    });
    pairs.find(|[source, target]| source != target)
}

/// The columns of the ends by number: the first two, unless options say otherwise.
fn numbered_ends(options: &ImportOptions) -> Result<[usize; 2], String> {
    let column = |asked: &Option<String>, usual: usize| match asked {
        None => Ok(usual),
        Some(name) => {
            name.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or_else(|| {
                format!("no header has one column {} and one for the other end", quoted(name))
            })
        }
    };
    match [column(&options.source_column, 0)?, column(&options.target_column, 1)?] {
        [source, target] if source == target => Err("the two ends need two columns".to_owned()),
        ends => Ok(ends),
    }
}

/// The weight column is left out if every weight is 0.
pub(crate) fn write(
    instance: &Instance,
    delimiter: u8,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let (vertices, colours) =
        (DistinctLabels::of_vertices(instance), DistinctLabels::of_colours(instance));
    let width = if instance.edges().iter().any(|edge| edge.weight != 0) { 4 } else { 3 };
    // With every name quoted, a spreadsheet that splits on semicolons cannot start a cell inside one.
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(out);
    let mut write_row = |cells: [String; 4]| {
        writer.write_record(&cells[..width]).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    write_row(["source", "target", "colour", "weight"].map(String::from))?;
    for edge in instance.edges() {
        let names = [vertices.get(edge.u), vertices.get(edge.v), colours.get(edge.colour)];
        let [u, v, colour] = names.map(as_text);
        write_row([u, v, colour, edge.weight.to_string()])?;
    }
    writer.flush()
}
