//! Subtrees of one search that are divided or solved apart from the rest, as in cube and conquer (Heule, Kullmann,
//! Wieringa and Biere 2011).
//!
//! A cube is kept as a list of nodes in the order of the proof. Each open one is written with steps that close it at
//! its own bound, so a cube is a true proof of something whenever it is written. A folder of jobs calls a cube a
//! `case`.

use std::io::{self, Write};

use super::column_generation::ColumnGeneration;
use super::log::Log;
use super::node::Node;
use super::proof_path::ProofPath;
use super::prover::Prover;
use super::pseudo_costs::PseudoCosts;
use super::replay;
use super::root::Root;
use super::step::Step;
use super::switches::SEARCH;
use super::tree::Tree;
use super::tree_worker::TreeWorker;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::cubes::{LONGEST_DIVE, MOST_AT_ONCE, MOST_BYTES, ROOT_VISITS};
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};

pub(crate) struct Cubes<'a> {
    worker: Worker<'a>,
    threads: &'a Threads,
    pseudo_costs: PseudoCosts,
    cubes: Vec<Vec<Node>>,
    /// The tree that stands for one node, at this place, while it is searched.
    active: Option<((usize, usize), Tree)>,
    /// The path of the last cube that was added, with the node before some of its branches.
    steps_text: Vec<(String, Option<Node>)>,
    target: u64,
    full_slack: f64,
    most_listed: usize,
    /// The latest solution, until it is taken.
    pub(crate) solution: Option<Vec<u32>>,
}

impl<'a> Cubes<'a> {
    /// Only solutions below `cutoff` are wanted.
    pub(crate) fn new(
        task: &Task<'a>,
        cutoff: Option<u64>,
        control: &Control,
    ) -> Result<Self, Stop> {
        let worker = Worker { keeps_proof: true, ..Worker::new(task, control)? };
        Ok(Self {
            threads: task.threads,
            pseudo_costs: PseudoCosts::new(&worker.problem),
            cubes: Vec::new(),
            active: None,
            steps_text: Vec::new(),
            target: worker.problem.cutoff(cutoff),
            full_slack: 0.0,
            most_listed: Root::first_list(&worker),
            solution: None,
            worker,
        })
    }

    pub(crate) fn lower(&mut self, cutoff: Option<u64>) {
        self.target = self.target.min(self.worker.problem.cutoff(cutoff));
    }

