//! Splits a solution in which no degree passes 2 into its paths and cycles. A walk is one route.

use crate::model::{Instance, Move, Solution};

/// `moves[i]` leads from `vertices[i]` to `vertices[i + 1]`. A cycle ends where it starts.
pub(crate) struct Route {
    pub(crate) vertices: Vec<u32>,
    pub(crate) moves: Vec<Move>,
    pub(crate) is_cycle: bool,
}

/// The paths and then the cycles, each along its arcs and from its lowest possible vertex.
/// `None` if some degree passes 2.
pub(crate) fn routes(instance: &Instance, solution: &Solution) -> Option<Vec<Route>> {
    if let Some(walk) = instance.walk() {
        let moves = solution.moves().to_vec();
        let vertices = instance
            .start_of(&moves)
            .into_iter()
            .chain(moves.iter().map(|step| step.ends(instance)[1]));
        return Some(vec![Route {
            vertices: vertices.collect(),
            moves,
            is_cycle: walk.trip.is_none(),
        }]);
    }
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
    let mut route = Route { vertices: vec![start], moves: Vec::new(), is_cycle: false };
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
        route.moves.push(Move { edge: number, is_reversed: instance.edge(number).u == vertex });
    }
    Route { is_cycle: vertex == start, ..route }
}
