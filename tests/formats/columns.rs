//! Columns are found by their names or their cells, and never by their place under a header.

use itertools::Itertools;

use super::{ask, assert_refused, assert_warned, import, named_edges, optimum};

/// From 5 to 7 it is 4 by way of 6, and 30 by way of 8.
const DIAMOND: &str = "from,to,weight\n5,6,2\n6,7,2\n5,8,15\n8,7,15\n";
const LINES: &str = "from,to,line\na,b,red\nb,c,blue\nc,a,green\n";

fn with_turns(table: &str) -> String {
    format!("directed, trip 5>7, turns {table}")
}

/// The same table with its columns in every order.
fn shuffles(table: &str) -> Vec<String> {
    let rows = table.lines().map(|line| line.split(',').collect_vec()).collect_vec();
    let orders = (0..rows[0].len()).permutations(rows[0].len());
    let line = |row: &[&str], order: &[usize]| order.iter().map(|&column| row[column]).join(",");
    orders.map(|order| rows.iter().map(|row| line(row, &order)).join("\n")).collect()
}

#[test]
fn no_table_changes_its_meaning_with_the_order_of_its_columns() {
    for (network, option, table) in [
        (DIAMOND, "directed, turns", "id,from,via,to,penalty\n8,5,6,7,9"),
        (DIAMOND, "directed, turns", "fromNode,via_id,TO NODE,lanes,delay\n5,6,7,1,40"),
        (DIAMOND, "directed, turns", "von,über,nach,Kosten\n5,6,7,11"),
        (DIAMOND, "positions", "node_id,zone,x_coord,y_coord\n5,6,0,1\n6,6,2,3\n7,5,4,5\n8,5,6,9"),
        (DIAMOND, "degrees-file", "row,vertex,degree\n1,5,1\n2,7,1\n3,8,0"),
        (LINES, "directed, costs", "id,from_line,to_line,minutes\n1,red,blue,4\n2,blue,red,6"),
        (LINES, "costs", "one,other,fare\nred,blue,4\nblue,green,6"),
    ] {
        let read = |table: &str| ask(network, &format!("{option} {table}")).unwrap().instance;
        assert_ne!(
            read(table),
            ask(network, &option[..option.rfind(", ").unwrap_or(0)]).unwrap().instance
        );
        shuffles(table).iter().for_each(|other| assert_eq!(read(other), read(table), "{other}"));
    }
    for table in [
        "zone,lanes,a_node,b_node,weight\n1,2,11,12,5\n2,1,12,13,6\n1,3,13,11,7",
        "zone,lanes,p,q,weight\n1,2,11,12,5\n2,9,12,13,6\n1,3,13,11,7",
    ] {
        for other in shuffles(table) {
            let edges = named_edges(&import(&other).instance).into_iter();
            let sums =
                edges.map(|([u, v, _], _)| u.parse::<u32>().unwrap() + v.parse::<u32>().unwrap());
            assert_eq!(sums.collect_vec(), [23, 25, 24], "{other}");
        }
    }
}

#[test]
fn the_cost_of_a_turn_is_found_among_other_columns() {
    let table = with_turns("id,from,via,to,penalty\n1,5,6,7,9");
    assert_eq!(optimum(DIAMOND, &table), Some(13));
    let summary = ask(DIAMOND, &table).unwrap().summary;
    assert!(
        summary.contains("turns (from `from`, via `via`, to `to`, cost `penalty`)"),
        "{summary}"
    );
    let table = with_turns("from,via,to,lanes,delay\n5,6,7,1,40");
    assert_eq!(optimum(DIAMOND, &table), Some(30));
    assert_warned(&ask(DIAMOND, &table).unwrap(), "side: not used: `lanes`");
    let guessed = ask(DIAMOND, &with_turns("from,via,to,toll\n5,6,7,1")).unwrap();
    assert_warned(&guessed, "taken for what their cells hold: cost `toll`");
}

#[test]
fn what_cannot_be_told_is_asked() {
    for (network, options, expected) in [
        (
            DIAMOND,
            with_turns("from,via,to,lanes,toll\n5,6,7,1,3"),
            "which of `lanes`, `toll` holds the cost",
        ),
        (
            DIAMOND,
            with_turns("from,via,to,legal\n5,6,7,yes"),
            "cannot tell what to make of `legal`",
        ),
        (
            "a b\nb a\nb c\nc b",
            "directed, turns p,q,r,cost\na,b,c,1".into(),
            "call their columns `from`",
        ),
        (DIAMOND, "positions node,p,q,r\n5,1,2,3".into(), "which two columns hold the coordinates"),
        (LINES, "directed, costs one,other,cost\nred,blue,4".into(), "holds the first colour"),
        (
            "p,q,r,weight\n1,2,3,1\n2,3,1,1\n3,1,2,1",
            String::new(),
            "which two of `p`, `q`, `r` are the ends",
        ),
    ] {
        assert_refused(ask(network, &options), expected);
    }
}

#[test]
fn turns_may_be_bans_and_restrictions() {
    for table in ["from,via,to\n5,6,7", "5,6,7"] {
        assert_eq!(optimum(DIAMOND, &with_turns(table)), Some(30));
        assert_warned(&ask(DIAMOND, &with_turns(table)).unwrap(), "each row bans its turn");
    }
    assert_eq!(
        optimum(DIAMOND, &with_turns("from,via,to,restriction\n5,6,7,no_right_turn")),
        Some(30)
    );
    let fork = format!("{DIAMOND}6,8,1\n");
    assert_eq!(optimum(&fork, &with_turns("from,via,to,type\n5,6,8,only_left_turn")), Some(18));
    let negative = ask(DIAMOND, &with_turns("from,via,to,cost\n5,6,7,-1"));
    assert_refused(negative, "side:2:1: the cost `-1` is negative; `inf` bans a turn");
}

#[test]
fn turns_outside_the_network_are_left_out_with_a_warning() {
    let options = with_turns("from,via,to,cost\n41,42,43,2\n5,6,7,inf");
    assert_eq!(optimum(DIAMOND, &options), Some(30));
    assert_warned(&ask(DIAMOND, &options).unwrap(), "side:2:1: there is no vertex `41`");
}

#[test]
fn positions_are_found_beside_other_numbers() {
    let places = "node_id,zone,x_coord,y_coord\n5,1,0,0\n6,2,0,30\n7,3,30,30\n8,4,900,0";
    assert_eq!(optimum(DIAMOND, &format!("trip 5>7, turn-cost 10, positions {places}")), Some(20));
}

#[test]
fn nothing_that_may_be_a_weight_is_dropped_in_silence() {
    assert_refused(
        ask("from,to,line,weight\na,b,red,\nb,c,red,\n", ""),
        "f:2:1: the edge has no weight",
    );
    assert!(ask("from,to,line,weight\na,b,red,\n", "no-weights").is_ok());
    let random =
        super::import_with("from,to,km\na,b,3\n", |options| options.random_colours = Some(1));
    assert_warned(&random.unwrap(), "not used: `km`");
    let summary = import("from,to,line,weight,toll\na,b,red,3,9\n").summary;
    assert!(summary.contains("weight `weight`, not `toll`"), "{summary}");
    assert_refused(ask("from,to\na,b\n#N/A,a\n", ""), "f:3:1: `#N/A` is a spreadsheet's error");
}
