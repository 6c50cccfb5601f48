//! Costs for single pairs of edges from a table, which has the last word on them.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::tables::with_sheet;
use super::turn_columns::{self, Layout, is_restriction};
use crate::io::network::{Directory, Draft, MOST_TURNS, Notation, PairCost, Reading, Row, Sheet};
use crate::io::text::{ReadError, cell_fault, quoted};

/// A vertex and two edges: the arc in first, or else the lower number.
type Turn = (u32, [u32; 2]);

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    if let Some(file) = &reading.options.turns_file {
        let listed =
            with_sheet(file, "turns", reading, |sheet, reading| read(sheet, draft, reading))?;
        draft.turns.retain(|(turn, _)| !listed.contains_key(turn));
        draft.turns.extend(listed);
    }
    Ok(())
}

/// Rows of from, via, to and cost. A row stands for every pair of edges that joins its vertices.
fn read<'a>(
    sheet: &'a Sheet,
    draft: &Draft,
    reading: &mut Reading<'a>,
) -> Result<BTreeMap<Turn, PairCost>, ReadError> {
    let (source, mut table) = (reading.source, Table::new(draft));
    let is_turn = |names @ [from, via, to]: [&str; 3]| {
        names.iter().all(|name| table.vertices.get(name).is_some())
            && table.edges(from, via).and(table.edges(via, to)).is_ok()
    };
    let layout = turn_columns::find(sheet, &table.vertices, &is_turn, draft.is_directed, reading)?;
    let mut outside = Vec::new();
    for &row in &layout.rows {
        let fail = |cause| source.error_at_offset(row.offset, cause);
        let names = layout.path.map(|column| row.cell(column));
        if names.contains(&"") {
            return Err(fail("the row does not name the three vertices of a turn".to_owned()));
        }
        names.into_iter().try_for_each(cell_fault).map_err(fail)?;
        match names.into_iter().find(|name| !table.vertices.has(name)) {
            Some(unknown) => outside.push((row, unknown)),
            None => table.add_row(row, &layout, &sheet.notation).map_err(fail)?,
        }
    }
    if let Some(&(row, unknown)) = outside.first() {
        let fault = source
            .error_at_offset(row.offset, table.vertices.find(unknown).err().unwrap_or_default());
        if outside.len() == layout.rows.len() {
            return Err(fault);
        }
        reading.warn(format_args!("{} row(s) are left out for an unknown vertex", outside.len()));
        reading.note(&fault);
    }
    if layout.rows.is_empty() {
        return Err(source.error("no row has a turn, such as `Depot,Cross,School,inf`"));
    }
    if layout.cost.or(layout.restriction).is_none() {
        reading.warn("there are no costs, so each row bans its turn");
    }
    Ok(table.turns)
}

struct Table<'a> {
    draft: &'a Draft,
    vertices: Directory<'a>,
    /// The edges that leave each vertex, each with its other end, in the order of those.
    exits: HashMap<u32, Vec<(u32, u32)>>,
    turns: BTreeMap<Turn, PairCost>,
    count: u64,
}

impl<'a> Table<'a> {
    fn new(draft: &'a Draft) -> Self {
        let ways = if draft.is_directed { 1 } else { 2 };
        let exits = (0..).zip(&draft.edges).flat_map(|(number, edge)| {
            [(edge.u, (edge.v, number)), (edge.v, (edge.u, number))].into_iter().take(ways)
        });
        let mut exits = exits.into_group_map();
        exits.values_mut().for_each(|exits| exits.sort_unstable());
        Self { draft, vertices: draft.vertex_directory(), exits, turns: BTreeMap::new(), count: 0 }
    }

    fn exits(&self, vertex: u32) -> &[(u32, u32)] {
        self.exits.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// The edges that lead from one vertex to another.
    fn edges(&self, from: &str, to: &str) -> Result<Vec<u32>, String> {
        let (exits, end) = (self.exits(self.vertices.find(from)?), self.vertices.find(to)?);
        let found = exits[exits.partition_point(|exit| exit.0 < end)..].iter();
        let found = found.take_while(|exit| exit.0 == end).map(|exit| exit.1).collect_vec();
        if found.is_empty() {
            let kind = if self.draft.is_directed { "arc" } else { "edge" };
            return Err(format!("no {kind} leads from {} to {}", quoted(from), quoted(to)));
        }
        Ok(found)
    }

    fn add_row(&mut self, row: &Row, layout: &Layout, notation: &Notation) -> Result<(), String> {
        let [from, via, to] = layout.path.map(|column| row.cell(column));
        let (entering, mut leaving) = (self.edges(from, via)?, self.edges(via, to)?);
        let vertex = self.vertices.find(via)?;
        let restriction = layout.restriction.map(|column| row.cell(column));
        let cost = match (restriction, layout.cost.map(|column| row.cell(column))) {
            (Some(word), _) if word.to_ascii_lowercase().starts_with("only_") => {
                if !self.draft.is_directed {
                    return Err(format!("{} needs --directed", quoted(word)));
                }
                let others = self.exits(vertex).iter().map(|exit| exit.1);
                leaving = others.filter(|edge| leaving.binary_search(edge).is_err()).collect();
                None
            }
            (Some(word), _) if is_restriction(word) => None,
            (None, None) => None,
            (Some(word), None) => {
                return Err(format!("{} is no restriction such as `no_left_turn`", quoted(word)));
            }
            (_, Some(text)) => {
                let fault = |why| format!("the cost {why}; `inf` bans a turn");
                notation.pair_cost(text).map_err(fault)?
            }
        };
        self.count += entering.len() as u64 * leaving.len() as u64;
        if self.count > MOST_TURNS {
            return Err(format!("{} turns are past the limit of {MOST_TURNS}", self.count));
        }
        let is_directed = self.draft.is_directed;
        for (&e, &f) in entering
            .iter()
            .cartesian_product(&leaving)
            .filter(|(e, f)| e != f || self.draft.walk.is_some())
        {
            let edges = if is_directed { [e, f] } else { [e.min(f), e.max(f)] };
            if *self.turns.entry((vertex, edges)).or_insert(cost) != cost {
                let why =
                    if is_directed { "" } else { "; without directions, both ways are one turn" };
                return Err(format!("an earlier row gives this turn another cost{why}"));
            }
        }
        Ok(())
    }
}
