//! Feeds one input to the parsers that its first byte selects. No input may cause a panic.
//!
//! Where a parser takes two files, the input is split at its first `%%` line. A zip is made
//! from its files, each under a line `@@ PATH`, since its checksums would stop nearly every change.

#![no_main]

#[path = "../common/mod.rs"]
mod common;

use std::io::{Cursor, Write};

use common::verifier::*;
use common::{Failure, verify};
use libfuzzer_sys::{Corpus, fuzz_target};
use mrcf::io::{self, DecimalMark, Format, ImportOptions, Model, ModelFormat};
use mrcf::{Answer, Instance, Solution, Status};

fuzz_target!(|input: &[u8]| -> Corpus {
    let Some((&kind, bytes)) = input.split_first() else { return Corpus::Reject };
    if may_be_large(bytes) {
        return Corpus::Reject;
    }
    let split = memchr::memmem::find(bytes, b"%%\n");
    let (first, second) = split.map_or((bytes, &[][..]), |at| (&bytes[..at], &bytes[at + 3..]));
    match kind {
        b'm' => both_readers_agree(bytes),
        b'i' => import(bytes, &ImportOptions::default()),
        b'o' => import(first, &options(second)),
        b'z' => import(&zipped(first), &options(second)),
        b'c' => certificate(first, second),
        b'a' => answer(first, second),
        b't' => decomposition(first, second),
        b's' => source_problem(bytes),
        _ => return Corpus::Reject,
    }
    Corpus::Keep
});

/// A header with millions of vertices is legal, but would take the time of thousands of inputs.
fn may_be_large(bytes: &[u8]) -> bool {
    let counts = |line: &&[u8]| {
        let line = line.trim_ascii_start();
        matches!(line, [b'p' | b'P' | b's', ..] | [b'N' | b'n', b'o' | b'O', ..])
            || line.to_ascii_lowercase().starts_with(b"dimension")
            || bytes.starts_with(b"%")
    };
    let headers = bytes.split(|byte| matches!(byte, b'\n' | b'\r')).filter(counts);
    let numbers = headers.flat_map(|line| line.split(|byte| !byte.is_ascii_digit()));
    let mut values = numbers.filter_map(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok());
    values.any(|value| (2_000..=200_000_000).contains(&value))
}

fn zipped(bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        // A path may be taken, and text may come before any path.
        match line.strip_prefix(b"@@ ") {
            Some(path) => drop(archive.start_file(String::from_utf8_lossy(path).trim(), stored)),
            None => drop(archive.write_all(line)),
        }
    }
    archive.finish().map(Cursor::into_inner).unwrap_or_default()
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

/// The library and the verifier accept the same `.mrcf` files, and price edge sets alike.
fn both_readers_agree(bytes: &[u8]) {
    let (ours, theirs) = (io::read_mrcf("fuzz", bytes), verify(bytes, b"", true));
    let refused = matches!(theirs, Err(Failure::BadInstance { .. }));
    assert_eq!(ours.is_err(), refused, "library: {ours:?}\nverifier: {theirs:?}");
    let Ok(instance) = ours else { return };
    let edges = instance.edge_count().min(6);
    for set in 0..1u32 << edges {
        let chosen = (0..edges).filter(|edge| set >> edge & 1 == 1).collect();
        if let Ok(solution) = Solution::new(&instance, chosen) {
            let verdict = common::Verdict::Feasible(solution.cost());
            let answer = Answer::new(Status::Feasible, Some(solution), None);
            let answer = written(|out| io::write_answer(&instance, &answer, out));
            assert_eq!(verify(bytes, &answer, true), Ok(verdict));
        }
    }
}

