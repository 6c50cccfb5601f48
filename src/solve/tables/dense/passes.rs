//! The two passes over a schedule: up for the optimum, down for the edges.
//!
//! Both go segment by segment, and segments that do not wait for each other run on different threads.
//! Ties are broken by the order of the moves, so the edges depend on the plan alone.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use itertools::Itertools;

use super::Halt;
use super::join::{Context, Known, Workspace, edge_costs};
use super::kernel::Entry;
use super::schedule::{Action, Meeting, NEVER};
use super::segments::{Segment, Segments};
use super::table::{Assignment, Fixed, Table, offset_of, state_of};
use crate::control::Event;

pub(super) struct Passes<'a, T> {
    context: Context<'a>,
    segments: &'a [Segment],
    /// What the segments together are worth sharing between threads: 0 if memory allows one at a time.
    shared_nanoseconds: f64,
    checkpoints: Vec<Mutex<Option<Table<T>>>>,
    idle: Mutex<Vec<Workspace<T>>>,
    nanoseconds_done: AtomicU64,
}

/// A step of a segment, or the top of a segment below it.
#[derive(Clone, Copy)]
enum Item {
    Step(u32),
    Checkpoint(u32),
}

fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().expect("no panic while held")
}

impl<'a, T: Entry> Passes<'a, T> {
    pub(super) fn new(context: Context<'a>, segments: &'a Segments, side_by_side: bool) -> Self {
        Self {
            context,
            segments: &segments.list,
            shared_nanoseconds: if side_by_side { context.schedule.nanoseconds } else { 0.0 },
            checkpoints: segments.list.iter().map(|_| Mutex::new(None)).collect(),
            idle: Mutex::default(),
            nanoseconds_done: AtomicU64::new(0),
        }
    }

    /// The optimum, or `None` if there is no solution.
    pub(super) fn up(&self) -> Result<Option<u64>, Halt> {
        let missing =
            self.segments.iter().map(|s| AtomicUsize::new(s.children.len())).collect_vec();
        let ready = self.segments.iter().positions(|segment| segment.children.is_empty()).collect();
        self.context.threads.drain(ready, self.shared_nanoseconds, |number, ready| {
            let segment = &self.segments[number];
            let table = self.with_workspace(|workspace| self.compute(segment, workspace))?;
            *locked(&self.checkpoints[number]) = Some(table);
            let parent = segment.parent.map(|parent| parent as usize);
            ready.extend(
                parent.filter(|&parent| missing[parent].fetch_sub(1, Ordering::AcqRel) == 1),
            );
            Ok::<_, Halt>(())
        })?;
        Ok(locked(&self.checkpoints[0]).as_ref().and_then(|root| root.cost(0)))
    }

    /// The edges of an optimal solution, once `up` has found that there is one.
    pub(super) fn down(&self) -> Result<Vec<u32>, Halt> {
        let chosen = Mutex::new(Vec::new());
        let root = vec![(0, Assignment::new())];
        self.context.threads.drain(
            root,
            self.shared_nanoseconds / 4.0,
            |(number, states), below| {
                let segment = &self.segments[number as usize];
                let edges =
                    self.with_workspace(|workspace| self.trace(segment, states, below, workspace))?;
                locked(&chosen).extend(edges);
                Ok::<_, Halt>(())
            },
        )?;
        Ok(std::mem::take(&mut locked(&chosen)))
    }

    fn with_workspace<R>(&self, task: impl FnOnce(&mut Workspace<T>) -> R) -> R {
        let mut workspace = locked(&self.idle).pop().unwrap_or_default();
        let result = task(&mut workspace);
        locked(&self.idle).push(workspace);
        result
    }

    /// The items of a segment, in postfix order.
    fn items(&self, segment: &Segment) -> impl Iterator<Item = Item> {
        let schedule = self.context.schedule;
        let mut below = segment
            .children
            .iter()
            .map(|&child| (child, self.segments[child as usize].top))
            .peekable();
        let mut next = schedule.step(segment.top).first;
        std::iter::from_fn(move || {
            let (item, position) = match below.next_if(|&(_, top)| schedule.step(top).first == next)
            {
                Some((child, top)) => (Item::Checkpoint(child), top),
                None => (Item::Step(next), next),
            };
            next = position + 1;
            (position <= segment.top).then_some(item)
        })
    }

    /// The table at the top of a segment.
    fn compute(&self, segment: &Segment, workspace: &mut Workspace<T>) -> Result<Table<T>, Halt> {
        enum Held<'a, T> {
            Own(Table<T>),
            Kept(std::sync::MutexGuard<'a, Option<Table<T>>>),
        }
        let Context { schedule, control, .. } = self.context;
        control.check()?;
        let mut stack = Vec::new();
        let mut nanoseconds = 0.0;
        for item in self.items(segment) {
            let position = match item {
                Item::Checkpoint(child) => {
                    stack.push(Held::Kept(locked(&self.checkpoints[child as usize])));
                    continue;
                }
                Item::Step(position) => position,
            };
            control.check_step(position as usize)?;
            nanoseconds += f64::from(schedule.step(position).nanoseconds);
            let table = if let Action::Edge { edge, next_use } = schedule.step(position).action {
                workspace.edge(self.context, edge, next_use, Known::NOTHING)?
            } else {
                let first = stack.len() - 2;
                let inputs = [first, first + 1].map(|index| match &stack[index] {
                    Held::Own(table) => table,
                    Held::Kept(slot) => slot.as_ref().expect("segments below come first"),
                });
                let table = workspace.join(self.context, position, inputs, Known::NOTHING)?;
                for input in stack.drain(first..) {
                    if let Held::Own(input) = input {
                        workspace.buffers.recycle(input);
                    }
                }
                table
            };
            stack.push(Held::Own(table));
            if nanoseconds > 1e6 || position == segment.top {
                let added = std::mem::take(&mut nanoseconds) as u64;
                let done = self.nanoseconds_done.fetch_add(added, Ordering::Relaxed) + added;
                control.report(Event::Progress(
                    (done as f64 / schedule.nanoseconds.max(1.0)).min(1.0),
                ));
            }
        }
        let Some(Held::Own(top)) = stack.pop() else {
            unreachable!("a segment ends with its own step")
        };
        Ok(workspace.buffers.keep(top))
    }

