//! Deduces the edges that degree rules and forbidden pairs force, and splits the rest into parts.
//!
//! Connectivity apart, the solutions of the instance are the edges forced in together with one
//! solution of each part, and they cost the constant plus what the parts' solutions cost. In a part,
//! each vertex has allowed degrees with any one of its edges and without it, and none past its edges.

use std::collections::VecDeque;

use super::part::{Degree, Edge, End, Ends, Part, between};

/// The ends at a vertex that are forced in and that are free, by their side.
#[derive(Clone, Copy, Default)]
struct Counts {
    taken: [u32; 2],
    free: [u32; 2],
}

/// Whether a degree of a directed vertex has an end of this side.
fn has_side(degree: &Degree, side: usize) -> bool {
    degree.count == 2 || degree.side == Some(side as u8)
}

/// An instance in which nothing more is forced.
pub struct Reduced<'a> {
    whole: &'a Part,
    /// Whether each edge is forced in or out; `None` if it is free.
    forced: Vec<Option<bool>>,
    counts: Vec<Counts>,
    /// The vertices that [`part`](Self::part) has reached, and the number of each in its part.
    seen: Vec<bool>,
    numbers: Vec<u32>,
}

impl<'a> Reduced<'a> {
    /// Forces edges until none is left to force. `None` if that shows that there is no solution.
    pub fn new(whole: &'a Part) -> Option<Self> {
        let count = whole.vertex_count();
        let mut reduced = Self {
            whole,
            forced: vec![None; whole.edges.len()],
            counts: vec![Counts::default(); count],
            seen: vec![false; count],
            numbers: vec![0; count],
        };
        for &Edge { vertices: [u, v], .. } in &whole.edges {
            reduced.counts[u as usize].free[0] += 1;
            reduced.counts[v as usize].free[1] += 1;
        }
        let mut waiting: VecDeque<u32> = (0..count as u32).collect();
        // For each vertex, the ends that were forced in when its pairs were last looked at.
        let mut cleared = vec![[0; 2]; count];
        while let Some(vertex) = waiting.pop_front().map(|vertex| vertex as usize) {
            let taken = reduced.counts[vertex].taken;
            if (whole.is_directed || whole.costs.forbids) && cleared[vertex] != taken {
                cleared[vertex] = taken;
                let (taken, free) = (reduced.ends(vertex, Some(true)), reduced.ends(vertex, None));
                whole.pairs(&taken)?;
                let clashes = whole.against(&free, &taken, &|cost| cost.is_none().into());
                for (&end, _) in free.iter().zip(clashes).filter(|(_, clashes)| *clashes > 0) {
                    reduced.force(end, false, &mut waiting);
                }
            }
            let verdicts = reduced.verdicts(vertex)?;
            if verdicts != [None; 2] {
                for end in reduced.ends(vertex, None) {
                    verdicts[end.side()].inspect(|&take| reduced.force(end, take, &mut waiting));
                }
            }
        }
        Some(reduced)
    }

    fn ends(&self, vertex: usize, forced: Option<bool>) -> Ends {
        let ends = self.whole.ends_at(vertex).iter().copied();
        ends.filter(|end| self.forced[end.edge()] == forced).collect()
    }

    fn force(&mut self, end: End, take: bool, waiting: &mut VecDeque<u32>) {
        self.forced[end.edge()] = Some(take);
        for end in [end, end.opposite()] {
            let vertex = self.whole.vertex(end);
            self.counts[vertex].free[end.side()] -= 1;
            self.counts[vertex].taken[end.side()] += u32::from(take);
            waiting.push_back(vertex as u32);
        }
    }

    /// The allowed degrees that a vertex can still get.
    fn in_reach(&self, vertex: usize) -> impl Iterator<Item = &'a Degree> + use<'a> {
        let (Counts { taken, free }, whole) = (self.counts[vertex], self.whole);
        let fits = move |degree: &Degree, side: usize| {
            if has_side(degree, side) { taken[side] + free[side] > 0 } else { taken[side] == 0 }
        };
        let least = taken[0] + taken[1];
        let degrees = between(whole.rule(vertex), least, least + free[0] + free[1]).iter();
        degrees.filter(move |degree| !whole.is_directed || (fits(degree, 0) && fits(degree, 1)))
    }

