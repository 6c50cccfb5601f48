//! Walks, as members of the portfolio.
//!
//! On the graph of moves a walk is a connected circulation with linear costs (`program`). Branch and cut bounds it, with
//! cuts for `connectivity` and `parity`, and finds walks by diving and patching. A few tasks in a large graph are first
//! replaced by their `closure`, on which the same methods work. Beside that, a `window` search improves the best walk.

mod bound;
mod circulation;
mod closure;
mod connectivity;
mod dive;
mod greedy;
mod members;
mod parity;
mod patch;
mod paths;
mod program;
mod rows;
mod search;
mod support;
mod window;

pub(crate) use members::entries;

use crate::solve::technique::Technique;

const WALK_SEARCH: Technique =
    Technique::member("walk-search", "branch and cut on the turns of a walk");
const CLOSURE: Technique =
    WALK_SEARCH.inner("walk-closure", "cheapest ways between a few tasks, in place of the graph");
const PARITY: Technique = WALK_SEARCH.inner("walk-parity", "{0, 1/2}-cuts on the turns");
const DIVE: Technique =
    WALK_SEARCH.inner("walk-dive", "rounds the circulation, and patches its cycles");
const WINDOWS: Technique = Technique::member("walk-windows", "solves windows of a walk anew");

pub(crate) const TECHNIQUES: &[Technique] = &[WALK_SEARCH, CLOSURE, PARITY, DIVE, WINDOWS];
