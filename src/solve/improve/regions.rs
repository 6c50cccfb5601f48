//! Improves a solution by solving regions of it anew, with everything outside them held fixed.
//!
//! A region is a random ball of vertices along plausible edges, around one where the relaxation disagrees with the
//! solution. Its size follows what the solver copes with, and the work allowed grows while regions fail to improve, so
//! the solution never stays in one local optimum for good. Several are solved side by side, and one that another
//! has changed meanwhile is dropped.

use rustc_hash::FxHashMap;

use super::momentum::Momentum;
use crate::control::{Control, Stop};
use crate::model::{Classes, DegreeRule, Edge, Instance, Outline, Solution};
use crate::solve::machine::tactics::{Tactics, tune};
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{Method, Task};
use crate::solve::part::reduce::reduce;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::Planner;

/// A step has at most this many regions, which cover at most this share of the vertices.
const MOST_AT_ONCE: usize = 64;
const MOST_COVERED: f64 = 0.3;

/// What became of one piece of a region.
pub(crate) struct Solved {
    /// A solution that is no dearer than the one at hand.
    pub(crate) edges: Vec<u32>,
    /// Whether it is known to be the cheapest.
    pub(crate) is_best: bool,
    pub(crate) nanoseconds: f64,
}

/// A way to solve a piece, given a solution of it, a seed and the nanoseconds allowed.
#[derive(Clone, Copy)]
pub(crate) struct RegionSolver {
    pub(crate) solve: fn(&Instance, Vec<u32>, u64, f64, &Control) -> Result<Solved, Stop>,
    /// The nanoseconds that a region is allowed at first.
    pub(crate) least_work: f64,
    /// The edges that a vertex brings into a region, beside its chosen ones.
    pub(crate) edges_each: usize,
}

pub(crate) fn by_tables() -> RegionSolver {
    RegionSolver { solve: solve_by_tables, least_work: tune!("TABLEWORK", 6e5), edges_each: 6 }
}

fn solve_by_tables(
    piece: &Instance,
    edges: Vec<u32>,
    seed: u64,
    allowed: f64,
    control: &Control,
) -> Result<Solved, Stop> {
    let (classes, threads) = (Classes::new(piece, control)?, Threads::new(1));
    let mut planner = Planner::new(piece, &classes, seed, &threads, control);
    planner.try_heuristics()?;
    planner.refine(allowed / 4.0)?;
    let plan = planner.finish()?.filter(|_| planner.best.nanoseconds <= allowed);
    let dense = plan
        .map(|plan| Dense::new(piece, &classes, &plan, Tactics::default(), control))
        .transpose()?;
    let Some(dense) = dense.filter(|dense| control.fits(4.0 * dense.bytes()).is_ok()) else {
        return Ok(Solved { edges, is_best: false, nanoseconds: planner.spent });
    };
    let (_, edges) = dense.run(&threads, control)?.expect("the solution at hand fits the piece");
    Ok(Solved { edges, is_best: true, nanoseconds: planner.spent + dense.nanoseconds() })
}

/// A ball as an instance, and the part's number of each of its edges.
struct Region {
    instance: Instance,
    numbers: Vec<u32>,
    ball: Vec<u32>,
    seed: u64,
}

pub(crate) struct Regions<'a> {
    task: Task<'a>,
    solver: RegionSolver,
    random: fastrand::Rng,
    /// The vertices in the next region.
    size: f64,
    /// The vertices of the regions since the last improvement.
    tried_in_vain: f64,
    momentum: Momentum,
    share: f64,
}

impl<'a> Regions<'a> {
    pub(crate) fn new(task: &Task<'a>, solver: RegionSolver, share: f64) -> Self {
        let mut momentum =
            Momentum::new(4.0 * solver.least_work + 1e4 * f64::from(task.part.vertex_count()));
        // A run that is over in a moment has no use for regions.
        momentum.spent = solver.least_work;
        let (random, share) =
            (fastrand::Rng::with_seed(task.seed), share * task.tactics.finder_share);
        Self { task: *task, solver, random, size: 16.0, tried_in_vain: 0.0, momentum, share }
    }

