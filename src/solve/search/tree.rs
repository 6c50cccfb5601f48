//! Branch and bound, to show that nothing costs less than a target.
//!
//! The tree is explored by *strands*, each depth first on its own stack. They work in rounds of counted time, side
//! by side if there are threads, and only between rounds share what they found or hand a node to a new strand. So the
//! proof, which is the strands' logs in order, is the same at any thread count. A solution lowers the target; every
//! step recorded before stays valid, since it held for a higher one.

use super::expand::Explorer;
use super::log::Log;
use super::node::Node;
use super::question::Experience;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::part::spool::Store;

/// The tree gets one more strand for each so many nanoseconds that it has taken, up to a limit.
const NANOSECONDS_A_STRAND: f64 = 1.5e7;
const MOST_STRANDS: usize = 48;

/// All strands together should hold no more than this in their stacks, or a quarter of the free memory, at about this many nodes each.
const STACK_BYTES: usize = 1 << 28;
const STACK_NODES: usize = 12;

/// A strand's turn is a small share of the time so far, within these nanoseconds.
const TURN: (f64, f64) = (1e6, 2e7);

#[derive(Default)]
struct Strand {
    log: Log,
    /// The next node is the last.
    stack: Vec<Node>,
}

pub(super) struct Tree {
    pub(super) target: u64,
    /// The latest solution, which costs the target, until it is taken.
    pub(super) solution: Option<Vec<u32>>,
    strands: Vec<Strand>,
    store: Store,
    /// Whether a node was lost to a stop.
    is_broken: bool,
    pub(super) full_slack: f64,
    /// What the stack of one strand is likely to hold.
    stack_bytes: usize,
    most_listed: usize,
    pub(super) spent: f64,
}

impl Tree {
    pub(super) fn new(
        worker: &Worker,
        root: Node,
        target: u64,
        full_slack: f64,
        most_listed: usize,
    ) -> Self {
        let stack_bytes = (STACK_NODES * root.bytes()).max(1);
        let strands = vec![Strand { log: Log::default(), stack: vec![root] }];
        Self {
            target,
            solution: None,
            is_broken: false,
            strands,
            store: Store::new(worker.keeps_proof, worker.parameters.held_proof_bytes),
            full_slack,
            stack_bytes,
            most_listed,
            spent: 0.0,
        }
    }

    /// The steps of the whole tree, once it is finished.
    pub(super) fn finished(&mut self) -> Option<Log> {
        matches!(&self.strands[..], [only] if only.stack.is_empty() && !self.is_broken)
            .then(|| std::mem::take(&mut self.strands[0].log))
    }

    /// What is done and what is left, in the order of the proof, unless a node was lost.
    pub(super) fn into_nodes(self) -> Option<Vec<Node>> {
        let nodes = |strand: Strand| {
            [Node::Closed(strand.log)].into_iter().chain(strand.stack.into_iter().rev())
        };
        (!self.is_broken).then(|| self.strands.into_iter().flat_map(nodes).collect())
    }

    pub(super) fn bytes(&self) -> usize {
        self.strands
            .iter()
            .map(|strand| strand.log.bytes() + strand.stack.iter().map(Node::bytes).sum::<usize>())
            .sum()
    }

    /// Runs one round.
    pub(super) fn advance(
        &mut self,
        worker: &mut Worker,
        experience: &mut Experience,
        threads: &Threads,
        stop: &Control,
    ) -> Result<(), Stop> {
        let busy = self.share_out(worker);
        let turn = (self.spent / 200.0).clamp(TURN.0, TURN.1).max(20.0 * experience.bytes() as f64)
            / worker.parameters.haste;
        let (target, full_slack, most_listed) = (self.target, self.full_slack, self.most_listed);
        let strands = self.strands.iter_mut().filter(|strand| !strand.stack.is_empty());
        let tasks: Vec<_> = strands.map(|strand| (strand, worker.fork())).collect();
        let explorers = threads.map(tasks, turn * busy as f64, |(strand, mut worker)| {
            worker.control.memory = worker.control.memory.map(|free| free / busy as u64);
            let mut explorer =
                Explorer::new(worker, experience.clone(), target, full_slack, most_listed);
            (strand.explore(&mut explorer, turn, stop), explorer)
        });
        let mut stopped = None;
        for (ending, explorer) in explorers {
            self.is_broken |= ending.is_err();
            stopped = stopped.or(ending.unwrap_or_else(Some));
            self.spent += explorer.worker.spent;
            worker.spent += explorer.worker.spent;
            explorer.hand_in(&mut self.target, &mut self.solution, experience);
        }

        // A strand that is finished hands its steps to the next, or takes those of later finished ones.
        self.strands.dedup_by(|later, earlier| {
            let is_finished = earlier.stack.is_empty();
            if is_finished {
                earlier.log.append(std::mem::take(&mut later.log));
                earlier.stack = std::mem::take(&mut later.stack);
            }
            is_finished
        });
        self.strands.iter_mut().for_each(|strand| self.store.relieve(&mut strand.log.0));
        stopped.map_or(Ok(()), Err)
    }

    /// Starts new strands at the highest nodes of others. Returns how many have work.
    fn share_out(&mut self, worker: &Worker) -> usize {
        let room = STACK_BYTES.min(worker.control.free_bytes() as usize / 4);
        let most = (room / self.stack_bytes).clamp(2, MOST_STRANDS);
        let earned = (self.spent * worker.parameters.haste / NANOSECONDS_A_STRAND) as usize;
        let wanted = (earned.min(most) / 2 * 2).max(1);
        let mut busy = self.strands.iter().filter(|strand| !strand.stack.is_empty()).count();
        while busy < wanted {
            let spare = |strand: &Strand| {
                let open = strand.stack.iter().position(|node| !matches!(node, Node::Closed(_)))?;
                (open + 1 < strand.stack.len())
                    .then(|| (open, strand.stack[open].slack(self.target)))
            };
            let spares = self
                .strands
                .iter()
                .enumerate()
                .filter_map(|(index, strand)| Some((index, spare(strand)?)));
            let Some((index, (open, _))) = spares.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
                break;
            };
            let stack = self.strands[index].stack.drain(..=open).collect();
            self.strands.insert(index + 1, Strand { log: Log::default(), stack });
            busy += 1;
        }
        busy
    }
}

impl Strand {
    /// Returns a stop that `stop` asks for between two nodes. One within a node is an error, and loses the node.
    fn explore(
        &mut self,
        explorer: &mut Explorer,
        turn: f64,
        stop: &Control,
    ) -> Result<Option<Stop>, Stop> {
        loop {
            while let Some(Node::Closed(log)) =
                self.stack.pop_if(|node| matches!(node, Node::Closed(_)))
            {
                self.log.append(log);
            }
            if let Err(stop) = stop.check() {
                return Ok(Some(stop));
            }
            let Some(node) = self.stack.pop_if(|_| explorer.worker.spent < turn) else {
                return Ok(None);
            };
            self.stack.extend(explorer.expand(node)?.into_iter().rev());
        }
    }
}
