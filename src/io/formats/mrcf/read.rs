//! Reads `.mrcf`. Parser functions carry the rule names of `grammars/mrcf.ebnf`.
//!
//! A fact may be stated twice, but never in two ways, so the order of lines matters only to the
//! numbers of the edges.

use std::str::FromStr;

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{cut, opt};
use nom::multi::many_till;
use nom::sequence::preceded;
use rustc_hash::FxHashMap;

use crate::io::network::Degree;
use crate::io::text::line::{
    BLANKS, Fault, Parsed, at_most, at_word_end, decimal, digits, end_of_line, index, keyword,
    number, optional_last, skip_blanks, split_word,
};
use crate::io::text::{ReadError, Source, quoted};
use crate::model::{
    DegreeRule, FULL_TURN, HALF_TURN, Instance, InstanceBuilder, ModelError, TurnRate, limits,
};

/// Reads a `.mrcf` file. `source_name` stands for it in errors.
pub fn read_mrcf(source_name: &str, bytes: &[u8]) -> Result<Instance, ReadError> {
    parse(&Source::decode(source_name, bytes)?)
}

pub(crate) fn parse(source: &Source) -> Result<Instance, ReadError> {
    let mut lines = source.lines().filter(|line| !comment(line));
    let Some(first) = lines.next() else {
        return Err(source.error("the file is empty, or holds only comments: no `p mrcf` line"));
    };
    let mut reader = source.parse(first, |line| header(line, has_directions(source)))?;
    for line in lines {
        let mut read = source.parse(line, |line| reader.statement(line));
        // Loops and tasks need the `g walk` line, which may come later.
        if read.is_err()
            && reader.walk.is_none()
            && let Some(walk) = source.lines().find(asks_for_walk)
        {
            source.parse(walk, |line| reader.statement(line))?;
            read = source.parse(line, |line| reader.statement(line));
        }
        read?;
    }
    let (promised, found) = (reader.promised_edges, reader.edges);
    if found < promised {
        let cause = format!(
            "the header promises {promised} edges but the file has {found}; is it cut short?"
        );
        return Err(source.error_at(first, cause));
    }
    for line in std::mem::take(&mut reader.early_lines) {
        source.parse(line, |line| reader.statement(line))?;
    }
    reader.builder.build().map_err(|error| match error {
        // Every `f` line was checked where it stands, so this is the header's degree.
        ModelError::DirectedDegree { .. } => source.error_at(first, error),
        _ => source.error(error),
    })
}

/// The first edge decides. Without edges, a degree `in` or `out` does.
fn has_directions(source: &Source) -> bool {
    let mut has_one_way = false;
    for (kind, rest) in source.lines().map(split_word) {
        match kind {
            "a" | "A" => return true,
            "e" | "E" => return false,
            "f" | "F" => has_one_way |= rest.contains(|letter: char| letter.is_ascii_alphabetic()),
            _ => {}
        }
    }
    has_one_way
}

fn asks_for_walk(line: &&str) -> bool {
    (keyword("g"), keyword("walk")).parse(line).is_ok()
}

fn comment(line: &str) -> bool {
    matches!(line.as_bytes(), [b'c' | b'C'] | [b'c' | b'C', b' ' | b'\t', ..])
}

fn header(line: &str, is_directed: bool) -> Parsed<'_, Reader<'_>> {
    let (rest, ()) = keyword("p")(line).map_err(|_| {
        Fault::expected(line, "the header `p mrcf N M Q R` or a comment that starts with `c `")
    })?;
    let (rest, ((), vertices, edges, colours, r, ())) = (
        keyword("mrcf"),
        at_most("a vertex count", limits::VERTICES),
        at_most("an edge count", limits::EDGES),
        at_most("a colour count", limits::COLOURS),
        at_most("a degree", limits::DEGREE),
        end_of_line,
    )
        .parse(rest)?;
    let new = if is_directed { InstanceBuilder::new_directed } else { InstanceBuilder::new };
    let reader = Reader {
        builder: checked(line, new(vertices, colours, r))?,
        is_directed,
        early_lines: Vec::new(),
        rate: None,
        walk: None,
        bends: FxHashMap::default(),
        positions: FxHashMap::default(),
        vertices: vertices as u32,
        colours: colours as u32,
        promised_edges: edges,
        edges: 0,
        defaults: None,
        budget: None,
        rules: FxHashMap::default(),
        vertex_names: FxHashMap::default(),
        colour_names: FxHashMap::default(),
    };
    Ok((rest, reader))
}

