//! What tables and graph files have in common: vertices by name, and links with named attributes.

use std::fmt::Display;

use super::amount::Notation;
use super::attributes::Attribute;
use super::names::Interner;
use super::places::Coordinates;
use crate::io::text::{ReadError, Source, quoted};

#[derive(Clone, Default)]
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

    pub(super) fn value<'a>(&'a self, link: &'a Link, attribute: usize) -> &'a str {
        let own = link.values.iter().find(|(index, _)| *index == attribute).map(|(_, value)| value);
        own.or(self.attributes[attribute].default.as_ref()).map_or("", String::as_str)
    }

    pub(super) fn error_at(&self, source: &Source, link: usize, cause: impl Display) -> ReadError {
        match self.links[link].offset {
            Some(offset) => source.error_at_offset(offset, cause),
            None => source.error(format_args!("edge {}: {cause}", link + 1)),
        }
    }
}
