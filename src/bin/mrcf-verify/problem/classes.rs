//! Groups the ends at each vertex into classes, such that no cost tells the ends of a class apart.
//!
//! Ends of one colour and direction are alike, and an end with a heading or a turn is like no other. Two such groups
//! are one class if they cost the same against every third, and all pairs within their union do.

use super::costs::Cost;
use super::lists::Lists;
use super::part::{End, Part};

#[derive(Clone, Copy, Default)]
pub struct Class {
    /// One of its ends.
    pub end: End,
    pub size: u32,
    /// What two of its ends cost, if it has two.
    pub within: Cost,
}

pub struct Classes<'a> {
    pub part: &'a Part,
    classes: Lists<Class>,
    of_end: Vec<u32>,
}

impl<'a> Classes<'a> {
    pub fn new(part: &'a Part) -> Self {
        let (mut all, mut of_end) = (Lists::default(), vec![0; 2 * part.edges.len()]);
        let (mut ends, mut groups, mut classes) = (Vec::new(), Vec::new(), Vec::<Class>::new());
        for vertex in 0..part.vertex_count() {
            ends.clear();
            ends.extend(part.ends_at(vertex).iter().map(|&end| (likeness(part, end), end)));
            ends.sort_unstable();
            let runs = || ends.chunk_by(|a, b| a.0 == b.0 && !b.0.2);
            groups.clear();
            groups.extend(runs().map(|run| {
                let within = run.get(1).and_then(|second| part.pair(run[0].1, second.1));
                Class { end: run[0].1, size: run.len() as u32, within }
            }));
            let has_pairs = part.possible_degrees(vertex).last().is_some_and(|most| most.count > 1);
            for (new, run) in groups.iter().zip(runs()) {
                let is_twin = |old: &Class| {
                    let is_parallel = !part.is_directed || old.end.side() == new.end.side();
                    is_parallel && (!has_pairs || are_twins(part, old, new, &groups))
                };
                let is_alone = has_pairs && part.is_single(new.end);
                let twin = if is_alone { None } else { classes.iter().position(is_twin) };
                let class = twin.unwrap_or(classes.len());
                match classes.get_mut(class) {
                    Some(old) => {
                        (old.size, old.within) = (old.size + new.size, part.pair(old.end, new.end))
                    }
                    None => classes.push(*new),
                }
                run.iter().for_each(|(_, end)| of_end[end.index()] = class as u32);
            }
            all.push(classes.drain(..));
        }
        Self { part, classes: all, of_end }
    }

    pub fn at(&self, vertex: usize) -> &[Class] {
        &self.classes[vertex]
    }

    /// The number of an end's class among those of its vertex.
    pub fn of(&self, end: End) -> usize {
        self.of_end[end.index()] as usize
    }

    /// What an end of class `a` and another of class `b` cost.
    pub fn pair(&self, vertex: usize, a: usize, b: usize) -> Cost {
        let at = self.at(vertex);
        if a == b { at[a].within } else { self.part.pair(at[a].end, at[b].end) }
    }
}

/// An end's colour, whether it is an arc in, and whether it has a heading or a turn.
pub fn likeness(part: &Part, end: End) -> (u32, bool, bool) {
    (part.colour(end), part.is_directed && end.side() == 1, part.is_single(end))
}

/// `groups` are all groups of the vertex, by ascending colour.
fn are_twins(part: &Part, old: &Class, new: &Class, groups: &[Class]) -> bool {
    let (a, b) = (old.end, new.end);
    let agrees = |third: &Class| {
        third.end == a || third.end == b || part.pair(a, third.end) == part.pair(b, third.end)
    };
    let agrees_in = |colour: u32| {
        let first = groups.partition_point(|group| part.colour(group.end) < colour);
        groups[first..].iter().take_while(|group| part.colour(group.end) == colour).all(agrees)
    };
    !part.is_single(a)
        && !part.is_single(b)
        && [old, new].iter().all(|class| class.size == 1 || class.within == part.pair(a, b))
        && match part.costs.has_only_defaults() {
            // Every other colour is just different from both.
            true => agrees_in(part.colour(a)) && agrees_in(part.colour(b)),
            false => groups.iter().all(agrees),
        }
}