    /// The chosen edges of a segment whose top has `states`. The states of the checkpoints go to `below`.
    fn trace(
        &self,
        segment: &Segment,
        states: Assignment,
        below: &mut Vec<(u32, Assignment)>,
        workspace: &mut Workspace<T>,
    ) -> Result<Vec<u32>, Halt> {
        let Context { schedule, control, .. } = self.context;
        control.check()?;
        let known = Known { top: segment.top, states: &states };
        // Each item with its sliced table and the indexes of its inputs.
        let mut done: Vec<(Item, Table<T>, [usize; 2])> = Vec::new();
        let mut stack = Vec::new();
        for item in self.items(segment) {
            let mut inputs = [0; 2];
            let table = match item {
                Item::Checkpoint(child) => {
                    let kept = locked(&self.checkpoints[child as usize])
                        .take()
                        .expect("the way up kept it");
                    kept.sliced(known.top, known.states, &mut workspace.buffers)
                }
                Item::Step(position) => match schedule.step(position).action {
                    Action::Edge { edge, next_use } => {
                        workspace.edge(self.context, edge, next_use, known)?
                    }
                    Action::Join { .. } => {
                        control.check_step(position as usize)?;
                        inputs = [stack[stack.len() - 2], stack[stack.len() - 1]];
                        stack.truncate(stack.len() - 2);
                        workspace.join(
                            self.context,
                            position,
                            inputs.map(|input| &done[input].1),
                            known,
                        )?
                    }
                },
            };
            stack.push(done.len());
            done.push((item, table, inputs));
        }

        let mut edges = Vec::new();
        let mut waiting = vec![(done.len() - 1, states)];
        while let Some((index, states)) = waiting.pop() {
            match done[index] {
                (Item::Checkpoint(child), ..) => below.push((child, states)),
                (Item::Step(position), _, inputs) => match schedule.step(position).action {
                    Action::Edge { edge, next_use } => {
                        let [left, taken] = edge_costs(schedule, edge, next_use);
                        let ends = schedule.catalogue.instance.edge(edge).ends();
                        let open =
                            ends.into_iter().zip(next_use).find(|&(_, next_use)| next_use != NEVER);
                        if open.map_or(taken < left, |(vertex, _)| state_of(&states, vertex) == 1) {
                            edges.push(edge);
                        }
                    }
                    Action::Join { .. } => {
                        let tables = inputs.map(|input| &done[input].1);
                        waiting.extend(
                            inputs
                                .into_iter()
                                .zip(self.split(position, tables, &states, workspace)?),
                        );
                    }
                },
            }
        }
        Ok(edges)
    }

    /// The states of a join's two inputs that give its result's `states` at least cost.
    fn split(
        &self,
        position: u32,
        inputs: [&Table<T>; 2],
        states: &[Fixed],
        workspace: &mut Workspace<T>,
    ) -> Result<[Assignment; 2], Halt> {
        let Context { schedule, control, .. } = self.context;
        let known = Known { top: position, states };
        workspace.link(schedule, position, inputs, [0, 1], known, &mut Vec::new());
        let own = inputs.map(|table| offset_of(table.own(position), states));
        let (mut best, mut batches) = ((u64::MAX, [0; 2]), 0);
        workspace.scratch.pairs.select(&workspace.links, 0);
        workspace.scratch.pairs.each_batch(&workspace.links, |shift, pairs| {
            for pair in pairs.iter().map(|pair| pair.plus(shift)) {
                let [left, right] =
                    [0, 1].map(|input| inputs[input].cost(own[input] + pair.offsets[input]));
                let cost =
                    left.zip(right).map_or(u64::MAX, |(left, right)| left + right + pair.cost);
                if cost < best.0 {
                    best = (cost, pair.offsets);
                }
            }
            batches += 1;
            control.check_step(batches)
        })?;
        Ok([0, 1].map(|input| {
            let child = schedule.children(position)[input];
            let subtree = schedule.step(child).first..=child;
            let found =
                schedule.meetings(position).iter().map(|&Meeting { vertex, born, .. }| {
                    let dimension = inputs[input].dimension(vertex);
                    let state = best.1[input] / dimension.stride % dimension.states as usize;
                    Fixed { vertex, state: state as u32, born: born[input] }
                });
            states
                .iter()
                .copied()
                .filter(|fixed| subtree.contains(&fixed.born))
                .chain(found)
                .collect()
        }))
    }
}
