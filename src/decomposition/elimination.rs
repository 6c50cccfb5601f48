//! Turns elimination orders into tree decompositions, and back.
//!
//! Going from a decomposition to an order and back gives bags that each lie within an original bag,
//! also on a subgraph. That is how a supplied decomposition is cut down to each component.

use super::TreeDecomposition;
use super::nice::{Visit, walk};
use crate::control::{Control, Stop};
use crate::model::Instance;

/// The decomposition that eliminating the vertices in `order` gives, with its root as the last bag.
/// From the first bag of more than `largest` vertices on, all that remain share the root.
pub(crate) fn from_order(
    instance: &Instance,
    order: &[u32],
    largest: usize,
    control: &Control,
) -> Result<TreeDecomposition, Stop> {
    let rank = ranks(order);
    let mut tree = TreeDecomposition::new(instance.vertex_count());
    // For each bag the rank of its parent's vertex, and lists of children threaded through the bags.
    let mut parents = Vec::with_capacity(order.len());
    let mut last_child = vec![None; order.len()];
    let mut earlier_sibling: Vec<Option<u32>> = Vec::with_capacity(order.len());
    let mut seen_at = vec![u32::MAX; order.len()];
    let mut bag = Vec::new();
    for (step, &vertex) in (0..).zip(order) {
        control.check_step(step as usize)?;
        let neighbours = instance.edges_at(vertex).iter().map(|&e| instance.edge(e).other(vertex));
        let children =
            std::iter::successors(last_child[step as usize], |&c| earlier_sibling[c as usize]);
        let members = neighbours.chain(children.flat_map(|child| tree.bag(child).iter().copied()));
        bag.clear();
        bag.extend(members.filter(|&other| {
            rank[other as usize] > step
                && std::mem::replace(&mut seen_at[other as usize], step) != step
        }));
        if bag.len() >= largest {
            tree.add_bag(order[step as usize..].iter().copied());
            break;
        }
        let parent = bag.iter().map(|&other| rank[other as usize]).min();
        earlier_sibling.push(parent.and_then(|parent| last_child[parent as usize].replace(step)));
        parents.push(parent.unwrap_or(u32::MAX));
        tree.add_bag(bag.iter().copied().chain([vertex]));
    }
    let root = tree.bag_count().saturating_sub(1);
    for (child, parent) in (0..root).zip(parents) {
        tree.add_tree_edge(child, parent.min(root));
    }
    Ok(tree)
}

/// The order in which a walk of a valid decomposition sees each vertex for the last time.
pub(crate) fn to_order(tree: &TreeDecomposition) -> Vec<u32> {
    let mut order = Vec::with_capacity(tree.vertex_count() as usize);
    for visit in walk(tree) {
        if let Visit::Leave { bag, parent } = visit {
            let above = parent.map_or(&[][..], |parent| tree.bag(parent));
            order
                .extend(tree.bag(bag).iter().filter(|vertex| above.binary_search(vertex).is_err()));
        }
    }
    order
}

/// The position of each vertex in an order of all vertices.
pub(crate) fn ranks(order: &[u32]) -> Vec<u32> {
    let mut rank = vec![0; order.len()];
    for (position, &vertex) in (0..).zip(order) {
        rank[vertex as usize] = position;
    }
    rank
}
