//! Maps a solution of cost 0 back to the problem that the instance was reduced from.
//!
//! The names that the reductions give to colours and vertices are all that this needs, so neither
//! the source nor the generator's options have to be kept.

use itertools::Itertools;

use super::error::{GenerateError, require};
use crate::model::{Instance, Solution};

/// The names of the colours for true and for false.
pub(super) const FORMULA_COLOURS: [&str; 2] = ["A", "B"];
/// With a number after it, the name of the vertex at which a variable's value shows.
pub(super) const VARIABLE: &str = "variable ";
/// The name of the colour that stands for no source vertex.
pub(super) const CLIQUE_COLOUR: &str = "white";
/// With a number after it, the name of a source vertex's colour.
pub(super) const SOURCE_VERTEX: &str = "vertex ";

/// A solution of the problem that an instance was reduced from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoded {
    /// The value of each variable, in order.
    Assignment(Vec<bool>),
    /// The clique's vertices, ascending and counting from 0.
    Clique(Vec<u32>),
}

/// What a solution of cost 0 says about the source of [`one_in_three`](super::one_in_three()),
/// its planar form or [`clique`](super::clique()). Panics unless it solves `instance`.
pub fn decode(instance: &Instance, solution: &Solution) -> Result<Decoded, GenerateError> {
    let colour = |wanted| instance.colour_names().find(|&(_, name)| name == wanted).map(|c| c.0);
    let variables = numbered(instance.vertex_names(), VARIABLE);
    let members = numbered(instance.colour_names(), SOURCE_VERTEX);
    let [truth, falsity] = FORMULA_COLOURS.map(colour);
    let is_empty = instance.vertex_count() == 0;
    let is_formula = truth.and(falsity).is_some() && (is_empty || !variables.is_empty());
    let is_clique =
        colour(CLIQUE_COLOUR).is_some() && (!members.is_empty() || colour("padding 1").is_some());
    let in_order = variables.iter().zip(0..).all(|(&(number, _), place)| number == place);
    let reason = "the instance lacks the names that the reductions give to colours and vertices";
    require(is_formula && in_order || is_clique, reason)?;
    require(solution.cost() == 0, "only a solution of cost 0 solves the source problem")?;
    if is_formula {
        let is_true =
            |&edge: &u32| Some(instance.edge(edge).colour) == truth && solution.contains(edge);
        let values =
            variables.iter().map(|&(_, switch)| instance.edges_at(switch).iter().any(is_true));
        return Ok(Decoded::Assignment(values.collect()));
    }
    let used =
        solution.edges().iter().map(|&edge| instance.edge(edge).colour).sorted().collect_vec();
    let chosen = members.into_iter().filter(|(_, colour)| used.binary_search(colour).is_ok());
    Ok(Decoded::Clique(chosen.map(|(vertex, _)| vertex).collect()))
}

/// The things named `prefix` and a number, each after that number counting from 0, in its order.
fn numbered<'a>(names: impl Iterator<Item = (u32, &'a str)>, prefix: &str) -> Vec<(u32, u32)> {
    let number = |name: &str| name.strip_prefix(prefix)?.parse::<u32>().ok()?.checked_sub(1);
    names.filter_map(|(named, name)| Some((number(name)?, named))).sorted().collect()
}
