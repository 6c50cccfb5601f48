//! Turn costs from the angle between two edges.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::io::network::{Draft, Label, PairCost, Reading, turn_angle};
use crate::io::text::{ReadError, quoted};
use crate::model::limits;

const MOST_TURNS: u64 = 50_000_000;

type Turn = (u32, [u32; 2]);

pub(super) fn apply(draft: &mut Draft, reading: &Reading) -> Result<(), ReadError> {
    if let Some(text) = &reading.options.turn_cost {
        let turns = reading.notation.factor(text.trim()).and_then(|rate| by_angle(draft, rate));
        draft.turns = turns.map_err(|cause| ReadError::new("--turn-cost", None, cause))?;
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
        let bends = draft.bends(edge as usize);
        for (vertex, other, enters, bend) in [
            (found.u, found.v, false, bends.first()),
            (found.v, found.u, draft.is_directed, bends.last()),
        ] {
            let heading = draft.positions.heading(place(vertex)?, *bend.unwrap_or(&place(other)?));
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
