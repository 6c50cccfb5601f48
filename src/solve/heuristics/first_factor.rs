//! A first solution, found by matching at any width and without regard to cost.
//!
//! Where all degrees are exact this also shows when there is none. Elsewhere each vertex is held to its least degree,
//! then to its greatest, and a failure proves nothing. The edges may have forbidden pairs, or be in several pieces.

use crate::control::{Control, Stop};
use crate::model::{DegreeRule, Instance, InstanceBuilder};
use crate::solve::matching::any_factor;
use crate::solve::parameters::{portfolio::LEAST_SETUP, shares};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::member::{Entry, Once, Outlook, Task};
use crate::solve::part::reduce::reduce;
use crate::solve::technique::Technique;

pub(super) const FIRST_FACTOR: Technique =
    Technique::member("first-factor", "finds any factor by matching, as a first solution");

/// What it takes for each edge.
const EDGE_NANOSECONDS: f64 = 500.0;

/// Unless it `may_refute`, it leaves the proof that there is no solution to another member.
pub(crate) fn first_factor(task: Task<'_>, may_refute: bool) -> Entry<'_> {
    let work = EDGE_NANOSECONDS * task.edges();
    let step = move |board: &mut Blackboard, _, control: &Control| match board.incumbent {
        Some(_) => Ok(0.0),
        None => find(task.part, may_refute, board, control).map(|()| work),
    };
    Entry::heuristic(FIRST_FACTOR, shares::FIRST_FACTOR, work + 2.0 * LEAST_SETUP, move |_| {
        Ok(Once::new(Outlook::Open, step))
    })
}

fn find(
    part: &Instance,
    may_refute: bool,
    board: &mut Blackboard,
    control: &Control,
) -> Result<(), Stop> {
    if !part.is_directed()
        && !part.is_connected()
        && let Some(factor) = any_factor(part, control)?
    {
        match factor.edges {
            Some(edges) => board.try_offer(part, edges),
            None if may_refute => board.prove(Bound::Infeasible, factor.proof),
            None => {}
        }
    } else if let Some(edges) = factor(part, control)? {
        board.try_offer(part, edges);
    }
    Ok(())
}

/// Edges that give each vertex its least degree, or else its greatest.
pub(crate) fn factor(part: &Instance, control: &Control) -> Result<Option<Vec<u32>>, Stop> {
    let is_exact = part.rules().iter().all(|rule| rule.exact().is_some());
    match exact_factor(part, |rule| rule.choices()[0].0, control)? {
        None if !is_exact => exact_factor(part, DegreeRule::most, control),
        found => Ok(found),
    }
}

/// A directed vertex of degree 2 becomes two of degree 1, one for its arcs in and one for those out.
fn exact_factor(
    part: &Instance,
    degree: fn(&DegreeRule) -> u32,
    control: &Control,
) -> Result<Option<Vec<u32>>, Stop> {
    let (count, is_split) =
        (part.vertex_count(), |vertex| part.is_directed() && degree(part.rule(vertex)) == 2);
    let build = || {
        let mut builder =
            InstanceBuilder::new(u64::from(count) << u32::from(part.is_directed()), 1, 0)?;
        builder.set_default_costs(0, 0)?;
        for edge in part.edges() {
            builder.add_edge(
                edge.u,
                if is_split(edge.v) { count + edge.v } else { edge.v },
                0,
                0,
            )?;
        }
        for vertex in 0..count {
            let own = if is_split(vertex) { 1 } else { degree(part.rule(vertex)) };
            for copy in [vertex, count + vertex]
                .into_iter()
                .take(1 + usize::from(is_split(vertex)))
                .filter(|_| own > 0)
            {
                builder.set_rule(copy, DegreeRule::exactly(own))?;
            }
        }
        builder.build()
    };
    // Twice the vertices can be past the limit. Then there is no opening.
    let Ok(plain) = build() else { return Ok(None) };
    let Some(reduction) = reduce(&plain, control)? else { return Ok(None) };
    let mut edges = reduction.taken;
    for piece in reduction.parts {
        let Some(found) = any_factor(&piece.instance, control)?.and_then(|factor| factor.edges)
        else {
            return Ok(None);
        };
        edges.extend(found.iter().map(|&edge| piece.edges[edge as usize]));
    }
    Ok(Some(edges))
}
