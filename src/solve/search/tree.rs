//! Branch and bound, to show that nothing costs less than a target.
//!
//! The tree is divided into *subtrees*, each searched depth first on its own stack. They advance in rounds of counted
//! work, side by side if there are threads, and only between rounds share what they found or hand a node to a new
//! subtree. So the proof, which is the subtrees' logs in order, is the same at any thread count. A solution lowers the
//! target; every step recorded before stays valid, since it held for a higher one.

use super::log::Log;
use super::node::Node;
use super::pseudo_costs::PseudoCosts;
use super::tree_worker::TreeWorker;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::tree::{
    MOST_SUBTREES, NANOSECONDS_A_SUBTREE, STACK_BYTES, STACK_NODES, TURN,
};
use crate::solve::part::spool::Store;

#[derive(Default)]
struct Subtree {
    log: Log,
    /// The next node is the last.
    stack: Vec<Node>,
}

pub(super) struct Tree {
    pub(super) target: u64,
    /// The latest solution, which costs the target, until it is taken.
    pub(super) solution: Option<Vec<u32>>,
    subtrees: Vec<Subtree>,
    store: Store,
    /// Whether a node was lost to a stop.
    is_broken: bool,
    pub(super) full_slack: f64,
    /// What the stack of one subtree is likely to hold.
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
        let subtrees = vec![Subtree { log: Log::default(), stack: vec![root] }];
        Self {
            target,
            solution: None,
            is_broken: false,
            subtrees,
            store: Store::new(worker.keeps_proof, worker.parameters.held_proof_bytes),
            full_slack,
            stack_bytes,
            most_listed,
            spent: 0.0,
        }
    }

    /// The steps of the whole tree, once it is finished.
    pub(super) fn finished(&mut self) -> Option<Log> {
        matches!(&self.subtrees[..], [only] if only.stack.is_empty() && !self.is_broken)
            .then(|| std::mem::take(&mut self.subtrees[0].log))
    }

    /// What is done and what is left, in the order of the proof, unless a node was lost.
    pub(super) fn into_nodes(self) -> Option<Vec<Node>> {
        let nodes = |subtree: Subtree| {
            [Node::Closed(subtree.log)].into_iter().chain(subtree.stack.into_iter().rev())
        };
        (!self.is_broken).then(|| self.subtrees.into_iter().flat_map(nodes).collect())
    }

    pub(super) fn bytes(&self) -> usize {
        self.subtrees
            .iter()
            .map(|subtree| {
                subtree.log.bytes() + subtree.stack.iter().map(Node::bytes).sum::<usize>()
            })
            .sum()
    }

    /// Runs one round.
    pub(super) fn advance(
        &mut self,
        worker: &mut Worker,
        pseudo_costs: &mut PseudoCosts,
        threads: &Threads,
        stop: &Control,
    ) -> Result<(), Stop> {
        let busy = self.share_out(worker);
        let turn =
            (self.spent / 200.0).clamp(TURN.0, TURN.1).max(20.0 * pseudo_costs.bytes() as f64)
                / worker.parameters.haste;
        let (target, full_slack, most_listed) = (self.target, self.full_slack, self.most_listed);
        let subtrees = self.subtrees.iter_mut().filter(|subtree| !subtree.stack.is_empty());
        let tasks: Vec<_> = subtrees.map(|subtree| (subtree, worker.fork())).collect();
        let tree_workers = threads.map(tasks, turn * busy as f64, |(subtree, mut worker)| {
            worker.control.memory = worker.control.memory.map(|free| free / busy as u64);
            let mut tree_worker =
                TreeWorker::new(worker, pseudo_costs.clone(), target, full_slack, most_listed);
            (subtree.explore(&mut tree_worker, turn, stop), tree_worker)
        });
        let mut stopped = None;
        for (ending, tree_worker) in tree_workers {
            self.is_broken |= ending.is_err();
            stopped = stopped.or(ending.unwrap_or_else(Some));
            self.spent += tree_worker.worker.spent;
            worker.spent += tree_worker.worker.spent;
            tree_worker.hand_in(&mut self.target, &mut self.solution, pseudo_costs);
        }

        // A subtree that is finished hands its steps to the next, or takes those of later finished ones.
        self.subtrees.dedup_by(|later, earlier| {
            let is_finished = earlier.stack.is_empty();
            if is_finished {
                earlier.log.append(std::mem::take(&mut later.log));
                earlier.stack = std::mem::take(&mut later.stack);
            }
            is_finished
        });
        self.subtrees.iter_mut().for_each(|subtree| self.store.relieve(&mut subtree.log.0));
        stopped.map_or(Ok(()), Err)
    }

    /// Starts new subtrees at the highest nodes of others. Returns how many have work.
    fn share_out(&mut self, worker: &Worker) -> usize {
        let room = STACK_BYTES.min(worker.control.free_bytes() as usize / 4);
        let most = (room / self.stack_bytes).clamp(2, MOST_SUBTREES);
        let earned = (self.spent * worker.parameters.haste / NANOSECONDS_A_SUBTREE) as usize;
        let wanted = (earned.min(most) / 2 * 2).max(1);
        let mut busy = self.subtrees.iter().filter(|subtree| !subtree.stack.is_empty()).count();
        while busy < wanted {
            let spare = |subtree: &Subtree| {
                let open =
                    subtree.stack.iter().position(|node| !matches!(node, Node::Closed(_)))?;
                (open + 1 < subtree.stack.len())
                    .then(|| (open, subtree.stack[open].slack(self.target)))
            };
            let spares = self
                .subtrees
                .iter()
                .enumerate()
                .filter_map(|(index, subtree)| Some((index, spare(subtree)?)));
            let Some((index, (open, _))) = spares.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
                break;
            };
            let stack = self.subtrees[index].stack.drain(..=open).collect();
            self.subtrees.insert(index + 1, Subtree { log: Log::default(), stack });
            busy += 1;
        }
        busy
    }
}

impl Subtree {
    /// Returns a stop that `stop` asks for between two nodes. One within a node is an error, and loses the node.
    fn explore(
        &mut self,
        tree_worker: &mut TreeWorker,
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
            let Some(node) = self.stack.pop_if(|_| tree_worker.worker.spent < turn) else {
                return Ok(None);
            };
            self.stack.extend(tree_worker.expand(node)?.into_iter().rev());
        }
    }
}
