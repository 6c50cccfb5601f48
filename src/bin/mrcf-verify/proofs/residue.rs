//! The prefix `residue`: all solutions cost the same modulo a step, so a bound rounds up to the next such cost.
//!
//! Prices move cost between an edge's ends until all choices of a vertex agree modulo the step. They count in halves.

use itertools::Itertools;

use crate::input::cursor::Cursor;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

/// Checks the prices, and rounds what the proof that follows them yields.
pub fn check(
    part: &Part,
    lines: &mut Cursor,
    rest: impl FnOnce(&mut Cursor) -> Result<Bound, Failure>,
) -> Result<Bound, Failure> {
    let step = i128::from(lines.number::<u64>()?);
    lines.require(step > 0, "the step must be positive")?;
    let prices: Vec<u64> = lines.list("m", Cursor::number)?;
    lines.require(prices.len() == part.edges.len(), "there must be one price for each edge")?;
    let paid = |end: &End| match (end.side(), i128::from(prices[end.edge()])) {
        (0, price) => 2 * i128::from(part.weight(*end)) + price,
        (_, price) => -price,
    };
    let mut halves = 0;
    for vertex in 0..part.vertex_count() {
        let sizes = part.rule(vertex).iter().map(|degree| degree.count as usize).dedup();
        let sizes = sizes.filter(|&size| size <= part.ends_at(vertex).len());
        let sets = sizes.flat_map(|size| part.ends_at(vertex).iter().copied().combinations(size));
        let mut residues = sets.filter_map(|set| {
            let cost = 2 * part.cost_at(vertex, &set)? as i128 + set.iter().map(paid).sum::<i128>();
            Some(cost.rem_euclid(2 * step))
        });
        let first = residues.next().unwrap_or(0);
        let reason = || format!("the choices of vertex {} differ in their residues", vertex + 1);
        if residues.any(|residue| residue != first) {
            return Err(lines.reject(reason()));
        }
        halves += first;
    }
    lines.require(halves % 2 == 0, "the residues sum to half a cost")?;
    let Bound::AtLeast(bound) = rest(lines)? else { return Ok(Bound::Infeasible) };
    let lack = (halves / 2 - i128::from(bound)).rem_euclid(step);
    Ok(Bound::AtLeast(bound.saturating_add(lack as u64)))
}
