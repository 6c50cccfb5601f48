//! TSPLIB's symmetric and asymmetric tours, which are complete graphs, and its Hamiltonian cycle
//! problems, which list their edges.

mod metric;
mod read;

use std::collections::HashSet;

use itertools::Itertools;

use crate::io::network::{Draft, PlainGraph, Positions, Reading, Rounding, complete_graph};
use crate::io::text::ReadError;
use metric::Layout;
use read::{Kind, Pair, Problem};

/// The most pairs of edges that fixed edges may forbid.
const MOST_BANS: usize = 20_000_000;

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    let problem = Problem::read(reading.source)?;
    let mut draft = match problem.kind {
        Kind::Hamiltonian => unweighted(&problem, reading)?,
        _ if problem.is_explicit => from_matrix(&problem, reading)?,
        _ => from_points(&problem, reading)?,
    };
    if let Some(listed) = problem.edges.as_ref().filter(|_| problem.kind != Kind::Hamiltonian) {
        let listed: HashSet<_> = listed.iter().map(|&(ends, _)| problem.key(ends)).collect();
        draft.edges.retain(|edge| listed.contains(&problem.key(edge.ends())));
        reading.facts.push("only the listed edges".to_owned());
    }
    draft.positions = problem.positions();
    fix_edges(&problem, &mut draft, reading)?;
    Ok(draft)
}

impl Problem<'_> {
    /// The same for all edges or arcs that a listed pair stands for.
    fn key(&self, [u, v]: [u32; 2]) -> [u32; 2] {
        if self.kind == Kind::Asymmetric { [u, v] } else { [u.min(v), u.max(v)] }
    }

    /// Points in space have none, as their angles would be wrong.
    fn positions(&self) -> Positions {
        let is_flat = self.dimensions() == 2 && !self.points.is_empty();
        let points = if is_flat { &self.points } else { &self.display };
        let on_globe = self.metric.and_then(|metric| metric.on_globe).filter(|_| is_flat);
        let place = on_globe.unwrap_or(|[x, y, _]| (x, y));
        let points = points.iter().map(|(&vertex, &point)| (vertex, place(point))).collect();
        Positions { points, is_geographic: on_globe.is_some() }
    }
}

fn unweighted(problem: &Problem, reading: &mut Reading) -> Result<Draft, ReadError> {
    let missing = || reading.source.error("there is no EDGE_DATA_SECTION with edges");
    let mut graph = PlainGraph::new(problem.size);
    for &(ends, word) in problem.edges.as_ref().ok_or_else(missing)? {
        graph.add(word, ends, 0);
    }
    reading.facts.push("the listed edges, no weight".to_owned());
    Ok(Draft { is_coloured: true, ..graph.finish(reading) })
}

fn from_points(problem: &Problem, reading: &mut Reading) -> Result<Draft, ReadError> {
    let missing = || reading.source.error("there is no line such as `EDGE_WEIGHT_TYPE: EUC_2D`");
    let metric = problem.metric.ok_or_else(missing)?;
    if !problem.weights.is_empty() {
        return Err(reading.source.error("listed weights need `EDGE_WEIGHT_TYPE: EXPLICIT`"));
    }
    let points = problem.points.values().copied().collect_vec();
    check_count("points", problem.size as usize, points.len(), reading)?;
    let is_directed = reading.options.directed || problem.kind == Kind::Asymmetric;
    let mut rounding = Rounding::new(reading, metric.round);
    let draft = complete_graph(points.len(), is_directed, reading, |u, v| {
        Ok(Some(rounding.weight((metric.distance)(points[u], points[v]))))
    })?;
    rounding.warn("", reading);
    reading.facts.push("points, all joined, weight their rounded distance".to_owned());
    Ok(draft)
}

fn from_matrix(problem: &Problem, reading: &mut Reading) -> Result<Draft, ReadError> {
    let missing =
        || reading.source.error("there is no line such as `EDGE_WEIGHT_FORMAT: UPPER_ROW`");
    let (layout, size) = (problem.layout.ok_or_else(missing)?, problem.size as usize);
    check_count("weights", layout.len(size), problem.weights.len(), reading)?;
    let word = |from, to| problem.weights[layout.place(size, from, to)];
    let differs = |&(u, v): &(usize, usize)| word(u, v).parse::<f64>() != word(v, u).parse();
    let uneven = (layout == Layout::Full && problem.kind == Kind::Symmetric)
        .then(|| (0..size).flat_map(|u| (0..u).map(move |v| (u, v))).find(differs));
    if let Some((u, v)) = uneven.flatten() {
        let cause = "this weight differs from its mirror image; such a matrix needs `TYPE: ATSP`";
        return Err(reading.source.error_at(word(u, v), cause));
    }
    let is_directed = reading.options.directed || problem.kind == Kind::Asymmetric;
    reading.facts.push("all joined, weight the matrix's entry".to_owned());
    complete_graph(size, is_directed, reading, |u, v| reading.weight(word(u, v)).map(Some))
}

fn check_count(
    what: &str,
    promised: usize,
    found: usize,
    reading: &Reading,
) -> Result<(), ReadError> {
    let hint = if found <= promised { "; is it cut short?" } else { "" };
    let cause = format!("the header promises {promised} {what} but the file lists {found}{hint}");
    if found == promised && found > 0 { Ok(()) } else { Err(reading.source.error(cause)) }
}

/// A vertex of degree 2 has a certain edge if every pair of its other edges is forbidden.
fn fix_edges(problem: &Problem, draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let Some(&(_, first)) = problem.fixed.first() else { return Ok(()) };
    let (source, options) = (reading.source, reading.options);
    if options.r.is_some_and(|r| r != 2)
        || options.degrees.is_some()
        || options.trip.is_some()
        || options.degrees_file.is_some()
        || !options.degrees_at.is_empty()
        || options.visits()
        || options.walks()
    {
        let cause =
            "a FIXED_EDGES_SECTION needs degree 2 at every vertex, which the options change";
        return Err(source.error_at(first, cause));
    }
    let fixed = problem.fixed.iter().unique_by(|&&(ends, _)| problem.key(ends));
    let by_tail = fixed.into_group_map_by(|([tail, _], _): &&Pair| *tail);
    let ends = (0..).zip(&draft.edges).flat_map(|(e, edge)| edge.ends().map(|end| (end, e)));
    let at = ends.filter(|(end, _)| by_tail.contains_key(end)).into_group_map();
    for (&vertex, pairs) in by_tail.iter().sorted_by_key(|&(vertex, _)| vertex) {
        let edges = at.get(&vertex).map_or(&[][..], Vec::as_slice);
        for &&(ends, word) in pairs {
            let mut others = edges.to_vec();
            others.retain(|&e: &u32| {
                problem.key(draft.edges[e as usize].ends()) != problem.key(ends)
            });
            if others.len() == edges.len() {
                return Err(source.error_at(word, "this fixed edge is not in the graph"));
            }
            if draft.turns.len() + others.len().pow(2) / 2 > MOST_BANS {
                let cause =
                    format!("the fixed edges forbid over {MOST_BANS} pairs, which is the limit");
                return Err(source.error_at(word, cause));
            }
            let enters = |e: u32| draft.edges[e as usize].v == vertex;
            for [&e, &f] in others.iter().array_combinations() {
                if !draft.is_directed || enters(e) != enters(f) {
                    let pair = if draft.is_directed && enters(f) { [f, e] } else { [e, f] };
                    draft.turns.push(((vertex, pair), None));
                }
            }
        }
    }
    reading.facts.push(format!("{} fixed edge(s)", problem.fixed.len()));
    Ok(())
}
