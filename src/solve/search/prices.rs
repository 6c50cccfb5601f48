//! Prices, and the exact lower bound that they give.
//!
//! An edge's price is added to the choices that take it at its first end, and subtracted at its second.
//! A parity cut's price is paid once and refunded to every choice that breaks its label. No solution
//! gets dearer, so the sum of each vertex's cheapest choice is a lower bound. Prices are chosen in
//! floating point and then rounded; everything that removes a choice is computed here, in integers.

use std::sync::Arc;

use super::choices::Choices;
use super::cuts::Cut;
use super::domain::Domain;

/// Prices in units of cost, or as integers in units of 1 / scale.
#[derive(Clone, Debug)]
pub(crate) struct Prices<T> {
    pub(crate) edges: Vec<T>,
    pub(crate) cuts: Vec<(Arc<Cut>, T)>,
}

impl Prices<f64> {
    /// The nearest integer prices. A decided edge gets 0, since its price cancels.
    pub(super) fn rounded(&self, domain: &Domain, scale: u64) -> Prices<i64> {
        let round = |price: f64| (price * scale as f64).round() as i64;
        let edges = (0..)
            .zip(&self.edges)
            .map(|(edge, &price)| if domain.is_free(edge) { round(price) } else { 0 });
        let cuts = self.cuts.iter().map(|(cut, price)| (Arc::clone(cut), round(*price)));
        Prices { edges: edges.collect(), cuts: cuts.filter(|&(_, price)| price > 0).collect() }
    }
}

/// A lower bound, and what each live choice adds to it. Both are scaled.
pub(super) struct Priced {
    pub(super) bound: i128,
    /// By choice. Each vertex has a live choice at 0.
    excess: Vec<i128>,
}

impl Priced {
    /// The domain must not be empty.
    pub(super) fn new(
        choices: &Choices,
        domain: &Domain,
        prices: &Prices<i64>,
        scale: u64,
    ) -> Self {
        let mut priced = Self { bound: 0, excess: vec![0; choices.count()] };
        for (cut, price) in &prices.cuts {
            priced.bound += i128::from(*price);
            for &choice in cut.terms().flat_map(|(_, breaking)| breaking) {
                priced.excess[choice as usize] -= i128::from(*price);
            }
        }
        let mut signed = Vec::new();
        for vertex in 0..choices.part.vertex_count() {
            signed.clear();
            signed.extend(choices.part.edges_at(vertex).iter().map(|&edge| {
                let price = i128::from(prices.edges[edge as usize]);
                if choices.part.edge(edge).u == vertex { price } else { -price }
            }));
            let mut least = i128::MAX;
            for &choice in domain.at(vertex) {
                let paid: i128 =
                    choices.members(choice).iter().map(|&position| signed[position as usize]).sum();
                priced.excess[choice as usize] +=
                    i128::from(choices.cost(choice)) * i128::from(scale) + paid;
                least = least.min(priced.excess[choice as usize]);
            }
            domain.at(vertex).iter().for_each(|&choice| priced.excess[choice as usize] -= least);
            priced.bound += least;
        }
        priced
    }

    #[inline]
    pub(super) fn excess(&self, choice: u32) -> i128 {
        self.excess[choice as usize]
    }

    /// Removes each choice whose excess, with the least that it forces on its neighbours, passes `slack`.
    pub(super) fn filter(&self, choices: &Choices, domain: &mut Domain, slack: i128) {
        let part = choices.part;
        let margins = self.margins(choices, domain);
        let mut keep = vec![false; choices.count()];
        let mut counted_for = vec![u32::MAX; part.vertex_count() as usize];
        let mut on_taking = Vec::new();
        for vertex in 0..part.vertex_count() {
            let mut on_leaving_all = 0;
            on_taking.clear();
            for &edge in part.edges_at(vertex) {
                let neighbour = part.edge(edge).other(vertex);
                // Of parallel edges only the first counts, or a neighbour would be charged twice.
                let is_first =
                    std::mem::replace(&mut counted_for[neighbour as usize], vertex) != vertex;
                let there = margins[edge as usize][usize::from(part.edge(edge).v == neighbour)];
                let [leave, take] = if is_first && domain.is_free(edge) { there } else { [0; 2] };
                on_leaving_all += leave;
                on_taking.push(take - leave);
            }
            for &choice in domain.at(vertex) {
                let taken: i128 = choices
                    .members(choice)
                    .iter()
                    .map(|&position| on_taking[position as usize])
                    .sum();
                keep[choice as usize] = self.excess(choice) + on_leaving_all + taken <= slack;
            }
        }
        domain.retain(choices, |choice| keep[choice as usize]);
    }

    /// For each free edge and each of its ends, the least excess of leaving it and of taking it.
    pub(super) fn margins(&self, choices: &Choices, domain: &Domain) -> Vec<[[i128; 2]; 2]> {
        let part = choices.part;
        let mut margins = vec![[[i128::MAX; 2]; 2]; part.edges().len()];
        for vertex in (0..part.vertex_count()).filter(|&vertex| domain.at(vertex).len() > 1) {
            let (edges, live) = (part.edges_at(vertex), domain.at(vertex));
            let end = |edge: u32| usize::from(part.edge(edge).v == vertex);
            for &choice in live {
                for edge in choices.members(choice).iter().map(|&position| edges[position as usize])
                {
                    let take = &mut margins[edge as usize][end(edge)][1];
                    *take = self.excess(choice).min(*take);
                }
            }
            for (position, &edge) in (0..).zip(edges) {
                let [leave, take] = &mut margins[edge as usize][end(edge)];
                let leaving =
                    live.iter().filter(|&&choice| !choices.members(choice).contains(&position));
                // Some choice has no excess, and if it does not take the edge it leaves it.
                *leave = if *take > 0 {
                    0
                } else {
                    leaving.map(|&choice| self.excess(choice)).min().unwrap_or(0)
                };
            }
        }
        margins
    }
}
