//! Makes an instance from a file in any format, and from options for what the file lacks.
//!
//! Each reader gives a [`Draft`], the options adjust it, and the model's builder checks the result.
//! Whatever is dropped or guessed on the way is a warning, and whatever is ambiguous is an error.

mod containers;
mod scale;

use std::path::Path;

use super::formats::{csv, dimacs, gml, gr, graphml, gtfs, json, matrix_market, mrcf, tsplib};
use super::network::{Draft, Format, ImportOptions, Notation, Reading, Separator, decode};
use super::text::{Archive, ReadError, Source, Workbook};
use super::{adjust, detect};
use crate::model::Instance;

/// How many zips may be inside each other.
const MOST_ZIPS: usize = 2;

/// An instance, and how it came from its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The instance, with the options applied.
    pub instance: Instance,
    /// The format of the file.
    pub format: Format,
    /// Whether the file is a `.mrcf` that means exactly this instance, as a certificate needs.
    pub is_exact_mrcf: bool,
    /// What was dropped, merged or guessed, each with its place in the file.
    pub warnings: Vec<String>,
    /// One line with the format, what was taken as ends, colour and weight, and the counts.
    pub summary: String,
}

/// Reads an instance in any [`Format`]. `source_name` stands for the file in messages.
///
/// ```
/// let csv = "from,to,line\nA,B,red\nB,C,red\nC,A,blue\n";
/// let mut options = mrcf::io::ImportOptions::default();
/// options.change_cost = Some("5".into());
/// let instance = mrcf::io::import("net.csv", csv.as_bytes(), &options)?.instance;
/// assert_eq!(instance.vertex_name(2), Some("C"));
/// assert_eq!(instance.costs().get(0, 1), 5);
/// # Ok::<(), mrcf::io::ReadError>(())
/// ```
pub fn import(
    source_name: &str,
    bytes: &[u8],
    options: &ImportOptions,
) -> Result<Imported, ReadError> {
    with_advice(options, &|options, notation| from_bytes(source_name, bytes, 0, options, notation))
}

/// As [`import`], for a GTFS feed that is unpacked in a folder.
pub fn import_folder(path: &Path, options: &ImportOptions) -> Result<Imported, ReadError> {
    let name = &path.display().to_string();
    if !gtfs::is_in(&Archive::folder(name, path)) {
        let cause = "this is a folder, and has no stop_times.txt as a GTFS feed would";
        return Err(ReadError::new(name, None, cause));
    }
    with_advice(options, &|options, notation| {
        from_feed(name, Archive::folder(name, path), options, notation)
    })
}

type Read<'a> = &'a dyn Fn(&ImportOptions, &Notation) -> Result<Imported, ReadError>;

fn with_advice(options: &ImportOptions, read: Read) -> Result<Imported, ReadError> {
    let notation = Notation::new(options);
    read(options, &notation).map_err(|error| match notation.tally().fractions {
        1.. if !options.round => {
            scale::advise(error, options, &|options, notation| read(options, notation).map(drop))
        }
        _ => error,
    })
}

fn from_bytes(
    name: &str,
    bytes: &[u8],
    depth: usize,
    options: &ImportOptions,
    notation: &Notation,
) -> Result<Imported, ReadError> {
    if let Some(cause) = detect::foreign_binary(bytes) {
        return Err(ReadError::new(name, None, cause));
    }
    if !Archive::is_zip(bytes) {
        return from_text(&mut Reading::new(&decode(name, bytes, options)?, options, notation));
    }
    if depth == MOST_ZIPS {
        return Err(ReadError::new(name, None, "this zip is inside two others; unpack it first"));
    }
    let mut archive = Archive::zip(name, bytes)?;
    if Workbook::is_in(&archive) {
        let (source, others) = containers::sheet(name, bytes, options)?;
        let mut reading = Reading::new(&source, options, notation);
        others.into_iter().for_each(|others| reading.warn(others));
        let draft = csv::parse(&mut reading, csv::separator(&source, options, false))?;
        finish(draft, Format::Xlsx, &mut reading)
    } else if gtfs::is_in(&archive) {
        from_feed(name, archive, options, notation)
    } else {
        let (path, others) = containers::only_network(name, &mut archive, options)?;
        let (name, bytes) = archive.read(&path)?;
        let mut imported = from_bytes(&name, &bytes, depth + 1, options, notation)?;
        imported.warnings.extend(others);
        Ok(imported)
    }
}

fn from_feed(
    name: &str,
    mut archive: Archive,
    options: &ImportOptions,
    notation: &Notation,
) -> Result<Imported, ReadError> {
    let source = Source::decode(name, &[])?;
    let mut reading = Reading::new(&source, options, notation);
    reading.refuse_columns()?;
    let draft = gtfs::parse(&mut archive, &mut reading)?;
    finish(draft, Format::Gtfs, &mut reading)
}

