//! GML, Matrix Market, TSPLIB, the dialects of `.gr`, and what graph programs add to GraphML and JSON.

use itertools::Itertools;
use mrcf::Instance;
use mrcf::io::Format;

use super::{assert_refused, assert_warned, example, import, import_with, named_edges};

/// Each edge's ends from 1, and its weight.
fn weighted(instance: &Instance) -> Vec<(u32, u32, u64)> {
    instance.edges().iter().map(|edge| (edge.u + 1, edge.v + 1, edge.weight)).collect()
}

fn directed(text: &str) -> Vec<(u32, u32, u64)> {
    weighted(&import_with(text, |options| options.directed = true).unwrap().instance)
}

#[test]
fn the_square_is_the_same_in_each_format() {
    let sides = |instance: &Instance| {
        weighted(instance)
            .into_iter()
            .map(|(u, v, weight)| (u.min(v), u.max(v), weight))
            .sorted()
            .collect_vec()
    };
    let mut expected = vec![(1, 2, 3), (1, 3, 5), (1, 4, 4), (2, 3, 4), (3, 4, 3)];
    for (name, format) in [
        ("square.gml", Format::Gml),
        ("square.mtx", Format::MatrixMarket),
        ("square.edges", Format::EdgeList),
    ] {
        let imported = import(example(name));
        assert_eq!((imported.format, sides(&imported.instance)), (format, expected.clone()));
        assert!(format.write(&imported.instance, &mut Vec::new()).is_err());
    }
    expected.insert(4, (2, 4, 5));
    let points = import(example("square.tsp")).instance;
    assert_eq!((sides(&points), points.position(2)), (expected, Some((3.0, 4.0))));
}

#[test]
fn gml_as_programs_write_it() {
    let text = "Creator \"a, b\"\nVersion 1\ngraph\n[\n directed 1\n edge [ source 7 target 2 line \"R&amp;D\" \
                graphics [ Line [ point [ x 1 ] ] ] ]\n node [ id 2 label \"K&#246;ln [west]\" Longitude 7 Latitude 51 ]\n\
                node [ id 7 graphics [ x 3.5 y -1 ] Longitude 8 Latitude 50.5 ]\n]\n";
    let imported = import(text);
    assert_eq!(
        named_edges(&imported.instance),
        [(["7", "Köln [west]", "R&D"].map(String::from), 0)]
    );
    assert_eq!(imported.instance.position(1), Some((8.0, 50.5)));
    assert_warned(&imported, "directions are ignored; --directed keeps them");
    assert_eq!(directed(text), [(2, 1, 0)]);
    let several = import(
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 Kind \"a\" Speed 5 ] ]",
    );
    assert_warned(&several, "not used: `Kind`, `Speed`; --colour-column");
}

#[test]
fn matrices_are_sparse_or_dense_and_general_or_symmetric() {
    let general =
        "%%MatrixMarket matrix coordinate real general\n3 3 4\n1 2 2.0e0\n2 1 5\n3 3 1\n3 1 1\n";
    assert_eq!(weighted(&import(general).instance), [(1, 2, 2), (3, 1, 1)]);
    assert_eq!(directed(general), [(1, 2, 2), (2, 1, 5), (3, 1, 1)]);
    assert_eq!(
        directed("%%MatrixMarket matrix array integer general\n2 2\n0\n7\n0\n0\n"),
        [(2, 1, 7)]
    );
    let dense = "%%MatrixMarket matrix array real symmetric\n3 3\n0\n4\n0\n0\n6\n0\n";
    assert_eq!(directed(dense), [(2, 1, 4), (1, 2, 4), (3, 2, 6), (2, 3, 6)]);
}

#[test]
fn each_dialect_of_gr_is_read() {
    let roads = "c roads, in metres\np sp 3 3\na 1 2 5\na 2 1 5\na 2 3 6\n";
    assert_eq!(weighted(&import(roads).instance), [(1, 2, 5), (2, 3, 6)]);
    assert_eq!(directed(roads), [(1, 2, 5), (2, 1, 5), (2, 3, 6)]);
    for kind in ["tdp", "td", "cep", "tww", "ds"] {
        assert_eq!(weighted(&import(format!("p {kind} 3 1\n3 1\n")).instance), [(3, 1, 0)]);
    }
    let steiner = import(
        "33D32945 STP File, STP Format Version 1.0\nSECTION Comment\nName \"a, b\"\nEND\nSECTION Graph\nNodes 3\nEdges 2\n\
         E 1 2 5\nE 2 3 6\nEND\n\nSECTION Terminals\nTerminals 1\nT 1\nEND\nSECTION Coordinates\nDD 2 8 9\nEND\n\
         SECTION Tree Decomposition\ns td 1 3 3\nb 1 1 2 3\nEND\nEOF\n",
    );
    assert_eq!(weighted(&steiner.instance), [(1, 2, 5), (2, 3, 6)]);
    assert_eq!(steiner.instance.position(1), Some((8.0, 9.0)));
    assert_warned(&steiner, "the terminals are ignored");
}

