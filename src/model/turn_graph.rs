//! A walk's instance as a graph of moves, with turns between them. On it costs are linear, and every walk is closed.
//!
//! Edge `e` has the *ends* `2e` and `2e + 1`. A *move* has the number of the end from which it sets out, and so move `m`
//! arrives at the end `m ^ 1`. A *turn* joins two ends, and carries the weight of each even one. Without directions it
//! may be taken either way. A trip is closed by one more edge, the *return*, which is taken once, from its even end.

use itertools::Itertools;

use super::instance::Instance;
use super::walk::{Move, Task};

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) ends: [u32; 2],
    pub(crate) cost: u64,
}

/// A task. A walk has one of its moves just if it takes a turn at one of its ends.
#[derive(Clone)]
pub(crate) struct Duty {
    pub(crate) moves: Vec<u32>,
    pub(crate) ends: Vec<u32>,
    pub(crate) price: Option<u64>,
    /// Whether some cheapest walk takes at most one such turn.
    pub(crate) is_once: bool,
    /// Its number in the instance, if it has one.
    pub(crate) task: Option<u32>,
}

impl Duty {
    /// To take this edge once, in one of so many directions.
    pub(crate) fn once(edge: u32, directions: u32) -> Self {
        let moves = (2 * edge..2 * edge + directions).collect();
        Self { moves, ends: vec![2 * edge], price: None, is_once: true, task: None }
    }
}

/// Lists of numbers in one array.
pub(crate) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// Sorts `(list, item)` entries into `count` lists, keeping their order.
    pub(crate) fn new(count: u32, entries: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count as usize + 2];
        entries.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (1..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut items = vec![0; starts[count as usize + 1] as usize];
        entries.for_each(|(list, item)| {
            items[starts[list as usize + 1] as usize] = item;
            starts[list as usize + 1] += 1;
        });
        Self { starts, items }
    }

    #[inline]
    pub(crate) fn at(&self, list: u32) -> &[u32] {
        &self.items[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}

/// An end's vertex, and how much it adds to a turn there beside the other end's weight: at least, and at most.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) vertex: u32,
    pub(crate) least: u64,
    /// `u64::MAX` if some turn is forbidden.
    pub(crate) most: u64,
}

pub(crate) struct TurnGraph {
    pub(crate) edges: u32,
    pub(crate) is_directed: bool,
    /// The move along the return.
    pub(crate) returning: Option<u32>,
    /// By ascending ends, the lower one first.
    pub(crate) turns: Vec<Link>,
    pub(crate) duties: Vec<Duty>,
    pub(crate) turns_at: Lists,
    pub(crate) duties_of_move: Lists,
    pub(crate) duties_at: Lists,
    /// For each end, if the graph is an instance's own.
    pub(crate) corners: Vec<Corner>,
}

impl TurnGraph {
    pub(crate) fn new(
        edges: u32,
        is_directed: bool,
        returning: Option<u32>,
        turns: Vec<Link>,
        duties: Vec<Duty>,
    ) -> Self {
        debug_assert!(turns.is_sorted_by_key(|turn| turn.ends));
        let touching = turns.iter().zip(0..).flat_map(|(&Link { ends: [a, b], .. }, turn)| {
            [(a, turn), (b, turn)].into_iter().take(1 + usize::from(a != b))
        });
        let by = |items: fn(&Duty) -> &[u32]| {
            let each = duties.iter().zip(0..);
            Lists::new(
                2 * edges,
                each.flat_map(|(duty, d)| items(duty).iter().map(move |&i| (i, d))),
            )
        };
        let (duties_of_move, duties_at) = (by(|duty| &duty.moves), by(|duty| &duty.ends));
        let turns_at = Lists::new(2 * edges, touching);
        Self {
            edges,
            is_directed,
            returning,
            turns,
            duties,
            turns_at,
            duties_of_move,
            duties_at,
            corners: Vec::new(),
        }
    }

