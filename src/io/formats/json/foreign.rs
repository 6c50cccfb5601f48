//! Node-link documents from networkx or D3, whose nodes and edges may have any attributes.

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::io::network::{Attribute, Interner, Link, Network, tidy};
use crate::io::text::quoted;

/// From here on, a double no longer holds every whole number.
const EXACT_DOUBLES: f64 = (1u64 << 53) as f64;

#[derive(Deserialize)]
pub(super) struct Document {
    #[serde(default)]
    directed: bool,
    nodes: Vec<Map<String, Value>>,
    #[serde(alias = "links")]
    edges: Vec<Map<String, Value>>,
}

impl Document {
    pub(super) fn into_network(self) -> Result<Network, String> {
        let mut network = Network { is_directed: self.directed, ..Network::default() };
        for (index, node) in self.nodes.iter().enumerate() {
            // Without an id, edges refer to a node by its place in the list.
            let id = node.get("id").map_or_else(|| index.to_string(), text);
            let vertex = network.vertices.intern(&id);
            if id.is_empty() || vertex as usize != index {
                return Err(format!(
                    "node {}: its id {} is empty or taken",
                    index + 1,
                    quoted(&id)
                ));
            }
            let label = node.get("name").or(node.get("label")).map(text);
            network
                .labels
                .extend(label.filter(|label| !label.is_empty()).map(|label| (vertex, label)));
        }
        let mut attributes = Interner::default();
        for (index, mut edge) in self.edges.into_iter().enumerate() {
            let mut end = |key: &str| {
                let id =
                    edge.remove(key).ok_or_else(|| format!("edge {} has no `{key}`", index + 1))?;
                let id = text(&id);
                let vertex = network.vertices.get(&id);
                vertex
                    .ok_or_else(|| format!("edge {}: there is no node {}", index + 1, quoted(&id)))
            };
            let mut link =
                Link { ends: [end("source")?, end("target")?], values: Vec::new(), offset: None };
            for (name, value) in edge {
                let attribute = attributes.intern(&name) as usize;
                if attribute == network.attributes.len() {
                    network.attributes.push(Attribute { name, ..Attribute::default() });
                }
                link.values.push((attribute, text(&value)));
            }
            network.links.push(link);
        }
        Ok(network)
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => tidy(text).into_owned(),
        // Its digits may have been rounded, so it must not pass for an amount.
        Value::Number(number) if number.is_f64() && number.as_f64() >= Some(EXACT_DOUBLES) => {
            format!("about {number}")
        }
        other => other.to_string(),
    }
}
