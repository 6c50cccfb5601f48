//! Finds one route through a dense graph, by taking vertices out of a ring and putting them back.
//!
//! Good routes lie in a few deep valleys, far apart. So the work goes in *heats*: many short runs of annealing start
//! from nothing, and again and again the better half of them run on for longer. The first runs are drawn towards the
//! relaxation's likely edges. The temperature needs no scale, as it follows the share of worse moves that are accepted.

mod ring;
mod table;

use crate::control::{Control, Stop};
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Member, Task};
use ring::{MOST_TAKEN, Mover, Ring};
use table::Table;

/// The large moves of a first run for each vertex, and how many times that each later stage has.
const MOVES_EACH: f64 = 25.0;
const STAGE_GROWTH: f64 = 1.7;

/// The first heat has one run, and each later one twice as many, up to this.
const MOST_RUNS: usize = 32;

/// The share of worse moves that a run accepts at its start, at a later stage's start, and at its end.
const ACCEPTED: [f64; 3] = [0.3, 0.15, 0.03];

/// How fast the temperature follows that share.
const STEERING: f64 = 0.02;

/// In a first run an unlikely edge pays up to this many times a vertex's share of the gap.
const TOLL: f64 = 8.0;

/// What a look at one passage takes, and how many of those make a step.
const LOOK_NANOSECONDS: f64 = 1.3;
const STEP_LOOKS: usize = 200_000;

pub(crate) struct Reinserter<'a> {
    task: Task<'a>,
    classes: &'a crate::model::Classes,
    table: Table,
    mover: Mover,
    /// The merit of each edge in this heat.
    merits: Vec<f32>,
    /// The rings that wait for their run in this stage, and the best of each that has had it.
    waiting: Vec<Ring>,
    finished: Vec<Ring>,
    /// The ring that is being annealed, the best that it has been, and its moves so far.
    run: Option<(Ring, Ring, f64)>,
    runs: usize,
    stage: i32,
    temperature: f64,
    spent: f64,
}

impl<'a> Reinserter<'a> {
    pub(crate) fn suits(task: &Task, classes: &crate::model::Classes) -> bool {
        Table::suits(task.part, classes)
    }

    /// The method for a part that it suits.
    pub(crate) fn new(task: &Task<'a>, classes: &'a crate::model::Classes) -> Self {
        let (table, random) = (Table::new(task.part, classes), fastrand::Rng::with_seed(task.seed));
        let is_directed = task.part.is_directed();
        let spent = table.bytes() as f64;
        Self {
            task: *task,
            classes,
            table,
            mover: Mover { random, likenesses: Vec::new(), is_directed, steps: 0 },
            merits: Vec::new(),
            waiting: Vec::new(),
            finished: Vec::new(),
            run: None,
            runs: 0,
            stage: 0,
            temperature: 1.0,
            spent,
        }
    }

    fn link(&mut self, toll: f64) {
        self.table.link(self.task.part, self.classes, &self.merits, toll as f32);
        self.mover.steps += 4 * self.table.count.pow(2) + 8 * self.merits.len();
    }

    fn begin_heat(&mut self, board: &Blackboard) {
        let (part, count, random) = (self.task.part, self.table.count, &mut self.mover.random);
        let merit = |edge: usize| match &board.fractional {
            Some(fractional) => {
                (fractional.marginals[edge] * (0.8 + 0.4 * random.f32())).sqrt().min(1.0)
            }
            None => random.f32() / (1.0 + part.edges()[edge].weight as f32),
        };
        self.merits = (0..part.edges().len()).map(merit).collect();
        if self.runs == 0 {
            self.link(0.0);
            self.mover.likenesses = self.table.likenesses(MOST_TAKEN, &mut self.mover.random);
            self.mover.steps += 40 * count * count;
        }
        let cost = board.cost().filter(|_| board.dual_bound() > 0 && board.fractional.is_some());
        let gap = cost.map_or(0, |cost| cost - board.dual_bound()) as f64;
        let share = self.mover.random.f64();
        self.link(TOLL * share * gap / count as f64);
        (self.runs, self.stage) = ((2 * self.runs).clamp(1, MOST_RUNS), 0);
        for _ in 0..self.runs {
            let mut vertices: Vec<usize> = (0..count).collect();
            self.mover.random.shuffle(&mut vertices);
            self.waiting.push(Ring::new(&self.table, vertices));
        }
    }

    /// Lets the better half of the finished rings run on, without the toll.
    fn begin_stage(&mut self) {
        if self.stage == 0 {
            self.link(0.0);
        }
        self.stage += 1;
        let mut rings = std::mem::take(&mut self.finished);
        for _ in 0..rings.len() / 2 {
            let best = (0..rings.len()).min_by(|&a, &b| rings[a].total.total_cmp(&rings[b].total));
            let rings = best.map(|best| Ring::new(&self.table, rings.swap_remove(best).vertices));
            self.waiting.extend(rings);
        }
    }

    /// One large move and some small ones, at this share of the run.
    fn anneal(&mut self, ring: &mut Ring, best: &mut Ring, progress: f64) {
        let first = ACCEPTED[usize::from(self.stage > 0)];
        let wanted = first * (ACCEPTED[2] / first).powf(progress);
        let moved = self.mover.reinsert(&self.table, &ring.vertices);
        let added = moved.total - ring.total;
        let is_accepted = added <= self.mover.allowance(self.temperature);
        if added > 1e-6 * ring.total {
            let lack = wanted - f64::from(u8::from(is_accepted));
            self.temperature *= 1.0 + STEERING * lack / wanted.sqrt();
        }
        if is_accepted {
            *ring = moved;
        }
        if ring.total < best.total {
            best.clone_from(ring);
        }
        self.mover.rearrange(&self.table, ring, self.temperature);
    }

    fn offer(&mut self, ring: &Ring, board: &mut Blackboard) {
        let part = self.task.part;
        if let Some(edges) = self.table.edges(&ring.vertices) {
            board.blend(part, edges);
        }
        self.mover.steps += 10 * part.edges().len();
    }
}

impl Member for Reinserter<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        (self.table.bytes() + 4 * self.merits.len()) as f64
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, _: &Control) -> Result<(), Stop> {
        if self.run.is_none() && self.waiting.is_empty() {
            self.begin_stage();
        }
        if self.run.is_none() && self.waiting.is_empty() {
            self.begin_heat(board);
        }
        let next = || self.waiting.pop().map(|ring| (ring.clone(), ring, 0.0));
        let (mut ring, mut best, mut moves) =
            self.run.take().or_else(next).expect("a heat has runs");
        let length = MOVES_EACH * self.table.count as f64 * STAGE_GROWTH.powi(self.stage);
        let (until, before) = (self.mover.steps + STEP_LOOKS, best.total);
        while self.mover.steps < until && moves < length {
            self.anneal(&mut ring, &mut best, moves / length);
            moves += 1.0;
        }
        let drift = || (Ring::new(&self.table, ring.vertices.clone()).total - ring.total).abs();
        debug_assert!(drift() <= self.table.rounding() * moves, "small moves keep the total");
        let is_best = board.cost().is_none_or(|cost| best.total < cost as f64);
        if moves >= length || (is_best && best.total < before) {
            self.offer(&best, board);
        }
        if moves < length {
            self.run = Some((ring, best, moves));
        } else {
            self.finished.push(best);
        }
        self.spent += LOOK_NANOSECONDS * std::mem::take(&mut self.mover.steps) as f64;
        Ok(())
    }
}
