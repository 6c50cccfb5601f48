//! Raises a floor towards a cap, by rounds at the root, by trees and by surveys of regions.
//!
//! Trees refute one target after another, each a little higher. Whenever they have taken some multiple of the
//! time of all else, the root is priced again with more care, and a large part is surveyed. That multiple grows when
//! this gains little, and shrinks when it gains much.

use super::cooling::{COLDEST, Cooling, Reading};
use super::log::TreeProof;
use super::problem::Problem;
use super::question::Experience;
use super::root::{Floor, Root};
use super::separate::ball;
use super::survey::{Survey, Surveyor};
use super::switches::*;
use super::tree::Tree;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;

/// The first temperature and the first stride, over the costs' spread.
const FIRST_TEMPERATURE: f64 = 0.3;
const FIRST_STRIDE: f64 = 0.5;

/// The passes of a round at the root. They double after the first visit, and again after a plateau.
const PASSES: u32 = 16;

/// Later visits to the root stay on a plateau, for at most this many times what all work beside the trees has taken.
const QUICK_VISITS: u32 = 2;
const PLATEAU_SHARE: f64 = 1.5;

/// Each tree should cost this many times the last, so that all but the final one cost little.
const TREE_GROWTH: f64 = 4.0;

/// Below this temperature, over the costs' spread, the probabilities are sharp enough to look for cuts.
const CUTTING_TEMPERATURE: f64 = 0.08;

/// With so many vertices, later visits work at no less than this temperature over the costs' spread. The blur of a
/// large part is far above its gap long before, and colder prices would hardly move.
const LARGE_VERTICES: f64 = 2000.0;
const LARGE_TEMPERATURE: f64 = 0.004;

/// Work beside the trees has paid if it closes this share of the gap.
const WORTHWHILE: f64 = 0.04;

/// On a part with more vertices than this, trees get that much less time. They mend one place, and the root mends all.
const TREE_VERTICES: f64 = 700.0;

/// A tree starts again when the root has gained this share of its slack.
const STALE: f64 = 0.15;

pub(super) struct Prover<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) root: Root,
    pub(super) experience: Experience,
    /// No solution costs less than the floor, and none of the cap or more is wanted. Both are in units.
    pub(super) floor: u64,
    pub(super) cap: u64,
    /// The latest proof and solution, until they are taken.
    pub(super) proof: Option<TreeProof>,
    pub(super) solution: Option<Vec<u32>>,
    /// The root while it is priced, and how often it has been.
    cooling: Option<Cooling>,
    visits: u32,
    /// The temperature of the last patient visit.
    plateau: f64,
    has_tried_listing: bool,
    surveyor: Option<Surveyor>,
    survey: Option<Survey>,
    /// The tree, with the target at the head of its proof.
    tree: Option<(Tree, u64)>,
    /// How far the next target is above the floor, and what the last tree cost.
    stride: f64,
    last_tree: f64,
    aside: Aside,
}

/// The account of the work beside the trees.
struct Aside {
    spent: f64,
    /// The multiple of that which trees get before there is more, and what they have had of it.
    patience: f64,
    on_trees: f64,
    /// The root's bound and the floor when the present stretch began.
    before: (f64, u64),
}

impl<'a> Prover<'a> {
    /// A prover that starts from this root at this temperature. Only one of a whole part has a surveyor.
    pub(super) fn new(
        worker: Worker<'a>,
        root: Root,
        cooling: Cooling,
        cap: u64,
        stride: f64,
    ) -> Self {
        Self {
            experience: Experience::new(&worker.problem),
            floor: 0,
            cap,
            proof: None,
            solution: None,
            cooling: Some(cooling),
            visits: 0,
            plateau: 0.0,
            has_tried_listing: root.listed.is_some(),
            surveyor: root.listed.is_none().then(|| Surveyor::new(&worker.parameters)),
            survey: None,
            tree: None,
            stride,
            last_tree: 0.0,
            aside: Aside {
                spent: 0.0,
                patience: worker.parameters.patience,
                on_trees: 0.0,
                before: (0.0, 0),
            },
            root,
            worker,
        }
    }

