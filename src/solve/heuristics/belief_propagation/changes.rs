//! The small changes that one vertex can make to its choice, priced on the part itself.
//!
//! So they are not confined to the choices that a relaxation has listed. Edge `e` has the halves `2e` and `2e + 1`.

use crate::model::{Classes, Instance, VertexCost};
use crate::solve::part::blackboard::Fractional;

/// In place of a half, where no second one is flipped.
pub(super) const NONE: u32 = u32::MAX;

/// What a forbidden pair or degree costs. It is far above all other costs.
const FORBIDDEN: f64 = (1u128 << 80) as f64;

/// A half at its vertex.
#[derive(Clone, Copy)]
struct Item {
    half: u32,
    class: u32,
    /// What flipping it adds: to the degree, and to the cost apart from pairs.
    sign: i32,
    paid: f64,
}

pub(super) struct Changes<'a> {
    part: &'a Instance,
    classes: &'a Classes,
    fractional: &'a Fractional,
    items: Vec<Item>,
    /// The halves that are chosen after the first flip.
    chosen: Vec<Item>,
    /// The pairs of edges that were looked at.
    pub(super) steps: usize,
}

impl<'a> Changes<'a> {
    pub(super) fn new(
        part: &'a Instance,
        classes: &'a Classes,
        fractional: &'a Fractional,
    ) -> Self {
        Self { part, classes, fractional, items: Vec::new(), chosen: Vec::new(), steps: 0 }
    }

    /// Each way for a vertex to flip a half: the other half that it flips too, and what that adds over the costs' spread.
    #[inline]
    pub(super) fn each(&mut self, has: &[bool], half: u32, mut visit: impl FnMut(u32, f32)) {
        let Self { part, classes, fractional, ref mut items, ref mut chosen, .. } = *self;
        let vertex = part.edge(half / 2).ends()[half as usize % 2];
        let (costs, mut first) = (classes.cost(part, vertex), 0);
        items.clear();
        chosen.clear();
        for &number in part.edges_at(vertex) {
            let (edge, price) = (part.edge(number), fractional.prices[number as usize]);
            let (side, own) = (edge.side(vertex), 2 * number + edge.side(vertex) as u32);
            let sign = if has[own as usize] { -1 } else { 1 };
            let paid = f64::from(sign) * [edge.weight as f64 + price, -price][side];
            let item = Item { half: own, class: classes.of_edge(number)[side], sign, paid };
            first = if own == half { items.len() } else { first };
            items.push(item);
            if has[own as usize] != (own == half) {
                chosen.push(item);
            }
        }
        let (first, degree) = (items.swap_remove(first), chosen.len() as i32);
        self.steps += 8 + items.len() * (1 + chosen.len());
        // With one half chosen after a flip, it is the flipped one if that was taken, and else one that is left.
        let only = |flipped: Item, sign| {
            if sign > 0 { flipped } else { chosen[usize::from(chosen[0].half == flipped.half)] }
        };
        let before = price(&costs, degree - first.sign, || only(first, -first.sign));
        let mut offer = |other: u32, cost: f64| {
            if cost < FORBIDDEN / 2.0 {
                visit(other, ((cost + first.paid - before) / fractional.spread) as f32);
            }
        };
        let pairs = |item: Item, without: u32| {
            let others = chosen.iter().filter(|it| it.half != item.half && it.half != without);
            let cost = |it: &Item| costs.pair(item.class, it.class).map_or(FORBIDDEN, float);
            f64::from(item.sign) * others.map(cost).sum::<f64>()
        };
        let alone = pairs(first, NONE);
        offer(NONE, alone + price(&costs, degree, || chosen[0]));
        for &other in &*items {
            let price = price(&costs, degree + other.sign, || only(other, other.sign));
            if price < FORBIDDEN {
                // A half that comes and one that goes never meet.
                let both = match (first.sign, other.sign) {
                    (1, -1) => pairs(first, other.half) + pairs(other, first.half),
                    _ => alone + pairs(other, NONE),
                };
                offer(other.half, both + other.paid + price);
            }
        }
    }
}

/// The price of a degree; `only` gives the half if there is just one.
#[inline]
fn price(costs: &VertexCost, degree: i32, only: impl FnOnce() -> Item) -> f64 {
    let price =
        if degree == 1 { costs.alone(only().class) } else { costs.rule().price(degree as u32) };
    price.map_or(FORBIDDEN, float)
}

#[inline]
fn float(cost: u64) -> f64 {
    cost as i64 as f64
}
