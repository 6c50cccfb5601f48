//! Bad files are refused with their place and cause.

use super::{assert_refused, example, import_with};
use crate::common::{Failure, check};

#[track_caller]
fn assert_each_refused(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_refused(import_with(text, |_| ()), expected);
    }
}

#[test]
fn both_readers_refuse_each_fault_of_an_instance() {
    let headers = [
        ("c only\n", "f: the file is empty, or holds only comments"),
        ("My net\np mrcf 0 0 0 0", "f:1:1: expected the header"),
        (
            "p mrcf 1000000000000000000 0 0 0",
            "f:1:8: a vertex count of 1000000000000000000 is past the limit",
        ),
        ("p mrcf 2 200000000 1 1", "f:1:1: the header promises 200000000 edges but the file has 0"),
        ("p mrcf 2 1 1", "f:1:13: expected a degree, found the end of the line"),
    ];
    let bodies = [
        ("e 1 2 1", "f:3:3: more edges than the 1"),
        ("e 1 4 1", "f:3:5: expected a vertex from 1 to 3, found 4"),
        ("e 1 2 0", "f:3:7: expected a colour from 1 to 2, found 0"),
        ("e 1 2 1 2.5", "f:3:9: expected a weight in digits alone, found `2.5`"),
        ("e 1 2 1 -2", "f:3:9: expected a weight, found `-2`"),
        ("k 1 2", "f:3:5: expected the end of the line, found `2`"),
        ("k 18446744073709551616", "f:3:3: the number is too large"),
        ("k 1\nk 2", "f:4:3: an earlier `k` line"),
        ("d 0 1\nd 0 2", "f:4:3: an earlier `d` line"),
        ("t 1 2 3\nt 2 1 4", "f:4:3: colours 2 and 1 already cost 3, not 4"),
        ("f * 1\nf * 1 2", "f:4:3: an earlier `f *` line"),
        ("f 1", "f:3:4: a degree rule needs at least one degree"),
        ("f 1 2:1 2", "degree 2 has two different prices"),
        ("f 1 2: 1", "f:3:8: expected a price after the colon"),
        ("f 1 1,2", "f:3:5: expected DEGREE or DEGREE:PRICE, found `1,2`"),
        ("f 1 4294967297", "degree 4294967297 is past the limit"),
        ("v 1 Köln\nv 1 Koln", "f:4:5: an earlier line gives the name `Köln`"),
        ("x 1 ", "expected a name"),
        ("cost 1 2 3", "f:3:1: expected a line that starts with"),
        ("p mrcf 3 1 2 1", "f:3:1: a second `p` line"),
        ("f * 0:4611686018427387904", "the total cost could pass 2^62"),
    ];
    let bodies = bodies.map(|(body, cause)| (format!("p mrcf 3 1 2 1\ne 1 2 1\n{body}\n"), cause));
    let a_loop = ("p mrcf 2 1 1 1\r\n\r\ne 2 2 1", "f:3:3: the edge is a loop at vertex 2");
    let cases = bodies.iter().map(|(text, cause)| (text.as_str(), *cause));
    for (text, expected) in cases.chain(headers).chain([a_loop]) {
        assert_refused(
            mrcf::io::read_mrcf("f", text.as_bytes()).map_err(|e| e.to_string()),
            expected,
        );
        assert!(matches!(check(text, ""), Err(Failure::BadInstance { .. })), "{text}");
    }
}

#[test]
fn files_that_are_no_graph_are_recognised() {
    assert_each_refused(&[
        (" \n", "the file is empty"),
        ("1\n2\n", "cannot tell the format"),
        ("s td 1 1 1\nb 1 1\n", "this is a tree decomposition"),
        ("p cnf 1 1\n1 0\n", "this is a formula"),
        ("PK\x03\x04,", "the zip data is damaged"),
        ("<html></html>", "this is not GraphML"),
        ("[{\"source\": 1}]", "expected a node-link object"),
    ]);
    assert_refused(import_with(b"\xff\xfe\0\0p\0\0\0", |_| ()), "UTF-32");
    assert_refused(
        import_with(b"\xef\xbb\xbfc\r\nc \xff", |_| ()),
        "f:2:3: the text is not valid UTF-8",
    );
}

