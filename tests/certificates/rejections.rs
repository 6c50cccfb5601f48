//! Each reason for rejecting a certificate outside its proofs of tables and matchings.

use super::assert_rejected;
use crate::common::{Failure, Verdict, check, verify};

/// Its only solution is both edges, at a cost of 5.
const PATH: &str = "p mrcf 3 2 2 1\nf 2 2\nd 0 5\ne 1 2 1\ne 2 3 2\n";
/// Two triangles without a perfect matching, a square with one, and a vertex on no edge.
const RINGS: &str = "p mrcf 11 10 1 1\nf 11 0\ne 1 2 1\ne 2 3 1\ne 3 1 1\ne 4 5 1\ne 5 6 1\ne 6 4 1\n\
    e 7 8 1\ne 8 9 1\ne 9 10 1\ne 10 7 1\n";

/// Lines are separated by `;`, and `EDGES` and `PROOF` stand for those of [`PATH`].
fn expand(certificate: &str) -> String {
    let whole = certificate.replace("EDGES", "e 1 1 2 1;e 2 3 2 2").replace("PROOF", "proof 1;end");
    whole.replace(';', "\n")
}

fn witness(instance: &str, answer: &str) -> Result<Verdict, Failure> {
    verify(instance.as_bytes(), expand(answer).as_bytes(), true)
}

#[test]
fn every_status_has_its_own_verdict() {
    for (budget, certificate, verdict) in [
        ("", "s OPTIMAL;o 5;EDGES;PROOF", "OPTIMAL 5"),
        ("", "c first;;s OPTIMAL;o 5;c between;EDGES;PROOF;;c last", "OPTIMAL 5"),
        ("f 1 0", "s INFEASIBLE;PROOF", "INFEASIBLE"),
        ("k 5", "s YES;o 5;EDGES;PROOF", "YES 5"),
        ("k 4", "s NO;PROOF", "NO"),
        ("k 18446744073709551615\nf 1 0", "s NO;PROOF", "NO"),
        ("", "s FEASIBLE;o 5;b 3;EDGES;PROOF", "BOUNDS 3 5"),
        ("k 9", "s UNKNOWN;b 5;PROOF", "BOUND 5"),
    ] {
        let result = check(&format!("{PATH}{budget}"), &expand(certificate));
        assert_eq!(result.unwrap().to_string(), verdict);
    }
}

#[test]
fn a_faulty_answer_or_frame_is_rejected_with_its_line_and_reason() {
    for (budget, certificate, line, cause) in [
        ("", "", 1, "expected `s`, but the file ends"),
        ("", "PROOF", 1, "expected `s`, found \"proof\""),
        ("", "s BEST;PROOF", 1, "unknown status"),
        ("", "s OPTIMAL 5;o 5;EDGES;PROOF", 1, "expected the end of the line"),
        ("", "s YES;o 5;EDGES;PROOF", 1, "has no budget"),
        ("", "s NO;PROOF", 1, "has no budget"),
        ("k 9", "s OPTIMAL;o 5;EDGES;PROOF", 1, "has a budget"),
        ("k 9\nf 1 0", "s INFEASIBLE;PROOF", 1, "has a budget"),
        ("k 4", "s YES;o 5;EDGES;PROOF", 2, "over the budget"),
        ("", "s OPTIMAL;EDGES;PROOF", 2, "expected `o`"),
        ("", "s OPTIMAL;o five;EDGES;PROOF", 2, "expected a number"),
        ("", "s OPTIMAL;o +5;EDGES;PROOF", 2, "expected a number"),
        ("", "s OPTIMAL;o -5;EDGES;PROOF", 2, "out of range"),
        ("", "s OPTIMAL;o 18446744073709551621;EDGES;PROOF", 2, "out of range"),
        ("", "s OPTIMAL;o 4;EDGES;PROOF", 4, "the edges cost 5, not 4"),
        ("", "s OPTIMAL;o 6;EDGES;PROOF", 4, "the edges cost 5, not 6"),
        ("", "s OPTIMAL;o 5;e 3 1 2 1;PROOF", 3, "no edge 3"),
        ("", "s OPTIMAL;o 5;e 0 1 2 1;PROOF", 3, "no edge 0"),
        ("", "s OPTIMAL;o 5;e 1 1 3 1;PROOF", 3, "joins 1 and 2 in colour 1"),
        ("", "s OPTIMAL;o 5;e 1 1 2 2;PROOF", 3, "joins 1 and 2 in colour 1"),
        ("", "s OPTIMAL;o 5;EDGES;EDGES;PROOF", 5, "chosen twice"),
        ("", "s OPTIMAL;o 0;e 1 1 2 1;PROOF", 3, "vertex 2 may not have degree 1"),
        ("", "s INFEASIBLE;EDGES;PROOF", 2, "expected `proof`"),
        ("", "s FEASIBLE;o 5;EDGES;PROOF", 4, "no `b` line"),
        ("", "s OPTIMAL;o 5;EDGES", 4, "no proof; solve with --certificate, or use --witness-only"),
        ("k 5", "s YES;o 5;EDGES", 4, "no proof"),
        ("", "s OPTIMAL;o 5;EDGES;proof 2;end", 5, "version 2 is unknown"),
        ("", "s OPTIMAL;o 5;EDGES;proof 1", 5, "expected `end`, but the file ends"),
        ("", "s OPTIMAL;o 5;EDGES;PROOF now", 6, "expected the end of the line"),
        ("", "s OPTIMAL;o 5;EDGES;PROOF;end", 7, "nothing after `end`"),
        ("", "s INFEASIBLE;PROOF", 3, "a lower bound of 5 does not prove INFEASIBLE"),
        ("k 5", "s NO;PROOF", 3, "does not prove NO"),
        ("k 18446744073709551615", "s NO;PROOF", 3, "does not prove NO"),
        ("", "s UNKNOWN;b 6;PROOF", 4, "does not prove BOUND 6"),
        ("", "s FEASIBLE;o 5;b 6;EDGES;PROOF", 7, "does not prove BOUNDS 6 5"),
        ("f * 0 1", "s OPTIMAL;o 5;EDGES;proof 1;part 1;parity;end", 6, "not the least vertex"),
        ("f 1 0", "s INFEASIBLE;proof 1;part 1;parity;end", 3, "expected `end`"),
    ] {
        assert_rejected(check(&format!("{PATH}{budget}"), &expand(certificate)), line, cause);
    }
}

