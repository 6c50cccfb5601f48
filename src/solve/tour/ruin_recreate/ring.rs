//! A ring of vertices under annealing, and its moves.
//!
//! The large move takes some vertices out and puts each back where it adds least. It can take a route apart and lay
//! it differently, which no short trail does when turns are what costs. Small moves reverse a stretch, or swap two.

use super::table::Table;
use crate::solve::parameters::ruin_recreate::*;

#[derive(Clone)]
pub(super) struct Ring {
    pub(super) vertices: Vec<usize>,
    pub(super) total: f64,
}

/// Makes the moves, and counts the passages that they look at.
pub(super) struct Mover {
    pub(super) random: fastrand::Rng,
    pub(super) likenesses: Vec<Vec<usize>>,
    pub(super) is_directed: bool,
    pub(super) steps: usize,
}

impl Ring {
    /// A ring has at least three vertices.
    pub(super) fn new(table: &Table, vertices: Vec<usize>) -> Self {
        let (mut from, mut via) = (vertices[vertices.len() - 2], vertices[vertices.len() - 1]);
        let mut total = 0.0;
        for &to in &vertices {
            total += f64::from(table.through(from, via, to)) - table.graph.prize(via as u32);
            (from, via) = (via, to);
        }
        Self { total, vertices }
    }
}

#[inline(always)]
fn passage(table: &Table, ring: &[usize], place: usize) -> f32 {
    let before = place.checked_sub(1).unwrap_or(ring.len() - 1);
    table.through(ring[before], ring[place], *ring.get(place + 1).unwrap_or(&ring[0]))
}

impl Mover {
    /// What a move may add at this temperature.
    pub(super) fn allowance(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.random.f64()).ln()
    }

    /// The ring after a large move.
    pub(super) fn reinsert(&mut self, table: &Table, ring: &[usize]) -> Ring {
        let mut taken = self.pick(ring);
        let mut is_taken = vec![false; table.count];
        taken.retain(|&vertex| !std::mem::replace(&mut is_taken[vertex], true));
        self.random.shuffle(&mut taken);
        let mut vertices = Vec::with_capacity(table.count);
        vertices.extend(ring.iter().filter(|&&vertex| !is_taken[vertex]));
        while let Some(vertex) = taken.pop_if(|_| vertices.len() < 3) {
            vertices.push(vertex);
        }
        let mut passages = Vec::with_capacity(table.count);
        passages.extend((0..vertices.len()).map(|place| passage(table, &vertices, place)));
        for vertex in taken {
            let (place, added) = self.place(table, (&vertices, &passages), vertex);
            if f64::from(added) < table.graph.prizes[vertex] || self.random.f32() < OVERLOOKED {
                vertices.insert(place, vertex);
                passages.insert(place, 0.0);
                for near in [place + vertices.len() - 1, place, place + 1] {
                    let near = near.checked_sub(vertices.len()).unwrap_or(near);
                    passages[near] = passage(table, &vertices, near);
                }
            }
        }
        self.steps += 200 + 3 * table.count;
        Ring::new(table, vertices)
    }

    /// Vertices that are alike, one stretch of the ring, or short stretches through vertices that are alike.
    fn pick(&mut self, ring: &[usize]) -> Vec<usize> {
        let random = &mut self.random;
        let alike = &self.likenesses[random.usize(..self.likenesses.len())];
        let count = random.usize(2..=alike.len());
        let stretch =
            |start: usize, length| (start..start + length).map(|at| ring[at % ring.len()]);
        match random.u8(..3) {
            0 => alike[..count].to_vec(),
            1 => stretch(random.usize(..ring.len()), count).collect(),
            _ => {
                let mut taken = Vec::new();
                while taken.len() < count {
                    let (vertex, length) =
                        (alike[random.usize(..alike.len())], random.usize(1..=STRETCH));
                    match ring.iter().position(|&other| other == vertex) {
                        Some(at) => taken.extend(stretch(
                            at + STRETCH * ring.len() - random.usize(..length),
                            length,
                        )),
                        None => taken.push(vertex),
                    }
                }
                taken
            }
        }
    }

    /// Where a vertex adds least to a ring with the cost of each of its passages, and how much.
    fn place(
        &mut self,
        table: &Table,
        (ring, passages): (&[usize], &[f32]),
        vertex: usize,
    ) -> (usize, f32) {
        let last = ring.len() - 1;
        let (mut a, mut b, mut at_b, mut best) =
            (ring[last - 1], ring[last], passages[last], (0, f32::MAX));
        for (place, (&c, &at_c)) in ring.iter().zip(passages).enumerate() {
            let least = table.through(b, vertex, c) - at_b - at_c;
            if least < best.1 {
                let d = ring.get(place + 1).unwrap_or(&ring[0]);
                let added = least + table.through(a, b, vertex) + table.through(vertex, c, *d);
                if added < best.1 && self.random.f32() >= OVERLOOKED {
                    best = (place, added);
                }
            }
            (a, b, at_b) = (b, c, at_c);
        }
        self.steps += 2 * ring.len();
        best
    }

    /// Tries small moves, each of which cuts the ring after two or three places.
    pub(super) fn rearrange(&mut self, table: &Table, ring: &mut Ring, temperature: f64) {
        let count = ring.vertices.len();
        for _ in 0..SMALL_MOVES.min(2 * count) {
            let bits = self.random.u64(..);
            let [x, y, z] = [0, 21, 42].map(|at| ((bits >> at & 0x1f_ffff) as usize * count) >> 21);
            let (first, last) = (x.min(y), x.max(y));
            if last - first < 2 || last - first > count - 2 {
                continue;
            }
            self.steps += 10;
            let at = |place: usize| ring.vertices[place.checked_sub(count).unwrap_or(place)];
            let before = |cut: usize| [at(cut + count - 1), at(cut)];
            let after = |cut: usize| [at(cut + 1), at(cut + 2)];
            let joint = |[a, b]: [usize; 2], [c, d]: [usize; 2]| {
                table.through(a, b, c) + table.through(b, c, d)
            };
            let kept = |cut| joint(before(cut), after(cut));
            let added = if !self.is_directed {
                // The joints have the weight of one link within the stretch, which is now at its other end.
                let back = |[a, b]: [usize; 2]| [b, a];
                let (head, tail) = (after(first), before(last));
                let saved = kept(first) + kept(last) + table.weight(tail) - table.weight(head);
                let half = joint(before(first), back(tail)) - saved;
                if f64::from(half) > HOPELESS * temperature {
                    continue;
                }
                half + joint(back(head), after(last))
            } else if (first + 2..last - 1).contains(&z) {
                joint(before(first), after(z))
                    + joint(before(last), after(first))
                    + joint(before(z), after(last))
                    - (kept(first) + kept(z) + kept(last))
            } else {
                continue;
            };
            let added = f64::from(added);
            if added < HOPELESS * temperature && added < self.allowance(temperature) {
                let stretch = &mut ring.vertices[first + 1..=last];
                if self.is_directed {
                    stretch.rotate_left(z - first)
                } else {
                    stretch.reverse()
                }
                ring.total += added;
            }
        }
    }
}
