//! Random small instances that ask for a walk, and their optimum by brute force.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::fmt::Write;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use mrcf::{Instance, Move};

/// A closed or open walk with loops, bans, headings, and tasks of every kind, some of them with a price.
pub fn random_walk(
    rng: &mut Rng,
    most_vertices: u32,
    most_edges: usize,
    most_tasks: usize,
) -> Instance {
    let (is_directed, vertices) = (rng.bool(), rng.u32(1..=most_vertices));
    let ring = (1..=vertices).map(|vertex| [vertex, vertex % vertices + 1]);
    let mut edges = ring.take(if rng.u8(..4) > 0 { most_edges } else { 0 }).collect_vec();
    edges.extend(
        (edges.len()..rng.usize(most_edges / 2..=most_edges))
            .map(|_| [(); 2].map(|()| rng.u32(1..=vertices))),
    );
    let (colours, scale) =
        (rng.u32(1..=3), rng.choice([1, 9, 9, 200, 3_000_000_000u64, 1 << 40]).unwrap());
    let (weight, bans) =
        (rng.choice([0, scale / 4, scale]).unwrap(), rng.choice([0, 1, 4]).unwrap());
    let cost = |rng: &mut Rng| {
        if rng.u8(..12) < bans { "inf".into() } else { rng.u64(..=scale).to_string() }
    };
    let mut text = format!("p mrcf {vertices} {} {colours} 2\n", edges.len());
    for [u, v] in &edges {
        let keyword = if is_directed { "a" } else { "e" };
        writeln!(text, "{keyword} {u} {v} {} {}", rng.u32(1..=colours), rng.u64(..=weight))
            .unwrap();
    }
    writeln!(text, "d {} {}", rng.u64(..=scale / 8), cost(rng)).unwrap();
    let (turns, mut listed) = (rng.choice([0, 1, 4]).unwrap(), HashSet::new());
    for (e, f, here, there) in iproduct!(0..edges.len(), 0..edges.len(), 0..2, 0..2) {
        let is_turn = if is_directed { (here, there) == (1, 0) } else { e <= f };
        if is_turn
            && edges[e][here] == edges[f][there]
            && rng.u8(..6) < turns
            && listed.insert((edges[e][here], e, f))
        {
            writeln!(text, "q {} {} {} {}", edges[e][here], e + 1, f + 1, cost(rng)).unwrap();
        }
    }
    if rng.u8(..4) == 0 {
        writeln!(text, "r {} 51", rng.u64(..=scale)).unwrap();
        for edge in 1..=edges.len() {
            writeln!(text, "h {edge} {} {}", rng.u64(..1 << 52), rng.u64(..1 << 52)).unwrap();
        }
    }
    let (priced, of_edges) = (rng.choice([0, 0, 1, 4]).unwrap(), rng.choice([0, 2, 4]).unwrap());
    for _ in 0..rng.usize(..=most_tasks).max(rng.usize(..=most_tasks)) {
        let price =
            if rng.u8(..4) < priced { rng.u64(..=3 * scale).to_string() } else { "inf".into() };
        let items =
            (0..rng.choice([1, 1, 1, 2, 3]).unwrap()).map(|_| match rng.u8(..4) < of_edges {
                true => format!("e{}", rng.usize(1..=edges.len())),
                false => format!("v{}", rng.u32(1..=vertices)),
            });
        writeln!(text, "s {price} {}", items.format(" ")).unwrap();
    }
    match rng.bool() {
        true => {
            writeln!(text, "g walk {} {}", rng.u32(1..=vertices), rng.u32(1..=vertices)).unwrap()
        }
        false => text += "g walk\n",
    }
    mrcf::io::read_mrcf("random", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Dijkstra's algorithm on the first move, the last move and the set of tasks served. Ignores the budget.
pub fn cheapest_walk(instance: &Instance) -> Option<u64> {
    let walk = instance.walk().unwrap();
    let moves = iproduct!(0..instance.edge_count(), [false, true])
        .map(|(edge, is_reversed)| Move { edge, is_reversed });
    let moves = moves.filter(|step| !(step.is_reversed && instance.is_directed())).collect_vec();
    let serves = |vertex: u32, edge: Option<u32>| -> u32 {
        let is_served = |task: &mrcf::Task| {
            task.vertices.contains(&vertex) || edge.is_some_and(|e| task.edges.contains(&e))
        };
        walk.tasks.iter().positions(is_served).map(|task| 1 << task).sum()
    };
    let prices = |served: u32| -> Option<u64> {
        (0..walk.tasks.len())
            .filter(|task| served >> task & 1 == 0)
            .map(|task| walk.tasks[task].price)
            .sum()
    };
    let take = |cost: u64, served: u32, first: usize, next: usize| {
        let (edge, head) = (moves[next].edge, moves[next].ends(instance)[1]);
        Reverse((
            cost + instance.edges()[edge as usize].weight,
            served | serves(head, Some(edge)),
            first,
            next,
        ))
    };
    let (mut queue, mut seen) = (BinaryHeap::new(), HashSet::new());
    for (first, step) in moves.iter().enumerate() {
        match walk.trip {
            Some([from, _]) if from != step.ends(instance)[0] => {}
            Some([from, _]) => queue.push(take(0, serves(from, None), 0, first)),
            None => queue.push(take(0, 0, first, first)),
        }
    }
    let mut least = match walk.trip {
        Some([from, to]) => prices(serves(from, None)).filter(|_| from == to),
        None => prices(0),
    };
    while let Some(Reverse((cost, served, first, last))) = queue.pop() {
        if !seen.insert((served, first, last)) || least.is_some_and(|least| least <= cost) {
            continue;
        }
        let here = moves[last].ends(instance)[1];
        let turn = |next: usize| {
            instance
                .move_cost(moves[last], moves[next])
                .filter(|_| moves[next].ends(instance)[0] == here)
        };
        let ending = walk.trip.map_or_else(|| turn(first), |[_, to]| (to == here).then_some(0));
        least = ending
            .zip(prices(served))
            .map(|(turn, prices)| cost + turn + prices)
            .into_iter()
            .chain(least)
            .min();
        queue.extend(
            (0..moves.len()).filter_map(|next| Some(take(cost + turn(next)?, served, first, next))),
        );
    }
    least
}
