//! The dynamic program with sparse tables, on the free edges of a domain, in an order that is made for them.

mod diagram;
mod order;
mod table;

pub(super) use table::{Limit, STATE_NANOSECONDS, Swept};

use super::domain::Domain;
use super::prices::Priced;
use super::worker::Worker;
use crate::control::Stop;
use diagram::Diagrams;
use order::{EDGE_NANOSECONDS, sweep_order};
use table::Sweep;

/// Ordering gets this share of the time that the sweep may take.
const ORDERING_SHARE: f64 = 0.03;

/// What it takes to prepare a sweep: each choice passes every level of its vertex's diagram.
pub(super) fn diagram_nanoseconds(domain: &Domain) -> f64 {
    let at = |vertex| domain.at(vertex).len() * (10 + domain.slots.halves_at(vertex).len());
    12.0 * domain.vertices().map(at).sum::<usize>() as f64
}

/// Sweeps a domain whose choices are within a slack of at most 2^62. Returns the order of the edges too.
/// The best solution lists all its edges, and need not be connected.
pub(super) fn sweep(
    worker: &mut Worker,
    domain: &Domain,
    priced: &Priced,
    slack: i128,
    limit: Limit,
) -> Result<(Vec<u32>, Swept), Stop> {
    let free = domain.slots.len().max(1) as f64;
    let (states, softness) = match limit {
        Limit::Total(states) => (states as f64, slack as f64 / 4.0),
        Limit::Beam(width) => (
            width as f64 * free,
            (slack as f64).min(worker.problem.spread * priced.bound.scale as f64) / 4.0,
        ),
    };
    let tries =
        (ORDERING_SHARE * states * STATE_NANOSECONDS / (free * EDGE_NANOSECONDS)).clamp(1.0, 500.0);
    let order = sweep_order(domain, priced, softness.max(1.0), tries as usize, &mut worker.random);
    let sweep = Sweep::new(&domain.slots, Diagrams::new(domain, priced, &order), &order);
    let mut swept = sweep.run(slack, limit, &worker.control)?;
    worker.spent += tries * free * EDGE_NANOSECONDS
        + diagram_nanoseconds(domain)
        + swept.states as f64 * STATE_NANOSECONDS;
    let edge = |&slot: &u32| domain.slots.edge(slot as usize);
    if let Some((_, edges)) = &mut swept.best {
        *edges = edges.iter().map(edge).chain(domain.slots.taken_edges()).collect();
    }
    Ok((order.iter().map(edge).collect(), swept))
}
