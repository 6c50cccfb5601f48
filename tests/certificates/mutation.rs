//! Damaged and forged certificates: whatever the verifier still accepts must be true.
//!
//! `MRCF_MUTATIONS` sets the number of mutated pairs, and `MRCF_SEED` where they start.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use mrcf::{
    Answer, Instance, InstanceBuilder, Method, Options, Solution, SolveError, Status, Tables,
};

use crate::common::edits::edit;
use crate::common::extended::{random_extended, random_trip};
use crate::common::{self, Failure, check, each_solution, is_true, verify};

const PAIRS_PER_CASE: u64 = 25;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn random_options(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    options.method = rng.choice([Method::Auto, Method::Dp, Method::Matching]).unwrap();
    options.tables = rng.choice([Tables::Auto, Tables::Dense, Tables::Sparse]).unwrap();
    (options.refine, options.seed, options.threads) = (rng.bool(), rng.u64(..), 1);
    if rng.bool() {
        options.scramble_tactics(rng.u64(..));
    }
    if rng.u8(..5) == 0 {
        let (cancel, events_left) = (options.cancel.clone(), AtomicU32::new(rng.u32(..12)));
        options.observer = Some(Arc::new(move |_| {
            if events_left.fetch_sub(1, Ordering::Relaxed) == 0 {
                cancel.cancel();
            }
        }));
    }
    options
}

/// Two sides of unequal size and few edges within them: often infeasible, but only just, and not by
/// parity or forced edges. The usual random instances rarely need a Tutte set.
fn lopsided_instance(rng: &mut Rng) -> Instance {
    let (hubs, r) = (rng.u32(2..=3), rng.u64(1..=2));
    let vertices = 2 * hubs + 2;
    let mut builder = InstanceBuilder::new(vertices.into(), 1, r).unwrap();
    for (u, v) in iproduct!(0..vertices, hubs..vertices).filter(|(u, v)| u < v) {
        if rng.u8(..16) < if u < hubs { 15 } else { 1 } {
            builder.add_edge(u, v, 0, rng.u64(..3)).unwrap();
        }
    }
    builder.build().unwrap()
}

/// A trip whose cheapest walk tends to avoid a dear change of colour by a loop, so that its proof branches.
fn detour_instance(rng: &mut Rng) -> Instance {
    let change = |line: &str| match line.rsplit_once(' ') {
        Some((edge, weight)) if line.starts_with('e') => {
            format!("{edge} {}", rng.u64(..=2 * weight.parse::<u64>().unwrap()))
        }
        _ => line.to_owned(),
    };
    let text = include_str!("../../formats/examples/detour.mrcf").lines().map(change).join("\n");
    mrcf::io::read_mrcf("detour", text.as_bytes()).unwrap()
}

/// Cheap triangles with dear edges between them, and `g connected`: the search needs cuts for that.
fn one_cycle_instance(rng: &mut Rng) -> Instance {
    let mut builder = InstanceBuilder::new(6, 3, 2).unwrap();
    builder.set_connected(true);
    builder.set_default_costs(0, rng.u64(..9)).unwrap();
    for (u, v) in iproduct!(0..6, 0..6).filter(|(u, v)| u < v) {
        if u / 3 == v / 3 || rng.u8(..4) > 0 {
            let (colour, weight) =
                if u / 3 == v / 3 { (0, 0) } else { (rng.u32(..3), rng.u64(..9)) };
            builder.add_edge(u, v, colour, weight).unwrap();
        }
    }
    builder.build().unwrap()
}

/// Two colours at a unit's distance, so that every cycle cover costs an even number.
fn even_instance(rng: &mut Rng) -> Instance {
    let mut builder = InstanceBuilder::new(6, 2, 2).unwrap();
    for (u, v) in iproduct!(0..6, 0..6).filter(|(u, v)| u < v) {
        if v == u + 1 || rng.u8(..3) > 0 {
            builder.add_edge(u, v, rng.u32(..2), 2 * rng.u64(..2)).unwrap();
        }
    }
    builder.build().unwrap()
}

