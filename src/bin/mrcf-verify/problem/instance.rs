//! Reads a `.mrcf` file, as `formats/mrcf.md` lays down.
//!
//! An instance is refused if a solution could cost more than 2^62. Nothing is allocated for the
//! counts in the header until the file has been read to its end.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::angles::{FULL_TURN, HALF_TURN, NO_HEADING, Rate};
use super::costs::{Cost, Costs, MOST_COST};
use super::lists::Lists;
use super::part::{Degree, Edge, End, Part};
use super::walk::{Task, Walk};
use crate::input::cursor::Cursor;
use crate::verdict::Failure;

const MOST_VERTICES: u64 = 50_000_000;
/// Also the most colours and turns, and the greatest degree.
const MOST_EDGES: u64 = 200_000_000;
/// The most pairs of edges that meet in a walk's instance, the most tasks, and the most edges of those.
const MOST_IN_A_WALK: usize = 50_000_000;
const DISAGREES: &str = "this line disagrees with an earlier one";

/// The problem to which a certificate claims an answer.
pub struct Instance {
    pub whole: Part,
    pub budget: Option<u64>,
    pub walk: Option<Walk>,
}

/// Two colours or two ends, the line that names them, and their cost.
type Pair = ([u32; 2], usize, Cost);

/// What the lines say. Some of it can be judged only when all edges are known.
#[derive(Default)]
struct Draft {
    vertex_count: usize,
    edge_count: usize,
    colour_count: usize,
    edges: Vec<Edge>,
    is_directed: Option<bool>,
    is_connected: bool,
    budget: Option<u64>,
    trip: Option<Option<[usize; 2]>>,
    tasks: Vec<Task>,
    /// The first line that only a walk allows, and why.
    needs_walk: Option<Failure>,
    defaults: Option<[Cost; 2]>,
    pairs: Vec<Pair>,
    /// Each with its vertex, and with edges in place of ends.
    turns: Vec<(usize, Pair)>,
    rate: Option<Rate>,
    /// Those of the edges so far, and with its line and edge each that came before that edge.
    headings: Vec<[u64; 2]>,
    early_headings: Vec<(usize, usize, [u64; 2])>,
    /// Each with its line. The default belongs to `None`.
    rules: FxHashMap<Option<usize>, (usize, Vec<Degree>)>,
    /// Names and positions, by the keyword and number of their line.
    labels: FxHashMap<(u8, usize), Vec<u8>>,
}

/// Reads the instance.
pub fn read(lines: &mut Cursor) -> Result<Instance, Failure> {
    lines.take("p")?;
    let is_named = lines.word_is("mrcf");
    lines.require(is_named, "expected `p mrcf`")?;
    let mut draft = Draft {
        vertex_count: at_most(lines, MOST_VERTICES)? as usize,
        edge_count: at_most(lines, MOST_EDGES)? as usize,
        colour_count: at_most(lines, MOST_EDGES)? as usize,
        ..Draft::default()
    };
    let r = Degree { count: at_most(lines, MOST_EDGES)? as u32, ..Degree::default() };
    let header = lines.line();
    while !lines.take_if("")? {
        let agrees = draft.read_line(lines)?;
        lines.require(agrees, DISAGREES)?;
    }
    let (stated, found) = (draft.edge_count, draft.edges.len());
    lines.require(
        stated == found,
        format_args!("the header has {stated} edges, the file {found}"),
    )?;
    let walk = draft.trip.map(|trip| Walk { trip, tasks: std::mem::take(&mut draft.tasks) });
    if let Some(fault) = draft.needs_walk.take().filter(|_| walk.is_none()) {
        return Err(fault);
    }
    lines.require(walk.is_none() || draft.rules.is_empty(), "a walk has no degree rules")?;
    if draft.rules.len() < draft.vertex_count {
        draft.rules.entry(None).or_insert((header, vec![r]));
    }
    let instance = Instance { budget: draft.budget, whole: draft.finish()?, walk };
    let (whole, walk) = (&instance.whole, instance.walk.as_ref());
    lines.require(
        walk.is_none_or(|walk| walk.size(whole) <= MOST_IN_A_WALK),
        "the walk's turns or tasks are past the limit",
    )?;
    let is_cheap =
        walk.map_or_else(|| whole.cost_ceiling(), |walk| walk.ceiling(whole)) <= MOST_COST.into();
    lines.require(is_cheap, "the total cost could pass 2^62").map(|()| instance)
}

