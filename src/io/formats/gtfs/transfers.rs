//! The rows of `transfers.txt`, of which the most specific one decides a change.

use std::cmp::Reverse;
use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::stations::Stops;
use super::table::{each_row, whole_number};
use super::trips::Trips;
use crate::io::network::Reading;
use crate::io::text::{Archive, ReadError, quoted};

const FILE: &str = "transfers.txt";
/// In metres a second, for a walk between stations that is given no time.
const WALKING_SPEED: f64 = 1.25;

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) stops: [u32; 2],
    routes: [Option<u32>; 2],
    trips: [Option<u32>; 2],
    /// In seconds. `None` bans the change.
    pub(super) time: Option<u64>,
}

#[derive(Default)]
pub(super) struct Transfers {
    pub(super) rules: Vec<Rule>,
    /// Two trips of one vehicle, on which passengers stay.
    pub(super) in_seat: Vec<[u32; 2]>,
}

impl Transfers {
    pub(super) fn read(
        archive: &mut Archive,
        reading: &mut Reading,
        (stops, routes, trips): (&Stops, &Catalogue, &Trips),
    ) -> Result<Self, ReadError> {
        const HEADINGS: [&str; 8] = [
            "transfer_type",
            "min_transfer_time",
            "from_stop_id",
            "to_stop_id",
            "from_route_id",
            "to_route_id",
            "from_trip_id",
            "to_trip_id",
        ];
        let (mut transfers, mut unknown, mut untimed) = (Self::default(), 0, 0);
        if archive.find(FILE).is_empty() {
            return Ok(transfers);
        }
        each_row((archive, reading), FILE, (HEADINGS, 1), |[kind, time, ids @ ..]| {
            let number = |text: &str| (!text.is_empty()).then(|| whole_number(text)).transpose();
            let pair = |start: usize, find: &dyn Fn(&str) -> Option<u32>| {
                let one = |id: &str| if id.is_empty() { Some(None) } else { find(id).map(Some) };
                Some([one(ids[start])?, one(ids[start + 1])?])
            };
            let (ends, routes) =
                (pair(0, &|id| stops.catalogue.get(id)), pair(2, &|id| routes.get(id)));
            match (number(kind)?.unwrap_or(0), ends, routes, pair(4, &|id| trips.get(id))) {
                (6.., ..) => return Err(format!("{} is no transfer_type", quoted(kind))),
                (5, ..) => {}
                (4, _, _, Some([Some(from), Some(to)])) => transfers.in_seat.push([from, to]),
                (kind @ ..4, Some([Some(from), Some(to)]), Some(routes), Some(trips)) => {
                    let is_walk = stops.parents[from as usize] != stops.parents[to as usize];
                    let stated = number(time)?.map(u64::from);
                    untimed += usize::from(kind != 3 && is_walk && stated.is_none());
                    let metres = stops.metres(from, to).filter(|_| is_walk).unwrap_or(0.0);
                    let time = stated.unwrap_or((metres / WALKING_SPEED).round() as u64);
                    let time = (kind != 3).then_some(time);
                    transfers.rules.push(Rule { stops: [from, to], routes, trips, time });
                }
                _ => unknown += 1,
            }
            Ok(())
        })?;
        if unknown > 0 {
            reading.warn(format_args!(
                "{unknown} row(s) of {FILE} lack a known stop, route or trip, and are left out"
            ));
        }
        if untimed > 0 {
            reading.warn(format_args!(
                "{untimed} walk(s) of {FILE} have no time, and go straight at {WALKING_SPEED} m/s"
            ));
        }
        Ok(transfers)
    }

    pub(super) fn walks(&self) -> impl Iterator<Item = [u32; 2]> {
        self.rules.iter().filter(|rule| rule.time.is_some()).map(|rule| rule.stops)
    }

    /// The trips that a ban names. Each must be a pattern of its own.
    pub(super) fn singled_out(&self) -> HashSet<u32> {
        let bans = self.rules.iter().filter(|rule| rule.time.is_none());
        bans.flat_map(|rule| rule.trips).flatten().collect()
    }
}

/// What a rule can tell of the ride before or after a change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Side {
    pub(super) stop: u32,
    pub(super) route: u32,
    pub(super) pattern: u32,
}

/// A stop or station, and the pattern or else the route, if the rule names one.
type Key = (u32, Option<u32>, Option<u32>);

/// The rules, by what they apply to. One for a trip holds for its whole pattern.
pub(super) struct Rulebook<'a> {
    parents: &'a [u32],
    /// The least time for each two keys. A ban stands only alone.
    times: FxHashMap<[Key; 2], Option<u64>>,
    /// The keys of all rules, before and after the change.
    keys: [HashSet<Key>; 2],
}

impl<'a> Rulebook<'a> {
    pub(super) fn new(transfers: &Transfers, parents: &'a [u32], pattern_of: &[u32]) -> Self {
        let mut book = Self { parents, times: FxHashMap::default(), keys: Default::default() };
        for rule in &transfers.rules {
            let keys = [0, 1].map(|side| {
                let pattern = rule.trips[side].map(|trip| pattern_of[trip as usize]);
                let key =
                    (rule.stops[side], pattern, rule.routes[side].filter(|_| pattern.is_none()));
                book.keys[side].insert(key);
                key
            });
            let time = book.times.entry(keys).or_insert(rule.time);
            *time = time.iter().chain(&rule.time).min().copied();
        }
        book
    }

    /// The keys of rules that fit a ride, before a change or after it. Rides with the same keys fare alike.
    pub(super) fn keys(&self, ride: Side, is_after: bool) -> Vec<Key> {
        let stops = [ride.stop, self.parents[ride.stop as usize]].into_iter().dedup().collect_vec();
        let scopes = [(Some(ride.pattern), None), (None, Some(ride.route)), (None, None)];
        let keys = iproduct!(stops, scopes).map(|(stop, (pattern, route))| (stop, pattern, route));
        keys.filter(|key| self.keys[usize::from(is_after)].contains(key)).collect()
    }

    /// The time of a change between rides with these keys, or `None` if it is not possible.
    pub(super) fn time(
        &self,
        before: &[Key],
        after: &[Key],
        otherwise: Option<u64>,
    ) -> Option<u64> {
        let rules = iproduct!(before, after).filter_map(|(&before, &after)| {
            let count = |has: &dyn Fn(Key) -> bool| u8::from(has(before)) + u8::from(has(after));
            let platforms = count(&|key| self.parents[key.0 as usize] != key.0);
            let rank = (count(&|key| key.1.is_some()), count(&|key| key.2.is_some()), platforms);
            Some((rank, *self.times.get(&[before, after])?))
        });
        let rules = rules.sorted_by_key(|&(rank, time)| (Reverse(rank), time)).collect_vec();
        let usual = rules.iter().find(|(rank, _)| rank.0 == 0).map_or(otherwise, |rule| rule.1);
        // The pattern's other trips may change as usual.
        rules.first().map_or(otherwise, |&(_, time)| time.map(|it| it.min(usual.unwrap_or(it))))
    }
}
