//! A part as a [`Relaxation`]: it ties the linear program, its cuts and the exact bound together.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::counted::Threshold;
use super::cut::{Cut, Term};
use super::ends::{Ends, cheapest_digon, degrees, end_of, is_digon};
use super::lagrangian::{Lagrangian, Multipliers};
use super::log::Log;
use super::patterns::Patterns;
use super::pricing::{MOST_SCALED, Wanted};
use super::program::{Program, ZERO};
use super::separate::Support;
use super::suitability::{greatest_cost, table_sizes};
use super::tree::{Case, Priced, Relaxation};
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::branch_cut::*;
use crate::solve::part::blackboard::Fractional;
use crate::solve::part::unit::unit;
use crate::solve::simplex::{Id, Simplex};
use crate::solve::technique::{Switchboard, Technique};

pub(super) const BRANCH_CUT: Technique = Technique::member(
    "branch-cut",
    "branch and cut on a linear program, for routes and high degrees",
);
pub(super) const FLIPS: Technique = BRANCH_CUT
    .inner("lp-flip-cuts", "subtour cuts that see which edges a vertex pairs; gains are cuts");
pub(super) const BLOSSOMS: Technique =
    BRANCH_CUT.inner("lp-blossoms", "sets that the wrong number of edges leave; gains are cuts");
pub(super) const COUNTS: Technique = BRANCH_CUT
    .inner("lp-count-branching", "branches on a vertex's edges of a colour; gains are candidates");
pub(super) const PROBES: Technique = BRANCH_CUT.inner(
    "lp-strong-branching",
    "tries columns before it branches on one; gains are pruned children",
);
pub(super) const ELIMINATION: Technique =
    BRANCH_CUT.inner("lp-elimination", "reduced-cost fixing at the root; gains are edges");

/// What the first program and its pricing take.
const BYTES_AN_EDGE: f64 = 32.0;
const BYTES_A_VERTEX: f64 = 3e3;
const BYTES_A_COUNT: f64 = 9.0;

pub(super) struct Formulation<'a> {
    pub(super) program: Program<'a>,
    lagrangian: Lagrangian<'a>,
    /// It divides every cost, and no solution costs `beyond`.
    pub(super) unit: u64,
    pub(super) beyond: u64,
    perturbation: f64,
    /// The scale of multipliers that are not too large for it.
    scale: f64,
    /// The best multipliers of the root with what they prove, and the gap at which edges were last eliminated by them.
    root: (Multipliers, f64),
    eliminated_at: f64,
    /// The rows that are branched on, by their keys.
    pinned: FxHashMap<u64, Arc<Cut>>,
    random: fastrand::Rng,
    switchboard: &'a Switchboard,
    /// The edges of a solution that is to enter the program, and of those that it has found.
    pub(super) offered: Vec<u32>,
    pub(super) found: Vec<Vec<u32>>,
    /// The edges that the last solution of the program used, ascending, with their values.
    pub(super) support: Vec<(u32, f64)>,
}

/// Even keys are edges. Odd ones are vertices that may be left out, or with higher bits their thresholds.
fn key_of(vertex: u32, threshold: Option<&Threshold>) -> u64 {
    (threshold.map_or(0, Threshold::number) << 33) + 2 * u64::from(vertex) + 1
}

