//! A feed once it is read, with its stations and routes numbered as vertices and colours.

use itertools::Itertools;

use super::catalogue::Catalogue;
use super::stations::Stops;
use super::transfers::Transfers;
use super::trips::Trips;
use crate::io::network::{Draft, Reading};
use crate::io::text::{Archive, ReadError};

pub(super) struct Feed {
    pub(super) stops: Stops,
    pub(super) trips: Trips,
    pub(super) transfers: Transfers,
    /// The vertex of each stop whose station is served.
    pub(super) vertices: Vec<Option<u32>>,
    /// The routes that are colours, ascending.
    run: Vec<u32>,
}

impl Feed {
    /// The feed, and a draft without edges. Only the stations and routes of trips that go somewhere
    /// are kept, in the order of their files.
    pub(super) fn read(
        archive: &mut Archive,
        reading: &mut Reading,
    ) -> Result<(Self, Draft), ReadError> {
        let stops = Stops::read(archive, reading)?;
        let routes = Catalogue::routes(archive, reading)?;
        let trips = Trips::read(archive, reading, &stops.catalogue, &routes)?;
        let transfers = Transfers::read(archive, reading, (&stops, &routes, &trips))?;
        let served = trips.calls.iter().map(|call| call.halt.stop).sorted_unstable().dedup();
        let stations = stops.stations(&served.collect_vec(), transfers.walks(), reading);
        let (mut used, mut run) = (Vec::new(), Vec::new());
        for calls in trips.each() {
            let called = calls.iter().map(|call| stations[call.halt.stop as usize]);
            if !called.clone().all_equal() {
                used.extend(called);
                run.push(trips.routes[calls[0].trip as usize]);
            }
        }
        let [used, run] =
            [used, run].map(|all| all.into_iter().sorted_unstable().dedup().collect_vec());
        if used.is_empty() {
            return Err(reading.source.error("no trip in stop_times.txt calls at two stations"));
        }
        let vertex = |station| used.binary_search(station).ok().map(|vertex| vertex as u32);
        let vertices = stations.iter().map(vertex).collect_vec();
        let mut draft = Draft::new(used.len() as u32, Vec::new());
        stops.describe(&used, &vertices, &mut draft);
        (draft.colour_names, draft.colour_ids) = routes.names_and_ids(&run);
        (draft.colours, draft.is_coloured) = (run.len() as u32, true);
        draft.is_directed = reading.options.directed;
        Ok((Self { stops, trips, transfers, vertices, run }, draft))
    }

    pub(super) fn vertex(&self, stop: u32) -> Option<u32> {
        self.vertices[stop as usize]
    }

    /// The colour of a route that runs between two vertices.
    pub(super) fn colour(&self, route: u32) -> u32 {
        self.run.partition_point(|&other| other < route) as u32
    }
}