    /// A chosen edge that leaves it ends at a vertex of its own that needs it.
    fn region(&mut self, chosen: &[bool], shares: Option<&[f32]>) -> Region {
        let (part, random) = (self.task.part, &mut self.random);
        let share = |edge: u32| shares.map_or(0.5, |shares| shares[edge as usize]);
        let doubt = |vertex: &u32| {
            part.edges_at(*vertex)
                .iter()
                .filter(|&&edge| chosen[edge as usize])
                .map(|&edge| 1.0 - share(edge))
                .fold(0.0, f32::max)
        };
        let centres = (0..1 << random.u8(..4)).map(|_| random.u32(..part.vertex_count()));
        let mut reachable = Vec::from_iter(centres.max_by(|a, b| doubt(a).total_cmp(&doubt(b))));
        let (mut ball, mut local, mut offered) = (Vec::new(), FxHashMap::default(), Vec::new());
        while ball.len() < self.size as usize && !reachable.is_empty() {
            // A vertex is listed once for each edge into the ball, so balls tend to be compact.
            let vertex = reachable.swap_remove(random.usize(..reachable.len()));
            if local.contains_key(&vertex) {
                continue;
            }
            local.insert(vertex, ball.len() as u32);
            ball.push(vertex);
            let rank = |&edge: &u32| {
                (
                    if chosen[edge as usize] { 2.0 } else { (share(edge) + 1e-12) * random.f32() },
                    edge,
                )
            };
            let mut ranked: Vec<(f32, u32)> = part.edges_at(vertex).iter().map(rank).collect();
            ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            ranked.truncate(ranked.partition_point(|edge| edge.0 > 1.5) + self.solver.edges_each);
            let is_plausible = |(rank, edge): &(usize, &(f32, u32))| {
                *rank < 3 || edge.0 > tune!("PLAUSIBLE", 0.0) as f32
            };
            reachable.extend(
                ranked
                    .iter()
                    .enumerate()
                    .filter(is_plausible)
                    .map(|(_, &(_, edge))| part.edge(edge).other(vertex)),
            );
            offered.extend(ranked.iter().map(|&(_, edge)| edge));
            self.momentum.spent += 300.0 + 30.0 * f64::from(part.degree(vertex));
        }
        let needs = |is_head: bool| match part.is_directed() {
            true => DegreeRule::directed([], is_head.then_some(0), (!is_head).then_some(0))
                .expect("one degree"),
            false => DegreeRule::exactly(1),
        };
        let mut outline = Outline { rules: vec![needs(false), needs(true)], ..Outline::default() };
        let mut rule_numbers = FxHashMap::default();
        for &vertex in &ball {
            outline.rule_of.push(*rule_numbers.entry(part.rule_number(vertex)).or_insert_with(
                || {
                    outline.rules.push(part.rule(vertex).clone());
                    outline.rules.len() as u32 - 1
                },
            ));
        }
        offered.sort_unstable();
        offered.dedup();
        offered.retain(|&edge| {
            chosen[edge as usize]
                || part.edge(edge).ends().iter().all(|end| local.contains_key(end))
        });
        for &number in &offered {
            let edge = part.edge(number);
            let [u, v] = [0, 1].map(|side| {
                local.get(&edge.ends()[side]).copied().unwrap_or_else(|| {
                    outline.rule_of.push(side as u32);
                    outline.rule_of.len() as u32 - 1
                })
            });
            outline.edges.push(Edge { u, v, ..*edge });
        }
        let instance = part
            .derive(outline, &ball, |edge| offered.binary_search(&edge).ok().map(|new| new as u32));
        Region { instance, numbers: offered, ball, seed: random.u64(..) }
    }
}

impl Region {
    /// The part's edges that change.
    fn solve(
        &self,
        solver: RegionSolver,
        chosen: &[bool],
        allowed: f64,
        control: &Control,
    ) -> Result<Solved, Stop> {
        let reduction =
            reduce(&self.instance, control)?.expect("the solution at hand fits the region");
        let overhead = 3e3 * f64::from(self.instance.edge_count() + 10);
        let mut all = Solved { edges: Vec::new(), is_best: true, nanoseconds: overhead };
        for piece in &reduction.parts {
            let number = |edge: u32| self.numbers[piece.edges[edge as usize] as usize];
            let edges = || 0..piece.instance.edge_count();
            let before = edges().filter(|&edge| chosen[number(edge) as usize]).collect();
            let mut solved =
                (solver.solve)(&piece.instance, before, self.seed, allowed + overhead, control)?;
            solved.edges.sort_unstable();
            let changes = |&edge: &u32| {
                solved.edges.binary_search(&edge).is_ok() != chosen[number(edge) as usize]
            };
            all.edges.extend(edges().filter(changes).map(number));
            (all.is_best, all.nanoseconds) =
                (all.is_best && solved.is_best, all.nanoseconds + solved.nanoseconds);
        }
        Ok(all)
    }
}

