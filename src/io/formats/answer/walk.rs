//! What people want to know of a walk, beside its moves.

use std::io::{self, Write};

use itertools::Itertools;

use crate::io::network::{Label, task_name};
use crate::model::{Instance, Move};

/// So many of the tasks that are left out are named.
const MOST_NAMED: usize = 50;

/// The vertex of each task that is one stop, in the order in which the walk first passes them.
pub(crate) fn stops_in_order(instance: &Instance, moves: &[Move]) -> Vec<u32> {
    let tasks = instance.walk().into_iter().flat_map(|walk| &walk.tasks);
    let stops = tasks.zip(instance.services(moves)).filter_map(|(task, served)| {
        Some((served?, *task.vertices.iter().exactly_one().ok().filter(|_| task.edges.is_empty())?))
    });
    stops.sorted_unstable().dedup().map(|(_, vertex)| vertex).collect()
}

/// Comments on the order of the stops, on what the walk costs, and on what it leaves out.
pub(super) fn write_summary(
    instance: &Instance,
    moves: &[Move],
    out: &mut dyn Write,
) -> io::Result<()> {
    let tasks = instance.walk().map_or(&[][..], |walk| &walk.tasks);
    let (services, stops) = (instance.services(moves), stops_in_order(instance, moves));
    if !stops.is_empty() {
        let names = stops.iter().map(|&stop| Label(stop, instance.vertex_name(stop)));
        writeln!(out, "c stops: {}", names.format(", "))?;
    }
    let weight = |step: &Move| instance.edge(step.edge).weight;
    let turns: u64 = instance.turns_of_walk(moves).filter_map(|(_, cost)| cost).sum();
    let total: u64 = moves.iter().map(weight).sum();
    writeln!(
        out,
        "c {} move(s) weigh {total}, and the turns between them cost {turns}",
        moves.len()
    )?;
    if !tasks.is_empty() {
        let mut is_idle = vec![true; moves.len() + 1];
        services.iter().flatten().for_each(|&count| is_idle[count] = false);
        // A closed walk comes back to its start, and so its last move serves what is there.
        is_idle[moves.len()] &=
            is_idle[0] || instance.walk().is_some_and(|walk| walk.trip.is_some());
        let idle = moves.iter().zip(&is_idle[1..]).filter(|(_, is_idle)| **is_idle);
        let (count, idle) = (idle.clone().count(), idle.map(|(step, _)| weight(step)).sum::<u64>());
        writeln!(out, "c {count} move(s), which weigh {idle}, serve no new task")?;
    }
    let left_out = services.iter().positions(Option::is_none).collect_vec();
    if !left_out.is_empty() {
        let prices: u64 = left_out.iter().filter_map(|&task| tasks[task].price).sum();
        let names = left_out.iter().take(MOST_NAMED).map(|&task| task_name(instance, task as u32));
        let names =
            names.chain((left_out.len() > MOST_NAMED).then(|| "...".to_owned())).format(", ");
        writeln!(
            out,
            "c {} task(s) are left out, at a price of {prices}: {names}",
            left_out.len()
        )?;
    }
    Ok(())
}
