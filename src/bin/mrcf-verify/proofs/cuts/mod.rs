//! The proof `cuts`: branch and cut on a linear program.
//!
//! `rows` has the inequalities. A bound subtracts multiples of them from the costs, shares what is left of each edge
//! between its ends, and adds up the vertices' cheapest choices, which `choices` or `patterns` finds.

mod choices;
mod patterns;
mod rows;

use rustc_hash::FxHashMap;

use self::choices::{Choices, MOST_DEGREE, cheapest_digon};
use self::patterns::{NEVER, Patterns};
use self::rows::{Row, Term};
use super::branching::{self, Multipliers, Program};
use super::unit;
use crate::input::cursor::Cursor;
use crate::problem::costs::MOST_COST;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

struct Cuts<'a> {
    part: &'a Part,
    unit: u128,
    /// For each vertex, if it is counted.
    patterns: Vec<Option<Patterns>>,
    rows: Vec<Row>,
    /// The ends at each vertex whose edges are not eliminated. A solution with another edge, or a digon, costs at least `target`.
    live: Vec<Vec<End>>,
    target: u128,
    /// What each live end pays under the latest multipliers.
    shares: Vec<i128>,
}

/// Checks every step.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let (unit, vertices) = (unit::read(part, lines)?.into(), 0..part.vertex_count());
    let mut patterns: Vec<_> = vertices.clone().map(|_| None).collect();
    for vertex in lines.set("counted", "vertex", part.vertex_count())? {
        patterns[vertex] = Patterns::new(part, vertex);
        lines.require(
            patterns[vertex].is_some(),
            format_args!("vertex {} cannot be counted", vertex + 1),
        )?;
    }
    let searched = vertices.clone().filter(|&vertex| patterns[vertex].is_none());
    let mut degrees = searched.flat_map(|vertex| part.possible_degrees(vertex));
    let reason = format_args!("`cuts` takes no degree above {MOST_DEGREE}, unless it is counted");
    lines.require(degrees.all(|degree| degree.count <= MOST_DEGREE), reason)?;
    let live = vertices.map(|vertex| part.ends_at(vertex).to_vec()).collect();
    let shares = vec![0; 2 * part.edges.len()];
    let mut cuts =
        Cuts { part, unit, patterns, rows: Vec::new(), live, target: cheapest_digon(part), shares };
    let bound = branching::check(&mut cuts, lines)?;
    Ok(Bound::within(bound, part.cost_ceiling().min(MOST_COST.into()) as u64))
}

impl Program for Cuts<'_> {
    fn row(&mut self, lines: &mut Cursor) -> Result<Option<i32>, Failure> {
        let Some(row) = rows::read(self.part, |v| self.patterns[v].is_some(), lines)? else {
            return Ok(None);
        };
        self.rows.push(row);
        Ok(self.rows.last().map(|row| row.right_side))
    }

    fn bound(&mut self, multipliers: &Multipliers, lines: &mut Cursor) -> Result<u128, Failure> {
        let (part, scale) = (self.part, multipliers.scale);
        let (mut sets, mut terms) = (Vec::new(), FxHashMap::<Term, i128>::default());
        for &(row, multiplier) in &multipliers.rows {
            sets.extend(self.rows[row].sets.iter().map(|set| (&set[..], multiplier)));
            for &(term, coefficient) in &self.rows[row].terms {
                *terms.entry(term).or_default() -= multiplier * i128::from(coefficient);
            }
        }
        // Until it is shared out, the first end has all of an edge's reduced cost.
        for_each_crossing(part, &self.live, sets, |end, refund| {
            self.shares[end.index()] = scale * i128::from(part.weight(end)) - refund;
        });
        for (&term, &cost) in &terms {
            match term {
                Term::Edge(edge) => self.shares[2 * edge as usize] += cost,
                Term::Pair(..) => lines.require(cost >= 0, "a pair of edges gains")?,
                Term::Degree(..) | Term::Count(..) => {}
            }
        }
        let tilts = self.share_out(lines)?;
        let choices = |v: usize| {
            Choices::new(
                part,
                (v, self.patterns[v].as_ref()),
                scale,
                &terms,
                &self.live[v],
                &self.shares,
                tilts[v],
            )
        };
        let least: Vec<i128> = (0..tilts.len()).map(|v| choices(v).least(None, NEVER)).collect();
        if least.contains(&NEVER) {
            return Ok(self.target);
        }
        let sum = multipliers.constant + least.iter().sum::<i128>();
        let bound = (sum.max(0) as u128).div_ceil(scale as u128 * self.unit) * self.unit;
        let bound = bound.min(self.target);
        if lines.take_if("eliminate")? {
            let target = lines.number::<u64>()?;
            lines.require(target > 0, "the target must be positive")?;
            lines.require(multipliers.is_root, "only the root can eliminate edges")?;
            let slack =
                (i128::from(target) - 1) / self.unit as i128 * self.unit as i128 * scale - sum;
            let mut reduced_cost = vec![0; part.edges.len()];
            for (vertex, &least) in least.iter().enumerate() {
                let mut choices = choices(vertex);
                for &end in &self.live[vertex] {
                    reduced_cost[end.edge()] +=
                        choices.least(Some(end), least + slack.max(0) + 1) - least;
                }
            }
            self.live
                .iter_mut()
                .for_each(|ends| ends.retain(|end| reduced_cost[end.edge()] <= slack));
            self.target = self.target.min(target.into());
        }
        Ok(bound)
    }
}

