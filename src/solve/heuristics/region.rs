//! A ball of vertices as an instance of its own, in which the rest of a solution is held fixed.
//!
//! A chosen edge that leaves the ball ends at a *stub*, a vertex that needs it. Where the solution must stay
//! connected, all edges into one outside piece share their stub.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::solver::RegionSolver;
use crate::control::{Control, Stop};
use crate::model::{DegreeRule, Edge, Instance, Outline, Turn};
use crate::solve::machine::threads::Threads;
use crate::solve::part::member::{Solved, Task};
use crate::solve::part::reduce::{Part, reduce};
use std::sync::OnceLock;

/// An edge's votes count this many times its probability.
const VOTE_WEIGHT: f32 = 2.0;

/// What cutting a region out takes for each of its edges.
const EDGE_NANOSECONDS: f64 = 3e3;

/// A solution, and what a relaxation and other solutions think of each edge.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) part: &'a Instance,
    pub(super) chosen: &'a [bool],
    pub(super) shares: Option<&'a [f32]>,
    pub(super) votes: &'a [f32],
}

pub(super) struct Region {
    pub(super) ball: Vec<u32>,
    /// The part's numbers of the region's edges, ascending.
    edges: Vec<u32>,
    local: FxHashMap<u32, u32>,
}

impl Scene<'_> {
    fn share(&self, edge: u32) -> f32 {
        self.shares.map_or(0.5, |shares| shares[edge as usize])
    }

    /// A vertex at which the relaxation disagrees with the solution, if a few draws find one.
    fn centre(&self, random: &mut fastrand::Rng) -> Option<u32> {
        let doubt = |vertex: &u32| {
            let chosen =
                self.part.edges_at(*vertex).iter().filter(|&&edge| self.chosen[edge as usize]);
            chosen.map(|&edge| 1.0 - self.share(edge)).fold(0.0, f32::max)
        };
        (0..1 << random.u8(..4))
            .map(|_| random.u32(..self.part.vertex_count()))
            .max_by(|a, b| doubt(a).total_cmp(&doubt(b)))
    }
}

impl Region {
    /// A ball of about `size` vertices. Each brings its chosen edges and so many of its likeliest others.
    pub(super) fn grow(
        scene: Scene,
        size: usize,
        edges_each: usize,
        random: &mut fastrand::Rng,
    ) -> Self {
        let (part, mut reachable) = (scene.part, Vec::from_iter(scene.centre(random)));
        let mut region = Self { ball: Vec::new(), edges: Vec::new(), local: FxHashMap::default() };
        while region.ball.len() < size && !reachable.is_empty() {
            // A vertex is listed once for each edge into the ball, so balls tend to be compact.
            let vertex = reachable.swap_remove(random.usize(..reachable.len()));
            if region.local.contains_key(&vertex) {
                continue;
            }
            region.local.insert(vertex, region.ball.len() as u32);
            region.ball.push(vertex);
            // Positive numbers are ordered as their bits are, so chosen edges come first and then likely ones.
            let mut weight = |edge: u32| {
                (scene.share(edge)
                    + VOTE_WEIGHT * scene.votes.get(edge as usize).unwrap_or(&0.0)
                    + 1e-20)
                    * random.f32()
            };
            let rank = |&edge: &u32| {
                (if scene.chosen[edge as usize] { 0 } else { !weight(edge).to_bits() }, edge)
            };
            let mut ranked: Vec<(u32, u32)> = part.edges_at(vertex).iter().map(rank).collect();
            ranked.sort_unstable();
            let chosen = ranked.partition_point(|edge| edge.0 == 0);
            ranked.truncate(chosen + edges_each);

            reachable.extend(ranked.iter().map(|&(_, edge)| part.edge(edge).other(vertex)));
            region.edges.extend(ranked.iter().map(|&(_, edge)| edge));
        }
        region.edges.sort_unstable();
        region.edges.dedup();
        region.edges.retain(|&edge| {
            scene.chosen[edge as usize]
                || part.edge(edge).ends().iter().all(|end| region.local.contains_key(end))
        });
        region
    }

