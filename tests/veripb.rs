//! Models and proofs for VeriPB. The ignored tests need the real `veripb` on the `PATH`.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use itertools::Itertools;
use mrcf::veripb::{self, Model, Unsuited};
use mrcf::{Instance, Options, Outcome, Status, Tables};

use crate::common::extended::{random_extended, random_trip};
use crate::common::{brute_force, certify_and_verify, each_solution, random_instance, text};

fn read(text: &str) -> Instance {
    mrcf::io::read_mrcf("text", text.as_bytes()).unwrap()
}

fn any_instance(rng: &mut Rng) -> Instance {
    let instance = match rng.u8(..8) {
        0 => random_trip(rng, 7, 13),
        1..=3 => random_extended(rng, 9, 18),
        _ => random_instance(rng),
    };
    read(&text(&instance).replace("g connected", ""))
}

fn opb(instance: &Instance) -> String {
    let mut bytes = Vec::new();
    Model::new(instance).unwrap().write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn proof(instance: &Instance, outcome: &Outcome) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    veripb::write_proof(&Model::new(instance).unwrap(), outcome, &mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

/// Some runs branch far more than they need to, and some are stopped.
fn solve(instance: &Instance, rng: &mut Rng) -> Outcome {
    let mut options = Options::default();
    if rng.u8(..4) > 0 {
        options.scramble_tactics(rng.u64(..));
    }
    if rng.u8(..6) == 0 {
        let (cancel, events_left) = (options.cancel.clone(), AtomicU32::new(rng.u32(..8)));
        options.observer = Some(Arc::new(move |_| {
            if events_left.fetch_sub(1, Ordering::Relaxed) == 0 {
                cancel.cancel();
            }
        }));
    }
    veripb::prepare(&mut options);
    mrcf::solve(instance, &options).unwrap()
}

/// VeriPB's verdict, with checked deletion, or all that it printed if there is none.
fn check(opb: &str, proof: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.opb"), opb).unwrap();
    fs::write(folder.path().join("a.pbp"), proof).unwrap();
    let mut command = Command::new("veripb");
    command.args(["--force-checked-deletion", "a.opb", "a.pbp"]).current_dir(&folder);
    let output = command.output().expect("veripb is installed");
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let verdict = said.lines().find_map(|line| line.strip_prefix("s VERIFIED BOUNDS "));
    verdict.filter(|_| output.status.success()).map(String::from).ok_or(said)
}

#[test]
fn the_example_of_the_specification_is_what_is_written() {
    let page = include_str!("../formats/veripb.md");
    let instance = read("p mrcf 3 3 2 0\nf * 0:4 2\nt 1 2 5\ne 1 2 1\ne 2 3 1\ne 3 1 2 7\n");
    assert!(page.contains(&opb(&instance).lines().map(|line| format!("    {line}\n")).join("")));
}

#[test]
fn the_model_has_just_the_solutions_of_the_instance_at_their_costs() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let instance = read(&text(&random_extended(&mut rng, 5, 7)).replace("g connected", ""));
        let (opb, mut solutions) = (opb(&instance), BTreeMap::new());
        each_solution(&instance, |edges, cost| {
            _ = solutions.insert(edges.to_vec(), i128::from(cost))
        });
        for edges in (0..instance.edge_count()).powerset() {
            // No other choices can meet the equations for the edges.
            let at = |vertex| {
                instance
                    .edges_at(vertex)
                    .iter()
                    .filter(|e| edges.contains(e))
                    .map(|e| format!("_{}", e + 1))
                    .join("")
            };
            let choices =
                (0..instance.vertex_count()).map(|vertex| format!("v{}{}", vertex + 1, at(vertex)));
            let names =
                choices.chain(edges.iter().map(|edge| format!("x{}", edge + 1))).collect_vec();
            let value = |terms: &str| {
                let terms = terms
                    .split_whitespace()
                    .tuples()
                    .filter(|(_, name)| names.iter().any(|n| n == name));
                terms.map(|(factor, _)| factor.parse::<i128>().unwrap()).sum::<i128>()
            };
            let mut equations = opb.lines().skip(3).map(|line| line.split_once("= ").unwrap());
            let holds = equations.all(|(terms, sum)| format!("{} ;", value(terms)) == sum);
            let cost = value(opb.lines().nth(2).unwrap().strip_prefix("min:").unwrap());
            assert_eq!(holds.then_some(cost), solutions.get(&edges).copied(), "{opb}");
        }
    }
}

