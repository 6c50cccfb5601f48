//! Walks as users ask for them: the options, the messages and the maps.

use assert_cmd::Command;
use mrcf::io::{Cover, ImportOptions};
use serde_json::Value;

use super::{ask, assert_refused, file, optimum};

const VILLAGE: &str = include_str!("../../formats/examples/village.csv");
/// One may not turn left from S to W, but may go round the block by N and E.
const BLOCK: &str = "p mrcf 5 5 1 2\nv 1 S\nv 2 X\nv 3 N\nv 4 E\nv 5 W\n\
    a 1 2 1 1\na 2 3 1 1\na 3 4 1 1\na 4 2 1 1\na 2 5 1 1\n";
const LINE: &str = "from,to,weight,round\nA,B,1,north\nB,C,2,\nC,D,4,south\nB,B,8,south\n";

/// The exit status, and standard output followed by standard error.
fn run(input: &str, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mrcf"));
    let output = command.args(arguments.split(' ')).write_stdin(input).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn assert_says(input: &str, arguments: &str, status: i32, phrases: &[&str]) {
    let (code, text) = run(input, arguments);
    assert!(code == status && phrases.iter().all(|phrase| text.contains(phrase)), "{code}: {text}");
}

#[test]
fn the_options_give_a_walk_its_tasks() {
    let line = |set: fn(&mut ImportOptions)| {
        ask(LINE, |options| {
            (options.walk, options.random_colours) = (true, Some(1));
            set(options)
        })
    };
    let cost = |set| optimum(&line(set).unwrap());
    assert_eq!(cost(|o| o.visit_all = true), Some(14));
    assert_eq!(cost(|o| o.cover = Some(Cover::Edges)), Some(22));
    let ring = "from,to,weight,oneway\nA,B,1,no\nB,C,2,no\nC,A,4,no\nB,B,8,no\n";
    for (cover, cost) in [(Cover::Edges, 30), (Cover::Streets, 15)] {
        let instance = ask(ring, |o| (o.cover, o.directed) = (Some(cover), true));
        assert_eq!(optimum(&instance.unwrap()), Some(cost));
    }
    assert_eq!(cost(|o| o.cover_column = Some("round".into())), Some(10));
    assert_eq!(cost(|o| o.visit_file = file("A\nC,3\nD,100\n")), Some(14));
    assert_eq!(cost(|o| o.visit_file = file("A\nC,3\nD,8\n")), Some(13));
    assert_eq!(cost(|o| (o.visit_all, o.u_turn_cost) = (true, Some("50".into()))), Some(114));
    assert_eq!(cost(|o| (o.visit_all, o.turns_file) = (true, file("B,A,B,7\n"))), Some(21));
    assert_eq!(cost(|o| (o.visit_all, o.u_turn_cost) = (true, Some("inf".into()))), None);
    assert_eq!(
        cost(|o| (o.trip, o.u_turn_cost) = (Some(("C".into(), "C".into())), Some("inf".into()))),
        Some(0)
    );
    assert_refused(line(|_| ()), "a walk needs something to do");
    assert_refused(line(|o| o.degrees = Some("0 2".into())), "a walk has no degrees");
    assert_refused(line(|o| o.cover_column = Some("ward".into())), "the edges have no `ward`");
    assert_refused(line(|o| (o.walk, o.u_turn_cost) = (false, Some("1".into()))), "add --walk");
}

#[test]
fn a_trip_says_when_a_walk_would_do_better() {
    let (banned, dear) = (format!("{BLOCK}q 2 1 5 inf\n"), format!("{BLOCK}q 2 1 5 9\n"));
    assert_says(
        &banned,
        "solve - --trip S W",
        0,
        &["s INFEASIBLE", "a walk may, and costs 5: add --walk"],
    );
    assert_says(&dear, "solve - --trip S W", 0, &["o 11", "a walk may, and costs only 5"]);
    assert_says(BLOCK, "solve - --trip S W --visit E", 0, &["s INFEASIBLE", "costs 5"]);
    assert!(!run(BLOCK, "solve - --trip S W").1.contains("walk"));
    assert_says(
        &banned,
        "solve - --trip S W --walk",
        0,
        &["o 5", "c walk: S -> X -> N -> E -> X -> W"],
    );
    let answer: Value =
        serde_json::from_str(&run(&banned, "solve - -q --trip S W --walk --json").1).unwrap();
    assert_eq!(answer["routes"][0]["vertices"], serde_json::json!([1, 2, 3, 4, 2, 5]));
}

#[test]
fn an_impossible_walk_names_a_task() {
    let phrases =
        ["s INFEASIBLE", "`S` cannot be reached", "`W` can be reached, but", "--skip-unreachable"];
    assert_says(BLOCK, "solve - --walk --visit-all", 0, &phrases);
    let phrases =
        ["o 3", "2 task(s) are left out", "c stops: X, N, E", "0 move(s), which weigh 0, serve no"];
    assert_says(BLOCK, "solve - --walk --visit-all --skip-unreachable", 0, &phrases);
    assert_says(BLOCK, "solve - --walk --trip W S", 0, &["no walk leads from `W` to `S`"]);
    let fork = "from,to\nA,B\nA,C\nB,D\nC,D\n";
    assert_says(
        fork,
        "solve - --directed --walk --visit-all --trip A D",
        0,
        &["cannot be reached after the stop"],
    );
}

#[test]
fn commands_that_cannot_take_a_walk_say_so() {
    let (walk, folder) = (format!("{BLOCK}g walk 1 5\n"), tempfile::tempdir().unwrap());
    let place = folder.path().join("out");
    for arguments in [
        "convert - --to lp".to_owned(),
        "convert - --to wcnf".to_owned(),
        "solve - --method dp".to_owned(),
        format!("solve - --veripb {}", place.display()),
        format!("split - --jobs 2 -o {}", place.display()),
    ] {
        assert_says(&walk, &arguments, 2, &["a walk"]);
    }
    assert_says(&walk, "convert - --to csv", 0, &["the demand for a walk"]);
    assert_says(&walk, "convert - --to dot", 0, &["the demand for a walk"]);
    assert_says(LINE, "info - --cover edges --random-colours 1", 0, &["tasks of the walk 4"]);
}

#[test]
fn a_map_follows_the_streets() {
    let (question, folder) = (
        "--weight-column metres --directed --cover streets --skip-unreachable -q",
        tempfile::tempdir().unwrap(),
    );
    let answer = folder.path().join("answer");
    std::fs::write(&answer, run(VILLAGE, &format!("solve - --visit Mill {question}")).1).unwrap();
    let draw = |to| {
        run(VILLAGE, &format!("draw - {} --to {to} --visit Mill {question}", answer.display())).1
    };
    let map: Value = serde_json::from_str(&draw("geojson")).unwrap();
    let (route, stop) = (&map["features"][0], &map["features"][1]);
    let places: Vec<[f64; 2]> =
        serde_json::from_value(route["geometry"]["coordinates"].clone()).unwrap();
    let metres = |pair: &[[f64; 2]]| {
        111_195.0
            * ((pair[0][0] - pair[1][0]) * 48f64.to_radians().cos()).hypot(pair[0][1] - pair[1][1])
    };
    let length: f64 = places.windows(2).map(metres).sum();
    assert!(
        places.first() == places.last()
            && (length - route["properties"]["weight"].as_f64().unwrap()).abs() < 10.0
    );
    let rounds = places.iter().filter(|&&place| place == [9.005, 47.9995]);
    assert_eq!(rounds.count(), 1, "the loop at the pond is one street");
    assert_eq!(
        (&stop["properties"]["name"], &stop["geometry"]["coordinates"]),
        (&"Mill".into(), &serde_json::json!([9.004, 48.002]))
    );
    let track = draw("gpx");
    assert!(
        track.matches("<trkpt").count() == places.len()
            && track.contains(r#"<wpt lat="48.002" lon="9.004">"#)
    );
    assert_says(BLOCK, "draw - --to geojson", 2, &["has no position"]);
    let far = "p mrcf 2 1 1 1\ne 1 2 1\nl 1 0 0\nl 2 0 500\nv 1 <a> & \"b\"\n";
    assert_says(far, "draw - --to gpx", 2, &["not degrees"]);
    assert_says(
        &far.replace("500", "5"),
        "draw - --to gpx",
        0,
        &["&lt;a&gt; &amp; &quot;b&quot; to 2"],
    );
}
