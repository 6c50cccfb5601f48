//! Forged proofs of the kinds `cuts` and `stops`.

use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;

use super::{Census, connected, only, solve, stops};
use crate::common::extended::{random_extended, random_trip};
use crate::common::{Failure, Verdict, brute_force, certificate, check, text};

const TRIANGLES: &str = include_str!("../../../formats/examples/one-route.mrcf");
const ERRAND: &str = include_str!("../../../formats/examples/errand.mrcf");

/// What the verifier makes of a claimed bound. Lines are separated by `;`, and the first of `proof` is line 5.
fn bound(instance: &str, bound: u64, proof: &str) -> Result<Verdict, Failure> {
    let certificate = format!("s UNKNOWN;b {bound};proof 1;whole;{proof};end");
    check(&instance.replace(';', "\n"), &certificate.replace(';', "\n"))
}

#[track_caller]
fn assert_rejected(result: Result<Verdict, Failure>, at: usize, cause: &str) {
    let fits = matches!(&result, Err(Failure::Rejected { line, reason }) if *line == at && reason.contains(cause));
    assert!(fits, "wanted line {at}: {cause}, got {result:?}");
}

#[test]
fn the_examples_hold() {
    let cuts = include_str!("../../../formats/examples/one-route-cuts.cert");
    assert_eq!(check(TRIANGLES, cuts), Ok(Verdict::Optimal(2)));
    let stops = include_str!("../../../formats/examples/errand.cert");
    assert_eq!(check(ERRAND, stops), Ok(Verdict::Optimal(12)));
}

#[test]
fn a_faulty_cuts_proof_is_rejected_with_its_line_and_reason() {
    let most = i64::MAX;
    for (change, proof, line, cause) in [
        ("", "cuts 0", 5, "the unit does not divide"),
        ("", "cuts 2", 5, "the unit does not divide"),
        ("", "cuts 1;reach 4 1 3;at 1 2 3", 6, "1 or 2 edges"),
        ("", "cuts 1;reach 2 1 2;at 1 2 3", 7, "and not the first"),
        ("", "cuts 1;reach 4 5 2;at 1 2 3", 7, "must have the second vertex"),
        ("", "cuts 1;reach 4 1 2;at 1 2 2 3", 7, "must ascend"),
        ("", "cuts 1;REACH;flip 1", 8, "no end can flip at vertex 1"),
        ("f 2 2 3", "cuts 1;REACH;flip 2", 8, "no end can flip at vertex 2"),
        ("", "cuts 1;REACH;flip 19", 8, "there is no end 19"),
        ("", "cuts 1;blossom;at 1 2 3;teeth 1", 8, "a tooth must leave"),
        ("", "cuts 1;blossom;at 1 2 3;teeth 7 8", 8, "an odd number"),
        ("f 1 3", "cuts 1;blossom;at 1 2 3;teeth 7 8 9", 8, "an odd number"),
        ("", "cuts 1;edge 10", 6, "there is no edge 10"),
        ("", "cuts 1;edge 1;branch 2 1 0", 7, "there is no node 2"),
        ("", "cuts 1;edge 1;branch 1 2 0", 7, "there is no row 2"),
        ("", "cuts 1;edge 1;branch 1 1 0;branch 1 1 0", 8, "divided already"),
        ("", "cuts 1;bound 1 0", 6, "scale must be positive"),
        ("", "cuts 1;bound 1 1;m 0 0", 7, "one potential for each vertex"),
        ("", "cuts 1;edge 1;bound 1 1;rows 1 -1", 8, "no upper limit"),
        ("", "cuts 1;edge 1;branch 1 1 0;bound 3 1;rows 1 -1", 9, "no upper limit"),
        ("", &format!("cuts 1;edge 1;bound 1 1;rows 1 {most} 1 {most} 1 9"), 8, "too large"),
        (
            "",
            "cuts 1;REACH;flip 2 3;branch 1 1 0;bound 2 1;rows 1 -1;ZEROS",
            11,
            "a pair of edges gains",
        ),
        ("", "cuts 1;edge 1;branch 1 1 0;bound 2 1;ZEROS;eliminate 2", 10, "only the root"),
        ("", "cuts 1;bound 1 1;ZEROS;eliminate 0", 8, "target must be positive"),
        // A bound holds for its own node, and an eliminated edge only below the target.
        (
            "",
            "cuts 1;REACH;edge 1;branch 1 2 0;bound 2 1;rows 1 1;ZEROS",
            13,
            "bound of 0 does not",
        ),
        (
            "",
            "cuts 1;bound 1 1;ZEROS;eliminate 1;REACH;bound 1 1;rows 1 9;ZEROS",
            14,
            "bound of 1 does not",
        ),
        ("", "cuts 1;REACH;bound 1 2;rows 1 1;ZEROS", 11, "bound of 1 does not"),
        ("f * 0 2", "cuts 1;REACH;bound 1 1;rows 1 1;ZEROS", 11, "bound of 0 does not"),
    ] {
        let proof =
            proof.replace("REACH", "reach 4 1 2;at 1 2 3").replace("ZEROS", "m 0 0 0 0 0 0");
        assert_rejected(bound(&format!("{TRIANGLES}{change}"), 2, &proof), line, cause);
    }
    let star = (2..=18).map(|leaf| format!("e 1 {leaf} 1")).join(";");
    let star = format!("p mrcf 18 17 1 1;g connected;f 1 17;{star}");
    assert_rejected(bound(&star, 0, "cuts 1"), 5, "no degree above 16");
}

