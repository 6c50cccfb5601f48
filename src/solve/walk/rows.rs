//! The rows of the integer program, exactly as `formats/certificate-circulation.md` defines them.
//!
//! Its columns are the turns, and then for each duty whether it is left out. A row is kept as its definition, as in a
//! closure it may have most columns.

use itertools::Itertools;

use crate::model::TurnGraph;
use crate::solve::branch_cut::Log;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Row {
    /// A duty is served or left out.
    Duty(u32),
    /// How often an edge is taken.
    Edge(u32),
    /// The edges are in classes, each with a duty. A walk changes its class twice, or serves that duty within it.
    /// The edges that are not listed are the class of the duty `rest`.
    Cut { rest: u32, classes: Vec<(u32, Vec<u32>)> },
    /// A {0, 1/2}-Chvátal-Gomory cut from an odd number of duties, and the balances of some edges.
    Parity { duties: Vec<u32>, edges: Vec<u32> },
}

impl Row {
    pub(super) fn right_side(&self) -> i32 {
        match self {
            Self::Duty(_) => 1,
            Self::Edge(_) => 0,
            Self::Cut { .. } => 2,
            Self::Parity { duties, .. } => duties.len() as i32 + 1,
        }
    }

    /// Defines the row in the proof, and returns its number there.
    pub(super) fn write(&self, log: &mut Log) -> u32 {
        let from_one =
            |numbers: &[u32]| numbers.iter().map(|number| number + 1).collect_vec().into_iter();
        match self {
            Self::Duty(duty) => log.row(format_args!("task {}", duty + 1)),
            Self::Edge(edge) => log.row(format_args!("edge {}", edge + 1)),
            Self::Cut { rest, classes } => {
                let number = log.row(format_args!("cut {}", rest + 1));
                for (duty, edges) in classes {
                    log.line(format_args!("class {}", duty + 1));
                    log.list("edges", from_one(edges));
                }
                number
            }
            Self::Parity { duties, edges } => {
                let number = log.row(format_args!("parity"));
                log.list("tasks", from_one(duties));
                log.list("edges", from_one(edges));
                number
            }
        }
    }
}

/// Spells rows out.
pub(super) struct Speller {
    /// Both are 0 between calls.
    classes: Vec<u32>,
    sums: Vec<u32>,
}

impl Speller {
    pub(super) fn new(graph: &TurnGraph) -> Self {
        Self { classes: vec![0; graph.edges as usize], sums: vec![0; graph.turns.len()] }
    }

    /// Visits each column of a row once with its coefficient, and returns the nanoseconds that this took.
    pub(super) fn spell(
        &mut self,
        graph: &TurnGraph,
        row: &Row,
        mut visit: impl FnMut(u32, u32),
    ) -> f64 {
        let (absence, mut count) = (|duty: u32| graph.turns.len() as u32 + duty, 10);
        let mut visit = |column, coefficient| {
            count += 1;
            visit(column, coefficient)
        };
        let edges_of = |turn: u32| graph.turns[turn as usize].ends.map(|end| end as usize / 2);
        match row {
            &Row::Duty(duty) => {
                serving(graph, duty).chain([absence(duty)]).for_each(|column| visit(column, 1))
            }
            &Row::Edge(edge) => {
                for &turn in graph.turns_at.at(2 * edge) {
                    visit(turn, 1 + u32::from(graph.turns[turn as usize].ends == [2 * edge; 2]));
                }
            }
            Row::Cut { rest, classes } => {
                let listed = || {
                    (1..).zip(classes).flat_map(|(class, it)| it.1.iter().map(move |&e| (class, e)))
                };
                listed().for_each(|(class, edge)| self.classes[edge as usize] = class);
                for (class, edge) in listed() {
                    for &turn in at_edge(graph, edge) {
                        let [a, b] = edges_of(turn);
                        if self.classes[a ^ b ^ edge as usize] < class {
                            visit(turn, 1);
                        }
                    }
                }
                for (class, duty) in
                    (0..).zip([*rest].into_iter().chain(classes.iter().map(|it| it.0)))
                {
                    let is_within =
                        |&turn: &u32| edges_of(turn).map(|edge| self.classes[edge]) == [class; 2];
                    serving(graph, duty)
                        .filter(is_within)
                        .chain([absence(duty)])
                        .for_each(|column| visit(column, 2));
                }
                listed().for_each(|(_, edge)| self.classes[edge as usize] = 0);
                count +=
                    listed().map(|(_, edge)| 2 * graph.turns_at.at(2 * edge).len()).sum::<usize>();
            }
            Row::Parity { duties, edges } => {
                let served = || duties.iter().flat_map(|&duty| serving(graph, duty));
                served().for_each(|turn| self.sums[turn as usize] += 2);
                let balanced = || edges.iter().flat_map(|&edge| at_edge(graph, edge).copied());
                for turn in balanced().filter(|&turn| edges_of(turn)[0] != edges_of(turn)[1]) {
                    self.sums[turn as usize] ^= 1;
                }
                for turn in served().chain(balanced()) {
                    let sum = std::mem::take(&mut self.sums[turn as usize]);
                    if sum > 0 {
                        visit(turn, sum / 2 + (sum / 2 + sum) % 2);
                    }
                }
                duties.iter().for_each(|&duty| visit(absence(duty), 2));
                count *= 4;
            }
        }
        3.0 * count as f64
    }
}

/// The turns at either end of an edge. One that joins those two comes twice.
pub(super) fn at_edge(graph: &TurnGraph, edge: u32) -> impl Iterator<Item = &u32> {
    graph.turns_at.at(2 * edge).iter().chain(graph.turns_at.at(2 * edge + 1))
}

/// The turns that serve a duty, each once.
pub(super) fn serving(graph: &TurnGraph, duty: u32) -> impl Iterator<Item = u32> {
    let ends = &graph.duties[duty as usize].ends;
    ends.iter().flat_map(move |&end| {
        graph.turns_at.at(end).iter().copied().filter(move |&turn| {
            let first = graph.turns[turn as usize].ends[0];
            first == end || ends.binary_search(&first).is_err()
        })
    })
}

/// The duties that a turn serves, each once.
pub(super) fn served_by(graph: &TurnGraph, turn: u32) -> impl Iterator<Item = u32> {
    let [first, second] = graph.turns[turn as usize].ends.map(|end| graph.duties_at.at(end));
    first.iter().merge(second).dedup().copied()
}
