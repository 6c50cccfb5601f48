//! Where the search starts: prices and chosen edges that get most degrees right.
//!
//! An edge is chosen if it costs less than the prices of its ends together, and left out if it costs
//! more. Any prices are correct; better ones leave fewer degrees for the search to mend.

use itertools::Itertools;

use super::graph::Graph;
use super::number::Number;
use crate::Stop;
use crate::control::Control;

/// Rounds of price setting. Later rounds save less in the search than they take.
const ROUNDS: usize = 8;

/// The most costs that the median is taken from.
const SAMPLE: usize = 10_000;

pub(super) struct Start<N> {
    /// The median cost, which prices leave out: edges that share a cost then start as ties.
    pub(super) usual: N,
    pub(super) prices: Vec<N>,
    pub(super) chosen: Vec<bool>,
    /// The wanted degree less the chosen edges, at each vertex.
    pub(super) missing: Vec<i32>,
}

impl<N: Number> Start<N> {
    pub(super) fn new(graph: &Graph, costs: &[N], control: &Control) -> Result<Self, Stop> {
        let sample = costs.iter().step_by(costs.len() / SAMPLE + 1).copied().sorted_unstable();
        let usual = sample.as_slice().get(sample.len() / 2).copied().unwrap_or(N::ZERO);
        let mut start = Self {
            usual,
            prices: vec![N::ZERO; graph.wanted.len()],
            chosen: vec![false; costs.len()],
            missing: graph.wanted.iter().map(|&degree| degree as i32).collect(),
        };
        if costs.iter().any(|&cost| cost != usual) {
            for _ in 0..ROUNDS {
                start.set_prices(graph, costs, control)?;
            }
        }
        start.choose(graph, costs, control)?;
        Ok(start)
    }

    /// Prices each vertex in turn halfway between the last edge that it wants and the next one.
    fn set_prices(&mut self, graph: &Graph, costs: &[N], control: &Control) -> Result<(), Stop> {
        let mut offers = Vec::new();
        let mut steps = 0..;
        for (vertex, &wanted) in (0..).zip(&graph.wanted) {
            offers.clear();
            for (&half, step) in graph.halves_at(vertex).iter().zip(&mut steps) {
                control.check_step(step)?;
                let paid = self.usual + self.prices[graph.end(half ^ 1) as usize];
                offers.push(costs[half as usize / 2] - paid);
            }
            if (wanted as usize) < offers.len() {
                let (taken, &mut next, _) = offers.select_nth_unstable(wanted as usize);
                let last = taken.iter().copied().max().unwrap_or(next);
                self.prices[vertex as usize] = (last + next).half();
            }
        }
        Ok(())
    }

    /// Follows the prices, then decides the ties greedily, those that a vertex forces first.
    fn choose(&mut self, graph: &Graph, costs: &[N], control: &Control) -> Result<(), Stop> {
        let ends = |edge: usize| [0, 1].map(|side| graph.ends[2 * edge + side] as usize);
        let mut open = vec![false; costs.len()];
        let mut open_at = vec![0i32; graph.wanted.len()];
        for (edge, &cost) in costs.iter().enumerate() {
            control.check_step(edge)?;
            let [u, v] = ends(edge);
            let paid = self.usual + self.prices[u] + self.prices[v];
            (self.chosen[edge], open[edge]) = (cost < paid, cost == paid);
            for end in [u, v] {
                self.missing[end] -= i32::from(cost < paid);
                open_at[end] += i32::from(cost == paid);
            }
        }
        let is_forced = |missing: i32, open: i32| open > 0 && (missing <= 0 || missing >= open);
        let mut listed: Vec<bool> =
            self.missing.iter().zip(&open_at).map(|(&need, &open)| is_forced(need, open)).collect();
        let forced = (0..).zip(&listed).filter(|&(_, &listed)| listed);
        let mut urgent: Vec<u32> =
            forced.flat_map(|(vertex, _)| graph.halves_at(vertex)).map(|half| half / 2).collect();
        let mut others = 0..costs.len() as u32;
        for step in 0.. {
            control.check_step(step)?;
            let Some(edge) = urgent.pop().or_else(|| others.next()) else { break };
            if !std::mem::take(&mut open[edge as usize]) {
                continue;
            }
            // Take the edge if the shares of their open edges that its ends need add up to 1.
            let [u, v] = ends(edge as usize);
            let [(need_u, open_u), (need_v, open_v)] =
                [u, v].map(|end| (i64::from(self.missing[end]), i64::from(open_at[end])));
            let take = need_u * open_v + need_v * open_u >= open_u * open_v;
            self.chosen[edge as usize] = take;
            for end in [u, v] {
                self.missing[end] -= i32::from(take);
                open_at[end] -= 1;
                if !listed[end] && is_forced(self.missing[end], open_at[end]) {
                    listed[end] = true;
                    urgent.extend(graph.halves_at(end as u32).iter().map(|half| half / 2));
                }
            }
        }
        Ok(())
    }
}
