//! Finds violated cuts on sets of edges: generalised subtour elimination (Fischetti, Salazar and Toth 1997).
//!
//! A set may hold only some of the moves of a duty, which makes these stronger than cuts on sets of vertices. The sets
//! are the components of the support, and minimum cuts between two duties.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::rows::{Row, served_by};
use super::support::{Support, TINY};
use crate::solve::parameters::walk::*;

const UNSEEN: u32 = u32::MAX;
const FIRST: u32 = u32::MAX - 1;

pub(super) struct Separator<'a> {
    support: &'a Support<'a>,
    /// The duties, the least absent first.
    order: Vec<u32>,
    /// All false between calls.
    is_inside: Vec<bool>,
    /// What has flowed along each used turn from its first edge, and the turn by which a search came to each edge.
    flows: Vec<f64>,
    came_by: Vec<u32>,
    /// The edges that are on the root's side of every violated cut.
    is_rooted: Vec<bool>,
    pub(super) cuts: Vec<Row>,
    pub(super) nanoseconds: f64,
}

impl<'a> Separator<'a> {
    pub(super) fn new(support: &'a Support<'a>, random: &mut fastrand::Rng) -> Self {
        let (edges, mut order) =
            (support.graph.edges as usize, (0..support.absent.len() as u32).collect_vec());
        random.shuffle(&mut order);
        order.sort_by(|&a, &b| support.absent[a as usize].total_cmp(&support.absent[b as usize]));
        let (is_inside, flows, came_by) =
            (vec![false; edges], vec![0.0; support.used.len()], vec![UNSEEN; edges]);
        let nanoseconds = 150.0 * (support.used.len() + order.len()) as f64;
        Self {
            support,
            order,
            is_inside,
            flows,
            came_by,
            is_rooted: vec![false; edges],
            cuts: Vec::new(),
            nanoseconds,
        }
    }

    pub(super) fn try_components(&mut self) {
        let mut components = self.support.components();
        components.sort_by_key(Vec::len);
        components.pop();
        components.into_iter().for_each(|edges| _ = self.try_set(edges));
    }

    /// Tries a minimum cut between each duty and the one that is `rank`-th least absent.
    pub(super) fn try_flows(&mut self, rank: usize) {
        let Some(&root) = self.order.get(rank) else { return };
        let (support, mut is_done) = (self.support, vec![false; self.order.len()]);
        self.is_rooted.fill(false);
        for place in 0..self.order.len() {
            let duty = self.order[place];
            // A set with an edge that all its turns have would be violated for this duty too (Hao and Orlin 1994).
            let turns =
                || support.at_duty.at(duty).iter().map(|&place| support.used[place as usize].edges);
            let common =
                turns().take(1).flatten().filter(|edge| turns().all(|edges| edges.contains(edge)));
            let common = common.map(|edge| edge as usize).collect_vec();
            self.nanoseconds += 60.0;
            if is_done[duty as usize] {
                continue;
            }
            let is_known = duty == root || common.iter().any(|&edge| self.is_rooted[edge]);
            match if is_known { None } else { self.minimum_cut(duty, root) } {
                Some(set) => {
                    self.try_set(set).into_iter().for_each(|duty| is_done[duty as usize] = true)
                }
                None if support.absent[duty as usize] < TINY => {
                    common.into_iter().for_each(|edge| self.is_rooted[edge] = true)
                }
                None => {}
            }
        }
    }

    /// The edges on the side of `duty`, if too little can flow from it to `root`. A search that gets far has arrived.
    fn minimum_cut(&mut self, duty: u32, root: u32) -> Option<Vec<u32>> {
        let (support, limit) = (self.support, (REACH.0 / self.order.len()).max(REACH.1));
        let mut demand = 2.0
            - LEAST_CUT_VIOLATION
            - 2.0 * (support.absent[duty as usize] + support.absent[root as usize]);
        // A turn that serves one of the two joins that duty to each of its edges, and not those to each other.
        let [mut supply, mut wanted] = [duty, root].map(|duty| {
            let mut amounts = FxHashMap::<u32, f64>::default();
            for used in support.at_duty.at(duty).iter().map(|&place| &support.used[place as usize])
            {
                used.edges.iter().for_each(|&edge| *amounts.entry(edge).or_default() += used.value);
            }
            amounts
        });
        let mut changed =
            [duty, root].iter().flat_map(|&duty| support.at_duty.at(duty)).copied().collect_vec();
        changed.iter().for_each(|&place| self.flows[place as usize] = f64::NAN);
        let (mut reached, mut set) = (Vec::new(), None);
        while demand > TINY && set.is_none() {
            reached.extend(supply.iter().filter(|(_, left)| **left > TINY).map(|(&edge, _)| edge));
            let is_goal = |edge: u32, count| {
                count > limit || wanted.get(&edge).is_some_and(|&left| left > TINY)
            };
            if let Some(goal) = self.search(&mut reached, is_goal) {
                let (mut path, mut first) = (Vec::new(), goal);
                while let Some(used) = support.used.get(self.came_by[first as usize] as usize) {
                    path.push((
                        self.came_by[first as usize],
                        if first == used.edges[1] { 1.0 } else { -1.0 },
                    ));
                    first ^= used.edges[0] ^ used.edges[1];
                }
                let room = path.iter().map(|&(place, sign)| self.room(place, sign));
                let ends = wanted
                    .get(&goal)
                    .filter(|&&left| left > TINY)
                    .into_iter()
                    .chain([&supply[&first]]);
                let amount = room.chain(ends.copied()).fold(demand, f64::min);
                path.iter().for_each(|&(place, sign)| self.flows[place as usize] += sign * amount);
                changed.extend(path.iter().map(|&(place, _)| place));
                supply.entry(first).and_modify(|left| *left -= amount);
                wanted.entry(goal).and_modify(|left| *left -= amount);
                demand -= amount;
            } else {
                set = Some(reached.clone());
            }
            self.nanoseconds += 300.0 + 20.0 * reached.len() as f64;
            reached.drain(..).for_each(|edge| self.came_by[edge as usize] = UNSEEN);
        }
        changed.into_iter().for_each(|place| self.flows[place as usize] = 0.0);
        set
    }

