//! One connected piece, as a flow: a root sends one unit to every vertex that has a chosen edge,
//! along chosen edges and in either direction.

use itertools::Itertools;

use super::program::{Program, Terms};
use crate::model::Instance;

/// `empty` has each vertex's variable for having no edge, if it may have none.
pub(super) fn add(program: &mut Program, instance: &Instance, empty: &[Option<usize>]) {
    let met =
        (0..instance.vertex_count()).filter(|&vertex| instance.degree(vertex) > 0).collect_vec();
    let capacity = met.len() as i64;
    let root = met.iter().copied().find(|&vertex| empty[vertex as usize].is_none());
    let mut balances: Vec<Terms> =
        empty.iter().map(|empty| empty.iter().map(|&empty| (1, empty)).collect()).collect();
    // If every vertex may be left out, the solver picks the root.
    if root.is_none() && !met.is_empty() {
        let is_root = met.iter().map(|_| program.binary(0)).collect_vec();
        program.equal(is_root.iter().map(|&is_root| (1, is_root)), 1);
        for (&vertex, is_root) in met.iter().zip(is_root) {
            let supply = program.flow();
            program.at_least([(capacity, is_root), (-1, supply)], 0);
            balances[vertex as usize].push((1, supply));
        }
    }
    for (number, edge) in instance.edges().iter().enumerate() {
        let (along, against) = (program.flow(), program.flow());
        program.at_least([(capacity - 1, number), (-1, along), (-1, against)], 0);
        balances[edge.u as usize].extend([(-1, along), (1, against)]);
        balances[edge.v as usize].extend([(1, along), (-1, against)]);
    }
    for vertex in met.into_iter().filter(|&vertex| Some(vertex) != root) {
        program.equal(std::mem::take(&mut balances[vertex as usize]), 1);
    }
}