#[test]
fn a_digon_is_a_solution_only_on_its_own() {
    let digon = "p mrcf 3 4 1 2;g connected;e 1 2 1 1;e 1 2 1 1;e 1 3 1 9;e 2 3 1 9;f 3 0:4 2";
    let proof = "cuts 1;bound 1 2;m 0 0 0";
    assert_eq!(bound(digon, 6, proof), Ok(Verdict::Bound(6)));
    assert_rejected(bound(digon, 7, proof), 8, "bound of 6 does not");
    assert_eq!(bound(&digon.replace("0:4 ", ""), 19, proof), Ok(Verdict::Bound(19)));
}

#[test]
fn a_faulty_stops_proof_is_rejected_with_its_line_and_reason() {
    let many = format!("stops 1 12 0{}", ";once 3".repeat(129));
    for (change, proof, line, cause) in [
        ("", "stops 3 12 0", 5, "the start must be"),
        ("f 5 1", "stops 1 12 0", 5, "the start must be"),
        ("f 5 0 1 2", "stops 1 12 0", 5, "vertex 5 has the wrong degrees"),
        ("f 5 0:1 2", "stops 1 12 0", 5, "vertex 5 has the wrong degrees"),
        ("", "stops 1 12 0", 5, "a walk costs less than 12"),
        ("", "stops 1 12 9;once 3;at 4", 7, "a walk costs less than 12"),
        ("", "stops 1 12 0;once 4;at 3 4 5", 7, "a walk costs less than 12"),
        ("", "stops 1 13 0;once 3;at 4 5", 7, "a walk costs less than 13"),
        ("", "stops 1 11 0;once 3;at 4 5", 8, "bound of 11 does not"),
        ("", &many, 134, "more than 128"),
    ] {
        assert_rejected(bound(&format!("{ERRAND}{change}"), 12, proof), line, cause);
    }
    let ring = (1..=22).map(|vertex| format!("e {vertex} {} 1", vertex % 22 + 1)).join(";");
    assert_rejected(
        bound(&format!("p mrcf 22 22 1 2;g connected;{ring}"), 0, "stops 1 0 0"),
        5,
        "more than 20 stops",
    );
}

