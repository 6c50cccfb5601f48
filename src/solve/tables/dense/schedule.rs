//! A plan laid out as steps in postfix order, with the exact states of every table.
//!
//! A vertex's dimension is *born* at a step and stays as it is until its *next use*, the join where
//! more of the vertex's edges arrive. Those two numbers say which tables have the dimension, so no
//! boundary is stored and the schedule is linear in the instance.

use std::ops::Range;

use itertools::{EitherOrBoth, Itertools};

use crate::control::{Control, Stop};
use crate::solve::tables::planning::{JoinSize, Plan};
use crate::solve::tables::states::{Catalogue, JunctionId, Side};

/// The next use of a vertex that has no more edges.
pub(super) const NEVER: u32 = u32::MAX;

/// A vertex that both tables of a join have.
pub(super) struct Meeting {
    pub(super) vertex: u32,
    pub(super) junction: JunctionId,
    /// Where its dimensions in the left and right table were born.
    pub(super) born: [u32; 2],
    pub(super) next_use: u32,
}

pub(super) enum Action {
    Edge { edge: u32, next_use: [u32; 2] },
    Join { meetings: Range<u32> },
}

pub(super) struct Step {
    pub(super) action: Action,
    /// The first step of this one's subtree.
    pub(super) first: u32,
    pub(super) entries: f32,
    pub(super) nanoseconds: f32,
}

pub(super) struct Schedule<'a> {
    pub(super) catalogue: Catalogue<'a>,
    pub(super) steps: Vec<Step>,
    meetings: Vec<Meeting>,
    pub(super) nanoseconds: f64,
    /// The most entries that one thread holds at once on the way up.
    pub(super) peak_entries: f64,
    /// The most vertices that a join touches, less one.
    pub(super) width: u32,
}

struct Open {
    vertex: u32,
    side: Side,
    born: u32,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(
        catalogue: Catalogue<'a>,
        plan: &Plan,
        control: &Control,
    ) -> Result<Self, Stop> {
        let order = plan.postfix();
        let mut schedule = Self {
            catalogue,
            steps: Vec::with_capacity(order.len()),
            meetings: Vec::new(),
            nanoseconds: 0.0,
            peak_entries: 0.0,
            width: 1,
        };
        // The boundary of each waiting table, and the entries of it and all below it.
        let mut stack: Vec<(Vec<Open>, f64)> = Vec::new();
        for node in order {
            control.check_step(schedule.steps.len())?;
            control.fits(schedule.catalogue.bytes_held())?;
            let held = stack.last().map_or(0.0, |&(_, held)| held);
            let boundary = match plan.children(node).and_then(|_| stack.pop().zip(stack.pop())) {
                Some(((right, _), (left, _))) => schedule.push_join(left, right),
                None => schedule.push_edge(node),
            };
            let entries = schedule.steps.last().map_or(0.0, |step| f64::from(step.entries));
            let waiting = stack.last().map_or(0.0, |&(_, held)| held);
            // A join may hold a reordered copy of an input beside the result.
            schedule.peak_entries = schedule.peak_entries.max(2.0 * held - waiting + entries);
            stack.push((boundary, waiting + entries));
        }
        Ok(schedule)
    }

    pub(super) fn last(&self) -> u32 {
        self.steps.len() as u32 - 1
    }

    pub(super) fn step(&self, position: u32) -> &Step {
        &self.steps[position as usize]
    }

    /// The left and right child of a join.
    pub(super) fn children(&self, join: u32) -> [u32; 2] {
        [self.step(join - 1).first - 1, join - 1]
    }

    /// The meetings of a step, by ascending vertex; none for an edge.
    pub(super) fn meetings(&self, position: u32) -> &[Meeting] {
        match &self.step(position).action {
            Action::Join { meetings } => {
                &self.meetings[meetings.start as usize..meetings.end as usize]
            }
            Action::Edge { .. } => &[],
        }
    }

    fn push_edge(&mut self, edge: u32) -> Vec<Open> {
        let here = self.steps.len() as u32;
        let ends = self.catalogue.instance.edge(edge).ends().into_iter();
        let boundary = ends
            .zip(self.catalogue.classes.of_edge(edge))
            .map(|(vertex, class)| Open {
                vertex,
                side: self.catalogue.single(vertex, class),
                born: here,
            })
            .filter(|open| !open.side.closed)
            .sorted_unstable_by_key(|open| open.vertex)
            .collect();
        let action = Action::Edge { edge, next_use: [NEVER; 2] };
        self.steps.push(Step { action, first: here, entries: 4.0, nanoseconds: 0.0 });
        boundary
    }

    fn push_join(&mut self, left: Vec<Open>, right: Vec<Open>) -> Vec<Open> {
        let here = self.steps.len() as u32;
        let start = self.meetings.len() as u32;
        let mut size = JoinSize::UNIT;
        let mut boundary = Vec::with_capacity(left.len() + right.len());
        let mut touched = 0;
        for pair in left.into_iter().merge_join_by(right, |a, b| a.vertex.cmp(&b.vertex)) {
            touched += 1;
            let owner = usize::from(pair.is_right());
            match pair {
                EitherOrBoth::Left(open) | EitherOrBoth::Right(open) => {
                    size.own[owner] *= self.catalogue.state_count(&open.side);
                    boundary.push(open);
                }
                EitherOrBoth::Both(a, b) => {
                    let vertex = a.vertex;
                    let (side, junction) = self.catalogue.merge(vertex, &a.side, &b.side);
                    for (input, open) in [&a, &b].into_iter().enumerate() {
                        size.shared[input] *= self.catalogue.state_count(&open.side);
                        self.set_next_use(open, here);
                    }
                    size.merged *= self.catalogue.state_count(&side);
                    size.moves *= self.catalogue.move_count(junction);
                    self.meetings.push(Meeting {
                        vertex,
                        junction,
                        born: [a.born, b.born],
                        next_use: NEVER,
                    });
                    if !side.closed {
                        boundary.push(Open { vertex, side, born: here });
                    }
                }
            }
        }
        self.width = self.width.max(touched.max(1) - 1);
        self.nanoseconds += size.nanoseconds();
        self.steps.push(Step {
            action: Action::Join { meetings: start..self.meetings.len() as u32 },
            first: self.step(self.children(here)[0]).first,
            entries: size.entries() as f32,
            nanoseconds: size.nanoseconds() as f32,
        });
        boundary
    }

    fn set_next_use(&mut self, open: &Open, join: u32) {
        match &mut self.steps[open.born as usize].action {
            Action::Edge { edge, next_use } => {
                next_use[usize::from(self.catalogue.instance.edge(*edge).v == open.vertex)] = join;
            }
            Action::Join { meetings } => {
                let meetings = &mut self.meetings[meetings.start as usize..meetings.end as usize];
                let index = meetings.partition_point(|meeting| meeting.vertex < open.vertex);
                meetings[index].next_use = join;
            }
        }
    }

    /// The memory of the schedule itself, with all moves listed.
    pub(super) fn bytes(&self) -> f64 {
        let listed = size_of_val(&self.steps[..]) + size_of_val(&self.meetings[..]);
        listed as f64 + self.catalogue.bytes_with_moves()
    }
}
