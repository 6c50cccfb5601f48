//! Costs for single pairs of edges from a table, which has the last word.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tables::with_sheet;
use crate::io::network::{Draft, Notation, PairCost, Reading, Row, Sheet};
use crate::io::text::{ReadError, quoted};

/// The most pairs of edges that an option may price. They take about 100 bytes each while they are read.
const MOST_TURNS: u64 = 50_000_000;

/// A vertex and two edges: the arc in first, or else the lower number.
type Turn = (u32, [u32; 2]);

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let options = reading.options;
    if let Some(file) = &options.turns_file {
        let listed = with_sheet(file, reading, |sheet, reading| table(sheet, draft, reading))?;
        draft.turns.retain(|(turn, _)| !listed.contains_key(turn));
        draft.turns.extend(listed);
    }
    Ok(())
}

fn within_limit(turns: u64) -> Result<(), String> {
    if turns > MOST_TURNS {
        return Err(format!("{turns} turns are past the limit of {MOST_TURNS}"));
    }
    Ok(())
}

/// Rows of from, via, to and cost. A row stands for every pair of edges that joins its vertices.
fn table(
    sheet: &Sheet,
    draft: &Draft,
    reading: &Reading,
) -> Result<BTreeMap<Turn, PairCost>, ReadError> {
    let vertices = draft.vertex_directory();
    let is_heading = |row: &&Row| {
        !row.cells.iter().any(|cell| Notation::is_pair_cost(cell))
            && !row.cells.iter().all(|cell| vertices.has(cell))
    };
    let (above, rows) = sheet.rows.split_at(sheet.rows.iter().take_while(is_heading).count());
    let named = above.last().and_then(|header| {
        let column =
            |name: &str| header.cells.iter().position(|cell| cell.to_lowercase().starts_with(name));
        Some([column("from")?, column("via")?, column("to")?, column("cost").unwrap_or(3)])
    });
    let key = |u: u32, v: u32| if draft.is_directed { (u, v) } else { (u.min(v), u.max(v)) };
    let between = (0..)
        .zip(&draft.edges)
        .map(|(number, edge)| (key(edge.u, edge.v), number))
        .into_group_map();
    let (mut turns, mut count) = (BTreeMap::new(), 0);
    let mut add = |row: &Row| {
        let [from, via, to, cost] = named.unwrap_or([0, 1, 2, 3]).map(|column| row.cell(column));
        if cost.is_empty() || named.is_none() && row.cells.len() > 4 {
            return Err("expected four cells: from, via, to, and a cost or `inf`".to_owned());
        }
        let edges = |u: &str, v: &str| {
            let kind = if draft.is_directed { "arc" } else { "edge" };
            let found = between.get(&key(vertices.find(u)?, vertices.find(v)?));
            found.ok_or_else(|| format!("no {kind} leads from {} to {}", quoted(u), quoted(v)))
        };
        let (entering, leaving, vertex) = (edges(from, via)?, edges(via, to)?, vertices.find(via)?);
        let cost = sheet.notation.pair_cost(cost).map_err(|why| format!("the cost {why}"))?;
        count += entering.len() as u64 * leaving.len() as u64;
        within_limit(count)?;
        for (&e, &f) in entering.iter().cartesian_product(leaving).filter(|(e, f)| e != f) {
            let (e, f) = key(e, f);
            if *turns.entry((vertex, [e, f])).or_insert(cost) != cost {
                let why = if draft.is_directed {
                    ""
                } else {
                    "; without directions, both ways are one turn"
                };
                return Err(format!("an earlier row gives this turn another cost{why}"));
            }
        }
        Ok(())
    };
    for row in rows {
        add(row).map_err(|cause| reading.source.error_at_offset(row.offset, cause))?;
    }
    if rows.is_empty() {
        return Err(reading.source.error("no row has a turn, such as `Depot,Cross,School,inf`"));
    }
    Ok(turns)
}
