//! Subsets of one vertex's edges whose parity the soft minimum is nearly sure of.
//!
//! Only likely edges take part, each as one bit of a mask.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::parity_cuts::{LEAST_MARGINAL, LENGTH_PENALTY};
use crate::solve::search::marginals::{Marginals, NEGLIGIBLE};
use crate::solve::search::worker::Worker;

pub(super) type Mask = u128;

/// A subset of one vertex's edges, how unsure the vertex is of its parity, and the likelier parity.
pub(super) struct Offer {
    pub(super) vertex: u32,
    pub(super) subset: Mask,
    pub(super) uncertainty: f32,
    pub(super) odd: bool,
}

/// The likely edges and choices of one vertex.
#[derive(Default)]
pub(super) struct View {
    /// The half of each bit.
    pub(super) halves: SmallVec<[u32; 4]>,
    /// By falling probability.
    likely: Vec<(Mask, f32)>,
    /// Subsets that are worth trying, beside single edges.
    natural: Vec<Mask>,
}

/// A view of each vertex, and the bit of each half; 0 for one that takes no part.
pub(super) fn views(
    worker: &Worker,
    marginals: &Marginals,
    threads: &Threads,
) -> Result<(Vec<View>, Vec<Mask>), Stop> {
    let (domain, slots) = (marginals.domain, &marginals.domain.slots);
    let mut is_in: Vec<bool> =
        marginals.edges.iter().map(|&marginal| marginal > LEAST_MARGINAL).collect();
    for halves in domain
        .vertices()
        .map(|vertex| slots.halves_at(vertex))
        .filter(|halves| halves.len() > Mask::BITS as usize)
    {
        let marginal = |half: &&u32| marginals.edges[**half as usize / 2];
        let ranked = halves.iter().sorted_by(|a, b| marginal(b).total_cmp(&marginal(a)));
        ranked.skip(Mask::BITS as usize).for_each(|&half| is_in[half as usize / 2] = false);
    }
    let mut bits = vec![0; 2 * slots.len()];
    let halves_at =
        |vertex| slots.halves_at(vertex).iter().copied().filter(|&half| is_in[half as usize / 2]);
    for (place, half) in domain.vertices().flat_map(|vertex| halves_at(vertex).enumerate()) {
        bits[half as usize] = 1 << place;
    }
    let view = |vertex: usize| {
        let (vertex, halves) = (vertex as u32, halves_at(vertex as u32).collect());
        let mask = |choice| {
            domain.members(choice).iter().fold(0, |mask, &half| mask | bits[half as usize])
        };
        let likely = domain.at(vertex).filter(|&choice| marginals.choices[choice] > NEGLIGIBLE);
        let mut likely =
            likely.map(|choice| (mask(choice), marginals.choices[choice])).collect_vec();
        likely.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut view = View { halves, likely, natural: Vec::new() };
        if view.halves.len() > 4 {
            view.add_groups(|half| {
                worker.problem.classes.of_edge(slots.edge(half as usize / 2))[half as usize % 2]
            });
            view.add_groups(|half| slots.vertex(half ^ 1));
            view.add_clusters();
        }
        view
    };
    let each = 10.0 * domain.size() / domain.vertices().len() as f64;
    Ok((threads.map_numbers(domain.vertices().len(), each, &worker.control, view)?, bits))
}

impl View {
    pub(super) fn is_undecided(&self) -> bool {
        self.likely.first().is_some_and(|&(_, marginal)| marginal < 0.9)
    }

    pub(super) fn odd_probability(&self, subset: Mask) -> f32 {
        self.likely
            .iter()
            .map(|&(mask, marginal)| ((mask & subset).count_ones() % 2) as f32 * marginal)
            .sum()
    }

