//! Clauses against the subtours in the narrow parts of a graph, by vertex elimination (Rankooh and Rintanen 2022).
//!
//! A route has no cycle that avoids a required vertex. So the other vertices are taken out, the one with the fewest
//! neighbours first, and each two of its neighbours get a literal that is true if a path through what was taken out joins
//! them. A second such path would close a cycle. The solver can learn in terms of those literals, where cuts would
//! have to name each of very many long subtours.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use batsat::{Lit, SolverInterface};
use itertools::Itertools;

use super::encoding::{CLAUSE_BYTES, add, implied};
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::sat::ELIMINATION_WIDTH;

/// The literal that says that each two vertices are joined, by either of them.
type Joins = Vec<BTreeMap<u32, Lit>>;

/// For an instance without degrees above 2. Returns the number of vertices that it eliminates.
pub(super) fn eliminate(
    solver: &mut impl SolverInterface,
    part: &Instance,
    edges: &[(u32, Lit)],
    control: &Control,
) -> Result<usize, Stop> {
    let vertices = 0..part.vertex_count();
    let required = vertices.clone().filter(|&vertex| part.rule(vertex).price(0).is_none());
    let Some(root) = required.max_by_key(|&vertex| part.degree(vertex)) else { return Ok(0) };
    let mut eliminated = 0;
    let mut joins: Joins = vec![BTreeMap::new(); vertices.len()];
    for &(edge, literal) in edges.iter().filter(|it| !part.edge(it.0).ends().contains(&root)) {
        join(solver, &mut joins, part.edge(edge).ends(), &[literal]);
    }
    let key = |joins: &Joins, vertex: u32| Reverse((joins[vertex as usize].len(), vertex));
    let mut heap: BinaryHeap<_> = vertices.map(|vertex| key(&joins, vertex)).collect();
    while let Some(next @ Reverse((count, vertex))) = heap.pop() {
        if count <= ELIMINATION_WIDTH && next == key(&joins, vertex) {
            control.check()?;
            control.fits(CLAUSE_BYTES * solver.num_clauses() as f64)?;
            let neighbours = std::mem::take(&mut joins[vertex as usize]);
            neighbours.keys().for_each(|&other| _ = joins[other as usize].remove(&vertex));
            for [(&a, &to_a), (&b, &to_b)] in neighbours.iter().array_combinations() {
                join(solver, &mut joins, [a, b], &[to_a, to_b]);
            }
            heap.extend(neighbours.keys().map(|&other| key(&joins, other)));
            eliminated += usize::from(count > 0);
        }
    }
    Ok(eliminated)
}

/// Adds a new way between two vertices, which is there if all of its literals are true.
fn join(solver: &mut impl SolverInterface, joins: &mut Joins, [a, b]: [u32; 2], way: &[Lit]) {
    let (old, is_not_there) =
        (joins[a as usize].get(&b).copied(), way.iter().map(|&literal| !literal));
    let literal = match (old, way) {
        (None, &[edge]) => edge,
        _ => {
            let joined = implied(solver);
            add(solver, is_not_there.clone().chain([joined]));
            if let Some(old) = old {
                add(solver, is_not_there.clone().chain([!old]));
                add(solver, [!old, joined]);
            }
            joined
        }
    };
    joins[a as usize].insert(b, literal);
    joins[b as usize].insert(a, literal);
}
