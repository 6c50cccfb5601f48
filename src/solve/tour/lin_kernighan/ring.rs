//! A ring in an array, which is changed by listing its stretches in a new order, and can be rolled back.
//!
//! A change leaves the longest stretch where it is, so it takes time for the rest only.

use crate::solve::tour::graph::{Graph, Hop, MISSING};

/// A vertex with the link that leads to it, and what it costs to go on from there.
#[derive(Clone, Copy)]
struct Visit {
    hop: Hop,
    turn: f64,
}

/// Counts places from one on, in one direction. A vertex off the ring has its number plus the ring's length.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub(super) origin: u32,
    pub(super) backward: bool,
}

/// The vertices from one place of a frame up or down to another, and the link that leads to the first.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) entry: Hop,
}

#[derive(Default)]
pub(super) struct Ring {
    /// Only the first `len` are on the ring.
    visits: Vec<Visit>,
    len: u32,
    /// Stale for a vertex off the ring.
    places: Vec<u32>,
    /// What was overwritten since the last commit, and the length then.
    journal: Vec<(u32, Visit)>,
    committed_len: u32,
    moved: Vec<Visit>,
    /// The visits that have been written.
    pub(super) writes: usize,
}

impl Ring {
    pub(super) fn new(graph: &Graph, hops: &[Hop]) -> Self {
        let (mut places, len) = (vec![0; graph.count()], hops.len() as u32);
        (0..).zip(hops).for_each(|(place, hop)| places[hop.to as usize] = place);
        let visit = |(&hop, next): (&Hop, &Hop)| Visit {
            hop,
            turn: graph.turn(hop.to, hop.edge, next.edge),
        };
        let mut visits: Vec<_> = hops.iter().zip(hops.iter().cycle().skip(1)).map(visit).collect();
        visits.resize(graph.count(), visits[0]);
        Self { visits, len, places, committed_len: len, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    pub(super) fn hops(&self) -> impl Iterator<Item = Hop> {
        self.visits[..self.len as usize].iter().map(|visit| visit.hop)
    }

    /// The ring as it was at the last commit.
    pub(super) fn committed_hops(&mut self) -> Vec<Hop> {
        let visits = &self.visits[..self.committed_len as usize];
        let mut hops: Vec<_> = visits.iter().map(|visit| visit.hop).collect();
        for (index, visit) in self.journal.iter().rev().filter(|it| it.0 < self.committed_len) {
            hops[*index as usize] = visit.hop;
        }
        self.writes += hops.len() / 4;
        hops
    }

    /// Whether the link to the vertex at an index is a stand-in, or the turn there is forbidden.
    pub(super) fn has_fault(&self, graph: &Graph, index: u32) -> bool {
        let visit = self.visits[index as usize];
        visit.hop.edge == MISSING || visit.turn == graph.fault
    }

    #[inline]
    fn wrap(&self, index: u32) -> u32 {
        index.min(index.wrapping_sub(self.len))
    }

    #[inline]
    fn index(&self, frame: Frame, place: u32) -> u32 {
        self.wrap(frame.origin + if frame.backward { self.len - place } else { place })
    }

    /// The frame in which a vertex comes last, if it is on the ring.
    pub(super) fn frame_ending_at(&self, vertex: u32, backward: bool) -> Option<Frame> {
        let index = self.place(Frame::default(), vertex);
        let origin = self.index(Frame { origin: index, backward }, 1);
        (index < self.len).then_some(Frame { origin, backward })
    }

    #[inline]
    pub(super) fn place(&self, frame: Frame, vertex: u32) -> u32 {
        let index = self.places[vertex as usize];
        if index >= self.len || self.visits[index as usize].hop.to != vertex {
            self.len + vertex
        } else if frame.backward {
            self.wrap(frame.origin + self.len - index)
        } else {
            self.wrap(index + self.len - frame.origin)
        }
    }

    #[inline]
    pub(super) fn vertex(&self, frame: Frame, place: u32) -> u32 {
        let on_ring = || self.visits[self.index(frame, place) as usize].hop.to;
        place.checked_sub(self.len).unwrap_or_else(on_ring)
    }

    #[inline]
    pub(super) fn turn(&self, frame: Frame, place: u32) -> f64 {
        self.visits[self.index(frame, place) as usize].turn
    }

    /// What the link to a vertex on the ring costs, with the turn there.
    pub(super) fn cost_at(&self, vertex: u32) -> f64 {
        let visit = self.visits[self.places[vertex as usize] as usize];
        visit.hop.weight + visit.turn
    }

    /// The link between a place and the one before it. Its `to` is either of them.
    #[inline]
    pub(super) fn link_before(&self, frame: Frame, place: u32) -> Hop {
        self.visits[self.wrap(self.index(frame, place) + u32::from(frame.backward)) as usize].hop
    }

    /// Makes the ring these stretches, of which the first is entered from the last.
    pub(super) fn rearrange(&mut self, graph: &Graph, frame: Frame, stretches: &mut [Stretch]) {
        let size = |stretch: &Stretch| stretch.first.abs_diff(stretch.last) + 1;
        let longest = (0..stretches.len()).max_by_key(|&at| size(&stretches[at])).unwrap_or(0);
        stretches.rotate_left(longest);
        // Only an undirected ring has stretches that go down, and it may be read either way.
        if frame.backward == (stretches[0].first <= stretches[0].last) {
            let entry = stretches[0].entry;
            reverse(stretches, entry);
            stretches.rotate_right(1);
        }
        let len = stretches.iter().map(size).sum();
        let stays = len == self.len && stretches[0].first < len;
        self.moved.clear();
        for stretch in &stretches[usize::from(stays)..] {
            self.copy(frame, stretch);
        }
        let mut index = 0;
        if stays {
            let (first, to) = (stretches[0].first, self.vertex(frame, stretches[0].first));
            index = self.index(frame, first);
            self.write(
                index,
                Visit { hop: Hop { to, ..stretches[0].entry }, turn: self.turn(frame, first) },
            );
        } else {
            // What falls off the end must be restored too.
            self.journal.extend((len..self.len).map(|at| (at, self.visits[at as usize])));
            self.len = len;
        }
        let start = index + if stays { size(&stretches[0]) } else { 0 };
        for at in 0..self.moved.len() {
            self.write(self.wrap(start + at as u32), self.moved[at]);
        }
        for stretch in stretches {
            for end in [index, self.wrap(index + size(stretch) - 1)] {
                let [hop, next] = [end, self.wrap(end + 1)].map(|at| self.visits[at as usize].hop);
                self.write(end, Visit { hop, turn: graph.turn(hop.to, hop.edge, next.edge) });
            }
            index = self.wrap(index + size(stretch));
        }
    }

    fn copy(&mut self, frame: Frame, &Stretch { first, last, entry }: &Stretch) {
        if first >= self.len {
            return self
                .moved
                .push(Visit { hop: Hop { to: first - self.len, ..entry }, turn: 0.0 });
        }
        let is_against = frame.backward == (first <= last);
        let (mut index, mut link) = (self.index(frame, first), entry);
        for _ in 0..=first.abs_diff(last) {
            let visit = self.visits[index as usize];
            self.moved.push(Visit { hop: Hop { to: visit.hop.to, ..link }, ..visit });
            index = self.wrap(index + if is_against { self.len - 1 } else { 1 });
            link = if is_against { visit.hop } else { self.visits[index as usize].hop };
        }
    }

    #[inline]
    fn write(&mut self, index: u32, visit: Visit) {
        self.journal.push((index, std::mem::replace(&mut self.visits[index as usize], visit)));
        self.places[visit.hop.to as usize] = index;
        self.writes += 1;
    }

    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.committed_len = self.len;
    }

    pub(super) fn roll_back(&mut self) {
        self.len = self.committed_len;
        for (index, visit) in self.journal.drain(..).rev() {
            self.visits[index as usize] = visit;
            if index < self.len {
                self.places[visit.hop.to as usize] = index;
            }
        }
    }
}

/// Turns stretches round, so that `entry` leads to what was their last vertex.
#[inline]
pub(super) fn reverse(stretches: &mut [Stretch], mut entry: Hop) {
    stretches.reverse();
    for stretch in stretches {
        std::mem::swap(&mut stretch.first, &mut stretch.last);
        std::mem::swap(&mut stretch.entry, &mut entry);
    }
}
