//! Cuts: in every solution, the coefficients of the vertices' choices sum to at least a right side.

use itertools::Itertools;

use super::node::{Node, Scratch};
use crate::input::cursor::Cursor;
use crate::problem::part::{End, Part};
use crate::verdict::Failure;

pub enum Cut {
    /// The chosen ones among `edges` have an even number of ends, so they cannot have an odd number at
    /// just the vertices marked odd. `vertices` are those and the ends of `edges`.
    Odd { edges: Vec<usize>, vertices: Vec<(usize, bool)> },
    /// If `a` outside a set and `b` inside are both visited, `needed` edges lead out of `b`'s piece
    /// there. The set is `listed`, or all but those.
    Reach { a: usize, b: usize, listed: Vec<usize>, is_complement: bool, needed: usize },
    /// Two corners of a triangle close it, and leave `other` unvisited. Both start with the same edge.
    Corner { corners: [[End; 2]; 2], other: usize },
}

impl Cut {
    /// Reads the lists of a parity cut. They are its edges, and after `keyword` its odd vertices.
    pub fn read_odd(
        part: &Part,
        lines: &mut Cursor,
        keyword: &str,
    ) -> Result<(Vec<usize>, Vec<usize>), Failure> {
        let edges = lines.set("m", "edge", part.edges.len())?;
        let odd = lines.set(keyword, "vertex", part.vertex_count())?;
        lines.require(odd.len() % 2 == 1, "a cut needs an odd number of odd vertices")?;
        Ok((edges, odd))
    }

    pub fn odd(part: &Part, edges: Vec<usize>, odd: &[usize]) -> Self {
        let ends = edges.iter().flat_map(|&edge| part.edges[edge].vertices).map(|v| v as usize);
        let vertices = ends.chain(odd.iter().copied()).sorted_unstable().dedup();
        let vertices =
            vertices.map(|vertex| (vertex, odd.binary_search(&vertex).is_ok())).collect();
        Self::Odd { edges, vertices }
    }

    pub fn read_reach(part: &Part, lines: &mut Cursor) -> Result<Self, Failure> {
        lines.require(part.is_connected, "this cut needs a `whole` block")?;
        let count = part.vertex_count();
        let (a, b) = (lines.index("vertex", count)?, lines.index("vertex", count)?);
        let (at, outside) =
            (lines.set("at", "vertex", count)?, lines.set("outside", "vertex", count)?);
        let is_complement = at.is_empty();
        lines.require(
            is_complement != outside.is_empty(),
            "this cut needs one of `at` and `outside`",
        )?;
        let listed = if is_complement { outside } else { at };
        let is_inside = |vertex: &usize| listed.binary_search(vertex).is_ok() != is_complement;
        lines.require(
            is_inside(&b) && !is_inside(&a),
            "the set must hold the second vertex and not the first",
        )?;
        let is_even = |vertex| part.rule(vertex).iter().all(|degree| degree.count % 2 == 0);
        let all_even = match is_complement {
            true => (0..count).filter(is_inside).all(is_even),
            false => listed.iter().copied().all(is_even),
        };
        Ok(Self::Reach { a, b, listed, is_complement, needed: 1 + usize::from(all_even) })
    }

    pub fn read_corner(part: &Part, lines: &mut Cursor) -> Result<Self, Failure> {
        lines.require(part.is_connected, "this cut needs a `whole` block")?;
        let mut edge =
            || lines.index("edge", part.edges.len()).map(|e| [End::new(e, 0), End::new(e, 1)]);
        let (e, f, g) = (edge()?, edge()?, edge()?);
        let other = lines.index("vertex", part.vertex_count())?;
        // Loops do not exist, so three edges that go round have three different vertices.
        let goes_round = |&(e, f, g): &(End, End, End)| {
            part.vertex(e) == part.vertex(f)
                && part.neighbour(e) == part.vertex(g)
                && part.neighbour(f) == part.neighbour(g)
        };
        let found = itertools::iproduct!(e, f, g).find(goes_round);
        let (e, f, g) = found.ok_or_else(|| lines.reject("the edges do not form a triangle"))?;
        let triangle = [part.vertex(e), part.vertex(g), part.neighbour(g)];
        lines.require(!triangle.contains(&other), "the fourth vertex is in the triangle")?;
        let is_thin = triangle.iter().all(|&vertex| part.rule(vertex).iter().all(|d| d.count <= 2));
        lines.require(is_thin, "a vertex of the triangle allows a degree above 2")?;
        Ok(Self::Corner { corners: [[e, f], [e.opposite(), g]], other })
    }

    /// All vertices at which a choice can have a coefficient, ascending.
    pub(super) fn vertices(&self, part: &Part) -> Vec<usize> {
        let all = match self {
            Self::Odd { vertices, .. } => vertices.iter().map(|it| it.0).collect(),
            Self::Reach { is_complement: true, .. } => (0..part.vertex_count()).collect(),
            Self::Reach { a, listed, .. } => [&listed[..], &[*a]].concat(),
            Self::Corner { corners, other } => {
                vec![part.vertex(corners[0][0]), part.vertex(corners[1][0]), *other]
            }
        };
        all.into_iter().sorted_unstable().dedup().collect()
    }

    /// Takes the price times its coefficient off each live choice, and returns the price times the right side.
    pub(super) fn charge(
        &self,
        part: &Part,
        price: u64,
        node: &mut Node,
        scratch: &mut Scratch,
    ) -> i128 {
        let (marks, price) = (&mut scratch.marks, i128::from(price));
        let is_empty = |ends: &[End]| usize::from(ends.is_empty());
        match *self {
            Self::Odd { ref edges, ref vertices } => {
                edges.iter().for_each(|&edge| marks[edge] = true);
                for &(vertex, is_odd) in vertices {
                    let parity =
                        |ends: &[End]| ends.iter().fold(is_odd, |odd, end| odd ^ marks[end.edge()]);
                    refund(node, vertex, price, |ends| parity(ends).into());
                }
                edges.iter().for_each(|&edge| marks[edge] = false);
                price
            }
            Self::Reach { a, b, ref listed, is_complement, needed } => {
                listed.iter().for_each(|&vertex| marks[vertex] = true);
                let is_inside = |vertex: usize| marks[vertex] != is_complement;
                let charge = |vertex| {
                    refund(node, vertex, price, |ends| {
                        let leaving =
                            ends.iter().filter(|&&end| !is_inside(part.neighbour(end))).count();
                        if vertex == b || leaving < ends.len() { leaving.min(needed) } else { 0 }
                    })
                };
                match is_complement {
                    true => (0..part.vertex_count())
                        .filter(|&vertex| is_inside(vertex))
                        .for_each(charge),
                    false => listed.iter().copied().for_each(charge),
                }
                listed.iter().for_each(|&vertex| marks[vertex] = false);
                refund(node, a, price * needed as i128, is_empty);
                refund(node, b, price * needed as i128, is_empty);
                price * needed as i128
            }
            Self::Corner { corners: [[e, f], [back, g]], other } => {
                refund(node, part.vertex(e), price, |ends| {
                    (ends.contains(&e) && !ends.contains(&f)).into()
                });
                refund(node, part.vertex(g), -price, |ends| {
                    (ends.contains(&back) && ends.contains(&g)).into()
                });
                refund(node, other, price, is_empty);
                0
            }
        }
    }
}

fn refund(node: &mut Node, vertex: usize, price: i128, times: impl Fn(&[End]) -> usize) {
    for live in &mut node.live[vertex] {
        live.reduced_cost -= price * times(&node.choices.ends[live.choice]) as i128;
    }
}
