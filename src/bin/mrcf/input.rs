//! The instance argument, and the options that supply what its file lacks.

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use clap::{ArgAction, ValueEnum};
use itertools::Itertools;
use mrcf::Instance;
use mrcf::io::{Cover, DecimalMark, Format, ImportOptions};

use crate::failure::Failure;
use crate::{console, streams};

const PROBLEM: &str = "What the file lacks (these replace what it has)";
const READING: &str = "Reading the file";

/// An instance file and how to read it.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// A .mrcf file, or a network: CSV, .xlsx, GTFS, GraphML, GML, JSON and more; `-` is standard input
    instance: PathBuf,

    /// The degree of every vertex without a rule of its own [default: 2]
    #[arg(short, value_name = "DEGREE", help_heading = PROBLEM)]
    r: Option<u64>,
    /// Ask whether a solution costs at most this, in place of the optimum
    #[arg(short = 'k', long, value_name = "COST", help_heading = PROBLEM)]
    budget: Option<String>,
    /// Find a trip: one edge at each of these two vertices, and none or two at the others
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = ArgAction::Set, conflicts_with = "r", help_heading = PROBLEM)]
    trip: Vec<String>,
    /// Find one route that passes this vertex; may be repeated, and the order is free
    #[arg(long, value_name = "NAME", help_heading = PROBLEM)]
    visit: Vec<String>,
    /// The same for a name on each line, perhaps with the price of leaving it out
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    visit_file: Option<PathBuf>,
    /// Find one route that passes every vertex
    #[arg(long, help_heading = PROBLEM)]
    visit_all: bool,
    /// Find one walk, which may repeat vertices and edges: closed, or open with --trip
    #[arg(long, help_heading = PROBLEM)]
    walk: bool,
    /// Find a walk along every edge or arc; with `streets`, one of an arc and its opposite will do
    #[arg(long, value_name = "WHAT", ignore_case = true, help_heading = PROBLEM)]
    cover: Option<Covered>,
    /// Find a walk along one edge for each value in this column; an empty cell asks nothing
    #[arg(long, value_name = "COLUMN", help_heading = PROBLEM)]
    cover_column: Option<String>,
    /// Leave out the stops and streets that a walk cannot reach or come back from
    #[arg(long, help_heading = PROBLEM)]
    skip_unreachable: bool,
    /// The cost of going straight back along an edge or its opposite arc; may be `inf`
    #[arg(long, value_name = "COST", help_heading = PROBLEM)]
    u_turn_cost: Option<String>,
    /// Ask for one connected piece, such as a single cycle
    #[arg(long, help_heading = PROBLEM)]
    connected: bool,
    /// The degrees that vertices may have, with prices: '0:15 2' is "on a cycle, or pay 15"
    #[arg(long, value_name = "RULE", help_heading = PROBLEM)]
    degrees: Option<String>,
    /// The rule of one vertex, as in 'Amersham=1'; may be repeated
    #[arg(long, value_name = "NAME=RULE", value_parser = named_rule, help_heading = PROBLEM)]
    degrees_at: Vec<(String, String)>,
    /// A CSV file of vertex names and rules
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    degrees_file: Option<PathBuf>,
    /// A CSV matrix of reload costs, or rows of two colours and a cost, by colour name
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    costs: Option<PathBuf>,
    /// The cost where different colours meet, unless they are listed; may be `inf` [default: 1]
    #[arg(long, value_name = "COST", help_heading = PROBLEM)]
    change_cost: Option<String>,
    /// The cost where equal colours meet, unless they are listed [default: 0]
    #[arg(long, value_name = "COST", help_heading = PROBLEM)]
    same_cost: Option<String>,
    /// A CSV file of turns: from, via, to, and a cost or `inf`
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    turns: Option<PathBuf>,
    /// Add to each turn its angle times this, rounded; the vertices need positions
    #[arg(long, value_name = "PER_RADIAN", help_heading = PROBLEM)]
    turn_cost: Option<String>,
    /// A CSV file of vertex names with x and y, or with longitude and latitude
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    positions: Option<PathBuf>,
    /// Multiply every cost, price, weight and budget by this, to make decimals whole
    #[arg(long, value_name = "FACTOR", help_heading = PROBLEM)]
    scale: Option<NonZeroU64>,
    /// After --scale, round to the nearest whole number, and report the largest error
    #[arg(long, help_heading = PROBLEM)]
    round: bool,
    /// The colour of edges that have none
    #[arg(long, alias = "missing-color", value_name = "NAME", help_heading = PROBLEM)]
    missing_colour: Option<String>,
    /// Colour the edges at random with this many colours
    #[arg(long, alias = "random-colors", value_name = "COUNT", conflicts_with = "colour_column", help_heading = PROBLEM)]
    random_colours: Option<u32>,
    /// The seed of the random colours [default: 0]
    #[arg(long, alias = "color-seed", value_name = "N", requires = "random_colours", help_heading = PROBLEM)]
    colour_seed: Option<u64>,
    /// Make every edge's weight 0
    #[arg(long, help_heading = PROBLEM)]
    no_weights: bool,

    /// The format, in place of the one that the content shows
    #[arg(long, value_name = "FORMAT", ignore_case = true, help_heading = READING)]
    from: Option<InputFormat>,
    /// Keep the directions of an imported file
    #[arg(long, help_heading = READING)]
    directed: bool,
    /// Make one edge of the links with the same ends, in either order, and the same colour
    #[arg(long, help_heading = READING)]
    merge_repeats: bool,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "SHEET", help_heading = READING)]
    sheet: Option<String>,
    /// Make one station of the stops of a GTFS feed that are this close
    #[arg(long, value_name = "METRES", help_heading = READING)]
    join_stops: Option<f64>,
    /// The column or edge attribute with the colour, by name or number
    #[arg(long, alias = "color-column", value_name = "COLUMN", help_heading = READING)]
    colour_column: Option<String>,
    /// The column or edge attribute with the weight [default: weight]
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    weight_column: Option<String>,
    /// The table's column with one end of each edge
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    source_column: Option<String>,
    /// The table's column with the other end
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    target_column: Option<String>,
    /// Whether the table has a header row
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = READING)]
    header: Option<bool>,
    /// How to read a number such as 1,234 or 1.234
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal_mark: Option<Mark>,
    /// The code page of files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum InputFormat {
    Mrcf,
    Gr,
    #[value(alias = "col", alias = "clq")]
    Dimacs,
    #[value(alias = "tsv")]
    Csv,
    Json,
    Graphml,
    Edges,
    Xlsx,
    Gml,
    Mtx,
    #[value(alias = "tsp")]
    Tsplib,
    Gtfs,
    Points,
    Matrix,
    Adjacency,
}

