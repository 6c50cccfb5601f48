//! What a network of streets says beside its links: the kind of its coordinates, each street's line
//! on the map, and which way it may be driven.

use std::collections::HashSet;

use itertools::Itertools;

use super::columns::plain;
use super::draft::Draft;
use super::graph::{Link, Network};
use super::places::{Axis, Place, Positions, coordinate};
use super::reading::Reading;
use crate::io::text::{ReadError, quoted};

/// Lines without a `crs` are taken for degrees if they could be, and span less than this many.
const TOWN_SPAN: f64 = 2.0;

/// The attributes that describe a street. None is a colour unless an option says so.
pub(super) struct Streets {
    pub(super) geometry: Option<usize>,
    oneway: Option<usize>,
    /// As pgRouting has them: the cost of the way there and of the way back, negative for none.
    pub(super) costs: Option<[usize; 2]>,
}

impl Network {
    pub(super) fn streets(&mut self) -> Streets {
        let is_table = self.table.is_some();
        let geometry = self.named(&["geometry", "geom", "thegeom", "wkt"]);
        // In a graph file, the arcs already say it.
        let has_arcs = self.links.iter().all(|link| link.is_arc);
        let oneway = self.named(&["oneway", "directed"]).filter(|_| is_table || has_arcs);
        let costs = self.named(&["cost"]).zip(self.named(&["reversecost"])).filter(|_| is_table);
        for index in [geometry, oneway, costs.map(|(_, back)| back)].into_iter().flatten() {
            self.attributes[index].is_background = true;
        }
        Streets { geometry, oneway: oneway.filter(|_| is_table), costs: costs.map(Into::into) }
    }

    fn named(&self, names: &[&str]) -> Option<usize> {
        self.attributes.iter().position(|one| names.contains(&plain(&one.name).as_str()))
    }

    /// Vertices that have no coordinates stand at the ends of their streets.
    pub(super) fn place_by_lines(&mut self, geometry: usize, reading: &mut Reading) {
        if !self.coordinates.is_empty() {
            return;
        }
        let ends = self.links.iter().filter_map(|link| {
            let line = line(self.value(link, geometry))?;
            Some([(link.ends[0], line[0]), (link.ends[1], line[line.len() - 1])])
        });
        let places = ends.flatten().unique_by(|&(vertex, _)| vertex).collect_vec();
        let fits = |axis: fn(&(u32, Place)) -> f64, most: f64| {
            let range = places.iter().map(axis).minmax().into_option();
            range.is_some_and(|(low, high)| -most <= low && high <= most && high - low < TOWN_SPAN)
        };
        let is_geographic = self.coordinates.are_degrees.is_none()
            && fits(|(_, place)| place.0, 180.0)
            && fits(|(_, place)| place.1, 90.0);
        if is_geographic {
            reading.facts.push("the geometry in degrees".to_owned());
        }
        for (vertex, (x, y)) in places {
            self.coordinates.set(vertex, Axis { is_geographic, is_up: false }, Some(x));
            self.coordinates.set(vertex, Axis { is_geographic, is_up: true }, Some(y));
        }
    }

    /// Makes of each row the arcs that it allows, or without `--directed` one edge if it allows any.
    pub(super) fn follow_ways(
        &mut self,
        streets: &Streets,
        weight: Option<usize>,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let back_name =
            weight.map(|weight| format!("reverse{}", plain(&self.attributes[weight].name)));
        let back = back_name.and_then(|name| self.named(&[&name])).filter(|_| self.table.is_some());
        let signs = weight.zip(back).map(Into::into).or(streets.costs);
        let Some(deciding) = signs.map(|[_, back]| back).or(streets.oneway) else { return Ok(()) };
        let has_letters = self.links.iter().any(|link| self.value(link, deciding) == "B");
        let mut ways = Vec::new();
        for (number, link) in self.links.iter().enumerate() {
            let value = self.value(link, deciding);
            ways.push(match signs.map(|pair| pair.map(|cost| self.value(link, cost))) {
                Some(costs) => costs.map(|cost| coordinate(cost).is_none_or(|cost| cost >= 0.0)),
                None => match allowed(value, has_letters) {
                    None if reading.options.directed => {
                        let cause = format!("{} is not `yes`, `no` or `-1`", quoted(value));
                        return Err(self.error_at(reading.source, number, cause));
                    }
                    found => found.unwrap_or([true; 2]),
                },
            });
        }
        // OSMnx has a row for each way of a street, and says of both that they are not one-way.
        let two_way = self.links.iter().zip(&ways).filter(|(_, ways)| **ways == [true; 2]);
        let two_way: HashSet<_> = two_way.map(|(link, _)| link.ends).collect();
        let has_opposite = |[u, v]: [u32; 2]| two_way.contains(&[v, u]);
        let lists_both = signs.is_none()
            && 2 * two_way.iter().filter(|&&ends| has_opposite(ends)).count() > two_way.len();
        for (link, [there, returns]) in std::mem::take(&mut self.links).into_iter().zip(ways) {
            let mut opposite = Link { ends: [link.ends[1], link.ends[0]], ..link.clone() };
            if let Some((weight, back)) = weight.zip(back) {
                opposite.values.retain(|&(index, _)| index != weight);
                opposite.values.push((weight, self.value(&link, back).to_owned()));
            }
            // The ends of a loop do not show which way round its line is meant.
            if let Some(geometry) = streets.geometry.filter(|_| link.ends[0] == link.ends[1])
                && let Some(line) = line(self.value(&link, geometry))
            {
                let places = line.iter().rev().map(|(x, y)| format!("{x} {y}")).join(", ");
                opposite.values.retain(|&(index, _)| index != geometry);
                opposite.values.push((geometry, format!("LINESTRING ({places})")));
            }
            let cost = |link| weight.and_then(|weight| coordinate(self.value(link, weight)));
            let is_arc = there != returns || cost(&link) != cost(&opposite);
            let kept = match [there, returns] {
                [true, true] if !reading.options.directed => {
                    [cost(&link) <= cost(&opposite), cost(&link) > cost(&opposite)]
                }
                [true, true] => [true, !(lists_both && has_opposite(link.ends))],
                one => one,
            };
            let kept = [link, opposite].into_iter().zip(kept).filter(|&(_, is_kept)| is_kept);
            self.links.extend(kept.map(|(link, _)| Link { is_arc, ..link }));
        }
        reading.facts.push(format!("ways {}", self.attributes[deciding].shown()));
        Ok(())
    }
}

