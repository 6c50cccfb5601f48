//! Costs for single pairs of edges: from the angle between them, and from a table, which has the last word.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::with_sheet;
use crate::io::network::{Draft, Label, Notation, PairCost, Reading, Row, Sheet, turn_angle};
use crate::io::text::{ReadError, quoted};
use crate::model::limits;

/// The most pairs of edges that an option may price. They take about 100 bytes each while they are read.
const MOST_TURNS: u64 = 50_000_000;

/// A vertex and two edges: the arc in first, or else the lower number.
type Turn = (u32, [u32; 2]);

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let options = reading.options;
    if let Some(text) = &options.turn_cost {
        let turns = reading.notation.factor(text.trim()).and_then(|rate| by_angle(draft, rate));
        draft.turns = turns.map_err(|cause| ReadError::new("--turn-cost", None, cause))?;
    }
    if let Some(file) = &options.turns_file {
        let listed = with_sheet(file, reading, |sheet, reading| table(sheet, draft, reading))?;
        draft.turns.retain(|(turn, _)| !listed.contains_key(turn));
        draft.turns.extend(listed);
    }
    Ok(())
}

/// Every turn at what its colours cost plus its angle times `rate`. What is forbidden stays so.
fn by_angle(draft: &Draft, rate: f64) -> Result<Vec<(Turn, PairCost)>, String> {
    let ends = headings(draft)?;
    let at_vertices = || ends.chunk_by(|a, b| a.vertex == b.vertex);
    let count = |ends: &[End]| {
        let (all, entering) =
            (ends.len() as u64, ends.iter().filter(|end| end.enters).count() as u64);
        if draft.is_directed { entering * (all - entering) } else { all * (all - 1) / 2 }
    };
    within_limit(at_vertices().map(count).sum())?;
    let key = |a: u32, b: u32| if draft.is_directed { (a, b) } else { (a.min(b), a.max(b)) };
    let listed: FxHashMap<_, _> =
        draft.listed_costs.iter().map(|&(a, b, cost)| (key(a, b), cost)).collect();
    let mut turns = draft.turns.iter().copied().filter(|(_, cost)| cost.is_none()).collect_vec();
    let banned: FxHashSet<Turn> = turns.iter().map(|&(turn, _)| turn).collect();
    for ends in at_vertices() {
        let leaving = ends.partition_point(|end| end.enters);
        for (index, first) in
            ends.iter().enumerate().filter(|(_, end)| end.enters == draft.is_directed)
        {
            for second in &ends[leaving.max(index + 1)..] {
                let turn = (first.vertex, [first.edge, second.edge]);
                let [a, b] = turn.1.map(|edge| draft.edges[edge as usize].colour);
                let default = if a == b { draft.default_costs.0 } else { draft.default_costs.1 };
                let angle =
                    first.heading.zip(second.heading).map_or(0.0, |(a, b)| turn_angle(a, b));
                let extra = (angle * rate).round() as u64;
                if let Some(reload) = listed.get(&key(a, b)).copied().unwrap_or(default)
                    && extra > 0
                    && !banned.contains(&turn)
                {
                    let cost = reload.checked_add(extra).filter(|&cost| cost <= limits::COST);
                    turns.push((turn, Some(cost.ok_or("a turn would cost more than 2^62")?)));
                }
            }
        }
    }
    Ok(turns)
}

/// An edge, as one of its vertices sees it.
struct End {
    vertex: u32,
    enters: bool,
    edge: u32,
    heading: Option<f64>,
}

/// By vertex, with the arcs in first and then by number.
fn headings(draft: &Draft) -> Result<Vec<End>, String> {
    let place = |vertex: u32| {
        draft.positions.points.get(&vertex).copied().ok_or_else(|| {
            let name = Label(vertex, draft.vertex_names.get(&vertex).map(String::as_str));
            format!(
                "vertex {} has no position; --positions FILE gives them",
                quoted(&name.to_string())
            )
        })
    };
    let mut ends = Vec::new();
    for (edge, found) in (0..).zip(&draft.edges) {
        for (vertex, other, enters) in
            [(found.u, found.v, false), (found.v, found.u, draft.is_directed)]
        {
            let heading = draft.positions.heading(place(vertex)?, place(other)?);
            ends.push(End { vertex, enters, edge, heading });
        }
    }
    ends.sort_unstable_by_key(|end| (end.vertex, !end.enters, end.edge));
    Ok(ends)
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