    /// The open nodes as the search of a portfolio.
    pub(crate) fn entry(&mut self) -> Entry<'_> {
        Entry::exact(SEARCH, shares::SEARCH, 0.0, |_| Ok(self))
    }

    /// Adds the whole part as a cube, and returns the first line of its proof. First a tree finds better solutions,
    /// until it has not for so many nanoseconds. Jobs that begin with a poor one would each have to find their own.
    pub(crate) fn add_root(&mut self, nanoseconds: f64) -> Result<String, Stop> {
        let mut prover = Prover::new(self.worker.fork());
        prover.cutoff = self.target;
        for _ in 0..ROOT_VISITS {
            while prover.is_at_root() && prover.dual_bound < prover.cutoff {
                prover.advance(self.threads)?;
            }
            prover.back_to_root();
        }
        if prover.dual_bound < prover.cutoff {
            self.dive(&mut prover.root, nanoseconds)?;
        }
        let (node, head) = match prover.proof.filter(|_| prover.dual_bound >= prover.cutoff) {
            Some(proof) => (Node::Closed(proof.log), proof.target),
            None => prover.root.node(&mut self.worker, self.target),
        };
        self.full_slack = (self.target as f64 - 1.0 - prover.root.bound).max(0.0);
        self.cubes.push(vec![node]);
        Ok(format!("tree {head} {}\n", self.worker.problem.unit))
    }

    fn dive(&mut self, root: &mut Root, nanoseconds: f64) -> Result<(), Stop> {
        let (node, control) =
            (root.node(&mut self.worker, self.target).0, self.worker.control.clone());
        let slack = (self.target as f64 - 1.0 - root.bound).max(0.0);
        let mut tree = Tree::new(&self.worker, node, self.target, slack, self.most_listed);
        let mut until = nanoseconds;
        while tree.spent < until && control.fits(2.0 * tree.bytes() as f64).is_ok() {
            let before = tree.target;
            tree.advance(&mut self.worker, &mut self.pseudo_costs, self.threads, &control)?;
            if tree.finished().is_some() {
                break;
            } else if tree.target < before {
                until = (tree.spent + nanoseconds).min(LONGEST_DIVE * nanoseconds);
            }
        }
        (self.target, self.solution) = (tree.target, tree.solution);
        Ok(())
    }

    /// Adds the node at the end of a path, whose first step is the first line of the proof. Says whether the path has one.
    pub(crate) fn add_path(&mut self, steps_text: &[&str]) -> Result<bool, Stop> {
        let shared = self
            .steps_text
            .iter()
            .zip(steps_text)
            .take_while(|(known, step)| known.0 == **step)
            .count();
        let resumed = self.steps_text.iter().take(shared + 1).rposition(|(_, node)| node.is_some());
        let mut node = match resumed.and_then(|index| self.steps_text.drain(index..).next()?.1) {
            Some(node) => node,
            None => {
                let head = steps_text
                    .first()
                    .and_then(|line| line.strip_prefix("tree ")?.split_once(' ')?.0.parse().ok());
                let Some(head) = head else { return Ok(false) };
                self.steps_text = vec![(steps_text[0].to_owned(), None)];
                Node::Generating(Box::new((
                    ColumnGeneration::new(&self.worker.problem),
                    ProofPath::new(head),
                )))
            }
        };
        let first = self.steps_text.len();
        let steps =
            steps_text[first..].iter().map(|text| Step::read(text)).collect::<Option<Vec<_>>>();
        let Some(steps) = steps else { return Ok(false) };
        while self.steps_text.len() < steps_text.len() {
            self.worker.control.check()?;
            let (texts, steps) =
                (&steps_text[self.steps_text.len()..], &steps[self.steps_text.len() - first..]);
            let is_branch =
                matches!(steps[0], Step::Branch { .. } | Step::Split { .. } | Step::Degree { .. });
            if is_branch && self.full_slack == 0.0 && matches!(node, Node::Listed(_)) {
                self.full_slack = node.slack(self.target).max(0.0);
            }
            let mut before = is_branch.then(|| node.clone());
            let Some((next, taken)) = replay::apply(&mut self.worker, node, steps)? else {
                return Ok(false);
            };
            self.steps_text
                .extend(texts[..taken].iter().map(|&text| (text.to_owned(), before.take())));
            node = next;
        }
        // The cuts that only the way here needed would slow the first nodes down.
        if let Node::Listed(node) = &mut node {
            node.drop_idle_cuts(0);
        }
        self.cubes.push(vec![node]);
        Ok(true)
    }

    /// Branches at the nodes with the most slack, until `count` are open or none is.
    pub(crate) fn divide(&mut self, count: usize) -> Result<(), Stop> {
        let most_bytes = MOST_BYTES.min(self.worker.control.free_bytes() / 2.0);
        loop {
            self.worker.control.check()?;
            let (places, slacks): (Vec<_>, Vec<_>) =
                self.open_nodes().map(|(place, node)| (place, node.slack(self.target))).unzip();
            let bytes: usize = self.open_nodes().map(|(_, node)| node.bytes()).sum();
            let open = places.len();
            if open == 0 || open >= count || (open > 1 && bytes as f64 > most_bytes) {
                return Ok(());
            }
            // Positive numbers are ordered as their bits are.
            let rank = |slack: &f64| !(slack.max(0.0) as f32).to_bits();
            let mut widest: Vec<(u32, u32)> = slacks.iter().map(rank).zip(0..).collect();
            widest.sort_unstable();
            widest.truncate((open / 16).clamp(1, MOST_AT_ONCE).min(count - open));
            let mut widest: Vec<u32> = widest.into_iter().map(|(_, index)| index).collect();
            widest.sort_unstable();
            self.expand(widest.iter().rev().map(|&index| places[index as usize]).collect())?;
        }
    }

    /// Replaces the nodes at some descending places by their children.
    fn expand(&mut self, places: Vec<(usize, usize)>) -> Result<(), Stop> {
        let tasks: Vec<_> = places
            .iter()
            .map(|&(cube, place)| {
                (
                    std::mem::replace(&mut self.cubes[cube][place], Node::Closed(Log::default())),
                    self.worker.fork(),
                )
            })
            .collect();
        let (pseudo_costs, target) = (&self.pseudo_costs, self.target);
        let expanded = self.threads.map(tasks, f64::INFINITY, |(node, worker)| {
            let mut tree_worker = TreeWorker::new(
                worker,
                pseudo_costs.clone(),
                target,
                self.full_slack,
                self.most_listed,
            );
            (tree_worker.expand(node), tree_worker)
        });
        for ((cube, place), (children, tree_worker)) in places.into_iter().zip(expanded) {
            self.cubes[cube].splice(place..=place, children?);
            tree_worker.hand_in(&mut self.target, &mut self.solution, &mut self.pseudo_costs);
        }
        Ok(())
    }

    /// The slack of each open node, in the order in which they are written.
    pub(crate) fn slacks(&self) -> impl Iterator<Item = f64> {
        self.open_nodes().map(|(_, node)| node.slack(self.target))
    }

    /// Takes a short step in the first open node. `stop` is looked at only between nodes, where nothing is lost.
    fn step(&mut self, stop: &Control) -> Result<(), Stop> {
        if self.active.is_none() {
            let Some((place, node)) = self.open_nodes().next() else { return Ok(()) };
            self.active = Some((
                place,
                Tree::new(
                    &self.worker,
                    node.clone(),
                    self.target,
                    self.full_slack,
                    self.most_listed,
                ),
            ));
        }
        let Some(((cube, place), mut tree)) = self.active.take() else { return Ok(()) };
        tree.target = tree.target.min(self.target);
        let ending = stop.fits(2.0 * tree.bytes() as f64).and_then(|()| {
            tree.advance(&mut self.worker, &mut self.pseudo_costs, self.threads, stop)
        });
        if let Some(edges) = tree.solution.take() {
            (self.target, self.solution) = (tree.target, Some(edges));
        }
        if let Some(log) = tree.finished() {
            self.cubes[cube][place] = Node::Closed(log);
        } else {
            self.active = Some(((cube, place), tree));
        }
        ending
    }

    /// Puts what an unfinished tree has done, and what it has left, in the place of its node.
    pub(crate) fn pause(&mut self) {
        if let Some(((cube, place), tree)) = self.active.take()
            && let Some(nodes) = tree.into_nodes()
        {
            self.cubes[cube].splice(place..=place, nodes);
        }
    }

    /// Writes a cube. Each open node is given to the job that `next_job` names.
    pub(crate) fn write(
        &mut self,
        cube: usize,
        next_job: &mut dyn FnMut() -> u32,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.worker.control = Control::default();
        for node in &mut self.cubes[cube] {
            let mut closing = match node {
                Node::Closed(log) => {
                    log.write(out)?;
                    continue;
                }
                Node::Listed(node) => {
                    node.path.log.write(out)?;
                    let mut path = node.path.fork();
                    path.lower_target(node.priced.bound.refuted_target());
                    path.log
                }
                Node::Generating(node) => {
                    node.1.log.write(out)?;
                    let (scale, mut path) = (
                        self.worker.problem.scale(self.worker.problem.spread / 1e3),
                        node.1.fork(),
                    );
                    let quote = node.0.quote(&mut self.worker, scale).map_err(io::Error::other)?;
                    path.lower_target(quote.bound.refuted_target());
                    path.close(&quote.step)
                }
            };
            closing.push(&Step::Empty);
            writeln!(out, "open {}", next_job())?;
            closing.write(out)?;
            writeln!(out, "shut")?;
        }
        Ok(())
    }

    fn open_nodes(&self) -> impl Iterator<Item = ((usize, usize), &Node)> {
        let cubes = self.cubes.iter().enumerate();
        let all = cubes.flat_map(|(cube, nodes)| {
            nodes.iter().enumerate().map(move |(place, node)| ((cube, place), node))
        });
        all.filter(|(_, node)| !matches!(node, Node::Closed(_)))
    }
}

impl Member for Cubes<'_> {
    fn spent(&self) -> f64 {
        self.worker.spent
    }

    fn bytes(&self) -> f64 {
        self.cubes.iter().flatten().map(Node::bytes).sum::<usize>() as f64
    }

    /// A job is meant to be short.
    fn outlook(&self, _: &Blackboard) -> Outlook {
        self.open_nodes()
            .next()
            .map_or(Outlook::Done, |_| Outlook::Predicts { step: None, finish: Some(0.0) })
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        self.lower(goal.cutoff(board));
        let ending = self.step(control);
        self.solution
            .take()
            .into_iter()
            .for_each(|edges| board.try_offer(self.worker.problem.part, edges));
        ending
    }
}