/// The instance so far, and each fact that a later line could contradict.
struct Reader<'a> {
    builder: InstanceBuilder,
    is_directed: bool,
    /// The lines that name edges, and came before the last edge.
    early_lines: Vec<&'a str>,
    rate: Option<TurnRate>,
    walk: Option<Option<[u32; 2]>>,
    bends: FxHashMap<u32, Vec<(f64, f64)>>,
    positions: FxHashMap<u32, (f64, f64)>,
    vertices: u32,
    colours: u32,
    promised_edges: u64,
    edges: u64,
    defaults: Option<(Option<u64>, Option<u64>)>,
    budget: Option<u64>,
    /// `None` stands for `*`.
    rules: FxHashMap<Option<u32>, DegreeRule>,
    vertex_names: FxHashMap<u32, &'a str>,
    colour_names: FxHashMap<u32, &'a str>,
}

impl<'a> Reader<'a> {
    #[inline]
    fn statement(&mut self, line: &'a str) -> Parsed<'a, ()> {
        let (kind, rest) = split_word(line);
        match kind {
            "e" | "E" if !self.is_directed => self.edge(rest),
            "a" | "A" if self.is_directed => self.edge(rest),
            "e" | "E" | "a" | "A" => Err(Fault::stated(
                line,
                "`e` and `a` lines are mixed: a file has edges or arcs, not both",
            )),
            "q" | "Q" | "h" | "H" | "s" | "S" | "b" | "B" if self.edges < self.promised_edges => {
                self.early_lines.push(line);
                Ok((rest, ()))
            }
            "q" | "Q" => self.turn(rest),
            "h" | "H" => self.headings(rest),
            "r" | "R" => self.rate(rest),
            "s" | "S" => self.task(rest),
            "b" | "B" => self.bends(rest),
            "g" | "G" => self.goal(rest),
            "l" | "L" => self.position(rest),
            "t" | "T" => self.cost(rest),
            "d" | "D" => self.defaults(rest),
            "f" | "F" => self.rule(rest),
            "k" | "K" => self.budget(rest),
            "v" | "V" => self.vertex_name(rest),
            "x" | "X" => self.colour_name(rest),
            "p" | "P" => Err(Fault::stated(line, "a second `p` line: the header comes once")),
            _ => Err(Fault::expected(
                line,
                "a line that starts with c, e, a, t, d, q, h, r, f, g, s, k, l, b, v or x",
            )),
        }
    }

    #[inline]
    fn edge(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, u) = index("a vertex", self.vertices)(input)?;
        let (rest, v) = index("a vertex", self.vertices)(rest)?;
        let (rest, colour) = index("a colour", self.colours)(rest)?;
        let (rest, weight) = optional_last(at_most("a weight", limits::COST))(rest)?;
        if self.edges == self.promised_edges {
            let cause = format!("more edges than the {} that the header promises", self.edges);
            return Err(Fault::stated(input, cause));
        }
        checked(input, self.builder.add_edge(u, v, colour, weight.unwrap_or(0)))?;
        self.edges += 1;
        Ok((rest, ()))
    }

