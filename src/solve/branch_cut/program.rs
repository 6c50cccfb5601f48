//! The linear program of a part, on the edges and choices that matter so far.
//!
//! Each edge of the *core* is a column. A vertex has a column for each of some choices, which sum to 1, and a row for
//! each core end, which says that the choices with that end sum to the edge. At a *plain* vertex all pairs cost the
//! same, so its ends share one row, or one for each direction, and its choices are just its degrees. At a
//! *counted* one the ends of each colour do, and its choices are patterns.
//!
//! The core may hold no solution. Artificial columns then keep the duals moderate, so that pricing finds what is missing.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::counted::Counted;
use super::cut::{Cut, Term};
use super::ends::{Degree, End, Ends, degrees, vertex_of};
use super::patterns::Patterns;
use super::thinning::Thinning;
use crate::model::{Instance, limits, pairs};
use crate::solve::parameters::branch_cut::*;
use crate::solve::simplex::{Id, Simplex};

/// A smaller value is 0.
pub(super) const ZERO: f64 = 1e-6;

pub(super) struct CoreEdge {
    pub(super) column: Id,
    /// The row of each end.
    pub(super) rows: [Id; 2],
    /// Whether the tree branches on it, and whether it is eliminated but could not be taken out yet.
    pub(super) is_pinned: bool,
    pub(super) is_dead: bool,
}

pub(super) struct Choice {
    pub(super) column: Id,
    /// Its ends at a listed vertex, and its pattern at a counted one.
    pub(super) ends: Ends,
    pub(super) pattern: usize,
    pub(super) count: u32,
    pub(super) cost: u64,
}

pub(super) struct Vertex {
    /// If it is plain, the row for the ends on each side.
    pub(super) plain_rows: Option<[Id; 2]>,
    pub(super) counted: Option<Counted>,
    /// The row that sums its choices.
    sum: Id,
    artificial: Artificial,
    /// Its degree, if it has only one.
    pub(super) only_count: Option<u32>,
    pub(super) core: Vec<End>,
    pub(super) choices: Vec<Choice>,
}

/// A column that makes up for what a row lacks, at a penalty that caps the row's dual.
#[derive(Clone, Copy)]
pub(super) struct Artificial {
    pub(super) column: Id,
    penalty: f64,
}

pub(super) struct HeldCut {
    pub(super) cut: Arc<Cut>,
    pub(super) row: Id,
    pub(super) artificial: Artificial,
    /// The rounds since it last had a multiplier.
    pub(super) idle: u32,
}

pub(super) struct Program<'a> {
    pub(super) part: &'a Instance,
    pub(super) patterns: Arc<[Option<Patterns>]>,
    pub(super) simplex: Simplex,
    pub(super) edges: FxHashMap<u32, CoreEdge>,
    pub(super) vertices: Vec<Vertex>,
    pub(super) cuts: Vec<HeldCut>,
    pub(super) thinning: Thinning,
    /// The penalty of a new artificial column.
    penalty: f64,
    pub(super) nanoseconds: f64,
}

/// The rows that a new column is in, beside those of its vertices.
#[derive(Default)]
pub(super) struct CutIndex {
    sets_at: Vec<Vec<Id>>,
    terms: FxHashMap<Term, Vec<(Id, f32)>>,
}

/// Whether the vertex pays the same for all choices of a degree, and has one degree but for 0.
pub(super) fn is_plain(part: &Instance, vertex: u32) -> bool {
    let (edges, least) = (part.edges_at(vertex), part.pair_range().0);
    let is_free = |colour| part.costs().pair(colour, colour) == Some(least);
    let has_equal_pairs = || {
        let colours = edges.iter().map(|&edge| part.edge(edge).colour);
        (part.pair_range().1 == least && !part.costs().has_forbidden()
            || colours.dedup().exactly_one().is_ok_and(is_free))
            && !edges.iter().any(|&edge| part.has_turn(edge, vertex))
    };
    let used = degrees(part, vertex).filter(|degree| degree.count > 0).at_most_one();
    used.is_ok_and(|used| used.is_none_or(|degree| degree.count == 1 || has_equal_pairs()))
}

