//! Reload costs by colour name, from a matrix or from a list of pairs.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::io::network::{
    Columns, Directory, Draft, Label, Notation, PairCost, Reading, Role, Row, Sheet,
};
use crate::io::text::{ReadError, cell_fault, quoted};

/// Of the colours that no edge has, this many are checked for slips, and this many are named.
const MOST_COMPARED: usize = 200;
const MOST_WARNINGS: usize = 5;

const PAIR: [Role; 2] = [
    Role { what: "first colour", names: &["from", "in source origin first before arriving a 1"] },
    Role {
        what: "second colour",
        names: &["to", "out target destination second after leaving b 2"],
    },
];

/// The listed costs `(a, b, cost)`.
pub(crate) fn read(
    sheet: &Sheet,
    draft: &Draft,
    reading: &mut Reading,
) -> Result<Vec<(u32, u32, PairCost)>, ReadError> {
    let source = reading.source;
    let colours = draft.colour_directory();
    let titles =
        sheet.rows.iter().take_while(|row| row.cells.len() == 1 && !colours.has(row.cell(0)));
    let rows = &sheet.rows[titles.count()..];
    let mut table = Table {
        colours,
        notation: &sheet.notation,
        is_ordered: draft.is_directed,
        costs: BTreeMap::new(),
        unused: Vec::new(),
    };
    let at = |row: &Row, cause| source.error_at_offset(row.offset, cause);
    let Some((first, below)) = rows.split_first() else {
        return Err(source.error("there is no matrix here, and no row of two colours and a cost"));
    };
    let is_header =
        !first.cells.iter().any(|cell| table.colours.has(cell) || Notation::is_pair_cost(cell))
            && first.cells.len() > 2
            && !head_rows(&first.cells[1..], below);
    if is_header {
        let mut columns = Columns::new(source, first, below);
        let [from, to, cost] = table.list_columns(&mut columns)?;
        columns.check_width()?;
        columns.report(reading);
        for row in columns.data() {
            let added = table.add([row.cell(from), row.cell(to)], row.cell(cost), row);
            added.map_err(|cause| at(row, cause))?;
        }
    } else if let Some(columns) = table.matrix_columns(first, below) {
        for row in below {
            table.add_matrix_row(columns, row).map_err(|cause| at(row, cause))?;
        }
    } else {
        for row in rows {
            let added = match row.cells.as_slice() {
                [a, b, cost] => table.add([a, b], cost, row),
                _ => Err("expected three cells: two colours and a cost".to_owned()),
            };
            added.map_err(|cause| at(row, cause))?;
        }
    }
    if table.costs.is_empty() {
        return Err(match table.unused.first() {
            Some(&(name, row)) => at(row, table.colours.find(name).err().unwrap_or_default()),
            None => source.error("the table holds no costs"),
        });
    }
    table.warn_of_unused(reading);
    let is_one_way = |&(a, b): &(u32, u32)| !table.costs.contains_key(&(b, a));
    if draft.is_directed && table.costs.keys().any(is_one_way) {
        reading.warn("some pairs are listed in one order only; with directions, the other order takes the default cost");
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
    notation: &'a Notation,
    /// Whether the colour of the arc in comes first, so that the table need not be symmetric.
    is_ordered: bool,
    /// Each pair's cost, and how it was written.
    costs: BTreeMap<(u32, u32), (PairCost, &'a str)>,
    /// The names that no edge has, each with its row.
    unused: Vec<(&'a str, &'a Row)>,
}

impl<'a> Table<'a> {
    /// The columns of the two colours and the cost in a list.
    fn list_columns(&self, columns: &mut Columns) -> Result<[usize; 3], ReadError> {
        let cost = columns.by_name(&Role::COST, &columns.free())?;
        let (pair, known) = columns.by_names(&PAIR, |name| self.colours.has(name))?;
        let [from, to] = match (pair, &known[..]) {
            ([Some(from), Some(to)], _) => [from, to],
            ([Some(from), None], &[to]) => [from, columns.take(&PAIR[1], to, false)],
            ([None, Some(to)], &[from]) => [columns.take(&PAIR[0], from, false), to],
            ([None, None], &[a, b]) if !self.is_ordered => {
                [columns.take(&PAIR[0], a, false), columns.take(&PAIR[1], b, false)]
            }
            _ => return Err(columns.ask(&PAIR[usize::from(pair[0].is_some())], &known)),
        };
        let cost = match cost {
            None => columns.amounts(&Role::COST, Notation::is_pair_cost)?,
            named => named,
        };
        Ok([from, to, cost.ok_or_else(|| columns.ask(&Role::COST, &[]))?])
    }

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
                && !Notation::is_pair_cost(first.cell(2));
        is_matrix.then_some(columns)
    }

    /// Empty cells are left to their mirror image or the default.
    fn add_matrix_row(&mut self, columns: &'a [String], row: &'a Row) -> Result<(), String> {
        if row.cells.len() > columns.len() + 1 {
            return Err(format!("the row has more costs than the {} colours above", columns.len()));
        }
        let mut filled = columns.iter().zip(&row.cells[1..]).filter(|(_, cost)| !cost.is_empty());
        filled.try_for_each(|(column, cost)| self.add([row.cell(0), column], cost, row))
    }

    fn add(&mut self, [from, to]: [&'a str; 2], text: &'a str, row: &'a Row) -> Result<(), String> {
        if from.is_empty() || to.is_empty() {
            return Err(format!("the cost {} lacks a colour", quoted(text)));
        }
        cell_fault(from).and(cell_fault(to))?;
        if let Some(name) = [from, to].into_iter().find(|name| !self.colours.has(name)) {
            self.unused.push((name, row));
            return Ok(());
        }
        let (a, b) = (self.colours.find(from)?, self.colours.find(to)?);
        let cost = self.notation.pair_cost(text).map_err(|why| format!("the cost {why}"))?;
        let pair = if self.is_ordered { (a, b) } else { (a.min(b), a.max(b)) };
        let why =
            if self.is_ordered { "" } else { "; without directions, the table must be symmetric" };
        match *self.costs.entry(pair).or_insert((cost, text)) {
            (earlier, _) if earlier == cost => Ok(()),
            (_, earlier) => Err(format!(
                "{} and {} cost {text} here but {earlier} earlier{why}",
                quoted(from),
                quoted(to),
            )),
        }
    }

    /// Those that look like a slip come first.
    fn warn_of_unused(&self, reading: &mut Reading) {
        let unused = self.unused.iter().unique_by(|(name, _)| name).collect_vec();
        let hinted = unused
            .iter()
            .take(MOST_COMPARED)
            .map(|(name, row)| (self.colours.near_misses(name), name, row));
        for (hint, name, row) in
            hinted.sorted_by_key(|(hint, ..)| hint.is_none()).take(MOST_WARNINGS)
        {
            let hint = hint.map_or(String::new(), |near| format!("; did you mean {near}?"));
            let cause =
                format!("no edge has the colour {}, so its costs are not used{hint}", quoted(name));
            reading.note(&reading.source.error_at_offset(row.offset, cause));
        }
        if let more @ 1.. = unused.len().saturating_sub(MOST_WARNINGS) {
            reading.warn(format_args!("{more} more colour(s) are on no edge"));
        }
    }
}

/// Whether the same names are above the columns and before the rows.
fn head_rows(columns: &[String], rows: &[Row]) -> bool {
    let before = rows.iter().map(|row| row.cell(0).to_lowercase()).sorted();
    before.eq(columns.iter().map(|name| name.to_lowercase()).sorted())
}
