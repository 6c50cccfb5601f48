//! Certificates, and the verifier that checks them.

mod breadth;
mod deductions;
mod grammars;
#[cfg(target_os = "linux")]
mod limits;
mod mutation;
mod process;
mod pruned_tables;
mod reading;
mod rejections;
mod residue;
mod tables;
mod tour;
mod tree;
mod walk;

use fastrand::Rng;

use crate::common::{Failure, Verdict, check};

/// What the verifier makes of a claimed bound. The lines of `blocks` are separated by `;`, and the
/// first is line 4.
fn bound(instance: &str, bound: u64, blocks: &str) -> Result<Verdict, Failure> {
    let certificate = format!("s UNKNOWN;b {bound};proof 1;{blocks};end");
    check(&instance.replace(';', "\n"), &certificate.replace(';', "\n"))
}

/// Panics unless the blocks prove just this optimum, where `None` is "infeasible".
#[track_caller]
fn assert_yields(instance: &str, blocks: &str, optimum: Option<u64>) {
    let least = optimum.unwrap_or(u64::MAX);
    assert_eq!(bound(instance, least, blocks), Ok(Verdict::Bound(least)), "\n{instance}\n{blocks}");
    if optimum.is_some() {
        let result = bound(instance, least + 1, blocks);
        assert!(is_rejected(&result, "does not prove"), "{result:?}\n{instance}\n{blocks}");
    }
}

fn is_rejected(result: &Result<Verdict, Failure>, cause: &str) -> bool {
    matches!(result, Err(Failure::Rejected { reason, .. }) if reason.contains(cause))
}

#[track_caller]
fn assert_rejected(result: Result<Verdict, Failure>, at: usize, cause: &str) {
    let is_there = matches!(result, Err(Failure::Rejected { line, .. }) if line == at);
    assert!(is_there && is_rejected(&result, cause), "wanted line {at}: {cause}, got {result:?}");
}

/// The list of a random binary tree over so many edges.
fn random_plan(rng: &mut Rng, edges: u32) -> String {
    let mut trees: Vec<String> = (1..=edges).map(|edge| edge.to_string()).collect();
    while trees.len() > 1 {
        let [a, b] = [(); 2].map(|()| trees.swap_remove(rng.usize(..trees.len())));
        trees.push(format!("{a} {b} 0"));
    }
    format!("m {}", trees[0])
}
