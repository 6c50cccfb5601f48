//! Node-link JSON. Ours is a node-link document too, with the rest of the instance in `graph.mrcf`,
//! so networkx reads it and hands it back whole. Other documents are read as named networks.

mod foreign;
mod native;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(crate) use native::write;

use crate::io::network::{Draft, Reading};
use crate::io::text::{ReadError, Source};

/// Just enough of a document to tell whose it is.
#[derive(Deserialize)]
#[serde(expecting = "a node-link object with `nodes` and `edges`")]
struct Outline {
    #[serde(default)]
    graph: Value,
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    if source.text().trim_start().starts_with('[') {
        return Err(
            source.error("expected a node-link object with `nodes` and `edges`, not a list")
        );
    }
    let outline: Outline = deserialize(source)?;
    let Some(ours) = outline.graph.get("mrcf") else {
        reading.refuse_table_options()?;
        let document: foreign::Document = deserialize(source)?;
        return document.into_network().map_err(|cause| source.error(cause))?.into_draft(reading);
    };
    if ours.get("version").and_then(Value::as_u64).is_some_and(|found| found != native::VERSION) {
        let cause = format!("`graph.mrcf.version` is not {}, the one known here", native::VERSION);
        return Err(source.error(cause));
    }
    reading.refuse_columns()?;
    let document: native::Document = deserialize(source)?;
    document.into_draft().map_err(|cause| source.error(cause))
}

/// Parses the whole text. serde_json refuses nesting deeper than 128 in what it keeps.
fn deserialize<T: DeserializeOwned>(source: &Source) -> Result<T, ReadError> {
    serde_json::from_str(source.text()).map_err(|error| {
        let lines_before = source.text().split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        source.error_at_offset(offset, format_args!("in the JSON: {cause}"))
    })
}
