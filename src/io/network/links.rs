//! What tables and graph files have in common: vertices by name, and links with named attributes.

use std::borrow::Cow;
use std::fmt::Display;

use super::amount::{Notation, Point};
use super::attributes::{self, Attribute, is_missing};
use super::draft::Draft;
use super::names::{Interner, tidy};
use super::places::Coordinates;
use super::plain::{bad_weight, dropped_loops};
use super::reading::Reading;
use crate::io::text::{ReadError, Source, quoted};
use crate::model::Edge;

#[derive(Default)]
pub(crate) struct Link {
    /// Numbers from the network's `vertices`.
    pub(crate) ends: [u32; 2],
    /// Whether the file says that it leads one way only.
    pub(crate) is_arc: bool,
    /// Indices of attributes, each with its value.
    pub(crate) values: Vec<(usize, String)>,
    /// Where the edge is in the text, if that is known.
    pub(crate) offset: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Network {
    pub(crate) vertices: Interner,
    /// Names to show in place of some vertices' identifiers.
    pub(crate) labels: Vec<(u32, String)>,
    pub(crate) coordinates: Coordinates,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) links: Vec<Link>,
    /// How weights are written, if this is a table. Its rows are arcs if the user says so.
    pub(crate) table: Option<Notation>,
    /// The place in `attributes` of each name that [`attribute`](Self::attribute) was given.
    places: std::collections::HashMap<String, usize>,
}