/// The solver no longer writes `search`, so each `plan` gives way to an invented one that proves as much.
fn with_search_for_plans(text: &str, certificate: &str, rng: &mut Rng) -> String {
    let mut blocks =
        certificate.strip_suffix("end\n").unwrap().split("part ").map(String::from).collect_vec();
    for block in &mut blocks {
        let Some((vertex, plan)) = block.split_once("\nplan\n") else { continue };
        let edges = plan.split_whitespace().filter(|word| !["m", "0"].contains(word)).collect_vec();
        let (prices, sweep) = (
            edges.iter().map(|_| rng.i8(-3..=3)).join(" "),
            format!("sweep\nm {}\n", edges.join(" ")),
        );
        let cut =
            format!("cut\nm {}\nodd 1\nprices\nm {prices}\ncuts 1 {}\n", edges[0], rng.u8(..3));
        let search = |target| {
            format!("{vertex}\nsearch {target} 2\n{cut}branch {} 1\n{sweep}{sweep}", edges[0])
        };
        let holds = |target| {
            check(text, &format!("s UNKNOWN\nb 0\nproof 1\npart {}end\n", search(target))).is_ok()
        };
        let greatest = (0..64)
            .rev()
            .fold(0u64, |target, bit| target | u64::from(holds(target | 1 << bit)) << bit);
        *block = search(greatest);
    }
    let searched = blocks.join("part ") + "end\n";
    assert_eq!(check(text, &searched), check(text, certificate), "\n{text}\n{searched}");
    searched
}

/// An instance and a certificate for it that is verified and true, and usually has a block.
fn solved_case(rng: &mut Rng) -> (Instance, String) {
    loop {
        let (family, mut options) = (rng.u8(..16), random_options(rng));
        if matches!(family, 1 | 2) {
            (options.method, options.tables, options.refine) = (Method::Auto, Tables::Auto, true);
        }
        let instance = match family {
            0 => lopsided_instance(rng),
            1 => random_trip(rng, 7, 12),
            2 => detour_instance(rng),
            3 => one_cycle_instance(rng),
            4..=8 => random_extended(rng, 8, 13),
            9 => even_instance(rng),
            _ => common::random_instance_within(rng, 8, 13),
        };
        match mrcf::solve(&instance, &options) {
            Ok(outcome) => {
                let verdict = common::certify_and_verify(&instance, &outcome);
                assert!(is_true(&instance, verdict), "{verdict}\n{}", common::text(&instance));
                let certificate = common::certificate(&instance, &outcome);
                if certificate.contains("\nplan\n") && rng.u8(..3) == 0 {
                    let certificate =
                        with_search_for_plans(&common::text(&instance), &certificate, rng);
                    return (instance, certificate);
                } else if !certificate.ends_with("proof 1\nend\n") || rng.u8(..10) == 0 {
                    return (instance, certificate);
                }
            }
            Err(SolveError::NotMatching(_)) => {}
            Err(error) => panic!("{error}"),
        }
    }
}

/// The answer, and the rest from the version line on.
fn halves(certificate: &str) -> (&str, &str) {
    certificate.split_at(certificate.find("\nproof 1\n").unwrap() + 1)
}

/// Answers whose edges and cost are right, but which claim a little more than is true.
fn false_answers(instance: &Instance) -> Vec<String> {
    let mut by_cost = BTreeMap::new();
    each_solution(instance, |edges, cost| {
        _ = by_cost.entry(cost).or_insert_with(|| edges.to_vec())
    });
    let Some((optimum, best)) = by_cost.pop_first() else { return Vec::new() };
    let solution = |edges| Some(Solution::new(instance, edges).unwrap());
    let mut answers = vec![
        Answer::new(Status::Unknown, None, Some(optimum + 1)),
        Answer::new(Status::Feasible, solution(best), Some(optimum + 1)),
    ];
    match instance.budget() {
        Some(budget) if budget < optimum => {}
        Some(_) => answers.push(Answer::new(Status::No, None, None)),
        None => {
            answers.push(Answer::new(Status::Infeasible, None, None));
            let worse = by_cost.into_values().take(1);
            answers.extend(worse.map(|edges| Answer::new(Status::Optimal, solution(edges), None)));
        }
    }
    let text = |answer| {
        let mut bytes = Vec::new();
        mrcf::io::write_answer(instance, answer, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    answers.iter().map(text).collect()
}

#[test]
fn a_sound_proof_does_not_carry_a_false_answer() {
    let mut rng = Rng::with_seed(1);
    let mut worse_solutions = 0;
    for _ in 0..600 {
        let (instance, certificate) = solved_case(&mut rng);
        let text = common::text(&instance);
        for answer in false_answers(&instance) {
            worse_solutions += usize::from(answer.starts_with("s OPTIMAL"));
            match check(&text, &format!("{answer}{}", halves(&certificate).1)) {
                Err(Failure::Rejected { reason, .. }) if reason.contains("does not prove") => {}
                other => panic!("{other:?}\n{text}\n{answer}\n{certificate}"),
            }
        }
    }
    assert!(worse_solutions > 100, "{worse_solutions}");
}

#[test]
fn a_certificate_cut_at_any_line_is_rejected() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let (instance, certificate) = solved_case(&mut rng);
        let text = common::text(&instance);
        let line_ends = certificate.trim_end().match_indices('\n').map(|(end, _)| end + 1);
        for end in line_ends.chain([0, certificate.len() - 2]) {
            let result = check(&text, &certificate[..end]);
            assert!(matches!(result, Err(Failure::Rejected { .. })), "{}", &certificate[..end]);
        }
        for (end, _) in text.match_indices('\n') {
            judge(&text[..end], &certificate);
        }
    }
}

