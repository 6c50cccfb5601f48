//! TSPLIB in all its kinds, square tables, and the odd corners of DIMACS and Matrix Market.

use itertools::Itertools;

use super::{ask, assert_refused, assert_warned, import, named_edges, optimum, weights};

fn tsp(size: usize, settings: &str, data: &str) -> String {
    format!("NAME : t\nDIMENSION : {size}\n{settings}\n{data}\nEOF\n")
}

fn points(metric: &str, places: &[&str]) -> String {
    let lines = (1..).zip(places).map(|(number, place)| format!("{number} {place}")).join("\n");
    tsp(places.len(), &format!("EDGE_WEIGHT_TYPE : {metric}\nNODE_COORD_SECTION"), &lines)
}

fn matrix(kind: &str, layout: &str, size: usize, entries: &str) -> String {
    let settings =
        format!("TYPE: {kind}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}");
    tsp(size, &settings, &format!("EDGE_WEIGHT_SECTION\n{entries}"))
}

#[test]
fn every_metric_gives_its_distance() {
    for (metric, from, to, expected) in [
        ("EUC_2D", "1 1", "4 5.2", 5),
        ("CEIL_2D", "1 1", "4 5.2", 6),
        ("EUC_3D", "0 0 0", "2 -3 6", 7),
        ("MAN_2D", "1 1", "-4 8.4", 12),
        ("MAN_3D", "0 0 0", "2 -3 6", 11),
        ("MAX_2D", "1 1", "-4 8.6", 8),
        ("MAX_3D", "0 0 0", "2 -3 6", 6),
        ("ATT", "0 0", "30 10", 10),
        ("ATT", "0 0", "30 11", 11),
        // A degree of the equator is 111.32 km, and `0.30` is half of one.
        ("GEO", "0 -0.30", "0 1.30", 223),
        ("GEOM", "0 0.5", "0 1.5", 111_324),
        ("XRAY1", "355 0 0", "5 6 2", 1000),
        ("XRAY2", "355 0 0", "5 18 2", 1200),
    ] {
        assert_eq!(weights(&import(points(metric, &[from, to]))), [expected], "{metric}");
    }
    let globe = import(points("GEO", &["-12.30 45.45", "0 0"])).instance;
    let (east, north) = globe.position(0).unwrap();
    assert!((east - 45.75).abs() < 1e-9 && (north + 12.5).abs() < 1e-9);
}

#[test]
fn every_layout_gives_the_same_matrix() {
    type Keeps = fn(&usize, &usize) -> bool;
    let entry = |a: usize, b: usize| if a == b { 0 } else { 10 * a.min(b) + a.max(b) };
    let triangles: [(&str, Keeps); 4] = [
        ("UPPER", usize::lt),
        ("LOWER", usize::gt),
        ("UPPER_DIAG", usize::le),
        ("LOWER_DIAG", usize::ge),
    ];
    let listed = |keeps: &dyn Fn(&usize, &usize) -> bool| {
        let places = (1..=5).cartesian_product(1..=5).filter(|(a, b)| keeps(a, b));
        places.map(|(a, b)| entry(a, b)).chunks(4).into_iter().map(|mut it| it.join(" ")).join("\n")
    };
    let mut files = vec![matrix("TSP", "FULL_MATRIX", 5, &listed(&|_, _| true))];
    for (name, keeps) in triangles {
        files.push(matrix("TSP", &format!("{name}_ROW"), 5, &listed(&keeps)));
        files.push(matrix("TSP", &format!("{name}_COL"), 5, &listed(&|a, b| keeps(b, a))));
    }
    for file in files {
        assert_eq!(weights(&import(&file)), [12, 13, 14, 15, 23, 24, 25, 34, 35, 45], "{file}");
    }
}

#[test]
fn an_asymmetric_tour_is_directed_and_keeps_its_free_arcs() {
    let entries = "-1 0 8\n9 -1 2\n3 7 -1";
    for options in ["connected", "connected, directed"] {
        assert_eq!(optimum(matrix("ATSP", "FULL_MATRIX", 3, entries), options), Some(5));
    }
    let uneven = matrix("TSP", "FULL_MATRIX", 3, entries);
    assert_refused(ask(uneven, ""), "f:8:1: this weight differs from its mirror image");
    let short = matrix("ATSP", "FULL_MATRIX", 4, entries);
    assert_refused(ask(short, ""), "promises 16 weights but the file lists 9");
}

#[test]
fn a_hamiltonian_problem_lists_its_edges() {
    let graph = |format: &str, data| {
        tsp(4, &format!("TYPE: HCP\nEDGE_DATA_FORMAT: {format}\nEDGE_DATA_SECTION"), data)
    };
    let listed = graph("EDGE_LIST", "1 2\n1 4\n2 3\n3 4\n-1");
    let adjacent = graph("ADJ_LIST", "1 2 4 -1\n2 3 -1 3\n4 -1\n-1");
    assert_eq!(import(&listed).instance, import(adjacent).instance);
    assert_eq!(optimum(&listed, "connected"), Some(0));
    assert_eq!(optimum(listed.replace("3 4", "2 4"), "connected"), None);
    assert_refused(ask(listed.replace("-1\nEOF\n", ""), ""), "is the file cut short?");
    assert_refused(ask(listed.replace("3 4", "3"), ""), "expected a vertex, found `-1`");
}

