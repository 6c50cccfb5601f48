//! A vertex of degree at most 2 at which every change of colour costs the same.
//!
//! It need not say which two colours meet: one variable says that there is a change, and each colour
//! may supply one half of it. That is as tight as a variable for each pair, in linear size.

use itertools::Itertools;

use super::super::choices::Menu;
use super::program::{Program, Terms};
use crate::model::Instance;

/// Up to this many groups, a variable for each pair of them is no larger.
const FEW_GROUPS: usize = 8;

pub(crate) fn counts_changes(instance: &Instance, vertex: u32, menu: &Menu) -> bool {
    menu.groups.len() > FEW_GROUPS
        && menu.greatest_degree() == 2
        && instance.costs().has_only_defaults()
        && instance.turn_rate().is_none()
        && instance.turns_at(vertex).is_empty()
}

/// Returns the variable that says that the vertex has no edge, if it may have none.
pub(super) fn add(program: &mut Program, instance: &Instance, vertex: u32) -> Option<usize> {
    let (rule, (same, different)) = (instance.rule(vertex), instance.costs().default_pairs());
    let with_price = |cost: Option<u64>| Some(cost? + rule.price(2)?);
    let empty = rule.price(0).map(|price| program.binary(price));
    let change = with_price(different).map(|cost| program.binary(cost));
    let mut picks = empty.into_iter().chain(change).collect_vec();
    // Those that edges or arcs out supply, and those of arcs in.
    let mut halves: [Terms; 2] = Default::default();
    let key = |edge: &u32| (instance.edge(*edge).colour, instance.enters(*edge, vertex));
    let edges = instance.edges_at(vertex).iter().copied().sorted_by_key(key).collect_vec();
    for of_colour in edges.chunk_by(|a, b| key(a).0 == key(b).0) {
        let groups = of_colour.chunk_by(|a, b| key(a) == key(b)).collect_vec();
        let can_stay = if instance.is_directed() { groups.len() } else { of_colour.len() } > 1;
        let stay = with_price(same).filter(|_| can_stay).map(|cost| program.binary(cost));
        picks.extend(stay);
        let mut own_halves = Terms::new();
        for group in &groups {
            let enters = key(&group[0]).1;
            let half = change.map(|_| program.binary(0));
            let alone = rule.price_of_one(enters).map(|price| program.binary(price));
            picks.extend(alone);
            halves[usize::from(enters)].extend(half.map(|half| (1, half)));
            own_halves.extend(half.map(|half| (-1, half)));
            let both = stay.map(|stay| (if instance.is_directed() { 1 } else { 2 }, stay));
            program.tie(
                group,
                &half.into_iter().chain(alone).map(|one| (1, one)).chain(both).collect(),
            );
        }
        if let Some(change) = change {
            program.at_least(own_halves.into_iter().chain([(1, change)]), 0);
        }
    }
    if let Some(change) = change {
        let shares = if instance.is_directed() { &[1i64, 1][..] } else { &[2] };
        for (halves, share) in halves.into_iter().zip(shares) {
            program.equal(halves.into_iter().chain([(-share, change)]), 0);
        }
    }
    program.equal(picks.into_iter().map(|pick| (1, pick)), 1);
    empty
}
