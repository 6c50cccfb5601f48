//! Cuts spelled out for the choices of one domain.
//!
//! At each vertex the commonest coefficient moves to the right side, which changes no bound and no reduced cost.
//! What remains are short *groups* of choices with one coefficient each.

use std::ops::Range;

use itertools::Itertools;

use super::cut::Cut;
use crate::solve::part::domain::{Domain, Lists};

/// Coefficients lie in `-LARGEST..=LARGEST`.
const LARGEST: i32 = 2;

pub(super) struct Row {
    pub(super) right: i32,
    pub(super) groups: Range<usize>,
    /// The least and the greatest sum of coefficients that the domain allows.
    range: [i32; 2],
}

impl Row {
    pub(super) fn always_holds(&self) -> bool {
        self.range[0] >= self.right
    }

    pub(super) fn never_holds(&self) -> bool {
        self.range[1] < self.right
    }
}

#[derive(Default)]
pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    /// The vertex and the coefficient of each group.
    groups: Vec<(u32, i32)>,
    choices: Lists,
    /// The choices that were looked at to make the rows.
    pub(super) work: usize,
}

impl Rows {
    /// One row for each cut; that of a `None` is empty and always holds.
    pub(super) fn new<'a>(domain: &Domain, cuts: impl Iterator<Item = Option<&'a Cut>>) -> Self {
        let mut all = Self::default();
        let (mut counts, mut touched, mut coefficients) = (Vec::new(), Vec::new(), Vec::new());
        for cut in cuts {
            let first = all.groups.len();
            let mut row =
                Row { right: cut.map_or(0, |cut| cut.right), groups: first..first, range: [0; 2] };
            for (vertex, shape, marks) in cut.iter().flat_map(|cut| cut.terms()) {
                let (choices, mut taken) = (domain.at(vertex), 0);
                counts.resize(counts.len().max(choices.len()), 0u32);
                let place = |choice: u32| choice as usize - choices.start;
                touched.clear();
                for &edge in marks {
                    match domain.slots.of_edge(edge) {
                        Err(is_taken) => taken += u32::from(is_taken),
                        Ok(slot) => {
                            for &choice in domain.takers(domain.slots.half(slot, vertex)) {
                                touched.extend((counts[place(choice)] == 0).then_some(choice));
                                counts[place(choice)] += 1;
                            }
                        }
                    }
                }
                let is_sparse = 2 * touched.len() < choices.len() && !shape.needs_degree(taken);
                if !is_sparse {
                    touched.clear();
                    touched.extend(choices.start as u32..choices.end as u32);
                }
                let mut tally = [0; 2 * LARGEST as usize + 1];
                coefficients.clear();
                coefficients.extend(touched.iter().map(|&choice| {
                    let degree = domain.slots.taken_at(vertex)
                        + domain.members(choice as usize).len() as u32;
                    let coefficient = shape
                        .coefficient(taken + std::mem::take(&mut counts[place(choice)]), degree);
                    tally[(coefficient + LARGEST) as usize] += 1;
                    coefficient
                }));
                let count = |coefficient: &i32| tally[(coefficient + LARGEST) as usize];
                let commonest = || (-LARGEST..=LARGEST).max_by_key(count).unwrap_or(0);
                let usual = if is_sparse { shape.coefficient(taken, 1) } else { commonest() };
                let mut range = [0; 2];
                for unusual in
                    (-LARGEST..=LARGEST).filter(|other| *other != usual && count(other) > 0)
                {
                    let members =
                        touched.iter().zip(&coefficients).filter(|&(_, &other)| other == unusual);
                    all.choices.push(members.map(|(&choice, _)| choice));
                    all.groups.push((vertex, unusual - usual));
                    range = [range[0].min(unusual - usual), range[1].max(unusual - usual)];
                }
                row.right -= usual;
                row.range = [row.range[0] + range[0], row.range[1] + range[1]];
                all.work += 4 + marks.len() + touched.len();
            }
            row.groups.end = all.groups.len();
            all.rows.push(row);
        }
        all
    }

    pub(super) fn append(&mut self, later: Self) {
        let offset = self.groups.len();
        let moved =
            |row: Row| Row { groups: row.groups.start + offset..row.groups.end + offset, ..row };
        self.rows.extend(later.rows.into_iter().map(moved));
        self.groups.extend(later.groups);
        self.choices.append(later.choices);
        self.work += later.work;
    }

    /// The vertex, the coefficient and the choices of a group.
    #[inline(always)]
    pub(super) fn group(&self, group: usize) -> (u32, i32, &[u32]) {
        (self.groups[group].0, self.groups[group].1, self.choices.get(group))
    }

    /// The range that a row's vertices lie in, and what one walk over it touches.
    pub(super) fn extent(&self, row: usize) -> (Range<u32>, usize) {
        let groups = self.rows[row].groups.clone().map(|group| self.group(group));
        let vertices = groups.clone().map(|(vertex, ..)| vertex).minmax().into_option();
        let size = groups.map(|(.., choices)| 3 + choices.len()).sum();
        (vertices.map_or(0..0, |(least, greatest)| least..greatest + 1), size)
    }

    /// What one walk over the rows touches.
    pub(super) fn size(&self) -> f64 {
        (self.choices.item_count() + 3 * self.groups.len() + 4 * self.rows.len()) as f64
    }
}
