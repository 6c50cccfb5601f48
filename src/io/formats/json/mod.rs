//! Node-link JSON. Ours is a node-link document too, with the rest of the instance in `graph.mrcf`,
//! so networkx reads it and hands it back whole. Other documents are read as named networks.

mod foreign;
mod native;
mod values;

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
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
    /// The keys by which GeoJSON and Cytoscape's documents are known.
    features: Option<IgnoredAny>,
    elements: Option<IgnoredAny>,
    nodes: Option<IgnoredAny>,
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let source = reading.source;
    if source.text().trim_start().starts_with('[') {
        return Err(
            source.error("expected a node-link object with `nodes` and `edges`, not a list")
        );
    }
    let text = &with_quoted_specials(source.text());
    let outline: Outline = deserialize(text, source)?;
    let other = [(outline.features, "GeoJSON"), (outline.elements, "Cytoscape's JSON")];
    if let Some((_, what)) = other.iter().find(|(key, _)| key.is_some() && outline.nodes.is_none())
    {
        return Err(source.error(format_args!(
            "this is {what}, which is not read; save its edges as CSV or GraphML"
        )));
    }
    let Some(ours) = outline.graph.get("mrcf") else {
        reading.refuse_table_options()?;
        let document: foreign::Document = deserialize(text, source)?;
        return document
            .into_network(reading)
            .map_err(|cause| source.error(cause))?
            .into_draft(reading);
    };
    if ours.get("version").and_then(Value::as_u64).is_some_and(|found| !(1..=2).contains(&found)) {
        let cause = "`graph.mrcf.version` is not 1 or 2, which are those known here";
        return Err(source.error(cause));
    }
    reading.refuse_columns()?;
    let document: native::Document = deserialize(text, source)?;
    document.into_draft().map_err(|cause| source.error(cause))
}

/// Python writes `NaN` and `Infinity` bare, which JSON forbids. As strings, they only matter where they are used.
fn with_quoted_specials(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut quoted, mut copied) = (String::new(), 0);
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut is_escaped) || at < copied => {}
            b'\\' => is_escaped = is_in_string,
            b'"' => is_in_string = !is_in_string,
            b'N' | b'I' | b'-' if !is_in_string => {
                let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
                if let Some(word) = words.find(|word| text[at..].starts_with(word)) {
                    quoted.extend([&text[copied..at], "\"", word, "\""]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    (quoted + &text[copied..]).into()
}

/// Parses the whole text, which has the lines of `source`. serde_json refuses nesting deeper than 128 in what it keeps.
fn deserialize<T: DeserializeOwned>(text: &str, source: &Source) -> Result<T, ReadError> {
    serde_json::from_str(text).map_err(|error| {
        let lines_before = source.text().split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        source.error_at_offset(offset, format_args!("in the JSON: {cause}"))
    })
}
