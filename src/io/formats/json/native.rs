//! Our own node-link document, which holds a whole instance. Everything counts from 1.
//!
//! It is written as version 1 unless it has something that only version 2 can say.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::values::{Cost, JsonDegree, Number};
use crate::io::network::{Detail, Draft, Positions};
use crate::model::{DegreeRule, Edge, FULL_TURN, Instance, NO_HEADING, Task, TurnRate, Walk};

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
    same_cost: Cost,
    change_cost: Cost,
    costs: Vec<(Number, Number, Cost)>,
    degrees: Option<Choices>,
    degrees_at: Vec<(Number, Choices)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    connected: bool,
    /// A vertex, two edges and their cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    turns: Vec<(Number, Number, Number, Cost)>,
    /// The units and the shift.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    turn_rate: Option<(u64, u64)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    walk: Option<JsonWalk>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct JsonWalk {
    trip: Option<[Number; 2]>,
    /// A price, vertices and edges.
    tasks: Vec<(Cost, Vec<Number>, Vec<Number>)>,
}

impl JsonWalk {
    fn of(walk: &Walk) -> Self {
        let numbers = |all: &[u32]| all.iter().copied().map(Number::of).collect();
        let task = |task: &Task| (Cost(task.price), numbers(&task.vertices), numbers(&task.edges));
        Self {
            trip: walk.trip.map(|ends| ends.map(Number::of)),
            tasks: walk.tasks.iter().map(task).collect(),
        }
    }

    fn into_walk(self) -> Walk {
        let indices = |all: Vec<Number>| all.into_iter().map(Number::index).collect();
        let task = |(price, vertices, edges): (Cost, _, _)| Task {
            price: price.0,
            vertices: indices(vertices),
            edges: indices(edges),
        };
        Walk {
            trip: self.trip.map(|ends| ends.map(Number::index)),
            tasks: self.tasks.into_iter().map(task).collect(),
        }
    }
}

/// Degrees, each with its price.
type Choices = Vec<(JsonDegree, u64)>;

#[derive(Serialize, Deserialize)]
struct Node {
    id: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct JsonEdge {
    source: Number,
    target: Number,
    colour: Number,
    weight: u64,
    /// What turns call the edge. networkx reorders edges, so its place in the list would not do.
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<Number>,
    /// Each after its vertex, as networkx may swap the ends of an edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    headings: Option<[(Number, u64); 2]>,
    /// After the vertex from which they lead.
    #[serde(skip_serializing_if = "Option::is_none")]
    bends: Option<(Number, Vec<(f64, f64)>)>,
}

impl JsonEdge {
    fn take_detail(&mut self) -> Detail {
        let (from, mut bends) = self.bends.take().unwrap_or((self.source, Vec::new()));
        if from.index() != self.source.index() {
            bends.reverse();
        }
        Detail { bends, task: None }
    }

    /// At the source, then at the target.
    fn headings(&self) -> Result<[u64; 2], String> {
        let Some(mut ends) = self.headings else { return Ok([NO_HEADING; 2]) };
        if ends[0].0.index() != self.source.index() {
            ends.reverse();
        }
        let fits = |(vertex, heading): (Number, u64), end: Number| {
            vertex.index() == end.index() && heading < FULL_TURN
        };
        if !(fits(ends[0], self.source) && fits(ends[1], self.target)) {
            return Err("`headings` must give each end of its edge a number below 2^52".to_owned());
        }
        Ok(ends.map(|(_, heading)| heading))
    }
}

impl Document {
    fn of(instance: &Instance) -> Self {
        let (same_cost, change_cost) = instance.costs().default_pairs();
        let names_edges = !instance.listed_turns().is_empty() || instance.walk().is_some();
        let listed = instance.costs().listed_pairs().map(|(.., cost)| cost);
        let needs_version_2 = instance.is_directed()
            || instance.is_connected()
            || instance.has_turns()
            || listed.chain([same_cost, change_cost]).any(|cost| cost.is_none());
        let choices = |rule: &DegreeRule| {
            rule.spelling().into_iter().map(|(degree, price)| (JsonDegree(degree), price)).collect()
        };
        let turns = instance.listed_turns().iter().map(|turn| {
            let [e, f] = turn.edges.map(Number::of);
            (Number::of(turn.vertex), e, f, Cost(turn.cost))
        });
        let rule = instance.default_rule();
        let mrcf = Problem {
            version: if needs_version_2 { 2 } else { 1 },
            connected: instance.is_connected() && instance.walk().is_none(),
            walk: instance.walk().map(JsonWalk::of),
            turns: turns.collect(),
            turn_rate: instance.turn_rate().map(|rate| (rate.units, rate.shift.into())),
            r: instance.r().into(),
            budget: instance.budget(),
            colours: instance.colour_count(),
            colour_names: instance
                .colour_names()
                .map(|(c, name)| (Number::of(c), name.into()))
                .collect(),
            same_cost: Cost(same_cost),
            change_cost: Cost(change_cost),
            costs: instance
                .costs()
                .listed_pairs()
                .map(|(a, b, cost)| (Number::of(a), Number::of(b), Cost(cost)))
                .collect(),
            degrees: (*rule != DegreeRule::exactly(instance.r())).then(|| choices(rule)),
            degrees_at: instance
                .own_rules()
                .map(|(v, rule)| (Number::of(v), choices(rule)))
                .collect(),
        };
        let node = |vertex| Node {
            id: Number::of(vertex),
            name: instance.vertex_name(vertex).map(String::from),
            x: instance.position(vertex).map(|(x, _)| x),
            y: instance.position(vertex).map(|(_, y)| y),
        };
        let edge = |(number, edge): (u32, &Edge)| JsonEdge {
            number: names_edges.then(|| Number::of(number)),
            headings: (instance.exact_headings(number))
                .map(|[at_u, at_v]| [(Number::of(edge.u), at_u), (Number::of(edge.v), at_v)]),
            bends: Some((Number::of(edge.u), instance.bends(number).to_vec()))
                .filter(|it| !it.1.is_empty()),
            source: Number::of(edge.u),
            target: Number::of(edge.v),
            colour: Number::of(edge.colour),
            weight: edge.weight,
        };
        Self {
            directed: instance.is_directed(),
            multigraph: true,
            graph: Graph { mrcf },
            nodes: (0..instance.vertex_count()).map(node).collect(),
            edges: (0..).zip(instance.edges()).map(edge).collect(),
        }
    }

