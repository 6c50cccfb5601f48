//! What every importer fills, the [`Draft`], and what it fills it from: names, amounts, rows of
//! cells and the user's options. Nothing here knows a format's syntax.

mod amount;
mod draft;
mod format;
mod labels;
mod links;
mod names;
mod options;
mod plain;
mod reading;
mod rule;
mod sheet;

pub(super) use amount::Notation;
pub(super) use draft::{DEFAULT_R, Draft};
pub use format::Format;
pub(super) use labels::{DistinctLabels, Label, is_unprintable};
pub(super) use links::{Attribute, Link, Network, is_known_attribute};
pub(super) use names::{Directory, Interner, tidy};
pub use options::{DecimalMark, ImportOptions};
pub(super) use plain::{PlainGraph, counts, without_parallels};
pub(super) use reading::{Reading, decode};
pub(super) use rule::Degree;
pub(super) use sheet::{Row, Sheet, as_text};
