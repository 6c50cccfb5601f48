//! Which two arcs are one street, and what it costs to turn back along one.

use rustc_hash::FxHashMap;

use crate::io::network::{Draft, Reading};
use crate::io::text::ReadError;

/// Two arcs are opposite if one has the other's ends and bends in reverse. Among parallel arcs, those that also
/// agree in colour and weight are paired first, and then those that agree in colour.
pub(super) fn opposites(draft: &Draft) -> Vec<Option<u32>> {
    let mut opposites = vec![None; draft.edges.len()];
    for (has_colour, has_weight) in [(true, true), (true, false), (false, false)] {
        let mut waiting = FxHashMap::<_, Vec<usize>>::default();
        for (arc, edge) in draft.edges.iter().enumerate() {
            if opposites[arc].is_some() {
                continue;
            }
            let kind = (has_colour.then_some(edge.colour), has_weight.then_some(edge.weight));
            let bends = draft.bends(arc).iter().map(|(x, y)| [x.to_bits(), y.to_bits()]);
            let back = (edge.v, edge.u, kind, Vec::from_iter(bends.clone().rev()));
            match waiting.get_mut(&back).and_then(Vec::pop) {
                Some(other) => {
                    (opposites[arc], opposites[other]) = (Some(other as u32), Some(arc as u32))
                }
                None => {
                    waiting.entry((edge.u, edge.v, kind, bends.collect())).or_default().push(arc)
                }
            }
        }
    }
    opposites
}

/// Follows `--u-turn-cost`, which replaces whatever else prices those turns.
pub(super) fn price_u_turns(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let Some(text) = &reading.options.u_turn_cost else { return Ok(()) };
    let blame = |cause: String| ReadError::new("--u-turn-cost", None, cause);
    let cost = reading.notation.pair_cost(text.trim()).map_err(blame)?;
    let opposites = if draft.is_directed { opposites(draft) } else { Vec::new() };
    if !(draft.is_directed || draft.walk.is_some()) {
        return Err(blame("only a walk can turn back along an edge; add --walk".to_owned()));
    }
    let back = |edge: u32| if draft.is_directed { opposites[edge as usize] } else { Some(edge) };
    let is_u_turn = |[e, f]: [u32; 2]| (e as usize) < draft.edges.len() && back(e) == Some(f);
    let listed = draft.turns.extract_if(.., |((_, edges), _)| is_u_turn(*edges));
    let replaced = listed.filter(|(_, listed)| *listed != cost).count();
    for (number, edge) in (0..).zip(&draft.edges) {
        let ends = edge.ends().into_iter().skip(draft.is_directed.into());
        draft
            .turns
            .extend(ends.filter_map(|vertex| Some(((vertex, [number, back(number)?]), cost))));
    }
    if replaced > 0 {
        reading.warn(format_args!("--u-turn-cost replaces the listed cost of {replaced} turn(s)"));
    }
    Ok(())
}