    pub(super) fn into_draft(mut self) -> Result<Draft, String> {
        let problem = self.graph.mrcf;
        if self.directed && problem.version == 1 {
            return Err("`directed` is true, but version 1 has no directions".to_owned());
        }
        let walk = problem.walk.map(JsonWalk::into_walk);
        if !problem.turns.is_empty()
            || walk.iter().flat_map(|walk| &walk.tasks).any(|task| !task.edges.is_empty())
        {
            let index = |edge: &JsonEdge| edge.number.map(Number::index);
            self.edges.sort_by_key(index);
            if !(0..).zip(&self.edges).all(|(wanted, edge)| index(edge) == Some(wanted)) {
                return Err(
                    "with turns or tasks, the edges' `number`s must run from 1 without gaps"
                        .to_owned(),
                );
            }
        }
        let turns = problem.turns.iter().map(|&(vertex, e, f, cost)| {
            let [e, f] = [e.index(), f.index()];
            ((vertex.index(), if self.directed { [e, f] } else { [e.min(f), e.max(f)] }), cost.0)
        });
        let places =
            self.nodes.iter().filter_map(|node| Some((node.id.index(), node.x.zip(node.y)?)));
        let positions = Positions::in_the_plane(places);
        let nodes = by_index("node", self.nodes.into_iter().map(|node| Ok((node.id, node.name))))?;
        if let Some((missing, _)) = (0..).zip(nodes.keys()).find(|&(wanted, &id)| id != wanted) {
            return Err(format!(
                "there is no node {}: the ids must run from 1 without gaps",
                missing + 1
            ));
        }
        let turn_rate = problem.turn_rate.map(|(units, shift)| TurnRate::new(units, shift));
        let turn_rate = turn_rate.transpose().map_err(|error| error.to_string())?;
        let headed = self.edges.iter().filter(|_| turn_rate.is_some());
        let headings = headed.map(JsonEdge::headings).collect::<Result<_, _>>()?;
        let is_bent = self.edges.iter().any(|edge| edge.bends.is_some());
        let details =
            self.edges.iter_mut().filter(|_| is_bent).map(JsonEdge::take_detail).collect();
        let edges = self.edges.into_iter().map(|edge| Edge {
            u: edge.source.index(),
            v: edge.target.index(),
            colour: edge.colour.index(),
            weight: edge.weight,
        });
        let rule = |choices: Choices| {
            let spelled = choices.into_iter().map(|(degree, price)| (degree.0, price));
            DegreeRule::from_spelling(spelled).map_err(|error| error.to_string())
        };
        let own_rules =
            problem.degrees_at.into_iter().map(|(vertex, choices)| Ok((vertex, rule(choices)?)));
        let graph = Draft::new(nodes.len() as u32, edges.collect());
        Ok(Draft {
            colours: problem.colours,
            r: problem.r,
            default_costs: (problem.same_cost.0, problem.change_cost.0),
            is_directed: self.directed,
            is_connected: problem.connected,
            turns: turns.collect(),
            turn_rate,
            headings,
            details,
            walk,
            positions,
            listed_costs: problem
                .costs
                .iter()
                .map(|&(a, b, cost)| (a.index(), b.index(), cost.0))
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
