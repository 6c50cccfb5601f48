//! Reload costs by colour name, from a matrix or from a list of pairs.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::io::network::{Directory, Draft, Label, Notation, Reading, Row, Sheet};
use crate::io::text::{ReadError, quoted};

/// The listed costs `(a, b, cost)`.
pub(crate) fn read(
    sheet: &Sheet,
    draft: &Draft,
    reading: &mut Reading,
) -> Result<Vec<(u32, u32, u64)>, ReadError> {
    let source = reading.source;
    let colours = Directory::new("colour", draft.colours, &draft.colour_names);
    let titles =
        sheet.rows.iter().take_while(|row| row.cells.len() == 1 && !colours.has(row.cell(0)));
    let rows = &sheet.rows[titles.count()..];
    let mut table = Table { colours, notation: sheet.notation, costs: BTreeMap::new() };
    let at = |row: &Row, cause| source.error_at_offset(row.offset, cause);
    let Some((first, below)) = rows.split_first() else {
        return Err(source.error("there is no matrix here, and no row of two colours and a cost"));
    };
    if let Some(columns) = table.matrix_columns(first, below) {
        for name in columns {
            table.colours.find(name).map_err(|cause| at(first, cause))?;
        }
        for row in below {
            table.add_matrix_row(columns, row).map_err(|cause| at(row, cause))?;
        }
    } else {
        let names_a_colour = first.cells.iter().any(|cell| table.colours.has(cell));
        let is_header = !names_a_colour && !Notation::is_numeric(first.cell(2));
        for row in if is_header { below } else { rows } {
            let added = match row.cells.as_slice() {
                [a, b, cost] => table.add(a, b, cost),
                _ => Err("expected three cells: two colours and a cost".to_owned()),
            };
            added.map_err(|cause| at(row, cause))?;
        }
    }
    if table.costs.is_empty() {
        return Err(source.error("the table holds no costs"));
    }
    let listed: FxHashSet<u32> = table.costs.keys().flat_map(|&(a, b)| [a, b]).collect();
    if let Some(edge) = draft.edges.iter().find(|edge| !listed.contains(&edge.colour)) {
        let name = Label(edge.colour, draft.colour_names.get(&edge.colour).map(String::as_str));
        let name = quoted(&name.to_string());
        reading.warn(format_args!(
            "colours that are not here, such as {name}, take the default costs"
        ));
    }
    Ok(table.costs.into_iter().map(|((a, b), (cost, _))| (a, b, cost)).collect())
}

struct Table<'a> {
    colours: Directory<'a>,
    notation: Notation,
    /// Each pair's cost, and how it was written.
    costs: BTreeMap<(u32, u32), (u64, &'a str)>,
}

impl<'a> Table<'a> {
    /// The colours above the columns, if this is a matrix. One of two colours is as wide as a list.
    fn matrix_columns(&self, first: &'a Row, below: &[Row]) -> Option<&'a [String]> {
        let (corner, columns) = first.cells.split_first()?;
        if self.colours.has(corner) {
            // R leaves the corner out.
            let is_short =
                below.first().is_some_and(|row| row.cells.len() == first.cells.len() + 1);
            let heads_rows = head_rows(&first.cells, below);
            return (is_short && heads_rows).then_some(&first.cells);
        }

        let is_matrix = corner.is_empty()
            || head_rows(columns, below) && !Notation::is_numeric(corner)
            || columns.iter().any(|name| self.colours.has(name))
                && !Notation::is_numeric(first.cell(2));
        is_matrix.then_some(columns)
    }

    /// Empty cells are left to their mirror image or the default.
    fn add_matrix_row(&mut self, columns: &[String], row: &'a Row) -> Result<(), String> {
        if row.cells.len() > columns.len() + 1 {
            return Err(format!("the row has more costs than the {} colours above", columns.len()));
        }
        self.colours.find(row.cell(0))?;
        let mut filled = columns.iter().zip(&row.cells[1..]).filter(|(_, cost)| !cost.is_empty());
        filled.try_for_each(|(column, cost)| self.add(row.cell(0), column, cost))
    }

    fn add(&mut self, from: &str, to: &str, text: &'a str) -> Result<(), String> {
        let (a, b) = (self.colours.find(from)?, self.colours.find(to)?);
        let cost = self.notation.amount(text).map_err(|why| format!("the cost {why}"))?;
        match *self.costs.entry((a.min(b), a.max(b))).or_insert((cost, text)) {
            (earlier, _) if earlier == cost => Ok(()),
            (_, earlier) => Err(format!(
                "{} and {} cost {text} here but {earlier} earlier; the table must be symmetric",
                quoted(from),
                quoted(to),
            )),
        }
    }
}

/// Whether the same names are above the columns and before the rows.
fn head_rows(columns: &[String], rows: &[Row]) -> bool {
    let before = rows.iter().map(|row| row.cell(0).to_lowercase()).sorted();
    before.eq(columns.iter().map(|name| name.to_lowercase()).sorted())
}
