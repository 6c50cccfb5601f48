//! Reads the steps of a `tree`, and follows its shape and its targets.
//!
//! A target can only fall on the way down, so the least one that a tree names is that of a leaf. The
//! reader thus knows what a tree or a region yields before any step of it has been checked.

use std::sync::Arc;

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::proofs::listed::cuts::Cut;
use crate::proofs::listed::sweep;
use crate::verdict::Failure;

const DEEPEST_REGION: usize = 64;

const KEYWORDS: [&str; 13] = [
    "prices", "branch", "empty", "target", "sweep", "split", "odd", "reach", "corner", "list",
    "degree", "region", "tables",
];

/// Vertices and edges are within the part, but in a region they may yet be out of range.
pub enum Step {
    Target(u64),
    Prices {
        scale: u32,
        of_edges: Vec<i64>,
        loose: Vec<usize>,
        of_cuts: Vec<(usize, u64)>,
    },
    List,
    Branch {
        edge: usize,
        first: bool,
    },
    Degree {
        vertex: usize,
        least: u32,
        first: bool,
    },
    Split {
        vertex: usize,
        least: u32,
        first: bool,
        edges: Vec<usize>,
    },
    Odd {
        edges: Vec<usize>,
        odd: Vec<usize>,
    },
    /// A cut that needs the whole instance.
    Cut(Arc<Cut>),
    /// The region's tree follows, and then [`Yield`](Self::Yield).
    Region {
        target: u64,
        vertices: Vec<usize>,
    },
    /// What a region has yielded. It has no line of its own.
    Yield(u64),
    Sweep(Vec<usize>),
    /// The tables of each join.
    Tables(Vec<[usize; 2]>),
    Empty,
}

impl Step {
    /// The number of nodes that the step leaves in place of one.
    pub fn children(&self) -> usize {
        match self {
            Self::Branch { .. }
            | Self::Degree { .. }
            | Self::Split { .. }
            | Self::Region { .. } => 2,
            Self::Sweep(_) | Self::Tables(_) | Self::Empty => 0,
            _ => 1,
        }
    }

    /// Whether its vertices and edges are all in a graph. Sets ascend, so their last item tells.
    pub fn fits(&self, graph: &Part) -> bool {
        let (vertex, edge) = match self {
            Self::Branch { edge, .. } => (None, Some(edge)),
            Self::Split { vertex, edges, .. } => (Some(vertex), edges.last()),
            Self::Odd { edges, odd } => (odd.last(), edges.last()),
            Self::Region { vertices, .. } => (vertices.last(), None),
            Self::Sweep(order) => (None, order.iter().max()),
            _ => (None, None),
        };
        vertex < Some(&graph.vertex_count()) && edge < Some(&graph.edges.len())
    }
}

pub struct Reader<'a, 'b> {
    part: &'a Part,
    lines: &'a mut Cursor<'b>,
    /// For the tree and each region around the next step: the nodes left, and the least target so far.
    trees: Vec<(usize, u64)>,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn new(part: &'a Part, lines: &'a mut Cursor<'b>, target: u64) -> Self {
        Self { part, lines, trees: vec![(1, target)] }
    }

    /// The least target outside all regions.
    pub fn least(&self) -> u64 {
        self.trees[0].1
    }

    /// The next step of a tree that has not ended, and the line on which it starts.
    pub fn next(&mut self) -> Result<(usize, Step), Failure> {
        if let Some((_, least)) = self.trees.pop_if(|(nodes, _)| *nodes == 0) {
            return Ok((self.lines.line(), Step::Yield(least)));
        }
        for keyword in KEYWORDS {
            if self.lines.take_if(keyword)? {
                let (line, step) = (self.lines.line(), read(keyword, self.part, self.lines)?);
                let (nodes, least) = self.trees.last_mut().expect("the tree has not ended");
                match step {
                    Step::Region { target, .. } => self.trees.push((1, target)),
                    Step::Target(target) => *least = target.min(*least),
                    _ => *nodes = *nodes + step.children() - 1,
                }
                let is_shallow = self.trees.len() <= 1 + DEEPEST_REGION;
                return self
                    .lines
                    .require(is_shallow, "regions nest too deeply")
                    .map(|()| (line, step));
            }
        }
        Err(self.lines.wanted("a step of the tree"))
    }
}

fn read(keyword: &str, part: &Part, lines: &mut Cursor) -> Result<Step, Failure> {
    let (vertex_count, edge_count) = (part.vertex_count(), part.edges.len());
    Ok(match keyword {
        "prices" => {
            let scale = lines.number()?;
            lines.require(scale > 0, "the scale must be positive")?;
            Step::Prices {
                scale,
                of_edges: lines.list("m", Cursor::number)?,
                loose: lines.set("loose", "vertex", vertex_count)?,
                of_cuts: lines.list("cuts", |lines| Ok((lines.number()?, lines.number()?)))?,
            }
        }
        "branch" => Step::Branch { edge: lines.index("edge", edge_count)?, first: first(lines)? },
        "degree" | "split" => {
            let (vertex, least, first) =
                (lines.index("vertex", vertex_count)?, lines.number()?, first(lines)?);
            match keyword {
                "degree" => Step::Degree { vertex, least, first },
                _ => {
                    Step::Split { vertex, least, first, edges: lines.set("m", "edge", edge_count)? }
                }
            }
        }
        "region" => Step::Region {
            target: lines.number()?,
            vertices: lines.set("at", "vertex", vertex_count)?,
        },
        "sweep" => Step::Sweep(sweep::read(part, lines)?),
        "tables" => Step::Tables(lines.list("m", |lines| {
            Ok([lines.index("table", 2 * edge_count)?, lines.index("table", 2 * edge_count)?])
        })?),
        "list" => Step::List,
        "target" => Step::Target(lines.number()?),
        "odd" => Cut::read_odd(part, lines, "at").map(|(edges, odd)| Step::Odd { edges, odd })?,
        "reach" => Step::Cut(Arc::new(Cut::read_reach(part, lines)?)),
        "corner" => Step::Cut(Arc::new(Cut::read_corner(part, lines)?)),
        _ => Step::Empty,
    })
}

fn first(lines: &mut Cursor) -> Result<bool, Failure> {
    let first: u8 = lines.number()?;
    lines.require(first <= 1, "a branch begins with 0 or 1").map(|()| first == 1)
}
