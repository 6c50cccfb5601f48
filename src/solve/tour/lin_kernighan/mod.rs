//! Chained Lin-Kernighan (Martin, Otto and Felten 1991; Applegate, Cook and Rohe 2003), for one cycle or path.
//!
//! A *kick* disturbs the ring in one place, chains mend it from the vertices whose links have changed, and the result is
//! kept or rolled back as in annealing. The work goes in *runs*, each longer than the last, from the incumbent or from a
//! new greedy ring. The best ring of each is crossed with the incumbent. Faults are costs like any other, so on a sparse
//! graph this also looks for a first route.

mod candidates;
mod chain;
mod ring;

use std::collections::VecDeque;

use fastrand::Rng;
use itertools::Itertools;

use super::graph::{Graph, Hop, edges_of};
use crate::control::{Control, Stop};
use crate::solve::parameters::lin_kernighan::*;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::Member;
use candidates::Candidates;
use chain::{Chain, Scratch};
use ring::{Frame, Ring, Stretch};

/// What a look at a link takes without the costs of turns, with them, and with a table of them, and what moving a vertex in the ring takes.
const LOOK_NANOSECONDS: f64 = 8.0;
const TURN_LOOK_NANOSECONDS: f64 = 13.0;
const TABLE_LOOK_NANOSECONDS: f64 = 50.0;
const WRITE_NANOSECONDS: f64 = 8.0;

/// What the ring, its journal and the best ring hold for each vertex.
const VERTEX_BYTES: usize = 200;

pub(super) struct LinKernighan<'a> {
    graph: Graph<'a>,
    candidates: Candidates,
    random: Rng,
    scratch: Scratch,
    ring: Ring,
    /// The vertices that chains have yet to start from: those whose don't-look bit is off.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    run: Run,
    runs: i32,
    /// The number of the last fractional solution that gave candidates.
    fractionals: u32,
    spent: f64,
    last_offer: f64,
}

#[derive(Default)]
struct Run {
    kicks: f64,
    length: f64,
    first_temperature: f64,
    /// What the ring costs now, and the most that it may cost to be kept.
    total: f64,
    kept_total: f64,
    /// The best ring. It is only copied out when the kept one gets worse, and is empty until then.
    best: Vec<Hop>,
    best_total: f64,
    offered_total: f64,
    /// Vertices that may have a fault.
    suspects: Vec<u32>,
}

impl<'a> LinKernighan<'a> {
    pub(super) fn new(graph: Graph<'a>, seed: u64, control: &Control) -> Result<Self, Stop> {
        let mut random = Rng::with_seed(seed);
        Ok(Self {
            candidates: Candidates::new(&graph, &mut random, control)?,
            random,
            scratch: Scratch::default(),
            ring: Ring::default(),
            queue: VecDeque::new(),
            is_queued: vec![false; graph.count()],
            run: Run::default(),
            runs: 0,
            fractionals: 0,
            spent: graph.setup_nanoseconds(),
            last_offer: 0.0,
            graph,
        })
    }

    /// Makes candidates of the edges that the relaxations favour, the likeliest first.
    fn admit_likely_edges(&mut self, board: &Blackboard) {
        let is_new =
            std::mem::replace(&mut self.fractionals, board.fractionals) != board.fractionals;
        let marginals = board.fractional.iter().filter(|_| is_new).flat_map(|it| &it.marginals);
        let values = (0..).zip(marginals.copied()).chain(board.support.iter().copied());
        let likely = values.inspect(|_| self.spent += 1.0).filter(|it| it.1 > LIKELY);
        for (edge, _) in likely.sorted_by(|a, b| b.1.total_cmp(&a.1)) {
            self.candidates.admit(&self.graph, edge);
        }
    }

    fn begin_run(&mut self, board: &Blackboard) {
        self.admit_likely_edges(board);
        let graph = &self.graph;
        let incumbent = board.incumbent.as_ref().filter(|_| self.runs % RESUMED_EVERY == 0);
        let hops = incumbent.and_then(|solution| graph.ring_of(solution.edges()));
        let hops = hops.unwrap_or_else(|| self.nearest_neighbours());
        let graph = &self.graph;
        self.ring = Ring::new(graph, &hops);
        let mut vertices = hops.iter().map(|hop| hop.to).collect_vec();
        self.random.shuffle(&mut vertices);
        vertices.iter().for_each(|&vertex| self.is_queued[vertex as usize] = true);
        self.queue = vertices.into();
        let (total, worst) = (graph.price(&hops).0, f64::INFINITY);
        let length =
            (RUN_KICKS.0 * RUN_KICKS.1.powi(self.runs)).min(RUN_KICKS.2) * hops.len() as f64;
        self.run = Run {
            length,
            total,
            kept_total: worst,
            best_total: worst,
            offered_total: worst,
            ..Run::default()
        };
        self.runs += 1;
        self.scratch.looks += 10 * graph.count();
    }