    /// A prover of a whole part.
    pub(super) fn for_part(worker: Worker<'a>) -> Self {
        let (problem, root) = (worker.problem, Root::new(&worker));
        let is_large = f64::from(problem.part.vertex_count()) >= LARGE_VERTICES;
        // The first bound may be the only one, and listed prices have no reach to keep within.
        let haste = if is_large && root.has_few_choices(&problem) { 2.5 } else { 1.0 };
        let cooling = Cooling::new(FIRST_TEMPERATURE * problem.spread / haste);
        Self::new(worker, root, cooling, problem.ceiling + 1, problem.spread * FIRST_STRIDE)
    }

    pub(super) fn is_at_root(&self) -> bool {
        self.cooling.is_some()
    }

    /// The work that is left, once the cap is only a tree or two away.
    pub(super) fn predicted_finish(&self) -> Option<f64> {
        let trees = self.cap.saturating_sub(self.floor) as f64 / self.stride.max(1.0);
        (trees <= 2.5).then(|| self.last_tree * TREE_GROWTH.powf(trees))
    }

    pub(super) fn bytes(&self) -> usize {
        let busy = self
            .tree
            .iter()
            .map(|(tree, _)| tree.bytes())
            .chain(self.survey.iter().map(Survey::bytes));
        self.root.bytes() + 2 * self.experience.bytes() + busy.sum::<usize>()
    }

    /// Takes one short step. The floor is below the cap.
    pub(super) fn advance(&mut self, threads: &Threads) -> Result<(), Stop> {
        let before = self.worker.spent;
        self.worker.spent += 1e3;
        if self.cooling.is_none() && self.survey.is_none() {
            let size =
                (f64::from(self.worker.problem.part.vertex_count()) / TREE_VERTICES).max(1.0);
            if (self.aside.on_trees * size > self.aside.patience * self.aside.spent
                && self.worker.uses(REVISITS))
                || self.is_outgrown()
            {
                self.back_to_root();
            } else {
                self.branch(threads)?;
                self.aside.on_trees += self.worker.spent - before;
                return Ok(());
            }
        }
        if let Some(cooling) = self.cooling {
            self.price_root(cooling, threads)?;
        } else if let Some((survey, surveyor)) = self.survey.as_mut().zip(self.surveyor.as_mut())
            && let Some(floor) = survey.advance(&mut self.worker, surveyor, threads)?
        {
            self.survey = None;
            self.raise_floor(floor);
        }
        self.aside.spent += self.worker.spent - before;
        if self.cooling.is_none() && self.survey.is_none() {
            self.back_to_trees();
        }
        Ok(())
    }

    fn is_outgrown(&self) -> bool {
        self.root.listed.is_some() && !self.root.reaches(self.floor + 1)
    }

    pub(super) fn back_to_root(&mut self) {
        self.has_tried_listing &= self.root.listed.is_some();
        self.aside.before = (self.root.bound, self.floor);
        let Problem { part, spread, .. } = self.worker.problem;
        let size = (f64::from(part.vertex_count()) / LARGE_VERTICES).min(1.0);
        let coldest = spread * COLDEST.max(LARGE_TEMPERATURE * size * size);
        let within =
            |temperature: f64| temperature.clamp(coldest, spread * CUTTING_TEMPERATURE / 4.0);
        self.cooling = Some(
            if self.visits >= QUICK_VISITS
                && self.worker.uses(PLATEAU)
                && self.root.listed.is_some()
            {
                let gap = self.cap as f64 - self.root.bound;
                let until = self.worker.spent + PLATEAU_SHARE * self.aside.spent;
                Cooling::patient(
                    within(self.root.temperature.max(self.plateau)),
                    coldest,
                    gap,
                    until,
                )
            } else {
                Cooling::again(within(self.root.temperature))
            },
        );
    }

    fn back_to_trees(&mut self) {
        let (bound, floor) = self.aside.before;
        let gain = (self.root.bound - bound).max((self.floor - floor) as f64 - 1.0);
        if self.visits > 1 {
            let has_paid = gain > WORTHWHILE * (self.cap as f64 - floor as f64);
            self.aside.patience = if has_paid {
                (self.aside.patience / 3.0).max(0.2)
            } else {
                self.aside.patience * 4.0
            };
        }
        self.aside.on_trees = 0.0;
        let is_stale = |tree: &Tree| {
            tree.target <= self.floor || self.root.bound - bound > STALE * tree.full_slack
        };
        // What the last stride has cost is no fractional to one from a higher floor.
        if self.tree.take_if(|(tree, _)| is_stale(tree)).is_some() {
            (self.stride, self.last_tree) = (self.stride / 3.0, 0.0);
        }
    }

