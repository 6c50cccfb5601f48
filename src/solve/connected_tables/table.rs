//! Sparse tables whose states also say which open vertices the chosen edges connect.
//!
//! A state gives each open vertex the classes of its chosen edges, and a label for its piece. A vertex that can take
//! no more edges needs neither. [`Pieces`] merges the labels.

use std::ops::Range;

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::control::{Control, Stop};
use crate::model::{Classes, Instance};
use crate::solve::part::pieces::Pieces;

/// A word for each open vertex: its stock, then eight bits of label, where 0 is none. A last word says whether it is finished.
type State = SmallVec<[u32; 12]>;

/// The stocks of a vertex without a chosen edge, and of one that can take no more.
const BARE: u32 = 0;
const FULL: u32 = 1;

/// The history of a state without a chosen edge.
const NOTHING: u32 = u32::MAX;

pub(super) const PAIR_NANOSECONDS: f64 = 70.0;
const CELL_NANOSECONDS: f64 = 10.0;
const UNCACHED_STATES: f64 = 1e5;
pub(super) const STATE_BYTES: f64 = 250.0;

pub(super) struct Table {
    /// The open vertices, ascending, each with the number of its edges inside.
    open: Vec<(u32, u32)>,
    /// Each state with its least cost and the history of that.
    states: Vec<(State, u64, u32)>,
}

impl Table {
    pub(super) fn len(&self) -> usize {
        self.states.len()
    }
}

/// A vertex of a join, with its place in each of the two tables.
#[derive(Clone, Copy)]
struct Column {
    vertex: u32,
    inside: u32,
    places: [Option<usize>; 2],
    is_closed: bool,
}

