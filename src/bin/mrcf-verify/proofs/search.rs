//! The proof `search`: a tree of branches on edges, at whose leaves no solution is below a target.
//!
//! Every choice is listed at the root. Unlike in `tree`, cuts are numbered through the whole proof,
//! every edge has a price, and filtering looks only at the first edge to each neighbour.

use itertools::Itertools;

use super::listed::cuts::Cut;
use super::listed::node::{Choices, Node, Scratch};
use super::listed::prices::{Prices, filter, price};
use super::listed::sweep;
use crate::input::cursor::Cursor;
use crate::problem::costs::{MOST_COST, gcd};
use crate::problem::lists::Lists;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

/// Checks every step of the tree. Costs count in units of their greatest common divisor.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let (target, scale) = (lines.number::<u64>()?, lines.number::<u32>()?);
    lines.require(scale > 0, "the scale must be positive")?;
    let (mut choices, mut live, mut ceiling) = (Choices::default(), Lists::default(), 0);
    let (mut is_first, mut met_from) =
        (vec![false; 2 * part.edges.len()], vec![None; part.vertex_count()]);
    for vertex in 0..part.vertex_count() {
        let ends = part.ends_at(vertex).iter().copied();
        let sizes = part.rule(vertex).iter().map(|degree| degree.count as usize).dedup();
        let sets = sizes.flat_map(|size| ends.clone().combinations(size));
        live.push(sets.filter_map(|set| choices.add(part, vertex, &set, 0)));
        ceiling += live[vertex].iter().map(|live| choices.costs[live.choice]).max().unwrap_or(0);
        for end in ends {
            is_first[end.index()] = met_from[part.neighbour(end)].replace(vertex) != Some(vertex);
        }
    }
    let unit = choices.costs.iter().fold(0, |unit, &cost| gcd(unit, cost as u128)).max(1);
    let (scratch, mut cuts) = (&mut Scratch::new(part), Vec::new());
    let edges: Vec<usize> = (0..part.edges.len()).collect();
    let mut waiting = vec![Node::new(part, choices, unit as i128, live, (0, scale), scratch)];
    while let Some(mut node) = waiting.pop() {
        if lines.take_if("cut")? {
            let (edges, odd) = Cut::read_odd(part, lines, "odd")?;
            cuts.push(Cut::odd(part, edges, &odd));
            waiting.push(node);
        } else if lines.take_if("prices")? {
            let of_edges = &lines.list("m", Cursor::number)?;
            lines
                .require(of_edges.len() == edges.len(), "there must be one price for each edge")?;
            let cut =
                |lines: &mut Cursor| Ok((&cuts[lines.index("cut", cuts.len())?], lines.number()?));
            let prices =
                Prices { scale, edges: &edges, of_edges, of_cuts: &lines.list("cuts", cut)? };
            price(part, &mut node, &prices, target, scratch);
            filter(part, &mut node, |end| is_first[end.index()], scratch);
            waiting.push(node);
        } else if lines.take_if("branch")? {
            let end = End::new(lines.index("edge", edges.len())?, 0);
            let first: u8 = lines.number()?;
            lines.require(first <= 1, "a branch begins with 0 or 1")?;
            waiting.extend(node.split(
                part,
                part.vertex(end),
                &|ends| ends.contains(&end) == (first == 1),
                scratch,
            ));
        } else if lines.take_if("sweep")? {
            let order = sweep::read(part, lines)?;
            lines.require(
                sweep::refutes(part, &node, &order, target),
                "the sweep ends below the target",
            )?;
        } else if lines.take_if("empty")? {
            lines.require(node.is_dead, "every vertex still has a choice")?;
        } else {
            return Err(lines.wanted("a step of the search"));
        }
    }
    Ok(Bound::within(unit.saturating_mul(target.into()), ceiling.min(MOST_COST.into()) as u64))
}
