//! A region of a node, as a problem of its own whose costs are the reduced costs there.
//!
//! Each solution of the node gives a solution of the region. So a bound on the region is reduced cost that
//! every solution has, and can move from the choices to the slack.

use super::node::{Choices, Live, Node, Scratch};
use crate::problem::lists::Lists;
use crate::problem::part::{Edge, End, Part};

/// No choice costs more in a region.
const MOST_COST: i128 = 1 << 48;

/// The graph of the free edges among ascending vertices, and its root. Takes the reduced costs out of `node`.
pub fn extract(
    part: &Part,
    node: &mut Node,
    vertices: &[usize],
    target: u64,
    scratch: &mut Scratch,
) -> (Part, Node) {
    let number = |vertex: usize| vertices.binary_search(&vertex).ok().map(|number| number as u32);
    let free = vertices.iter().flat_map(|&vertex| &node.free[vertex]);
    let inner = free.filter(|&&end| end.side() == 0 && number(part.neighbour(end)).is_some());
    let mut originals: Vec<usize> = inner.map(|end| end.edge()).collect();
    originals.sort_unstable();
    let renumbered = |&edge: &usize| {
        let vertices =
            part.edges[edge].vertices.map(|vertex| number(vertex as usize).expect("it is inside"));
        Edge { vertices, colour: 0, weight: 0 }
    };
    let region = Part::new(vertices.len(), originals.iter().map(renumbered).collect());
    let (mut choices, mut live) = (Choices::default(), Lists::default());
    let inner_end =
        |end: &End| Some(End::new(originals.binary_search(&end.edge()).ok()?, end.side()));
    for &vertex in vertices {
        live.push(node.live[vertex].iter_mut().map(|outer| {
            choices.ends.push(node.choices.ends[outer.choice].iter().filter_map(inner_end));
            choices.costs.push(std::mem::take(&mut outer.reduced_cost).min(MOST_COST));
            Live { choice: choices.costs.len() - 1, reduced_cost: 0 }
        }));
    }
    let root = Node::new(&region, choices, 1, live, (i128::from(target) - 1, 1), scratch);
    (region, root)
}
