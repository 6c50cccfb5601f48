//! Reading, writing and validating `.td` files.

use fastrand::Rng;
use mrcf::decomposition::{DecompositionError, TreeDecomposition};
use mrcf::io::{read_td, write_td};
use mrcf::{Instance, InstanceBuilder};

/// Decomposes the cycle 1 2 3 4 with a pendant vertex 5 at 4.
const CLEAN: &str = "s td 3 3 5\nb 1 1 2 3\nb 2 1 3 4\nb 3 4 5\n1 2\n2 3\n";

fn graph(vertices: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Instance {
    let mut builder = InstanceBuilder::new(vertices.into(), 1, 2).unwrap();
    for (u, v) in edges {
        builder.add_edge(u, v, 0, 0).unwrap();
    }
    builder.build().unwrap()
}

fn kite() -> Instance {
    graph(5, [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)])
}

fn read(text: &str) -> TreeDecomposition {
    let file = read_td("x.td", text.as_bytes()).unwrap();
    assert_eq!(file.warnings, [""; 0], "{text}");
    file.decomposition
}

fn refusal(text: &str) -> String {
    match read_td("x.td", text.as_bytes()) {
        Ok(file) => file.decomposition.validate(&kite()).unwrap_err().to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn oddities_of_real_decomposers_do_not_change_the_meaning() {
    let variants = [
        format!("c status 3 1000\n{}c done", CLEAN.replace("b 2", "comment\nb 2")),
        CLEAN.replace('\n', " \n"),
        CLEAN.replace('\n', "\r\n\r\n"),
        CLEAN.replace(' ', "\t"),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().to_owned(),
        format!("\u{feff}{CLEAN}\0"),
        CLEAN.replace("b 2 1 3 4", "b 2 4 1 4 3"),
        "b 3 4 5\n1 2\ns td 3 3 5\nb 2 1 3 4\n2 3\nb 1 1 2 3\n".to_owned(),
    ];
    for variant in variants {
        assert_eq!(read(&variant), read(CLEAN), "{variant}");
    }
    let utf16: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read_td("x.td", &utf16).unwrap().decomposition, read(CLEAN));
}

#[test]
fn unusual_shapes_are_valid() {
    let empty_bag = CLEAN.replace("s td 3", "s td 4") + "b 4\n4 1\n";
    for text in [CLEAN, &empty_bag, "s td 1 5 5\nb 1 5 4 3 2 1\n"] {
        assert_eq!(read(text).validate(&kite()), Ok(()), "{text}");
    }
    for text in ["s td 0 0 0\n", "s td 1 0 0\nb 1\n"] {
        assert_eq!(read(text).validate(&graph(0, [])), Ok(()), "{text}");
    }
}

#[test]
fn a_wrong_width_is_only_a_warning() {
    for stated in [0, 2, 4, u64::MAX] {
        let text = CLEAN.replace("td 3 3", &format!("td 3 {stated}"));
        let file = read_td("x.td", text.as_bytes()).unwrap();
        assert_eq!(file.decomposition, read(CLEAN));
        let cause = format!("the largest bag has 3 vertices, not {stated}");
        assert_eq!(file.warnings, [format!("x.td:1:1: the header's width is off: {cause}")]);
    }
}

#[test]
fn each_refusal_names_its_cause() {
    let cases = [
        (CLEAN, "", "x.td: the .td is empty"),
        (CLEAN, " \n\n", "x.td: the .td is empty"),
        (CLEAN, "c status 3\n\0", "holds no decomposition, only comments; the decomposer failed"),
        (CLEAN, "p tw 2 1\n1 2\n", "x.td:1:1: this is a graph, not a decomposition"),
        ("s td 3 3 5\n", "", "x.td:1:1: the header `s td BAGS SIZE VERTICES` is missing"),
        ("\n2 3\n", "\n2 3\ns td 3 3 5", "x.td:7:1: a second `s` line"),
        ("s td", "s tw", "x.td:1:3: expected `td`, found `tw`"),
        ("3 3 5", "3 3 5 7", "x.td:1:12: expected the end of the line, found `7`"),
        ("3 3 5", "3 3", "x.td:1:9: expected a vertex count, found the end of the line"),
        ("3 3 5", "1000000000000000000 3 5", "past the limit of 1000000000"),
        ("3 3 5", "3 3 1000000000000000000", "past the limit of 50000000"),
        ("3 3 5", "1000000000 3 5", "promises 1000000000 bags, but bag 4 is missing"),
        ("3 3 5", "2 3 5", "x.td:4:3: expected a bag number from 1 to 2, found 3"),
        ("b 2 1 3 4\n", "", "x.td:1:1: the header promises 3 bags, but bag 2 is missing"),
        ("b 3", "b 1", "x.td:4:4: bag 1 is listed twice"),
        ("b 3 4 5", "b", "x.td:4:2: expected a bag number, found the end of the line"),
        ("4 5\n", "4 6\n", "x.td:4:7: expected a vertex from 1 to 5, found 6"),
        ("4 5\n", "4 0\n", "x.td:4:7: expected a vertex from 1 to 5, found 0"),
        ("4 5\n", "4 5x\n", "x.td:4:7: expected a vertex in digits alone, found `5x`"),
        ("\n2 3\n", "\n2", "x.td:6:2: expected a bag number, found the end of the line"),
        ("\n2 3\n", "\n2 9", "x.td:6:3: expected a bag number from 1 to 3, found 9"),
        ("\n2 3\n", "\n2 3 1", "x.td:6:5: expected the end of the line, found `1`"),
        ("\n2 3\n", "\nKilled", "x.td:6:1: expected a bag, a tree edge or a comment"),
        ("3 3 5", "3 3 6", "the decomposition is for 6 vertices, but the graph has 5"),
        ("\n2 3\n", "\n", "no path joins bag 3 to bag 1"),
        ("\n2 3\n", "\n2 3\n3 1", "tree edge 3 1 closes a cycle"),
        ("\n2 3\n", "\n2 1", "tree edge 2 1 closes a cycle"),
        ("\n2 3\n", "\n3 3", "tree edge 3 3 closes a cycle"),
        ("4 5\n", "4\n", "vertex 5 is in no bag"),
        ("4 5\n", "4 5 2\n", "vertex 2 is in bags 1 and 3, but not in bag 2 between them"),
        ("4 5\n", "5\n", "no bag holds both ends of edge 5, vertices 4 and 5"),
    ];
    for (old, new, cause) in cases {
        let said = refusal(&CLEAN.replacen(old, new, 1));
        assert!(said.contains(cause), "{new:?} gave: {said}");
    }
}

#[test]
fn every_truncation_is_refused() {
    for length in 0..CLEAN.len() - 1 {
        assert_ne!(refusal(&CLEAN[..length]), "");
    }
}

#[test]
fn numbers_out_of_range_are_errors_for_library_users_too() {
    let mut stray_vertex = read(CLEAN);
    let bag = stray_vertex.add_bag([u32::MAX]);
    let fault = DecompositionError::NoSuchVertex { bag, vertex: u32::MAX };
    assert_eq!(stray_vertex.validate(&kite()), Err(fault));
    for (a, b) in [(0, 7), (7, 0), (7, 7)] {
        let mut stray_edge = read(CLEAN);
        stray_edge.add_tree_edge(a, b);
        assert_eq!(stray_edge.validate(&kite()), Err(DecompositionError::NoSuchBag { bag: 7 }));
    }
}

/// Whether the kept bags are connected by tree edges among them.
fn connected(decomposition: &TreeDecomposition, kept: impl Fn(u32) -> bool) -> bool {
    let bags: Vec<_> = (0..decomposition.bag_count()).filter(|&bag| kept(bag)).collect();
    let mut reached: Vec<_> = bags.first().copied().into_iter().collect();
    for _ in &bags {
        for (a, b) in decomposition.tree_edges().iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if kept(b) && reached.contains(&a) && !reached.contains(&b) {
                reached.push(b);
            }
        }
    }
    reached.len() == bags.len()
}

