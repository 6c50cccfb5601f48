//! Reading and writing: every format, files as people save them, the options, and the commands.

mod answers;
mod archives;
mod commands;
mod networks;
mod options;
mod refusals;
mod round_trips;
mod saved_files;
mod tables;
mod turns;

use mrcf::Instance;
use mrcf::io::{Format, ImportOptions, Imported};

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
