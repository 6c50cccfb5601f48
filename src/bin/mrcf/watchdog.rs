//! The thread that ends the process on a signal or a limit, whatever the main thread is doing.
//!
//! Work that watches the [`Cancel`] handle is asked to stop, and has a moment to return what it
//! knows. Anything else, such as a read from a stalled pipe, is not waited for. Exactly one thread
//! prints an answer: the watchdog keeps the state locked from its decision until the process is
//! gone, and the main thread takes that lock to enter [`Stage::Answering`].

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};
use std::{env, fs, io, process};

use mrcf::io::OutputFile;
use mrcf::{Cancel, Stop};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::console::{self, lock};
use crate::failure::Failure;
use crate::{memory, progress};

/// How long cancelled work may take to return. Half a second is promised, including the exit.
const GRACE: Duration = Duration::from_millis(330);
/// How long it may take where there is an answer to lose.
const LONG_GRACE: Duration = Duration::from_secs(2);
/// How long cancelled work may take to save itself.
const SAVING_GRACE: Duration = Duration::from_secs(25);
const SHORTEST_NAP: Duration = Duration::from_micros(500);
const LONGEST_NAP: Duration = Duration::from_millis(10);
/// Bytes a second that one core can hardly outdo when it touches fresh memory.
const GROWTH_PER_CORE: f64 = 4e9;
/// Bytes a second that the system takes back from a process that exits.
const RELEASE: f64 = 8e9;

/// What the main thread is doing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Stage {
    /// Work that cannot be cancelled and has nothing to report.
    #[default]
    Deaf,
    /// Work that returns soon after it is cancelled.
    Listening,
    /// Work that returns after it is cancelled, once it has saved all that it has done.
    Saving,
    /// Writing the result, which no limit cuts short.
    Answering,
}

/// The bounds on the whole process.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    pub(crate) memory: Option<u64>,
}

/// Prints what is known in the main thread's place, and explains the stop.
pub(crate) type LastWords = Box<dyn Fn(&Stop) -> Failure + Send>;

#[derive(Default)]
struct State {
    stage: Stage,
    limits: Limits,
    cancel: Cancel,
    last_words: Option<LastWords>,
    /// The first reason to stop, and when it arose.
    alarm: Option<(Stop, Instant)>,
    signalled_at: Option<Instant>,
    temporary: Option<PathBuf>,
}

static STATE: LazyLock<Mutex<State>> = LazyLock::new(Mutex::default);
static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static WATCHER: OnceLock<Thread> = OnceLock::new();

/// Takes over SIGINT and SIGTERM.
pub(crate) fn start() -> Result<(), Failure> {
    let failed = |error| Failure::external(format_args!("cannot watch for signals: {error}"));
    let watcher = thread::Builder::new().spawn(watch).map_err(failed)?;
    WATCHER.get_or_init(|| watcher.thread().clone());
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&SIGNALLED)).map_err(failed)?;
    }
    Ok(())
}

/// Enforces limits from now on, and returns the handle that is cancelled first.
pub(crate) fn enforce(limits: Limits, last_words: LastWords) -> Cancel {
    let mut state = lock(&STATE);
    (state.limits, state.last_words) = (limits, Some(last_words));
    WATCHER.get().map(Thread::unpark);
    state.cancel.clone()
}

/// Never returns if the watchdog is already ending the process.
pub(crate) fn enter(stage: Stage) {
    lock(&STATE).stage = stage;
    if stage == Stage::Answering {
        console::hide_bar();
    }
}

/// Why the watchdog has cancelled the work or is about to, if it has a reason.
pub(crate) fn alarm() -> Option<Stop> {
    let raised = lock(&STATE).alarm.clone().map(|(stop, _)| stop);
    raised.or_else(|| SIGNALLED.load(Ordering::Relaxed).then_some(Stop::Cancelled))
}

/// Starts an output whose temporary file is removed if the watchdog ends the process.
pub(crate) fn create_output(path: &Path) -> io::Result<OutputFile> {
    let mut state = lock(&STATE);
    let file = OutputFile::create(path)?;
    state.temporary = file.temporary_path().map(Path::to_owned);
    Ok(file)
}

