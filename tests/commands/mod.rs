//! `mrcf solve`, `info` and `decompose` as users run them: alone, in pipelines and under limits.

mod advice;
#[cfg(unix)]
mod decomposer;
mod help;
mod info;
mod jobs;
#[cfg(unix)]
mod limits;
mod portfolio;
#[cfg(unix)]
mod slurm;
mod solve;

use std::fmt::Write as _;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// K4, where the cycle 1 2 3 4 costs 4 and the other two cost 22 each.
const SQUARE: &str = "p mrcf 4 6 2 2\nd 1 5\nv 1 North\nv 2 East\nv 3 South\nv 4 West\n\
    e 1 2 1\ne 2 3 1\ne 3 4 1\ne 4 1 1\ne 1 3 2 1\ne 2 4 2 1\n";
const SQUARE_TD: &str = "s td 1 4 4\nb 1 1 2 3 4\n";
const SQUARE_ANSWER: &str = "s OPTIMAL\no 4\ne 1 1 2 1\ne 2 2 3 1\ne 3 3 4 1\ne 4 4 1 1\n";

/// A seeded instance with these edges, four colours and r = 2.
fn coloured(vertices: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> String {
    let mut rng = fastrand::Rng::with_seed(7);
    let edges: Vec<_> = edges.into_iter().collect();
    let mut text = format!("p mrcf {vertices} {} 4 2\n", edges.len());
    for (a, b) in (1..=4).flat_map(|a| (a..=4).map(move |b| (a, b))) {
        writeln!(text, "t {a} {b} {}", rng.u32(1..30)).unwrap();
    }
    for (u, v) in edges {
        writeln!(text, "e {} {} {} {}", u + 1, v + 1, rng.u32(1..=4), rng.u32(..9)).unwrap();
    }
    text
}

/// A torus that is far too wide to solve in a test's lifetime, with costs that prices say little about.
fn hopeless() -> String {
    const VERTICES: u32 = 3000;
    let edges = (0..VERTICES).flat_map(|v| [1, 13, 211].map(|step| (v, (v + step) % VERTICES)));
    let text = coloured(VERTICES, edges);
    let lines = text.lines().filter(|line| !line.starts_with("t "));
    lines.map(|line| format!("{line}\n")).collect::<String>() + "d 0 40\n"
}

/// A working and temporary folder that holds `square.mrcf` and `square.td`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("square.mrcf", SQUARE).write("square.td", SQUARE_TD);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> &Self {
        fs::write(self.path(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A program with all three streams piped. `words` is split at spaces.
    fn program(&self, program: &str, words: &str) -> Command {
        let mut command = Command::new(program);
        command.args(words.split_whitespace()).current_dir(&self.0).env("TMPDIR", self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn mrcf(&self, words: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_mrcf"), words)
    }

    fn run(&self, words: &str) -> Ended {
        self.feed(words, "")
    }

    fn feed(&self, words: &str, input: &str) -> Ended {
        Ended::fed(&mut self.mrcf(words), input)
    }

    fn verify(&self, words: &str, input: &str) -> Ended {
        Ended::fed(&mut self.program(env!("CARGO_BIN_EXE_mrcf-verify"), words), input)
    }
}

#[derive(Debug)]
struct Ended {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Ended {
    fn fed(command: &mut Command, input: &str) -> Self {
        let mut child = command.spawn().unwrap();
        // A command that fails early does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        Self::of(child)
    }

    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The standard output of a run that succeeded without a word on standard error.
    #[track_caller]
    fn quietly(self) -> String {
        assert_eq!((self.status, &*self.err), (Some(0), ""), "{self:?}");
        self.out
    }

    #[track_caller]
    fn says(self, status: i32, message: &str) -> Self {
        assert!(self.status == Some(status) && self.err.contains(message), "{self:?}");
        self
    }

    /// Checks a failure that leaves standard output empty.
    #[track_caller]
    fn refuses(self, status: i32, message: &str) -> Self {
        assert_eq!(self.out, "");
        self.says(status, message)
    }
}
