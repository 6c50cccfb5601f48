//! GML: keys with values, where a value may be a list in brackets. One pass, with an explicit stack.

use std::collections::HashSet;

use itertools::Itertools;
use quick_xml::escape::unescape;

use crate::io::network::{Draft, Link, Network, Reading, tidy};
use crate::io::text::{ReadError, Source, quoted};

/// The deepest nesting of lists. Drawings reach about 5.
const DEPTH_LIMIT: usize = 256;

/// The entities by which GML writes the upper part of ISO 8859-1, in its order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg \
    macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 \
    iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
    Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml \
    Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml \
    igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute \
    ucirc uuml yacute thorn yuml";
/// networkx writes this before the value of a list that has only one.
const LIST_START: &str = "\"_networkx_list_start\"";

/// An open list.
#[derive(Clone, Copy, PartialEq)]
enum List {
    Graph,
    Node,
    /// The `graphics` of a node.
    Drawing,
    Edge,
    Skipped,
}

#[derive(Default)]
struct Document<'t> {
    network: Network,
    open: Vec<List>,
    /// The keys and values of the node or edge that is open, and where it starts.
    entries: Vec<(&'t str, &'t str)>,
    offset: usize,
    ends: Vec<[String; 2]>,
    /// The ids of yEd's groups, which are frames around nodes.
    groups: HashSet<String>,
    has_graph: bool,
    is_directed: bool,
}

pub(crate) fn parse(reading: &mut Reading) -> Result<Draft, ReadError> {
    reading.refuse_table_options()?;
    let source = reading.source;
    let (mut document, mut rest) = (Document::default(), source.text());
    while let Some(key) = token(&mut rest, source)? {
        let fail = |cause: String| source.error_at(key, cause);
        if key == "]" {
            let offset = document.offset;
            let list = document
                .open
                .pop()
                .ok_or_else(|| fail("this bracket closes no list".to_owned()))?;
            document.close(list).map_err(|cause| source.error_at_offset(offset, cause))?;
            continue;
        }
        if !key.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(fail(format!("expected a key, found {}", quoted(key))));
        }
        match token(&mut rest, source)? {
            None | Some("]") => {
                return Err(fail(format!("{} has no value; is the file cut short?", quoted(key))));
            }
            Some("[") => document.enter(key, source.offset(key)).map_err(fail)?,
            Some(value) => document.take(key, value),
        }
    }
    if !document.open.is_empty() {
        return Err(source.error("the file ends inside a list; is it cut short?"));
    }
    if !document.has_graph {
        return Err(source.error("there is no `graph [ ... ]`"));
    }
    let Document { mut network, ends, groups, is_directed, .. } = document;
    if let Some(link) = ends.iter().position(|ends| ends.iter().any(|id| groups.contains(id))) {
        let cause = "this edge ends at a group, and not at one of its nodes";
        return Err(source.error_at_offset(network.links[link].offset.unwrap_or(0), cause));
    }
    if !groups.is_empty() {
        reading.facts.push(format!("{} group(s) skipped", groups.len()));
    }
    network.links.iter_mut().for_each(|link| link.is_arc = is_directed);
    network.join(&ends, source)?;
    network.into_draft(reading)
}

/// The next bracket, word, or string with its quotes. A `#` in its place starts a comment.
fn token<'t>(rest: &mut &'t str, source: &Source) -> Result<Option<&'t str>, ReadError> {
    *rest = rest.trim_start();
    while rest.starts_with('#') {
        *rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
    }
    let length = match rest.chars().next() {
        None => return Ok(None),
        Some('[' | ']') => 1,
        Some('"') => {
            2 + rest[1..]
                .find('"')
                .ok_or_else(|| source.error_at(rest, "this quote is never closed"))?
        }
        Some(_) => rest
            .find(|next: char| next.is_whitespace() || "[]\"".contains(next))
            .unwrap_or(rest.len()),
    };
    let token;
    (token, *rest) = rest.split_at(length);
    Ok(Some(token))
}

/// A value without its quotes, and with the entities expanded that are known.
fn text(value: &str) -> String {
    let Some(inside) = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return if value.eq_ignore_ascii_case("nan") { "NaN" } else { value }.to_owned();
    };
    let mut pieces = inside.split('&');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((character, rest)) => expanded.extend([&character, rest]),
            None => expanded.extend(["&", piece]),
        }
    }
    tidy(&expanded).into_owned()
}

