//! The native format, `.mrcf`. Parser functions carry the rule names of `grammars/mrcf.ebnf`.
//!
//! A fact may be stated twice, but never in two ways, so the order of lines matters only to the
//! numbers of the edges.

use std::io::{self, Write};
use std::str::FromStr;

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{cut, opt};
use nom::multi::many_till;
use nom::sequence::preceded;
use rustc_hash::FxHashMap;

use crate::io::text::line::{
    BLANKS, Fault, Parsed, at_most, at_word_end, digits, end_of_line, index, keyword, number,
    optional_last, skip_blanks, split_word,
};
use crate::io::text::{ReadError, Source, quoted};
use crate::model::{DegreeRule, Instance, InstanceBuilder, ModelError, limits};

/// Reads a `.mrcf` file. `source_name` stands for it in errors.
pub fn read_mrcf(source_name: &str, bytes: &[u8]) -> Result<Instance, ReadError> {
    parse(&Source::decode(source_name, bytes)?)
}

pub(crate) fn parse(source: &Source) -> Result<Instance, ReadError> {
    let mut lines = source.lines().filter(|line| !comment(line));
    let Some(first) = lines.next() else {
        return Err(source.error("the file is empty, or holds only comments: no `p mrcf` line"));
    };
    let mut reader = source.parse(first, header)?;
    for line in lines {
        source.parse(line, |line| reader.statement(line))?;
    }
    let (promised, found) = (reader.promised_edges, reader.edges);
    if found < promised {
        let cause = format!(
            "the header promises {promised} edges but the file has {found}; is it cut short?"
        );
        return Err(source.error_at(first, cause));
    }
    reader.builder.build().map_err(|error| source.error(error))
}

fn comment(line: &str) -> bool {
    matches!(line.as_bytes(), [b'c' | b'C'] | [b'c' | b'C', b' ' | b'\t', ..])
}

fn header(line: &str) -> Parsed<'_, Reader<'_>> {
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
    let reader = Reader {
        builder: checked(line, InstanceBuilder::new(vertices, colours, r))?,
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
    vertices: u32,
    colours: u32,
    promised_edges: u64,
    edges: u64,
    defaults: Option<(u64, u64)>,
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
            "e" | "E" => self.edge(rest),
            "t" | "T" => self.cost(rest),
            "d" | "D" => self.defaults(rest),
            "f" | "F" => self.rule(rest),
            "k" | "K" => self.budget(rest),
            "v" | "V" => self.vertex_name(rest),
            "x" | "X" => self.colour_name(rest),
            "p" | "P" => Err(Fault::stated(line, "a second `p` line: the header comes once")),
            _ => Err(Fault::expected(line, "a line that starts with c, e, t, d, f, k, v or x")),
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
        self.edges += 1;
        checked(input, self.builder.add_edge(u, v, colour, weight.unwrap_or(0)))?;
        Ok((rest, ()))
    }

    fn cost(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let colour = || index("a colour", self.colours);
        let (rest, (a, b, cost, ())) = (colour(), colour(), amount, end_of_line).parse(input)?;
        Ok((rest, checked(input, self.builder.set_cost(a, b, cost))?))
    }

    fn defaults(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, (same, different, ())) = (amount, amount, end_of_line).parse(input)?;
        if *self.defaults.get_or_insert((same, different)) != (same, different) {
            return Err(Fault::stated(input, "an earlier `d` line gives other default costs"));
        }
        Ok((rest, checked(input, self.builder.set_default_costs(same, different))?))
    }

    fn rule(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let target = alt((keyword("*").map(|()| None), index("a vertex", self.vertices).map(Some)));
        let (rest, (vertex, rule)) = (target, choices).parse(input)?;
        if *self.rules.entry(vertex).or_insert_with(|| rule.clone()) != rule {
            let target = split_word(input).0;
            let cause = format!("an earlier `f {target}` line gives other degrees or prices");
            return Err(Fault::stated(input, cause));
        }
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

fn amount(input: &str) -> Parsed<'_, u64> {
    at_most("a cost", limits::COST)(input)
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
    Ok((rest, checked(input, DegreeRule::new(choices))?))
}

/// Reads a rule as an `f` line spells it, such as `0:15 2`.
impl FromStr for DegreeRule {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let source = Source::decode("the degree rule", text.as_bytes())?;
        source.parse(source.text(), choices)
    }
}

fn choice(input: &str) -> Parsed<'_, (u32, u64)> {
    const FORM: &str = "DEGREE or DEGREE:PRICE";
    let price = opt(preceded(char(':'), cut(digits("a price after the colon"))));
    let (rest, (degree, price)) = (digits(FORM), price).parse(skip_blanks(input))?;
    if !at_word_end(rest) {
        return Err(Fault::expected(input, FORM));
    }
    if degree > limits::DEGREE {
        let error = ModelError::PastLimit { what: "degree", value: degree, limit: limits::DEGREE };
        return Err(Fault::stated(input, error));
    }
    Ok((rest, (degree as u32, price.unwrap_or(0))))
}

#[inline]
fn checked<T>(at: &str, result: Result<T, ModelError>) -> Result<T, nom::Err<Fault<'_>>> {
    result.map_err(|error| Fault::stated(at, error))
}

/// Writes text as `c` lines, one for each of its lines. Call it before [`write_mrcf`] for a preface.
pub fn write_comment(text: &str, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    for line in text.lines().flat_map(|line| line.split('\r')) {
        if line.is_empty() { writeln!(out, "c")? } else { writeln!(out, "c {line}")? }
    }
    Ok(())
}

/// Writes a `.mrcf` file that reads back as an equal instance.
pub fn write_mrcf(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let (vertices, edges) = (instance.vertex_count(), instance.edge_count());
    writeln!(out, "p mrcf {vertices} {edges} {} {}", instance.colour_count(), instance.r())?;
    if let Some(budget) = instance.budget() {
        writeln!(out, "k {budget}")?;
    }
    for (colour, name) in instance.colour_names() {
        writeln!(out, "x {} {name}", colour + 1)?;
    }
    let (same, different) = instance.costs().defaults();
    if (same, different) != (0, 1) {
        writeln!(out, "d {same} {different}")?;
    }
    for (a, b, cost) in instance.costs().listed() {
        writeln!(out, "t {} {} {cost}", a + 1, b + 1)?;
    }
    for (vertex, name) in instance.vertex_names() {
        writeln!(out, "v {} {name}", vertex + 1)?;
    }
    if *instance.default_rule() != DegreeRule::exactly(instance.r()) {
        writeln!(out, "f * {}", rule_text(instance.default_rule()))?;
    }
    for (vertex, rule) in instance.own_rules() {
        writeln!(out, "f {} {}", vertex + 1, rule_text(rule))?;
    }
    for edge in instance.edges() {
        let (u, v, colour) = (edge.u + 1, edge.v + 1, edge.colour + 1);
        match edge.weight {
            0 => writeln!(out, "e {u} {v} {colour}")?,
            weight => writeln!(out, "e {u} {v} {colour} {weight}")?,
        }
    }
    Ok(())
}

/// A rule as an `f` line spells it, such as `0:15 2`.
fn rule_text(rule: &DegreeRule) -> String {
    let words = rule.choices().iter().map(|&(degree, price)| match price {
        0 => degree.to_string(),
        _ => format!("{degree}:{price}"),
    });
    itertools::join(words, " ")
}
