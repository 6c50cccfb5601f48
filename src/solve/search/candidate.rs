//! The candidates that a node may branch on.
//!
//! A candidate is about one vertex: whether it has at least so many of some edges. Most ask for one edge. At a hub
//! that says little, so others ask whether the vertex is visited at all, or has edges of one class, or to one neighbour.

use smallvec::SmallVec;

use super::marginals::{Marginals, NEGLIGIBLE};
use super::problem::Problem;
use super::pseudo_costs::{Observation, PseudoCosts};
use super::selection::Selection;
use super::step::Step;
use crate::solve::parameters::pseudo_costs::RECORDS_EACH;
use crate::solve::part::domain::Domain;

#[derive(Clone)]
pub(super) struct Candidate {
    vertex: u32,
    halves: SmallVec<[u32; 6]>,
    least: u32,
    /// The probability of the answer yes.
    pub(super) marginal: f32,
    record: usize,
}

impl Candidate {
    pub(super) fn is_group(&self) -> bool {
        self.halves.len() > 1
    }

    fn answer(&self, domain: &Domain, choice: usize) -> bool {
        domain.members(choice).iter().filter(|half| self.halves.contains(half)).count()
            >= self.least as usize
    }

    pub(super) fn assume<'a>(&self, selection: &Selection<'a>, answer: bool) -> Selection<'a> {
        let (mut assumed, domain) = (selection.clone(), selection.domain);
        assumed.restrict(self.vertex, |choice| self.answer(domain, choice) == answer);
        assumed
    }

    /// The answer, if all choices that are alive give the same.
    pub(super) fn settled(&self, selection: &Selection) -> Option<bool> {
        let alive = selection.domain.at(self.vertex).filter(|&choice| selection.alive[choice]);
        let mut answers = alive.map(|choice| self.answer(selection.domain, choice));
        answers.next().filter(|&first| answers.all(|answer| answer == first))
    }

    pub(super) fn step(&self, domain: &Domain, first: bool) -> Step {
        let edges: Vec<u32> =
            self.halves.iter().map(|&half| domain.slots.edge(half as usize / 2)).collect();
        match edges[..] {
            [edge] => Step::Branch { edge, take: first },
            _ => Step::Split { vertex: self.vertex, edges, least: self.least, enough: first },
        }
    }

    /// What it gained to assume an answer.
    pub(super) fn observation(&self, answer: bool, gain: f64) -> Observation {
        let shift = if answer { 1.0 - self.marginal } else { self.marginal };
        Observation { record: self.record, answer, rate: gain as f32 / shift.max(0.05) }
    }
}

/// The `count` most promising candidates, or all there are. Each has live choices for both answers.
pub(super) fn most_promising(
    pseudo_costs: &PseudoCosts,
    problem: &Problem,
    marginals: &Marginals,
    count: usize,
    has_groups: bool,
) -> Vec<Candidate> {
    let (domain, slots) = (marginals.domain, &marginals.domain.slots);
    let mut best: Vec<(f32, Candidate)> = Vec::with_capacity(count + 1);
    let mut offer = |vertex, halves: &[u32], least, marginal: f32, record| {
        let score = pseudo_costs.score(record, marginal);
        if best.len() < count || score > best[count - 1].0 {
            let candidate = Candidate { vertex, halves: halves.into(), least, marginal, record };
            best.insert(best.partition_point(|other| other.0 >= score), (score, candidate));
            best.truncate(count);
        }
    };
    for (slot, &marginal) in marginals.edges.iter().enumerate() {
        offer(slots.ends(slot)[0], &[2 * slot as u32], 1, marginal, slots.edge(slot) as usize);
    }
    let (mut keyed, mut halves, mut tally) = (Vec::new(), Vec::new(), Vec::new());

    for vertex in
        domain.vertices().filter(|&vertex| has_groups && slots.halves_at(vertex).len() > 1)
    {
        let (all, costs) = (slots.halves_at(vertex), problem.classes.at(vertex));
        keyed.clear();
        if problem.part.rule(vertex).exact().is_none() {
            keyed.extend(all.iter().map(|&half| (0, half)));
        }
        if (2..problem.part.degree(vertex) as usize).contains(&costs.len()) {
            let class = |half: u32| {
                problem.classes.of_edge(slots.edge(half as usize / 2))[half as usize % 2]
            };
            keyed.extend(all.iter().map(|&half| (2 * u64::from(class(half)) + 1, half)));
        }
        if problem.has_parallel_edges {
            keyed.extend(all.iter().map(|&half| (2 * u64::from(slots.vertex(half ^ 1)) + 2, half)));
        }
        keyed.sort_unstable();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            if group.iter().filter(|&&(_, half)| marginals.edges[half as usize / 2] > 0.02).count()
                < 2
            {
                continue;
            }
            halves.clear();
            halves.extend(group.iter().map(|&(_, half)| half));
            tally.clear();
            tally.resize(halves.len() + 1, 0.0);
            for choice in domain.at(vertex).filter(|&choice| marginals.choices[choice] > NEGLIGIBLE)
            {
                let count = domain
                    .members(choice)
                    .iter()
                    .filter(|half| halves.binary_search(half).is_ok())
                    .count();
                tally[count] += marginals.choices[choice];
            }
            let (mut marginal, total) = (0.0, tally.iter().sum::<f32>());
            for least in (1..tally.len()).rev().filter(|&least| tally[least] > 0.0) {
                marginal += tally[least] / total;
                let key = (group[0].0 as usize + 7 * least) % RECORDS_EACH;
                if (0.05..0.95).contains(&marginal) {
                    offer(
                        vertex,
                        &halves,
                        least as u32,
                        marginal,
                        problem.part.edges().len() + RECORDS_EACH * vertex as usize + key,
                    );
                }
            }
        }
    }
    best.into_iter().map(|(_, candidate)| candidate).collect()
}
