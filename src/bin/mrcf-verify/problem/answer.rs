//! Reads the answer, checks its edges and cost, and says what is left to prove.

use super::instance::Instance;
use super::part::{End, Ends, Part};
use super::walk::Walk;
use crate::input::cursor::Cursor;
use crate::verdict::{Bound, Failure, Verdict};

/// An answer whose edges, if it has any, are a solution of the stated cost.
pub struct Answer {
    /// What is claimed.
    pub claim: Verdict,
    /// The lower bound that would prove the claim.
    pub needs: Bound,
}

/// Reads the `s`, `o`, `b` and `e` lines.
pub fn read(
    instance: &Instance,
    lines: &mut Cursor,
    witness_only: bool,
) -> Result<Answer, Failure> {
    lines.take("s")?;
    let word = lines.word();
    let status = word.as_str();
    let has_edges = match status {
        "OPTIMAL" | "YES" | "FEASIBLE" => true,
        "INFEASIBLE" | "NO" | "UNKNOWN" => false,
        _ => return Err(lines.reject("unknown status")),
    };
    lines.require(has_edges || !witness_only, format!("{status} has no edges to check"))?;
    match (status, instance.budget) {
        ("YES" | "NO", None) => return Err(lines.reject("the instance has no budget")),
        ("OPTIMAL" | "INFEASIBLE", Some(_)) if !witness_only => {
            return Err(lines.reject("the instance has a budget, so the answer is YES or NO"));
        }
        _ => {}
    }
    let budget = instance.budget.unwrap_or(0);
    let cost = if has_edges { lines.take("o").and_then(|()| lines.number())? } else { 0 };
    lines.require(status != "YES" || cost <= budget, "the cost is over the budget")?;
    let stopped = matches!(status, "FEASIBLE" | "UNKNOWN");
    let bound = if stopped && lines.take_if("b")? { Some(lines.number()?) } else { None };
    if has_edges {
        let actual = match &instance.walk {
            Some(walk) => cost_of_walk(&instance.whole, walk, lines)?,
            None => cost_of_edges(&instance.whole, lines)?,
        };
        lines.require(actual == cost.into(), format!("the edges cost {actual}, not {cost}"))?;
    }
    let (claim, needs) = match (status, bound) {
        _ if witness_only => (Verdict::Feasible(cost), Bound::AtLeast(0)),
        ("OPTIMAL", _) => (Verdict::Optimal(cost), Bound::AtLeast(cost)),
        ("INFEASIBLE", _) => (Verdict::Infeasible, Bound::Infeasible),
        ("YES", _) => (Verdict::Yes(cost), Bound::AtLeast(0)),
        ("NO", _) => (Verdict::No, budget.checked_add(1).map_or(Bound::Infeasible, Bound::AtLeast)),
        ("FEASIBLE", Some(bound)) => (Verdict::Bounds(bound, cost), Bound::AtLeast(bound)),
        (_, Some(bound)) => (Verdict::Bound(bound), Bound::AtLeast(bound)),
        (_, None) => return Err(lines.reject("there is no `b` line to prove; try --witness-only")),
    };
    Ok(Answer { claim, needs })
}

/// Reads the rest of an `e` line, and returns the end that it names first.
fn edge(whole: &Part, lines: &mut Cursor) -> Result<End, Failure> {
    let number = lines.index("edge", whole.edges.len())?;
    let edge = whole.edges[number];
    let (u, v, colour) = (edge.vertices[0] + 1, edge.vertices[1] + 1, edge.colour + 1);
    let stated: [u32; 3] = [lines.number()?, lines.number()?, lines.number()?];
    let agrees = stated == [u, v, colour] || stated == [v, u, colour];
    lines.require(agrees, format_args!("this edge joins {u} and {v} in colour {colour}"))?;
    let is_reversed = if u == v { lines.word_is("reversed") } else { stated[0] == v };
    let reason = format_args!("this arc runs from {u} to {v}");
    lines.require(!(is_reversed && whole.is_directed), reason)?;
    Ok(End::new(number, is_reversed.into()))
}

/// Reads the `e` lines as moves, and follows them.
fn cost_of_walk(whole: &Part, walk: &Walk, lines: &mut Cursor) -> Result<u128, Failure> {
    let mut moves = Vec::new();
    while lines.take_if("e")? {
        moves.push(edge(whole, lines)?);
    }
    walk.cost(whole, &moves).map_err(|reason| lines.reject(reason))
}

/// Reads the `e` lines and prices them from the problem's definition.
fn cost_of_edges(whole: &Part, lines: &mut Cursor) -> Result<u128, Failure> {
    let (mut chosen, mut cost) = (vec![false; whole.edges.len()], 0);
    while lines.take_if("e")? {
        let number = edge(whole, lines)?.edge();
        lines.require(!chosen[number], "this edge is chosen twice")?;
        chosen[number] = true;
        cost += u128::from(whole.edges[number].weight);
    }
    let is_chosen = |end: End| chosen[end.edge()];
    let (mut seen, mut pieces) = (vec![false; whole.vertex_count()], 0);
    for vertex in 0..whole.vertex_count() {
        let ends: Ends = whole.ends_at(vertex).iter().copied().filter(|&e| is_chosen(e)).collect();
        let fault = |what: &str| lines.reject(format_args!("vertex {} {what}", vertex + 1));
        let price = whole.price(vertex, &ends).ok_or_else(|| match ends[..] {
            [end] if whole.is_directed => {
                fault(["may not have degree out", "may not have degree in"][end.side()])
            }
            _ => fault(&format!("may not have degree {}", ends.len())),
        })?;
        cost += u128::from(price);
        cost += whole.pairs(&ends).ok_or_else(|| fault("has a forbidden pair of edges"))?;
        if whole.is_connected && !ends.is_empty() {
            pieces += usize::from(!whole.explore(vertex, &mut seen, &is_chosen).is_empty());
        }
    }
    lines
        .require(pieces <= 1, format_args!("the edges form {pieces} pieces, not one"))
        .map(|()| cost)
}