impl<'a> Formulation<'a> {
    pub(super) fn new(
        part: &'a Instance,
        seed: u64,
        switchboard: &'a Switchboard,
        control: &Control,
    ) -> Result<Self, Stop> {
        control.fits(
            BYTES_AN_EDGE * f64::from(part.edge_count())
                + BYTES_A_VERTEX * f64::from(part.vertex_count()),
        )?;
        let unit = unit(part);
        let (greatest, beyond) = (greatest_cost(part), (part.cost_ceiling() / unit + 1) * unit);
        let vertices = f64::from(part.vertex_count());
        let lightest = |v| {
            part.edges_at(v).iter().take(64).map(|&edge| part.edge(edge).weight).min().unwrap_or(0)
                as f64
        };
        let usual = (0..part.vertex_count()).map(lightest).sum::<f64>() / vertices;
        let dearest_pair = part.pair_range().1;
        let perturbation = (ROUNDING * unit as f64 / vertices).max(1e-9 * usual);
        let digon = cheapest_digon(part);
        let sizes = table_sizes(part);
        control.fits(BYTES_A_COUNT * sizes.iter().flatten().sum::<f64>())?;
        let patterns = |(vertex, size): (u32, Option<f64>)| {
            control.check().map(|()| size.map(|_| Patterns::new(part, vertex)))
        };
        let patterns: Arc<[_]> = (0..).zip(sizes).map(patterns).collect::<Result<_, Stop>>()?;
        Ok(Self {
            program: Program::new(
                part,
                Arc::clone(&patterns),
                perturbation,
                PENALTY * (usual + dearest_pair as f64 + unit as f64),
            ),
            lagrangian: Lagrangian::new(
                part,
                patterns,
                digon.as_ref().map_or(beyond, |digon| digon.0),
                control,
            )?,
            unit,
            beyond,
            perturbation,
            scale: (2.0 / perturbation)
                .clamp(1.0, (MOST_SCALED / greatest.max(1) as f64).min(u32::MAX.into())),
            root: (Multipliers::default(), f64::NEG_INFINITY),
            eliminated_at: f64::INFINITY,
            pinned: FxHashMap::default(),
            random: fastrand::Rng::with_seed(seed),
            switchboard,
            offered: Vec::new(),
            support: Vec::new(),
            found: Vec::from_iter(digon.map(|digon| digon.1.to_vec())),
        })
    }

    /// The last multipliers and solution, as a guide for heuristics. It keeps the choices of the one before.
    pub(super) fn fractional(&self, before: Option<&Fractional>) -> Fractional {
        let (part, costs) = (self.program.part, &self.lagrangian.costs);

        let price = |edge: u32| {
            let [first, second] = [0, 1].map(|side| costs.shares[2 * edge as usize + side] as f64);
            let weight = part.edge(edge).weight as f64;
            if self.lagrangian.is_live(2 * edge) {
                ((first - second) / costs.scale as f64 - weight) / 2.0
            } else {
                -weight / 2.0
            }
        };
        // An edge of the core is likelier than any outside, and among those a light one.
        let mut marginals =
            part.edges().iter().map(|edge| 1e-3 / (1.0 + edge.weight as f32)).collect_vec();
        self.program.edges.keys().for_each(|&edge| marginals[edge as usize] += 1e-3);
        self.support.iter().for_each(|&(edge, value)| marginals[edge as usize] = value as f32);
        let (prices, unit) = ((0..part.edge_count()).map(price).collect(), self.unit as f64);
        let (choices, unit, spread) =
            before.map_or((None, unit, unit), |it| (it.choices.clone(), it.unit, it.spread));
        Fractional { prices, marginals, choices, unit, spread }
    }

    pub(super) fn bytes(&self) -> usize {
        let cuts =
            self.program.cuts.iter().map(|held| 4 * held.cut.set.len() + 16 * held.cut.terms.len());
        16 * self.lagrangian.costs.shares.len()
            + 2 * self.program.simplex.bytes()
            + cuts.sum::<usize>()
            + self.program.patterns.iter().flatten().map(Patterns::bytes).sum::<usize>()
    }

    /// What the next step may need beyond that.
    pub(super) fn bytes_to_grow(&self) -> usize {
        4 * self.lagrangian.costs.shares.len()
            + self.program.simplex.bytes()
            + 10_000 * self.program.vertices.len()
    }

    /// Uses a technique unless it is turned off, and returns its gains.
    fn counted(
        &mut self,
        technique: Technique,
        run: impl FnOnce(&mut Self) -> Result<usize, Stop>,
    ) -> Result<usize, Stop> {
        if !self.switchboard.is_on(technique) {
            return Ok(0);
        }
        let (start, spent) = (Instant::now(), self.spent());
        let gains = run(self)?;
        self.switchboard.count(technique, start, self.spent() - spent, gains);
        Ok(gains)
    }

