//! Speed, guarded by counted work. Each technique has a generated case with a goal, which the solver reaches within a
//! work limit and misses once that technique is off.
//!
//! In `techniques.txt` a case is a line: the technique, what to generate, the options of `solve`, and the goal. That
//! is `proof`, or a range in which the bound and the cost must lie. The option `only A,B` turns the other members off.

use std::collections::BTreeSet;
use std::process::Command;

use itertools::Itertools;

/// The standard output of a command line, in whose words `_` is a space.
fn mrcf(words: &str, folder: &tempfile::TempDir) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mrcf"));
    let ended = command
        .args(words.split_whitespace().map(|word| word.replace('_', " ")))
        .current_dir(folder)
        .output()
        .unwrap();
    let complaint = String::from_utf8_lossy(&ended.stderr);
    assert!(matches!(ended.status.code(), Some(0 | 3)), "{words}: {complaint}");
    String::from_utf8(ended.stdout).unwrap()
}

/// Whether the answer to a case meets its goal, and its first lines.
fn reaches(recipe: &str, options: &str, goal: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    mrcf(&format!("generate {recipe} -o case.mrcf"), &folder);
    let mut options = options.to_owned();
    if let Some((before, rest)) = options.split_once("only ") {
        let (kept, after) = rest.split_once(' ').unwrap();
        let members = mrcf::techniques().filter(|it| it.within.is_none()).map(|it| it.name);
        let others = members.filter(|name| !kept.split(',').contains(name)).join(",");
        options = format!("{before} --disable {others} {after}");
    }
    let answer = mrcf(&format!("solve case.mrcf --threads 1 {options}"), &folder);
    let number = |key| answer.lines().find_map(|line| line.strip_prefix(key)?.parse::<u64>().ok());
    let is_met = match goal.split_once("..") {
        None => answer.starts_with("s OPTIMAL"),
        Some((least, most)) => number("o ").is_some_and(|cost| {
            number("b ").unwrap_or(cost) >= least.parse().unwrap_or(0)
                && cost <= most.parse().unwrap_or(u64::MAX)
        }),
    };
    (is_met, answer.lines().take(3).join(" "))
}

fn cases() -> impl Iterator<Item = [&'static str; 4]> {
    let lines = include_str!("techniques.txt").lines();
    lines.map(|line| line.split('|').map(str::trim).collect_array().unwrap())
}

/// Half of the cases, so that two tests share the time.
fn check(half: usize) {
    let mut faults = Vec::new();
    for [name, recipe, options, goal] in cases().skip(half).step_by(2) {
        let (on, off) = (
            reaches(recipe, options, goal),
            reaches(recipe, &format!("{options} --disable {name}"), goal),
        );
        if !on.0 || off.0 {
            faults.push(format!("{name}, for {goal}: `{}` with it, `{}` without", on.1, off.1));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_odd_cases_need_their_technique() {
    check(0);
}

#[test]
fn the_even_cases_need_their_technique() {
    check(1);
}

#[test]
fn every_technique_has_a_case() {
    // Renumbering saves misses of the cache, which counted work does not see.
    let guarded: BTreeSet<_> = cases().map(|[name, ..]| name).chain(["renumber"]).collect();
    assert_eq!(guarded, mrcf::techniques().map(|technique| technique.name).collect());
}

/// Hubs have far more choices than an ascent can afford. If it looks at too few, the prices of cuts run away.
#[test]
fn the_prices_of_cuts_do_not_diverge_at_hubs() {
    let (is_met, answer) =
        reaches("ktree 300 8 --keep 0.7 -r 3 --seed 1", "--method search --work-limit 2", "1385..");
    assert!(is_met, "{answer}");
}
