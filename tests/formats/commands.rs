//! `convert` and `draw` as users run them, and the files that they write.

use std::fs;
use std::io::Write;

use assert_cmd::Command;
use mrcf::io::OutputFile;

use super::{example, import};
use crate::common;

/// Runs `mrcf` among the examples, and returns its standard output and standard error.
#[track_caller]
fn mrcf(line: &str, input: &str, status: i32) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mrcf"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/formats/examples")).env("PATH", "");
    let run = command.args(line.split(' ')).write_stdin(input).assert().code(status);
    let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    (text(&run.get_output().stdout), text(&run.get_output().stderr))
}

#[test]
fn the_freight_example_is_solved_by_name_and_verified() {
    let text = String::from_utf8(example("freight.mrcf")).unwrap();
    let (certificate, _) = mrcf("solve freight.mrcf --certificate -", "", 0);
    assert_eq!(common::check(&text, &certificate), Ok(common::Verdict::Optimal(39)));
    assert!(common::is_true(&import(&text).instance, common::Verdict::Optimal(39)));
    assert!(mrcf("solve freight.mrcf", "", 0).0.contains("c cycle: Felixstowe -[ship]- "));
    let (picture, _) = mrcf("draw freight.mrcf -", &certificate, 0);
    assert!(picture.contains("total cost 39") && picture.contains(">rail<"), "{picture}");
    assert_eq!(picture.matches("penwidth=5").count(), certificate.matches("\ne ").count());
}

#[test]
fn a_spreadsheet_is_solved_directly_but_certified_after_converting() {
    let trip = "stops.csv --weight-column minutes --costs changes.csv --scale 10 --degrees-file -";
    let rules = "Harbour,1\nAirport,1\nMarket,0 2\nTown Hall,0 2\nUniversity,0 2\nHospital,0 2\n\
                 Station,0 2\nMuseum,0 2\n\"Stadium, North Gate\",0 2\n";
    let (answer, _) = mrcf(&format!("solve {trip}"), rules, 0);
    assert!(
        answer.starts_with("s OPTIMAL\no 225\n")
            && answer.contains("c path: Harbour -[Tram 1]- Market")
    );
    assert!(mrcf(&format!("solve {trip} --certificate -"), rules, 2).1.contains("--save-instance"));
    let (instance, said) = mrcf(&format!("convert {trip} --to mrcf -q"), rules, 0);
    let (certificate, _) = mrcf("solve - --certificate -", &instance, 0);
    assert_eq!(
        (common::check(&instance, &certificate), said),
        (Ok(common::Verdict::Optimal(225)), String::new())
    );
}

#[test]
fn losses_and_errors_go_to_standard_error() {
    let (graph, said) = mrcf("convert square.col --to gr", "", 0);
    assert_eq!(graph, "p tw 4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n");
    let read = "mrcf: square.col: read as a DIMACS graph; 4 vertices, 5 edges, 2 colours";
    assert_eq!(said, format!("{read}\nmrcf: this format drops: colours\n"));
    assert_eq!(mrcf("convert square.col --to gr -q", "", 0).1, "");
    assert!(mrcf("convert freight.mrcf -k 3 --to lp", "", 0).1.contains("the budget is dropped"));
    let (nothing, said) = mrcf("convert - --to gr", "p mrcf 1 1 1 1\ne 1 2 1\n", 2);
    assert!(nothing.is_empty() && said.starts_with("mrcf: standard input:2:5: expected a vertex"));
    assert!(mrcf("convert - --costs - --to gr", "", 2).1.contains("only one file"));
    assert!(mrcf("convert square.gr --to gr -o missing/out.gr", "", 1).1.contains("cannot write"));
}

#[test]
fn svg_without_graphviz_says_what_is_missing() {
    assert!(mrcf("draw freight.mrcf --to svg", "", 1).1.contains("`dot` from Graphviz"));
    assert!(mrcf("draw freight.mrcf -o out.png", "", 2).1.contains("dot -Tpng"));
}

#[cfg(unix)]
#[test]
fn an_output_file_appears_whole_behind_its_link_with_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    symlink("target", &link).unwrap();
    let start = |text: &str| {
        let mut file = OutputFile::create(&link).unwrap();
        file.write_all(text.as_bytes()).and_then(|()| file.flush()).unwrap();
        file
    };
    start("old").commit().unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    drop(start("abandoned"));
    let pending = start("new");
    assert_eq!(fs::read_to_string(&target).unwrap(), "old");
    pending.commit().unwrap();
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert_eq!(OutputFile::create("/dev/null").unwrap().temporary_path(), None);
}
