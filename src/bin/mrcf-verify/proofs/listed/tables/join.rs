//! Joins two tables. The smaller is a trie on the shared vertices, down which each row of the larger goes as far as the
//! slack allows.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::column::Column;
use super::root::Root;
use super::table::{Row, Table};
use crate::proofs::pieces::{Labels, State};

/// A vertex of both tables.
struct Shared {
    places: [usize; 2],
    column: Column,
    made: FxHashMap<(u32, u32), u32>,
    least: Vec<i128>,
    is_closed: bool,
}

/// A partial or, below the last level, a row; the least charge below it; and its children, by that charge.
type TrieNode = (usize, i128, Vec<usize>);

impl Root<'_> {
    pub(super) fn join(&self, mut tables: [Table; 2]) -> Table {
        tables.sort_by_key(|table| std::cmp::Reverse(table.rows.len()));
        // Each open vertex of the result comes from a place in one table, or is the shared one of a number.
        let (mut shared, mut origins) = (Vec::new(), Vec::new());
        for (side, table) in tables.iter().enumerate() {
            for (place, own) in table.columns.iter().enumerate() {
                match tables[1 - side].columns.iter().position(|it| it.vertex == own.vertex) {
                    None => origins.push((side, place)),
                    Some(other) if side == 0 => {
                        let (column, made) = self.merged(own, &tables[1].columns[other]);
                        let (least, is_closed) =
                            (self.least(&column), column.inside == self.planned[own.vertex]);
                        origins.extend((!is_closed).then_some((2, shared.len())));
                        shared.push(Shared {
                            places: [place, other],
                            column,
                            made,
                            least,
                            is_closed,
                        });
                    }
                    Some(_) => {}
                }
            }
        }
        origins.sort_by_key(|&(side, place)| {
            tables
                .get(side)
                .map_or_else(|| shared[place].column.vertex, |it| it.columns[place].vertex)
        });
        let closing = shared
            .iter()
            .filter(|at| at.is_closed)
            .flat_map(|at| &self.surplus.at[at.column.vertex]);
        let cuts = tables
            .iter()
            .flat_map(|table| table.cuts.iter().copied())
            .chain(closing.map(|it| (it.0, 1)));
        let mut cuts = cuts.into_grouping_map().sum().into_iter().sorted_unstable().collect_vec();
        let rows = self.rows(&tables, &shared, &origins, &cuts);
        cuts.retain(|&(cut, closed)| closed < self.surplus.cuts[cut].2);
        let [first, second] = tables.map(|table| table.columns.into_iter().map(Some).collect_vec());
        let mut all = [first, second, shared.into_iter().map(|at| Some(at.column)).collect()];
        let columns = origins.iter().filter_map(|&(side, place)| all[side][place].take()).collect();
        Table { columns, cuts, rows }
    }

    fn rows(
        &self,
        tables: &[Table; 2],
        shared: &[Shared],
        origins: &[(usize, usize)],
        cuts: &[(usize, usize)],
    ) -> Vec<(State, Row)> {
        let mut least = tables
            .each_ref()
            .map(|table| table.columns.iter().map(|it| self.least(it)).collect_vec());
        shared.iter().for_each(|at| least[1][at.places[1]].fill(0));
        let total = |side: usize, row: &Row| {
            row.charge
                + row
                    .partials
                    .iter()
                    .zip(&least[side])
                    .map(|(&it, least)| least[it as usize])
                    .sum::<i128>()
        };
        let trie = trie(&tables[1], shared, |row| total(1, row));
        let place = |cut: usize| cuts.partition_point(|held| held.0 < cut);
        let places = tables
            .each_ref()
            .map(|table| table.cuts.iter().map(|held| place(held.0)).collect_vec());
        let closing = (0..shared.len()).filter(|&level| shared[level].is_closed);
        let terms = closing.flat_map(|level| {
            self.surplus.at[shared[level].column.vertex]
                .iter()
                .map(move |it| (level, place(it.0), &it.1))
        });
        let (terms, meeting) =
            (terms.collect_vec(), shared.iter().map(|at| at.places).collect_vec());
        let (mut best, mut labels) =
            (FxHashMap::<State, (i128, Row)>::default(), Labels::default());
        let (mut made, mut counts, mut waiting) = (vec![0; shared.len()], Vec::new(), Vec::new());
        for (state, a) in &tables[0].rows {
            waiting.push((0, 0, total(0, a), 0));
            while let Some((node, level, sum, partial)) = waiting.pop() {
                made[..level].last_mut().into_iter().for_each(|last| *last = partial);
                let children =
                    trie[node].2.iter().take_while(|&&it| sum + trie[it].1 <= self.node.slack);
                if let Some(at) = shared.get(level) {
                    let own = a.partials[at.places[0]];
                    waiting.extend(children.filter_map(|&child| {
                        let both = *at.made.get(&(own, trie[child].0 as u32))? as usize;
                        let more = at.least[both] - least[0][at.places[0]][own as usize];
                        Some((child, level + 1, sum + more, both))
                    }));
                    continue;
                }
                let partials = || shared.iter().zip(&made).map(|(at, &it)| &at.column.partials[it]);
                let states: smallvec::SmallVec<[u32; 32]> = partials().map(|it| it.state).collect();
                for &child in children {
                    let ((other, b), mut surplus) = (&tables[1].rows[trie[child].0], 0);
                    counts.clear();
                    counts.resize(cuts.len(), 0);
                    places[0]
                        .iter()
                        .zip(&a.counts)
                        .for_each(|(&place, &count)| counts[place] = count);
                    let closed = terms.iter().map(|&(level, place, own)| {
                        (place, own[shared[level].column.partials[made[level]].choice])
                    });
                    for (place, count) in places[1]
                        .iter()
                        .copied()
                        .zip(b.counts.iter().copied())
                        .chain(closed)
                        .filter(|it| it.1 > 0)
                    {
                        let ((price, right, _), sum) =
                            (self.surplus.cuts[cuts[place].0], counts[place] + count);
                        (counts[place], surplus) = (
                            sum.min(right),
                            surplus + price * i128::from(sum.saturating_sub(right)),
                        );
                    }
                    let total = sum + trie[child].1 + surplus;
                    let new = (total <= self.node.slack)
                        .then(|| labels.join([state, other], &meeting, &states, origins));
                    let Some(new) = new.flatten() else { continue };
                    let (mut cost, mut charge) = (a.cost + b.cost, a.charge + b.charge + surplus);
                    for (at, &both) in shared.iter().zip(&made) {
                        let own = |side: usize, row: &Row| {
                            tables[side].columns[at.places[side]].partials
                                [row.partials[at.places[side]] as usize]
                                .cost
                        };
                        cost += at.column.partials[both].cost - own(0, a) - own(1, b);
                        charge += if at.is_closed { at.least[both] } else { 0 };
                    }
                    let slot = best.entry(new);
                    // Of two that cost the same, the one with more charges prunes more.
                    if matches!(&slot, Entry::Occupied(old) if (old.get().1.cost, total) <= (cost, old.get().0))
                    {
                        continue;
                    }
                    let partial = |&(side, place): &(usize, usize)| {
                        [a, b]
                            .get(side)
                            .map_or_else(|| made[place] as u32, |row| row.partials[place])
                    };
                    let open = counts
                        .iter()
                        .zip(cuts)
                        .filter(|(_, held)| held.1 < self.surplus.cuts[held.0].2);
                    let (partials, counts) =
                        (origins.iter().map(partial).collect(), open.map(|it| *it.0).collect());
                    slot.insert_entry((total, Row { partials, counts, cost, charge }));
                }
            }
        }
        best.into_iter().map(|(state, (_, row))| (state, row)).collect()
    }
}

/// Its root is the first node. Rows come in by ascending charge, so the first below a node has its least.
fn trie(table: &Table, shared: &[Shared], charge: impl Fn(&Row) -> i128) -> Vec<TrieNode> {
    let mut trie: Vec<TrieNode> = vec![(0, 0, Vec::new())];
    for (charge, number) in table.rows.iter().map(|(_, row)| charge(row)).zip(0..).sorted_unstable()
    {
        let path = shared.iter().map(|at| table.rows[number].1.partials[at.places[1]] as usize);
        let mut node = 0;
        for (level, item) in path.chain([number]).enumerate() {
            let old = trie[node]
                .2
                .iter()
                .take_while(|_| level < shared.len())
                .find(|&&it| trie[it].0 == item);
            node = old.copied().unwrap_or_else(|| {
                let new = trie.len();
                trie[node].2.push(new);
                trie.push((item, charge, Vec::new()));
                new
            });
        }
    }
    trie
}
