//! The search with prices, for parts that are too wide for dense tables.
//!
//! First the root is priced, with parity cuts, at falling temperatures; that gives a bound. Then a
//! branch-and-bound tree refutes one target after another, each a little higher, until one meets the
//! best solution. Beams and exact re-solving of regions supply solutions on the side. The search moves
//! in short steps whose cost is counted, not timed, and has a proven bound after each.

mod ascent;
mod choices;
mod cuts;
mod diagram;
mod domain;
mod node;
mod order;
mod prices;
mod proof;
mod sparse;
mod tree;

use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::improve::regions::Regions;
use crate::solve::machine::tactics::Tactics;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::goal::Goal;
use choices::{Choices, Size};
use domain::Domain;
use node::{Node, Worker};
use prices::Prices;
use proof::{SearchProof, Step};
use sparse::Limit;
use tree::{Experience, Tree};

/// Each tree should cost this many times the last, so that all but the final one cost little.
const TREE_GROWTH: f64 = 4.0;

/// Below this temperature, over the costs' spread, the probabilities are sharp enough to look for cuts.
const CUTTING_TEMPERATURE: f64 = 0.08;

enum Stage {
    Root { temperature: f64, round: usize },
    Tree { tree: Tree, spent_before: f64 },
}

pub(crate) struct Search<'a> {
    worker: Worker<'a>,
    root: Node,
    /// How often the root has been priced. Each time it gets twice the passes and ends twice as cold.
    root_visits: u32,
    spent_on_root: f64,
    stage: Stage,
    experience: Experience,
    /// No solution costs less, in the choices' unit.
    floor: u64,
    /// How far the next target is above the floor, and what the last tree cost.
    stride: f64,
    last_tree: f64,
    regions: Regions<'a>,
    beam_width: usize,
    spent_on_beams: f64,
    /// The memory that the run had when the search began.
    memory: f64,
    fixed_bytes: f64,
    proof_bytes: usize,
}

impl<'a> Search<'a> {
    /// What a search costs before it has anything to show, or `None` if the part is too large for one.
    pub(crate) fn start_nanoseconds(part: &Instance, control: &Control) -> Option<f64> {
        /// Past these, one step would take too long to be stopped in time.
        const MOST: Size = Size { choices: 3e6, pairs: 3e8 };
        let size = Choices::size(part);
        let fits = size.choices <= MOST.choices
            && size.pairs <= MOST.pairs
            && control.fits(size.bytes(part)).is_ok();
        fits.then_some(1000.0 * size.choices + 10.0 * size.pairs)
    }

    pub(crate) fn new(
        part: &'a Instance,
        seed: u64,
        tactics: Tactics,
        control: &Control,
    ) -> Result<Self, Stop> {
        let choices = Choices::new(part, control)?;
        let prices = Prices { edges: vec![0.0; part.edges().len()], cuts: Vec::new() };
        let root = Node { domain: Domain::new(&choices), prices };
        let worker = Worker {
            control: control.clone(),
            random: fastrand::Rng::with_seed(seed),
            tactics,
            // Fine enough that rounding every price loses little, and coarse enough for 62 bits.
            scale: ((1 << 60) / choices.ceiling.max(1))
                .clamp(1, 1024.max(16 * u64::from(part.edge_count()))),
            spread: choices.typical_spread(),
            spent: 120.0 * choices.count() as f64,
            choices,
        };
        Ok(Self {
            root,
            root_visits: 0,
            spent_on_root: 0.0,
            stage: Stage::Root { temperature: worker.spread / 2.0, round: 0 },
            experience: Experience::new(&worker),
            floor: 0,
            stride: worker.spread / 2.0,
            last_tree: 0.0,
            regions: Regions::new(part, seed),
            beam_width: 32,
            spent_on_beams: 0.0,
            memory: control.free_bytes(),
            fixed_bytes: Choices::size(part).bytes(part),
            proof_bytes: 0,
            worker,
        })
    }

    /// The nanoseconds that the search is counted to have taken.
    pub(crate) fn spent(&self) -> f64 {
        self.worker.spent + self.regions.spent
    }

    /// A guess at the most memory held so far. A beam's trail grows with the time that it is given.
    pub(crate) fn peak_bytes(&self) -> f64 {
        self.bytes() + 0.1 * self.spent_on_beams
    }

    /// The memory that the search holds between steps.
    fn bytes(&self) -> f64 {
        let tree =
            if let Stage::Tree { tree, .. } = &self.stage { tree.bytes(&self.worker) } else { 0 };
        let cuts: usize = self.root.prices.cuts.iter().map(|(cut, _)| cut.bytes()).sum();
        self.fixed_bytes + (self.proof_bytes + tree + 3 * cuts) as f64
    }

    /// Takes one short step. The findings must not yet settle the part or meet the goal.
    pub(crate) fn advance(&mut self, findings: &mut Findings, goal: Goal) -> Result<(), Stop> {
        if self.bytes() > self.memory {
            return Err(Stop::Memory);
        }
        self.worker.control.memory = Some((self.memory - self.bytes()) as u64);
        self.worker.control.check()?;
        let cap = self.cap(findings, goal);
        let allowance = self.worker.tactics.side_share * self.spent() / 2.0;
        let has_prices = !matches!(self.stage, Stage::Root { round: ..6, .. });
        if has_prices && self.spent_on_beams < allowance {
            return self.beam(findings, cap);
        }
        let for_regions = (allowance - 1e7) * if self.regions.is_gaining() { 5.0 } else { 1.0 };
        if findings.solution.is_some() && self.regions.spent < for_regions {
            return self.regions.improve(findings, &self.worker.control);
        }
        match self.stage {
            Stage::Root { temperature, round } => {
                self.price_root(findings, cap, temperature, round)
            }
            Stage::Tree { .. } => self.branch(findings, cap),
        }
    }

