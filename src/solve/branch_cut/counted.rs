//! The rows of a counted vertex in the linear program.
//!
//! Its columns are patterns, and the ends of each colour share one row. That alone would let one edge stand for several,
//! so *caps* say that any t edges of a colour sum to at most the mean of min(t, count). These are the facets of a
//! polymatroid (Edmonds 1970), and a sort finds the violated ones. With them the program has the convex hull of the
//! vertex's choices. Their duals become part of the ends' shares, so no proof mentions them.
//!
//! A *threshold* is a row to branch on: that the vertex has at least so many edges, of one colour or of any.

use itertools::Itertools;

use super::cut::Term;
use super::ends::{End, Ends};
use super::patterns::Patterns;
use super::program::{Choice, Program, ZERO};
use crate::solve::parameters::branch_cut::{IDLE_ROUNDS, LEAST_VIOLATION};
use crate::solve::simplex::{Id, Simplex};

pub(super) struct Counted {
    /// That of each group's ends.
    pub(super) rows: Vec<Id>,
    pub(super) caps: Vec<Cap>,
    pub(super) thresholds: Vec<Threshold>,
}

pub(super) struct Cap {
    row: Id,
    group: usize,
    size: u8,
    /// Those that are still in the core.
    pub(super) ends: Ends,
    idle: u32,
}

pub(super) struct Threshold {
    pub(super) row: Id,
    /// `None` for all.
    group: Option<usize>,
    least: u8,
    /// Whether the tree branches on it.
    is_pinned: bool,
    idle: u32,
}

fn count(patterns: &Patterns, pattern: usize, group: Option<usize>) -> u8 {
    group.map_or(patterns.cost(pattern).0 as u8, |group| patterns.counts(pattern)[group])
}

impl Threshold {
    /// It differs from those of the vertex's other thresholds, and from 0.
    pub(super) fn number(&self) -> u64 {
        self.group.map_or(0, |group| group as u64 + 1) << 8 | u64::from(self.least)
    }

    /// Keeps it in the program for good, and returns what it counts.
    pub(super) fn pin(&mut self, vertex: u32, patterns: &Patterns) -> Term {
        self.is_pinned = true;
        match self.group {
            Some(group) => Term::Count(vertex, patterns.colours[group], self.least),
            None => Term::AtLeast(vertex, self.least),
        }
    }
}

impl Counted {
    pub(super) fn new(patterns: &Patterns, simplex: &mut Simplex) -> Self {
        let rows = patterns.colours.iter().map(|_| simplex.add_equation(0.0, 0.0, Vec::new()));
        Self { rows: rows.collect(), caps: Vec::new(), thresholds: Vec::new() }
    }

    /// A pattern's coefficients in the vertex's own rows.
    pub(super) fn entries(&self, patterns: &Patterns, pattern: usize) -> Vec<(Id, f32)> {
        let counts = patterns.counts(pattern);
        let groups = self.rows.iter().zip(counts).map(|(&row, &count)| (row, -f32::from(count)));
        let caps = self.caps.iter().map(|cap| (cap.row, counts[cap.group].min(cap.size).into()));
        let passed =
            self.thresholds.iter().filter(|it| count(patterns, pattern, it.group) >= it.least);
        groups.chain(caps).chain(passed.map(|it| (it.row, 1.0))).collect()
    }

    /// What the caps take off the share of an end.
    pub(super) fn relief(&self, end: End, simplex: &Simplex) -> f64 {
        self.caps.iter().filter(|cap| cap.ends.contains(&end)).map(|it| simplex.dual(it.row)).sum()
    }

    /// Counts a round, and says whether a row has long been of no use.
    pub(super) fn age(&mut self, simplex: &Simplex) -> bool {
        let caps = self.caps.iter_mut().map(|cap| (&mut cap.idle, !simplex.is_basic(cap.row)));
        let thresholds = self.thresholds.iter_mut().map(|it| {
            let is_fractional = (ZERO..1.0 - ZERO).contains(&simplex.value(it.row));
            (&mut it.idle, it.is_pinned || is_fractional || !simplex.is_basic(it.row))
        });
        caps.chain(thresholds).fold(false, |is_due, (idle, is_used)| {
            *idle = if is_used { 0 } else { *idle + 1 };
            is_due || *idle > 4 * IDLE_ROUNDS
        })
    }

    pub(super) fn take_idle_rows(&mut self, gone: &mut Vec<Id>) {
        gone.extend(self.caps.extract_if(.., |it| it.idle > 2 * IDLE_ROUNDS).map(|it| it.row));
        gone.extend(self.thresholds.extract_if(.., |it| it.idle > IDLE_ROUNDS).map(|it| it.row));
    }
}

/// The patterns that the solution uses, with their values.
fn mixture(choices: &[Choice], simplex: &Simplex) -> Vec<(usize, f64)> {
    let all = choices.iter().map(|choice| (choice.pattern, simplex.value(choice.column)));
    all.filter(|it| it.1 > ZERO).collect()
}

