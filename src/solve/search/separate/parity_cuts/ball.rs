//! A few vertices that the fractional solution ties together, with the edges between them.
//!
//! A ball grows at random from any of its vertices, and by each edge as often as the fractional solution takes it.

use super::samples::{Link, SAMPLES, Samples};

const OUTSIDE: u32 = u32::MAX;

/// What it takes to look at a link.
const LINK_NANOSECONDS: f64 = 5.0;

/// An edge of the ball: the link and the place of the vertex, at each end.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) links: [u32; 2],
    pub(super) places: [u32; 2],
}

pub(super) struct Ball<'a> {
    samples: &'a Samples,
    vertices: Vec<u32>,
    /// The place of each vertex among those.
    places: Vec<u32>,
    pub(super) columns: Vec<Column>,
    /// For each place, twice the number of each of its columns, plus one where it is the second end.
    pub(super) ends_at: Vec<Vec<u32>>,
    pub(super) nanoseconds: f64,
}

impl<'a> Ball<'a> {
    pub(super) fn new(samples: &'a Samples) -> Self {
        Self {
            samples,
            vertices: Vec::new(),
            places: vec![OUTSIDE; samples.vertex_count()],
            columns: Vec::new(),
            ends_at: Vec::new(),
            nanoseconds: 0.0,
        }
    }

    /// The number of vertices.
    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline(always)]
    pub(super) fn link(&self, end: u32) -> &Link {
        &self.samples.links[self.columns[end as usize / 2].links[end as usize % 2] as usize]
    }

    /// Becomes a ball around `centre` with about `size` edges, or fewer if it finds no more.
    pub(super) fn grow(&mut self, centre: u32, size: usize, random: &mut fastrand::Rng) {
        self.vertices.drain(..).for_each(|vertex| self.places[vertex as usize] = OUTSIDE);
        self.columns.clear();
        self.add(centre);
        for _ in 0..6 * size {
            if self.columns.len() >= size {
                break;
            }
            if let Some(vertex) = self.neighbour(random) {
                self.add(vertex);
            }
        }
    }

    /// A vertex outside that a random sample of a random vertex leads to.
    fn neighbour(&mut self, random: &mut fastrand::Rng) -> Option<u32> {
        let (vertex, sample) = (self.vertices[random.usize(..self.len())], random.u32(..SAMPLES));
        let links = &self.samples.links[self.samples.at(vertex)];
        self.nanoseconds += LINK_NANOSECONDS * (links.len() + 8) as f64;
        let (before, after) = links.split_at(random.usize(..=links.len()));
        let others = after.iter().chain(before).filter(|link| link.bits.has(sample));
        others.map(|link| link.other).find(|&other| self.places[other as usize] == OUTSIDE)
    }

    fn add(&mut self, vertex: u32) {
        let place = self.vertices.len();
        self.vertices.push(vertex);
        self.places[vertex as usize] = place as u32;
        self.ends_at.resize(self.ends_at.len().max(place + 1), Vec::new());
        self.ends_at[place].clear();
        for number in self.samples.at(vertex) {
            let link = &self.samples.links[number];
            let other = self.places[link.other as usize];
            if other != OUTSIDE {
                let end = 2 * self.columns.len() as u32;
                self.ends_at[place].push(end);
                self.ends_at[other as usize].push(end + 1);
                let (links, places) = ([number as u32, link.twin], [place as u32, other]);
                self.columns.push(Column { links, places });
            }
        }
        self.nanoseconds += LINK_NANOSECONDS * (self.samples.at(vertex).len() + 8) as f64;
    }
}
