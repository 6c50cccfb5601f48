//! Makes an instance from a file in any format, and from options for what the file lacks.
//!
//! Each reader gives a [`Draft`], the options adjust it, and the model's builder checks the result.
//! Whatever is dropped or guessed on the way is a warning, and whatever is ambiguous is an error.

use super::formats::{csv, dimacs, gr, graphml, json, mrcf};
use super::network::{Draft, Format, ImportOptions, Reading, decode};
use super::text::ReadError;
use super::{adjust, detect};
use crate::model::Instance;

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
    let source = decode(source_name, bytes, options)?;
    let format = options.format.map_or_else(|| detect::format(&source), Ok)?;
    let mut reading = Reading { source: &source, options, warnings: Vec::new() };
    if matches!(format, Format::Csv | Format::Tsv | Format::Json | Format::Graphml) {
        reading.check_encoding()?;
    }
    let mut original = None;
    let mut draft = match format {
        Format::Mrcf => {
            reading.refuse_columns()?;
            let instance = mrcf::parse(&source)?;
            reading.check_names(&instance);
            if !options.adjusts() {
                return Ok(Imported {
                    instance,
                    format,
                    is_exact_mrcf: true,
                    warnings: reading.warnings,
                });
            }
            Draft::of(original.insert(instance))
        }
        Format::Gr => reading.refuse_columns().and_then(|()| gr::parse(&mut reading))?,
        Format::Dimacs => reading.refuse_columns().and_then(|()| dimacs::parse(&mut reading))?,
        Format::Csv | Format::Tsv => csv::parse(&mut reading)?,
        Format::Json => json::parse(&mut reading)?,
        Format::Graphml => graphml::parse(&mut reading)?,
    };
    adjust::apply(&mut draft, &mut reading)?;
    let instance = draft.build().map_err(|error| source.error(error))?;
    let is_exact_mrcf = original.is_some_and(|original| original == instance);
    Ok(Imported { instance, format, is_exact_mrcf, warnings: reading.warnings })
}