/// Whether a street leads there and back. Shapefiles have `F`, `T` and `B` for from, to and both.
fn allowed(oneway: &str, has_letters: bool) -> Option<[bool; 2]> {
    Some(match oneway.to_lowercase().trim_end_matches(".0") {
        "f" if has_letters => [true, false],
        "t" if has_letters => [false, true],
        "f" | "t" if oneway.starts_with(char::is_uppercase) => return None,
        "yes" | "y" | "true" | "t" | "1" | "ft" => [true, false],
        "-1" | "reverse" | "reversed" | "tf" => [false, true],
        "no" | "n" | "false" | "f" | "0" | "2" | "b" | "both" | "" | "nan" | "unknown" => [true; 2],
        "reversible" | "alternating" => [true; 2],
        _ => return None,
    })
}

/// The two or more places of a `LINESTRING` in well-known text, or of a `MULTILINESTRING` of one.
pub(super) fn line(text: &str) -> Option<Vec<Place>> {
    let (kind, rest) = text.split_once('(')?;
    let places = rest.trim_matches(['(', ')', ' ']).split(',').map(|place| {
        let mut numbers = place.split_whitespace().map(coordinate);
        numbers.next()?.zip(numbers.next()?)
    });
    let places: Vec<_> = places.collect::<Option<_>>()?;
    (kind.to_ascii_uppercase().contains("LINESTRING") && places.len() > 1).then_some(places)
}

impl Draft {
    /// Turns each edge's whole line into the bends from `u` to `v`, unless it lies elsewhere.
    /// `unread` lines were no lines at all.
    pub(super) fn fit_lines(&mut self, mut unread: usize, reading: &mut Reading) {
        let gap = |a: Place, b: Place| (a.0 - b.0).hypot(a.1 - b.1);
        for (edge, detail) in self.edges.iter().zip(&mut self.details) {
            let line = std::mem::take(&mut detail.bends);
            let [first, bends @ .., last] = &line[..] else { continue };
            let [Some(&u), Some(&v)] = edge.ends().map(|end| self.positions.points.get(&end))
            else {
                unread += 1;
                continue;
            };
            let [along, against] = [(u, v), (v, u)].map(|(u, v)| gap(u, *first) + gap(v, *last));
            if along.min(against) > line.windows(2).map(|pair| gap(pair[0], pair[1])).sum() {
                unread += 1;
                continue;
            }
            detail.bends = bends.to_vec();
            if against < along {
                detail.bends.reverse();
            }
        }
        if unread > 0 {
            reading.warn(format_args!(
                "the geometry of {unread} edge(s) is no LINESTRING between their ends, so they are straight"
            ));
        }
    }

    /// Replaces the positions. A street whose end moves loses its bends.
    pub(crate) fn move_to(&mut self, mut positions: Positions, reading: &mut Reading) {
        let stays = |vertex: &u32| {
            let both = self.positions.points.get(vertex).zip(positions.points.get(vertex));
            both.is_some_and(|(old, new)| (old.0 - new.0).hypot(old.1 - new.1) < 1e-4)
        };
        let mut lost = 0;
        for (edge, detail) in self.edges.iter().zip(&mut self.details) {
            if !detail.bends.is_empty() && !edge.ends().iter().all(stays) {
                detail.bends.clear();
                lost += 1;
            }
        }
        if lost > 0 {
            reading.warn(format_args!("{lost} edge(s) have new ends, and lose their geometry"));
        }
        positions.is_geographic |=
            self.positions.is_geographic && positions.points.keys().all(stays);
        self.positions = positions;
    }
}
