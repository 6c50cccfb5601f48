//! Arcs, turns, forbidden pairs, trips and connectivity: in `.mrcf`, from options, and in what is written.

use std::f64::consts::PI;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::generate::{Family, Style, random};
use mrcf::io::{Format, ImportOptions, read_answer, read_mrcf, write_answer, write_dot};
use mrcf::{Answer, Instance, Solution, Status};

use super::{assert_refused, assert_warned, example, import, import_with, named_edges, written};

/// Four streets that meet at `mid`, of which the southern one is two-way.
const CROSS: &str = "from,to,line\nsouth,mid,a\nmid,south,a\nmid,north,a\nmid,west,b\n";
const PLACES: &str =
    "code,name,x,y\n1,south,0,-1\n2,mid,0,0\n3,north,0,5\n4,west,-2,0\n5,far,9,9\n";

fn file(text: &str) -> Option<(String, Vec<u8>)> {
    Some(("side".into(), text.into()))
}

fn cross(directed: bool, set: impl FnOnce(&mut ImportOptions)) -> Result<Instance, String> {
    let imported = import_with(CROSS, |options| {
        options.directed = directed;
        set(options);
    });
    imported.map(|imported| imported.instance)
}

fn rich_instance(seed: u64) -> Instance {
    let rng = &mut Rng::with_seed(seed);
    let mut style = Style::default();
    (style.seed, style.directed, style.connected) = (seed, rng.bool(), rng.bool());
    (style.turns, style.forbidden) = (rng.bool().then_some(0..=9), [0.0, 0.3][rng.usize(..2)]);
    style.degrees = (style.directed && rng.bool()).then(|| "0:3 in:1 out 2".parse().unwrap());
    let family = [Family::Points { vertices: 5, neighbours: 2 }, Family::Complete { vertices: 4 }];
    let text = written(&random(family[rng.usize(..2)], &style).unwrap(), Format::Mrcf);
    let text = text.replace("t 1 2 1\n", "t 1 2 inf\n") + ["", "d inf 3\n"][rng.usize(..2)];
    import(text).instance
}

#[test]
fn mrcf_and_json_keep_it_all_and_the_others_say_what_they_drop() {
    for instance in (0..300).map(rich_instance) {
        for format in [Format::Mrcf, Format::Json] {
            assert_eq!(import(written(&instance, format)).instance, instance);
        }
        let again = import_with(written(&instance, Format::Mrcf), |options| {
            options.scale = 1.try_into().ok()
        });
        assert!(again.unwrap().is_exact_mrcf);
        for format in [Format::Graphml, Format::Csv] {
            let after = import_with(written(&instance, format), |options| {
                options.directed = instance.is_directed()
            });
            let after = after.unwrap().instance;
            assert_eq!(named_edges(&after), named_edges(&instance));
            assert!(format == Format::Csv || after.positions().eq(instance.positions()));
        }
    }
    let streets =
        import_with(example("streets.mrcf"), |options| options.connected = true).unwrap().instance;
    let common = "reload costs, forbidden pairs, degree rules, the demand for one connected piece";
    assert_eq!(Format::Graphml.losses(&streets).join(", "), common);
    assert!(
        Format::Dimacs
            .losses(&streets)
            .join(", ")
            .ends_with(&format!("directions, {common}, positions"))
    );
}

#[test]
fn json_is_version_2_only_where_it_must_be_and_survives_reordered_edges() {
    assert!(
        written(&import(example("freight.mrcf")).instance, Format::Json).contains("\"version\":1")
    );
    let streets = import(example("streets.mrcf")).instance;
    assert_eq!(import(example("streets.json")).instance, streets);
    let mut json: serde_json::Value =
        serde_json::from_str(&written(&streets, Format::Json)).unwrap();
    assert_eq!(json["graph"]["mrcf"]["version"], 2);
    json["edges"].as_array_mut().unwrap().reverse();
    assert_eq!(import(json.to_string()).instance, streets);
    json["edges"][0]["number"] = 1.into();
    assert_refused(import_with(json.to_string(), |_| ()), "`number`s must run from 1");
}

#[test]
fn lines_come_in_any_order_and_case() {
    let plain = "p mrcf 3 2 2 2\nf * 0 in:2 out\nt 2 1 inf\ng connected\nl 1 -0.5 1000\na 1 2 1\na 2 3 2\nq 2 1 2 7\n";
    let other = "p mrcf 3 2 2 2\nQ 2 1 2 7\nq 2 1 2 7\nT 2 1 INF\nA 1 2 1\nL 1 -.5 1e3\nf * OUT:0 IN:2 0\nG Connected\na 2 3 2\n";
    let instance = import(plain).instance;
    assert_eq!(import(other).instance, instance);
    assert_eq!((instance.costs().pair(0, 1), instance.costs().pair(1, 0)), (Some(1), None));
    assert!(import("p mrcf 1 0 0 2\nf 1 0 in\n").instance.is_directed());
    let bare = import_with("p tw 2 0\n", |options| options.directed = true).unwrap().instance;
    assert_eq!(import(written(&bare, Format::Mrcf)).instance, bare);
}