/// Adds up the entries for each row or column.
fn summed(mut entries: Vec<(Id, f32)>) -> Vec<(Id, f32)> {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|next, first| {
        first.1 += if next.0 == first.0 { next.1 } else { 0.0 };
        next.0 == first.0
    });
    entries.retain(|entry| entry.1 != 0.0);
    entries
}

impl<'a> Program<'a> {
    /// It has no edges yet.
    pub(super) fn new(
        part: &'a Instance,
        patterns: Arc<[Option<Patterns>]>,
        perturbation: f64,
        penalty: f64,
    ) -> Self {
        let mut simplex = Simplex::new(perturbation);
        let vertices = (0..)
            .zip(patterns.iter())
            .map(|(v, own)| Vertex::new(part, v, own.as_ref(), penalty, &mut simplex))
            .collect();
        let (edges, cuts) = (FxHashMap::default(), Vec::new());
        Self {
            part,
            patterns,
            simplex,
            edges,
            vertices,
            cuts,
            thinning: Thinning::default(),
            penalty,
            nanoseconds: 0.0,
        }
    }

    pub(super) fn index(&mut self) -> CutIndex {
        let mut index =
            CutIndex { sets_at: vec![Vec::new(); self.vertices.len()], ..CutIndex::default() };
        for HeldCut { cut, row, .. } in self.cuts.iter().sorted_by_key(|held| held.row) {
            self.nanoseconds += (10 * cut.set.len() + 40 * cut.terms.len()) as f64;
            cut.set.iter().for_each(|&vertex| index.sets_at[vertex as usize].push(*row));
            for &(term, coefficient) in
                cut.terms.iter().filter(|term| self.constant(term.0).is_none())
            {
                index.terms.entry(term).or_default().push((*row, coefficient.into()));
            }
        }
        index
    }

    /// What a term counts, if that is the same in all solutions.
    fn constant(&self, term: Term) -> Option<bool> {
        let Term::Degree(vertex, count) = term else { return None };
        self.vertices[vertex as usize].only_count.map(|only| only == count)
    }

    /// `shares` are guesses for the duals of its ends.
    pub(super) fn add_edge(&mut self, edge: u32, shares: [f64; 2], index: &CutIndex) {
        let ends = self.part.edge(edge).ends().map(|vertex| vertex as usize);
        let rows = [0, 1].map(|side| {
            let vertex = &mut self.vertices[ends[side]];
            vertex.core.push(2 * edge + side as u32);
            if let Some((counted, patterns)) =
                vertex.counted.as_ref().zip(self.patterns[ends[side]].as_ref())
            {
                return counted.rows[patterns.group_of(self.part, 2 * edge)];
            }
            let own = || self.simplex.add_equation(0.0, shares[side], Vec::new());
            vertex.plain_rows.map_or_else(own, |rows| rows[side])
        });
        let [first, second] = ends.map(|vertex| &index.sets_at[vertex]);
        let left = first.iter().merge_join_by(second, Ord::cmp).filter(|rows| !rows.is_both());
        let mut entries =
            left.map(|row| *row.into_left()).chain(rows).map(|row| (row, 1.0)).collect_vec();
        entries.extend(index.terms.get(&Term::Edge(edge)).into_iter().flatten());
        let weight = self.part.edge(edge).weight as f64;
        let column = self.simplex.add_column(weight, [0.0, 1.0], summed(entries));
        self.edges.insert(edge, CoreEdge { column, rows, is_pinned: false, is_dead: false });
        self.nanoseconds += 500.0;
    }

