//! Prices the connections of a timetable, once it is known what a change costs.
//!
//! Two rides of one route are a change like any other, so equal colours cost what different ones do.
//! What the options say of equal colours goes to staying aboard. A walk pays its change at its end.

use std::collections::BTreeMap;

use crate::io::network::{Draft, Reading, Timetable};

pub(super) fn apply(draft: &mut Draft, reading: &Reading) {
    let Some(Timetable { connections, walk }) = draft.timetable.take() else { return };
    let (same, change) = draft.default_costs;
    let listed = draft.listed_costs.iter().map(|&(a, b, cost)| ((a, b), cost));
    let (staying, mut listed): (BTreeMap<_, _>, _) = listed.partition(|((a, b), _)| a == b);
    for (colour, walk) in walk.into_iter().flat_map(|walk| (0..=walk).zip(std::iter::repeat(walk)))
    {
        listed.entry((colour, walk)).or_insert((colour != walk).then_some(0));
    }
    let factor = if reading.options.no_weights { 0 } else { reading.options.factor() };
    let plus = |cost: Option<u64>, seconds: Option<u64>| {
        Some(cost?.saturating_add(seconds?.saturating_mul(factor)))
    };
    for (arcs, connection) in connections {
        let [before, after] = arcs.map(|arc| draft.edges[arc as usize]);
        let colours = (before.colour, after.colour);
        let stay =
            if colours.0 == colours.1 { *staying.get(&colours).unwrap_or(&same) } else { Some(0) };
        let change = *listed.get(&colours).unwrap_or(&change);
        let ways = [plus(stay, connection.aboard), plus(change, connection.change)];
        draft.turns.push(((before.v, arcs), ways.into_iter().flatten().min()));
    }
    draft.default_costs = (change, change);
    draft.listed_costs = listed.into_iter().map(|((a, b), cost)| (a, b, cost)).collect();
}
