//! Ruin and recreate (Schrimpf et al. 2000), for one route through a dense graph where turns cost much.
//!
//! There no few candidate edges will do, as which edge is good depends on the one before. Vertices are taken out of a
//! ring and put back anywhere.
//!
//! Good routes lie in a few deep valleys, far apart. So the work goes in *heats*: many short runs of annealing start
//! from nothing, and again and again the better half of them run on for longer. The first runs are drawn towards the
//! relaxation's likely edges. The temperature needs no scale, as it follows the share of worse moves that are accepted.

mod ring;
mod table;

use super::graph::{Graph, edges_of};
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::ruin_recreate::*;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::Member;
use ring::{Mover, Ring};
use table::Table;

pub(super) struct RuinRecreate<'a> {
    table: Table<'a>,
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
    /// The least total that was offered.
    offered: f64,
    spent: f64,
}

impl<'a> RuinRecreate<'a> {
    /// Whether the graph is dense, and a turn can cost more than the mean edge.
    pub(super) fn suits(part: &Instance) -> bool {
        let (count, edges, (least, most)) =
            (part.vertex_count(), f64::from(part.edge_count()), part.pair_range());
        let pairs = f64::from(count).powi(2) / if part.is_directed() { 1.0 } else { 2.0 };
        let weights = part.edges().iter().map(|edge| edge.weight as f64);
        VERTICES.contains(&count)
            && edges >= LEAST_DENSITY * pairs
            && (most - least) as f64 * edges > weights.sum()
    }

    pub(super) fn new(graph: Graph<'a>, seed: u64, control: &Control) -> Result<Self, Stop> {
        let (is_directed, mut random) = (graph.part.is_directed(), fastrand::Rng::with_seed(seed));
        let table = Table::new(graph, control)?;
        let (likenesses, steps) = (table.likenesses(&mut random), 10 * table.count.pow(2));
        Ok(Self {
            spent: 2.0 * table.bytes() as f64,
            table,
            mover: Mover { random, likenesses, is_directed, steps },
            merits: Vec::new(),
            waiting: Vec::new(),
            finished: Vec::new(),
            run: None,
            runs: 0,
            stage: 0,
            temperature: 1.0,
            offered: f64::INFINITY,
        })
    }

    fn link(&mut self, toll: f64) {
        self.table.link(&self.merits, toll as f32);
        self.spent += 10.0 * self.table.count.pow(2) as f64;
    }

    fn begin_heat(&mut self, board: &Blackboard) {
        let (count, random) = (self.table.count, &mut self.mover.random);
        let marginals = board.fractional.iter().flat_map(|fractional| &fractional.marginals);
        self.merits =
            marginals.map(|it| (it * (0.8 + 0.4 * random.f32())).sqrt().min(1.0)).collect();
        let cost = board.cost().filter(|_| board.dual_bound() > 0 && !self.merits.is_empty());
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
        board.blend(self.table.graph.part, edges_of(&self.table.hops(&ring.vertices)));
        self.offered = self.offered.min(ring.total);
        self.spent += self.table.graph.offer_nanoseconds();
    }
}

impl Member for RuinRecreate<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        (self.table.bytes() + size_of_val(&self.merits[..])) as f64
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
        let until = self.mover.steps + STEP_LOOKS;
        while self.mover.steps < until && moves < length {
            self.anneal(&mut ring, &mut best, moves / length);
            moves += 1.0;
        }
        let drift = || (Ring::new(&self.table, ring.vertices.clone()).total - ring.total).abs();
        debug_assert!(
            drift() <= 1e-4 * self.table.graph.fault * moves,
            "small moves keep the total"
        );
        if moves >= length || best.total < self.offered {
            self.offer(&best, board);
        }
        if moves < length {
            self.run = Some((ring, best, moves));
        } else {
            self.finished.push(best);
        }
        self.spent += self.table.look_nanoseconds() * std::mem::take(&mut self.mover.steps) as f64;
        Ok(())
    }
}
