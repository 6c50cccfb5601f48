//! What each step of a `tree` does to a node.
//!
//! A solution that costs less than every leaf's target stays possible in one child of each node that
//! it is possible in, and no leaf can hold it.

use std::sync::Arc;

use super::steps::Step;
use super::unlisted::{Decisions, Priced, Pricer};
use crate::problem::part::{End, Part};
use crate::proofs::listed::cuts::Cut;
use crate::proofs::listed::node::{Node as Listed, Scratch};
use crate::proofs::listed::prices::{Prices, filter, price};
use crate::proofs::listed::{region, sweep, tables};

const MISCOUNT: &str = "there must be one price for each free edge";
const NOT_FREE: &str = "the edge is not free";
const NOT_DEAD: &str = "the node is not dead";
const NOT_PRICED: &str = "`list` must follow unlisted prices without a loose vertex";

/// The reason for a rejection.
type Checked<T> = Result<T, &'static str>;

fn require(condition: bool, reason: &'static str) -> Checked<()> {
    if condition { Ok(()) } else { Err(reason) }
}

pub struct Node(Heritage, Domain);

/// What a child has just as its parent does.
#[derive(Clone, Default)]
struct Heritage {
    target: u64,
    cuts: Arc<Vec<Arc<Cut>>>,
    /// The graph, if it is not the part's.
    region: Option<Arc<Part>>,
    /// While there is no branch or region above, the cuts of the last prices by their numbers.
    at_root: Option<Vec<(usize, u64)>>,
}

enum Domain {
    /// With the prices, if they were the last step.
    Unlisted(Decisions, Option<Priced>),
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
        Self(
            Heritage { target, at_root: Some(Vec::new()), ..Heritage::default() },
            Domain::Unlisted(Decisions::none(part), None),
        )
    }
}

/// One thread's share of the work.
pub struct Checker<'a> {
    pricer: &'a Pricer<'a>,
    scratch: Scratch,
}

impl<'a> Checker<'a> {
    pub fn new(pricer: &'a Pricer) -> Self {
        Self { pricer, scratch: Scratch::new(pricer.part) }
    }

    /// Replaces the last of the waiting nodes by its children, with the first child last.
    pub fn apply(&mut self, waiting: &mut Vec<Node>, step: Step) -> Checked<()> {
        let Node(mut heritage, domain) = waiting.pop().expect("the steps were counted");
        let region = heritage.region.clone();
        let graph = region.as_deref().unwrap_or(self.pricer.part);
        require(step.fits(graph), "the region has no such vertex or edge")?;
        let old_target = heritage.target;
        if let Step::Target(target) = step {
            require(target <= old_target, "the target rises")?;
            heritage.target = target;
        }
        match &step {
            Step::Prices { of_cuts, .. } => {
                heritage.at_root.iter_mut().for_each(|it| it.clone_from(of_cuts))
            }
            step if step.children() > 1 => heritage.at_root = None,
            _ => {}
        }
        let children = match (domain, step) {
            (Domain::Dead, Step::Empty) => vec![],
            (Domain::Dead, _) => return Err("a dead node allows only `empty`"),
            (Domain::Unlisted(decisions, priced), step) => {
                self.unlisted(decisions, priced, step, heritage.target)?
            }
            (Domain::Listed(mut node), Step::Region { target, vertices }) => {
                require(!vertices.is_empty(), "a region needs a vertex")?;
                let (region, root) =
                    region::extract(graph, &mut node, &vertices, target, &mut self.scratch);
                let inner =
                    Heritage { target, region: Some(Arc::new(region)), ..Heritage::default() };
                waiting.extend([Node(heritage, node.into()), Node(inner, root.into())]);
                return Ok(());
            }
            (Domain::Listed(mut node), step) => {
                node.lower_target(old_target - heritage.target);
                self.listed(graph, node, step, &mut heritage)?
                    .into_iter()
                    .map(Domain::from)
                    .collect()
            }
        };
        waiting.extend(children.into_iter().map(|domain| Node(heritage.clone(), domain)));
        Ok(())
    }