#[test]
fn faults_of_plain_graphs() {
    assert_each_refused(&[
        ("p tw 3 2\n1 2\n", "promises 2 edges but the file lists 1; is it cut short?"),
        ("p tw 3 1\n0 2\n", "f:2:1: expected a vertex from 1 to 3, found 0"),
        ("p tw 3 1\n1 2 3\n", "f:2:5: expected the end of the line"),
        ("p tw 1000000000000000000 0\n", "past the limit"),
        ("My graph\np edge 2 0\n", "f:1:1: expected the header `p edge N M` or a comment"),
        ("p edge 3 3\ne 1 2\n", "promises 3 edges but the file lists 1"),
        ("p edge 3 2\ne 1 2 1\ne 2 3\n", "f:3:1: some edges have a colour and some do not"),
        ("p edge 3 1\na 1 2\n", "f:2:1: expected an edge"),
    ]);
}

#[test]
fn faults_of_edge_lists() {
    assert_each_refused(&[
        ("from,to,line\na,b,\"red\nb,c,red\n", "f:2:5: this quote is never closed"),
        ("from,to,line\na,b,\"red\nb,c,\"blue\"\n", "f:2:5: this quoted cell goes on"),
        ("from,to,line,weight\n\na,b,red,1,5\n", "f:3:1: the row has 5 cells but the first has 4"),
        ("from,to,line\na,b,red\nTotal\n", "f:3:1: the row does not name both ends"),
        ("from,to,line\na,b,red\nb,c,\n", "f:3:1: the edge has no colour in `line`"),
        ("from,to,weight\na,b,1\nb,c\n", "f:3:1: the edge has no weight"),
        ("from,to,km\na,b,1\n", "cannot tell what to make of `km`"),
        ("from,to,line,mode\na,b,1,bus\n", "choose one of `line`, `mode` with --colour-column"),
    ]);
}

#[test]
fn faults_of_graphml() {
    let graph = |inside: &str| {
        format!(
            r#"<graphml><key id="colour"/><graph><node id="a"/><node id="b"/>{inside}</graph></graphml>"#
        )
    };
    let entity = graph(r#"<edge source="a" target="b"><data key="colour">&big;</data></edge>"#);
    let declared = |text: String| format!(r#"<!DOCTYPE graphml [<!ENTITY big "red">]>{text}"#);
    assert_each_refused(&[
        (&declared(entity), "the entity `&big;` is not expanded"),
        (&declared(graph(r#"<node id="&big;"/>"#)), "unrecognized entity"),
        (&graph(&"<a>".repeat(300)), "nested deeper than the limit of 256"),
        (&graph("\n<edge source=\"a\" target=\"z\"/>"), "f:2:1: there is no node `z`"),
        (&graph(r#"<node id="a"/>"#), "a second node with the id `a`"),
        (&graph(r#"<edge source="a"/>"#), "has no `target`"),
        (
            &graph(r#"<edge source="a" target="b"><data key="d0"/></edge>"#),
            "the key `d0` is not declared",
        ),
        (&graph(r#"<node id="c"><graph/></node>"#), "nested graph"),
        (&graph("<hyperedge/>"), "`hyperedge` cannot be read"),
        (&graph("").replace("</graphml>", ""), "is it cut short?"),
    ]);
}

#[test]
fn faults_of_json() {
    let ours = String::from_utf8(example("freight.json")).unwrap();
    let pair =
        |edge: &str| format!(r#"{{"nodes": [{{"id": 1}}, {{"id": 2}}], "edges": [{edge}]}}"#);
    assert_each_refused(&[
        (&ours.replace("\"version\": 1", "\"version\": 3"), "`graph.mrcf.version` is not 1 or 2"),
        (&ours.replace("budget", "budgit"), "f:7:12: in the JSON: unknown field `budgit`"),
        (&ours.replace("\"id\": 3", "\"id\": 2"), "node 2 is listed twice"),
        (&ours.replace("\"id\": 3", "\"id\": 30"), "there is no node 3"),
        (&ours.replace("\"target\": 9", "\"target\": 10"), "there is no vertex 10"),
        (&pair(r#"{"source": 1, "target": 3}"#), "edge 1: there is no node `3`"),
        (&pair(r#"{"source": 1, "target": 2, "weight": 9007199254740993.0}"#), "is not a number"),
        (&pair(&format!(r#"{{"a": {}1{}}}"#, "[".repeat(200), "]".repeat(200))), "recursion limit"),
    ]);
}
