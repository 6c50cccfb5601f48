//! Makes an instance from a file in any format, and from options for what the file lacks.
//!
//! Each reader gives a [`Draft`], the options adjust it, and the model's builder checks the result.
//! Whatever is dropped or guessed on the way is a warning, and whatever is ambiguous is an error.

mod adjust;
mod amount;
mod cost_table;
mod detect;
mod draft;
mod names;
mod network;
mod options;
mod plain;
mod sheet;

use std::fmt::Display;

pub(super) use draft::{DEFAULT_R, Draft};
pub(super) use names::{Interner, identity, tidy};
pub(super) use network::{Attribute, Link, Network, is_known_attribute};
pub use options::{DecimalMark, ImportOptions};
pub(super) use plain::PlainGraph;
pub(super) use sheet::{Row, Sheet, as_text};

use super::error::quoted;
use super::source::Certainty;
use super::{Format, ReadError, Source, csv, dimacs, gr, graphml, json, mrcf};
use crate::model::Instance;

const GUESSED: &str =
    "the file is not UTF-8, so it is read as Windows-1252; if names look wrong, give --encoding";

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

fn decode<'a>(
    name: &'a str,
    bytes: &'a [u8],
    options: &ImportOptions,
) -> Result<Source<'a>, ReadError> {
    let code_page = options.encoding.as_deref().map(|label| {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let cause = format!("{} is not a known name, such as windows-1251", quoted(label));
            ReadError::new("--encoding", None, cause)
        })
    });
    Source::decode_as(name, bytes, code_page.transpose()?)
}

/// A file being read: its text, the options, and the warnings so far.
pub(super) struct Reading<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) options: &'a ImportOptions,
    warnings: Vec<String>,
}

impl Reading<'_> {
    pub(super) fn warn(&mut self, cause: impl Display) {
        self.note(&self.source.error(cause));
    }

    /// Keeps an error that is not fatal as a warning.
    pub(super) fn note(&mut self, fault: &ReadError) {
        self.warnings.push(fault.to_string());
    }

    /// Refuses the options that choose columns, for a file that has none.
    pub(super) fn refuse_columns(&self) -> Result<(), ReadError> {
        let ImportOptions { colour_column, weight_column, .. } = self.options;
        if colour_column.is_some() || weight_column.is_some() {
            let cause = "this file has no named columns for --colour-column or --weight-column";
            return Err(self.source.error(cause));
        }
        self.refuse_table_options()
    }

    /// Refuses the options that only a CSV file can follow.
    pub(super) fn refuse_table_options(&self) -> Result<(), ReadError> {
        let ImportOptions { source_column, target_column, header, .. } = self.options;
        if source_column.is_some() || target_column.is_some() || header.is_some() {
            let cause = "--source-column, --target-column and --header are for CSV files only";
            return Err(self.source.error(cause));
        }
        Ok(())
    }

    /// Where names are only shown, the wrong code page does not change the answer.
    fn check_names(&mut self, instance: &Instance) {
        let mut names =
            instance.vertex_names().chain(instance.colour_names()).map(|(_, name)| name);
        if self.source.certainty() != Certainty::Known && names.any(|name| !name.is_ascii()) {
            self.warn(GUESSED);
        }
    }

    /// Where names are identities, a guessed code page is worth a word.
    fn check_encoding(&mut self) -> Result<(), ReadError> {
        let text = self.source.text();
        let first = || text.find(|character: char| !character.is_ascii()).unwrap_or(0);
        match self.source.certainty() {
            Certainty::Known => {}
            Certainty::Guessed => self.note(&self.source.error_at_offset(first(), GUESSED)),
            Certainty::Mixed => {
                let cause = "only some lines are UTF-8; save the file as UTF-8, or give --encoding";
                return Err(self.source.error_at_offset(first(), cause));
            }
        }
        Ok(())
    }
}
