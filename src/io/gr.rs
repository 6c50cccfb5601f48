//! PACE `.gr` graphs. Parser functions carry the rule names of `grammars/gr.ebnf`.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::model::{Edge, Instance};

/// Writes the underlying simple graph, without comments, as treewidth solvers read it.
pub fn write_gr(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let edges = without_parallels(instance);
    writeln!(out, "p tw {} {}", instance.vertex_count(), edges.len())?;
    edges.iter().try_for_each(|edge| writeln!(out, "{} {}", edge.u + 1, edge.v + 1))
}

/// The first edge between each pair of neighbours.
pub(super) fn without_parallels(instance: &Instance) -> Vec<&Edge> {
    let mut seen = FxHashSet::default();
    seen.reserve(instance.edges().len());
    let is_new = |edge: &&Edge| seen.insert((edge.u.min(edge.v), edge.u.max(edge.v)));
    instance.edges().iter().filter(is_new).collect()
}