    fn add_groups(&mut self, key: impl Fn(u32) -> u32) {
        let keyed = self
            .halves
            .iter()
            .enumerate()
            .map(|(place, &half)| (key(half), 1 << place))
            .sorted_unstable();
        let groups = keyed.coalesce(
            |a: (u32, Mask), b| if a.0 == b.0 { Ok((a.0, a.1 | b.1)) } else { Err((a, b)) },
        );
        self.natural.extend(groups.map(|(_, mask)| mask).filter(|mask| mask.count_ones() > 1));
    }

    /// Edges that are chosen together have an even sum. And if they fall into two sides with each pair across, one side is odd.
    fn add_clusters(&mut self) {
        let mut clusters: Vec<(Mask, Mask)> = Vec::new();
        for &(mask, _) in &self.likely {
            let (mut merged, mut joined) = ((0, 0), 0);
            for bit in bits(mask) {
                if merged.0 & bit == 0 {
                    let known = clusters.iter().position(|cluster| cluster.0 & bit != 0);
                    let (all, side) = known.map_or((bit, 0), |index| clusters.swap_remove(index));
                    let is_right = (side & bit != 0) == (joined == 0);
                    merged = (merged.0 | all, merged.1 | if is_right { side } else { all & !side });
                    joined += 1;
                }
            }
            clusters.extend((joined > 0).then_some(merged));
            if joined > 1 {
                self.natural.push(merged.0);
            }
        }
        self.natural.extend(clusters.iter().flat_map(|&(all, side)| [side, all & !side]));
    }

    fn rated(&self, vertex: u32, subset: Mask, random: &mut fastrand::Rng) -> Offer {
        let marginal = self.odd_probability(subset);
        let uncertainty =
            (marginal.min(1.0 - marginal) + LENGTH_PENALTY) * (1.0 + 0.3 * random.f32());
        Offer { vertex, subset, uncertainty, odd: marginal > 0.5 }
    }

    /// Adds the surest independent subsets of the edges in `within`. Returns the nanoseconds that this took.
    pub(super) fn offer(
        &self,
        vertex: u32,
        within: Mask,
        random: &mut fastrand::Rng,
        offers: &mut Vec<Offer>,
    ) -> f64 {
        if within.is_power_of_two() {
            offers.push(self.rated(vertex, within, random));
            return 50.0;
        }
        let top = self.likely.first().map_or(0, |&(mask, _)| mask);
        let varying = within
            & self.likely.iter().take_while(|l| l.1 > 0.02).fold(0, |mask, l| mask | (l.0 ^ top));
        let natural = self.natural.iter().map(|mask| mask & within);
        let mut subsets: SmallVec<[Mask; 32]> = bits(within).chain([within, varying]).collect();
        subsets.extend(natural);
        if varying.count_ones() <= 5 {
            subsets.extend(std::iter::successors(Some(varying), |&s| {
                s.checked_sub(1).map(|s| s & varying)
            }));
        } else if varying.count_ones() <= 10 {
            subsets.extend(bits(varying).array_combinations().map(|[a, b]| a | b));
        }
        subsets.sort_unstable();
        subsets.dedup();
        let nanoseconds = (subsets.len() * (50 + 2 * self.likely.len())) as f64;
        let rate = |&subset: &Mask| self.rated(vertex, subset, random);
        let (mut basis, first) = (SmallVec::<[Mask; 8]>::new(), offers.len());
        offers.extend(subsets.iter().map(rate).filter(|offer| offer.uncertainty < 0.55));
        // Positive numbers are ordered as their bits are.
        offers[first..].sort_unstable_by_key(|offer| offer.uncertainty.to_bits());
        for next in first..offers.len() {
            let rest =
                basis.iter().fold(offers[next].subset, |rest, &known| rest.min(rest ^ known));
            if rest != 0 {
                offers.swap(first + basis.len(), next);
                basis.push(rest);
            }
        }
        offers.truncate(first + basis.len());
        nanoseconds
    }
}

/// The masks of the single bits of a mask.
pub(super) fn bits(mask: Mask) -> impl Iterator<Item = Mask> + Clone {
    let rests = std::iter::successors(Some(mask), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest & rest.wrapping_neg())
}