fn from_text(reading: &mut Reading) -> Result<Imported, ReadError> {
    let (source, options) = (reading.source, reading.options);
    let mut format = options.format.map_or_else(|| detect::format(source), Ok)?;
    if options.sheet.is_some() || matches!(format, Format::Xlsx | Format::Gtfs) {
        let what = if format == Format::Gtfs { "zipped GTFS feed" } else { ".xlsx workbook" };
        return Err(source.error(format_args!("this is no {what}")));
    }
    match format {
        Format::Mrcf | Format::Gr | Format::Dimacs | Format::MatrixMarket | Format::Tsplib => {
            reading.refuse_columns()?
        }
        _ => reading.check_encoding()?,
    }
    let draft = match format {
        Format::Mrcf => return from_mrcf(reading),
        Format::Gr => gr::parse(reading),
        Format::Dimacs => dimacs::parse(reading),
        Format::MatrixMarket => matrix_market::parse(reading),
        Format::Tsplib => tsplib::parse(reading),
        Format::Json => json::parse(reading),
        Format::Graphml => graphml::parse(reading),
        Format::Gml => gml::parse(reading),
        Format::EdgeList => csv::parse(reading, Separator::Blanks),
        Format::Points | Format::Matrix | Format::Adjacency => {
            csv::parse(reading, csv::separator(source, options, true))
        }
        Format::Csv | Format::Tsv | Format::Xlsx | Format::Gtfs => {
            let separator = csv::separator(source, options, options.format.is_none());
            if separator == Separator::Blanks {
                format = Format::EdgeList;
            }
            csv::parse(reading, separator)
        }
    };
    finish(draft?, format, reading)
}

fn from_mrcf(reading: &mut Reading) -> Result<Imported, ReadError> {
    let instance = mrcf::parse(reading.source)?;
    reading.check_names(&instance);
    if !reading.options.adjusts() {
        return Ok(Imported { is_exact_mrcf: true, ..described(instance, Format::Mrcf, reading) });
    }
    let adjusted = finish(Draft::of(&instance), Format::Mrcf, reading)?;
    Ok(Imported { is_exact_mrcf: adjusted.instance == instance, ..adjusted })
}

fn finish(mut draft: Draft, format: Format, reading: &mut Reading) -> Result<Imported, ReadError> {
    if reading.options.join_stops.is_some() && format != Format::Gtfs {
        return Err(reading.source.error("--join-stops is for GTFS feeds"));
    }
    adjust::apply(&mut draft, reading)?;
    let (placed, vertices) = (draft.positions.points.len(), draft.vertices as usize);
    if (1..vertices).contains(&placed)
        && (format != Format::Mrcf || reading.options.positions_file.is_some())
    {
        reading.warn(format_args!("{} of the vertices have no position", vertices - placed));
    }
    let mut instance = draft.build().map_err(|error| reading.source.error(error))?;
    if reading.options.skip_unreachable {
        instance = adjust::skip_unreachable(instance, reading)?;
    }
    let tally = reading.notation.tally();
    if tally.fractions > 0 {
        let (count, error) = (tally.fractions, tally.largest_error);
        let error = if error < 1e-3 { format!("{error:.1e}") } else { format!("{error:.3}") };
        reading.warn(format_args!("{count} amount(s) are rounded; the largest error is {error}"));
    }
    if tally.has_durations {
        reading.warn("durations such as 0:01:30 are counted in seconds");
    }
    Ok(described(instance, format, reading))
}

fn described(instance: Instance, format: Format, reading: &mut Reading) -> Imported {
    let count = |count: usize, one: &str, many: &str| {
        format!("{count} {}", if count == 1 { one } else { many })
    };
    let (one, many) = if instance.is_directed() { ("arc", "arcs") } else { ("edge", "edges") };
    let mut counts = vec![
        count(instance.vertex_count() as usize, "vertex", "vertices"),
        count(instance.edges().len(), one, many),
        count(instance.colour_count() as usize, "colour", "colours"),
    ];
    let extras = [
        (instance.turn_count() as usize, "turn", "turns"),
        (instance.walk().map_or(0, |walk| walk.tasks.len()), "task", "tasks"),
        (instance.positions().count(), "position", "positions"),
    ];
    counts.extend(
        extras
            .into_iter()
            .filter(|extra| extra.0 > 0)
            .map(|(number, one, many)| count(number, one, many)),
    );
    let opening = format!("{}: read as {}", reading.source.name(), format.name());
    let parts = [opening, reading.facts.join(", "), counts.join(", ")];
    let summary = itertools::join(parts.iter().filter(|part| !part.is_empty()), "; ");
    Imported {
        instance,
        format,
        is_exact_mrcf: false,
        warnings: std::mem::take(&mut reading.warnings),
        summary,
    }
}
