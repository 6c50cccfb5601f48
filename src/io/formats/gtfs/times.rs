//! The running times between the consecutive calls of a trip.

const DAY: i64 = 24 * 3600;

/// One row of `stop_times.txt`. Its order is that of the trips, and of the calls of each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call {
    pub(super) trip: u32,
    pub(super) sequence: u32,
    pub(super) station: u32,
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

/// The time from each call to the next. Calls without a time share the time between those around
/// them equally. It is unknown without such calls, and where the clock runs backwards.
pub(super) fn running_times(calls: &[Call]) -> Vec<Option<f64>> {
    let mut running = vec![None; calls.len() - 1];
    let mut last = None;
    for (index, [arrival, departure]) in
        calls.iter().enumerate().filter_map(|(index, call)| Some((index, call.times?)))
    {
        if let Some((start, left)) = last.replace((index, departure)) {
            let mut time = i64::from(arrival) - i64::from(left);
            // Some feeds start again at midnight, where they should count on.
            if time < -DAY / 2 {
                time += DAY;
            }
            running[start..index].fill((time >= 0).then(|| time as f64 / (index - start) as f64));
        }
    }
    running
}

pub(super) fn median(times: &mut [f64]) -> Option<f64> {
    times.sort_unstable_by(f64::total_cmp);
    Some((times.get(times.len() / 2)? + times[(times.len() - 1) / 2]) / 2.0)
}
