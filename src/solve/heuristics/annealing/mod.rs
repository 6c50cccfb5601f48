//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) over ejection chains, in cycles that grow longer.
//!
//! A cycle starts from the incumbent, or from the fractional solution rounded, whose faults the first chains mend. We
//! depart from uniform moves: chains begin where the reduced cost sits, and take only edges that the relaxation finds
//! plausible. Several pieces are allowed on the way, at a price that rises until there is one.

mod ejection_chain;
mod state;

use super::first_factor::factor;
use crate::control::{Control, Stop};
use crate::model::{Classes, Instance};
use crate::solve::parameters::annealing::{
    BESIDE, CANDIDATES, COOLING, CYCLE_GROWTH, FIRST_HEAT, FOCUS, GAP_HEAT, HEAT_RANGE, LEAST_HEAT,
    LONGEST_TRAIL, RECOMBINING, ROUNDED, SETUP, TRAILS_EACH,
};
use crate::solve::parameters::{Share, shares};
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Task};
use crate::solve::technique::Technique;
use ejection_chain::{Candidates, EjectionChain, Limits};
use state::{State, Vertex};

/// What a step of a trail takes at degree 2.
const STEP_NANOSECONDS: f64 = 14.0;

pub(super) const ANNEALING: Technique =
    Technique::member("annealing", "simulated annealing over ejection chains");

pub(super) fn entry(task: Task<'_>) -> Entry<'_> {
    let make = move |control: &Control| Ok(Annealer::new(&task, task.classes(control)?));
    // Slower steps get more time, as a cycle needs no fewer of them.
    let share =
        Share { weight: shares::ANNEALING.weight * slowness(task.part), ..shares::ANNEALING };
    let few = task.edges().min(5.0 * f64::from(task.part.vertex_count()));
    Entry::heuristic(ANNEALING, share, SETUP.0 * few + SETUP.1 * (task.edges() - few), make)
}

/// How many times as long as at degree 2 a step takes, since it goes through the pairs of an edge.
fn slowness(part: &Instance) -> f64 {
    let most =
        (0..part.vertex_count()).map(|it| f64::from(part.rule(it).most().min(part.degree(it))));
    (most.sum::<f64>() / f64::from(part.vertex_count()) / 2.0).max(1.0)
}

/// The schedule of a cycle, and the total that it reached.
#[derive(Clone, Copy)]
struct Favourite {
    heat: f64,
    focus: f64,
    best: f64,
}

struct Annealer<'a> {
    part: &'a Instance,
    state: State<'a>,
    chain: EjectionChain,
    candidates: Candidates,
    /// The number of the fractional that the state follows.
    fractional: u32,
    cycles: u32,
    /// The trails of this cycle, those that are done, and its first temperature.
    length: f64,
    done: f64,
    heat: f64,
    /// Vertices that may have a fault.
    suspects: Vec<u32>,
    /// Vertices that may have more than the mean reduced cost, and the share of the trails that start at one.
    troubled: Vec<u32>,
    is_troubled: Vec<bool>,
    mean: f64,
    focus: f64,
    /// The most trails that a cycle may have.
    longest: f64,
    /// Whether this cycle began from the relaxation, and the best of those that did.
    is_rounded: bool,
    favourite: Option<Favourite>,
    /// The total of the best solution in this cycle, its edges, and the flips since then.
    best: f64,
    best_edges: Vec<bool>,
    since_best: Vec<u32>,
    is_since_best: Vec<bool>,
    step_nanoseconds: f64,
    spent: f64,
}

