//! `mrcf completions` and `mrcf man`, both made from the command line's own definition.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Failure;
use crate::streams;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf completions bash > ~/.local/share/bash-completion/completions/mrcf
  mrcf completions fish > ~/.config/fish/completions/mrcf.fish")]
pub(crate) struct CompletionsArgs {
    /// The shell that will run the script
    shell: Shell,
}

pub(crate) fn completions(args: &CompletionsArgs, mut root: Command) -> Result<(), Failure> {
    // The generator panics on a failed write, so it never sees the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut root, "mrcf", &mut script);
    streams::print(|out| out.write_all(&script))
}

/// Print the manual page, or write one for each subcommand
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf man | man -l -
  mrcf man solve | man -l -
  mrcf man --dir ~/.local/share/man/man1")]
pub(crate) struct ManArgs {
    /// The subcommand whose page is wanted, such as `solve` or `generate grid`
    #[arg(conflicts_with = "dir")]
    subcommand: Vec<String>,
    /// Write every page into this folder
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
}

pub(crate) fn man(args: &ManArgs, root: Command) -> Result<(), Failure> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let Some(folder) = &args.dir else {
        let command = args.subcommand.iter().try_fold(&root, |command, name| {
            let unknown = || Failure::input(format_args!("there is no subcommand `{name}`"));
            command.find_subcommand(name).ok_or_else(unknown)
        })?;
        return streams::print(|out| page(command).render(out));
    };
    fs::create_dir_all(folder).map_err(|error| streams::unwritable(folder, &error))?;
    let mut commands = vec![&root];
    while let Some(command) = commands.pop() {
        let page = page(command);
        streams::write(&folder.join(page.get_filename()), |out| page.render(out))?;
        commands.extend(command.get_subcommands());
    }
    Ok(())
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("mrcf ", env!("CARGO_PKG_VERSION")))
}