fn valid_by_definition(decomposition: &TreeDecomposition, instance: &Instance) -> bool {
    let together = |u, v| decomposition.bags().any(|bag| bag.contains(&u) && bag.contains(&v));
    let subtree = |v| connected(decomposition, |bag| decomposition.bag(bag).contains(&v));
    decomposition.tree_edges().len() + 1 == decomposition.bag_count() as usize
        && connected(decomposition, |_| true)
        && (0..instance.vertex_count()).all(|v| together(v, v) && subtree(v))
        && instance.edges().iter().all(|edge| together(edge.u, edge.v))
}

#[test]
fn validation_agrees_with_the_definition_and_files_round_trip() {
    let mut rng = Rng::with_seed(1);
    let mut valid = 0;
    for _ in 0..20_000 {
        let (vertices, bags) = (rng.u32(2..5), rng.u32(1..7));
        let pairs = (0..rng.u32(..5)).map(|_| (rng.u32(..vertices), rng.u32(..vertices)));
        let instance = graph(vertices, pairs.filter(|(u, v)| u != v));
        let mut decomposition = TreeDecomposition::new(vertices);
        let mut order: Vec<_> = (0..bags).collect();
        rng.shuffle(&mut order);
        for (place, &bag) in order.iter().enumerate() {
            decomposition.add_bag((0..vertices).filter(|_| rng.u8(..10) < 7));
            match rng.u8(..30) {
                0 => decomposition.add_tree_edge(bag, rng.u32(..bags)),
                2.. if place > 0 => decomposition.add_tree_edge(bag, order[rng.usize(..place)]),
                _ => {}
            }
        }
        let verdict = decomposition.validate(&instance);
        assert_eq!(verdict.is_ok(), valid_by_definition(&decomposition, &instance));
        valid += usize::from(verdict.is_ok());
        if let Err(DecompositionError::SplitVertex { vertex, a, b, between }) = verdict {
            let holds = [a, b, between].map(|bag| decomposition.bag(bag).contains(&vertex));
            assert_eq!(holds, [true, true, false]);
        }
        let mut text = Vec::new();
        write_td(&decomposition, &mut text).unwrap();
        assert_eq!(read(str::from_utf8(&text).unwrap()), decomposition);
    }
    assert!((2_000..18_000).contains(&valid), "{valid} were valid");
}

/// Each shape takes some 10^10 steps if validation compares bags pairwise or scans a hub's bags.
#[test]
fn hubs_huge_bags_stars_and_long_paths_are_validated() {
    const SPOKES: u32 = 200_000;
    let star = graph(SPOKES + 1, (1..=SPOKES).map(|leaf| (0, leaf)));
    for huge_centre in [false, true] {
        let mut decomposition = TreeDecomposition::new(SPOKES + 1);
        decomposition.add_bag(0..=if huge_centre { SPOKES } else { 0 });
        for leaf in 1..=SPOKES {
            decomposition.add_bag([0, leaf]);
            decomposition.add_tree_edge(leaf, if huge_centre { 0 } else { leaf - 1 });
        }
        assert_eq!(decomposition.validate(&star), Ok(()));
    }
}
