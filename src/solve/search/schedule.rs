//! Decides what the search does next: a round at the root, a round of the tree, or a beam.

use super::cooling::{Cooling, Reading};
use super::log::TreeProof;
use super::problem::Problem;
use super::question::Experience;
use super::root::{Floor, Root};
use super::selection::Selection;
use super::separate::Effort;
use super::sweep::{self, Limit};
use super::tree::Tree;
use super::tune;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{Method, Task};

/// Each tree should cost this many times the last, so that all but the final one cost little.
const TREE_GROWTH: f64 = 4.0;

/// Below this temperature, over the costs' spread, the probabilities are sharp enough to look for cuts.
const CUTTING_TEMPERATURE: f64 = 0.08;

/// The root is priced again this often at most, each time with twice the passes.
const MOST_VISITS: u32 = 8;

enum Stage {
    Root(Cooling),
    Tree { tree: Box<Tree>, head: u64 },
}

pub(crate) struct Search<'a> {
    worker: Worker<'a>,
    threads: &'a Threads,
    root: Root,
    /// How often the root has been priced. Each time it gets twice the passes and ends twice as cold.
    root_visits: u32,
    spent_on_root: f64,
    last_temperature: f64,
    has_tried_listing: bool,
    stage: Stage,
    experience: Experience,
    /// No solution costs less, in the problem's unit.
    floor: u64,
    /// How far the next target is above the floor, and what the last tree cost.
    stride: f64,
    last_tree: f64,
    beam_width: usize,
    spent_on_beams: f64,
    /// When a beam last found a better solution.
    last_beam_gain: f64,
    proof_bytes: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(task: &Task<'a>) -> Self {
        let problem = Problem::new(task.part, task.classes);
        let random = fastrand::Rng::with_seed(task.seed);
        let worker = Worker {
            problem,
            control: Control::default(),
            tactics: task.tactics,
            random,
            spent: 0.0,
        };
        Self {
            threads: task.threads,
            root: Root::new(&worker),
            root_visits: 0,
            spent_on_root: 0.0,
            has_tried_listing: false,
            stage: Stage::Root(Cooling::new(tune!("T0", 0.3) * problem.spread)),
            last_temperature: 0.0,
            experience: Experience::new(&problem),
            floor: 0,
            stride: problem.spread * tune!("STRIDE", 0.5),
            last_tree: 0.0,
            beam_width: 32,
            spent_on_beams: 0.0,
            last_beam_gain: 0.0,
            proof_bytes: 0,
            worker,
        }
    }

    /// The least target that would end the search.
    fn cap(&self, findings: &Findings, goal: Goal) -> u64 {
        let problem = &self.worker.problem;
        let enough = findings
            .cost()
            .into_iter()
            .chain(goal.too_dear)
            .map(|cost| cost.div_ceil(problem.unit));
        enough.fold(problem.ceiling + 1, u64::min)
    }

    fn price_root(
        &mut self,
        findings: &mut Findings,
        cap: u64,
        mut cooling: Cooling,
    ) -> Result<(), Stop> {
        let (before, problem) = (self.worker.spent, self.worker.problem);
        let is_small = problem.choices
            < (tune!("SMALL", 3e4) + 8.0 * f64::from(problem.part.edge_count()))
                .min(self.root.most_listed as f64 / 4.0);
        let is_outgrown = self.root.listed.is_some() && !self.root.reaches(self.floor + 1);
        if is_outgrown || (!self.has_tried_listing && (is_small || cooling.is_ready_to_list)) {
            if is_outgrown {
                self.root.make_room();
            }
            self.has_tried_listing = true;
            if let Some(floor) = self.root.list(&mut self.worker, self.floor, cap)? {
                self.raise_floor(findings, floor);
                self.has_tried_listing = false;
                return Ok(());
            }
        }
        let effort = Effort::Root { round: cooling.round, visits: self.root_visits };
        let passes = (tune!("RP", 16.0) as u32) << self.root_visits.min(3);
        let cuts = cooling.temperature < tune!("CUTT", CUTTING_TEMPERATURE) * problem.spread;
        let floor = self.root.round(
            &mut self.worker,
            cap,
            cooling.temperature,
            passes,
            cuts.then_some(effort),
        )?;
        if tune!("LOG", 0.0) > 1.0 && self.worker.control.observer.is_some() {
            eprintln!(
                "  T {:.4} bound {:.2} hope {:.2} blur {:.2} sum {:.2} cap {cap} spent {:.3}",
                cooling.temperature,
                self.root.bound,
                self.root.hope,
                self.root.blur,
                self.root.hope + self.root.blur,
                self.worker.spent / 1e9
            );
        }
        self.raise_floor(findings, floor);
        findings.guide_by(self.root.guide(problem.unit));
        self.spent_on_root += self.worker.spent - before;
        let is_cutting = cuts && self.root.listed.is_some();
        let reading = Reading {
            bound: self.root.bound,
            hope: self.root.hope,
            blur: self.root.blur,
            cap: cap as f64,
            is_cutting,
        };
        let care = f64::from(1 << self.root_visits) / self.worker.tactics.root_haste;
        self.stage = if cooling.follow(reading, problem.spread, care) && self.floor < cap {
            (self.root_visits, self.last_temperature) = (self.root_visits + 1, cooling.temperature);
            self.next_tree(cap)
        } else {
            Stage::Root(cooling)
        };
        Ok(())
    }

    fn next_tree(&mut self, cap: u64) -> Stage {
        if self.root.listed.is_some() && !self.root.reaches(self.floor + 1) {
            return self.back_to_root();
        }
        let stride = self.stride.max(1.0);
        let limit = self.root.listed.as_ref().map_or(cap, |node| node.trail.target.min(cap));
        // A target just short of the limit would be work done twice.
        let is_near = (limit - self.floor.min(limit)) as f64 <= 1.5 * stride;
        let target = if is_near { limit } else { self.floor + stride as u64 };
        let (node, head) = self.root.node(&mut self.worker, target);
        let slack = (target as f64 - 1.0 - self.root.bound).max(0.0);
        Stage::Tree {
            tree: Box::new(Tree::new(node, target, slack, self.root.most_listed / 4)),
            head,
        }
    }

    fn back_to_root(&mut self) -> Stage {
        self.has_tried_listing &= self.root.listed.is_some();
        Stage::Root(Cooling::again(
            self.last_temperature.min(self.worker.problem.spread * CUTTING_TEMPERATURE / 4.0),
        ))
    }

    fn branch(&mut self, findings: &mut Findings, cap: u64) -> Result<(), Stop> {
        let Stage::Tree { tree, head } = &mut self.stage else { return Ok(()) };
        tree.target = tree.target.min(cap);
        if let Some(edges) = tree.advance(&mut self.worker, &mut self.experience, self.threads)? {
            findings.offer(self.worker.problem.part, edges);
        }
        let Some(log) = tree.finished() else { return Ok(()) };
        let (target, cost) = (tree.target, tree.spent);
        if tune!("LOG", 0.0) > 0.0 && self.worker.control.observer.is_some() {
            eprintln!(
                "tree {target} (root {:.2}, cap {cap}) nodes {} cost {:.3} log {} spent {:.3} (root {:.3} beams {:.3}) sweepable {:.2}",
                self.root.bound,
                tree.nodes,
                cost / 1e9,
                log.bytes(),
                self.worker.spent / 1e9,
                self.spent_on_root / 1e9,
                self.spent_on_beams / 1e9,
                self.experience.sweepable
            );
        }
        let proof = TreeProof { target: *head, unit: self.worker.problem.unit, log };
        let growth = (cost / self.last_tree.max(1.0)).max(1.01);
        if self.last_tree > 0.0 {
            self.stride = self.stride.max(1.0)
                * (tune!("GROWTH", TREE_GROWTH).ln() / growth.ln()).clamp(0.5, 2.0);
        }
        self.last_tree = cost.max(1.0);
        self.raise_floor(findings, (target, proof));
        // Once trees cost more than the root did, a better root is the cheaper way forward.
        self.stage = if cost > tune!("REVISIT", 2.0) * self.spent_on_root
            && self.root_visits < MOST_VISITS
        {
            self.back_to_root()
        } else {
            self.next_tree(cap.max(target))
        };
        Ok(())
    }

    fn raise_floor(&mut self, findings: &mut Findings, (floor, proof): Floor) {
        let problem = &self.worker.problem;
        if floor > self.floor {
            (self.floor, self.proof_bytes) = (floor, proof.log.bytes());
            findings.prove(
                if floor > problem.ceiling {
                    Bound::Infeasible
                } else {
                    Bound::AtLeast(floor * problem.unit)
                },
                proof,
            );
        }
    }

    fn beam(&mut self, findings: &mut Findings, cap: u64) -> Result<(), Stop> {
        let (start, worker) = (self.worker.spent, &mut self.worker);
        let Some(node) = &self.root.listed else { return Ok(()) };
        let priced = self.root.priced.as_ref().unwrap_or(&node.priced);
        // A beam cannot use choices that are far down a long list.
        let mut slack = priced.bound.slack(cap).min(1 << 62);
        let most = self.beam_width * tune!("BEAMLIST", 1.0) as usize / 4
            * node.domain.vertices().len()
            + 1000;
        if priced.excess.len() > most {
            slack = slack.min(*priced.excess.clone().select_nth_unstable(most).1);
        }
        let mut selection = Selection::new(&node.domain);
        priced.filter(&mut selection, slack);
        worker.spent += 1e3 + 16.0 * node.domain.size();
        if !selection.is_dead() {
            let (domain, priced) = (selection.to_domain(), priced.narrowed(&selection.alive));
            let (_, swept) =
                sweep::sweep(worker, &domain, &priced, slack, Limit::Beam(self.beam_width))?;
            let part = worker.problem.part;
            if let Some((_, edges)) =
                swept.best.filter(|(_, edges)| !part.is_connected() || part.is_one_piece(edges))
            {
                findings.offer(part, edges);
                self.last_beam_gain = worker.spent;
            }
        }
        self.spent_on_beams += worker.spent - start;
        let per_width = sweep::STATE_NANOSECONDS * node.domain.slots.len().max(1) as f64;
        self.beam_width = (0.4 * self.spent_on_beams / per_width).clamp(32.0, 1e5) as usize;
        Ok(())
    }
}

