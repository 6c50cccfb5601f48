//! Refines a plan by simulated annealing with the rotation ((A B) C) -> ((A C) B).
//!
//! A rotation changes one table and the work of two joins, so connected regions of the tree can be annealed apart. Each
//! round cuts the tree into new regions and gives each its own random stream: the result is the same at any thread
//! count.
//!
//! Kalachev, Panteleev and Yung (2021) anneal the contraction trees of tensor networks in this way.

use rustc_hash::FxHashMap;

use super::Plan;
use super::estimate::{Boundary, Estimator, Memo, WIDEST};
use super::work::OVERHEAD;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::planning::{HEAT, SWEEPS_IN_A_ROUND};

/// What trying one rotation costs.
pub(super) const ROTATION_NANOSECONDS: f64 = 220.0;

const MOST_ROUNDS: f64 = 40.0;

pub(super) struct Annealer<'a> {
    pub(super) estimator: &'a Estimator<'a>,
    pub(super) threads: &'a Threads,
    pub(super) control: &'a Control,
}

/// The root of a region, with its share of the round's effort.
struct Cut {
    node: u32,
    weight: f64,
    seed: u64,
}

impl Annealer<'_> {
    /// Tries about `rotations` rotations while the temperature falls from [`HEAT`] to nothing.
    pub(super) fn anneal(
        &self,
        plan: &mut Plan,
        rotations: f64,
        random: &mut fastrand::Rng,
    ) -> Result<(), Stop> {
        let joins = plan.node_count() / 2;
        let rounds = (rotations / joins as f64 / SWEEPS_IN_A_ROUND).clamp(1.0, MOST_ROUNDS) as u32;
        for round in 0..rounds {
            let (cuts, boundaries) = self.cut(plan, random)?;
            let effort =
                rotations / f64::from(rounds) / cuts.iter().map(|cut| cut.weight).sum::<f64>();
            let heat =
                [round, round + 1].map(|done| HEAT * (1.0 - f64::from(done) / f64::from(rounds)));
            let rewired = self.threads.map(
                &cuts,
                rotations * ROTATION_NANOSECONDS / f64::from(rounds),
                |cut| {
                    self.estimator.with_memo(|memo| {
                        let mut region =
                            Region::new(plan, cut.node, &boundaries, self.estimator, memo);
                        region.anneal(effort * cut.weight, heat, cut.seed, self.control)?;
                        Ok(region.joins())
                    })
                },
            );
            for joins in rewired {
                for (node, children) in joins? {
                    plan.set_children(node, children);
                }
            }
        }
        Ok(())
    }

    /// Cuts the plan into regions, heaviest first, and returns the boundary at the root of each.
    fn cut(
        &self,
        plan: &Plan,
        random: &mut fastrand::Rng,
    ) -> Result<(Vec<Cut>, FxHashMap<u32, Boundary>), Stop> {
        let typical = (plan.node_count() / 12).clamp(60, 400);
        let (mut cuts, mut boundaries) = (Vec::new(), FxHashMap::default());
        let mut uncut: Vec<(usize, f64)> = Vec::new();
        let mut wanted = random.usize(1..2 * typical);
        self.estimator.walk(plan, self.control, |node, boundary, work| {
            if plan.children(node).is_none() {
                return uncut.push((0, 0.0));
            }
            let below = uncut.drain(uncut.len() - 2..);
            let (joins, work) =
                below.fold((1, work), |sum, (joins, work)| (sum.0 + joins, sum.1 + work));
            if joins < wanted && node != plan.root() {
                return uncut.push((joins, work));
            }
            let weight = joins as f64 * (work / joins as f64 / OVERHEAD).sqrt();
            cuts.push(Cut { node, weight, seed: random.u64(..) });
            boundaries.insert(node, boundary.clone());
            wanted = random.usize(typical / 2..3 * typical / 2);
            uncut.push((0, 0.0));
        })?;
        cuts.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        Ok((cuts, boundaries))
    }
}

struct Node {
    in_plan: u32,
    children: Option<[u32; 2]>,
    boundary: Boundary,
    work: f64,
}

/// A connected piece of the plan, copied out with its root first.
struct Region<'a> {
    nodes: Vec<Node>,
    estimator: &'a Estimator<'a>,
    memo: &'a mut Memo,
    scratch: Boundary,
}