    #[inline]
    fn turn(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, vertex) = index("a vertex", self.vertices)(input)?;
        let (rest, e) = index("an edge", self.edges as u32)(rest)?;
        let (rest, f) = index("an edge", self.edges as u32)(rest)?;
        let (rest, cost) = pair_cost(rest)?;
        let (rest, ()) = end_of_line(rest)?;
        Ok((rest, checked(input, self.builder.set_turn(vertex, e, f, cost))?))
    }

    #[inline]
    fn headings(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let heading = || at_most("a heading", FULL_TURN - 1);
        let (rest, edge) = index("an edge", self.edges as u32)(input)?;
        let (rest, at_u) = heading()(rest)?;
        let (rest, at_v) = optional_last(heading())(rest)?;
        let headings = [at_u, at_v.unwrap_or((at_u + HALF_TURN) % FULL_TURN)];
        let earlier = checked(input, self.builder.replace_headings(edge, headings))?;
        if earlier.is_some_and(|earlier| earlier != headings) {
            return Err(Fault::stated(input, "an earlier `h` line gives this edge other headings"));
        }
        Ok((rest, ()))
    }

    fn rate(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (units, shift, ())) =
            (number("a rate"), number("a shift"), end_of_line).parse(input)?;
        let rate = checked(input, TurnRate::new(units, shift))?;
        if *self.rate.get_or_insert(rate) != rate {
            return Err(Fault::stated(input, "an earlier `r` line gives another rate"));
        }
        self.builder.set_turn_rate(rate);
        Ok((rest, ()))
    }

    fn goal(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let Ok((rest, ())) = keyword("walk")(input) else {
            let (rest, _) = (keyword("connected"), end_of_line).parse(input)?;
            self.builder.set_connected(true);
            return Ok((rest, ()));
        };
        let vertex = || index("a vertex", self.vertices);
        let (rest, trip) =
            optional_last(|rest| (vertex(), vertex()).map(Into::into).parse(rest))(rest)?;
        if *self.walk.get_or_insert(trip) != trip {
            return Err(Fault::stated(input, "another `g walk` line gives other ends"));
        }
        Ok((rest, checked(input, self.builder.set_walk(trip))?))
    }

    fn task(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let ((mut rest, price), mut vertices, mut edges) =
            (pair_cost(input)?, Vec::new(), Vec::new());
        while end_of_line(rest).is_err() {
            let (kind, number) = skip_blanks(rest).split_at_checked(1).unwrap_or_default();
            let (list, what, count) = match kind {
                "v" | "V" if !at_word_end(number) => (&mut vertices, "a vertex", self.vertices),
                "e" | "E" if !at_word_end(number) => (&mut edges, "an edge", self.edges as u32),
                _ => {
                    return Err(Fault::expected(
                        rest,
                        "a vertex such as v7, or an edge such as e7",
                    ));
                }
            };
            let (after, item) = index(what, count)(number)?;
            list.push(item);
            rest = after;
        }
        checked(input, self.builder.add_task(&vertices, &edges, price))?;
        end_of_line(rest)
    }

    fn bends(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (edge, first)) =
            (index("an edge", self.edges as u32), (decimal, decimal)).parse(input)?;
        let (rest, (mut places, ())) = many_till((decimal, decimal), end_of_line).parse(rest)?;
        places.insert(0, first);
        if *self.bends.entry(edge).or_insert_with(|| places.clone()) != places {
            return Err(Fault::stated(input, "an earlier `b` line gives this edge other bends"));
        }
        Ok((rest, checked(input, self.builder.set_bends(edge, places))?))
    }

    fn position(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (vertex, x, y, ())) =
            (index("a vertex", self.vertices), decimal, decimal, end_of_line).parse(input)?;
        if *self.positions.entry(vertex).or_insert((x, y)) != (x, y) {
            return Err(Fault::stated(input, "an earlier `l` line puts this vertex elsewhere"));
        }
        Ok((rest, checked(input, self.builder.set_position(vertex, x, y))?))
    }

    fn cost(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let colour = || index("a colour", self.colours);
        let (rest, (a, b, cost, ())) = (colour(), colour(), pair_cost, end_of_line).parse(input)?;
        Ok((rest, checked(input, self.builder.set_pair(a, b, cost))?))
    }

    fn defaults(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (same, different, ())) = (pair_cost, pair_cost, end_of_line).parse(input)?;
        if *self.defaults.get_or_insert((same, different)) != (same, different) {
            return Err(Fault::stated(input, "an earlier `d` line gives other default costs"));
        }
        Ok((rest, checked(input, self.builder.set_default_pairs(same, different))?))
    }

    fn rule(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let target = alt((keyword("*").map(|()| None), index("a vertex", self.vertices).map(Some)));
        let (rest, (vertex, rule)) = (target, choices).parse(input)?;
        if *self.rules.entry(vertex).or_insert_with(|| rule.clone()) != rule {
            let target = split_word(input).0;
            let cause = format!("an earlier `f {target}` line gives other degrees or prices");
            return Err(Fault::stated(input, cause));
        }
        checked(input, rule.check_direction(self.is_directed))?;
        match vertex {
            Some(vertex) => checked(input, self.builder.set_rule(vertex, rule))?,
            None => self.builder.set_default_rule(rule),
        }
        Ok((rest, ()))
    }

    fn budget(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (budget, ())) = (number("a budget"), end_of_line).parse(input)?;
        if *self.budget.get_or_insert(budget) != budget {
            return Err(Fault::stated(input, "an earlier `k` line gives another budget"));
        }
        self.builder.set_budget(budget);
        Ok((rest, ()))
    }

    fn vertex_name(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, vertex) = index("a vertex", self.vertices)(input)?;
        let (rest, name) = name(rest, vertex, &mut self.vertex_names)?;
        Ok((rest, checked(input, self.builder.name_vertex(vertex, name))?))
    }

    fn colour_name(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, colour) = index("a colour", self.colours)(input)?;
        let (rest, name) = name(rest, colour, &mut self.colour_names)?;
        Ok((rest, checked(input, self.builder.name_colour(colour, name))?))
    }
}

