//! Reads the steps of a `tree`, and checks all that does not depend on the node.

use std::sync::Arc;

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::proofs::listed::cuts::Cut;
use crate::proofs::listed::sweep;
use crate::verdict::Failure;

pub enum Step {
    Target(u64),
    Prices { scale: u32, of_edges: Vec<i64>, loose: Vec<usize>, of_cuts: Vec<(usize, u64)> },
    List,
    Branch { edge: usize, first: bool },
    Split { vertex: usize, least: usize, first: bool, edges: Vec<usize> },
    Cut(Arc<Cut>),
    Sweep(Vec<usize>),
    Empty,
}

impl Step {
    /// The next step, and the line on which it starts.
    pub fn read(part: &Part, lines: &mut Cursor) -> Result<(usize, Self), Failure> {
        let keywords = [
            "prices", "branch", "empty", "sweep", "split", "list", "target", "odd", "reach",
            "corner",
        ];
        for keyword in keywords {
            if lines.take_if(keyword)? {
                return Ok((lines.line(), Self::read_rest(keyword, part, lines)?));
            }
        }
        Err(lines.wanted("a step of the tree"))
    }

    fn read_rest(keyword: &str, part: &Part, lines: &mut Cursor) -> Result<Self, Failure> {
        let (vertex_count, edge_count) = (part.vertex_count(), part.edges.len());
        Ok(match keyword {
            "prices" => {
                let scale = lines.number()?;
                lines.require(scale > 0, "the scale must be positive")?;
                Self::Prices {
                    scale,
                    of_edges: lines.list("m", Cursor::number)?,
                    loose: lines.set("loose", "vertex", vertex_count)?,
                    of_cuts: lines.list("cuts", |lines| Ok((lines.number()?, lines.number()?)))?,
                }
            }
            "branch" => {
                Self::Branch { edge: lines.index("edge", edge_count)?, first: first(lines)? }
            }
            "split" => Self::Split {
                vertex: lines.index("vertex", vertex_count)?,
                least: lines.number()?,
                first: first(lines)?,
                edges: lines.set("m", "edge", edge_count)?,
            },
            "sweep" => Self::Sweep(sweep::read(part, lines)?),
            "list" => Self::List,
            "target" => Self::Target(lines.number()?),
            "odd" => Self::Cut(Arc::new(Cut::read_odd(part, lines, "at")?)),
            "reach" => Self::Cut(Arc::new(Cut::read_reach(part, lines)?)),
            "corner" => Self::Cut(Arc::new(Cut::read_corner(part, lines)?)),
            _ => Self::Empty,
        })
    }

    /// The number of nodes that the step leaves in place of one.
    pub fn children(&self) -> usize {
        match self {
            Self::Branch { .. } | Self::Split { .. } => 2,
            Self::Sweep(_) | Self::Empty => 0,
            _ => 1,
        }
    }
}

fn first(lines: &mut Cursor) -> Result<bool, Failure> {
    let first: u8 = lines.number()?;
    lines.require(first <= 1, "a branch begins with 0 or 1").map(|()| first == 1)
}
