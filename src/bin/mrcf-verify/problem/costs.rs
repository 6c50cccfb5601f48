//! What a pair of colours costs.

use itertools::Itertools;

use super::angles::{HALF_TURN, Rate};

/// No weight, price or pair costs more, and no solution does.
pub const MOST_COST: u64 = 1 << 62;

/// Up to this many colours the table is also kept as a matrix.
const MATRIX_COLOURS: usize = 512;

/// What two edges cost where they meet. `None` means that they are forbidden together.
pub type Cost = Option<u64>;

/// The greatest common divisor.
pub fn gcd(a: u128, b: u128) -> u128 {
    num_integer::gcd(a, b)
}

/// The cost of each ordered pair of colours, and what is true of all pair costs of the instance.
#[derive(Default)]
pub struct Costs {
    colours: usize,
    same: Cost,
    different: Cost,
    listed: Vec<([u32; 2], Cost)>,
    matrix: Vec<Cost>,
    /// Set only if some edge has headings, and some angle costs something.
    pub rate: Option<Rate>,
    /// The greatest common divisor of the costs that pairs of colours have, or 1 with a rate.
    pub divisor: u128,
    /// The least and the greatest cost of any pair of colours or turn, or 0 if there is none.
    pub least: u64,
    pub greatest: u64,
    /// Whether any pair of colours or turn is forbidden.
    pub forbids: bool,
}

impl Costs {
    /// `listed` ascends strictly by its pairs.
    pub fn new(
        colours: usize,
        [same, different]: [Cost; 2],
        listed: Vec<([u32; 2], Cost)>,
        turns: impl Iterator<Item = Cost>,
        rate: Option<Rate>,
    ) -> Self {
        // A default counts only if some pair falls back to it.
        let diagonal = listed.iter().filter(|([a, b], _)| a == b).count();
        let mut all = listed.iter().map(|&(_, cost)| cost).collect_vec();
        all.extend((diagonal < colours).then_some(same));
        all.extend((listed.len() - diagonal < colours * colours - colours).then_some(different));
        let divisor = all.iter().flatten().fold(0, |divisor, &cost| gcd(divisor, cost.into()));
        let divisor = rate.map_or(divisor, |_| 1);
        let dearest = all.iter().flatten().max().zip(rate);
        all.extend(dearest.map(|(cost, rate)| Some(cost + rate.cost(HALF_TURN))));
        all.extend(turns);
        let (least, greatest) =
            all.iter().flatten().copied().minmax().into_option().unwrap_or((0, 0));
        let (forbids, matrix) = (all.contains(&None), Vec::new());
        let mut costs = Self {
            colours,
            same,
            different,
            listed,
            matrix,
            rate,
            divisor,
            least,
            greatest,
            forbids,
        };
        let side = if colours <= MATRIX_COLOURS { colours as u32 } else { 0 };
        costs.matrix = (0..side * side).map(|cell| costs.get(cell / side, cell % side)).collect();
        costs
    }

    /// What colour `a` costs where it meets colour `b`. Between arcs, `a` comes in and `b` goes out.
    #[inline]
    pub fn get(&self, a: u32, b: u32) -> Cost {
        if let Some(&cost) = self.matrix.get(a as usize * self.colours + b as usize) {
            return cost;
        }
        match self.listed.binary_search_by_key(&[a, b], |&(pair, _)| pair) {
            Ok(found) => self.listed[found].1,
            Err(_) if a == b => self.same,
            Err(_) => self.different,
        }
    }

    /// Whether a cost depends only on whether the colours are equal.
    pub fn has_only_defaults(&self) -> bool {
        self.listed.is_empty()
    }

    /// The sum of `of` the cost of colour `a` against each of the ascending `colours`. Walks the
    /// colours or the pairs listed for `a`, whichever are fewer, so that hubs stay cheap.
    pub fn against(&self, a: u32, colours: &[u32], of: &dyn Fn(Cost) -> u64) -> u128 {
        let [start, end] = [a, a + 1].map(|a| self.listed.partition_point(|(pair, _)| pair[0] < a));
        if colours.len() <= end - start {
            return colours.iter().map(|&b| u128::from(of(self.get(a, b)))).sum();
        }
        let (mut sum, mut unlisted) = (0, colours.len() as u128);
        for b in
            self.listed[start..end].iter().map(|(pair, _)| pair[1]).filter(|&b| b != a).chain([a])
        {
            let count = colours.partition_point(|&c| c <= b) - colours.partition_point(|&c| c < b);
            sum += count as u128 * u128::from(of(self.get(a, b)));
            unlisted -= count as u128;
        }
        sum + unlisted * u128::from(of(self.different))
    }
}
