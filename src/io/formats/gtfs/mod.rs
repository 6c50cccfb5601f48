//! GTFS timetables as networks: a station is a vertex, and each route that runs directly between
//! two stations is an edge of that route's colour, weighted by its median running time.

mod catalogue;
mod table;
mod times;

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use crate::io::network::{Draft, Positions, Reading};
use crate::io::text::{Archive, ReadError, quoted};
use crate::model::Edge;
use catalogue::Catalogue;
use table::each_row;
use times::{Call, median, running_times, seconds};

/// The known running times of each route between two stations.
type Links = BTreeMap<(u32, [u32; 2]), Vec<f64>>;

pub(crate) fn is_in(archive: &Archive) -> bool {
    ["stop_times.txt", "stops.txt", "trips.txt"].iter().any(|file| !archive.find(file).is_empty())
}

pub(crate) fn parse(archive: &mut Archive, reading: &mut Reading) -> Result<Draft, ReadError> {
    let stations = Catalogue::stations(archive, reading)?;
    let routes = Catalogue::routes(archive, reading)?;
    let (mut trips, mut route_of) = (HashMap::new(), Vec::new());
    each_row((archive, reading), "trips.txt", (["trip_id", "route_id"], 2), |[trip, route]| {
        if trips.insert(trip.to_owned(), route_of.len() as u32).is_some() {
            return Err(format!("the id {} is taken", quoted(trip)));
        }
        route_of.push(routes.find(route)?);
        Ok(())
    })?;
    let calls = calls(archive, reading, &stations, &trips)?;
    let mut links = Links::new();
    for trip in calls.chunk_by(|a, b| a.trip == b.trip) {
        for (pair, time) in trip.windows(2).zip(running_times(trip)) {
            let (from, to) = (pair[0].station, pair[1].station);
            let ends =
                if reading.options.directed { [from, to] } else { [from.min(to), from.max(to)] };
            if from != to {
                links.entry((route_of[trip[0].trip as usize], ends)).or_default().extend(time);
            }
        }
    }
    if links.is_empty() {
        return Err(reading.source.error("no trip in stop_times.txt calls at two stations"));
    }
    Ok(draft(links, &stations, &routes, reading))
}

/// The calls of all trips, in order.
fn calls(
    archive: &mut Archive,
    reading: &mut Reading,
    stations: &Catalogue,
    trips: &HashMap<String, u32>,
) -> Result<Vec<Call>, ReadError> {
    let (mut calls, mut without_stop) = (Vec::new(), 0);
    let headings = ["trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"];
    each_row(
        (archive, reading),
        "stop_times.txt",
        (headings, 3),
        |[trip, sequence, stop, arrival, departure]| {
            if stop.is_empty() {
                without_stop += 1;
                return Ok(());
            }
            let time = |text| {
                seconds(text)
                    .map_err(|()| format!("{} is not a time such as 25:10:00", quoted(text)))
            };
            let (arrival, departure) = (time(arrival)?, time(departure)?);
            calls.push(Call {
                trip: *trips
                    .get(trip)
                    .ok_or_else(|| format!("trips.txt has no {}", quoted(trip)))?,
                sequence: whole_number(sequence)
                    .ok_or_else(|| format!("{} is not a whole number", quoted(sequence)))?,
                station: stations.find(stop)?,
                times: arrival.or(departure).zip(departure.or(arrival)).map(Into::into),
            });
            Ok(())
        },
    )?;
    if without_stop > 0 {
        reading.warn(format_args!("{without_stop} call(s) are at no fixed stop, and are left out"));
    }
    calls.sort_unstable();
    if calls.windows(2).any(|pair| {
        (pair[0].trip, pair[0].sequence) == (pair[1].trip, pair[1].sequence)
            && pair[0].station != pair[1].station
    }) {
        reading.warn("some trip has one stop_sequence at two stations, so their order is a guess");
    }
    Ok(calls)
}

/// A data frame may have written it as `3.0`.
fn whole_number(text: &str) -> Option<u32> {
    text.parse()
        .ok()
        .and_then(|value: f64| Some(value as u32).filter(|&whole| f64::from(whole) == value))
}

/// Only the stations and routes that have a link are kept, in the order of their files.
fn draft(links: Links, stations: &Catalogue, routes: &Catalogue, reading: &mut Reading) -> Draft {
    let served = links.keys().flat_map(|&(_, ends)| ends).sorted_unstable().dedup().collect_vec();
    let run = links.keys().map(|&(route, _)| route).dedup().collect_vec();
    let place = |used: &[u32], number: u32| used.partition_point(|&other| other < number) as u32;
    let untimed = links.values().filter(|times| times.is_empty()).count();
    if untimed > 0 && !reading.options.no_weights {
        reading
            .warn(format_args!("{untimed} link(s) have no running time on any trip, and weigh 0"));
    }
    let edges = links.into_iter().map(|((route, [from, to]), mut times)| Edge {
        u: place(&served, from),
        v: place(&served, to),
        colour: place(&run, route),
        weight: median(&mut times).unwrap_or(0.0).round() as u64,
    });
    let mut draft = Draft::new(served.len() as u32, edges.collect());
    (draft.vertex_names, draft.vertex_ids) = stations.names_and_ids(&served);
    (draft.colour_names, draft.colour_ids) = routes.names_and_ids(&run);
    let points = (0..)
        .zip(&served)
        .filter_map(|(vertex, &stop)| Some((vertex, stations.entries[stop as usize].place?)));
    draft.positions = Positions { points: points.collect(), is_geographic: true };
    (draft.colours, draft.is_coloured) = (run.len().max(1) as u32, true);
    draft.is_directed = reading.options.directed;
    if !draft.is_directed {
        reading.warn("directions are ignored; --directed keeps them");
    }
    reading.facts.push("ends the stops that are served, colour the route, weight the median running time in seconds".to_owned());
    draft
}
