//! Divides the prices of an ascent among blocks that can move side by side.
//!
//! A block has a range of vertices, and some of the edges and rows within it. The blocks of one *phase* share no vertex,
//! and those of the next lie across their borders. What fits in neither has a phase of its own. The division depends
//! only on the domain, so the prices are the same at any thread count.

use std::ops::Range;

use super::kernel::Block;
use crate::solve::machine::lanes::Lanes;
use crate::solve::part::domain::Domain;
use crate::solve::search::rows::Rows;

/// Edges this far apart seldom share a vertex, so the processor overlaps their updates.
const STRIDE: usize = 7;

/// The phases in order. The blocks of the last have all vertices between them.
pub(super) type Phases<L> = Vec<Vec<Block<L>>>;

pub(super) fn whole<L: Lanes>(domain: &Domain, rows: &Rows) -> Phases<L> {
    let slots = (0..domain.slots.len() as u32).collect();
    let rows = (0..rows.rows.len()).filter(|&row| !rows.rows[row].groups.is_empty());
    let (all, rows) = (domain.vertices(), rows.map(|row| row as u32).collect());
    vec![vec![block(domain, all.clone(), all, slots, rows)]]
}

/// Phases of `count` blocks each, or `None` if too little would fit into those.
pub(super) fn divided<L: Lanes>(domain: &Domain, rows: &Rows, count: usize) -> Option<Phases<L>> {
    // The work on each item counts at its middle vertex.
    let edges = (0..domain.slots.len()).map(|slot| {
        let [u, v] = domain.slots.ends(slot);
        let takers = |side| domain.takers(2 * slot as u32 + side).len();
        (u.min(v)..u.max(v) + 1, 8 + takers(0) + takers(1))
    });
    let items: Vec<_> = edges.chain((0..rows.rows.len()).map(|row| rows.extent(row))).collect();
    let middle = |extent: &Range<u32>| extent.start + extent.len() as u32 / 2;
    let mut work = vec![0; domain.vertices().len()];
    items.iter().for_each(|(extent, size)| work[middle(extent) as usize] += size);
    let (total, mut before) = (work.iter().sum::<usize>().max(1), 0);
    // Each vertex lies in one of 4 * count cells of equal work. A block has four, and its items' middles lie in the inner two.
    let mut cell = |own: &usize| {
        before += own;
        (4 * count * (before - own) / total).min(4 * count - 1)
    };
    let cells: Vec<usize> = work.iter().map(&mut cell).collect();
    let border = |cell: usize| cells.partition_point(|&other| other < cell) as u32;
    let ranges: Vec<Range<u32>> = (0..=2 * count)
        .map(|number| border((2 * number).saturating_sub(2))..border(2 * number + 2))
        .chain([domain.vertices()])
        .collect();
    let (mut members, mut left_over) = (vec![[Vec::new(), Vec::new()]; ranges.len()], 0);
    for (item, (extent, size)) in items.iter().enumerate().filter(|(_, it)| !it.0.is_empty()) {
        let nearest = cells[middle(extent) as usize].div_ceil(2);
        let fits = ranges[nearest].start <= extent.start && extent.end <= ranges[nearest].end;
        left_over += if fits { 0 } else { *size };
        let row = item.checked_sub(domain.slots.len());
        members[if fits { nearest } else { 2 * count + 1 }][usize::from(row.is_some())]
            .push(row.unwrap_or(item) as u32);
    }
    let mut phases = vec![Vec::new(), Vec::new(), Vec::new()];
    for (number, (range, [slots, rows])) in ranges.into_iter().zip(members).enumerate() {
        let phase = if number > 2 * count { 0 } else { 1 + number % 2 };
        let own = if phase == 2 { range.clone() } else { 0..0 };
        phases[phase].push(block(domain, range, own, slots, rows));
    }
    (2 * left_over < total).then_some(phases)
}

fn block<L: Lanes>(
    domain: &Domain,
    range: Range<u32>,
    own: Range<u32>,
    slots: Vec<u32>,
    rows: Vec<u32>,
) -> Block<L> {
    let mut spread = Vec::with_capacity(slots.len());
    (0..STRIDE).for_each(|first| spread.extend(slots.iter().skip(first).step_by(STRIDE)));
    Block {
        range,
        vertices: own.filter(|&vertex| !domain.slots.halves_at(vertex).is_empty()).collect(),
        edge_factors: vec![L::splat(1.0); slots.len()],
        row_factors: vec![L::splat(1.0); rows.len()],
        slots: spread,
        rows,
        gains: L::splat(0.0),
    }
}
