//! The `--visit` options, for routes that repeat no vertex.

use super::{ask, assert_refused, file, optimum};

/// A square with a cheap triangle at one corner.
const TOWN: &str =
    "from,to,weight\nA,B,10\nB,C,10\nC,D,10\nD,A,10\nA,\"E, east\",1\n\"E, east\",B,1\n";

#[test]
fn stops_ask_for_one_cycle_or_one_path() {
    let visiting = |names: &[&str], trip: Option<(&str, &str)>| {
        let instance = ask(TOWN, |options| {
            options.visit = names.iter().map(|&name| name.into()).collect();
            options.trip = trip.map(|(from, to)| (from.into(), to.into()));
        });
        optimum(&instance.unwrap())
    };
    assert_eq!(visiting(&["A"], None), Some(12));
    assert_eq!(visiting(&["C", "a"], None), Some(32));
    assert_eq!(visiting(&["A"], Some(("A", "B"))), Some(2));
    assert_eq!(visiting(&["D"], Some(("A", "B"))), Some(30));
    assert_eq!(visiting(&["D", "E, east"], Some(("A", "B"))), None);
    assert_eq!(optimum(&ask(TOWN, |options| options.visit_all = true).unwrap()), Some(32));
    assert_refused(ask(TOWN, |options| options.visit = vec!["Q".into()]), "--visit: there is no");
}

#[test]
fn a_file_of_stops_may_have_prices_and_a_header() {
    let listed = |text: &str| ask(TOWN, |options| options.visit_file = file(text));
    for (text, cost) in [
        ("A\nC\n", 32),
        ("A\nC,7\n", 19),
        ("A\r\nC 7\r\n", 19),
        ("A;\nC;70\n", 32),
        ("# today\nE, east\nC,7\n", 19),
        ("penalty,stop_name\n,A\n7,C\n", 19),
        ("stop\nA\n", 12),
        ("A,3\nC,4\n", 7),
    ] {
        assert_eq!(optimum(&listed(text).unwrap()), Some(cost), "{text}");
    }
    assert_refused(listed("Q\nA\n"), "side:1:1: there is no vertex `Q`");
    assert_refused(listed("A,B\n"), "the price `B`");
    assert_refused(listed("A,B,C\n"), "one stop on a line");
    assert_refused(listed("A,1\nA,2\n"), "two different prices");
    assert_refused(listed("\n"), "no line has a stop");
}
