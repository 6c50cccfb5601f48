//! Primal heuristics for an instance whose solution is one piece, and above all for one cycle or path.
//!
//! Some look only for a first solution, under any degree rules. The others work on rings, and make a route cheaper.
//! None proves anything, and none needs the vertices' classes.

mod first_route;
mod graph;
mod lin_kernighan;
mod reroute;
mod ruin_recreate;
mod sat;

use crate::control::Control;
use crate::solve::parameters::{sat::ELIMINATION_DELAY, shares};
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::member::{Entry, Once, Outlook, Task};
use crate::solve::technique::Technique;
use graph::Graph;
use lin_kernighan::LinKernighan;
use reroute::Rerouter;
use ruin_recreate::RuinRecreate;
use sat::Sat;

const FIRST_ROUTE: Technique =
    Technique::member("first-route", "a first connected solution on a dense graph, in one pass");
const SAT: Technique =
    Technique::member("sat", "a first connected solution by SAT, with lazy subtour clauses");
const SAT_ELIMINATION: Technique =
    Technique::member("sat-elimination", "the same for a route, with vertex elimination");
const LIN_KERNIGHAN: Technique =
    Technique::member("lin-kernighan", "chained Lin-Kernighan, for one cycle or path");
const REROUTE: Technique =
    Technique::member("reroute", "joins required stops by shortest paths that avoid each other");
const RUIN_RECREATE: Technique =
    Technique::member("ruin-recreate", "ruin and recreate, for a dense graph with dear turns");

pub(crate) const TECHNIQUES: &[Technique] =
    &[FIRST_ROUTE, SAT, SAT_ELIMINATION, LIN_KERNIGHAN, REROUTE, RUIN_RECREATE];

/// Those that suit the part.
pub(crate) fn entries(task: Task<'_>) -> Vec<Entry<'_>> {
    let Task { part, seed, .. } = task;
    if !part.is_connected() {
        return Vec::new();
    }
    let first = move |board: &mut Blackboard, _, control: &Control| {
        first_route::offer(part, board, control)
    };
    let mut entries = vec![
        Entry::heuristic(FIRST_ROUTE, shares::FIRST_ROUTE, 0.0, move |_| {
            Ok(Once::new(Outlook::Open, first))
        }),
        Entry::heuristic(SAT, shares::SAT, sat::EDGE_NANOSECONDS * task.edges(), move |_| {
            Ok(Sat::new(part, seed, false))
        }),
    ];
    if !Graph::suits(part) {
        return entries;
    }
    // Elimination helps on some graphs and hinders on others, so both formulas are tried.
    let delay = ELIMINATION_DELAY * task.edges();
    entries.push(Entry::heuristic(SAT_ELIMINATION, shares::SAT, delay, move |_| {
        Ok(Sat::new(part, seed, true))
    }));
    let setup = graph::EDGE_NANOSECONDS * task.edges();
    entries.push(Entry::heuristic(LIN_KERNIGHAN, shares::LIN_KERNIGHAN, setup, move |control| {
        LinKernighan::new(Graph::new(part, control)?, seed, control)
    }));
    if Rerouter::suits(part) {
        entries.push(Entry::heuristic(REROUTE, shares::REROUTE, setup, move |control| {
            Ok(Rerouter::new(Graph::new(part, control)?, seed))
        }));
    }
    if RuinRecreate::suits(part) {
        entries.push(Entry::heuristic(
            RUIN_RECREATE,
            shares::RUIN_RECREATE,
            setup,
            move |control| RuinRecreate::new(Graph::new(part, control)?, seed, control),
        ));
    }
    entries
}
