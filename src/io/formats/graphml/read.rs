//! Reads GraphML in one pass, with an explicit stack. Only XML's own five entities and character
//! references are known, so nothing is ever expanded or fetched.

use std::collections::HashMap;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::io::network::{Attribute, Draft, Interner, Link, Network, Reading, tidy};
use crate::io::text::{ReadError, quoted};

/// The deepest nesting of elements. Drawings that yEd embeds reach about 20.
const DEPTH_LIMIT: usize = 256;

/// An open element.
enum Element {
    Root,
    Key(Key),
    Default(Key),
    Graph,
    Node(u32),
    Edge,
    NodeName(u32),
    EdgeValue(usize),
    /// Markup that means nothing here, and all that is inside it.
    Skipped,
}

/// What the data of a key is used for.
#[derive(Clone, Copy)]
struct Key {
    /// The attribute of edges that it holds.
    attribute: Option<usize>,
    names_nodes: bool,
}

#[derive(Default)]
struct Document {
    network: Network,
    keys: HashMap<String, Key>,
    /// networkx declares one key for each type of an attribute's values.
    attribute_names: Interner,
    /// The ends of each link, which may be declared after it.
    ends: Vec<[String; 2]>,
    open: Vec<Element>,
    /// The text of the innermost element that holds a value.
    text: String,
    has_graph: bool,
    is_directed_by_default: bool,
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    reading.refuse_table_options()?;
    let source = reading.source;
    let mut reader = Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            source.error_at_offset(
                reader.error_position() as usize,
                format_args!("in the XML: {error}"),
            )
        })?;
        let taken = match event {
            Event::Eof if document.open.is_empty() => break,
            Event::Eof => Err("the file ends inside an element; is it cut short?".to_owned()),
            event => document.take(event, offset),
        };
        taken.map_err(|cause| source.error_at_offset(offset, cause))?;
    }
    if !document.has_graph {
        return Err(source.error("there is no `graph` element inside a `graphml` element"));
    }
    let Document { mut network, ends, .. } = document;
    for (link, ids) in network.links.iter_mut().zip(ends) {
        for (end, id) in link.ends.iter_mut().zip(ids) {
            *end = network.vertices.get(&id).ok_or_else(|| {
                let cause = format!("there is no node {}", quoted(&id));
                source.error_at_offset(link.offset.unwrap_or(0), cause)
            })?;
        }
    }
    network.into_draft(reading)
}

