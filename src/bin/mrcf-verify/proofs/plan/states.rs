//! The states of a vertex whose edges a table has only some of, and how they combine in a join.
//!
//! A state is a choice of edges on the *smaller* side of the table's border, counted by class; that
//! side pays for the pairs within the choice. All choices of the greatest allowed degree are one
//! state, since nothing can be added to them. A forbidden pair leaves no move where it would be paid.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::problem::classes::Classes;
use crate::problem::costs::Cost;
use crate::problem::part::{Degree, between};

/// A number of edges for each class of a vertex.
pub type Counts = SmallVec<[u32; 4]>;

/// The states in the left, right and joined table, and the cost of bringing them together.
pub type Move = ([usize; 3], u64);

/// All moves at a vertex, and the number of its states in the joined table.
pub type Moves = (Vec<Move>, usize);

/// A size, and the classes chosen with their counts.
type State = (u32, Vec<(usize, u32)>);

pub struct Vertex<'a> {
    classes: &'a Classes<'a>,
    vertex: usize,
    rule: &'a [Degree],
    /// The greatest allowed degree. Counts past it make no difference.
    pub most: u32,
}

impl<'a> Vertex<'a> {
    pub fn new(classes: &'a Classes, vertex: usize) -> Self {
        let rule = classes.part.rule(vertex);
        Self { classes, vertex, rule, most: rule[rule.len() - 1].count }
    }

    /// The moves where the left table, the right table and the rest have `sides` of the edges.
    pub fn moves(&self, sides: &[Counts; 3]) -> Moves {
        // A side that is larger than the other two together is named by them. As size grows with
        // inclusion, there is at most one. A tie goes to the inside of each table.
        let size = |counts: &Counts| {
            (counts.iter().filter(|&&n| n > 0).count(), counts.iter().sum::<u32>())
        };
        let (mut states, mut sum) = (Vec::new(), None);
        for (index, own) in sides.iter().enumerate() {
            let others = sides[(index + 1) % 3].iter().zip(&sides[(index + 2) % 3]);
            let others = others.map(|(a, b)| (a + b).min(self.most)).collect();
            let is_sum = size(&others) < size(own) || (index == 2 && size(&others) == size(own));
            let (named, beyond) = if is_sum { (&others, own) } else { (own, &others) };
            states.push(self.states(named, size(beyond).1));
            sum = sum.or(is_sum.then_some(index));
        }
        let last = sum.unwrap_or(2);
        let (xs, ys, zs) = (&states[(last + 1) % 3], &states[(last + 2) % 3], &states[last]);
        let mut moves = Vec::new();
        for (i, x) in xs.iter().enumerate() {
            for (j, y) in ys.iter().enumerate().take_while(|(_, y)| x.0 + y.0 <= self.most) {
                let Some(cost) = self.across(x, y) else { continue };
                let mut add = |k, more| {
                    let mut states = [k, i, j];
                    states.rotate_right(last);
                    moves.push((states, cost + more));
                };
                if sum.is_some() {
                    let both = x.1.iter().merge(&y.1).copied();
                    let both =
                        both.coalesce(
                            |a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) },
                        );
                    let both = (x.0 + y.0, both.filter(|_| x.0 + y.0 < self.most).collect());
                    zs.binary_search(&both).ok().inspect(|&k| add(k, 0));
                    continue;
                }
                for degree in between(self.rule, x.0 + y.0, self.most) {
                    let size = degree.count - x.0 - y.0;
                    let first = zs.partition_point(|z| z.0 < size);
                    for (k, z) in (first..).zip(&zs[first..]).take_while(|(_, z)| z.0 == size) {
                        // A part has `in` and `out` only beside degree 2, so their class is known.
                        let mut chosen = x.1.iter().chain(&y.1).chain(&z.1);
                        if chosen.all(|c| degree.admits(self.classes.at(self.vertex)[c.0].end))
                            && let Some((a, b)) = self.across(x, z).zip(self.across(y, z))
                        {
                            add(k, a + b + degree.price);
                        }
                    }
                }
            }
        }
        (moves, states[2].len())
    }

    /// What each edge of `x` costs against each of `y`.
    fn across(&self, x: &State, y: &State) -> Cost {
        let mut sum = 0;
        for &(a, these) in &x.1 {
            for &(b, those) in &y.1 {
                sum +=
                    u64::from(these) * u64::from(those) * self.classes.pair(self.vertex, a, b)?;
            }
        }
        Some(sum)
    }

    /// The choices among `named` that `beyond` more edges can bring to an allowed degree, ascending.
    /// One edge gives state 0 if it is left and 1 if it is taken.
    fn states(&self, named: &Counts, beyond: u32) -> Vec<State> {
        let (mut open, mut done): (Vec<State>, _) = (vec![(0, Vec::new())], Vec::new());
        let (mut unseen, fewest) = (named.iter().sum::<u32>(), self.rule[0].count);
        let allows = |a, b| self.classes.pair(self.vertex, a, b).is_some();
        for (class, &edges) in named.iter().enumerate().filter(|(_, edges)| **edges > 0) {
            unseen -= edges;
            let edges = if allows(class, class) { edges } else { 1 };
            let mut longer: Vec<State> = Vec::new();
            for (size, counts) in
                open.iter().filter(|state| state.1.iter().all(|c| allows(c.0, class)))
            {
                let least = fewest.saturating_sub(size + unseen + beyond).max(1);
                for count in least..=edges.min((self.most - 1).saturating_sub(*size)) {
                    longer.push((size + count, [&counts[..], &[(class, count)]].concat()));
                }
            }
            open.retain(|(size, _)| size + unseen + beyond >= fewest);
            for state in longer {
                if state.0 + 1 < self.most { open.push(state) } else { done.push(state) }
            }
        }
        done.append(&mut open);
        done.extend((named.iter().sum::<u32>() >= self.most).then(|| (self.most, Vec::new())));
        done.retain(|(size, _)| !between(self.rule, *size, size + beyond).is_empty());
        done.sort_unstable();
        done
    }
}