impl Method for Regions<'_> {
    fn spent(&self) -> f64 {
        self.momentum.spent
    }

    fn bytes(&self) -> f64 {
        8.0 * f64::from(self.task.part.edge_count())
    }

    fn claim(&self, findings: &Findings) -> f64 {
        if findings.solution.is_some() { self.share * self.momentum.claim() } else { 0.0 }
    }

    fn advance(&mut self, findings: &mut Findings, _: Goal, control: &Control) -> Result<(), Stop> {
        let (part, solver, before) = (self.task.part, self.solver, findings.cost());
        let (mut chosen, count) = (vec![false; part.edges().len()], f64::from(part.vertex_count()));
        findings
            .solution
            .iter()
            .flat_map(Solution::edges)
            .for_each(|&edge| chosen[edge as usize] = true);
        let edges = |chosen: &[bool]| {
            (0..part.edge_count()).filter(|&edge| chosen[edge as usize]).collect::<Vec<_>>()
        };
        let quiet = Control {
            observer: None,
            memory: control.memory.map(|free| free / 8),
            ..control.clone()
        };
        // Enough regions that pricing the whole solution afterwards is a small share.
        let until = self.momentum.spent + 1e3 * f64::from(part.edge_count());
        let mut ending = Ok(());
        while ending.is_ok() && self.momentum.spent < until {
            let (mut is_changed, shares) = (
                vec![false; count as usize],
                findings.guide.as_ref().map(|guide| &guide.shares[..]),
            );
            let at_once =
                ((MOST_COVERED * count / self.size) as usize).clamp(2, MOST_AT_ONCE) / 2 * 2;
            let regions: Vec<Region> = (0..at_once).map(|_| self.region(&chosen, shares)).collect();
            let allowed = solver.least_work * (1.0 + (self.tried_in_vain / count / 5.0).powi(2));
            let results = self.task.threads.map(&regions, allowed * at_once as f64, |region| {
                region.solve(solver, &chosen, allowed, &quiet)
            });
            for (region, solved) in regions.iter().zip(results) {
                let Ok(mut solved) = solved.map_err(|stop| ending = Err(stop)) else { break };
                if region.ball.iter().any(|&vertex| is_changed[vertex as usize]) {
                    solved.edges.clear();
                }
                solved
                    .edges
                    .iter()
                    .flat_map(|&edge| part.edge(edge).ends())
                    .for_each(|end| is_changed[end as usize] = true);
                let flip = |chosen: &mut [bool]| {
                    solved.edges.iter().for_each(|&edge| chosen[edge as usize] ^= true)
                };
                flip(&mut chosen);
                if part.is_connected() && !solved.edges.is_empty() {
                    self.momentum.spent += 10.0 * f64::from(part.edge_count());
                    if !part.is_one_piece(&edges(&chosen)) {
                        flip(&mut chosen);
                    }
                }
                (self.momentum.spent, self.tried_in_vain) =
                    (self.momentum.spent + solved.nanoseconds, self.tried_in_vain + self.size);
                let growth: f64 = if solved.is_best { 1.06 } else { 0.88 };
                self.size = (self.size * growth.powf(1.0 / (at_once as f64).sqrt()))
                    .clamp(3.0, count.max(3.0));
            }
        }
        findings.offer(part, edges(&chosen));
        if findings.cost() < before {
            self.tried_in_vain /= 2.0;
            self.momentum.gain();
        }
        if tune!("LOG", 0.0) > 2.0 {
            eprintln!(
                "    regions {} size {:.0} cost {:?} -> {:?} spent {:.3}",
                solver.edges_each,
                self.size,
                before,
                findings.cost(),
                self.momentum.spent / 1e9
            );
        }
        ending
    }
}
