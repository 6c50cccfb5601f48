//! Finds the edges that degree rules and forbidden pairs force into every solution, or out of all.
//!
//! Each deduction only ever enables more, so the result does not depend on their order, and the verifier
//! reaches the same one.

use rustc_hash::FxHashSet;

use crate::control::{Control, Stop};
use crate::model::Instance;

pub(super) struct Forcing<'a> {
    instance: &'a Instance,
    /// For each edge, whether every solution takes it or leaves it.
    pub(super) decided: Vec<Option<bool>>,
    /// For each vertex, the taken and the free edges at which it is the first end, and the second.
    taken: Vec<[u32; 2]>,
    free: Vec<[u32; 2]>,
    waiting: Vec<u32>,
    forbids_pairs: bool,
    /// The vertices and colours whose forbidden partners are out already.
    cleared: FxHashSet<(u32, u32)>,
}

impl<'a> Forcing<'a> {
    /// `None` if some vertex cannot reach an allowed degree.
    pub(super) fn new(instance: &'a Instance, control: &Control) -> Result<Option<Self>, Stop> {
        let count = instance.vertex_count() as usize;
        let mut forcing = Self {
            instance,
            decided: vec![None; instance.edges().len()],
            taken: vec![[0; 2]; count],
            free: vec![[0; 2]; count],
            waiting: (0..instance.vertex_count()).collect(),
            forbids_pairs: instance.forbids_pairs(),
            cleared: FxHashSet::default(),
        };
        for edge in instance.edges() {
            forcing.free[edge.u as usize][0] += 1;
            forcing.free[edge.v as usize][1] += 1;
        }
        for step in 0.. {
            control.check_step(step)?;
            let Some(vertex) = forcing.waiting.pop() else { break };
            let Some(verdicts) = forcing.verdicts(vertex) else { return Ok(None) };
            if verdicts == [None; 2] {
                continue;
            }
            for &edge in instance.edges_at(vertex) {
                match verdicts[instance.edge(edge).side(vertex)] {
                    Some(true) => forcing.take(edge),
                    Some(false) => _ = forcing.decide(edge, false),
                    None => {}
                }
            }
        }
        Ok(Some(forcing))
    }

    /// The price of each state of a directed vertex that is still in reach: no arc, in, out, and both.
    pub(super) fn states_in_reach(&self, vertex: u32) -> [Option<u64>; 4] {
        let (taken, free) = (self.taken[vertex as usize], self.free[vertex as usize]);
        let rule = self.instance.rule(vertex);
        let prices =
            [rule.price(0), rule.price_of_one(true), rule.price_of_one(false), rule.price(2)];
        [0, 1, 2, 3].map(|state| {
            let fits = |side: usize| {
                if has_arc(state, side) { taken[side] + free[side] > 0 } else { taken[side] == 0 }
            };
            prices[state].filter(|_| fits(0) && fits(1))
        })
    }

    /// What must become of the free edges on each side of a vertex; `None` if no degree is in reach.
    fn verdicts(&self, vertex: u32) -> Option<[Option<bool>; 2]> {
        let (taken, free) = (self.taken[vertex as usize], self.free[vertex as usize]);
        if self.instance.is_directed() {
            let states = self.states_in_reach(vertex);
            let any = |side, has| {
                (0..4).any(|state| states[state].is_some() && has_arc(state, side) == has)
            };
            let verdict = |side: usize| match free[side] {
                1.. if !any(side, true) => Some(false),
                1 if taken[side] == 0 && !any(side, false) => Some(true),
                _ => None,
            };
            return (states != [None; 4]).then(|| [0, 1].map(verdict));
        }
        let least = taken[0] + taken[1];
        let most = least + free[0] + free[1];
        match self.instance.rule(vertex).between(least, most) {
            [] => None,
            &[(only, _)] if least < most && (only == least || only == most) => {
                Some([Some(only == most); 2])
            }
            _ => Some([None; 2]),
        }
    }

    /// Takes an edge if it is free. Its forbidden partners go at once, so no two taken edges are ever forbidden.
    fn take(&mut self, edge: u32) {
        let instance = self.instance;
        if !self.decide(edge, true) || !self.forbids_pairs {
            return;
        }
        for end in instance.edge(edge).ends() {
            let is_like_others = !instance.is_directed() && !instance.has_turn(edge, end);
            if is_like_others && !self.cleared.insert((end, instance.edge(edge).colour)) {
                continue;
            }
            for &other in instance.edges_at(end) {
                if self.decided[other as usize].is_none()
                    && instance.pair_cost(end, edge, other).is_none()
                {
                    self.decide(other, false);
                }
            }
        }
    }

    /// Whether the edge was free.
    fn decide(&mut self, edge: u32, take: bool) -> bool {
        if self.decided[edge as usize].is_some() {
            return false;
        }
        self.decided[edge as usize] = Some(take);
        for (side, end) in self.instance.edge(edge).ends().into_iter().enumerate() {
            self.free[end as usize][side] -= 1;
            self.taken[end as usize][side] += u32::from(take);
            self.waiting.push(end);
        }
        true
    }
}

/// Whether a directed state has an arc out, which is side 0, or in, which is side 1.
fn has_arc(state: usize, side: usize) -> bool {
    state >> (1 - side) & 1 == 1
}
