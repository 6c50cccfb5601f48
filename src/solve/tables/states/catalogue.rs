//! Keeps each shape and junction once, however many vertices have it.
//!
//! Counts past the greatest allowed degree make no difference and are cut off, so a hub needs no
//! more entries than a small vertex with the same classes. Moves are listed on first use.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::{Counts, Shape, add_counts, count_moves};
use crate::model::Classes;
use crate::model::Instance;

/// Whether the edges outside a table name the states, given `(classes, edges)` inside and outside.
pub(crate) fn is_outward(inside: (u32, u32), outside: (u32, u32)) -> bool {
    outside < inside
}

/// The edges of one vertex that lie inside a table.
#[derive(Clone)]
pub(crate) struct Side {
    inside: Counts,
    shape: u32,
    outward: bool,
    /// Whether all the vertex's edges are inside.
    pub(crate) closed: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct JunctionId(u32);

/// The shapes of the left, right and merged side, and which is named by the other two.
type JunctionKey = ([u32; 3], Option<usize>);

struct Junction {
    key: JunctionKey,
    vertex: u32,
    move_count: f64,
    moves: OnceLock<Moves>,
}

pub(crate) struct Catalogue<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) classes: &'a Classes,
    shapes: Vec<(Shape, f64)>,
    shape_numbers: FxHashMap<(u32, u32, Counts), u32>,
    junctions: Vec<Junction>,
    junction_numbers: FxHashMap<JunctionKey, JunctionId>,
    bytes: f64,
    move_total: f64,
}

impl<'a> Catalogue<'a> {
    pub(crate) fn new(instance: &'a Instance, classes: &'a Classes) -> Self {
        Self {
            instance,
            classes,
            shapes: Vec::new(),
            shape_numbers: FxHashMap::default(),
            junctions: Vec::new(),
            junction_numbers: FxHashMap::default(),
            bytes: 0.0,
            move_total: 0.0,
        }
    }

    /// The side that holds one edge of this class.
    pub(crate) fn single(&mut self, vertex: u32, class: u32) -> Side {
        self.side(vertex, smallvec::smallvec![(class, 1)])
    }

    pub(crate) fn merge(&mut self, vertex: u32, left: &Side, right: &Side) -> (Side, JunctionId) {
        let merged = self.side(vertex, add_counts(&left.inside, &right.inside));
        let sum = [left.outward, right.outward, !merged.outward].iter().position(|&is_sum| is_sum);
        let key = ([left.shape, right.shape, merged.shape], sum);
        let junction = *self.junction_numbers.entry(key).or_insert_with(|| {
            let shapes = key.0.map(|shape| &self.shapes[shape as usize].0);
            let move_count = count_moves(shapes, sum, self.instance.rule(vertex));
            self.bytes += 200.0;
            self.move_total += move_count;
            self.junctions.push(Junction { key, vertex, move_count, moves: OnceLock::new() });
            JunctionId(self.junctions.len() as u32 - 1)
        });
        (merged, junction)
    }

    pub(crate) fn state_count(&self, side: &Side) -> f64 {
        self.shapes[side.shape as usize].1
    }

    /// The state counts of the left and right side.
    pub(crate) fn input_states(&self, junction: JunctionId) -> [f64; 2] {
        let [left, right, _] = self.junctions[junction.0 as usize].key.0;
        [left, right].map(|shape| self.shapes[shape as usize].1)
    }

    pub(crate) fn move_count(&self, junction: JunctionId) -> f64 {
        self.junctions[junction.0 as usize].move_count
    }

    pub(crate) fn moves(&self, junction: JunctionId) -> &Moves {
        let Junction { key: (shapes, sum), vertex, moves, .. } =
            &self.junctions[junction.0 as usize];
        moves.get_or_init(|| {
            let shapes = shapes.map(|shape| &self.shapes[shape as usize].0);
            Moves::new(shapes, *sum, self.instance.rule(*vertex))
        })
    }

    pub(crate) fn bytes_held(&self) -> f64 {
        self.bytes
    }

    /// The memory in use once all moves are listed.
    pub(crate) fn bytes_with_moves(&self) -> f64 {
        self.bytes + 100.0 * self.move_total
    }

    fn side(&mut self, vertex: u32, inside: Counts) -> Side {
        let mut outside: Counts =
            (0..).zip(self.classes.at(vertex)).map(|(n, c)| (n, c.edges)).collect();
        for &(class, count) in &inside {
            outside[class as usize].1 -= count;
        }
        outside.retain(|&mut (_, count)| count > 0);
        let measure = |counts: &Counts| (counts.len() as u32, counts.iter().map(|c| c.1).sum());
        let outward = is_outward(measure(&inside), measure(&outside));
        let (named, other) = if outward { (&outside, &inside) } else { (&inside, &outside) };
        let rule = self.instance.rule(vertex);
        let named = named.iter().map(|&(class, count)| (class, count.min(rule.most()))).collect();
        let key = (self.instance.rule_number(vertex), measure(other).1.min(rule.most()), named);
        let shape = *self.shape_numbers.entry(key).or_insert_with_key(|(_, others, named)| {
            let shape = Shape::new(named.clone(), *others, rule);
            let states = shape.state_count();
            self.bytes += 200.0 + 16.0 * named.len() as f64;
            self.shapes.push((shape, states));
            self.shapes.len() as u32 - 1
        });
        Side { closed: outside.is_empty(), inside, shape, outward }
    }
}