    fn unlisted(
        &mut self,
        decisions: Decisions,
        priced: Option<Priced>,
        step: Step,
        target: u64,
    ) -> Checked<Vec<Domain>> {
        let children = |decide: &dyn Fn(&mut Decisions, bool), first: bool| {
            let child = |answer| {
                let mut decisions = decisions.clone();
                decide(&mut decisions, answer);
                Domain::Unlisted(decisions, None)
            };
            vec![child(!first), child(first)]
        };
        Ok(match step {
            Step::Target(_) => vec![Domain::Unlisted(decisions, None)],
            Step::Prices { scale, of_edges, loose, of_cuts } => {
                require(of_cuts.is_empty(), "an unlisted node has no cuts")?;
                require(
                    loose.is_empty() || !self.pricer.part.is_directed,
                    "a directed vertex cannot be loose",
                )?;
                require(
                    of_edges.len() == decisions.edges.iter().filter(|is| is.is_none()).count(),
                    MISCOUNT,
                )?;
                match self.pricer.price(&decisions, scale, &of_edges, &loose, target) {
                    Some(priced) => {
                        vec![Domain::Unlisted(decisions, loose.is_empty().then_some(priced))]
                    }
                    None => vec![Domain::Dead],
                }
            }
            Step::List => vec![
                self.pricer.list(&decisions, &priced.ok_or(NOT_PRICED)?, &mut self.scratch).into(),
            ],
            Step::Branch { edge, first } => {
                require(decisions.edges[edge].is_none(), NOT_FREE)?;
                children(&|decisions, take| decisions.edges[edge] = Some(take), first)
            }
            Step::Degree { vertex, least, first } => {
                let decide = |decisions: &mut Decisions, is_enough| {
                    let degrees = &mut decisions.degrees[vertex];
                    if is_enough {
                        degrees.start = least.max(degrees.start)
                    } else {
                        degrees.end = least.min(degrees.end)
                    }
                };
                children(&decide, first)
            }
            Step::Empty => return Err(NOT_DEAD),
            _ => return Err("this step needs a listed node"),
        })
    }

    fn listed(
        &mut self,
        graph: &Part,
        mut node: Listed,
        step: Step,
        heritage: &mut Heritage,
    ) -> Checked<Vec<Listed>> {
        let (scratch, Heritage { target, cuts, at_root, .. }) = (&mut self.scratch, heritage);
        match step {
            Step::Target(_) => {}
            Step::Yield(reduced_cost) => node.lower_slack(reduced_cost),
            Step::Prices { scale, of_edges, loose, of_cuts } => {
                require(loose.is_empty(), "a listed node has no loose vertex")?;
                let edges = node.free_edges();
                require(of_edges.len() == edges.len(), MISCOUNT)?;
                let cut = |&(number, price): &(usize, u64)| {
                    Some((&**cuts.get(number.checked_sub(1)?)?, price))
                };
                let of_cuts: Option<Vec<_>> = of_cuts.iter().map(cut).collect();
                let of_cuts = &of_cuts.ok_or("the node has no cut of that number")?;
                let prices = Prices { scale, edges: &edges, of_edges: &of_edges, of_cuts };
                price(graph, &mut node, &prices, *target, scratch);
                filter(graph, &mut node, |_| true, scratch);
            }
            Step::Odd { edges, odd } => {
                Arc::make_mut(cuts).push(Arc::new(Cut::odd(graph, edges, &odd)))
            }
            Step::Cut(cut) => {
                require(graph.is_connected, "this cut does not hold in a region")?;
                Arc::make_mut(cuts).push(cut);
            }
            Step::Branch { edge, first } => {
                require(node.is_free(graph, edge), NOT_FREE)?;
                let end = End::new(edge, 0);
                let comes_first = |ends: &[End]| ends.contains(&end) == first;
                return Ok(node.split(graph, graph.vertex(end), &comes_first, scratch).into());
            }
            Step::Split { vertex, least, first, edges } => {
                let is_named = |end: &&End| edges.binary_search(&end.edge()).is_ok();
                let comes_first = |ends: &[End]| {
                    (ends.iter().filter(is_named).count() >= least as usize) == first
                };
                return Ok(node.split(graph, vertex, &comes_first, scratch).into());
            }
            Step::Sweep(order) => {
                let is_refuted = sweep::refutes(graph, &node, &order, *target);
                return require(is_refuted, "the sweep ends below the target").map(|()| vec![]);
            }
            Step::Tables(joins) => {
                let priced =
                    at_root.as_ref().ok_or("`tables` must come before any branch or region")?;
                let priced: Vec<_> =
                    priced.iter().map(|&(cut, price)| (&*cuts[cut - 1], price)).collect();
                let costs = (&self.pricer.classes, self.pricer.unit);
                return tables::check(costs, node, &priced, &joins, *target, scratch)
                    .map(|()| vec![]);
            }
            Step::Empty => return require(node.lacks_slack(), NOT_DEAD).map(|()| vec![]),
            Step::List => return Err(NOT_PRICED),
            Step::Degree { .. } | Step::Region { .. } => {
                return Err("this step needs an unlisted node");
            }
        }
        Ok(vec![node])
    }
}
