//! What a partial solution pays for passing the right side of a priced cut.
//!
//! Reduced costs refund a cut's price for each unit of its left side, but a solution is only owed the right side. So
//! its surplus counts against the slack too. An entry of a table counts each cut up to 2, in two bits, and pays for
//! whatever a join adds beyond that. A cut with the right side 1 counts twice over, at half its price.

use crate::solve::part::domain::Domain;
use crate::solve::search::rows::Rows;

/// For each place of a [`Ledger`], whether its cut has counted to 1, and to 2.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts([u128; 2]);

const PLACES: usize = u128::BITS as usize;

/// The cuts that can have a surplus.
pub(super) struct Cuts {
    /// The price of a count, and the number of vertices that can count.
    cuts: Vec<(i64, u32)>,
    /// For each vertex its cuts, each with the count of each choice.
    at: Vec<Vec<(u32, Vec<u8>)>>,
}

/// The cuts that a table counts, by their places, each with the number of its vertices that are still to come.
#[derive(Clone, Default)]
pub(super) struct Ledger(Vec<Option<(u32, u32)>>);

/// The counts of a join. Those of the first table keep their places.
pub(super) struct Tally {
    pub(super) ledger: Ledger,
    prices: [i64; PLACES],
    /// The new place of each of the second table's, as a bit.
    moved: [u128; PLACES],
    /// The places that the join's table still needs.
    kept: u128,
}

impl Cuts {
    /// Also returns the number of coefficients.
    pub(super) fn new(domain: &Domain, rows: &Rows, prices: &[i64], slack: i64) -> (Self, usize) {
        let (mut all, mut work) =
            (Self { cuts: Vec::new(), at: vec![Vec::new(); domain.vertices().len()] }, 0);
        for (row, &price) in rows.rows.iter().zip(prices).filter(|it| *it.1 > 1) {
            let mut groups: Vec<_> = row.groups.clone().map(|group| rows.group(group)).collect();
            groups.sort_by_key(|group| group.0);
            let (mut right, mut terms) = (row.right, Vec::new());
            for groups in groups.chunk_by(|a, b| a.0 == b.0) {
                let choices = domain.at(groups[0].0);
                let mut own = vec![0; choices.len()];
                for &(_, coefficient, members) in groups {
                    members.iter().for_each(|&it| own[it as usize - choices.start] += coefficient);
                }
                let least = own.iter().copied().min().unwrap_or(0);
                own.iter_mut().for_each(|coefficient| *coefficient -= least);
                (right, work) = (right - least, work + own.len());
                terms.push((groups[0].0, own));
            }
            if let 1 | 2 = right {
                let (number, times) = (all.cuts.len() as u32, 2 / right);
                all.cuts.push(((price / i64::from(times)).min(slack + 1), terms.len() as u32));
                for (vertex, own) in terms {
                    let counts = own.iter().map(|&it| (times * it).min(2) as u8);
                    all.at[vertex as usize].push((number, counts.collect()));
                }
            }
        }
        (all, work)
    }
}

impl Tally {
    /// A cut that finds no place is not counted, which only prunes less.
    pub(super) fn new(cuts: &Cuts, [first, second]: [&Ledger; 2], closing: &[u32]) -> Self {
        let mut ledger = first.clone();
        let mut moved = [0; PLACES];
        for (held, moved) in second.0.iter().zip(&mut moved) {
            let Some((cut, to_come)) = *held else { continue };
            *moved = ledger.enter(cuts, cut, cuts.cuts[cut as usize].1 - to_come);
        }
        for &(cut, _) in closing.iter().flat_map(|&vertex| &cuts.at[vertex as usize]) {
            ledger.enter(cuts, cut, 1);
        }
        let (mut prices, mut kept) = ([0; PLACES], 0);
        for (place, (cut, to_come)) in
            ledger.0.iter().enumerate().filter_map(|(i, it)| Some((i, (*it)?)))
        {
            prices[place] = cuts.cuts[cut as usize].0;
            kept |= u128::from(to_come > 0) << place;
        }
        Self { ledger, prices, moved, kept }
    }

    /// The counts of some choices of a closing vertex, by their places among its own.
    pub(super) fn of_choices(
        &self,
        cuts: &Cuts,
        vertex: u32,
        choices: impl Iterator<Item = usize>,
    ) -> Vec<Counts> {
        let placed = cuts.at[vertex as usize].iter();
        let placed: Vec<_> =
            placed.filter_map(|(cut, counts)| Some((self.ledger.place(*cut)?, counts))).collect();
        let bits = |choice: usize, least: u8| {
            placed.iter().map(|(place, counts)| u128::from(counts[choice] >= least) << place).sum()
        };
        choices.map(|choice| Counts([bits(choice, 1), bits(choice, 2)])).collect()
    }

    /// The counts of an entry of the second table.
    pub(super) fn moved(&self, counts: Counts) -> Counts {
        Counts(counts.0.map(|bits| places(bits).map(|place| self.moved[place]).sum()))
    }

    /// Adds counts, and returns what their surplus costs.
    #[inline]
    pub(super) fn add(&self, sum: &mut Counts, Counts([one, two]): Counts) -> i64 {
        let Counts([had_one, had_two]) = *sum;
        *sum = Counts([had_one | one, had_two | two | had_one & one]);
        let price = |bits| places(bits).map(|place| self.prices[place]).sum::<i64>();
        price(had_two & one) + price(had_one & two)
    }

    #[inline]
    pub(super) fn kept(&self, counts: Counts) -> Counts {
        Counts(counts.0.map(|bits| bits & self.kept))
    }

    pub(super) fn finish(mut self) -> Ledger {
        self.ledger.0.iter_mut().for_each(|held| *held = held.filter(|held| held.1 > 0));
        self.ledger
    }
}

impl Ledger {
    fn place(&self, cut: u32) -> Option<usize> {
        self.0.iter().position(|held| held.is_some_and(|held| held.0 == cut))
    }

    /// Notes that so many of a cut's vertices have come, and returns its place as a bit.
    fn enter(&mut self, cuts: &Cuts, cut: u32, vertices: u32) -> u128 {
        let free = || self.0.iter().position(Option::is_none).unwrap_or(self.0.len());
        let place = self.place(cut).unwrap_or_else(free);
        if place == PLACES {
            return 0;
        }
        self.0.resize(self.0.len().max(place + 1), None);
        self.0[place].get_or_insert((cut, cuts.cuts[cut as usize].1)).1 -= vertices;
        1 << place
    }
}

#[inline]
fn places(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
