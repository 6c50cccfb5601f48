//! `--stats`, `--disable`, `--work-limit`, `--start` and `--method search`.

use super::{Folder, hopeless};

/// The cells of a technique's row in the table of `--stats`.
fn row<'a>(table: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    rows.find(|cells| cells[0] == name).unwrap_or_else(|| panic!("no {name} in {table}"))
}

#[test]
fn the_table_has_a_row_for_each_technique_and_leaves_the_answer_alone() {
    let folder = Folder::new();
    folder.run("generate complete 8 -o net.mrcf").quietly();
    let ended = folder.run("solve net.mrcf --stats --disable tables,matching -q").says(0, "gains");
    assert_eq!(ended.out, folder.run("solve net.mrcf --disable tables").quietly());
    assert_eq!(ended.err.lines().count(), 1 + mrcf::techniques().count());
    assert_eq!(row(&ended.err, "tables"), ["tables", "0", "0.000", "0.000", "0", "off"]);
    assert_ne!(row(&ended.err, "search")[1], "0");
    folder.run("solve square.mrcf --disable anealing").refuses(2, "annealing");
}

#[test]
fn without_an_exact_method_a_run_stops_and_says_why() {
    let folder = Folder::new();
    folder.run("generate grid 4 4 --weights 1..9 -o net.mrcf").quietly();
    let ended = folder.run("solve net.mrcf --disable tables,matching --disable search");
    assert!(ended.says(3, "no technique that is left").out.starts_with("s FEASIBLE"));
}

#[test]
fn a_work_limit_gives_the_same_verified_answer_on_one_thread_and_on_two() {
    let folder = Folder::new();
    folder.write("wide.mrcf", &hopeless());
    let [one, two] = [1, 2].map(|threads| {
        let words = format!("solve wide.mrcf --work-limit 0.3 --certificate - --threads {threads}");
        folder.run(&words).says(3, "the work limit is reached").out
    });
    assert!(one == two);
    assert!(folder.verify("wide.mrcf -", &one).quietly().starts_with("s VERIFIED BOUNDS"));
}

#[test]
fn a_start_is_read_from_any_form_of_answer() {
    let folder = Folder::new();
    for form in ["", "--json", "--certificate -"] {
        let answer = folder.run(&format!("solve square.mrcf {form}")).quietly();
        let ended = folder.feed("solve square.mrcf --start - --work-limit 0", &answer);
        assert!(ended.out.contains("\no 4\n"), "{ended:?}");
    }
    folder.write("none", "s UNKNOWN\nb 0\n").write("wrong", "s FEASIBLE\no 0\nb 0\ne 1 1 2 1\n");
    folder.run("solve square.mrcf --start none").refuses(2, "none: this answer has no solution");
    folder.run("solve square.mrcf --start wrong").refuses(2, "wrong");
    folder.run("solve - --start -").refuses(2, "standard input");
}

#[test]
fn the_search_has_a_name_of_its_own() {
    let folder = Folder::new();
    let proof = folder.run("solve square.mrcf --method search --certificate -").quietly();
    assert_eq!(proof, folder.run("solve square.mrcf --tables sparse --certificate -").quietly());
    folder.run("solve square.mrcf --method search --tables dense").refuses(2, "uses no tables");
}

#[test]
fn a_job_runs_the_portfolio_and_goes_on_after_a_work_limit() {
    let folder = Folder::new();
    folder.run("generate complete 26 --colours 50 --seed 2 -o net.mrcf").quietly();
    folder.run("split net.mrcf --jobs 1 --prepare 0.0001 -o jobs").says(0, "wrote 1 job");
    let ended = folder.run("work jobs/1.job --work-limit 0.00001 --stats").says(3, "work limit");
    assert_ne!(row(&ended.err, "search")[1], "0");
    folder.run("work jobs/1.job").quietly();
    let certificate = folder.run("merge jobs --certificate -").quietly();
    assert!(folder.verify("net.mrcf -", &certificate).quietly().starts_with("s VERIFIED OPTIMAL"));
}
