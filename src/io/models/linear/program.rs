//! A linear program whose variables count from 0: the edges, other 0/1 variables, and then flows.

use itertools::Itertools;

/// Coefficients with their variables.
pub(crate) type Terms = Vec<(i64, usize)>;

pub(crate) struct Row {
    pub(crate) terms: Terms,
    /// Whether the sum equals the side. Otherwise it is at least that.
    pub(crate) is_equation: bool,
    pub(crate) side: i64,
}

pub(crate) struct Program {
    pub(crate) edges: usize,
    /// One for each 0/1 variable.
    pub(crate) costs: Vec<u64>,
    /// How many variables follow those. They are continuous, not negative and free of cost.
    pub(crate) flows: usize,
    pub(crate) rows: Vec<Row>,
}

impl Program {
    pub(super) fn binary(&mut self, cost: u64) -> usize {
        self.costs.push(cost);
        self.costs.len() - 1
    }

    pub(super) fn flow(&mut self) -> usize {
        self.flows += 1;
        self.variables() - 1
    }

    pub(crate) fn variables(&self) -> usize {
        self.costs.len() + self.flows
    }

    /// Neither format allows an empty sum, so one gets a variable that is fixed at 0.
    pub(super) fn equal(&mut self, terms: impl IntoIterator<Item = (i64, usize)>, side: i64) {
        let mut terms = terms.into_iter().collect_vec();
        if terms.is_empty() {
            terms.push((1, self.binary(0)));
            self.rows.push(Row { terms: terms.clone(), is_equation: true, side: 0 });
        }
        self.rows.push(Row { terms, is_equation: true, side });
    }

    pub(super) fn at_least(&mut self, terms: impl IntoIterator<Item = (i64, usize)>, side: i64) {
        self.rows.push(Row { terms: terms.into_iter().collect(), is_equation: false, side });
    }

    /// The chosen edges of a group are as many as its `takers` take, of which at most one is picked.
    /// If one takes several, the relaxation could pair an edge with itself, and more rows prevent that.
    pub(super) fn tie(&mut self, group: &[u32], takers: &Terms) {
        let edges = || group.iter().map(|&edge| (-1, edge as usize));
        self.equal(takers.iter().copied().chain(edges()), 0);
        if takers.iter().any(|&(count, _)| count > 1) {
            let is_used = self.binary(0);
            self.equal(takers.iter().map(|&(_, taker)| (1, taker)).chain([(-1, is_used)]), 0);
            edges().for_each(|edge| self.at_least([(1, is_used), edge], 0));
        }
    }

    /// The terms of the objective, of which there is at least one. Every edge is among them, since
    /// some solvers number the variables as they first appear.
    pub(crate) fn objective(&self) -> impl Iterator<Item = (i64, usize)> {
        let terms = self.costs.iter().enumerate().map(|(variable, &cost)| (cost as i64, variable));
        terms.filter(|&(cost, variable)| cost != 0 || variable < self.edges.max(1))
    }
}
