//! Turn costs from angles: each edge gets the headings in which it leaves its ends.

use crate::io::network::{Draft, Label, Reading};
use crate::io::text::{ReadError, quoted};
use crate::model::{FULL_TURN, HALF_TURN, NO_HEADING, TurnRate, heading_of};

/// The file's own turn costs give way, and its bans stay.
pub(super) fn apply(draft: &mut Draft, reading: &Reading) -> Result<(), ReadError> {
    let Some(text) = &reading.options.turn_cost else { return Ok(()) };
    let blame = |cause: String| ReadError::new("--turn-cost", None, cause);
    let per_radian = reading.notation.factor(text.trim()).map_err(blame)?;
    let rate = TurnRate::per_radian(per_radian).map_err(|error| blame(error.to_string()))?;
    // A whole instance may have headings from a globe, which its flat positions would not give again.
    if draft.headings.is_empty() || reading.options.positions_file.is_some() {
        draft.headings = headings(draft).map_err(blame)?;
    }
    draft.turn_rate = Some(rate);
    draft.turns.retain(|(_, cost)| cost.is_none());
    Ok(())
}

fn headings(draft: &Draft) -> Result<Vec<[u64; 2]>, String> {
    let positions = &draft.positions;
    let mut places =
        vec![None; positions.points.last_key_value().map_or(0, |(&v, _)| v as usize + 1)];
    positions.points.iter().for_each(|(&vertex, &place)| places[vertex as usize] = Some(place));
    let place = |vertex: u32| {
        places.get(vertex as usize).copied().flatten().ok_or_else(|| {
            let name = Label(vertex, draft.vertex_names.get(&vertex).map(String::as_str));
            format!(
                "vertex {} has no position; --positions FILE gives them",
                quoted(&name.to_string())
            )
        })
    };
    let mut headings = Vec::with_capacity(draft.edges.len());
    for (number, edge) in draft.edges.iter().enumerate() {
        let (u, v, bends) = (place(edge.u)?, place(edge.v)?, draft.bends(number));
        let at_u = bends.iter().chain([&v]).find_map(|&next| positions.heading(u, next));
        let at_u = at_u.map(heading_of);
        let at_v = if bends.is_empty() && !positions.is_geographic {
            at_u.map(|heading| (heading + HALF_TURN) % FULL_TURN)
        } else {
            let mut onward = bends.iter().rev().chain([&u]);
            onward.find_map(|&next| positions.heading(v, next)).map(heading_of)
        };
        headings.push(at_u.zip(at_v).map_or([NO_HEADING; 2], Into::into));
    }
    Ok(headings)
}