/// Whatever is imported can be written in every format and read again.
fn import(bytes: &[u8], options: &ImportOptions) {
    let Ok(imported) = io::import("fuzz", bytes, options) else { return };
    let instance = imported.instance;
    use Format::{Csv, Dimacs, Gr, Graphml, Json, Mrcf, Tsv};
    let format = [Mrcf, Gr, Dimacs, Csv, Tsv, Json, Graphml][bytes.len() % 7];
    let model =
        [ModelFormat::Lp, ModelFormat::Opb, ModelFormat::Wcnf, ModelFormat::Wcsp][bytes.len() % 4];
    if instance.edge_count() < 16 && instance.vertex_count() < 100 {
        written(|out| io::write_dot(&instance, None, out));
        Model::new(&instance, model)
            .iter()
            .for_each(|model| drop((model.caveats(), written(|out| model.write(out)))));
    }
    let text = written(|out| format.write(&instance, out));
    let again = io::import("again", &text, &ImportOptions::default()).unwrap().instance;
    match format {
        Mrcf | Json => assert_eq!(again, instance),
        Csv | Tsv | Graphml => assert_eq!(again.edge_count(), instance.edge_count()),
        _ => assert_eq!(again.vertex_count(), instance.vertex_count()),
    }
}

/// The first byte picks an option, and the rest is its value.
fn options(bytes: &[u8]) -> ImportOptions {
    let mut options = ImportOptions::default();
    let Some((&pick, value)) = bytes.split_first() else { return options };
    let (text, file) = (String::from_utf8_lossy(value).into_owned(), ("side".into(), value.into()));
    options.scale = [None, 100.try_into().ok()][usize::from(pick >> 7)];
    (options.directed, options.round) = (pick & 64 != 0, pick & 32 != 0);
    match pick % 32 {
        0 => options.costs_file = Some(file),
        1 => options.degrees_file = Some(file),
        2 => options.degrees = Some(text),
        3 => options.degrees_at = vec![(text, "1".into())],
        4 => options.budget = Some(text),
        5 => options.weight_column = Some(text),
        6 => options.colour_column = Some(text),
        7 => options.source_column = Some(text),
        8 => options.target_column = Some(text),
        9 => options.encoding = Some(text),
        10 => options.header = Some(value.is_empty()),
        11 => {
            options.decimal_mark = Some([DecimalMark::Point, DecimalMark::Comma][value.len() % 2])
        }
        12 => options.random_colours = Some(value.len() as u32),
        13 => options.turns_file = Some(file),
        14 => options.positions_file = Some(file),
        15 => options.merge_repeats = true,
        16 => options.turn_cost = Some(text),
        17 => options.trip = text.split_once(' ').map(|(from, to)| (from.into(), to.into())),
        18 => options.missing_colour = Some(text),
        19 => options.change_cost = Some(text),
        20 => options.no_weights = true,
        21 => options.connected = true,
        22..28 => {
            use Format::*;
            let all = [Gr, Dimacs, Csv, Json, Graphml, EdgeList, Gml, MatrixMarket, Tsplib];
            options.format = all.get(value.len()).copied();
        }
        28 => options.format = Some([Format::Points, Format::Matrix, Format::Adjacency][value.len() % 3]),
        29 => options.join_stops = text.parse().ok(),
        _ => {}
    }
    options
}

/// What the verifier accepts of a small instance is true.
fn certificate(instance: &[u8], certificate: &[u8]) {
    if let Ok(verdict) = verify(instance, certificate, false) {
        let instance = io::read_mrcf("fuzz", instance).unwrap();
        assert!(instance.edge_count() > 14 || common::is_true(&instance, verdict), "{verdict}");
    }
}

fn answer(instance: &[u8], answer: &[u8]) {
    let Ok(instance) = io::read_mrcf("fuzz", instance) else { return };
    let ours = io::read_answer("fuzz", answer, &instance);
    for answer in ours.into_iter().chain(io::read_solver_solution("fuzz", answer, &instance)) {
        let json = written(|out| io::write_answer_json(&instance, &answer, out));
        assert_eq!(io::read_answer("again", &json, &instance), Ok(answer));
    }
}

fn decomposition(td: &[u8], graph: &[u8]) {
    let Ok(file) = io::read_td("fuzz", td) else { return };
    let graph: Option<Instance> = io::read_mrcf("fuzz", graph).ok();
    if let Some(graph) = graph {
        let _ = file.decomposition.validate(&graph);
    }
}

/// The inputs of the generators.
fn source_problem(bytes: &[u8]) {
    let _ = io::read_cnf("fuzz", bytes);
    let _ = io::read_class_graph("fuzz", bytes);
}
