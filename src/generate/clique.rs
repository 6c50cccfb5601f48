//! From Multicoloured Clique, with pathwidth bounded by the number of classes.
//!
//! A closed walk uses each edge of the complete graph on the classes once, and has a stop on each.
//! Every source vertex is a white path with one vertex for each visit to its class, joined to the
//! stops on both sides in the source vertex's own colour. The links between the paths of a class can
//! cover all but one of them. The paths left over form one cycle through all stops, which is free
//! exactly if their source vertices are pairwise adjacent.

use std::ops::Range;

use itertools::Itertools;

use super::decode::{CLIQUE_COLOUR, SOURCE_VERTEX};
use super::error::{GenerateError, at_most};
use super::gadgets::Gadgets;
use super::lift;
use super::size::{Size, pairs};
use super::source::ClassGraph;
use crate::decomposition::TreeDecomposition;
use crate::model::{Instance, limits};

/// A source vertex, or one that pads, and the vertices that stand for it.
struct Path {
    /// Counts on past the source's own vertices for padding.
    source: u32,
    class: u32,
    /// Those that it shares with the paths before and after it in its class.
    links: [Option<u32>; 2],
    vertices: Range<u32>,
}

/// The vertices' numbers: the stops, then each path after the link to the next. That is also the
/// order in which the bags first hold them, so the lift's pairs stay within a bag or two.
struct Layout {
    /// Odd and at least 5, padded by classes of one vertex that is adjacent to all others.
    classes: u32,
    stops: u32,
    paths: Vec<Path>,
    vertices: u32,
    /// After the lift.
    predicted: Size,
}

impl Layout {
    fn new(source: &ClassGraph, r: u32) -> Result<Self, GenerateError> {
        let classes = source.class_count().max(5) | 1;
        let padded = source.classes.iter().copied().chain(source.class_count()..classes);
        let members = padded.zip(0..).sorted_unstable().collect_vec();
        let (k, z) = (u128::from(classes), members.len() as u128);
        let on_paths = (k / 2 + 1) * z;
        let size = Size { vertices: on_paths + pairs(k) - k, edges: 3 * on_paths - 4 * k };
        let predicted = lift::size_in_pairs(size, r)?;
        let stops = pairs(k) as u32;
        let (mut paths, mut vertices, mut before) = (Vec::new(), stops, None);
        for (index, &(class, source)) in members.iter().enumerate() {
            let after = members.get(index + 1).filter(|next| next.0 == class).map(|_| vertices);
            let start = vertices + u32::from(after.is_some());
            vertices = start + classes / 2;
            paths.push(Path { source, class, links: [before, after], vertices: start..vertices });
            before = after;
        }
        Ok(Self { classes, stops, paths, vertices, predicted })
    }

    /// The place in the walk of a visit to a class. Each round of the walk is one of Walecki's
    /// Hamiltonian cycles: the last class, then a zigzag through the ring of the others.
    fn place(&self, class: u32, round: u32) -> u32 {
        let ring = self.classes - 1;
        let ahead = (class + ring - round) % ring;
        let step = match ahead {
            _ if class == ring => 0,
            0 => 1,
            _ if ahead <= ring / 2 => 2 * ahead,
            _ => 2 * (ring - ahead) + 1,
        };
        round * self.classes + step
    }

    /// The bags before the lift, without the stops, which are in all of them. Each is ascending.
    fn bags(&self) -> impl Iterator<Item = Vec<u32>> {
        self.paths.iter().flat_map(|path| {
            let steps = path.vertices.clone().tuple_windows();
            steps.map(|(u, v)| path.links.into_iter().flatten().chain([u, v]).collect())
        })
    }
}

/// An instance with an r-factor of cost 0 exactly if the source has a clique with one vertex from
/// each class, for r >= 2. It is simple, with costs 0 and 1 and a budget of 0.
pub fn clique(source: &ClassGraph, r: u32) -> Result<Instance, GenerateError> {
    let layout = Layout::new(source, r)?;
    let mut graph = Gadgets { vertices: layout.vertices, ..Gadgets::default() };
    let white = graph.colour(CLIQUE_COLOUR);
    let colour_of = |vertex: u32| vertex + 1;
    let own = source.classes.len() as u32;
    for vertex in 0..own {
        graph.colour(format!("{SOURCE_VERTEX}{}", vertex + 1));
    }
    for padding in own..layout.paths.len() as u32 {
        let colour = graph.colour(format!("padding {}", padding - own + 1));
        graph.free_pairs.extend((0..padding).map(|other| (colour_of(other), colour)));
    }
    let class = |vertex: u32| source.classes[vertex as usize];
    let across = source.edges.iter().filter(|&&(u, v)| class(u) != class(v));
    graph.free_pairs.extend(across.map(|&(u, v)| (colour_of(u), colour_of(v))));
    for path in &layout.paths {
        for (round, vertex) in (0..).zip(path.vertices.clone()) {
            let place = layout.place(path.class, round);
            let before = (place + layout.stops - 1) % layout.stops;
            graph.join(colour_of(path.source), [(before, vertex), (place, vertex)]);
        }
        graph.join(white, path.vertices.clone().tuple_windows());
        let ends = [path.vertices.start, path.vertices.end - 1];
        graph.join(white, path.links.into_iter().flatten().cartesian_product(ends));
    }
    lift::in_pairs(&mut graph, r);
    debug_assert_eq!(graph.size(), layout.predicted);
    Ok(graph.into_question(r)?.build()?)
}

/// A path decomposition of [`clique`]'s instance. With k classes after padding, its width is at
/// most k(k - 1)/2 + 3, and r + 2 more if r > 2.
pub fn clique_decomposition(
    source: &ClassGraph,
    r: u32,
) -> Result<TreeDecomposition, GenerateError> {
    let layout = Layout::new(source, r)?;
    let (stops, vertices) = (layout.stops, layout.vertices);
    let most_entries = u128::from(vertices + 3) * (u128::from(stops) + u128::from(r) + 6);
    at_most("entries in its bags", most_entries, limits::EDGES)?;
    let mut path = TreeDecomposition::new(layout.predicted.vertices as u32);
    let bags = layout.bags().map(|bag| (0..stops).chain(bag).collect_vec());
    if r == 2 {
        bags.for_each(|bag| _ = path.add_bag(bag));
    } else {
        let triangle = (vertices % 2 == 1).then(|| (vertices..vertices + 3).collect_vec());
        let (paired, mut unseen) = (vertices + vertices % 2 * 3, 0);
        for bag in bags.chain(triangle) {
            // One bag for each new vertex, so that no bag holds the gadgets of two pairs.
            for (index, &vertex) in bag.iter().enumerate().filter(|(_, v)| **v >= unseen) {
                let gadget = paired + vertex / 2 * (r + 1);
                let pair = (vertex % 2 == 1).then(|| (gadget..=gadget + r).chain([vertex - 1]));
                path.add_bag(bag[..=index].iter().copied().chain(pair.into_iter().flatten()));
            }
            unseen = bag[bag.len() - 1] + 1;
        }
    }
    (0..path.bag_count()).tuple_windows().for_each(|(a, b)| path.add_tree_edge(a, b));
    Ok(path)
}
