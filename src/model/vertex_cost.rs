//! What any set of edges costs at one vertex, as classes of its edges and a table on those.
//!
//! Colours, directions, turns and forbidden pairs all end here: the cost of two edges at a vertex depends
//! only on their classes there. Edges of one colour and direction share a class, and so do colours that
//! cost the same against everything else at that vertex. An edge with a heading, or that a turn names, is a class of its own.

use std::num::NonZeroU64;

use super::instance::Instance;
use super::rule::DegreeRule;
use crate::control::{Control, Stop};

/// A colour is compared with this many classes at most. A vertex with more gains little from one fewer.
const MOST_COMPARED: usize = 256;

/// A vertex with turns, or with more than a few edges, gets a full matrix if that has at most so many cells for each.
const FEW_EDGES: usize = 6;
const CELLS_EACH: usize = 16;
/// With headings all vertices get one, if they have at most so many cells together.
const CELLS_IN_ALL: u64 = 1 << 23;

#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// Any one of the class's edges, and its colour.
    edge: u32,
    colour: u32,
    pub(crate) edges: u32,
    /// Whether the edges are arcs into the vertex.
    pub(crate) enters: bool,
    has_turn: bool,
    /// What two edges of this class cost.
    within: Cell,
}

/// One more than a cost, so that a forbidden pair takes no extra room.
type Cell = Option<NonZeroU64>;

fn cell(cost: Option<u64>) -> Cell {
    NonZeroU64::new(cost? + 1)
}

/// The classes of all vertices of one instance.
pub(crate) struct Classes {
    starts: Vec<u32>,
    classes: Vec<Class>,
    /// The class of each edge at its two ends.
    of_edge: Vec<[u32; 2]>,
    /// Up to the last vertex that has one.
    matrices: Vec<Box<[Cell]>>,
}

/// The costs at one vertex.
#[derive(Clone, Copy)]
pub(crate) struct VertexCost<'a> {
    instance: &'a Instance,
    vertex: u32,
    pub(crate) classes: &'a [Class],
    matrix: &'a [Cell],
}

impl Classes {
    pub(crate) fn new(instance: &Instance, control: &Control) -> Result<Self, Stop> {
        let of_edge = vec![[0; 2]; instance.edges().len()];
        let mut all = Self { starts: vec![0], classes: Vec::new(), of_edge, matrices: Vec::new() };
        let (mut edges, mut groups, mut work) = (Vec::new(), Vec::new(), 0);
        let has_room = instance.turn_rate().is_some() && {
            let cells = (0..instance.vertex_count()).map(|v| u64::from(instance.degree(v)).pow(2));
            cells.fold(0, u64::saturating_add) <= CELLS_IN_ALL
        };
        for vertex in 0..instance.vertex_count() {
            let key = |e| {
                (
                    instance.edge(e).colour,
                    instance.enters(e, vertex),
                    instance.has_turn(e, vertex),
                    e,
                )
            };
            edges.clear();
            edges.extend(instance.edges_at(vertex).iter().map(|&edge| key(edge)));
            edges.sort_unstable();
            let runs = || edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1) && !b.2);
            groups.clear();
            groups.extend(runs().map(|run| {
                let (colour, enters, has_turn, edge) = run[0];
                let within =
                    cell(instance.costs().pair(colour, colour).filter(|_| !instance.is_directed()));
                Class { edge, colour, edges: run.len() as u32, enters, has_turn, within }
            }));
            let first = all.classes.len();
            let at = VertexCost { instance, vertex, classes: &groups, matrix: &[] };
            for (new, run) in groups.iter().zip(runs()) {
                work += 1;
                control.check_step(work)?;
                let compared = if new.has_turn { 0 } else { MOST_COMPARED };
                let twin = all.classes[first..]
                    .iter()
                    .take(compared)
                    .position(|old| at.are_twins(old, new));
                let class = twin.unwrap_or(all.classes.len() - first);
                match all.classes.get_mut(first + class) {
                    Some(old) => {
                        (old.edges, old.within) =
                            (old.edges + new.edges, cell(at.between(old, new)))
                    }
                    None => all.classes.push(*new),
                }
                for &(.., edge) in run {
                    all.of_edge[edge as usize][instance.edge(edge).side(vertex)] = class as u32;
                }
            }
            all.starts.push(all.classes.len() as u32);
            if let Some(matrix) = all.matrix(instance, vertex, has_room) {
                all.matrices.resize(vertex as usize, Box::default());
                all.matrices.push(matrix);
            }
        }
        Ok(all)
    }

    fn matrix(&self, instance: &Instance, vertex: u32, has_room: bool) -> Option<Box<[Cell]>> {
        let (classes, turns) = (self.at(vertex), instance.turns.at(vertex));
        let count = classes.len();
        let degree = instance.degree(vertex) as usize;
        let is_plain = turns.is_empty() && instance.turn_rate().is_none();
        if (is_plain && degree <= FEW_EDGES)
            || (!has_room && count * count > CELLS_EACH * (turns.len() + degree))
        {
            return None;
        }
        let at = VertexCost { instance, vertex, classes, matrix: &[] };
        let row = |a: usize| {
            (0..count).map(move |b| {
                if a == b {
                    classes[a].within
                } else {
                    let (a, b) = (&classes[a], &classes[b]);
                    let angle = instance.angle_cost(vertex, a.edge, b.edge);
                    cell(at.by_colour(a, b).map(|cost| cost + angle))
                }
            })
        };
        let mut matrix: Box<[Cell]> = (0..count).flat_map(row).collect();
        for turn in turns {
            let [a, b] = turn.edges.map(|edge| self.of_end(instance, edge, vertex) as usize);
            (matrix[a * count + b], matrix[b * count + a]) = (cell(turn.cost), cell(turn.cost));
        }
        Some(matrix)
    }

    #[inline]
    pub(crate) fn at(&self, vertex: u32) -> &[Class] {
        &self.classes
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The class of an edge at its end `u`, then at `v`.
    #[inline]
    pub(crate) fn of_edge(&self, edge: u32) -> [u32; 2] {
        self.of_edge[edge as usize]
    }

    #[inline]
    pub(crate) fn of_end(&self, instance: &Instance, edge: u32, vertex: u32) -> u32 {
        self.of_edge(edge)[instance.edge(edge).side(vertex)]
    }

    /// `instance` is the one that these classes were made for.
    #[inline]
    pub(crate) fn cost<'a>(&'a self, instance: &'a Instance, vertex: u32) -> VertexCost<'a> {
        let matrix = self.matrices.get(vertex as usize).map_or(&[][..], |matrix| matrix);
        VertexCost { instance, vertex, classes: self.at(vertex), matrix }
    }
}