    fn price_root(&mut self, mut cooling: Cooling, threads: &Threads) -> Result<(), Stop> {
        let problem = self.worker.problem;
        let is_small = self.root.has_few_choices(&problem);
        if self.is_outgrown() || (!self.has_tried_listing && (is_small || cooling.is_ready_to_list))
        {
            self.has_tried_listing = true;
            if let Some(floor) = self.root.list(&mut self.worker, self.floor, self.cap)? {
                self.raise_floor(floor);
                self.has_tried_listing = false;
                return Ok(());
            }
        }

        let passes = PASSES << self.visits.min(if cooling.is_closing { 2 } else { 1 });
        let cuts = cooling.temperature < CUTTING_TEMPERATURE * problem.spread;
        let ball = ball(cooling.cutting_rounds, if cooling.is_closing { 0 } else { self.visits });
        let floor = self.root.round(
            &mut self.worker,
            self.cap,
            cooling.temperature,
            passes,
            cuts.then_some(ball),
            threads,
        )?;
        floor.into_iter().for_each(|floor| self.raise_floor(floor));
        let Root { bound, hope, blur, .. } = self.root;
        let reading = Reading {
            bound,
            hope,
            blur,
            cap: self.cap as f64,
            spent: self.worker.spent,
            is_cutting: cuts && self.root.listed.is_some(),
        };
        let care = f64::from(1 << self.visits.min(10)) / self.worker.parameters.root_haste;
        self.cooling = (!(cooling.follow(reading, problem.spread, care) && self.root.is_proven()))
            .then_some(cooling);
        if self.cooling.is_none() {
            (self.visits, self.plateau) = (self.visits + 1, cooling.plateau_temperature);
            // The trees get a try first, as they settle most parts at once.
            if let Some(surveyor) = self.surveyor.as_mut().filter(|_| {
                self.visits > 1 && self.floor < self.cap && self.worker.uses(DECOMPOSITION_BOUND)
            }) {
                self.survey = surveyor.begin(&mut self.worker, &self.root, self.aside.spent);
            }
        }
        Ok(())
    }

    fn next_tree(&mut self) -> (Tree, u64) {
        let stride = self.stride.max(1.0);
        let limit =
            self.root.listed.as_ref().map_or(self.cap, |node| node.trail.target.min(self.cap));
        // A target just short of the limit would be work done twice.
        let target = if (limit - self.floor) as f64 <= 1.5 * stride || !self.worker.uses(TARGETS) {
            limit
        } else {
            self.floor + stride as u64
        };
        let (node, head) = self.root.node(&mut self.worker, target);
        (
            Tree::new(
                &self.worker,
                node,
                target,
                (target as f64 - 1.0 - self.root.bound).max(0.0),
                self.root.most_listed,
            ),
            head,
        )
    }

    fn branch(&mut self, threads: &Threads) -> Result<(), Stop> {
        let (mut tree, head) = self.tree.take().unwrap_or_else(|| self.next_tree());
        tree.target = tree.target.min(self.cap);
        let control = self.worker.control.clone();
        let ending = tree.advance(&mut self.worker, &mut self.experience, threads, &control);
        if let Some(edges) = tree.solution.take() {
            (self.cap, self.solution) = (tree.target, Some(edges));
        }
        ending?;
        let Some(log) = tree.finished() else {
            self.tree = Some((tree, head));
            return Ok(());
        };
        if self.last_tree > 0.0 {
            let growth = (tree.spent / self.last_tree).max(1.01);
            self.stride = self.stride.max(1.0) * (TREE_GROWTH.ln() / growth.ln()).clamp(0.5, 2.0);
        }
        self.last_tree = tree.spent.max(1.0);
        self.raise_floor((
            tree.target,
            TreeProof { target: head, unit: self.worker.problem.unit, log },
        ));
        Ok(())
    }

    fn raise_floor(&mut self, (floor, proof): Floor) {
        if floor > self.floor {
            (self.floor, self.proof) = (floor, Some(proof));
        }
    }
}
