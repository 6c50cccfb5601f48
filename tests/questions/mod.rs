//! Questions about routes, from the options that ask them to the verified answer: angles, stops and walks.

mod circulation;
mod driving;
mod headings;
mod stops;
mod walks;

use mrcf::io::ImportOptions;
use mrcf::{Instance, Options, Outcome};

use crate::common::certify_and_verify;

/// Imports with the options that `set` makes. An error comes as its message.
fn ask(text: &str, set: impl FnOnce(&mut ImportOptions)) -> Result<Instance, String> {
    let mut options = ImportOptions::default();
    set(&mut options);
    let imported = mrcf::io::import("f", text.as_bytes(), &options);
    imported.map(|imported| imported.instance).map_err(|error| error.to_string())
}

fn file(text: &str) -> Option<(String, Vec<u8>)> {
    Some(("side".into(), text.into()))
}

fn verified(instance: &Instance) -> Outcome {
    let outcome = mrcf::solve(instance, &Options::default()).unwrap();
    certify_and_verify(instance, &outcome);
    outcome
}

/// The verified optimum.
fn optimum(instance: &Instance) -> Option<u64> {
    verified(instance).answer.solution.map(|solution| solution.cost())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, expected: &str) {
    let message = result.expect_err(expected);
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}
