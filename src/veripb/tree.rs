//! Translates a part's tree.
//!
//! The first *decision* is that the part costs less than its target, and each branch adds one. A node
//! ends with the clause that its decisions do not all hold. What was derived for it is then deleted: it
//! has the level of the number of its decisions. The long sums of a `prices` step have the next level, and
//! go as soon as one constraint has recorded what they remove.

use std::fmt::Display;
use std::io;
use std::rc::Rc;

use super::domain::{Domain, News};
use super::log::{Literal, Log};
use super::model::Multiple;
use super::prices::{self, Cut, Priced, Prices};
use super::scope::{Local, Scope};
use crate::solve::{Inequality, Step, TreeProof};

#[derive(Clone)]
struct Node<'a> {
    domain: Domain<'a>,
    target: u64,
    cuts: Vec<Rc<Cut>>,
    is_listed: bool,
    priced: Option<Priced>,
}

/// What tells two children apart.
enum Question {
    Edge(u32),
    /// Whether a vertex has at least so many of some edges, with the constraint that it has if the
    /// decision's variable is true.
    Count {
        vertex: u32,
        edges: Vec<u32>,
        least: usize,
        if_true: u64,
    },
}

struct Translation<'a, 'b> {
    scope: &'a Scope<'a>,
    log: &'a mut Log<'b>,
    /// The constraint that the part costs less than its target, in units.
    assumption: u64,
    unit: i128,
    bound: i128,
    decisions: Vec<Literal>,
}

pub(super) fn untranslatable() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "the outcome was not solved with `veripb::prepare`")
}

/// Derives that the part's choices cost at least the tree's bound. Returns that constraint times the unit.
pub(super) fn translate(scope: &Scope, tree: &TreeProof, log: &mut Log) -> io::Result<Multiple> {
    let mut steps = Vec::new();
    tree.log.each_step(|step| {
        steps.push(step);
        Ok(())
    })?;
    let lowered = steps
        .iter()
        .filter_map(|step| if let Step::Target(target) = step { Some(*target) } else { None });
    let (bound, unit) = (i128::from(lowered.fold(tree.target, u64::min)), i128::from(tree.unit));
    let costly = scope.choices.iter().flatten().filter(|choice| choice.cost > 0);
    let terms: Vec<(i128, &dyn Display)> =
        costly.map(|choice| (choice.cost / unit, choice.variable as _)).collect();
    let reaches = log.define(&terms, bound)?;
    let decisions = vec![reaches.literal.when(false)];
    let root = Node {
        domain: Domain::new(scope),
        target: tree.target,
        cuts: Vec::new(),
        is_listed: false,
        priced: None,
    };
    Translation { scope, log, assumption: reaches.if_false, unit, bound, decisions }
        .walk(root, &mut steps.into_iter())?;

    // A bound past the dearest choices is a contradiction.
    let dearest = scope
        .choices
        .iter()
        .map(|at| at.iter().map(|choice| choice.cost / unit).max().unwrap_or(0));
    if bound > dearest.clone().sum() {
        let caps = (0..).zip(dearest).map(|(vertex, cost)| scope.one_choice(vertex, -cost));
        log.sum(&caps.chain([(reaches.if_true, 1)]).collect::<Vec<_>>())?;
    }
    Ok((reaches.if_true, unit))
}

