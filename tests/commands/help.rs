//! Help, completions and manual pages.

use super::Folder;

fn subcommands(folder: &Folder) -> Vec<String> {
    let help = folder.run("--help").quietly();
    let rows = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next()).filter(|&name| name != "help");
    names.map(str::to_owned).collect()
}

#[test]
fn every_subcommand_has_examples_and_a_manual_page() {
    let folder = Folder::new();
    folder.run("man --dir pages").quietly();
    assert!(folder.read("pages/mrcf.1").contains(".TH mrcf 1"));
    let names = subcommands(&folder);
    assert!(names.len() >= 8, "{names:?}");
    for name in names {
        let help = folder.run(&format!("{name} --help")).quietly();
        let examples = help.split_once("Examples:").unwrap_or_default().1;
        assert!(examples.contains(&format!("mrcf {name}")), "{help}");
        let page = folder.run(&format!("man {name}")).quietly();
        assert_eq!(page, folder.read(&format!("pages/mrcf-{name}.1")));
    }
    folder.run("man dissolve").refuses(2, "there is no subcommand `dissolve`");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).quietly();
        assert!(script.contains("decomposer-time"), "{shell}");
    }
}