impl<'a> Annealer<'a> {
    fn new(task: &Task<'a>, classes: &'a Classes) -> Self {
        let (part, state) = (task.part, State::new(task.part, classes));
        Self {
            part,
            chain: EjectionChain::new(&state, fastrand::Rng::with_seed(task.seed)),
            state,
            candidates: Candidates::default(),
            fractional: 0,
            cycles: 0,
            length: 0.0,
            done: 0.0,
            heat: 0.0,
            suspects: Vec::new(),
            troubled: Vec::new(),
            is_troubled: Vec::new(),
            mean: 0.0,
            focus: 0.0,
            longest: 0.0,
            is_rounded: false,
            favourite: None,
            best: f64::MAX,
            best_edges: Vec::new(),
            since_best: Vec::new(),
            is_since_best: vec![false; part.edges().len()],
            step_nanoseconds: STEP_NANOSECONDS * slowness(part),
            spent: 0.0,
        }
    }

    fn begin_cycle(&mut self, board: &Blackboard, control: &Control) -> Result<(), Stop> {
        let (part, random) = (self.part, &mut self.chain.random);
        let is_fresh = board.fractionals != self.fractional;
        board
            .fractional
            .iter()
            .filter(|_| is_fresh)
            .for_each(|fractional| self.state.follow(fractional));
        let rounds = board
            .fractional
            .as_ref()
            .filter(|_| board.incumbent.is_none() || self.cycles == 1 || random.f64() < ROUNDED);
        self.is_rounded = rounds.is_some();
        let edges = match (rounds, &board.incumbent) {
            (Some(fractional), _) => (0..part.edge_count())
                .filter(|&edge| fractional.marginals[edge as usize] > 0.4 + 0.2 * random.f32())
                .collect(),
            (None, Some(solution)) => solution.edges().to_vec(),
            (None, None) => factor(part, control)?.unwrap_or_default(),
        };
        self.state.reset(edges.into_iter());
        if is_fresh || self.cycles == 0 {
            self.fractional = board.fractionals;
            self.pick_candidates(board);
        }
        self.suspects = (0..part.vertex_count()).collect();
        self.chain.random.shuffle(&mut self.suspects);
        let trouble = self.find_trouble(board);
        self.draw_schedule(trouble);
        self.chain.pieces =
            part.is_connected().then(|| (self.chain.count_pieces(&self.state), 8.0 * trouble));
        (self.done, self.best, self.cycles) = (0.0, f64::MAX, self.cycles + 1);
        self.best_edges.clone_from(&self.state.is_chosen);
        self.spent += 30.0 * f64::from(part.edge_count()) + 100.0 * f64::from(part.vertex_count());
        Ok(())
    }

    /// Lists the troubled vertices, and returns the cost by which temperatures are measured.
    fn find_trouble(&mut self, board: &Blackboard) -> f64 {
        let (state, count) = (&self.state, f64::from(self.part.vertex_count()));
        let reduced_cost =
            |at: &Vertex| if state.is_faulty(at.value) { 0.0 } else { at.reduced_cost() };
        self.mean = (state.vertices.iter().map(reduced_cost).sum::<f64>() / count).max(1e-3);
        self.is_troubled = state.vertices.iter().map(|at| reduced_cost(at) > self.mean).collect();
        self.troubled = (0..self.part.vertex_count())
            .filter(|&vertex| self.is_troubled[vertex as usize])
            .collect();
        let trouble: f64 = self
            .troubled
            .iter()
            .map(|&vertex| reduced_cost(&state.vertices[vertex as usize]))
            .sum();
        let gap = board
            .cost()
            .filter(|_| board.dual_bound() > 0)
            .map_or(0, |cost| cost - board.dual_bound());
        (trouble / self.troubled.len().max(1) as f64)
            .max(self.mean)
            .max(GAP_HEAT * gap as f64 / count)
    }