impl<'a> Translation<'a, '_> {
    fn walk(
        &mut self,
        mut node: Node<'a>,
        steps: &mut dyn Iterator<Item = Step>,
    ) -> io::Result<()> {
        // For each branch above, its second child unless that has been entered.
        let mut path: Vec<Option<(Node, Question, Literal, bool)>> = Vec::new();
        while let Some(mut step) = steps.next() {
            if node.domain.is_dead {
                skip_subtree(&mut std::iter::once(step).chain(&mut *steps));
                step = Step::Empty;
            }
            self.log.set_level(self.decisions.len())?;
            let (question, literal, first) = match step {
                Step::Branch { edge, take } => (
                    Question::Edge(edge),
                    Literal::edge(self.scope.edges[edge as usize], true),
                    take,
                ),
                Step::Split { vertex, edges, least, enough } => {
                    let (question, literal) = self.ask(vertex, edges, least as usize)?;
                    (question, literal, enough)
                }
                Step::Degree { vertex, least, enough } => {
                    let edges = self.scope.part.edges_at(vertex).to_vec();
                    let (question, literal) = self.ask(vertex, edges, least as usize)?;
                    (question, literal, enough)
                }
                Step::Empty => {
                    self.close()?;
                    while path.pop_if(|second| second.is_none()).is_some() {
                        self.close()?;
                    }
                    let Some((parent, question, literal, answer)) =
                        path.last_mut().and_then(Option::take)
                    else {
                        return Ok(());
                    };
                    node = parent;
                    self.enter(&mut node, &question, literal, answer)?;
                    continue;
                }
                step => {
                    self.apply(&mut node, step)?;
                    continue;
                }
            };
            let parent = node.clone();
            self.enter(&mut node, &question, literal, first)?;
            path.push(Some((parent, question, literal, !first)));
        }
        Err(untranslatable())
    }

    /// Refutes the node, and goes back to its parent.
    fn close(&mut self) -> io::Result<()> {
        let level = self.decisions.len();
        self.log.set_level(level - 1)?;
        self.log.refute(&self.decisions)?;
        self.decisions.pop();
        self.log.wipe(level)
    }

    fn ask(
        &mut self,
        vertex: u32,
        edges: Vec<u32>,
        least: usize,
    ) -> io::Result<(Question, Literal)> {
        let passing = self.scope.choices[vertex as usize]
            .iter()
            .filter(|choice| has_enough(choice, &edges, least));
        let terms: Vec<(i128, &dyn Display)> =
            passing.map(|choice| (1, choice.variable as _)).collect();
        let definition = self.log.define(&terms, 1)?;
        Ok((
            Question::Count { vertex, edges, least, if_true: definition.if_true },
            definition.literal,
        ))
    }

    /// Turns a node into the child that has this answer to a question.
    fn enter(
        &mut self,
        node: &mut Node<'a>,
        question: &Question,
        literal: Literal,
        answer: bool,
    ) -> io::Result<()> {
        self.decisions.push(literal.when(answer));
        self.log.set_level(self.decisions.len())?;
        let (domain, news) = (&mut node.domain, &mut News::default());
        match *question {
            Question::Edge(edge) => {
                for end in self.scope.part.edge(edge).ends() {
                    domain.decide(end, edge, answer, news, self.log)?;
                }
            }
            Question::Count { vertex, ref edges, least, if_true } => {
                // The variable and a choice with too few of the edges exclude each other.
                self.log.sum(&[(if_true, 1), self.scope.one_choice(vertex, -1)])?;
                domain.keep(vertex, &|choice, _| has_enough(choice, edges, least) == answer, news);
            }
        }
        if node.is_listed { domain.propagate(news, self.log) } else { Ok(()) }
    }

    fn apply(&mut self, node: &mut Node<'a>, step: Step) -> io::Result<()> {
        let (level, news) = (self.decisions.len(), &mut News::default());
        match step {
            Step::Target(target) => node.target = target,
            Step::Cut(Inequality::Odd { edges, odd }) => {
                node.cuts.push(Rc::new(Cut::derive(self.scope, edges, &odd, self.log)?))
            }
            // A loose vertex gets its exact least cost here, which is no less.
            Step::Prices { scale, edges, cuts, .. } => {
                self.log.set_level(level + 1)?;
                let of_cuts = cuts
                    .iter()
                    .map(|&(cut, price)| (&*node.cuts[cut as usize - 1], price))
                    .collect();
                let prices = Prices {
                    assumption: (self.assumption, scale.into()),
                    unit: self.unit,
                    final_target: self.bound,
                    of_edges: &edges,
                    of_cuts,
                };
                let priced = *node.priced.insert(prices::price(
                    &mut node.domain,
                    &prices,
                    node.target,
                    self.log,
                )?);
                if node.is_listed {
                    prices::filter(&mut node.domain, priced, news, self.log)?;
                    self.record(&node.domain, news)?;
                }
            }
            Step::List => {
                self.log.set_level(level + 1)?;
                node.is_listed = true;
                news.changed.extend(0..self.scope.part.vertex_count());
                prices::drop_dear(
                    &mut node.domain,
                    node.priced.ok_or_else(untranslatable)?.slack,
                    news,
                    self.log,
                )?;
                self.record(&node.domain, news)?;
            }
            _ => return Err(untranslatable()),
        }
        Ok(())
    }

    /// Puts what prices have removed in place of their sums. A dead node keeps those until it is closed.
    fn record(&mut self, domain: &Domain, news: &News) -> io::Result<()> {
        if domain.is_dead {
            return Ok(());
        }
        if !news.dead.is_empty() || !news.edges.is_empty() {
            self.log.set_level(self.decisions.len())?;
            self.log.imply(&self.decisions, &news.edges, &news.dead)?;
        }
        self.log.wipe(self.decisions.len() + 1)
    }
}

fn skip_subtree(steps: &mut dyn Iterator<Item = Step>) {
    let mut open = 1;
    while open > 0 {
        match steps.next() {
            Some(Step::Branch { .. } | Step::Split { .. } | Step::Degree { .. }) => open += 1,
            Some(Step::Empty) | None => open -= 1,
            Some(_) => {}
        }
    }
}

fn has_enough(choice: &Local, edges: &[u32], least: usize) -> bool {
    choice.edges.iter().filter(|edge| edges.binary_search(edge).is_ok()).count() >= least
}
