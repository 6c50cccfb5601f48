//! The answer as one JSON object. Every key is always present, and `null` where it has no value.

use std::io::{self, Write};

use serde::Serialize;

use super::routes::routes;
use crate::model::{Answer, Instance};

#[derive(Serialize)]
struct JsonAnswer<'a> {
    status: String,
    cost: Option<u64>,
    bound: Option<u64>,
    edges: Option<Vec<ChosenEdge<'a>>>,
    routes: Option<Vec<JsonRoute>>,
}

#[derive(Serialize)]
struct ChosenEdge<'a> {
    number: u32,
    u: u32,
    v: u32,
    colour: u32,
    weight: u64,
    u_name: Option<&'a str>,
    v_name: Option<&'a str>,
    colour_name: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonRoute {
    cycle: bool,
    vertices: Vec<u32>,
    edges: Vec<u32>,
    /// Only for a walk, whose loops could be gone round either way.
    #[serde(skip_serializing_if = "Option::is_none")]
    reversed: Option<Vec<bool>>,
}

/// Writes the answer as a JSON object on one line.
pub fn write_answer_json(
    instance: &Instance,
    answer: &Answer,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let chosen = |&number: &u32| {
        let edge = instance.edge(number);
        ChosenEdge {
            number: number + 1,
            u: edge.u + 1,
            v: edge.v + 1,
            colour: edge.colour + 1,
            weight: edge.weight,
            u_name: instance.vertex_name(edge.u),
            v_name: instance.vertex_name(edge.v),
            colour_name: instance.colour_name(edge.colour),
        }
    };
    let from_one = |numbers: Vec<u32>| numbers.into_iter().map(|number| number + 1).collect();
    let solution = answer.solution.as_ref();
    let routes = solution.and_then(|solution| routes(instance, solution)).map(|routes| {
        let routes = routes.into_iter().map(|route| JsonRoute {
            cycle: route.is_cycle,
            vertices: from_one(route.vertices),
            edges: route.moves.iter().map(|step| step.edge + 1).collect(),
            reversed: instance
                .walk()
                .map(|_| route.moves.iter().map(|step| step.is_reversed).collect()),
        });
        routes.collect()
    });
    let json = JsonAnswer {
        status: answer.status.to_string(),
        cost: solution.map(|solution| solution.cost()),
        bound: answer.bound,
        edges: solution.map(|solution| solution.edges().iter().map(chosen).collect()),
        routes,
    };
    serde_json::to_writer(&mut *out, &json)?;
    writeln!(out)
}
