//! Forged certificates for walks.

use fastrand::Rng;
use itertools::Itertools;

use super::{ask, assert_refused, verified};
use crate::common::walks::{cheapest_walk, random_walk};
use crate::common::{Failure, Verdict, certificate, check, text};

const STAR: &str = include_str!("../../formats/examples/star.mrcf");
const PROOF: &str = include_str!("../../formats/examples/star.cert");
/// Two loops with a task each, and a long street between them.
const DUMBBELL: &str =
    "p mrcf 2 3 1 2\ng walk\ne 1 1 1 1\ne 2 2 1 1\ne 1 2 1 9\ns inf e1\ns inf e2\n";

fn verdict(instance: &str, certificate: &str) -> Result<Verdict, String> {
    check(instance, certificate).map_err(|failure| format!("{failure:?}"))
}

fn bound(instance: &str, bound: u64, proof: &str) -> Result<Verdict, String> {
    verdict(instance, &format!("s UNKNOWN\nb {bound}\nproof 1\nwhole\ncirculation {proof}\nend\n"))
}

#[test]
fn the_verifier_follows_the_walk() {
    assert_eq!(verdict(STAR, PROOF), Ok(Verdict::Optimal(30)));
    for (old, new, reason) in [
        ("e 1 2 1 1\n", "", "move 2 does not start where the walk is"),
        ("e 3 4 1 1\n", "", "does not end at vertex 1"),
        ("e 3 1 4 1\ne 3 4 1 1\n", "", "task 3 is not served"),
        ("o 30", "o 25", "cost 30, not 25"),
        ("whole", "part 1", "expected `end`"),
        ("circulation moves", "tour", "expected `circulation`"),
    ] {
        assert_refused(verdict(STAR, &PROOF.replace(old, new)), reason);
    }
    assert_refused(verdict(&format!("{STAR}q 2 1 1 inf\n"), PROOF), "forbidden turn at vertex 2");
    assert_refused(verdict(&format!("{STAR}q 1 1 3 2\n"), PROOF), "cost 32, not 30");
    assert_refused(
        verdict(&STAR.replace("g walk", "g walk 1 2"), PROOF),
        "does not end at vertex 2",
    );
    assert_refused(verdict(&STAR.replace("\ne ", "\na "), PROOF), "this arc runs from 1 to 2");
    // Degree rules would call a dead end infeasible.
    assert_refused(verdict(STAR, "s INFEASIBLE\nproof 1\nend\n"), "0 does not prove INFEASIBLE");
}

#[test]
fn forged_parity_rows_and_bounds_are_rejected() {
    for (old, new, reason) in [
        ("tasks 1\n", "tasks 1 2\n", "must be odd"),
        ("tasks 1\n", "tasks 1 1 1\n", "must ascend"),
        ("edges 1\n", "", "does not prove"),
        ("rows 1 5", "rows 1 6", "does not prove"),
        ("rows 1 5", "rows 1 -5", "no upper limit"),
        ("m 0 0 0", "m 1 0 0", "does not prove"),
        ("m 0 0 0", "m 0 0", "one potential"),
        ("bound 1 1", "once 1\nbound 1 1", "more than once"),
        ("bound 1 1", "column 13\nbound 1 1", "no column 13"),
        ("bound 1 1", "edge 1\nbranch 1 4 1\nbound 2 1", "does not prove"),
    ] {
        assert_refused(verdict(STAR, &PROOF.replacen(old, new, 1)), reason);
    }
}

#[test]
fn forged_cuts_and_closures_are_rejected() {
    // The loop at 1 is left twice, and so is that at 2. Each turn out of them costs 9 with the potential.
    let cuts =
        "moves\ncut 1\nclass 2\nedges 1\ncut 2\nclass 1\nedges 2\nbound 1 2\nrows 1 9 2 9\nm 0 0 9";
    assert_eq!(bound(DUMBBELL, 18, cuts), Ok(Verdict::Bound(18)));
    assert_refused(bound(DUMBBELL, 19, cuts), "does not prove");
    assert_refused(bound(&DUMBBELL.replace("inf e2", "3 e2"), 18, cuts), "does not prove");
    assert_refused(
        bound(DUMBBELL, 18, &cuts.replace("cut 1\nclass 2", "cut 2\nclass 1")),
        "does not prove",
    );
    assert_refused(bound(DUMBBELL, 18, &cuts.replace("cut 1", "cut 2")), "share a task");
    assert_refused(
        bound(STAR, 0, "moves\ncut 1\nclass 2\nedges 1\nclass 3\nedges 1"),
        "or an edge",
    );
    let closure = "closure\ntask 1\ntask 2\nbound 1 1\nrows 1 20\nm -10 -10 10 10";
    assert_refused(bound(DUMBBELL, 21, closure), "does not prove");
    assert_refused(bound(DUMBBELL, 0, "closed"), "`moves` or `closure`");
}

#[test]
fn no_changed_proof_shows_more_than_the_optimum() {
    let mut tried = 0;
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let instance = random_walk(rng, 6, 9, 6);
        let Some(least) = cheapest_walk(&instance).filter(|&least| least > 0) else { continue };
        let (question, honest) = (text(&instance), certificate(&instance, &verified(&instance)));
        let proof = honest.split_once("proof 1\n").unwrap().1;
        for round in 0..25 {
            let mut lines = proof
                .lines()
                .map(|line| line.split(' ').map(String::from).collect_vec())
                .collect_vec();
            for _ in 0..round % 3 {
                let line = rng.usize(1..lines.len() - 1);
                let word = rng.choice(&mut lines[line]).unwrap();
                if let Ok(number) = word.parse::<i128>() {
                    *word = rng
                        .choice([number + 1, number - 1, 2 * number, -number])
                        .unwrap()
                        .to_string();
                }
            }
            let forged = format!(
                "s UNKNOWN\nb {}\nproof 1\n{}",
                least + 1,
                lines.iter().map(|words| words.join(" ")).join("\n")
            );
            assert!(
                matches!(check(&question, &forged), Err(Failure::Rejected { .. })),
                "{question}{forged}"
            );
            tried += 1;
        }
    }
    assert!(tried > 1000);
}

#[test]
fn both_programs_refuse_faulty_walks() {
    let plain = "p mrcf 2 1 1 2\ne 1 2 1 5\n";
    for (lines, cause) in [
        ("s inf v1", "tasks are for a walk"),
        ("q 1 1 1 0", "two different edges"),
        ("g walk 1", "expected a vertex"),
        ("g walk\ng walk 1 2", "other ends"),
        ("g walk\ns inf", "at least one vertex or edge"),
        ("g walk\ns inf e2", "an edge from 1 to 1"),
        ("g walk\ns inf v 1", "such as v7"),
        ("g walk\ns v1", "expected a cost"),
        ("g walk\nf 1 2", "no degree rules"),
        ("g walk\ns 4611686018427387904 v1", "could pass 2^62"),
        ("b 1 0", "expected a decimal"),
        ("b 1 0 0\nb 1 0 1", "other bends"),
    ] {
        let text = format!("{plain}{lines}\n");
        assert_refused(ask(&text, |_| ()), cause);
        assert!(matches!(check(&text, ""), Err(Failure::BadInstance { .. })), "{lines}");
    }
}
