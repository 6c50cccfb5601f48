//! What one vertex may choose. Its edges fall into groups of interchangeable edges, and a choice says
//! how many it takes from each group. With one edge in every group a choice is an edge set, which
//! gives the tightest model. A vertex with too many of those has a group for each class instead.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::format::ModelFormat;
use crate::control::Control;
use crate::model::{Classes, Instance, VertexCost, pairs};

/// A vertex with more edge sets than this is grouped by class.
const MOST_EDGE_SETS: u64 = 1000;
/// Up to degree 2, a linear program on classes is as tight, and past this many sets it is smaller.
const FEW_EDGE_SETS: u64 = 20;

/// Groups by index, ascending, each with the number of its edges that are taken, never 0.
type Counts = [(usize, u32)];

pub(super) struct Choice {
    pub(super) counts: Vec<(usize, u32)>,
    /// The reload cost and the degree's price.
    pub(super) cost: u64,
}

/// The menus of all vertices, for one format.
pub(super) struct Menus<'a> {
    instance: &'a Instance,
    classes: Classes,
    format: ModelFormat,
}

pub(crate) struct Menu<'a> {
    cost: VertexCost<'a>,
    /// The allowed degrees that are within reach, with their prices.
    degrees: &'a [(u32, u64)],
    /// Edge numbers.
    pub(super) groups: Vec<Vec<u32>>,
    /// The class of each group.
    classes: Vec<u32>,
}

impl<'a> Menus<'a> {
    pub(super) fn new(instance: &'a Instance, format: ModelFormat) -> Self {
        let classes =
            Classes::new(instance, &Control::default()).expect("there is no limit to meet");
        Self { instance, classes, format }
    }

    pub(super) fn at(&self, vertex: u32) -> Menu<'_> {
        let edges = self.instance.edges_at(vertex);
        let degrees = self.instance.rule(vertex).between(0, edges.len() as u32);
        let edge_sets =
            degrees.iter().map(|&(degree, _)| edge_sets(edges.len() as u64, degree.into()));
        let loses_nothing =
            self.format.is_linear() && degrees.last().is_some_and(|&(most, _)| most <= 2);
        let class = |edge: &u32| self.classes.of_end(self.instance, *edge, vertex);
        let groups = if edge_sets.sum::<u64>()
            <= if loses_nothing { FEW_EDGE_SETS } else { MOST_EDGE_SETS }
        {
            edges.iter().map(|&edge| vec![edge]).collect_vec()
        } else {
            let sorted = edges.iter().copied().sorted_by_key(class).collect_vec();
            sorted.chunk_by(|a, b| class(a) == class(b)).map(<[u32]>::to_vec).collect()
        };
        let classes = groups.iter().map(|group| class(&group[0])).collect();
        Menu { cost: self.classes.cost(self.instance, vertex), degrees, groups, classes }
    }
}

impl Menu<'_> {
    pub(super) fn greatest_degree(&self) -> u32 {
        self.degrees.last().map_or(0, |&(most, _)| most)
    }

    /// The most edges that any choice takes from a group.
    pub(super) fn most_from(&self, group: &[u32]) -> u32 {
        self.greatest_degree().min(group.len() as u32)
    }

    /// About how many terms the vertex adds to a model, unless that is more than `room`.
    pub(super) fn size(&self, format: ModelFormat, room: u64) -> Option<u64> {
        let counter = |group: &Vec<u32>| match format {
            ModelFormat::Lp | ModelFormat::Opb => 3 * group.len() as u64,
            _ => group.len() as u64 * (u64::from(self.most_from(group)) + 1) * 2,
        };
        let mut size: u64 = self.groups.iter().map(counter).sum();
        let walk = self.each_choice(|counts, _| {
            let taken = counts.len() as u64;
            let terms = if format == ModelFormat::Wcsp { self.groups.len() as u64 } else { taken };
            // The last summand stands for the work of pricing every pair of groups.
            size += 2 + terms + taken * taken / 64;
            if size > room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (walk.is_continue() && size <= room).then_some(size)
    }

    /// Every choice without a forbidden pair, by ascending degree. There may be none.
    pub(super) fn choices(&self) -> Vec<Choice> {
        let mut choices = Vec::new();
        let _ = self.each_choice(|counts, price| {
            choices.extend(
                self.cost(counts, price).map(|cost| Choice { counts: counts.to_vec(), cost }),
            );
            ControlFlow::Continue(())
        });
        choices
    }

    /// For each group, the choices that take from it, by index, each with how many edges it takes.
    pub(super) fn takers(&self, choices: &[Choice]) -> Vec<Vec<(usize, u32)>> {
        let mut takers = vec![Vec::new(); self.groups.len()];
        for (index, choice) in choices.iter().enumerate() {
            for &(group, count) in &choice.counts {
                takers[group].push((index, count));
            }
        }
        takers
    }

    fn cost(&self, counts: &Counts, price: u64) -> Option<u64> {
        if let [(group, 1)] = *counts {
            return self.cost.alone(self.classes[group]);
        }
        let cost = |a: usize, b: usize| self.cost.pair(self.classes[a], self.classes[b]);
        let several = counts.iter().filter(|&&(_, count)| count > 1);
        let within = several.map(|&(group, count)| Some(pairs(count) * cost(group, group)?));
        let between = counts.iter().enumerate().flat_map(|(index, &(a, m))| {
            counts[..index]
                .iter()
                .map(move |&(b, n)| Some(u64::from(m) * u64::from(n) * cost(a, b)?))
        });
        within.chain(between).chain([Some(price)]).sum()
    }

    /// Visits each choice with its degree's price. No step is taken that leads to no choice.
    fn each_choice(
        &self,
        mut visit: impl FnMut(&Counts, u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut edges_from = vec![0; self.groups.len() + 1];
        for (index, group) in self.groups.iter().enumerate().rev() {
            edges_from[index] = edges_from[index + 1] + group.len() as u32;
        }
        for &(degree, price) in self.degrees {
            let mut counts: Vec<(usize, u32)> = Vec::new();
            let (mut next, mut missing) = (0, degree);
            'choices: loop {
                while missing > 0 {
                    let count = missing.min(self.groups[next].len() as u32);
                    counts.push((next, count));
                    (next, missing) = (next + 1, missing - count);
                }
                visit(&counts, price)?;
                // Take one edge fewer from the last group whose successors can make up for it.
                while let Some((group, count)) = counts.pop() {
                    if missing < edges_from[group + 1] {
                        counts.extend((count > 1).then_some((group, count - 1)));
                        (next, missing) = (group + 1, missing + 1);
                        continue 'choices;
                    }
                    missing += count;
                }
                break;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The ways to choose `taken` of `edges`, or some number past [`MOST_EDGE_SETS`].
fn edge_sets(edges: u64, taken: u64) -> u64 {
    let mut ways = 1;
    for step in 0..taken.min(edges - taken) {
        ways = ways * (edges - step) / (step + 1);
        if ways > MOST_EDGE_SETS {
            break;
        }
    }
    ways
}