impl<'a> Region<'a> {
    fn new(
        plan: &Plan,
        root: u32,
        cuts: &FxHashMap<u32, Boundary>,
        estimator: &'a Estimator,
        memo: &'a mut Memo,
    ) -> Self {
        let node = |in_plan| Node { in_plan, children: None, boundary: Boundary::new(), work: 0.0 };
        let mut nodes = vec![node(root)];
        let mut next = 0;
        while let Some(&Node { in_plan, .. }) = nodes.get(next) {
            match (cuts.get(&in_plan).filter(|_| next > 0), plan.children(in_plan)) {
                (Some(boundary), _) => nodes[next].boundary = boundary.clone(),
                (None, None) => estimator.leaf(in_plan, &mut nodes[next].boundary),
                (None, Some(children)) => {
                    nodes[next].children = Some([0, 1].map(|offset| nodes.len() as u32 + offset));
                    nodes.extend(children.map(node));
                }
            }
            next += 1;
        }
        for index in (0..nodes.len()).rev() {
            if let Some(children) = nodes[index].children {
                let [left, right] = children.map(|child| &nodes[child as usize].boundary);
                let mut boundary = Boundary::with_capacity(left.len() + right.len());
                nodes[index].work = estimator.join(left, right, memo, |open| boundary.push(open));
                nodes[index].boundary = boundary;
            }
        }
        Self { nodes, estimator, memo, scratch: Boundary::new() }
    }

    fn anneal(
        &mut self,
        rotations: f64,
        heat: [f64; 2],
        seed: u64,
        control: &Control,
    ) -> Result<(), Stop> {
        let mut random = fastrand::Rng::with_seed(seed);
        let sweeps = (rotations / (self.nodes.len() / 2) as f64).round() as u64;
        let mut waiting = Vec::new();
        for sweep in 1..=sweeps {
            control.check()?;
            let temperature = heat[0] + (heat[1] - heat[0]) * sweep as f64 / sweeps as f64;

            waiting.push(0);
            while let Some(node) = waiting.pop() {
                self.try_rotation(node, temperature, &mut random);
                let children = self.nodes[node as usize].children.into_iter().flatten();
                waiting.extend(
                    children.filter(|&child| self.nodes[child as usize].children.is_some()),
                );
            }
        }
        Ok(())
    }

    fn try_rotation(&mut self, top: u32, temperature: f64, random: &mut fastrand::Rng) {
        let nodes = &mut self.nodes;
        let Some([mut middle, mut c]) = nodes[top as usize].children else { return };
        let bits = random.u64(..);
        if nodes[middle as usize].children.is_none()
            || (bits & 1 == 1 && nodes[c as usize].children.is_some())
        {
            std::mem::swap(&mut middle, &mut c);
        }
        let Some([mut a, mut b]) = nodes[middle as usize].children else { return };
        if bits & 2 == 2 {
            std::mem::swap(&mut a, &mut b);
        }
        // Ratios, not differences: the work of joins spans many orders of magnitude.
        let before = nodes[top as usize].work + nodes[middle as usize].work;
        let allowed = before * f64::from((1.0 - random.f32()).powf(-temperature as f32));
        let boundary = |node: u32| &nodes[node as usize].boundary;
        self.scratch.clear();
        let lower = self
            .estimator
            .join(boundary(a), boundary(c), self.memo, |open| self.scratch.push(open));
        if lower > allowed || self.scratch.len() > WIDEST {
            return;
        }
        let upper = self.estimator.join(&self.scratch, boundary(b), self.memo, |_| ());
        if lower + upper <= allowed {
            std::mem::swap(&mut nodes[middle as usize].boundary, &mut self.scratch);
            (nodes[middle as usize].children, nodes[middle as usize].work) = (Some([a, c]), lower);
            (nodes[top as usize].children, nodes[top as usize].work) = (Some([middle, b]), upper);
        }
    }

    /// Each join with its children, as the plan numbers them.
    fn joins(&self) -> Vec<(u32, [u32; 2])> {
        let in_plan = |node: u32| self.nodes[node as usize].in_plan;
        self.nodes
            .iter()
            .filter_map(|node| Some((node.in_plan, node.children?.map(in_plan))))
            .collect()
    }
}