    /// The graph of an instance that asks for a walk. The tasks at the ends of a trip need no duty.
    pub(crate) fn of(instance: &Instance) -> Self {
        let walk = instance.walk().expect("the instance asks for a walk");
        let (count, is_directed) = (instance.edge_count(), instance.is_directed());
        let edges = instance.edges().iter().map(|edge| edge.ends());
        let vertices = edges.chain(walk.trip.map(|[from, to]| [to, from])).flatten().collect_vec();
        let ends_at = Lists::new(instance.vertex_count(), vertices.iter().copied().zip(0..));
        let is_real = |end: u32| end < 2 * count;
        let weight = |end: u32| match end.is_multiple_of(2) && is_real(end) {
            true => instance.edge(end / 2).weight,
            false => 0,
        };
        let cost = |a: u32, b: u32| match is_real(b) {
            true if a % 2 == 1 => instance.move_cost(Move::at(a ^ 1), Move::at(b)),
            true => instance.move_cost(Move::at(b ^ 1), Move::at(a)),
            false => (a != b).then_some(0),
        };
        let corner = |(end, &vertex)| Corner { vertex, least: weight(end), most: 0 };
        let (mut turns, mut corners) = (Vec::new(), (0..).zip(&vertices).map(corner).collect_vec());
        for (a, &vertex) in (0..).zip(&vertices) {
            let ends = ends_at.at(vertex);
            let later = ends[ends.partition_point(|&b| b < a)..].iter();
            for &b in later.filter(|&&b| !(is_directed && a % 2 == b % 2)) {
                let cost = cost(a, b);
                for end in [a, b] {
                    let corner = &mut corners[end as usize];
                    corner.most =
                        corner.most.max(cost.map_or(u64::MAX, |cost| cost + corner.least));
                }
                turns.extend(
                    cost.map(|cost| Link { ends: [a, b], cost: cost + weight(a) + weight(b) }),
                );
            }
        }
        let duty = |(number, task): (u32, &Task)| {
            let at_vertices = task.vertices.iter().flat_map(|&vertex| ends_at.at(vertex)).copied();
            let firsts = task.edges.iter().map(|edge| 2 * edge);
            let ends =
                at_vertices.clone().chain(firsts.clone()).sorted_unstable().dedup().collect_vec();
            let moves = at_vertices.map(|end| end ^ 1).chain(firsts.flat_map(|end| [end, end + 1]));
            let moves = moves.filter(|m| !is_directed || m % 2 == 0).sorted_unstable().dedup();
            let (moves, price) = (moves.collect(), task.price);
            let is_needed = ends.iter().all(|&end| is_real(end));
            is_needed.then_some(Duty { moves, ends, price, is_once: false, task: Some(number) })
        };
        let duties = (0..).zip(&walk.tasks).filter_map(duty);
        let duties = duties.chain(walk.trip.map(|_| Duty::once(count, 1))).collect();
        let returning = walk.trip.map(|_| 2 * count);
        Self {
            corners,
            ..Self::new(vertices.len() as u32 / 2, is_directed, returning, turns, duties)
        }
    }

    /// Each end that a turn joins to this one, with the turn's cost.
    #[inline]
    pub(crate) fn joined(&self, end: u32) -> impl Iterator<Item = (u32, u64)> {
        self.turns_at.at(end).iter().map(move |&turn| {
            let Link { ends: [a, b], cost } = self.turns[turn as usize];
            (a ^ b ^ end, cost)
        })
    }

    /// The moves that may follow this one, or else come before it, with the turns' costs.
    #[inline]
    pub(crate) fn beside(&self, step: u32, is_after: bool) -> impl Iterator<Item = (u32, u64)> {
        let flip = u32::from(!is_after);
        let all = self.joined(step ^ 1 ^ flip).map(move |(end, cost)| (end ^ flip, cost));
        all.filter(|&(other, _)| Some(other ^ 1) != self.returning)
    }

    /// The number of the turn from one move to the next.
    pub(crate) fn turn_between(&self, first: u32, second: u32) -> Option<u32> {
        let (turns, ends) =
            (self.turns_at.at(second), [second.min(first ^ 1), second.max(first ^ 1)]);
        let found = turns.binary_search_by_key(&ends, |&turn| self.turns[turn as usize].ends);
        found.ok().map(|place| turns[place])
    }

    pub(crate) fn cost_between(&self, first: u32, second: u32) -> Option<u64> {
        self.turn_between(first, second).map(|turn| self.turns[turn as usize].cost)
    }

    /// The moves, but for those along the return.
    pub(crate) fn plain_moves(&self) -> impl Iterator<Item = u32> {
        let all = (0..2 * self.edges).step_by(1 + usize::from(self.is_directed));
        all.filter(|&step| Some(step & !1) != self.returning)
    }
}
