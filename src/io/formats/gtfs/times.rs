//! The times between the calls of a trip, and their medians over the trips of a pattern.

use itertools::Itertools;

const DAY: i64 = 24 * 3600;

/// Where a trip calls, and what a passenger may do there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Halt {
    pub(super) stop: u32,
    pub(super) boards: bool,
    pub(super) alights: bool,
}

/// One row of `stop_times.txt`. Its order is that of the trips, and of the calls of each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call {
    pub(super) trip: u32,
    pub(super) sequence: u32,
    pub(super) halt: Halt,
    /// Arrival and departure, in seconds of the service day.
    pub(super) times: Option<[u32; 2]>,
}

/// `H:MM:SS` or `H:MM`, where the hours may pass 24. Nothing for an empty cell.
pub(super) fn seconds(text: &str) -> Result<Option<u32>, ()> {
    if text.is_empty() {
        return Ok(None);
    }
    let mut parts = text.split(':').map(|part| part.parse::<u16>().map(u32::from).map_err(drop));
    let (hours, minutes) = (parts.next().ok_or(())??, parts.next().ok_or(())??);
    let seconds = parts.next().unwrap_or(Ok(0))?;
    let is_time = minutes < 60 && seconds <= 60 && parts.next().is_none();
    if is_time { Ok(Some(3600 * hours + 60 * minutes + seconds)) } else { Err(()) }
}

/// Unknown where the clock runs backwards.
pub(super) fn elapsed(from: u32, to: u32) -> Option<u64> {
    let time = i64::from(to) - i64::from(from);
    // Some feeds start again at midnight, where they should count on.
    (if time < -DAY / 2 { time + DAY } else { time }).try_into().ok()
}

/// The time from each call to the next. Calls without a time share the time between those around
/// them equally. It is unknown without such calls.
pub(super) fn running_times(calls: &[Call]) -> Vec<Option<f64>> {
    let mut running = vec![None; calls.len() - 1];
    let timed = calls.iter().enumerate().filter_map(|(index, call)| Some((index, call.times?)));
    for ((start, [_, left]), (end, [arrival, _])) in timed.tuple_windows() {
        running[start..end].fill(elapsed(left, arrival).map(|it| it as f64 / (end - start) as f64));
    }
    running
}

pub(super) fn median(times: &mut [f64]) -> Option<f64> {
    times.sort_unstable_by(f64::total_cmp);
    Some((times.get(times.len() / 2)? + times[(times.len() - 1) / 2]) / 2.0)
}

/// When these trips, which make the same calls, arrive at each and leave it: the median seconds
/// from their start. Medians of single links would not add up to any trip's time. Only the trips
/// with the fewest unknown times count, and that number is returned too.
pub(super) fn clock(trips: &[&[Call]]) -> (Vec<[u64; 2]>, usize) {
    let running = trips.iter().map(|&calls| (calls, running_times(calls)));
    let unknown = |running: &[Option<f64>]| running.iter().filter(|time| time.is_none()).count();
    let timed = running.min_set_by_key(|(_, running)| unknown(running));
    let mut now = vec![0.0; timed.len()];
    let mut after = |step: &dyn Fn(usize) -> Option<f64>| {
        now.iter_mut().enumerate().for_each(|(trip, now)| *now += step(trip).unwrap_or(0.0));
        median(&mut now.clone()).unwrap_or(0.0).round() as u64
    };
    let times = (0..trips[0].len()).map(|index| {
        let arrival = after(&|trip| timed[trip].1[index.checked_sub(1)?]);
        let stands = |[arrival, departure]: [u32; 2]| Some(elapsed(arrival, departure)? as f64);
        [arrival, after(&|trip| stands(timed[trip].0[index].times.filter(|_| index > 0)?))]
    });
    (times.collect(), unknown(&timed[0].1))
}
