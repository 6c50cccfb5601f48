//! Finds parity cuts that the soft minimum violates.
//!
//! Take any set of edges. Counting its chosen edges at both their ends gives an even number. So if the vertices are
//! labelled even or odd with an odd sum, every solution *breaks* at least one label. This covers the blossom
//! inequalities of matching and the odd-cycle inequalities of max-cut.
//!
//! They are {0, 1/2}-cuts (Caprara and Fischetti 1996). We separate them by elimination modulo 2, within small balls.

mod ball;
mod offers;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::parity_cuts::{MIDDLE, MOST_OVERLAP};
use crate::solve::search::cut::{Cut, Inequality};
use crate::solve::search::marginals::Marginals;
use crate::solve::search::worker::Worker;
use ball::{Ball, OddSet};
use offers::{Mask, View, views};

/// So many balls are searched side by side, and each takes about this long for an edge.
const BALLS_AT_ONCE: usize = 256;
const EDGE_NANOSECONDS: f64 = 1e3;

/// Centres are taken at random among so many with nearby numbers, whose balls fit into a cache.
const NEAR_CENTRES: usize = 1 << 13;

/// What a cut takes to spell out.
const CUT_NANOSECONDS: f64 = 4e3;

struct Separator<'a> {
    marginals: &'a Marginals<'a>,
    views: Vec<View>,
    masks: Vec<Mask>,
}

/// Searches balls of about `size` edges, until each undecided vertex has been near the middle of one.
pub(super) fn violated(
    worker: &mut Worker,
    marginals: &Marginals,
    size: usize,
    threads: &Threads,
) -> Result<Vec<Cut>, Stop> {
    let (views, masks) = views(worker, marginals, threads)?;
    let vertices = marginals.domain.vertices();
    let mut centres =
        vertices.filter(|&vertex| views[vertex as usize].is_undecided()).collect_vec();
    centres.chunks_mut(NEAR_CENTRES).for_each(|near| worker.random.shuffle(near));
    let (mut covered, mut found) = (vec![false; views.len()], Vec::new());
    let mut nanoseconds = 4.0 * marginals.domain.size() + 200.0 * views.len() as f64;
    while !centres.is_empty() {
        let (slots, mut balls) = (&marginals.domain.slots, Vec::new());
        while let Some(centre) = centres.pop_if(|_| balls.len() < BALLS_AT_ONCE) {
            if !covered[centre as usize] {
                let middle = Ball::new(slots, &views, centre, size / MIDDLE).vertices;
                middle.iter().for_each(|&vertex| covered[vertex as usize] = true);
                balls.push((centre, worker.random.fork()));
            }
        }
        let (time, control) = (EDGE_NANOSECONDS * (balls.len() * size) as f64, &worker.control);
        let search = |(centre, random)| {
            control.check()?;
            Ok(Ball::new(slots, &views, centre, size).search(&views, &masks, random))
        };
        for searched in threads.map(balls, time, search) {
            let (sets, taken) = searched?;
            found.extend(sets);
            nanoseconds += taken;
        }
    }
    let (separator, part) = (Separator { marginals, views, masks }, worker.problem.part);
    let best = separator.best(&found, &worker.control)?;
    let cut = |number: usize| {
        let (inequality, taken) = separator.inequality(best[number]);
        (Cut::new(inequality, part, &marginals.domain.slots), taken)
    };
    let cuts = threads.map_numbers(best.len(), CUT_NANOSECONDS, &worker.control, cut)?;
    worker.spent += 1.5 * (nanoseconds + cuts.iter().map(|(_, taken)| taken).sum::<f64>());
    Ok(cuts.into_iter().map(|(cut, _)| cut).collect())
}