    /// The choices of the offered solution, as far as their edges are live.
    fn offered_choices(&mut self) -> Wanted {
        let part = self.program.part;
        let edges = self.offered.drain(..).filter(|edge| self.lagrangian.is_live(2 * edge));
        let ends =
            edges.flat_map(|edge| part.edge(edge).ends().map(|v| (v, end_of(part, edge, v))));
        let ends = ends.sorted_unstable().collect_vec();
        let choices = ends
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|it| it.1).collect::<Ends>()));
        choices
            .filter(|(v, ends)| {
                !matches!(ends[..], [a, b] if is_digon(part, a, b))
                    && part.cost_of(*v, &ends.iter().map(|end| end / 2).collect_vec()).is_ok()
            })
            .collect()
    }

    /// Eliminates edges by the root's multipliers, and returns their number.
    fn eliminate(&mut self, cutoff: u64, log: &mut Log, control: &Control) -> Result<usize, Stop> {
        let multipliers = &self.root.0;
        let eliminated = self.lagrangian.eliminate(multipliers, [cutoff, self.unit], control)?;
        if eliminated == 0 {
            return Ok(0);
        }
        multipliers.write(0, self.program.part.is_directed(), log);
        log.line(format_args!("eliminate {cutoff}"));
        let is_live = |edge: u32| self.lagrangian.is_live(2 * edge);
        self.program.thin_out(is_live);
        let Program { simplex, edges, .. } = &mut self.program;
        for (_, core) in edges.iter_mut().filter(|(edge, core)| !is_live(**edge) && !core.is_dead) {
            core.is_dead = true;
            match core.is_pinned {
                // Its bounds are the tree's.
                true => _ = simplex.add_row([0.0; 2], vec![(core.column, 1.0)]),
                false => simplex.set_bounds(core.column, [0.0; 2]),
            }
        }
        Ok(eliminated)
    }
}

