//! What `transfers.txt` makes of the changes between rides: times and bans within a station, and
//! arcs for the walks between two.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::rides::Rides;
use super::transfers::Rulebook;
use crate::io::network::Connection;
use crate::model::Edge;

const BANNED: Connection = Connection { aboard: None, change: None };

/// Adds the walks in the colour `walk`. `ends` are the vertices where the user's trip starts and ends.
pub(super) fn add(rides: &mut Rides, walk: u32, ends: [Option<u32>; 2]) -> Result<(), String> {
    let feed = rides.feed;
    let book = Rulebook::new(&feed.transfers, &feed.stops.parents, &rides.pattern_of);
    // The quickest change that any rule gives each two stations.
    let mut ruled = BTreeMap::new();
    for rule in &feed.transfers.rules {
        if let [Some(from), Some(to)] = rule.stops.map(|stop| feed.vertex(stop)) {
            let least: &mut Option<u64> = ruled.entry([from, to]).or_default();
            *least = least.iter().chain(&rule.time).min().copied();
        }
    }
    // By station, the rides that no rule tells apart.
    let [arriving, leaving] = [false, true].map(|is_after| {
        let mut groups: BTreeMap<u32, BTreeMap<_, Vec<u32>>> = BTreeMap::new();
        for (arc, (edge, sides)) in (0..).zip(rides.edges.iter().zip(&rides.sides)) {
            let (station, side) = if is_after { (edge.u, sides[0]) } else { (edge.v, sides[1]) };
            groups
                .entry(station)
                .or_default()
                .entry(book.keys(side, is_after))
                .or_default()
                .push(arc);
        }
        groups
    });
    let none = BTreeMap::new();
    for ([u, v], least) in ruled {
        let (before, after) = (arriving.get(&u).unwrap_or(&none), leaving.get(&v).unwrap_or(&none));
        let otherwise = (u == v).then_some(0);
        let times = |keys| after.keys().map(|next| book.time(keys, next, otherwise)).collect_vec();
        let times = before.keys().map(|keys| times(keys)).collect_vec();
        if u == v {
            for (entering, times) in before.values().zip(&times) {
                for (exits, &time) in after.values().zip(times).filter(|it| *it.1 != Some(0)) {
                    for (&e, &f) in iproduct!(entering, exits) {
                        let change = &mut rides.connection([e, f])?.change;
                        *change = change.and(time);
                    }
                }
            }
            continue;
        }
        // An arc for the rides that may take it, with what each group of rides after it asks.
        let mut add_walk =
            |weight, takes: &dyn Fn(usize) -> bool, onward: &dyn Fn(usize) -> Connection| {
                let arc = rides.edges.len() as u32;
                rides.edges.push(Edge { u, v, colour: walk, weight });
                let barred = before.values().enumerate().filter(|&(group, _)| !takes(group));
                let barred = barred.flat_map(|(_, arcs)| arcs).map(|&e| ([e, arc], BANNED));
                let exits = after
                    .values()
                    .enumerate()
                    .filter(|&(group, _)| onward(group) != Connection::CHANGE);
                let exits = exits
                    .flat_map(|(group, arcs)| arcs.iter().map(move |&f| ([arc, f], onward(group))));
                barred
                    .chain(exits)
                    .try_for_each(|(arcs, own)| rides.connection(arcs).map(|it| *it = own))
            };
        for own in times.iter().unique() {
            let Some(&weight) = own.iter().flatten().min() else { continue };
            let onward =
                |group: usize| Connection { change: own[group].map(|it| it - weight), ..BANNED };
            add_walk(weight, &|group| times[group] == *own, &onward)?;
        }
        // A walk to the first ride or from the last is no change, so no rule of changes limits it.
        let [is_first, is_last] = [ends[0] == Some(u), ends[1] == Some(v)];
        if let Some(weight) = least.filter(|_| is_first || is_last) {
            let onward = Connection { aboard: is_first.then_some(0), ..BANNED };
            add_walk(weight, &|_| !is_first, &|_| onward)?;
        }
    }
    Ok(())
}
