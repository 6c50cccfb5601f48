//! Takes a tree as a stream, and hands its small subtrees to other threads.
//!
//! Only a window of steps is held. If the next node's subtree fits into it, that is a *case*. If not,
//! this thread takes the next step itself. Which failure is reported does not depend on the threads:
//! no case before a failure is left unchecked, and the earliest line wins.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use super::checker::{Checker, Node};
use super::steps::{Reader, Step};
use super::unlisted::Pricer;
use crate::verdict::Failure;

/// The most steps in a case. A sweep counts as many for its time, and a long list for its memory.
const CASE_SIZE: usize = 256;
const SWEEP_SIZE: usize = 32;
const NUMBERS_IN_A_STEP: usize = 1 << 12;

/// A step and its line.
type Line = (usize, Step);
type Case = (Node, Vec<Line>);

/// Checks all steps below `root`.
pub fn check(
    pricer: &Pricer,
    root: Node,
    reader: &mut Reader,
    threads: usize,
) -> Result<(), Failure> {
    let has_failed = &AtomicBool::new(false);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel::<Case>(threads);
        // Once all workers are gone so is the receiver, and nobody waits for them.
        let mut receiver = Some(Arc::new(Mutex::new(receiver))).filter(|_| threads > 1);
        let mut workers = Vec::new();
        let mut hand_out = |case| {
            for receiver in std::iter::repeat_n(receiver.take(), threads).flatten() {
                let next = move || receiver.lock().ok()?.recv().ok();
                let work = move || {
                    let mut checker = Checker::new(pricer);
                    let result = std::iter::from_fn(next)
                        .try_for_each(|case| check_case(&mut checker, case));
                    result.inspect_err(|_| has_failed.store(true, Ordering::Relaxed))
                };
                workers.extend(thread::Builder::new().spawn_scoped(scope, work));
            }
            sender.send(case).err().map(|refused| refused.0)
        };
        let mut results = vec![walk(pricer, root, reader, has_failed, &mut hand_out)];
        drop(sender);
        results.extend(workers.into_iter().map(|worker| worker.join().expect("a check panicked")));
        let line = |failure: &Failure| {
            if let Failure::Rejected { line, .. } = failure { *line } else { 0 }
        };
        results.into_iter().filter_map(Result::err).min_by_key(line).map_or(Ok(()), Err)
    })
}

/// Walks the tree until it ends or a worker fails. `hand_out` gives a case back if nobody takes it.
fn walk(
    pricer: &Pricer,
    root: Node,
    reader: &mut Reader,
    has_failed: &AtomicBool,
    hand_out: &mut dyn FnMut(Case) -> Option<Case>,
) -> Result<(), Failure> {
    let (mut checker, mut window, mut waiting) =
        (Checker::new(pricer), VecDeque::new(), vec![root]);
    while !waiting.is_empty() && !has_failed.load(Ordering::Relaxed) {
        match subtree(&mut window, reader)? {
            Some(steps) => {
                let case = (waiting.pop().expect("a node waits"), window.drain(..steps).collect());
                // The last case stays here, so a small tree starts no thread.
                let own = if waiting.is_empty() { Some(case) } else { hand_out(case) };
                own.map_or(Ok(()), |case| check_case(&mut checker, case))?;
            }
            None => {
                apply(&mut checker, &mut waiting, window.pop_front().expect("a step was read"))?
            }
        }
    }
    Ok(())
}

/// The number of steps in the next node's subtree, if it is small enough for a case.
fn subtree(window: &mut VecDeque<Line>, reader: &mut Reader) -> Result<Option<usize>, Failure> {
    let (mut steps, mut open, mut size) = (0, 1, 0);
    while open > 0 && size < CASE_SIZE {
        if steps == window.len() {
            window.push_back(reader.next()?);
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
    steps.into_iter().try_for_each(|step| apply(checker, &mut waiting, step))
}

fn apply(
    checker: &mut Checker,
    waiting: &mut Vec<Node>,
    (line, step): Line,
) -> Result<(), Failure> {
    checker.apply(waiting, step).map_err(|reason| Failure::at(line, reason))
}
