//! What it costs to pass through a vertex between any two others, in flat arrays.

use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::solve::parameters::ruin_recreate::*;
use crate::solve::tour::graph::{Graph, Hop, OPEN};

pub(super) struct Table<'a> {
    pub(super) graph: Graph<'a>,
    /// The vertices, with the depot only if it has links.
    pub(super) count: usize,
    /// The edge and the weight of each ordered pair's link.
    links: Vec<(u32, f32)>,
    /// By the middle vertex, the one before and the one after. Empty if they are too many.
    turns: Vec<f32>,
}

impl<'a> Table<'a> {
    pub(super) fn new(graph: Graph<'a>, control: &Control) -> Result<Self, Stop> {
        let may_end = |vertex| graph.part.rule(vertex).price(1).is_some();
        let count = graph.depot as usize + usize::from((0..graph.depot).any(may_end));
        let cells = Some(count.pow(3)).filter(|&cells| cells <= MOST_TURNS).unwrap_or(0);
        control.fits((8 * count * count + 4 * cells) as f64)?;
        let mut table = Self { graph, count, links: Vec::new(), turns: Vec::new() };
        table.link(&[], 0.0);
        let mut turns = Vec::with_capacity(cells);
        for (via, from) in (0..count).cartesian_product(0..count).take(cells / count) {
            control.check_step(via * count + from)?;
            turns.extend((0..count).map(|to| table.turn(from, via, to)));
        }
        Ok(Self { turns, ..table })
    }

    /// Sets the weights. An edge pays `toll` times what its merit lacks of 1.
    pub(super) fn link(&mut self, merits: &[f32], toll: f32) {
        let vertices = 0..self.count as u32;
        let link = |(from, to)| {
            let hop =
                if from == to { self.graph.stand_in(to) } else { self.graph.link(from, to, false) };
            let merit = merits.get(hop.edge as usize).copied().unwrap_or((hop.edge == OPEN).into());
            (hop.edge, hop.weight as f32 + toll * (1.0 - merit))
        };
        self.links = vertices.clone().cartesian_product(vertices).map(link).collect();
    }

    fn turn(&self, from: usize, via: usize, to: usize) -> f32 {
        let [e, f] = [from * self.count + via, via * self.count + to].map(|at| self.links[at].0);
        self.graph.turn(via as u32, e, f) as f32
    }

    /// What it costs to come to a vertex and go on, with the second link's weight.
    #[inline(always)]
    pub(super) fn through(&self, from: usize, via: usize, to: usize) -> f32 {
        let turn = self.turns.get((via * self.count + from) * self.count + to).copied();
        turn.unwrap_or_else(|| self.turn(from, via, to)) + self.weight([via, to])
    }

    #[inline(always)]
    pub(super) fn weight(&self, [from, to]: [usize; 2]) -> f32 {
        self.links[from * self.count + to].1
    }

    pub(super) fn hops(&self, ring: &[usize]) -> Vec<Hop> {
        let hop = |(&from, &to): (&usize, &usize)| self.graph.link(from as u32, to as u32, false);
        ring.iter().zip(ring.iter().cycle().skip(1)).map(hop).collect()
    }

    /// For each vertex, those that cost most nearly the same in some random places: in the plane, those near it.
    pub(super) fn likenesses(&self, random: &mut fastrand::Rng) -> Vec<Vec<usize>> {
        const PLACES: usize = 32;
        let vertices = 0..self.count;
        let places: [_; PLACES] =
            std::array::from_fn(|_| [(); 2].map(|()| random.usize(vertices.clone())));
        let profile = |vertex| {
            let is_apart = |[a, b]: [usize; 2]| a != b && a != vertex && b != vertex;
            places
                .map(|[a, b]| if is_apart([a, b]) { self.through(a, b, vertex) } else { f32::NAN })
        };
        let profiles: Vec<_> = vertices.map(profile).collect();
        let nearest = |own: &[f32; PLACES]| {
            let distance = |other: &[f32; PLACES]| {
                own.iter().zip(other).map(|(a, b)| (a - b).abs().max(0.0)).sum::<f32>().to_bits()
            };
            // Positive numbers are ordered as their bits are.
            let ranked = profiles.iter().map(distance).zip(0..).k_smallest(MOST_TAKEN);
            ranked.map(|(_, vertex)| vertex).collect()
        };
        profiles.iter().map(nearest).collect()
    }

    /// What one call of [`through`](Self::through) is counted to take.
    pub(super) fn look_nanoseconds(&self) -> f64 {
        if self.turns.is_empty() { 12.0 } else { 3.0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.links[..]) + size_of_val(&self.turns[..])
    }
}
