//! `mrcf info`: an instance's parameters, and what solving it would take.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use itertools::Itertools;
use mrcf::{Forecast, Instance, Options};
use petgraph::unionfind::UnionFind;
use serde::Serialize;

use crate::failure::Failure;
use crate::method::JobArgs;
use crate::watchdog::{self, Stage};
use crate::{memory, streams, units};

/// The time spent on a width that the solver itself would not need.
const WIDTH_TIME: Duration = Duration::from_secs(2);

/// Describe an instance, and predict the time and memory to solve it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf info net.mrcf
  mrcf info net.mrcf --json
  mrcf info net.mrcf --td net.td      also validates the decomposition")]
pub(crate) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    job: JobArgs,
}

/// The field names are the keys of `--json`.
#[derive(Serialize)]
struct Info {
    vertices: u32,
    edges: u32,
    r: u32,
    colours: u32,
    distinct_costs: usize,
    least_degree: usize,
    greatest_degree: usize,
    trivial_bound: u64,
    components: u32,
    width: Option<u32>,
    forced_edges: Option<u32>,
    methods: Option<Vec<&'static str>>,
    predicted_seconds: Option<f64>,
    predicted_bytes: Option<u64>,
    #[serde(flatten)]
    extras: Option<Extras>,
}

/// Shown only for an instance that has some of them.
#[derive(Default, PartialEq, Serialize)]
struct Extras {
    directed: bool,
    connected: bool,
    turns: u64,
    forbidden_turns: usize,
    forbidden_colours: bool,
    positions: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    walk_tasks: Option<usize>,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    args.job.check_readers()?;
    let start = Instant::now();
    let run = args.job.run.start(|| ());
    let stopped = |failure| run.or_stopped(failure);
    let instance = args.job.input.load(args.job.run.quiet).map_err(stopped)?.instance;
    let (mut options, origin) = args.job.method.prepare(&instance, &run).map_err(stopped)?;
    let (reading, held, peak) = (start.elapsed(), memory::resident(), memory::peak());
    let mut info = Info::of(&instance);
    options.time_limit = run.time_left();
    let forecast = mrcf::forecast(&instance, &options).map_err(|error| origin.blame(error))?;
    let supplied = options.decomposition.as_ref().map(|supplied| supplied.width());
    info.width = supplied.or(forecast.width);
    if forecast.stopped.is_none() {
        info.forced_edges = Some(forecast.forced_edges);
        info.methods = Some(methods(&forecast));
        info.predicted_seconds = forecast.seconds.map(|seconds| seconds + reading.as_secs_f64());
        let in_all = |bytes| held.unwrap_or(0).saturating_add(bytes as u64).max(peak.unwrap_or(0));
        info.predicted_bytes = forecast.bytes.map(in_all);
        info.width = info.width.or_else(|| spare_width(&instance, options, run.time_left()));
    }
    watchdog::enter(Stage::Answering);
    streams::print(|out| if args.json { info.write_json(out) } else { info.write_text(out) })?;
    forecast.stopped.map_or(Ok(()), |stop| Err(run.stopped(stop)))
}

fn methods(forecast: &Forecast) -> Vec<&'static str> {
    let parts = [
        ("matching", forecast.matching_parts),
        ("dense", forecast.dense_parts),
        ("search", forecast.search_parts),
    ];
    parts.into_iter().filter(|&(_, count)| count > 0).map(|(name, _)| name).collect()
}

fn spare_width(instance: &Instance, mut options: Options, left: Option<Duration>) -> Option<u32> {
    options.time_limit = Some(left.map_or(WIDTH_TIME, |left| WIDTH_TIME.min(left / 2)));
    mrcf::decompose(instance, &options).ok().map(|found| found.width())
}

impl Extras {
    fn of(instance: &Instance) -> Option<Self> {
        let (costs, turns) = (instance.costs(), instance.listed_turns());
        let (same, different) = costs.default_pairs();
        let mut of_colours = costs.listed_pairs().map(|(.., cost)| cost).chain([same, different]);
        let extras = Self {
            directed: instance.is_directed(),
            connected: instance.is_connected(),
            turns: instance.turn_count(),
            forbidden_turns: turns.iter().filter(|turn| turn.cost.is_none()).count(),
            forbidden_colours: of_colours.any(|cost| cost.is_none()),
            walk_tasks: instance.walk().map(|walk| walk.tasks.len()),
            positions: instance.positions().count(),
        };
        (extras != Self::default()).then_some(extras)
    }

    fn rows(&self) -> impl Iterator<Item = (&'static str, Option<String>)> {
        let word = |is_so: bool| Some(if is_so { "yes" } else { "no" }.to_owned());
        [
            ("directed", word(self.directed)),
            ("one piece", word(self.connected)),
            ("turns", Some(self.turns.to_string())),
            ("forbidden turns", Some(self.forbidden_turns.to_string())),
            ("forbidden colours", word(self.forbidden_colours)),
            ("positions", Some(self.positions.to_string())),
        ]
        .into_iter()
        .chain(self.walk_tasks.map(|tasks| ("tasks of the walk", Some(tasks.to_string()))))
    }
}

impl Info {
    fn of(instance: &Instance) -> Self {
        let vertices = instance.vertex_count();
        let degrees = (0..vertices).map(|vertex| instance.edges_at(vertex).len());
        let (least_degree, greatest_degree) = degrees.minmax().into_option().unwrap_or((0, 0));
        let mut joined = UnionFind::new(vertices as usize);
        let forest = instance.edges().iter().filter(|edge| joined.union(edge.u, edge.v)).count();
        Self {
            vertices,
            edges: instance.edge_count(),
            r: instance.r(),
            colours: instance.colour_count(),
            distinct_costs: instance.costs().distinct().len(),
            least_degree,
            greatest_degree,
            trivial_bound: instance.trivial_bound(),
            extras: Extras::of(instance),
            components: vertices - forest as u32,
            width: None,
            forced_edges: None,
            methods: None,
            predicted_seconds: None,
            predicted_bytes: None,
        }
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let method = self.methods.as_deref().map(|methods| match methods {
            [] => "none: the degree rules decide".to_owned(),
            _ => methods.join(", "),
        });
        let time = self.predicted_seconds.map(units::show_seconds);
        let rows = [
            ("vertices", Some(self.vertices.to_string())),
            ("edges", Some(self.edges.to_string())),
            ("r", Some(self.r.to_string())),
            ("colours", Some(self.colours.to_string())),
            ("distinct costs", Some(self.distinct_costs.to_string())),
            ("least degree", Some(self.least_degree.to_string())),
            ("greatest degree", Some(self.greatest_degree.to_string())),
            ("trivial bound", Some(self.trivial_bound.to_string())),
            ("components", Some(self.components.to_string())),
            ("width", self.width.map(|width| width.to_string())),
            ("forced edges", self.forced_edges.map(|count| count.to_string())),
            ("method", method),
            ("predicted time", time.map(|time| time + " on one thread")),
            ("predicted memory", self.predicted_bytes.map(|bytes| units::show_size(bytes as f64))),
        ];
        rows.into_iter().chain(self.extras.iter().flat_map(Extras::rows)).try_for_each(
            |(name, value)| writeln!(out, "{name:18}{}", value.as_deref().unwrap_or("unknown")),
        )
    }
}