impl Draft {
    /// Reads a line, and says whether it agrees with earlier ones: a fact may be repeated, but not changed.
    fn read_line(&mut self, lines: &mut Cursor) -> Result<bool, Failure> {
        let (vertex_count, colour_count) = (self.vertex_count, self.colour_count);
        let vertex = |lines: &mut Cursor| lines.index("vertex", vertex_count);
        let colour = |lines: &mut Cursor| lines.index("colour", colour_count);
        let mut label =
            |key, text: Vec<u8>| *self.labels.entry(key).or_insert(text.clone()) == text;
        let is_arc = lines.take_if("a")?;
        Ok(if is_arc || lines.take_if("e")? {
            let (vertices, colour) =
                ([vertex(lines)? as u32, vertex(lines)? as u32], colour(lines)? as u32);
            let weight = if lines.more() { at_most(lines, MOST_COST)? } else { 0 };
            if vertices[0] == vertices[1] {
                self.needs_walk.get_or_insert_with(|| lines.reject("loops are not allowed"));
            }
            let is_alike = *self.is_directed.get_or_insert(is_arc) == is_arc;
            lines.require(is_alike, "the edges of a file are all `e` or all `a`")?;
            self.edges.push(Edge { vertices, colour, weight });
            true
        } else if lines.take_if("q")? {
            let (vertex, mut edge) = (vertex(lines)?, || lines.index("edge", self.edge_count));
            self.turns
                .push((vertex, ([edge()? as u32, edge()? as u32], lines.line(), cost(lines)?)));
            true
        } else if lines.take_if("h")? {
            let (edge, at_u) =
                (lines.index("edge", self.edge_count)?, at_most(lines, FULL_TURN - 1)?);
            let at_v = lines.more().then(|| at_most(lines, FULL_TURN - 1)).transpose()?;
            let headings = [at_u, at_v.unwrap_or((at_u + HALF_TURN) % FULL_TURN)];
            if edge >= self.edges.len() {
                self.early_headings.push((lines.line(), edge, headings));
                return Ok(true);
            }
            self.set_headings(edge, headings)
        } else if lines.take_if("r")? {
            let rate = Rate::new(lines.number()?, lines.number()?);
            let rate =
                rate.ok_or_else(|| lines.reject("the rate or its shift is past the limit"))?;
            *self.rate.get_or_insert(rate) == rate
        } else if lines.take_if("t")? {
            self.pairs.push((
                [colour(lines)? as u32, colour(lines)? as u32],
                lines.line(),
                cost(lines)?,
            ));
            true
        } else if lines.take_if("d")? {
            let costs = [cost(lines)?, cost(lines)?];
            *self.defaults.get_or_insert(costs) == costs
        } else if lines.take_if("k")? {
            let amount = lines.number()?;
            *self.budget.get_or_insert(amount) == amount
        } else if lines.take_if("s")? {
            self.needs_walk.get_or_insert_with(|| lines.reject("a task needs a `g walk` line"));
            self.tasks.push(task(lines, [vertex_count, self.edge_count])?);
            true
        } else if lines.take_if("b")? {
            let (edge, mut places) = (lines.index("edge", self.edge_count)?, Vec::new());
            while lines.more() || places.is_empty() {
                places.extend([decimal(lines)?, decimal(lines)?].concat());
            }
            label((b'b', edge), places)
        } else if lines.take_if("g")? {
            if lines.word_is("walk") {
                let trip = if lines.more() { Some([vertex(lines)?, vertex(lines)?]) } else { None };
                return Ok(*self.trip.get_or_insert(trip) == trip);
            }
            self.is_connected = lines.word_is("connected");
            lines.require(self.is_connected, "expected `g connected`")?;
            true
        } else if lines.take_if("f")? {
            let owner = if lines.word_is("*") { None } else { Some(vertex(lines)?) };
            let rule = rule(lines)?;
            self.rules.entry(owner).or_insert_with(|| (lines.line(), rule.clone())).1 == rule
        } else if lines.take_if("v")? {
            label((b'v', vertex(lines)?), name(lines)?)
        } else if lines.take_if("x")? {
            label((b'x', colour(lines)?), name(lines)?)
        } else if lines.take_if("l")? {
            label((b'l', vertex(lines)?), [decimal(lines)?, decimal(lines)?].concat())
        } else {
            return Err(lines.wanted("one of e, a, t, d, q, h, r, f, g, s, k, l, b, v, x and c"));
        })
    }

