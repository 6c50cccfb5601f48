//! Turns a question about 2-factors into one about r-factors with the same optimum.
//!
//! Each new vertex has degree exactly r, so every new edge is forced. They have a colour that is
//! free against all others, and they give each old vertex the r - 2 edges that it lacks.

use super::band::band;
use super::error::{GenerateError, require};
use super::gadgets::Gadgets;
use super::size::{Size, pairs};

/// The size after [`in_pairs`], if that is allowed.
pub(super) fn size_in_pairs(before: Size, r: u32) -> Result<Size, GenerateError> {
    require(r >= 2, "the reductions need r >= 2; for less the problem is easy")?;
    if r == 2 {
        return before.checked();
    }
    let (r, triangle) = (u128::from(r), before.checked()?.vertices % 2 * 3);
    let couples = (before.vertices + triangle) / 2;
    let edges = before.edges + triangle + couples * (pairs(r + 1) + r - 2);
    Size { vertices: couples * (r + 3), edges }.checked()
}

/// Evens the vertex count with a triangle, then gives vertices 2i and 2i + 1 the i-th run of r + 1
/// new ones: a clique in which the edges of a path are cut and led to the two.
pub(super) fn in_pairs(graph: &mut Gadgets, r: u32) {
    if r == 2 {
        return;
    }
    if graph.vertices % 2 == 1 {
        let triangle = graph.fresh::<3>();
        graph.cycle(0, &triangle);
    }
    let free = free_colour(graph);
    for u in (0..graph.vertices).step_by(2) {
        let first = graph.fresh_run(r + 1);
        for (i, j) in band(r + 1, r) {
            if j == i + 1 && i + 3 <= r {
                graph.join(free, [(u, first + i), (u + 1, first + j)]);
            } else {
                graph.join(free, [(first + i, first + j)]);
            }
        }
    }
}

/// The size after [`in_the_plane`], if that is allowed.
pub(super) fn size_in_the_plane(before: Size, r: u32) -> Result<Size, GenerateError> {
    let (vertices_each, new_edges_each) = match r {
        ..=2 => return size_in_pairs(before, r),
        3 => (6, 8),
        4 => (7, 13),
        5 => (38, 94),
        _ => {
            let reason = "a simple planar graph has no r-factor for r >= 6, since every \
                subgraph of it has a vertex of degree at most 5";
            return Err(GenerateError::Impossible(reason.to_owned()));
        }
    };
    let edges = before.edges + before.vertices * new_edges_each;
    Size { vertices: before.vertices * vertices_each, edges }.checked()
}

/// Hangs planar gadgets on each vertex alone, which keeps a planar graph planar. r is 2 to 5.
pub(super) fn in_the_plane(graph: &mut Gadgets, r: u32) {
    if r == 2 {
        return;
    }
    let (free, solid) = (free_colour(graph), solid(r));
    let solid_vertices = 2 * solid.len() as u32 / r;
    // Gives `at` two edges: a copy of the solid whose edge 0-1 is led through it.
    let link = |graph: &mut Gadgets, at: u32| {
        let first = graph.fresh_run(solid_vertices);
        let inner = solid.iter().filter(|&&edge| edge != (0, 1));
        graph.join(free, inner.map(|&(a, b)| (first + a, first + b)));
        graph.join(free, [(at, first), (at, first + 1)]);
    };
    for vertex in 0..graph.vertices {
        if r >= 4 {
            link(graph, vertex);
        }
        if r % 2 == 1 {
            let [stem] = graph.fresh();
            graph.join(free, [(vertex, stem)]);
            (0..r / 2).for_each(|_| link(graph, stem));
        }
    }
}

/// The edges of the r-regular tetrahedron, octahedron or icosahedron.
fn solid(r: u32) -> Vec<(u32, u32)> {
    let icosahedron_sector = |i: u32| {
        let [upper, next_upper, lower, next_lower] =
            [1 + i, 1 + (i + 1) % 5, 6 + i, 6 + (i + 1) % 5];
        let from_upper = [next_upper, lower, next_lower].map(|to| (upper, to));
        from_upper.into_iter().chain([(0, upper), (lower, next_lower), (lower, 11)])
    };
    match r {
        3 => band(4, 3).collect(),
        4 => band(6, 5).filter(|(a, b)| b - a != 3).collect(),
        _ => (0..5).flat_map(icosahedron_sector).collect(),
    }
}

fn free_colour(graph: &mut Gadgets) -> u32 {
    let free = graph.colour("free");
    graph.free_pairs.extend((0..free).map(|other| (other, free)));
    free
}
