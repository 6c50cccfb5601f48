//! Applies the options to a draft. An option replaces what the file says on the same matter.

mod cost_table;

use std::collections::BTreeMap;

use crate::io::network::{Directory, Draft, ImportOptions, Notation, Reading, Sheet, decode, tidy};
use crate::io::text::{ReadError, quoted};
use crate::model::DegreeRule;

pub(crate) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let options = reading.options;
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
        None => {
            reading.warn("the edges have no colours, so all get the same; see --random-colours")
        }
    }
    let notation = Notation { stated: options.decimal_mark, ..Notation::plain(options.factor()) };
    let amount = |option, text: &Option<String>| {
        let amount = text.as_deref().map(|text| notation.amount(text.trim()));
        amount.transpose().map_err(|cause| ReadError::new(option, None, cause))
    };
    draft.budget = amount("-k", &options.budget)?.or(draft.budget);
    let (same, change) = draft.default_costs;
    draft.default_costs = (
        amount("--same-cost", &options.same_cost)?.unwrap_or(same),
        amount("--change-cost", &options.change_cost)?.unwrap_or(change),
    );
    if let Some(file) = &options.costs_file {
        draft.listed_costs =
            with_sheet(file, reading, |sheet, reading| cost_table::read(sheet, draft, reading))?;
    }
    set_degrees(draft, notation, reading)
}

fn scale(draft: &mut Draft, factor: u64) -> Option<()> {
    let weights = draft.edges.iter_mut().map(|edge| &mut edge.weight);
    let amounts = weights
        .filter(|_| !draft.weights_are_scaled)
        .chain([&mut draft.default_costs.0, &mut draft.default_costs.1])
        .chain(draft.listed_costs.iter_mut().map(|(_, _, cost)| cost))
        .chain(&mut draft.budget);
    for amount in amounts {
        *amount = amount.checked_mul(factor)?;
    }
    for rule in draft.own_rules.values_mut().chain(&mut draft.default_rule) {
        let choices =
            rule.choices().iter().map(|&(degree, price)| (degree, price.saturating_mul(factor)));
        *rule = DegreeRule::new(choices).ok()?;
    }
    Some(())
}

/// The old colours' names and listed costs go with them.
fn recolour(draft: &mut Draft, count: u32, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    draft.edges.iter_mut().for_each(|edge| edge.colour = random.u32(..count));
    draft.colours = count;
    draft.colour_names.clear();
    draft.listed_costs.clear();
}

/// Reads a table that an option names. Its warnings join those of the instance's file.
fn with_sheet<T>(
    (name, bytes): &(String, Vec<u8>),
    reading: &mut Reading,
    read: impl FnOnce(&Sheet, &mut Reading) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let source = decode(name, bytes, reading.options)?;
    let mut inner = Reading { source: &source, options: reading.options, warnings: Vec::new() };
    inner.check_encoding()?;
    let sheet = Sheet::read(&inner, |_| false)?;
    let value = read(&sheet, &mut inner)?;
    reading.warnings.append(&mut inner.warnings);
    Ok(value)
}

fn set_degrees(
    draft: &mut Draft,
    notation: Notation,
    reading: &mut Reading,
) -> Result<(), ReadError> {
    let ImportOptions { r, degrees, degrees_at, degrees_file, .. } = reading.options;
    if let Some(r) = *r {
        (draft.r, draft.default_rule) = (r, None);
    }
    if let Some(text) = degrees {
        let rule =
            rule(text, notation).map_err(|cause| ReadError::new("--degrees", None, cause))?;
        draft.default_rule = Some(rule);
    }
    if degrees_at.is_empty() && degrees_file.is_none() {
        return Ok(());
    }
    let vertices = Directory::new("vertex", draft.vertices, &draft.vertex_names);
    if let Some(file) = degrees_file {
        let read = |sheet: &Sheet, reading: &mut Reading| rule_table(sheet, &vertices, reading);
        draft.own_rules.extend(with_sheet(file, reading, read)?);
    }
    let mut rules = BTreeMap::new();
    for (name, text) in degrees_at {
        add_rule(&mut rules, &vertices, &tidy(name), text, notation)
            .map_err(|cause| ReadError::new("--degrees-at", None, cause))?;
    }
    draft.own_rules.extend(rules);
    Ok(())
}

/// Rows of a name and a rule, under any title and header.
fn rule_table(
    sheet: &Sheet,
    vertices: &Directory,
    reading: &Reading,
) -> Result<BTreeMap<u32, DegreeRule>, ReadError> {
    let is_heading = |name: &str, rule: &str| {
        !vertices.has(name) && !rule.starts_with(|first: char| first.is_ascii_digit())
    };
    let mut rules = BTreeMap::new();
    for row in sheet.rows.iter().skip_while(|row| is_heading(row.cell(0), row.cell(1))) {
        let added = match row.cells.as_slice() {
            [name, text] => add_rule(&mut rules, vertices, name, text, sheet.notation),
            _ => Err("expected two cells: a vertex, and its rule such as `0:15 2`".to_owned()),
        };
        added.map_err(|cause| reading.source.error_at_offset(row.offset, cause))?;
    }
    if rules.is_empty() {
        return Err(reading.source.error("no row has a vertex and a rule, such as `Oslo,0:15 2`"));
    }
    Ok(rules)
}

fn add_rule(
    rules: &mut BTreeMap<u32, DegreeRule>,
    vertices: &Directory,
    name: &str,
    text: &str,
    notation: Notation,
) -> Result<(), String> {
    let (vertex, rule) = (vertices.find(name)?, rule(text, notation)?);
    if *rules.entry(vertex).or_insert_with(|| rule.clone()) != rule {
        return Err(format!("{} is given two different rules", quoted(name)));
    }
    Ok(())
}

/// A rule as in an `f` line, except that prices may be decimals.
fn rule(text: &str, notation: Notation) -> Result<DegreeRule, String> {
    let choice = |word: &str| {
        let (degree, price) = word.split_once(':').unwrap_or((word, "0"));
        let degree = degree.parse().map_err(|_| {
            format!(
                "expected DEGREE or DEGREE:PRICE, with blanks between them, found {}",
                quoted(word)
            )
        })?;
        Ok((degree, notation.amount(price).map_err(|why| format!("the price {why}"))?))
    };
    let choices: Result<Vec<_>, String> = text.split_whitespace().map(choice).collect();
    DegreeRule::new(choices?).map_err(|error| error.to_string())
}
