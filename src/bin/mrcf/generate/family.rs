//! The options that put random colours, costs and weights on a family's graph.

use std::ops::RangeInclusive;

use itertools::Itertools;
use mrcf::DegreeRule;
use mrcf::generate::{Family, Style, random};

use super::shared::Shared;
use crate::failure::Failure;

#[derive(clap::Args)]
pub(super) struct Board {
    /// The number of rows
    pub(super) rows: u32,
    /// The number of columns
    pub(super) columns: u32,
    #[command(flatten)]
    pub(super) style: StyleArgs,
}

#[derive(clap::Args)]
pub(super) struct StyleArgs {
    /// Give each edge one of this many colours
    #[arg(long, alias = "colors", value_name = "Q", default_value_t = 4)]
    colours: u32,
    /// Draw the cost of each pair of different colours from this range, ends included
    #[arg(long, value_name = "LOW..HIGH", default_value = "1..10", value_parser = range)]
    cost_range: RangeInclusive<u64>,
    /// The cost of equal colours
    #[arg(long, value_name = "COST", default_value_t = 0)]
    same_cost: u64,
    /// Draw the weight of each edge from this range, ends included
    #[arg(long, value_name = "LOW..HIGH", default_value = "0", value_parser = range)]
    weights: RangeInclusive<u64>,
    /// The degrees that every vertex may have in place of R, with prices, such as '0:15 2'
    #[arg(long, value_name = "RULE")]
    degrees: Option<DegreeRule>,
    /// Make each edge two opposite arcs
    #[arg(long)]
    directed: bool,
    /// Draw a cost for each pair of edges that meet from this range, in place of their colours' cost
    #[arg(long, value_name = "LOW..HIGH", value_parser = range)]
    turns: Option<RangeInclusive<u64>>,
    /// Forbid each pair of edges that meet with this probability
    #[arg(long, value_name = "P", default_value_t = 0.0)]
    forbid: f64,
    /// Ask for one connected piece
    #[arg(long)]
    connected: bool,
    /// Number the vertices and edges at random; the optimum stays the same
    #[arg(long)]
    shuffle: bool,
    #[command(flatten)]
    shared: Shared,
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    let ends = low.parse().ok().zip(high.parse().ok());
    ends.map(|(low, high)| low..=high).ok_or("expected a number, or a range such as 1..10")
}

impl StyleArgs {
    /// `words` name the family as the command line does.
    pub(super) fn generate(&self, family: Family, words: &str) -> Result<(), Failure> {
        let mut style = Style::default();
        (style.colours, style.r, style.seed) = (self.colours, self.shared.r, self.shared.seed);
        (style.costs, style.same_cost) = (self.cost_range.clone(), self.same_cost);
        (style.weights, style.degrees) = (self.weights.clone(), self.degrees.clone());
        (style.shuffle, style.directed, style.connected) =
            (self.shuffle, self.directed, self.connected);
        (style.turns, style.forbidden) = (self.turns.clone(), self.forbid);
        let instance = random(family, &style).map_err(Failure::input)?;
        self.shared.write(&format!("mrcf generate {words} {}", options(&style)), &instance)
    }
}

/// The options that make this style again.
fn options(style: &Style) -> String {
    let Style { colours, r, same_cost, seed, .. } = style;
    let [costs, weights] =
        [&style.costs, &style.weights].map(|range| format!("{}..{}", range.start(), range.end()));
    let mut options = format!(
        "-r {r} --colours {colours} --cost-range {costs} --same-cost {same_cost} \
         --weights {weights} --seed {seed}"
    );
    if let Some(rule) = &style.degrees {
        let priced =
            |word: &str| if word.contains(':') { word.to_owned() } else { format!("{word}:0") };
        options += &format!(" --degrees '{}'", rule.to_string().split(' ').map(priced).format(" "));
    }
    if let Some(turns) = &style.turns {
        options += &format!(" --turns {}..{}", turns.start(), turns.end());
    }
    if style.forbidden > 0.0 {
        options += &format!(" --forbid {}", style.forbidden);
    }
    let flags = [
        (style.directed, " --directed"),
        (style.connected, " --connected"),
        (style.shuffle, " --shuffle"),
    ];
    options.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1));
    options
}