#[test]
fn what_cannot_be_served_is_refused() {
    assert_eq!(Model::check(&read("p mrcf 0 0 0 0\ng connected")), Err(Unsuited::Connected));
    let hub = format!("p mrcf 3 61 1 30\nf 1 0 1\ne 1 2 1\n{}", "e 2 3 1\n".repeat(60));
    assert_eq!(Model::new(&read(&hub)).unwrap_err(), Unsuited::TooLarge { vertex: 1 });
    let triangles = read(include_str!("../formats/examples/triangles.mrcf"));
    let mut options = Options::default();
    (options.method, options.tables) = (mrcf::Method::Dp, Tables::Dense);
    let error = proof(&triangles, &mrcf::solve(&triangles, &options).unwrap()).unwrap_err();
    assert!(error.to_string().contains("`veripb::prepare`"), "{error}");
}

/// Matching shows at once that this has no solution, but by a proof that has no translation.
#[test]
fn a_prepared_run_proves_infeasibility_by_search() {
    let instance = read(include_str!("../formats/examples/three-triangles.mrcf"));
    let mut options = Options::default();
    veripb::prepare(&mut options);
    let outcome = mrcf::solve(&instance, &options).unwrap();
    assert!(proof(&instance, &outcome).unwrap().contains("conclusion BOUNDS INF"));
}

#[test]
#[ignore = "needs veripb"]
fn veripb_verifies_each_answer_and_rejects_a_bound_that_is_one_too_high() {
    let (mut rng, mut seen) = (Rng::with_seed(2), BTreeMap::new());
    for _ in 0..800 {
        let instance = any_instance(&mut rng);
        let outcome = solve(&instance, &mut rng);
        certify_and_verify(&instance, &outcome);
        let (opb, proof, answer) =
            (opb(&instance), proof(&instance, &outcome).unwrap(), &outcome.answer);
        let (optimum, cost) = (brute_force(&instance), answer.solution.as_ref().map(|s| s.cost()));
        let lower = match answer.status {
            Status::Optimal | Status::Infeasible => optimum,
            Status::No => {
                instance.budget().filter(|&budget| budget < instance.cost_ceiling()).map(|b| b + 1)
            }
            _ => answer.bound.or(Some(0)),
        };
        let show = |bound: Option<u64>| bound.map_or("INF".into(), |bound| bound.to_string());
        let expected = format!("{} <= obj <= {}", show(lower), show(cost));
        assert_eq!(check(&opb, &proof), Ok(expected), "\n{}\n{proof}", text(&instance));

        // Without its solution, only the derivation stands in the way of a higher bound.
        if let (Status::Optimal, Some(cost)) = (answer.status, cost) {
            let claim = |bound| {
                let proof = proof.lines().filter(|line| !line.starts_with("sol")).join("\n");
                let proof = proof
                    .replace(&format!(">= {cost} : subproof"), &format!(">= {bound} : subproof"));
                let proof = proof.replace(&format!("BOUNDS {cost}"), &format!("BOUNDS {bound}"));
                check(&opb, &proof.replace(&format!(" {cost};\nend"), " INF;\nend"))
            };
            assert!(
                claim(cost).is_ok() && claim(cost + 1).is_err(),
                "\n{}\n{proof}",
                text(&instance)
            );
        }
        let certificate = crate::common::certificate(&instance, &outcome);
        for word in certificate
            .split_whitespace()
            .filter(|word| word.starts_with(char::is_alphabetic))
            .unique()
        {
            *seen.entry(word.to_owned()).or_insert(0) += 1;
        }
    }
    println!("{seen:?}");
    for word in
        "OPTIMAL INFEASIBLE YES NO FEASIBLE UNKNOWN tree target list branch split degree odd minima parity"
            .split(' ')
    {
        assert!(seen.contains_key(word), "no `{word}` among {seen:?}");
    }
}