impl Relaxation for Formulation<'_> {
    fn simplex(&mut self) -> &mut Simplex {
        &mut self.program.simplex
    }

    fn integers(&self) -> Vec<(u64, Id)> {
        if !self.program.is_feasible() {
            return Vec::new();
        }
        let vertices = (0..).zip(&self.program.vertices);
        let absences =
            vertices.clone().filter_map(|(v, at)| Some((key_of(v, None), at.absence()?)));
        let thresholds = vertices.flat_map(|(v, at)| {
            let all = at.counted.iter().flat_map(|counted| &counted.thresholds);
            all.map(move |it| (key_of(v, Some(it)), it.row))
        });
        absences
            .chain(thresholds)
            .chain(
                self.program.edges.iter().map(|(&edge, core)| (2 * u64::from(edge), core.column)),
            )
            .collect()
    }

    fn separate(&mut self, is_root: bool, control: &Control) -> Result<bool, Stop> {
        let program = &mut self.program;
        if !program.is_feasible() {
            return Ok(false);
        }
        let support = Support::new(program);
        self.support.clone_from(&support.edges);
        program.drop_idle_cuts();
        let part = program.part;
        let has_ends = |vertex| degrees(part, vertex).any(|degree| degree.count == 1);
        let mut added = program.add_caps();
        if part.is_connected() {
            added += usize::from(
                (0..part.vertex_count()).filter(|&vertex| has_ends(vertex)).nth(2).is_some()
                    && program.add_cut(Cut::spanning(part), LEAST_VIOLATION),
            );
            added += support.reach_cuts(program);
        }
        if support.edges.iter().all(|edge| edge.1 > 1.0 - ZERO) {
            self.found
                .extend((added == 0).then(|| support.edges.iter().map(|edge| edge.0).collect()));
            return Ok(added > 0);
        }
        if added as f64 > MANY_CUTS * f64::from(part.vertex_count()) {
            return Ok(true);
        }
        let each = if is_root { ROOT_SEPARATION } else { NODE_SEPARATION };
        let work = (each * support.edges.len() as f64).min(MOST_SEPARATION);
        if part.is_connected() {
            added += self.counted(FLIPS, |formulation| {
                Ok(support.flip_cuts(&mut formulation.program, work, &mut formulation.random))
            })?;
        }
        control.check()?;
        added += self.counted(BLOSSOMS, |formulation| {
            Ok(support.blossoms(&mut formulation.program, work))
        })?;
        Ok(added > 0)
    }

    fn prepare_branching(&mut self) {
        _ = self.counted(COUNTS, |formulation| Ok(formulation.program.add_thresholds()));
    }

    fn price(&mut self, case: &Case, log: &mut Log, control: &Control) -> Result<Priced, Stop> {
        let branches = case
            .branches
            .iter()
            .map(|(it, dual)| (Arc::clone(&self.pinned[&it.key]), *dual, it.limit));
        let multipliers = self.program.multipliers(branches.collect(), self.scale);
        self.lagrangian.apply(&multipliers, control)?;
        let tolerance = (self.perturbation * multipliers.scale as f64) as i64;
        let (sum, mut wanted) = self.program.price(&self.lagrangian, tolerance, control)?;
        let (sum, target) = (sum.map(|sum| sum + multipliers.constant()), self.lagrangian.target);
        let value = sum.map_or(f64::INFINITY, |sum| sum as f64 / multipliers.scale as f64);
        let units = |sum: i128| {
            (sum.max(0) as u128).div_ceil(multipliers.scale as u128 * u128::from(self.unit))
        };
        let bound = sum
            .map_or(target, |sum| (units(sum) * u128::from(self.unit)).min(target.into()) as u64);
        if bound > case.known {
            multipliers.write(case.node, self.program.part.is_directed(), log);
            self.program.nanoseconds +=
                40.0 * (multipliers.potentials.len() + 2 * multipliers.shifts.len()) as f64;
        }
        if bound >= case.cutoff {
            return Ok(Priced { bound, value, is_changed: false });
        }
        if case.node == 0 {
            wanted.extend(self.offered_choices());
            if value > self.root.1 {
                self.root = (multipliers, value);
            }
        }
        let mut is_changed = !wanted.is_empty();
        if is_changed {
            self.program.thin_out_if_grown();
            self.program.extend(wanted, &self.lagrangian);
        }
        is_changed |= self.program.raise_penalties();
        let gap = case.cutoff as f64 - self.root.1;
        if gap < (ELIMINATION_STEP * self.eliminated_at).min(ELIMINATION_GAP * case.cutoff as f64) {
            self.eliminated_at = gap;
            is_changed |= self.counted(ELIMINATION, |formulation| {
                formulation.eliminate(case.cutoff, log, control)
            })? > 0;
        }
        Ok(Priced { bound, value, is_changed })
    }

    fn pin(&mut self, key: u64, log: &mut Log) -> u32 {
        let (Program { part, edges, vertices, patterns, .. }, number) =
            (&mut self.program, (key / 2) as u32);
        let term = if key.is_multiple_of(2) {
            edges.entry(number).and_modify(|core| core.is_pinned = true);
            Term::Edge(number)
        } else {
            let counted = vertices[number as usize].counted.iter_mut();
            let threshold = counted
                .flat_map(|it| &mut it.thresholds)
                .find(|it| key_of(number, Some(it)) == key);
            threshold
                .zip(patterns[number as usize].as_ref())
                .map_or(Term::Degree(number, 0), |(it, patterns)| it.pin(number, patterns))
        };
        self.pinned.entry(key).or_insert_with(|| Arc::new(Cut::of_term(part, term))).number_in(log)
    }

    fn probing(&self) -> Option<(&Switchboard, Technique)> {
        Some((self.switchboard, PROBES))
    }

    fn spent(&self) -> f64 {
        self.program.nanoseconds
            + self.program.simplex.spent()
            + self.lagrangian.costs.nanoseconds.get()
    }
}
