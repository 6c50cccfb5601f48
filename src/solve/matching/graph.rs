//! A part's graph, renumbered breadth-first so that neighbours lie close in memory.
//!
//! Edge `e` has the halves `2e` and `2e + 1`, one at each end, so `half ^ 1` is the other half.

use crate::control::Control;
use crate::{Instance, Stop};

/// No vertex, half or blossom.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Graph {
    /// The part's number for each vertex.
    pub(super) vertex_in_part: Vec<u32>,
    /// The part's number for each edge.
    pub(super) edge_in_part: Vec<u32>,
    /// The degree that each vertex must have.
    pub(super) wanted: Vec<u32>,
    /// The vertex of each half.
    pub(super) ends: Vec<u32>,
    starts: Vec<u32>,
    halves: Vec<u32>,
}

impl Graph {
    /// Every degree of `part` is exact.
    pub(super) fn new(part: &Instance, control: &Control) -> Result<Self, Stop> {
        let (vertices, edges) = (part.vertex_count() as usize, part.edges().len());
        let mut graph = Self {
            vertex_in_part: Vec::with_capacity(vertices),
            edge_in_part: Vec::with_capacity(edges),
            wanted: Vec::with_capacity(vertices),
            ends: Vec::with_capacity(2 * edges),
            starts: Vec::with_capacity(vertices + 1),
            halves: Vec::new(),
        };
        let mut numbers = vec![NONE; vertices];
        let mut unseen = 0;
        let mut halves = 0;
        for vertex in 0..vertices as u32 {
            if graph.vertex_in_part.len() == vertex as usize {
                while numbers[unseen] != NONE {
                    unseen += 1;
                }
                numbers[unseen] = vertex;
                graph.vertex_in_part.push(unseen as u32);
            }
            let original = graph.vertex_in_part[vertex as usize];
            graph.wanted.push(part.rule(original).most());
            for &edge in part.edges_at(original) {
                control.check_step(halves)?;
                halves += 1;
                let other = part.edge(edge).other(original);
                let number = &mut numbers[other as usize];
                if *number == NONE {
                    *number = graph.vertex_in_part.len() as u32;
                    graph.vertex_in_part.push(other);
                }
                if *number > vertex {
                    graph.edge_in_part.push(edge);
                    graph.ends.extend([vertex, *number]);
                }
            }
            graph.starts.push(halves as u32);
        }
        graph.starts.push(halves as u32);
        // Each start begins at its list's end and steps back as the list is filled.
        graph.halves = vec![0; halves];
        for (half, &vertex) in graph.ends.iter().enumerate().rev() {
            control.check_step(half)?;
            graph.starts[vertex as usize] -= 1;
            graph.halves[graph.starts[vertex as usize] as usize] = half as u32;
        }
        Ok(graph)
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.wanted.len() as u32
    }

    #[inline]
    pub(super) fn end(&self, half: u32) -> u32 {
        self.ends[half as usize]
    }

    #[inline]
    pub(super) fn halves_at(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.halves[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}
