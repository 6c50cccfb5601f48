//! Turns the rows of a table into a network.

use itertools::Itertools;

use super::evidence::{CONVINCING, has_running_index, is_numeric, overlap, rival};
use super::names::{coordinate_columns, named_ends, paired_columns};
use super::{ends, header, lookalikes, matrix, points};
use crate::io::network::{
    Attribute, Draft, Format, ImportOptions, Link, Network, Notation, Reading, Row, Separator,
    Sheet, coordinate, dictionary, usual_width,
};
use crate::io::text::{ReadError, Source, cell_fault};

/// What separates the cells. Blanks do only if `may_be_blanks`, and they fit better than any delimiter.
pub(crate) fn separator(
    source: &Source,
    options: &ImportOptions,
    may_be_blanks: bool,
) -> Separator {
    let is_header = |row: &Row| named_ends(row, options).is_some();
    let delimiter = Separator::delimiter(source, is_header);
    let cells = delimiter.sample(source);
    if !may_be_blanks || source.is_from_cells() || cells.iter().any(is_header) {
        return delimiter;
    }
    let words = Separator::Blanks.sample(source);
    let ((width, by_cells), (_, by_words)) = (usual_width(&cells), usual_width(&words));
    let ends_in_dictionary = |row: &Row| row.cells.len() == 3 && dictionary(row.cell(2)).is_some();
    let has_ends =
        || overlap(&cells, [0, 1]) > 0.0 || rival(&cells, &(0..width).collect_vec(), 1).is_some();
    let is_better = by_cells == 0
        || words.iter().all(ends_in_dictionary) && delimiter != Separator::Delimiter(b'\t')
        || by_words == words.len() && 2 * by_cells < by_words
        || by_words == words.len() && overlap(&words, [0, 1]) >= CONVINCING && !has_ends();
    if is_better && by_words > 0 { Separator::Blanks } else { delimiter }
}

/// Whether a row near the top has names for two ends.
pub(crate) fn names_its_ends(source: &Source, options: &ImportOptions) -> bool {
    let rows = separator(source, options, false).sample(source);
    rows.iter().any(|row| named_ends(row, options).is_some())
        || rows.first().is_some_and(|row| !paired_columns(row).is_empty())
}

pub(crate) fn parse(reading: &mut Reading, separator: Separator) -> Result<Draft, ReadError> {
    let Sheet { mut rows, notation } = Sheet::read(reading, separator)?;
    if separator == Separator::Delimiter(b',') {
        rows.iter_mut().for_each(rejoin_dictionary);
    }
    lookalikes::settle_comments(&mut rows, separator, reading);
    if let Some(draft) = matrix::parse(&rows, &notation, reading)? {
        return Ok(draft);
    }
    if separator == Separator::Blanks && reading.options.format != Some(Format::Points) {
        lookalikes::drop_counts(&mut rows, reading);
    }
    if let Some(draft) = points::parse(&rows, &notation, reading)? {
        return Ok(draft);
    }
    let hint = points::hint(&rows).filter(|_| reading.options.source_column.is_none());
    let draft = edges(Sheet { rows, notation }, separator, reading);
    let Some(hint) = hint else { return draft };
    reading.warn(hint);
    draft.map_err(|error| error.with_advice(hint))
}

fn edges(sheet: Sheet, separator: Separator, reading: &mut Reading) -> Result<Draft, ReadError> {
    let (source, options, Sheet { mut rows, notation }) = (reading.source, reading.options, sheet);
    let (start, has_header) = header::find(&rows, reading)?;
    if start > 0 {
        let cause = format!("{start} row(s) above the table are skipped as a title");
        reading.note(&source.error_at_offset(rows[0].offset, cause));
    }
    let mut header =
        rows.drain(..start + usize::from(has_header)).next_back().filter(|_| has_header);
    if let Some(header) = &mut header {
        // Joined files repeat their header.
        rows.retain(|row| row.cells != header.cells);
        if header::has_row_names(header, &rows, reading) {
            header.cells.insert(0, String::new());
            reading.facts.push("row names skipped".to_owned());
        }
    }
    let header = header.as_ref();
    let ends = ends::choose(header, &rows, options).map_err(|cause| source.error(cause))?;
    ends.doubt.into_iter().for_each(|doubt| reading.warn(doubt));
    reading.facts.push(format!("ends {}", ends::shown(header, ends.columns)));
    let table = Table { header, rows: &rows, ends: ends.columns, separator, notation: &notation };
    let mut network = table.network(reading)?;
    network.table = Some(notation);
    drop(rows);
    network.into_draft(reading)
}

