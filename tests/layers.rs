//! Imports flow one way: down the layers of the folders listed here, and never in a circle among the
//! files of `io/`, `generate/`, `jobs/` and the two programs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The modules of a folder, lowest first. Those joined by `|` do not know each other, and `*` is all
/// that are not named. The folder's own `mod.rs`, `lib.rs` or `main.rs` is above them all.
const LAYERS: [(&str, &str); 7] = [
    ("lib", "control model decomposition generate io decomposer solve certificate|veripb"),
    ("lib::io", "text network adjust formats models detect export|map import"),
    ("lib::io::formats", "*"),
    (
        "lib::solve",
        "machine technique|parameters simplex part tables matching trip heuristics search connected_tables tour stops branch_cut walk driver jobs",
    ),
    ("lib::veripb", "model log|scope domain prices tree proof"),
    ("verifier", "verdict|progress input problem proofs verify limits"),
    ("verifier::proofs", "pieces branching|joins|listed|unit *"),
];

/// Within these, no file imports from a `mod.rs` above it, and no files import each other.
const WITHOUT_CIRCLES: [&str; 5] =
    ["lib::io", "lib::generate", "lib::solve::jobs", "command", "verifier"];

/// The text of each module, by its path.
type Sources = BTreeMap<String, String>;

fn sources() -> Sources {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut pending = vec![
        (source.join("bin/mrcf-verify"), "verifier".to_owned()),
        (source.join("bin/mrcf"), "command".to_owned()),
        (source, "lib".to_owned()),
    ];
    let mut sources = Sources::new();
    while let Some((folder, module)) = pending.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let inner = match path.file_stem().unwrap().to_str().unwrap() {
                "bin" => continue,
                "mod" | "lib" | "main" => module.clone(),
                name => format!("{module}::{name}"),
            };
            if path.is_dir() {
                pending.push((path, inner));
            } else {
                sources.insert(inner, fs::read_to_string(path).unwrap());
            }
        }
    }
    sources
}

/// Every path in the text that starts with `crate` or `super`, with `{...}` spelled out.
fn paths(text: &str) -> Vec<Vec<String>> {
    let code =
        text.split("#[cfg(test)]\nmod tests {").next().unwrap().replace("pub(in ", "pub(in_");
    let code: String =
        code.lines().flat_map(|line| [line.split("//").next().unwrap(), " "]).collect();
    let (mut found, mut path, mut groups) = (Vec::new(), Vec::<String>::new(), Vec::new());
    for piece in code.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let (word, mark) = piece.split_at(piece.char_indices().last().unwrap().0);
        if !word.is_empty() && (!path.is_empty() || word == "crate" || word == "super") {
            path.push(word.to_owned());
        }
        if mark == "{" && word.is_empty() && !path.is_empty() {
            groups.push(path.clone());
        } else if mark != ":" {
            if (!word.is_empty() || mark == "*") && path.len() + usize::from(mark == "*") > 1 {
                found.push(path);
            }
            groups.pop_if(|_| mark == "}");
            path = groups.last().cloned().unwrap_or_default();
        }
    }
    found
}

/// For each import: the innermost folder around both ends, and what each end is within it. The
/// folder's own file is "mod".
fn imports(sources: &Sources) -> BTreeSet<(String, String, String)> {
    let mut imports = BTreeSet::new();
    let exported = paths(&sources["lib"].replace("\npub use ", "\npub use crate::"));
    for (module, text) in sources {
        let from: Vec<&str> = module.split("::").collect();
        for path in paths(text) {
            // What the library exports at its top counts as imported from where it is defined.
            let is_top = from[0] == "lib"
                && path[0] == "crate"
                && path.get(1).is_some_and(|name| !sources.contains_key(&format!("lib::{name}")));
            let is_same = |export: &&Vec<String>| is_top && export.last() == path.get(1);
            let mut to = from.clone();
            for name in exported.iter().find(is_same).unwrap_or(&path) {
                match name.as_str() {
                    "crate" => to.truncate(1),
                    "super" => to.truncate((to.len() - 1).max(1)),
                    name if sources.contains_key(&format!("{}::{name}", to.join("::"))) => {
                        to.push(name)
                    }
                    _ => break,
                }
            }
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            if let Some(importer) = from.get(shared) {
                let imported = to.get(shared).unwrap_or(&"mod");
                imports.insert((
                    from[..shared].join("::"),
                    importer.to_string(),
                    imported.to_string(),
                ));
            }
        }
    }
    imports
}

