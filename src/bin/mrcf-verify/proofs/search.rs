//! The proof `search`: a tree of branches on edges, at whose leaves no solution is below a target.
//!
//! A solution is a *choice* of edges at each vertex such that the ends of every edge agree. Each node
//! keeps the choices that a solution below the target could still use there. Sums are 128 bits wide:
//! a term is below 2^95, and fewer than 2^31 are added.

use itertools::Itertools;

use crate::input::cursor::Cursor;
use crate::input::memory::Memory;
use crate::problem::part::Part;
use crate::verdict::{Bound, Failure};

/// Edges that a vertex may have, and what they cost. An edge's weight is paid at its first end.
pub struct Choice {
    pub edges: Vec<u32>,
    pub cost: i128,
}

/// The live choices of each vertex, each with its excess under the last prices.
pub type Domain<'a> = Vec<Vec<(&'a Choice, i128)>>;

/// Edges and vertices, both ascending, with an odd number of vertices.
struct Cut {
    edges: Vec<u32>,
    odd: Vec<u32>,
}

/// Checks every step of the tree. Costs count in units of their greatest common divisor.
pub fn check(part: &Part, lines: &mut Cursor, mut memory: Memory) -> Result<Bound, Failure> {
    lines.take("search")?;
    let (target, scale) = (lines.number::<u64>()?, i128::from(lines.number::<u32>()?));
    lines.require(scale > 0, "the scale must be positive")?;
    let (choices, unit) = list_choices(part, &mut memory)?;
    let domain_bytes = choices.iter().map(|at| 64 + 32 * at.len() as u128).sum::<u128>();
    let mut cuts = Vec::new();
    // A node is a domain and its slack: a solution below the target has at most that much excess.
    let root: Domain =
        choices.iter().map(|at| at.iter().map(|choice| (choice, 0)).collect()).collect();
    let mut waiting = vec![(root, 0)];
    while let Some((mut domain, mut slack)) = waiting.pop() {
        let memory = memory.less(domain_bytes * (waiting.len() as u128 + 3))?;
        if lines.take_if("cut")? {
            let edges = lines.indexes("m", "edge", part.edges.len())?;
            let odd = lines.indexes("odd", "vertex", part.vertex_count())?;
            lines.require(
                [&edges, &odd].iter().all(|list| list.is_sorted_by(|a, b| a < b)),
                "a cut's lists must ascend",
            )?;
            lines.require(odd.len() % 2 == 1, "a cut needs an odd number of odd vertices")?;
            cuts.push(Cut { edges, odd });
            waiting.push((domain, slack));
        } else if lines.take_if("prices")? {
            let bound = price(part, lines, &cuts, scale, &mut domain)?;
            slack = (i128::from(target) - 1) * scale - bound;
            filter(part, &mut domain, slack);
            waiting.push((domain, slack));
        } else if lines.take_if("branch")? {
            let edge = lines.index("edge", part.edges.len())? as u32;
            let first: u8 = lines.number()?;
            lines.require(first <= 1, "a branch begins with 0 or 1")?;
            for (mut domain, take) in [(domain.clone(), first == 0), (domain, first == 1)] {
                let vertex = part.edges[edge as usize].ends[0] as usize;
                domain[vertex].retain(|(choice, _)| choice.edges.contains(&edge) == take);
                propagate(part, &mut domain, vec![vertex]);
                waiting.push((domain, slack));
            }
        } else if lines.take_if("sweep")? {
            let order = lines.indexes("m", "edge", part.edges.len())?;
            lines.require(order.iter().all_unique(), "an edge occurs twice")?;
            let least = super::sweep::least_cost(part, &domain, slack, &order, memory)?;
            lines.require(
                least.is_none_or(|cost| cost >= target.into()),
                "the sweep ends below the target",
            )?;
        } else if lines.take_if("empty")? {
            lines.require(domain.iter().any(Vec::is_empty), "every vertex still has a choice")?;
        } else {
            return Err(lines.wanted("a step of the search"));
        }
    }
    let ceiling: i128 =
        choices.iter().filter_map(|at| at.iter().map(|choice| choice.cost).max()).sum();
    let is_past_all = i128::from(target) > ceiling.min((1 << 62) / unit);
    Ok(if is_past_all { Bound::Infeasible } else { Bound::AtLeast(target * unit as u64) })
}

