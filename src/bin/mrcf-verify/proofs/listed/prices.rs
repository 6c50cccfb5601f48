//! Prices give a node its bound and each choice its reduced cost. Choices that the slack cannot pay for die.

use super::cuts::Cut;
use super::node::{Node, Scratch};
use crate::problem::part::{End, Part};

pub struct Prices<'a> {
    pub scale: u32,
    /// The edges that have a price, and those prices.
    pub edges: &'a [usize],
    pub of_edges: &'a [i64],
    pub of_cuts: &'a [(&'a Cut, u64)],
}

/// What a solution below the target can have of reduced cost in all.
pub fn slack(target: u64, scale: u32, bound: i128) -> i128 {
    (i128::from(target) - 1) * i128::from(scale) - bound
}

/// Sets the reduced costs and the slack.
pub fn price(part: &Part, node: &mut Node, prices: &Prices, target: u64, scratch: &mut Scratch) {
    let mut set = |edge, price: i128| {
        scratch.prices[End::new(edge, 0).index()] = price;
        scratch.prices[End::new(edge, 1).index()] = -price;
    };
    prices.edges.iter().zip(prices.of_edges).for_each(|(&edge, &price)| set(edge, price.into()));
    let vertices = 0..node.live.count();
    for vertex in vertices.clone() {
        for live in &mut node.live[vertex] {
            let paid = node.choices.ends[live.choice].iter().map(|end| scratch.prices[end.index()]);
            live.reduced_cost =
                node.choices.costs[live.choice] * i128::from(prices.scale) + paid.sum::<i128>();
        }
    }
    prices.edges.iter().for_each(|&edge| scratch.prices[End::new(edge, 0).index()..][..2].fill(0));
    // Every solution meets each cut, so it gets back at least what is added here.
    let mut bound: i128 =
        prices.of_cuts.iter().map(|(cut, price)| cut.charge(part, *price, node, scratch)).sum();
    for vertex in vertices {
        // A vertex without a choice has made the node dead, whatever it counts here.
        let least = node.live[vertex].iter().map(|live| live.reduced_cost).min().unwrap_or(0);
        node.live[vertex].iter_mut().for_each(|live| live.reduced_cost -= least);
        bound += least;
    }
    (node.slack, node.scale) = (slack(target, prices.scale, bound), prices.scale);
    node.is_dead |= node.slack < 0;
}

/// Removes each choice whose reduced cost, with the least that it forces on its neighbours, passes the
/// slack. Only the free ends that `count` are looked at, and for each neighbour only one of them.
pub fn filter(part: &Part, node: &mut Node, counts: impl Fn(End) -> bool, scratch: &mut Scratch) {
    if node.is_dead {
        return;
    }
    let (choices, vertices) = (&node.choices.ends, 0..node.live.count());
    for vertex in vertices.clone().filter(|&vertex| !node.free[vertex].is_empty()) {
        let live = &node.live[vertex];
        node.free[vertex].iter().for_each(|end| scratch.least[end.index()] = [0, i128::MAX]);
        for live in live {
            for end in &choices[live.choice] {
                let [_, take] = &mut scratch.least[end.index()];
                *take = live.reduced_cost.min(*take);
            }
        }
        // Leaving an edge can cost something only if the best choice takes it.
        let best = live.iter().find(|live| live.reduced_cost == 0).expect("prices were just set");
        for end in &choices[best.choice] {
            let leaving = live.iter().filter(|live| !choices[live.choice].contains(end));
            scratch.least[end.index()][0] =
                leaving.map(|live| live.reduced_cost).min().unwrap_or(0);
        }
    }
    for vertex in vertices.filter(|&vertex| !node.free[vertex].is_empty()) {
        // What the neighbours pay if the first edge to each is left.
        let mut for_leaving = 0;
        scratch.stamp += 1;
        for &end in node.free[vertex].iter().filter(|&&end| counts(end)) {
            scratch.marks[end.index()] = true;
            let (neighbour, [leave, _]) =
                (&mut scratch.stamps[part.neighbour(end)], scratch.least[end.opposite().index()]);
            if neighbour.0 != scratch.stamp {
                *neighbour = (scratch.stamp, leave);
                for_leaving += leave;
            }
        }
        let has_changed = node.live.retain(vertex, |live| {
            let mut sum = live.reduced_cost + for_leaving;
            scratch.stamp += 1;
            for &end in choices[live.choice].iter().filter(|end| scratch.marks[end.index()]) {
                let (stamp, leave) = &mut scratch.stamps[part.neighbour(end)];
                if std::mem::replace(stamp, scratch.stamp) != scratch.stamp {
                    sum += scratch.least[end.opposite().index()][1] - *leave;
                }
            }
            sum <= node.slack
        });
        node.free[vertex].iter().for_each(|end| scratch.marks[end.index()] = false);
        if has_changed {
            scratch.wake(vertex);
        }
    }
    node.propagate(part, scratch);
}
