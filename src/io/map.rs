//! A solution's routes for a map: GeoJSON (RFC 7946) and GPX 1.1, along the edges' bends.

use std::io::{self, Write};

use itertools::Itertools;
use quick_xml::escape::escape;
use serde_json::{Value, json};

use super::formats::answer::{routes, stops_in_order};
use super::network::Label;
use super::text::quoted;
use crate::model::{Instance, Move, Solution};

/// Longitude and latitude, or across and up.
type Place = (f64, f64);

/// A vertex that a map must show has no position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("vertex {0} has no position; --positions FILE gives them")]
pub struct Unplaced(String);

/// Lines and stops with their places, ready to be written.
#[derive(Clone, Debug)]
pub struct Map {
    lines: Vec<Feature>,
    stops: Vec<Feature>,
}

#[derive(Clone, Debug)]
struct Feature {
    name: String,
    places: Vec<Place>,
    /// All but the name.
    properties: Value,
}

impl Map {
    /// A line for each path, cycle or walk, and a walk's stops in order. Where there are no such routes, each edge
    /// of the solution, or else of the instance, is a line. Panics unless the solution is one of this instance.
    pub fn new(instance: &Instance, solution: Option<&Solution>) -> Result<Self, Unplaced> {
        let name = |vertex| Label(vertex, instance.vertex_name(vertex)).to_string();
        let place =
            |vertex| instance.position(vertex).ok_or_else(|| Unplaced(quoted(&name(vertex))));
        let line = |moves: &[Move], properties| {
            let (from, to) = (moves[0].ends(instance)[0], moves[moves.len() - 1].ends(instance)[1]);
            let mut places = vec![place(from)?];
            for step in moves {
                let first = places.len();
                places.extend(instance.bends(step.edge));
                if step.is_reversed {
                    places[first..].reverse();
                }
                places.push(place(step.ends(instance)[1])?);
            }
            Ok(Feature { name: format!("{} to {}", name(from), name(to)), places, properties })
        };
        let lines: Result<_, _> = match solution.and_then(|solution| routes(instance, solution)) {
            Some(routes) => {
                let routes = routes.iter().filter(|route| !route.moves.is_empty());
                routes
                    .map(|route| {
                        let weights =
                            route.moves.iter().map(|step| instance.edge(step.edge).weight);
                        line(
                            &route.moves,
                            json!({"edges": route.moves.len(), "weight": weights.sum::<u64>()}),
                        )
                    })
                    .collect()
            }
            None => {
                let shown =
                    (0..instance.edge_count()).filter(|&e| solution.is_none_or(|s| s.contains(e)));
                shown
                    .map(|edge| {
                        let (weight, colour) =
                            (instance.edge(edge).weight, instance.edge(edge).colour);
                        let colour = Label(colour, instance.colour_name(colour)).to_string();
                        let properties =
                            json!({"edge": edge + 1, "colour": colour, "weight": weight});
                        line(&[Move { edge, is_reversed: false }], properties)
                    })
                    .collect()
            }
        };
        let stops =
            solution.map_or(Vec::new(), |solution| stops_in_order(instance, solution.moves()));
        let stop = |(vertex, order): (u32, u32)| {
            Ok(Feature {
                name: name(vertex),
                places: vec![place(vertex)?],
                properties: json!({"order": order}),
            })
        };
        Ok(Self { lines: lines?, stops: stops.into_iter().zip(1..).map(stop).try_collect()? })
    }

    /// Whether every place could be a longitude and a latitude, as both formats expect.
    pub fn is_in_degrees(&self) -> bool {
        let mut places = self.lines.iter().chain(&self.stops).flat_map(|feature| &feature.places);
        places.all(|(x, y)| x.abs() <= 180.0 && y.abs() <= 90.0)
    }

    /// Writes a `FeatureCollection`, with one feature on each line.
    pub fn write_geojson(&self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
        for (index, feature) in self.lines.iter().chain(&self.stops).enumerate() {
            let geometry = match &feature.places[..] {
                [only] => json!({"type": "Point", "coordinates": only}),
                places => json!({"type": "LineString", "coordinates": places}),
            };
            let mut properties = feature.properties.clone();
            properties["name"] = feature.name.clone().into();
            let feature =
                json!({"type": "Feature", "properties": properties, "geometry": geometry});
            write!(out, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n]}}")
    }

    /// Writes a waypoint for each stop, and a track for each line.
    pub fn write_gpx(&self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        // GPX has no longitude 180.
        let at =
            |&(x, y): &Place| format!(r#"lat="{y}" lon="{}""#, if x == 180.0 { -x } else { x });
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<gpx version="1.1" creator="mrcf" xmlns="http://www.topografix.com/GPX/1/1">"#
        )?;
        for Feature { name, places, .. } in &self.stops {
            writeln!(out, "<wpt {}><name>{}</name></wpt>", at(&places[0]), escape(name))?;
        }
        for Feature { name, places, .. } in &self.lines {
            writeln!(out, "<trk><name>{}</name><trkseg>", escape(name))?;
            places.iter().try_for_each(|place| writeln!(out, "<trkpt {}/>", at(place)))?;
            writeln!(out, "</trkseg></trk>")?;
        }
        writeln!(out, "</gpx>")
    }
}
