//! Moves reduced cost between a new table and its open vertices, so that other tables see it.
//!
//! This is soft arc consistency (Cooper and Schiex 2004). No move changes what a solution pays in all, and none leaves
//! a negative cost. What all entries or all choices of a vertex pay is taken off, and is lost to the slack.

use super::column::Partial;
use super::table::Table;
use crate::solve::part::domain::Domain;

/// Returns what was taken off, or `None` if that is more than the room.
pub(super) fn project(
    table: &mut Table,
    domain: &Domain,
    reduced_cost: &mut [i64],
    room: i64,
) -> Option<i64> {
    let least = table.entries.iter().map(|entry| entry.paid + entry.owed).min()?;
    let width = table.columns.len();
    // The vertices lend the table what it needs for every entry to pay the least.
    let lent = |partial: &Partial| partial.least.min(least);
    for (number, entry) in table.entries.iter_mut().enumerate() {
        let cells = table.cells[number * width..].iter().zip(&table.columns);
        entry.paid += cells.map(|(&cell, at)| lent(&at.partials[cell as usize >> 8])).sum::<i64>();
        entry.paid -= least;
    }
    let mut taken = least;
    for (place, column) in table.columns.iter().enumerate() {
        let cells = || table.cells[place..].iter().step_by(width).map(|&cell| cell as usize >> 8);
        let mut back = vec![2 * room + 1; column.partials.len()];
        for (entry, partial) in table.entries.iter().zip(cells()) {
            back[partial] = back[partial].min(entry.paid);
        }
        for (entry, partial) in table.entries.iter_mut().zip(cells()) {
            entry.paid -= back[partial];
        }
        let own = &mut reduced_cost[domain.at(column.vertex)];
        for (cost, &partial) in own.iter_mut().zip(&column.of_choice) {
            *cost += back[partial as usize] - lent(&column.partials[partial as usize]);
        }
        let common = own.iter().copied().min().unwrap_or(0);
        own.iter_mut().for_each(|cost| *cost = (*cost - common).min(room + 1));
        taken += common;
    }
    (taken <= room).then_some(taken)
}
