//! Random small instances with arcs, turns, forbidden pairs and connectivity.

use std::fmt::Write;

use fastrand::Rng;
use itertools::iproduct;
use mrcf::Instance;

/// An instance that has each of arcs, turns, forbidden pairs and `g connected` about half the time,
/// and sometimes headings.
pub fn random_extended(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Instance {
    let (is_directed, vertices) = (rng.bool(), rng.u32(2..=most_vertices));
    let degrees: &[&str] =
        if is_directed { &["0", "in", "out", "2"] } else { &["0", "1", "2", "3", "4"] };
    let r = if is_directed { 2 } else { rng.choice([1, 2, 2, 2, 2, 3]).unwrap() };
    let mut lines = String::from(rng.choice(["", "g connected\n"]).unwrap());
    let owners = (1..=vertices).map(|vertex| vertex.to_string()).chain(["*".into()]);
    let share = rng.choice([0, 1, 4]).unwrap();
    for owner in owners {
        if rng.u8(..8) < if owner == "*" { 3 } else { share } {
            let sure = if rng.u8(..4) > 0 {
                r.to_string()
            } else {
                rng.choice(degrees).unwrap().to_string()
            };
            write!(lines, "f {owner}").unwrap();
            for degree in degrees {
                if *degree == sure || rng.u8(..3) == 0 {
                    write!(lines, " {degree}:{}", rng.u8(..3) * rng.u8(..9)).unwrap();
                }
            }
            lines += "\n";
        }
    }
    with_edges(rng, vertices, most_edges, r, is_directed, lines)
}

/// A trip from vertex 1 to vertex 2, whose cheapest walk often repeats a vertex.
pub fn random_trip(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Instance {
    let (is_directed, vertices) = (rng.bool(), rng.u32(3..=most_vertices));
    let (start, end) = if is_directed { ("out", "in") } else { ("1", "1") };
    let (stay, toll) = (rng.u8(..3), rng.u8(..3));
    let lines = format!("f 1 {start}:{toll}\nf 2 {end}\nf * 0:{stay} 2:{}\n", stay + toll);
    with_edges(rng, vertices, most_edges, 2, is_directed, lines)
}

fn with_edges(
    rng: &mut Rng,
    vertices: u32,
    most_edges: usize,
    r: u32,
    is_directed: bool,
    mut lines: String,
) -> Instance {
    // One or two planted cycles, and then any edges.
    let mut order: Vec<u32> = (1..=vertices).collect();
    rng.shuffle(&mut order);
    let (first, second) = order.split_at(rng.usize(..order.len()) * usize::from(rng.bool()));
    let cycle = |cycle: &[u32]| {
        (0..cycle.len()).map(|i| [cycle[i], cycle[(i + 1) % cycle.len()]]).collect::<Vec<_>>()
    };
    let mut edges = [cycle(first), cycle(second)].concat();
    edges.extend(
        (0..rng.usize(most_edges / 3..=most_edges))
            .map(|_| [(); 2].map(|()| rng.u32(1..=vertices))),
    );
    edges.retain(|[u, v]| u != v);
    edges.truncate(most_edges);
    if edges.is_empty() {
        edges.push([1, 2]);
    }
    rng.shuffle(&mut edges);

    let (colours, scale) = (rng.u32(1..=4), rng.choice([1, 9, 9, 200, 3_000_000_000u64]).unwrap());
    let (weight, bans) =
        (rng.choice([0, scale / 4, scale]).unwrap(), rng.choice([0, 0, 1, 3]).unwrap());
    for [u, v] in &edges {
        let keyword = if is_directed { "a" } else { "e" };
        writeln!(lines, "{keyword} {u} {v} {} {}", rng.u32(1..=colours), rng.u64(..=weight))
            .unwrap();
    }
    let cost = |rng: &mut Rng| {
        if rng.u8(..12) < bans { "inf".into() } else { rng.u64(..=scale).to_string() }
    };
    writeln!(lines, "d {} {}", if rng.u8(..3) == 0 { cost(rng) } else { "0".into() }, cost(rng))
        .unwrap();
    let (listed, turns) = (rng.choice([0, 3]).unwrap(), rng.choice([0, 0, 1, 6]).unwrap());
    for (a, b) in iproduct!(1..=colours, 1..=colours).filter(|(a, b)| is_directed || a <= b) {
        if rng.u8(..4) < listed {
            writeln!(lines, "t {a} {b} {}", cost(rng)).unwrap();
        }
    }
    for (e, f, here, there) in iproduct!(0..edges.len(), 0..edges.len(), 0..2, 0..2) {
        let is_turn = if is_directed { (here, there) == (1, 0) } else { e < f };
        if is_turn && edges[e][here] == edges[f][there] && rng.u8(..6) < turns {
            writeln!(lines, "q {} {} {} {}", edges[e][here], e + 1, f + 1, cost(rng)).unwrap();
        }
    }
    // Drawn last, so that the rest of an instance does not depend on it.
    if rng.u8(..4) == 0 {
        writeln!(lines, "r {} 53", rng.u64(..=4 * scale)).unwrap();
        for edge in 1..=edges.len() {
            let [u, v] =
                [(); 2].map(|()| if rng.bool() { rng.u64(..4) << 50 } else { rng.u64(..1 << 52) });
            match rng.u8(..5) {
                0 => {}
                1 | 2 => writeln!(lines, "h {edge} {u}").unwrap(),
                _ => writeln!(lines, "h {edge} {u} {v}").unwrap(),
            }
        }
    }
    let text = format!("p mrcf {vertices} {} {colours} {r}\n{lines}", edges.len());
    mrcf::io::read_mrcf("random", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