/// networkx puts no quotes around a dictionary, so its own commas split it.
fn rejoin_dictionary(row: &mut Row) {
    if row.cells.len() > 3
        && row.cell(2).starts_with("{'")
        && row.cells[row.cells.len() - 1].ends_with('}')
    {
        let whole = row.cells.split_off(2).join(", ");
        row.cells.push(whole);
    }
}

struct Table<'a> {
    header: Option<&'a Row>,
    rows: &'a [Row],
    ends: [usize; 2],
    separator: Separator,
    notation: &'a Notation,
}

impl Table<'_> {
    fn network(&self, reading: &Reading) -> Result<Network, ReadError> {
        let width = self.header.or(self.rows.first()).map_or(0, |row| row.cells.len());
        let places = self.header.map_or(Vec::new(), |header| coordinate_columns(header, self.ends));
        let has_dictionaries =
            self.header.is_none() && width == 3 && dictionary(self.rows[0].cell(2)).is_some();
        let columns = (0..width)
            .filter(|column| !self.ends.contains(column) && !has_dictionaries)
            .collect_vec();
        let mut network = Network::default();
        for (&column, name) in columns.iter().zip(self.names(&columns, reading.options)) {
            let mut attribute = Attribute::named(name);
            (attribute.column, attribute.is_unnamed) = (Some(column + 1), self.header.is_none());
            attribute.is_background = places.iter().any(|&(other, ..)| other == column);
            network.attributes.push(attribute);
        }
        for row in self.rows {
            let fail = |cause: &str| reading.source.error_at_offset(row.offset, cause);
            if row.cells.len() > width {
                let what = if self.separator == Separator::Blanks { "blank" } else { "delimiter" };
                return Err(fail(&format!(
                    "the row has {} cells but the first has {width}; a cell with a {what} in it needs quotes",
                    row.cells.len()
                )));
            }
            if self.ends.iter().any(|&column| row.cell(column).is_empty()) {
                return Err(fail("the row does not name both ends of an edge"));
            }
            let fault = self.ends.iter().try_for_each(|&column| cell_fault(row.cell(column)));
            fault.map_err(|cause| fail(&cause))?;
            let ends = self.ends.map(|column| network.vertices.intern(row.cell(column)));
            for &(column, end, axis) in &places {
                let cell = row.cell(column);
                // Without a word from the user, a lone comma in a coordinate is a decimal one.
                let stated =
                    reading.options.decimal_mark.and_then(|_| self.notation.signed(cell).ok());
                network.coordinates.set(ends[end], axis, stated.or_else(|| coordinate(cell)));
            }
            let filled = columns.iter().map_while(|&column| row.cells.get(column).cloned());
            let mut values = filled.enumerate().collect_vec();
            if has_dictionaries {
                let entries = dictionary(row.cell(2))
                    .ok_or_else(|| fail("expected a dictionary after the ends"))?;
                values.extend(
                    entries.into_iter().map(|(key, value)| (network.attribute(&key), value)),
                );
            }
            network.links.push(Link { ends, is_arc: false, values, offset: Some(row.offset) });
        }
        Ok(network)
    }

    /// Without a header, the first other column is the colour. After blanks, numbers there are the weight.
    fn names(&self, columns: &[usize], options: &ImportOptions) -> Vec<String> {
        if let Some(header) = self.header {
            return columns.iter().map(|&column| header.cell(column).to_owned()).collect();
        }
        let mut names = columns.iter().map(|column| (column + 1).to_string()).collect_vec();
        let has_index = columns.first() == Some(&0) && has_running_index(self.rows);
        if has_index {
            names[0] = "index".to_owned();
        }
        let first = usize::from(has_index);
        if let Some(name) =
            names.get_mut(first).filter(|name| options.weight_column.as_ref() != Some(name))
        {
            let is_weight =
                self.separator == Separator::Blanks && is_numeric(self.rows, columns[first]);
            *name = if is_weight { "weight" } else { "colour" }.to_owned();
        }
        names
    }
}