impl Separator<'_> {
    /// Each end of some edges with its label, in the likeliest labelling of odd sum.
    fn label(&self, slots: &[u32]) -> Vec<(u32, bool)> {
        let halves = slots.iter().flat_map(|&slot| [2 * slot, 2 * slot + 1]);
        let mut ends =
            halves.map(|half| (self.marginals.domain.slots.vertex(half), half)).collect_vec();
        ends.sort_unstable();
        let (mut labels, mut least_sure) = (Vec::new(), (0, -1.0));
        for at in ends.chunk_by(|a, b| a.0 == b.0) {
            let subset = at.iter().fold(0, |subset, end| subset | self.masks[end.1 as usize]);
            let marginal = self.views[at[0].0 as usize].odd_probability(subset);
            if marginal.min(1.0 - marginal) > least_sure.1 {
                least_sure = (labels.len(), marginal.min(1.0 - marginal));
            }
            labels.push((at[0].0, marginal > 0.5));
        }
        labels[least_sure.0].1 ^= labels.iter().filter(|label| label.1).count() % 2 == 0;
        labels
    }

    /// The best sets, and few on any one edge.
    fn best<'b>(&self, found: &'b [OddSet], control: &Control) -> Result<Vec<&'b [u32]>, Stop> {
        // Positive numbers are ordered as their bits are.
        let mut order: Vec<(u32, u32)> =
            found.iter().map(|set| !set.depth.to_bits()).zip(0..).collect();
        order.sort_unstable();
        let (mut uses, mut seen) = (vec![0u32; self.marginals.edges.len()], FxHashSet::default());
        let mut best = Vec::new();
        for (step, (_, set)) in order.into_iter().enumerate() {
            control.check_step(step)?;
            let slots = &found[set as usize].slots[..];
            let overlap: u32 = slots.iter().map(|&slot| uses[slot as usize]).sum();
            if f64::from(overlap) < MOST_OVERLAP * slots.len() as f64
                && best.len() < self.views.len()
                && seen.insert(slots)
            {
                slots.iter().for_each(|&slot| uses[slot as usize] += 1);
                best.push(slots);
            }
        }
        // Cuts that follow each other should share a cache.
        best.sort_by_cached_key(|slots| slots[0] as usize / NEAR_CENTRES);
        Ok(best)
    }

    /// The cut on some slots, with every other edge between their ends that makes fewer labels break. With it come the
    /// nanoseconds that this took.
    fn inequality(&self, slots: &[u32]) -> (Inequality, f64) {
        let (domain, labels) = (self.marginals.domain, self.label(slots));
        let label = |vertex| {
            labels.binary_search_by_key(&vertex, |label| label.0).ok().map(|index| labels[index].1)
        };
        let (mut marked, mut nanoseconds) = (FxHashSet::from_iter(slots.iter().copied()), 0.0);
        for &(vertex, _) in &labels {
            for &half in domain.slots.halves_at(vertex).iter().filter(|&&half| half % 2 == 0) {
                nanoseconds += 8.0;
                if marked.contains(&(half / 2)) || label(domain.slots.vertex(half ^ 1)).is_none() {
                    continue;
                }
                let (mut mended, mut total) = (0.0, 0.0);
                for end in [half, half ^ 1] {
                    let (odd, takers) =
                        (label(domain.slots.vertex(end)) == Some(true), domain.takers(end));
                    for &choice in takers {
                        let members = domain.members(choice as usize).iter();
                        let count = members.filter(|&half| marked.contains(&(half / 2))).count();
                        let marginal = self.marginals.choices[choice as usize];
                        mended += if (count % 2 == 1) != odd { marginal } else { -marginal };
                        total += marginal;
                    }
                    nanoseconds += 6.0 * takers.len() as f64;
                }
                if mended > 0.1 * total {
                    marked.insert(half / 2);
                }
            }
        }
        let edges = marked.iter().map(|&slot| domain.slots.edge(slot as usize));
        let odd = labels.iter().filter(|label| label.1).map(|label| label.0);
        (
            Inequality::Odd { edges: edges.sorted_unstable().collect(), odd: odd.collect() },
            nanoseconds,
        )
    }
}
