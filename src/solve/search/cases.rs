//! Subtrees of one search that are divided or solved apart from the rest, and written as text.
//!
//! A case is a list of nodes in the order of the proof. Each open one is written with steps that close it at its own
//! bound, so a case is a true proof of something whenever it is written.

use std::io::{self, Write};

use super::expand::Explorer;
use super::log::Log;
use super::node::Node;
use super::prover::Prover;
use super::question::Experience;
use super::replay;
use super::root::Root;
use super::step::Step;
use super::switches::SEARCH;
use super::trail::Trail;
use super::tree::Tree;
use super::unlisted::Unlisted;
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};

/// The root is priced this often before it is divided.
const ROOT_VISITS: usize = 2;

/// Dividing ends early once the open nodes hold this many bytes.
const MOST_BYTES: f64 = 2e9;

/// Looking for a solution takes at most this many times its patience.
const LONGEST_SCOUTING: f64 = 5.0;

/// At most so many nodes are divided side by side.
const MOST_AT_ONCE: usize = 32;

pub(crate) struct Cases<'a> {
    worker: Worker<'a>,
    threads: &'a Threads,
    experience: Experience,
    cases: Vec<Vec<Node>>,
    /// The tree that stands for one node, at this place, while it is searched.
    active: Option<((usize, usize), Tree)>,
    /// The path of the last case that was added, with the node before some of its branches.
    path: Vec<(String, Option<Node>)>,
    target: u64,
    full_slack: f64,
    most_listed: usize,
    /// The latest solution, until it is taken.
    pub(crate) solution: Option<Vec<u32>>,
}

impl<'a> Cases<'a> {
    /// Only solutions below `enough` are wanted.
    pub(crate) fn new(
        task: &Task<'a>,
        enough: Option<u64>,
        control: &Control,
    ) -> Result<Self, Stop> {
        let worker = Worker { keeps_proof: true, ..Worker::new(task, control)? };
        Ok(Self {
            threads: task.threads,
            experience: Experience::new(&worker.problem),
            cases: Vec::new(),
            active: None,
            path: Vec::new(),
            target: worker.problem.cap(enough),
            full_slack: 0.0,
            most_listed: Root::first_list(&worker),
            solution: None,
            worker,
        })
    }

    pub(crate) fn lower(&mut self, enough: Option<u64>) {
        self.target = self.target.min(self.worker.problem.cap(enough));
    }

