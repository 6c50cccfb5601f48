//! The rows of a `circulation`: sums of its columns that are at least a right side in each walk that the proof is about.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::input::cursor::Cursor;
use crate::verdict::Failure;

pub enum Row {
    Column(usize),
    /// How often an edge is taken.
    Edge(usize),
    /// A task is served or left out. With the sign -1: no more than once.
    Task(usize, i32),
    /// The task of each class, and the edges that are not in the first, each with its class.
    Cut(Vec<usize>, Vec<(usize, u32)>),
    /// An odd number of tasks, and some edges.
    Parity(Vec<usize>, Vec<usize>),
}

impl Row {
    pub fn read(graph: &Graph, lines: &mut Cursor) -> Result<Option<Self>, Failure> {
        let (edges, tasks) = (graph.edges(), graph.tasks.len());
        Ok(Some(if lines.take_if("column")? {
            Self::Column(lines.index("column", graph.turns.len() + tasks)?)
        } else if lines.take_if("edge")? {
            Self::Edge(lines.index("edge", edges)?)
        } else if lines.take_if("task")? {
            Self::Task(lines.index("task", tasks)?, 1)
        } else if lines.take_if("once")? {
            let task = lines.index("task", tasks)?;
            lines.require(graph.tasks[task].is_once, "this task may be served more than once")?;
            Self::Task(task, -1)
        } else if lines.take_if("cut")? {
            let (mut owners, mut members) = (vec![lines.index("task", tasks)?], Vec::new());
            while lines.take_if("class")? {
                let class = owners.len() as u32;
                owners.push(lines.index("task", tasks)?);
                members.extend(
                    lines.set("edges", "edge", edges)?.into_iter().map(|edge| (edge, class)),
                );
            }
            let is_distinct =
                owners.iter().all_unique() && members.iter().map(|it| it.0).all_unique();
            lines.require(is_distinct, "two classes share a task or an edge")?;
            Self::Cut(owners, members)
        } else if lines.take_if("parity")? {
            let tasks = lines.set("tasks", "task", tasks)?;
            lines.require(tasks.len() % 2 == 1, "the number of tasks must be odd")?;
            Self::Parity(tasks, lines.set("edges", "edge", edges)?)
        } else {
            return Ok(None);
        }))
    }

    pub fn right_side(&self) -> i32 {
        match self {
            Self::Column(_) | Self::Edge(_) => 0,
            Self::Task(_, sign) => *sign,
            Self::Cut(..) => 2,
            Self::Parity(tasks, _) => tasks.len() as i32 + 1,
        }
    }

    /// Visits columns with amounts that add up to their coefficients.
    pub fn spell(&self, graph: &Graph, add: &mut impl FnMut(usize, i128)) {
        match self {
            &Self::Column(column) => add(column, 1),
            &Self::Edge(edge) => touching(graph, 2 * edge).for_each(|turn| add(turn, 1)),
            &Self::Task(task, sign) => {
                settling(graph, task).for_each(|column| add(column, sign.into()))
            }
            Self::Cut(owners, members) => {
                let mut classes = vec![0; graph.edges()];
                members.iter().for_each(|&(edge, class)| classes[edge] = class);
                let classes_of =
                    |turn: usize| graph.turns[turn].0.map(|end| classes[end as usize / 2]);
                for &(edge, class) in members {
                    let turns =
                        graph.turns_at[2 * edge].iter().chain(&graph.turns_at[2 * edge + 1]);
                    let leaves = |&&turn: &&u32| {
                        classes_of(turn as usize).iter().any(|&other| other < class)
                    };
                    turns.filter(leaves).for_each(|&turn| add(turn as usize, 1));
                }
                for (class, &task) in (0..).zip(owners) {
                    let counts = |&column: &usize| {
                        column >= graph.turns.len() || classes_of(column) == [class; 2]
                    };
                    settling(graph, task).filter(counts).for_each(|column| add(column, 2));
                }
            }
            Self::Parity(tasks, edges) => {
                let of_tasks = || tasks.iter().flat_map(|&task| settling(graph, task));
                let of_edges = edges.iter().flat_map(|&edge| {
                    touching(graph, 2 * edge).chain(touching(graph, 2 * edge + 1))
                });
                let mut odd = FxHashMap::default();
                of_tasks().chain(of_edges).for_each(|column| *odd.entry(column).or_insert(0) ^= 1);
                of_tasks()
                    .map(|column| (column, 1))
                    .chain(odd)
                    .for_each(|(column, times)| add(column, times));
            }
        }
    }
}

/// The turns at an end. One that turns back there comes twice.
fn touching(graph: &Graph, end: usize) -> impl Iterator<Item = usize> {
    graph.turns_at[end].iter().flat_map(move |&turn| {
        let ends = graph.turns[turn as usize].0.into_iter();
        ends.filter(move |&own| own as usize == end).map(move |_| turn as usize)
    })
}

/// The turns that serve a task, each once, and the column that leaves it out.
fn settling(graph: &Graph, task: usize) -> impl Iterator<Item = usize> {
    let ends = &graph.tasks[task].ends;
    let turns = ends.iter().flat_map(move |&end| {
        graph.turns_at[end as usize].iter().map(|&turn| turn as usize).filter(move |&turn| {
            let first = graph.turns[turn].0[0];
            first == end || ends.binary_search(&first).is_err()
        })
    });
    turns.chain([graph.turns.len() + task])
}
