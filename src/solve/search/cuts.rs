//! Parity cuts, and finding those that the current prices violate.
//!
//! Take any set of edges. Counting its chosen edges at both their ends gives an even number. So if the
//! vertices are labelled even or odd with an odd sum, every solution *breaks* at least one label. This
//! covers the blossom inequalities of matching and the odd-cycle inequalities of max-cut.
//!
//! To find violated cuts, each vertex offers subsets of its edges whose parity it is nearly sure of.
//! Gaussian elimination over GF(2), surest first, finds offers that use each edge twice and add up to odd.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ascent::Ascent;
use super::choices::Choices;
use super::domain::Domain;
use crate::control::{Control, Stop};

/// A set of edges and a labelling of the vertices.
#[derive(Debug)]
pub(crate) struct Cut {
    /// Ascending.
    pub(crate) edges: Vec<u32>,
    /// The vertices labelled odd, ascending; an odd number of them.
    pub(crate) odd: Vec<u32>,
    /// Each vertex that has a choice that breaks its label, and where those end in `breaking`.
    terms: Vec<(u32, u32)>,
    breaking: Vec<u32>,
}

impl Cut {
    /// Each vertex with the choices that break its label.
    pub(super) fn terms(&self) -> impl Iterator<Item = (u32, &[u32])> {
        self.terms.iter().scan(0, |start, &(vertex, end)| {
            Some((vertex, &self.breaking[std::mem::replace(start, end) as usize..end as usize]))
        })
    }

    pub(super) fn bytes(&self) -> usize {
        128 + 4 * (self.edges.len() + self.odd.len() + 2 * self.terms.len() + self.breaking.len())
    }
}

/// What a term adds to a cut's length, in broken labels: of two cuts the shorter is preferred.
const LENGTH_PENALTY: f64 = 0.002;

/// The likely choices of a vertex, as masks over its first 64 edges, with their probabilities.
type Likely = Vec<(u64, f64)>;

pub(super) struct Separator<'a> {
    choices: &'a Choices<'a>,
    domain: &'a Domain,
    likely: Vec<Likely>,
    /// Each violated set of edges with its expected broken labels and its length.
    found: FxHashMap<Vec<u32>, (f64, usize)>,
    pub(super) nanoseconds: f64,
}

/// A subset of one vertex's edges, how unsure the vertex is of its parity, and the likelier parity.
struct Offer {
    vertex: u32,
    subset: u64,
    doubt: f64,
    odd: bool,
}

impl<'a> Separator<'a> {
    pub(super) fn new(choices: &'a Choices, domain: &'a Domain, ascent: &Ascent) -> Self {
        let likely_at = |vertex| {
            let weights = ascent.weights(vertex);
            let total: f64 = weights.iter().sum();
            let mask = |choice| {
                choices.members(choice).iter().fold(0, |mask, &position| mask | bit(position))
            };
            let shares = domain
                .at(vertex)
                .iter()
                .zip(weights)
                .map(|(&choice, weight)| (choice, weight / total));
            shares
                .filter(|&(_, share)| share > 1e-4)
                .map(|(choice, share)| (mask(choice), share))
                .collect()
        };
        let likely = (0..choices.part.vertex_count()).map(likely_at).collect();
        Self {
            choices,
            domain,
            likely,
            found: FxHashMap::default(),
            nanoseconds: 10.0 * choices.count() as f64,
        }
    }

    /// Searches balls of about `size` edges, until each undecided vertex has been near the middle of one.
    pub(super) fn search(
        &mut self,
        size: usize,
        random: &mut fastrand::Rng,
        control: &Control,
    ) -> Result<(), Stop> {
        let part = self.choices.part;
        let mut centres = (0..part.vertex_count()).collect_vec();
        centres
            .retain(|&vertex| self.likely[vertex as usize].iter().all(|&(_, share)| share < 0.9));
        random.shuffle(&mut centres);
        let mut covered = vec![false; part.vertex_count() as usize];
        for centre in centres {
            if !covered[centre as usize] {
                control.check()?;
                let (vertices, columns) = self.ball(centre, size);
                vertices[..vertices.len().div_ceil(3)]
                    .iter()
                    .for_each(|&vertex| covered[vertex as usize] = true);
                self.eliminate(&vertices, &columns, random);
            }
        }
        Ok(())
    }

