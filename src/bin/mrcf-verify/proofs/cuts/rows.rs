//! The inequalities that a `cuts` proof may use.

use itertools::Itertools;

use crate::input::cursor::Cursor;
use crate::problem::part::{End, Part};
use crate::verdict::Failure;

const NOT_WHOLE: &str = "this row needs a `whole` block";

/// Something that a solution has or has not, and so counts 1 or 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Edge(u32),
    /// A vertex with a number of edges.
    Degree(u32, u32),
    /// A counted vertex with at least so many edges of a colour.
    Count(u32, u32, u8),
    /// Two ends at one vertex, ascending.
    Pair(End, End),
}

impl Term {
    pub fn pair(a: End, b: End) -> Self {
        Self::Pair(a.min(b), a.max(b))
    }
}

/// The edges that leave each of some sets of vertices, and multiples of some terms, sum to at least the right side.
#[derive(Default)]
pub struct Row {
    pub sets: Vec<Vec<u32>>,
    pub terms: Vec<(Term, i16)>,
    pub right_side: i32,
}

/// The next row, if one follows.
pub fn read(
    part: &Part,
    is_counted: impl Fn(usize) -> bool,
    lines: &mut Cursor,
) -> Result<Option<Row>, Failure> {
    let mut row = Row::default();
    if lines.take_if("edge")? {
        row.terms.push((Term::Edge(lines.index("edge", part.edges.len())? as u32), 1));
    } else if lines.take_if("absent")? {
        row.terms.push((Term::Degree(lines.index("vertex", part.vertex_count())? as u32, 0), 1));
    } else if lines.take_if("degree")? {
        let (vertex, least) = (lines.index("vertex", part.vertex_count())?, lines.number::<u32>()?);
        let enough = counts(part, vertex).filter(|&count| count >= least);
        row.terms.extend(enough.map(|count| (Term::Degree(vertex as u32, count), 1)));
    } else if lines.take_if("count")? {
        let (vertex, least) = (lines.index("vertex", part.vertex_count())?, lines.number::<u8>()?);
        let colour = lines.index("colour", u32::MAX as usize)?;
        lines.require(
            is_counted(vertex) && least > 0,
            "`count` needs a counted vertex and an edge",
        )?;
        row.terms.push((Term::Count(vertex as u32, colour as u32, least), 1));
    } else if lines.take_if("spanning")? {
        lines.require(part.is_connected, NOT_WHOLE)?;
        row.right_side = -2;
        for vertex in 0..part.vertex_count() {
            let counts = counts(part, vertex).filter(|&count| count > 0);
            row.terms.extend(counts.map(|k| (Term::Degree(vertex as u32, k), k as i16 - 2)));
        }
    } else if lines.take_if("reach")? {
        lines.require(part.is_connected, NOT_WHOLE)?;
        reach(part, &mut row, lines)?;
    } else if lines.take_if("blossom")? {
        blossom(part, &mut row, lines)?;
    } else {
        return Ok(None);
    }
    Ok(Some(row))
}

/// Whether a vertex has at most two edges in every solution.
pub fn is_narrow(part: &Part, vertex: usize) -> bool {
    counts(part, vertex).all(|count| count <= 2)
}

fn counts(part: &Part, vertex: usize) -> impl Iterator<Item = u32> + Clone {
    part.possible_degrees(vertex).iter().map(|degree| degree.count).dedup()
}

/// The terms that sum to 1 if a vertex has an odd degree.
fn odd(part: &Part, vertex: usize) -> impl Iterator<Item = (Term, i16)> {
    let counts = counts(part, vertex).filter(|count| count % 2 == 1);
    counts.map(move |count| (Term::Degree(vertex as u32, count), 1))
}

fn leaves(part: &Part, set: &[usize], edge: usize) -> bool {
    let [u, v] = part.edges[edge].vertices.map(|end| set.binary_search(&(end as usize)).is_ok());
    u != v
}

fn reach(part: &Part, row: &mut Row, lines: &mut Cursor) -> Result<(), Failure> {
    let count = part.vertex_count();
    let (outside, inside) = (lines.index("vertex", count)?, lines.index("vertex", count)?);
    let need: i16 = lines.number()?;
    lines.require(need == 1 || need == 2, "a set needs 1 or 2 edges")?;
    let set = lines.set("at", "vertex", count)?;
    let reason = "the set must have the second vertex, and not the first";
    lines.require(set.contains(&inside) && !set.contains(&outside), reason)?;
    row.terms.extend([outside, inside].map(|vertex| (Term::Degree(vertex as u32, 0), need)));
    row.terms.extend(set.iter().filter(|_| need == 2).flat_map(|&vertex| odd(part, vertex)));
    let flips = lines.set("flip", "end", 2 * part.edges.len())?;
    let flips = flips.into_iter().map(|end| End::new(end / 2, end % 2)).collect_vec();
    for ends in flips.chunk_by(|a, b| a.edge() == b.edge()) {
        if ends.len() == 2 || !leaves(part, &set, ends[0].edge()) {
            row.terms.push((Term::Edge(ends[0].edge() as u32), 2));
        }
    }
    let by_vertex = flips.iter().map(|&end| (part.vertex(end), end)).sorted().collect_vec();
    for ends in by_vertex.chunk_by(|a, b| a.0 == b.0) {
        let may_flip = ![outside, inside].contains(&ends[0].0) && is_narrow(part, ends[0].0);
        lines.require(may_flip, format_args!("no end can flip at vertex {}", ends[0].0 + 1))?;
        row.terms.extend(ends.iter().array_combinations().map(|[a, b]| (Term::pair(a.1, b.1), -2)));
    }
    row.sets.push(set.into_iter().map(|vertex| vertex as u32).collect());
    row.right_side = need.into();
    Ok(())
}

fn blossom(part: &Part, row: &mut Row, lines: &mut Cursor) -> Result<(), Failure> {
    let set = lines.set("at", "vertex", part.vertex_count())?;
    let teeth = lines.set("teeth", "edge", part.edges.len())?;
    lines.require(
        teeth.iter().all(|&edge| leaves(part, &set, edge)),
        "a tooth must leave the set",
    )?;
    let (always_odd, others): (Vec<usize>, Vec<usize>) =
        set.iter().partition(|&&vertex| counts(part, vertex).all(|count| count % 2 == 1));
    let reason = "the teeth and the vertices of odd degree must be an odd number";
    lines.require((teeth.len() + always_odd.len()) % 2 == 1, reason)?;
    row.terms.extend(teeth.iter().map(|&edge| (Term::Edge(edge as u32), -2)));
    row.terms.extend(others.into_iter().flat_map(|vertex| odd(part, vertex)));
    row.sets.push(set.into_iter().map(|vertex| vertex as u32).collect());
    row.right_side = 1 - teeth.len() as i32;
    Ok(())
}
