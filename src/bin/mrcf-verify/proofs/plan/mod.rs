//! The proof `plan`: an order in which to join the edges' dense tables. Replaying it gives the optimum.

mod states;
mod table;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::states::{Counts, Moves, Vertex};
use self::table::{Axis, Entry, Table, set_strides};
use super::joins::{self, Source};
use crate::input::cursor::Cursor;
use crate::problem::classes::{Classes, likeness};
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

/// Remembered moves are forgotten once they take about this many words.
const MOST_REMEMBERED: usize = 1 << 20;

/// Computes the tables, with the narrowest entries that hold the cost of every solution.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let classes = Classes::new(part);
    let mut replay = Replay {
        part,
        models: models(&classes),
        classes,
        known: FxHashMap::default(),
        remembered: 0,
    };
    let ceiling = part.cost_ceiling().try_into().unwrap_or(u64::MAX);
    match (u16::of(ceiling).cost(), i32::of(ceiling).cost()) {
        (Some(_), _) => replay.run::<u16>(lines),
        (_, Some(_)) => replay.run::<i32>(lines),
        _ => replay.run::<u64>(lines),
    }
}

/// For each vertex, the first one with the same rule and the same costs between its classes.
fn models(classes: &Classes) -> Vec<usize> {
    let (part, mut first) = (classes.part, FxHashMap::default());
    let model = |vertex| {
        let kinds: Vec<_> =
            classes.at(vertex).iter().map(|c| (likeness(part, c.end), c.within)).collect();
        let has_turns = kinds.iter().any(|((.., has_turn), _)| *has_turn);
        if has_turns { vertex } else { *first.entry((part.rule(vertex), kinds)).or_insert(vertex) }
    };
    (0..part.vertex_count()).map(model).collect()
}

struct Replay<'a> {
    part: &'a Part,
    classes: Classes<'a>,
    models: Vec<usize>,
    /// The moves for a model and its three sides.
    known: FxHashMap<(usize, [Counts; 3]), Rc<Moves>>,
    remembered: usize,
}

impl Replay<'_> {
    fn run<T: Entry>(&mut self, lines: &mut Cursor) -> Result<Bound, Failure> {
        let root: Table<T> = joins::replay(self.part, lines, |source| match source {
            Source::Edge(edge) => {
                let (mut axes, costs) = self.edge(edge);
                let mut entries = vec![T::UNREACHED; set_strides(&mut axes)];
                for (index, cost) in [0, entries.len() - 1].into_iter().zip(costs) {
                    entries[index] = entries[index].min(T::of(cost));
                }
                Ok(Table { axes, entries })
            }
            Source::Join(tables) => {
                let (axes, moves) = self.shared(&tables[0].axes, &tables[1].axes);
                Table::join(tables, axes, &moves)
            }
        })?;
        Ok(root.entries[0].cost().map_or(Bound::Infeasible, Bound::AtLeast))
    }

    /// The axes of an edge's table, and its costs when left at both ends and when taken at both. An
    /// end without other edges pays its price here.
    fn edge(&self, edge: usize) -> (Vec<Axis>, [u64; 2]) {
        let (mut axes, mut costs) = (Vec::new(), [0, self.part.edges[edge].weight]);
        for end in [End::new(edge, 0), End::new(edge, 1)] {
            let vertex = self.part.vertex(end);
            if self.part.ends_at(vertex).len() == 1 {
                // Were either degree not allowed, the edge would have been forced.
                let rule = self.part.rule(vertex);
                costs = [costs[0] + rule[0].price, costs[1] + rule[1].price];
            } else {
                let classes = 0..self.classes.at(vertex).len();
                let inside =
                    classes.map(|class| u32::from(class == self.classes.of(end))).collect();
                axes.push(Axis { vertex, inside, states: 2, stride: 0 });
            }
        }
        (axes, costs)
    }

    /// The new axis and the moves of each vertex that both tables have.
    fn shared(&mut self, left: &[Axis], right: &[Axis]) -> (Vec<Axis>, Vec<Rc<Moves>>) {
        if self.remembered > MOST_REMEMBERED {
            (self.known, self.remembered) = Default::default();
        }
        let (mut axes, mut moves) = (Vec::new(), Vec::new());
        for left in left {
            let Some(right) = right.iter().find(|right| right.vertex == left.vertex) else {
                continue;
            };
            let (all, model) = (self.classes.at(left.vertex), self.models[left.vertex]);
            let at = Vertex::new(&self.classes, model);
            let inside: Counts =
                left.inside.iter().zip(&right.inside).map(|(a, b)| a + b).collect();
            let rest: Counts =
                all.iter().zip(&inside).map(|(all, inside)| all.size - inside).collect();
            let capped = |side: &Counts| side.iter().map(|&count| count.min(at.most)).collect();
            let sides = [capped(&left.inside), capped(&right.inside), capped(&rest)];
            let found = self.known.entry((model, sides)).or_insert_with_key(|(_, sides)| {
                let found = at.moves(sides);
                self.remembered += 32 + 4 * found.0.len() + 2 * all.len();
                Rc::new(found)
            });
            let inside = if rest.iter().all(|&count| count == 0) { Counts::new() } else { inside };
            // Where forbidden pairs leave no state, one that no move reaches keeps the table whole.
            axes.push(Axis { vertex: left.vertex, inside, states: found.1.max(1), stride: 0 });
            moves.push(Rc::clone(found));
        }
        (axes, moves)
    }
}
