//! Finds parity cuts that the soft minimum violates.
//!
//! Take any set of edges. Counting its chosen edges at both their ends gives an even number. So if the vertices are
//! labelled even or odd with an odd sum, every solution *breaks* at least one label. This covers the blossom
//! inequalities of matching and the odd-cycle inequalities of max-cut.
//!
//! They are {0, 1/2}-cuts (Caprara and Fischetti 1996). Short ones gain most, so we look for them in many small balls
//! and a few large ones, by elimination modulo 2.

mod ball;
mod elimination;
mod lifting;
mod odd_sets;
mod samples;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::machine::vectors::Vectors;
use crate::solve::parameters::parity_cuts::{BALL_WORK, MOST_OVERLAP, SMALL_BALLS};
use crate::solve::search::cut::Cut;
use crate::solve::search::marginals::Marginals;
use crate::solve::search::worker::Worker;
use ball::Ball;
use elimination::Elimination;
use lifting::Lifting;
use odd_sets::{OddSet, OddSets};
use samples::Samples;

/// The links and the cuts are dealt out in batches of at least so many, and at most so many batches.
const LINKS_A_BATCH: usize = 1024;
const CUTS_A_BATCH: usize = 128;
const MOST_BATCHES: usize = 32;

/// What a cut takes to spell out, and sampling for each unit of the domain's size and for each link.
const CUT_NANOSECONDS: f64 = 3e3;
const SAMPLING_NANOSECONDS: (f64, f64) = (2.0, 60.0);

/// Searches small balls, and large ones of about `size` edges.
pub(super) fn violated(
    worker: &mut Worker,
    marginals: &Marginals,
    size: usize,
    threads: &Threads,
) -> Result<Vec<Cut>, Stop> {
    let samples = Samples::new(marginals, &mut worker.random);
    let links = samples.links.len();
    worker.spent +=
        SAMPLING_NANOSECONDS.0 * marginals.domain.size() + SAMPLING_NANOSECONDS.1 * links as f64;
    let (control, vectors) = (worker.control.clone(), worker.parameters.vectors);
    let batch = links.div_ceil((links / LINKS_A_BATCH).clamp(1, MOST_BATCHES)).max(1);
    let batches = (0..links)
        .step_by(batch)
        .map(|first| (first..links.min(first + batch), worker.random.fork()));
    let search = |(links, random)| search(&samples, links, size, random, vectors, &control);
    let mut found = Vec::new();
    for searched in threads.map(batches.collect_vec(), 2.0 * BALL_WORK * links as f64, search) {
        let (sets, nanoseconds) = searched?;
        found.extend(sets);
        worker.spent += nanoseconds;
    }
    let best = best(&found, marginals, &control)?;
    let spell_out = |sets: &[&[u32]]| {
        control.check()?;
        let (mut lifting, slots) = (Lifting::new(marginals), &marginals.domain.slots);
        let inequalities = sets.iter().filter_map(|set| lifting.inequality(set));
        let cuts = inequalities.map(|it| Cut::new(it, worker.problem.part, slots)).collect_vec();
        Ok((cuts, lifting.nanoseconds + CUT_NANOSECONDS * sets.len() as f64))
    };
    let batches = best.chunks(CUTS_A_BATCH.max(best.len() / MOST_BATCHES));
    let mut all = Vec::new();
    for spelled in threads.map(batches, CUT_NANOSECONDS * best.len() as f64, spell_out) {
        let (cuts, nanoseconds) = spelled?;
        all.extend(cuts);
        worker.spent += nanoseconds;
    }
    Ok(all)
}

/// The violated sets in balls around some links, and the nanoseconds that finding them took.
fn search(
    samples: &Samples,
    links: std::ops::Range<usize>,
    size: usize,
    mut random: fastrand::Rng,
    vectors: Vectors,
    control: &Control,
) -> Result<(Vec<OddSet>, f64), Stop> {
    let (mut ball, mut elimination) = (Ball::new(samples), Elimination::default());
    let (mut sets, mut spent) = (OddSets::default(), 0.0);
    for (size, work) in SMALL_BALLS.into_iter().chain([(size, BALL_WORK)]) {
        let until = spent + work * links.len() as f64;
        while spent < until {
            control.check()?;
            let link = &samples.links[random.usize(links.clone())];
            ball.grow(samples.links[link.twin as usize].other, size, &mut random);
            vectors.run(
                #[inline(always)]
                || {
                    elimination.run(
                        &ball,
                        &mut random,
                        #[inline(always)]
                        |columns| sets.consider(&ball, columns),
                    )
                },
            );
            spent = ball.nanoseconds + elimination.nanoseconds + sets.nanoseconds;
        }
    }
    Ok((sets.found, spent))
}

/// The best sets: few on any one edge, and no more than there are vertices.
fn best<'a>(
    found: &'a [OddSet],
    marginals: &Marginals,
    control: &Control,
) -> Result<Vec<&'a [u32]>, Stop> {
    // Positive numbers are ordered as their bits are.
    let order = found.iter().map(|set| !set.depth.to_bits()).zip(0u32..).sorted_unstable();
    let (mut uses, mut seen) = (vec![0u32; marginals.edges.len()], FxHashSet::default());
    let mut best = Vec::new();
    for (step, (_, number)) in order.enumerate() {
        control.check_step(step)?;
        let slots = &found[number as usize].slots;
        let overlap: u32 = slots.iter().map(|&slot| uses[slot as usize]).sum();
        if f64::from(overlap) < MOST_OVERLAP * slots.len() as f64
            && best.len() < marginals.domain.vertices().len()
            && seen.insert(slots)
        {
            slots.iter().for_each(|&slot| uses[slot as usize] += 1);
            best.push(number as usize);
        }
    }
    // Cuts that follow each other should share a cache.
    Ok(best.into_iter().sorted_unstable().map(|number| &found[number].slots[..]).collect())
}
