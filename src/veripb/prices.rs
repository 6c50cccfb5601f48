//! Prices and cuts as sums of constraints.
//!
//! The assumption that a part costs less than its target, plus the model's equations and the cuts times
//! their prices, says that the choices' reduced costs sum to at most the slack. Propagation then removes
//! those past the slack. To charge a choice for its neighbours as well takes one more sum.

use std::io;

use rustc_hash::FxHashMap;

use super::domain::{Domain, News};
use super::log::Log;
use super::model::Multiple;
use super::scope::{Local, Scope};

/// Some choice breaks a parity cut. Both lists ascend.
pub(super) struct Cut {
    constraint: u64,
    edges: Vec<u32>,
    /// The vertices at those edges and the odd ones, and which of them are odd.
    vertices: Vec<(u32, bool)>,
}

impl Cut {
    /// The cut's edges at all ends, plus 1 at each odd vertex, sum to twice the edges plus an odd number.
    /// Halving rounds up that number and the choices that break the cut. Doubling and subtracting the sum
    /// leaves just what rounding has added.
    pub(super) fn derive(
        scope: &Scope,
        edges: Vec<u32>,
        odd: &[u32],
        log: &mut Log,
    ) -> io::Result<Self> {
        let ends =
            edges.iter().flat_map(|&edge| scope.part.edge(edge).ends().map(|end| (end, edge)));
        let links = ends.clone().map(|(end, edge)| scope.link(end, edge, 1));
        let mut terms: Vec<Multiple> =
            links.chain(odd.iter().map(|&v| scope.one_choice(v, 1))).collect();
        terms.sort_unstable();
        write!(log.out, "pol")?;
        log.write_sum(&terms)?;
        write!(log.out, " 2 d 2 *")?;
        terms.iter_mut().for_each(|(_, factor)| *factor = -1);
        log.write_sum(&terms)?;
        write!(log.out, " +")?;
        let mut vertices: Vec<u32> = ends.map(|(end, _)| end).chain(odd.iter().copied()).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let vertices = vertices.into_iter().map(|v| (v, odd.binary_search(&v).is_ok())).collect();
        Ok(Self { constraint: log.end_line()?, edges, vertices })
    }
}

pub(super) struct Prices<'a> {
    /// The constraint that the part costs less than its target, and the scale.
    pub(super) assumption: Multiple,
    pub(super) unit: i128,
    /// The least target in the tree, which is the one that is assumed.
    pub(super) final_target: i128,
    /// One for each free edge.
    pub(super) of_edges: &'a [i64],
    pub(super) of_cuts: Vec<(&'a Cut, i64)>,
}

/// The constraint that reduced costs sum to at most the slack, or less if the final target is lower.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    constraint: u64,
    pub(super) slack: i128,
}

