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

/// What every vertex pays if all its pairs have the least cost: c_min * n * C(r, 2) without rules.
fn trivial_bound(instance: &Instance) -> u64 {
    let least = instance.costs().least();
    let at_vertex = |vertex| {
        let paid = instance.rule(vertex).choices().iter().map(|&(degree, price)| {
            let pairs = u64::from(degree) * u64::from(degree.saturating_sub(1)) / 2;
            pairs.saturating_mul(least).saturating_add(price)
        });
        paid.min().unwrap_or(0)
    };
    (0..instance.vertex_count()).map(at_vertex).fold(0, u64::saturating_add)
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
            trivial_bound: trivial_bound(instance),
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
        rows.iter().try_for_each(|(name, value)| {
            writeln!(out, "{name:18}{}", value.as_deref().unwrap_or("unknown"))
        })
    }
}