    /// Adds a choice among core edges, unless the program has it or the vertex is plain. Its ends ascend.
    pub(super) fn add_choice(&mut self, vertex: u32, ends: Ends, index: &CutIndex) {
        let at = &mut self.vertices[vertex as usize];
        self.nanoseconds += 200.0 + 3.0 * at.choices.len() as f64;
        if let Some(patterns) = &self.patterns[vertex as usize] {
            self.nanoseconds += 3.0 * patterns.len() as f64;
            return at.add_pattern(
                vertex,
                patterns,
                patterns.of_ends(self.part, &ends),
                index,
                &mut self.simplex,
            );
        } else if at.plain_rows.is_some() || at.choices.iter().any(|choice| choice.ends == ends) {
            return;
        }
        let (edges, count): (Ends, _) =
            (ends.iter().map(|end| end / 2).collect(), ends.len() as u32);
        let cost = self.part.cost_of(vertex, &edges).expect("a choice is allowed");
        let pairs = ends.iter().array_combinations().map(|[&a, &b]| Term::pair(a, b));
        let in_cuts =
            pairs.chain([Term::Degree(vertex, count)]).filter_map(|term| index.terms.get(&term));
        let mut entries = in_cuts.flatten().copied().chain([(at.sum, 1.0)]).collect_vec();
        entries
            .extend(ends.iter().map(|&end| (self.edges[&(end / 2)].rows[end as usize % 2], -1.0)));
        let column = self.simplex.add_column(cost as f64, [0.0, 1.0], summed(entries));
        at.choices.push(Choice { column, ends, pattern: 0, count, cost });
    }

    /// Adds a cut if the solution violates it by more than this, and says whether it did.
    pub(super) fn add_cut(&mut self, cut: Cut, least_violation: f64) -> bool {
        let (mut entries, mut right_side) = (Vec::new(), f64::from(cut.right_side));
        let mut is_inside = vec![false; self.vertices.len()];
        cut.set.iter().for_each(|&vertex| is_inside[vertex as usize] = true);
        let ends = cut.set.iter().flat_map(|&vertex| &self.vertices[vertex as usize].core);
        let leaving = ends.filter(|&end| !is_inside[vertex_of(self.part, end ^ 1) as usize]);
        entries.extend(leaving.map(|end| (self.edges[&(end / 2)].column, 1.0)));
        for &(term, coefficient) in &cut.terms {
            let coefficient = f32::from(coefficient);
            let mut add_choices = |vertex: u32, has: &dyn Fn(&Choice) -> bool| {
                let choices = self.vertices[vertex as usize].choices.iter().filter(|it| has(it));
                entries.extend(choices.map(|choice| (choice.column, coefficient)));
            };
            match (self.constant(term), term) {
                (Some(counts), _) => right_side -= if counts { coefficient.into() } else { 0.0 },
                (_, Term::Degree(vertex, count)) => add_choices(vertex, &|it| it.count == count),
                (_, Term::Pair(a, b)) => {
                    add_choices(vertex_of(self.part, a), &|it| it.ends[..] == [a, b])
                }
                (_, Term::AtLeast(..) | Term::Count(..)) => unreachable!("only branches count"),
                (_, Term::Edge(edge)) => {
                    entries.extend(self.edges.get(&edge).map(|it| (it.column, coefficient)))
                }
            }
        }
        self.nanoseconds += (50 * (cut.set.len() + entries.len()) + 80 * cut.terms.len()) as f64;
        let sum: f64 =
            entries.iter().map(|&(id, entry)| f64::from(entry) * self.simplex.value(id)).sum();
        let is_violated = sum < right_side - least_violation;
        if is_violated {
            let row = self.simplex.add_row([right_side, f64::INFINITY], summed(entries));
            let artificial = Artificial::new(row, self.penalty, &mut self.simplex);
            self.cuts.push(HeldCut { cut: Arc::new(cut), row, artificial, idle: 0 });
        }
        is_violated
    }

