//! Splits a solution in which no degree passes 2 into its paths and cycles.

use crate::model::{Instance, Solution};

/// A walk: `edges[i]` joins `vertices[i]` and `vertices[i + 1]`. A cycle ends where it starts.
pub(super) struct Route {
    pub(super) vertices: Vec<u32>,
    pub(super) edges: Vec<u32>,
}

impl Route {
    pub(super) fn is_cycle(&self) -> bool {
        self.vertices.first() == self.vertices.last()
    }
}

/// The paths and then the cycles, each along its arcs and from its lowest possible vertex.
/// `None` if some degree passes 2.
pub(super) fn routes(instance: &Instance, solution: &Solution) -> Option<Vec<Route>> {
    let mut unwalked = vec![[None; 2]; instance.vertex_count() as usize];
    for &number in solution.edges() {
        for end in instance.edge(number).ends() {
            *unwalked[end as usize].iter_mut().find(|slot| slot.is_none())? = Some(number);
        }
    }
    let mut routes = Vec::new();
    for degree in [1, 2] {
        for start in 0..instance.vertex_count() {
            let edges = || unwalked[start as usize].iter().flatten();
            if edges().count() == degree && edges().any(|&edge| !instance.enters(edge, start)) {
                routes.push(walk(instance, start, &mut unwalked));
            }
        }
    }
    Some(routes)
}

fn walk(instance: &Instance, start: u32, unwalked: &mut [[Option<u32>; 2]]) -> Route {
    let mut route = Route { vertices: vec![start], edges: Vec::new() };
    let mut vertex = start;
    while let Some(number) = unwalked[vertex as usize]
        .iter_mut()
        .find_map(|slot| slot.take_if(|&mut edge| !instance.enters(edge, vertex)))
    {
        vertex = instance.edge(number).other(vertex);
        for slot in &mut unwalked[vertex as usize] {
            slot.take_if(|&mut other| other == number);
        }
        route.vertices.push(vertex);
        route.edges.push(number);
    }
    route
}
