//! What the run has achieved so far, and the line that shows it on a terminal.
//!
//! Workers only record facts here. A thread of its own draws them, and only after the first second,
//! so that a short run prints nothing and a slow terminal holds up nobody. Only `-v` has them print.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::ProgressStyle;
use mrcf::{Event, Phase};

use crate::console::{self, lock};
use crate::units;

const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// The latest news from the run.
#[derive(Clone, Copy)]
pub(crate) struct News {
    phase: &'static str,
    /// When the phase began, and the share of its predicted work that is done.
    work: Option<(Instant, Option<f64>)>,
    /// The cost of the best solution so far.
    pub(crate) cost: Option<u64>,
    /// The proven lower bound so far.
    pub(crate) bound: u64,
}

impl News {
    /// The best cost, the bound and the gap, as far as they are known.
    fn standing(&self) -> Vec<String> {
        let gap = self
            .cost
            .filter(|&cost| cost > 0)
            .map(|cost| cost.saturating_sub(self.bound) as f64 / cost as f64);
        let facts = [
            self.cost.map(|cost| format!("best {cost}")),
            (self.bound > 0 || self.cost.is_some()).then(|| format!("bound {}", self.bound)),
            // Rounding up keeps 0.00% for a gap that is closed.
            gap.map(|gap| format!("gap {:.2}%", (gap * 1e4).ceil() / 100.0)),
        ];
        facts.into_iter().flatten().collect()
    }
}

static NEWS: Mutex<News> = Mutex::new(News { phase: "reading", work: None, cost: None, bound: 0 });
/// When the run began, and whether each improvement gets a line.
static START: OnceLock<(Instant, bool)> = OnceLock::new();

pub(crate) fn news() -> News {
    *lock(&NEWS)
}

/// Starts the clock that the times refer to.
pub(crate) fn start(is_verbose: bool) {
    START.get_or_init(|| (Instant::now(), is_verbose));
}

pub(crate) fn begin(phase: &'static str) {
    let mut news = lock(&NEWS);
    (news.phase, news.work) = (phase, Some((Instant::now(), None)));
}

/// Takes in the solver's events.
pub(crate) fn observe(event: &Event) {
    match *event {
        Event::Phase(Phase::Planning) => begin("planning"),
        Event::Phase(Phase::Matching) => begin("matching"),
        Event::Phase(Phase::Tables) => begin("filling tables"),
        Event::Phase(_) => begin("searching"),
        Event::Progress(share) => {
            if let Some((_, done)) = &mut lock(&NEWS).work {
                *done = Some(share.clamp(0.0, 1.0));
            }
        }
        Event::Gap { cost, bound } => {
            let mut news = lock(&NEWS);
            let is_new = (news.cost, news.bound) != (cost, bound);
            (news.cost, news.bound) = (cost, bound);
            if let Some((start, true)) = START.get().filter(|_| is_new) {
                let standing = news.standing().join(", ");
                // A stalled log must not keep the news from the watchdog.
                drop(news);
                console::say(format_args!("{:.3} s: {standing}", start.elapsed().as_secs_f64()));
            }
        }
        Event::Notice(ref notice) => console::say(notice),
        _ => {}
    }
}

/// Shows the line from a second from now until it is hidden, if standard error is a terminal.
pub(crate) fn show() {
    if !io::stderr().is_terminal() {
        return;
    }
    // Without a thread there is no line, which is no reason to fail.
    let _ = thread::Builder::new().spawn(|| {
        thread::sleep(DELAY);
        while redraw() {
            thread::sleep(REDRAW);
        }
    });
}

fn redraw() -> bool {
    let news = news();
    let Some(bar) = console::bar(STEPS) else { return false };
    let used = START.get().map(|(start, _)| units::show_seconds(start.elapsed().as_secs_f64()));
    let mut facts = Vec::from_iter(used.map(|used| format!("{used} used")));
    let mut template = "{prefix} {spinner} {wide_msg}";
    if let Some((began, Some(done))) = news.work {
        template = "{prefix} [{bar:20}] {percent}%  {wide_msg}";
        bar.set_position((done * STEPS as f64) as u64);
        if done > 0.0 {
            let left = began.elapsed().as_secs_f64() * (1.0 - done) / done;
            facts.push(format!("{} left", units::show_seconds(left.max(1.0))));
        }
    }
    facts.extend(news.standing());
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    bar.set_style(style.progress_chars("=> ").tick_chars("-\\|/ "));
    bar.set_prefix(news.phase);
    bar.set_message(facts.join(", "));
    bar.tick();
    true
}