#[test]
fn a_fixed_edge_is_in_every_tour() {
    let oblong = points("EUC_2D", &["0 0", "12 0", "12 5", "0 5"]);
    let fixed = oblong.replace("EOF", "FIXED_EDGES_SECTION\n3 1\n-1\nEOF");
    assert_eq!(optimum(&oblong, "connected"), Some(34));
    assert_eq!(optimum(&fixed, "connected"), Some(36));
    assert_eq!(optimum(&fixed, "connected, directed"), Some(36));
    assert_eq!(optimum(fixed.replace("3 1\n", "3 1\n3 4\n"), "connected"), Some(50));
    assert_refused(ask(&fixed, "trip 1>2"), "FIXED_EDGES_SECTION needs degree 2");
    let one_way =
        matrix("ATSP", "FULL_MATRIX", 3, "0 1 5 5 0 1 1 5 0\nFIXED_EDGES_SECTION\n2 1\n-1");
    assert_eq!(optimum(one_way, "connected"), Some(15));
}

#[test]
fn distances_are_scaled_before_they_are_rounded() {
    let tiny = points("EUC_2D", &["0 0", "0.12 0", "0.12 0.05"]);
    assert_warned(&import(&tiny), "every distance rounds to 0; --scale 1000");
    let scaled = ask(&tiny, "scale 1000").unwrap();
    assert_eq!((weights(&scaled), scaled.warnings.len()), (vec![120, 130, 50], 0));
}

#[test]
fn a_square_table_holds_distances() {
    for text in [
        ",Ash,Box,Cob,Dill\nAsh,0,2,6,3\nBox,2,0,4,7\nCob,6,4,0,5\nDill,3,7,5,0\n",
        "Road distances\nkm;Dill;Cob;Box;Ash\nAsh;3;6;2;-\nBox;7;4;-;2\nCob;5;-;4;6\nDill;-;5;7;3\n",
        "Ash Box Cob Dill\nAsh 0 2 6 3\nBox 2 0 4 7\nCob 6 4 0 5\nDill 3 7 5 0\n",
        ",,Ash,Box,Cob,Dill\n,Ash\n,Box,2\n,Cob,6,4\n,Dill,3,7,5\n",
        "Ash,Box,Cob,Dill\n0,2,6,3\n2,0,4,7\n6,4,0,5\n3,7,5,0\n",
        "Ash,0,2,6,3\nBox,2,0,4,7\nCob,6,4,0,5\nDill,3,7,5,0\n",
    ] {
        let imported = import(text);
        assert_eq!(weights(&imported), [2, 6, 3, 4, 7, 5], "{text}");
        assert_eq!(imported.instance.vertex_name(3), Some("Dill"));
    }
    assert_eq!(optimum("0 2 6 3\n2 0 4 7\n6 4 0 5\n3 7 5 0\n", "connected"), Some(14));
    assert_eq!(
        weights(&import("0 1 4 6 9\n1 0 3 5 8\n4 3 0 2 5\n6 5 2 0 3\n9 8 5 3 0\n")).len(),
        10
    );
    let slip = ",a,b,c,d\na,0,2,6,3\nb,2,0,4,7\nc,6,4,0,five\nd,3,7,5,0\n";
    assert_refused(ask(slip, ""), "f:4:1: from `c` to `d`, the weight `five` is not a number");
}

#[test]
fn a_square_table_may_have_gaps_directions_and_zeros() {
    let uphill = import(",a,b,c\na,,1,\nb,9,,2\nc,3,inf,\n");
    assert_warned(&uphill, "from `a` to `b` is not as from `b` to `a`");
    let arcs = named_edges(&uphill.instance).into_iter().map(|([u, v, _], w)| format!("{u}{v}{w}"));
    assert_eq!(arcs.collect_vec(), ["ab1", "ba9", "ca3", "bc2"]);
    let zeros = ",a,b,c\na,0,0,4\nb,0,0,5\nc,4,5,0\n";
    assert_refused(ask(zeros, ""), "--from adjacency if 0 is no link, --from matrix");
    assert_eq!(weights(&ask(zeros, "from matrix").unwrap()), [0, 4, 5]);
    assert_eq!(weights(&ask(zeros, "from adjacency").unwrap()), [4, 5]);
    assert_refused(ask("1,2\n3,4\n5,6\n7,8\n", "from matrix"), "the table is not square");
}

#[test]
fn a_dimacs_header_may_have_only_its_counts() {
    let bare = import("c ring\np 3 3\nc edges\ne 1 2\ne 2 3\ne 3 1\n").instance;
    assert_eq!(bare, import("p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n").instance);
    assert_eq!(import("p 3 3\nq 3 4\n3 r 5\n").instance.vertex_name(0), Some("p"));
}

#[test]
fn matrix_market_may_come_from_fortran_or_have_its_sizes_in_a_comment() {
    let fortran = "%%MatrixMarket matrix array real symmetric\n2 2\n0.0D+00\n0.25d+02\n0.0D+00\n";
    assert_eq!(weights(&import(fortran)), [25]);
    let commented = "%MatrixMarket matrix coordinate pattern symmetric\n% 4 4 2\n2 1\n4 3\n";
    assert_eq!(import(commented).instance, import(commented.replace("% 4", "4")).instance);
}
