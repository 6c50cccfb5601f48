//! The steps of a search's proof, and their lines in a certificate.
//!
//! Nodes come in depth-first order. `formats/certificate-tree.md` says what each step does.

use std::io::{self, Write};

use super::cut::Claim;
use crate::solve::part::proof::write_list;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// From here down, only solutions below this matter.
    Target(u64),
    /// A price for each free edge, the priced cuts by their numbers from 1, and the vertices that are bounded loosely.
    Prices {
        scale: u64,
        edges: Vec<i64>,
        cuts: Vec<(u32, i64)>,
        loose: Vec<u32>,
    },
    /// Lists the choices whose excess is within the slack.
    List,
    /// Two nodes follow: the first with the edge as `take` says, the second with the opposite.
    Branch {
        edge: u32,
        take: bool,
    },
    /// Two nodes follow: in the first the vertex has at least `least` of the edges if `enough`, and else fewer.
    Split {
        vertex: u32,
        edges: Vec<u32>,
        least: u32,
        enough: bool,
    },
    /// The same for all edges of a vertex whose choices are not listed.
    Degree {
        vertex: u32,
        least: u32,
        enough: bool,
    },
    Cut(Claim),
    /// A tree follows, which shows that the excesses at these vertices add up to its target.
    Region {
        target: u64,
        vertices: Vec<u32>,
    },
    /// A sweep over these edges finds nothing below the target.
    Sweep(Vec<u32>),
    /// Some vertex has no choice left.
    Empty,
}

impl Step {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Target(target) => writeln!(out, "target {target}"),
            Self::Prices { scale, edges, cuts, loose } => {
                writeln!(out, "prices {scale}")?;
                write_list("m", edges.iter().copied(), out)?;
                write_list("cuts", cuts.iter().flat_map(|&(cut, price)| [cut.into(), price]), out)?;
                write_indexes("loose", loose, out)
            }
            Self::List => writeln!(out, "list"),
            Self::Branch { edge, take } => writeln!(out, "branch {} {}", edge + 1, u8::from(*take)),
            Self::Split { vertex, edges, least, enough } => {
                writeln!(out, "split {} {least} {}", vertex + 1, u8::from(*enough))?;
                write_indexes("m", edges, out)
            }
            Self::Cut(Claim::Odd { edges, odd }) => {
                writeln!(out, "odd")?;
                write_indexes("m", edges, out)?;
                write_indexes("at", odd, out)
            }
            Self::Cut(Claim::Reach { from, to, vertices }) => {
                writeln!(out, "reach {} {}", from + 1, to + 1)?;
                write_indexes(if vertices.contains(to) { "at" } else { "outside" }, vertices, out)
            }
            Self::Cut(Claim::Corner { edges: [e, f, g], beyond }) => {
                writeln!(out, "corner {} {} {} {}", e + 1, f + 1, g + 1, beyond + 1)
            }
            Self::Sweep(order) => {
                writeln!(out, "sweep")?;
                write_indexes("m", order, out)
            }
            Self::Degree { vertex, least, enough } => {
                writeln!(out, "degree {} {least} {}", vertex + 1, u8::from(*enough))
            }
            Self::Region { target, vertices } => {
                writeln!(out, "region {target}")?;
                write_indexes("at", vertices, out)
            }
            Self::Empty => writeln!(out, "empty"),
        }
    }
}

fn write_indexes(keyword: &str, indexes: &[u32], out: &mut dyn Write) -> io::Result<()> {
    write_list(keyword, indexes.iter().map(|index| index + 1), out)
}