/// The choices of each vertex, and the unit of their costs.
fn list_choices(part: &Part, memory: &mut Memory) -> Result<(Vec<Vec<Choice>>, i128), Failure> {
    let mut choices: Vec<Vec<Choice>> = Vec::new();
    for vertex in 0..part.vertex_count() {
        choices.push(Vec::new());
        for &(degree, price) in part.rule(vertex) {
            for edges in part.edges_at(vertex).iter().copied().combinations(degree as usize) {
                *memory = memory.less(128 + 8 * u128::from(degree))?;
                let chosen = edges.iter().map(|&edge| &part.edges[edge as usize]);
                let colours = chosen.clone().map(|edge| edge.colour).sorted().collect_vec();
                let weights = chosen
                    .filter(|edge| edge.ends[0] as usize == vertex)
                    .map(|edge| i128::from(edge.weight));
                let cost =
                    weights.sum::<i128>() + i128::from(price) + part.costs.among(&colours) as i128;
                choices[vertex].push(Choice { edges, cost });
            }
        }
    }
    let unit =
        choices.iter().flatten().fold(0, |unit, choice| num_integer::gcd(unit, choice.cost)).max(1);
    choices.iter_mut().flatten().for_each(|choice| choice.cost /= unit);
    Ok((choices, unit))
}

/// Reads prices, sets each live choice's excess, and returns the scaled lower bound.
fn price(
    part: &Part,
    lines: &mut Cursor,
    cuts: &[Cut],
    scale: i128,
    domain: &mut Domain,
) -> Result<i128, Failure> {
    let prices: Vec<i64> = lines.list("m", Cursor::number)?;
    lines.require(prices.len() == part.edges.len(), "there must be one price for each edge")?;
    for (vertex, live) in domain.iter_mut().enumerate() {
        let sign = |edge: usize| if part.edges[edge].ends[0] as usize == vertex { 1 } else { -1 };
        for (choice, excess) in live {
            let paid = choice
                .edges
                .iter()
                .map(|&edge| sign(edge as usize) * i128::from(prices[edge as usize]));
            *excess = choice.cost * scale + paid.sum::<i128>();
        }
    }
    // Every solution breaks a label of each cut, so it gets back at least the price that it pays.
    let mut bound = 0;
    for (cut, price) in lines.list("cuts", |lines| {
        Ok((&cuts[lines.index("cut", cuts.len())?], lines.number::<u64>()?))
    })? {
        bound += i128::from(price);
        let ends = cut.edges.iter().flat_map(|&edge| &part.edges[edge as usize].ends);
        for vertex in ends.chain(&cut.odd).sorted_unstable().dedup() {
            let is_odd = cut.odd.binary_search(vertex).is_ok();
            for (choice, excess) in &mut domain[*vertex as usize] {
                let inside = choice
                    .edges
                    .iter()
                    .filter(|edge| cut.edges.binary_search(edge).is_ok())
                    .count();
                *excess -= if (inside % 2 == 1) == is_odd { 0 } else { i128::from(price) };
            }
        }
    }
    for live in domain {
        let least = live.iter().map(|&(_, excess)| excess).min().unwrap_or(0);
        live.iter_mut().for_each(|(_, excess)| *excess -= least);
        bound += least;
    }
    Ok(bound)
}

/// Removes each choice whose excess, with the least that it forces on its neighbours, passes the slack.
fn filter(part: &Part, domain: &mut Domain, slack: i128) {
    let other = |edge: u32, vertex| {
        part.edges[edge as usize].ends.into_iter().find(|&end| end as usize != vertex)
    };
    let forced = |vertex: usize| {
        let mut edges = part.edges_at(vertex).to_vec();
        // Of parallel edges only the first counts, or a neighbour would be charged twice.
        edges.sort_by_key(|&edge| other(edge, vertex));
        edges.dedup_by_key(|edge| other(*edge, vertex));
        let least = |edge: u32, take| {
            let there = other(edge, vertex).into_iter().flat_map(|end| &domain[end as usize]);
            let agreeing = there.filter(|(choice, _)| choice.edges.contains(&edge) == take);
            agreeing.map(|&(_, excess)| excess).min().unwrap_or(0)
        };
        edges.into_iter().map(|edge| (edge, [least(edge, false), least(edge, true)])).collect_vec()
    };
    let forced = (0..domain.len()).map(forced).collect_vec();
    for (live, forced) in domain.iter_mut().zip(forced) {
        live.retain(|(choice, excess)| {
            let on_neighbours =
                forced.iter().map(|(edge, least)| least[usize::from(choice.edges.contains(edge))]);
            excess + on_neighbours.sum::<i128>() <= slack
        });
    }
    propagate(part, domain, (0..domain.len()).collect());
}

/// Where all choices of a changed vertex take an edge, or all leave it, makes its other end do the same.
fn propagate(part: &Part, domain: &mut Domain, mut changed: Vec<usize>) {
    while let Some(vertex) = changed.pop() {
        for &edge in part.edges_at(vertex) {
            let takes = |(choice, _): &(&Choice, i128)| choice.edges.contains(&edge);
            let Ok(take) = domain[vertex].iter().map(takes).all_equal_value() else { continue };
            for end in part.edges[edge as usize].ends.map(|end| end as usize) {
                let before = domain[end].len();
                domain[end].retain(|live| takes(live) == take);
                changed.extend((domain[end].len() < before).then_some(end));
            }
        }
    }
}
