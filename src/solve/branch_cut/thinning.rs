//! Keeps the linear program small. Its solution and its basis stay as they are.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ends::{End, degrees};
use super::program::{Choice, Program, ZERO};
use crate::solve::parameters::branch_cut::*;
use crate::solve::simplex::Id;

#[derive(Default)]
pub(super) struct Thinning {
    /// The edges and the choices past which the program is thinned out.
    most: [usize; 2],
    /// How often that has happened, how often too soon, and the pricings since the last time.
    times: u32,
    too_soon: i32,
    pricings: u32,
}

impl Program<'_> {
    /// Removes the cuts that have long been slack.
    pub(super) fn drop_idle_cuts(&mut self) {
        for held in &mut self.cuts {
            held.idle = if self.simplex.is_basic(held.row) { held.idle + 1 } else { 0 };
        }
        let counted = self.vertices.iter_mut().filter_map(|at| at.counted.as_mut());
        let overdue = counted.map(|counted| counted.age(&self.simplex)).filter(|&is| is).count();
        // A removal takes a pass over the whole program.
        if overdue > 0 || self.cuts.iter().any(|held| held.idle > 2 * IDLE_ROUNDS) {
            let gone = self.cuts.extract_if(.., |held| held.idle > IDLE_ROUNDS);
            let mut gone = gone.flat_map(|held| [held.row, held.artificial.column]).collect_vec();
            let counted = self.vertices.iter_mut().filter_map(|at| at.counted.as_mut());
            counted.for_each(|counted| counted.take_idle_rows(&mut gone));
            self.simplex.remove(&gone);
        }
    }

    fn sizes(&self) -> [usize; 2] {
        [self.edges.len(), self.vertices.iter().map(|at| at.choices.len()).sum()]
    }

    /// Thins out a program that has grown. If pricing brings too much back too soon, more is kept from then on, so the
    /// two cannot chase each other for ever.
    pub(super) fn thin_out_if_grown(&mut self) {
        let (sizes, thinning) = (self.sizes(), &mut self.thinning);
        thinning.pricings += 1;
        if sizes[0] > thinning.most[0] || sizes[1] > thinning.most[1] {
            let is_too_soon =
                thinning.times > 0 && thinning.pricings < CALM_PRICINGS + thinning.times;
            thinning.too_soon += i32::from(is_too_soon);
            (thinning.times, thinning.pricings) = (thinning.times + 1, 0);
            self.thin_out(|_| true);
        }
    }

    /// Removes the edges that are not live, and the dearest edges and choices beyond those that are kept.
    pub(super) fn thin_out(&mut self, is_live: impl Fn(u32) -> bool) {
        self.nanoseconds += 200.0 * self.sizes().iter().sum::<usize>() as f64;
        let degree = |vertex| degrees(self.part, vertex).last().map_or(0, |most| most.count).max(2);
        let pairs_of_ends = (0..self.part.vertex_count()).map(|it| f64::from(degree(it)) / 2.0);
        let share = pairs_of_ends.sum::<f64>() * GROWTH.powi(self.thinning.too_soon);
        let (kept, mut gone) =
            ([KEPT_EDGES, KEPT_CHOICES].map(|each| (each * share) as usize), Vec::new());
        for (reduced_cost, edge) in self.unused_edges() {
            if !is_live(edge) || (reduced_cost > 0.0 && self.edges.len() > kept[0]) {
                self.take_out_edge(edge, &mut gone);
            }
        }
        let simplex = &self.simplex;
        let reduced_cost =
            |it: &Choice| if it.count == 0 { 0.0 } else { simplex.reduced_cost(it.column) };
        let priced = self.vertices.iter().filter(|at| at.plain_rows.is_none());
        let mut all = priced.flat_map(|at| &at.choices).map(reduced_cost).collect_vec();
        if all.len() > kept[1] {
            let most = all.select_nth_unstable_by(kept[1], f64::total_cmp).1.max(1e-3);
            for at in self.vertices.iter_mut().filter(|at| at.plain_rows.is_none()) {
                gone.extend(
                    at.choices.extract_if(.., |it| reduced_cost(it) > most).map(|it| it.column),
                );
            }
        }
        self.simplex.remove(&gone);
        self.thinning.most =
            [0, 1].map(|kind| (GROWTH * self.sizes()[kind].max(kept[kind]) as f64) as usize);
    }

    /// Each after its reduced cost with that of its best choice at each end, the dearest first.
    fn unused_edges(&self) -> Vec<(f64, u32)> {
        let (simplex, mut best) = (&self.simplex, FxHashMap::<End, f64>::default());
        for choice in self.vertices.iter().flat_map(|at| &at.choices) {
            let cost = simplex.reduced_cost(choice.column);
            for &end in &choice.ends {
                best.entry(end).and_modify(|best| *best = best.min(cost)).or_insert(cost);
            }
        }
        let unused =
            self.edges.iter().filter(|(_, it)| !it.is_pinned && simplex.value(it.column) < ZERO);
        let priced = unused.map(|(&edge, core)| {
            let ends = (2 * edge..2 * edge + 2).filter_map(|end| best.get(&end));
            (simplex.reduced_cost(core.column) + ends.sum::<f64>(), edge)
        });
        priced.sorted_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))).collect()
    }

    /// Takes out an edge with its rows and choices, if that leaves a basis.
    fn take_out_edge(&mut self, edge: u32, gone: &mut Vec<Id>) {
        let (core, ends) = (&self.edges[&edge], self.part.edge(edge).ends());
        let (mut ids, mut rows) = (vec![core.column], 0);
        let has_edge = |choice: &Choice| choice.ends.iter().any(|end| end / 2 == edge);
        for (vertex, row) in ends.into_iter().zip(core.rows) {
            let at = &self.vertices[vertex as usize];
            if at.is_listed() {
                ids.extend(
                    at.choices.iter().filter(|it| has_edge(it)).map(|it| it.column).chain([row]),
                );
                rows += 1;
            }
        }
        if ids.iter().filter(|&&id| self.simplex.is_basic(id)).count() == rows {
            for vertex in ends {
                let at = &mut self.vertices[vertex as usize];
                at.core.retain(|end| end / 2 != edge);
                for cap in at.counted.iter_mut().flat_map(|counted| &mut counted.caps) {
                    cap.ends.retain(|end| *end / 2 != edge);
                }
                at.choices.retain(|choice| !has_edge(choice));
            }
            self.edges.remove(&edge);
            gone.extend(ids);
        }
    }
}