    /// The vertices of a ball by their distance from its centre, and a number for each of its free edges.
    fn ball(&self, centre: u32, size: usize) -> (Vec<u32>, FxHashMap<u32, usize>) {
        let (mut vertices, mut columns) = (vec![centre], FxHashMap::default());
        let mut reached = rustc_hash::FxHashSet::from_iter([centre]);
        let mut next = 0;
        while let Some(&vertex) = vertices.get(next) {
            next += 1;
            for &edge in self.choices.part.edges_at(vertex) {
                let other = self.choices.part.edge(edge).other(vertex);
                let has_bits =
                    self.choices.ends(edge).iter().all(|&(_, position)| bit(position) != 0);
                if self.domain.is_free(edge)
                    && has_bits
                    && (columns.len() < size || reached.contains(&other))
                {
                    let count = columns.len();
                    columns.entry(edge).or_insert(count);
                    vertices.extend(reached.insert(other).then_some(other));
                }
            }
        }
        (vertices, columns)
    }

    fn odd_share(&self, vertex: u32, subset: u64) -> f64 {
        let odd = self.likely[vertex as usize]
            .iter()
            .filter(|(mask, _)| (mask & subset).count_ones() % 2 == 1);
        odd.map(|&(_, share)| share).sum()
    }

    /// Adds the surest independent subsets of the edges in `within`.
    fn offer(
        &mut self,
        vertex: u32,
        within: u64,
        random: &mut fastrand::Rng,
        offers: &mut Vec<Offer>,
    ) {
        let likely = &self.likely[vertex as usize];
        let top = likely.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |&(mask, _)| mask);
        let varying =
            within & likely.iter().filter(|l| l.1 > 0.02).fold(0, |mask, l| mask | (l.0 ^ top));
        let mut subsets = bits(within).chain([within, varying]).collect_vec();
        if varying.count_ones() <= 5 {
            subsets.extend(std::iter::successors(Some(varying), |&s| {
                s.checked_sub(1).map(|s| s & varying)
            }));
        } else {
            subsets.extend(bits(varying).array_combinations().map(|[a, b]| a | b));
        }
        self.nanoseconds += (subsets.len() * (30 + 2 * likely.len())) as f64;
        let rate = |subset| {
            let share = self.odd_share(vertex, subset);
            let doubt = (share.min(1.0 - share) + LENGTH_PENALTY) * (1.0 + 0.3 * random.f64());
            Offer { vertex, subset, doubt, odd: share > 0.5 }
        };
        let mut basis: Vec<u64> = Vec::new();
        let rated = subsets.into_iter().map(rate).filter(|offer| offer.doubt < 0.55);
        offers.extend(rated.sorted_by(|a, b| a.doubt.total_cmp(&b.doubt)).filter(|offer| {
            let rest = basis.iter().fold(offer.subset, |rest, &known| rest.min(rest ^ known));
            basis.extend((rest != 0).then_some(rest));
            rest != 0
        }));
    }

    fn eliminate(
        &mut self,
        vertices: &[u32],
        columns: &FxHashMap<u32, usize>,
        random: &mut fastrand::Rng,
    ) {
        let part = self.choices.part;
        let mut offers = Vec::new();
        for &vertex in vertices {
            let positions =
                (0..).zip(part.edges_at(vertex)).filter(|(_, edge)| columns.contains_key(edge));
            self.offer(
                vertex,
                positions.fold(0, |mask, (position, _)| mask | bit(position)),
                random,
                &mut offers,
            );
        }
        offers.sort_by(|a, b| a.doubt.total_cmp(&b.doubt));
        let mut edge_in = vec![0; columns.len()];
        columns.iter().for_each(|(&edge, &column)| edge_in[column] = edge);
        // A row is the edges used an odd number of times, the edges used at their first end, and the parity.
        let words = columns.len().div_ceil(64);
        let mut row = vec![0u64; 2 * words + 1];
        let mut pivots = vec![0u64; columns.len() * row.len()];
        for offer in offers {
            row.fill(0);
            row[2 * words] = u64::from(offer.odd);
            for edge in bits(offer.subset)
                .map(|bit| part.edges_at(offer.vertex)[bit.trailing_zeros() as usize])
            {
                let column = columns[&edge];
                row[column / 64] |= 1 << (column % 64);
                row[words + column / 64] |=
                    u64::from(part.edge(edge).u == offer.vertex) << (column % 64);
            }
            while let Some(word) = row[..words].iter().rposition(|&word| word != 0) {
                let pivot = &mut pivots[(64 * word + row[word].ilog2() as usize) * row.len()..]
                    [..row.len()];
                if pivot[word] == 0 {
                    pivot.copy_from_slice(&row);
                }
                row.iter_mut().zip(pivot).for_each(|(word, pivot)| *word ^= *pivot);
                self.nanoseconds += (8 + words) as f64;
            }
            if row[2 * words] == 1 {
                let columns = (0..words).flat_map(|w| {
                    bits(row[words + w]).map(move |b| 64 * w + b.trailing_zeros() as usize)
                });
                self.consider(columns.map(|column| edge_in[column]).sorted_unstable().collect());
            }
        }
    }

    /// The subset at each end of some edges, with its likeliest labelling of odd sum, and the broken
    /// labels expected of that.
    fn label(&self, edges: &[u32]) -> (Vec<(u32, u64, bool)>, f64) {
        let ends = edges
            .iter()
            .flat_map(|&edge| self.choices.ends(edge))
            .map(|(v, position)| (v, bit(position)));
        let subsets = ends
            .sorted_unstable()
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 | b.1)) } else { Err((a, b)) });
        let (mut labels, mut expected, mut least_sure) = (Vec::new(), 0.0, (0, -1.0));
        for (vertex, subset) in subsets {
            let share = self.odd_share(vertex, subset);
            let doubt = share.min(1.0 - share);
            if doubt > least_sure.1 {
                least_sure = (labels.len(), doubt);
            }
            expected += doubt;
            labels.push((vertex, subset, share > 0.5));
        }
        if labels.iter().filter(|label| label.2).count() % 2 == 0 && !labels.is_empty() {
            labels[least_sure.0].2 ^= true;
            expected += 1.0 - 2.0 * least_sure.1;
        }
        (labels, expected)
    }

    fn consider(&mut self, edges: Vec<u32>) {
        self.nanoseconds += 60.0 * edges.len() as f64;
        if !edges.is_empty() && !self.found.contains_key(&edges) {
            let (labels, expected) = self.label(&edges);
            if expected < 0.9 {
                self.found.insert(edges, (expected, labels.len()));
            }
        }
    }

    /// The best cuts found: few on any one edge, and together not much larger than the choices.
    pub(super) fn into_cuts(self) -> Vec<Cut> {
        let depth = |&(expected, length): &(f64, usize)| (1.0 - expected) / (length as f64).sqrt();
        let best = self
            .found
            .iter()
            .map(|(edges, found)| (depth(found), edges))
            .sorted_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        let mut uses = vec![0; self.choices.part.edges().len()];
        let is_fresh = |(_, edges): &(f64, &Vec<u32>)| {
            let overlap: usize = edges.iter().map(|&edge| uses[edge as usize]).sum();
            let is_fresh = 2 * overlap < 3 * edges.len();
            edges.iter().for_each(|&edge| uses[edge as usize] += usize::from(is_fresh));
            is_fresh
        };
        let cuts = best.filter(is_fresh).take(self.likely.len()).map(|(_, edges)| self.cut(edges));
        let mut size = 0;
        cuts.take_while_inclusive(|cut| {
            size += cut.breaking.len();
            size < 100_000 + 2 * self.choices.count()
        })
        .collect()
    }

    fn cut(&self, edges: &[u32]) -> Cut {
        let mut cut =
            Cut { edges: edges.to_vec(), odd: Vec::new(), terms: Vec::new(), breaking: Vec::new() };
        for (vertex, subset, odd) in self.label(edges).0 {
            let inside = |choice| {
                self.choices.members(choice).iter().filter(|&&p| subset & bit(p) != 0).count()
            };
            let before = cut.breaking.len();
            cut.breaking
                .extend(self.choices.at(vertex).filter(|&choice| (inside(choice) % 2 == 1) != odd));
            cut.terms.extend(
                (cut.breaking.len() > before).then_some((vertex, cut.breaking.len() as u32)),
            );
            cut.odd.extend(odd.then_some(vertex));
        }
        cut
    }
}

/// The mask of a position. Edges past the 64th at a vertex have none and join no cut.
fn bit(position: u32) -> u64 {
    1u64.checked_shl(position).unwrap_or(0)
}

/// The masks of the single bits of a mask.
fn bits(mask: u64) -> impl Iterator<Item = u64> + Clone {
    let rests = std::iter::successors(Some(mask), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest & rest.wrapping_neg())
}