impl Method for Search<'_> {
    fn spent(&self) -> f64 {
        self.worker.spent
    }

    /// A beam's trail grows with the time that it is given, but is soon gone.
    fn bytes(&self) -> f64 {
        let tree = if let Stage::Tree { tree, .. } = &self.stage { tree.bytes() } else { 0 };
        (self.root.bytes() + 2 * self.experience.bytes() + self.proof_bytes + tree) as f64
    }

    /// Where the relaxation shows nothing at all, the optimum is often 0, and what is missing is a solution.
    fn claim(&self, _: &Findings) -> f64 {
        if self.floor == 0 { tune!("ZEROCLAIM", 0.25) } else { 1.0 }
    }

    fn advance(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        self.worker.control = control.clone();
        self.worker.spent += 1e3;
        let cap = self.cap(findings, goal);
        let has_prices = self.root.listed.is_some()
            && !matches!(self.stage, Stage::Root(Cooling { is_ready_to_list: false, .. }));
        if has_prices
            && self.spent_on_beams
                < self.worker.tactics.beam_share
                    * self
                        .worker
                        .spent
                        .min(self.last_beam_gain * 4.0 + 1e8 + self.worker.spent / 10.0)
        {
            return self.beam(findings, cap);
        }
        match self.stage {
            Stage::Root(cooling) => self.price_root(findings, cap, cooling),
            Stage::Tree { .. } => self.branch(findings, cap),
        }
    }
}
