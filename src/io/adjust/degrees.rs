//! The options that say which degrees the vertices may have. The most particular one wins.

use std::collections::BTreeMap;

use super::stops;
use super::tables::with_sheet;
use crate::io::network::{
    Columns, Degree, Directory, Draft, ImportOptions, Notation, Reading, Role, Row, Sheet, tidy,
};
use crate::io::text::{ReadError, quoted};
use crate::model::DegreeRule;

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let ImportOptions { r, trip, degrees, degrees_at, degrees_file, .. } = reading.options;
    let notation = &reading.notation.clone();
    let is_directed = draft.is_directed;
    let suits =
        |rule: &DegreeRule| rule.check_direction(is_directed).map_err(|error| error.to_string());
    let blame = |option| move |cause: String| ReadError::new(option, None, cause);
    if let Some(r) = *r {
        (draft.r, draft.default_rule) = (r, None);
    }
    if let Some(ends) = trip {
        draft.own_rules = trip_ends(draft, ends).map_err(blame("--trip"))?;
        draft.default_rule = rule("0 2", notation).ok();
    }
    if reading.options.visits() {
        visit_stops(draft, reading)?;
    }
    if let Some(text) = degrees {
        let rule = rule(text, notation).and_then(|rule| suits(&rule).map(|()| rule));
        draft.default_rule = Some(rule.map_err(blame("--degrees"))?);
    }
    if degrees_at.is_empty() && degrees_file.is_none() {
        return Ok(());
    }
    let vertices = draft.vertex_directory();
    let (mut listed, mut single) = (BTreeMap::new(), BTreeMap::new());
    if let Some(file) = degrees_file {
        listed = with_sheet(file, "degrees", reading, |sheet, reading| {
            rule_table(sheet, &vertices, &suits, reading)
        })?;
    }
    for (name, text) in degrees_at {
        let added = add_rule(&mut single, &vertices, &tidy(name), text, notation);
        added.and_then(suits).map_err(blame("--degrees-at"))?;
    }
    draft.own_rules.extend(listed.into_iter().chain(single));
    Ok(())
}

/// Asks for one route through the stops. The ends of a trip stay its ends.
fn visit_stops(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let blame = |cause: &str| ReadError::new("--visit", None, cause);
    if reading.options.r.is_some_and(|r| r != 2) {
        return Err(blame("a route through stops has degree 2, so -r does not apply"));
    }
    let rule = |price: Option<u64>| {
        let rule = DegreeRule::new(price.map(|price| (0, price)).into_iter().chain([(2, 0)]));
        rule.map_err(|error| blame(&error.to_string()))
    };
    let is_end = |rule: &DegreeRule| rule.exact() == Some(1);
    if reading.options.visit_all {
        draft.own_rules.retain(|_, rule| is_end(rule));
    }
    for (vertex, price) in stops::named(draft, reading)? {
        if !draft.own_rules.get(&vertex).is_some_and(is_end) {
            draft.own_rules.insert(vertex, rule(price)?);
        }
    }
    draft.default_rule = Some(rule((!reading.options.visit_all).then_some(0))?);
    draft.is_connected = true;
    Ok(())
}

fn trip_ends(
    draft: &Draft,
    (from, to): &(String, String),
) -> Result<BTreeMap<u32, DegreeRule>, String> {
    let vertices = draft.vertex_directory();
    let ends = [vertices.find(&tidy(from))?, vertices.find(&tidy(to))?];
    if ends[0] == ends[1] {
        return Err("a trip needs two different vertices".to_owned());
    }
    let degrees = if draft.is_directed { [Degree::Out, Degree::In] } else { [Degree::Count(1); 2] };
    let rules = degrees.into_iter().flat_map(|degree| DegreeRule::from_spelling([(degree, 0)]));
    Ok(ends.into_iter().zip(rules).collect())
}

/// Rows of a name and a rule, under any title and header.
fn rule_table(
    sheet: &Sheet,
    vertices: &Directory,
    suits: &dyn Fn(&DegreeRule) -> Result<(), String>,
    reading: &mut Reading,
) -> Result<BTreeMap<u32, DegreeRule>, ReadError> {
    const RULE: Role = Role { what: "rule", names: &["rule degrees degree", "r f"] };
    let is_rule = |text: &str| {
        degree(text.split([' ', ':']).next().unwrap_or(text)).is_some()
            || text.starts_with(|first: char| first.is_ascii_digit())
    };
    let is_data =
        |row: &Row| vertices.has(row.cell(0)) || row.cells.iter().skip(1).any(|it| is_rule(it));
    let (source, mut rules) = (reading.source, BTreeMap::new());
    let mut add = |row: &Row, [name, text]: [usize; 2]| {
        let added = add_rule(&mut rules, vertices, row.cell(name), row.cell(text), &sheet.notation);
        added.and_then(suits).map_err(|cause| source.error_at_offset(row.offset, cause))
    };
    match Columns::of(source, &sheet.rows, &[&Role::VERTEX, &RULE], is_data) {
        Ok(mut columns) => {
            let named = columns.by_name(&RULE, &columns.free())?;
            let name = columns.vertices(&Role::VERTEX, vertices)?;
            let text = named.map_or_else(|| columns.amounts(&RULE, is_rule), |it| Ok(Some(it)))?;
            let text = text.ok_or_else(|| columns.ask(&RULE, &[]))?;
            columns.check_width()?;
            columns.report(reading);
            columns.data().try_for_each(|row| add(row, [name, text]))?;
        }
        Err(rows) => {
            if let Some(row) = rows.iter().find(|row| row.cells.len() != 2) {
                let cause = "expected two cells: a vertex, and its rule such as `0:15 2`";
                return Err(source.error_at_offset(row.offset, cause));
            }
            rows.iter().try_for_each(|row| add(row, [0, 1]))?;
        }
    }
    if rules.is_empty() {
        return Err(reading.source.error("no row has a vertex and a rule, such as `Oslo,0:15 2`"));
    }
    Ok(rules)
}

fn add_rule<'r>(
    rules: &'r mut BTreeMap<u32, DegreeRule>,
    vertices: &Directory,
    name: &str,
    text: &str,
    notation: &Notation,
) -> Result<&'r DegreeRule, String> {
    let (vertex, rule) = (vertices.find(name)?, rule(text, notation)?);
    let kept = rules.entry(vertex).or_insert_with(|| rule.clone());
    if *kept != rule {
        return Err(format!("{} is given two different rules", quoted(name)));
    }
    Ok(kept)
}

/// A rule as in an `f` line, except that prices may be decimals.
fn rule(text: &str, notation: &Notation) -> Result<DegreeRule, String> {
    let choice = |word: &str| {
        let (spelled, price) = word.split_once(':').unwrap_or((word, "0"));
        let degree = degree(spelled).ok_or_else(|| {
            format!(
                "expected DEGREE or DEGREE:PRICE, with blanks between them, found {}",
                quoted(word)
            )
        })?;
        Ok((degree, notation.amount(price).map_err(|why| format!("the price {why}"))?))
    };
    let choices: Result<Vec<_>, String> = text.split_whitespace().map(choice).collect();
    DegreeRule::from_spelling(choices?).map_err(|error| error.to_string())
}

fn degree(word: &str) -> Option<Degree> {
    Degree::one_way(word).or_else(|| word.parse().ok().map(Degree::Count))
}
