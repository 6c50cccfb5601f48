//! The nice form of a tree decomposition, as a stream of nodes with children before parents.
//!
//! Leaves and the root have empty bags. Each edge is introduced exactly once, just before the first
//! of its ends is forgotten. The stream is never stored, since it is several times the size of the tree.

use petgraph::graph::{NodeIndex, UnGraph};

use super::TreeDecomposition;
use crate::control::Stop;
use crate::model::Instance;

/// A node of a nice decomposition. It acts on the last unfinished subtree, or the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NiceNode {
    Leaf,
    IntroduceVertex(u32),
    IntroduceEdge(u32),
    Forget(u32),
    Join,
}

pub(super) enum Visit {
    Enter,
    Leave { bag: u32, parent: Option<u32> },
}

/// A depth-first walk of a valid decomposition from its last bag.
pub(super) fn walk(tree: &TreeDecomposition) -> impl Iterator<Item = Visit> {
    let mut graph = UnGraph::<(), ()>::from_edges(tree.tree_edges());
    if graph.node_count() == 0 {
        graph.add_node(());
    }
    let mut next = tree.bag_count().checked_sub(1);
    let mut path = Vec::new();
    std::iter::from_fn(move || {
        loop {
            if let Some(bag) = next.take() {
                path.push((bag, graph.neighbors(NodeIndex::from(bag)).detach()));
                return Some(Visit::Enter);
            }
            let parent = path.len().checked_sub(2).map(|above| path[above].0);
            let (bag, neighbours) = path.last_mut()?;
            let Some(neighbour) = neighbours.next_node(&graph) else {
                let bag = *bag;
                path.pop();
                return Some(Visit::Leave { bag, parent });
            };
            next = Some(neighbour.index() as u32).filter(|&neighbour| Some(neighbour) != parent);
        }
    })
}

/// Feeds the nice form of a valid decomposition of `instance` to `emit`.
pub(crate) fn nice_form(
    instance: &Instance,
    tree: &TreeDecomposition,
    mut emit: impl FnMut(NiceNode) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut forgotten = vec![false; instance.vertex_count() as usize];
    // For each bag on the path from the root, whether a child has been finished.
    let mut has_subtree = Vec::new();
    if tree.bag_count() == 0 {
        return emit(NiceNode::Leaf);
    }
    for visit in walk(tree) {
        let Visit::Leave { bag, parent } = visit else {
            has_subtree.push(false);
            continue;
        };
        let (bag, above) = (tree.bag(bag), parent.map_or(&[][..], |parent| tree.bag(parent)));
        if has_subtree.pop() == Some(false) {
            emit(NiceNode::Leaf)?;
            bag.iter().try_for_each(|&vertex| emit(NiceNode::IntroduceVertex(vertex)))?;
        }
        for vertex in difference(bag, above) {
            for &edge in instance.edges_at(vertex) {
                if !forgotten[instance.edge(edge).other(vertex) as usize] {
                    emit(NiceNode::IntroduceEdge(edge))?;
                }
            }
            forgotten[vertex as usize] = true;
            emit(NiceNode::Forget(vertex))?;
        }
        difference(above, bag).try_for_each(|vertex| emit(NiceNode::IntroduceVertex(vertex)))?;
        if has_subtree.last_mut().is_some_and(|has| std::mem::replace(has, true)) {
            emit(NiceNode::Join)?;
        }
    }
    Ok(())
}

fn difference(bag: &[u32], without: &[u32]) -> impl Iterator<Item = u32> {
    bag.iter().copied().filter(|vertex| without.binary_search(vertex).is_err())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use itertools::Itertools;

    use super::*;
    use crate::InstanceBuilder;
    use crate::control::Control;
    use crate::decomposition::from_order;

    #[test]
    fn every_node_obeys_its_definition_and_each_edge_enters_once() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let vertices = random.u32(0..12);
            let mut builder = InstanceBuilder::new(vertices.into(), 1, 2).unwrap();
            for (u, v) in (0..vertices).cartesian_product(0..vertices) {
                if u != v && random.u8(..8) == 0 {
                    builder.add_edge(u, v, 0, 0).unwrap();
                }
            }
            let instance = builder.build().unwrap();
            let mut order = (0..vertices).collect_vec();
            random.shuffle(&mut order);
            let tree =
                from_order(&instance, &order, random.usize(..8), &Control::default()).unwrap();
            tree.validate(&instance).unwrap();

            let mut bags: Vec<BTreeSet<u32>> = Vec::new();
            let (mut edges, mut forgotten) = (Vec::new(), Vec::new());
            nice_form(&instance, &tree, |node| {
                match node {
                    NiceNode::Leaf => bags.push(BTreeSet::new()),
                    NiceNode::IntroduceVertex(v) => assert!(bags.last_mut().unwrap().insert(v)),
                    NiceNode::IntroduceEdge(edge) => {
                        let ends = instance.edge(edge).ends();
                        assert!(ends.iter().all(|end| bags.last().unwrap().contains(end)));
                        edges.push(edge);
                    }
                    NiceNode::Forget(vertex) => {
                        assert!(bags.last_mut().unwrap().remove(&vertex));
                        forgotten.push(vertex);
                    }
                    NiceNode::Join => assert_eq!(bags.pop().as_ref(), bags.last()),
                }
                Ok(())
            })
            .unwrap();
            assert_eq!(bags, [BTreeSet::new()]);
            assert!(edges.into_iter().sorted().eq(0..instance.edge_count()));
            assert!(forgotten.into_iter().sorted().eq(0..vertices));
        }
    }
}