/// Sets the reduced costs. The node is dead if they refute the final target, even if not its own.
pub(super) fn price(
    domain: &mut Domain,
    prices: &Prices,
    target: u64,
    log: &mut Log,
) -> io::Result<Priced> {
    let (scope, scale, mut given) = (domain.scope, prices.assumption.1, prices.of_edges.iter());
    let price_of = |decision: &Option<bool>| {
        decision.map_or_else(|| given.next(), |_| None).map_or(0, |&p| p.into())
    };
    let of_edges: Vec<i128> = domain.decided.iter().map(price_of).collect();
    let paid = |vertex, edge: u32| {
        of_edges[edge as usize] * if scope.part.edge(edge).u == vertex { 1 } else { -1 }
    };
    for (vertex, live) in (0..).zip(&mut domain.live) {
        for (choice, reduced_cost) in live {
            *reduced_cost = choice.cost / prices.unit * scale
                + choice.edges.iter().map(|&e| paid(vertex, e)).sum::<i128>();
        }
    }
    let (mut terms, mut bound) = (Vec::new(), 0);
    for &(cut, price) in &prices.of_cuts {
        for &(vertex, is_odd) in &cut.vertices {
            for (choice, reduced_cost) in &mut domain.live[vertex as usize] {
                let inside =
                    choice.edges.iter().filter(|edge| cut.edges.binary_search(edge).is_ok());
                *reduced_cost -= if (inside.count() % 2 == 1) == is_odd { 0 } else { price.into() };
            }
        }
        terms.push((cut.constraint, price.into()));
        bound += i128::from(price);
    }
    for (vertex, live) in (0..).zip(&mut domain.live) {
        let least = live.iter().map(|&(_, reduced_cost)| reduced_cost).min().unwrap_or(0);
        live.iter_mut().for_each(|(_, reduced_cost)| *reduced_cost -= least);
        terms.push(scope.one_choice(vertex, least));
        terms.extend(
            scope
                .part
                .edges_at(vertex)
                .iter()
                .map(|&edge| scope.link(vertex, edge, -paid(vertex, edge))),
        );
        bound += least;
    }
    terms.push(prices.assumption);
    let slack = (i128::from(target) - 1) * scale - bound;
    domain.is_dead |= (prices.final_target - 1) * scale < bound;
    Ok(Priced { constraint: log.sum(&terms)?, slack })
}

/// Removes the choices whose own reduced cost is past the slack, and propagates.
pub(super) fn drop_dear<'a>(
    domain: &mut Domain<'a>,
    slack: i128,
    news: &mut News<'a>,
    log: &mut Log,
) -> io::Result<()> {
    for vertex in 0..domain.scope.part.vertex_count() {
        domain.keep(vertex, &|_, reduced_cost| reduced_cost <= slack, news);
    }
    domain.propagate(news, log)
}

/// Filters as a listed node does. All choices are judged first, but a sum is written only for those that
/// nothing else has removed by their turn.
pub(super) fn filter<'a>(
    domain: &mut Domain<'a>,
    priced: Priced,
    news: &mut News<'a>,
    log: &mut Log,
) -> io::Result<()> {
    if domain.is_dead {
        return Ok(());
    }
    let (scope, neighbours) = (domain.scope, Neighbours::new(domain));
    drop_dear(domain, priced.slack, news, log)?;
    for vertex in 0..scope.part.vertex_count() {
        let is_dear = |choice: &Local, reduced_cost, edges: &[u32]| {
            reduced_cost + neighbours.forced(vertex, choice, edges) > priced.slack
        };
        let dies = |choice: &Local, reduced_cost| {
            is_dear(choice, reduced_cost, &neighbours.edges_for(vertex, choice))
        };
        let mut dying = domain.live[vertex as usize].clone();
        dying.retain(|&(choice, reduced_cost)| !domain.is_dead && dies(choice, reduced_cost));
        while !dying.is_empty() {
            let edges = neighbours.edges_for_many(vertex, &dying, priced.slack);
            let mut terms = Vec::new();
            for &edge in &edges {
                let ([leave, take], other) =
                    (neighbours.least(vertex, edge), scope.part.edge(edge).other(vertex));
                terms.extend([
                    scope.link(other, edge, take - leave),
                    scope.one_choice(other, leave),
                ]);
                terms.extend([
                    scope.link(vertex, edge, leave - take),
                    scope.one_choice(vertex, -leave),
                ]);
            }
            terms.push((priced.constraint, 1));
            log.sum(&terms)?;
            dying.retain(|&(choice, reduced_cost)| !is_dear(choice, reduced_cost, &edges));
            domain.keep(
                vertex,
                &|choice, reduced_cost| {
                    !(is_dear(choice, reduced_cost, &edges) && dies(choice, reduced_cost))
                },
                news,
            );
        }
        domain.propagate(news, log)?;
    }
    Ok(())
}