impl Network {
    /// The index of the attribute with this name, which is added if it is new.
    pub(crate) fn attribute(&mut self, name: &str) -> usize {
        self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.attributes.len());
            self.attributes.push(Attribute::named(name.to_owned()));
            self.attributes.len() - 1
        })
    }

    /// Sets the ends of the links from the identifiers of nodes, which may be declared after them.
    pub(crate) fn join(&mut self, ends: &[[String; 2]], source: &Source) -> Result<(), ReadError> {
        for (link, ids) in self.links.iter_mut().zip(ends) {
            for (end, id) in link.ends.iter_mut().zip(ids) {
                *end = self.vertices.get(id).ok_or_else(|| {
                    let cause = format!("there is no node {}", quoted(id));
                    source.error_at_offset(link.offset.unwrap_or(0), cause)
                })?;
            }
        }
        Ok(())
    }

    pub(crate) fn into_draft(mut self, reading: &mut Reading) -> Result<Draft, ReadError> {
        let (colour, weight) = self.choose_attributes(reading)?;
        let source = reading.source;
        let notation = self.table.clone().unwrap_or_else(|| reading.notation.with(Point::Always));
        let stand_in = reading.options.missing_colour.as_deref().map(tidy);
        let mut colours = Interner::default();
        let (mut edges, mut arcs, mut loops) = (Vec::new(), Vec::new(), Vec::new());
        for (number, link) in self.links.iter().enumerate() {
            let [u, v] = link.ends;
            if u == v {
                loops.push(number);
                continue;
            }
            let fail = |cause: String| self.error_at(source, number, cause);
            let lacks = |attribute: usize, what: &str, advice: &str| {
                let name = self.attributes[attribute].shown();
                let is_nan = !self.value(link, attribute).is_empty();
                let only = if is_nan { ", only NaN" } else { "" };
                fail(format!("the edge has no {what} in {name}{only}; {advice}"))
            };
            let mut edge = Edge { u, v, colour: 0, weight: 0 };
            if let Some(attribute) = colour {
                let name = self.colour(link, attribute).or_else(|| stand_in.clone());
                let advice = "--missing-colour NAME gives such edges one";
                edge.colour =
                    colours.intern(&name.ok_or_else(|| lacks(attribute, "colour", advice))?);
            } else if let Some(name) = &stand_in {
                colours.intern(name);
            }
            if let Some(attribute) = weight {
                let value = self.value(link, attribute);
                if is_missing(value) {
                    return Err(lacks(attribute, "weight", "--no-weights leaves all weights out"));
                }
                edge.weight = notation.amount(value).map_err(|why| fail(bad_weight(&why)))?;
            }
            edges.push(edge);
            arcs.push(link.is_arc || self.table.is_some() && reading.options.directed);
        }
        if let Some(&first) = loops.first() {
            reading.note(&self.error_at(source, first, dropped_loops(loops.len())));
        }
        if self.coordinates.has_conflict {
            reading.warn("some vertex is given two positions; the first is kept");
        }
        let alike = [self.vertices.lookalikes("vertices"), colours.lookalikes("colours")];
        alike.into_iter().flatten().for_each(|warning| reading.warn(warning));
        let mut draft = self.numbered(edges, colours);
        draft.orient(|edge| arcs[edge], reading);
        draft.warn_of_repeats(reading);
        Ok(draft)
    }

    fn choose_attributes(
        &mut self,
        reading: &mut Reading,
    ) -> Result<(Option<usize>, Option<usize>), ReadError> {
        for attribute in &mut self.attributes {
            attribute.observe(&attribute.default.clone().unwrap_or_default());
        }
        for (index, value) in self.links.iter().flat_map(|link| &link.values) {
            self.attributes[*index].observe(value);
        }
        let (colour, weight) = attributes::choose(&self.attributes, self.table.is_some(), reading)?;
        for (what, attribute) in [("colour", colour), ("weight", weight)] {
            reading.facts.push(match attribute {
                Some(index) => format!("{what} {}", self.attributes[index].shown()),
                None => format!("no {what}"),
            });
        }
        Ok((colour, weight))
    }

    fn numbered(self, edges: Vec<Edge>, colours: Interner) -> Draft {
        let (vertex_count, colour_count) = (self.vertices.len(), colours.len());
        let (vertices, colours) =
            (self.vertices.finish(vertex_count), colours.finish(colour_count));
        let mut draft = Draft::new(vertex_count, edges);
        let vertex = |interned: u32| vertices.index_of[interned as usize];
        for edge in &mut draft.edges {
            (edge.u, edge.v) = (vertex(edge.u), vertex(edge.v));
            edge.colour = colours.index_of.get(edge.colour as usize).copied().unwrap_or(0);
        }
        draft.vertex_names = vertices.names;
        for (interned, label) in self.labels {
            let index = vertex(interned);
            let id = draft.vertex_names.insert(index, label);
            draft.vertex_ids.insert(index, id.unwrap_or_else(|| (index + 1).to_string()));
        }
        draft.positions = self.coordinates.finish(vertex);
        (draft.colours, draft.colour_names) = (colour_count.max(1), colours.names);
        // A line called 7 is shown as any other line is.
        for colour in 0..colour_count {
            draft.colour_names.entry(colour).or_insert_with(|| (colour + 1).to_string());
        }
        draft.is_coloured = colour_count > 0;
        draft.weights_are_scaled = true;
        draft
    }

    fn value<'a>(&'a self, link: &'a Link, attribute: usize) -> &'a str {
        let own = link.values.iter().find(|(index, _)| *index == attribute).map(|(_, value)| value);
        own.or(self.attributes[attribute].default.as_ref()).map_or("", String::as_str)
    }

    fn colour<'a>(&'a self, link: &'a Link, attribute: usize) -> Option<Cow<'a, str>> {
        let value = Some(self.value(link, attribute)).filter(|value| !is_missing(value))?;
        let is_decimal =
            self.attributes[attribute].holds_numbers && value.contains(['.', 'e', 'E']);
        let number = value.parse::<f64>().ok().filter(|_| is_decimal);
        Some(number.map_or(value.into(), |number| number.to_string().into()))
    }

    fn error_at(&self, source: &Source, link: usize, cause: impl Display) -> ReadError {
        match self.links[link].offset {
            Some(offset) => source.error_at_offset(offset, cause),
            None => source.error(format_args!("edge {}: {cause}", link + 1)),
        }
    }
}
