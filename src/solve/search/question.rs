//! The questions that a node may branch on, and what their answers have gained before.
//!
//! A question is about one vertex: whether it has at least so many of some edges. Most ask for one edge. At a hub
//! that says little, so others ask whether the vertex is visited at all, or has edges of one class, or to one neighbour.

use smallvec::SmallVec;

use super::problem::Problem;
use super::selection::Selection;
use super::step::Step;
use super::support::{NEGLIGIBLE, Support};
use crate::solve::part::domain::Domain;

/// What each lesson leaves of the earlier ones, for its question and for all together.
const MEMORY: (f32, f32) = (0.97, 0.999);

/// A question that was never asked is expected to gain this many times the mean.
const UNTRIED_BONUS: f32 = 1.5;

/// Questions about several edges share this many records for each vertex.
const RECORDS_EACH: usize = 16;

#[derive(Clone)]
pub(super) struct Question {
    vertex: u32,
    halves: SmallVec<[u32; 6]>,
    least: u32,
    /// The probability of the answer yes.
    pub(super) share: f32,
    record: usize,
}

impl Question {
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
    pub(super) fn lesson(&self, answer: bool, gain: f64) -> Lesson {
        let shift = if answer { 1.0 - self.share } else { self.share };
        Lesson { record: self.record, answer, rate: gain as f32 / shift.max(0.05) }
    }
}

/// A gain in the bound, for each unit of probability that had to move.
#[derive(Clone, Copy)]
pub(super) struct Lesson {
    record: usize,
    answer: bool,
    rate: f32,
}

/// What is learned in one tree and still holds in the next.
#[derive(Clone)]
pub(super) struct Experience {
    /// For each question and answer: the sum of its recent rates, and their number.
    rates: Vec<[(f32, f32); 2]>,
    all_rates: [(f32, f32); 2],
}

impl Experience {
    pub(super) fn new(problem: &Problem) -> Self {
        let records =
            problem.part.edges().len() + RECORDS_EACH * problem.part.vertex_count() as usize;
        Self { rates: vec![[(0.0, 0.0); 2]; records], all_rates: [(problem.spread as f32, 1.0); 2] }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rates[..])
    }

    pub(super) fn learn(&mut self, lesson: Lesson) {
        for (rates, kept) in
            [(&mut self.rates[lesson.record], MEMORY.0), (&mut self.all_rates, MEMORY.1)]
        {
            let (sum, count) = &mut rates[usize::from(lesson.answer)];
            (*sum, *count) = (kept * *sum + lesson.rate, kept * *count + 1.0);
        }
    }

    /// The product of the gains expected of both answers.
    fn score(&self, record: usize, share: f32) -> f32 {
        let expected = |answer: usize| {
            let ((sum, count), (all, all_count)) =
                (self.rates[record][answer], self.all_rates[answer]);
            (sum + UNTRIED_BONUS * all / all_count) / (count + 1.0)
        };
        expected(0) * share * expected(1) * (1.0 - share)
    }

    /// The `count` most promising questions, or all there are. Each has live choices for both answers.
    pub(super) fn questions(
        &self,
        problem: &Problem,
        support: &Support,
        count: usize,
        has_groups: bool,
    ) -> Vec<Question> {
        let (domain, slots) = (support.domain, &support.domain.slots);
        let mut best: Vec<(f32, Question)> = Vec::with_capacity(count + 1);
        let mut offer = |vertex, halves: &[u32], least, share: f32, record| {
            let score = self.score(record, share);
            if best.len() < count || score > best[count - 1].0 {
                let question = Question { vertex, halves: halves.into(), least, share, record };
                best.insert(best.partition_point(|other| other.0 >= score), (score, question));
                best.truncate(count);
            }
        };
        for (slot, &share) in support.edges.iter().enumerate() {
            offer(slots.ends(slot)[0], &[2 * slot as u32], 1, share, slots.edge(slot) as usize);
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
                keyed.extend(
                    all.iter().map(|&half| (2 * u64::from(slots.vertex(half ^ 1)) + 2, half)),
                );
            }
            keyed.sort_unstable();
            for group in keyed.chunk_by(|a, b| a.0 == b.0) {
                if group
                    .iter()
                    .filter(|&&(_, half)| support.edges[half as usize / 2] > 0.02)
                    .count()
                    < 2
                {
                    continue;
                }
                halves.clear();
                halves.extend(group.iter().map(|&(_, half)| half));
                tally.clear();
                tally.resize(halves.len() + 1, 0.0);
                for choice in
                    domain.at(vertex).filter(|&choice| support.choices[choice] > NEGLIGIBLE)
                {
                    let count = domain
                        .members(choice)
                        .iter()
                        .filter(|half| halves.binary_search(half).is_ok())
                        .count();
                    tally[count] += support.choices[choice];
                }
                let (mut share, total) = (0.0, tally.iter().sum::<f32>());
                for least in (1..tally.len()).rev().filter(|&least| tally[least] > 0.0) {
                    share += tally[least] / total;
                    let key = (group[0].0 as usize + 7 * least) % RECORDS_EACH;
                    if (0.05..0.95).contains(&share) {
                        offer(
                            vertex,
                            &halves,
                            least as u32,
                            share,
                            problem.part.edges().len() + RECORDS_EACH * vertex as usize + key,
                        );
                    }
                }
            }
        }
        best.into_iter().map(|(_, question)| question).collect()
    }
}