#[test]
fn faults_of_the_lines_have_their_place_and_cause() {
    for (kind, body, expected) in [
        ("a", "q 2 2 1 5", "f:5:3: arc 2 points the wrong way"),
        ("e", "q 1 1 2 5", "f:5:3: edge 2 does not meet vertex 1"),
        ("e", "q 2 1 1 5", "f:5:3: a turn needs two different edges"),
        ("e", "q 2 1 4 5", "f:5:7: expected an edge from 1 to 3, found 4"),
        ("e", "q 2 1 2 5\nq 2 2 1 inf", "f:6:3: edges 1 and 2 already have another cost"),
        ("e", "q 2 1 2 never", "f:5:9: expected a cost, found `never`"),
        ("e", "a 1 2 1", "f:5:1: `e` and `a` lines are mixed"),
        ("a", "e 1 2 1", "f:5:1: `e` and `a` lines are mixed"),
        ("a", "f 1 1", "f:5:3: a directed vertex cannot have degree 1"),
        ("a", "f * in 3", "a directed vertex cannot have degree 3"),
        ("a", "f 1 in:1 in:2", "two different prices"),
        ("e", "f 1 in", "f:5:3: the degrees `in` and `out` need arcs"),
        ("e", "t 1 1 inf\nt 1 1 0", "f:6:3: colours 1 and 1 cannot both be forbidden"),
        ("e", "g joined", "f:5:3: expected `connected`"),
        ("e", "l 1 0 nan", "f:5:7: expected a decimal number"),
        ("e", "l 1 0 0\nl 1 0 1", "f:6:3: an earlier `l` line"),
    ] {
        let text = format!("p mrcf 3 3 1 2\n{kind} 1 2 1\n{kind} 2 3 1\n{kind} 3 1 1\n{body}\n");
        assert_refused(
            read_mrcf("f", text.as_bytes()).map_err(|error| error.to_string()),
            expected,
        );
    }
    assert_refused(
        import_with("p mrcf 2 1 1 1\na 1 2 1\n", |_| ()),
        "f:1:1: a directed vertex cannot have degree 1",
    );
    assert_refused(
        import_with("p mrcf 2 1 1 1\nq 1 1 2 0\ne 1 2 1\n", |_| ()),
        "f:2:7: expected an edge",
    );
}

#[test]
fn a_trip_sets_the_degrees_and_other_rules_refine_it() {
    let rules = |directed| {
        let instance = cross(directed, |options| {
            options.trip = Some(("south".into(), "West".into()));
            options.degrees_at = vec![("mid".into(), "2".into())];
        });
        let instance = instance.unwrap();
        (0..4).map(|vertex| instance.rule(vertex).to_string()).join(", ")
    };
    assert_eq!((&*rules(false), &*rules(true)), ("1, 2, 0 2, 1", "out, 2, 0 2, in"));
    let trip = |to: &str| cross(true, |options| options.trip = Some(("south".into(), to.into())));
    assert_refused(trip("nroth"), "--trip: there is no vertex `nroth`; did you mean `north`?");
    assert_refused(trip("south"), "two different vertices");
    assert_refused(
        cross(true, |options| options.degrees = Some("1".into())),
        "--degrees: a directed vertex cannot",
    );
    assert_refused(
        cross(false, |options| options.degrees_file = file("mid,out\n")),
        "side:1:1: the degrees `in` and `out` need arcs",
    );
    assert_refused(
        import_with(example("freight.mrcf"), |options| options.directed = true),
        "states its own directions",
    );
}

#[test]
fn cost_tables_are_ordered_with_directions_and_may_forbid() {
    let table = ",a,b\na,0,inf\nb,3,0\n";
    let instance = cross(true, |options| options.costs_file = file(table)).unwrap();
    assert_eq!((instance.costs().pair(0, 1), instance.costs().pair(1, 0)), (None, Some(3)));
    assert_refused(
        cross(false, |options| options.costs_file = file(table)),
        "the table must be symmetric",
    );
    let half = import_with(CROSS, |options| {
        (options.directed, options.costs_file) = (true, file("a,b,Inf\n"))
    });
    assert_warned(&half.unwrap(), "listed in one order only");
    assert_eq!(
        cross(false, |options| options.change_cost = Some("inf".into()))
            .unwrap()
            .costs()
            .pair(0, 1),
        None
    );
}

