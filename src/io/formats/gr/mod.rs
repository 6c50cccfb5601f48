//! The graphs that go by `.gr`: PACE's plain ones, DIMACS's for shortest paths, and Steiner problems.
//! Parser functions carry the rule names of `grammars/gr.ebnf`.

mod pace;
mod steiner;

pub use pace::write_gr;

use crate::io::network::{Draft, Reading};
use crate::io::text::ReadError;
use crate::io::text::line::keyword;

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let mut lines = reading.source.lines();
    let opening = lines.find(|line| keyword("p")(line).is_ok() || keyword("section")(line).is_ok());
    match opening.map(keyword("section")) {
        Some(Ok(_)) => steiner::parse(reading),
        _ => pace::parse(reading),
    }
}
