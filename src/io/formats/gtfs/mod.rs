//! GTFS timetables as networks: a station is a vertex, a route is a colour, and changing is the
//! reload cost. There are no departure times, so this is no journey planner.
//!
//! With directions the arcs are the rides and walks that a passenger can take. Without them there
//! is only the map of the routes.

mod catalogue;
mod changes;
mod feed;
mod nearby;
mod rides;
mod stations;
mod table;
mod times;
mod transfers;
mod trips;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::io::network::{Draft, Reading, Timetable, tidy};
use crate::io::text::{Archive, ReadError};
use crate::model::Edge;
use feed::Feed;
use rides::Rides;
use times::{median, running_times};

/// The files that say when trips run, and how long it takes to cross a station.
const UNREAD: [&str; 4] = ["calendar.txt", "calendar_dates.txt", "frequencies.txt", "pathways.txt"];

pub(crate) fn is_in(archive: &Archive) -> bool {
    ["stop_times.txt", "stops.txt", "trips.txt"].iter().any(|file| !archive.find(file).is_empty())
}

pub(crate) fn parse(archive: &mut Archive, reading: &mut Reading) -> Result<Draft, ReadError> {
    let options = reading.options;
    if options.join_stops.is_some_and(|metres| !(metres >= 0.0 && metres.is_finite())) {
        return Err(ReadError::new("--join-stops", None, "needs a number of metres from 0 up"));
    }
    reading.facts.push("ends the stations, colour the route, weight the median seconds".to_owned());
    let (feed, mut draft) = Feed::read(archive, reading)?;
    let is_map = !options.directed || options.merge_repeats || options.random_colours.is_some();
    let untimed = if is_map {
        draw_map(&feed, &mut draft, reading)
    } else {
        add_rides(&feed, &mut draft, reading).map_err(|cause| reading.source.error(cause))?
    };
    if untimed > 0 && !options.no_weights {
        reading
            .warn(format_args!("{untimed} link(s) have no running time on any trip, and weigh 0"));
    }
    let unread = UNREAD.iter().filter(|file| !archive.find(file).is_empty()).join(", ");
    let unread = if unread.is_empty() { unread } else { format!(" (not read: {unread})") };
    reading.facts.push(format!("no days or departure times, so no journey planner{unread}"));
    Ok(draft)
}

/// An edge for each route between two stations. Returns how many have no running time.
fn draw_map(feed: &Feed, draft: &mut Draft, reading: &mut Reading) -> usize {
    let mut links: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for calls in feed.trips.each() {
        let colour = feed.colour(feed.trips.routes[calls[0].trip as usize]);
        let stations = calls.iter().map(|call| feed.vertex(call.halt.stop));
        for ((from, to), time) in stations.tuple_windows().zip(running_times(calls)) {
            if let Some((u, v)) = from.zip(to).filter(|(u, v)| u != v) {
                let ends = if draft.is_directed { (u, v) } else { (u.min(v), u.max(v)) };
                links.entry((colour, ends)).or_default().extend(time);
            }
        }
    }
    let untimed = links.values().filter(|times| times.is_empty()).count();
    for ((colour, (u, v)), mut times) in links {
        let weight = median(&mut times).unwrap_or(0.0).round() as u64;
        draft.edges.push(Edge { u, v, colour, weight });
    }
    let lost = "transfers.txt, standing times, and where one may board, alight or stay aboard";
    if draft.is_directed {
        reading.warn(format_args!(
            "merged or recoloured, this is only a map of the routes, without {lost}"
        ));
    } else {
        reading
            .warn(format_args!("directions are ignored, and so are {lost}; --directed keeps them"));
    }
    untimed
}

/// Returns how many links have no running time.
fn add_rides(feed: &Feed, draft: &mut Draft, reading: &mut Reading) -> Result<usize, String> {
    let mut rides = Rides::new(feed)?;
    if let apart @ 1.. = rides.link_trips()? {
        reading.warn(format_args!(
            "{apart} in-seat transfer(s) are not at one station, and are left out"
        ));
    }
    let ends = reading.options.trip.as_ref().map_or([None; 2], |(from, to)| {
        let stations = draft.vertex_directory();
        [from, to].map(|name| stations.get(&tidy(name)))
    });
    changes::add(&mut rides, draft.colours, ends)?;
    let walk = (rides.edges.len() > rides.sides.len()).then_some(draft.colours);
    draft.colour_names.extend(walk.map(|colour| (colour, "walk".to_owned())));
    draft.colours += u32::from(walk.is_some());
    let connections = rides.connections.into_iter().sorted_unstable_by_key(|it| it.0).collect();
    (draft.edges, draft.timetable) = (rides.edges, Some(Timetable { connections, walk }));
    Ok(rides.untimed)
}
