//! Reading and writing formulas and graphs with classes.

use mrcf::generate::{ClassGraph, Formula};
use mrcf::io::{read_class_graph, read_cnf, write_class_graph, write_cnf};

#[test]
fn a_formula_reads_the_same_however_it_is_laid_out() {
    for text in [
        "p cnf 3 2\n1 -2 3 0\n-1 -1 2 0",
        "\u{feff}c title\r\n\r\nP  CNF 3  2 \r\n 1\t-2 +3 0 -1\r\nc between\r\n-1 2\r\n0\r\n",
        "p cnf 3 2\n1 -2 3 0\n-1 -1 2 0\n%\n0\n",
        "p cnf 3 2\n1 -2 3 0\n-1 -1 2\n",
    ] {
        let formula = read_cnf("f", text.as_bytes()).unwrap();
        assert_eq!(formula.clauses(), [[1, -2, 3], [-1, -1, 2]], "{text}");
    }
}

#[test]
fn a_faulty_formula_is_refused_at_its_line() {
    for (text, line, cause) in [
        ("p cnf 3 2\n1 2 3 0\n1 2 0\n", 3, "3 literals in a clause, not 2"),
        ("p cnf 4 1\n1 2\n3 4 0\n", 2, "not 4"),
        ("p cnf 3 1\n0\n", 2, "not 0"),
        ("p cnf 3 1\n1 2\n", 2, "not 2"),
        ("p cnf 30 1\n1 2 3", 2, "cut short"),
        ("p cnf 3 1\n1 2 -4 0\n", 2, "no variable 4"),
        ("p cnf 3 1\n1 2 3x 0\n", 2, "expected a literal"),
        ("c\np cnf 3 2\n1 2 3 0\n", 2, "promises 2 clauses but the file has 1"),
        ("p cnf 1000000000000000000 0\n", 1, "past the limit"),
        ("1 2 3 0\n", 1, "expected `p`"),
    ] {
        let error = read_cnf("f", text.as_bytes()).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_faulty_class_list_is_refused_at_its_line() {
    for (classes, line, cause) in [
        ("n 1 1\nn 2 2\n", 1, "vertex 3 has no class"),
        ("", 1, "vertex 1 has no class"),
        ("n 1 1\nn 2 2\nn 1 2\n", 5, "vertex 1 is already in class 1"),
        ("n 1 1\nn 2 3\nn 3 3\n", 4, "class 2 is empty"),
        ("n 4 1\n", 3, "a vertex from 1 to 3"),
        ("n 1 0\n", 3, "a class from 1 to 3"),
        ("n 1\n", 3, "expected a class"),
        ("n 1 1 1\n", 3, "the end of the line"),
    ] {
        let text = format!("p edge 3 1\ne 1 2\n{classes}");
        let error = read_class_graph("g", text.as_bytes()).unwrap_err();
        assert!(error.line() == Some(line) && error.cause().contains(cause), "{text}: {error}");
    }
}

#[test]
fn written_sources_read_back() {
    let formula = Formula::random(9, 7, true, 1).unwrap();
    let graph = ClassGraph::random(4, 3, 0.5, true, 1).unwrap();
    let (mut cnf, mut dimacs) = (Vec::new(), Vec::new());
    write_cnf(&formula, &mut cnf).unwrap();
    write_class_graph(&graph, &mut dimacs).unwrap();
    assert_eq!(read_cnf("f", &cnf), Ok(formula));
    assert_eq!(read_class_graph("g", &dimacs), Ok((graph, Vec::new())));
}