#[test]
fn a_faulty_block_is_rejected_with_its_line_and_reason() {
    let run = |rule, blocks| {
        check(&format!("{RINGS}{rule}"), &expand(&format!("s INFEASIBLE;proof 1;{blocks};end")))
    };
    assert_eq!(run("", "part 4;parity"), Ok(Verdict::Infeasible));
    assert_eq!(run("", "part 1;parity;part 4;parity"), Ok(Verdict::Infeasible));
    for (rule, blocks, line, cause) in [
        ("", "", 4, "a lower bound of 0 does not prove INFEASIBLE"),
        ("", "parity", 3, "expected `end`"),
        ("", "part 1", 4, "expected a proof, found \"end\""),
        ("", "part 1;magic", 4, "expected a proof, found \"magic\""),
        ("", "part 1;parity 1", 4, "expected the end of the line"),
        ("", "part 12;parity", 3, "no vertex 12"),
        ("", "part 2;parity", 3, "not the least vertex"),
        ("", "part 11;parity", 3, "not the least vertex"),
        ("", "part 1;parity;part 2;parity", 5, "not the least vertex"),
        ("", "part 1;parity;part 1;parity", 5, "ascending"),
        ("", "part 4;parity;part 1;parity", 5, "ascending"),
        ("", "part 1;parity;part 7;parity", 6, "sum to an even number"),
        ("f 3 1 2", "part 1;parity", 4, "both odd and even"),
    ] {
        assert_rejected(run(rule, blocks), line, cause);
    }
}

#[test]
fn witness_only_checks_the_edges_and_claims_nothing_more() {
    for answer in
        ["s OPTIMAL;o 5;EDGES", "s FEASIBLE;o 5;EDGES", "s FEASIBLE;o 5;b 9;EDGES;proof 7;?"]
    {
        assert_eq!(witness(PATH, answer), Ok(Verdict::Feasible(5)));
        assert_eq!(witness(&format!("{PATH}k 9"), answer), Ok(Verdict::Feasible(5)));
    }
    assert_rejected(witness(PATH, "s INFEASIBLE"), 1, "no edges to check");
    assert_rejected(witness(PATH, "s OPTIMAL;o 4;EDGES"), 4, "cost 5, not 4");
    assert_rejected(witness(PATH, "s OPTIMAL;o 5;EDGES;edge 1"), 5, "expected `proof`");
}

#[test]
fn a_certificate_that_is_not_text_is_rejected() {
    for (bytes, cause) in [
        (&b"\x1f\x8bs"[..], "cannot unpack"),
        (b"\xff\xfes", "not valid UTF-16LE"),
        (b"\xff\xfe\0\0", "UTF-32"),
    ] {
        assert_rejected(verify(PATH.as_bytes(), bytes, false), 1, cause);
    }
}

#[test]
fn a_witness_must_keep_to_directions_forbidden_pairs_and_one_piece() {
    let arcs = "p mrcf 3 3 1 2\nf * 0 2 out\nf 2 in 2\na 1 2 1\na 3 2 1\na 2 3 1\n";
    assert_eq!(witness(arcs, "s FEASIBLE;o 0;e 1 1 2 1"), Ok(Verdict::Feasible(0)));
    let loops = "p mrcf 4 4 1 2\ne 1 2 1\ne 1 2 1\ne 3 4 1\ne 3 4 1\n";
    let both = "e 1 1 2 1;e 2 1 2 1;e 3 3 4 1;e 4 3 4 1";
    assert_eq!(witness(loops, &format!("s FEASIBLE;o 0;{both}")), Ok(Verdict::Feasible(0)));
    for (instance, edges, line, cause) in [
        (arcs.into(), "e 1 2 1 1", 3, "this arc runs from 1 to 2"),
        (arcs.into(), "e 3 2 3 1", 3, "vertex 2 may not have degree out"),
        (arcs.into(), "e 1 1 2 1;e 2 3 2 1", 4, "vertex 2 has a forbidden pair"),
        (format!("{arcs}q 3 3 2 inf"), "e 2 3 2 1;e 3 2 3 1", 4, "vertex 3 has a forbidden pair"),
        (format!("{PATH}t 1 2 inf"), "EDGES", 4, "vertex 2 has a forbidden pair"),
        (format!("{loops}g connected"), both, 6, "the edges form 2 pieces, not one"),
    ] {
        assert_rejected(witness(&instance, &format!("s FEASIBLE;o 0;{edges}")), line, cause);
    }
}
