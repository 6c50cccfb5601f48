//! Reads GraphML in one pass, with an explicit stack. Only XML's own five entities and character
//! references are known, so nothing is ever expanded or fetched.

use std::collections::HashMap;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::io::network::{Axis, Coordinates, Draft, Link, Network, Reading, coordinate, tidy};
use crate::io::text::{ReadError, quoted};

/// The deepest nesting of elements. Drawings that yEd embeds reach about 20.
const DEPTH_LIMIT: usize = 256;

/// The attribute that yEd's labels of edges are offered as.
const DRAWN_LABEL: &str = "EdgeLabel";

/// An open element.
enum Element {
    Root,
    Key(Key),
    Default(Key),
    Graph,
    /// The graph's coordinate reference system.
    System,
    Node(u32),
    Edge,
    NodeName(u32),
    /// A node's coordinate, with the name of its attribute.
    NodePlace(u32, usize),
    /// A vendor's markup in the data of a node, or with `None` of an edge.
    Drawing(Option<u32>),
    DrawnName(u32),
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
    is_system: bool,
    /// The place in `coordinate_names` of the coordinate of nodes that it holds.
    coordinate: Option<usize>,
}

#[derive(Default)]
struct Document {
    network: Network,
    keys: HashMap<String, Key>,
    coordinate_names: Vec<String>,
    /// The labels and centres of yEd's drawing, for a graph that has no better ones.
    drawn_names: Vec<(u32, String)>,
    drawn_places: Coordinates,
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
    let Document { mut network, ends, drawn_names, drawn_places, coordinate_names, .. } = document;
    network.join(&ends, source)?;
    let named = |vertex: u32| network.labels.binary_search_by_key(&vertex, |label| label.0).is_ok();
    let mut drawn_names: Vec<_> =
        drawn_names.into_iter().filter(|&(vertex, _)| !named(vertex)).collect();
    network.labels.append(&mut drawn_names);
    if coordinate_names.is_empty() {
        network.coordinates = drawn_places;
    }
    let options = reading.options;
    let is_asked =
        [&options.colour_column, &options.weight_column].iter().any(|asked| asked.is_some());
    if !is_asked && network.attributes.iter().any(|attribute| attribute.is_background) {
        reading.warn(format_args!("the labels drawn on edges are not used; --colour-column or --weight-column takes them as {DRAWN_LABEL}"));
    }
    network.into_draft(reading)
}

