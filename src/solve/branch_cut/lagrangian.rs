//! What multipliers prove, in integers and exactly as the verifier has it.
//!
//! Multiples of the cuts are subtracted from the costs. What is left of an edge is shared between its ends, and the
//! vertices' cheapest choices add up to a bound. By default the shares follow a *potential* at each vertex, so only the
//! few edges of the linear program need a number of their own, and a proof does not grow with the others.

use std::cmp::Reverse;
use std::sync::Arc;

use super::choices::{Costs, NEVER};
use super::cut::{Cut, Term};
use super::ends::{End, end_of, vertex_of};
use super::log::Log;
use super::patterns::Patterns;
use crate::control::{Control, Stop};
use crate::model::Instance;

/// All numbers are times the scale, and so small that no priced choice comes near [`NEVER`].
#[derive(Default)]
pub(super) struct Multipliers {
    pub(super) scale: i64,
    /// Each with its multiplier, and the limit that the node has on it.
    pub(super) cuts: Vec<(Arc<Cut>, i64, i32)>,
    /// For the ends on each side of each vertex. Without directions the two are equal.
    pub(super) potentials: Vec<[i64; 2]>,
    /// Edges, and what their first end pays beyond its default share.
    pub(super) shifts: Vec<(u32, i64)>,
}

impl Multipliers {
    pub(super) fn constant(&self) -> i128 {
        self.cuts
            .iter()
            .map(|&(_, multiplier, limit)| i128::from(multiplier) * i128::from(limit))
            .sum()
    }

    pub(super) fn write(&self, node: u32, is_directed: bool, log: &mut Log) {
        let rows: Vec<_> = self.cuts.iter().map(|held| (held.0.number_in(log), held.1)).collect();
        log.bound(node, self.scale, rows.into_iter());
        let sides = 1 + usize::from(is_directed);
        log.list("m", self.potentials.iter().flat_map(|own| &own[..sides]).copied());
        log.list(
            "shift",
            self.shifts.iter().flat_map(|&(edge, shift)| [i64::from(edge) + 1, shift]),
        );
    }
}

pub(super) struct Lagrangian<'a> {
    pub(super) costs: Costs<'a>,
    /// The ends at each vertex, ascending, whose edges are not eliminated. A solution with another costs at least `target`.
    pub(super) live: Vec<Vec<End>>,
    pub(super) target: u64,
}

impl<'a> Lagrangian<'a> {
    pub(super) fn new(
        part: &'a Instance,
        patterns: Arc<[Option<Patterns>]>,
        target: u64,
        control: &Control,
    ) -> Result<Self, Stop> {
        let ends_at = |vertex: u32| {
            control.check_step(16 * vertex as usize + 15)?;
            Ok(part.edges_at(vertex).iter().map(|&edge| end_of(part, edge, vertex)).collect())
        };
        let live = (0..part.vertex_count()).map(ends_at).collect::<Result<_, _>>()?;
        let (shares, nanoseconds) =
            (vec![0; 2 * part.edges().len()], (20.0 * f64::from(part.edge_count())).into());
        let costs = Costs {
            part,
            patterns,
            scale: 1,
            shares,
            terms: Default::default(),
            tilts: Vec::new(),
            nanoseconds,
        };
        Ok(Self { costs, live, target })
    }

    pub(super) fn is_live(&self, end: End) -> bool {
        self.live[vertex_of(self.costs.part, end) as usize].binary_search(&end).is_ok()
    }

    /// Sets the costs.
    pub(super) fn apply(
        &mut self,
        multipliers: &Multipliers,
        control: &Control,
    ) -> Result<(), Stop> {
        self.costs.scale = multipliers.scale;
        self.subtract_sets(multipliers, control)?;
        let Costs { part, shares, terms, tilts, .. } = &mut self.costs;
        terms.clear();
        let mut work = 0;
        for (cut, multiplier, _) in &multipliers.cuts {
            work += 15 * cut.terms.len();
            for &(term, coefficient) in &cut.terms {
                let added = -multiplier * i64::from(coefficient);
                match term {
                    Term::Edge(edge)
                        if self.live[part.edge(edge).u as usize]
                            .binary_search(&(2 * edge))
                            .is_err() => {}
                    Term::Edge(edge) => shares[2 * edge as usize] += added,
                    _ => *terms.entry(term).or_default() += added,
                }
            }
        }
        let potentials = &multipliers.potentials;
        for (ends, own) in self.live.iter().zip(potentials) {
            work += 50 + 6 * ends.len();
            for &end in ends.iter().filter(|&end| end % 2 == 0) {
                let whole = shares[end as usize];
                let first = (whole + own[0] - potentials[part.edge(end / 2).v as usize][1]) >> 1;
                (shares[end as usize], shares[end as usize + 1]) = (first, whole - first);
            }
        }
        for &(edge, shift) in &multipliers.shifts {
            let [first, second] = [0, 1].map(|side| 2 * edge as usize + side);
            (shares[first], shares[second]) =
                (shares[first].wrapping_add(shift), shares[second].wrapping_sub(shift));
        }
        *tilts = potentials.iter().map(|own| (own[0] - own[1]) / 2).collect();
        self.costs.spend(work);
        Ok(())
    }

