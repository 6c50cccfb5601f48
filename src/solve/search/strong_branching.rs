//! Strong branching (Applegate, Bixby, Chvátal and Cook 1995), with all children priced at once.
//!
//! Both answers to eight candidates each have a lane of the ascent. An answer that is refuted is a leaf of the proof,
//! and the node goes on with the opposite one. Otherwise it branches on the candidate with the greatest product of
//! gains, and the two children keep the prices of their lanes.

use super::ascent::Ascent;
use super::candidate::Candidate;
use super::listed::{self, Listed};
use super::node::Node;
use super::proof_path::ProofPath;
use super::pseudo_costs::Observation;
use super::rows::Rows;
use super::selection::Selection;
use super::step::Step;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::lanes::{Lanes, Wide};
use crate::solve::parameters::strong_branching::{GAINS, STAGES, TAKING_FIRST};

/// The priced answers. Candidate `k` has the lanes `2k` for no and `2k + 1` for yes.
struct StrongBranching<'a> {
    rows: &'a Rows,
    candidates: &'a [Candidate],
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
    candidates: &[Candidate],
    temperature: f64,
) -> Result<(Vec<Node>, Vec<Observation>), Stop> {
    assert!(
        !candidates.is_empty(),
        "a node without a free edge is a solution, or a cut refutes it"
    );
    let Listed { domain, prices, mut path, priced } = node;
    let mut current = Selection::new(&domain);
    let ascent = Ascent::new(&domain, rows, &prices, worker.parameters.vectors);
    let lanes = StrongBranching::new(
        worker,
        ascent,
        &current,
        rows,
        candidates,
        (temperature, path.target),
    )?;

    let before = lanes.bounds.iter().copied().fold(priced.bound.in_units(), f64::min);
    let room = (lanes.limit - before).max(1e-9);
    let gain = |lane: usize| (lanes.bounds[lane] - before).max(GAINS.0 * room).min(GAINS.1 * room);
    let observations = (0..lanes.bounds.len())
        .map(|lane| candidates[lane / 2].observation(lane % 2 == 1, gain(lane)))
        .collect();
    // Positive numbers are ordered as their bits are.
    let rank = |number: usize| {
        let is_doomed = lanes.is_refuted(2 * number) && lanes.is_refuted(2 * number + 1);
        (
            if is_doomed {
                0
            } else {
                !((gain(2 * number) * gain(2 * number + 1) / room / room) as f32).to_bits()
            },
            number as u32,
        )
    };
    let mut order: Vec<(u32, u32)> = (0..candidates.len()).map(rank).collect();
    order.sort_unstable();

    // The best lane whose assumption holds by now.
    let mut proven: Option<usize> = None;
    for &(_, number) in &order {
        if current.is_dead() || proven.is_some_and(|lane| lanes.is_refuted(lane)) {
            break;
        }
        if let Some(holding) = lanes.refute(worker, number as usize, &mut current, &mut path) {
            proven = Some(
                proven
                    .filter(|&lane| lanes.bounds[lane] >= lanes.bounds[holding])
                    .unwrap_or(holding),
            );
        }
    }
    if let Some(lane) = proven {
        return Ok((vec![lanes.child(worker, current, lane, path)], observations));
    }
    let number = order[0].1 as usize;
    let (candidate, later) = (&candidates[number], path.fork());
    let first = lanes.bounds[2 * number + 1] - lanes.bounds[2 * number] < TAKING_FIRST * room;
    path.log.push(&candidate.step(&domain, first));
    let child = |(answer, path)| {
        lanes.child(
            worker,
            candidate.assume(&current, answer),
            2 * number + usize::from(answer),
            path,
        )
    };
    Ok(([(first, path), (!first, later)].into_iter().map(child).collect(), observations))
}

impl<'a> StrongBranching<'a> {
    fn new(
        worker: &mut Worker,
        mut ascent: Ascent<'a, Wide>,
        all: &Selection,
        rows: &'a Rows,
        candidates: &'a [Candidate],
        (temperature, target): (f64, u64),
    ) -> Result<Self, Stop> {
        let mut is_dead = [false; Wide::COUNT];
        for (lane, is_dead) in is_dead.iter_mut().enumerate().take(2 * candidates.len()) {
            let assumed = candidates[lane / 2].assume(all, lane % 2 == 1);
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
            (0..2 * candidates.len()).map(bound).collect(),
            worker.problem.scale(STAGES[2].0 * temperature),
        );
        Ok(Self { rows, candidates, ascent, warm, bounds, limit: target as f64 - 1.0, scale })
    }

    fn is_refuted(&self, lane: usize) -> bool {
        self.bounds[lane] > self.limit
    }

    /// Rules out the worse answer to a candidate if exact prices confirm that, and returns the lane of the answer that then holds.
    fn refute(
        &self,
        worker: &mut Worker,
        number: usize,
        current: &mut Selection,
        path: &mut ProofPath,
    ) -> Option<usize> {
        let (candidate, answer) =
            (&self.candidates[number], self.bounds[2 * number + 1] > self.bounds[2 * number]);
        let lane = Some(2 * number + usize::from(answer)).filter(|&lane| self.is_refuted(lane))?;
        if let Some(settled) = candidate.settled(current) {
            return Some(2 * number + usize::from(settled));
        }
        let (assumed, rounded) =
            (candidate.assume(current, answer), self.ascent.prices(lane).rounded(self.scale));
        if !assumed.is_dead()
            && listed::price(worker, &assumed, self.rows, &rounded).bound.slack(path.target) >= 0
        {
            return None;
        }
        path.log.push(&candidate.step(current.domain, answer));
        if assumed.is_dead() {
            path.log.push(&Step::Empty);
        } else {
            path.refute(&assumed, &rounded);
        }
        *current = candidate.assume(current, !answer);
        Some(lane ^ 1)
    }

    fn child(
        &self,
        worker: &mut Worker,
        selection: Selection,
        lane: usize,
        path: ProofPath,
    ) -> Node {
        let prices = (
            &self.ascent.prices(lane).rounded(self.scale),
            &self.ascent.prices_at(&self.warm, lane),
        );
        Node::of(Listed::fixed(worker, selection, self.rows, prices, path))
    }
}