/// `None` is `inf`.
#[inline]
fn pair_cost(input: &str) -> Parsed<'_, Option<u64>> {
    match at_most("a cost", limits::COST)(input) {
        Ok((rest, cost)) => Ok((rest, Some(cost))),
        Err(fault) => keyword("inf")(input).map(|(rest, ())| (rest, None)).map_err(|_| fault),
    }
}

/// The rest of the line, which must agree with any earlier name of `owner`.
fn name<'a>(
    input: &'a str,
    owner: u32,
    names: &mut FxHashMap<u32, &'a str>,
) -> Parsed<'a, &'a str> {
    let name = input.trim_matches(BLANKS);
    if name.is_empty() {
        return Err(Fault::expected(input, "a name"));
    }
    match *names.entry(owner).or_insert(name) {
        earlier if earlier == name => Ok((&input[input.len()..], name)),
        earlier => {
            let cause = format!("an earlier line gives the name {}", quoted(earlier));
            Err(Fault::stated(input, cause))
        }
    }
}

/// A degree rule, up to the end of the line.
fn choices(input: &str) -> Parsed<'_, DegreeRule> {
    let (rest, (choices, ())) = many_till(choice, end_of_line).parse(input)?;
    Ok((rest, checked(input, DegreeRule::from_spelling(choices))?))
}

/// Reads a rule as an `f` line spells it, such as `0:15 2`.
impl FromStr for DegreeRule {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let source = Source::decode("the degree rule", text.as_bytes())?;
        source.parse(source.text(), choices)
    }
}

const CHOICE: &str = "DEGREE or DEGREE:PRICE";

fn choice(input: &str) -> Parsed<'_, (Degree, u64)> {
    let price = opt(preceded(char(':'), cut(digits("a price after the colon"))));
    let (rest, (degree, price)) = (degree, price).parse(skip_blanks(input))?;
    if !at_word_end(rest) {
        return Err(Fault::expected(input, CHOICE));
    }
    Ok((rest, (degree, price.unwrap_or(0))))
}

fn degree(input: &str) -> Parsed<'_, Degree> {
    let (letters, rest) = input.split_at(input.bytes().take_while(u8::is_ascii_alphabetic).count());
    if let Some(degree) = Degree::one_way(letters) {
        return Ok((rest, degree));
    }
    let (rest, count) = digits(CHOICE)(input)?;
    if count > limits::DEGREE {
        let error = ModelError::PastLimit { what: "degree", value: count, limit: limits::DEGREE };
        return Err(Fault::stated(input, error));
    }
    Ok((rest, Degree::Count(count as u32)))
}

#[inline]
fn checked<T>(at: &str, result: Result<T, ModelError>) -> Result<T, nom::Err<Fault<'_>>> {
    result.map_err(|error| Fault::stated(at, error))
}
