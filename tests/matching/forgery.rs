//! Mutated and invented matching proofs: no bound that the verifier accepts may be false.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::Instance;

use super::instances::{by_matching, polynomial};
use crate::common::edits::edit;
use crate::common::{Verdict, brute_force, certificate, check, each_solution, text};

/// A small instance that is all one part, so that its proof uses the instance's own numbers.
fn single_part(rng: &mut Rng, vertices: u32) -> Instance {
    let is_free = |instance: &Instance, vertex| {
        let degree = instance.rule(vertex).choices()[0].0 as usize;
        0 < degree && degree < instance.edges_at(vertex).len()
    };
    let mut instances = std::iter::repeat_with(|| polynomial(rng, vertices, 3));
    instances.find(|instance| (0..vertices).all(|vertex| is_free(instance, vertex))).unwrap()
}

/// Whether the lines of a proof for part 1 show that no solution costs less than `bound`.
fn proves(text: &str, proof: &str, bound: u64) -> bool {
    let certificate = format!("s UNKNOWN\nb {bound}\nproof 1\npart 1\n{proof}\nend\n");
    check(text, &certificate) == Ok(Verdict::Bound(bound))
}

/// `None` for an optimum of 0, which needs no proof.
fn proof_of(instance: &Instance) -> Option<String> {
    let certificate = certificate(instance, &by_matching(instance));
    let (_, proof) = certificate.split_once("part 1\n")?;
    Some(proof.strip_suffix("end\n").unwrap().to_owned())
}

#[test]
fn a_mutated_proof_or_instance_never_gives_a_false_bound() {
    let mut rng = Rng::with_seed(1);
    let (mut still_valid, mut with_sets, mut tutte) = (0, 0, 0);
    for round in 0..800 {
        let instance = single_part(&mut rng, 4 + round % 5);
        let Some(proof) = proof_of(&instance) else { continue };
        let original = [text(&instance), proof];
        with_sets += usize::from(original[1].contains("\nz "));
        tutte += usize::from(original[1].starts_with("tutte"));
        for _ in 0..40 {
            let mut pair = original.clone();
            for _ in 0..rng.u8(1..=2) {
                let piece = &mut pair[rng.usize(..2)];
                *piece = edit(piece, &mut rng);
            }
            let [text, proof] = pair;
            still_valid += usize::from(proves(&text, &proof, 1));
            let mutant = mrcf::io::read_mrcf("mutant", text.as_bytes());
            if let Some(optimum) = mutant.ok().and_then(|mutant| brute_force(&mutant)) {
                assert!(!proves(&text, &proof, optimum + 1), "\n{text}\n{proof}");
            }
        }
    }
    assert!(
        still_valid > 1000 && with_sets > 30 && tutte > 10,
        "{still_valid} {with_sets} {tutte}"
    );
}

#[test]
fn no_nearby_duals_prove_a_worse_solution_cheapest() {
    let (mut rng, mut forged) = (Rng::with_seed(2), 0);
    for round in 0..600 {
        let instance = single_part(&mut rng, 4 + round % 5);
        let mut solutions = Vec::new();
        each_solution(&instance, |edges, cost| solutions.push((cost, edges.to_vec())));
        let ranked = solutions.into_iter().sorted().dedup_by(|a, b| a.0 == b.0);
        let Some(((optimum, _), (_, worse))) = ranked.into_iter().next_tuple() else { continue };
        let (text, Some(proof)) = (text(&instance), proof_of(&instance)) else { continue };
        assert!(proves(&text, &proof, optimum));
        let duals = proof.lines().filter(|line| line.starts_with(['y', 'z'])).join("\n");
        let taken = worse.iter().map(|edge| edge + 1).join(" ");
        for edits in 0..40 {
            let duals = (0..edits % 4).fold(duals.clone(), |duals, _| edit(&duals, &mut rng));
            let proof = format!("matching\ntake {taken}\n{duals}");
            assert!(!proves(&text, &proof, optimum + 1), "\n{text}\n{proof}");
        }
        forged += 1;
    }
    assert!(forged > 200, "{forged}");
}

#[test]
fn tutte_sets_exist_exactly_when_there_is_no_factor() {
    let (mut rng, mut infeasible) = (Rng::with_seed(3), 0);
    for round in 0..300 {
        let vertices = 3 + round % 3;
        let instance = single_part(&mut rng, vertices);
        let text = text(&instance);
        let refuted = (0..vertices).map(|_| 0..3).multi_cartesian_product().any(|sides| {
            let side = |wanted| sides.iter().positions(|&s| s == wanted).map(|v| v + 1).join(" ");
            proves(&text, &format!("tutte\nshort {}\nfull {}", side(1), side(2)), u64::MAX)
        });
        assert_eq!(refuted, brute_force(&instance).is_none(), "{text}");
        infeasible += usize::from(refuted);
    }
    assert!(infeasible > 10, "{infeasible}");
}
