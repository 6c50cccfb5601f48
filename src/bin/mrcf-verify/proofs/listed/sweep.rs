//! The step `sweep`: a dynamic program over some edges that drops states past the slack.
//!
//! The state of a vertex is its *future*: the choices that agree with the edges swept so far, less
//! those edges. Their least reduced cost and least cost are paid at once, so equal futures are one state.
//! Edges that are not swept need not agree at their ends, which can only lower the result.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::node::Node;
use crate::input::cursor::Cursor;
use crate::problem::lists::Lists;
use crate::problem::part::{End, Part};
use crate::verdict::Failure;

/// A reduced cost and a cost.
type Paid = (i128, i128);

/// For each choice, its remaining edges by their place in the order, and what it has yet to pay.
type Future<'a> = Vec<(&'a [usize], Paid)>;

/// For each future of a vertex before an edge: the next one and what is paid, if the edge is left and
/// if it is taken.
type Moves = Vec<[Option<(u64, Paid)>; 2]>;

/// Where a state keeps the number of a vertex's future: a word, and some bits of it.
#[derive(Clone, Copy, Default)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

/// Reads the edges of a sweep.
pub fn read(part: &Part, lines: &mut Cursor) -> Result<Vec<usize>, Failure> {
    let order = lines.indexes("m", "edge", part.edges.len())?;
    let mut sorted = order.clone();
    sorted.sort_unstable();
    lines.require(sorted.is_sorted_by(|a, b| a < b), "an edge occurs twice").map(|()| order)
}

/// Whether the sweep shows that the node has no solution below the target.
pub fn refutes(part: &Part, node: &Node, order: &[usize], target: u64) -> bool {
    if node.is_dead {
        return true;
    }
    let (start, moves) = all_moves(part, node, order);
    let (fields, words) = lay_out(part, order, &moves);
    let mut table = FxHashMap::from_iter([(SmallVec::<[u64; 2]>::from_elem(0, words), start)]);
    for (moves, fields) in moves.iter().zip(fields) {
        let mut next: FxHashMap<_, Paid> =
            FxHashMap::with_capacity_and_hasher(table.len(), Default::default());
        for (mut state, paid) in table {
            let at = |side: usize| {
                let Field { word, shift, mask } = fields[side];
                &moves[side][((state[word] & mask) >> shift) as usize]
            };
            for pair in at(0).iter().zip(at(1)) {
                let (Some(u), Some(v)) = pair else { continue };
                let (reduced_cost, cost) = (paid.0 + u.1.0 + v.1.0, paid.1 + u.1.1 + v.1.1);
                if reduced_cost <= node.slack {
                    for (future, Field { word, shift, mask }) in
                        [(u.0, fields[0]), (v.0, fields[1])]
                    {
                        state[word] = state[word] & !mask | future << shift;
                    }
                    let least =
                        next.entry(SmallVec::from_slice(&state)).or_insert((reduced_cost, cost));
                    *least = (least.0.min(reduced_cost), least.1.min(cost));
                }
            }
        }
        table = next;
    }
    table
        .into_values()
        .all(|(reduced_cost, cost)| reduced_cost > node.slack || cost >= target.into())
}

/// Takes the least reduced cost and the least cost out of a future, unless it is empty.
fn pay(future: &mut Future) -> Option<Paid> {
    let least = future.iter().map(|f| f.1).reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)))?;
    future.iter_mut().for_each(|(_, paid)| *paid = (paid.0 - least.0, paid.1 - least.1));
    Some(least)
}

/// What is paid at the start, and the moves at both ends of each edge in the order.
fn all_moves(part: &Part, node: &Node, order: &[usize]) -> (Paid, Vec<[Moves; 2]>) {
    let places: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let place = |end: &End| places.get(&end.edge()).copied().unwrap_or(order.len() + end.edge());
    let swept = Lists::new(
        part.vertex_count(),
        (0..2 * order.len()).map(|index| {
            (part.vertex(End::new(order[index / 2], index % 2)), (index / 2, index % 2))
        }),
    );
    let (mut start, mut moves) = ((0, 0), vec![[Moves::new(), Moves::new()]; order.len()]);
    for vertex in 0..part.vertex_count() {
        let (live, steps) = (&node.live[vertex], &swept[vertex]);
        let mut edges = Lists::default();
        for (index, live) in live.iter().enumerate() {
            edges.push(node.choices.ends[live.choice].iter().map(place));
            edges[index].sort_unstable();
        }
        let owed = live.iter().map(|live| (live.reduced_cost, node.choices.costs[live.choice]));
        let mut first: Future = (0..live.len()).map(|index| &edges[index]).zip(owed).collect();
        // Dropping choices, or a first edge that all have, keeps this order: equal sets stay equal lists.
        first.sort_unstable();
        let paid = pay(&mut first).expect("the node is not dead");
        start = (start.0 + paid.0, start.1 + paid.1);
        let mut futures = vec![first];
        for (index, &(step, side)) in steps.iter().enumerate() {
            let mut numbers: FxHashMap<Future, u64> = FxHashMap::default();
            let mut decide = |future: usize, take: bool| {
                let agreeing =
                    futures[future].iter().filter(|f| (f.0.first() == Some(&step)) == take);
                let mut rest = agreeing.map(|f| (&f.0[usize::from(take)..], f.1)).collect();
                let (paid, unused) = (pay(&mut rest)?, numbers.len() as u64);
                Some((
                    if index + 1 == steps.len() {
                        0
                    } else {
                        *numbers.entry(rest).or_insert(unused)
                    },
                    paid,
                ))
            };
            moves[step][side] =
                (0..futures.len()).map(|f| [decide(f, false), decide(f, true)]).collect();
            futures = vec![Future::new(); numbers.len()];
            numbers.into_iter().for_each(|(future, number)| futures[number as usize] = future);
        }
    }
    (start, moves)
}

/// The fields of each edge's ends, and the words that a state needs. A vertex has its field from its
/// first edge to its last, and leaves it at 0.
fn lay_out(part: &Part, order: &[usize], moves: &[[Moves; 2]]) -> (Vec<[Field; 2]>, usize) {
    let vertices = |step: usize| part.edges[order[step]].vertices.map(|vertex| vertex as usize);
    // For each vertex, its greatest number of futures, its last step and its field.
    let mut all = vec![(1, 0, None); part.vertex_count()];
    for (step, moves) in moves.iter().enumerate() {
        for (vertex, moves) in vertices(step).into_iter().zip(moves) {
            all[vertex] = (moves.len().max(all[vertex].0), step, None);
        }
    }
    let (mut used, mut fields) = (vec![0u64], Vec::new());
    for step in 0..order.len() {
        let both = vertices(step).map(|vertex| {
            let ones = all[vertex].0.next_power_of_two() as u64 - 1;
            *all[vertex].2.get_or_insert_with(|| {
                let places = (0..).flat_map(|word| {
                    (0..=ones.leading_zeros().min(63)).map(move |shift| (word, shift))
                });
                let mut fields =
                    places.map(|(word, shift)| Field { word, shift, mask: ones << shift });
                let field = fields
                    .find(|f| used.get(f.word).unwrap_or(&0) & f.mask == 0)
                    .expect("a new word has room");
                used.resize(used.len().max(field.word + 1), 0);
                used[field.word] |= field.mask;
                field
            })
        });
        for (vertex, field) in vertices(step).into_iter().zip(both) {
            used[field.word] &= if all[vertex].1 == step { !field.mask } else { u64::MAX };
        }
        fields.push(both);
    }
    (fields, used.len())
}
