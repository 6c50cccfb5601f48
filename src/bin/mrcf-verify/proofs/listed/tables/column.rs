//! An open vertex of a table. Its live choices that have the same edges inside the table are one *partial* choice.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::root::Root;
use crate::problem::part::{End, Ends};
use crate::proofs::pieces::{EMPTY, FULL};

pub(super) struct Partial {
    pub ends: Ends,
    /// [`FULL`] if no live choice has more edges, and else a number for the classes of its ends.
    pub state: u32,
    /// The whole choice's if it is full, and else that of its pairs and of the weights at its first ends.
    pub cost: i128,
    /// The place of one of its choices among the live ones.
    pub choice: usize,
}

pub(super) struct Column {
    pub vertex: usize,
    /// The number of its edges in the table.
    pub inside: usize,
    pub partials: Vec<Partial>,
    pub of_choice: Vec<u32>,
}

impl Root<'_> {
    /// The column of an end's vertex, with that edge or with none. A partial that leaves the edge comes first.
    pub(super) fn column(&self, end: End, has_edge: bool) -> Column {
        let (vertex, node) = (self.classes.part.vertex(end), &self.node);
        let takes = node.live[vertex]
            .iter()
            .map(|it| has_edge && node.choices.ends[it.choice].contains(&end));
        let kinds = takes.clone().sorted().dedup().collect_vec();
        let of_choice = takes.map(|takes| u32::from(takes != kinds[0])).collect();
        let ends = kinds.iter().map(|&takes| takes.then_some(end).into_iter().collect());
        self.described(vertex, has_edge.into(), of_choice, ends)
    }

    /// The column that two make, and for each two of their partials that some choice has, the one that they make.
    pub(super) fn merged(&self, a: &Column, b: &Column) -> (Column, FxHashMap<(u32, u32), u32>) {
        let pairs = a.of_choice.iter().copied().zip(b.of_choice.iter().copied());
        let distinct = pairs.clone().sorted_unstable().dedup().collect_vec();
        let numbers: FxHashMap<_, _> = distinct.iter().copied().zip(0..).collect();
        let ends = distinct.iter().map(|&(x, y)| {
            a.partials[x as usize]
                .ends
                .iter()
                .merge(&b.partials[y as usize].ends)
                .copied()
                .collect()
        });
        let of_choice = pairs.map(|pair| numbers[&pair]).collect();
        (self.described(a.vertex, a.inside + b.inside, of_choice, ends), numbers)
    }

    fn described(
        &self,
        vertex: usize,
        inside: usize,
        of_choice: Vec<u32>,
        ends: impl Iterator<Item = Ends>,
    ) -> Column {
        let (part, node) = (self.classes.part, &self.node);
        let mut partials =
            ends.map(|ends| Partial { ends, state: FULL, cost: 0, choice: 0 }).collect_vec();
        for (place, (live, &number)) in node.live[vertex].iter().zip(&of_choice).enumerate() {
            let partial = &mut partials[number as usize];
            let planned =
                node.choices.ends[live.choice].iter().filter(|it| self.is_planned[it.index()]);
            partial.state =
                if planned.count() > partial.ends.len() { EMPTY } else { partial.state };
            (partial.choice, partial.cost) = (place, node.choices.costs[live.choice]);
        }
        let mut states = FxHashMap::default();
        for partial in partials.iter_mut().filter(|partial| partial.state != FULL) {
            let weights = partial
                .ends
                .iter()
                .filter(|end| end.side() == 0)
                .map(|&end| u128::from(part.weight(end)));
            let pairs = part.pairs(&partial.ends).expect("a live choice has them");
            partial.cost = ((pairs + weights.sum::<u128>()) / u128::from(self.unit)) as i128;
            if !partial.ends.is_empty() {
                let classes =
                    partial.ends.iter().map(|&end| self.classes.of(end)).sorted().collect_vec();
                let unused = FULL + 1 + states.len() as u32;
                partial.state = *states.entry(classes).or_insert(unused);
            }
        }
        Column { vertex, inside, partials, of_choice }
    }

    /// For each partial, the least reduced cost of its choices, up to one past the slack.
    pub(super) fn least(&self, column: &Column) -> Vec<i128> {
        let mut least = vec![self.node.slack.max(0) + 1; column.partials.len()];
        for (live, &partial) in self.node.live[column.vertex].iter().zip(&column.of_choice) {
            least[partial as usize] = live.reduced_cost.min(least[partial as usize]);
        }
        least
    }
}
