//! The members of a part's portfolio. A new method joins by a line in [`entries`], and one in [`techniques`].

use itertools::Itertools;

use super::context::{Context, Workshop};
use super::options::{Method, Tables};
use super::relaxation;
use crate::solve::branch_cut::Suitability;
use crate::solve::parameters::portfolio::{LEAST_SETUP, SHARE_OF_LIMIT};
use crate::solve::parameters::shares;
use crate::solve::part::member::{Entry, Task};
use crate::solve::part::reduce::Part;
use crate::solve::part::renumber;
use crate::solve::tables::{PlanStart, TableMember};
use crate::solve::technique::Technique;
use crate::solve::{
    branch_cut, connected_tables, heuristics, matching, search, stops, tables, tour, trip, walk,
};

/// All techniques that can be turned off and are counted, each member before those that it uses.
pub fn techniques() -> impl Iterator<Item = Technique> {
    let all: [&[Technique]; _] = [
        &[matching::MATCHING, trip::TRIP, relaxation::RELAXATION, renumber::RENUMBER],
        tables::TECHNIQUES,
        &[connected_tables::CONNECTED_TABLES],
        search::TECHNIQUES,
        &[stops::STOPS],
        branch_cut::TECHNIQUES,
        heuristics::TECHNIQUES,
        tour::TECHNIQUES,
        walk::TECHNIQUES,
    ];
    all.into_iter().flatten().copied()
}

impl Context<'_> {
    pub(super) fn may_search(&self) -> bool {
        match (self.options.method, self.options.tables) {
            (Method::Matching, _) => false,
            (Method::Search, _) | (_, Tables::Sparse) => true,
            (_, Tables::Auto) => self.options.refine,
            (_, Tables::Dense) => false,
        }
    }

    fn may_use_tables(&self) -> bool {
        !matches!(self.options.method, Method::Search | Method::Matching)
            && self.options.tables != Tables::Sparse
    }

    /// Whether no option names a method.
    fn is_automatic(&self) -> bool {
        self.options.method == Method::Auto && self.may_search() && self.may_use_tables()
    }

    pub(super) fn uses_matching(&self, part: &Part) -> bool {
        matches!(self.options.method, Method::Auto | Method::Matching)
            && self.switchboard.is_on(matching::MATCHING)
            && !part.instance.is_connected()
            && matching::applies(&part.instance).is_ok()
    }

    /// Whether a polynomial method is likely to settle the part.
    pub(super) fn is_quick(&self, part: &Part) -> bool {
        self.uses_matching(part) || (self.is_automatic() && trip::ends(&part.instance).is_some())
    }

    fn plan_start(&self, part: &Part) -> PlanStart {
        let order = |ranks: &Vec<u32>| {
            let rank = |&vertex: &u32| ranks[part.vertices[vertex as usize] as usize];
            (0..part.instance.vertex_count()).sorted_by_cached_key(rank).collect()
        };
        let refines = self.options.refine && self.switchboard.is_on(tables::PLANNING);
        PlanStart { order: self.ranks.as_ref().map(order), refines }
    }

    /// The dense tables, where they are allowed. Beside the search, they stand back if a limit would cut them short.
    pub(super) fn tables<'b>(
        &'b self,
        part: &'b Part,
        workshop: &'b Workshop,
    ) -> Option<TableMember<'b>> {
        let time = self.options.time_limit.map(|limit| limit.as_nanos() as f64);
        let time =
            time.map_or(f64::INFINITY, |time| (SHARE_OF_LIMIT.0 * time).max(SHARE_OF_LIMIT.1));
        let has_rival = self.may_search() && self.switchboard.is_on(search::SEARCH);
        let limit = if has_rival { time.min(self.work_limit()) } else { f64::INFINITY };
        (self.may_use_tables() && !part.instance.is_connected()).then(|| {
            let task = self.task(&part.instance, workshop);
            TableMember::new(task, &workshop.layout, self.plan_start(part), limit, &self.control)
        })
    }

    /// All members that the options allow and that suit the part, but for the [`tables`](Self::tables).
    pub(super) fn entries<'b>(&'b self, part: &'b Part, task: Task<'b>) -> Vec<Entry<'b>> {
        if task.part.walk().is_some() {
            return walk::entries(task);
        } else if self.uses_matching(part) {
            return vec![matching::entry(task)];
        }
        let (is_connected, has_edges) = (task.part.is_connected(), task.part.edge_count() > 0);
        let mut entries = Vec::from_iter(is_connected.then(|| relaxation::entry(self, task)));
        if !has_edges {
            return entries;
        }
        entries.extend(trip::entry(task).filter(|_| self.is_automatic()));
        entries.push(self.first_factor(task));
        if is_connected && self.may_use_tables() {
            entries.push(connected_tables::entry(task, self.plan_start(part)));
        }
        let suitability =
            if self.is_automatic() { Suitability::of(task.part) } else { Suitability::Unsuited };
        let mut branch_cut =
            (suitability != Suitability::Unsuited).then(|| branch_cut::entry(task));
        if self.may_search() {
            let mut search = search::entry(task);
            if let Some(first) =
                branch_cut.as_mut().filter(|_| suitability == Suitability::Favoured)
            {
                (first.share, search.share) = (shares::BRANCH_CUT_FIRST, shares::SEARCH_SECOND);
            }
            entries.push(search);
            entries.extend(self.heuristics(task));
        }
        if self.is_automatic() {
            entries.extend(stops::entry(task));
        }
        entries.extend(branch_cut);
        entries
    }

    pub(super) fn first_factor<'b>(&self, task: Task<'b>) -> Entry<'b> {
        heuristics::first_factor(task, !self.options.needs_trees)
    }

    /// The primal heuristics that improve on a first solution.
    pub(crate) fn heuristics<'b>(&self, task: Task<'b>) -> Vec<Entry<'b>> {
        let mut all = heuristics::entries(task);
        all.extend(tour::entries(task));
        all.retain(|_| task.parameters.has_heuristics);
        for entry in &mut all {
            entry.setup += LEAST_SETUP / task.parameters.haste;
        }
        all
    }
}
