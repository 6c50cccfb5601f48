//! Node-link documents from networkx or D3, whose nodes and edges may have any attributes.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::io::network::{Coordinates, Link, Network, Reading, tidy};
use crate::io::text::quoted;

/// From here on, a double no longer holds every whole number.
const EXACT_DOUBLES: f64 = (1u64 << 53) as f64;

type Object = Map<String, Value>;

#[derive(Deserialize)]
pub(super) struct Document {
    #[serde(default)]
    directed: bool,
    #[serde(default)]
    graph: Value,
    nodes: Vec<Object>,
    edges: Option<Vec<Object>>,
    links: Option<Vec<Object>>,
}

impl Document {
    pub(super) fn into_network(mut self, reading: &mut Reading) -> Result<Network, String> {
        let mut network = Network::default();
        if let Some(crs) = self.graph.get("crs") {
            network.coordinates.set_system(&text(crs));
        }
        for (index, node) in self.nodes.iter().enumerate() {
            add_node(&mut network, index, node)?;
        }
        let is_old_style = self.links.is_some();
        let mut edges = match (self.edges.take(), self.links.take()) {
            (Some(edges), None) | (None, Some(edges)) => edges,
            _ => return Err("expected one list of edges, under `edges` or `links`".to_owned()),
        };
        let mut ends = Vec::new();
        for (number, edge) in (1..).zip(&mut edges) {
            for key in ["source", "target"] {
                ends.push(edge.remove(key).ok_or_else(|| format!("edge {number} has no `{key}`"))?);
            }
        }
        let ends = self.vertices_at(&ends, &network, is_old_style, reading)?;
        for (edge, (u, v)) in edges.into_iter().zip(ends.into_iter().tuples()) {
            let values =
                edge.iter().map(|(name, value)| (network.attribute(name), text(value))).collect();
            network.links.push(Link { ends: [u, v], is_arc: self.directed, values, offset: None });
        }
        Ok(network)
    }

    /// An end is a node's id, or in the files of D3 and of old networkx its place in the list.
    fn vertices_at(
        &self,
        ends: &[Value],
        network: &Network,
        is_old_style: bool,
        reading: &mut Reading,
    ) -> Result<Vec<u32>, String> {
        let by_id: Result<Vec<u32>, String> = (ends.iter().map(text).enumerate())
            .map(|(index, id)| {
                let fault = || format!("edge {}: there is no node {}", index / 2 + 1, quoted(&id));
                network.vertices.get(&id).ok_or_else(fault)
            })
            .collect();
        let place = |end: &Value| end.as_u64().filter(|&place| place < self.nodes.len() as u64);
        let by_place: Option<Vec<u32>> = ends.iter().map(|end| Some(place(end)? as u32)).collect();
        let Some(by_place) = by_place.filter(|places| by_id.as_ref() != Ok(places)) else {
            return by_id;
        };
        // Only the versions of networkx that count places write the graph's attributes as a list.
        if by_id.is_err()
            && (is_old_style
                || !self.nodes.iter().any(|node| node.get("id").is_some_and(Value::is_number)))
            || is_old_style && self.graph.is_array()
        {
            reading.warn("`source` and `target` are taken as places in the list of nodes, from 0, and not as ids");
            return Ok(by_place);
        }
        if is_old_style {
            reading.warn("`source` and `target` are taken as ids; in some old files they are places in the list of nodes");
        }
        by_id
    }
}

fn add_node(network: &mut Network, index: usize, node: &Object) -> Result<(), String> {
    let id = node.get("id").map_or_else(|| index.to_string(), text);
    let vertex = network.vertices.intern(&id);
    if id.is_empty() || vertex as usize != index {
        return Err(format!("node {}: its id {} is empty or taken", index + 1, quoted(&id)));
    }
    let label = node.get("name").or(node.get("label")).map(text);
    network.labels.extend(
        label.filter(|label| !label.is_empty() && label != "NaN").map(|label| (vertex, label)),
    );
    for (name, value) in node.iter().filter(|(name, _)| Coordinates::wants(name)) {
        network.coordinates.describe(vertex, name, &text(value));
    }
    Ok(())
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
