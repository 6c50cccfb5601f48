//! `mrcf generate` and `mrcf decode`, as processes.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder that holds the sample sources.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("formats/examples");
    for name in ["three-clauses.cnf", "three-classes.clq", "lollipop.mrcf"] {
        fs::copy(examples.join(name), folder.path().join(name)).unwrap();
    }
    folder
}

/// Standard output on success, else standard error, once the exit status is as expected.
fn run(folder: &TempDir, words: &str, input: &str, status: i32) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mrcf"));
    command.current_dir(folder).args(words.split(' ')).write_stdin(input);
    let output = command.assert().code(status).get_output().clone();
    String::from_utf8(if status == 0 { output.stdout } else { output.stderr }).unwrap()
}

#[test]
fn the_first_comment_of_a_family_makes_it_again() {
    let folder = folder();
    for family in
        ["grid 3 4", "king 3 4", "band 9 3", "regular 8 3", "complete 5", "ktree 12 4", "wheel 5"]
    {
        let words = format!("generate {family} -r 3 --seed 5 --shuffle --weights 2..9 --colours 3");
        let text = run(&folder, &words, "", 0);
        let comment = text.lines().next().unwrap().strip_prefix("c mrcf ").unwrap();
        assert_eq!(run(&folder, comment, "", 0), text);
        assert_eq!(mrcf::io::read_mrcf(family, text.as_bytes()).unwrap().r(), 3);
    }
}

#[test]
fn the_samples_are_solved_and_mapped_back() {
    let folder = folder();
    for (generate, solve, expected) in [
        ("one-in-three three-clauses.cnf -r 3", "", "s YES\nv 1 -2 -3 4 0\n"),
        ("clique three-classes.clq -r 4 --td-out td", " --td td", "s YES\nv 1 2 4 0\n"),
        ("clique --classes 2 --class-size 2 --density 0", "", "s NO\n"),
    ] {
        run(&folder, &format!("generate {generate} -o hard"), "", 0);
        let text = fs::read_to_string(folder.path().join("hard")).unwrap();
        assert!(text.starts_with("c Reduced from") && text.contains("\nc Source: "));
        let answer = run(&folder, &format!("solve hard{solve}"), "", 0);
        assert_eq!(run(&folder, "decode hard -", &answer, 0), expected);
    }
}

#[test]
fn a_saved_source_gives_the_same_instance() {
    let folder = folder();
    let read = |text: String| mrcf::io::read_mrcf("-", text.as_bytes()).unwrap();
    for (family, size) in
        [("one-in-three", "--variables 5 --clauses 4"), ("clique", "--classes 4 --class-size 3")]
    {
        let drawn =
            run(&folder, &format!("generate {family} {size} --planted --source-out s"), "", 0);
        assert_eq!(read(run(&folder, &format!("generate {family} s"), "", 0)), read(drawn));
    }
}

#[test]
fn bad_requests_exit_2_with_the_cause() {
    let folder = folder();
    let tail = "s FEASIBLE\no 0\n";
    fs::write(folder.path().join("plain"), "p mrcf 1 0 1 0\n").unwrap();
    for (words, input, cause) in [
        ("generate one-in-three three-clauses.cnf --planar -r 6", "", "r >= 6"),
        ("generate one-in-three -", "p cnf 2 1\n1 2 0\n", "standard input:2:1: "),
        ("generate one-in-three three-clauses.cnf --planted", "", "cannot be used with"),
        ("generate clique three-classes.clq --td-out -", "", "two outputs"),
        ("generate grid 100000 100000 -o big", "", "10000000000 vertices"),
        ("generate grid 2 2 --cost-range 5..1", "", "empty"),
        ("generate ktree 9 3 --keep 1.5", "", "from 0 to 1"),
        ("decode plain -", tail, "lacks the names"),
        ("decode lollipop.mrcf -", "s UNKNOWN\nb 0\n", "leaves the question open"),
    ] {
        let message = run(&folder, words, input, 2);
        assert!(message.contains(cause), "{words}: {message}");
    }
    assert!(!folder.path().join("big").exists());
}
