//! The matching step beside LEMON's weighted perfect matching, on the same graphs.
//!
//!     cargo bench --bench matching [-- PART_OF_A_NAME]
//!
//! Needs a C++ compiler and LEMON (Debian's `liblemon-dev`). Every graph is regular of degree r + 1,
//! so the edges left out are a perfect matching. LEMON gets that problem ready-made, and its time is
//! that of its algorithm alone. Ours runs from the `Matching` phase to the return of `solve`, so it
//! includes the reduction and the check of the solution. Both use one thread, and the median of three
//! runs counts. The run fails if the optima differ, or if we take more than twice LEMON's time.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use mrcf::generate::{self, Family, Style};
use mrcf::{Event, Instance, Method, Options, Phase};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Name, vertices, r, greatest reload cost and greatest weight.
const CASES: [(&str, u32, u32, u64, u64); 6] = [
    ("cubic-10000", 10_000, 2, 10, 0),
    ("cubic-100000", 100_000, 2, 10, 0),
    ("quartic-100000", 100_000, 3, 10, 0),
    ("cubic-100000-unit-costs", 100_000, 2, 1, 0),
    ("cubic-100000-weighted", 100_000, 2, 1000, 1_000_000),
    ("degree-20-10000", 10_000, 19, 10, 1000),
];

fn main() -> Outcome<ExitCode> {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let folder = tempfile::tempdir()?;
    let (lemon, graph) = (compile_lemon(folder.path())?, folder.path().join("graph"));
    println!("| Graph | Optimum | mrcf (s) | LEMON (s) | Ratio |\n|---|---|---|---|---|");
    let mut ratios = Vec::new();
    for (name, vertices, r, cost, weight) in CASES {
        if !name.contains(&filter) {
            continue;
        }
        let mut style = Style::default();
        (style.colours, style.r, style.costs, style.weights) = (6, r, 1..=cost, 0..=weight);
        let instance = generate::random(Family::Regular { vertices, degree: r + 1 }, &style)?;
        let whole_graph = write_savings(&instance, &graph)?;
        let (optimum, ours) = median(|| run_mrcf(&instance))?;
        let (saved, theirs) = median(|| run_lemon(&lemon, &graph))?;
        if optimum + saved != whole_graph {
            return Err(format!("{name}: {optimum}, but LEMON has {}", whole_graph - saved).into());
        }
        println!("| {name} | {optimum} | {ours:.3} | {theirs:.3} | {:.2} |", ours / theirs);
        ratios.push(ours / theirs);
    }
    let holds = !ratios.is_empty() && ratios.iter().all(|&ratio| ratio <= 2.0);
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn compile_lemon(folder: &Path) -> Outcome<PathBuf> {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/benchmark/matching.cpp");
    let program = folder.join("lemon");
    let mut compiler = Command::new("c++");
    compiler.args(["-O3", "-DNDEBUG", "-w", source, "-llemon", "-o"]).arg(&program);
    match compiler.status() {
        Ok(status) if status.success() => Ok(program),
        _ => Err("cannot build the LEMON driver; install g++ and liblemon-dev".into()),
    }
}

/// Writes each edge with what leaving it out saves, and returns the cost of all edges together.
fn write_savings(instance: &Instance, path: &Path) -> Outcome<u64> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "{} {}", instance.vertex_count(), instance.edge_count())?;
    let mut twice_the_whole = 0;
    for (number, edge) in (0..).zip(instance.edges()) {
        let touching = edge.ends().into_iter().flat_map(|end| instance.edges_at(end));
        let others = touching.filter(|&&other| other != number);
        let colours = others.map(|&other| instance.edges()[other as usize].colour);
        let reloads: u64 = colours.map(|colour| instance.costs().get(edge.colour, colour)).sum();
        writeln!(out, "{} {} {}", edge.u, edge.v, edge.weight + reloads)?;
        twice_the_whole += 2 * edge.weight + reloads;
    }
    out.flush()?;
    Ok(twice_the_whole / 2)
}

/// The value and the seconds of the middle one of three runs.
fn median(run: impl Fn() -> Outcome<(u64, f64)>) -> Outcome<(u64, f64)> {
    let mut runs = [run()?, run()?, run()?];
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ok(runs[1])
}

fn run_mrcf(instance: &Instance) -> Outcome<(u64, f64)> {
    let started = Arc::new(OnceLock::new());
    let noted = Arc::clone(&started);
    let mut options = Options::default();
    (options.method, options.threads) = (Method::Matching, 1);
    options.observer = Some(Arc::new(move |event| {
        if *event == Event::Phase(Phase::Matching) {
            noted.get_or_init(Instant::now);
        }
    }));
    let outcome = mrcf::solve(instance, &options)?;
    let seconds = started.get().ok_or("no matching phase was reported")?.elapsed().as_secs_f64();
    Ok((outcome.answer.solution.ok_or("the graph has no factor")?.cost(), seconds))
}

fn run_lemon(program: &Path, graph: &Path) -> Outcome<(u64, f64)> {
    let output = Command::new(program).stdin(File::open(graph)?).output()?;
    let said = String::from_utf8(output.stdout)?;
    let (weight, seconds) = said.trim().split_once(' ').ok_or("LEMON found no perfect matching")?;
    Ok((weight.parse()?, seconds.parse()?))
}