impl Document {
    fn take(&mut self, event: Event, offset: usize) -> Result<(), String> {
        let holds_value = matches!(
            self.open.last(),
            Some(
                Element::Default(_)
                    | Element::System
                    | Element::NodeName(_)
                    | Element::NodePlace(..)
                    | Element::DrawnName(_)
                    | Element::EdgeValue(_)
            )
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
                let known = [
                    ("gexf", "GEXF"),
                    ("osm", "OpenStreetMap data"),
                    ("kml", "KML"),
                    ("gxl", "GXL"),
                    ("svg", "a picture"),
                    ("html", "a web page"),
                ];
                let what = known
                    .iter()
                    .find(|known| known.0 == other)
                    .map_or(String::new(), |known| format!(" but {}", known.1));
                return Err(format!("this is not GraphML{what}: it starts with {}", quoted(other)));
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
                self.ends.push([required(tag, "source")?, required(tag, "target")?]);
                self.network.links.push(Link {
                    is_arc: directed.unwrap_or(self.is_directed_by_default),
                    offset: Some(offset),
                    ..Link::default()
                });
                Element::Edge
            }
            (Some(&Element::Node(vertex)), "data") => match self.key_of(tag)? {
                Key { names_nodes: true, .. } => Element::NodeName(vertex),
                Key { coordinate: Some(name), .. } => Element::NodePlace(vertex, name),
                _ => Element::Drawing(Some(vertex)),
            },
            (Some(Element::Graph), "data") if self.key_of(tag).is_ok_and(|key| key.is_system) => {
                Element::System
            }
            (Some(Element::Edge), "data") => {
                self.key_of(tag)?.attribute.map_or(Element::Drawing(None), Element::EdgeValue)
            }
            (Some(&Element::Drawing(owner)), name) => self.drawn(owner, name, tag)?,
            (Some(Element::Root | Element::Graph | Element::Node(_) | Element::Edge), other)
                if ["node", "edge", "hyperedge", "locator"]
                    .contains(&other.to_lowercase().as_str()) =>
            {
                return Err(format!("an element {} cannot be read here", quoted(other)));
            }
            _ => Element::Skipped,
        })
    }

    /// An element of yEd's markup.
    fn drawn(
        &mut self,
        owner: Option<u32>,
        name: &str,
        tag: &BytesStart,
    ) -> Result<Element, String> {
        let is_first_label = |network: &Network| {
            let values = network.links.last().map_or(&[][..], |link| &link.values);
            values.last().is_none_or(|&(last, _)| !network.attributes[last].is_background)
        };
        Ok(match (owner, name) {
            (Some(vertex), "NodeLabel") => Element::DrawnName(vertex),
            (None, "EdgeLabel") if is_first_label(&self.network) => {
                let attribute = self.network.attribute(DRAWN_LABEL);
                self.network.attributes[attribute].is_background = true;
                Element::EdgeValue(attribute)
            }
            (Some(vertex), "Geometry") => {
                // The corner is given, and y grows downwards.
                for (axis, keys, sign) in
                    [(Axis::X, ["x", "width"], 1.0), (Axis::Y, ["y", "height"], -1.0)]
                {
                    let number = |key| {
                        Ok::<_, String>(attribute(tag, key)?.and_then(|text| coordinate(&text)))
                    };
                    let (corner, half) = (number(keys[0])?, number(keys[1])?.unwrap_or(0.0) / 2.0);
                    let centre = corner.map(|corner| 0.0 + sign * (corner + half));
                    self.drawn_places.set(vertex, axis, centre.filter(|centre| centre.is_finite()));
                }
                Element::Skipped
            }
            _ => Element::Drawing(owner),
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
            Some(Element::System) => self.network.coordinates.set_system(&value()),
            Some(Element::NodeName(vertex)) => name_once(&mut self.network.labels, vertex, value()),
            Some(Element::DrawnName(vertex)) => name_once(&mut self.drawn_names, vertex, value()),
            Some(Element::NodePlace(vertex, name)) => {
                self.network.coordinates.describe(vertex, &self.coordinate_names[name], &value());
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
        let is_system = is_for("graph") && name.eq_ignore_ascii_case("crs");
        let is_drawing = attribute(tag, "yfiles.type")?.is_some();
        let holds_numbers =
            attribute(tag, "attr.type")?.is_some_and(|kind| kind == "double" || kind == "float");
        // networkx declares one key for each type of an attribute's values.
        let attribute = (is_for("edge") && !is_drawing).then(|| self.network.attribute(&name));
        if let Some(attribute) = attribute {
            self.network.attributes[attribute].holds_numbers |= holds_numbers;
        }
        let coordinate =
            (is_for("node") && Coordinates::wants(&name)).then_some(self.coordinate_names.len());
        self.coordinate_names.extend(coordinate.map(|_| name));
        // Some programs give a key of nodes and a key of edges the same id.
        let own = Key { attribute, names_nodes, is_system, coordinate };
        let key = self.keys.entry(id).or_insert(own);
        *key = Key {
            attribute: attribute.or(key.attribute),
            names_nodes: names_nodes || key.names_nodes,
            is_system: is_system || key.is_system,
            coordinate: coordinate.or(key.coordinate),
        };
        Ok(own)
    }

    fn key_of(&self, tag: &BytesStart) -> Result<Key, String> {
        let id = required(tag, "key")?;
        self.keys
            .get(&id)
            .copied()
            .ok_or_else(|| format!("the key {} is not declared above", quoted(&id)))
    }
}

/// A node's first name counts.
fn name_once(names: &mut Vec<(u32, String)>, vertex: u32, name: String) {
    if !name.is_empty() && names.last().is_none_or(|&(last, _)| last != vertex) {
        names.push((vertex, name));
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