    /// Half of the cycles stay near the schedule that has done best, and the others try any.
    fn draw_schedule(&mut self, trouble: f64) {
        let (random, count) = (&mut self.chain.random, f64::from(self.part.vertex_count()));
        let favourite = self.favourite.filter(|_| random.bool());
        (self.heat, self.focus) = match favourite {
            Some(favourite) => (favourite.heat * (random.f64() - 0.5).exp(), favourite.focus),
            None if self.cycles == 0 => (trouble * FIRST_HEAT, FOCUS),
            None => (
                trouble * LEAST_HEAT * HEAT_RANGE.powf(random.f64()),
                if random.bool() { FOCUS } else { 1.0 },
            ),
        };
        self.length = (TRAILS_EACH * count).min(4e3 + count);
        if !self.is_rounded || count < 1e3 {
            self.longest = (CYCLE_GROWTH * self.longest).max(self.length);
            // Short cycles give more different solutions for regions to combine.
            self.length = self
                .length
                .max(self.longest * random.f64().powi(if favourite.is_some() { 1 } else { 2 }));
        }
    }

    /// Each vertex's likeliest edges, or without a fractional all of them, and then its least value among those.
    fn pick_candidates(&mut self, board: &Blackboard) {
        let part = self.part;
        let mut is_wanted = vec![board.fractional.is_none(); part.edges().len()];
        let mut edges = Vec::new();
        let marginal = |edge: u32| {
            board.fractional.as_ref().map_or(-(part.edge(edge).weight as f32), |fractional| {
                fractional.marginals[edge as usize]
            })
        };
        let mut ranked = |vertex: u32, edges: &mut Vec<u32>| {
            part.edges_at(vertex).clone_into(edges);
            self.chain.random.shuffle(edges);
            edges.sort_by(|&a, &b| marginal(b).total_cmp(&marginal(a)));
        };
        for vertex in (0..part.vertex_count()).filter(|_| board.fractional.is_some()) {
            ranked(vertex, &mut edges);
            let few = CANDIDATES + 2 * part.rule(vertex).most() as usize;
            let wanted = edges
                .iter()
                .enumerate()
                .take_while(|&(rank, &edge)| rank < few || marginal(edge) > 0.003);
            wanted.for_each(|(_, &edge)| is_wanted[edge as usize] = true);
        }
        self.candidates = Candidates { starts: vec![0], halves: Vec::new() };
        for vertex in 0..part.vertex_count() {
            ranked(vertex, &mut edges);
            let halves = edges
                .iter()
                .filter(|&&edge| is_wanted[edge as usize])
                .map(|&edge| 2 * edge + part.edge(edge).side(vertex) as u32);
            self.candidates.halves.extend(halves);
            self.candidates.starts.push(self.candidates.halves.len());
            let halves = self.candidates.at(vertex);
            self.state.guess_least(vertex, &halves[..halves.len().min(40)]);
        }
        self.spent += 100.0 * f64::from(part.edge_count()) + 500.0 * f64::from(part.vertex_count());
    }

    /// A vertex to start from, and whether it has a fault.
    fn next_start(&mut self) -> (u32, bool) {
        let (state, random) = (&self.state, &mut self.chain.random);
        while !self.suspects.is_empty() {
            let place = random.usize(..self.suspects.len());
            if !state.is_faulty(state.vertices[self.suspects[place] as usize].value) {
                self.suspects.swap_remove(place);
            } else if random.u8(..8) > 0 {
                return (self.suspects[place], true);
            } else {
                break;
            }
        }
        while !self.troubled.is_empty() && random.f64() < self.focus {
            let place = random.usize(..self.troubled.len());
            if state.vertices[self.troubled[place] as usize].reduced_cost() > self.mean {
                // Often a neighbour has to change first.
                let (vertex, near) =
                    (self.troubled[place], random.choice(self.candidates.at(self.troubled[place])));
                return (
                    near.filter(|_| random.f64() < BESIDE)
                        .map_or(vertex, |&half| state.halves[half as usize ^ 1].vertex),
                    false,
                );
            }
            self.is_troubled[self.troubled.swap_remove(place) as usize] = false;
        }
        (random.u32(..self.part.vertex_count()), false)
    }

