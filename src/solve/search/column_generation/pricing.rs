//! The pricing problem of one vertex: its cheapest choices, found without listing the others.
//!
//! Edges of one class differ only in their prices, so the cheapest choice takes the cheapest edges of each class
//! that it uses. Such a choice is a *pattern*. Patterns are tried depth first, cheapest edges first, and cut off by
//! a bound; at degree 2 that takes O(d log d + q^2) for d edges in q classes. Every other choice is a pattern with
//! some edges moved down their classes, which lists those below a threshold in time that follows their number.

use smallvec::{SmallVec, smallvec};

use crate::model::{VertexCost, pairs};
use crate::solve::part::domain::Slots;
use crate::solve::search::prices::Rounded;
use crate::solve::search::problem::Problem;

/// Most vertices have a few edges, and a pricing problem is made for each in every round.
type Few<T> = SmallVec<[T; 6]>;

/// No item.
const NONE: usize = usize::MAX;

/// The search took more steps than it was allowed.
pub(super) struct TooMany;

/// Is shown the items of a choice, and its priced cost.
type Visit<'v, T> = &'v mut dyn FnMut(&Pricing, &[usize], i128) -> Result<T, TooMany>;

/// A free edge.
#[derive(Clone, Copy)]
struct Item {
    /// What it adds to a choice, apart from its pairs with other free edges.
    term: i128,
    /// The share of that which is its price.
    price: i128,
    half: u32,
    class: u32,
    /// The items of its class that come just before and after it.
    before: usize,
    after: usize,
}

/// What a search for patterns must have, or must do without.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    Nothing,
    With(usize),
    Without(usize),
}

