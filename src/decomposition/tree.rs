//! Bags of vertices joined by tree edges, stored flat.
//!
//! Each bag is ascending and without repeats. Nothing else is promised until it is validated.

/// A claimed tree decomposition. Bags and vertices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeDecomposition {
    vertex_count: u32,
    starts: Vec<usize>,
    members: Vec<u32>,
    tree_edges: Vec<(u32, u32)>,
}

impl TreeDecomposition {
    /// A decomposition without bags, for a graph with this many vertices.
    pub fn new(vertex_count: u32) -> Self {
        Self { vertex_count, starts: vec![0], members: Vec::new(), tree_edges: Vec::new() }
    }

    /// Adds a bag, as a set, and returns its number.
    pub fn add_bag(&mut self, vertices: impl IntoIterator<Item = u32>) -> u32 {
        let start = self.members.len();
        self.members.extend(vertices);
        self.members[start..].sort_unstable();
        let mut end = start;
        for index in start..self.members.len() {
            if end == start || self.members[end - 1] != self.members[index] {
                self.members[end] = self.members[index];
                end += 1;
            }
        }
        self.members.truncate(end);
        self.starts.push(end);
        self.bag_count() - 1
    }

    /// Joins two bags.
    pub fn add_tree_edge(&mut self, a: u32, b: u32) {
        self.tree_edges.push((a, b));
    }

    /// The number of vertices of the decomposed graph.
    pub fn vertex_count(&self) -> u32 {
        self.vertex_count
    }

    /// The number of bags.
    pub fn bag_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    /// The vertices of a bag, ascending. Panics if there is no such bag.
    pub fn bag(&self, number: u32) -> &[u32] {
        &self.members[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    /// All bags, in order.
    pub fn bags(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.bag_count()).map(|number| self.bag(number))
    }

    /// The pairs of joined bags.
    pub fn tree_edges(&self) -> &[(u32, u32)] {
        &self.tree_edges
    }

    /// The size of the largest bag less one, or 0 if no bag holds a vertex.
    pub fn width(&self) -> u32 {
        self.bags().map(<[u32]>::len).max().unwrap_or(0).saturating_sub(1) as u32
    }
}