fn watch() {
    let mut nap = LONGEST_NAP;
    let mut cores = None;
    let named = env::var("MRCF_PARENT").ok().and_then(|id| id.parse().ok());
    // A decomposer inherits the variable, and may be this program under another parent.
    let keeper = named.filter(|&id| parent() == Some(id));
    loop {
        thread::park_timeout(nap);
        if keeper.is_some() && parent() != keeper {
            SIGNALLED.store(true, Ordering::Relaxed);
        }
        let held = memory::resident().unwrap_or(0);
        let mut state = lock(&STATE);
        if let Some(stop) = state.overdue(held) {
            end(state, &stop);
        }
        // Wake before memory can have grown to the point of no return.
        let room = state.limits.memory.map_or(u64::MAX, |limit| brink(limit).saturating_sub(held));
        drop(state);
        let cores =
            *cores.get_or_insert_with(|| thread::available_parallelism().map_or(1, usize::from));
        let safe = Duration::from_secs_f64(room as f64 / GROWTH_PER_CORE / cores as f64);
        nap = safe.clamp(SHORTEST_NAP, LONGEST_NAP);
    }
}

/// A parent that names itself in `MRCF_PARENT` stops the run by dying, even of SIGKILL.
#[cfg(unix)]
fn parent() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

#[cfg(not(unix))]
fn parent() -> Option<u32> {
    None
}

/// The memory at which cancelled work is no longer waited for.
fn brink(limit: u64) -> u64 {
    limit.saturating_add(limit / 20)
}

impl State {
    /// Cancels the work if there is a reason, and returns that reason once waiting must end.
    fn overdue(&mut self, held: u64) -> Option<Stop> {
        let now = Instant::now();
        if SIGNALLED.load(Ordering::Relaxed) {
            self.signalled_at.get_or_insert(now);
        }
        if self.stage == Stage::Answering {
            // A reader that has stalled must not make the process immortal.
            self.last_words = None;
            return (now - self.signalled_at? > LONG_GRACE).then_some(Stop::Cancelled);
        }
        let Limits { deadline, memory } = self.limits;
        // Giving back gigabytes takes time too, so a large process stops that much sooner.
        let exit = now + Duration::from_secs_f64(held as f64 / RELEASE);
        let late = deadline.and_then(|deadline| exit.checked_duration_since(deadline));
        if self.alarm.is_none() {
            self.alarm = (self.signalled_at.map(|at| (Stop::Cancelled, at)))
                .or(late.map(|_| (Stop::Time, now)))
                .or(memory.filter(|&limit| held > limit).map(|_| (Stop::Memory, now)));
        }
        let (stop, since) = self.alarm.clone()?;
        self.cancel.cancel();
        if self.stage == Stage::Saving {
            return (now - since > SAVING_GRACE || memory.is_some_and(|limit| held > brink(limit)))
                .then_some(stop);
        }
        let patience = if progress::news().cost.is_some() { LONG_GRACE } else { GRACE };
        let overdue = self.stage == Stage::Deaf
            || late.is_some_and(|late| late > patience)
            || (stop != Stop::Time && now - since > patience)
            || memory.is_some_and(|limit| held > brink(limit));
        overdue.then_some(stop)
    }
}

fn end(state: MutexGuard<State>, stop: &Stop) -> ! {
    if let Some(path) = &state.temporary {
        let _ = fs::remove_file(path);
    }
    console::hide_bar();
    let failure = match &state.last_words {
        Some(last_words) => last_words(stop),
        None => Failure::Stopped(stop.to_string()),
    };
    if let Some(message) = failure.message() {
        console::say(message);
    }
    process::exit(failure.status().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn state(stage: Stage, overrun: Option<Duration>) -> State {
        let deadline = overrun.map(|overrun| Instant::now() - overrun);
        State { stage, limits: Limits { deadline, memory: Some(1000) }, ..State::default() }
    }

    #[test]
    fn listening_work_is_cancelled_at_the_memory_limit_and_ended_just_above() {
        let mut state = state(Stage::Listening, None);
        assert_eq!((state.overdue(1000), state.cancel.is_cancelled()), (None, false));
        assert_eq!((state.overdue(1001), state.cancel.is_cancelled()), (None, true));
        assert_eq!(state.overdue(1051), Some(Stop::Memory));
    }

    #[test]
    fn work_that_does_not_return_is_not_waited_for() {
        assert_eq!(state(Stage::Deaf, Some(Duration::ZERO)).overdue(0), Some(Stop::Time));
        assert_eq!(state(Stage::Listening, Some(2 * GRACE)).overdue(0), Some(Stop::Time));
    }

    #[test]
    fn a_large_process_leaves_time_for_its_exit() {
        let deadline = Some(Instant::now() + Duration::from_secs(100));
        let mut state = State { limits: Limits { deadline, memory: None }, ..State::default() };
        assert_eq!(state.overdue(1 << 30), None);
        assert_eq!(state.overdue(1 << 40), Some(Stop::Time));
    }

    #[test]
    fn no_limit_cuts_an_answer_short() {
        assert_eq!(state(Stage::Answering, Some(2 * LONG_GRACE)).overdue(5000), None);
    }
}
