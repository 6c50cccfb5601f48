//! Points in the plane from TSPLIB, which stand for the complete graph. Parser functions carry the
//! rule names of `grammars/tsplib.ebnf`.

use std::collections::BTreeMap;

use nom::Parser;

use crate::io::network::{Draft, MOST_POINTS, Positions, Reading, complete_graph};
use crate::io::text::line::{Parsed, at_most, decimal, end_of_line, index};
use crate::io::text::{ReadError, quoted};

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    let (mut dimension, mut rounding, mut has_points) = (None, None::<fn(f64) -> f64>, false);
    let mut points = BTreeMap::new();
    for line in source.lines() {
        let refuse = |cause: String| Err(source.error_at(line, cause));
        if let Some(count) = dimension
            .filter(|_| has_points && line.starts_with(|first: char| first.is_ascii_digit()))
        {
            let (vertex, place) = source.parse(line, |line| point(line, count))?;
            if points.insert(vertex, place).is_some() {
                return refuse(format!("point {} is listed twice", vertex + 1));
            }
            continue;
        }
        let (key, value) = line.split_once(':').unwrap_or((line, &line[line.len()..]));
        let kind = value.split_whitespace().next().unwrap_or("").to_ascii_uppercase();
        match (key.trim().to_ascii_uppercase().as_str(), kind.as_str()) {
            ("EOF", _) => break,
            (
                "NAME" | "COMMENT" | "DISPLAY_DATA_TYPE" | "EDGE_WEIGHT_FORMAT" | "NODE_COORD_TYPE",
                _,
            )
            | ("TYPE", "TSP") => {}
            ("DIMENSION", _) if dimension.is_none() => {
                dimension = Some(source.parse(value, count)?)
            }
            ("EDGE_WEIGHT_TYPE", "EUC_2D") => rounding = Some(f64::round),
            ("EDGE_WEIGHT_TYPE", "CEIL_2D") => rounding = Some(f64::ceil),
            ("TYPE" | "EDGE_WEIGHT_TYPE", _) => {
                return refuse(format!(
                    "this is TSPLIB's {}, but only TSP with EUC_2D or CEIL_2D is read",
                    quoted(&kind)
                ));
            }
            ("NODE_COORD_SECTION", _) if dimension.is_some() => has_points = true,
            ("NODE_COORD_SECTION", _) => {
                return refuse("the points come before their DIMENSION".to_owned());
            }
            _ => return refuse(format!("{} cannot be read here", quoted(key.trim()))),
        }
    }
    let rounding =
        rounding.ok_or_else(|| source.error("there is no line `EDGE_WEIGHT_TYPE: EUC_2D`"))?;
    let (promised, found) = (dimension.unwrap_or(0) as usize, points.len());
    if !has_points || found != promised {
        let cause = format!(
            "the header promises {promised} points but the file lists {found}; is it cut short?"
        );
        return Err(source.error(cause));
    }
    reading.facts.push("points, all joined, weight their rounded distance".to_owned());
    complete_graph(Positions::in_the_plane(points), rounding, reading)
}

fn count(input: &str) -> Parsed<'_, u32> {
    (at_most("a point count", MOST_POINTS), end_of_line)
        .map(|(count, ())| count as u32)
        .parse(input)
}

fn point(line: &str, count: u32) -> Parsed<'_, (u32, (f64, f64))> {
    let (rest, vertex) = index("a point", count)(line)?;
    (decimal, decimal, end_of_line).map(|(x, y, ())| (vertex, (x, y))).parse(rest)
}
