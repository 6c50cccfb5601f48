//! Quick signs that a graph is too wide for tables, before all of it is decomposed.
//!
//! If every vertex of some subgraph has k neighbours in it, then some bag has more than k vertices. And a graph is no
//! narrower than a piece of it, so one on which the heuristics fail tells what they would do on the whole.

use crate::control::{Control, Stop};
use crate::decomposition::{Growth, Score, eliminate, far_vertex, from_order, sweep};
use crate::model::{DegreeRule, Instance, Outline};
use crate::solve::parameters::planning::{HOPELESS_WIDTH, LEAST_DEGREE, LEAST_PIECE, PIECES};

/// Whether the first vertices of a large part, which is numbered breadth first, are far too wide already.
pub(crate) fn has_wide_piece(part: &Instance, control: &Control) -> Result<bool, Stop> {
    let sizes = PIECES.map(|share| part.vertex_count() / share);
    for count in sizes.into_iter().filter(|&count| count >= LEAST_PIECE) {
        let edges = part.edges().iter().take_while(|edge| edge.u.min(edge.v) < count);
        let outline = Outline {
            edges: edges.filter(|edge| edge.u.max(edge.v) < count).copied().collect(),
            rules: vec![DegreeRule::exactly(0)],
            rule_of: vec![0; count as usize],
            ..Outline::default()
        };
        let (piece, random) = (&part.derive(outline, &[], Some), &mut fastrand::Rng::with_seed(0));
        let is_wide = |order: Vec<u32>| {
            Ok(from_order(piece, &order, HOPELESS_WIDTH, control)?.width() as usize
                >= HOPELESS_WIDTH)
        };
        if is_wide(sweep(piece, far_vertex(piece, 0), Growth::SmallCut, control)?)?
            && is_wide(eliminate(piece, Score::Degree, HOPELESS_WIDTH, random, control)?)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// About the least time that dense tables can take, with three states and some thirty moves for each vertex of a bag.
pub(crate) fn least_nanoseconds(part: &Instance) -> f64 {
    let count = part.vertex_count();
    if (0..count)
        .filter(|&vertex| part.degree(vertex) >= LEAST_DEGREE)
        .nth(LEAST_DEGREE as usize)
        .is_none()
    {
        return 0.0;
    }
    10.0 * 3f64.powi(degeneracy(part).min(100) as i32)
}

/// The greatest k such that some subgraph has k neighbours at each vertex.
fn degeneracy(part: &Instance) -> usize {
    let count = part.vertex_count();
    let mut last_met = vec![(u32::MAX, false); count as usize];
    let mut each_neighbour = |vertex, is_leaving, visit: &mut dyn FnMut(usize)| {
        for other in
            part.edges_at(vertex).iter().map(|&edge| part.edge(edge).other(vertex) as usize)
        {
            if std::mem::replace(&mut last_met[other], (vertex, is_leaving)) != (vertex, is_leaving)
            {
                visit(other);
            }
        }
    };
    let mut degrees = vec![0; count as usize];
    (0..count).for_each(|vertex| each_neighbour(vertex, false, &mut |other| degrees[other] += 1));
    let mut buckets = vec![Vec::new(); degrees.iter().max().map_or(0, |most| most + 1)];
    (0..count).for_each(|vertex| buckets[degrees[vertex as usize]].push(vertex));
    let mut core = 0;
    for level in 0..buckets.len() {
        while let Some(vertex) = buckets[level].pop() {
            if degrees[vertex as usize] != level {
                continue;
            }
            core = level;
            each_neighbour(vertex, true, &mut |other| {
                if degrees[other] > level {
                    degrees[other] -= 1;
                    buckets[degrees[other]].push(other as u32);
                }
            });
        }
    }
    core
}
