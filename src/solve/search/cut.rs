//! Cuts: inequalities that every solution satisfies, and that prices on edges alone cannot see.
//!
//! A cut gives each choice a small coefficient, and says that those of a solution add up to at least its right
//! side. The coefficient depends only on how many of some *marked* edges the choice has, and on its degree.
//! `formats/certificate-tree.md` shows why each kind holds.

use itertools::Itertools;

use crate::model::Instance;
use crate::solve::part::domain::{Lists, Slots};

/// A cut as a certificate states it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Inequality {
    /// The chosen ones of some edges have an even number of ends, so not just the `odd` vertices, of which
    /// there is an odd number, have an odd number of them. Both lists ascend.
    Odd { edges: Vec<u32>, odd: Vec<u32> },
    /// If `from` and `to` are both visited, the solution enters a set that holds only `to`, and goes on inside it.
    /// The ascending `vertices` are that set if they hold `to`, and else all others.
    Reach { from: u32, to: u32, vertices: Vec<u32> },
    /// The first edge does not form a triangle with the other two, if `beyond` is visited.
    /// Only the jobs of earlier releases have these.
    Corner { edges: [u32; 3], beyond: u32 },
}

/// How a choice's coefficient follows from its marked edges and its degree.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    BreaksParity { odd: bool },
    Enters { most: u32, may_stop: bool },
    Unvisited { coefficient: i32 },
    Exactly { marked: u32, coefficient: i32 },
}

impl Shape {
    #[inline]
    pub(super) fn coefficient(self, marked: u32, degree: u32) -> i32 {
        match self {
            Self::BreaksParity { odd } => i32::from((marked % 2 == 1) != odd),
            Self::Enters { most, may_stop } if may_stop || degree > marked => {
                marked.min(most) as i32
            }
            Self::Unvisited { coefficient } if degree == 0 => coefficient,
            Self::Exactly { marked: wanted, coefficient } if marked == wanted => coefficient,
            _ => 0,
        }
    }

    /// Whether choices with this many marked edges can differ in their coefficients.
    pub(super) fn needs_degree(self, marked: u32) -> bool {
        matches!((self, marked), (Self::Unvisited { .. }, _) | (Self::Enters { .. }, 1..))
    }
}

pub(super) struct Cut {
    pub(super) inequality: Inequality,
    pub(super) right: i32,
    terms: Vec<(u32, Shape)>,
    marks: Lists,
}

impl Cut {
    /// The cut for domains that take no edge that `slots` has left out.
    pub(super) fn new(inequality: Inequality, part: &Instance, slots: &Slots) -> Self {
        let (mut terms, mut marks) = (Vec::new(), Lists::default());
        let mut add = |vertex: u32, shape, edges: &mut dyn Iterator<Item = u32>| {
            terms.push((vertex, shape));
            marks.push(edges);
        };
        let right = match &inequality {
            Inequality::Odd { edges, odd } => {
                let ends =
                    edges.iter().flat_map(|&edge| part.edge(edge).ends().map(|end| (end, edge)));
                for at in ends.sorted_unstable().collect_vec().chunk_by(|a, b| a.0 == b.0) {
                    let shape = Shape::BreaksParity { odd: odd.binary_search(&at[0].0).is_ok() };
                    add(at[0].0, shape, &mut at.iter().map(|&(_, edge)| edge));
                }
                1
            }
            &Inequality::Reach { from, to, ref vertices } => {
                let is_listed = |vertex| vertices.binary_search(&vertex).is_ok();
                let lists_inside = is_listed(to);
                let is_even = |vertex| {
                    is_listed(vertex) != lists_inside || part.rule(vertex).parity() == Some(0)
                };
                let all_even = part.rules().iter().all(|rule| rule.parity() == Some(0));
                let most = if all_even || (0..part.vertex_count()).all(is_even) { 2 } else { 1 };
                let mut crossing = Vec::new();
                for &vertex in vertices {
                    for &edge in part
                        .edges_at(vertex)
                        .iter()
                        .filter(|&&edge| slots.of_edge(edge) != Err(false))
                    {
                        let other = part.edge(edge).other(vertex);
                        crossing.extend(
                            (!is_listed(other))
                                .then_some((if lists_inside { vertex } else { other }, edge)),
                        );
                    }
                }
                crossing.sort_unstable();
                for at in crossing.chunk_by(|a, b| a.0 == b.0) {
                    add(
                        at[0].0,
                        Shape::Enters { most, may_stop: at[0].0 == to },
                        &mut at.iter().map(|&(_, edge)| edge),
                    );
                }
                for vertex in [from, to] {
                    add(
                        vertex,
                        Shape::Unvisited { coefficient: most as i32 },
                        &mut std::iter::empty(),
                    );
                }
                most as i32
            }
            &Inequality::Corner { edges: [base, first, second], beyond } => {
                let ends = part.edge(base).ends();
                let at = usize::from(!part.edge(first).ends().contains(&ends[0]));
                // Marking the other edge twice tells the base alone from every other cube.
                add(
                    ends[at],
                    Shape::Exactly { marked: 1, coefficient: 1 },
                    &mut [base, first, first].into_iter(),
                );
                add(
                    ends[1 - at],
                    Shape::Exactly { marked: 2, coefficient: -1 },
                    &mut [base, second].into_iter(),
                );
                add(beyond, Shape::Unvisited { coefficient: 1 }, &mut std::iter::empty());
                0
            }
        };
        Self { inequality, right, terms, marks }
    }

    /// Each term's vertex, shape and marked edges. A vertex may have several terms, which add up.
    pub(super) fn terms(&self) -> impl Iterator<Item = (u32, Shape, &[u32])> {
        self.terms
            .iter()
            .enumerate()
            .map(|(term, &(vertex, shape))| (vertex, shape, self.marks.get(term)))
    }

    pub(super) fn bytes(&self) -> usize {
        200 + 24 * self.terms.len() + 6 * self.marks.item_count()
    }
}
