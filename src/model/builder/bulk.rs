//! Gives the builder a whole list of edges, without the copy that would double a large import's memory.

use super::{Edge, InstanceBuilder, ModelError, limits};

impl InstanceBuilder {
    /// Replaces the edges, checking each as [`add_edge`](Self::add_edge) does.
    pub(crate) fn set_edges(&mut self, edges: Vec<Edge>) -> Result<(), ModelError> {
        ModelError::at_most("edge count", edges.len() as u64, limits::EDGES)?;
        for edge in &edges {
            self.edges.clear();
            self.add_edge(edge.u, edge.v, edge.colour, edge.weight)?;
        }
        self.edges = edges;
        Ok(())
    }
}
