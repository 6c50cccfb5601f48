//! Every format gives back what the table in `formats/README.md` promises, and says what it drops.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::Instance;
use mrcf::io::Format;

use super::{example, import, named_edges, written};
use crate::common;

const LOSSY: [Format; 5] = [Format::Gr, Format::Dimacs, Format::Csv, Format::Tsv, Format::Graphml];
const PIECES: [&str; 28] = [
    "\"",
    "'",
    ",",
    ";",
    "|",
    "<",
    ">",
    "&amp;",
    "]]>",
    "=",
    "+",
    "-",
    "@",
    "\\",
    "#",
    "{",
    "c",
    "1",
    "p edge 1 1",
    "source",
    "target",
    "a b",
    "Köln",
    "Москва",
    "東京",
    "القاهرة",
    "🚢",
    "e\u{301}",
];

/// A random instance in which most vertices and colours have awkward but distinct names.
fn named_instance(rng: &mut Rng) -> Instance {
    let instance = common::random_instance(rng);
    let mut text = common::text(&instance);
    let share = [0, 7, 10, 10][rng.usize(..4)];
    for (kind, count) in [("v", instance.vertex_count()), ("x", instance.colour_count())] {
        let mut names = Vec::new();
        for number in 1..=count {
            let name: String =
                (0..rng.usize(1..4)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
            if rng.u8(..10) < share && !names.contains(&name) && name.parse::<u32>().is_err() {
                text += &format!("{kind} {number} {name}\n");
                names.push(name);
            }
        }
    }
    mrcf::io::read_mrcf("f", text.as_bytes()).unwrap()
}

fn each_round_trip(format: Format, check: impl Fn(&Instance, &Instance)) {
    for seed in 0..1500 {
        let instance = named_instance(&mut Rng::with_seed(seed));
        check(&instance, &import(written(&instance, format)).instance);
    }
}

#[test]
fn mrcf_and_json_keep_everything() {
    for format in [Format::Mrcf, Format::Json] {
        each_round_trip(format, |before, after| assert_eq!(before, after));
    }
}

#[test]
fn edge_lists_keep_every_edge_with_its_names_and_weight() {
    for format in [Format::Csv, Format::Tsv] {
        each_round_trip(format, |before, after| {
            assert_eq!(named_edges(before), named_edges(after))
        });
    }
}

#[test]
fn graphml_also_keeps_the_vertices_and_their_numbers() {
    each_round_trip(Format::Graphml, |before, after| {
        assert_eq!(named_edges(before), named_edges(after));
        assert_eq!(before.vertex_count(), after.vertex_count());
        assert!(before.vertex_names().eq(after.vertex_names()));
        assert!(before.edges().iter().zip_eq(after.edges()).all(|(a, b)| a.ends() == b.ends()));
    });
}

#[test]
fn pace_and_dimacs_keep_the_numbered_graph_without_repeats() {
    for (format, coloured) in [(Format::Gr, 0), (Format::Dimacs, 1)] {
        let key =
            |edge: &mrcf::Edge| (edge.u.min(edge.v), edge.u.max(edge.v), edge.colour * coloured);
        each_round_trip(format, |before, after| {
            assert_eq!(before.vertex_count(), after.vertex_count());
            assert!(before.edges().iter().map(key).unique().eq(after.edges().iter().map(key)));
        });
    }
}

#[test]
fn an_export_that_reports_no_loss_has_none() {
    let mut lossless = 0;
    for (seed, format) in (0..600).cartesian_product(LOSSY) {
        // Few random instances lose nothing, so most kinds of line are left out of each.
        let rng = &mut Rng::with_seed(seed);
        let text = common::text(&named_instance(rng));
        let kinds = "dtfkvx".chars().filter(|_| rng.u8(..6) == 0).chain(['p', 'e']).collect_vec();
        let before =
            import(text.lines().filter(|line| line.starts_with(&kinds[..])).join("\n")).instance;
        if format.losses(&before).is_empty() {
            let after = import(written(&before, format)).instance;
            assert_eq!(named_edges(&before), named_edges(&after), "seed {seed}, {format:?}");
            assert_eq!(common::brute_force(&before), common::brute_force(&after), "seed {seed}");
            assert_eq!(before.budget(), after.budget());
            lossless += 1;
        }
    }
    assert!(lossless > 100, "only {lossless} cases");
}

#[test]
fn losses_are_named() {
    let freight = import(example("freight.mrcf")).instance;
    let losses = |format: Format| format.losses(&freight).join(", ");
    assert_eq!(losses(Format::Json), "");
    assert_eq!(losses(Format::Csv), "reload costs, degree rules");
    assert_eq!(losses(Format::Dimacs), "weights, names, reload costs, degree rules");
    assert_eq!(
        losses(Format::Gr),
        "colours, parallel edges, weights, names, reload costs, degree rules"
    );
    let sparse = import("p mrcf 3 1 2 1\nk 4\ne 1 2 1\n").instance;
    let expected = ["vertices without edges", "unused colours", "the degree r", "the budget"];
    assert_eq!(Format::Csv.losses(&sparse), expected);
}

#[test]
fn equal_names_stay_different_vertices_and_colours() {
    let text = "p mrcf 3 2 2 2\nv 1 Mill\nv 2 Mill\nx 1 2\ne 1 2 1\ne 2 3 2\n";
    let before = import(text).instance;
    for format in [Format::Csv, Format::Graphml] {
        assert_eq!(format.losses(&before), ["equal names (their numbers are added)"]);
        assert_eq!(import(written(&before, format)).instance.edges(), before.edges());
    }
}

#[test]
fn no_cell_starts_a_formula() {
    let instance = import("p mrcf 2 1 1 1\nv 1 =1+2\nv 2 @x;=3\nx 1 '-y\ne 1 2 1\n").instance;
    assert_eq!(written(&instance, Format::Csv).lines().nth(1), Some(r#""'=1+2","'@x;=3","''-y""#));
}

#[test]
fn the_examples_read_as_what_they_are() {
    let freight = import(example("freight.mrcf")).instance;
    assert_eq!(import(example("freight.json")).instance, freight);
    assert_eq!(named_edges(&import(example("freight.graphml")).instance), named_edges(&freight));
    for (name, format, colours) in [
        ("square.gr", Format::Gr, 1),
        ("square.col", Format::Dimacs, 2),
        ("square.json", Format::Json, 2),
    ] {
        let imported = import(example(name));
        let square = &imported.instance;
        assert_eq!(
            (square.vertex_count(), square.edge_count(), square.colour_count()),
            (4, 5, colours)
        );
        assert_eq!((imported.format, imported.is_exact_mrcf), (format, false));
    }
}