    /// Tries one trail. Returns whether it gives the best solution of the cycle.
    fn try_trail(&mut self, temperature: f64) -> bool {
        let (start, is_faulty) = self.next_start();
        let longest = if is_faulty { 4 << self.chain.random.u8(..6) } else { LONGEST_TRAIL };
        let temperature = if is_faulty {
            self.heat * f64::from(1 << self.chain.random.u8(..8))
        } else {
            temperature
        };
        self.done += if is_faulty { 0.2 } else { 1.0 };
        if !self.chain.try_from(
            &mut self.state,
            &self.candidates,
            start,
            Limits { temperature, longest },
        ) {
            return false;
        }
        for &edge in &self.chain.edges {
            let ends = self.part.edge(edge).ends().into_iter();
            self.suspects.extend(ends.filter(|&end| {
                end != start && self.state.is_faulty(self.state.vertices[end as usize].value)
            }));
            for end in self.part.edge(edge).ends() {
                if !std::mem::replace(&mut self.is_troubled[end as usize], true) {
                    self.troubled.push(end);
                }
            }
            if !std::mem::replace(&mut self.is_since_best[edge as usize], true) {
                self.since_best.push(edge);
            }
        }
        while self
            .suspects
            .pop_if(|&mut vertex| !self.state.is_faulty(self.state.vertices[vertex as usize].value))
            .is_some()
        {}
        let is_solution =
            self.suspects.is_empty() && self.chain.pieces.is_none_or(|(count, _)| count <= 1);
        if !is_solution || self.state.total > self.best - 0.5 {
            return false;
        }
        self.best = self.state.total;
        for edge in self.since_best.drain(..).map(|edge| edge as usize) {
            (self.best_edges[edge], self.is_since_best[edge]) = (self.state.is_chosen[edge], false);
        }
        true
    }
}

impl Member for Annealer<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        64.0 * f64::from(self.part.edge_count()) + 160.0 * f64::from(self.part.vertex_count())
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        if self.done >= self.length {
            self.begin_cycle(board, control)?;
        }
        // Long enough that checking a whole solution afterwards is a small share.
        let steps = 3e4
            + 20.0
                * f64::from(self.part.edge_count()).min(4.0 * f64::from(self.part.vertex_count()));
        let (mut has_gained, enough) = (false, board.dual_bound() as f64 + 0.5);
        while (self.chain.steps as f64) < steps && self.done < self.length && self.best > enough {
            control.check()?;
            let temperature = self.heat * COOLING.powf(self.done / self.length);
            for _ in 0..32 {
                self.chain.steps += 8;
                has_gained |= self.try_trail(temperature);
            }
            if let Some((count, price)) = &mut self.chain.pieces {
                let rate = 1.0 + (8.0 / f64::from(self.part.vertex_count())).min(0.1);
                *price = if *count > 1 { *price * rate } else { *price / rate }
                    .clamp(self.heat, self.state.fault / 16.0 + self.heat);
            }
        }
        if self.best <= enough {
            self.done = self.length;
        }
        self.spent += self.step_nanoseconds * std::mem::take(&mut self.chain.steps) as f64;
        let before = board.cost();
        let is_best = has_gained && before.is_none_or(|cost| self.best < cost as f64 - 0.5);
        let is_cool = self.done >= RECOMBINING * self.length;
        if is_best || is_cool {
            let is_in = if is_best { &self.best_edges } else { &self.state.is_chosen };
            let edges = (0..self.part.edge_count()).filter(|&edge| is_in[edge as usize]);
            board.blend(self.part, edges.collect());
            self.spent += 30.0 * f64::from(self.part.edge_count());
        }
        if self.done >= self.length
            && self.is_rounded
            && self.best < self.favourite.map_or(f64::MAX, |favourite| favourite.best)
        {
            self.favourite =
                Some(Favourite { heat: self.heat, focus: self.focus, best: self.best });
        }

        Ok(())
    }
}
