//! The proof `tour`: an order in which to join sparse tables that track connected pieces.
//!
//! A row gives each open vertex the classes of its chosen edges inside the table, and a label for the
//! piece that they lie in. A vertex that can get no more edges pays its price.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::joins::{self, Source};
use super::pieces::{Cell, EMPTY, FULL, Labels, State};
use crate::input::cursor::Cursor;
use crate::problem::classes::Classes;
use crate::problem::costs::MOST_COST;
use crate::problem::part::{End, Part, between};
use crate::verdict::{Bound, Failure};

struct Table {
    /// The open vertices, each with the number of its edges that are inside.
    open: Vec<(usize, usize)>,
    rows: Vec<(State, u64)>,
}

/// A vertex of both tables: its places in their rows, and its edges that neither has.
struct Shared {
    vertex: usize,
    places: [usize; 2],
    outside: usize,
}

struct Replay<'a> {
    classes: Classes<'a>,
    /// Each multiset of classes met so far, and its number.
    multisets: Vec<Vec<usize>>,
    numbers: FxHashMap<Vec<usize>, u32>,
}

/// The optimum of the connected instance.
pub fn check(whole: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let multisets = vec![Vec::new(); 2];
    let mut replay =
        Replay { classes: Classes::new(whole), multisets, numbers: FxHashMap::default() };
    let root = joins::replay(whole, lines, |source| {
        let tables = match source {
            Source::Edge(edge) => replay.edge(edge),
            Source::Join(tables) => tables,
        };
        Ok(replay.join(&tables))
    })?;
    let isolated = (0..whole.vertex_count()).filter(|&vertex| whole.ends_at(vertex).is_empty());
    let prices: Option<u64> = isolated.map(|vertex| whole.price(vertex, &[])).sum();
    let least = root.rows.iter().map(|&(_, cost)| cost).min().zip(prices);
    Ok(least.map_or(Bound::Infeasible, |(a, b)| Bound::within((a + b).into(), MOST_COST)))
}

impl Replay<'_> {
    /// An edge, left or taken, and a table without edges at the same vertices. Joining the two applies
    /// the degree rules.
    fn edge(&mut self, edge: usize) -> [Table; 2] {
        let (part, ends) = (self.classes.part, [End::new(edge, 0), End::new(edge, 1)]);
        let open = |inside| ends.iter().map(|&end| (part.vertex(end), inside)).collect();
        let left =
            (State { cells: SmallVec::from_elem(Cell::default(), 2), is_finished: false }, 0);
        let cell = |&end: &End| Cell { state: self.number(vec![self.classes.of(end)]), piece: 1 };
        let taken = State { cells: ends.iter().map(cell).collect(), is_finished: false };
        let rows = vec![left.clone(), (taken, part.edges[edge].weight)];
        [Table { open: open(1), rows }, Table { open: open(0), rows: vec![left] }]
    }

    fn number(&mut self, multiset: Vec<usize>) -> u32 {
        *self.numbers.entry(multiset).or_insert_with_key(|multiset| {
            self.multisets.push(multiset.clone());
            u32::try_from(self.multisets.len() - 1).expect("memory ends first")
        })
    }

    /// The state that two states of a vertex make together and what that costs, if it can be completed.
    fn merge(&mut self, at: &Shared, a: u32, b: u32) -> Option<(u32, u64)> {
        if a == FULL || b == FULL {
            return (a == EMPTY || b == EMPTY).then_some((FULL, 0));
        }
        let (these, those) = (&self.multisets[a as usize], &self.multisets[b as usize]);
        let size = (these.len() + those.len()) as u32;
        let in_reach = between(self.classes.part.rule(at.vertex), size, size + at.outside as u32);
        let greatest = in_reach.last()?.count;
        let mut cost = 0;
        for (&a, &b) in itertools::iproduct!(these, those) {
            cost += self.classes.pair(at.vertex, a, b)?;
        }
        let mut both = [&these[..], those].concat();
        if greatest == size {
            let ends = || both.iter().map(|&class| self.classes.at(at.vertex)[class].end);
            let degree = in_reach.iter().find(|degree| ends().all(|end| degree.admits(end)))?;
            // A vertex without an edge must stay empty until it closes, or it would pay twice.
            if size > 0 || at.outside == 0 {
                return Some((FULL, cost + degree.price));
            }
        }
        both.sort_unstable();
        Some((if size == 0 { EMPTY } else { self.number(both) }, cost))
    }

    fn join(&mut self, tables: &[Table; 2]) -> Table {
        // Each open vertex of the result comes from a place in one table, or is the shared one of a number.
        let (mut shared, mut open, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for (side, table) in tables.iter().enumerate() {
            for (place, &(vertex, mut inside)) in table.open.iter().enumerate() {
                let mut origin = (side, place);
                if let Some(other) = tables[1 - side].open.iter().position(|open| open.0 == vertex)
                {
                    inside += tables[1 - side].open[other].1;
                    let outside = self.classes.part.ends_at(vertex).len() - inside;
                    origin = (2, shared.len());
                    shared.extend((side == 0).then_some(Shared {
                        vertex,
                        places: [place, other],
                        outside,
                    }));
                    if side == 1 || outside == 0 {
                        continue;
                    }
                }
                open.push((vertex, inside));
                origins.push(origin);
            }
        }
        let groups = [0, 1].map(|side| {
            let mut groups: FxHashMap<SmallVec<[u32; 8]>, Vec<_>> = FxHashMap::default();
            for row in &tables[side].rows {
                let states = shared.iter().map(|at| row.0.cells[at.places[side]].state);
                groups.entry(states.collect()).or_default().push(row);
            }
            groups
        });
        let (mut rows, mut known) = (FxHashMap::default(), FxHashMap::default());
        let places: Vec<_> = shared.iter().map(|at| at.places).collect();
        let (mut states, mut labels) = (Vec::new(), Labels::default());
        'groups: for ((these, lefts), (those, rights)) in
            itertools::iproduct!(&groups[0], &groups[1])
        {
            let mut cost = 0;
            states.clear();
            for (at, (&a, &b)) in shared.iter().zip(these.iter().zip(those)) {
                let merged =
                    *known.entry((at.vertex, a, b)).or_insert_with(|| self.merge(at, a, b));
                let Some((state, more)) = merged else { continue 'groups };
                states.push(state);
                cost += more;
            }
            for (left, right) in itertools::iproduct!(lefts, rights) {
                if let Some(row) = labels.join([&left.0, &right.0], &places, &states, &origins) {
                    // These are distinct terms of the cost ceiling.
                    let cost = cost + left.1 + right.1;
                    rows.entry(row).and_modify(|least| *least = cost.min(*least)).or_insert(cost);
                }
            }
        }
        Table { open, rows: rows.into_iter().collect() }
    }
}
