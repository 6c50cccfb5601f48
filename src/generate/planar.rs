//! Makes a graph in the colours A and B planar, keeping whether it has a 2-factor of cost 0.
//!
//! The vertices are put in a row and the edges drawn as arcs on one side of it. Two arcs then cross
//! exactly if their ends alternate, so crossings are found without geometry. Each is replaced by a
//! gadget that passes both edges through. Positive optima are not kept.

use std::cmp::Reverse;

use super::gadgets::{A, B, Gadgets};
use super::size::Size;

const RED: u32 = 2;
const BLUE: u32 = 3;
const GREEN: u32 = 4;
const YELLOW: u32 = 5;

/// A graph with the order in which its edges leave the row of vertices.
pub(super) struct Drawing {
    graph: Gadgets,
    /// Each edge twice, with the vertex that it leaves.
    row: Vec<(usize, u32)>,
}

impl Drawing {
    pub(super) fn new(graph: Gadgets) -> Self {
        let places = depth_first_places(&graph);
        let ends =
            graph.edges.iter().enumerate().flat_map(|(e, &(u, v, _))| [(e, u, v), (e, v, u)]);
        let mut ends: Vec<_> = ends.collect();
        // Arcs at one vertex nest: those that close, nearest first, then those that open, farthest first.
        ends.sort_unstable_by_key(|&(_, here, there)| {
            let (here, there) = (places[here as usize], places[there as usize]);
            (here, there > here, Reverse(there))
        });
        Self { graph, row: ends.into_iter().map(|(edge, here, _)| (edge, here)).collect() }
    }

    /// The size of [`into_planar`](Self::into_planar), in time that does not follow the crossings.
    pub(super) fn planar_size(&self) -> Size {
        // An arc that closes crosses those opened after it and not yet closed. A Fenwick tree over
        // the order of opening counts the closed ones.
        let arcs = self.graph.edges.len();
        let (mut rank_of, mut closed_tree) = (vec![0usize; arcs], vec![0; arcs + 1]);
        let (mut opened, mut closed, mut crossings) = (0, 0, 0);
        for &(edge, _) in &self.row {
            let rank = rank_of[edge];
            if rank == 0 {
                opened += 1;
                rank_of[edge] = opened;
                continue;
            }
            let below = std::iter::successors(Some(rank), |&i| (i > 0).then(|| i & (i - 1)));
            let closed_earlier: usize = below.map(|i| closed_tree[i]).sum();
            crossings += (opened - rank - (closed - closed_earlier)) as u128;
            let above = std::iter::successors(Some(rank), |&i| Some(i + (1 << i.trailing_zeros())));
            above.take_while(|&i| i <= arcs).for_each(|i| closed_tree[i] += 1);
            closed += 1;
        }
        let Size { vertices, edges } = self.graph.size();
        Size { vertices: vertices + 42 * crossings, edges: edges + 74 * crossings }
    }

    /// The planar graph, in which the old vertices keep their numbers.
    pub(super) fn into_planar(self) -> Gadgets {
        let Self { mut graph, row } = self;
        let old = std::mem::take(&mut graph.edges);
        add_crossing_colours(&mut graph);
        let mut is_open = vec![false; old.len()];
        // The open arcs from left to right, each with the vertex that it has been built up to.
        let mut open: Vec<(usize, u32)> = Vec::new();
        for (edge, vertex) in row {
            if !std::mem::replace(&mut is_open[edge], true) {
                open.push((edge, vertex));
                continue;
            }
            let place = open.iter().rposition(|&(other, _)| other == edge).expect("an open arc");
            let (_, mut tip) = open.remove(place);
            for (other, other_tip) in &mut open[place..] {
                let [left_top, right_top, right_bottom, left_bottom] = crossing(&mut graph);
                graph.join(old[edge].2, [(tip, left_top)]);
                graph.join(old[*other].2, [(*other_tip, right_top)]);
                (tip, *other_tip) = (right_bottom, left_bottom);
            }
            graph.join(old[edge].2, [(tip, vertex)]);
        }
        graph
    }
}