    /// The part's edges that change, and what finding them took.
    pub(super) fn solve(
        &self,
        scene: Scene,
        solver: RegionSolver,
        task: Task,
        allowed: f64,
        control: &Control,
    ) -> Result<Solved, Stop> {
        let instance = self.instance(scene, solver.connects && scene.part.is_connected());
        let degrees: f64 =
            self.ball.iter().map(|&vertex| f64::from(scene.part.degree(vertex))).sum();
        let overhead = EDGE_NANOSECONDS * f64::from(instance.edge_count() + 10) + 30.0 * degrees;
        let mut all = Solved { edges: Vec::new(), is_best: true, nanoseconds: overhead };
        let pieces = if instance.is_connected() {
            all.nanoseconds += 5.0 * f64::from(scene.part.edge_count());
            vec![Part::whole(instance)]
        } else {
            reduce(&instance, control)?.expect("the solution at hand fits the region").parts
        };
        for piece in &pieces {
            let number = |edge: u32| self.edges[piece.edges[edge as usize] as usize];
            let edges = || 0..piece.instance.edge_count();
            let before = edges().filter(|&edge| scene.chosen[number(edge) as usize]).collect();
            let mut solved = (solver.solve)(
                Task {
                    part: &piece.instance,
                    lazy_classes: &OnceLock::new(),
                    threads: &Threads::new(1),
                    switchboard: &task.switchboard.nested(),
                    keeps_proof: false,
                    ..task
                },
                before,
                allowed + overhead,
                control,
            )?;
            solved.edges.sort_unstable();
            let changes = |&edge: &u32| {
                solved.edges.binary_search(&edge).is_ok() != scene.chosen[number(edge) as usize]
            };
            all.edges.extend(edges().filter(changes).map(number));
            (all.is_best, all.nanoseconds) =
                (all.is_best && solved.is_best, all.nanoseconds + solved.nanoseconds);
        }
        Ok(all)
    }

    fn instance(&self, scene: Scene, is_connected: bool) -> Instance {
        let (part, inside) = (scene.part, self.ball.len() as u32);
        let mut pieces =
            UnionFind::new(if is_connected { part.vertex_count() as usize } else { 0 });
        for (edge, _) in part
            .edges()
            .iter()
            .zip(scene.chosen)
            .take_while(|_| is_connected)
            .filter(|&(_, &chosen)| chosen)
        {
            if !edge.ends().iter().any(|end| self.local.contains_key(end)) {
                pieces.union(edge.u, edge.v);
            }
        }
        let mut outline = Outline { is_connected, ..Outline::default() };
        // The edges of each stub, with the side at which they meet it.
        let (mut stubs, mut stub_numbers) = (Vec::<Vec<(u32, usize)>>::new(), FxHashMap::default());
        for (new, &number) in (0..).zip(&self.edges) {
            let edge = part.edge(number);
            let mut end = |side: usize| {
                self.local.get(&edge.ends()[side]).copied().unwrap_or_else(|| {
                    let key =
                        if is_connected { pieces.find_mut(edge.ends()[side]) } else { number };
                    let stub = *stub_numbers.entry(key).or_insert(stubs.len());
                    stubs.resize(stubs.len().max(stub + 1), Vec::new());
                    stubs[stub].push((new, side));
                    inside + stub as u32
                })
            };
            outline.edges.push(Edge { u: end(0), v: end(1), ..*edge });
        }
        let mut rule_numbers = FxHashMap::default();
        for rule in self
            .ball
            .iter()
            .map(|&vertex| part.rule(vertex).clone())
            .chain(stubs.iter().map(|edges| stub_rule(part, edges)))
        {
            outline.rule_of.push(*rule_numbers.entry(rule).or_insert_with_key(|rule| {
                outline.rules.push(rule.clone());
                outline.rules.len() as u32 - 1
            }));
        }
        for (vertex, edges) in (inside..).zip(&stubs) {
            let free = |[a, b]: [&(u32, usize); 2]| {
                let edges = if part.is_directed() && b.1 == 1 { [b.0, a.0] } else { [a.0, b.0] };
                Turn { vertex, edges, cost: Some(part.pair_range().0) }
            };
            outline.turns.extend(edges.iter().array_combinations().map(free));
        }
        part.derive(outline, &self.ball, |edge| {
            self.edges.binary_search(&edge).ok().map(|new| new as u32)
        })
    }
}

fn stub_rule(part: &Instance, edges: &[(u32, usize)]) -> DegreeRule {
    match *edges {
        [(_, side)] if part.is_directed() => {
            DegreeRule::directed([], (side == 1).then_some(0), (side == 0).then_some(0))
                .expect("one degree")
        }
        _ => DegreeRule::exactly(edges.len() as u32),
    }
}
