//! `mrcf draw`: a picture of an instance and an answer, as DOT, as SVG through Graphviz, or for a map.

use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use clap::ValueEnum;
use mrcf::io::Map;
use mrcf::{Instance, Solution};

use crate::console;
use crate::failure::Failure;
use crate::filter::FilterArgs;
use crate::input::named_bytes;

/// Past this many vertices and edges, Graphviz takes minutes to draw what nobody can read.
const SVG_LIMIT: u64 = 30_000;

/// Draw an instance, with an answer's edges in bold
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf draw net.mrcf -o net.svg
  mrcf solve net.mrcf | mrcf draw net.mrcf - -o answer.svg
  mrcf draw net.mrcf answer.txt | dot -Tpng > answer.png
  mrcf draw town.mrcf town.cert -o drive.geojson")]
pub(crate) struct Args {
    /// The format; SVG needs Graphviz [default: as the output's name ends, or else dot]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Picture>,
    #[command(flatten)]
    files: FilterArgs,
    /// An answer or certificate from `mrcf solve`
    answer: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Picture {
    Dot,
    Svg,
    Geojson,
    Gpx,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let picture = args.picture()?;
    let instance = args.files.load(args.answer.as_deref())?;
    let solution = args.solution(&instance)?;
    match picture {
        Picture::Dot => {
            args.files.write(|out| mrcf::io::write_dot(&instance, solution.as_ref(), out))
        }
        Picture::Svg => {
            let svg = svg(&instance, solution.as_ref(), args.files.quiet)?;
            args.files.write(|out| out.write_all(&svg))
        }
        Picture::Geojson | Picture::Gpx => {
            let map = Map::new(&instance, solution.as_ref()).map_err(Failure::input)?;
            let fault = "the positions are not degrees of longitude and latitude";
            match (picture, map.is_in_degrees()) {
                (Picture::Gpx, true) => args.files.write(|out| map.write_gpx(out)),
                (Picture::Gpx, false) => {
                    Err(Failure::input(format_args!("{fault}, which GPX needs")))
                }
                (_, is_in_degrees) => {
                    if !is_in_degrees && !args.files.quiet {
                        console::warn(format_args!(
                            "{fault}; tell the map which projection they have"
                        ));
                    }
                    args.files.write(|out| map.write_geojson(out))
                }
            }
        }
    }
}

impl Args {
    fn picture(&self) -> Result<Picture, Failure> {
        let extension =
            self.files.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match (self.to, extension.as_str()) {
            (Some(picture), _) => Ok(picture),
            (None, "svg") => Ok(Picture::Svg),
            (None, "geojson") => Ok(Picture::Geojson),
            (None, "gpx") => Ok(Picture::Gpx),
            (None, "png" | "pdf" | "jpg" | "jpeg" | "eps") => Err(Failure::input(format_args!(
                "pictures are DOT or SVG; for others, pipe the DOT into `dot -T{extension}`"
            ))),
            (None, _) => Ok(Picture::Dot),
        }
    }

    fn solution(&self, instance: &Instance) -> Result<Option<Solution>, Failure> {
        let Some(path) = &self.answer else { return Ok(None) };
        let (name, bytes) = named_bytes(path)?;
        let answer = mrcf::io::read_answer(&name, &bytes, instance).map_err(Failure::input)?;
        if answer.solution.is_none() && !self.files.quiet {
            console::warn(format_args!("the answer is {}, so no edges are chosen", answer.status));
        }
        Ok(answer.solution)
    }
}

fn svg(instance: &Instance, solution: Option<&Solution>, quiet: bool) -> Result<Vec<u8>, Failure> {
    if u64::from(instance.vertex_count()) + u64::from(instance.edge_count()) > SVG_LIMIT {
        return Err(Failure::input(format_args!(
            "SVG is limited to {SVG_LIMIT} vertices and edges together; --to dot has no limit"
        )));
    }
    let output = run_graphviz(instance, solution).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Failure::external(
            "SVG needs the program `dot` from Graphviz, which was not found; --to dot works without it",
        ),
        _ => Failure::external(format_args!("cannot run Graphviz: {error}")),
    })?;
    let log = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(Failure::external(format_args!(
            "Graphviz failed ({}): {}",
            output.status,
            log.trim()
        )));
    }
    if !quiet && let Some(line) = log.lines().next() {
        console::warn(format_args!("from Graphviz: {line}"));
    }
    Ok(output.stdout)
}

/// The graph goes through a nameless file, so that neither program waits for the other.
fn run_graphviz(instance: &Instance, solution: Option<&Solution>) -> io::Result<Output> {
    let mut writer = BufWriter::new(tempfile::tempfile().map_err(io::Error::other)?);
    mrcf::io::write_dot(instance, solution, &mut writer)?;
    let mut file = writer.into_inner()?;
    file.rewind()?;
    Command::new("dot").arg("-Tsvg").stdin(Stdio::from(file)).output()
}