    /// A ring through all vertices that are worth a visit, which goes on from each to the cheapest that is left.
    fn nearest_neighbours(&mut self) -> Vec<Hop> {
        let graph = &self.graph;
        let mut left = (0..graph.depot).collect_vec();
        self.random.shuffle(&mut left);
        left.sort_by_key(|&vertex| graph.prizes[vertex as usize] > 0.0);
        let wanted = left.iter().filter(|&&vertex| graph.prizes[vertex as usize] > 0.0).count();
        left.drain(..left.len() - wanted.max(3));
        if left.iter().any(|&vertex| graph.is_end(vertex)) {
            left.push(graph.depot);
        }
        let mut is_left = vec![false; graph.count()];
        left.iter().for_each(|&vertex| is_left[vertex as usize] = true);
        let start = left[left.len() - 1];
        let mut hops = vec![graph.link(left[0], start, false)];
        loop {
            let last = hops[hops.len() - 1];
            is_left[last.to as usize] = false;
            while left.pop_if(|vertex| !is_left[*vertex as usize]).is_some() {}
            let Some(&any) = left.last() else { break };
            let cost = |hop: &Hop| hop.weight + graph.turn(last.to, last.edge, hop.edge);
            let cheaper = |a: &Hop, b: &Hop| cost(a).total_cmp(&cost(b));
            let is_open = |hop: &Hop| is_left[hop.to as usize];
            let near = self.candidates.at(last.to, false).iter().copied().filter(is_open);
            let far = || {
                let hops = (last.to != graph.depot).then(|| graph.hops(last.to, false));
                hops.into_iter()
                    .flatten()
                    .inspect(|_| self.scratch.looks += 1)
                    .filter(is_open)
                    .min_by(cheaper)
            };
            let next = near.min_by(cheaper).or_else(far);
            hops.push(next.unwrap_or_else(|| graph.link(last.to, any, false)));
        }
        hops[0] = graph.link(hops[hops.len() - 1].to, start, false);
        hops
    }

    /// Makes the ring that is in the scratch, and queues the ends of its stretches.
    fn apply(&mut self, frame: Frame) {
        for place in self.scratch.best.iter().flat_map(|stretch| [stretch.first, stretch.last]) {
            let vertex = self.ring.vertex(frame, place);
            if !std::mem::replace(&mut self.is_queued[vertex as usize], true) {
                self.queue.push_back(vertex);
            }
        }
        self.ring.rearrange(&self.graph, frame, &mut self.scratch.best);
    }

    fn improve_at(&mut self, vertex: u32) {
        for backward in [false, true] {
            let Some(frame) = self.ring.frame_ending_at(vertex, backward) else { return };
            let chain =
                Chain::new((&self.graph, &self.candidates), &self.ring, frame, &mut self.scratch);
            if let Some(gain) = chain.improve() {
                self.run.total -= gain;
                return self.apply(frame);
            }
        }
    }

    /// Keeps what the last kick has led to, or rolls it back.
    fn judge(&mut self) {
        let run = &mut self.run;
        if run.kept_total.is_infinite() {
            let costs = self.ring.hops().map(|hop| self.ring.cost_at(hop.to));
            let sum: f64 = costs.filter(|&cost| cost < self.graph.fault).map(f64::abs).sum();
            run.first_temperature = HEAT * sum / f64::from(self.ring.len());
        }
        let temperature = run.first_temperature * (1.0 - run.kicks / run.length);
        if run.total > run.kept_total - temperature * (1.0 - self.random.f64()).ln() {
            run.total = run.kept_total;
            return self.ring.roll_back();
        }
        if run.total <= run.best_total {
            run.best_total = run.total;
            run.best.clear();
        } else if run.best.is_empty() {
            run.best = self.ring.committed_hops();
        }
        run.kept_total = run.total;
        self.ring.commit();
    }

    /// Lists where the faults are, each several times and in a random order.
    fn find_faults(&mut self) {
        let faulty = (0..self.ring.len()).filter(|&index| self.ring.has_fault(&self.graph, index));
        let vertices = faulty.map(|index| self.ring.vertex(Frame::default(), index));
        self.run.suspects = vertices.collect_vec().repeat(KICKS_EACH_FAULT);
        self.random.shuffle(&mut self.run.suspects);
        self.ring.writes += self.ring.len() as usize / 4 + self.run.suspects.len();
    }

