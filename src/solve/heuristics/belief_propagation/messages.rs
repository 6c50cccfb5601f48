//! Belief propagation that is driven to a decision, in each lane in its own settings.
//!
//! Each vertex tells the other end of each edge its odds of taking it, given what all other edges say. Unlike the
//! prices of a relaxation this does not hear its own echo, so it sees which choices go together. An edge's own odds are
//! then fed back to it, more with each sweep, until nearly all vertices agree. This is known as *reinforcement*.
//! Odds are kept as logarithms to base 2.

use itertools::Itertools;

use super::net::Net;
use super::settings::Settings;
use crate::control::{Control, Stop};
use crate::solve::machine::lanes::{Lanes, rough_exp2, rough_log2_ratio};
use crate::solve::machine::vectors::Vectors;
use crate::solve::parameters::belief_propagation::DISPUTE;

/// No message is surer than this.
const SUREST: f32 = 36.0;

/// Subtraction cannot show less than this share of a sum.
const RESOLUTION: f32 = 1e-6;

/// Edges draw their noise from a table of this many entries.
const NOISES: usize = 256;

/// A stop is looked for after so many vertices.
const VERTICES_AT_ONCE: usize = 1024;

/// Messages in any number of lanes.
pub(super) trait Beliefs: Send {
    /// Updates all vertices in turn, when the run has come so far from 0 to 1.
    fn sweep(
        &mut self,
        net: &Net,
        progress: f32,
        vectors: Vectors,
        control: &Control,
    ) -> Result<(), Stop>;

    fn verdicts(
        &mut self,
        net: &Net,
        vectors: Vectors,
        control: &Control,
    ) -> Result<Verdicts, Stop>;
}

/// Each vertex's likeliest choice.
pub(super) struct Verdicts {
    /// For each half, the lanes in which that has it.
    pub(super) has: Vec<u16>,
    /// The lanes with their settings, the most promising last.
    pub(super) lanes: Vec<(usize, Settings<f32>)>,
}

pub(super) struct Messages<L> {
    settings: Settings<L>,
    /// What each half tells its mate.
    sent: Vec<L>,
    /// Each half's place in `noises`.
    kinds: Vec<u8>,
    noises: Vec<L>,
    /// For the halves and the choices of the present vertex.
    heard: Vec<L>,
    takes: Vec<L>,
    scores: Vec<L>,
}

// A function that is passed by name is called through a shim, which need not be inlined into the vector code.
#[allow(clippy::redundant_closure)]
impl<L: Lanes> Messages<L> {
    pub(super) fn new(
        net: &Net,
        settings: Settings<L>,
        random: &mut fastrand::Rng,
        control: &Control,
    ) -> Result<Self, Stop> {
        let mut kinds = vec![0; net.mates.len()];
        random.fill(&mut kinds);
        (0..kinds.len()).for_each(|half| kinds[half] = kinds[net.mates[half] as usize]);
        let noise = |_| {
            let mut noise = settings.noise();
            noise.lanes_mut().iter_mut().for_each(|lane| *lane *= 2.0 * random.f32() - 1.0);
            noise
        };
        let most = |count: &dyn Fn(usize) -> usize| {
            vec![L::splat(0.0); (0..net.vertex_count()).map(count).max().unwrap_or(0)]
        };
        let mut sent = Vec::with_capacity(net.mates.len());
        while sent.len() < net.mates.len() {
            control.check()?;
            sent.resize(net.mates.len().min(sent.len() + 64 * VERTICES_AT_ONCE), L::splat(0.0));
        }
        Ok(Self {
            settings,
            sent,
            kinds,
            noises: (0..NOISES).map(noise).collect(),
            heard: most(&|vertex| net.halves(vertex).len()),
            takes: most(&|vertex| net.halves(vertex).len()),
            scores: most(&|vertex| net.choices(vertex).len()),
        })
    }

