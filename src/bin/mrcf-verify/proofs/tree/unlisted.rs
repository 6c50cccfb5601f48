//! Finds a vertex's cheapest choice, or all below a limit, without listing the others.
//!
//! Each end has a *term*: its price, its weight, and its cost against the ends that are taken. Ends of
//! a class differ only in their terms, so a cheapest choice has the cheapest few of each class. Such
//! *leading* choices are searched depth first. Any other is a leading one with ends moved to dearer
//! ones of their class.

use std::ops::Range;

use crate::problem::classes::Classes;
use crate::problem::lists::Lists;
use crate::problem::part::{Degree, End, Ends, Part};
use crate::proofs::listed::node::{Choices, Node, Scratch};
use crate::proofs::listed::prices::slack;

pub struct Pricer<'a> {
    pub part: &'a Part,
    pub classes: Classes<'a>,
    pub unit: u64,
    /// For each vertex, a cost that no pair of its ends is below.
    least_pairs: Vec<u64>,
}

/// What the branches above a node have decided.
#[derive(Clone)]
pub struct Decisions {
    pub edges: Vec<Option<bool>>,
    pub degrees: Vec<Range<u32>>,
}

impl Decisions {
    pub fn none(part: &Part) -> Self {
        Self {
            edges: vec![None; part.edges.len()],
            degrees: vec![0..u32::MAX; part.vertex_count()],
        }
    }
}

/// Prices, and what they show.
pub struct Priced {
    scale: u32,
    of_edges: Vec<i64>,
    /// The least priced cost at each vertex.
    least: Vec<i128>,
    slack: i128,
}

/// An end that may be added to those that are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    class: usize,
    term: i128,
    end: End,
}

/// One vertex under prices.
struct Vertex<'a> {
    pricer: &'a Pricer<'a>,
    priced: &'a Priced,
    vertex: usize,
    degrees: Range<u32>,
    /// Whether pairs are free, and the terms pay for them instead.
    is_loose: bool,
    /// The ends that branches have taken, and their priced cost.
    taken: Ends,
    base: i128,
    /// Ascending.
    items: Vec<Item>,
}

impl<'a> Pricer<'a> {
    pub fn new(part: &'a Part, unit: u64) -> Self {
        let classes = Classes::new(part);
        let least_pair = |vertex| {
            // Headings make every end a class, and some pair of many is nearly straight.
            if part.costs.rate.is_some() {
                return part.costs.least;
            }
            let pairs = (0..classes.at(vertex).len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
            pairs.filter_map(|(a, b)| classes.pair(vertex, a, b)).min().unwrap_or(0)
        };
        let least_pairs = (0..part.vertex_count()).map(least_pair).collect();
        Self { part, classes, unit, least_pairs }
    }

    /// Applies prices for the free edges. `None` if they show that no solution is below the target.
    pub fn price(
        &self,
        decisions: &Decisions,
        scale: u32,
        prices: &[i64],
        loose: &[usize],
        target: u64,
    ) -> Option<Priced> {
        let mut prices = prices.iter().copied();
        let of_edges =
            decisions.edges.iter().map(|is| if is.is_none() { prices.next() } else { Some(0) });
        let mut priced = Priced {
            scale,
            of_edges: of_edges.collect::<Option<_>>()?,
            least: Vec::new(),
            slack: 0,
        };
        for vertex in 0..self.part.vertex_count() {
            let at = Vertex::new(
                self,
                &priced,
                vertex,
                decisions,
                loose.binary_search(&vertex).is_ok(),
            )?;
            let mut least = None;
            at.each_leading(i128::MAX, &mut |_, cost| *least.insert(cost) - 1);
            priced.least.push(least?);
        }
        priced.slack = slack(target, scale, priced.least.iter().sum());
        (priced.slack >= 0).then_some(priced)
    }

    /// The node with all choices whose reduced cost is within the slack.
    pub fn list(&self, decisions: &Decisions, priced: &Priced, scratch: &mut Scratch) -> Node {
        let (mut choices, mut live, mut found) = (Choices::default(), Lists::default(), Vec::new());
        for (vertex, &least) in priced.least.iter().enumerate() {
            let at = Vertex::new(self, priced, vertex, decisions, false).expect("it has a choice");
            let limit = least + priced.slack;
            at.each_leading(limit, &mut |leading, cost| {
                at.each_like(leading, cost, limit, &mut |items, cost| {
                    let mut ends = at.taken.clone();
                    ends.extend(items.iter().map(|&item| at.items[item].end));
                    ends.sort_unstable();
                    found.extend(choices.add(self.part, vertex, &ends, cost - least));
                });
                limit
            });
            live.push(found.drain(..));
        }
        Node::new(self.part, choices, self.unit.into(), live, (priced.slack, priced.scale), scratch)
    }

    /// For each class of a loose vertex, half of the least that an end of it pays in pairs, in units.
    fn shares(&self, vertex: usize) -> Vec<i128> {
        let classes = self.classes.at(vertex);
        let least_degree =
            self.part.possible_degrees(vertex).iter().find(|degree| degree.count > 0);
        let share = |a: usize| {
            let partners = classes.iter().enumerate().filter_map(|(b, class)| {
                Some((self.classes.pair(vertex, a, b)? / self.unit, class.size - u32::from(a == b)))
            });
            let mut partners: Vec<_> = partners.collect();
            partners.sort_unstable();
            let (mut sum, mut wanted) = (0, least_degree.map_or(0, |degree| degree.count - 1));
            for (cost, count) in partners {
                sum += i128::from(cost) * i128::from(count.min(wanted));
                wanted -= count.min(wanted);
            }
            sum / 2
        };
        (0..classes.len()).map(share).collect()
    }
}

impl<'a> Vertex<'a> {
    /// `None` if the ends that are taken have a forbidden pair.
    fn new(
        pricer: &'a Pricer,
        priced: &'a Priced,
        vertex: usize,
        decisions: &Decisions,
        is_loose: bool,
    ) -> Option<Self> {
        let (part, classes) = (pricer.part, &pricer.classes);
        let with = |decision| {
            part.ends_at(vertex)
                .iter()
                .copied()
                .filter(move |end| decisions.edges[end.edge()] == decision)
        };
        let shares = if is_loose { pricer.shares(vertex) } else { Vec::new() };
        let (degrees, taken, items) = (decisions.degrees[vertex].clone(), Ends::new(), Vec::new());
        let mut at = Self { pricer, priced, vertex, degrees, is_loose, taken, base: 0, items };
        let item = |at: &Self, end: End| {
            let (class, price) = (classes.of(end), i128::from(priced.of_edges[end.edge()]));
            let mut term =
                if end.side() == 0 { at.scaled(part.weight(end)) + price } else { -price };
            term += shares.get(class).map_or(0, |share| share * i128::from(priced.scale));
            term += at.against(class, at.taken.iter().map(|&end| classes.of(end)))?;
            Some(Item { class, term, end })
        };
        for end in with(Some(true)) {
            at.base += item(&at, end)?.term;
            at.taken.push(end);
        }
        at.items = with(None).filter_map(|end| item(&at, end)).collect();
        at.items.sort_unstable();
        Some(at)
    }

