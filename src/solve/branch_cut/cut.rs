//! The inequalities that hold in every solution, as `formats/certificate-cuts.md` defines them.

use std::sync::OnceLock;

use itertools::Itertools;

use super::ends::{End, degrees, vertex_of};
use super::log::Log;
use crate::model::Instance;

/// Something that a solution has or has not, and so counts 1 or 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Edge(u32),
    /// A vertex with a number of edges.
    Degree(u32, u32),
    /// A vertex with at least so many edges.
    AtLeast(u32, u8),
    /// A counted vertex with at least so many edges of a colour.
    Count(u32, u32, u8),
    /// Two ends at one vertex, ascending.
    Pair(End, End),
}

impl Term {
    pub(super) fn pair(a: End, b: End) -> Self {
        Self::Pair(a.min(b), a.max(b))
    }
}

/// The edges that leave a set of vertices, and multiples of some terms, sum to at least the right side.
#[derive(Default)]
pub(super) struct Cut {
    pub(super) set: Vec<u32>,
    pub(super) terms: Vec<(Term, i16)>,
    pub(super) right_side: i32,
    /// How a proof states it: a line, the set, and a list of edges or ends.
    line: String,
    list: (&'static str, Vec<u32>),
    /// Its number in the log, which it enters when it is first needed.
    number: OnceLock<u32>,
}

fn counts(part: &Instance, vertex: u32) -> impl Iterator<Item = u32> {
    degrees(part, vertex).map(|degree| degree.count).dedup()
}

/// The terms that sum to 1 if a vertex has an odd degree.
fn odd(part: &Instance, vertex: u32) -> impl Iterator<Item = (Term, i16)> {
    counts(part, vertex).filter(|count| count % 2 == 1).map(move |k| (Term::Degree(vertex, k), 1))
}

pub(super) fn is_always_odd(part: &Instance, vertex: u32) -> bool {
    counts(part, vertex).all(|count| count % 2 == 1)
}

impl Cut {
    /// That a term counts at least 0. It is there to be branched on.
    pub(super) fn of_term(part: &Instance, term: Term) -> Self {
        let mut terms = vec![(term, 1)];
        let line = match term {
            Term::Edge(edge) => format!("edge {}", edge + 1),
            Term::Degree(vertex, 0) => format!("absent {}", vertex + 1),
            Term::Count(vertex, colour, least) => {
                format!("count {} {least} {}", vertex + 1, colour + 1)
            }
            Term::AtLeast(vertex, least) => {
                let enough = counts(part, vertex).filter(|&count| count >= least.into());
                terms = enough.map(|count| (Term::Degree(vertex, count), 1)).collect();
                format!("degree {} {least}", vertex + 1)
            }
            _ => unreachable!("no other term is branched on"),
        };
        Self { terms, line, ..Self::default() }
    }

    /// That there are at least as many edges as a tree on the visited vertices has.
    pub(super) fn spanning(part: &Instance) -> Self {
        let at =
            |v| counts(part, v).filter(|&k| k > 0).map(move |k| (Term::Degree(v, k), k as i16 - 2));
        let terms = (0..part.vertex_count()).flat_map(at).collect();
        Self { terms, right_side: -2, line: "spanning".into(), ..Self::default() }
    }

    /// That `need` edges leave a set, if one vertex outside it and one inside are visited. A vertex counts as on the
    /// other side if both of its ends are among the `flips`. Both lists ascend.
    pub(super) fn reach(
        part: &Instance,
        [outside, inside]: [u32; 2],
        need: i16,
        set: Vec<u32>,
        flips: Vec<End>,
    ) -> Self {
        let mut terms = [outside, inside].map(|vertex| (Term::Degree(vertex, 0), need)).to_vec();
        terms.extend(set.iter().filter(|_| need == 2).flat_map(|&vertex| odd(part, vertex)));
        for ends in flips.chunk_by(|a, b| a / 2 == b / 2) {
            let [u, v] = part.edge(ends[0] / 2).ends().map(|end| set.binary_search(&end).is_ok());
            terms.extend((ends.len() == 2 || u == v).then_some((Term::Edge(ends[0] / 2), 2)));
        }
        let by_vertex = flips.iter().map(|&end| (vertex_of(part, end), end)).sorted().collect_vec();
        for ends in by_vertex.chunk_by(|a, b| a.0 == b.0) {
            terms.extend(ends.iter().array_combinations().map(|[a, b]| (Term::pair(a.1, b.1), -2)));
        }
        let line = format!("reach {} {} {need}", outside + 1, inside + 1);
        Self { set, terms, right_side: need.into(), line, list: ("flip", flips), ..Self::default() }
    }

    /// That the edges that leave a set are not just the `teeth`, whose number has the wrong parity. Both lists ascend.
    pub(super) fn blossom(part: &Instance, set: Vec<u32>, teeth: Vec<u32>) -> Self {
        let unsure = set.iter().filter(|&&vertex| !is_always_odd(part, vertex));
        let mut terms = unsure.flat_map(|&vertex| odd(part, vertex)).collect_vec();
        terms.extend(teeth.iter().map(|&edge| (Term::Edge(edge), -2)));
        let (right_side, list) = (1 - teeth.len() as i32, ("teeth", teeth));
        Self { set, terms, right_side, line: "blossom".into(), list, ..Self::default() }
    }

    pub(super) fn number_in(&self, log: &mut Log) -> u32 {
        *self.number.get_or_init(|| {
            let number = log.row(format_args!("{}", self.line));
            log.list("at", self.set.iter().map(|vertex| vertex + 1));
            log.list(self.list.0, self.list.1.iter().map(|item| item + 1));
            number
        })
    }
}