    /// Whether the edge had no other headings.
    fn set_headings(&mut self, edge: usize, headings: [u64; 2]) -> bool {
        self.headings.resize(self.edges.len(), [NO_HEADING; 2]);
        [headings, [NO_HEADING; 2]].contains(&std::mem::replace(&mut self.headings[edge], headings))
    }

    fn finish(mut self) -> Result<Part, Failure> {
        for (line, edge, headings) in std::mem::take(&mut self.early_headings) {
            if !self.set_headings(edge, headings) {
                return Err(Failure::at(line, "two lines give this edge different headings"));
            }
        }
        let rate = self.rate.filter(|rate| !self.headings.is_empty() && rate.cost(HALF_TURN) > 0);
        self.headings.resize(rate.map_or(0, |_| self.edges.len()), [NO_HEADING; 2]);
        let degrees =
            || self.rules.values().flat_map(|(line, rule)| rule.iter().map(|d| (*line, d)));
        let is_directed =
            self.is_directed.unwrap_or_else(|| degrees().any(|(_, d)| d.side.is_some()));
        let fits = |d: &Degree| {
            if is_directed {
                d.side.is_some() || d.count == 0 || d.count == 2
            } else {
                d.side.is_none()
            }
        };
        if let Some(line) =
            degrees().filter(|(_, degree)| !fits(degree)).map(|(line, _)| line).min()
        {
            let reasons =
                ["`in` and `out` need arcs", "with arcs, a degree is 0, 2, `in` or `out`"];
            return Err(Failure::at(line, reasons[usize::from(is_directed)]));
        }
        let mut turns = Vec::new();
        for (vertex, (edges, line, cost)) in self.turns {
            // Only a loop has two ends at the vertex. An edge with itself is turning back, or with arcs a loop again.
            let at = |edge: u32| {
                let sides = self.edges[edge as usize]
                    .vertices
                    .into_iter()
                    .positions(|v| v as usize == vertex);
                sides.map(move |side| End::new(edge as usize, side))
            };
            if edges.iter().any(|&edge| at(edge).next().is_none())
                || (edges[0] == edges[1] && self.trip.is_none())
            {
                return Err(Failure::at(line, "a turn needs two different edges at its vertex"));
            }
            let fits = |(a, b): &(End, End)| match is_directed {
                true => (a.side(), b.side()) == (1, 0),
                false => a.edge() != b.edge() || a == b,
            };
            let (count, pairs) = (turns.len(), iproduct!(at(edges[0]), at(edges[1])).filter(fits));
            turns
                .extend(pairs.map(|(a, b)| {
                    ([a.min(b).index() as u32, a.max(b).index() as u32], line, cost)
                }));
            if turns.len() == count {
                return Err(Failure::at(
                    line,
                    "a turn's first arc must enter its vertex, and the second leave it",
                ));
            }
        }
        let turns = distinct(turns)?;
        if turns.len() as u64 > MOST_EDGES {
            return Err(Failure::at(1, "there are too many turns"));
        }
        for index in 0..if is_directed { 0 } else { self.pairs.len() } {
            let ([a, b], line, cost) = self.pairs[index];
            self.pairs.push(([b, a], line, cost));
        }
        let (defaults, pairs) =
            (self.defaults.unwrap_or([Some(0), Some(1)]), distinct(self.pairs)?);
        let costs =
            Costs::new(self.colour_count, defaults, pairs, turns.iter().map(|turn| turn.1), rate);
        if costs.greatest > MOST_COST {
            return Err(Failure::at(1, "a turn could cost more than 2^62"));
        }

        let mut whole = Part::new(self.vertex_count, self.edges);
        (whole.is_directed, whole.is_connected) = (is_directed, self.is_connected);
        (whole.costs, whole.headings) = (Arc::new(costs), self.headings);
        whole.default_rule = self.rules.remove(&None).unwrap_or_default().1;
        for vertex in 0..self.rules.keys().flatten().max().map_or(0, |last| last + 1) {
            whole.rules.push(self.rules.remove(&Some(vertex)).unwrap_or_default().1);
        }
        if !turns.is_empty() {
            // Each end first meets its lesser partners and then its greater ones, both ascending.
            let end = |index: u32| End::new(index as usize / 2, index as usize % 2);
            let both_ways = turns.iter().flat_map(|&([a, b], cost)| {
                [(a as usize, (end(b), cost)), (b as usize, (end(a), cost))]
            });
            whole.turns = Lists::new(2 * whole.edges.len(), both_ways);
        }
        Ok(whole)
    }
}

