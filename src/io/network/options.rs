//! How to read a file, and what to add to it.

use std::num::NonZeroU64;

use super::format::Format;

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What a walk must travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cover {
    /// Every edge or arc.
    Edges,
    /// The same, but one of an arc and its opposite will do.
    Streets,
}

/// The options of [`import`](crate::io::import), which mirror those of the command line.
///
/// Amounts are text, so that decimals stay exact until `scale` makes them whole.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The format, in place of the one that the content shows.
    pub format: Option<Format>,
    /// The code page of files that are not Unicode, by its WHATWG label.
    pub encoding: Option<String>,
    /// The degree of every vertex without a rule of its own.
    pub r: Option<u64>,
    /// The budget.
    pub budget: Option<String>,
    /// The rule of every vertex without its own, such as `0:15 2`.
    pub degrees: Option<String>,
    /// Vertices by name, each with its rule.
    pub degrees_at: Vec<(String, String)>,
    /// The name and bytes of a table of vertex names and rules.
    pub degrees_file: Option<(String, Vec<u8>)>,
    /// The name and bytes of a cost matrix or list of pairs, which replaces the file's listed costs.
    pub costs_file: Option<(String, Vec<u8>)>,
    /// The cost of equal colours that are not listed.
    pub same_cost: Option<String>,
    /// The cost of different colours that are not listed.
    pub change_cost: Option<String>,
    /// Multiplies every cost, price, weight and budget.
    pub scale: Option<NonZeroU64>,
    /// The decimal mark of tables, where it would be ambiguous.
    pub decimal_mark: Option<DecimalMark>,
    /// Whether a CSV file has a header, where it would be ambiguous.
    pub header: Option<bool>,
    /// The CSV column of one end, by name or by number from 1.
    pub source_column: Option<String>,
    /// The CSV column of the other end.
    pub target_column: Option<String>,
    /// The column or edge attribute that holds the colour.
    pub colour_column: Option<String>,
    /// The column or edge attribute that holds the weight.
    pub weight_column: Option<String>,
    /// Makes every weight 0.
    pub no_weights: bool,
    /// Colours the edges at random with this many colours, in place of the file's.
    pub random_colours: Option<u32>,
    /// The seed of the random colours.
    pub colour_seed: u64,
    /// Keeps the file's directions. An edge without one becomes two opposite arcs.
    pub directed: bool,
    /// Asks that the chosen edges form one connected piece.
    pub connected: bool,
    /// Asks for a path between these two vertices: they have one edge each, and others none or two.
    pub trip: Option<(String, String)>,
    /// The name and bytes of a table of turns, with rows of from, via, to and cost.
    pub turns_file: Option<(String, Vec<u8>)>,
    /// What each turn costs for a radian of its angle, on top of what its colours cost.
    pub turn_cost: Option<String>,
    /// The name and bytes of a table of vertices and their coordinates.
    pub positions_file: Option<(String, Vec<u8>)>,
    /// Rounds each amount to the nearest whole number, after `scale`.
    pub round: bool,
    /// Makes one edge of those with the same ends and colour.
    pub merge_repeats: bool,
    /// The colour of edges that have none.
    pub missing_colour: Option<String>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// Stops of a GTFS feed that are within this many metres are one station.
    pub join_stops: Option<f64>,
    /// Vertices by name that the route must pass, in any order. It may pass the others.
    pub visit: Vec<String>,
    /// The name and bytes of a list of such vertices, each perhaps with the price of leaving it out.
    pub visit_file: Option<(String, Vec<u8>)>,
    /// Asks that the route pass every vertex.
    pub visit_all: bool,
    /// Asks for one walk, which may repeat vertices and edges: closed, or open with `trip`.
    pub walk: bool,
    /// Asks for a walk that travels these.
    pub cover: Option<Cover>,
    /// Asks for a walk that travels one edge for each value of this column or edge attribute.
    pub cover_column: Option<String>,
    /// The cost, perhaps `inf`, of going straight back along an edge or its opposite arc.
    pub u_turn_cost: Option<String>,
    /// Leaves out the tasks that a walk cannot reach or cannot come back from.
    pub skip_unreachable: bool,
}

impl ImportOptions {
    /// Whether some option could change a complete instance.
    pub(crate) fn adjusts(&self) -> bool {
        let texts = [&self.budget, &self.degrees, &self.same_cost, &self.change_cost];
        texts.iter().any(|text| text.is_some())
            || self.r.is_some()
            || !self.degrees_at.is_empty()
            || self.degrees_file.is_some()
            || self.costs_file.is_some()
            || self.scale.is_some()
            || self.no_weights
            || self.directed
            || self.connected
            || self.merge_repeats
            || self.trip.is_some()
            || self.turns_file.is_some()
            || self.turn_cost.is_some()
            || self.positions_file.is_some()
            || self.random_colours.is_some()
            || self.join_stops.is_some()
            || self.visits()
            || self.walks()
            || self.u_turn_cost.is_some()
            || self.skip_unreachable
    }

    pub(crate) fn walks(&self) -> bool {
        self.walk || self.cover.is_some() || self.cover_column.is_some()
    }

    pub(crate) fn visits(&self) -> bool {
        self.visit_all || !self.visit.is_empty() || self.visit_file.is_some()
    }

    pub(crate) fn factor(&self) -> u64 {
        self.scale.map_or(1, NonZeroU64::get)
    }
}
