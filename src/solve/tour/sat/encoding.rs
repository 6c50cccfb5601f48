//! Degree rules and forbidden pairs as clauses, with a variable for each edge.
//!
//! A small exact count lists its forbidden subsets, and any other has a totalizer (Bailleux and Boufkhad 2003). Both
//! let unit propagation draw every conclusion at one vertex.

use std::collections::VecDeque;

use batsat::{Lit, SolverInterface};
use itertools::Itertools;

use crate::model::Instance;
use crate::solve::parameters::sat::*;

/// What the solver holds for a clause, with its share of the variables.
pub(super) const CLAUSE_BYTES: f64 = 100.0;

pub(super) fn add(solver: &mut impl SolverInterface, clause: impl IntoIterator<Item = Lit>) {
    solver.add_clause_reuse(&mut clause.into_iter().collect());
}

/// A literal that follows from others, so that the solver never decides it.
pub(super) fn implied(solver: &mut impl SolverInterface) -> Lit {
    Lit::new(solver.new_var(batsat::lbool::UNDEF, false), true)
}

pub(super) fn fresh(solver: &mut impl SolverInterface) -> Lit {
    Lit::new(solver.new_var_default(), true)
}

/// The clauses of a vertex with these edges. Those that are known to be chosen are best added as clauses first.
pub(super) fn vertex(
    solver: &mut impl SolverInterface,
    part: &Instance,
    vertex: u32,
    edges: &[(u32, Lit)],
) {
    let rule = part.rule(vertex);
    if part.is_directed() {
        let [none_in, none_out] = [true, false].map(|enters| {
            let (none, arcs) =
                (fresh(solver), edges.iter().filter(|it| part.enters(it.0, vertex) == enters));
            if rule.exact() == Some(2) {
                add(solver, [!none]);
            }
            count(solver, arcs.map(|it| it.1).chain([none]), &[1]);
            none
        });
        let cases = [
            (rule.price(0), [!none_in, !none_out]),
            (rule.price_of_one(true), [none_in, !none_out]),
            (rule.price_of_one(false), [!none_in, none_out]),
            (rule.price(2), [none_in, none_out]),
        ];
        cases.into_iter().filter(|case| case.0.is_none()).for_each(|case| add(solver, case.1));
    } else {
        let degrees = rule.choices().iter().map(|choice| choice.0 as usize).collect_vec();
        count(solver, edges.iter().map(|it| it.1), &degrees);
    }
    if edges.len() <= MOST_PAIRED_EDGES && rule.most() > 1 {
        for [&(e, a), &(f, b)] in edges.iter().array_combinations() {
            let is_counted = part.is_directed() && part.enters(e, vertex) == part.enters(f, vertex);
            if !is_counted && part.pair_cost(vertex, e, f).is_none() {
                add(solver, [!a, !b]);
            }
        }
    }
}

/// The number of true literals is one of these, which ascend.
fn count(
    solver: &mut impl SolverInterface,
    literals: impl Iterator<Item = Lit>,
    allowed: &[usize],
) {
    let is_known = |literal: Lit| solver.value_lvl_0(literal) == batsat::lbool::TRUE;
    let (known, free): (Vec<_>, Vec<_>) =
        literals.filter(|&it| !is_known(!it)).partition(|&it| is_known(it));
    let allowed = allowed.iter().filter_map(|count| count.checked_sub(known.len()));
    let allowed = allowed.filter(|&count| count <= free.len()).collect_vec();
    let subsets = |size: usize| {
        (0..size.min(free.len()))
            .map(|at| (free.len() - at) as f64 / (at + 1) as f64)
            .product::<f64>()
    };
    match allowed[..] {
        [] => add(solver, []),
        [exact]
            if subsets(exact + 1).max(subsets(exact.saturating_sub(1)))
                <= MOST_SUBSETS_EACH * free.len() as f64 =>
        {
            free.iter().map(|&it| !it).combinations(exact + 1).for_each(|it| add(solver, it));
            free.iter()
                .copied()
                .combinations(free.len() + 1 - exact)
                .for_each(|it| add(solver, it));
        }
        [.., most] => {
            let at_least = totalizer(solver, &free, most);
            for count in (0..most).filter(|count| allowed.binary_search(count).is_err()) {
                add(
                    solver,
                    count
                        .checked_sub(1)
                        .map(|below| !at_least[below])
                        .into_iter()
                        .chain([at_least[count]]),
                );
            }
        }
    }
}

/// Literals that say that at least 1, 2, up to `most` of these are true. More are forbidden.
fn totalizer(solver: &mut impl SolverInterface, literals: &[Lit], most: usize) -> Vec<Lit> {
    let mut sums: VecDeque<_> = literals.iter().map(|&literal| vec![literal]).collect();
    while sums.len() > 1 {
        let [a, b] = [(); 2].map(|()| sums.pop_front().unwrap_or_default());
        let sum = (0..most.min(a.len() + b.len())).map(|_| implied(solver)).collect_vec();
        for (i, j) in (0..=a.len()).cartesian_product(0..=b.len()) {
            if (1..=most + 1).contains(&(i + j)) {
                let reached = [(&a, i), (&b, j)]
                    .into_iter()
                    .filter_map(|(side, k)| Some(!side[k.checked_sub(1)?]));
                add(solver, reached.chain(sum.get(i + j - 1).copied()));
            }
            if let Some(&more) = sum.get(i + j) {
                add(solver, a.get(i).into_iter().chain(b.get(j)).copied().chain([!more]));
            }
        }
        sums.push_back(sum);
    }
    sums.pop_front().unwrap_or_default()
}
