//! Groups the edges at each vertex into classes that no cost tells apart.
//!
//! The cost of two edges meeting at a vertex depends only on their classes there. Edges of one colour
//! share a class, and so do colours that cost the same against everything else at that vertex.

use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::model::{Costs, Instance};

#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// Any one of the class's colours.
    colour: u32,
    pub(crate) edges: u32,
    /// What two edges of this class cost.
    within: u64,
}

pub(crate) struct Classes {
    starts: Vec<u32>,
    classes: Vec<Class>,
    /// The class of each edge at its two ends.
    of_edge: Vec<[u32; 2]>,
}

impl Classes {
    pub(crate) fn new(instance: &Instance, control: &Control) -> Result<Self, Stop> {
        let of_edge = vec![[0; 2]; instance.edges().len()];
        let mut all = Self { starts: vec![0], classes: Vec::new(), of_edge };
        let (mut edges, mut colours, mut work) = (Vec::new(), Vec::new(), 0);
        for vertex in 0..instance.vertex_count() {
            edges.clear();
            edges.extend(instance.edges_at(vertex).iter().map(|&e| (instance.edge(e).colour, e)));
            edges.sort_unstable();
            colours.clear();
            colours.extend(edges.iter().map(|&(colour, _)| colour).dedup());
            let first = all.classes.len();
            let no_pairs = instance.rule(vertex).most() < 2;
            for group in edges.chunk_by(|a, b| a.0 == b.0) {
                work += 1;
                control.check_step(work)?;
                let colour = group[0].0;
                let within = instance.costs().get(colour, colour);
                let new = Class { colour, edges: group.len() as u32, within };
                let mut known = all.classes[first..].iter();
                let twin =
                    known.position(|old| no_pairs || old.is_twin(&new, &colours, instance.costs()));
                let class = twin.unwrap_or(all.classes.len() - first);
                match all.classes.get_mut(first + class) {
                    Some(old) => {
                        old.edges += new.edges;
                        old.within = instance.costs().get(old.colour, colour);
                    }
                    None => all.classes.push(new),
                }
                for &(_, edge) in group {
                    let end = usize::from(instance.edge(edge).v == vertex);
                    all.of_edge[edge as usize][end] = class as u32;
                }
            }
            all.starts.push(all.classes.len() as u32);
        }
        Ok(all)
    }

    pub(crate) fn at(&self, vertex: u32) -> &[Class] {
        &self.classes
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The class of an edge at its end `u`, then at `v`.
    pub(crate) fn of_edge(&self, edge: u32) -> [u32; 2] {
        self.of_edge[edge as usize]
    }
}

impl Class {
    fn is_twin(&self, other: &Self, colours: &[u32], costs: &Costs) -> bool {
        let between = costs.get(self.colour, other.colour);
        let mut third = colours.iter().filter(|&&c| c != self.colour && c != other.colour);
        [self, other].iter().all(|class| class.edges == 1 || class.within == between)
            && (costs.has_only_defaults()
                || third.all(|&c| costs.get(self.colour, c) == costs.get(other.colour, c)))
    }
}

/// What an edge of class `a` and one of class `b` cost at a vertex with these classes.
#[inline]
pub(super) fn pair_cost(classes: &[Class], a: u32, b: u32, costs: &Costs) -> u64 {
    let first = &classes[a as usize];
    if a == b { first.within } else { costs.get(first.colour, classes[b as usize].colour) }
}
