//! The edges at each vertex, in one flat array. Each vertex lists its edges in ascending order.

use super::edge::Edge;

/// For each vertex, the numbers of the edges that meet it.
#[derive(Clone, Debug)]
pub(crate) struct Incidence {
    starts: Vec<u32>,
    edges: Vec<u32>,
}

impl Incidence {
    pub(crate) fn new(vertex_count: u32, edges: &[Edge]) -> Self {
        let mut starts = vec![0u32; vertex_count as usize + 1];
        for end in edges.iter().flat_map(Edge::ends) {
            starts[end as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut listed = vec![0; total as usize];
        for (number, edge) in edges.iter().enumerate().rev() {
            for end in edge.ends() {
                starts[end as usize] -= 1;
                listed[starts[end as usize] as usize] = number as u32;
            }
        }
        Self { starts, edges: listed }
    }

    #[inline]
    pub(crate) fn at(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.edges[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}
