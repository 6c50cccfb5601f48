//! Command lines of version 0.1.0, with the output and exit status that they had there.
//!
//! In `commands.txt`, `$` starts a command line, `?` its exit status, and the rest is standard output.
//! Each runs in `formats/examples`.

use std::process::Command;

#[test]
fn each_command_line_keeps_its_output_and_exit_status() {
    let cases: Vec<&str> = include_str!("commands.txt").split("$ ").skip(1).collect();
    assert!(cases.len() > 30);
    for case in cases {
        let (line, expected) = case.split_once('\n').unwrap();
        let mut words = line.split(' ');
        let is_verifier = words.next() == Some("mrcf-verify");
        let program = if is_verifier {
            env!("CARGO_BIN_EXE_mrcf-verify")
        } else {
            env!("CARGO_BIN_EXE_mrcf")
        };
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/formats/examples");
        let output = Command::new(program).args(words).current_dir(folder).output().unwrap();
        let (status, said) =
            (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap());
        // A comment may be added, since every reader passes over it.
        let is_new = |line: &&str| line.starts_with("c ") && !expected.contains(line);
        let kept: String = said.split_inclusive('\n').filter(|line| !is_new(line)).collect();
        assert_eq!(format!("{kept}? {status}\n"), expected, "{line}");
    }
}
