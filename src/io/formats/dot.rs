//! A picture of an instance and a solution, in Graphviz's DOT.
//!
//! Vertices are identified by number, and users' text appears only escaped inside HTML-like labels.

use std::io::{self, Write};

use itertools::Itertools;

use crate::io::network::Label;
use crate::model::{Instance, Move, Solution};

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

/// With positions and a solution, a graph with more edges for each vertex shows only the chosen ones.
const CROWDED: u32 = 5;
/// With positions and more vertices than this, they are dots, and only the ends and stops of a walk have labels.
const LABELLED: u32 = 150;
/// The least side of such a map in inches, and the most stops that have labels on it.
const MAP_SIDE: f64 = 16.0;
const MOST_LABELLED: usize = 120;
/// The inches between neighbouring vertices at their positions, and the limits of the drawing's side.
const SPACING: f64 = 1.1;
const SIDES: (f64, f64) = (4.0, 150.0);

/// Writes the graph with its colours and a legend. With a solution, the chosen edges are bold and
/// each vertex shows what is paid there. Arcs have arrows, and vertices stand at their positions.
/// Panics unless the solution is one of this instance.
pub fn write_dot(
    instance: &Instance,
    solution: Option<&Solution>,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let colours =
        instance.edges().iter().map(|edge| edge.colour).sorted_unstable().dedup().collect_vec();
    let size = instance.vertex_count() + instance.edge_count();
    // Only layers keep a weight off its edge.
    let backing = if size <= LAYERED_SIZE && instance.positions().next().is_none() {
        "transparent"
    } else {
        "white"
    };
    let canvas = Canvas::new(instance);
    let is_map = canvas.is_some() && instance.vertex_count() > LABELLED;
    let layout = match size {
        _ if canvas.is_some() => {
            if size <= FINE_LAYOUT_SIZE && !is_map && !is_crowded(instance) {
                "layout=neato, splines=true"
            } else {
                "layout=neato"
            }
        }
        ..=LAYERED_SIZE => "layout=dot, rankdir=LR, nodesep=0.3, ranksep=0.35",
        _ if size <= FINE_LAYOUT_SIZE => "layout=neato, overlap=false, sep=\"+14\", splines=true",
        _ => "layout=sfdp, overlap=prism",
    };
    let (kind, link) = if instance.is_directed() { ("digraph", "->") } else { ("graph", "--") };
    writeln!(out, "{kind} mrcf {{")?;
    writeln!(
        out,
        "  graph [{layout}, outputorder=edgesfirst, pad=0.2, fontname=Helvetica, fontsize=12];"
    )?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=white, color=gray40, fontname=Helvetica, fontsize=11, width=0.3, height=0.3];"
    )?;
    let arrows = if instance.is_directed() {
        [", arrowsize=0.7", ", arrowsize=0.3"][usize::from(is_map)]
    } else {
        ""
    };
    writeln!(out, "  edge [len=1.6, fontname=Helvetica, fontsize=10{arrows}];")?;
    let is_bare_map =
        canvas.is_some() && instance.colour_count() == 1 && instance.colour_name(0).is_none();
    write_legend(instance, solution, if is_bare_map { &[] } else { &colours }, out)?;
    let moves = solution.map_or(&[][..], Solution::moves);
    let (times, mut of_turns) =
        (moves.iter().counts_by(|step| step.edge), vec![0; instance.vertex_count() as usize]);
    instance
        .turns_of_walk(moves)
        .for_each(|(vertex, cost)| of_turns[vertex as usize] += cost.unwrap_or(0));
    let marked = marked(instance, moves);
    for vertex in 0..instance.vertex_count() {
        let name = markup(&Label(vertex, instance.vertex_name(vertex)));
        let place = canvas.as_ref().zip(instance.position(vertex));
        let pin = place.map_or(String::new(), |(canvas, place)| canvas.pin(place));
        let cost = |solution: &Solution| match instance.walk() {
            Some(_) => of_turns[vertex as usize],
            None => solution.cost_at(instance, vertex),
        };
        match solution.filter(|_| !is_map).map(cost) {
            None if is_map && !marked.contains(&vertex) => writeln!(
                out,
                "  {} [shape=point, width=0.03, height=0.03, fillcolor=gray40{pin}];",
                vertex + 1
            )?,
            None => writeln!(out, "  {} [label=<{name}>{pin}];", vertex + 1)?,
            Some(cost) => {
                let fill = if cost == 0 { "white" } else { "#fff2c2" };
                let label = format!("{name}<br/><font point-size=\"9\">cost {cost}</font>");
                writeln!(out, "  {} [label=<{label}>, fillcolor=\"{fill}\"{pin}];", vertex + 1)?;
            }
        }
    }
    let hides_unchosen = canvas.is_some() && is_crowded(instance);
    for (number, edge) in (0..).zip(instance.edges()) {
        let ink = ink(colours.partition_point(|&colour| colour < edge.colour));
        let chosen = solution.map(|solution| solution.contains(number));
        if hides_unchosen && chosen == Some(false) {
            continue;
        }
        let style = match chosen {
            None if is_map => format!("color=\"{ink}\", penwidth=0.8"),
            Some(true) if is_map => format!(
                "color=\"{ink}\", penwidth={}",
                1 + times.get(&number).map_or(1, |&times| times.min(3))
            ),
            Some(false) if is_map => "color=gray75, penwidth=0.5, arrowhead=none".to_owned(),
            None => format!("color=\"{ink}\", penwidth=2"),
            Some(true) => format!("color=\"{ink}\", penwidth=5"),
            Some(false) => format!("color=\"{ink}{FAINT}\", penwidth=1.3, style=dashed"),
        };
        write!(out, "  {} {link} {} [{style}", edge.u + 1, edge.v + 1)?;
        let repeats =
            times.get(&number).filter(|&&times| times > 1).map(|times| format!("{times} &#215; "));
        if (edge.weight != 0 || repeats.is_some()) && chosen != Some(false) && !is_map {
            let cell = format!(
                r#"<td bgcolor="{backing}">{}{}</td>"#,
                repeats.unwrap_or_default(),
                edge.weight
            );
            write!(out, r#", label=<<table border="0" cellpadding="1"><tr>{cell}</tr></table>>"#)?;
        }
        writeln!(out, "];")?;
    }
    writeln!(out, "}}")
}

