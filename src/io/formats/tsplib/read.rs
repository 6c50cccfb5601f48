//! The lines of a TSPLIB file. Parser functions carry the rule names of `grammars/tsplib.ebnf`.

use std::collections::BTreeMap;

use nom::Parser;

use super::metric::{Layout, Metric, Point};
use crate::io::network::MOST_POINTS;
use crate::io::text::line::{BLANKS, Parsed, at_most, decimal, end_of_line, index};
use crate::io::text::{ReadError, Source, quoted};
use crate::model::limits;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Symmetric,
    Asymmetric,
    Hamiltonian,
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Points,
    Display,
    Weights,
    Edges,
    Fixed,
}

/// Two vertices, and the word that names the second.
pub(super) type Pair<'t> = ([u32; 2], &'t str);

#[derive(Default)]
pub(super) struct Problem<'t> {
    pub(super) kind: Kind,
    pub(super) size: u32,
    pub(super) metric: Option<Metric>,
    pub(super) is_explicit: bool,
    pub(super) layout: Option<Layout>,
    pub(super) points: BTreeMap<u32, Point>,
    pub(super) display: BTreeMap<u32, Point>,
    pub(super) weights: Vec<&'t str>,
    /// The edges, unless every pair is one.
    pub(super) edges: Option<Vec<Pair<'t>>>,
    pub(super) fixed: Vec<Pair<'t>>,
    /// The value of `DIMENSION`, which is read once the kind is known.
    dimension: Option<&'t str>,
    has_adjacency_lists: bool,
    has_three_coordinates: bool,
    section: Option<Section>,
    /// The first end of the edges that are being listed.
    tail: Option<u32>,
    /// Whether the last word of a list of edges was not its `-1`.
    is_list_open: bool,
}

impl<'t> Problem<'t> {
    pub(super) fn read(source: &'t Source) -> Result<Self, ReadError> {
        let mut problem = Self::default();
        for line in source.lines() {
            let is_data = !line.starts_with(|first: char| first.is_alphabetic());
            if let Some(section) = problem.section.filter(|_| is_data) {
                problem.data(section, line, source)?;
                continue;
            }
            let (key, value) = line.split_at(line.find([':', ' ', '\t']).unwrap_or(line.len()));
            if problem.tail.is_some() {
                return Err(source.error_at(line, "the edge above this line is not complete"));
            }
            problem.is_list_open = false;
            if key.eq_ignore_ascii_case("EOF") {
                break;
            }
            problem.setting(key, value.trim_start_matches([':', ' ', '\t']), source)?;
        }
        if problem.is_list_open {
            return Err(source.error("the edges do not end with -1; is the file cut short?"));
        }
        Ok(problem)
    }

