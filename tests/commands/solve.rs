//! Answers, certificates, standard streams and exit statuses.

use serde_json::{Value, json};

use super::{Ended, Folder, SQUARE, SQUARE_ANSWER, SQUARE_TD, coloured};

#[test]
fn the_answer_is_alone_on_standard_output_and_names_its_cycles() {
    let out = Folder::new().run("solve square.mrcf").quietly();
    assert_eq!(out, format!("{SQUARE_ANSWER}c cycle: North - East - South - West - North\n"));
}

#[test]
fn every_way_of_solving_gives_the_answer() {
    let folder = Folder::new();
    for options in [
        "--method dp --tables dense",
        "--method dp --tables sparse",
        "--method matching",
        "--td square.td",
        "--td square.td --no-refine --method dp",
        "--threads 2 --seed 9 -q --time-limit 1e30 --memory-limit 4G",
    ] {
        let out = folder.run(&format!("solve square.mrcf {options}")).quietly();
        assert!(out.starts_with(SQUARE_ANSWER), "{options}: {out}");
    }
}

#[test]
fn a_negative_answer_is_still_a_success() {
    let folder = Folder::new();
    assert!(folder.run("solve square.mrcf -k 4").quietly().starts_with("s YES\no 4\n"));
    assert_eq!(folder.run("solve square.mrcf -k 3").quietly(), "s NO\n");
    assert!(
        folder
            .feed("solve -", "p mrcf 2 1 1 2\ne 1 2 1\n")
            .quietly()
            .starts_with("s INFEASIBLE\nc ")
    );
}

#[test]
fn json_holds_the_same_answer() {
    let out = Folder::new().run("solve square.mrcf --json").quietly();
    let answer: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((&answer["status"], &answer["cost"]), (&json!("OPTIMAL"), &json!(4)));
}

#[test]
fn the_whole_chain_runs_through_standard_streams() {
    let folder = Folder::new();
    let td = folder.feed("decompose -", SQUARE).quietly();
    assert!(td.starts_with("s td "), "{td}");
    let certificate = folder.feed("solve square.mrcf --td - --certificate -", &td).quietly();
    assert_eq!(folder.verify("square.mrcf -", &certificate).quietly(), "s VERIFIED OPTIMAL 4\n");
    assert_eq!(folder.run("decompose square.mrcf -o own.td").quietly(), "");
    assert_eq!(folder.read("own.td"), td);
}

#[test]
fn a_failed_stage_fails_the_rest_of_the_chain() {
    let folder = Folder::new();
    let solve = "solve square.mrcf --td - --certificate -";
    folder.feed(solve, "").refuses(2, "standard input: the .td is empty");
    folder.feed(solve, "c no luck\n").refuses(2, "holds no decomposition");
    folder.feed(solve, "s td 2 4 4\nb 1 1 2").refuses(2, "is the file cut short?");
    assert_eq!(folder.verify("square.mrcf -", "").status, Some(1));
}

#[test]
fn a_certificate_file_comes_beside_the_answer_and_replaces_the_old_one() {
    let folder = Folder::new();
    folder.write("proof", "old");
    folder.feed("solve - --certificate proof", "p mrcf x").refuses(2, "standard input:1:8");
    assert_eq!(folder.read("proof"), "old");
    let out = folder.run("solve square.mrcf --certificate proof").quietly();
    assert!(out.starts_with(SQUARE_ANSWER) && !out.contains("end"), "{out}");
    assert_eq!(folder.verify("square.mrcf proof", "").quietly(), "s VERIFIED OPTIMAL 4\n");
    assert_eq!(folder.names(), ["proof", "square.mrcf", "square.td"]);
}

#[test]
fn a_certificate_that_cannot_be_had_is_refused_before_solving() {
    let folder = Folder::new();
    for (options, status, message) in [
        ("missing/proof", 1, "cannot write missing/proof"),
        (".", 1, "cannot write ."),
        ("./square.mrcf", 2, "would overwrite ./square.mrcf"),
        ("- --json", 2, "cannot share standard output"),
        ("proof -k 3", 2, "--save-instance"),
    ] {
        folder.run(&format!("solve square.mrcf --certificate {options}")).refuses(status, message);
    }
    assert_eq!(folder.names(), ["square.mrcf", "square.td"]);
}

#[test]
fn bad_usage_and_bad_input_exit_with_2() {
    let folder = Folder::new();
    folder.write("short.td", "s td 1 3 4\nb 1 1 2 3\n").write("wide.mrcf", &super::hopeless());
    for (words, message) in [
        ("solve absent.mrcf", "cannot read absent.mrcf"),
        ("solve square.mrcf --td absent.td", "cannot read absent.td"),
        ("solve - --td -", "only one file can be read from standard input"),
        ("info - --td -", "only one file can be read from standard input"),
        ("solve square.mrcf --td short.td", "short.td: invalid decomposition: vertex 4 is in no"),
        ("info square.mrcf --td short.td", "short.td: invalid decomposition: vertex 4 is in no"),
        ("solve wide.mrcf --method matching", "matching does not apply"),
        ("solve square.mrcf --td square.td --decomposer cat", "cannot be used with"),
        ("solve square.mrcf --decomposer-time 1", "--decomposer <COMMAND>"),
        ("solve square.mrcf --time-limit soon", "expected a number of seconds"),
        ("solve square.mrcf --memory-limit lots", "expected a size"),
    ] {
        folder.feed(words, SQUARE_TD).refuses(2, message);
    }
}

#[test]
fn a_wrong_width_in_the_header_is_warned_about() {
    let ended = Folder::new().feed("solve square.mrcf --td -", &SQUARE_TD.replace("1 4", "1 3"));
    assert!(ended.says(0, "warning: standard input:1:1").out.starts_with(SQUARE_ANSWER));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write("ring.mrcf", &coloured(20_000, (0..20_000).map(|v| (v, (v + 1) % 20_000))));
    for words in [
        "solve ring.mrcf",
        "solve ring.mrcf --json",
        "info ring.mrcf",
        "decompose ring.mrcf",
        "man",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Ended::fed(folder.mrcf(words).stdout(writer), "").quietly();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_exits_with_1_and_keeps_the_answer_if_it_can() {
    let folder = Folder::new();
    let full = std::fs::File::create("/dev/full").unwrap();
    Ended::fed(folder.mrcf("solve square.mrcf").stdout(full), "")
        .says(1, "cannot write to standard output");
    let ended = folder.run("solve square.mrcf --certificate /dev/full");
    assert!(ended.says(1, "cannot write /dev/full").out.starts_with(SQUARE_ANSWER));
}