    fn scaled(&self, cost: u64) -> i128 {
        i128::from(cost / self.pricer.unit) * i128::from(self.priced.scale)
    }

    /// What an end of a class costs against ends of other classes, unless it is forbidden with one.
    fn against(&self, class: usize, others: impl Iterator<Item = usize>) -> Option<i128> {
        let pair =
            |other| Some(self.scaled(self.pricer.classes.pair(self.vertex, class, other)?));
        if self.is_loose { Some(0) } else { others.map(pair).sum() }
    }

    /// Visits the leading choices, as items with their priced cost, that cost at most the limit. Each
    /// visit returns the limit from then on.
    fn each_leading(&self, mut limit: i128, visit: &mut dyn FnMut(&[usize], i128) -> i128) {
        for degree in self.pricer.part.possible_degrees(self.vertex) {
            if self.degrees.contains(&degree.count)
                && self.taken.len() <= degree.count as usize
                && self.taken.iter().all(|&end| degree.admits(end))
            {
                limit = self.search(degree, limit, visit);
            }
        }
    }

    fn search(
        &self,
        degree: &Degree,
        mut limit: i128,
        visit: &mut dyn FnMut(&[usize], i128) -> i128,
    ) -> i128 {
        let (items, needed) = (&self.items, degree.count as usize - self.taken.len());
        let follows =
            |item: usize, gap| item >= gap && items[item - gap].class == items[item].class;
        let useful = (0..items.len())
            .filter(|&item| !follows(item, needed) && degree.admits(items[item].end));
        let mut order: Vec<(i128, usize)> = useful.map(|item| (items[item].term, item)).collect();
        order.sort_unstable();
        let mut sums = vec![0];
        order.iter().for_each(|(term, _)| sums.push(sums[sums.len() - 1] + term));
        let least_pair =
            if self.is_loose { 0 } else { self.scaled(self.pricer.least_pairs[self.vertex]) };

        // The items chosen, and for each the place in the order and the cost to go on from without it.
        let (mut chosen, mut trail, mut is_chosen) =
            (Vec::new(), Vec::new(), vec![false; items.len()]);
        let (mut next, mut cost) = (0, self.base + self.scaled(degree.price));
        loop {
            let missing = needed - chosen.len();
            let pairs = (missing * chosen.len() + missing * missing.saturating_sub(1) / 2) as i128;
            let is_promising = sums
                .get(next + missing)
                .is_some_and(|sum| cost + sum - sums[next] + pairs * least_pair <= limit);
            if is_promising && missing > 0 {
                let (term, item) = order[next];
                next += 1;
                if (!follows(item, 1) || is_chosen[item - 1])
                    && let Some(pairs) = self
                        .against(items[item].class, chosen.iter().map(|&c: &usize| items[c].class))
                {
                    chosen.push(item);
                    trail.push((next, cost));
                    (is_chosen[item], cost) = (true, cost + term + pairs);
                }
                continue;
            }
            if is_promising {
                limit = visit(&chosen, cost);
            }
            let Some((item, before)) = chosen.pop().zip(trail.pop()) else { return limit };
            (is_chosen[item], (next, cost)) = (false, before);
        }
    }

    /// Visits the choices within the limit that have as many ends of each class as a leading one.
    fn each_like(
        &self,
        leading: &[usize],
        mut cost: i128,
        limit: i128,
        visit: &mut dyn FnMut(&[usize], i128),
    ) {
        let (items, mut home) = (&self.items, leading.to_vec());
        home.sort_unstable();
        let mut chosen = home.clone();
        // Counts like an odometer: the first end that can move on does, and those before it go home.
        'visits: loop {
            visit(&chosen, cost);
            for slot in 0..chosen.len() {
                let (from, to) = (chosen[slot], chosen[slot] + 1);
                let has_room = items.get(to).is_some_and(|to| to.class == items[from].class)
                    && chosen.get(slot + 1) != Some(&to);
                let moves_on = has_room && cost + items[to].term - items[from].term <= limit;
                chosen[slot] = if moves_on { to } else { home[slot] };
                cost += items[chosen[slot]].term - items[from].term;
                if moves_on {
                    continue 'visits;
                }
            }
            return;
        }
    }
}