impl Program<'_> {
    /// Adds violated caps, and returns their number.
    pub(super) fn add_caps(&mut self) -> usize {
        let Self { part, simplex, edges, vertices, patterns, nanoseconds, .. } = self;
        let mut added = 0;
        for (at, patterns) in vertices.iter_mut().zip(patterns.iter()) {
            let Some((counted, patterns)) = at.counted.as_mut().zip(patterns.as_ref()) else {
                continue;
            };
            *nanoseconds += (100 + 10 * at.choices.len()) as f64;
            let mixture = mixture(&at.choices, simplex);
            if mixture.len() < 2 {
                continue;
            }
            *nanoseconds += (500 + 40 * at.core.len()) as f64;
            let column = |end: End| edges[&(end / 2)].column;
            let used = at
                .core
                .iter()
                .map(|&end| (patterns.group_of(part, end), simplex.value(column(end)), end));
            let mut used = used.filter(|it| it.1 > ZERO).collect_vec();
            used.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
            for used in used.chunk_by(|a, b| a.0 == b.0) {
                let group = used[0].0;
                let violation = |set: &[(usize, f64, End)]| {
                    let cap = |it: &(usize, f64)| {
                        it.1 * set.len().min(patterns.counts(it.0)[group].into()) as f64
                    };
                    set.iter().map(|it| it.1).sum::<f64>() - mixture.iter().map(cap).sum::<f64>()
                };
                let prefixes = (1..=used.len().min(u8::MAX.into())).map(|size| &used[..size]);
                let worst = prefixes.min_by(|a, b| {
                    (violation(b) - 1e-3 * b.len() as f64)
                        .total_cmp(&(violation(a) - 1e-3 * a.len() as f64))
                });
                // A set is worth a row of its own only for what its single edges do not show.
                let singles =
                    used.chunks(1).filter(|it| violation(it) > LEAST_VIOLATION).collect_vec();
                let shown = singles.iter().map(|it| violation(it)).sum::<f64>();
                let larger = worst.filter(|set| violation(set) > shown + LEAST_VIOLATION);
                for set in singles.into_iter().chain(larger) {
                    let (size, ends) =
                        (set.len() as u8, set.iter().map(|it| it.2).collect::<Ends>());
                    let capped = at.choices.iter().map(|it| {
                        (it.column, f32::from(patterns.counts(it.pattern)[group].min(size)))
                    });
                    let entries = capped
                        .filter(|it| it.1 > 0.0)
                        .chain(ends.iter().map(|&end| (column(end), -1.0)));
                    let row = simplex.add_row([0.0, f64::INFINITY], entries.collect());
                    counted.caps.push(Cap { row, group, size, ends, idle: 0 });
                    added += 1;
                }
            }
        }
        added
    }

    /// Gives each vertex whose patterns are mixed the threshold that divides them best. Returns how many are new.
    pub(super) fn add_thresholds(&mut self) -> usize {
        let mut added = 0;
        let Self { simplex, vertices, patterns, nanoseconds, .. } = self;
        for (at, patterns) in vertices.iter_mut().zip(patterns.iter()) {
            let Some((counted, patterns)) = at.counted.as_mut().zip(patterns.as_ref()) else {
                continue;
            };
            let mixture = mixture(&at.choices, simplex);
            let groups = (0..patterns.colours.len()).map(Some).chain([None]);
            *nanoseconds +=
                (100 + 10 * at.choices.len() + 10 * counted.rows.len() * mixture.len().pow(2))
                    as f64;
            // How far the counts on the two sides are apart, times the weights of both.
            let scored = groups.cartesian_product(&mixture).map(|(group, it)| {
                let least = count(patterns, it.0, group);
                let counts = || mixture.iter().map(|it| (count(patterns, it.0, group), it.1));
                let mean: f64 = counts().map(|it| f64::from(it.0) * it.1).sum();
                let above =
                    counts().filter(|it| it.0 >= least).map(|it| (f64::from(it.0) - mean) * it.1);
                let below = counts().map(|it| it.0).filter(|&count| count < least).max();
                (above.sum::<f64>(), group, below.map(|below| below + (least - below).div_ceil(2)))
            });
            let best = scored
                .filter_map(|it| Some((it.0, it.1, it.2?)))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, group, least)) = best else { continue };
            if !counted.thresholds.iter().any(|it| (it.group, it.least) == (group, least)) {
                let passing =
                    at.choices.iter().filter(|it| count(patterns, it.pattern, group) >= least);
                let row = simplex.add_row([0.0, 1.0], passing.map(|it| (it.column, 1.0)).collect());
                counted.thresholds.push(Threshold { row, group, least, is_pinned: false, idle: 0 });
                added += 1;
            }
        }
        added
    }
}
