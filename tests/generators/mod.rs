//! The seeded families, and the reductions with their guarantees.

mod command;
mod families;
mod reductions;
mod sources;

use itertools::Itertools;
use mrcf::Instance;

fn counts(instance: &Instance) -> (u32, u32) {
    (instance.vertex_count(), instance.edge_count())
}

fn is_simple(instance: &Instance) -> bool {
    instance.edges().iter().map(|edge| (edge.u.min(edge.v), edge.u.max(edge.v))).all_unique()
}

fn degrees(instance: &Instance) -> impl Iterator<Item = u32> {
    (0..instance.vertex_count()).map(|vertex| instance.edges_at(vertex).len() as u32)
}
