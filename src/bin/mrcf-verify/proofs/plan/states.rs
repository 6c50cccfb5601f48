//! The states of a vertex whose edges a table has only some of, and how they combine in a join.
//!
//! Edges that no cost tells apart form a class. A state is a choice of edges on the *smaller* side of
//! the table's border, counted by class; that side pays for the pairs within the choice. All choices
//! of the greatest allowed degree are one state, since nothing can be added to them.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use smallvec::SmallVec;

use crate::input::memory::Memory;
use crate::problem::instance::{Choice, between};
use crate::problem::part::Part;
use crate::verdict::Failure;

/// A number of edges for each class of a vertex.
pub type Counts = SmallVec<[u32; 4]>;

/// All that the moves at a vertex depend on: its rule, and for each class a colour and the cost of
/// two edges of that class.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Kind<'a> {
    pub rule: &'a [Choice],
    classes: SmallVec<[(u32, u64); 4]>,
}

/// The states in the left, right and joined table, and the cost of bringing them together.
pub type Move = ([usize; 3], u64);

/// All moves at a vertex, and the number of its states in the joined table.
pub type Moves = (Vec<Move>, usize);

/// A size, and the classes chosen with their counts.
type State = (u32, Vec<(usize, u32)>);

/// The kind of a vertex, the edges in each class, and the class of each edge in `edges_at`.
pub fn classify<'a>(part: &'a Part, vertex: usize) -> (Kind<'a>, Counts, Vec<usize>) {
    let colours = part.edges_at(vertex).iter().map(|&edge| part.edges[edge as usize].colour);
    let groups = colours.clone().sorted().dedup_with_count().collect_vec();
    let (rule, costs) = (part.rule(vertex), part.costs);
    let (mut kind, mut counts) = (Kind { rule, classes: SmallVec::new() }, Counts::new());
    let mut class_of = Vec::new();
    for &(count, b) in &groups {
        let is_twin = |(&(a, within), &edges): (&(u32, u64), &u32)| {
            let mut others = groups.iter().filter(|&&(_, c)| c != a && c != b);
            (edges == 1 || within == costs.get(a, b))
                && (count == 1 || costs.get(b, b) == costs.get(a, b))
                && others.all(|&(_, c)| costs.get(a, c) == costs.get(b, c))
        };
        let twin = kind.classes.iter().zip(&counts).position(|old| kind.most() < 2 || is_twin(old));
        let class = twin.unwrap_or(counts.len());
        if twin.is_none() {
            kind.classes.push((b, 0));
            counts.push(0);
        }
        kind.classes[class].1 = costs.get(kind.classes[class].0, b);
        counts[class] += count as u32;
        class_of.push(class);
    }
    let class = |colour| class_of[groups.partition_point(|&(_, other)| other < colour)];
    (kind, counts, colours.map(class).collect())
}

impl Kind<'_> {
    /// The greatest allowed degree. Counts past it make no difference.
    pub fn most(&self) -> u32 {
        self.rule[self.rule.len() - 1].0
    }

    /// The moves where the left table, the right table and the rest have `sides` of the edges.
    pub fn moves(
        &self,
        part: &Part,
        sides: &[Counts; 3],
        memory: Memory,
    ) -> Result<Moves, Failure> {
        // A side that is larger than the other two together is named by them. As size grows with
        // inclusion, there is at most one. A tie goes to the inside of each table.
        let size = |counts: &Counts| {
            (counts.iter().filter(|&&n| n > 0).count(), counts.iter().sum::<u32>())
        };
        let (mut states, mut sum) = (Vec::new(), None);
        for (index, own) in sides.iter().enumerate() {
            let others = sides[(index + 1) % 3].iter().zip(&sides[(index + 2) % 3]);
            let others = others.map(|(a, b)| (a + b).min(self.most())).collect();
            let is_sum = size(&others) < size(own) || (index == 2 && size(&others) == size(own));
            let (named, beyond) = if is_sum { (&others, own) } else { (own, &others) };
            states.push(self.states(named, size(beyond).1, memory)?);
            sum = sum.or(is_sum.then_some(index));
        }
        let last = sum.unwrap_or(2);
        let [xs, ys, zs] = [1, 2, 0].map(|turn| &states[(last + turn) % 3]);
        let across = |x: &State, y: &State| {
            let cost = |a: usize, b: usize| match (self.classes[a], self.classes[b]) {
                ((_, within), _) if a == b => within,
                ((a, _), (b, _)) => part.costs.get(a, b),
            };
            iproduct!(&x.1, &y.1)
                .map(|(a, b)| u64::from(a.1) * u64::from(b.1) * cost(a.0, b.0))
                .sum::<u64>()
        };
        let mut moves = Vec::new();
        for (x, &i) in xs {
            for (y, &j) in ys.iter().take_while(|(y, _)| x.0 + y.0 <= self.most()) {
                let mut add = |k, cost| {
                    moves.push(([0, 1, 2].map(|side| [k, i, j][(side + 3 - last) % 3]), cost))
                };
                if sum.is_some() {
                    let both = x.1.iter().merge(&y.1).copied();
                    let both =
                        both.coalesce(
                            |a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) },
                        );
                    let both = (x.0 + y.0, both.filter(|_| x.0 + y.0 < self.most()).collect());
                    zs.get(&both).inspect(|&&k| add(k, across(x, y)));
                    continue;
                }
                for &(degree, price) in between(self.rule, x.0 + y.0, self.most()) {
                    let size = degree - x.0 - y.0;
                    for (z, &k) in zs.range((size, Vec::new())..(size + 1, Vec::new())) {
                        add(k, across(x, y) + across(x, z) + across(y, z) + price);
                    }
                }
                memory.less(64 * moves.len() as u128)?;
            }
            memory.less(64 * moves.len() as u128)?;
        }
        Ok((moves, states[2].len()))
    }

    /// Numbers the choices among `named` that `beyond` more edges can bring to an allowed degree.
    /// One edge gives state 0 if it is left and 1 if it is taken.
    fn states(
        &self,
        named: &Counts,
        beyond: u32,
        memory: Memory,
    ) -> Result<BTreeMap<State, usize>, Failure> {
        let (mut open, mut done) = (vec![(0, Vec::new())], Vec::new());
        let mut unseen: u32 = named.iter().sum();
        for (class, &edges) in named.iter().enumerate() {
            unseen -= edges;
            let mut longer: Vec<State> = Vec::new();
            for (size, counts) in &open {
                let least = self.rule[0].0.saturating_sub(size + unseen + beyond).max(1);
                for count in least..=edges.min((self.most() - 1).saturating_sub(*size)) {
                    longer.push((size + count, [&counts[..], &[(class, count)]].concat()));
                }
                memory.less(256 * (open.len() + done.len() + longer.len()) as u128)?;
            }
            open.retain(|(size, _)| size + unseen + beyond >= self.rule[0].0);
            longer
                .into_iter()
                .for_each(|s| if s.0 + 1 < self.most() { open.push(s) } else { done.push(s) });
        }
        let full = (named.iter().sum::<u32>() >= self.most()).then(|| (self.most(), Vec::new()));
        let viable = |(size, _): &State| !between(self.rule, *size, size + beyond).is_empty();
        Ok(open.into_iter().chain(done).chain(full).filter(viable).sorted().zip(0..).collect())
    }
}
