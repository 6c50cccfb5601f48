//! Reading and writing: every format, files as people save them, the options, and the commands.

mod answers;
mod archives;
mod columns;
mod commands;
mod feeds;
mod matrices;
mod networks;
mod options;
mod points;
mod refusals;
mod round_trips;
mod saved_files;
mod streets;
mod tables;
mod turns;

use mrcf::io::{DecimalMark, Format, ImportOptions, Imported};
use mrcf::{Instance, Status};

/// The bytes of a file in `formats/examples`.
fn example(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/formats/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Imports with the options that `set` makes. An error comes as its message.
fn import_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ImportOptions),
) -> Result<Imported, String> {
    let mut options = ImportOptions::default();
    set(&mut options);
    mrcf::io::import("f", bytes.as_ref(), &options).map_err(|error| error.to_string())
}

#[track_caller]
fn import(bytes: impl AsRef<[u8]>) -> Imported {
    import_with(bytes, |_| ()).unwrap()
}

/// Imports with options as the command line has them, but without their dashes and with commas
/// between them. The value of an option that names a table is that table.
fn ask(bytes: impl AsRef<[u8]>, options: &str) -> Result<Imported, String> {
    import_with(bytes, |all| options.split(", ").for_each(|option| set(all, option)))
}

fn set(options: &mut ImportOptions, option: &str) {
    let (name, value) = option.split_once(' ').unwrap_or((option, ""));
    let (text, table) = (Some(value.to_owned()), Some(("side".to_owned(), value.into())));
    match (name, value) {
        ("", _) => {}
        ("directed", _) => options.directed = true,
        ("connected", _) => options.connected = true,
        ("no-weights", _) => options.no_weights = true,
        ("merge-repeats", _) => options.merge_repeats = true,
        ("from", "points") => options.format = Some(Format::Points),
        ("from", "matrix") => options.format = Some(Format::Matrix),
        ("from", "adjacency") => options.format = Some(Format::Adjacency),
        ("decimal-mark", "point") => options.decimal_mark = Some(DecimalMark::Point),
        ("decimal-mark", "comma") => options.decimal_mark = Some(DecimalMark::Comma),
        ("header", _) => options.header = Some(value == "yes"),
        ("scale", _) => options.scale = value.parse().ok(),
        ("join-stops", _) => options.join_stops = value.parse().ok(),
        ("trip", _) => options.trip = value.split_once('>').map(|(a, b)| (a.into(), b.into())),
        ("change-cost", _) => options.change_cost = text,
        ("turn-cost", _) => options.turn_cost = text,
        ("weight-column", _) => options.weight_column = text,
        ("colour-column", _) => options.colour_column = text,
        ("costs", _) => options.costs_file = table,
        ("turns", _) => options.turns_file = table,
        ("positions", _) => options.positions_file = table,
        ("degrees-file", _) => options.degrees_file = table,
        _ => panic!("no option {option}"),
    }
}

/// The least cost of what [`ask`] gives, unless it is infeasible.
#[track_caller]
fn optimum(bytes: impl AsRef<[u8]>, options: &str) -> Option<u64> {
    least_cost(&ask(bytes, options).unwrap().instance)
}

fn least_cost(instance: &Instance) -> Option<u64> {
    let answer = mrcf::solve(instance, &mrcf::Options::default()).unwrap().answer;
    assert!(matches!(answer.status, Status::Optimal | Status::Infeasible));
    answer.solution.map(|solution| solution.cost())
}

fn weights(imported: &Imported) -> Vec<u64> {
    imported.instance.edges().iter().map(|edge| edge.weight).collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, expected: &str) {
    let message = result.expect_err(expected);
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[track_caller]
fn assert_warned(imported: &Imported, expected: &str) {
    let warnings = &imported.warnings;
    assert!(warnings.iter().any(|text| text.contains(expected)), "{warnings:?} lack {expected:?}");
}

fn written(instance: &Instance, format: Format) -> String {
    let mut bytes = Vec::new();
    format.write(instance, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Each edge as its ends and colour by name (or else by number), and its weight.
fn named_edges(instance: &Instance) -> Vec<([String; 3], u64)> {
    let label = |name: Option<&str>, index: u32| name.map_or((index + 1).to_string(), String::from);
    let named = |edge: &mrcf::Edge| {
        let [u, v] = edge.ends().map(|end| label(instance.vertex_name(end), end));
        ([u, v, label(instance.colour_name(edge.colour), edge.colour)], edge.weight)
    };
    instance.edges().iter().map(named).collect()
}
