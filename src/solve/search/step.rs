//! The steps of a search's proof, and their lines in a certificate.
//!
//! Nodes come in depth-first order. `formats/certificate-tree.md` says what each step does.

use std::io::{self, Write};

use super::cut::Inequality;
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
    /// Lists the choices whose reduced cost is within the slack.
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
    Cut(Inequality),

    /// Ends the root by the dynamic program with these joins, two tables each. The first tables are the edges.
    Tables(Vec<u32>),
    /// Some vertex has no choice left, or the slack is negative.
    Empty,
}

impl Step {
    /// Reads the lines of one step that can be on the way to a node, as [`write`](Self::write) gives them.
    pub(super) fn read(text: &str) -> Option<Self> {
        let words = |keyword: &'static str| {
            let lines =
                text.lines().filter_map(move |line| line.strip_prefix(keyword)?.strip_prefix(' '));
            lines.flat_map(str::split_ascii_whitespace)
        };
        let numbers =
            |keyword| words(keyword).map(|word| word.parse().ok()).collect::<Option<Vec<i64>>>();
        let index = |number: i64| u32::try_from(number).ok()?.checked_sub(1);
        let indexes =
            |keyword| numbers(keyword)?.into_iter().map(index).collect::<Option<Vec<u32>>>();
        let mut head = text.lines().next()?.split(' ');
        let keyword = head.next()?;
        let arguments: Vec<i64> = head
            .map(|word| word.parse().ok().filter(|&number| number >= 0))
            .collect::<Option<_>>()?;
        Some(match (keyword, &arguments[..]) {
            ("target", &[target]) => Self::Target(target as u64),
            ("prices", &[scale @ 1..=0xffff_ffff]) => {
                let pair = |pair: &[i64]| Some((u32::try_from(pair[0]).ok()?, *pair.get(1)?));
                let cuts = numbers("cuts")?.chunks(2).map(pair).collect::<Option<_>>()?;
                Self::Prices {
                    scale: scale as u64,
                    edges: numbers("m")?,
                    cuts,
                    loose: indexes("loose")?,
                }
            }
            ("list", []) => Self::List,
            ("branch", &[edge, first]) => Self::Branch { edge: index(edge)?, take: first == 1 },
            ("split", &[vertex, least, first]) => Self::Split {
                vertex: index(vertex)?,
                edges: indexes("m")?,
                least: least.try_into().ok()?,
                enough: first == 1,
            },
            ("degree", &[vertex, least, first]) => Self::Degree {
                vertex: index(vertex)?,
                least: least.try_into().ok()?,
                enough: first == 1,
            },
            ("odd", []) => Self::Cut(Inequality::Odd { edges: indexes("m")?, odd: indexes("at")? }),
            ("reach", &[from, to]) => Self::Cut(Inequality::Reach {
                from: index(from)?,
                to: index(to)?,
                vertices: [indexes("at")?, indexes("outside")?].concat(),
            }),
            ("corner", &[e, f, g, beyond]) => Self::Cut(Inequality::Corner {
                edges: [index(e)?, index(f)?, index(g)?],
                beyond: index(beyond)?,
            }),
            _ => return None,
        })
    }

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
            Self::Cut(Inequality::Odd { edges, odd }) => {
                writeln!(out, "odd")?;
                write_indexes("m", edges, out)?;
                write_indexes("at", odd, out)
            }
            Self::Cut(Inequality::Reach { from, to, vertices }) => {
                writeln!(out, "reach {} {}", from + 1, to + 1)?;
                write_indexes(if vertices.contains(to) { "at" } else { "outside" }, vertices, out)
            }
            Self::Cut(Inequality::Corner { edges: [e, f, g], beyond }) => {
                writeln!(out, "corner {} {} {} {}", e + 1, f + 1, g + 1, beyond + 1)
            }
            Self::Degree { vertex, least, enough } => {
                writeln!(out, "degree {} {least} {}", vertex + 1, u8::from(*enough))
            }

            Self::Tables(tables) => {
                writeln!(out, "tables")?;
                write_indexes("m", tables, out)
            }
            Self::Empty => writeln!(out, "empty"),
        }
    }
}

fn write_indexes(keyword: &str, indexes: &[u32], out: &mut dyn Write) -> io::Result<()> {
    write_list(keyword, indexes.iter().map(|index| index + 1), out)
}
