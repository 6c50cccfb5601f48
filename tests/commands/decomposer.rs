//! `--decomposer`, with scripts that stand in for the habits of real programs.

use std::fs::File;
use std::io::Read;
use std::process::{Child, Command};

use rustix::process::Signal;

use super::limits::send;
use super::{Ended, Folder, SQUARE_ANSWER, coloured, hopeless};

/// A run whose script and all its children hold a named pipe, which ends when the last is gone.
struct Watched {
    folder: Folder,
    mrcf: Child,
    alive: File,
}

impl Watched {
    /// Returns once the script has started.
    fn start(options: &str, script: &str) -> Self {
        let folder = Folder::new();
        assert!(Command::new("mkfifo").arg(folder.path("alive")).status().unwrap().success());
        folder.write("script", &format!("exec 9> alive\n{script}\n"));
        let mut command = folder.mrcf(&format!("solve square.mrcf {options}"));
        // As with real wrappers, the outer shell dies on SIGTERM before the script has printed.
        let mrcf = command.args(["--decomposer", "sh script; exit"]).spawn().unwrap();
        Self { alive: File::open(folder.path("alive")).unwrap(), folder, mrcf }
    }

    fn end(mut self) -> Ended {
        let ended = Ended::of(self.mrcf);
        let mut survivors = String::new();
        self.alive.read_to_string(&mut survivors).unwrap();
        assert_eq!(survivors, "");
        assert_eq!(self.folder.names(), ["alive", "script", "square.mrcf", "square.td"]);
        ended
    }
}

/// Runs for a long time, and then reports that nobody has killed it.
const LINGER: &str = "{ sleep 30; echo survived >&9; }";

fn solves(options: &str, script: &str) {
    assert!(Watched::start(options, script).end().quietly().starts_with(SQUARE_ANSWER));
}

fn fails(options: &str, script: &str, message: &str) -> Ended {
    Watched::start(options, script).end().refuses(1, message)
}

#[test]
fn it_is_fed_a_plain_graph() {
    solves("", "[ \"$(tr '\\n' ,)\" = 'p tw 4 6,1 2,2 3,3 4,4 1,1 3,2 4,' ] && cat square.td");
}

#[test]
fn one_that_prints_only_on_sigterm_is_heard_out() {
    let script = format!("trap 'sleep 0.1; cat square.td; exit' TERM; {LINGER} & wait");
    solves("--decomposer-time 1", &script);
    solves("--time-limit 4", &script);
}

#[test]
fn one_that_ignores_sigterm_is_killed() {
    solves("--decomposer-time 1", &format!("trap '' TERM; cat square.td; {LINGER}"));
    let silent = format!("trap '' TERM; {LINGER}");
    let ended =
        fails("--decomposer-time 1 --time-limit 4", &silent, "was killed when it had not ended");
    assert!(!ended.err.contains("signal"), "{ended:?}");
}

#[test]
fn one_that_is_slow_to_print_after_sigterm_is_waited_for() {
    let slow =
        format!("trap 'sleep 1.5; cat square.td; exit' TERM; echo c thinking; {LINGER} & wait");
    solves("--decomposer-time 1", &slow);
}

#[test]
fn a_child_that_it_leaves_is_ended() {
    solves("", &format!("{LINGER} & cat square.td"));
    solves("", &format!("trap '' TERM; {LINGER} > /dev/null 2>&1 & cat square.td"));
}

#[test]
fn its_output_is_judged_and_not_its_exit_status() {
    solves("", "cat square.td; exit 143");
    fails("", "printf 'c cannot parse\\n\\0'; exit 0", "holds no decomposition, only comments");
}

#[test]
fn a_cut_or_invalid_decomposition_is_its_failure() {
    fails("", "printf 's td 2 4 4\\nb 1 1 2'", "bag 2 is missing; is the file cut short?");
    fails("", "head -c 18 square.td; echo out of heap >&2", "vertex 3 is in no bag")
        .says(1, "out of heap");
}

#[test]
fn only_the_end_of_its_standard_error_is_shown() {
    let ended = fails("", "seq 100000 >&2; exit 7", "exit status: 7");
    assert!(ended.err.ends_with("  99999\n  100000\n") && ended.err.len() < 500, "{ended:?}");
}

#[test]
fn one_that_does_not_exist_is_reported() {
    let ended = Folder::new().run("solve square.mrcf --decomposer no-such-decomposer");
    ended.refuses(1, "no-such-decomposer").says(1, "not found");
}

#[test]
fn nothing_is_left_after_a_signal_or_a_limit() {
    let stubborn = format!("trap '' TERM; {LINGER} & wait");
    for (signal, status) in [(Signal::INT, Some(3)), (Signal::TERM, Some(3)), (Signal::KILL, None)]
    {
        // The pause lets the guard against SIGKILL start, which comes just after the script.
        let watched = Watched::start("", &stubborn);
        std::thread::sleep(std::time::Duration::from_millis(200));
        send(&watched.mrcf, signal);
        assert_eq!(watched.end().status, status);
    }
    let ended = Watched::start("--decomposer-time 60 --time-limit 1", &stubborn).end();
    assert_eq!(ended.says(3, "the time limit is reached").out, "s UNKNOWN\nb 0\n");
}

#[test]
fn a_large_graph_does_not_deadlock_with_one_that_talks_before_it_reads() {
    const RING: u32 = 30_000;
    let folder = Folder::new();
    folder.write("ring.mrcf", &coloured(RING, (0..RING).map(|v| (v, (v + 1) % RING))));
    folder.run("decompose ring.mrcf -o ring.td").quietly();
    let script = "cat ring.td; cat ring.td >&2; sed 's/^/c /'";
    let ended = Ended::fed(folder.mrcf("solve ring.mrcf").args(["--decomposer", script]), "");
    assert!(ended.quietly().starts_with("s OPTIMAL"));
}

#[test]
fn a_hopeless_decomposition_is_called_so() {
    let one_bag = "echo s td 1 3000 3000; echo b 1 $(seq 3000)";
    let folder = Folder::new();
    let mut command = folder.mrcf("solve - --no-refine");
    let ended = Ended::fed(command.args(["--decomposer", one_bag]), &hopeless());
    ended.says(3, "the built-in decomposition, since the one supplied is hopeless");
}
