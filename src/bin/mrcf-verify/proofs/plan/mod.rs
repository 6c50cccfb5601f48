//! The proof `plan`: an order in which to join the edges' tables. Replaying it gives the optimum.
//!
//! Any binary tree with each edge as exactly one leaf gives the same result, so that is all there is
//! to check. A poor tree only takes longer.

mod states;
mod table;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::states::{Counts, Kind, Moves, classify};
use self::table::{Axis, Entry, Table, set_strides};
use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

/// Reads the tree, in postfix order with 0 for a join, and computes its tables.
pub fn check(part: &Part, lines: &mut Cursor, memory: Memory) -> Result<Bound, Failure> {
    lines.take("plan")?;
    let memory = memory.less(64 * (part.edges.len() + part.vertex_count()) as u128)?;
    let (mut seen, mut tables) = (vec![false; part.edges.len()], 0);
    let steps = lines.list("m", |lines| {
        let step = lines.number::<u32>()?.checked_sub(1);
        match step.map(|edge| seen.get_mut(edge as usize)) {
            None => lines.require(tables >= 2, "a join needs two tables")?,
            Some(None) => return Err(lines.reject("the part has no such edge")),
            Some(Some(seen)) => {
                lines.require(!std::mem::replace(seen, true), "an edge occurs twice")?
            }
        }
        tables += if step.is_some() { 1 } else { -1 };
        Ok(step)
    })?;
    lines.require(seen.iter().all(|&seen| seen), "the plan leaves out an edge")?;
    lines.require(tables == 1, "the plan does not join all its tables")?;

    let mut replay = Replay::new(part);
    for run in [Replay::run::<u16>, Replay::run::<u32>, Replay::run::<u64>] {
        if let Some(bound) = run(&mut replay, &steps, memory)? {
            return Ok(bound);
        }
    }
    unreachable!("64 bits hold every cost")
}

struct Replay<'a> {
    part: &'a Part<'a>,
    kinds: Vec<Kind<'a>>,
    /// For each vertex, its kind and its edges in each class.
    vertices: Vec<(usize, Counts)>,
    /// For each edge, its class at both ends.
    classes: Vec<[u32; 2]>,
    /// The moves for a kind and its three sides.
    known: FxHashMap<(usize, [Counts; 3]), Rc<Moves>>,
    known_bytes: u128,
}

impl<'a> Replay<'a> {
    fn new(part: &'a Part<'a>) -> Self {
        let (mut kinds, mut numbers, mut vertices) = (Vec::new(), FxHashMap::default(), Vec::new());
        let mut classes = vec![[0; 2]; part.edges.len()];
        for vertex in 0..part.vertex_count() {
            let (kind, counts, class_of) = classify(part, vertex);
            for (&edge, class) in part.edges_at(vertex).iter().zip(class_of) {
                let end = usize::from(part.edges[edge as usize].ends[1] as usize == vertex);
                classes[edge as usize][end] = class as u32;
            }
            let number = numbers
                .entry(kind)
                .or_insert_with_key(|kind| (kinds.len(), kinds.push(kind.clone())).0);
            vertices.push((*number, counts));
        }
        Self { part, kinds, vertices, classes, known: FxHashMap::default(), known_bytes: 0 }
    }

    /// The optimum, or `None` if the entry type is too narrow.
    fn run<T: Entry>(
        &mut self,
        steps: &[Option<u32>],
        memory: Memory,
    ) -> Result<Option<Bound>, Failure> {
        let (mut stack, mut held) = (Vec::new(), 0);
        let bytes = |table: &Table<T>| (size_of_val(&table.entries[..]) + 256) as u128;
        for &step in steps {
            let table = if let Some(edge) = step {
                self.edge(edge as usize)
            } else {
                let (right, left) = stack.pop().zip(stack.pop()).expect("the tree was checked");
                let memory = memory.less(held + self.known_bytes)?;
                held -= bytes(&left) + bytes(&right);
                self.join([left, right], memory)?
            };
            let Some(table) = table else { return Ok(None) };
            held += bytes(&table);
            stack.push(table);
        }
        let least = Some(stack[0].entries[0].into()).filter(|&entry| entry < T::UNREACHED);
        Ok(Some(least.map_or(Bound::Infeasible, |entry| Bound::AtLeast(stack[0].base + entry))))
    }

    /// An edge is left at both ends or taken at both. An end without other edges pays its price here.
    fn edge<T: Entry>(&self, edge: usize) -> Option<Table<T>> {
        let (mut axes, mut costs) = (Vec::new(), [0, self.part.edges[edge].weight]);
        for (vertex, class) in
            self.part.edges[edge].ends.map(|end| end as usize).into_iter().zip(self.classes[edge])
        {
            if self.part.edges_at(vertex).len() == 1 {
                // Were either degree not allowed, the edge would have been forced.
                costs = [0, 1].map(|degree| costs[degree] + self.part.rule(vertex)[degree].1);
            } else {
                let inside = (0..self.vertices[vertex].1.len() as u32)
                    .map(|c| u32::from(c == class))
                    .collect();
                axes.push(Axis { vertex, inside, states: 2, stride: 0 });
            }
        }
        let (base, span) = (costs[0].min(costs[1]), costs[0].abs_diff(costs[1]));
        (span < T::UNREACHED).then(|| {
            let mut entries = vec![T::of(T::UNREACHED); set_strides(&mut axes)];
            for (index, cost) in [0, entries.len() - 1].into_iter().zip(costs) {
                entries[index] = entries[index].min(T::of(cost - base));
            }
            Table { axes, entries, base, span }
        })
    }

    fn join<T: Entry>(
        &mut self,
        tables: [Table<T>; 2],
        memory: Memory,
    ) -> Result<Option<Table<T>>, Failure> {
        if self.known_bytes > 1 << 24 {
            (self.known, self.known_bytes) = Default::default();
        }
        let (mut axes, mut moves) = (Vec::new(), Vec::new());
        let pairs = itertools::iproduct!(&tables[0].axes, &tables[1].axes);
        for (left, right) in pairs.filter(|(left, right)| left.vertex == right.vertex) {
            let (number, all) = &self.vertices[left.vertex];
            let kind = &self.kinds[*number];
            let inside: Counts =
                left.inside.iter().zip(&right.inside).map(|(a, b)| a + b).collect();
            let rest = all.iter().zip(&inside).map(|(all, inside)| all - inside).collect();
            let sides = [&left.inside, &right.inside, &rest]
                .map(|side| side.iter().map(|&n| n.min(kind.most())).collect());
            let key = (*number, sides);
            if !self.known.contains_key(&key) {
                let found = kind.moves(self.part, &key.1, memory)?;
                self.known_bytes += 256 + 64 * found.0.len() as u128 + 12 * all.len() as u128;
                self.known.insert(key.clone(), Rc::new(found));
            }
            let found = Rc::clone(&self.known[&key]);
            let inside = if inside == *all { Counts::new() } else { inside };
            axes.push(Axis { vertex: left.vertex, inside, states: found.1, stride: 0 });
            moves.push(found);
        }
        Table::join(
            tables,
            axes.into_iter().zip(moves.iter().map(|found| &found.0[..])).collect(),
            memory,
        )
    }
}