    /// The least target that would end the search.
    fn cap(&self, findings: &Findings, goal: Goal) -> u64 {
        let choices = &self.worker.choices;
        let enough = findings
            .cost()
            .into_iter()
            .chain(goal.too_dear)
            .map(|cost| cost.div_ceil(choices.unit));
        enough.fold(choices.ceiling + 1, u64::min)
    }

    fn price_root(
        &mut self,
        findings: &mut Findings,
        cap: u64,
        temperature: f64,
        round: usize,
    ) -> Result<(), Stop> {
        let (before, worker) = (self.worker.spent, &mut self.worker);
        let mut ascent = worker.ascent(&mut self.root, cap);
        worker.ascend(&mut ascent, &mut self.root, temperature, 24 << self.root_visits)?;
        let (prices, priced) = worker.price(&self.root);
        let is_cool = temperature < CUTTING_TEMPERATURE * worker.spread;
        if is_cool {
            worker.renew_cuts(
                ascent,
                &mut self.root,
                [24, 64, 200][round % 3] << self.root_visits.min(2),
            )?;
        }
        self.spent_on_root += worker.spent - before;
        let floor =
            (priced.bound.max(0) as u128).div_ceil(worker.scale.into()).min(cap.into()) as u64;
        self.raise_floor(findings, floor, vec![Step::Prices(prices), Step::Empty]);
        let coldest = self.worker.tactics.root_temperature / f64::from(1 << self.root_visits);
        self.stage = if temperature < coldest * self.worker.spread {
            self.root_visits += 1;
            self.next_tree(cap)
        } else {
            Stage::Root {
                temperature: temperature * if is_cool { 0.88 } else { 0.6 },
                round: round + 1,
            }
        };
        Ok(())
    }

    fn next_tree(&self, cap: u64) -> Stage {
        let stride = self.stride.max(1.0);
        // A target just short of the cap would be work done twice.
        let target = if (cap - self.floor.min(cap)) as f64 <= 1.5 * stride {
            cap
        } else {
            self.floor + stride as u64
        };
        Stage::Tree {
            tree: Tree::new(self.root.clone(), target),
            spent_before: self.worker.spent - self.spent_on_beams,
        }
    }

    fn branch(&mut self, findings: &mut Findings, cap: u64) -> Result<(), Stop> {
        let Stage::Tree { tree, spent_before } = &mut self.stage else { return Ok(()) };
        tree.target = tree.target.min(cap);
        if let Some(edges) = tree.advance(&mut self.worker, &mut self.experience)? {
            findings.offer(self.worker.choices.part, edges);
        }
        if tree.is_finished() {
            let cost = self.worker.spent - self.spent_on_beams - *spent_before;
            let growth = (cost / self.last_tree.max(1.0)).max(1.01);
            if self.last_tree > 0.0 {
                self.stride =
                    self.stride.max(1.0) * (TREE_GROWTH.ln() / growth.ln()).clamp(0.5, 2.0);
            }
            (self.last_tree, self.proof_bytes) = (cost, tree.bytes(&self.worker));
            let (target, steps) = (tree.target, std::mem::take(&mut tree.steps));
            self.raise_floor(findings, target, steps);
            // Once trees cost more than the root did, a better root is the cheaper way forward.
            self.stage = if cost > 2.0 * self.spent_on_root && self.root_visits < 8 {
                Stage::Root {
                    temperature: self.worker.spread * CUTTING_TEMPERATURE / 4.0,
                    round: 6,
                }
            } else {
                self.next_tree(cap)
            };
        }
        Ok(())
    }

    fn raise_floor(&mut self, findings: &mut Findings, target: u64, steps: Vec<Step>) {
        let choices = &self.worker.choices;
        self.floor = self.floor.max(target);
        let bound = if target > choices.ceiling {
            Bound::Infeasible
        } else {
            Bound::AtLeast(target * choices.unit)
        };
        findings.prove(bound, SearchProof { target, scale: self.worker.scale, steps });
    }

    fn beam(&mut self, findings: &mut Findings, cap: u64) -> Result<(), Stop> {
        let (worker, before) = (&mut self.worker, self.spent_on_beams);
        let start = worker.spent;
        let (_, priced) = worker.price(&self.root);
        let slack = worker.slack(&priced, cap).min(1 << 62);
        let mut domain = self.root.domain.clone();
        priced.filter(&worker.choices, &mut domain, slack);
        if !domain.is_empty()
            && let (_, swept) =
                worker.sweep(&domain, &priced, slack, Limit::Beam(self.beam_width))?
            && let Some((_, edges)) = swept.best
        {
            findings.offer(worker.choices.part, edges);
        }
        self.spent_on_beams = before + worker.spent - start;
        let per_width = sparse::STATE_NANOSECONDS * domain.free_edges().count().max(1) as f64;
        self.beam_width = (0.4 * self.spent_on_beams / per_width).clamp(32.0, 1e5) as usize;
        Ok(())
    }
}