    fn setting(&mut self, key: &str, value: &'t str, source: &Source) -> Result<(), ReadError> {
        let word = value.split_whitespace().next().unwrap_or("").to_ascii_uppercase();
        let refuse = |cause: String| source.error_at(key, cause);
        let unknown = || refuse(format!("TSPLIB's {key} {} is not read", quoted(&word)));
        let misplaced = || refuse(format!("{} cannot be read here", quoted(key)));
        let name = key.to_ascii_uppercase();
        if name.ends_with("_SECTION") {
            let section = match name.as_str() {
                "NODE_COORD_SECTION" => Section::Points,
                "DISPLAY_DATA_SECTION" => Section::Display,
                "EDGE_WEIGHT_SECTION" => Section::Weights,
                "EDGE_DATA_SECTION" => Section::Edges,
                "FIXED_EDGES_SECTION" => Section::Fixed,
                _ => return Err(misplaced()),
            };
            let limit = if self.kind == Kind::Hamiltonian { limits::VERTICES } else { MOST_POINTS };
            let early = || refuse("the data come before their DIMENSION".to_owned());
            self.size =
                source.parse(self.dimension.ok_or_else(early)?, |text| count(text, limit))?;
            self.section = Some(section);
            return if value.is_empty() { Ok(()) } else { self.data(section, value, source) };
        }
        match (name.as_str(), word.as_str()) {
            ("NAME" | "COMMENT" | "DISPLAY_DATA_TYPE", _) | ("EDGE_WEIGHT_FORMAT", "FUNCTION") => {}
            // One file of the library opens this section so.
            ("FIXED_EDGES", "") if self.size > 0 => self.section = Some(Section::Fixed),
            ("TYPE" | "DIMENSION", _) if self.section.is_some() => return Err(misplaced()),
            ("DIMENSION", _) if self.dimension.is_none() => self.dimension = Some(value),
            ("TYPE", "TSP") => self.kind = Kind::Symmetric,
            ("TYPE", "ATSP") => self.kind = Kind::Asymmetric,
            ("TYPE", "HCP") => self.kind = Kind::Hamiltonian,
            ("TYPE", _) => return Err(unknown().with_advice("TSP, ATSP and HCP are")),
            ("NODE_COORD_TYPE", kind) => self.has_three_coordinates = kind == "THREED_COORDS",
            ("EDGE_WEIGHT_TYPE", "EXPLICIT") => self.is_explicit = true,
            ("EDGE_WEIGHT_TYPE", name) => {
                self.metric = Some(Metric::named(name).ok_or_else(unknown)?)
            }
            ("EDGE_WEIGHT_FORMAT", name) => {
                self.layout = Some(Layout::named(name).ok_or_else(unknown)?)
            }
            ("EDGE_DATA_FORMAT", "EDGE_LIST") => self.has_adjacency_lists = false,
            ("EDGE_DATA_FORMAT", "ADJ_LIST") => self.has_adjacency_lists = true,
            ("EDGE_DATA_FORMAT", _) => return Err(unknown()),
            _ => return Err(misplaced()),
        }
        Ok(())
    }

    /// How many coordinates a point has.
    pub(super) fn dimensions(&self) -> usize {
        let stated = if self.has_three_coordinates { 3 } else { 2 };
        self.metric.map_or(stated, |metric| metric.dimensions)
    }

    fn data(&mut self, section: Section, line: &'t str, source: &Source) -> Result<(), ReadError> {
        let mut words = line.split(BLANKS).filter(|word| !word.is_empty());
        let (dimensions, points) = match section {
            Section::Points => (self.dimensions(), &mut self.points),
            Section::Display => (2, &mut self.display),
            Section::Weights => {
                self.weights.extend(words);
                return Ok(());
            }
            _ => return words.try_for_each(|word| self.end(section, word, source)),
        };
        let (vertex, place) = source.parse(line, |line| point(line, self.size, dimensions))?;
        match points.insert(vertex, place) {
            Some(_) => Err(source.error_at(line, format!("point {} is listed twice", vertex + 1))),
            None => Ok(()),
        }
    }

    /// One word of a list of edges.
    fn end(&mut self, section: Section, word: &'t str, source: &Source) -> Result<(), ReadError> {
        let (pairs, shares_tail) = match section {
            Section::Fixed => (&mut self.fixed, false),
            _ => (self.edges.get_or_insert_default(), self.has_adjacency_lists),
        };
        self.is_list_open = word != "-1";
        if word == "-1" && (shares_tail || self.tail.is_none()) {
            self.tail = None;
            return Ok(());
        }
        let vertex = source.parse(word, index("a vertex", self.size))?;
        pairs.extend(self.tail.map(|tail| ([tail, vertex], word)));
        self.tail = self.tail.map_or(Some(vertex), |tail| shares_tail.then_some(tail));
        Ok(())
    }
}

fn count(input: &str, limit: u64) -> Parsed<'_, u32> {
    (at_most("a point count", limit), end_of_line).map(|(count, ())| count as u32).parse(input)
}

fn point(line: &str, count: u32, dimensions: usize) -> Parsed<'_, (u32, Point)> {
    let (mut rest, vertex) = index("a point", count)(line)?;
    let mut point = Point::default();
    for coordinate in &mut point[..dimensions] {
        (rest, *coordinate) = decimal(rest)?;
    }
    Ok((end_of_line(rest)?.0, (vertex, point)))
}