/// Each pair once, ascending.
fn distinct(mut pairs: Vec<Pair>) -> Result<Vec<([u32; 2], Cost)>, Failure> {
    pairs.sort_unstable();
    pairs.dedup_by_key(|&mut (pair, _, cost)| (pair, cost));
    match pairs.windows(2).filter(|two| two[0].0 == two[1].0).map(|two| two[1].1).min() {
        Some(line) => Err(Failure::at(line, DISAGREES)),
        None => Ok(pairs.into_iter().map(|(pair, _, cost)| (pair, cost)).collect()),
    }
}

fn at_most(lines: &mut Cursor, limit: u64) -> Result<u64, Failure> {
    let value = lines.number()?;
    lines.require(value <= limit, format_args!("{value} is past the limit of {limit}"))?;
    Ok(value)
}

fn cost(lines: &mut Cursor) -> Result<Cost, Failure> {
    if lines.word_is("inf") { Ok(None) } else { at_most(lines, MOST_COST).map(Some) }
}

/// `counts` are those of the vertices and of the edges.
fn task(lines: &mut Cursor, counts: [usize; 2]) -> Result<Task, Failure> {
    let (price, mut items) = (cost(lines)?, [Vec::new(), Vec::new()]);
    while lines.more() || items.iter().all(Vec::is_empty) {
        let word = lines.word().to_ascii_lowercase();
        let kind = ["v", "e"].iter().position(|&letter| word.starts_with(letter));
        let kind = kind
            .ok_or_else(|| lines.reject("expected a vertex such as v7, or an edge such as e7"))?;
        let number: usize = lines.parse(&word[1..])?;
        lines.require((1..=counts[kind]).contains(&number), format_args!("there is no {word}"))?;
        items[kind].push(number - 1);
    }
    let [vertices, edges] = items.map(|all| all.into_iter().sorted_unstable().dedup().collect());
    Ok(Task { vertices, edges, price })
}

fn name(lines: &mut Cursor) -> Result<Vec<u8>, Failure> {
    lines.require(lines.more(), "expected a name").map(|()| lines.text())
}

/// The bytes of a coordinate, which are equal if the numbers are: adding 0 turns -0 into 0.
fn decimal(lines: &mut Cursor) -> Result<[u8; 8], Failure> {
    let value = lines.word().parse().ok().filter(|value: &f64| value.is_finite());
    value.map(|value| (value + 0.0).to_le_bytes()).ok_or_else(|| lines.reject("expected a decimal"))
}

fn rule(lines: &mut Cursor) -> Result<Vec<Degree>, Failure> {
    let mut rule: Vec<Degree> = Vec::new();
    while lines.more() || rule.is_empty() {
        let word = lines.word();
        let (count, price) = word.split_once(':').unwrap_or((&word, "0"));
        let side = ["out", "in"].iter().position(|name| name.eq_ignore_ascii_case(count));
        let (count, price) =
            (if side.is_some() { 1 } else { lines.parse(count)? }, lines.parse(price)?);
        let within = u64::from(count) <= MOST_EDGES && price <= MOST_COST;
        lines.require(within, "the degree or its price is past the limit")?;
        rule.push(Degree { count, side: side.map(|side| side as u8), price });
    }
    rule.sort_unstable();
    rule.dedup();
    let is_distinct = rule.is_sorted_by(|a, b| (a.count, a.side) < (b.count, b.side));
    lines.require(is_distinct, "a degree has two prices").map(|()| rule)
}