fn faults(sources: &Sources) -> Vec<String> {
    let imports = imports(sources);
    let leads_to = |folder: &String, from: &String, to: &String| {
        let mut reached = BTreeSet::from([from]);
        for _ in imports.iter().filter(|import| import.0 == *folder) {
            let next = imports.iter().filter(|(f, a, _)| f == folder && reached.contains(a));
            reached.extend(next.map(|import| &import.2).collect::<Vec<_>>());
        }
        reached.contains(to)
    };
    let mut faults = Vec::new();
    for (folder, a, b) in &imports {
        if let Some((_, layers)) = LAYERS.iter().find(|(listed, _)| listed == folder) {
            let named = |name: &str| {
                layers.split(' ').position(|layer| layer.split('|').any(|m| m == name))
            };
            let layer = |name: &str| {
                if name == "mod" { Some(usize::MAX) } else { named(name).or(named("*")) }
            };
            match (layer(a), layer(b)) {
                (Some(above), Some(below)) if above > below => {}
                (Some(_), Some(_)) => {
                    faults.push(format!("{folder}: {a} imports {b}, which is not below it"))
                }
                _ => faults.push(format!("{folder}: {a} or {b} has no layer")),
            }
        } else if WITHOUT_CIRCLES.iter().any(|top| folder.starts_with(top))
            && (b == "mod" || leads_to(folder, b, a))
        {
            faults.push(format!("{folder}: {a} imports {b}, which leads back to it"));
        }
    }
    faults
}

#[test]
fn imports_flow_one_way() {
    assert_eq!(faults(&sources()), [""; 0]);
}

#[test]
fn an_upward_or_circular_import_is_found() {
    let clean = sources();
    let known = faults(&clean);
    for (module, line, fault) in [
        (
            "lib::model::rule",
            "use crate::solve::Options;",
            "lib: model imports solve, which is not below it",
        ),
        (
            "lib::model::rule",
            "use crate::{model::{Edge, Costs}, io::Format};",
            "lib: model imports io, which is not below it",
        ),
        (
            "lib::model::rule",
            "use crate::Outcome;",
            "lib: model imports solve, which is not below it",
        ),
        (
            "lib::model::rule",
            "use super::super::*;",
            "lib: model imports mod, which is not below it",
        ),
        (
            "lib::solve::part",
            "fn f() { super::search::run() }",
            "lib::solve: part imports search, which is not below it",
        ),
        (
            "lib::io::formats::gr",
            "use super::csv::write;",
            "lib::io::formats: gr imports csv, which is not below it",
        ),
        ("lib::solve::novel", "use super::part::Part;", "lib::solve: novel or part has no layer"),
        (
            "verifier::proofs::walk",
            "use super::tour::check;",
            "verifier::proofs: walk imports tour, which is not below it",
        ),
        (
            "verifier::input::text",
            "use super::cursor::Cursor;",
            "verifier::input: text imports cursor, which leads back to it",
        ),
        (
            "verifier::proofs::tree::steps",
            "use super::check;",
            "verifier::proofs::tree: steps imports mod, which leads back to it",
        ),
    ] {
        let mut sources = clean.clone();
        sources.entry(module.to_owned()).or_default().insert_str(0, &format!("{line}\n"));
        assert!(
            faults(&sources).contains(&fault.to_owned()) && !known.contains(&fault.to_owned()),
            "{line}"
        );
    }
}
