//! A file while it is being read.

use std::fmt::Display;

use super::amount::Notation;
use super::options::ImportOptions;
use crate::io::text::{Certainty, ReadError, Source, quoted};
use crate::model::Instance;

const GUESSED: &str =
    "the file is not UTF-8, so it is read as Windows-1252; if names look wrong, give --encoding";

pub(crate) fn decode<'a>(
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
pub(crate) struct Reading<'a> {
    pub(crate) source: &'a Source<'a>,
    pub(crate) options: &'a ImportOptions,
    /// How the options write amounts. Those of the files derive from it.
    pub(crate) notation: Notation,
    pub(crate) warnings: Vec<String>,
    /// What was taken for what, as phrases for the summary.
    pub(crate) facts: Vec<String>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(
        source: &'a Source<'a>,
        options: &'a ImportOptions,
        notation: &Notation,
    ) -> Self {
        Self {
            source,
            options,
            notation: notation.clone(),
            warnings: Vec::new(),
            facts: Vec::new(),
        }
    }

    /// Reads another file on behalf of this one, which gets its warnings.
    pub(crate) fn within<T>(
        &mut self,
        source: &Source,
        read: impl FnOnce(&mut Reading) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let mut inner = Reading::new(source, self.options, &self.notation);
        inner.check_encoding()?;
        let value = read(&mut inner)?;
        self.warnings.append(&mut inner.warnings);
        Ok(value)
    }

    pub(crate) fn warn(&mut self, cause: impl Display) {
        self.note(&self.source.error(cause));
    }

    /// Keeps an error that is not fatal as a warning.
    pub(crate) fn note(&mut self, fault: &ReadError) {
        self.warnings.push(fault.to_string());
    }

    /// Refuses the options that choose columns, for a file that has none.
    pub(crate) fn refuse_columns(&self) -> Result<(), ReadError> {
        let ImportOptions { colour_column, weight_column, .. } = self.options;
        if colour_column.is_some() || weight_column.is_some() {
            let cause = "this file has no named columns for --colour-column or --weight-column";
            return Err(self.source.error(cause));
        } else if self.options.cover_column.is_some() {
            return Err(self.source.error("this file has no named columns for --cover-column"));
        }
        self.refuse_table_options()
    }

    /// Refuses the options that only a CSV file can follow.
    pub(crate) fn refuse_table_options(&self) -> Result<(), ReadError> {
        let ImportOptions { source_column, target_column, header, .. } = self.options;
        if source_column.is_some() || target_column.is_some() || header.is_some() {
            let cause = "--source-column, --target-column and --header are for tables only";
            return Err(self.source.error(cause));
        }
        Ok(())
    }

    /// Where names are only shown, the wrong code page does not change the answer.
    pub(crate) fn check_names(&mut self, instance: &Instance) {
        let mut names =
            instance.vertex_names().chain(instance.colour_names()).map(|(_, name)| name);
        if self.source.certainty() != Certainty::Known && names.any(|name| !name.is_ascii()) {
            self.warn(GUESSED);
        }
    }

    /// Where names are identities, a guessed code page is worth a word.
    pub(crate) fn check_encoding(&mut self) -> Result<(), ReadError> {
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