pub(super) struct Pricing<'a> {
    problem: Problem<'a>,
    /// `None` where the vertex is bounded loosely, and has no pairs to pay.
    costs: Option<VertexCost<'a>>,
    scale: i128,
    /// By ascending term.
    items: Vec<Item>,
    /// The items that a pattern can have, and the sums of the first so many of their terms.
    heads: Vec<usize>,
    sums: Vec<i128>,
    /// For each allowed degree: the free edges that it needs, and what it costs without them.
    sizes: Few<(usize, i128)>,
    has_taken: bool,
    is_in: Vec<bool>,
    pub(super) steps: usize,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(
        problem: Problem<'a>,
        slots: &Slots,
        prices: &Rounded,
        vertex: u32,
        (least, most): (u32, u32),
        is_gilmore_lawler: bool,
    ) -> Self {
        let (part, costs) = (problem.part, problem.classes.cost(problem.part, vertex));
        let scale = i128::from(prices.scale);
        let scaled = |cost: u64| i128::from(cost / problem.unit) * scale;
        let class = |edge| problem.classes.of_end(part, edge, vertex);
        let gilmore_lawler_terms =
            if is_gilmore_lawler { gilmore_lawler_terms(&costs, problem.unit) } else { Vec::new() };
        let own = |edge: u32| {
            let weight =
                if part.edge(edge).u == vertex { scaled(part.edge(edge).weight) } else { 0 };
            weight
                + gilmore_lawler_terms
                    .get(class(edge) as usize)
                    .map_or(0, |term_of| term_of * scale)
        };
        let all = part.edges_at(vertex).iter().copied();
        let taken: Few<u32> = all.filter(|&edge| slots.of_edge(edge) == Err(true)).collect();
        let against = |edge, others: &[u32]| {
            let pairs = others
                .iter()
                .filter(|_| !is_gilmore_lawler)
                .map(|&other| costs.pair(class(edge), class(other)));
            pairs.map(|cost| cost.map(scaled)).sum::<Option<i128>>()
        };
        let item = |&half: &u32| {
            let (edge, price) = (slots.edge(half as usize / 2), prices.of_half(half));
            let term = price + own(edge) + against(edge, &taken)?;
            Some(Item {
                term,
                price,
                half,
                class: if is_gilmore_lawler { 0 } else { class(edge) },
                before: NONE,
                after: NONE,
            })
        };
        let mut items = Vec::with_capacity(slots.halves_at(vertex).len());
        items.extend(slots.halves_at(vertex).iter().filter_map(item));
        items.sort_unstable_by_key(|item| (item.term, item.half));
        let paid = |index: usize| Some(own(taken[index]) + against(taken[index], &taken[..index])?);
        let base: Option<i128> = (0..taken.len()).map(paid).sum();
        let size = |&(degree, price): &(u32, u64)| {
            let price = match taken[..] {
                [only] if degree == 1 => costs.alone(class(only))?,
                // The edge's own price of degree 1 is added once it is known.
                [] if degree == 1 && !is_gilmore_lawler => 0,
                _ => price,
            };
            Some((degree as usize - taken.len(), base? + scaled(price)))
        };
        let degrees = costs
            .rule()
            .between(least.max(taken.len() as u32), most.min((taken.len() + items.len()) as u32));
        let mut pricing = Self {
            problem,
            costs: (!is_gilmore_lawler).then_some(costs),
            scale,
            is_in: vec![false; items.len()],
            steps: 8 * items.len() + 30,
            heads: Vec::with_capacity(items.len()),
            sums: Vec::with_capacity(items.len() + 1),
            items,
            sizes: degrees.iter().filter_map(size).collect(),
            has_taken: !taken.is_empty(),
        };
        pricing.link(costs.classes.len());
        pricing
    }

    fn link(&mut self, classes: usize) {
        let most = self.sizes.last().map_or(0, |&(size, _)| size);
        let mut last: Few<_> = smallvec![(NONE, 0); classes];
        self.sums.push(0);
        for index in 0..self.items.len() {
            let (before, rank) = &mut last[self.items[index].class as usize];
            self.items[index].before = *before;
            if let Some(item) = self.items.get_mut(*before) {
                item.after = index;
            }
            // One more than a pattern needs, to stand in for an item that is ruled out.
            if *rank <= most {
                self.heads.push(index);
                self.sums.push(self.sums[self.heads.len() - 1] + self.items[index].term);
            }
            (*before, *rank) = (index, *rank + 1);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn half(&self, item: usize) -> u32 {
        self.items[item].half
    }

    /// The cost in units of a choice with these items and this priced cost.
    pub(super) fn cost(&self, items: &[usize], value: i128) -> u64 {
        let scaled = value - items.iter().map(|&item| self.items[item].price).sum::<i128>();
        u64::try_from(scaled)
            .map_or_else(|_| (scaled / self.scale) as u64, |scaled| scaled / self.scale as u64)
    }

    /// The least priced cost of a choice, whose items go to `best`.
    pub(super) fn cheapest(
        &mut self,
        most_steps: usize,
        best: &mut Vec<usize>,
    ) -> Result<Option<i128>, TooMany> {
        let (least, ending) = self.descend(Demand::Nothing, most_steps, best);
        ending.map(|()| least)
    }

    /// The same for the best choice that meets a demand, as far as the steps allow.
    pub(super) fn good(
        &mut self,
        demand: Demand,
        most_steps: usize,
        best: &mut Vec<usize>,
    ) -> Option<i128> {
        self.descend(demand, most_steps, best).0
    }

    fn descend(
        &mut self,
        demand: Demand,
        most_steps: usize,
        best: &mut Vec<usize>,
    ) -> (Option<i128>, Result<(), TooMany>) {
        let mut least = None;
        let ending = self.each_pattern(demand, i128::MAX, most_steps, &mut |_, items, value| {
            items.clone_into(best);
            least = Some(value);
            Ok(value - 1)
        });
        (least, ending)
    }

    /// Shows `visit` every choice whose priced cost is at most `limit`.
    pub(super) fn each_choice(
        &mut self,
        limit: i128,
        most_steps: usize,
        visit: Visit<()>,
    ) -> Result<(), TooMany> {
        let (mut home, mut moved, mut values) = (Few::new(), Few::new(), Few::new());
        self.each_pattern(Demand::Nothing, limit, most_steps, &mut |pricing, items, value| {
            // Within each class the dearest item comes first, and no item passes the one before it.
            home.clear();
            home.extend_from_slice(items);
            home.sort_unstable_by_key(|&item| (pricing.items[item].class, std::cmp::Reverse(item)));
            moved.clear();
            moved.extend_from_slice(&home);
            values.clear();
            values.resize(home.len(), value);
            visit(pricing, &moved, value)?;
            let mut place = home.len();
            while place > 0 {
                place -= 1;
                let (item, next) =
                    (&pricing.items[moved[place]], pricing.items[moved[place]].after);
                let is_open = next != NONE && (place == 0 || moved[place - 1] != next);
                if is_open
                    && let value = values[place] + pricing.items[next].term - item.term
                    && value <= limit
                {
                    moved[place] = next;
                    values[place..].fill(value);
                    visit(pricing, &moved, value)?;
                    place = home.len();
                } else {
                    moved[place] = home[place];
                }
            }
            Ok(limit)
        })
    }

    /// Shows `visit` the patterns within a limit, which it answers with the limit from then on.
    fn each_pattern(
        &mut self,
        demand: Demand,
        mut limit: i128,
        most_steps: usize,
        visit: Visit<i128>,
    ) -> Result<(), TooMany> {
        let last_step = self.steps.saturating_add(most_steps);
        let least_pair = self.costs.map_or(0, |_| self.scaled(self.problem.part.pair_range().0));
        let (mut chosen, mut stack) = (Few::new(), Few::new());
        self.is_in.fill(false);
        if let Demand::With(item) | Demand::Without(item) = demand {
            self.is_in[item] = true;
            chosen.extend((demand == Demand::With(item)).then_some(item));
        }
        for number in 0..self.sizes.len() {
            let (size, base) = self.sizes[number];
            let mut value = base + chosen.iter().map(|&item| self.items[item].term).sum::<i128>();
            let mut next = 0;
            while chosen.len() <= size {
                let missing = size - chosen.len();
                if missing == 0
                    && let Some(value) =
                        self.finished(&chosen, value).filter(|&value| value <= limit)
                {
                    limit = visit(self, &chosen, value)?;
                }
                let pairs_to_come =
                    least_pair * i128::from(pairs(size as u32) - pairs(chosen.len() as u32));
                let is_hopeful = missing > 0
                    && next + missing <= self.heads.len()
                    && value + pairs_to_come + self.sums[next + missing] - self.sums[next] <= limit;
                if !is_hopeful {
                    let Some((head, before)) = stack.pop() else { break };
                    self.is_in[self.heads[head]] = false;
                    chosen.pop();
                    (next, value) = (head + 1, before);
                    continue;
                }
                let item = self.heads[next];
                self.steps += 1 + chosen.len() / 3;
                if self.steps > last_step {
                    return Err(TooMany);
                }
                if let Some(added) = self.added(item, &chosen) {
                    stack.push((next, value));
                    chosen.push(item);
                    self.is_in[item] = true;
                    value += added;
                }
                next += 1;
            }
        }
        Ok(())
    }

    /// What an item adds to a pattern, if it may come next.
    #[inline]
    fn added(&self, index: usize, chosen: &[usize]) -> Option<i128> {
        let item = &self.items[index];
        if self.is_in[index] || self.is_in.get(item.before) == Some(&false) {
            return None;
        }
        let Some(costs) = &self.costs else { return Some(item.term) };
        let pairs = chosen.iter().map(|&other| costs.pair(item.class, self.items[other].class));
        Some(item.term + self.scaled(pairs.sum::<Option<u64>>()?))
    }

    #[inline]
    fn finished(&self, chosen: &[usize], value: i128) -> Option<i128> {
        match (chosen, &self.costs) {
            (&[only], Some(costs)) if !self.has_taken => {
                Some(value + self.scaled(costs.alone(self.items[only].class)?))
            }
            _ => Some(value),
        }
    }

    #[inline]
    fn scaled(&self, cost: u64) -> i128 {
        i128::from(if self.problem.unit == 1 { cost } else { cost / self.problem.unit })
            * self.scale
    }
}

/// For each class, half of the cheapest pairs that one of its edges must be in.
fn gilmore_lawler_terms(costs: &VertexCost, unit: u64) -> Vec<i128> {
    let partners = costs.rule().between(1, u32::MAX).first().map_or(0, |&(degree, _)| degree - 1);
    let classes = 0..costs.classes.len() as u32;
    let term_of = |a: u32| {
        let offer = |b: u32| {
            Some((costs.pair(a, b)? / unit, costs.classes[b as usize].edges - u32::from(a == b)))
        };
        let mut offers: Vec<(u64, u32)> = classes.clone().filter_map(offer).collect();
        offers.sort_unstable();
        let (mut sum, mut missing) = (0, partners);
        for (cost, count) in offers {
            sum += i128::from(cost) * i128::from(count.min(missing));
            missing -= count.min(missing);
        }
        sum / 2
    };
    classes.clone().map(term_of).collect()
}