/// Any order is correct. This one keeps each gadget together, which spares crossings.
fn depth_first_places(graph: &Gadgets) -> Vec<u32> {
    let mut neighbours = vec![Vec::new(); graph.vertices as usize];
    for &(u, v, _) in &graph.edges {
        neighbours[u as usize].push(v);
        neighbours[v as usize].push(u);
    }
    let (mut places, mut placed) = (vec![0; neighbours.len()], 0);
    let mut pending: Vec<u32> = (0..graph.vertices).rev().collect();
    while let Some(vertex) = pending.pop() {
        if places[vertex as usize] == 0 {
            placed += 1;
            places[vertex as usize] = placed;
            pending.extend(&neighbours[vertex as usize]);
        }
    }
    places
}

fn add_crossing_colours(graph: &mut Gadgets) {
    graph.colour_names.extend(["red", "blue", "green", "yellow"].map(String::from));
    graph.free_pairs.extend([(A, RED), (A, BLUE), (A, GREEN), (A, YELLOW), (B, YELLOW)]);
}

/// Adds a crossing gadget and returns its corners, clockwise from the top left. At cost 0, the
/// outside edges of opposite corners are chosen together or not at all.
fn crossing(graph: &mut Gadgets) -> [u32; 4] {
    // l, r, t and b stand for left, right, top and bottom.
    let corners @ [c_lt, c_rt, c_rb, c_lb] = graph.fresh();
    let [m_t, m_r, m_b, m_l] = graph.fresh();
    let inner @ [a_lt, a_rt, a_rb, a_lb] = graph.fresh();
    let [t_l, t_r, t_t] = graph.fresh();
    graph.cycle(YELLOW, &[c_lt, m_t, c_rt, m_r, c_rb, m_b, c_lb, m_l]);
    graph.join(GREEN, [(m_l, a_lt), (m_l, a_lb), (m_r, a_rt), (m_r, a_rb)]);
    graph.join(BLUE, [(m_t, a_lt), (m_t, t_l), (m_b, a_rb), (m_b, t_r)]);
    graph.join(RED, [(m_t, a_rt), (m_t, t_r), (m_b, a_lb), (m_b, t_l)]);
    graph.join(A, [(t_l, a_lt), (t_l, a_lb), (t_r, a_rt), (t_r, a_rb)]);
    graph.cycle(B, &[t_l, t_r, t_t]);
    corners.into_iter().chain(inner).chain([t_t]).for_each(|vertex| graph.joker(YELLOW, vertex));
    corners
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Instance;

    /// The ways to give every vertex two edges at no cost, from edge `next` on.
    fn completions(gadget: &Instance, next: u32, chosen: &mut [Vec<u32>]) -> u32 {
        let Some(edge) = gadget.edges().get(next as usize) else { return 1 };
        let mut count = 0;
        for take in [false, true] {
            let ends = edge.ends().map(|end| end as usize);
            ends.iter().filter(|_| take).for_each(|&end| chosen[end].push(edge.colour));
            let can_finish = |end: usize| match chosen[end][..] {
                [a, b] => gadget.costs().get(a, b) == 0,
                [] | [_] => {
                    let later = gadget.edges_at(end as u32).iter().filter(|&&e| e > next);
                    chosen[end].len() + later.count() >= 2
                }
                _ => false,
            };
            if ends.into_iter().all(can_finish) {
                count += completions(gadget, next + 1, chosen);
            }
            ends.iter().filter(|_| take).for_each(|&end| _ = chosen[end].pop());
        }
        count
    }

    #[test]
    fn a_crossing_has_its_table_of_ports_in_every_colouring() {
        let mut graph =
            Gadgets { colour_names: vec!["A".into(), "B".into()], ..Gadgets::default() };
        add_crossing_colours(&mut graph);
        let corners = crossing(&mut graph);
        assert_eq!(graph.size(), Size { vertices: 42, edges: 72 });
        let gadget = graph.into_question(2).unwrap().build().unwrap();
        for (ports, colouring) in itertools::iproduct!(0..16, 0..16) {
            let mut chosen = vec![Vec::new(); 42];
            for port in (0..4).filter(|port| ports >> port & 1 == 1) {
                chosen[corners[port] as usize].push([A, B][colouring >> port & 1]);
            }
            let expected = match ports {
                0b0000 => 1,
                0b0101 | 0b1010 => 2,
                0b1111 => 3,
                _ => 0,
            };
            assert_eq!(
                completions(&gadget, 0, &mut chosen),
                expected,
                "{ports:04b} {colouring:04b}"
            );
        }
    }
}