/// Panics on a false verdict, and otherwise says whether there was one.
fn judge(text: &str, certificate: &str) -> bool {
    let run = || verify(text.as_bytes(), certificate.as_bytes(), false);
    let result =
        std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("\n{text}\n{certificate}"));
    let Ok(verdict) = result else { return false };
    let instance = mrcf::io::read_mrcf("mutant", text.as_bytes()).unwrap();
    assert!(is_true(&instance, verdict), "false {verdict}\n{text}\n{certificate}");
    true
}

/// Offers the last block again for some vertex, in the hope that its bound counts twice.
fn with_block_repeated(proof: &str, rng: &mut Rng) -> Option<String> {
    let block = proof.rsplit_once("part ")?.1.split_once('\n')?.1;
    Some(format!("{}part {}\n{block}", proof.strip_suffix("end\n")?, rng.u8(1..=8)))
}

/// Most damage to a true certificate leaves it true or plainly broken. So half of the pairs get an
/// answer that is just false of the damaged instance, and only the proof stands in its way.
fn mutated_pair(text: &str, certificate: &str, rng: &mut Rng) -> (String, String) {
    let (answer, proof) = halves(certificate);
    let mut pieces = [text, answer, proof].map(String::from);
    for _ in 0..rng.choice([0, 1, 1, 1, 1, 2, 2, 3]).unwrap() {
        let piece = &mut pieces[rng.choice([0, 0, 1, 2, 2, 2]).unwrap()];
        *piece = edit(piece, rng);
    }
    let [mut text, mut answer, mut proof] = pieces;
    if rng.u8(..8) == 0 {
        // A looser rule, for which a proof about exact degrees no longer holds.
        text += &format!("\nf {} {} {}\n", rng.u8(1..=8), rng.u8(..4), rng.u8(..4));
    }
    if rng.u8(..16) == 0 {
        // Without these lines there are more solutions, or cheaper ones.
        let gone = rng.choice(["g ", "q ", "t "]).unwrap();
        text = text.split_inclusive('\n').filter(|line| !line.starts_with(gone)).collect();
    }
    if rng.u8(..16) == 0 {
        proof = with_block_repeated(&proof, rng).unwrap_or(proof);
    }
    if rng.bool()
        && let Ok(instance) = mrcf::io::read_mrcf("mutant", text.as_bytes())
    {
        answer = rng.choice(false_answers(&instance)).unwrap_or(answer);
    }
    (text, answer + &proof)
}

#[test]
fn no_mutated_pair_is_falsely_accepted() {
    let cases = setting("MRCF_MUTATIONS", 30_000).div_ceil(PAIRS_PER_CASE);
    let mut rng = Rng::with_seed(setting("MRCF_SEED", 3));
    let (mut accepted, mut kinds) = (0, BTreeMap::new());
    for _ in 0..cases {
        let (instance, certificate) = solved_case(&mut rng);
        let first_words = certificate.lines().map(|line| line.split(' ').next().unwrap());
        for kind in first_words.skip_while(|&word| word != "proof").unique() {
            *kinds.entry(kind.to_owned()).or_insert(0) += 1;
        }
        let text = common::text(&instance);
        for _ in 0..PAIRS_PER_CASE {
            let (text, certificate) = mutated_pair(&text, &certificate, &mut rng);
            accepted += u64::from(judge(&text, &certificate));
        }
    }
    let pairs = cases * PAIRS_PER_CASE;
    println!("{pairs} pairs, {accepted} accepted and true; proofs mutated: {kinds:?}");
    assert!(accepted > pairs / 100 && accepted < pairs / 2);
    let all = "matching minima parity plan search tour tree tutte walk whole \
        branch cut degree enter list loose odd prices raise reach split sweep target";
    for kind in all.split_whitespace() {
        assert!(kinds.contains_key(kind), "no `{kind}` proof among {kinds:?}");
    }
}
