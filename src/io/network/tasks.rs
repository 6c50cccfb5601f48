//! A walk's tasks in words, and why some cannot be served.

use itertools::Itertools;

use super::labels::Label;
use crate::io::text::quoted;
use crate::model::{Duty, Instance, Reach, TurnGraph};

/// A message names so many tasks.
const MOST_NAMED: usize = 3;

fn vertex(instance: &Instance, vertex: u32) -> String {
    quoted(&Label(vertex, instance.vertex_name(vertex)).to_string())
}

/// A task by its first vertex or edge.
pub(crate) fn task_name(instance: &Instance, number: u32) -> String {
    let task = &instance.walk().expect("an instance with tasks").tasks[number as usize];
    match (task.vertices.first(), task.edges.first()) {
        (Some(&stop), _) => format!("the stop {}", vertex(instance, stop)),
        (_, Some(&edge)) => {
            let [u, v] = instance.edge(edge).ends().map(|end| vertex(instance, end));
            match instance.is_directed() && task.edges.len() == 1 {
                true => format!("the arc from {u} to {v}"),
                false => format!("the street between {u} and {v}"),
            }
        }
        _ => format!("task {}", number + 1),
    }
}

/// What stands in the way of a walk.
pub(crate) struct Obstacles {
    /// The required tasks that lie on no trip, or on no round trip with most of the others. Ascending.
    pub(crate) stranded: Vec<u32>,
    pub(crate) sentences: Vec<String>,
}

impl Obstacles {
    pub(crate) fn of(instance: &Instance) -> Self {
        let graph = TurnGraph::of(instance);
        let (reach, trip) = (Reach::new(&graph), instance.walk().and_then(|walk| walk.trip));
        let [start, end] = trip.map_or(["the rest".into(), "the rest".into()], |ends| {
            ends.map(|end| vertex(instance, end))
        });
        if graph.returning.is_some_and(|step| !reach.has(step)) {
            let sentences = vec![format!("no walk leads from {start} to {end}")];
            return Self { stranded: Vec::new(), sentences };
        }
        let is_stranded =
            |duty: &&Duty| duty.price.is_none() && !duty.moves.iter().any(|&m| reach.has(m));
        let stranded = graph.duties.iter().filter(is_stranded).collect_vec();
        let why = |duty: &&Duty| {
            let name = task_name(instance, duty.task?);
            Some(match duty.moves.iter().any(|&step| reach.is_reached[step as usize]) {
                _ if reach.start.is_none() => format!("{name} lies on no round trip"),
                true => format!("{name} can be reached, but no way leads on to {end}"),
                false => format!("{name} cannot be reached from {start}"),
            })
        };
        let mut sentences = stranded.iter().take(MOST_NAMED).filter_map(why).collect_vec();
        if stranded.len() > MOST_NAMED {
            sentences.push(format!("{} more task(s) are cut off too", stranded.len() - MOST_NAMED));
        }
        let name =
            |duty: u32| graph.duties[duty as usize].task.map(|task| task_name(instance, task));
        let conflict = stranded.is_empty().then(|| reach.conflict(&graph)).flatten();
        if let Some([Some(first), Some(second)]) = conflict.map(|duties| duties.map(name)) {
            sentences.push(format!(
                "{second} cannot be reached after {first}, and one walk cannot serve all tasks"
            ));
        }
        Self { stranded: stranded.iter().filter_map(|duty| duty.task).collect(), sentences }
    }
}

/// For an instance that asks for a walk and has none: sentences that say why, and what may help.
#[doc(hidden)]
pub fn explain_walk(instance: &Instance) -> Vec<String> {
    let Obstacles { stranded, mut sentences } = Obstacles::of(instance);
    let advice =
        format!("--skip-unreachable leaves out the {} task(s) that are cut off", stranded.len());
    sentences.extend((!stranded.is_empty()).then_some(advice));
    sentences
}