/// What the free edges force on their other ends, as it was before any choice died.
struct Neighbours<'a> {
    scope: &'a Scope<'a>,
    /// For each edge and each of its ends, the least reduced cost there if it is left and if it is taken.
    least: Vec<[[i128; 2]; 2]>,
    is_free: Vec<bool>,
    /// For each vertex, its first free edge to each neighbour.
    first_edges: Vec<Vec<u32>>,
}

impl<'a> Neighbours<'a> {
    fn new(domain: &Domain<'a>) -> Self {
        let (part, is_free): (_, Vec<bool>) =
            (domain.scope.part, domain.decided.iter().map(Option::is_none).collect());
        let (mut least, mut first_edges) = (vec![[[0, i128::MAX]; 2]; is_free.len()], Vec::new());
        let mut met_from = FxHashMap::default();
        for (vertex, live) in (0..).zip(&domain.live) {
            for &(choice, reduced_cost) in live {
                for &edge in &choice.edges {
                    let take = &mut least[edge as usize][part.edge(edge).side(vertex)][1];
                    *take = reduced_cost.min(*take);
                }
            }
            // Leaving an edge can cost something only if the best choice takes it.
            for edge in live
                .iter()
                .find(|(_, reduced_cost)| *reduced_cost == 0)
                .iter()
                .flat_map(|(best, _)| &best.edges)
            {
                let leaving = live.iter().filter(|(choice, _)| !choice.edges.contains(edge));
                least[*edge as usize][part.edge(*edge).side(vertex)][0] =
                    leaving.map(|l| l.1).min().unwrap_or(0);
            }
            let free = part.edges_at(vertex).iter().copied().filter(|&edge| is_free[edge as usize]);
            first_edges.push(
                free.filter(|&edge| {
                    met_from.insert(part.edge(edge).other(vertex), vertex) != Some(vertex)
                })
                .collect(),
            );
        }
        Self { scope: domain.scope, least, is_free, first_edges }
    }

    fn least(&self, vertex: u32, edge: u32) -> [i128; 2] {
        self.least[edge as usize][1 - self.scope.part.edge(edge).side(vertex)]
    }

    /// The edge to each neighbour by which a choice is judged: its own first free one, or else the first.
    fn edges_for(&self, vertex: u32, choice: &Local) -> Vec<u32> {
        let other = |edge: u32| self.scope.part.edge(edge).other(vertex);
        let own = |first| {
            choice
                .edges
                .iter()
                .copied()
                .find(|&edge| self.is_free[edge as usize] && other(edge) == other(first))
        };
        self.first_edges[vertex as usize].iter().map(|&first| own(first).unwrap_or(first)).collect()
    }

    /// What a choice forces on the neighbours, if each is judged by one of these edges.
    fn forced(&self, vertex: u32, choice: &Local, edges: &[u32]) -> i128 {
        edges
            .iter()
            .map(|edge| self.least(vertex, *edge)[usize::from(choice.edges.contains(edge))])
            .sum()
    }

    /// An edge to each neighbour by which the first choice is past the slack, and if possible many others.
    /// Among parallel edges, a sum for each choice would be far too many.
    fn edges_for_many(&self, vertex: u32, choices: &[(&Local, i128)], slack: i128) -> Vec<u32> {
        let (first, reduced_cost) = choices[0];
        let mut edges = self.edges_for(vertex, first);
        let mut margin = reduced_cost + self.forced(vertex, first, &edges) - slack - 1;
        let mut is_settled = vec![false; edges.len()];
        for (choice, _) in choices {
            for (place, own) in self.edges_for(vertex, choice).into_iter().enumerate() {
                // The first choice has no edge to a neighbour that is not settled after its turn.
                let loss = self.least(vertex, edges[place])[0] - self.least(vertex, own)[0];
                if !is_settled[place] && choice.edges.contains(&own) && loss <= margin {
                    (edges[place], is_settled[place]) = (own, true);
                    margin -= loss;
                }
            }
        }
        edges
    }
}
