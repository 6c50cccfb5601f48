//! The unit of a part: a number that divides the cost of every solution, so that bounds round up to its multiples.

use crate::model::Instance;

/// Every cost that a solution can be made of, or else a divisor of some.
pub(crate) fn costs(part: &Instance) -> impl Iterator<Item = u64> {
    let rules = part.rules().iter();
    let prices = rules.flat_map(|rule| {
        rule.choices().iter().map(|it| it.1).chain(rule.one_way().into_iter().flatten())
    });
    let turns = part.listed_turns().iter().filter_map(|turn| turn.cost);
    let pairs = part.turn_rate().map(|_| 1).into_iter().chain(part.costs().distinct()).chain(turns);
    pairs.chain(prices).chain(part.edges().iter().map(|edge| edge.weight))
}

/// The greatest common divisor of the [`costs`], and at least 1.
pub(crate) fn unit(part: &Instance) -> u64 {
    let gcd = |unit, cost| if unit == 1 { 1 } else { num_integer::gcd(unit, cost) };
    costs(part).fold(0, gcd).max(1)
}