    /// Whether the solution does without artificial columns.
    pub(super) fn is_feasible(&self) -> bool {
        let all = self
            .vertices
            .iter()
            .map(|at| at.artificial)
            .chain(self.cuts.iter().map(|held| held.artificial));
        all.map(|it| self.simplex.value(it.column)).all(|value| value < ZERO)
    }

    /// Raises the penalties of the artificial columns in use, and says whether there are any.
    pub(super) fn raise_penalties(&mut self) -> bool {
        let (cuts, mut is_raised) = (self.cuts.iter_mut().map(|held| &mut held.artificial), false);
        for Artificial { column, penalty } in
            self.vertices.iter_mut().map(|at| &mut at.artificial).chain(cuts)
        {
            if self.simplex.value(*column) >= ZERO && *penalty < limits::COST as f64 {
                self.simplex.raise_cost(*column, (PENALTY_GROWTH - 1.0) * *penalty);
                (*penalty, is_raised) = (PENALTY_GROWTH * *penalty, true);
            }
        }
        is_raised
    }
}

impl Artificial {
    fn new(row: Id, penalty: f64, simplex: &mut Simplex) -> Self {
        Self {
            column: simplex.add_column(penalty, [0.0, f64::INFINITY], vec![(row, 1.0)]),
            penalty,
        }
    }
}

impl Vertex {
    fn new(
        part: &Instance,
        vertex: u32,
        patterns: Option<&Patterns>,
        penalty: f64,
        simplex: &mut Simplex,
    ) -> Self {
        let sum = simplex.add_equation(1.0, 0.0, Vec::new());
        let counted = patterns.map(|patterns| Counted::new(patterns, simplex));
        let plain_rows = (counted.is_none() && is_plain(part, vertex)).then(|| {
            let first = simplex.add_equation(0.0, 0.0, Vec::new());
            [
                first,
                if part.is_directed() { simplex.add_equation(0.0, 0.0, Vec::new()) } else { first },
            ]
        });
        let choice = |Degree { count, side, price }| {
            let rows = (0..count)
                .filter_map(|place| Some((plain_rows?[side.unwrap_or(place % 2) as usize], -1.0)));
            let cost = price + pairs(count) * part.pair_range().0;
            let column = simplex.add_column(
                cost as f64,
                [0.0, 1.0],
                summed(rows.chain([(sum, 1.0)]).collect()),
            );
            Choice { column, ends: Ends::new(), pattern: 0, count, cost }
        };
        let choices = degrees(part, vertex)
            .filter(|it| it.count == 0 || plain_rows.is_some())
            .map(choice)
            .collect();
        let only_count = degrees(part, vertex).map(|degree| degree.count).all_equal_value().ok();
        let artificial = Artificial::new(sum, VERTEX_PENALTY * penalty, simplex);
        Self { plain_rows, counted, sum, artificial, only_count, core: Vec::new(), choices }
    }

    /// Whether each of its ends has a row, and each choice a column.
    pub(super) fn is_listed(&self) -> bool {
        self.plain_rows.is_none() && self.counted.is_none()
    }

    fn add_pattern(
        &mut self,
        vertex: u32,
        patterns: &Patterns,
        pattern: usize,
        index: &CutIndex,
        simplex: &mut Simplex,
    ) {
        let is_new = self.choices.iter().all(|choice| choice.pattern != pattern);
        let Some(counted) = self.counted.as_ref().filter(|_| is_new) else { return };
        let ((count, cost), mut entries) =
            (patterns.cost(pattern), counted.entries(patterns, pattern));
        entries.extend(index.terms.get(&Term::Degree(vertex, count)).into_iter().flatten());
        entries.push((self.sum, 1.0));
        let column = simplex.add_column(cost as f64, [0.0, 1.0], summed(entries));
        self.choices.push(Choice { column, ends: Ends::new(), pattern, count, cost });
    }

    /// The column of its empty choice, if it may be left out.
    pub(super) fn absence(&self) -> Option<Id> {
        self.choices.first().filter(|choice| choice.count == 0).map(|choice| choice.column)
    }
}
