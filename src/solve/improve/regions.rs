//! Improves a solution by solving small regions exactly, with everything outside them held fixed.
//!
//! A region is a random ball of vertices. Its size follows the predicted work of its plan, and the work
//! allowed grows while regions fail to improve, so the search never stays in one local optimum for good.

use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::model::Classes;
use crate::model::{DegreeRule, Edge, Instance};
use crate::solve::machine::tactics::Tactics;
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::Findings;
use crate::solve::part::reduce::reduce;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::Planner;

/// The least work that a region's tables are allowed, in nanoseconds.
const LEAST_WORK: f64 = 6e5;

pub(crate) struct Regions<'a> {
    part: &'a Instance,
    random: fastrand::Rng,
    /// The vertices in the next region.
    size: f64,
    /// The vertices of the regions since the last improvement.
    tried_in_vain: f64,
    /// The nanoseconds that regions are counted to have taken.
    pub(crate) spent: f64,
}

impl<'a> Regions<'a> {
    pub(crate) fn new(part: &'a Instance, seed: u64) -> Self {
        Self {
            part,
            random: fastrand::Rng::with_seed(seed),
            size: 12.0,
            tried_in_vain: 0.0,
            spent: 0.0,
        }
    }

    /// Whether the solution is still far from one that regions cannot improve.
    pub(crate) fn is_gaining(&self) -> bool {
        self.tried_in_vain < f64::from(self.part.vertex_count())
    }

    /// Whether every vertex has been in several regions since the last improvements.
    pub(crate) fn has_stalled(&self) -> bool {
        self.tried_in_vain > 10.0 * f64::from(self.part.vertex_count())
    }

    /// Solves some regions of the findings' solution, if there is one.
    pub(crate) fn improve(
        &mut self,
        findings: &mut Findings,
        control: &Control,
    ) -> Result<(), Stop> {
        let Some(solution) = &findings.solution else { return Ok(()) };
        let (part, before) = (self.part, solution.cost());
        let mut chosen = vec![false; part.edges().len()];
        solution.edges().iter().for_each(|&edge| chosen[edge as usize] = true);
        // Enough regions that pricing the whole solution afterwards is a small share.
        let until = self.spent + 2e3 * f64::from(part.edge_count());
        let quiet = Control { observer: None, ..control.clone() };
        let mut result = Ok(());
        while result.is_ok() && self.spent < until {
            result = self.solve_region(&mut chosen, &quiet);
        }
        let edges = (0..).zip(chosen).filter(|&(_, chosen)| chosen).map(|(edge, _)| edge).collect();
        let after = findings.offer(part, edges);
        if after < before {
            self.tried_in_vain /= 2.0;
        }
        result
    }

    fn solve_region(&mut self, chosen: &mut [bool], control: &Control) -> Result<(), Stop> {
        control.check()?;
        let (region, numbers) = self.region(chosen);
        let rounds = self.tried_in_vain / f64::from(self.part.vertex_count());
        let allowed =
            LEAST_WORK * (1.0 + rounds * rounds / 25.0) + 3e3 * f64::from(region.edge_count());
        self.spent += 3e3 * f64::from(region.edge_count() + 10);
        self.tried_in_vain += self.size;
        let reduction = reduce(&region, control)?.expect("the solution at hand fits the region");
        let (threads, mut fits) = (Threads::new(1), true);
        for piece in &reduction.parts {
            let classes = Classes::new(&piece.instance, control)?;
            let mut planner =
                Planner::new(&piece.instance, &classes, self.random.u64(..), &threads, control);
            planner.try_heuristics()?;
            planner.refine(allowed / 4.0)?;
            self.spent += planner.spent;
            let plan = planner.finish()?.filter(|_| planner.best.nanoseconds <= allowed);
            let dense = plan
                .map(|plan| {
                    Dense::new(&piece.instance, &classes, &plan, Tactics::default(), control)
                })
                .transpose()?;
            let Some(dense) = dense.filter(|dense| control.fits(4.0 * dense.bytes()).is_ok())
            else {
                fits = false;
                continue;
            };
            self.spent += dense.nanoseconds();
            let (_, best) =
                dense.run(&threads, control)?.expect("the solution at hand fits the piece");
            let number = |edge: u32| numbers[piece.edges[edge as usize] as usize] as usize;
            (0..piece.instance.edge_count()).for_each(|edge| chosen[number(edge)] = false);
            best.into_iter().for_each(|edge| chosen[number(edge)] = true);
        }
        self.size = (self.size * if fits { 1.04 } else { 0.88 })
            .clamp(3.0, f64::from(self.part.vertex_count().max(3)));
        Ok(())
    }

    /// A random ball as an instance, and the part's number of each of its edges. A chosen edge that
    /// leaves the ball ends at a vertex of its own that needs it.
    fn region(&mut self, chosen: &[bool]) -> (Instance, Vec<u32>) {
        let part = self.part;
        let (mut ball, mut local) = (Vec::new(), FxHashMap::default());
        let mut reachable = vec![self.random.u32(..part.vertex_count())];
        while ball.len() < self.size as usize && !reachable.is_empty() {
            // A vertex is listed once for each edge into the ball, so balls tend to be compact.
            let vertex = reachable.swap_remove(self.random.usize(..reachable.len()));
            if let std::collections::hash_map::Entry::Vacant(entry) = local.entry(vertex) {
                entry.insert(ball.len() as u32);
                ball.push(vertex);
                reachable.extend(
                    part.edges_at(vertex).iter().map(|&edge| part.edge(edge).other(vertex)),
                );
            }
        }
        let (mut rules, mut rule_numbers) = (vec![DegreeRule::exactly(1)], FxHashMap::default());
        let mut rule_of: Vec<u32> = Vec::new();
        for &vertex in &ball {
            rule_of.push(*rule_numbers.entry(part.rule_number(vertex)).or_insert_with(|| {
                rules.push(part.rule(vertex).clone());
                rules.len() as u32 - 1
            }));
        }
        let (mut edges, mut numbers) = (Vec::new(), Vec::new());
        for (u, &vertex) in (0..).zip(&ball) {
            for &number in part.edges_at(vertex) {
                let v = match local.get(&part.edge(number).other(vertex)) {
                    Some(&v) if u < v => v,
                    None if chosen[number as usize] => {
                        rule_of.push(0);
                        rule_of.len() as u32 - 1
                    }
                    _ => continue,
                };
                edges.push(Edge { u, v, ..*part.edge(number) });
                numbers.push(number);
            }
        }
        (part.derive(crate::model::Outline { edges, rules, rule_of }, &[], Some), numbers)
    }
}
