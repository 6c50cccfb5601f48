//! Our own node-link document, which holds a whole instance. Everything counts from 1.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use crate::io::network::Draft;
use crate::model::{DegreeRule, Edge, Instance};

pub(super) const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Document {
    #[serde(default)]
    directed: bool,
    #[serde(default)]
    multigraph: bool,
    graph: Graph,
    nodes: Vec<Node>,
    #[serde(alias = "links")]
    edges: Vec<JsonEdge>,
}

#[derive(Serialize, Deserialize)]
struct Graph {
    mrcf: Problem,
}

/// A misspelt key here would change the answer, so none is ignored.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Problem {
    version: u64,
    r: u64,
    budget: Option<u64>,
    colours: u32,
    colour_names: Vec<(Number, String)>,
    same_cost: u64,
    change_cost: u64,
    costs: Vec<(Number, Number, u64)>,
    degrees: Option<Choices>,
    degrees_at: Vec<(Number, Choices)>,
}

/// Degrees, each with its price.
type Choices = Vec<(u32, u64)>;

#[derive(Serialize, Deserialize)]
struct Node {
    id: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct JsonEdge {
    source: Number,
    target: Number,
    colour: Number,
    weight: u64,
}

/// A vertex or colour, counted from 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Number(NonZeroU32);

impl Number {
    fn of(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    fn index(self) -> u32 {
        self.0.get() - 1
    }
}

impl Document {
    fn of(instance: &Instance) -> Self {
        let (same_cost, change_cost) = instance.costs().defaults();
        let rule = instance.default_rule();
        let mrcf = Problem {
            version: VERSION,
            r: instance.r().into(),
            budget: instance.budget(),
            colours: instance.colour_count(),
            colour_names: instance
                .colour_names()
                .map(|(c, name)| (Number::of(c), name.into()))
                .collect(),
            same_cost,
            change_cost,
            costs: instance
                .costs()
                .listed()
                .map(|(a, b, cost)| (Number::of(a), Number::of(b), cost))
                .collect(),
            degrees: (*rule != DegreeRule::exactly(instance.r())).then(|| rule.choices().to_vec()),
            degrees_at: instance
                .own_rules()
                .map(|(v, rule)| (Number::of(v), rule.choices().to_vec()))
                .collect(),
        };
        let node = |vertex| Node {
            id: Number::of(vertex),
            name: instance.vertex_name(vertex).map(String::from),
        };
        let edge = |edge: &Edge| JsonEdge {
            source: Number::of(edge.u),
            target: Number::of(edge.v),
            colour: Number::of(edge.colour),
            weight: edge.weight,
        };
        Self {
            directed: false,
            multigraph: true,
            graph: Graph { mrcf },
            nodes: (0..instance.vertex_count()).map(node).collect(),
            edges: instance.edges().iter().map(edge).collect(),
        }
    }

    pub(super) fn into_draft(self) -> Result<Draft, String> {
        let problem = self.graph.mrcf;
        if self.directed {
            return Err("`directed` is true, but an instance has no directions".to_owned());
        }
        let nodes = by_index("node", self.nodes.into_iter().map(|node| Ok((node.id, node.name))))?;
        if let Some((missing, _)) = (0..).zip(nodes.keys()).find(|&(wanted, &id)| id != wanted) {
            return Err(format!(
                "there is no node {}: the ids must run from 1 without gaps",
                missing + 1
            ));
        }
        let edges = self.edges.into_iter().map(|edge| Edge {
            u: edge.source.index(),
            v: edge.target.index(),
            colour: edge.colour.index(),
            weight: edge.weight,
        });
        let rule = |choices| DegreeRule::new(choices).map_err(|error| error.to_string());
        let own_rules =
            problem.degrees_at.into_iter().map(|(vertex, choices)| Ok((vertex, rule(choices)?)));
        let graph = Draft::new(nodes.len() as u32, edges.collect());
        Ok(Draft {
            colours: problem.colours,
            r: problem.r,
            default_costs: (problem.same_cost, problem.change_cost),
            listed_costs: problem
                .costs
                .iter()
                .map(|&(a, b, cost)| (a.index(), b.index(), cost))
                .collect(),
            default_rule: problem.degrees.map(rule).transpose()?,
            own_rules: by_index("the rule of vertex", own_rules)?,
            budget: problem.budget,
            vertex_names: nodes
                .into_iter()
                .filter_map(|(vertex, name)| Some((vertex, name?)))
                .collect(),
            colour_names: by_index("the name of colour", problem.colour_names.into_iter().map(Ok))?,
            is_coloured: true,
            ..graph
        })
    }
}

fn by_index<T>(
    what: &str,
    entries: impl Iterator<Item = Result<(Number, T), String>>,
) -> Result<BTreeMap<u32, T>, String> {
    let mut map = BTreeMap::new();
    for entry in entries {
        let (number, value) = entry?;
        if map.insert(number.index(), value).is_some() {
            return Err(format!("{what} {} is listed twice", number.0));
        }
    }
    Ok(map)
}

pub(crate) fn write(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Document::of(instance))?;
    writeln!(out)
}