    /// Gives each first end its edge's weight, less the multipliers of the sets that the edge leaves.
    ///
    /// Vertices that lie in the same sets come one after another, so nested sets are gone through only twice each.
    fn subtract_sets(&mut self, multipliers: &Multipliers, control: &Control) -> Result<(), Stop> {
        let mut sets: Vec<_> = multipliers.cuts.iter().map(|held| (&held.0.set, held.1)).collect();
        sets.sort_by_key(|set| Reverse(set.0.len()));
        let (part, count) = (self.costs.part, self.live.len());
        let (mut sets_at, mut sums) = (vec![Vec::new(); count], vec![0; count]);
        for (index, &(set, multiplier)) in sets.iter().enumerate() {
            self.costs.spend(15 * set.len());
            for &vertex in set {
                sets_at[vertex as usize].push(index);
                sums[vertex as usize] += multiplier;
            }
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by_key(|&vertex| &sets_at[vertex]);
        // For each vertex, the sum over those of the `held` sets that it is in.
        let (mut held, mut shared): (&[usize], _) = (&[], vec![0; count]);
        for (step, vertex) in order.into_iter().enumerate() {
            control.check_step(16 * step + 15)?;
            let kept =
                held.iter().zip(&sets_at[vertex]).take_while(|(old, new)| old == new).count();
            for (changed, sign) in [(&held[kept..], -1), (&sets_at[vertex][kept..], 1)] {
                for &(set, multiplier) in changed.iter().map(|&index| &sets[index]) {
                    self.costs.spend(set.len());
                    set.iter().for_each(|&member| shared[member as usize] += sign * multiplier);
                }
            }
            held = &sets_at[vertex];
            for &end in self.live[vertex].iter().filter(|&end| end % 2 == 0) {
                let edge = part.edge(end / 2);
                let refund = sums[vertex] + sums[edge.v as usize] - 2 * shared[edge.v as usize];
                self.costs.shares[end as usize] = multipliers.scale * edge.weight as i64 - refund;
            }
        }
        Ok(())
    }

    /// Reduced-cost fixing: eliminates the edges that no solution below `target` has, by multipliers of the root.
    /// Both `target` and every cost are multiples of `unit`. Returns their number.
    pub(super) fn eliminate(
        &mut self,
        multipliers: &Multipliers,
        [target, unit]: [u64; 2],
        control: &Control,
    ) -> Result<usize, Stop> {
        self.apply(multipliers, control)?;
        let choices = |vertex: usize| {
            control.check_step(16 * vertex + 15)?;
            Ok(self.costs.among(vertex as u32, self.live[vertex].iter().copied()))
        };
        let least = (0..self.live.len()).map(|vertex| Ok(choices(vertex)?.least(None, NEVER)));
        let least: Vec<i64> = least.collect::<Result<_, Stop>>()?;
        let sum =
            multipliers.constant() + least.iter().map(|&least| i128::from(least)).sum::<i128>();
        let slack = i128::from(target - unit) * i128::from(multipliers.scale) - sum;
        if least.contains(&NEVER) || !(0..i128::from(NEVER) / 4).contains(&slack) {
            return Ok(0);
        }
        let (slack, mut reduced_costs) = (slack as i64, vec![0; self.costs.shares.len() / 2]);
        for (vertex, &least) in least.iter().enumerate() {
            let mut choices = choices(vertex)?;
            for &end in &self.live[vertex] {
                let reduced_cost = &mut reduced_costs[end as usize / 2];
                if *reduced_cost <= slack {
                    *reduced_cost +=
                        choices.least(Some(end), least + slack - *reduced_cost + 1) - least;
                }
            }
        }
        let is_dear = |end: &mut End| reduced_costs[*end as usize / 2] > slack;
        let ends: usize =
            self.live.iter_mut().map(|ends| ends.extract_if(.., is_dear).count()).sum();
        if ends > 0 {
            self.target = self.target.min(target);
        }
        Ok(ends / 2)
    }
}