#[derive(Clone, Copy, ValueEnum)]
enum Covered {
    Edges,
    Streets,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

/// A name may hold `=`, and a rule never does.
fn named_rule(text: &str) -> Result<(String, String), &'static str> {
    let (name, rule) = text.rsplit_once('=').ok_or("expected NAME=RULE, as in 'Amersham=1'")?;
    Ok((name.to_owned(), rule.to_owned()))
}

/// An instance, ready to use.
pub(crate) struct Loaded {
    pub(crate) instance: Instance,
    /// Whether the file is a `.mrcf` that means exactly this instance, as a certificate needs.
    pub(crate) is_exact_mrcf: bool,
}

impl InputArgs {
    /// Every file that `load` will read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.instance]
            .into_iter()
            .chain(&self.costs)
            .chain(&self.degrees_file)
            .chain(&self.turns)
            .chain(&self.visit_file)
            .chain(&self.positions)
            .map(|path| without_sheet(path))
    }

    /// Reads the instance and applies the options. What was read goes to standard error unless `quiet`.
    pub(crate) fn load(&self, quiet: bool) -> Result<Loaded, Failure> {
        let options = self.options()?;
        let imported = if self.instance.is_dir() && !streams::is_standard(&self.instance) {
            mrcf::io::import_folder(&self.instance, &options)
        } else {
            let (name, bytes) = named_bytes(&self.instance)?;
            mrcf::io::import(&name, &bytes, &options)
        };
        let imported = imported.map_err(Failure::input)?;
        if !quiet {
            if imported.format != Format::Mrcf {
                console::say(&imported.summary);
            }
            imported.warnings.iter().for_each(console::warn);
        }
        Ok(Loaded { instance: imported.instance, is_exact_mrcf: imported.is_exact_mrcf })
    }

    fn options(&self) -> Result<ImportOptions, Failure> {
        let mut options = ImportOptions::default();
        options.format = self.from.map(|format| match format {
            InputFormat::Mrcf => Format::Mrcf,
            InputFormat::Gr => Format::Gr,
            InputFormat::Dimacs => Format::Dimacs,
            InputFormat::Csv => Format::Csv,
            InputFormat::Json => Format::Json,
            InputFormat::Graphml => Format::Graphml,
            InputFormat::Edges => Format::EdgeList,
            InputFormat::Xlsx => Format::Xlsx,
            InputFormat::Gml => Format::Gml,
            InputFormat::Mtx => Format::MatrixMarket,
            InputFormat::Tsplib => Format::Tsplib,
            InputFormat::Gtfs => Format::Gtfs,
            InputFormat::Points => Format::Points,
            InputFormat::Matrix => Format::Matrix,
            InputFormat::Adjacency => Format::Adjacency,
        });
        options.decimal_mark = self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        options.degrees_file = self.degrees_file.as_deref().map(table).transpose()?;
        options.costs_file = self.costs.as_deref().map(table).transpose()?;
        options.encoding = self.encoding.clone();
        options.r = self.r;
        options.budget = self.budget.clone();
        options.degrees = self.degrees.clone();
        options.degrees_at = self.degrees_at.clone();
        options.same_cost = self.same_cost.clone();
        options.change_cost = self.change_cost.clone();
        options.scale = self.scale;
        options.header = self.header;
        options.source_column = self.source_column.clone();
        options.target_column = self.target_column.clone();
        options.colour_column = self.colour_column.clone();
        options.weight_column = self.weight_column.clone();
        options.no_weights = self.no_weights;
        options.random_colours = self.random_colours;
        options.colour_seed = self.colour_seed.unwrap_or(0);
        options.trip = self.trip.iter().cloned().collect_tuple();
        options.turns_file = self.turns.as_deref().map(table).transpose()?;
        options.positions_file = self.positions.as_deref().map(table).transpose()?;
        options.turn_cost = self.turn_cost.clone();
        options.missing_colour = self.missing_colour.clone();
        options.sheet = self.sheet.clone();
        options.join_stops = self.join_stops;
        options.visit = self.visit.clone();
        options.visit_file = self.visit_file.as_deref().map(table).transpose()?;
        options.visit_all = self.visit_all;
        options.walk = self.walk;
        options.cover = self.cover.map(|cover| match cover {
            Covered::Edges => Cover::Edges,
            Covered::Streets => Cover::Streets,
        });
        options.cover_column = self.cover_column.clone();
        options.skip_unreachable = self.skip_unreachable;
        options.u_turn_cost = self.u_turn_cost.clone();
        options.directed = self.directed;
        options.connected = self.connected;
        options.round = self.round;
        options.merge_repeats = self.merge_repeats;
        Ok(options)
    }
}

/// A file's name for messages, and its content.
pub(crate) fn named_bytes(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    Ok((streams::input_name(path), streams::read(path)?))
}

/// As [`named_bytes`], where `book.xlsx[Costs]` keeps the sheet in its name.
fn table(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    Ok((streams::input_name(path), streams::read(without_sheet(path))?))
}

fn without_sheet(path: &Path) -> &Path {
    let file = path.to_str().and_then(|text| text.strip_suffix(']')?.rsplit_once('['));
    file.filter(|_| !path.exists()).map_or(path, |(file, _)| Path::new(file))
}