pub(super) struct Joiner<'a> {
    part: &'a Instance,
    classes: &'a Classes,
    /// A stock is the ascending classes of a vertex's chosen edges.
    stocks: Vec<Vec<u32>>,
    stock_numbers: FxHashMap<Vec<u32>, u32>,
    /// A history is an edge, or past the edges one of these pairs of histories.
    histories: Vec<[u32; 2]>,
    pub(super) nanoseconds: f64,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(part: &'a Instance, classes: &'a Classes) -> Self {
        let stock_numbers = FxHashMap::from_iter([(Vec::new(), BARE)]);
        Self {
            part,
            classes,
            stocks: vec![Vec::new(); 2],
            stock_numbers,
            histories: Vec::new(),
            nanoseconds: 0.0,
        }
    }

    pub(super) fn bytes(&self) -> f64 {
        (12 * self.histories.len() + 150 * self.stocks.len()) as f64
    }

    /// The cost and the edges of the best state in the table of all edges.
    pub(super) fn best(&self, table: &Table) -> Option<(u64, Vec<u32>)> {
        let &(_, cost, history) = table.states.iter().min_by_key(|state| state.1)?;
        let (mut edges, mut waiting) = (Vec::new(), vec![history]);
        while let Some(history) = waiting.pop() {
            match history.checked_sub(self.part.edge_count()) {
                _ if history == NOTHING => {}
                Some(pair) => waiting.extend(self.histories[pair as usize]),
                None => edges.push(history),
            }
        }
        Some((cost, edges))
    }

    pub(super) fn edge(&mut self, number: u32) -> Table {
        let (part, edge) = (self.part, self.part.edge(number));
        let ends = [edge.u.min(edge.v), edge.u.max(edge.v)];
        let is_open = |vertex| part.degree(vertex) > 1;
        let mut state = |is_taken: bool| {
            let (mut state, mut cost) = (State::new(), u64::from(is_taken) * edge.weight);
            for vertex in ends {
                let class = is_taken.then(|| self.classes.of_end(part, number, vertex));
                let (stock, price) = self.settle(vertex, 1, class.as_slice())?;
                cost += price;
                state.extend(is_open(vertex).then_some(stock << 8 | u32::from(stock > FULL)));
            }
            state.push(u32::from(is_taken && state.iter().all(|word| word & 255 == 0)));
            Some((state, cost, if is_taken { number } else { NOTHING }))
        };
        let states = [state(false), state(true)].into_iter().flatten().collect();
        self.nanoseconds += 200.0;
        Table {
            open: ends
                .into_iter()
                .filter(|&vertex| is_open(vertex))
                .map(|vertex| (vertex, 1))
                .collect(),
            states,
        }
    }

    /// Gives up after about `most_work`, with the work that the whole join is then expected to take.
    pub(super) fn join(
        &mut self,
        tables: &mut [Table; 2],
        most_work: f64,
        control: &Control,
    ) -> Result<Result<Table, f64>, Stop> {
        let merged = tables[0]
            .open
            .iter()
            .enumerate()
            .merge_join_by(tables[1].open.iter().enumerate(), |a, b| a.1.0.cmp(&b.1.0));
        let column = |sides: EitherOrBoth<(usize, &(u32, u32))>| {
            let (vertex, inside) =
                sides.map_any(|a| *a.1, |b| *b.1).reduce(|a, b| (a.0, a.1 + b.1));
            let places =
                <[_; 2]>::from(sides.left_and_right()).map(|side| side.map(|(place, _)| place));
            Column { vertex, inside, places, is_closed: inside == self.part.degree(vertex) }
        };
        let columns: Vec<Column> = merged.map(column).collect();
        let shared: Vec<Column> =
            columns.iter().copied().filter(|column| !column.places.contains(&None)).collect();
        let groups = [0, 1].map(|side| {
            group(&mut tables[side], shared.iter().filter_map(|column| column.places[side]))
        });
        let mut best: FxHashMap<State, (u64, [u32; 2])> = FxHashMap::default();
        let (mut pieces, mut combined) = (Pieces::default(), 0);
        best.reserve(tables[0].len().max(tables[1].len()));
        let (mut known, mut stocks, mut pairs) = (FxHashMap::default(), Vec::new(), 0);
        let work = |pairs: usize, combined: usize, states: usize| {
            // A table that has left the cache is several times as slow.
            let slowness = 1.0 + (states as f64 / UNCACHED_STATES).min(2.0);
            let cells = columns.len() * (combined + tables[0].len() + tables[1].len());
            1e3 + PAIR_NANOSECONDS * pairs as f64 + slowness * CELL_NANOSECONDS * cells as f64
        };
        for (done, ((left_stocks, left), (right_stocks, right))) in
            groups[0].iter().cartesian_product(&groups[1]).enumerate()
        {
            let spent = work(pairs, combined, best.len());
            if spent > most_work {
                self.nanoseconds += spent;
                return Ok(Err(
                    spent * (groups[0].len() * groups[1].len()) as f64 / (done + 1) as f64
                ));
            }
            pairs += 1;
            control.check_step(pairs)?;
            stocks.clear();
            let meet = |(column, (&a, &b)): (&Column, (&u32, &u32))| {
                let (stock, cost) = (*known
                    .entry((column.vertex, a, b))
                    .or_insert_with(|| self.meet(column, a, b)))?;
                stocks.push(stock);
                Some(cost)
            };
            let Some(cost) = shared
                .iter()
                .zip(left_stocks.iter().zip(right_stocks))
                .map(meet)
                .sum::<Option<u64>>()
            else {
                continue;
            };
            for (a, b) in tables[0].states[left.clone()]
                .iter()
                .cartesian_product(&tables[1].states[right.clone()])
            {
                (pairs, combined) = (pairs + 1, combined + 1);
                if pairs % 1024 == 0 {
                    control.check()?;
                    control.fits(STATE_BYTES * best.len() as f64)?;
                }
                if let Some(state) = combine(&columns, &stocks, [&a.0, &b.0], &mut pieces) {
                    let entry = best.entry(state).or_insert((u64::MAX, [NOTHING; 2]));
                    *entry = (*entry).min((a.1 + b.1 + cost, [a.2, b.2]));
                }
            }
        }
        self.nanoseconds += work(pairs, combined, best.len());
        if self.histories.len() + best.len() + self.part.edges().len() >= NOTHING as usize {
            return Err(Stop::Memory);
        }
        let states = best
            .into_iter()
            .map(|(state, (cost, histories))| (state, cost, self.history(histories)))
            .collect();
        Ok(Ok(Table {
            open: columns
                .iter()
                .filter(|column| !column.is_closed)
                .map(|column| (column.vertex, column.inside))
                .collect(),
            states,
        }))
    }

    fn history(&mut self, [a, b]: [u32; 2]) -> u32 {
        if a == NOTHING || b == NOTHING {
            return a.min(b);
        }
        self.histories.push([a, b]);
        self.part.edge_count() + self.histories.len() as u32 - 1
    }

    /// The stock of a vertex that has these two, and what becomes due.
    fn meet(&mut self, column: &Column, a: u32, b: u32) -> Option<(u32, u64)> {
        if a == FULL || b == FULL {
            return (a == BARE || b == BARE).then_some((FULL, 0));
        }
        let both: SmallVec<[u32; 8]> =
            self.stocks[a as usize].iter().merge(&self.stocks[b as usize]).copied().collect();
        let (stock, price) = self.settle(column.vertex, column.inside, &both)?;
        let costs = self.classes.cost(self.part, column.vertex);
        let pairs = self.stocks[a as usize].iter().cartesian_product(&self.stocks[b as usize]);
        Some((stock, price + pairs.map(|(&x, &y)| costs.pair(x, y)).sum::<Option<u64>>()?))
    }

    /// The stock of a vertex with `inside` edges seen, and the price of its degree if that is now final.
    fn settle(&mut self, vertex: u32, inside: u32, chosen: &[u32]) -> Option<(u32, u64)> {
        let (costs, size) = (self.classes.cost(self.part, vertex), chosen.len() as u32);
        let unseen = self.part.degree(vertex) - inside;
        match (costs.rule().between(size, size + unseen), chosen) {
            ([], _) => None,
            ([(1, _)], &[class]) => Some((FULL, costs.alone(class)?)),
            (&[(degree, price)], _) if degree == size && (size > 0 || unseen == 0) => {
                Some((FULL, price))
            }
            _ => match self.stock_numbers.get(chosen) {
                Some(&stock) => Some((stock, 0)),
                None => {
                    self.stock_numbers.insert(chosen.to_vec(), self.stocks.len() as u32);
                    self.stocks.push(chosen.to_vec());
                    Some((self.stocks.len() as u32 - 1, 0))
                }
            },
        }
    }

    /// Whether the numbers of stocks still fit in a state's words.
    pub(super) fn has_room(&self) -> bool {
        self.stocks.len() < 1 << 24
    }
}

