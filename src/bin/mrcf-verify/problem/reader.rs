//! Reads a `.mrcf` file, as `formats/mrcf.md` lays down.
//!
//! An instance is refused if a solution could cost more than 2^62. Nothing is allocated for the
//! counts in the header until the file has been read to its end.

use std::collections::BTreeMap;

use super::costs::Costs;
use super::instance::{Choice, Edge, Instance, Lists};
use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::verdict::Failure;

const MOST_VERTICES: u64 = 50_000_000;
/// Also the most colours and the greatest degree.
const MOST_EDGES: u64 = 200_000_000;
const MOST_COST: u64 = 1 << 62;
/// The bytes set aside for each vertex and each line, until the end of the run and parts included.
const BYTES_EACH: u128 = 96;

/// Reads the instance, and takes what it will hold out of `memory`.
pub fn instance(lines: &mut Cursor, memory: &mut Memory) -> Result<Instance, Failure> {
    lines.take("p")?;
    let format = lines.word();
    lines.require(format.eq_ignore_ascii_case("mrcf"), "expected `p mrcf`")?;
    let vertex_count = at_most(lines, MOST_VERTICES)? as usize;
    let edge_count = at_most(lines, MOST_EDGES)? as usize;
    let colour_count = at_most(lines, MOST_EDGES)? as usize;
    let r = at_most(lines, MOST_EDGES)? as u32;
    let vertex = |lines: &mut Cursor| lines.index("vertex", vertex_count).map(|v| v as u32);
    let colour = |lines: &mut Cursor| lines.index("colour", colour_count).map(|c| c as u32);
    let (mut edges, mut listed, mut rules) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    let (mut defaults, mut budget, mut names) = (None, None, BTreeMap::new());
    while !lines.take_if("")? {
        *memory = memory.less(BYTES_EACH)?;
        let keyword = lines.keyword().as_bytes().first().map(u8::to_ascii_lowercase);
        // A fact may be repeated, but not changed.
        let agrees = if lines.take_if("e")? {
            let (ends, colour) = ([vertex(lines)?, vertex(lines)?], colour(lines)?);
            let weight = if lines.more() { at_most(lines, MOST_COST)? } else { 0 };
            lines.require(ends[0] != ends[1], "loops are not allowed")?;
            edges.push(Edge { ends, colour, weight });
            true
        } else if lines.take_if("t")? {
            let (a, b, cost) = (colour(lines)?, colour(lines)?, at_most(lines, MOST_COST)?);
            [(a, b), (b, a)].iter().all(|&pair| *listed.entry(pair).or_insert(cost) == cost)
        } else if lines.take_if("d")? {
            let costs = (at_most(lines, MOST_COST)?, at_most(lines, MOST_COST)?);
            *defaults.get_or_insert(costs) == costs
        } else if lines.take_if("k")? {
            let amount = lines.number()?;
            *budget.get_or_insert(amount) == amount
        } else if lines.take_if("f")? {
            let owner = Some(lines.word()).filter(|&word| word != "*");
            let owner = owner.map(|word| lines.parse::<usize>(word)).transpose()?;
            let known = owner.is_none_or(|number| (1..=vertex_count).contains(&number));
            lines.require(known, "there is no such vertex")?;
            let rule = choices(lines, memory)?;
            *rules.entry(owner).or_insert_with(|| rule.clone()) == rule
        } else if lines.take_if("v")? || lines.take_if("x")? {
            let named = if keyword == Some(b'v') { vertex(lines)? } else { colour(lines)? };
            let name = lines.text();
            lines.require(!name.is_empty(), "expected a name")?;
            *names.entry((keyword, named)).or_insert(name) == name
        } else {
            return Err(lines.wanted("one of e, t, d, f, k, v, x and c"));
        };
        lines.require(agrees, "this line disagrees with an earlier one")?;
    }
    let miscount = format!("the header has {edge_count} edges, the file {}", edges.len());
    lines.require(edges.len() == edge_count, miscount)?;
    *memory = memory.less(BYTES_EACH * vertex_count as u128)?;
    let default_rule = rules.remove(&None).unwrap_or(vec![(r, 0)]);
    let own = rules.iter().flat_map(|(v, rule)| rule.iter().filter_map(|&c| Some(((*v)? - 1, c))));
    let instance = Instance {
        incidence: Lists::incidence(vertex_count, &edges),
        edges,
        costs: Costs::new(colour_count, defaults.unwrap_or((0, 1)), listed),
        budget,
        default_rule,
        own_rules: Lists::new(vertex_count, own),
    };
    lines.require(instance.cost_ceiling() <= MOST_COST.into(), "the total cost could pass 2^62")?;
    Ok(instance)
}

fn at_most(lines: &mut Cursor, limit: u64) -> Result<u64, Failure> {
    let value = lines.number()?;
    lines.require(value <= limit, format_args!("{value} is past the limit of {limit}"))?;
    Ok(value)
}

fn choices(lines: &mut Cursor, memory: &mut Memory) -> Result<Vec<Choice>, Failure> {
    let mut rule: Vec<Choice> = Vec::new();
    while lines.more() || rule.is_empty() {
        *memory = memory.less(BYTES_EACH)?;
        let word = lines.word();
        let (degree, price) = word.split_once(':').unwrap_or((word, "0"));
        let (degree, price) = (lines.parse(degree)?, lines.parse(price)?);
        let within = u64::from(degree) <= MOST_EDGES && price <= MOST_COST;
        lines.require(within, "the degree or its price is past the limit")?;
        rule.push((degree, price));
    }
    rule.sort_unstable();
    rule.dedup();
    lines.require(rule.is_sorted_by(|a, b| a.0 < b.0), "a degree has two prices")?;
    Ok(rule)
}