impl Cuts<'_> {
    /// Any way to share is sound. Returns for each vertex about how much more its arcs out pay than its arcs in, halved.
    fn share_out(&mut self, lines: &mut Cursor) -> Result<Vec<i128>, Failure> {
        let (part, sides) = (self.part, 1 + usize::from(self.part.is_directed));
        let potentials: Vec<i64> = lines.list("m", Cursor::number)?;
        let reason = "there must be one potential for each vertex, or two with directions";
        lines.require(potentials.len() == sides * part.vertex_count(), reason)?;
        let potential =
            |end: End| i128::from(potentials[sides * part.vertex(end) + end.side() % sides]);
        for &end in self.live.iter().flatten().filter(|end| end.side() == 0) {
            let whole = self.shares[end.index()];
            let first = (whole + potential(end) - potential(end.opposite())) >> 1;
            (self.shares[end.index()], self.shares[end.opposite().index()]) =
                (first, whole - first);
        }
        lines.list("shift", |lines| {
            let (edge, shift) = (lines.index("edge", part.edges.len())?, lines.number::<i64>()?);
            self.shares[2 * edge] += i128::from(shift);
            self.shares[2 * edge + 1] -= i128::from(shift);
            Ok(())
        })?;
        let tilt = |own: &[i64]| (i128::from(own[0]) - i128::from(own[sides - 1])) / 2;
        Ok(potentials.chunks(sides).map(tilt).collect())
    }
}

/// Visits each live first end with the sum of the multipliers of the sets that its edge leaves.
///
/// Vertices that lie in the same sets come one after another, so nested sets are gone through only twice each.
fn for_each_crossing(
    part: &Part,
    live: &[Vec<End>],
    mut sets: Vec<(&[u32], i128)>,
    mut visit: impl FnMut(End, i128),
) {
    sets.sort_by_key(|set| std::cmp::Reverse(set.0.len()));
    let (mut sets_at, mut sums) = (vec![Vec::new(); live.len()], vec![0; live.len()]);
    for (index, &(set, multiplier)) in sets.iter().enumerate() {
        for &vertex in set {
            sets_at[vertex as usize].push(index);
            sums[vertex as usize] += multiplier;
        }
    }
    let mut order: Vec<usize> = (0..live.len()).collect();
    order.sort_unstable_by_key(|&vertex| &sets_at[vertex]);
    // For each vertex, the sum over those of the `held` sets that it is in.
    let (mut held, mut shared): (&[usize], _) = (&[], vec![0; live.len()]);
    for vertex in order {
        let kept = held.iter().zip(&sets_at[vertex]).take_while(|(old, new)| old == new).count();
        for (changed, sign) in [(&held[kept..], -1), (&sets_at[vertex][kept..], 1)] {
            for &(set, multiplier) in changed.iter().map(|&index| &sets[index]) {
                set.iter().for_each(|&member| shared[member as usize] += sign * multiplier);
            }
        }
        held = &sets_at[vertex];
        for &end in live[vertex].iter().filter(|end| end.side() == 0) {
            let other = part.neighbour(end);
            visit(end, sums[vertex] + sums[other] - 2 * shared[other]);
        }
    }
}
