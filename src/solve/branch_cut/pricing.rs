//! From the duals of the linear program to an exact bound, and to the edges and choices that the program lacks.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::choices::NEVER;
use super::cut::Cut;
use super::ends::{End, Ends, vertex_of};
use super::lagrangian::{Lagrangian, Multipliers};
use super::program::{Program, Vertex};
use crate::control::{Control, Stop};
use crate::solve::parameters::branch_cut::*;

/// A scaled cost or multiplier is at most this, and so are the multipliers of the cuts together.
pub(super) const MOST_SCALED: f64 = (1u64 << 50) as f64;

/// Choices, each after its vertex.
pub(super) type Wanted = Vec<(u32, Ends)>;

impl Program<'_> {
    /// The duals and the multipliers of some branches, rounded at a scale of at most `finest`.
    pub(super) fn multipliers(
        &mut self,
        branches: Vec<(Arc<Cut>, f64, i32)>,
        finest: f64,
    ) -> Multipliers {
        self.nanoseconds += (200 * self.vertices.len() + 100 * self.edges.len()) as f64;
        let dual = |row| self.simplex.dual(row);
        let cuts = self.cuts.iter().filter(|held| dual(held.row) > 0.0);
        let cuts = cuts.map(|held| (Arc::clone(&held.cut), dual(held.row), held.cut.right_side));
        let cuts = cuts.chain(branches).collect_vec();
        let potentials =
            (0..).zip(&self.vertices).map(|(v, at)| self.potentials(v, at)).collect_vec();
        let shifts = self.edges.iter().map(|(&edge, core)| {
            let ends = self.part.edge(edge).ends();
            let beyond = |side: usize| {
                let counted = self.vertices[ends[side] as usize].counted.as_ref();
                let relief =
                    counted.map_or(0.0, |it| it.relief(2 * edge + side as u32, &self.simplex));
                dual(core.rows[side]) - relief - potentials[ends[side] as usize][side]
            };
            (edge, (beyond(0) - beyond(1)) / 2.0)
        });
        let shifts = shifts.collect_vec();
        let own = potentials.iter().flatten().chain(shifts.iter().map(|shift| &shift.1));
        let size =
            own.fold(cuts.iter().map(|cut| cut.1.abs()).sum(), |most: f64, it| most.max(it.abs()));
        // Duals that fit at no scale shrink, which is sound as any multipliers are.
        let rate = finest.min(MOST_SCALED / size);
        let rate = if rate >= 1.0 { rate.floor() } else { rate };
        let round = |value: f64| (value * rate).round() as i64;
        Multipliers {
            scale: (rate as i64).max(1),
            cuts: cuts
                .into_iter()
                .map(|it| (it.0, round(it.1), it.2))
                .filter(|it| it.1 != 0)
                .collect(),
            potentials: potentials.iter().map(|own| own.map(round)).collect(),
            shifts: shifts.iter().map(|it| (it.0, round(it.1))).filter(|it| it.1 != 0).collect(),
        }
    }

    /// What an end outside the core must pay to be as dear as those of the vertex's best choice, with their pairs.
    fn potentials(&self, vertex: u32, at: &Vertex) -> [f64; 2] {
        let simplex = &self.simplex;
        if let Some(rows) = at.plain_rows {
            return rows.map(|row| simplex.dual(row));
        }
        let rank = |count: u32, column| (count < 2, simplex.reduced_cost(column));
        let best = at.choices.iter().filter(|it| it.count > 0).min_by(|a, b| {
            rank(a.count, a.column)
                .partial_cmp(&rank(b.count, b.column))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let Some(best) = best else { return [0.0; 2] };
        let mut sides = [0.0; 2];
        for &end in &best.ends {
            sides[end as usize % 2] += simplex.dual(self.edges[&(end / 2)].rows[end as usize % 2]);
        }
        if let Some((counted, patterns)) =
            at.counted.as_ref().zip(self.patterns[vertex as usize].as_ref())
        {
            let groups = counted.rows.iter().zip(patterns.counts(best.pattern));
            sides[0] = groups.map(|(&row, &count)| simplex.dual(row) * f64::from(count)).sum();
        }
        let price = self.part.rule(vertex).price(best.count).unwrap_or(0);
        let pairs = (best.cost - price) as f64 - simplex.reduced_cost(best.column).max(0.0);
        let each = (sides[0] + sides[1] + pairs) / f64::from(best.count);
        let tilt = if self.part.is_directed() && best.count == 2 {
            (sides[0] - sides[1]) / 2.0
        } else {
            0.0
        };
        [each + tilt, each - tilt]
    }

    /// The sum of the vertices' cheapest choices, unless one has none, and the choices that are cheaper by `tolerance`
    /// than all that the program has.
    pub(super) fn price(
        &self,
        lagrangian: &Lagrangian,
        tolerance: i64,
        control: &Control,
    ) -> Result<(Option<i128>, Wanted), Stop> {
        let (costs, mut sum, mut wanted) = (&lagrangian.costs, Some(0), Wanted::new());
        for (vertex, (at, live)) in (0..).zip(self.vertices.iter().zip(&lagrangian.live)) {
            control.check_step(16 * vertex as usize + 15)?;
            costs.spend(20 * at.choices.len());
            let core: Ends =
                at.core.iter().copied().filter(|end| live.binary_search(end).is_ok()).collect();
            let held = if self.edges.is_empty() {
                NEVER
            } else if !at.is_listed() {
                let mut choices = costs.among(vertex, core.into_iter());
                match &choices.counted {
                    Some(counted) => {
                        at.choices.iter().map(|it| counted.values[it.pattern]).fold(NEVER, i64::min)
                    }
                    None => choices.least(None, NEVER),
                }
            } else {
                let is_live = |ends: &Ends| {
                    core.len() == at.core.len() || ends.iter().all(|end| core.contains(end))
                };
                let choices = at.choices.iter().filter(|choice| is_live(&choice.ends));
                choices.map(|it| costs.of_choice(vertex, &it.ends, it.cost)).min().unwrap_or(NEVER)
            };
            let mut choices = costs.among(vertex, live.iter().copied());
            let count = if self.edges.is_empty() { FIRST_CHOICES } else { NEW_CHOICES };
            let cheaper = choices.cheapest(None, count, held);
            let least = cheaper.first().map_or(held, |choice| choice.0);
            sum = sum.filter(|_| least < NEVER).map(|sum| sum + i128::from(least));
            let cheaper = cheaper.iter().filter(|choice| choice.0 < held - tolerance);
            wanted.extend(cheaper.map(|choice| (vertex, choice.1.clone())));
        }
        Ok((sum, wanted))
    }

    /// Adds choices with their edges, and for each new edge its best choices at both ends.
    pub(super) fn extend(&mut self, mut wanted: Wanted, lagrangian: &Lagrangian) {
        let (part, costs, index) = (self.part, &lagrangian.costs, self.index());
        let edges = wanted.iter().flat_map(|choice| &choice.1).map(|end| end / 2);
        let edges = edges
            .filter(|edge| !self.edges.contains_key(edge))
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let ends = edges.iter().flat_map(|edge| [2 * edge, 2 * edge + 1]);
        let ends = ends.map(|end| (vertex_of(part, end), end)).sorted_unstable().collect_vec();
        // How much dearer than its vertex's best the best choice with each new end is.
        let mut reduced_cost = FxHashMap::<End, i64>::default();
        for new in ends.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, at) = (new[0].0, &self.vertices[new[0].0 as usize]);
            if !at.is_listed() {
                continue;
            }
            let old = at.core.iter().copied().filter(|&end| lagrangian.is_live(end));
            let mut choices = costs.among(vertex, old.chain(new.iter().map(|new| new.1)));
            let least = choices.least(None, NEVER);
            for &(_, end) in new {
                let best = choices.cheapest(Some(end), PARTNERS, NEVER);
                reduced_cost.extend(best.first().map(|choice| (end, choice.0 - least)));
                wanted.extend(best.iter().map(|choice| (vertex, choice.1.clone())));
            }
        }
        for edge in edges {
            let [first, second] = [2 * edge, 2 * edge + 1];
            let even = reduced_cost
                .get(&second)
                .zip(reduced_cost.get(&first))
                .map_or(0, |(b, a)| (b - a) / 2);
            let shares =
                [costs.shares[first as usize] + even, costs.shares[second as usize] - even];
            self.add_edge(edge, shares.map(|share| share as f64 / costs.scale as f64), &index);
        }
        wanted.into_iter().for_each(|(vertex, ends)| self.add_choice(vertex, ends, &index));
    }
}
