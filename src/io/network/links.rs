//! What CSV, GraphML and node-link JSON have in common: vertices by name, and edges with named
//! attributes. Here one attribute becomes the colour and one the weight.

use std::fmt::Display;

use itertools::Itertools;

use super::amount::Notation;
use super::draft::Draft;
use super::names::Interner;
use super::plain::dropped_loops;
use super::reading::Reading;
use crate::io::text::{ReadError, Source, quoted};
use crate::model::Edge;

/// Attributes that are the colour without being asked for, by preference.
const COLOUR_NAMES: [&[&str]; 2] =
    [&["colour", "color"], &["line", "route", "mode", "airline", "carrier", "operator"]];
const WEIGHT_NAME: &str = "weight";
/// Attributes that only tell edges apart.
const IDENTIFIERS: [&str; 3] = ["", "id", "key"];

/// Whether a header cell is one that is understood without options.
pub(crate) fn is_known_attribute(name: &str) -> bool {
    let mut known = COLOUR_NAMES.into_iter().flatten().chain([&WEIGHT_NAME]);
    known.any(|known| name.eq_ignore_ascii_case(known))
}

#[derive(Default)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    /// Its number from 1, if it is a column of a table.
    pub(crate) column: Option<usize>,
    pub(crate) default: Option<String>,
}

pub(crate) struct Link {
    /// Numbers from the network's `vertices`.
    pub(crate) ends: [u32; 2],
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
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) links: Vec<Link>,
    pub(crate) is_directed: bool,
    /// How weights are written, if not plainly.
    pub(crate) notation: Option<Notation>,
}

impl Network {
    pub(crate) fn into_draft(self, reading: &mut Reading) -> Result<Draft, ReadError> {
        let (colour, weight) = self.choose_attributes(reading)?;
        let source = reading.source;
        let notation = self.notation.unwrap_or(Notation::plain(reading.options.factor()));
        let mut colours = Interner::default();
        let (mut edges, mut loops) = (Vec::new(), Vec::new());
        for (number, link) in self.links.iter().enumerate() {
            let [u, v] = link.ends;
            if u == v {
                loops.push(number);
                continue;
            }
            let required = |attribute: usize, what: &str| {
                self.value(link, attribute).ok_or_else(|| {
                    let name = quoted(&self.attributes[attribute].name);
                    self.error_at(source, number, format_args!("the edge has no {what} in {name}"))
                })
            };
            let mut edge = Edge { u, v, colour: 0, weight: 0 };
            if let Some(attribute) = colour {
                edge.colour = colours.intern(required(attribute, "colour")?);
            }
            if let Some(attribute) = weight {
                let amount = notation.amount(required(attribute, "weight")?);
                edge.weight = amount.map_err(|why| {
                    self.error_at(source, number, format_args!("the weight {why}"))
                })?;
            }
            edges.push(edge);
        }
        if let Some(&first) = loops.first() {
            reading.note(&self.error_at(source, first, dropped_loops(loops.len())));
        }
        if self.is_directed {
            reading.warn("directions are ignored, so two opposite arcs are two parallel edges");
        }
        self.vertices.warn_of_lookalikes("vertices", reading);
        colours.warn_of_lookalikes("colours", reading);
        Ok(self.numbered(edges, colours))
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
        draft.vertex_names.extend(self.labels.into_iter().map(|(id, label)| (vertex(id), label)));
        (draft.colours, draft.colour_names) = (colour_count.max(1), colours.names);
        draft.is_coloured = colour_count > 0;
        draft.weights_are_scaled = true;
        draft
    }

    fn value<'a>(&'a self, link: &'a Link, attribute: usize) -> Option<&'a str> {
        let own = link.values.iter().find(|(index, _)| *index == attribute).map(|(_, value)| value);
        let value = own.or(self.attributes[attribute].default.as_ref())?;
        Some(value.as_str()).filter(|value| !value.is_empty())
    }

    fn error_at(&self, source: &Source, link: usize, cause: impl Display) -> ReadError {
        match self.links[link].offset {
            Some(offset) => source.error_at_offset(offset, cause),
            None => source.error(format_args!("edge {}: {cause}", link + 1)),
        }
    }

