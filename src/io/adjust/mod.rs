//! Applies the options to a draft. An option replaces what the file says on the same matter.

mod angles;
mod cost_table;
mod degrees;
mod positions;
mod stops;
mod streets;
mod tables;
mod timetable;
mod turn_columns;
mod turns;
mod walk;

use crate::io::network::{Draft, Reading};
use crate::io::text::ReadError;
use crate::model::{DegreeRule, TurnRate};
use tables::with_sheet;
pub(super) use walk::skip_unreachable;

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let options = reading.options;
    draft.is_connected |= options.connected;
    if options.walks() {
        draft.walk.get_or_insert_default();
    }
    if options.directed && !draft.is_directed {
        let cause =
            "--directed is for imported networks: a whole instance states its own directions";
        return Err(reading.source.error(cause));
    }
    if options.merge_repeats {
        if !draft.turns.is_empty() || draft.turn_rate.is_some() {
            return Err(reading.source.error("--merge-repeats cannot merge edges that have turns"));
        }
        let names_edges =
            draft.walk.iter().flat_map(|walk| &walk.tasks).any(|task| !task.edges.is_empty());
        if names_edges || options.cover_column.is_some() {
            return Err(reading.source.error("--merge-repeats cannot merge edges that have tasks"));
        }
        draft.merge_repeats(reading);
    }
    if options.no_weights {
        draft.edges.iter_mut().for_each(|edge| edge.weight = 0);
    }
    if options.factor() > 1 && scale(draft, options.factor()).is_none() {
        return Err(ReadError::new("--scale", None, "a scaled amount is too large"));
    }
    match options.random_colours {
        Some(0) => return Err(ReadError::new("--random-colours", None, "needs at least 1")),
        Some(count) => recolour(draft, count, options.colour_seed),
        None if draft.is_coloured || draft.edges.is_empty() => {}
        None if options.walks() || options.turn_cost.is_some() || options.turns_file.is_some() => {}
        None => {
            reading.warn("the edges have no colours, so all get the same; see --random-colours")
        }
    }
    set_costs(draft, reading)?;
    if let Some(file) = &options.positions_file {
        with_sheet(file, "positions", reading, |sheet, reading| {
            positions::apply(sheet, draft, reading)
        })?;
    }
    angles::apply(draft, reading)?;
    timetable::apply(draft, reading);
    turns::apply(draft, reading)?;
    streets::price_u_turns(draft, reading)?;
    if draft.walk.is_some() { walk::apply(draft, reading) } else { degrees::apply(draft, reading) }
}

fn set_costs(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let (options, notation) = (reading.options, &reading.notation);
    let blame = |option| move |cause| ReadError::new(option, None, cause);
    if let Some(text) = &options.budget {
        draft.budget = Some(notation.amount(text.trim()).map_err(blame("-k"))?);
    }
    if let Some(text) = &options.same_cost {
        draft.default_costs.0 = notation.pair_cost(text.trim()).map_err(blame("--same-cost"))?;
    }
    if let Some(text) = &options.change_cost {
        draft.default_costs.1 = notation.pair_cost(text.trim()).map_err(blame("--change-cost"))?;
    }
    if let Some(file) = &options.costs_file {
        draft.listed_costs = with_sheet(file, "costs", reading, |sheet, reading| {
            cost_table::read(sheet, draft, reading)
        })?;
    }
    Ok(())
}

fn scale(draft: &mut Draft, factor: u64) -> Option<()> {
    let weights = draft.edges.iter_mut().map(|edge| &mut edge.weight);
    let optional = [&mut draft.default_costs.0, &mut draft.default_costs.1, &mut draft.budget]
        .into_iter()
        .chain(draft.listed_costs.iter_mut().map(|(_, _, cost)| cost))
        .chain(draft.walk.iter_mut().flat_map(|walk| &mut walk.tasks).map(|task| &mut task.price))
        .chain(draft.turns.iter_mut().map(|(_, cost)| cost));
    for amount in weights.filter(|_| !draft.weights_are_scaled).chain(optional.flatten()) {
        *amount = amount.checked_mul(factor)?;
    }
    if let Some(rate) = &mut draft.turn_rate {
        *rate = TurnRate::per_radian(rate.cost_per_radian() * factor as f64).ok()?;
    }
    for rule in draft.own_rules.values_mut().chain(&mut draft.default_rule) {
        let choices = rule.spelling().into_iter();
        let scaled = choices.map(|(degree, price)| (degree, price.saturating_mul(factor)));
        *rule = DegreeRule::from_spelling(scaled).ok()?;
    }
    Some(())
}

/// The old colours' names and listed costs go with them.
fn recolour(draft: &mut Draft, count: u32, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    draft.edges.iter_mut().for_each(|edge| edge.colour = random.u32(..count));
    draft.colours = count;
    draft.colour_names.clear();
    draft.colour_ids.clear();
    draft.listed_costs.clear();
}
