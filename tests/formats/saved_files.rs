//! Files as people and their programs really save them give the clean file's instance.

use std::io::Write;

use super::{assert_refused, assert_warned, example, import, import_with, named_edges};
use crate::common::{Verdict, verify};

const RING: &str = "source,target,colour\nKöln,b,red\nb,c,red\nc,Köln,blue\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut packer =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// The same text in other encodings, line ends and containers.
fn saved_again(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let (first, second) = text.as_bytes().split_at(text.len() / 2);
    let mut files = vec![
        marked.clone().into_bytes(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', " \n\n").into_bytes(),
        text.trim_end().into(),
        format!("{text}\x1a").into_bytes(),
        xz(text.as_bytes()),
        gzip(marked.as_bytes()),
        [gzip(first), gzip(second)].concat(),
    ];
    for text in [text, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    files
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    for name in [
        "freight.mrcf",
        "freight.json",
        "freight.graphml",
        "square.gr",
        "square.col",
        "stops.csv",
        "streets.mrcf",
        "square.gml",
        "square.mtx",
        "square.edges",
        "square.tsp",
        "holes.csv",
    ] {
        let text = String::from_utf8(example(name)).unwrap();
        let clean = import(&text).instance;
        for (index, file) in saved_again(&text).iter().enumerate() {
            assert_eq!(import(file).instance, clean, "{name}, variant {index}");
        }
    }
}

#[test]
fn the_verifier_reads_them_too() {
    let text = "c é\nP MRCF 2 2 1 2\n\tE\t1 2 01 4\ne 2 1 1\nd 3 0\nd 3 0\nv 1 Köln\nf 1 2 0:1\nf 1 0:1 2:0\n";
    let answer = "s FEASIBLE\no 10\ne 1 1 2 1\ne 2 2 1 1\n";
    for (file, answer) in saved_again(text).iter().zip(saved_again(answer)) {
        assert_eq!(verify(file, &answer, true), Ok(Verdict::Feasible(10)));
        let answer = mrcf::io::read_answer("a", &answer, &import(file).instance).unwrap();
        assert_eq!(answer.solution.unwrap().cost(), 10);
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_stated() {
    let file = encoding_rs::WINDOWS_1251.encode("from,to,line\nОмск,Уфа,1\n").0;
    assert_warned(&import(&file), "f:2:1: the file is not UTF-8, so it is read as Windows-1252");
    let stated = import_with(&file, |options| options.encoding = Some("cp1251".into())).unwrap();
    assert_eq!((stated.instance.vertex_name(0), stated.warnings.len()), (Some("Омск"), 0));
    let xml = r#"<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Омск"/></graph></graphml>"#;
    assert_eq!(
        import(encoding_rs::WINDOWS_1251.encode(xml).0).instance.vertex_name(0),
        Some("Омск")
    );
    let mixed = [RING.as_bytes(), b"K\xf6ln,d,red\n"].concat();
    assert_refused(import_with(mixed, |_| ()), "only some lines are UTF-8");
    assert_warned(&import(b"p mrcf 1 0 0 0\nv 1 K\xf6ln\n"), "read as Windows-1252");
}

#[test]
fn spreadsheets_in_many_shapes_give_one_instance() {
    let clean = import(RING).instance;
    let body = RING.split_once('\n').unwrap().1;
    for text in [
        RING.replace(',', ";"),
        RING.replace(',', "\t"),
        RING.replace(',', " | "),
        RING.replace('\n', ",,\n,,,\n"),
        RING.replace("red", " \"red\" "),
        RING.replace("c,Köln", "c\u{a0},Ko\u{308}ln"),
        format!("sep=;\n{}", RING.replace(',', ";")),
        format!("Our network, as of May\n\nExported by,the office\n{RING}"),
        format!("FROM,To,Color\n{body}"),
        format!("Stop 1,Stop 2,Mode\n{body}"),
        RING.replace("c,Köln", "source,target,colour\nc,Köln"),
        body.to_owned(),
        format!("Our network\n{body}"),
        "\"Köln\";\"b\";\"red\"\n\"b\";\"c\";\"red\"\n\"c\";\"Köln\";\"blue\"".to_owned(),
        ",line,to,from\n0,red,b,Köln\n1,red,c,b\n2,blue,Köln,c\n".to_owned(),
    ] {
        assert_eq!(import(&text).instance, clean, "{text}");
    }
}

#[test]
fn an_unknown_header_is_neither_swallowed_nor_made_an_edge() {
    let text = RING.replace("source,target,colour", "von,nach,Linie");
    assert_refused(import_with(&text, |_| ()), "f:1:1: cannot tell whether this row is a header");
    let with = |header| import_with(&text, |options| options.header = Some(header)).unwrap();
    assert_eq!(with(true).instance, import(RING).instance);
    assert_warned(&with(true), "the colour is taken from `Linie`");
    assert_eq!(with(false).instance.edge_count(), 4);
    assert_refused(
        import_with("u,v\nv,w\nw,u\n", |_| ()),
        "cannot tell whether this row is a header",
    );
}

#[test]
fn names_that_look_like_one_are_pointed_out() {
    for twin in ["B", "b.", "ｂ"] {
        let imported = import(RING.replace("b,c", &format!("{twin},c")));
        assert_warned(&imported, &format!("`b` and `{twin}` look like one name"));
    }
}

#[test]
fn repeated_edges_are_one_in_dimacs_and_pace_but_two_in_a_list() {
    for (text, edges, warning) in [
        ("p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 2, "4 lines give 2 edges"),
        ("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 2, "4 lines give 2 edges"),
        ("p tw 3 3\n1 2\n2 1\n2 3\n", 2, "3 lines give 2 edges"),
        ("p edges 3  4\ne 1 2\ne 2 3\n", 2, "promises 4 edges but the file lists 2"),
        ("p col 3 3\ne 1 2\nc so far\ne 3 3\ne 3 3\n", 1, "f:4:1: this edge is a loop"),
        ("p edge 3 3\ne 1 2 1\ne 2 1 2\ne 2 1 1\n", 2, "3 lines give 2 edges"),
        ("p edge 3 1\nn 1 7\ne 1 2\n", 1, "f:2:1: `n`, `d`, `v` and `x` lines are ignored"),
        ("from,to,line\na,b,1\nb,a,1\nc,c,1\n", 2, "f:4:1: this edge is a loop"),
    ] {
        let imported = import(text);
        assert_eq!((imported.instance.vertex_count(), imported.instance.edge_count()), (3, edges));
        assert_warned(&imported, warning);
    }
}

#[test]
fn graphml_from_other_programs_gives_the_same_ring() {
    let plain = r#"<graphml><key id="k" for="edge" attr.name="colour"/><graph edgedefault="undirected">
        <node id="Köln"/><node id="b"/><node id="c"/>
        <edge source="Köln" target="b"><data key="k">red</data></edge>
        <edge source="b" target="c"><data key="k">red</data></edge>
        <edge source="c" target="Köln"><data key="k">blue</data></edge></graph></graphml>"#;
    let vendor = r#"</data><data key="art"><y:Line><y:edge>bent</y:edge></y:Line></data>"#;
    for text in [
        plain.to_owned(),
        plain
            .replace(r#""colour"/>"#, r#""Color"><default>red</default></key>"#)
            .replace(r#"<data key="k">red</data>"#, ""),
        plain.replace('<', "<g:").replace("<g:/", "</g:"),
        plain.replace(r#" for="edge" attr.name="colour""#, "").replace(r#""k""#, r#""colour""#),
        plain.replace("<graph ", r#"<key id="art" for="edge"/><graph "#).replace("</data>", vendor),
        plain.replace("red", "\n <![CDATA[r]]>&#101;<!-- -->d ").replace('ö', "&#xf6;"),
        plain.replace(r#"<node id="c"/>"#, "").replace("</graph>", r#"<node id="c"/></graph>"#),
    ] {
        let imported = import(&text);
        assert_eq!(
            (imported.instance, imported.warnings),
            (import(RING).instance, vec![]),
            "{text}"
        );
    }
    assert_warned(&import(plain.replace("undirected", "directed")), "directions are ignored");
}

#[test]
fn node_link_json_may_use_links_places_and_any_ids() {
    let by_place = r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "mode": "rail"}]}"#;
    assert_eq!(
        named_edges(&import(by_place).instance),
        [(["a", "b", "rail"].map(String::from), 0)]
    );
    let tuples = r#"{"nodes": [{"id": [0, 1]}, {"id": 7}], "edges": [{"source": 7, "target": [0, 1], "key": 0, "weight": 3.0}]}"#;
    assert_eq!(named_edges(&import(tuples).instance), [(["7", "[0,1]", "1"].map(String::from), 3)]);
}

#[test]
fn damaged_archives_are_refused() {
    for packed in [gzip(RING.as_bytes()), xz(RING.as_bytes())] {
        for length in 6..packed.len() {
            assert_refused(import_with(&packed[..length], |_| ()), "damaged or cut short");
        }
    }
}
