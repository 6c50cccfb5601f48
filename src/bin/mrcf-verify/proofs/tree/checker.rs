//! What each step of a `tree` does to a node.
//!
//! A solution that costs less than every leaf's target stays possible in one child of each node that
//! it is possible in, and no leaf can hold it.

use std::sync::Arc;

use super::steps::Step;
use super::unlisted::{Priced, Pricer};
use crate::problem::part::{End, Part};
use crate::proofs::listed::cuts::Cut;
use crate::proofs::listed::node::{Node as Listed, Scratch};
use crate::proofs::listed::prices::{Prices, filter, price};
use crate::proofs::listed::sweep;
use crate::verdict::Failure;

const MISCOUNT: &str = "there must be one price for each free edge";
const NOT_FREE: &str = "the edge is not free";

pub struct Node {
    target: u64,
    cuts: Arc<Vec<Arc<Cut>>>,
    domain: Domain,
}

enum Domain {
    /// What branches have decided of each edge, and the prices if they were the last step.
    Unlisted(Vec<Option<bool>>, Option<Priced>),
    Listed(Listed),
    Dead,
}

impl From<Listed> for Domain {
    fn from(listed: Listed) -> Self {
        if listed.is_dead { Self::Dead } else { Self::Listed(listed) }
    }
}

impl Node {
    pub fn root(part: &Part, target: u64) -> Self {
        Self {
            target,
            cuts: Arc::default(),
            domain: Domain::Unlisted(vec![None; part.edges.len()], None),
        }
    }
}

/// One thread's share of the work.
pub struct Checker<'a> {
    pricer: &'a Pricer<'a>,
    scratch: Scratch<'a>,
    /// The least target of the leaves so far.
    pub least: u64,
}

impl<'a> Checker<'a> {
    pub fn new(pricer: &'a Pricer) -> Self {
        Self { pricer, scratch: Scratch::new(pricer.part), least: u64::MAX }
    }

    /// Replaces the last of the waiting nodes by its children, with the first child last.
    pub fn apply(
        &mut self,
        waiting: &mut Vec<Node>,
        (line, step): (usize, Step),
    ) -> Result<(), Failure> {
        let Node { mut target, mut cuts, domain } = waiting.pop().expect("the steps were counted");
        let (part, scratch) = (self.pricer.part, &mut self.scratch);
        let fault = |reason: &str| Failure::at(line, reason);
        let require = |condition: bool, reason| if condition { Ok(()) } else { Err(fault(reason)) };
        let children: Vec<Domain> = match (domain, step) {
            (Domain::Dead, Step::Empty) => vec![],
            (Domain::Dead, _) => return Err(fault("a dead node allows only `empty`")),
            (Domain::Listed(node), Step::Empty) if node.lacks_slack() => vec![],
            (_, Step::Empty) => return Err(fault("the node is not dead")),
            (mut domain, Step::Target(lower)) => {
                require(lower <= target, "the target rises")?;
                match &mut domain {
                    Domain::Listed(node) => node.lower_target(target - lower),
                    Domain::Unlisted(_, priced) => *priced = None,
                    Domain::Dead => {}
                }
                target = lower;
                vec![domain]
            }

            (Domain::Unlisted(decided, _), Step::Prices { scale, of_edges, loose, of_cuts }) => {
                require(of_cuts.is_empty(), "an unlisted node has no cuts")?;
                require(
                    loose.is_empty() || !part.is_directed,
                    "a directed vertex cannot be loose",
                )?;
                require(
                    of_edges.len() == decided.iter().filter(|is| is.is_none()).count(),
                    MISCOUNT,
                )?;
                match self.pricer.price(&decided, scale, &of_edges, &loose, target) {
                    Some(priced) => {
                        vec![Domain::Unlisted(decided, loose.is_empty().then_some(priced))]
                    }
                    None => vec![Domain::Dead],
                }
            }
            (Domain::Unlisted(decided, Some(priced)), Step::List) => {
                vec![self.pricer.list(&decided, &priced, scratch).into()]
            }
            (_, Step::List) => {
                return Err(fault("`list` must follow unlisted prices without a loose vertex"));
            }
            (Domain::Unlisted(decided, _), Step::Branch { edge, first }) => {
                require(decided[edge].is_none(), NOT_FREE)?;
                let mut children = [decided.clone(), decided];
                (children[0][edge], children[1][edge]) = (Some(!first), Some(first));
                children.into_iter().map(|decided| Domain::Unlisted(decided, None)).collect()
            }
            (Domain::Unlisted(..), _) => return Err(fault("this step needs a listed node")),

            (Domain::Listed(mut node), Step::Prices { scale, of_edges, loose, of_cuts }) => {
                require(loose.is_empty(), "a listed node has no loose vertex")?;
                let edges = node.free_edges();
                require(of_edges.len() == edges.len(), MISCOUNT)?;
                let cut = |&(number, price): &(usize, u64)| {
                    Some((&**cuts.get(number.checked_sub(1)?)?, price))
                };
                let of_cuts: Option<Vec<_>> = of_cuts.iter().map(cut).collect();
                let of_cuts =
                    &of_cuts.ok_or_else(|| fault("the node has no cut of that number"))?;
                price(
                    &mut node,
                    &Prices { scale, edges: &edges, of_edges: &of_edges, of_cuts },
                    target,
                    scratch,
                );
                filter(&mut node, |_| true, scratch);
                vec![node.into()]
            }
            (Domain::Listed(node), Step::Branch { edge, first }) => {
                require(node.is_free(part, edge), NOT_FREE)?;
                let end = End::new(edge, 0);
                let comes_first = |ends: &[End]| ends.contains(&end) == first;
                node.split(part.vertex(end), &comes_first, scratch)
                    .into_iter()
                    .map(Domain::from)
                    .collect()
            }
            (Domain::Listed(node), Step::Split { vertex, least, first, edges }) => {
                let is_named = |end: &&End| edges.binary_search(&end.edge()).is_ok();
                let comes_first =
                    |ends: &[End]| (ends.iter().filter(is_named).count() >= least) == first;
                node.split(vertex, &comes_first, scratch).into_iter().map(Domain::from).collect()
            }
            (Domain::Listed(node), Step::Cut(cut)) => {
                Arc::make_mut(&mut cuts).push(cut);
                vec![node.into()]
            }
            (Domain::Listed(node), Step::Sweep(order)) => {
                require(
                    sweep::refutes(part, &node, &order, target),
                    "the sweep ends below the target",
                )?;
                vec![]
            }
        };
        // Targets only fall on the way down, so the least of any node is that of a leaf.
        self.least = self.least.min(target);
        waiting.extend(children.into_iter().map(|domain| Node {
            target,
            cuts: cuts.clone(),
            domain,
        }));
        Ok(())
    }
}