impl<'a> VertexCost<'a> {
    #[inline]
    pub(crate) fn rule(&self) -> &'a DegreeRule {
        self.instance.rule(self.vertex)
    }

    /// The price of degree 1 with an edge of this class.
    #[inline]
    pub(crate) fn alone(&self, class: u32) -> Option<u64> {
        self.rule().price_of_one(self.classes[class as usize].enters)
    }

    /// What an edge of class `a` and another of class `b` cost, or `None` if they are forbidden together.
    #[inline]
    pub(crate) fn pair(&self, a: u32, b: u32) -> Option<u64> {
        let (a, b) = (a as usize, b as usize);
        let cell = match self.matrix.get(a * self.classes.len() + b) {
            Some(&cell) => cell,
            None if a == b => self.classes[a].within,
            None => return self.between(&self.classes[a], &self.classes[b]),
        };
        cell.map(|cell| cell.get() - 1)
    }

    #[inline]
    fn between(&self, a: &Class, b: &Class) -> Option<u64> {
        if a.has_turn && b.has_turn {
            self.instance.pair_cost(self.vertex, a.edge, b.edge)
        } else {
            self.by_colour(a, b)
        }
    }

    #[inline]
    fn by_colour(&self, a: &Class, b: &Class) -> Option<u64> {
        if self.instance.is_directed() && a.enters == b.enters {
            return None;
        }
        let (first, second) = if b.enters { (b, a) } else { (a, b) };
        self.instance.costs().pair(first.colour, second.colour)
    }

    /// Whether no cost tells a class from a new group. Here `classes` are all groups, by ascending colour.
    fn are_twins(&self, old: &Class, new: &Class) -> bool {
        if old.has_turn || old.enters != new.enters {
            return false;
        }
        let between = cell(self.by_colour(old, new));
        let agrees = |third: &Class| {
            [old.edge, new.edge].contains(&third.edge)
                || self.by_colour(old, third) == self.by_colour(new, third)
        };
        let agrees_in = |colour: u32| {
            let first = self.classes.partition_point(|group| group.colour < colour);
            self.classes[first..].iter().take_while(|group| group.colour == colour).all(agrees)
        };
        self.rule().most() < 2
            || [old, new].iter().all(|class| class.edges == 1 || class.within == between)
                && if self.instance.costs().has_only_defaults() {
                    agrees_in(old.colour) && agrees_in(new.colour)
                } else {
                    self.classes.iter().all(agrees)
                }
    }
}