    /// What must become of the free ends of each side. `None` if no degree is in reach.
    fn verdicts(&self, vertex: usize) -> Option<[Option<bool>; 2]> {
        let (Counts { taken, free }, mut degrees) = (self.counts[vertex], self.in_reach(vertex));
        let first = degrees.next()?.count;
        if !self.whole.is_directed {
            let (missing, free) = (first - taken[0] - taken[1], free[0] + free[1]);
            let is_forced =
                free > 0 && degrees.next().is_none() && (missing == 0 || missing == free);
            return Some([is_forced.then_some(missing > 0); 2]);
        }
        let all = |side, has| self.in_reach(vertex).all(|degree| has_side(degree, side) == has);
        let verdict = |side: usize| match free[side] {
            1.. if all(side, false) => Some(false),
            1 if taken[side] == 0 && all(side, true) => Some(true),
            _ => None,
        };
        Some([verdict(0), verdict(1)])
    }

    /// What every solution pays outside the parts. The instance's cost ceiling covers it.
    pub fn constant(&self) -> u64 {
        let mut sum = 0;
        for (vertex, counts) in self.counts.iter().enumerate() {
            let taken = self.ends(vertex, Some(true));
            let cost = match counts.free {
                [0, 0] => self.whole.cost_at(vertex, &taken),
                _ => self.whole.pairs(&taken),
            };
            sum += cost.expect("forcing checked the degree and the pairs") as u64;
            sum += taken
                .iter()
                .filter(|end| end.side() == 0)
                .map(|&end| self.whole.weight(end))
                .sum::<u64>();
        }
        sum
    }

    /// The part whose least vertex is `least`, if there is one and it was not reached before.
    pub fn part(&mut self, least: usize) -> Option<Part> {
        let whole = self.whole;
        let mut vertices =
            whole.explore(least, &mut self.seen, &|end| self.forced[end.edge()].is_none());
        vertices.sort_unstable();
        if vertices.len() < 2 || vertices[0] != least {
            return None;
        }
        let mut originals = Vec::new();
        for (number, &vertex) in (0..).zip(&vertices) {
            self.numbers[vertex] = number;
            originals
                .extend(self.ends(vertex, None).iter().filter(|e| e.side() == 0).map(|e| e.edge()));
        }
        originals.sort_unstable();
        let renumbered = |&edge: &usize| {
            let [u, v] = whole.edges[edge].vertices;
            Edge {
                vertices: [self.numbers[u as usize], self.numbers[v as usize]],
                ..whole.edges[edge]
            }
        };
        let mut part = Part::new(vertices.len(), originals.iter().map(renumbered).collect());
        (part.is_directed, part.costs) = (whole.is_directed, whole.costs.clone());
        whole.pass_headings(&originals, &mut part);
        for (number, &vertex) in vertices.iter().enumerate() {
            self.settle(vertex, number, &mut part);
        }
        for end in 0..if whole.turns.count() > 0 { 2 * originals.len() } else { 0 } {
            let turns = whole.turns(End::new(originals[end / 2], end % 2)).iter();
            part.turns.push(turns.filter_map(|&(other, cost)| {
                Some((End::new(originals.binary_search(&other.edge()).ok()?, other.side()), cost))
            }));
        }
        Some(part)
    }

    /// Gives the part's next vertex its rule, and charges its edges for meeting those forced in.
    /// A free edge fits into some degree in reach, so the cost ceiling covers its raised weight.
    fn settle(&self, vertex: usize, number: usize, part: &mut Part) {
        let (taken, free) = (self.ends(vertex, Some(true)), self.ends(vertex, None));
        let mut charges = self.whole.against(&free, &taken, &|cost| cost.unwrap_or(0));
        let less_taken =
            |degree: &Degree| Degree { count: degree.count - taken.len() as u32, ..*degree };
        let mut rule: Vec<Degree> = self.in_reach(vertex).map(less_taken).collect();
        if part.is_directed && rule.iter().all(|degree| degree.count < 2) {
            // With one arc at most, its direction matters only to the price, which the arc can carry.
            for (&end, charge) in free.iter().zip(&mut charges) {
                let alone = rule.iter().find(|degree| degree.count == 1 && degree.admits(end));
                *charge += u128::from(alone.expect("forcing checked the direction").price);
            }
            rule.retain(|degree| degree.count == 0);
            rule.iter_mut().for_each(|degree| degree.side = None);
            rule.push(Degree { count: 1, side: None, price: 0 });
        }
        for (end, charge) in part.ends[number].iter().zip(charges) {
            part.edges[end.edge()].weight += charge as u64;
        }
        part.rules.push(rule);
    }
}
