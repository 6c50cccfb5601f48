//! GraphML: one flat graph, with names and positions on its nodes, and colours and weights on its edges.

mod read;

use std::io::{self, Write};

use quick_xml::escape::escape;

pub(crate) use read::parse;

use crate::io::network::{DistinctLabels, Label};
use crate::model::Instance;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="name" for="node" attr.name="name" attr.type="string"/>
  <key id="colour" for="edge" attr.name="colour" attr.type="string"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="long"/>"#;
const POSITION_KEYS: &str = r#"  <key id="x" for="node" attr.name="x" attr.type="double"/>
  <key id="y" for="node" attr.name="y" attr.type="double"/>"#;

pub(crate) fn write(instance: &Instance, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    writeln!(out, "{OPENING}")?;
    if instance.positions().next().is_some() {
        writeln!(out, "{POSITION_KEYS}")?;
    }
    let kind = if instance.is_directed() { "directed" } else { "undirected" };
    writeln!(out, r#"  <graph edgedefault="{kind}">"#)?;
    for vertex in 0..instance.vertex_count() {
        write!(out, r#"    <node id="{}">"#, vertex + 1)?;
        if let name @ Some(_) = instance.vertex_name(vertex) {
            write!(out, r#"<data key="name">{}</data>"#, escape(Label(vertex, name).to_string()))?;
        }
        if let Some((x, y)) = instance.position(vertex) {
            write!(out, r#"<data key="x">{x}</data><data key="y">{y}</data>"#)?;
        }
        writeln!(out, "</node>")?;
    }
    let colours = DistinctLabels::of_colours(instance);
    let is_weighted = instance.edges().iter().any(|edge| edge.weight != 0);
    for edge in instance.edges() {
        write!(out, r#"    <edge source="{}" target="{}">"#, edge.u + 1, edge.v + 1)?;
        write!(out, r#"<data key="colour">{}</data>"#, escape(colours.get(edge.colour)))?;
        if is_weighted {
            write!(out, r#"<data key="weight">{}</data>"#, edge.weight)?;
        }
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}