    /// Scores the choices of a vertex by what its edges say. Returns the best score.
    #[inline(always)]
    fn score(&mut self, net: &Net, vertex: usize, feedback: L) -> L {
        let halves = net.halves(vertex);
        for (heard, half) in self.heard.iter_mut().zip(halves.clone()) {
            let received = self.sent[net.mates[half] as usize];
            let echo = received.plus(self.sent[half]).within(-SUREST, SUREST).times(feedback);
            *heard = received.plus(echo).plus(self.noises[usize::from(self.kinds[half])]);
        }
        let mut best = L::splat(f32::MIN);
        for (score, choice) in self.scores.iter_mut().zip(net.choices(vertex)) {
            let mut sum = self.settings.rate().scaled(-net.costs[choice]);
            for &half in net.members.get(choice) {
                sum = sum.plus(self.heard[half as usize - halves.start]);
            }
            (*score, best) = (sum, best.at_least(sum));
        }
        best
    }

    #[inline(always)]
    fn send(&mut self, net: &Net, vertex: usize, best: L) {
        let (halves, mut total) = (net.halves(vertex), L::splat(0.0));
        for (score, choice) in self.scores.iter().zip(net.choices(vertex)) {
            let weight = score.minus(best).at_least(L::splat(-100.0)).map(
                #[inline(always)]
                |power| rough_exp2(power),
            );
            total = total.plus(weight);
            for &half in net.members.get(choice) {
                let take = &mut self.takes[half as usize - halves.start];
                *take = take.plus(weight);
            }
        }
        let least = total.scaled(RESOLUTION);
        let sums = self.takes.iter_mut().zip(&self.heard);
        for (sent, (take, heard)) in self.sent[halves].iter_mut().zip(sums) {
            let take = std::mem::replace(take, L::splat(0.0));
            let leave = total.minus(take);
            let odds = take.zip(
                leave.at_least(least),
                #[inline(always)]
                |take, leave| rough_log2_ratio(take, leave),
            );
            let change = odds.minus(*heard).within(-SUREST, SUREST).minus(*sent);
            // Odds that are too great to be seen are no reason to lower a message.
            let lowest = leave.zip(
                least,
                #[inline(always)]
                |leave, least| if leave < least { 0.0 } else { f32::MIN },
            );
            *sent = sent.plus(change.at_least(lowest).times(self.settings.step()));
        }
    }
}

impl<L: Lanes> Beliefs for Messages<L> {
    fn sweep(
        &mut self,
        net: &Net,
        progress: f32,
        vectors: Vectors,
        control: &Control,
    ) -> Result<(), Stop> {
        let feedback = self.settings.feedback(progress);
        for first in (0..net.vertex_count()).step_by(VERTICES_AT_ONCE) {
            control.check()?;
            vectors.run(
                #[inline(always)]
                || {
                    for vertex in first..net.vertex_count().min(first + VERTICES_AT_ONCE) {
                        let best = self.score(net, vertex, feedback);
                        self.send(net, vertex, best);
                    }
                },
            );
        }
        Ok(())
    }

    fn verdicts(
        &mut self,
        net: &Net,
        vectors: Vectors,
        control: &Control,
    ) -> Result<Verdicts, Stop> {
        let (feedback, mut has) = (self.settings.feedback(1.0), vec![0u16; net.mates.len()]);
        let (mut costs, mut disputes) = (L::splat(0.0), L::splat(0.0));
        for vertex in 0..net.vertex_count() {
            control.check_step(vertex)?;
            let best = vectors.run(
                #[inline(always)]
                || self.score(net, vertex, feedback),
            );
            let mut undecided = u16::MAX;
            for (scores, choice) in self.scores.iter().zip(net.choices(vertex)) {
                let lanes = scores.lanes().iter().zip(best.lanes());
                let won =
                    undecided & lanes.rev().fold(0, |mask, (a, b)| mask << 1 | u16::from(a >= b));
                undecided &= !won;
                net.members.get(choice).iter().for_each(|&half| has[half as usize] |= won);
                lanes_in(won).for_each(|lane| costs.lanes_mut()[lane] += net.costs[choice]);
            }
        }
        for (&own, &mate) in has.iter().zip(&net.mates) {
            lanes_in(own & !has[mate as usize]).for_each(|lane| disputes.lanes_mut()[lane] += 1.0);
        }
        let outlooks = costs.plus(disputes.scaled(DISPUTE));
        let lanes = (0..L::COUNT)
            .sorted_by(|&a, &b| outlooks.lanes()[b].total_cmp(&outlooks.lanes()[a]))
            .map(|lane| (lane, self.settings.lane(lane)));
        Ok(Verdicts { has, lanes: lanes.collect() })
    }
}

fn lanes_in(mask: u16) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