    /// The open nodes as the search of a portfolio.
    pub(crate) fn entry(&mut self) -> Entry<'_> {
        Entry::exact(SEARCH, shares::SEARCH, 0.0, |_| Ok(self))
    }

    /// Adds the whole part as a case, and returns the first line of its proof. First a tree finds better solutions,
    /// until it has not for so many nanoseconds. Jobs that begin with a poor one would each have to find their own.
    pub(crate) fn add_root(&mut self, nanoseconds: f64) -> Result<String, Stop> {
        let mut prover = Prover::for_part(self.worker.fork());
        prover.cap = self.target;
        for _ in 0..ROOT_VISITS {
            while prover.is_at_root() && prover.floor < prover.cap {
                prover.advance(self.threads)?;
            }
            prover.back_to_root();
        }
        if prover.floor < prover.cap {
            self.scout(&mut prover.root, nanoseconds)?;
        }
        let (node, head) = match prover.proof.filter(|_| prover.floor >= prover.cap) {
            Some(proof) => (Node::Closed(proof.log), proof.target),
            None => prover.root.node(&mut self.worker, self.target),
        };
        self.full_slack = (self.target as f64 - 1.0 - prover.root.bound).max(0.0);
        self.cases.push(vec![node]);
        Ok(format!("tree {head} {}\n", self.worker.problem.unit))
    }

    fn scout(&mut self, root: &mut Root, nanoseconds: f64) -> Result<(), Stop> {
        let (node, control) =
            (root.node(&mut self.worker, self.target).0, self.worker.control.clone());
        let slack = (self.target as f64 - 1.0 - root.bound).max(0.0);
        let mut tree = Tree::new(&self.worker, node, self.target, slack, self.most_listed);
        let mut until = nanoseconds;
        while tree.spent < until && control.fits(2.0 * tree.bytes() as f64).is_ok() {
            let before = tree.target;
            tree.advance(&mut self.worker, &mut self.experience, self.threads, &control)?;
            if tree.finished().is_some() {
                break;
            } else if tree.target < before {
                until = (tree.spent + nanoseconds).min(LONGEST_SCOUTING * nanoseconds);
            }
        }
        (self.target, self.solution) = (tree.target, tree.solution);
        Ok(())
    }

    /// Adds the node at the end of a path, whose first step is the first line of the proof. Says whether the path has one.
    pub(crate) fn add_path(&mut self, path: &[&str]) -> Result<bool, Stop> {
        let shared =
            self.path.iter().zip(path).take_while(|(known, step)| known.0 == **step).count();
        let resumed = self.path.iter().take(shared + 1).rposition(|(_, node)| node.is_some());
        let mut node = match resumed.and_then(|index| self.path.drain(index..).next()?.1) {
            Some(node) => node,
            None => {
                let head = path
                    .first()
                    .and_then(|line| line.strip_prefix("tree ")?.split_once(' ')?.0.parse().ok());
                let Some(head) = head else { return Ok(false) };
                self.path = vec![(path[0].to_owned(), None)];
                Node::Unlisted(Box::new((Unlisted::new(&self.worker.problem), Trail::new(head))))
            }
        };
        let first = self.path.len();
        let steps = path[first..].iter().map(|text| Step::read(text)).collect::<Option<Vec<_>>>();
        let Some(steps) = steps else { return Ok(false) };
        while self.path.len() < path.len() {
            self.worker.control.check()?;
            let (texts, steps) = (&path[self.path.len()..], &steps[self.path.len() - first..]);
            let is_branch =
                matches!(steps[0], Step::Branch { .. } | Step::Split { .. } | Step::Degree { .. });
            if is_branch && self.full_slack == 0.0 && matches!(node, Node::Listed(_)) {
                self.full_slack = node.slack(self.target).max(0.0);
            }
            let mut before = is_branch.then(|| node.clone());
            let Some((next, taken)) = replay::apply(&mut self.worker, node, steps)? else {
                return Ok(false);
            };
            self.path.extend(texts[..taken].iter().map(|&text| (text.to_owned(), before.take())));
            node = next;
        }
        // The cuts that only the way here needed would slow the first nodes down.
        if let Node::Listed(node) = &mut node {
            node.drop_idle_cuts(0);
        }
        self.cases.push(vec![node]);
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
            .map(|&(case, place)| {
                (
                    std::mem::replace(&mut self.cases[case][place], Node::Closed(Log::default())),
                    self.worker.fork(),
                )
            })
            .collect();
        let (experience, target) = (&self.experience, self.target);
        let expanded = self.threads.map(tasks, f64::INFINITY, |(node, worker)| {
            let mut explorer = Explorer::new(
                worker,
                experience.clone(),
                target,
                self.full_slack,
                self.most_listed,
            );
            (explorer.expand(node), explorer)
        });
        for ((case, place), (children, explorer)) in places.into_iter().zip(expanded) {
            self.cases[case].splice(place..=place, children?);
            explorer.hand_in(&mut self.target, &mut self.solution, &mut self.experience);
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
        let Some(((case, place), mut tree)) = self.active.take() else { return Ok(()) };
        tree.target = tree.target.min(self.target);
        let ending = stop.fits(2.0 * tree.bytes() as f64).and_then(|()| {
            tree.advance(&mut self.worker, &mut self.experience, self.threads, stop)
        });
        if let Some(edges) = tree.solution.take() {
            (self.target, self.solution) = (tree.target, Some(edges));
        }
        if let Some(log) = tree.finished() {
            self.cases[case][place] = Node::Closed(log);
        } else {
            self.active = Some(((case, place), tree));
        }
        ending
    }

    /// Puts what an unfinished tree has done, and what it has left, in the place of its node.
    pub(crate) fn pause(&mut self) {
        if let Some(((case, place), tree)) = self.active.take()
            && let Some(nodes) = tree.into_nodes()
        {
            self.cases[case].splice(place..=place, nodes);
        }
    }

    /// Writes a case. Each open node is given to the job that `next_job` names.
    pub(crate) fn write(
        &mut self,
        case: usize,
        next_job: &mut dyn FnMut() -> u32,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.worker.control = Control::default();
        for node in &mut self.cases[case] {
            let mut closing = match node {
                Node::Closed(log) => {
                    log.write(out)?;
                    continue;
                }
                Node::Listed(node) => {
                    node.trail.log.write(out)?;
                    let mut trail = node.trail.fork();
                    trail.lower_target(node.priced.bound.floor());
                    trail.log
                }
                Node::Unlisted(node) => {
                    node.1.log.write(out)?;
                    let (scale, mut trail) = (
                        self.worker.problem.scale(self.worker.problem.spread / 1e3),
                        node.1.fork(),
                    );
                    let quote = node.0.quote(&mut self.worker, scale).map_err(io::Error::other)?;
                    trail.lower_target(quote.bound.floor());
                    trail.close(&quote.step)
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
        let cases = self.cases.iter().enumerate();
        let all = cases.flat_map(|(case, nodes)| {
            nodes.iter().enumerate().map(move |(place, node)| ((case, place), node))
        });
        all.filter(|(_, node)| !matches!(node, Node::Closed(_)))
    }
}

impl Member for Cases<'_> {
    fn spent(&self) -> f64 {
        self.worker.spent
    }

    fn bytes(&self) -> f64 {
        self.cases.iter().flatten().map(Node::bytes).sum::<usize>() as f64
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
