//! Branch and bound on any integer program, whose rows and Lagrangian bound a kind of proof supplies.
//!
//! A *row* is a sum that is a whole number in every solution, and at least its right side. The tree grows in any order,
//! and each step leaves a complete proof: every solution lies in some leaf, and costs at least the greatest bound of
//! that leaf or a node above it.

use rustc_hash::FxHashMap;

use crate::input::cursor::Cursor;
use crate::verdict::Failure;

/// What a `bound` step has read. In each solution of its node, the rows times their multipliers sum to at least `constant`.
pub struct Multipliers {
    /// From 1 to 2^32 - 1.
    pub scale: i128,
    /// Rows and their multipliers, whose absolute values sum to less than 2^64.
    pub rows: Vec<(usize, i128)>,
    /// Within 2^96 either way.
    pub constant: i128,
    pub is_root: bool,
}

pub trait Program {
    /// Reads and keeps the next row, if one follows, and returns its right side.
    fn row(&mut self, lines: &mut Cursor) -> Result<Option<i32>, Failure>;

    /// Reads the rest of a `bound` step, and returns what the node's solutions cost at least.
    fn bound(&mut self, multipliers: &Multipliers, lines: &mut Cursor) -> Result<u128, Failure>;
}

#[derive(Default)]
struct Node {
    /// The parent, and what is added to its case: a row, whether the limit on it is a lower one, and that limit.
    case: Option<(usize, (usize, bool), i128)>,
    bound: u128,
    is_divided: bool,
}

/// Checks all steps, and returns the least bound of a leaf.
pub fn check(program: &mut dyn Program, lines: &mut Cursor) -> Result<u128, Failure> {
    let (mut nodes, mut right_sides) = (vec![Node::default()], Vec::new());
    loop {
        if lines.take_if("branch")? {
            let node = lines.index("node", nodes.len())?;
            let (row, value) = (lines.index("row", right_sides.len())?, lines.number::<i32>()?);
            lines.require(!nodes[node].is_divided, "the node is divided already")?;
            nodes[node].is_divided = true;
            for is_lower in [false, true] {
                let limit = i128::from(value) + i128::from(is_lower);
                nodes.push(Node { case: Some((node, (row, is_lower), limit)), ..Node::default() });
            }
        } else if lines.take_if("bound")? {
            let node = lines.index("node", nodes.len())?;
            let multipliers = read_multipliers(&nodes, node, &right_sides, lines)?;
            nodes[node].bound = program.bound(&multipliers, lines)?.max(nodes[node].bound);
        } else if let Some(right_side) = program.row(lines)? {
            right_sides.push(right_side);
        } else {
            break;
        }
    }
    for node in 0..nodes.len() {
        let inherited = nodes[node].case.map_or(0, |(parent, ..)| nodes[parent].bound);
        nodes[node].bound = nodes[node].bound.max(inherited);
    }
    Ok(nodes.iter().filter(|node| !node.is_divided).map(|node| node.bound).min().unwrap_or(0))
}

fn read_multipliers(
    nodes: &[Node],
    node: usize,
    right_sides: &[i32],
    lines: &mut Cursor,
) -> Result<Multipliers, Failure> {
    let scale = lines.number::<u32>()?.into();
    lines.require(scale > 0, "the scale must be positive")?;
    // Of several limits on one side of a row, the nearest counts.
    let mut limits = FxHashMap::default();
    for (_, side, limit) in std::iter::successors(nodes[node].case, |case| nodes[case.0].case) {
        limits.entry(side).or_insert(limit);
    }
    let (mut constant, mut total) = (0, 0);
    let rows = lines.list("rows", |lines| {
        let row = lines.index("row", right_sides.len())?;
        let multiplier = i128::from(lines.number::<i64>()?);
        let own = (multiplier >= 0).then_some(right_sides[row].into());
        let limit = limits.get(&(row, multiplier >= 0)).copied().or(own);
        let limit = limit.ok_or_else(|| lines.reject("the row has no upper limit in this node"))?;
        (constant, total) = (constant + multiplier * limit, total + multiplier.abs());
        lines.require(total < 1 << 64, "the multipliers are too large")?;
        Ok((row, multiplier))
    })?;
    Ok(Multipliers { scale, rows, constant, is_root: node == 0 })
}
