//! Chooses the checkpoints: the tables that are kept on the way up for recovering the edges.
//!
//! Checkpoints cut the plan into segments. On the way down a segment is computed again, knowing the
//! state of its top, so every dimension that reaches the top unchanged is sliced away. A segment is
//! ended where its sliced tables would outgrow a checkpoint, which makes the second pass cheap.

use smallvec::SmallVec;

use super::schedule::Schedule;
use crate::control::{Control, Stop};
use crate::solve::tables::planning::OVERHEAD;

/// The bookkeeping of a table, counted in entries.
const TABLE_OVERHEAD: f64 = 128.0;

/// A subtree of fewer nanoseconds, times the stretch, is computed again rather than kept.
const LEAST_KEPT_WORK: f64 = 100.0 * OVERHEAD;

pub(super) struct Segment {
    pub(super) top: u32,
    pub(super) parent: Option<u32>,
    /// The segments directly below, by ascending top.
    pub(super) children: SmallVec<[u32; 2]>,
}

pub(super) struct Segments {
    /// The root's segment is first.
    pub(super) list: Vec<Segment>,
    /// The entries of all checkpoints.
    pub(super) kept_entries: f64,
    /// The entries of the largest segment's sliced tables.
    pub(super) sliced_entries: f64,
}

struct Descent {
    position: u32,
    segment: u32,
    /// The entries of the sliced tables from here to the segment's top.
    above: f64,
    /// The birth and the states of each dimension that is not sliced away.
    free: SmallVec<[(u32, f32); 8]>,
}

impl Segments {
    /// A segment may hold `stretch` times the entries of the checkpoint that ends it, and at 0 each join is one.
    pub(super) fn new(schedule: &Schedule, stretch: f64, control: &Control) -> Result<Self, Stop> {
        let mut work_before = vec![0.0];
        work_before.extend(schedule.steps.iter().scan(0.0, |sum, step| {
            *sum += f64::from(step.nanoseconds);
            Some(*sum)
        }));
        let root = Segment { top: schedule.last(), parent: None, children: SmallVec::new() };
        let (mut list, mut sliced, mut kept_entries) = (vec![root], vec![0.0], 0.0);
        let mut waiting = vec![Descent {
            position: schedule.last(),
            segment: 0,
            above: 0.0,
            free: SmallVec::new(),
        }];
        while let Some(mut here) = waiting.pop() {
            control.check_step(here.position as usize)?;
            let step = schedule.step(here.position);
            let entries = here.free.iter().map(|&(_, states)| f64::from(states)).product::<f64>()
                + TABLE_OVERHEAD;
            sliced[here.segment as usize] += entries;
            here.above += entries;
            if step.first == here.position {
                continue;
            }
            let work = work_before[here.position as usize + 1] - work_before[step.first as usize];
            let checkpoint = f64::from(step.entries) + 64.0 * TABLE_OVERHEAD;
            if here.above > stretch * checkpoint
                && work >= stretch * LEAST_KEPT_WORK
                && here.position != schedule.last()
            {
                let number = list.len() as u32;
                list[here.segment as usize].children.push(number);
                list.push(Segment {
                    top: here.position,
                    parent: Some(here.segment),
                    children: SmallVec::new(),
                });
                sliced.push(0.0);
                kept_entries += f64::from(step.entries) + 2.0 * TABLE_OVERHEAD;
                here = Descent { segment: number, above: 0.0, free: SmallVec::new(), ..here };
            }
            for (input, child) in schedule.children(here.position).into_iter().enumerate() {
                let subtree = schedule.step(child).first..=child;
                let inherited =
                    here.free.iter().copied().filter(|(born, _)| subtree.contains(born));
                let met = schedule.meetings(here.position).iter().map(|meeting| {
                    (
                        meeting.born[input],
                        schedule.catalogue.input_states(meeting.junction)[input] as f32,
                    )
                });
                waiting.push(Descent {
                    position: child,
                    free: inherited.chain(met).collect(),
                    ..here
                });
            }
        }
        for segment in &mut list {
            segment.children.reverse();
        }
        Ok(Self { list, kept_entries, sliced_entries: sliced.into_iter().fold(0.0, f64::max) })
    }
}
