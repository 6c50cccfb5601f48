//! What `mrcf info` reports.

use serde_json::{Value, json};

use super::{Folder, SQUARE};

fn info(options: &str, instance: &str) -> Value {
    let out = Folder::new().feed(&format!("info - --json {options}"), instance).quietly();
    serde_json::from_str(&out).unwrap()
}

#[test]
fn json_has_every_parameter_and_both_predictions() {
    let mut info = info("--method dp --tables dense", SQUARE);
    assert!(info["predicted_seconds"].take().as_f64().unwrap() > 0.0);
    assert!(info["predicted_bytes"].take().is_u64());
    let expected = json!({
        "vertices": 4, "edges": 6, "r": 2, "colours": 2, "distinct_costs": 2,
        "least_degree": 3, "greatest_degree": 3, "trivial_bound": 4, "components": 1,
        "width": 3, "forced_edges": 0, "methods": ["dense"],
        "predicted_seconds": null, "predicted_bytes": null,
    });
    assert_eq!(info, expected);
}

#[test]
fn text_has_a_row_for_each() {
    let out = Folder::new().run("info square.mrcf").quietly();
    let rows: Vec<_> = out.lines().map(|line| (line[..18].trim_end(), &line[18..])).collect();
    assert_eq!(rows.len(), 14);
    for row in [("vertices", "4"), ("trivial bound", "4"), ("width", "3"), ("method", "matching")] {
        assert!(rows.contains(&row), "{row:?} in {out}");
    }
}

#[test]
fn the_trivial_bound_follows_degree_rules() {
    let info = info("", "p mrcf 4 1 1 3\nd 7 9\nf 1 0:5 3\nf 2 0:50 2:1\nf 3 1\ne 1 2 1\n");
    assert_eq!(info["trivial_bound"], 5 + 8 + 21);
    assert_eq!((&info["components"], &info["least_degree"]), (&json!(3), &json!(0)));
}

#[test]
fn the_width_is_that_of_a_supplied_decomposition() {
    let ring = "p mrcf 4 4 1 2\ne 1 2 1\ne 2 3 1\ne 3 4 1\ne 4 1 1\n";
    assert_eq!(info("", ring)["width"], 2);
    assert_eq!(info("--td square.td", ring)["width"], 3);
}

#[test]
fn the_empty_instance_is_described() {
    let info = info("", "p mrcf 0 0 0 2\n");
    assert_eq!((&info["components"], &info["methods"]), (&json!(0), &json!([])));
}

#[test]
fn arcs_turns_and_positions_are_counted_where_there_are_any() {
    let info = info("", "p mrcf 2 2 1 2\na 1 2 1\na 2 1 1\nq 1 2 1 inf\nq 2 1 2 4\nl 1 0 0\n");
    let keys =
        ["directed", "connected", "turns", "forbidden_turns", "forbidden_colours", "positions"];
    assert_eq!(json!(keys.map(|key| &info[key])), json!([true, false, 2, 1, false, 1]));
}
