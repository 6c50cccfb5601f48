//! The choices of a counted vertex, by how many edges of each colour they have. A cheapest choice with given counts has
//! the cheapest ends of each colour.

use itertools::Itertools;

use super::rows::Term;
use crate::problem::part::{End, Part};

/// More than any bound, and than any priced choice.
pub const NEVER: i128 = 1 << 120;

/// The most numbers in a vertex's table, and its greatest degree.
const MOST_COUNTS: u64 = 1 << 16;
const MOST_DEGREE: u32 = 255;

pub struct Patterns {
    /// Ascending.
    colours: Vec<u32>,
    /// The count of each colour, their sum, and what they cost.
    all: Vec<(Vec<u8>, u32, i128)>,
}

/// The patterns under multipliers.
pub struct Priced<'a> {
    patterns: &'a Patterns,
    /// For each colour and each count from 1: what the end of that rank pays, and the cheapest pattern with that count.
    ranks: Vec<Vec<(i128, i128)>>,
    least: i128,
}

impl Patterns {
    /// `None` for a vertex that cannot be counted.
    pub fn new(part: &Part, vertex: usize) -> Option<Self> {
        let (ends, degrees) = (part.ends_at(vertex), part.possible_degrees(vertex));
        let most = degrees.last()?.count;
        let is_plain = !part.is_directed && !ends.iter().any(|&end| part.is_single(end));
        if !is_plain || ends.is_empty() || most > MOST_DEGREE || (part.is_connected && most <= 2) {
            return None;
        }
        let ends = ends.iter().copied().sorted_by_key(|&end| part.colour(end)).collect_vec();
        let groups = ends.chunk_by(|&a, &b| part.colour(a) == part.colour(b)).collect_vec();
        let (mut all, mut size) = (Vec::new(), 0);
        for degree in degrees {
            for chosen in (0..groups.len()).combinations_with_replacement(degree.count as usize) {
                size = Some(size + groups.len() as u64).filter(|&size| size <= MOST_COUNTS)?;
                let mut counts = vec![0u8; groups.len()];
                chosen.iter().for_each(|&group| counts[group] += 1);
                let firsts =
                    groups.iter().zip(&counts).map(|(ends, &count)| ends.get(..count.into()));
                let firsts = firsts.collect::<Option<Vec<_>>>().map(|it| it.concat());
                let cost = firsts.and_then(|ends| {
                    part.cost_at(vertex, &ends.into_iter().sorted().collect_vec())
                });
                all.extend(cost.map(|cost| (counts, degree.count, cost as i128)));
            }
        }
        Some(Self { colours: groups.iter().map(|ends| part.colour(ends[0])).collect(), all })
    }

    /// `ends` has the colour and the share of each live end, and `added` says what the rows add to a term.
    pub fn priced(
        &self,
        (vertex, scale): (u32, i128),
        ends: impl Iterator<Item = (u32, i128)>,
        added: impl Fn(Term) -> i128,
    ) -> Priced<'_> {
        let (mut ranks, most) =
            (vec![Vec::new(); self.colours.len()], self.all.last().map_or(0, |it| it.1));
        ends.for_each(|(colour, share)| ranks[self.group(colour)].push((share, NEVER)));
        let sums = ranks.iter_mut().zip(&self.colours).map(|(ranks, &colour)| {
            ranks.sort_unstable();
            ranks.truncate(most as usize);
            let mut sums = vec![0];
            for (count, (share, _)) in (1..=u8::MAX).zip(&*ranks) {
                sums.push(sums[sums.len() - 1] + share + added(Term::Count(vertex, colour, count)));
            }
            sums
        });
        let (sums, mut least) = (sums.collect_vec(), NEVER);
        for (counts, degree, cost) in &self.all {
            let paid = counts.iter().zip(&sums).map(|(&count, sums)| sums.get(usize::from(count)));
            let Some(paid) = paid.sum::<Option<i128>>() else { continue };
            let value = scale * cost + added(Term::Degree(vertex, *degree)) + paid;
            for (&count, ranks) in counts.iter().zip(&mut ranks).filter(|it| *it.0 > 0) {
                let best = &mut ranks[usize::from(count) - 1].1;
                *best = value.min(*best);
            }
            least = value.min(least);
        }
        Priced { patterns: self, ranks, least }
    }

    fn group(&self, colour: u32) -> usize {
        self.colours.partition_point(|&other| other < colour)
    }
}

impl Priced<'_> {
    /// The least priced cost of a choice, perhaps with an end, which then stands in for the dearest of its colour.
    pub fn least(&self, with: Option<End>, part: &Part, shares: &[i128]) -> i128 {
        let Some(end) = with else { return self.least };
        let ranks =
            self.ranks[self.patterns.group(part.colour(end))].iter().filter(|it| it.1 < NEVER);
        ranks
            .map(|(share, best)| best + (shares[end.index()] - share).max(0))
            .fold(NEVER, i128::min)
    }
}
