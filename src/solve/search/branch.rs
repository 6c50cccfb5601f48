//! Branches on the best of several questions.
//!
//! Both answers to eight questions are priced at once, each in a lane of the ascent. An answer that is refuted
//! is a leaf of the proof, and the node goes on with the opposite one. Otherwise it branches on the question that
//! gains most on both sides, and the two children keep the prices of their lanes.

use super::ascent::Ascent;
use super::listed::{self, Listed};
use super::node::Node;
use super::question::{Lesson, Question};
use super::rows::Rows;
use super::selection::Selection;
use super::step::Step;
use super::trail::Trail;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::lanes::{Lanes, Wide};

/// The lanes cool through these shares of the node's temperature, with so many passes at each. Children start from the first.
const STAGES: [(f64, u32); 3] = [(1.0, 6), (0.4, 5), (0.16, 5)];

/// A gain counts as at least and at most these shares of the slack.
const GAINS: (f64, f64) = (0.01, 1.2);

/// The answer yes goes first unless its bound is worse by this share of the slack, as it reaches solutions sooner.
const TAKING_FIRST: f64 = 0.1;

/// The priced answers. Question `k` has the lanes `2k` for no and `2k + 1` for yes.
struct Trials<'a> {
    rows: &'a Rows,
    questions: &'a [Question],
    ascent: Ascent<'a, Wide>,
    warm: Vec<Wide>,
    /// Infinite for an answer that leaves no choice.
    bounds: Vec<f64>,
    /// The greatest bound that refutes nothing.
    limit: f64,
    scale: u64,
}

/// The nodes that replace one, in the order of the proof, and what the answers gained.
pub(super) fn branch(
    worker: &mut Worker,
    node: Listed,
    rows: &Rows,
    questions: &[Question],
    temperature: f64,
) -> Result<(Vec<Node>, Vec<Lesson>), Stop> {
    assert!(!questions.is_empty(), "a node without a free edge is a solution, or a cut refutes it");
    let Listed { domain, prices, mut trail, priced } = node;
    let mut current = Selection::new(&domain);
    let ascent = Ascent::new(&domain, rows, &prices, worker.parameters.vectors);
    let trials =
        Trials::new(worker, ascent, &current, rows, questions, (temperature, trail.target))?;

    let before = trials.bounds.iter().copied().fold(priced.bound.in_units(), f64::min);
    let room = (trials.limit - before).max(1e-9);
    let gain = |lane: usize| (trials.bounds[lane] - before).max(GAINS.0 * room).min(GAINS.1 * room);
    let lessons = (0..trials.bounds.len())
        .map(|lane| questions[lane / 2].lesson(lane % 2 == 1, gain(lane)))
        .collect();
    // Positive numbers are ordered as their bits are.
    let rank = |number: usize| {
        let is_doomed = trials.is_refuted(2 * number) && trials.is_refuted(2 * number + 1);
        (
            if is_doomed {
                0
            } else {
                !((gain(2 * number) * gain(2 * number + 1) / room / room) as f32).to_bits()
            },
            number as u32,
        )
    };
    let mut order: Vec<(u32, u32)> = (0..questions.len()).map(rank).collect();
    order.sort_unstable();

    // The best lane whose assumption holds by now.
    let mut proven: Option<usize> = None;
    for &(_, number) in &order {
        if current.is_dead() || proven.is_some_and(|lane| trials.is_refuted(lane)) {
            break;
        }
        if let Some(holding) = trials.refute(worker, number as usize, &mut current, &mut trail) {
            proven = Some(
                proven
                    .filter(|&lane| trials.bounds[lane] >= trials.bounds[holding])
                    .unwrap_or(holding),
            );
        }
    }
    if let Some(lane) = proven {
        return Ok((vec![trials.child(worker, current, lane, trail)], lessons));
    }
    let number = order[0].1 as usize;
    let (question, later) = (&questions[number], trail.fork());
    let first = trials.bounds[2 * number + 1] - trials.bounds[2 * number] < TAKING_FIRST * room;
    trail.log.push(&question.step(&domain, first));
    let child = |(answer, trail)| {
        trials.child(
            worker,
            question.assume(&current, answer),
            2 * number + usize::from(answer),
            trail,
        )
    };
    Ok(([(first, trail), (!first, later)].into_iter().map(child).collect(), lessons))
}

impl<'a> Trials<'a> {
    fn new(
        worker: &mut Worker,
        mut ascent: Ascent<'a, Wide>,
        all: &Selection,
        rows: &'a Rows,
        questions: &'a [Question],
        (temperature, target): (f64, u64),
    ) -> Result<Self, Stop> {
        let mut is_dead = [false; Wide::COUNT];
        for (lane, is_dead) in is_dead.iter_mut().enumerate().take(2 * questions.len()) {
            let assumed = questions[lane / 2].assume(all, lane % 2 == 1);
            *is_dead = assumed.is_dead();
            if !*is_dead {
                ascent.select(lane, &assumed);
            }
        }
        worker.spent += 30.0 * all.domain.size();
        worker.ascend(&mut ascent, STAGES[0].0 * temperature, STAGES[0].1)?;
        let warm = ascent.mark();
        STAGES[1..].iter().try_for_each(|&(share, passes)| {
            worker.ascend(&mut ascent, share * temperature, passes)
        })?;
        let bound = |lane: usize| if is_dead[lane] { f64::INFINITY } else { ascent.bound(lane) };
        let (bounds, scale) = (
            (0..2 * questions.len()).map(bound).collect(),
            worker.problem.scale(STAGES[2].0 * temperature),
        );
        Ok(Self { rows, questions, ascent, warm, bounds, limit: target as f64 - 1.0, scale })
    }

    fn is_refuted(&self, lane: usize) -> bool {
        self.bounds[lane] > self.limit
    }

    /// Rules out the worse answer to a question if exact prices confirm that, and returns the lane of the answer that then holds.
    fn refute(
        &self,
        worker: &mut Worker,
        number: usize,
        current: &mut Selection,
        trail: &mut Trail,
    ) -> Option<usize> {
        let (question, answer) =
            (&self.questions[number], self.bounds[2 * number + 1] > self.bounds[2 * number]);
        let lane = Some(2 * number + usize::from(answer)).filter(|&lane| self.is_refuted(lane))?;
        if let Some(settled) = question.settled(current) {
            return Some(2 * number + usize::from(settled));
        }
        let (assumed, rounded) =
            (question.assume(current, answer), self.ascent.prices(lane).rounded(self.scale));
        if !assumed.is_dead()
            && listed::price(worker, &assumed, self.rows, &rounded).bound.slack(trail.target) >= 0
        {
            return None;
        }
        trail.log.push(&question.step(current.domain, answer));
        if assumed.is_dead() {
            trail.log.push(&Step::Empty);
        } else {
            trail.refute(&assumed, &rounded);
        }
        *current = question.assume(current, !answer);
        Some(lane ^ 1)
    }

    fn child(&self, worker: &mut Worker, selection: Selection, lane: usize, trail: Trail) -> Node {
        let prices = (
            &self.ascent.prices(lane).rounded(self.scale),
            &self.ascent.prices_at(&self.warm, lane),
        );
        Node::of(Listed::filtered(worker, selection, self.rows, prices, trail))
    }
}