    /// The attributes of the colour and of the weight.
    fn choose_attributes(
        &self,
        reading: &mut Reading,
    ) -> Result<(Option<usize>, Option<usize>), ReadError> {
        let (source, options) = (reading.source, reading.options);
        let asked =
            |name: &Option<String>| name.as_deref().map(|name| self.find(name, source)).transpose();
        let mut colour = asked(&options.colour_column)?;
        let mut weight = asked(&options.weight_column)?;
        let mut spare = self.filled_attributes();
        spare.retain(|&index| ![colour, weight].contains(&Some(index)));
        let mut take = |names: &[&str], option: &str| {
            let found = spare.extract_if(.., |index| self.is_one_of(*index, names)).collect_vec();
            found.iter().copied().at_most_one().map_err(|_| {
                source.error(format_args!("choose one of {} with {option}", self.listing(&found)))
            })
        };
        if weight.is_none() {
            weight = take(&[WEIGHT_NAME], "--weight-column")?.filter(|_| !options.no_weights);
        }
        if options.random_colours.is_some() {
            return Ok((None, weight));
        }
        for names in COLOUR_NAMES {
            if colour.is_none() {
                colour = take(names, "--colour-column")?;
            }
        }
        spare.retain(|&index| !self.is_one_of(index, &IDENTIFIERS));
        if colour.is_none() && !spare.is_empty() {
            colour = Some(self.guess_colour(&std::mem::take(&mut spare), reading)?);
        }
        if weight.is_none() && !options.no_weights && !spare.is_empty() {
            let unused = self.listing(&spare);
            reading.warn(format_args!("not used: {unused}; --weight-column makes one the weight"));
        }
        Ok((colour, weight))
    }

    /// A lone attribute is the colour, unless it holds numbers, which could as well be weights.
    fn guess_colour(&self, spare: &[usize], reading: &mut Reading) -> Result<usize, ReadError> {
        let is_text = |index| {
            let mut values = self.links.iter().filter_map(|link| self.value(link, index));
            values.any(|value| !Notation::is_numeric(value))
        };
        let listing = self.listing(spare);
        match *spare {
            [only] if is_text(only) => {
                reading.warn(format_args!("the colour is taken from {listing}"));
                Ok(only)
            }
            _ => Err(reading.source.error(format_args!(
                "cannot tell what to make of {listing}; give --colour-column or --weight-column, \
                 or --random-colours 1 for no colours"
            ))),
        }
    }

    /// The attributes that some edge has a value for.
    fn filled_attributes(&self) -> Vec<usize> {
        let mut filled =
            self.attributes.iter().map(|attribute| attribute.default.is_some()).collect_vec();
        for (index, value) in self.links.iter().flat_map(|link| &link.values) {
            filled[*index] |= !value.is_empty();
        }
        filled.into_iter().positions(|filled| filled).collect()
    }

    fn is_one_of(&self, attribute: usize, names: &[&str]) -> bool {
        names.iter().any(|name| self.attributes[attribute].name.eq_ignore_ascii_case(name))
    }

    /// The attribute with exactly this name, or else with it in another case, or else this number.
    fn find(&self, name: &str, source: &Source) -> Result<usize, ReadError> {
        let tests: [&dyn Fn(&Attribute) -> bool; 3] = [
            &|attribute| attribute.name == name,
            &|attribute| attribute.name.to_lowercase() == name.to_lowercase(),
            &|attribute| attribute.column.is_some() && attribute.column == name.parse().ok(),
        ];
        let matches = tests.iter().map(|test| self.attributes.iter().positions(test).collect_vec());
        let shown = quoted(name);
        match matches.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some(&[only]) => Ok(only),
            Some(_) => Err(source.error(format_args!("more than one column is named {shown}"))),
            None => {
                let all = self.listing(&(0..self.attributes.len()).collect_vec());
                Err(source.error(format_args!(
                    "the edges have no {shown}; besides their ends they have {all}"
                )))
            }
        }
    }

    fn listing(&self, attributes: &[usize]) -> String {
        const MOST_SHOWN: usize = 12;
        let shown =
            attributes.iter().take(MOST_SHOWN).map(|&index| quoted(&self.attributes[index].name));
        let more = (attributes.len() > MOST_SHOWN).then(|| "...".to_owned());
        shown.chain(more).pad_using(1, |_| "nothing".to_owned()).join(", ")
    }
}