/// Some edges cost nothing, and all else at a vertex is dear. A multiplier of 1 then proves by how much they violate a row.
#[test]
fn no_row_cuts_off_a_connected_solution() {
    let mut violated = [0; 3];
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut order = (1..=6).collect_vec();
        rng.shuffle(&mut order);
        let cycle = |cycle: &[u32]| {
            cycle.iter().copied().circular_tuple_windows().map(|(u, v)| [u, v]).collect_vec()
        };
        let (first, last) = (rng.usize(2..=6), rng.choice([0, 6]).unwrap());
        let mut edges = [cycle(&order[..first]), cycle(&order[first..last.max(first)])].concat();
        edges.retain(|[u, v]| u != v && rng.u8(..9) > 0);
        let chosen = edges.len() + usize::from(rng.u8(..4) == 0);
        edges.extend((0..4).map(|_| [order[rng.usize(..3)], order[rng.usize(3..6)]]));
        let mut instance = format!("p mrcf 6 {} 1 2;g connected", edges.len());
        for (edge, [u, v]) in edges.iter().enumerate() {
            write!(instance, ";e {u} {v} 1 {}", if edge < chosen { 0 } else { 1000 }).unwrap();
        }
        for vertex in 1..=6 {
            let degree = edges[..chosen].iter().filter(|edge| edge.contains(&vertex)).count();
            let others = (0..4).filter(|&other| other != degree && rng.u8(..5) == 0);
            write!(
                instance,
                ";f {vertex} {degree} {}",
                others.map(|it| format!("{it}:1000")).join(" ")
            )
            .unwrap();
        }
        let mut some = |keyword: &str, most: usize, one_in: u8| -> String {
            (1..=most)
                .filter(|_| rng.u8(..one_in) == 0)
                .map(|item| format!(";{keyword} {item}"))
                .collect()
        };
        let (set, flips, teeth) =
            (some("at", 6, 2), some("flip", 2 * edges.len(), 7), some("teeth", edges.len(), 6));
        let ([a, b], kind) = ([(); 2].map(|()| rng.u32(1..=6)), rng.usize(..3));
        let row = match kind {
            0 => "spanning".into(),
            1 => format!("reach {a} {b} {}{set}{flips}", rng.u8(1..=2)),
            _ => format!("blossom{set}{teeth}"),
        };
        if bound(&instance, 1, &format!("cuts 1;{row};bound 1 1;rows 1 1;m 0 0 0 0 0 0")).is_ok() {
            let optimum = brute_force(&super::read(&instance.replace(';', "\n")));
            assert_ne!(optimum, Some(0), "{instance}\n{row}");
            violated[kind] += 1;
        }
    }
    assert!(violated.iter().all(|&count| count >= 10), "{violated:?}");
}

#[test]
fn no_changed_proof_shows_more_than_the_optimum() {
    let mut census = Census::default();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (instance, member) = if seed % 3 == 0 {
            let graph = random_trip(rng, 9, 18);
            (
                connected(&graph, Some(&stops(rng, graph.vertex_count(), graph.is_directed(), 4))),
                "stops",
            )
        } else {
            (connected(&random_extended(rng, 9, 18), None), "branch-cut")
        };
        let (outcome, text) = (solve(&instance, &only(member, seed)), text(&instance));
        let certificate = certificate(&instance, &outcome);
        let (Some(optimum), Some((_, proof))) =
            (brute_force(&instance), certificate.split_once("whole\n"))
        else {
            continue;
        };
        census.add(&instance, &outcome);
        for _ in 0..40 {
            let mut lines = proof
                .lines()
                .map(|line| line.split(' ').map(String::from).collect_vec())
                .collect_vec();
            lines.pop();
            for _ in 0..rng.u8(1..4) {
                let line = rng.choice(&mut lines).unwrap();
                let word = rng.choice(&mut *line).unwrap();
                match word.parse::<i64>() {
                    Ok(old) => {
                        *word =
                            rng.choice([old + 1, old - 1, -old, 2 * old, 0]).unwrap().to_string()
                    }
                    Err(_) => line.clear(),
                }
                lines
                    .iter_mut()
                    .filter(|line| line.is_empty())
                    .for_each(|line| line.push("c".into()));
            }
            let forged = lines.iter().map(|line| line.join(" ")).join(";");
            assert!(bound(&text, optimum + 1, &forged).is_err(), "{text}\n{forged}");
        }
    }
    census.assert_has(&["rows", "branch", "eliminate", "once"], 2);
}