/// The vertices that a map names: the ends of a trip, and the stops if they are few.
fn marked(instance: &Instance, moves: &[Move]) -> Vec<u32> {
    let (start, trip) = (instance.start_of(moves), instance.walk().and_then(|walk| walk.trip));
    let tasks = instance.walk().into_iter().flat_map(|walk| &walk.tasks);
    let ruled = instance.own_rules().map(|(vertex, _)| vertex);
    let mut stops = tasks.flat_map(|task| &task.vertices).copied().chain(ruled).collect_vec();
    if stops.len() > MOST_LABELLED {
        stops.clear();
    }
    stops.into_iter().chain(start).chain(trip.into_iter().flatten()).collect()
}

fn is_crowded(instance: &Instance) -> bool {
    instance.edge_count() > CROWDED * instance.vertex_count()
}

/// Maps positions to inches, keeping their proportions.
struct Canvas {
    corner: (f64, f64),
    /// The longer side of the box around the positions, halved so that it cannot overflow.
    half_extent: f64,
    side: f64,
}

impl Canvas {
    /// Nothing without two different positions.
    fn new(instance: &Instance) -> Option<Self> {
        let places = || instance.positions().map(|(_, place)| place);
        let (left, right) = places().map(|(x, _)| x).minmax().into_option()?;
        let (bottom, top) = places().map(|(_, y)| y).minmax().into_option()?;
        let half_extent = (right / 2.0 - left / 2.0).max(top / 2.0 - bottom / 2.0);
        let side =
            (1.5 * SPACING * f64::from(instance.vertex_count()).sqrt()).clamp(SIDES.0, SIDES.1);
        let side =
            if instance.vertex_count() > LABELLED { (side / 5.0).max(MAP_SIDE) } else { side };
        (half_extent > 0.0).then_some(Self { corner: (left, bottom), half_extent, side })
    }

    /// The attribute that holds a vertex in its place.
    fn pin(&self, (x, y): (f64, f64)) -> String {
        let inches =
            |value: f64, least: f64| (value / 2.0 - least / 2.0) / self.half_extent * self.side;
        format!(", pos=\"{:.3},{:.3}!\"", inches(x, self.corner.0), inches(y, self.corner.1))
    }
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