    /// Not a number for a turn that is closed.
    fn room(&self, place: u32, sign: f64) -> f64 {
        self.support.used[place as usize].value - sign * self.flows[place as usize]
    }

    /// Searches breadth first from the edges in `reached`, and adds to them.
    fn search(
        &mut self,
        reached: &mut Vec<u32>,
        is_goal: impl Fn(u32, usize) -> bool,
    ) -> Option<u32> {
        reached.iter().for_each(|&edge| self.came_by[edge as usize] = FIRST);
        for done in 0.. {
            let edge = *reached.get(done)?;
            if self.is_rooted[edge as usize] || is_goal(edge, done) {
                return Some(edge);
            }
            for &place in self.support.at_edge.at(edge) {
                let [a, b] = self.support.used[place as usize].edges;
                let (next, sign) = if a == edge { (b, 1.0) } else { (a, -1.0) };
                if self.came_by[next as usize] == UNSEEN && self.room(place, sign) > TINY {
                    self.came_by[next as usize] = place;
                    reached.push(next);
                }
            }
        }
        None
    }

    /// Adds the cut of a set with its two best duties, if that is violated, and then returns the duties mostly within it.
    fn try_set(&mut self, mut edges: Vec<u32>) -> Vec<u32> {
        let (support, graph) = (self.support, self.support.graph);
        edges.iter().for_each(|&edge| self.is_inside[edge as usize] = true);
        // How much each duty is served by turns that touch the set, and by those within it.
        let (mut crossing, mut shares) = (0.0, FxHashMap::<u32, [f64; 2]>::default());
        for used in edges
            .iter()
            .flat_map(|&edge| support.at_edge.at(edge))
            .map(|&i| &support.used[i as usize])
        {
            let is_within = used.edges.iter().all(|&edge| self.is_inside[edge as usize]);
            let value =
                used.value / if is_within && used.edges[0] != used.edges[1] { 2.0 } else { 1.0 };
            crossing += if is_within { 0.0 } else { value };
            for duty in served_by(graph, used.turn) {
                let share = shares.entry(duty).or_default();
                *share = [share[0] + value, share[1] + if is_within { value } else { 0.0 }];
            }
        }
        self.nanoseconds += 300.0 * edges.len() as f64;
        let outside =
            |duty: u32| support.served[duty as usize] - shares.get(&duty).map_or(0.0, |it| it[0]);
        let inside = |duty: u32| shares.get(&duty).map_or(0.0, |it| it[1]);
        let untouched = self.order.iter().find(|duty| !shares.contains_key(duty));
        let best = |term: &dyn Fn(u32) -> f64| {
            let terms = untouched
                .into_iter()
                .chain(shares.keys())
                .map(|&d| (term(d) + support.absent[d as usize], d));
            terms.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let pair = best(&outside).zip(best(&inside));
        let pair = pair.filter(|(a, b)| {
            a.1 != b.1 && crossing + 2.0 * (a.0 + b.0) < 2.0 - LEAST_CUT_VIOLATION
        });
        let is_held = |duty: u32| {
            outside(duty) < inside(duty) || (outside(duty) < TINY && shares.contains_key(&duty))
        };
        let held =
            shares.keys().copied().filter(|&duty| pair.is_some() && is_held(duty)).collect_vec();
        // Edges out of use join the set if all their duties are there, or the next solution would slip out by them.
        for edge in
            held.iter().flat_map(|&duty| &graph.duties[duty as usize].ends).map(|end| end / 2)
        {
            let mut duties =
                [0, 1].into_iter().flat_map(|side| graph.duties_at.at(2 * edge + side));
            if support.at_edge.at(edge).is_empty() && duties.all(|&duty| is_held(duty)) {
                edges.push(edge);
            }
        }
        edges.iter().for_each(|&edge| self.is_inside[edge as usize] = false);
        if let Some(((_, rest), (_, other))) = pair {
            edges.sort_unstable();
            edges.dedup();
            self.cuts.push(Row::Cut { rest, classes: vec![(other, edges)] });
        }
        held
    }
}

/// For the closed walks of a whole solution: one that serves all duties that are not left out, or else a violated cut.
pub(super) fn judge(support: &Support, cycles: &[Vec<u32>]) -> Result<Vec<u32>, Row> {
    let (graph, mut classes) = (support.graph, Vec::new());
    for cycle in cycles {
        let served = cycle
            .iter()
            .flat_map(|&step| graph.duties_of_move.at(step))
            .sorted_unstable()
            .collect_vec();
        let is_missed = |duty: &u32| {
            support.absent[*duty as usize] < 0.5 && served.binary_search(&duty).is_err()
        };
        let Some(duty) = (0..graph.duties.len() as u32).find(is_missed) else {
            return Ok(cycle.clone());
        };
        classes.extend(cycle.iter().map(|step| (duty, step / 2)));
    }
    let classes = classes.into_iter().sorted_unstable().dedup().collect_vec();
    let classes = classes
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|it| it.1).collect()));
    let mut classes = classes.collect_vec();
    classes.pop().map_or(Ok(Vec::new()), |(rest, _)| Err(Row::Cut { rest, classes }))
}