#[test]
fn a_table_of_turns_names_vertices() {
    let turns = |directed, text: &str| {
        let instance = cross(directed, |options| {
            (options.turns_file, options.scale) = (file(text), 10.try_into().ok())
        })?;
        Ok(instance.turns().iter().map(|turn| (turn.edges, turn.cost)).collect_vec())
    };
    let bans = "south,mid,west,inf\nsouth,mid,south,2.5\n";
    assert_eq!(turns(true, bans), Ok(vec![([0, 1], Some(25)), ([0, 3], None)]));
    assert_eq!(turns(false, bans), Ok(vec![([0, 1], Some(25)), ([0, 3], None), ([1, 3], None)]));
    assert_eq!(turns(true, "via;from;to;cost\nmid;south;north;1\n"), Ok(vec![([0, 2], Some(10))]));
    assert_refused(
        turns(true, "from,via,to,cost\nwest,mid,south,1\n"),
        "side:2:1: no arc leads from `west` to `mid`",
    );
    assert_refused(
        turns(false, "west,mid,north,1\nnorth,mid,west,2\n"),
        "side:2:1: an earlier row gives this turn another cost",
    );
    assert_refused(turns(true, "south,mid,west\nsouth,mid,north,1\n"), "expected four cells");
    assert_refused(turns(true, "suoth,mid,west,1\n"), "did you mean `south`");
}

#[test]
fn a_turn_costs_its_angle_on_top_of_its_colours() {
    let priced = |places: &str, turns| {
        cross(true, |options| {
            (options.positions_file, options.turns_file) = (file(places), turns);
            (options.turn_cost, options.change_cost) = (Some("100".into()), Some("7".into()));
        })
    };
    let from_south = |instance: Instance| [1, 2, 3].map(|arc| instance.pair_cost(1, 0, arc));
    assert_eq!(from_south(priced(PLACES, None).unwrap()), [Some(314), Some(0), Some(157 + 7)]);
    assert_eq!(from_south(priced(PLACES, file("south,mid,south,inf")).unwrap())[0], None);
    assert_refused(
        priced("south,0,0\nmid,1,1\n", None),
        "--turn-cost: vertex `north` has no position",
    );
    // At 60 degrees north, two degrees west are as far as one degree north.
    let globe = "name,lat,lon\nsouth,59.99,10\nmid,60,10\nnorth,60.01,10\nwest,60.01,9.98\n";
    assert_eq!(from_south(priced(globe, None).unwrap())[2], Some(79 + 7));
}

#[test]
fn angles_agree_with_the_law_of_cosines() {
    let mut style = Style::default();
    style.colours = 1;
    let points = written(
        &random(Family::Points { vertices: 9, neighbours: 9 }, &style).unwrap(),
        Format::Mrcf,
    );
    let instance =
        import_with(points, |options| options.turn_cost = Some("1000".into())).unwrap().instance;
    let distance = |u, v| {
        let ((x, y), (other_x, other_y)) = instance.position(u).zip(instance.position(v)).unwrap();
        f64::hypot(x - other_x, y - other_y)
    };
    for vertex in 0..9 {
        for [&e, &f] in instance.edges_at(vertex).iter().array_combinations() {
            let [u, w] = [e, f]
                .map(|edge| instance.edges()[edge as usize])
                .map(|edge| edge.u + edge.v - vertex);
            let (a, b, c) = (distance(u, vertex), distance(vertex, w), distance(u, w));
            let angle = PI - ((a * a + b * b - c * c) / (2.0 * a * b)).acos();
            assert_eq!(instance.pair_cost(vertex, e, f), Some((1000.0 * angle).round() as u64));
        }
    }
}

#[test]
fn routes_and_pictures_follow_the_arcs() {
    let text = "p mrcf 6 5 1 2\nf * 2 in out\nl 1 0 0\nl 2 4 2\na 2 1 1\na 3 2 1\na 5 4 1\na 4 6 1\na 6 5 1\n";
    let instance = import(text).instance;
    let solution = Solution::new(&instance, (0..5).collect()).unwrap();
    let (mut lines, mut picture) = (Vec::new(), Vec::new());
    write_dot(&instance, Some(&solution), &mut picture).unwrap();
    write_answer(&instance, &Answer::new(Status::Feasible, Some(solution), None), &mut lines)
        .unwrap();
    let [lines, picture] = [lines, picture].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(lines.ends_with("c path: 3 -> 2 -> 1\nc cycle: 4 -> 6 -> 5 -> 4\n"), "{lines}");
    assert!(picture.starts_with("digraph") && picture.contains("  3 -> 2 ["), "{picture}");
    assert!(
        picture.contains("pos=\"0.000,0.000!\"") && picture.contains("pos=\"4.042,2.021!\""),
        "{picture}"
    );
    assert!(read_answer("a", lines.replace("e 1 2 1", "e 1 1 2").as_bytes(), &instance).is_err());
}