#[test]
fn faults_are_refused_with_their_place() {
    let tsp = String::from_utf8(example("square.tsp")).unwrap();
    let matrix = |rest: &str| format!("%%MatrixMarket matrix coordinate {rest}");
    for (text, expected) in [
        ("graph [\n edge [ source 1 target 2 ] ]".to_owned(), "f:2:2: there is no node `1`"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]".into(), "f:1:23: a second node with the id `1`"),
        ("graph [ node [ id 1 label \"a ] ]".into(), "f:1:27: this quote is never closed"),
        ("graph [ node [ id 1 ]".into(), "is it cut short?"),
        ("graph [ node [ id 1 node [ id 2 ] ]".into(), "is a bracket missing?"),
        (format!("graph [ {}", "a [ ".repeat(300)), "nested deeper than the limit of 256"),
        (matrix("complex general\n1 1 0\n"), "found `complex`"),
        (matrix("pattern general\n2 3 0\n"), "f:2:1: the matrix is 2 by 3"),
        (matrix("pattern general\n2 2 2\n1 2\n"), "promises 2 entries but the file lists 1"),
        (matrix("real general\n2 2 1\n1 2\n"), "f:3:4: expected a value"),
        (
            tsp.replace("EUC_2D", "SPECIAL"),
            "f:4:1: TSPLIB's EDGE_WEIGHT_TYPE `SPECIAL` is not read",
        ),
        (tsp.replace("4 0 4\n", ""), "promises 4 points but the file lists 3"),
        (tsp.replace("4 0 4", "3 0 4"), "f:9:1: point 3 is listed twice"),
        (tsp.replace("N: 4", "N: 85900"), "past the limit of 10000"),
        (
            "SECTION Graph\nNodes 2\nEdges 2\nE 1 2 1\nEND\n".into(),
            "f:3:1: the header promises 2 edges",
        ),
        ("p sp 2 1\na 1 2 -4\n".into(), "f:2:7: the weight `-4` is negative"),
    ] {
        assert_refused(import_with(text, |_| ()), expected);
    }
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (bytes, expected) in [
        (&b"*Vertices 2\n1 \"a, b\"\n"[..], "Pajek"),
        (b"digraph G {\n a -> b;\n}", "DOT"),
        (b"c flow, small\np max 2 1\n", "flow problem"),
        (b"<?xml version=\"1.0\"?><gexf/>", "GEXF"),
        (b"{\"type\": \"FeatureCollection\", \"features\": []}", "GeoJSON"),
        (b"#make.py\n# GMT Mon Jan  1\n# \n0 1 2\n1 2 3\n", "adjacency list"),
        (b"PAR1\x15\x00", "Parquet"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel"),
        (b"\x80\x04\x95\x10", "pickle"),
        (b"# one, two\nhello\nworld\n", "cannot tell the format"),
    ] {
        assert_refused(import_with(bytes, |_| ()), expected);
    }
}

#[test]
fn the_labels_and_places_of_a_drawing_are_read_and_ids_still_work() {
    let node = |id: &str, name: &str, y: u32| {
        format!(
            r#"<node id="{id}"><data key="art"><y:ShapeNode><y:Geometry x="0" y="{y}" width="30" height="10"/>
           <y:NodeLabel>{name}<y:LabelModel>smart</y:LabelModel></y:NodeLabel></y:ShapeNode></data></node>"#
        )
    };
    let text = format!(
        r#"<graphml><key id="art" for="node" yfiles.type="nodegraphics"/><key id="ink" for="edge" yfiles.type="edgegraphics"/>
           <graph>{}{}<edge source="n0" target="n1"><data key="ink"><y:PolyLineEdge><y:EdgeLabel>bus</y:EdgeLabel>
           </y:PolyLineEdge></data></edge></graph></graphml>"#,
        node("n0", "Rome", 0),
        node("n1", "Bari", 50)
    );
    assert_warned(&import(&text), "takes them as EdgeLabel");
    let imported = import_with(&text, |options| {
        (options.trip, options.colour_column) =
            (Some(("n0".into(), "bari".into())), Some("EdgeLabel".into()));
    });
    let instance = imported.unwrap().instance;
    assert_eq!(named_edges(&instance), [(["Rome", "Bari", "bus"].map(String::from), 0)]);
    assert_eq!(instance.position(1), Some((15.0, -55.0)));
}

#[test]
fn typed_numbers_are_one_colour_and_undirected_edges_lead_both_ways() {
    let text = r#"<graphml><key id="line" for="edge" attr.type="double"/><graph edgedefault="directed"><node id="1"/><node id="2"/>
        <edge source="2" target="1"><data key="line">1.50</data></edge>
        <edge source="1" target="2" directed="false"><data key="line">15e-1</data></edge></graph></graphml>"#;
    assert_eq!(import(text).instance.colour_count(), 1);
    assert_eq!(directed(text), [(2, 1, 0), (1, 2, 0), (2, 1, 0)]);
}

#[test]
fn python_s_bare_nan_matters_only_where_it_is_used() {
    let text = |edge: &str| {
        format!(
            r#"{{"nodes": [{{"id": "NaN \" NaN", "area": NaN, "pos": [1, 2]}}, {{"id": "b", "x": -Infinity, "y": 0}}],
            "edges": [{{"source": "NaN \" NaN", "target": "b", "toll": NaN, {edge}}}]}}"#
        )
    };
    let instance = import(text(r#""weight": 2"#)).instance;
    assert_eq!((instance.vertex_name(0), instance.positions().count()), (Some("NaN \" NaN"), 1));
    let asked =
        import_with(text(r#""line": 1"#), |options| options.weight_column = Some("toll".into()));
    assert_refused(asked, "edge 1: the edge has no weight in `toll`, only NaN");
    assert_refused(
        import_with(text(r#""weight": Infinity"#), |_| ()),
        "`Infinity` is not a number",
    );
    assert_refused(
        import_with(text(r#""weight": NaN"#), |_| ()),
        "no weight in `weight`, only NaN",
    );
}

#[test]
fn old_node_link_files_give_their_ends_by_place() {
    let read = |graph: &str, ids: [&str; 2]| {
        let imported = import(format!(
            r#"{{"graph": {graph}, "nodes": [{{"id": {}}}, {{"id": {}}}], "links": [{{"source": 0, "target": 1}}]}}"#,
            ids[0], ids[1]
        ));
        (named_edges(&imported.instance)[0].0[0].clone(), imported.warnings.concat())
    };
    for (graph, ids, source, said) in [
        ("{}", ["\"a\"", "\"b\""], "a", "as places"),
        ("[]", ["1", "0"], "1", "as places"),
        ("{}", ["1", "0"], "0", "taken as ids"),
    ] {
        let (found, warnings) = read(graph, ids);
        assert!(found == source && warnings.contains(said), "{found} {warnings}");
    }
}

#[test]
fn gml_has_entities_groups_and_lists() {
    let gml = |rest: &str| {
        format!(
            "graph [ node [ id 1 label \"&Aring;s &amp; Sj&oslash; & &what; &#33;&yuml;\" gid 9 ] node [ id 2 ]\n{rest} ]"
        )
    };
    let framed = import(gml("node [ id 9 label \"Box\" isGroup 1 ] edge [ source 1 target 2 ]"));
    assert_eq!(framed.instance.vertex_count(), 2);
    assert_eq!(framed.instance.vertex_name(0), Some("Ås & Sjø & &what; !ÿ"));
    let to_frame = gml("node [ id 9 isGroup 1 ] edge [ source 1 target 9 ]");
    assert_refused(import_with(to_frame, |_| ()), "this edge ends at a group");
    let listed = |key| {
        gml(&format!("edge [ source 1 target 2 weight 3 {key} \"S1\" {key} \"S2\" line \"S1\" ]"))
    };
    assert_refused(
        import_with(listed("line"), |_| ()),
        "f:2:1: the edge has both `S1` and `S2` in `line`",
    );
    assert_eq!(import(listed("note")).instance.colour_name(0), Some("S1"));
    let single =
        import(gml("edge [ source 1 target 2 line \"_networkx_list_start\" line \"S1\" ]"));
    assert_eq!(single.instance.colour_name(0), Some("S1"));
}
