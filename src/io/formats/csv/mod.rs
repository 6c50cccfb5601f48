//! Edge lists by name: CSV, TSV, the cells of a worksheet, and words separated by blanks.
//!
//! Such a file says little about itself. So what separates its cells, whether it has a header and
//! which columns are the ends are each decided on evidence, and the user is told where that is weak.

mod ends;
mod evidence;
mod header;
mod lookalikes;
mod matrix;
mod names;
mod points;
mod read;
mod write;

pub(crate) use read::{names_its_ends, parse, separator};
pub(crate) use write::write;