/// Sorts a table by its stocks in some places, and returns the runs that agree there.
fn group(
    table: &mut Table,
    places: impl Iterator<Item = usize> + Clone,
) -> Vec<(State, Range<usize>)> {
    let stocks = |state: &State| places.clone().map(|place| state[place] >> 8).collect::<State>();
    let mut numbers = FxHashMap::default();
    let mut groups: Vec<(State, Vec<_>)> = Vec::new();
    for state in table.states.drain(..) {
        let number = *numbers.entry(stocks(&state.0)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[number].1.push(state);
    }
    let place = |(key, states): (State, Vec<_>)| {
        let start = table.states.len();
        table.states.extend(states);
        (key, start..table.states.len())
    };
    groups.into_iter().map(place).collect()
}

/// The state that two give, whose shared vertices get these stocks, unless it has a piece apart from the rest.
#[inline]
fn combine(
    columns: &[Column],
    stocks: &[u32],
    states: [&State; 2],
    pieces: &mut Pieces,
) -> Option<State> {
    let labels = |column: &Column| {
        [0, 1].map(|side| column.places[side].map_or(0, |place| states[side][place] as u8))
    };
    let count =
        |state: &State| state[..state.len() - 1].iter().map(|&word| word as u8).max().unwrap_or(0);
    pieces.merge(states.map(count), columns.iter().map(labels));
    let (mut state, mut stocks) = (State::new(), stocks.iter());
    for column in columns {
        let stock = match column.places {
            [Some(place), None] => states[0][place] >> 8,
            [None, Some(place)] => states[1][place] >> 8,
            _ => *stocks.next()?,
        };
        let name = if stock > FULL { pieces.name(labels(column)) } else { 0 };
        state.extend((!column.is_closed).then_some(stock << 8 | u32::from(name)));
    }
    state.push(pieces.is_finished(states.map(|state| state[state.len() - 1] == 1))?.into());
    Some(state)
}
