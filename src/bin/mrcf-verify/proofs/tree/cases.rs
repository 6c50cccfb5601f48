//! Reads a tree as a stream, and hands its small subtrees to other threads.
//!
//! Only a window of steps is held. If the next node's subtree fits into it, that is a *case*. If not,
//! the reader takes the next step itself. Which failure is reported does not depend on the threads:
//! every case that was handed out is finished, and the earliest line wins.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use super::checker::{Checker, Node};
use super::steps::Step;
use super::unlisted::Pricer;
use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::verdict::Failure;

/// The most steps in a case. A sweep counts as many for its time, and a long list for its memory.
const CASE_SIZE: usize = 256;
const SWEEP_SIZE: usize = 32;
const NUMBERS_IN_A_STEP: usize = 1 << 12;

type Case = (Node, Vec<(usize, Step)>);

/// The least target of a leaf below `root`.
pub fn check(
    pricer: &Pricer,
    root: Node,
    lines: &mut Cursor,
    threads: usize,
) -> Result<u64, Failure> {
    let has_failed = &AtomicBool::new(false);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel::<Case>(threads);
        // Once all workers are gone so is the receiver, and the reader does not wait for them.
        let mut receiver = Some(Arc::new(Mutex::new(receiver))).filter(|_| threads > 1);
        let mut workers = Vec::new();
        let mut hand_out = |case| {
            for receiver in std::iter::repeat_n(receiver.take(), threads).flatten() {
                let next = move || receiver.lock().ok()?.recv().ok();
                let work = move || {
                    let mut checker = Checker::new(pricer);
                    let result = std::iter::from_fn(next)
                        .try_for_each(|case| check_case(&mut checker, case));
                    has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
                    result.map(|()| checker.least)
                };
                workers.extend(thread::Builder::new().spawn_scoped(scope, work));
            }
            sender.send(case).err().map(|refused| refused.0)
        };
        let mut results = vec![read(pricer, root, lines, has_failed, &mut hand_out)];
        drop(sender);
        results.extend(workers.into_iter().map(|worker| worker.join().expect("a check panicked")));
        let earliest = results.into_iter().min_by_key(|result| match result {
            Err(Failure::Rejected { line, .. }) => (0, *line as u64),
            Err(_) => (1, 0),
            Ok(least) => (2, *least),
        });
        earliest.expect("the reader has a result")
    })
}

/// Walks the tree. `hand_out` gives a case back if nobody takes it.
fn read(
    pricer: &Pricer,
    root: Node,
    lines: &mut Cursor,
    has_failed: &AtomicBool,
    hand_out: &mut dyn FnMut(Case) -> Option<Case>,
) -> Result<u64, Failure> {
    let (mut checker, mut window, mut waiting) =
        (Checker::new(pricer), VecDeque::new(), vec![root]);
    // After a worker's failure, that is reported in place of the result here.
    while !waiting.is_empty() && !has_failed.load(Ordering::Relaxed) {
        match subtree(&mut window, pricer.part, lines)? {
            Some(steps) => {
                let case = (waiting.pop().expect("a node waits"), window.drain(..steps).collect());
                // The reader keeps the last case, so a small tree starts no thread.
                let own = if waiting.is_empty() { Some(case) } else { hand_out(case) };
                own.map_or(Ok(()), |case| check_case(&mut checker, case))?;
            }
            None => checker.apply(&mut waiting, window.pop_front().expect("a step was read"))?,
        }
    }
    Ok(checker.least)
}

/// The number of steps in the next node's subtree, if it is small enough for a case.
fn subtree(
    window: &mut VecDeque<(usize, Step)>,
    part: &Part,
    lines: &mut Cursor,
) -> Result<Option<usize>, Failure> {
    let (mut steps, mut open, mut size) = (0, 1, 0);
    while open > 0 && size < CASE_SIZE {
        if steps == window.len() {
            window.push_back(Step::read(part, lines)?);
        }
        let step = &window[steps].1;
        size += match step {
            Step::Sweep(_) => SWEEP_SIZE,
            Step::Prices { of_edges, .. } => 1 + of_edges.len() / NUMBERS_IN_A_STEP,
            _ => 1,
        };
        (steps, open) = (steps + 1, open + step.children() - 1);
    }
    Ok((open == 0).then_some(steps))
}

fn check_case(checker: &mut Checker, (node, steps): Case) -> Result<(), Failure> {
    let mut waiting = vec![node];
    steps.into_iter().try_for_each(|step| checker.apply(&mut waiting, step))
}
