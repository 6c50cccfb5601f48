//! A picture of an instance and a solution, in Graphviz's DOT.
//!
//! Vertices are identified by number, and users' text appears only escaped inside HTML-like labels.

use std::io::{self, Write};

use itertools::Itertools;

use crate::io::network::Label;
use crate::model::{Instance, Solution};

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the faint yellow.
const PALETTE: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// The opacity of edges that are not chosen, in hexadecimal.
const FAINT: &str = "70";
const LEGEND_COLUMNS: usize = 4;
const LEGEND_COLOURS: usize = 40;
const LONGEST_LABEL: usize = 60;
/// Up to this many vertices and edges, layers avoid crossings and leave room for weights.
const LAYERED_SIZE: u32 = 40;
/// Past this many, the layout is a faster and rougher one.
const FINE_LAYOUT_SIZE: u32 = 900;

/// Writes the graph with its colours and a legend. With a solution, the chosen edges are bold and
/// each vertex shows what is paid there. Panics unless the solution is one of this instance.
pub fn write_dot(
    instance: &Instance,
    solution: Option<&Solution>,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let colours =
        instance.edges().iter().map(|edge| edge.colour).sorted_unstable().dedup().collect_vec();
    let size = instance.vertex_count() + instance.edge_count();
    // Only layers keep a weight off its edge.
    let backing = if size <= LAYERED_SIZE { "transparent" } else { "white" };
    let layout = match size {
        ..=LAYERED_SIZE => "layout=dot, rankdir=LR, nodesep=0.3, ranksep=0.35",
        _ if size <= FINE_LAYOUT_SIZE => "layout=neato, overlap=false, sep=\"+14\", splines=true",
        _ => "layout=sfdp, overlap=prism",
    };
    writeln!(out, "graph mrcf {{")?;
    writeln!(
        out,
        "  graph [{layout}, outputorder=edgesfirst, pad=0.2, fontname=Helvetica, fontsize=12];"
    )?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=white, color=gray40, fontname=Helvetica, fontsize=11, width=0.3, height=0.3];"
    )?;
    writeln!(out, "  edge [len=1.6, fontname=Helvetica, fontsize=10];")?;
    write_legend(instance, solution, &colours, out)?;
    for vertex in 0..instance.vertex_count() {
        let name = markup(&Label(vertex, instance.vertex_name(vertex)));
        match solution.map(|solution| solution.cost_at(instance, vertex)) {
            None => writeln!(out, "  {} [label=<{name}>];", vertex + 1)?,
            Some(cost) => {
                let fill = if cost == 0 { "white" } else { "#fff2c2" };
                let label = format!("{name}<br/><font point-size=\"9\">cost {cost}</font>");
                writeln!(out, "  {} [label=<{label}>, fillcolor=\"{fill}\"];", vertex + 1)?;
            }
        }
    }
    for (number, edge) in (0..).zip(instance.edges()) {
        let ink = ink(colours.partition_point(|&colour| colour < edge.colour));
        let chosen = solution.map(|solution| solution.contains(number));
        let style = match chosen {
            None => format!("color=\"{ink}\", penwidth=2"),
            Some(true) => format!("color=\"{ink}\", penwidth=5"),
            Some(false) => format!("color=\"{ink}{FAINT}\", penwidth=1.3, style=dashed"),
        };
        write!(out, "  {} -- {} [{style}", edge.u + 1, edge.v + 1)?;
        if edge.weight != 0 && chosen != Some(false) {
            let cell = format!(r#"<td bgcolor="{backing}">{}</td>"#, edge.weight);
            write!(out, r#", label=<<table border="0" cellpadding="1"><tr>{cell}</tr></table>>"#)?;
        }
        writeln!(out, "];")?;
    }
    writeln!(out, "}}")
}

/// The legend is the graph's label, which every layout puts below the drawing.
fn write_legend(
    instance: &Instance,
    solution: Option<&Solution>,
    colours: &[u32],
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let shown = &colours[..colours.len().min(LEGEND_COLOURS)];
    let entry = |(rank, &colour): (usize, &u32)| {
        let name = markup(&Label(colour, instance.colour_name(colour)));
        format!(r#"<td bgcolor="{}" width="24"></td><td align="left">{name}</td>"#, ink(rank))
    };
    let entries = shown.iter().enumerate().map(entry).collect_vec();
    let more =
        (shown.len() < colours.len()).then(|| format!("and {} more", colours.len() - shown.len()));
    let total =
        solution.map(|solution| format!("chosen edges in bold; total cost {}", solution.cost()));
    let rows =
        entries.chunks(LEGEND_COLUMNS).map(|row| format!("<tr>{}</tr>", row.concat())).join("");
    let key =
        (!rows.is_empty()).then(|| format!(r#"<table border="0" cellspacing="6">{rows}</table>"#));
    let parts = key.into_iter().chain(more).chain(total).collect_vec();
    if parts.is_empty() {
        return Ok(());
    }
    writeln!(out, r#"  label=<<table border="0" cellspacing="0">"#)?;
    parts.iter().try_for_each(|part| writeln!(out, "    <tr><td>{part}</td></tr>"))?;
    writeln!(out, "  </table>>;")
}

/// The ink of the `rank`-th colour in use. Past the palette, hues step by the golden angle.
fn ink(rank: usize) -> String {
    if let Some(ink) = PALETTE.get(rank) {
        return (*ink).to_owned();
    }
    let hue = (rank as f64 * 0.381_966).fract();
    let brightness = [110.0, 150.0][rank % 2];
    let channel =
        |shift: f64| (brightness + 95.0 * ((hue + shift) * std::f64::consts::TAU).cos()) as u8;
    format!("#{:02x}{:02x}{:02x}", channel(0.0), channel(1.0 / 3.0), channel(2.0 / 3.0))
}

/// A label as text inside an HTML-like label, where Graphviz would also expand `\N` and its kin.
fn markup(label: &Label) -> String {
    let mut text = label.to_string();
    if let Some((end, _)) = text.char_indices().nth(LONGEST_LABEL) {
        text.replace_range(end.., "...");
    }
    quick_xml::escape::escape(text).replace('\\', "\\\\")
}