fn entity(name: &str) -> Option<String> {
    let latin = (0xa0..=0xff).zip(LATIN_1.split(' ')).find(|&(_, known)| known == name);
    let latin = latin.map(|(code, _): (u8, _)| char::from(code).to_string());
    latin.or_else(|| Some(unescape(&format!("&{name};")).ok()?.into_owned()))
}

impl<'t> Document<'t> {
    fn enter(&mut self, key: &str, offset: usize) -> Result<(), String> {
        if self.open.len() == DEPTH_LIMIT {
            return Err(format!("lists are nested deeper than the limit of {DEPTH_LIMIT}"));
        }
        let list = match (self.open.last(), key.to_ascii_lowercase().as_str()) {
            (None, "graph") if !self.has_graph => List::Graph,
            (None | Some(List::Graph | List::Node), "graph") => {
                return Err("a second or nested graph; only one flat graph can be read".to_owned());
            }
            (Some(List::Graph), "node") => List::Node,
            (Some(List::Graph), "edge") => List::Edge,
            (Some(List::Node), "graphics") => List::Drawing,
            (None | Some(List::Node | List::Edge), "node" | "edge") => {
                return Err(format!(
                    "this {key} is not directly in the graph; is a bracket missing?"
                ));
            }
            _ => List::Skipped,
        };
        self.has_graph |= list == List::Graph;
        if matches!(list, List::Node | List::Edge) {
            self.offset = offset;
        }
        self.open.push(list);
        Ok(())
    }

    fn take(&mut self, key: &'t str, value: &'t str) {
        match self.open.last() {
            Some(List::Graph) if key.eq_ignore_ascii_case("directed") => {
                self.is_directed = text(value) == "1"
            }
            Some(List::Graph) if key.eq_ignore_ascii_case("crs") => {
                self.network.coordinates.set_system(&text(value))
            }
            Some(List::Node | List::Edge) => self.entries.push((key, value)),
            Some(List::Drawing) if matches!(key, "x" | "y") => self.entries.push((key, value)),
            _ => {}
        }
    }

    fn close(&mut self, list: List) -> Result<(), String> {
        match list {
            List::Node => self.add_node(),
            List::Edge => self.add_edge(),
            _ => Ok(()),
        }
    }

    /// Takes an entry out, unless it is missing or empty.
    fn remove(&mut self, wanted: &str) -> Option<String> {
        let index = self.entries.iter().position(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
        Some(text(self.entries.remove(index).1)).filter(|value| !value.is_empty())
    }

    fn add_node(&mut self) -> Result<(), String> {
        let label = self.remove("label").or_else(|| self.remove("name"));
        let id = self.remove("id").or_else(|| label.clone()).ok_or("the node has no `id`")?;
        if self.remove("isGroup").is_some_and(|value| value == "1") {
            self.entries.clear();
            self.groups.insert(id);
            return Ok(());
        }
        let vertex = self.network.vertices.len();
        if self.network.vertices.intern(&id) != vertex {
            return Err(format!("a second node with the id {}", quoted(&id)));
        }
        self.network.labels.extend(label.map(|label| (vertex, label)));
        // networkx writes a pair by repeating its key.
        let pair =
            self.remove("pos").map(|x| format!("{x} {}", self.remove("pos").unwrap_or_default()));
        self.network.coordinates.describe(vertex, "pos", &pair.unwrap_or_default());
        for (key, value) in self.entries.drain(..) {
            self.network.coordinates.describe(vertex, key, &text(value));
        }
        Ok(())
    }

    fn add_edge(&mut self) -> Result<(), String> {
        let mut end = |key| self.remove(key).ok_or_else(|| format!("the edge has no `{key}`"));
        let ends = [end("source")?, end("target")?];
        self.ends.push(ends);
        let mut link = Link { offset: Some(self.offset), ..Link::default() };
        for (key, value) in self.entries.drain(..).filter(|&(_, value)| value != LIST_START) {
            if ["source", "target"].contains(&key) {
                return Err(format!("the edge has more than one `{key}`"));
            }
            let attribute = self.network.attribute(key);
            self.network.attributes[attribute].holds_numbers |= !value.starts_with('"');
            link.values.push((attribute, text(value)));
        }
        link.values.sort_by_key(|&(attribute, _)| attribute);
        link.values.dedup();
        for (first, second) in link.values.iter().tuple_windows().filter(|(a, b)| a.0 == b.0) {
            let list = &mut self.network.attributes[first.0].list;
            list.get_or_insert_with(|| (self.offset, [first.1.clone(), second.1.clone()]));
        }
        self.network.links.push(link);
        Ok(())
    }
}
