//! Writes an instance in any format, and says what each would lose of it.

use std::io::{self, Write};

use itertools::Itertools;

use super::formats::{csv, dimacs, gr, graphml, json, mrcf};
use super::network::{DEFAULT_R, DistinctLabels, Format, is_unprintable, tidy, without_parallels};
use crate::model::{DegreeRule, Instance};

impl Format {
    /// Writes as much of the instance as this format can hold. Fails for a format that is only read.
    pub fn write(self, instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        match self {
            Self::Mrcf => mrcf::write_mrcf(instance, out),
            Self::Gr => gr::write_gr(instance, out),
            Self::Dimacs => dimacs::write(instance, out),
            Self::Csv => csv::write(instance, b',', out),
            Self::Tsv => csv::write(instance, b'\t', out),
            Self::Json => json::write(instance, out),
            Self::Graphml => graphml::write(instance, out),
            _ => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                format!("{} is read, but not written", self.name()),
            )),
        }
    }

    /// What [`write`](Self::write) would drop from this instance, as phrases for a message.
    pub fn losses(self, instance: &Instance) -> Vec<&'static str> {
        let edges = instance.edges();
        let of_graph = match self {
            Self::Mrcf | Self::Json => return Vec::new(),
            Self::Gr | Self::Dimacs => {
                let plain = self == Self::Gr;
                let kept = without_parallels(edges, |edge| if plain { 0 } else { edge.colour });
                let parallel =
                    if plain { "parallel edges" } else { "parallel edges of one colour" };
                vec![
                    (plain && edges.iter().any(|edge| edge.colour != 0), "colours"),
                    (kept.len() < edges.len(), parallel),
                    (edges.iter().any(|edge| edge.weight != 0), "weights"),
                    (names(instance).next().is_some(), "names"),
                    (instance.is_directed(), "directions"),
                ]
            }
            Self::Csv | Self::Tsv | Self::Graphml => {
                let by_name = self != Self::Graphml;
                let isolated = (0..instance.vertex_count()).any(|v| instance.degree(v) == 0);
                let shared = DistinctLabels::of_colours(instance).are_numbered()
                    || by_name && DistinctLabels::of_vertices(instance).are_numbered();
                let untidy = |name: &str| name.contains(is_unprintable) || tidy(name) != name;
                vec![
                    (by_name && isolated, "vertices without edges"),
                    (shared, "equal names (their numbers are added)"),
                    (names(instance).any(untidy), "invisible characters in names"),
                    (
                        by_name && instance.is_directed(),
                        "directions (--directed reads each row as an arc)",
                    ),
                ]
            }
            _ => return vec!["everything"],
        };
        let costs = instance.costs();
        let used_colours = edges.iter().map(|edge| edge.colour).sorted_unstable().dedup().count();
        let ruled = *instance.default_rule() != DegreeRule::exactly(instance.r())
            || instance.own_rules().next().is_some();
        let prices_turns = instance.listed_turns().iter().any(|turn| turn.cost.is_some());
        let of_problem = [
            (used_colours.max(1) < instance.colour_count() as usize, "unused colours"),
            (u64::from(instance.r()) != DEFAULT_R, "the degree r"),
            (
                costs.default_pairs() != (Some(0), Some(1))
                    || costs.listed_pairs().next().is_some(),
                "reload costs",
            ),
            (instance.turn_rate().is_some() || prices_turns, "turn costs"),
            (instance.forbids_pairs(), "forbidden pairs"),
            (ruled, "degree rules"),
            (
                instance.is_connected() && instance.walk().is_none(),
                "the demand for one connected piece",
            ),
            (instance.walk().is_some(), "the demand for a walk, and its tasks"),
            (
                (0..instance.edge_count()).any(|edge| !instance.bends(edge).is_empty()),
                "the edges' bends",
            ),
            (self != Self::Graphml && instance.positions().next().is_some(), "positions"),
            (instance.budget().is_some(), "the budget"),
        ];
        of_graph
            .into_iter()
            .chain(of_problem)
            .filter_map(|(lost, what)| lost.then_some(what))
            .collect()
    }
}

fn names(instance: &Instance) -> impl Iterator<Item = &str> {
    instance.vertex_names().chain(instance.colour_names()).map(|(_, name)| name)
}