impl Document {
    fn take(&mut self, event: Event, offset: usize) -> Result<(), String> {
        let holds_value = matches!(
            self.open.last(),
            Some(Element::Default(_) | Element::NodeName(_) | Element::EdgeValue(_))
        );
        match event {
            Event::Start(_) if self.open.len() == DEPTH_LIMIT => {
                return Err(format!("elements are nested deeper than the limit of {DEPTH_LIMIT}"));
            }
            Event::Start(tag) => {
                let element = self.start(&tag, offset)?;
                self.open.push(element);
            }
            Event::End(_) => self.end()?,
            Event::Text(text) if holds_value => self.text.push_str(&text),
            Event::CData(text) if holds_value => self.text.push_str(&text),
            Event::GeneralRef(name) if holds_value => {
                let reference = format!("&{};", &*name);
                let unknown = |_| format!("the entity {} is not expanded", quoted(&reference));
                self.text.push_str(&unescape(&reference).map_err(unknown)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart, offset: usize) -> Result<Element, String> {
        let name = tag.local_name();
        Ok(match (self.open.last(), name.as_ref()) {
            (None, "graphml") => Element::Root,
            (None, other) => {
                return Err(format!("this is not GraphML: it starts with {}", quoted(other)));
            }
            (Some(Element::Root), "key") => Element::Key(self.key(tag)?),
            (Some(&Element::Key(key)), "default") => Element::Default(key),
            (Some(Element::Root), "graph") if !self.has_graph => {
                self.has_graph = true;
                self.is_directed_by_default =
                    attribute(tag, "edgedefault")?.is_some_and(|is| is == "directed");
                Element::Graph
            }
            (Some(Element::Root | Element::Graph | Element::Node(_) | Element::Edge), "graph") => {
                return Err("a second or nested graph; only one flat graph can be read".to_owned());
            }
            (Some(Element::Graph), "node") => {
                let (id, count) = (required(tag, "id")?, self.network.vertices.len());
                if self.network.vertices.intern(&id) != count {
                    return Err(format!("a second node with the id {}", quoted(&id)));
                }
                Element::Node(count)
            }
            (Some(Element::Graph), "edge") => {
                let directed = attribute(tag, "directed")?.map(|is| is == "true" || is == "1");
                self.network.is_directed |= directed.unwrap_or(self.is_directed_by_default);
                self.ends.push([required(tag, "source")?, required(tag, "target")?]);
                self.network.links.push(Link {
                    ends: [0; 2],
                    values: Vec::new(),
                    offset: Some(offset),
                });
                Element::Edge
            }
            (Some(&Element::Node(vertex)), "data") if self.key_of(tag)?.names_nodes => {
                Element::NodeName(vertex)
            }
            (Some(Element::Edge), "data") => {
                self.key_of(tag)?.attribute.map_or(Element::Skipped, Element::EdgeValue)
            }
            (Some(Element::Root | Element::Graph | Element::Node(_) | Element::Edge), other)
                if ["node", "edge", "hyperedge", "locator"]
                    .contains(&other.to_lowercase().as_str()) =>
            {
                return Err(format!("an element {} cannot be read here", quoted(other)));
            }
            _ => Element::Skipped,
        })
    }

    fn end(&mut self) -> Result<(), String> {
        let mut value = || tidy(&std::mem::take(&mut self.text)).into_owned();
        match self.open.pop() {
            Some(Element::Default(key)) => {
                let value = Some(value()).filter(|value| !value.is_empty());
                if let Some(attribute) = key.attribute {
                    self.network.attributes[attribute].default = value;
                }
            }
            Some(Element::NodeName(vertex)) => {
                let name = value();
                let is_named = self.network.labels.last().is_some_and(|&(last, _)| last == vertex);
                if !name.is_empty() && !is_named {
                    self.network.labels.push((vertex, name));
                }
            }
            Some(Element::EdgeValue(attribute)) => {
                let value = value();
                if let Some(link) = self.network.links.last_mut() {
                    link.values.push((attribute, value));
                }
            }
            Some(Element::Edge) => {
                let values =
                    self.network.links.last_mut().map_or(&mut [][..], |link| &mut link.values);
                values.sort_unstable();
                if values.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
                    return Err("the edge that ends here has two values for one key".to_owned());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn key(&mut self, tag: &BytesStart) -> Result<Key, String> {
        let id = required(tag, "id")?;
        let name = attribute(tag, "attr.name")?.unwrap_or_else(|| id.clone());
        let domain = attribute(tag, "for")?.unwrap_or_else(|| "all".to_owned());
        let is_for = |kind: &str| domain == kind || domain == "all";
        let names_nodes =
            is_for("node") && ["name", "label"].contains(&name.to_lowercase().as_str());
        let attribute = is_for("edge").then(|| self.attribute_names.intern(&name) as usize);
        if attribute == Some(self.network.attributes.len()) {
            self.network.attributes.push(Attribute { name, ..Attribute::default() });
        }
        // Some programs give a key of nodes and a key of edges the same id.
        let key = self.keys.entry(id).or_insert(Key { attribute, names_nodes });
        *key = Key {
            attribute: attribute.or(key.attribute),
            names_nodes: names_nodes || key.names_nodes,
        };
        Ok(Key { attribute, names_nodes })
    }

    fn key_of(&self, tag: &BytesStart) -> Result<Key, String> {
        let id = required(tag, "key")?;
        self.keys
            .get(&id)
            .copied()
            .ok_or_else(|| format!("the key {} is not declared above", quoted(&id)))
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let mut value = None;
    for found in tag.attributes() {
        let found = found.map_err(|error| format!("in the XML: {error}"))?;
        if found.key.as_ref() == name {
            let text = found.normalized_value(XmlVersion::Implicit1_0);
            value = Some(tidy(&text.map_err(|error| format!("in the XML: {error}"))?).into_owned());
        }
    }
    Ok(value.filter(|value| !value.is_empty()))
}

fn required(tag: &BytesStart, name: &str) -> Result<String, String> {
    attribute(tag, name)?.ok_or_else(|| format!("the element has no `{name}`"))
}
