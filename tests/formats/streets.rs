//! Street networks: their coordinates, their geometry, and their one-way streets.

use super::{ask, assert_refused, assert_warned, named_edges, optimum};

/// Three crossings in a row, joined by streets of length 50, as OSMnx saves them.
fn osmnx(crs: &str, places: [&str; 3], second_street: &str) -> String {
    let key = |name: &str, kind| format!(r#"<key id="{name}" for="{kind}" attr.name="{name}"/>"#);
    let data = |name: &str, value: &str| format!(r#"<data key="{name}">{value}</data>"#);
    let mut text = "<graphml>".to_owned() + &key("crs", "graph") + &key("x", "node");
    text += &(key("y", "node") + &key("weight", "edge") + &key("geometry", "edge"));
    text += r#"<graph edgedefault="directed">"#;
    for (id, (x, y)) in ["a", "b", "c"].iter().zip(places.map(|it| it.split_once(' ').unwrap())) {
        text += &format!(r#"<node id="{id}">{}{}</node>"#, data("x", x), data("y", y));
    }
    for (u, v, line) in [("a", "b", ""), ("b", "c", second_street)] {
        let (weight, line) = (data("weight", "50"), data("geometry", line));
        text += &format!(r#"<edge source="{u}" target="{v}">{weight}{line}</edge>"#);
    }
    text + &data("crs", crs) + "</graph></graphml>"
}

const DRIVE: &str = "directed, turn-cost 100, trip a>c";

#[test]
fn the_crs_says_when_x_and_y_are_degrees() {
    // At 60 degrees north, this is a right angle.
    let cost = |crs| optimum(osmnx(crs, ["5 59.999", "5.002 60", "5.004 59.999"], ""), DRIVE);
    for crs in ["epsg:4326", "+proj=longlat +datum=WGS84", r#"GEOGCRS["WGS 84"]"#] {
        assert_eq!(cost(crs), Some(100 + 157), "{crs}");
    }
    for crs in ["EPSG:32631", r#"PROJCS["UTM",GEOGCS["WGS 84"]]"#] {
        assert_eq!(cost(crs), Some(100 + 93), "{crs}");
    }
    let json = r#"{"directed": true, "graph": {"crs": "epsg:4326"}, "edges": [{"source": "a", "target": "b"},
        {"source": "b", "target": "c"}], "nodes": [{"id": "a", "x": 5, "y": 59.999},
        {"id": "b", "x": 5.002, "y": 60}, {"id": "c", "x": 5.004, "y": 59.999}]}"#;
    assert_eq!(optimum(json, DRIVE), Some(157));
}

#[test]
fn a_street_leaves_a_crossing_as_its_geometry_does() {
    let street = |line| osmnx("epsg:32631", ["0 0", "40 0", "40 40"], line);
    assert_eq!(optimum(street(""), DRIVE), Some(100 + 157));
    for line in
        ["LINESTRING (40 0, 60 0, 60 40, 40 40)", "LINESTRING Z (40 40 1,60 40 1,60 0 1,40 0 1)"]
    {
        assert_eq!(optimum(street(line), DRIVE), Some(100), "{line}");
    }
    let elsewhere = ask(street("LINESTRING (900 0, 960 0, 940 40)"), DRIVE).unwrap();
    assert_warned(&elsewhere, "the geometry of 1 edge(s) is no LINESTRING between their ends");
    let table = "u;v;oneway;geometry\na;b;yes;LINESTRING (0 0, 40 0)\nc;b;no;LINESTRING (40 40, 60 40, 60 0, 40 0)";
    assert_eq!(optimum(table, DRIVE), Some(0));
    assert_eq!(optimum(table, "merge-repeats, turn-cost 100, trip a>c"), Some(0));
}

fn arcs(text: &str, options: &str) -> Vec<String> {
    let edges = named_edges(&ask(text, options).unwrap().instance).into_iter();
    edges.map(|([u, v, _], weight)| format!("{u}{v}{weight}")).collect()
}

#[test]
fn a_row_leads_both_ways_when_it_says_so() {
    let text = "from,to,weight,oneway\na,b,1,no\nb,c,2,yes\nc,d,3,-1\nd,a,4,\n";
    assert_eq!(arcs(text, "directed"), ["ab1", "ba1", "bc2", "dc3", "da4", "ad4"]);
    assert_eq!(ask(text, "directed").unwrap().instance.colour_count(), 1);
    assert_warned(&ask(text, "").unwrap(), "directions are ignored");
    assert_refused(ask(text.replace("yes", "uphill"), "directed"), "f:3:1: `uphill` is not `yes`");
    let both_listed = "u,v,weight,oneway\na,b,1,False\nb,a,1,False\nb,c,2,True\n";
    assert_eq!(arcs(both_listed, "directed"), ["ab1", "ba1", "bc2"]);
    let shapefile = "u,v,weight,oneway\na,b,1,B\nb,c,2,F\nc,d,3,T\n";
    assert_eq!(arcs(shapefile, "directed"), ["ab1", "ba1", "bc2", "dc3"]);
}

#[test]
fn a_reverse_cost_is_the_way_back() {
    let text =
        "source,target,cost,reverse_cost,km\na,b,3,2,7\nb,c,4,-1,8\nc,d,-1,6,9\nd,a,-1,-1,9\n";
    for options in ["directed", "directed, weight-column cost"] {
        assert_eq!(arcs(text, options), ["ab3", "ba2", "bc4", "dc6"]);
    }
    assert_eq!(arcs(text, "directed, weight-column km"), ["ab7", "ba7", "bc8", "dc9"]);
    assert_eq!(arcs(text, ""), ["ba2", "bc4", "dc6"]);
}
