//! Keeps the limits on memory and time, and shows progress, all from outside the checks.
//!
//! Every allocation is counted, so a check needs no estimates and cannot miss the limit. What the
//! count does not see, such as the allocator's own overhead, shows in the resident size, which a
//! thread watches together with the clock. Past a limit the process ends on the spot.

use std::alloc::System;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use thresher::Thresher;

use crate::progress;

pub const NO_VERDICT: u8 = 3;
pub const OUT_OF_MEMORY: &str = "no verdict: raise --memory-limit to go on";
const OUT_OF_TIME: &str = "no verdict: raise --time-limit to go on";

const LOOK_EVERY: Duration = Duration::from_millis(2);
const FIRST_DRAW: Duration = Duration::from_secs(1);
const DRAW_EVERY: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

#[global_allocator]
static ALLOCATOR: Thresher<System> = Thresher::new(System);

/// These two change only while standard error is locked.
static IS_OVER: AtomicBool = AtomicBool::new(false);
static IS_DRAWN: AtomicBool = AtomicBool::new(false);

/// Keeps the limits until [`release`]. `size` is that of the certificate, if it is known.
pub fn enforce(memory: u64, time: Duration, size: Option<u64>) -> io::Result<()> {
    let (start, floor) = (Instant::now(), resident());
    ALLOCATOR.set_callback(|_| give_up(OUT_OF_MEMORY));
    let threshold = usize::try_from(memory).unwrap_or(usize::MAX);
    ALLOCATOR.set_callback_threshold(threshold.max(ALLOCATOR.get_allocated() + 1));
    let mut next_draw = if io::stderr().is_terminal() { FIRST_DRAW } else { Duration::MAX };
    let watch = move || {
        loop {
            thread::sleep(LOOK_EVERY);
            if resident().saturating_sub(floor) > memory {
                give_up(OUT_OF_MEMORY);
            } else if start.elapsed() > time {
                give_up(OUT_OF_TIME);
            } else if start.elapsed() > next_draw {
                next_draw = start.elapsed() + DRAW_EVERY;
                draw(start.elapsed(), size);
            }
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Erases the progress line, and says whether this call is the one that ended the watch.
pub fn release() -> bool {
    let mut terminal = io::stderr().lock();
    if IS_DRAWN.swap(false, Ordering::Relaxed) {
        let _ = write!(terminal, "{ERASE_LINE}");
    }
    !IS_OVER.swap(true, Ordering::Relaxed)
}

fn give_up(message: &str) {
    // The lock keeps a verdict from slipping out between the decision and the exit.
    let mut errors = io::stderr().lock();
    if release() {
        let _ = writeln!(errors, "mrcf-verify: {message}");
        std::process::exit(NO_VERDICT.into());
    }
}

fn draw(elapsed: Duration, size: Option<u64>) {
    let bytes = progress::BYTES.load(Ordering::Relaxed) as u64;
    let done = match (progress::TABLES_LEFT.load(Ordering::Relaxed), size) {
        (0, Some(size @ 1..)) => format!("{}% read", 100 * bytes / size),
        (0, _) => format!("{} MiB read", bytes >> 20),
        (tables, _) => format!("{tables} tables left"),
    };
    let (seconds, held) = (elapsed.as_secs(), ALLOCATOR.get_allocated() >> 20);
    let line = format!("{ERASE_LINE}checking: {done}, {held} MiB held, {seconds} s");
    let mut terminal = io::stderr().lock();
    if !IS_OVER.load(Ordering::Relaxed) {
        IS_DRAWN.store(true, Ordering::Relaxed);
        let _ = terminal.write_all(line.as_bytes());
    }
}

/// Reads a size such as `4096`, `200M` or `1.5GiB`. Units are powers of 1024.
pub fn parse_size(size: &str) -> Result<u64, &'static str> {
    let size = size.to_ascii_uppercase();
    let (amount, unit) = size.split_at(size.find(char::is_alphabetic).unwrap_or(size.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let amount = amount.trim().parse::<f64>().ok().filter(|&amount| amount > 0.0);
    let (amount, power) = amount.zip(power).ok_or("expected a size such as 500M or 4G")?;
    Ok((amount * 1024f64.powi(power as i32)) as u64)
}

/// Reads a time such as `30` or `0.5s`.
pub fn parse_seconds(time: &str) -> Result<Duration, &'static str> {
    let seconds = time.strip_suffix('s').unwrap_or(time).trim().parse().ok();
    let seconds = seconds.filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The first number after `key` in a file of the kernel's.
fn number_in(file: &Path, key: &str) -> Option<u64> {
    fs::read_to_string(file).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
}

/// The bytes that the process holds beside its code, or 0 where that is not known.
fn resident() -> u64 {
    number_in(Path::new("/proc/self/status"), "RssAnon:").map_or(0, |kibibytes| kibibytes << 10)
}

/// The least of the machine's free memory and the limits of the enclosing control groups.
pub fn available_memory() -> u64 {
    let free = number_in(Path::new("/proc/meminfo"), "MemAvailable:");
    let mut least = free.map_or(8 << 30, |kibibytes| kibibytes << 10);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups = groups.lines().filter_map(|line| line.split_once(":/"));
    for group in groups.flat_map(|(_, group)| Path::new(group).ancestors()) {
        for (root, file) in
            [("", "memory.max"), ("", "memory.high"), ("memory", "memory.limit_in_bytes")]
        {
            let limit =
                number_in(&Path::new("/sys/fs/cgroup").join(root).join(group).join(file), "");
            least = least.min(limit.unwrap_or(least));
        }
    }
    least
}
