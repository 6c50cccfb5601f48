//! Reads an answer back. Parser functions carry the rule names of `grammars/answer.ebnf`.
//!
//! The edges and the cost are checked against the instance. The status and the bound are not.

use nom::Parser;
use serde::Deserialize;

use crate::io::text::line::{
    Fault, Parsed, end_of_line, index, is_comment, keyword, number, optional_last, split_word, word,
};
use crate::io::text::{ReadError, Source, quoted};
use crate::model::{Answer, Instance, Move, Solution, Status};

/// What an answer states, in the terms of the JSON form.
#[derive(Default, Deserialize)]
struct Claim {
    status: String,
    cost: Option<u64>,
    bound: Option<u64>,
    edges: Option<Vec<ClaimedEdge>>,
    routes: Option<Vec<ClaimedRoute>>,
    /// The `e` lines in their order and directions.
    #[serde(skip)]
    moves: Vec<Move>,
}

/// Only a walk needs it.
#[derive(Default, Deserialize)]
#[serde(default)]
struct ClaimedRoute {
    edges: Vec<u32>,
    reversed: Vec<bool>,
}

/// Every field counts from 1.
#[derive(Deserialize)]
struct ClaimedEdge {
    number: u64,
    u: u64,
    v: u64,
    colour: u64,
}

/// Reads an answer to `instance`: as lines, as JSON, or from the start of a certificate.
///
/// This checks the solution and its cost, but takes the status and the bound on trust.
pub fn read_answer(
    source_name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Answer, ReadError> {
    let source = Source::decode(source_name, bytes)?;
    let claim = if source.text().trim_start().starts_with('{') {
        serde_json::from_str(source.text()).map_err(|error| source.error(error))?
    } else {
        answer(&source, instance)?
    };
    check(claim, instance).map_err(|cause| source.error(cause))
}

fn answer(source: &Source, instance: &Instance) -> Result<Claim, ReadError> {
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let first =
        lines.next().ok_or_else(|| source.error("the file holds no answer: no `s` line"))?;
    let mut claim = Claim { status: source.parse(first, status)?.to_owned(), ..Claim::default() };
    for line in lines {
        match split_word(line) {
            ("o" | "O", rest) if claim.cost.is_none() => {
                claim.cost = Some(source.parse(rest, value)?)
            }
            ("b" | "B", rest) if claim.bound.is_none() => {
                claim.bound = Some(source.parse(rest, value)?)
            }
            ("e" | "E", rest) => {
                let (edge, step) = source.parse(rest, |rest| chosen_edge(rest, instance))?;
                claim.moves.extend(instance.walk().map(|_| step));
                claim.edges.get_or_insert_default().push(edge);
            }
            (kind, _) if kind.eq_ignore_ascii_case("proof") => break,
            _ => return Err(source.error_at(line, "expected an `e` line, or one `o` or `b` line")),
        }
    }
    Ok(claim)
}

fn status(line: &str) -> Parsed<'_, &str> {
    (keyword("s"), word("a status"), end_of_line).map(|((), status, ())| status).parse(line)
}

fn value(input: &str) -> Parsed<'_, u64> {
    (number("a cost"), end_of_line).map(|(value, ())| value).parse(input)
}

fn chosen_edge<'a>(input: &'a str, instance: &Instance) -> Parsed<'a, (ClaimedEdge, Move)> {
    let (rest, (edge, u, v, colour)) = (
        index("an edge", instance.edge_count()),
        number("a vertex"),
        number("a vertex"),
        number("a colour"),
    )
        .parse(input)?;
    let (rest, is_reversed) = match instance.walk() {
        Some(_) if u == v => {
            optional_last(keyword("reversed")).map(|word| word.is_some()).parse(rest)?
        }
        _ => (end_of_line(rest)?.0, u != u64::from(instance.edge(edge).u) + 1),
    };
    let step = Move { edge, is_reversed };
    let edge = ClaimedEdge { number: u64::from(edge) + 1, u, v, colour };
    edge.find_in(instance).map_err(|cause| Fault::stated(input, cause))?;
    Ok((rest, (edge, step)))
}

impl ClaimedEdge {
    fn find_in(&self, instance: &Instance) -> Result<u32, String> {
        let index = self.number.checked_sub(1).and_then(|index| usize::try_from(index).ok());
        let agrees = index.and_then(|index| instance.edges().get(index)).is_some_and(|edge| {
            let [u, v, colour] = [edge.u, edge.v, edge.colour].map(|index| u64::from(index) + 1);
            let ends = (self.u, self.v);
            colour == self.colour && (ends == (u, v) || ends == (v, u) && !instance.is_directed())
        });
        if agrees {
            return Ok(self.number as u32 - 1);
        }
        Err(format!("the instance has no edge {} with these ends and colour", self.number))
    }
}

fn check(claim: Claim, instance: &Instance) -> Result<Answer, String> {
    use Status::{Feasible, Infeasible, No, Optimal, Unknown, Yes};
    let status = [Optimal, Infeasible, Yes, No, Feasible, Unknown]
        .into_iter()
        .find(|status| status.to_string().eq_ignore_ascii_case(&claim.status))
        .ok_or_else(|| format!("{} is not a status", quoted(&claim.status)))?;
    let edges = claim.edges.unwrap_or_default();
    if !matches!(status, Optimal | Yes | Feasible) {
        if claim.cost.is_some() || !edges.is_empty() {
            return Err(format!("an answer with the status {status} has no cost and no edges"));
        }
        return Ok(Answer::new(status, None, claim.bound));
    }
    const HINT: &str = "is the answer for this instance, with these options?";
    let edges = edges.iter().map(|edge| edge.find_in(instance)).collect::<Result<_, _>>()?;
    let solution = match (instance.walk(), claim.routes.as_deref()) {
        (None, _) => Solution::new(instance, edges),
        (Some(_), None) => Solution::of_walk(instance, claim.moves),
        (Some(_), Some([route]))
            if route.edges.len() == route.reversed.len() && !route.edges.contains(&0) =>
        {
            let moves = route.edges.iter().zip(&route.reversed);
            Solution::of_walk(
                instance,
                moves.map(|(edge, &is_reversed)| Move { edge: edge - 1, is_reversed }).collect(),
            )
        }
        _ => return Err(format!("a walk is one route, with `reversed` for each edge; {HINT}")),
    };
    let solution = solution.map_err(|error| format!("{error}; {HINT}"))?;
    match claim.cost {
        Some(cost) if cost == solution.cost() => {
            Ok(Answer::new(status, Some(solution), claim.bound))
        }
        Some(cost) => Err(format!("the edges cost {}, not {cost}; {HINT}", solution.cost())),
        None => Err(format!("an answer with the status {status} needs its cost")),
    }
}
