//! The trips of a feed, with their calls.

use std::collections::HashMap;

use super::catalogue::Catalogue;
use super::table::{each_row, whole_number};
use super::times::{Call, Halt, seconds};
use crate::io::network::Reading;
use crate::io::text::{Archive, ReadError, quoted};

pub(super) struct Trips {
    /// The number of each trip, or what is wrong with it.
    numbers: HashMap<String, Result<u32, String>>,
    pub(super) routes: Vec<u32>,
    /// By trip, and in order.
    pub(super) calls: Vec<Call>,
}

impl Trips {
    pub(super) fn read(
        archive: &mut Archive,
        reading: &mut Reading,
        stops: &Catalogue,
        routes: &Catalogue,
    ) -> Result<Self, ReadError> {
        let mut trips = Self { numbers: HashMap::new(), routes: Vec::new(), calls: Vec::new() };
        each_row(
            (archive, reading),
            "trips.txt",
            (["trip_id", "route_id"], 2),
            |[trip, route]| {
                let route = routes.find(route).map_err(|cause| cause + ", the route of this trip");
                let number = route.clone().map(|_| trips.routes.len() as u32);
                trips.routes.extend(route);
                match trips.numbers.insert(trip.to_owned(), number) {
                    Some(_) => Err(format!("the id {} is taken", quoted(trip))),
                    None => Ok(()),
                }
            },
        )?;
        trips.read_calls(archive, reading, stops)?;
        if let orphans @ 1.. = trips.numbers.len() - trips.routes.len() {
            reading.warn(format_args!(
                "{orphans} trip(s) of an unknown route have no calls, and are left out"
            ));
        }
        Ok(trips)
    }

    fn read_calls(
        &mut self,
        archive: &mut Archive,
        reading: &mut Reading,
        stops: &Catalogue,
    ) -> Result<(), ReadError> {
        const HEADINGS: [&str; 7] = [
            "trip_id",
            "stop_sequence",
            "stop_id",
            "arrival_time",
            "departure_time",
            "pickup_type",
            "drop_off_type",
        ];
        let time = |text: &str| {
            seconds(text).map_err(|()| format!("{} is not a time such as 25:10:00", quoted(text)))
        };
        // Types 2 and 3 ask the passenger to phone, or to tell the driver.
        let allows = |kind: &str| Ok::<_, String>(kind.is_empty() || whole_number(kind)? != 1);
        let mut without_stop = 0;
        each_row((archive, reading), "stop_times.txt", (HEADINGS, 3), |cells| {
            let [trip, sequence, stop, arrival, departure, pickup, drop_off] = cells;
            if stop.is_empty() {
                without_stop += 1;
                return Ok(());
            }
            let (arrival, departure) = (time(arrival)?, time(departure)?);
            let unknown = || Err(format!("trips.txt has no {}", quoted(trip)));
            self.calls.push(Call {
                trip: self.numbers.get(trip).cloned().unwrap_or_else(unknown)?,
                sequence: whole_number(sequence)?,
                halt: Halt {
                    stop: stops.find(stop)?,
                    boards: allows(pickup)?,
                    alights: allows(drop_off)?,
                },
                times: arrival.or(departure).zip(departure.or(arrival)).map(Into::into),
            });
            Ok(())
        })?;
        if without_stop > 0 {
            reading.warn(format_args!(
                "{without_stop} call(s) are at no fixed stop, and are left out"
            ));
        }
        self.calls.sort_unstable();
        self.calls.dedup();
        if self.calls.windows(2).any(|pair| {
            (pair[0].trip, pair[0].sequence) == (pair[1].trip, pair[1].sequence)
                && pair[0].halt.stop != pair[1].halt.stop
        }) {
            reading.warn("some trip has one stop_sequence at two stops, so their order is a guess");
        }
        Ok(())
    }

    pub(super) fn get(&self, id: &str) -> Option<u32> {
        self.numbers.get(id)?.as_ref().ok().copied()
    }

    /// The calls of each trip that has any.
    pub(super) fn each(&self) -> impl Iterator<Item = &[Call]> {
        self.calls.chunk_by(|a, b| a.trip == b.trip)
    }

    pub(super) fn calls_of(&self, trip: u32) -> &[Call] {
        let start = |trip| self.calls.partition_point(|call| call.trip < trip);
        &self.calls[start(trip)..start(trip + 1)]
    }
}
