//! GTFS feeds give the trips that a passenger can ride.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::Instance;

use super::archives::zip;
use super::{ask, assert_refused, assert_warned, least_cost, optimum};

/// A feed from trips such as `7: Ash 0, Box 60-90 drop, Cob 200`: the route, and each call's stop, its
/// seconds of arrival and departure, and whether it only sets down (`drop`) or picks up (`pick`).
/// `stops` are rows of id, name, latitude and parent; others lie far apart. Trips are `t0`, `t1`, ...
fn feed(trips: &[&str], stops: &str, transfers: &str) -> Vec<u8> {
    let (mut listed, mut calls) = (String::new(), String::new());
    let (mut routes, mut called) = (Vec::new(), Vec::new());
    let time = |text: &str| {
        let seconds: u32 = text.parse().unwrap();
        format!("{}:{:02}:{:02}", 9 + seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    for (trip, text) in trips.iter().enumerate() {
        let (route, text) = text.split_once(": ").unwrap();
        listed += &format!("t{trip},{route}\n");
        routes.push(route);
        for (order, call) in text.split(", ").enumerate() {
            let words = call.split(' ').collect_vec();
            let (arrival, departure) = words[1].split_once('-').unwrap_or((words[1], words[1]));
            let [pickup, drop_off] = ["drop", "pick"].map(|only| u8::from(words.contains(&only)));
            let (stop, times) = (words[0], [arrival, departure].map(time).join(","));
            calls += &format!("t{trip},{order},{stop},{times},{pickup},{drop_off}\n");
            called.push(stop);
        }
    }
    let is_listed = |id: &&str| stops.lines().any(|row| row.starts_with(&format!("{id},")));
    let others = (1..).zip(called.into_iter().unique().filter(|id| !is_listed(id)));
    let rows =
        others.map(|(far, id)| format!("{id},{id},{far},")).chain(stops.lines().map(Into::into));
    let files = [
        (
            "stops",
            "stop_id,stop_name,stop_lat,parent_station,stop_lon",
            rows.map(|it| it + ",5").join("\n"),
        ),
        ("routes", "route_id", routes.iter().unique().filter(|&&route| route != "lost").join("\n")),
        ("trips", "trip_id,route_id", listed),
        (
            "stop_times",
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type",
            calls,
        ),
        (
            "transfers",
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id,to_trip_id",
            transfers.into(),
        ),
    ];
    zip(files.map(|(name, header, rows)| (format!("{name}.txt"), format!("{header}\n{rows}"))))
}

#[track_caller]
fn ride(feed: &[u8], trip: &str) -> Option<u64> {
    optimum(feed, &format!("directed, change-cost 100, trip {trip}"))
}

const TWO_LINES: [&str; 2] = ["1: Ash 0, Box 200", "2: Cob 0, Dill 300"];

#[test]
fn a_walk_between_two_rides_costs_its_time_and_one_change() {
    let linked = feed(&TWO_LINES, "", "Box,Cob,2,45");
    assert_eq!(ride(&linked, "Ash>Dill"), Some(200 + 45 + 100 + 300));
    let ends = ["Box>Dill", "Ash>Cob", "Box>Cob", "Cob>Box"].map(|trip| ride(&linked, trip));
    assert_eq!(ends, [Some(345), Some(245), Some(45), None]);
    assert_eq!(ride(&linked, "Ash>Dill, scale 2"), Some(1290));
    assert_eq!(ride(&linked, "Ash>Dill, no-weights"), Some(100));
    assert_warned(&ask(&linked, "").unwrap(), "and so are transfers.txt");
    // A thousandth of a degree is 111 m.
    let untimed = feed(&TWO_LINES, "Box,Box,50,\nCob,Cob,50.001,", "Box,Cob,0,\nBox,Gone,2,5");
    assert_eq!(ride(&untimed, "Ash>Dill"), Some(600 + 89));
    assert_warned(&ask(&untimed, "directed").unwrap(), "1 walk(s) of transfers.txt have no time");
    assert_warned(
        &ask(&untimed, "directed").unwrap(),
        "1 row(s) of transfers.txt lack a known stop",
    );
}

#[test]
fn the_most_specific_transfer_decides() {
    let lines = ["1: Ash 0, Box 100, Cob 500", "2: Box 0, Dill 100", "3: Cob 0, Dill 100"];
    for (transfers, expected) in [
        ("", 300),
        ("Box,Box,3,", 700),
        ("Box,Box,2,30", 330),
        ("Box,Box,3,,2,1", 300),
        ("Box,Box,3,\nBox,Box,2,20,1,2", 320),
        ("Box,Box,2,20,1,2\nBox,Box,3,,,,t0", 700),
        ("Box,Box,3,\nBox,Box,1,,,,t0,t1", 300),
        ("Box,Box,3,\n,,4,,,,t0,t2", 600),
    ] {
        assert_eq!(ride(&feed(&lines, "", transfers), "Ash>Dill"), Some(expected), "{transfers}");
    }
    let twice = [lines[0], lines[1], lines[2], lines[1]];
    assert_eq!(ride(&feed(&twice, "", "Box,Box,3,,,,t0,t1"), "Ash>Dill"), Some(300));
    assert_refused(
        ask(feed(&lines, "", "Box,Box,9,"), ""),
        "transfers.txt:2:1: `9` is no transfer_type",
    );
}

#[test]
fn one_boards_and_alights_only_where_the_trip_allows() {
    let lines = feed(
        &["X: Ash 0, Box 50 drop, Cob 80 pick, Dill 99", "L: Box 0, Cob 400, Dill 900"],
        "",
        "",
    );
    let trips =
        ["Ash>Dill", "Ash>Box", "Cob>Dill", "Box>Dill", "Ash>Cob"].map(|it| ride(&lines, it));
    assert_eq!(trips, [99, 50, 19, 400 + 100 + 19, 50 + 100 + 400].map(Some));
}

#[test]
fn staying_aboard_is_free_only_where_a_trip_runs_through() {
    let branches = feed(&["1: Left 0, Fork 70, Stem 90", "1: Stem 0, Fork 20, Right 60"], "", "");
    assert_eq!(ride(&branches, "Left>Right"), Some(70 + 100 + 40));
    let trunk = feed(&["1: A 0, X 10, Y 20, C 30", "1: B 0, X 10, Y 20, D 30"], "", "");
    assert_eq!((ride(&trunk, "A>C"), ride(&trunk, "A>D")), (Some(30), Some(130)));
    let skipping = feed(&["1: A 0, C 30, D 90, E 150", "1: A 0, B 60, C 120, E 150"], "", "");
    assert_eq!(optimum(skipping, "directed, change-cost inf, trip A>E"), Some(150));
    let detour = feed(&["1: A 0, B 10, Farm 200, B 400, C 410"], "", "");
    assert_eq!(optimum(&detour, "directed, change-cost inf, trip A>C"), Some(410));
    assert_eq!(ride(&detour, "A>C"), Some(120));
}

#[test]
fn a_ride_takes_as_long_as_its_trips() {
    let standing = feed(&["slow: A 0, B 100-900, C 1000", "fast: A 0, C 700"], "", "");
    assert_eq!((ride(&standing, "A>C"), ride(&standing, "A>B")), (Some(700), Some(100)));
    let minutes = ["1: A 0, B 60, C 60, D 60", "1: A 0, B 0, C 60, D 60", "1: A 0, B 0, C 0, D 60"];
    assert_eq!(ride(&feed(&minutes, "", ""), "A>D"), Some(60));
}

#[test]
fn a_station_is_whole_and_goes_by_any_of_its_platforms() {
    let platforms = "Box,Park Gate east,50,park\nCob,Park Gate west,50.1,park";
    for stops in [platforms.to_owned(), format!("{platforms}\npark,Park Gate,50,")] {
        let feed = feed(&TWO_LINES, &stops, "");
        assert_eq!(ride(&feed, "Ash>Dill"), Some(600));
        for name in ["Park Gate", "park", "Box", "Cob", "park gate WEST"] {
            assert_eq!(ride(&feed, &format!("Ash>{name}")), Some(200), "{name}");
        }
    }
    let kerbs = "u,Pier,50,\nd,Pier,50.001,";
    let both_ways = feed(&["1: Ash 0, u 70", "1: d 0, Ash 80"], kerbs, "");
    assert_eq!((ride(&both_ways, "Ash>Pier"), ride(&both_ways, "Pier>Ash")), (Some(70), Some(80)));
    assert_eq!(ride(&both_ways, "u>Ash"), None);
}

#[test]
fn close_stops_can_be_joined() {
    let stops = "Box,Box,50,\nCob,Cob,50.0003,";
    let kerbs = feed(&TWO_LINES, stops, "");
    assert_warned(&ask(&kerbs, "directed").unwrap(), "`Cob` (`Cob`); --join-stops 100");
    assert_eq!(ride(&kerbs, "Ash>Dill, join-stops 33"), None);
    assert_eq!(ride(&kerbs, "Ash>Dill, join-stops 34"), Some(600));
    assert!(ask(feed(&TWO_LINES, stops, "Box,Cob,2,9"), "directed").unwrap().warnings.is_empty());
    assert_refused(ask(&kerbs, "join-stops -1"), "--join-stops: needs a number of metres");
    assert_refused(ask("1 2", "join-stops 5"), "--join-stops is for GTFS feeds");
}

#[test]
fn a_trip_of_an_unknown_route_matters_only_if_it_calls_somewhere() {
    let lost = feed(&["1: A 0, B 5", "lost: A 0, B 1"], "", "");
    assert_refused(ask(lost, ""), "stop_times.txt:4:1: routes.txt has no `lost`");
    let idle = super::archives::feed("r1,daily,noon", "r1,daily,noon\nr7,daily,idle");
    assert_warned(&ask(idle, "").unwrap(), "1 trip(s) of an unknown route have no calls");
}

/// A stop, its arrival and departure, and whether one may board and alight.
type Call = (usize, [u64; 2], [bool; 2]);
/// Two stops, the routes before and after if they matter, and the time unless it is a ban.
type Transfer = ([usize; 2], [Option<usize>; 2], Option<u64>);

/// Whole rides, relaxed until none improves, which knows nothing of arcs. Trip `t` is on route `t % 3`.
fn search(trips: &[Vec<Call>], transfers: &[Transfer], [from, to]: [usize; 2]) -> Option<u64> {
    let walk =
        |a, b| transfers.iter().filter(|rule| rule.0 == [a, b]).filter_map(|rule| rule.2).min();
    let on_foot = |a, b| if a == b { Some(0) } else { walk(a, b) };
    let change = |stops: [usize; 2], routes: [usize; 2]| {
        let fits = |rule: &&Transfer| {
            rule.0 == stops && (0..2).all(|side| rule.1[side].is_none_or(|it| it == routes[side]))
        };
        let rule = transfers.iter().filter(fits).max_by_key(|rule| rule.1.iter().flatten().count());
        rule.map_or((stops[0] == stops[1]).then_some(0), |rule| rule.2)
    };
    let mut alighted: BTreeMap<(usize, usize), u64> = BTreeMap::new();
    loop {
        let before = alighted.clone();
        for (trip, calls) in trips.iter().enumerate() {
            for [start, end] in calls.iter().array_combinations() {
                let changes = before.iter().filter_map(|(&(stop, route), cost)| {
                    Some(cost + change([stop, start.0], [route, trip % 3])? + 100)
                });
                let ready = changes.chain(on_foot(from, start.0)).min();
                if let Some(ready) = ready.filter(|_| start.2[0] && end.2[1] && start.0 != end.0) {
                    let best = alighted.entry((end.0, trip % 3)).or_insert(u64::MAX);
                    *best = (*best).min(ready + end.1[0] - start.1[1]);
                }
            }
        }
        if alighted == before {
            let ends =
                before.iter().filter_map(|(&(stop, _), cost)| Some(cost + on_foot(stop, to)?));
            return ends.chain(walk(from, to)).min();
        }
    }
}

/// The cheapest way along the arcs, which may pass a station twice as a ban can make a passenger do.
fn cheapest_walk(instance: &Instance, ends: [&str; 2]) -> Option<u64> {
    let [from, to] = ends.map(|end| instance.vertex_names().find(|it| it.1 == end).unwrap().0);
    let arcs = instance.edges();
    let mut costs = arcs.iter().map(|arc| (arc.u == from).then_some(arc.weight)).collect_vec();
    for _ in arcs {
        for (e, f) in (0..arcs.len()).cartesian_product(0..arcs.len()) {
            if let Some(cost) = costs[e].filter(|_| arcs[e].v == arcs[f].u) {
                let turn = instance.pair_cost(arcs[e].v, e as u32, f as u32);
                costs[f] =
                    costs[f].into_iter().chain(turn.map(|it| cost + it + arcs[f].weight)).min();
            }
        }
    }
    arcs.iter().zip(costs).filter(|(arc, _)| arc.v == to).filter_map(|(_, cost)| cost).min()
}

#[test]
fn trips_agree_with_a_search_over_whole_rides() {
    let mut reached = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (has_rules, mut now) = (seed % 2 == 0, 0);
        // Each has its own length, so that no two are one pattern with a median of their times.
        let trips = (2..7).map(|length| {
            let stops = (0..).map(|_| rng.usize(..8)).dedup().take(length).collect_vec();
            let call = |stop| {
                let arrival = now + rng.u64(..200);
                now = arrival + rng.u64(..50);
                (stop, [arrival, now], [rng.u8(..6) > 0, rng.u8(..6) > 0])
            };
            stops.into_iter().map(call).collect_vec()
        });
        let trips: Vec<Vec<Call>> = trips.collect();
        let served = trips.iter().flatten().map(|call| call.0).unique().collect_vec();
        let transfers = (0..8).map(|_| {
            let [a, b] = [0; 2].map(|_| served[rng.usize(..served.len())]);
            let (before, after) = (rng.usize(..3), rng.usize(..3));
            let routes = [[None; 2], [Some(before), None], [Some(before), Some(after)]];
            let stops = [a, if has_rules && rng.bool() { a } else { b }];
            let time = (!has_rules || rng.u8(..3) > 0).then(|| rng.u64(..150));
            (stops, routes[rng.usize(..3) * usize::from(has_rules)], time)
        });
        let transfers = transfers.filter(|rule| has_rules || rule.0[0] != rule.0[1]);
        let transfers = transfers.unique_by(|rule| (rule.0, rule.1)).collect_vec();
        let only = |allowed: bool, word| if allowed { "" } else { word };
        let call = |&(stop, [arrival, departure], [boards, alights]): &Call| {
            format!(
                "s{stop} {arrival}-{departure}{}{}",
                only(boards, " drop"),
                only(alights, " pick")
            )
        };
        let texts = (0..)
            .zip(&trips)
            .map(|(t, it)| format!("r{}: {}", t % 3, it.iter().map(call).join(", ")));
        let rows = transfers.iter().map(|&([a, b], routes, time)| {
            let routes = routes.map(|it| it.map_or(String::new(), |route| format!("r{route}")));
            let kind = time.map_or("3,".to_owned(), |time| format!("2,{time}"));
            format!("s{a},s{b},{kind},{}", routes.join(","))
        });
        let (texts, rows) = (texts.collect_vec(), rows.collect_vec().join("\n"));
        let feed = feed(&texts.iter().map(String::as_str).collect_vec(), "", &rows);
        let ends = [served[0], served[rng.usize(1..served.len())]];
        let [from, to] = ends.map(|stop| format!("s{stop}"));
        let instance =
            ask(feed, &format!("directed, change-cost 100, trip {from}>{to}")).unwrap().instance;
        let expected = search(&trips, &transfers, ends);
        assert_eq!(
            cheapest_walk(&instance, [&from, &to]),
            expected,
            "{from}>{to} {texts:#?}\n{rows}"
        );
        let path = least_cost(&instance);
        assert!(path.unwrap_or(u64::MAX) >= expected.unwrap_or(u64::MAX));
        assert!(
            path == expected || has_rules,
            "{path:?} {expected:?} {from}>{to} {texts:#?}\n{rows}"
        );
        reached += usize::from(expected.is_some());
    }
    assert!((150..300).contains(&reached), "{reached}");
}