    /// Half of the kicks begin at a fault, if there is any.
    fn kick(&mut self) {
        let (len, forward) = (self.ring.len(), Frame::default());
        if self.run.kicks as u32 % len == 1 || self.run.suspects.len() == 1 {
            self.find_faults();
        }
        let suspect = self.run.suspects.pop().filter(|_| self.random.bool());
        let index = suspect.map(|vertex| self.ring.place(forward, vertex)).filter(|&at| at < len);
        let origin = index.unwrap_or_else(|| self.random.u32(..len));
        if self.random.f64() < DOUBLE_BRIDGES
            && self.double_bridge(Frame { origin, backward: false })
        {
            return;
        }
        let (frame, steps) = (
            Frame { origin, backward: self.random.bool() },
            self.random.usize(1..=LONGEST_RANDOM_CHAIN),
        );
        let chain =
            Chain::new((&self.graph, &self.candidates), &self.ring, frame, &mut self.scratch);
        if let Some(gain) = chain.wander(steps, &mut self.random) {
            self.run.total -= gain;
            self.apply(frame);
        }
    }

    /// Cuts the ring at the origin and where three random walks from there end, and puts the stretches in the opposite order.
    fn double_bridge(&mut self, frame: Frame) -> bool {
        let (ring, random) = (&self.ring, &mut self.random);
        let steps = random.usize(1..=LONGEST_WALK);
        let mut walk = || {
            let step =
                |at, _| random.choice(self.candidates.at(at, false)).map_or(at, |hop| hop.to);
            ring.place(frame, (0..steps).fold(ring.vertex(frame, 0), step)).min(ring.len())
        };
        let mut cuts = [0, walk(), walk(), walk(), ring.len()];
        self.scratch.looks += steps;
        cuts.sort_unstable();
        if cuts.windows(2).any(|pair| pair[0] == pair[1]) {
            return false;
        }
        let ends = |at: usize| [cuts[at % 4], cuts[at % 4 + 1] - 1];
        let vertices = |at| ends(at).map(|place| ring.vertex(frame, place));
        self.scratch.best.clear();
        self.scratch.best.extend([0, 3, 2, 1].map(|at| {
            let entry = self.graph.link(vertices(at + 1)[1], vertices(at)[0], false);
            Stretch { first: ends(at)[0], last: ends(at)[1], entry }
        }));
        let touched = (0..4).flat_map(vertices).dedup().collect_vec();
        let cost = |ring: &Ring| touched.iter().map(|&vertex| ring.cost_at(vertex)).sum::<f64>();
        self.run.total -= cost(&self.ring);
        self.apply(frame);
        self.run.total += cost(&self.ring);
        true
    }

    /// Crosses the run's best ring with the incumbent.
    fn offer(&mut self, board: &mut Blackboard) {
        let (graph, run) = (&self.graph, &mut self.run);
        let best = if run.best.is_empty() { self.ring.committed_hops() } else { run.best.clone() };
        let (total, faults) = graph.price(&best);
        debug_assert!(
            graph.fault > 1e9 || total == run.best_total,
            "gains add up to the change in cost"
        );
        if faults == 0 || board.incumbent.is_some() {
            board.blend(graph.part, edges_of(&best));
        }
        run.offered_total = run.best_total;
        self.spent += graph.offer_nanoseconds();
        self.last_offer = self.spent;
    }

    fn pending_nanoseconds(&self) -> f64 {
        let look = match (self.graph.part.listed_turns(), self.graph.pair_spread > 0.0) {
            ([], false) => LOOK_NANOSECONDS,
            ([], true) => TURN_LOOK_NANOSECONDS,
            _ => TABLE_LOOK_NANOSECONDS,
        };
        look * self.scratch.looks as f64 + WRITE_NANOSECONDS * self.ring.writes as f64
    }
}

impl Member for LinKernighan<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        self.graph.bytes() + (self.candidates.bytes + VERTEX_BYTES * self.graph.count()) as f64
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, _: &Control) -> Result<(), Stop> {
        if self.run.kicks >= self.run.length {
            self.begin_run(board);
        }
        let step = self.graph.step_nanoseconds();
        while self.pending_nanoseconds() < step && self.run.kicks < self.run.length {
            if let Some(vertex) = self.queue.pop_front() {
                self.is_queued[vertex as usize] = false;
                self.improve_at(vertex);
                // The first descent is never rolled back.
                if self.run.kept_total.is_infinite() {
                    self.ring.commit();
                }
                continue;
            }
            self.judge();
            self.run.kicks += 1.0;
            if self.run.kicks < self.run.length {
                self.kick();
            }
        }
        self.spent += self.pending_nanoseconds();
        (self.scratch.looks, self.ring.writes) = (0, 0);
        let is_due = self.spent - self.last_offer > OFFER_SPACING * self.graph.offer_nanoseconds();
        let is_first = self.run.offered_total.is_infinite();
        if self.run.best_total < self.run.offered_total
            && (is_due || is_first || self.run.kicks >= self.run.length)
        {
            self.offer(board);
        }
        Ok(())
    }
}
