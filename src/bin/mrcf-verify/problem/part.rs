//! Deduces the edges that the degree rules force, and splits the rest into parts.
//!
//! The solutions of the instance are the edges forced in together with one solution of each part,
//! and they cost the constant plus what the parts' solutions cost.

use super::costs::Costs;
use super::instance::{Choice, Edge, Instance, Lists, between};

/// A connected component of the free edges, as an instance of its own, numbered from 0.
///
/// Each weight, each price and the cost of each solution is at most 2^62. Other sums can be more.
pub struct Part<'a> {
    /// The edges, with weights raised by their cost against the edges forced in.
    pub edges: Vec<Edge>,
    /// The reload costs.
    pub costs: &'a Costs,
    incidence: Lists<u32>,
    rules: Lists<Choice>,
}

impl Part<'_> {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.incidence.len()
    }

    /// The edges at a vertex, ascending. There is at least one.
    pub fn edges_at(&self, vertex: usize) -> &[u32] {
        self.incidence.get(vertex)
    }

    /// The allowed degrees with their prices: at least one, ascending, none past the edges there.
    pub fn rule(&self, vertex: usize) -> &[Choice] {
        self.rules.get(vertex)
    }
}

/// An instance in which nothing more is forced.
pub struct Reduced<'a> {
    /// The instance as it was read.
    pub instance: &'a Instance,
    /// Whether each edge is forced in or out; `None` if it is free.
    forced: Vec<Option<bool>>,
    /// For each vertex, the number of edges forced in and of free ones.
    counts: Vec<(u32, u32)>,
    /// For each vertex that [`part`](Self::part) has reached, its number there.
    local: Vec<Option<u32>>,
}

impl<'a> Reduced<'a> {
    /// Forces edges until none is left to force. `None` if a vertex can reach no allowed degree.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let vertices = 0..instance.vertex_count();
        let counts = vertices.clone().map(|v| (0, instance.incidence.get(v).len() as u32));
        let (forced, local) = (vec![None; instance.edges.len()], vec![None; vertices.len()]);
        let mut reduced = Self { instance, forced, counts: counts.collect(), local };
        let mut pending: Vec<u32> = (0..vertices.end as u32).collect();
        while let Some(vertex) = pending.pop() {
            let (taken, free) = reduced.counts[vertex as usize];
            let take = match *reduced.reachable(vertex as usize) {
                [] => return None,
                [(only, _)] if free > 0 && (only == taken || only == taken + free) => only > taken,
                _ => continue,
            };
            for &edge in instance.incidence.get(vertex as usize) {
                if reduced.forced[edge as usize].is_none() {
                    reduced.forced[edge as usize] = Some(take);
                    for end in instance.edges[edge as usize].ends {
                        let (taken, free) = &mut reduced.counts[end as usize];
                        (*taken, *free) = (*taken + u32::from(take), *free - 1);
                        pending.extend((end != vertex).then_some(end));
                    }
                }
            }
        }
        Some(reduced)
    }

    fn reachable(&self, vertex: usize) -> &'a [Choice] {
        let (taken, free) = self.counts[vertex];
        between(self.instance.rule(vertex), taken, taken + free)
    }

    fn forced_colours(&self, vertex: usize) -> impl std::ops::Deref<Target = [u32]> {
        self.instance.colours_at(vertex, |edge| self.forced[edge] == Some(true))
    }

    /// What every solution pays outside the parts. The instance's cost ceiling covers it.
    pub fn constant(&self) -> u64 {
        let edges = self.instance.edges.iter().zip(&self.forced);
        let mut sum = edges.filter(|(_, is)| **is == Some(true)).map(|(e, _)| e.weight).sum();
        for (vertex, &(_, free)) in self.counts.iter().enumerate() {
            sum += self.instance.costs.among(&self.forced_colours(vertex)) as u64;
            sum += if free == 0 { self.reachable(vertex)[0].1 } else { 0 };
        }
        sum
    }

    /// The part whose least vertex is `least`, if there is one and it was not reached before.
    pub fn part(&mut self, least: usize) -> Option<Part<'a>> {
        let instance = self.instance;
        let (mut vertices, mut numbers, mut done) = (vec![least], Vec::new(), 0);
        if self.local[least].replace(0).is_some() {
            return None;
        }
        while let Some(&vertex) = vertices.get(done) {
            done += 1;
            for &edge in instance.incidence.get(vertex) {
                if self.forced[edge as usize].is_none() {
                    let ends = instance.edges[edge as usize].ends.map(|end| end as usize);
                    numbers.extend((ends[0] == vertex).then_some(edge));
                    vertices.extend(ends.iter().filter(|&&v| self.local[v].replace(0).is_none()));
                }
            }
        }
        vertices.sort_unstable();
        numbers.sort_unstable();
        if numbers.is_empty() || vertices[0] != least {
            return None;
        }
        (0..).zip(&vertices).for_each(|(number, &vertex)| self.local[vertex] = Some(number));
        let mut edges: Vec<Edge> = numbers.iter().map(|&e| instance.edges[e as usize]).collect();
        for end in edges.iter_mut().flat_map(|edge| &mut edge.ends) {
            *end = self.local[*end as usize]?;
        }
        let incidence = Lists::incidence(vertices.len(), &edges);
        for (number, &vertex) in vertices.iter().enumerate() {
            let colours = self.forced_colours(vertex);
            for &edge in incidence.get(number) {
                // A free edge fits into some allowed degree, so the ceiling covers these pairs.
                let edge = &mut edges[edge as usize];
                edge.weight += instance.costs.against(edge.colour, &colours) as u64;
            }
        }
        let choices = vertices.iter().enumerate().flat_map(|(number, &vertex)| {
            let taken = self.counts[vertex].0;
            self.reachable(vertex).iter().map(move |&(d, price)| (number, (d - taken, price)))
        });
        let rules = Lists::new(vertices.len(), choices);
        Some(Part { edges, costs: &instance.costs, incidence, rules })
    }
}
