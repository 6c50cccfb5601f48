//! What every importer fills, the [`Draft`], and what it fills it from: names, amounts, positions,
//! rows of cells and the user's options. Nothing here knows a format's syntax.

mod amount;
mod attributes;
mod axes;
mod columns;
mod directory;
mod draft;
mod format;
mod graph;
mod labels;
mod links;
mod names;
mod options;
mod places;
mod plain;
mod points;
mod reading;
mod repeats;
mod rule;
mod sheet;
mod streets;
mod tasks;
mod timetable;

pub(super) use amount::{Notation, Tally};
pub(super) use attributes::{Attribute, is_identifier, is_known_attribute};
pub(super) use axes::Axes;
pub(super) use columns::{
    Columns, HEADER_ROWS, MOST_COLUMNS, Role, labels_rows, listing, plain, words,
};
pub(super) use directory::Directory;
pub(super) use draft::{DEFAULT_R, Detail, Draft, MOST_TURNS, PairCost};
pub use format::Format;
pub(super) use graph::{Link, Network};
pub(super) use labels::{DistinctLabels, Label, is_unprintable};
pub(super) use names::{Interner, identity, tidy};
pub use options::{Cover, DecimalMark, ImportOptions};
pub(super) use places::{Axis, Coordinates, EARTH_RADIUS, Place, Positions, coordinate};
pub(super) use plain::{PlainGraph, counts};
pub(super) use points::{MOST_POINTS, Rounding, complete_graph, join_points};
pub(super) use reading::{Reading, decode};
pub(super) use repeats::without_parallels;
pub(super) use rule::Degree;
pub(super) use sheet::{
    COMMENT_MARKS, Row, Separator, Sheet, as_text, dictionary, starts_comment, usual_width,
};
pub use tasks::explain_walk;
pub(super) use tasks::{Obstacles, task_name};
pub(super) use timetable::{Connection, Timetable};
