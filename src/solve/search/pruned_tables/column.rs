//! What a table knows of one open vertex: which of its edges inside the table are chosen.
//!
//! Live choices that agree on those edges are one *partial* choice. So two tables can be joined at the vertex exactly
//! where some live choice has both of their partials.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::solve::part::domain::Domain;
use crate::solve::search::problem::Problem;

/// The stocks of a vertex that takes no more edges, and of one that has none so far.
pub(super) const FULL: u32 = 0;
const BARE: u32 = 1;

type Classes = SmallVec<[u32; 4]>;

/// The listed choices, with what the tables need to know about them.
#[derive(Clone, Copy)]
pub(super) struct Menu<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) domain: &'a Domain,
    pub(super) reduced_cost: &'a [i64],
}

#[derive(Clone, Copy)]
pub(super) struct Partial {
    /// The least reduced cost of its choices, and one that has it.
    pub(super) least: i64,
    pub(super) choice: u32,
    /// Partials of one stock can be completed in the same ways, at the same cost.
    pub(super) stock: u32,
    /// What its edges and their pairs cost, or the whole choice once it is full.
    pub(super) cost: u64,
}

pub(super) struct Column {
    pub(super) vertex: u32,
    /// Its edges that are in the plan, but not in the table.
    pub(super) outside: u32,
    pub(super) partials: Vec<Partial>,
    /// For each partial, the ascending classes of its edges.
    classes: Vec<Classes>,
    /// For each of the vertex's choices, its partial.
    pub(super) of_choice: Vec<u32>,
}

/// The partials of two columns that go together, and the one that they make. They ascend.
pub(super) struct Meetings {
    starts: Vec<u32>,
    seconds: Vec<u32>,
}

impl Meetings {
    #[inline]
    pub(super) fn of(&self, first: u32, second: u32) -> Option<u32> {
        let (start, end) = (self.starts[first as usize], self.starts[first as usize + 1]);
        let place = self.seconds[start as usize..end as usize].binary_search(&second).ok()?;
        Some(start + place as u32)
    }
}

impl Partial {
    /// Whether it has an edge, and may get another.
    pub(super) fn is_growing(&self) -> bool {
        self.stock > BARE
    }
}

impl Menu<'_> {
    /// The edges of a vertex that the plan has: the free ones, and for the sake of connectivity those that are taken.
    pub(super) fn planned(&self, vertex: u32) -> u32 {
        self.domain.slots.halves_at(vertex).len() as u32 + self.taken(vertex)
    }

    fn taken(&self, vertex: u32) -> u32 {
        if self.problem.part.is_connected() { self.domain.slots.taken_at(vertex) } else { 0 }
    }
}

impl Column {
    /// The column of a table that has one edge of the vertex, or none. Partial 0 leaves a free edge.
    pub(super) fn new(menu: Menu, vertex: u32, edge: Option<u32>) -> Self {
        let (Problem { part, classes, unit, .. }, domain) = (menu.problem, menu.domain);
        let slot = edge.and_then(|edge| domain.slots.of_edge(edge).ok());
        let mut of_choice = vec![0; domain.at(vertex).len()];
        for &choice in slot.iter().flat_map(|&slot| domain.takers(domain.slots.half(slot, vertex)))
        {
            of_choice[choice as usize - domain.at(vertex).start] = 1;
        }
        let leaving = (edge.is_none() || slot.is_some()).then(|| (Classes::new(), 0));
        let taking = edge.map(|edge| {
            let weight = if part.edge(edge).u == vertex { part.edge(edge).weight } else { 0 };
            (Classes::from_slice(&[classes.of_end(part, edge, vertex)]), weight / unit)
        });
        let outside = menu.planned(vertex) - u32::from(edge.is_some());
        Self::of(menu, vertex, outside, of_choice, leaving.into_iter().chain(taking))
    }

    pub(super) fn joined(menu: Menu, [a, b]: [&Self; 2]) -> (Self, Meetings) {
        let pairs = a.of_choice.iter().zip(&b.of_choice).map(|(&x, &y)| (x, y));
        let distinct = pairs.clone().sorted_unstable().dedup().collect_vec();
        let starts = (0..=a.partials.len() as u32)
            .map(|first| distinct.partition_point(|pair| pair.0 < first) as u32);
        let meetings = Meetings {
            starts: starts.collect(),
            seconds: distinct.iter().map(|pair| pair.1).collect(),
        };
        let Problem { part, classes, unit, .. } = menu.problem;
        let costs = classes.cost(part, a.vertex);
        let merged = distinct.iter().map(|&(x, y)| {
            let (x, y) = (x as usize, y as usize);
            let between = a.classes[x].iter().cartesian_product(&b.classes[y]);
            let between: u64 = between.filter_map(|(&c, &d)| costs.pair(c, d)).sum();
            let both = a.classes[x].iter().merge(&b.classes[y]).copied().collect();
            (both, a.partials[x].cost + b.partials[y].cost + between / unit)
        });
        let of_choice = pairs.filter_map(|(x, y)| meetings.of(x, y)).collect();
        let outside = a.outside + b.outside - menu.planned(a.vertex);
        (Self::of(menu, a.vertex, outside, of_choice, merged), meetings)
    }

    /// `partials` has the classes and the cost of each.
    fn of(
        menu: Menu,
        vertex: u32,
        outside: u32,
        of_choice: Vec<u32>,
        partials: impl Iterator<Item = (Classes, u64)>,
    ) -> Self {
        let new = |cost| Partial { least: i64::MAX, choice: 0, stock: FULL, cost };
        let (classes, mut partials): (Vec<_>, Vec<_>) =
            partials.map(|(classes, cost)| (classes, new(cost))).unzip();
        for (choice, &number) in menu.domain.at(vertex).zip(&of_choice) {
            let partial = &mut partials[number as usize];
            if menu.reduced_cost[choice] < partial.least {
                (partial.least, partial.choice) = (menu.reduced_cost[choice], choice as u32);
            }
            let edges = menu.domain.members(choice).len() + menu.taken(vertex) as usize;
            if edges > classes[number as usize].len() {
                partial.stock = BARE;
            }
        }
        let mut stocks = FxHashMap::default();
        for (partial, classes) in partials.iter_mut().zip(&classes) {
            if partial.stock == FULL {
                partial.cost = menu.domain.cost(partial.choice as usize);
            } else if !classes.is_empty() {
                let unused = BARE + 1 + stocks.len() as u32;
                partial.stock = *stocks.entry(classes).or_insert(unused);
            }
        }
        Self { vertex, outside, partials, classes, of_choice }
    }

    /// Follows changed reduced costs.
    pub(super) fn refresh(&mut self, menu: Menu) {
        self.partials.iter_mut().for_each(|partial| partial.least = i64::MAX);
        for (choice, &number) in menu.domain.at(self.vertex).zip(&self.of_choice) {
            let least = &mut self.partials[number as usize].least;
            *least = menu.reduced_cost[choice].min(*least);
        }
    }

    pub(super) fn choice_count(&self) -> usize {
        self.of_choice.len()
    }
}
